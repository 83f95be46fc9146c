/* A shape's surface as triangles, gathered into one block for the caller. */
#include "narrowphase/shapes/triangle_builder.h"

#include "base/error.h"
#include "narrowphase/shapes/sampled.h"

/* The arrays follow it in the same block. */
typedef struct owned_triangles {
    cairn_triangles triangles;
    cairn_allocator allocator;
} owned_triangles;

uint32_t cairn__builder_vertex(triangle_builder *builder, dvec3 position, dvec3 normal)
{
    const uint32_t index = (uint32_t)builder->vertices.count;
    const surface_vertex vertex = {vec3_from(position), vec3_from(normal)};
    builder->failed = builder->failed || !ARRAY_PUSH(builder->allocator, builder->vertices, vertex);
    return index;
}

void cairn__builder_triangle(triangle_builder *builder, uint32_t a, uint32_t b, uint32_t c)
{
    const uint32_t corners[3] = {a, b, c};
    for (int i = 0; i < 3 && !builder->failed; i++)
        builder->failed = !ARRAY_PUSH(builder->allocator, builder->indices, corners[i]);
}

void cairn__builder_facet(triangle_builder *builder, dvec3 a, dvec3 b, dvec3 c)
{
    const dvec3 normal =
        dvec3_unit_or(dvec3_cross(dvec3_sub(b, a), dvec3_sub(c, a)), (dvec3){0, 1, 0});
    const uint32_t first = cairn__builder_vertex(builder, a, normal);
    cairn__builder_vertex(builder, b, normal);
    cairn__builder_vertex(builder, c, normal);
    cairn__builder_triangle(builder, first, first + 1, first + 2);
}

bool cairn__builder_shape(triangle_builder *builder, const cairn_shape *shape,
                          const transform *placement)
{
    const int first = builder->vertices.count;
    const bool added = shape->methods->tessellate ? shape->methods->tessellate(shape, builder)
                                                  : cairn__sampled_tessellate(shape, builder);
    builder->failed = builder->failed || !added;
    for (int i = first; placement && i < builder->vertices.count; i++) {
        surface_vertex *v = &builder->vertices.items[i];
        v->position = vec3_from(transform_apply(placement, dvec3_from(v->position)));
        v->normal = vec3_from(dmat3_apply(&placement->rotation, dvec3_from(v->normal)));
    }
    return !builder->failed;
}

static cairn_triangles *gathered(const triangle_builder *builder)
{
    const size_t vertices = (size_t)builder->vertices.count,
                 corners = (size_t)builder->indices.count;
    owned_triangles *owned =
        cairn__allocate(builder->allocator, 1,
                        sizeof *owned + 2 * vertices * sizeof(vec3) + corners * sizeof(uint32_t));
    if (!owned) return NULL;
    vec3 *positions = (vec3 *)(owned + 1), *normals = positions + vertices;
    uint32_t *indices = (uint32_t *)(normals + vertices);
    for (size_t i = 0; i < vertices; i++) {
        positions[i] = builder->vertices.items[i].position;
        normals[i] = builder->vertices.items[i].normal;
    }
    for (size_t i = 0; i < corners; i++) indices[i] = builder->indices.items[i];
    *owned = (owned_triangles){{positions, normals, indices, (int)vertices, (int)(corners / 3)},
                               *builder->allocator};
    return &owned->triangles;
}

cairn_triangles *cairn_shape_triangles(const cairn_shape *shape)
{
    if (!check_pointer(shape, "shape")) return NULL;
    triangle_builder builder = {.allocator = &shape->allocator};
    cairn_triangles *triangles =
        cairn__builder_shape(&builder, shape, NULL) ? gathered(&builder) : NULL;
    ARRAY_RELEASE(builder.allocator, builder.vertices);
    ARRAY_RELEASE(builder.allocator, builder.indices);
    return triangles;
}

void cairn_triangles_destroy(cairn_triangles *triangles)
{
    if (!triangles) return;
    const cairn_allocator allocator = ((owned_triangles *)triangles)->allocator;
    cairn__release(&allocator, triangles);
}
