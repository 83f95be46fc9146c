/* A ray, or a box moving in a straight line, against axis-aligned boxes: the slab test. It errs
 * towards a hit by a few roundings, so that a path along a face is never lost. */
#ifndef CAIRN_BASE_BOX_CAST_H
#define CAIRN_BASE_BOX_CAST_H

#include "base/aabb.h"

typedef struct box_cast {
    aabb start;
    dvec3 inverse; /* of the direction; finite, so that no product is NaN */
} box_cast;

typedef struct cast_span {
    double enter, leave;
} cast_span;

static inline double finite_inverse(double component)
{
    return fabs(component) > 1e-200 ? 1 / component : 1e200;
}

static inline box_cast box_cast_from(const aabb *start, dvec3 direction)
{
    const dvec3 size = dvec3_max(dvec3_abs(start->min), dvec3_abs(start->max));
    return (box_cast){
        aabb_grown(start, 4 * DBL_EPSILON * (size.x + size.y + size.z) + 1e-100),
        {finite_inverse(direction.x), finite_inverse(direction.y), finite_inverse(direction.z)}};
}

/* The part of the first `length` that is in `box`. It misses if `enter` exceeds `leave`. */
static inline cast_span box_cast_span(const box_cast *cast, const aabb *box, double length)
{
    const dvec3 a = dvec3_mul(dvec3_sub(box->min, cast->start.max), cast->inverse);
    const dvec3 b = dvec3_mul(dvec3_sub(box->max, cast->start.min), cast->inverse);
    const dvec3 enter = dvec3_min(a, b), leave = dvec3_max(a, b);
    return (cast_span){max_double(max_double(enter.x, enter.y), max_double(enter.z, 0)) *
                           (1 - 8 * DBL_EPSILON),
                       min_double(min_double(leave.x, leave.y), min_double(leave.z, length))};
}

#endif
