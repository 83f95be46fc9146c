/* Queries and contacts for smooth shapes: how precise each must be, and what is done with the
 * answer. */
#include "narrowphase/rtr/rtr.h"

#include "narrowphase/gjk_epa/gjk.h"
#include "narrowphase/manifold/convex.h"
#include "narrowphase/rtr/global.h"
#include "narrowphase/rtr/walk.h"

/* The error left after a descent's last step is about that step's square: within a float's rounding
 * for a query, and a ten-thousandth of a radian in a world, whose next step carries on from it. */
static const double QUERY_STEP = 3e-4, WORLD_STEP = 1e-2;

/* In a world, a minimum that is followed from the last step needs no proof while it is within this
 * share of the pair's thickness, since it cannot be wrong by more than its own depth. */
static const double TRUSTED_DEPTH = 0.005;

static precision for_query(double limit)
{
    return (precision){limit, QUERY_STEP, 0};
}

static precision for_world(const shape_pair *pair, const collision *asked)
{
    const bool warm = vec3_dot(asked->cache->normal, asked->cache->normal) > 0;
    return (precision){asked->margin, WORLD_STEP, warm ? TRUSTED_DEPTH * pair_thickness(pair) : 0};
}

static bool is_too_flat(const cairn_shape *shape)
{
    return shape_is_smooth(shape) && as_smooth(shape)->too_flat;
}

bool cairn__rtr_accepts(const cairn_shape *a, const cairn_shape *b)
{
    return !is_too_flat(a) && !is_too_flat(b);
}

static ALWAYS_INLINE pair_distance solve(const shape_pair *pair, precision wanted,
                                         pair_cache *cache)
{
    const double rounding = pair->a->rounding;
    smooth_pair smooth = smooth_pair_of(pair, wanted.last_step);
    local_minimum m;
    cairn__descend(&smooth, first_normal(pair, cache), wanted.limit + rounding, &m);
    if (m.depth > wanted.shallow || !m.converged) cairn__search_globally(pair, &smooth, &m);
    cache->normal = vec3_from(m.normal);
    return distance_at(&m, rounding, smooth.iterations);
}

static bool is_round_all_over(const cairn_shape *shape)
{
    return shape_is_smooth(shape) && !as_smooth(shape)->has_flats;
}

static ALWAYS_INLINE void settle(const shape_pair *pair, const pair_distance *nearest,
                                 collision *result)
{
    if (nearest->distance > result->margin ||
        !(is_round_all_over(pair->b) || is_round_all_over(pair->a))) {
        cairn__collide_at_distance(pair, nearest, result);
        return;
    }
    manifold *only = result->manifolds;
    only->normal = nearest->normal;
    only->points[0] = (manifold_point){nearest->on_a, nearest->distance, 0};
    only->count = result->count = 1;
    only->material_a = only->material_b = NULL;
    result->solver = CAIRN_SOLVER_RTR;
}

pair_distance cairn__rtr_distance(const shape_pair *pair, double limit, pair_cache *cache)
{
    return solve(pair, for_query(limit), cache);
}

void cairn__rtr_collide(const shape_pair *pair, collision *result)
{
    const pair_distance nearest = solve(pair, for_world(pair, result), result->cache);
    settle(pair, &nearest, result);
}

static bool walk(const shape_pair *pair, precision wanted, pair_cache *cache,
                 pair_distance *nearest)
{
    return pair->a->kind == CAIRN_SHAPE_CAPSULE
               ? cairn__walk_capsule(pair, &wanted, cache, nearest)
               : cairn__walk_polytope(pair, &wanted, cache, nearest);
}

pair_distance cairn__rtr_walk_distance(const shape_pair *pair, double limit, pair_cache *cache)
{
    pair_distance nearest;
    return walk(pair, for_query(limit), cache, &nearest) ? nearest
                                                         : cairn__gjk_distance(pair, limit, cache);
}

void cairn__rtr_walk_collide(const shape_pair *pair, collision *result)
{
    pair_distance nearest;
    if (walk(pair, for_world(pair, result), result->cache, &nearest))
        settle(pair, &nearest, result);
    else
        cairn__convex_collide(pair, result);
}
