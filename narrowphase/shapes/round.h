/* The methods of the sphere, capsule, cylinder and cone that have files of their own. */
#ifndef CAIRN_NARROWPHASE_SHAPES_ROUND_H
#define CAIRN_NARROWPHASE_SHAPES_ROUND_H

#include "narrowphase/shapes/primitives.h"

/* The capsule's serves the sphere too. */
bool cairn__capsule_cast_ray(const cairn_shape *shape, const ray *r, ray_hit *hit);
bool cairn__cylinder_cast_ray(const cairn_shape *shape, const ray *r, ray_hit *hit);
bool cairn__cone_cast_ray(const cairn_shape *shape, const ray *r, ray_hit *hit);

bool cairn__round_tessellate(const cairn_shape *shape, triangle_builder *builder);

#endif
