/* Making a shape of any field: its bounds, surface, mass and parts. */
#include "narrowphase/sdf/field/sdf_shape.h"

#include "base/error.h"
#include "base/hash.h"
#include "narrowphase/sdf/field/probe.h"
#include "narrowphase/sdf/field/surface.h"
#include "narrowphase/sdf/parts.h"

enum { FITTING_DEPTH = 6, FITTING_ROUNDS = 4 };

/* Cells along the longest side of the lattice on which a surface is found. It takes the usual
 * count, more for small details, and the most only so that a wall is not lost. */
static const float USUAL_CELLS = 64, USUAL_BAKED_CELLS = 128, DETAIL_CELLS = 256, MOST_CELLS = 512;

/* Cells across a wall: enough to draw it well, and enough to leave no holes in it. */
static const float WALL_CELLS = 2.5f, LEAST_WALL_CELLS = 1.3f;

/* Adds to `found` the cells of an octree of `box` that may hold some of the solid. */
static void gather_solid(const sdf_field *field, const aabb *box, int depth, aabb *found)
{
    if (aabb_contains(found, box)) return;
    const dvec3 centre = aabb_centre(box);
    const interval range = field_range(field, vec3_from(centre), vec3_from(aabb_half(box)));
    if (range.low > 0) return;
    if (depth == 0 || range.high < 0) {
        *found = aabb_union(found, box);
        return;
    }
    for (int i = 0; i < 8; i++) {
        const dvec3 corner = {i & 1 ? box->max.x : box->min.x, i & 2 ? box->max.y : box->min.y,
                              i & 4 ? box->max.z : box->min.z};
        const aabb child = {dvec3_min(centre, corner), dvec3_max(centre, corner)};
        gather_solid(field, &child, depth - 1, found);
    }
}

/* A formula's bounds may be far larger than what it leaves. False if it leaves nothing. */
static bool fit_bounds(sdf_field *field)
{
    for (int round = 0; round < FITTING_ROUNDS && shortest_side(&field->bounds) > 0; round++) {
        const aabb loose = field->bounds;
        aabb found = aabb_empty();
        gather_solid(field, &loose, FITTING_DEPTH, &found);
        if (found.min.x > found.max.x) return false;
        field->bounds = found;
        const dvec3 spare = dvec3_along(aabb_half(&found), aabb_half(&loose), -0.5);
        if (spare.x > 0 && spare.y > 0 && spare.z > 0) break;
    }
    return shortest_side(&field->bounds) > 0;
}

static float lattice_spacing(const sdf_field *field, float wall)
{
    const float size = (float)longest_side(&field->bounds);
    if (!field_is_exact(field))
        return max_float(min_float(size / USUAL_BAKED_CELLS, wall / WALL_CELLS), field->feature);
    const float wanted = min_float(2 * field->feature, wall / WALL_CELLS);
    const float spacing = clamp_float(wanted, size / DETAIL_CELLS, size / USUAL_CELLS);

    /* A lattice always has several cells across the bounds, and so across a lone plate. */
    if (2 * wall > (float)shortest_side(&field->bounds)) return spacing;
    return clamp_float(wall / LEAST_WALL_CELLS, size / MOST_CELLS, spacing);
}

static bool refuse_as_empty(void)
{
    cairn__fail(CAIRN_ERROR_ARGUMENT,
                "the field has no solid: it is empty, or too thin beside its size to be found");
    return false;
}

/* Floats must be able to tell the solid's details apart where it lies. */
static bool check_precision(const sdf_field *field)
{
    const aabb *box = &field->bounds;
    const double far = dvec3_length(dvec3_max(dvec3_abs(box->min), dvec3_abs(box->max)));
    if (longest_side(box) / (double)MOST_CELLS > far * (double)FLT_EPSILON) return true;
    cairn__fail(CAIRN_ERROR_LIMIT, "a solid %g m across is too small to lie %g m from its origin",
                longest_side(box), far);
    return false;
}

static bool measure(sdf_shape *shape)
{
    sdf_field *field = shape->field;
    if (field_is_exact(field) && !fit_bounds(field)) return refuse_as_empty();
    if (!check_precision(field)) return false;
    const float size = (float)longest_side(&field->bounds);
    if (field_is_exact(field))
        field->feature =
            clamp_float(field->feature, size / (2 * MOST_CELLS), size / (2 * USUAL_CELLS));
    const float wall = cairn__field_wall_thickness(field);
    shape->spacing = lattice_spacing(field, wall);
    if (field_is_exact(field)) field->feature = min_float(field->feature, shape->spacing / 2);
    shape->base.roughness = field_is_exact(field) ? 0 : field->feature;
    shape->base.bounds = field->bounds;
    shape->base.inner_radius = max_float(wall, field->feature / 16) / 2;

    field_surface surface;
    const cairn_allocator *allocator = &shape->base.allocator;
    if (!cairn__surface_extract(field, shape->spacing, allocator, &surface)) return false;
    if (cairn__surface_weigh(field, &surface, &shape->base) || refuse_as_empty())
        shape->parts = cairn__sdf_parts_create(field, &surface, allocator);
    cairn__surface_release(&surface, allocator);
    return shape->parts != NULL;
}

static bool cast_ray(const cairn_shape *shape, const ray *r, ray_hit *hit)
{
    return cairn__field_cast_ray(sdf_shape_of(shape)->field, r, hit);
}

static bool tessellate(const cairn_shape *shape, triangle_builder *builder)
{
    return cairn__surface_draw(sdf_shape_of(shape)->field, sdf_shape_of(shape)->spacing, builder);
}

static void destroy(cairn_shape *shape)
{
    cairn__sdf_parts_destroy(sdf_shape_of(shape)->parts, &shape->allocator);
    cairn__release(&shape->allocator, sdf_shape_of(shape)->field);
}

static const shape_methods SDF_METHODS = {
    .cast_ray = cast_ray, .tessellate = tessellate, .destroy = destroy};

cairn_shape *cairn__sdf_shape_create(sdf_field *field, uint64_t fingerprint,
                                     const cairn_allocator *allocator)
{
    sdf_shape *shape =
        cairn__shape_allocate(CAIRN_SHAPE_SDF, &SDF_METHODS, sizeof *shape, allocator);
    if (!shape) {
        cairn__release(allocator, field);
        return NULL;
    }
    shape->field = field;
    if (!measure(shape)) {
        cairn_shape_release(&shape->base);
        return NULL;
    }
    /* A user's function is known only by what it encloses. */
    shape->base.fingerprint =
        cairn__hash_bytes(fingerprint, &shape->base.inertia, sizeof shape->base.inertia);
    return &shape->base;
}

const sdf_shape *cairn__sdf_shape_check(const cairn_shape *shape)
{
    if (!check_pointer(shape, "shape")) return NULL;
    if (shape->kind == CAIRN_SHAPE_SDF) return sdf_shape_of(shape);
    cairn__fail(CAIRN_ERROR_ARGUMENT, "shape is not an SDF");
    return NULL;
}

cairn_status cairn_sdf_sample(const cairn_shape *shape, cairn_vec3 point, float *value,
                              cairn_vec3 *gradient)
{
    const sdf_shape *sdf = cairn__sdf_shape_check(shape);
    if (!sdf || !cairn__check_position(dvec3_from(point), "point") ||
        !check_pointer(value, "value"))
        return CAIRN_ERROR_ARGUMENT;
    const field_sample found = field_sample_at(sdf->field, point);
    *value = found.value;
    if (gradient) *gradient = found.gradient;
    return CAIRN_OK;
}
