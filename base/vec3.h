/* Single-precision vectors, matrices and quaternions, passed by value. */
#ifndef CAIRN_BASE_VEC3_H
#define CAIRN_BASE_VEC3_H

#include "base/scalar.h"
#include <cairn/base.h>

typedef cairn_vec3 vec3;
typedef cairn_mat3 mat3;
typedef cairn_quat quat;

static inline vec3 vec3_add(vec3 a, vec3 b)
{
    return (vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline vec3 vec3_sub(vec3 a, vec3 b)
{
    return (vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline vec3 vec3_neg(vec3 a)
{
    return (vec3){-a.x, -a.y, -a.z};
}

static inline vec3 vec3_scale(vec3 a, float s)
{
    return (vec3){a.x * s, a.y * s, a.z * s};
}

static inline vec3 vec3_mul(vec3 a, vec3 b)
{
    return (vec3){a.x * b.x, a.y * b.y, a.z * b.z};
}

/* a + s b */
static inline vec3 vec3_along(vec3 a, vec3 b, float s)
{
    return vec3_add(a, vec3_scale(b, s));
}

static inline float vec3_dot(vec3 a, vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline vec3 vec3_cross(vec3 a, vec3 b)
{
    return (vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline float vec3_length_squared(vec3 a)
{
    return vec3_dot(a, a);
}

static inline float vec3_length(vec3 a)
{
    return sqrtf(vec3_dot(a, a));
}

static inline vec3 vec3_abs(vec3 a)
{
    return (vec3){fabsf(a.x), fabsf(a.y), fabsf(a.z)};
}

static inline vec3 vec3_min(vec3 a, vec3 b)
{
    return (vec3){min_float(a.x, b.x), min_float(a.y, b.y), min_float(a.z, b.z)};
}

static inline vec3 vec3_max(vec3 a, vec3 b)
{
    return (vec3){max_float(a.x, b.x), max_float(a.y, b.y), max_float(a.z, b.z)};
}

static inline float vec3_at(vec3 a, int axis)
{
    return axis == 0 ? a.x : axis == 1 ? a.y : a.z;
}

static inline bool vec3_is_finite(vec3 a)
{
    return isfinite(a.x) && isfinite(a.y) && isfinite(a.z);
}

/* `fallback` where `a` is too short to have a direction. */
static inline vec3 vec3_unit_or(vec3 a, vec3 fallback)
{
    const float squared = vec3_dot(a, a);
    return squared > FLT_MIN ? vec3_scale(a, 1 / sqrtf(squared)) : fallback;
}

/* A unit vector at right angles to the unit `n` (Duff et al., 2017). */
static inline vec3 vec3_perpendicular(vec3 n)
{
    const float sign = n.z < 0 ? -1 : 1;
    const float k = -1 / (sign + n.z);
    return (vec3){1 + sign * n.x * n.x * k, sign * n.x * n.y * k, -sign * n.x};
}

static inline bool vec3_is_zero(vec3 a)
{
    return a.x == 0 && a.y == 0 && a.z == 0;
}

static inline mat3 mat3_identity(void)
{
    return (mat3){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
}

static inline vec3 mat3_apply(const mat3 *m, vec3 v)
{
    return vec3_along(vec3_along(vec3_scale(m->x, v.x), m->y, v.y), m->z, v.z);
}

/* Applies the transpose, which undoes a rotation. */
static inline vec3 mat3_unapply(const mat3 *m, vec3 v)
{
    return (vec3){vec3_dot(m->x, v), vec3_dot(m->y, v), vec3_dot(m->z, v)};
}

static inline mat3 mat3_transpose(const mat3 *m)
{
    return (mat3){{m->x.x, m->y.x, m->z.x}, {m->x.y, m->y.y, m->z.y}, {m->x.z, m->y.z, m->z.z}};
}

static inline mat3 mat3_mul(const mat3 *a, const mat3 *b)
{
    return (mat3){mat3_apply(a, b->x), mat3_apply(a, b->y), mat3_apply(a, b->z)};
}

static inline quat quat_identity(void)
{
    return (quat){0, 0, 0, 1};
}

static inline quat quat_inverse(quat q)
{
    return (quat){-q.x, -q.y, -q.z, q.w};
}

/* Turns by b, then by a. */
static inline quat quat_mul(quat a, quat b)
{
    return (quat){a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
                  a.w * b.y + a.y * b.w + a.z * b.x - a.x * b.z,
                  a.w * b.z + a.z * b.w + a.x * b.y - a.y * b.x,
                  a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z};
}

/* In double, so that any finite quaternion but zero has a direction. */
static inline quat quat_unit(quat q)
{
    const double x = q.x, y = q.y, z = q.z, w = q.w;
    const double k = 1 / sqrt(x * x + y * y + z * z + w * w);
    return (quat){(float)(x * k), (float)(y * k), (float)(z * k), (float)(w * k)};
}

static inline vec3 quat_apply(quat q, vec3 v)
{
    const vec3 axis = {q.x, q.y, q.z};
    const vec3 t = vec3_scale(vec3_cross(axis, v), 2);
    return vec3_add(vec3_along(v, t, q.w), vec3_cross(axis, t));
}

static inline vec3 quat_unapply(quat q, vec3 v)
{
    return quat_apply(quat_inverse(q), v);
}

#endif
