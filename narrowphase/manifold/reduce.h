/* Choosing the four points that stand for a patch of contact. */
#ifndef CAIRN_NARROWPHASE_MANIFOLD_REDUCE_H
#define CAIRN_NARROWPHASE_MANIFOLD_REDUCE_H

#include "narrowphase/pair.h"

/* Fills in the points and count of `result`, whose normal is set, from `count` candidates (at
 * least 1): the deepest, and those that span the most area. Near ties go to the earlier candidate,
 * so candidates in a steady order give a steady choice. */
void cairn__manifold_reduce(const manifold_point *candidates, int count, manifold *result);

#endif
