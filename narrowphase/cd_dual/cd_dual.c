/* CD-Dual's questions, each a choice of line for the search, and its memory between steps. */
#include "narrowphase/cd_dual/cd_dual.h"

#include "narrowphase/cd_dual/search.h"

/* The cached word is 0, or 1 more than the owner with the face above it. A plane that neither term
 * owns has its normal in the cache's. */
enum { CACHE_WORD = 4, OWNER_BITS = 2, OWNER_MASK = (1 << OWNER_BITS) - 1 };

static void remember(const dual_plane *plane, pair_cache *cache)
{
    cache->features[CACHE_WORD] = (uint32_t)(plane->owner + 1) | plane->face << OWNER_BITS;
    cache->normal = vec3_from(plane->normal);
}

static bool recall(const dual_search *search, const pair_cache *cache, dual_plane *plane)
{
    const int owner = (int)(cache->features[CACHE_WORD] & OWNER_MASK) - 1;
    const uint32_t face = cache->features[CACHE_WORD] >> OWNER_BITS;
    if (owner < 0) return false;
    if (owner == OF_NEITHER) {
        *plane =
            cairn__dual_plane(search, dvec3_unit_or(dvec3_from(cache->normal), (dvec3){0, 1, 0}));
        return true;
    }
    if (face >= (uint32_t)search->terms[owner].polytope->face_count) return false;
    *plane = cairn__dual_face(search, owner, face, 0);
    return true;
}

static void run(dual_search *search, const dual_plane *first)
{
    cairn__dual_begin(search, first);
    cairn__dual_search_faces(search, OF_A);
    cairn__dual_search_faces(search, OF_B);
    cairn__dual_search_edges(search);
}

cairn_overlap cairn__dual_overlap(const shape_pair *pair, pair_cache *cache)
{
    const dvec3 apart = dvec3_sub(transform_apply(&pair->b_in_a, pair->b->centre), pair->a->centre);
    const double distance = dvec3_length(apart);
    /* This includes coincident centres, which leave the line no direction. */
    if (distance <= pair->a->inner_radius + pair->b->inner_radius)
        return (cairn_overlap){true, true, CAIRN_SOLVER_CD_DUAL, 0};

    dual_search search;
    cairn__dual_prepare(&search, pair);
    search.direction = dvec3_scale(apart, 1 / distance);
    search.stop = 0;
    dual_plane first;
    if (!recall(&search, cache, &first) ||
        !(dvec3_dot(first.normal, search.direction) > LEAST_FACING))
        first = cairn__dual_plane(&search, cairn__dual_guess(&search, pair));
    run(&search, &first);
    remember(&search.best, cache);
    return (cairn_overlap){search.state != DUAL_SEPARATED,
                           search.state == DUAL_SEPARATED || search.state == DUAL_FOUND,
                           CAIRN_SOLVER_CD_DUAL, search.steps};
}

bool cairn__dual_dismiss(const shape_pair *pair, collision *result)
{
    if (!result->cache->features[CACHE_WORD]) return false;
    dual_search search;
    cairn__dual_prepare(&search, pair);
    dual_plane plane;
    if (!recall(&search, result->cache, &plane)) return false;
    const double gap = -plane.offset - search.scan_error;
    if (!(gap > result->margin)) return false;
    result->count = 0;
    result->clearance = gap;
    result->solver = CAIRN_SOLVER_CD_DUAL;
    return true;
}

void cairn__dual_remember(const shape_pair *pair, const collision *result)
{
    (void)pair;
    result->cache->features[CACHE_WORD] = result->count ? 0 : OF_NEITHER + 1;
}

/* Where the line t * direction leaves M, unless that is before `stop`. The distance is t. */
static dual_touch touch_along(const shape_pair *pair, dvec3 direction, double stop)
{
    dual_search search;
    cairn__dual_prepare(&search, pair);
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
