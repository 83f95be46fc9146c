/* Casting a ray at an intersection of convex sets, by clipping it to each in turn. */
#ifndef CAIRN_NARROWPHASE_SHAPES_RAY_SPAN_H
#define CAIRN_NARROWPHASE_SHAPES_RAY_SPAN_H

#include "narrowphase/shapes/shape.h"

/* The part of a ray that is inside so far; empty once `leave` is below `enter`. */
typedef struct ray_span {
    double enter, leave;
    dvec3 normal; /* where it enters */
} ray_span;

static inline ray_span span_of(const ray *r)
{
    return (ray_span){0, r->length, dvec3_neg(r->direction)};
}

static inline void span_empty(ray_span *span)
{
    span->leave = -1;
}

/* Keeps the part where dot(normal, x) <= offset. */
static inline void span_clip(ray_span *span, dvec3 normal, double offset, const ray *r)
{
    const double room = offset - dvec3_dot(normal, r->origin);
    const double rate = dvec3_dot(normal, r->direction);
    if (rate > 0) {
        span->leave = min_double(span->leave, room / rate);
    } else if (rate == 0) {
        if (room < 0) span_empty(span);
    } else if (room / rate > span->enter) {
        span->enter = room / rate;
        span->normal = normal;
    }
}

static inline void span_clip_slab(ray_span *span, dvec3 normal, double half, const ray *r)
{
    span_clip(span, normal, half, r);
    span_clip(span, dvec3_neg(normal), half, r);
}

static inline bool span_hit(const ray_span *span, ray_hit *hit)
{
    if (span->enter > span->leave) return false;
    *hit = (ray_hit){span->enter, span->normal, 0};
    return true;
}

#endif
