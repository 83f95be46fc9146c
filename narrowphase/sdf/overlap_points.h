/* Detection points from the octree of two solids' cuboids. */
#ifndef CAIRN_NARROWPHASE_SDF_OVERLAP_POINTS_H
#define CAIRN_NARROWPHASE_SDF_OVERLAP_POINTS_H

#include "narrowphase/sdf/survey.h"

/* Replaces the seeds with points of side 0, wherever a cuboid of a meets one of b and the two
 * surfaces may cross. A convex shape's one cuboid is its bounds. */
void cairn__seed_from_cuboids(survey *v, const transform *b_in_a);

#endif
