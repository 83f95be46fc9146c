/* Dismissing a pair by the face that last parted it (the paper's section 4.4). This runs for many
 * pairs in every step, so it sets up no search: a face costs one support vertex, and an axis two.
 */
#include "narrowphase/cd_dual/cache.h"
#include "narrowphase/cd_dual/cd_dual.h"

/* Another solver's axis is taken for a face's normal if it is as near as this, about a degree. */
static const double SAME_FACE = 0.9998;

/* Looking for that face pays on a shape this many times the other's size, such as a floor. Between
 * like shapes, it measures slower than keeping the axis. */
static const double FLOOR_RATIO = 2;

/* The squared length of a unit vector in floats is within this of 1. */
static const float UNIT_ERROR = 4 * FLT_EPSILON;

static ALWAYS_INLINE double height_along(const cairn_shape *shape, dvec3 direction, cairn_simd simd,
                                         uint32_t *vertex)
{
    const polytope *p = as_polytope(shape);
    *vertex = shape->kind == CAIRN_SHAPE_BOX ? box_support_vertex(direction)
                                             : polytope_support(p, direction, 0, simd);
    return dvec3_dot(polytope_vertex(p, *vertex), direction);
}

static double gap_at_face(const shape_pair *pair, int owner, uint32_t face)
{
    const polytope *p = as_polytope(owner == OF_A ? pair->a : pair->b);
    if (face >= (uint32_t)p->face_count) return -1;
    const face_plane *plane = &p->planes[face];
    const transform *t = &pair->b_in_a;
    uint32_t vertex;
    if (owner == OF_A)
        return dvec3_dot(plane->normal, t->position) - plane->offset -
               height_along(pair->b, dvec3_neg(dmat3_unapply(&t->rotation, plane->normal)),
                            pair->simd, &vertex);
    const dvec3 axis = dvec3_neg(dmat3_apply(&t->rotation, plane->normal));
    return dvec3_dot(axis, t->position) - plane->offset -
           height_along(pair->a, axis, pair->simd, &vertex);
}

/* Names the face at `vertex` whose normal is `direction`, if there is one. A face turns with its
 * shape, where an axis is fixed in a's frame. */
static uint32_t word_for_axis(const cairn_shape *shape, int owner, uint32_t vertex, dvec3 direction)
{
    const polytope *p = as_polytope(shape);
    const uint32_t face = cairn__polytope_face_at(p, vertex, direction);
    return dvec3_dot(p->planes[face].normal, direction) > SAME_FACE ? cache_word(owner, face)
                                                                    : cache_word(OF_NEITHER, 0);
}

static double gap_at_axis(const shape_pair *pair, pair_cache *cache)
{
    if (!(fabsf(vec3_length_squared(cache->normal) - 1) <= UNIT_ERROR)) return -1;
    const dvec3 axis = dvec3_from(cache->normal);
    const dvec3 against = dvec3_neg(dmat3_unapply(&pair->b_in_a.rotation, axis));
    uint32_t a, b;
    const double above_a = height_along(pair->a, axis, pair->simd, &a);
    const double gap = dvec3_dot(axis, pair->b_in_a.position) - above_a -
                       height_along(pair->b, against, pair->simd, &b);
    if (cache->features[CACHE_WORD] == KIND_BORROWED)
        cache->features[CACHE_WORD] = pair->a->reach > pair->b->reach
                                          ? word_for_axis(pair->a, OF_A, a, axis)
                                          : word_for_axis(pair->b, OF_B, b, against);
    return gap * (1 - (double)UNIT_ERROR);
}

double cairn__dual_cached_gap(const shape_pair *pair, pair_cache *cache)
{
    const uint32_t word = cache->features[CACHE_WORD];
    if (word == 0 || word == KIND_CORNERS) return -1;
    const int owner = (int)(word & KIND_MASK) - 1;
    return (owner >= OF_NEITHER ? gap_at_axis(pair, cache)
                                : gap_at_face(pair, owner, word >> KIND_BITS)) -
           SCAN_SHORTFALL * (pair->a->reach + pair->b->reach);
}

bool cairn__dual_dismiss(const shape_pair *pair, collision *result)
{
    const double gap = cairn__dual_cached_gap(pair, result->cache);
    if (!(gap > result->margin)) return false;
    result->count = 0;
    result->clearance = gap;
    result->solver = CAIRN_SOLVER_CD_DUAL;
    return true;
}

void cairn__dual_remember(const shape_pair *pair, const collision *result)
{
    const double a = pair->a->reach, b = pair->b->reach;
    const bool lopsided = max_double(a, b) > FLOOR_RATIO * min_double(a, b);
    result->cache->features[CACHE_WORD] = result->count ? 0
                                          : lopsided    ? KIND_BORROWED
                                                        : cache_word(OF_NEITHER, 0);
}
