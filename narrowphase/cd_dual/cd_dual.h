/* CD-Dual, for two boxes or hulls. It keeps the cache's last feature, and shares the rest with GJK.
 */
#ifndef CAIRN_NARROWPHASE_CD_DUAL_CD_DUAL_H
#define CAIRN_NARROWPHASE_CD_DUAL_CD_DUAL_H

#include "narrowphase/pair.h"

/* Yes or no, stopping at the first face that separates them. */
cairn_overlap cairn__dual_overlap(const shape_pair *pair, pair_cache *cache);

/* Settles the pair, with a clearance, if the cached face or axis still parts it by more than the
 * margin. */
bool cairn__dual_dismiss(const shape_pair *pair, collision *result);

/* After another solver's result: takes over its normal if the pair is apart, or else forgets. */
void cairn__dual_remember(const shape_pair *pair, const collision *result);

/* Where b, moving along a line, begins or ends its overlap with a. */
typedef struct dual_touch {
    bool touches;
    bool overlap; /* at the start */
    bool converged;
    int iterations;
    double distance;    /* that b has moved */
    dvec3 normal, on_a; /* the normal is a unit vector from a to b */
} dual_touch;

/* The first touch within `length` along the unit `direction`. Shapes that overlap have none. */
dual_touch cairn__dual_enter(const shape_pair *pair, dvec3 direction, double length);

/* The last touch of shapes that overlap. */
dual_touch cairn__dual_leave(const shape_pair *pair, dvec3 direction);

#endif
