/* The depth of an overlap, by the expanding polytope algorithm. */
#ifndef CAIRN_NARROWPHASE_GJK_EPA_EPA_H
#define CAIRN_NARROWPHASE_GJK_EPA_EPA_H

#include "narrowphase/gjk_epa/difference.h"

/* The signed distance of two cores, attained along `normal`. */
typedef struct core_gap {
    double distance;
    dvec3 normal;
    bool converged;
} core_gap;

/* `s` holds the origin, inside it or on it, and is left as the nearest piece of the boundary. */
core_gap cairn__epa(difference *d, simplex *s);

#endif
