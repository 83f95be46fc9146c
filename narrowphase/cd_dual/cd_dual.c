/* CD-Dual's questions, each a choice of line for the search, and its memory between steps. */
#include "narrowphase/cd_dual/cd_dual.h"

#include "narrowphase/cd_dual/cache.h"

static void remember(const dual_search *search, pair_cache *cache)
{
    cache->features[CACHE_WORD] = cache_word(search->best.owner, search->best.face);
    cache->normal = vec3_from(search->best.normal);
    if (search->state != DUAL_FOUND || search->best.owner != OF_NEITHER) return;
    for (int i = 0; i < 3; i++)
        cache->features[i] = (search->corners[i][OF_A] & VERTEX_MASK) | search->corners[i][OF_B]
                                                                            << VERTEX_BITS;
    cache->features[3] = 0;
    cache->features[CACHE_WORD] = KIND_CORNERS;
}

static bool recall_corners(dual_search *search, const pair_cache *cache)
{
    if (cache->features[CACHE_WORD] != KIND_CORNERS) return false;
    for (int i = 0; i < 3; i++) {
        const uint32_t a = cache->features[i] & VERTEX_MASK, b = cache->features[i] >> VERTEX_BITS;
        if (a >= (uint32_t)search->terms[OF_A].polytope->vertex_count ||
            b >= (uint32_t)search->terms[OF_B].polytope->vertex_count)
            return false;
        search->corners[i][OF_A] = a;
        search->corners[i][OF_B] = b;
    }
    return true;
}

static dvec3 cached_normal(const pair_cache *cache)
{
    return dvec3_unit_or(dvec3_from(cache->normal), (dvec3){0, 1, 0});
}

static bool recall_plane(const dual_search *search, const pair_cache *cache, dual_plane *plane)
{
    const int owner = (int)(cache->features[CACHE_WORD] & KIND_MASK) - 1;
    const uint32_t face = cache->features[CACHE_WORD] >> KIND_BITS;
    if (owner < 0) return false;
    if (owner >= OF_NEITHER)
        *plane = cairn__dual_plane(search, cached_normal(cache));
    else if (face < (uint32_t)search->terms[owner].polytope->face_count)
        *plane = cairn__dual_face(search, owner, face, 0);
    else
        return false;
    return true;
}

static void run(dual_search *search, const dual_plane *first)
{
    cairn__dual_begin(search, first);
    cairn__dual_search_faces(search, OF_A);
    cairn__dual_search_faces(search, OF_B);
    cairn__dual_search_edges(search);
}

static cairn_overlap settled(bool overlap, int steps)
{
    return (cairn_overlap){overlap, true, CAIRN_SOLVER_CD_DUAL, steps};
}

/* The line runs from the centres' difference, which is in M, through the origin. */
cairn_overlap cairn__dual_overlap(const shape_pair *pair, pair_cache *cache)
{
    const dvec3 apart = dvec3_sub(transform_apply(&pair->b_in_a, pair->b->centre), pair->a->centre);
    const double distance = dvec3_length(apart);
    /* This includes coincident centres, which leave the line no direction. */
    if (distance <= pair->a->inner_radius + pair->b->inner_radius) return settled(true, 0);
    if (distance > pair->a->reach + pair->b->reach) return settled(false, 0);

    if (cairn__dual_cached_gap(pair, cache) > 0) return settled(false, 1);

    dual_search search;
    dual_prepare(&search, pair);
    search.direction = dvec3_scale(apart, 1 / distance);
    search.stop = 0;
    if (recall_corners(&search, cache) && cairn__dual_confirm(&search)) return settled(true, 1);
    dual_plane first;
    if (!recall_plane(&search, cache, &first) ||
        !(dvec3_dot(first.normal, search.direction) > LEAST_FACING))
        first = cairn__dual_plane(&search, cairn__dual_guess(&search, pair));
    run(&search, &first);
    remember(&search, cache);
    return (cairn_overlap){search.state != DUAL_SEPARATED,
                           search.state == DUAL_SEPARATED || search.state == DUAL_FOUND,
                           CAIRN_SOLVER_CD_DUAL, search.steps};
}

/* Where the line t * direction leaves M, unless that is before `stop`. The distance is t. */
static dual_touch touch_along(const shape_pair *pair, dvec3 direction, double stop)
{
    dual_search search;
    dual_prepare(&search, pair);
    search.direction = direction;
    search.stop = stop;
    search.scan_error = DBL_MAX;
    const dual_plane first = cairn__dual_plane(&search, cairn__dual_guess(&search, pair));
    run(&search, &first);
    dual_touch touch = {.touches = search.state == DUAL_FOUND && search.leaves >= stop,
                        .converged = search.state != DUAL_CIRCLED,
                        .iterations = search.steps};
    if (touch.touches) {
        touch.distance = search.leaves;
        touch.normal = search.best.normal;
        touch.on_a = search.on_a;
    }
    return touch;
}

/* Moved by t * direction, b overlaps a where that point is in M. The paper first finds a point of M
 * on the line, from the hulls of both shadows; here a line that misses shows itself on the way. */
dual_touch cairn__dual_enter(const shape_pair *pair, dvec3 direction, double length)
{
    dual_touch touch = touch_along(pair, dvec3_neg(direction), -length);
    touch.distance = -touch.distance;
    if (!touch.touches || touch.distance > 0) return touch;
    /* The line entered M before it began, and may have left it too. */
    pair_cache cold = {0};
    const cairn_overlap now = cairn__dual_overlap(pair, &cold);
    /* Shapes that just touch may be apart by a rounding, on a face that b is moving into. */
    touch.distance = 0;
    if (!now.overlap && dvec3_dot(dvec3_from(cold.normal), direction) < -(double)FLT_EPSILON)
        return touch;
    return (dual_touch){.overlap = now.overlap,
                        .converged = now.converged,
                        .iterations = touch.iterations + now.iterations};
}

dual_touch cairn__dual_leave(const shape_pair *pair, dvec3 direction)
{
    dual_touch touch = touch_along(pair, direction, -DBL_MAX);
    touch.overlap = true;
    touch.distance = max_double(touch.distance, 0);
    return touch;
}
