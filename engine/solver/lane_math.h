/* The arithmetic that the solver's kernels share. */
#ifndef CAIRN_ENGINE_SOLVER_LANE_MATH_H
#define CAIRN_ENGINE_SOLVER_LANE_MATH_H

#include "engine/solver/batch.h"

static ALWAYS_INLINE wide3 gather_vector(const float *base, const int32_t *at)
{
    wide v[4];
    wide_gather4(base, at, v);
    return (wide3){v[0], v[1], v[2]};
}

static ALWAYS_INLINE wide_quat gather_quat(const float *base, const int32_t *at)
{
    wide v[4];
    wide_gather4(base, at, v);
    return (wide_quat){{v[0], v[1], v[2]}, v[3]};
}

static ALWAYS_INLINE wide_motion gather_motion(const float *base, const int32_t *at)
{
    wide v[SLOT];
    wide_gather8(base, at, v);
    return (wide_motion){{v[0], v[1], v[2]}, {v[4], v[5], v[6]}};
}

static ALWAYS_INLINE void scatter_motion(float *base, const int32_t *at, wide_motion m)
{
    wide_scatter4(base, at, m.linear.x, m.linear.y, m.linear.z, wide_zero());
    wide_scatter4(base + SLOT_HALF, at, m.angular.x, m.angular.y, m.angular.z, wide_zero());
}

static ALWAYS_INLINE void gather_response(const workspace *w, const int32_t *at, wide_end *end)
{
    const wide_motion inertia = gather_motion(w->inertia, at);
    end->inverse_mass = gather_vector(w->extra, at);
    end->inverse_inertia = (wide_sym){inertia.linear.x,  inertia.linear.y,  inertia.linear.z,
                                      inertia.angular.x, inertia.angular.y, inertia.angular.z};
}

static ALWAYS_INLINE wide3 wide3_mul(wide3 a, wide3 b)
{
    return (wide3){wide_mul(a.x, b.x), wide_mul(a.y, b.y), wide_mul(a.z, b.z)};
}

static ALWAYS_INLINE wide3 wide3_zero(void)
{
    return (wide3){wide_zero(), wide_zero(), wide_zero()};
}

static ALWAYS_INLINE wide3 sym_apply(const wide_sym *m, wide3 v)
{
    return (wide3){wide3_dot((wide3){m->xx, m->xy, m->xz}, v),
                   wide3_dot((wide3){m->xy, m->yy, m->yz}, v),
                   wide3_dot((wide3){m->xz, m->yz, m->zz}, v)};
}

static ALWAYS_INLINE wide3 wide_rotate(wide_quat q, wide3 v)
{
    const wide3 half = wide3_cross(q.axis, v), t = wide3_add(half, half);
    return wide3_add(wide3_along(v, t, q.w), wide3_cross(q.axis, t));
}

static ALWAYS_INLINE wide_quat wide_quat_mul(wide_quat a, wide_quat b)
{
    return (wide_quat){
        wide3_add(wide3_along(wide3_scale(b.axis, a.w), a.axis, b.w), wide3_cross(a.axis, b.axis)),
        wide_sub(wide_mul(a.w, b.w), wide3_dot(a.axis, b.axis))};
}

static ALWAYS_INLINE wide_mask is_positive(wide a)
{
    return wide_less(wide_zero(), a);
}

/* 1 / a; or 0 where nothing can move, as with every axis locked. */
static ALWAYS_INLINE wide inverse_or_zero(wide a)
{
    return wide_select(wide_less(wide_set(FLT_MIN), a), wide_div(wide_set(1), a), wide_zero());
}

/* How b's point moves away from a's. */
static ALWAYS_INLINE wide3 relative_at(const wide_end ends[2], const wide_motion *a,
                                       const wide_motion *b)
{
    return wide3_sub(wide3_add(b->linear, wide3_cross(b->angular, ends[1].lever)),
                     wide3_add(a->linear, wide3_cross(a->angular, ends[0].lever)));
}

/* Gives b an angular impulse about its centre, and a the opposite of the other one. */
static ALWAYS_INLINE void turn_apart(const wide_end ends[2], wide_motion *a, wide_motion *b,
                                     wide3 turn_a, wide3 turn_b)
{
    a->angular = wide3_sub(a->angular, sym_apply(&ends[0].inverse_inertia, turn_a));
    b->angular = wide3_add(b->angular, sym_apply(&ends[1].inverse_inertia, turn_b));
}

/* The same, with an impulse through their centres too. */
static ALWAYS_INLINE void push_apart(const wide_end ends[2], wide_motion *a, wide_motion *b,
                                     wide3 impulse, wide3 turn_a, wide3 turn_b)
{
    a->linear = wide3_sub(a->linear, wide3_mul(ends[0].inverse_mass, impulse));
    b->linear = wide3_add(b->linear, wide3_mul(ends[1].inverse_mass, impulse));
    turn_apart(ends, a, b, turn_a, turn_b);
}

/* The same, for an impulse and a couple at the ends of the levers. */
static ALWAYS_INLINE void push_at(const wide_end ends[2], wide_motion *a, wide_motion *b,
                                  wide3 impulse, wide3 couple)
{
    push_apart(ends, a, b, impulse, wide3_add(wide3_cross(ends[0].lever, impulse), couple),
               wide3_add(wide3_cross(ends[1].lever, impulse), couple));
}

#endif
