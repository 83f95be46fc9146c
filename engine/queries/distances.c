/* The nearest body to a point or a shape, and the distance between two bodies. */
#include "engine/queries/queries.h"

#include "narrowphase/dispatch.h"
#include "narrowphase/level/level.h"
#include "narrowphase/shapes/primitives.h"

typedef struct nearest_search {
    const query_scope *scope;
    const cairn_shape *shape;
    const transform *placement;
    double reach;
    world_hit best;
} nearest_search;

static double measure_body(void *context, uint32_t index)
{
    nearest_search *search = context;
    /* Bodies that overlap the shape must all be looked at, for the deepest. */
    const double wanted = max_double(search->best.distance, 0);
    const body *b = body_in_scope(search->scope, index);
    if (!b) return wanted;
    const transform frame = body_frame(b);
    const shape_pair pair =
        pair_with_body(search->scope->world, b, &frame, search->shape, search->placement);
    const double limit = may_hold_field(b->shape) ? search->reach : wanted;
    uint32_t part = 0;
    pair_cache cold = {0};
    const pair_distance found = b->shape->methods->visit_parts
                                    ? cairn__level_nearest(&pair, limit, &part)
                                    : cairn__distance(&pair, limit, &cold);
    const world_hit hit = {(int)index, found.distance, transform_apply(&frame, found.on_a),
                           dmat3_apply(&frame.rotation, found.normal), part};
    if (beats(&hit, &search->best)) search->best = hit;
    return max_double(search->best.distance, 0);
}

world_hit cairn__nearest_in_world(const query_scope *scope, const cairn_shape *shape,
                                  const transform *placement, double reach)
{
    nearest_search search = {scope, shape, placement, reach, miss_at(reach)};
    const aabb bounds = cairn__shape_bounds(shape, placement);
    cairn__broadphase_near(scope->world->broadphase, &bounds, reach, measure_body, &search);
    return search.best;
}

cairn_status cairn_world_closest_point(const cairn_world *world, cairn_dvec3 point, float reach,
                                       const cairn_query_filter *filter, cairn_hit *hit)
{
    if (!check_pointer(world, "world") || !cairn__check_position(point, "point") ||
        !cairn__check_not_negative(reach, "reach") || !check_pointer(hit, "hit"))
        return CAIRN_ERROR_ARGUMENT;
    const query_scope scope = scope_of(world, filter);
    round_shape dot;
    cairn__sphere_init(&dot, 0);
    const world_hit found = cairn__nearest_in_world(
        &scope, &dot.base, &(transform){dmat3_identity(), point}, min_double(reach, ENDLESS));
    *hit = public_hit(world, &found);
    return CAIRN_OK;
}

cairn_status cairn_body_distance(const cairn_world *world, cairn_body a, cairn_body b,
                                 cairn_distance *result)
{
    const body *first = cairn__find_body(world, a, "a");
    const body *second = first ? cairn__find_body(world, b, "b") : NULL;
    if (!second) return CAIRN_ERROR_ARGUMENT;
    const cairn_pair_def pair = {first->shape, second->shape, body_pose(first), body_pose(second),
                                 CAIRN_SOLVER_AUTO};
    return cairn_pair_distance(&pair, result);
}
