/* Distance and overlap against level geometry: the least over the pieces that come near. */
#include "narrowphase/level/level.h"

#include "narrowphase/dispatch.h"
#include "narrowphase/level/level_shape.h"

bool cairn__level_accepts(const cairn_shape *a, const cairn_shape *b)
{
    if (!b->methods->visit_parts) return true;
    const bool a_is_surface = a->kind != CAIRN_SHAPE_COMPOUND;
    const bool b_is_surface = b->kind != CAIRN_SHAPE_COMPOUND;
    return a_is_surface == b_is_surface ? a->reach >= b->reach : a_is_surface;
}

typedef struct distance_search {
    const shape_pair *pair;
    aabb bounds; /* of b */
    double limit;
    pair_distance best;
    uint32_t part;
    int iterations;
} distance_search;

/* Pieces that overlap must all be looked at, for the deepest. */
static double still_wanted(const distance_search *search)
{
    return max_double(min_double(search->limit, search->best.distance), 0);
}

static bool measure_piece(void *context, const level_piece *piece)
{
    distance_search *search = context;
    triangle_shape room;
    const shape_pair pair = piece_pair(search->pair, piece, &room);
    const aabb *bounds = piece->child ? &piece->child->bounds : &pair.a->bounds;
    if (aabb_distance(bounds, &search->bounds) > still_wanted(search)) return true;

    pair_cache cold = {0};
    pair_distance found = cairn__distance(&pair, still_wanted(search), &cold);
    search->iterations += found.iterations;
    if (found.distance >= search->best.distance) return true;
    if (piece->child) {
        found.on_a = transform_apply(&piece->child->placement, found.on_a);
        found.normal = dmat3_apply(&piece->child->placement.rotation, found.normal);
    }
    search->best = found;
    search->part = piece_index(piece);
    return true;
}

static double measure_item(void *context, uint32_t item, const aabb *region)
{
    distance_search *search = context;
    const level_shape *level = as_level(search->pair->a);
    level->visit_item(level, item, region, measure_piece, search);
    return still_wanted(search);
}

pair_distance cairn__level_nearest(const shape_pair *pair, double limit, uint32_t *part)
{
    distance_search search = {
        .pair = pair,
        .bounds = cairn__shape_bounds(pair->b, &pair->b_in_a),
        .limit = limit,
        .best = {DBL_MAX, {0, 1, 0}, .solver = CAIRN_SOLVER_CLOSED_FORM, .converged = true}};
    cairn__box_tree_near(&as_level(pair->a)->tree, &search.bounds, still_wanted(&search),
                         measure_item, &search);
    /* Of the pieces that were passed over, all that is known is that they are beyond the limit. */
    if (search.best.distance > max_double(limit, 0))
        search.best.distance = max_double(limit, 0) * (1 + DBL_EPSILON) + DBL_MIN;
    search.best.iterations = search.iterations;
    *part = search.part;
    return search.best;
}

pair_distance cairn__level_distance(const shape_pair *pair, double limit, pair_cache *cache)
{
    (void)cache;
    uint32_t part;
    return cairn__level_nearest(pair, limit, &part);
}

typedef struct overlap_search {
    const shape_pair *pair;
    cairn_overlap result;
} overlap_search;

static bool is_piece_clear(void *context, const level_piece *piece)
{
    overlap_search *search = context;
    triangle_shape room;
    const shape_pair pair = piece_pair(search->pair, piece, &room);
    pair_cache cold = {0};
    const cairn_overlap before = search->result;
    search->result = cairn__overlap(&pair, &cold);
    search->result.iterations += before.iterations;
    if (!search->result.overlap && !before.converged) search->result.converged = false;
    return !search->result.overlap;
}

cairn_overlap cairn__level_overlap(const shape_pair *pair, pair_cache *cache)
{
    (void)cache;
    overlap_search search = {pair, {.converged = true, .solver = CAIRN_SOLVER_CLOSED_FORM}};
    const aabb region = cairn__shape_bounds(pair->b, &pair->b_in_a);
    level_search(as_level(pair->a), &region, is_piece_clear, &search);
    return search.result;
}
