/* The flat part of a convex shape that faces a direction: a face, a line, or nothing. */
#ifndef CAIRN_NARROWPHASE_MANIFOLD_FEATURE_H
#define CAIRN_NARROWPHASE_MANIFOLD_FEATURE_H

#include "narrowphase/pair.h"
#include "narrowphase/shapes/hull.h"

/* A face with more corners than this is thinned out evenly. */
enum { MAX_FEATURE_POINTS = 64 };

typedef enum pair_side { SIDE_A, SIDE_B } pair_side;

/* In a's frame. */
typedef struct contact_feature {
    int count;           /* 0 where the shape is curved, 2 for a line, more for a convex face */
    uint32_t face, edge; /* a polytope's: the face, and its edge that is nearest to level */
    dvec3 normal;        /* a face's: unit and outward */
    double radius;       /* above 0 if the face is a disc, with the points spread on its rim */
    dvec3 points[MAX_FEATURE_POINTS]; /* on the surface, anticlockwise from outside */
    uint32_t names[MAX_FEATURE_POINTS];
} contact_feature;

/* A vertex's name within the pair. Names are scrambled, so that their sums can name edges. */
static inline uint32_t vertex_name(pair_side side, uint32_t vertex)
{
    const uint32_t spread = (2 * vertex + (uint32_t)side + 1) * 0x9e3779b1u;
    return spread ^ (spread >> 15);
}

static inline const cairn_shape *shape_on(const shape_pair *pair, pair_side side)
{
    return side == SIDE_A ? pair->a : pair->b;
}

static inline pair_side other_side(pair_side side)
{
    return side == SIDE_A ? SIDE_B : SIDE_A;
}

/* From the frame of the shape on `side` to a's. */
static inline dvec3 placed_point(const shape_pair *pair, pair_side side, dvec3 point)
{
    return side == SIDE_A ? point : transform_apply(&pair->b_in_a, point);
}

static inline dvec3 placed_direction(const shape_pair *pair, pair_side side, dvec3 direction)
{
    return side == SIDE_A ? direction : dmat3_apply(&pair->b_in_a.rotation, direction);
}

/* The pair's normal as the shape on `side` sees it: outward, and in its own frame. */
static inline dvec3 outward_on(const shape_pair *pair, pair_side side, dvec3 normal)
{
    return side == SIDE_A ? normal : dvec3_neg(dmat3_unapply(&pair->b_in_a.rotation, normal));
}

/* The feature that best faces the unit `outward`. `vertex` is a polytope's furthest that way. */
void cairn__feature_facing(const shape_pair *pair, pair_side side, dvec3 outward, uint32_t vertex,
                           contact_feature *feature);

/* A polytope's face. */
void cairn__feature_of_face(const shape_pair *pair, pair_side side, uint32_t face,
                            contact_feature *feature);

/* Whichever face beside a polytope's edge better faces `outward`; the edge, if both are steep. */
void cairn__feature_at_edge(const shape_pair *pair, pair_side side, dvec3 outward, uint32_t edge,
                            contact_feature *feature);

#endif
