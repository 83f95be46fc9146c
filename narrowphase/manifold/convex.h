/* Contacts between any two convex shapes. */
#ifndef CAIRN_NARROWPHASE_MANIFOLD_CONVEX_H
#define CAIRN_NARROWPHASE_MANIFOLD_CONVEX_H

#include "narrowphase/pair.h"

/* As cairn__collide. It keeps the cache's normal and its first four features. */
void cairn__convex_collide(const shape_pair *pair, collision *result);

/* The same for two boxes. */
void cairn__box_collide(const shape_pair *pair, collision *result);

/* Settles a convex pair from its signed distance, which is exact if it is within the margin. */
void cairn__collide_at_distance(const shape_pair *pair, const pair_distance *nearest,
                                collision *result);

#endif
