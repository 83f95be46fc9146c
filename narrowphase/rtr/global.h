/* From a local minimum of the overlap to the global one. The depth d is global if the ball of
 * radius d about the origin fits inside the Minkowski difference, so both functions look for
 * something that is inside the difference and holds that ball. */
#ifndef CAIRN_NARROWPHASE_RTR_GLOBAL_H
#define CAIRN_NARROWPHASE_RTR_GLOBAL_H

#include "narrowphase/rtr/descent.h"

/* A ball inside shape a, and a's inner radii at some normal. */
typedef struct inner_bounds {
    dvec3 centre;
    double radius;
    sym2 radii;
} inner_bounds;

/* Whether the shapes' curvature proves that no normal has less overlap than `depth`, which is
 * stationary at the frame's z. */
bool cairn__curvature_certifies(const shape_pair *pair, const dmat3 *frame, const inner_bounds *a,
                                double depth);

/* Replaces `best` with the global minimum, which is not `converged` if the proof ran out of room.
 * Shape a is smooth, or a sphere's centre. */
void cairn__search_globally(const shape_pair *pair, smooth_pair *smooth, local_minimum *best);

#endif
