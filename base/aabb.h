/* Axis-aligned boxes. */
#ifndef CAIRN_BASE_AABB_H
#define CAIRN_BASE_AABB_H

#include "base/dvec3.h"

typedef cairn_aabb aabb;

static inline aabb aabb_empty(void)
{
    return (aabb){{DBL_MAX, DBL_MAX, DBL_MAX}, {-DBL_MAX, -DBL_MAX, -DBL_MAX}};
}

static inline aabb aabb_around(dvec3 centre, dvec3 half)
{
    return (aabb){dvec3_sub(centre, half), dvec3_add(centre, half)};
}

static inline dvec3 aabb_centre(const aabb *box)
{
    return dvec3_scale(dvec3_add(box->min, box->max), 0.5);
}

static inline dvec3 aabb_half(const aabb *box)
{
    return dvec3_scale(dvec3_sub(box->max, box->min), 0.5);
}

static inline aabb aabb_with_point(const aabb *box, dvec3 point)
{
    return (aabb){dvec3_min(box->min, point), dvec3_max(box->max, point)};
}

static inline aabb aabb_union(const aabb *a, const aabb *b)
{
    return (aabb){dvec3_min(a->min, b->min), dvec3_max(a->max, b->max)};
}

static inline aabb aabb_grown(const aabb *box, double by)
{
    const dvec3 all = {by, by, by};
    return (aabb){dvec3_sub(box->min, all), dvec3_add(box->max, all)};
}

static inline bool aabb_overlaps(const aabb *a, const aabb *b)
{
    return a->min.x <= b->max.x && b->min.x <= a->max.x && a->min.y <= b->max.y &&
           b->min.y <= a->max.y && a->min.z <= b->max.z && b->min.z <= a->max.z;
}

/* 0 if they overlap. */
static inline double aabb_distance(const aabb *a, const aabb *b)
{
    const dvec3 gap = dvec3_max(dvec3_sub(a->min, b->max), dvec3_sub(b->min, a->max));
    return dvec3_length(dvec3_max(gap, (dvec3){0, 0, 0}));
}

static inline bool aabb_contains(const aabb *outer, const aabb *inner)
{
    return outer->min.x <= inner->min.x && inner->max.x <= outer->max.x &&
           outer->min.y <= inner->min.y && inner->max.y <= outer->max.y &&
           outer->min.z <= inner->min.z && inner->max.z <= outer->max.z;
}

/* The bounds of `box` once it is moved by `t`. */
static inline aabb aabb_transformed(const aabb *box, const transform *t)
{
    const dmat3 spread = {dvec3_abs(t->rotation.x), dvec3_abs(t->rotation.y),
                          dvec3_abs(t->rotation.z)};
    return aabb_around(transform_apply(t, aabb_centre(box)), dmat3_apply(&spread, aabb_half(box)));
}

#endif
