/* The SDF solver. Shape a is an SDF, and b an SDF or any convex shape. */
#ifndef CAIRN_NARROWPHASE_SDF_SDF_H
#define CAIRN_NARROWPHASE_SDF_SDF_H

#include "narrowphase/pair.h"

/* As cairn__collide. */
void cairn__sdf_collide(const shape_pair *pair, collision *result);

/* As cairn__distance. The depth of an overlap is that of the deepest point of either surface inside
 * the other solid. */
pair_distance cairn__sdf_distance(const shape_pair *pair, double limit, pair_cache *cache);

/* As cairn__overlap. */
cairn_overlap cairn__sdf_overlap(const shape_pair *pair, pair_cache *cache);

#endif
