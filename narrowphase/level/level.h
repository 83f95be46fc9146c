/* The solvers for a mesh, height field or compound, as shape a, against any shape. Each piece goes
 * back through the dispatch table. */
#ifndef CAIRN_NARROWPHASE_LEVEL_LEVEL_H
#define CAIRN_NARROWPHASE_LEVEL_LEVEL_H

#include "narrowphase/pair.h"

/* Whether a should be the one taken as level geometry: b is not, or is a smaller shape. */
bool cairn__level_accepts(const cairn_shape *a, const cairn_shape *b);

/* As cairn__collide. No two of the points share an id. */
void cairn__level_collide(const shape_pair *pair, collision *result);

/* As cairn__distance. The depth of an overlap is that of the deepest pair of pieces. */
pair_distance cairn__level_distance(const shape_pair *pair, double limit, pair_cache *cache);

/* The same, with the triangle or child of a that is nearest. */
pair_distance cairn__level_nearest(const shape_pair *pair, double limit, uint32_t *part);

/* As cairn__overlap. */
cairn_overlap cairn__level_overlap(const shape_pair *pair, pair_cache *cache);

#endif
