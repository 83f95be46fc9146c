/* The manifold of a convex pair whose nearest (or deepest) points are known: the two shapes'
 * supporting features, clipped against each other along the normal. */
#ifndef CAIRN_NARROWPHASE_MANIFOLD_PATCH_H
#define CAIRN_NARROWPHASE_MANIFOLD_PATCH_H

#include "narrowphase/manifold/feature.h"

/* Shares of the pair's thickness: the outlines of parallel faces this near are in line, and a
 * face's axis stands unless another is this much better. */
static const double OUTLINE_SLACK = 1e-3, FACE_BIAS = 1e-3;

/* Edges whose angle has a smaller squared sine than this give no normal to trust. */
static const double PARALLEL_EDGES = 1e-6;

/* The features of polytopes that a patch was made from. */
typedef enum basis_kind { BASIS_NONE, BASIS_FACE_A, BASIS_FACE_B, BASIS_EDGES } basis_kind;

typedef struct patch_basis {
    basis_kind kind;
    uint32_t on[2]; /* by side: the face, or the edge */
} patch_basis;

/* Makes a manifold of the points within `margin`, and always at least that of `nearest`, which is
 * all that a curved shape gives. A normal within a fraction of a degree of a face's becomes the
 * face's own. The materials are NULL. */
patch_basis cairn__manifold_of_pair(const shape_pair *pair, const pair_distance *nearest,
                                    double margin, manifold *result);

/* These settle the pair, with contacts or a clearance, if the given face of a polytope or edges of
 * two are where it meets. Otherwise they return false. */
bool cairn__collide_at_face(const shape_pair *pair, pair_side side, uint32_t face,
                            collision *result);
bool cairn__collide_at_edges(const shape_pair *pair, uint32_t edge_a, uint32_t edge_b,
                             collision *result);

static inline bool settle_apart(double gap, collision *result)
{
    result->count = 0;
    result->clearance = gap;
    return true;
}

#endif
