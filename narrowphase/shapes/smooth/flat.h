/* Where a smooth shape is nearly flat, it rests on more than its one lowest point. */
#ifndef CAIRN_NARROWPHASE_SHAPES_SMOOTH_FLAT_H
#define CAIRN_NARROWPHASE_SHAPES_SMOOTH_FLAT_H

#include "narrowphase/shapes/smooth/smooth.h"

enum { FLAT_CORNERS = 4 };

/* The outline of the flat that faces the unit `outward`: no corners where the shape is round, two
 * along a line, or more, anticlockwise from outside. They lie in a plane, whose normal is stored.
 * Returns how many. */
int cairn__smooth_flat(const smooth_shape *shape, dvec3 outward, dvec3 corners[FLAT_CORNERS],
                       dvec3 *normal);

#endif
