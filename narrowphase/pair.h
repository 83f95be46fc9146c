/* What goes into the narrow phase, and what comes out. All of it is in shape a's frame. */
#ifndef CAIRN_NARROWPHASE_PAIR_H
#define CAIRN_NARROWPHASE_PAIR_H

#include "narrowphase/shapes/shape.h"

#include <cairn/pair.h>

enum {
    MANIFOLD_POINTS = 4,
    MAX_MANIFOLDS = 16, /* for one pair; a convex pair makes at most one */
    SOLVER_COUNT = CAIRN_SOLVER_SDF + 1
};

typedef struct shape_pair {
    const cairn_shape *a, *b;
    transform b_in_a;
    cairn_simd simd; /* never CAIRN_SIMD_AUTO */
} shape_pair;

/* What a convex pair remembers from step to step. Zeroed, it is cold. Snapshots store it as it is,
 * so it holds no pointer, and a solver checks an index's range before it follows one. */
typedef struct pair_cache {
    vec3 normal;          /* the last one, or the last axis that separated them; zero if none */
    uint32_t features[5]; /* the solver's own: vertices, a face, a pair of edges */
} pair_cache;

/* The same for a pair in which either shape is not convex. */
typedef struct concave_cache {
    uint32_t words[128];
} concave_cache;

/* The signed distance of a pair: on_b = on_a + distance * normal. */
typedef struct pair_distance {
    double distance;
    dvec3 normal, on_a;
    cairn_solver solver;
    int iterations;
    bool converged;
} pair_distance;

typedef struct manifold_point {
    dvec3 on_a;        /* b's point is on_a + separation * normal */
    double separation; /* negative where they overlap */
    uint32_t id;       /* the same from step to step while the same features meet */
} manifold_point;

/* A patch of contact with one normal, complete in the first step that it exists. */
typedef struct manifold {
    dvec3 normal; /* unit, from a to b */
    manifold_point points[MANIFOLD_POINTS];
    int count;                                     /* at least 1 */
    const cairn_material *material_a, *material_b; /* NULL for the body's */
} manifold;

/* One call's question and answer, when contacts are wanted. */
typedef struct collision {
    double margin;          /* points further apart than this are left out */
    pair_cache *cache;      /* never NULL */
    concave_cache *concave; /* NULL for a convex pair, or for a cold start */
    manifold *manifolds;    /* room for one if the pair is convex, else for MAX_MANIFOLDS */
    int count;              /* out */
    double clearance;    /* out, when count is 0: they are at least this far apart; 0 if unknown */
    cairn_solver solver; /* out: which one settled it */
} collision;

static inline shape_pair pair_swapped(const shape_pair *pair)
{
    return (shape_pair){pair->b, pair->a, transform_inverse(&pair->b_in_a), pair->simd};
}

#endif
