/* The Riemannian trust-region solver's entries in the dispatch table. Shape b is smooth. */
#ifndef CAIRN_NARROWPHASE_RTR_RTR_H
#define CAIRN_NARROWPHASE_RTR_RTR_H

#include "narrowphase/pair.h"

/* False if either shape is smooth but too flat for Newton's method. */
bool cairn__rtr_accepts(const cairn_shape *a, const cairn_shape *b);

/* As cairn__distance and cairn__collide, where a is smooth or a sphere. They keep the cache's
 * normal. */
pair_distance cairn__rtr_distance(const shape_pair *pair, double limit, pair_cache *cache);
void cairn__rtr_collide(const shape_pair *pair, collision *result);

/* The same where a is a polytope or a capsule. What these cannot prove, they leave to GJK. */
pair_distance cairn__rtr_walk_distance(const shape_pair *pair, double limit, pair_cache *cache);
void cairn__rtr_walk_collide(const shape_pair *pair, collision *result);

#endif
