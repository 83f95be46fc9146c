/* A smooth shape b against a polytope or a capsule a, whose support functions have creases. */
#ifndef CAIRN_NARROWPHASE_RTR_WALK_H
#define CAIRN_NARROWPHASE_RTR_WALK_H

#include "narrowphase/rtr/descent.h"

/* As cairn__distance, but each returns false if it could not find the answer or prove it. The first
 * keeps its feature in the cache's last word. */
bool cairn__walk_polytope(const shape_pair *pair, const precision *wanted, pair_cache *cache,
                          pair_distance *nearest);
bool cairn__walk_capsule(const shape_pair *pair, const precision *wanted, pair_cache *cache,
                         pair_distance *nearest);

#endif
