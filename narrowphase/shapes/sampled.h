/* What can be learnt of a convex solid from its support function alone. Both calls return false,
 * with an error, if it gives points that are not finite or span no volume, or if memory runs out.
 */
#ifndef CAIRN_NARROWPHASE_SHAPES_SAMPLED_H
#define CAIRN_NARROWPHASE_SHAPES_SAMPLED_H

#include "narrowphase/shapes/shape.h"

/* Fills in the bounds, centre, reach, inner radius, volume, inertia and fingerprint. The volume is
 * short by under 0.1%. */
bool cairn__sampled_solid(cairn_shape *shape);

/* Adds the surface, with smooth normals except across creases. */
bool cairn__sampled_tessellate(const cairn_shape *shape, triangle_builder *builder);

/* Tight bounds, from six support points. */
aabb cairn__sampled_bounds(const cairn_shape *shape, const transform *placement);

#endif
