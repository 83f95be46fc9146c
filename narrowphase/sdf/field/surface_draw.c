/* A field's surface for drawing: simplified, with normals that are smooth except across creases. */
#include "narrowphase/sdf/field/surface_rings.h"
#include "narrowphase/shapes/triangle_builder.h"

/* The simplifier's tolerance, in lattice spacings. */
static const float TOLERANCE = 0.5f;

/* Triangles further apart than this cosine, 45 degrees, meet in a crease. */
static const float CREASE = 0.7f;

/* Corners whose normals are closer than this cosine, 8 degrees, share a vertex. */
static const float SAME_NORMAL = 0.99f;

/* An exact field is asked for a normal this many spacings into the triangle, clear of any edge. */
static const float INSET = 0.1f;

/* Those remembered for one position; any more are added without being shared. */
enum { MOST_NORMALS = 8 };

static vec3 area_vector_at(const field_surface *surface, int corner)
{
    return surface_area_vector(surface, &surface->indices[corner - corner % 3]);
}

static vec3 exact_normal(const sdf_field *field, const field_surface *surface, int corner)
{
    const vec3 at = surface->positions[surface->indices[corner]];
    const vec3 across =
        vec3_add(vec3_sub(surface->positions[vertex_after(surface, corner, 1)], at),
                 vec3_sub(surface->positions[vertex_after(surface, corner, 2)], at));
    const float inset = INSET * surface->spacing;
    const float share = inset / max_float(vec3_length(across), 3 * inset);
    return field_sample_at(field, vec3_along(at, across, share)).gradient;
}

/* Weighed by area, so that a large flat face stays flat up to its rounded edge. */
static vec3 mean_normal(const field_surface *surface, const surface_rings *rings, int corner,
                        vec3 facing)
{
    const uint32_t v = surface->indices[corner];
    vec3 sum = {0, 0, 0};
    for (int i = rings->first[v]; i < rings->first[v + 1]; i++) {
        const vec3 area = area_vector_at(surface, rings->corners[i]);
        if (vec3_dot(area, facing) > CREASE * vec3_length(area)) sum = vec3_add(sum, area);
    }
    return sum;
}

static vec3 corner_normal(const sdf_field *field, const field_surface *surface,
                          const surface_rings *rings, int corner)
{
    const vec3 facing =
        vec3_unit_or(area_vector_at(surface, corner), surface->normals[surface->indices[corner]]);
    if (field_is_exact(field)) {
        const vec3 normal = vec3_unit_or(exact_normal(field, surface, corner), facing);
        if (vec3_dot(normal, facing) > CREASE) return normal;
    }
    return vec3_unit_or(mean_normal(surface, rings, corner, facing), facing);
}

/* Adds one vertex for each distinct normal at `v`, and notes it in `drawn` for each corner. */
static void add_vertices(const sdf_field *field, const field_surface *surface,
                         const surface_rings *rings, int v, triangle_builder *builder,
                         uint32_t *drawn)
{
    vec3 normals[MOST_NORMALS];
    uint32_t added[MOST_NORMALS];
    int count = 0;
    for (int i = rings->first[v]; i < rings->first[v + 1]; i++) {
        const vec3 normal = corner_normal(field, surface, rings, rings->corners[i]);
        int match = 0;
        while (match < count && vec3_dot(normals[match], normal) < SAME_NORMAL) match++;
        if (match == count) {
            match = count < MOST_NORMALS ? count++ : 0;
            normals[match] = normal;
            added[match] = cairn__builder_vertex(builder, dvec3_from(surface->positions[v]),
                                                 dvec3_from(normal));
        }
        drawn[rings->corners[i]] = added[match];
    }
}

static bool add_surface(const sdf_field *field, const field_surface *surface,
                        triangle_builder *builder)
{
    const surface_rings rings = rings_allocate(surface, builder->allocator);
    uint32_t *drawn =
        cairn__allocate(builder->allocator, (size_t)surface->triangle_count, 3 * sizeof *drawn);
    const bool allocated = rings.first && drawn;
    if (allocated) {
        rings_fill(&rings, surface);
        for (int v = 0; v < surface->vertex_count; v++)
            add_vertices(field, surface, &rings, v, builder, drawn);
        for (int i = 0; i < 3 * surface->triangle_count; i += 3)
            cairn__builder_triangle(builder, drawn[i], drawn[i + 1], drawn[i + 2]);
    }
    cairn__release(builder->allocator, rings.first);
    cairn__release(builder->allocator, drawn);
    return allocated && !builder->failed;
}

bool cairn__surface_draw(const sdf_field *field, float spacing, triangle_builder *builder)
{
    field_surface surface;
    if (!cairn__surface_extract(field, spacing, builder->allocator, &surface)) return false;
    const bool done = cairn__surface_simplify(&surface, TOLERANCE * spacing, builder->allocator) &&
                      add_surface(field, &surface, builder);
    cairn__surface_release(&surface, builder->allocator);
    return done;
}
