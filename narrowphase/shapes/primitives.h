/* The five simple shapes. Each is centred on its bounds, with Y as its axis. The box, being a
 * polytope as well, is declared beside the hull. */
#ifndef CAIRN_NARROWPHASE_SHAPES_PRIMITIVES_H
#define CAIRN_NARROWPHASE_SHAPES_PRIMITIVES_H

#include "narrowphase/shapes/hull.h"

/* A sphere (whose half_height is 0), capsule, cylinder or cone (whose tip is at +half_height). */
typedef struct round_shape {
    cairn_shape base;
    double radius, half_height;
} round_shape;

static inline const round_shape *as_round(const cairn_shape *shape)
{
    return (const round_shape *)shape;
}

/* These fill in a shape on the stack, which must not be retained. A radius of 0 makes a point. */
void cairn__sphere_init(round_shape *sphere, double radius);
void cairn__capsule_init(round_shape *capsule, double radius, double half_height);

/* The point of the circle of `radius` at height `y` that is furthest along `direction`; the
 * circle's centre where the direction is along the axis. */
static inline dvec3 rim_support(double radius, double y, dvec3 direction)
{
    const double squared = direction.x * direction.x + direction.z * direction.z;
    const double scale = squared > DBL_MIN ? radius / sqrt(squared) : 0;
    return (dvec3){direction.x * scale, y, direction.z * scale};
}

/* These take a direction of any length. */
static inline dvec3 cylinder_support(const round_shape *cylinder, dvec3 direction)
{
    return rim_support(cylinder->radius,
                       direction.y < 0 ? -cylinder->half_height : cylinder->half_height, direction);
}

static inline dvec3 cone_support(const round_shape *cone, dvec3 direction)
{
    const dvec3 rim = rim_support(cone->radius, -cone->half_height, direction);
    return dvec3_dot(rim, direction) > cone->half_height * direction.y
               ? rim
               : (dvec3){0, cone->half_height, 0};
}

#endif
