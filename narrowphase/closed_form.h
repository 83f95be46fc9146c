/* Signed distances that need no search. Each is as cairn__distance, and ignores the limit and the
 * cache. */
#ifndef CAIRN_NARROWPHASE_CLOSED_FORM_H
#define CAIRN_NARROWPHASE_CLOSED_FORM_H

#include "narrowphase/pair.h"

/* a is a sphere, capsule, box, cylinder or cone; b is a sphere. */
pair_distance cairn__distance_to_sphere(const shape_pair *pair, double limit, pair_cache *cache);

pair_distance cairn__distance_of_capsules(const shape_pair *pair, double limit, pair_cache *cache);

#endif
