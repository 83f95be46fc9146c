/* Vectors and symmetric matrices in the plane at right angles to a direction. */
#ifndef CAIRN_NARROWPHASE_SHAPES_SMOOTH_TANGENT_H
#define CAIRN_NARROWPHASE_SHAPES_SMOOTH_TANGENT_H

#include "base/dvec3.h"

typedef struct dvec2 {
    double x, y;
} dvec2;

typedef struct sym2 {
    double xx, xy, yy;
} sym2;

/* A right-handed frame whose z is the unit `n` (Duff et al., 2017). */
static inline dmat3 frame_around(dvec3 n)
{
    const double sign = copysign(1, n.z), k = -1 / (sign + n.z), shared = n.x * n.y * k;
    return (dmat3){{1 + sign * n.x * n.x * k, sign * shared, -sign * n.x},
                   {shared, sign + n.y * n.y * k, -n.y},
                   n};
}

/* The frame's z, moved by `step` in the frame's plane and brought back to unit length. */
static inline dvec3 frame_tilted(const dmat3 *frame, dvec2 step)
{
    const dvec3 moved = dvec3_along(dvec3_along(frame->z, frame->x, step.x), frame->y, step.y);
    return dvec3_scale(moved, 1 / dvec3_length(moved));
}

static inline dvec2 across_of(dvec3 v)
{
    return (dvec2){v.x, v.y};
}

/* The part of `v` in the frame's plane. */
static inline dvec2 frame_across(const dmat3 *frame, dvec3 v)
{
    return (dvec2){dvec3_dot(frame->x, v), dvec3_dot(frame->y, v)};
}

static inline dvec2 dvec2_scale(dvec2 a, double s)
{
    return (dvec2){a.x * s, a.y * s};
}

/* a + s b */
static inline dvec2 dvec2_along(dvec2 a, dvec2 b, double s)
{
    return (dvec2){a.x + b.x * s, a.y + b.y * s};
}

/* By a right angle, anticlockwise. */
static inline dvec2 dvec2_turned(dvec2 a)
{
    return (dvec2){-a.y, a.x};
}

static inline double dvec2_dot(dvec2 a, dvec2 b)
{
    return a.x * b.x + a.y * b.y;
}

static inline sym2 sym2_add(sym2 a, sym2 b)
{
    return (sym2){a.xx + b.xx, a.xy + b.xy, a.yy + b.yy};
}

static inline sym2 sym2_scale(sym2 m, double s)
{
    return (sym2){m.xx * s, m.xy * s, m.yy * s};
}

/* m + s v v' */
static inline sym2 sym2_add_square(sym2 m, dvec2 v, double s)
{
    const dvec2 scaled = dvec2_scale(v, s);
    return (sym2){m.xx + scaled.x * v.x, m.xy + scaled.x * v.y, m.yy + scaled.y * v.y};
}

/* m + s I */
static inline sym2 sym2_shifted(sym2 m, double s)
{
    return (sym2){m.xx + s, m.xy, m.yy + s};
}

static inline dvec2 sym2_apply(sym2 m, dvec2 v)
{
    return (dvec2){m.xx * v.x + m.xy * v.y, m.xy * v.x + m.yy * v.y};
}

static inline double sym2_determinant(sym2 m)
{
    return m.xx * m.yy - m.xy * m.xy;
}

static inline bool sym2_is_positive(sym2 m)
{
    return m.xx > 0 && sym2_determinant(m) > 0;
}

/* The x for which m x = v. */
static inline dvec2 sym2_solve(sym2 m, dvec2 v)
{
    return dvec2_scale(sym2_apply((sym2){m.yy, -m.xy, m.xx}, v), 1 / sym2_determinant(m));
}

typedef struct principal_axes {
    double least, greatest; /* the eigenvalues */
    dvec2 along_least;      /* unit */
} principal_axes;

static inline principal_axes sym2_axes(sym2 m)
{
    const double mean = 0.5 * (m.xx + m.yy), half = 0.5 * (m.xx - m.yy);
    const double spread = sqrt(half * half + m.xy * m.xy);
    const dvec2 axis = half > 0 ? (dvec2){-m.xy, half + spread} : (dvec2){spread - half, -m.xy};
    const double squared = dvec2_dot(axis, axis);
    return (principal_axes){mean - spread, mean + spread,
                            squared > DBL_MIN ? dvec2_scale(axis, 1 / sqrt(squared))
                                              : (dvec2){1, 0}};
}

#endif
