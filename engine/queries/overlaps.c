/* The bodies that overlap a box or a shape. */
#include "engine/queries/queries.h"

#include "engine/queries/shortlist.h"
#include "narrowphase/dispatch.h"
#include "narrowphase/shapes/hull.h"

/* A box with no thickness is given this share of the body's reach, to make it a solid. */
static const double LEAST_HALF = 1e-9;

typedef struct overlap_search {
    query_scope scope;
    aabb bounds;
    const cairn_shape *shape; /* NULL for the bounds themselves */
    transform placement;
    shortlist found;
} overlap_search;

static bool overlaps_shape(const cairn_world *world, const body *b, const transform *frame,
                           const cairn_shape *shape, const transform *placement)
{
    const shape_pair pair = pair_with_body(world, b, frame, shape, placement);
    pair_cache cold = {0};
    return cairn__overlap(&pair, &cold).overlap;
}

/* Only the part of the box that is near the body is used, since a box may be too large for a
 * shape's floats. */
static bool overlaps_box(const cairn_world *world, const body *b, const transform *frame,
                         const aabb *box)
{
    const aabb bounds = cairn__shape_bounds(b->shape, frame);
    if (aabb_contains(box, &bounds)) return true;
    if (!aabb_overlaps(box, &bounds)) return false;
    const aabb around = aabb_grown(&bounds, b->shape->reach);
    const aabb part = {dvec3_max(box->min, around.min), dvec3_min(box->max, around.max)};
    const double least = LEAST_HALF * b->shape->reach;
    box_shape solid;
    cairn__box_init(&solid, vec3_from(dvec3_max(aabb_half(&part), (dvec3){least, least, least})));
    return overlaps_shape(world, b, frame, &solid.hull.base,
                          &(transform){dmat3_identity(), aabb_centre(&part)});
}

static bool test_body(void *context, uint32_t index)
{
    overlap_search *search = context;
    const cairn_world *world = search->scope.world;
    const body *b = body_in_scope(&search->scope, index);
    if (!b) return true;
    const transform frame = body_frame(b);
    const cairn_body handle = body_handle(world, (int)index);
    if (search->shape ? overlaps_shape(world, b, &frame, search->shape, &search->placement)
                      : overlaps_box(world, b, &frame, &search->bounds))
        shortlist_offer(&search->found, &handle);
    return true;
}

static bool has_lower_index(const void *a, const void *b)
{
    return handle_index(((const cairn_body *)a)->id) < handle_index(((const cairn_body *)b)->id);
}

static cairn_status list_overlaps(overlap_search *search, cairn_body *bodies, int capacity,
                                  int *count)
{
    const cairn_world *world = search->scope.world;
    if (!check_pointer(world, "world") || !check_list(bodies, capacity, "bodies") ||
        !check_pointer(count, "count"))
        return CAIRN_ERROR_ARGUMENT;
    search->found = (shortlist){bodies, sizeof *bodies, capacity, has_lower_index, 0};
    cairn__broadphase_search(world->broadphase, &search->bounds, test_body, search);
    *count = shortlist_finish(&search->found);
    return CAIRN_OK;
}

cairn_status cairn_world_overlap_box(const cairn_world *world, cairn_aabb box,
                                     const cairn_query_filter *filter, cairn_body *bodies,
                                     int capacity, int *count)
{
    if (!cairn__check_box(box)) return CAIRN_ERROR_ARGUMENT;
    overlap_search search = {scope_of(world, filter), .bounds = box};
    return list_overlaps(&search, bodies, capacity, count);
}

cairn_status cairn_world_overlap_shape(const cairn_world *world, const cairn_shape *shape,
                                       cairn_pose pose, const cairn_query_filter *filter,
                                       cairn_body *bodies, int capacity, int *count)
{
    if (!check_pointer(shape, "shape") || !cairn__check_pose(pose, "pose"))
        return CAIRN_ERROR_ARGUMENT;
    const transform placement = transform_from_pose(pose);
    overlap_search search = {scope_of(world, filter), cairn__shape_bounds(shape, &placement), shape,
                             .placement = placement};
    return list_overlaps(&search, bodies, capacity, count);
}
