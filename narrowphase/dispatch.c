/* The one table from a pair of shape kinds to its solvers. */
#include "narrowphase/dispatch.h"

#include "base/compiler.h"
#include "narrowphase/cd_dual/cd_dual.h"
#include "narrowphase/closed_form.h"
#include "narrowphase/gjk_epa/gjk.h"
#include "narrowphase/level/level.h"
#include "narrowphase/manifold/convex.h"
#include "narrowphase/rtr/rtr.h"
#include "narrowphase/sdf/sdf.h"

/* Sets of kinds. */
enum {
    SPHERE = 1 << CAIRN_SHAPE_SPHERE,
    CAPSULE = 1 << CAIRN_SHAPE_CAPSULE,
    BOX = 1 << CAIRN_SHAPE_BOX,
    SDF = 1 << CAIRN_SHAPE_SDF,
    PRIMITIVE = SPHERE | CAPSULE | BOX | 1 << CAIRN_SHAPE_CYLINDER | 1 << CAIRN_SHAPE_CONE,
    POLYTOPE = BOX | 1 << CAIRN_SHAPE_HULL,
    SMOOTH = 1 << CAIRN_SHAPE_ELLIPSOID | 1 << CAIRN_SHAPE_SUPERQUADRIC |
             1 << CAIRN_SHAPE_SMOOTH_HULL | 1 << CAIRN_SHAPE_REVOLVED | 1 << CAIRN_SHAPE_SMOOTH,
    CONVEX = PRIMITIVE | POLYTOPE | SMOOTH | 1 << CAIRN_SHAPE_CONVEX,
    LEVEL = 1 << CAIRN_SHAPE_MESH | 1 << CAIRN_SHAPE_HEIGHTFIELD | 1 << CAIRN_SHAPE_COMPOUND
};

_Static_assert((CONVEX | SDF | LEVEL | 1 << CAIRN_SHAPE_NONE) == (1 << SHAPE_KIND_COUNT) - 1,
               "every kind of shape must be in a set");

/* A solver is always given its shapes in the order of its entry. One with a distance need not have
 * the other two: an overlap follows from it, and so do the contacts of a convex pair. */
typedef struct solver_entry {
    uint32_t kinds_a, kinds_b;
    cairn_solver solver;
    bool (*accepts)(const cairn_shape *a, const cairn_shape *b); /* NULL: all of these kinds */
    void (*collide)(const shape_pair *pair, collision *result);
    pair_distance (*distance)(const shape_pair *pair, double limit, pair_cache *cache);
    cairn_overlap (*overlap)(const shape_pair *pair, pair_cache *cache);
} solver_entry;

/* CD-Dual dismisses a pair that its cached face still parts; GJK makes the contacts of the rest. */
static void collide_polytopes(const shape_pair *pair, collision *result)
{
    if (cairn__dual_dismiss(pair, result)) return;
    cairn__convex_collide(pair, result);
    cairn__dual_remember(pair, result);
}

/* The first entry that fits the pair, in either order, and can answer the question is taken. */
static const solver_entry SOLVERS[] = {
    {BOX, BOX, CAIRN_SOLVER_CLOSED_FORM, .collide = cairn__box_collide},
    {POLYTOPE, POLYTOPE, CAIRN_SOLVER_CD_DUAL, .collide = collide_polytopes,
     .overlap = cairn__dual_overlap},
    {PRIMITIVE, SPHERE, CAIRN_SOLVER_CLOSED_FORM, .distance = cairn__distance_to_sphere},
    {CAPSULE, CAPSULE, CAIRN_SOLVER_CLOSED_FORM, .distance = cairn__distance_of_capsules},
    {SMOOTH | SPHERE, SMOOTH, CAIRN_SOLVER_RTR, .accepts = cairn__rtr_accepts,
     .collide = cairn__rtr_collide, .distance = cairn__rtr_distance},
    {POLYTOPE | CAPSULE, SMOOTH, CAIRN_SOLVER_AUTO, .accepts = cairn__rtr_accepts,
     .collide = cairn__rtr_walk_collide, .distance = cairn__rtr_walk_distance},
    {CONVEX, CONVEX, CAIRN_SOLVER_GJK, .collide = cairn__convex_collide,
     .distance = cairn__gjk_distance, .overlap = cairn__gjk_overlap},
    {SDF, SDF | CONVEX, CAIRN_SOLVER_SDF, .collide = cairn__sdf_collide,
     .distance = cairn__sdf_distance, .overlap = cairn__sdf_overlap},
    {LEVEL, LEVEL | SDF | CONVEX, CAIRN_SOLVER_AUTO, .accepts = cairn__level_accepts,
     .collide = cairn__level_collide, .distance = cairn__level_distance,
     .overlap = cairn__level_overlap},
};

typedef enum question { CONTACTS, DISTANCE, OVERLAP } question;

static ALWAYS_INLINE bool answers(const solver_entry *entry, question asked, cairn_solver named)
{
    if (named != CAIRN_SOLVER_AUTO && entry->solver != named) return false;
    return entry->distance || (asked == CONTACTS && entry->collide) ||
           (asked == OVERLAP && entry->overlap);
}

static ALWAYS_INLINE bool fits(const solver_entry *entry, const cairn_shape *a,
                               const cairn_shape *b)
{
    return (entry->kinds_a >> a->kind & entry->kinds_b >> b->kind & 1) &&
           (!entry->accepts || entry->accepts(a, b));
}

/* NULL if there is none. */
static ALWAYS_INLINE const solver_entry *entry_for(const shape_pair *pair, question asked,
                                                   cairn_solver named, bool *swapped)
{
    for (const solver_entry *entry = SOLVERS; entry < SOLVERS + COUNT_OF(SOLVERS); entry++) {
        if (!answers(entry, asked, named)) continue;
        *swapped = !fits(entry, pair->a, pair->b);
        if (!*swapped || fits(entry, pair->b, pair->a)) return entry;
    }
    return NULL;
}

static ALWAYS_INLINE void collide_in_order(const solver_entry *entry, const shape_pair *pair,
                                           collision *result)
{
    if (entry->collide) {
        entry->collide(pair, result);
        return;
    }
    const pair_distance nearest = entry->distance(pair, result->margin, result->cache);
    cairn__collide_at_distance(pair, &nearest, result);
}

/* From b's point of view to a's. */
static void unswap_manifold(const transform *b_in_a, manifold *m)
{
    for (int i = 0; i < m->count; i++) {
        manifold_point *point = &m->points[i];
        point->on_a =
            transform_apply(b_in_a, dvec3_along(point->on_a, m->normal, point->separation));
    }
    m->normal = dvec3_neg(dmat3_apply(&b_in_a->rotation, m->normal));
    const cairn_material *first = m->material_a;
    m->material_a = m->material_b;
    m->material_b = first;
}

void cairn__collide(const shape_pair *pair, collision *result)
{
    bool swapped = false;
    const solver_entry *entry = entry_for(pair, CONTACTS, CAIRN_SOLVER_AUTO, &swapped);
    result->count = 0;
    result->clearance = 0;
    result->solver = entry ? entry->solver : CAIRN_SOLVER_AUTO;
    if (!entry) return;
    if (!swapped) {
        collide_in_order(entry, pair, result);
        return;
    }
    const shape_pair reversed = pair_swapped(pair);
    collide_in_order(entry, &reversed, result);
    for (int i = 0; i < result->count; i++) unswap_manifold(&pair->b_in_a, &result->manifolds[i]);
}

pair_distance cairn__distance_by(cairn_solver solver, const shape_pair *pair, double limit,
                                 pair_cache *cache)
{
    bool swapped = false;
    const solver_entry *entry = entry_for(pair, DISTANCE, solver, &swapped);
    if (!entry) return (pair_distance){.distance = DBL_MAX, .normal = {0, 1, 0}};
    if (!swapped) return entry->distance(pair, limit, cache);

    const shape_pair reversed = pair_swapped(pair);
    pair_distance found = entry->distance(&reversed, limit, cache);
    found.on_a =
        transform_apply(&pair->b_in_a, dvec3_along(found.on_a, found.normal, found.distance));
    found.normal = dvec3_neg(dmat3_apply(&pair->b_in_a.rotation, found.normal));
    return found;
}

static cairn_overlap overlap_in_order(const solver_entry *entry, const shape_pair *pair,
                                      pair_cache *cache)
{
    if (entry->overlap) return entry->overlap(pair, cache);
    const pair_distance found = entry->distance(pair, 0, cache);
    return (cairn_overlap){found.distance <= 0, found.converged, found.solver, found.iterations};
}

cairn_overlap cairn__overlap_by(cairn_solver solver, const shape_pair *pair, pair_cache *cache)
{
    bool swapped = false;
    const solver_entry *entry = entry_for(pair, OVERLAP, solver, &swapped);
    if (!entry) return (cairn_overlap){.solver = CAIRN_SOLVER_AUTO};
    if (!swapped) return overlap_in_order(entry, pair, cache);
    const shape_pair reversed = pair_swapped(pair);
    return overlap_in_order(entry, &reversed, cache);
}

pair_distance cairn__distance(const shape_pair *pair, double limit, pair_cache *cache)
{
    return cairn__distance_by(CAIRN_SOLVER_AUTO, pair, limit, cache);
}

cairn_overlap cairn__overlap(const shape_pair *pair, pair_cache *cache)
{
    return cairn__overlap_by(CAIRN_SOLVER_AUTO, pair, cache);
}
