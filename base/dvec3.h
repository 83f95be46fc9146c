/* Double-precision vectors, matrices and rigid transforms: world positions, and the geometry of a
 * pair, where a millimetre part may meet a 100 m slab. */
#ifndef CAIRN_BASE_DVEC3_H
#define CAIRN_BASE_DVEC3_H

#include "base/vec3.h"

typedef cairn_dvec3 dvec3;

/* By columns. */
typedef struct dmat3 {
    dvec3 x, y, z;
} dmat3;

typedef struct transform {
    dmat3 rotation;
    dvec3 position;
} transform;

static inline dvec3 dvec3_from(vec3 v)
{
    return (dvec3){v.x, v.y, v.z};
}

static inline vec3 vec3_from(dvec3 v)
{
    return (vec3){(float)v.x, (float)v.y, (float)v.z};
}

static inline dvec3 dvec3_add(dvec3 a, dvec3 b)
{
    return (dvec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline dvec3 dvec3_sub(dvec3 a, dvec3 b)
{
    return (dvec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline dvec3 dvec3_neg(dvec3 a)
{
    return (dvec3){-a.x, -a.y, -a.z};
}

static inline dvec3 dvec3_scale(dvec3 a, double s)
{
    return (dvec3){a.x * s, a.y * s, a.z * s};
}

static inline dvec3 dvec3_mul(dvec3 a, dvec3 b)
{
    return (dvec3){a.x * b.x, a.y * b.y, a.z * b.z};
}

/* a + s b */
static inline dvec3 dvec3_along(dvec3 a, dvec3 b, double s)
{
    return dvec3_add(a, dvec3_scale(b, s));
}

static inline double dvec3_dot(dvec3 a, dvec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline dvec3 dvec3_cross(dvec3 a, dvec3 b)
{
    return (dvec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double dvec3_length_squared(dvec3 a)
{
    return dvec3_dot(a, a);
}

static inline double dvec3_length(dvec3 a)
{
    return sqrt(dvec3_dot(a, a));
}

static inline dvec3 dvec3_abs(dvec3 a)
{
    return (dvec3){fabs(a.x), fabs(a.y), fabs(a.z)};
}

static inline dvec3 dvec3_min(dvec3 a, dvec3 b)
{
    return (dvec3){min_double(a.x, b.x), min_double(a.y, b.y), min_double(a.z, b.z)};
}

static inline dvec3 dvec3_max(dvec3 a, dvec3 b)
{
    return (dvec3){max_double(a.x, b.x), max_double(a.y, b.y), max_double(a.z, b.z)};
}

static inline double dvec3_at(dvec3 a, int axis)
{
    return axis == 0 ? a.x : axis == 1 ? a.y : a.z;
}

static inline bool dvec3_is_finite(dvec3 a)
{
    return isfinite(a.x) && isfinite(a.y) && isfinite(a.z);
}

/* `fallback` where `a` is too short to have a direction. */
static inline dvec3 dvec3_unit_or(dvec3 a, dvec3 fallback)
{
    const double squared = dvec3_dot(a, a);
    return squared > DBL_MIN ? dvec3_scale(a, 1 / sqrt(squared)) : fallback;
}

/* A unit vector at right angles to the unit `n` (Duff et al., 2017). */
static inline dvec3 dvec3_perpendicular(dvec3 n)
{
    const double sign = n.z < 0 ? -1 : 1;
    const double k = -1 / (sign + n.z);
    return (dvec3){1 + sign * n.x * n.x * k, sign * n.x * n.y * k, -sign * n.x};
}

static inline dmat3 dmat3_identity(void)
{
    return (dmat3){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
}

static inline dvec3 dmat3_apply(const dmat3 *m, dvec3 v)
{
    return dvec3_along(dvec3_along(dvec3_scale(m->x, v.x), m->y, v.y), m->z, v.z);
}

/* Applies the transpose, which undoes a rotation. */
static inline dvec3 dmat3_unapply(const dmat3 *m, dvec3 v)
{
    return (dvec3){dvec3_dot(m->x, v), dvec3_dot(m->y, v), dvec3_dot(m->z, v)};
}

static inline dmat3 dmat3_transpose(const dmat3 *m)
{
    return (dmat3){{m->x.x, m->y.x, m->z.x}, {m->x.y, m->y.y, m->z.y}, {m->x.z, m->y.z, m->z.z}};
}

static inline dmat3 dmat3_mul(const dmat3 *a, const dmat3 *b)
{
    return (dmat3){dmat3_apply(a, b->x), dmat3_apply(a, b->y), dmat3_apply(a, b->z)};
}

/* The transpose of a, times b. */
static inline dmat3 dmat3_unmul(const dmat3 *a, const dmat3 *b)
{
    return (dmat3){dmat3_unapply(a, b->x), dmat3_unapply(a, b->y), dmat3_unapply(a, b->z)};
}

/* Orthonormal to double precision, whatever the length of q. */
static inline dmat3 dmat3_from_quat(quat q)
{
    const double x = q.x, y = q.y, z = q.z, w = q.w;
    const double k = 2 / (x * x + y * y + z * z + w * w);
    return (dmat3){{1 - k * (y * y + z * z), k * (x * y + z * w), k * (x * z - y * w)},
                   {k * (x * y - z * w), 1 - k * (x * x + z * z), k * (y * z + x * w)},
                   {k * (x * z + y * w), k * (y * z - x * w), 1 - k * (x * x + y * y)}};
}

static inline transform transform_from_pose(cairn_pose pose)
{
    return (transform){dmat3_from_quat(pose.rotation), pose.position};
}

static inline dvec3 transform_apply(const transform *t, dvec3 point)
{
    return dvec3_add(dmat3_apply(&t->rotation, point), t->position);
}

static inline dvec3 transform_unapply(const transform *t, dvec3 point)
{
    return dmat3_unapply(&t->rotation, dvec3_sub(point, t->position));
}

/* Applies b, then a. */
static inline transform transform_mul(const transform *a, const transform *b)
{
    return (transform){dmat3_mul(&a->rotation, &b->rotation), transform_apply(a, b->position)};
}

/* The frame b as seen from the frame a. */
static inline transform transform_relative(const transform *a, const transform *b)
{
    return (transform){dmat3_unmul(&a->rotation, &b->rotation), transform_unapply(a, b->position)};
}

static inline transform transform_inverse(const transform *t)
{
    return (transform){dmat3_transpose(&t->rotation),
                       dvec3_neg(dmat3_unapply(&t->rotation, t->position))};
}

#endif
