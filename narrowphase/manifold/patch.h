/* The manifold of a convex pair whose nearest (or deepest) points are known: the two shapes'
 * supporting features, clipped against each other along the normal. */
#ifndef CAIRN_NARROWPHASE_MANIFOLD_PATCH_H
#define CAIRN_NARROWPHASE_MANIFOLD_PATCH_H

#include "narrowphase/manifold/feature.h"

/* Makes a manifold of the points within `margin`, and always at least that of `nearest`, which is
 * all that a curved shape gives. A normal within a fraction of a degree of a face's becomes the
 * face's own. The materials are NULL. */
void cairn__manifold_of_pair(const shape_pair *pair, const pair_distance *nearest, double margin,
                             manifold *result);

/* The same from features that the caller has, both in a's frame. */
void cairn__manifold_of_features(const contact_feature *a, const contact_feature *b,
                                 const pair_distance *nearest, double margin, manifold *result);

#endif
