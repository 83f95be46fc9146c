/* The public questions about SDF shapes. */
#include <cairn/sdf_query.h>

#include "base/error.h"
#include "narrowphase/sdf/field/sdf_shape.h"
#include "narrowphase/sdf/octree.h"
#include "narrowphase/sdf/solid.h"

enum { DEFAULT_DEPTH = 6 };

static bool check_sdf(const cairn_shape *shape, const char *name)
{
    if (!check_pointer(shape, name)) return false;
    if (shape->kind == CAIRN_SHAPE_SDF) return true;
    cairn__fail(CAIRN_ERROR_ARGUMENT, "%s is not an SDF", name);
    return false;
}

static bool check_room(const void *items, int capacity, const char *name)
{
    return cairn__check_not_negative(capacity, "capacity") &&
           (capacity == 0 || check_pointer(items, name));
}

int cairn_sdf_cuboids(const cairn_shape *shape, cairn_cuboid *cuboids, int capacity)
{
    if (!check_sdf(shape, "shape") || !check_room(cuboids, capacity, "cuboids")) return 0;
    const sdf_parts *parts = sdf_shape_of(shape)->parts;
    for (int i = 0; i < min_int(capacity, parts->cuboid_count); i++) {
        const cuboid *c = &parts->cuboids[i];
        cuboids[i] = (cairn_cuboid){vec3_from(c->frame.position), vec3_from(c->half),
                                    quat_from_dmat3(&c->frame.rotation)};
    }
    return parts->cuboid_count;
}

int cairn_sdf_detection_points(const cairn_shape *shape, cairn_vec3 *points, int capacity)
{
    if (!check_sdf(shape, "shape") || !check_room(points, capacity, "points")) return 0;
    const sdf_parts *parts = sdf_shape_of(shape)->parts;
    int written = 0;
    for (int leaf = 0; leaf < parts->leaf_count; leaf++)
        for (int lane = 0; lane < parts->leaf_sizes[leaf] && written < capacity; lane++)
            points[written++] = fan_at(&parts->leaves[leaf].position, lane);
    return parts->point_count;
}

cairn_sdf_intersection_def cairn_sdf_intersection_defaults(void)
{
    return (cairn_sdf_intersection_def){
        .pose_a = cairn_pose_identity(), .pose_b = cairn_pose_identity(), .depth = DEFAULT_DEPTH};
}

typedef struct tally {
    const cairn_sdf_intersection_def *def;
    cairn_sdf_intersection sum;
} tally;

static bool count_cell(void *context, const cairn_sdf_cell *cell)
{
    tally *t = context;
    const dvec3 half = dvec3_from(cell->half_extents);
    const double volume = 8 * half.x * half.y * half.z;
    t->sum.cell_count++;
    t->sum.greatest_volume += volume;
    if (cell->inside) t->sum.least_volume += volume;
    return !t->def->visit || t->def->visit(t->def->context, cell);
}

static interval range_of_field(const void *field, dvec3 centre, dvec3 half)
{
    return field_range(field, vec3_from(centre), vec3_from(half));
}

cairn_status cairn_sdf_intersect(const cairn_sdf_intersection_def *def,
                                 cairn_sdf_intersection *result)
{
    if (!check_pointer(def, "def") || !check_pointer(result, "result") ||
        !check_sdf(def->shape_a, "shape_a") || !check_sdf(def->shape_b, "shape_b") ||
        !cairn__check_pose(def->pose_a, "pose_a") || !cairn__check_pose(def->pose_b, "pose_b") ||
        !cairn__check_range(def->depth, 0, CAIRN_SDF_MAX_OCTREE_DEPTH, "depth"))
        return cairn_last_status();

    const transform a = transform_from_pose(def->pose_a), b = transform_from_pose(def->pose_b);
    const transform b_in_a = transform_relative(&a, &b);
    const transform identity = {dmat3_identity(), {0, 0, 0}};
    tally t = {.def = def};
    const octree_search search = {
        .solids = {{range_of_field, sdf_shape_of(def->shape_a)->field, identity},
                   {range_of_field, sdf_shape_of(def->shape_b)->field, transform_inverse(&b_in_a)}},
        .visit = count_cell,
        .context = &t};
    const aabb bounds_b = cairn__shape_bounds(def->shape_b, &b_in_a);
    aabb region;
    if (shared_region(&def->shape_a->bounds, &bounds_b, &region) &&
        !cairn__sdf_octree(&search, &region, def->depth))
        return cairn__fail(CAIRN_ERROR_CANCELLED, "visit stopped the query");
    *result = t.sum;
    return CAIRN_OK;
}
