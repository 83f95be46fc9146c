/* The face or pair of edges that met in the last step is tried first, since it can be confirmed on
 * the spot. Only when that fails does GJK search, from its last simplex. */
#include "narrowphase/manifold/convex.h"

#include "narrowphase/gjk_epa/gjk.h"
#include "narrowphase/manifold/boxes.h"
#include "narrowphase/manifold/patch.h"

/* The basis is kept above the simplex's count: its kind, then a face or two edges. An index that
 * does not fit wraps round to another, which is then merely a poor guess. */
enum {
    KIND_SHIFT = 2,
    KIND_MASK = 3,
    INDEX_SHIFT = 4,
    EDGE_BITS = 14,
    EDGE_MASK = (1 << EDGE_BITS) - 1
};

static void remember(patch_basis basis, pair_cache *cache)
{
    const uint32_t index = basis.kind == BASIS_EDGES
                               ? (basis.on[SIDE_A] & EDGE_MASK) | basis.on[SIDE_B] << EDGE_BITS
                               : basis.on[SIDE_A];
    uint32_t *word = &cache->features[SIMPLEX_COUNT_WORD];
    *word =
        (*word & SIMPLEX_COUNT_MASK) | (uint32_t)basis.kind << KIND_SHIFT | index << INDEX_SHIFT;
}

static basis_kind remembered_kind(const pair_cache *cache)
{
    return (basis_kind)(cache->features[SIMPLEX_COUNT_WORD] >> KIND_SHIFT & KIND_MASK);
}

static bool collide_as_remembered(const shape_pair *pair, collision *result)
{
    const uint32_t index = result->cache->features[SIMPLEX_COUNT_WORD] >> INDEX_SHIFT;
    const basis_kind kind = remembered_kind(result->cache);
    if (kind == BASIS_NONE) return false;
    if (kind == BASIS_EDGES) {
        const uint32_t a = index & EDGE_MASK, b = index >> EDGE_BITS;
        return shape_is_polytope(pair->a) && a < (uint32_t)as_polytope(pair->a)->edge_count &&
               shape_is_polytope(pair->b) && b < (uint32_t)as_polytope(pair->b)->edge_count &&
               cairn__collide_at_edges(pair, a, b, result);
    }
    const pair_side side = kind == BASIS_FACE_A ? SIDE_A : SIDE_B;
    const cairn_shape *shape = shape_on(pair, side);
    return shape_is_polytope(shape) && index < (uint32_t)as_polytope(shape)->face_count &&
           cairn__collide_at_face(pair, side, index, result);
}

/* False if the pair is further apart than the margin. */
static bool begin_result(const pair_distance *nearest, collision *result)
{
    result->solver = nearest->solver;
    result->count = nearest->distance <= result->margin;
    result->clearance = result->count ? 0 : nearest->distance;
    return result->count;
}

void cairn__collide_at_distance(const shape_pair *pair, const pair_distance *nearest,
                                collision *result)
{
    if (!begin_result(nearest, result)) return;
    manifold *only = result->manifolds;
    if (pair->a->kind != CAIRN_SHAPE_SPHERE && pair->b->kind != CAIRN_SHAPE_SPHERE) {
        cairn__manifold_of_pair(pair, nearest, result->margin, only);
        return;
    }
    only->normal = nearest->normal;
    only->points[0] = (manifold_point){nearest->on_a, nearest->distance, 0};
    only->count = 1;
    only->material_a = only->material_b = NULL;
}

void cairn__convex_collide(const shape_pair *pair, collision *result)
{
    result->solver = CAIRN_SOLVER_GJK;
    result->clearance = 0;
    if (collide_as_remembered(pair, result)) {
        if (result->count) result->cache->normal = vec3_from(result->manifolds->normal);
        return;
    }
    const pair_distance nearest = cairn__gjk_track(pair, result->margin, result->cache);
    if (!begin_result(&nearest, result)) return;
    remember(cairn__manifold_of_pair(pair, &nearest, result->margin, result->manifolds),
             result->cache);

    /* GJK only nears a curved shape's lowest point; against a face, one support point is exact. */
    if (!shape_is_polytope(pair->a) || !shape_is_polytope(pair->b))
        collide_as_remembered(pair, result);
}

void cairn__box_collide(const shape_pair *pair, collision *result)
{
    if (remembered_kind(result->cache) == BASIS_EDGES || !cairn__collide_box_faces(pair, result)) {
        cairn__convex_collide(pair, result);
        return;
    }
    result->solver = CAIRN_SOLVER_CLOSED_FORM;
    if (result->count) result->cache->normal = vec3_from(result->manifolds->normal);
}
