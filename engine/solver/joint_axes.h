/* Where a joint's axes point, and how far it stands along each, across lanes. */
#ifndef CAIRN_ENGINE_SOLVER_JOINT_AXES_H
#define CAIRN_ENGINE_SOLVER_JOINT_AXES_H

#include "engine/solver/lane_math.h"

/* A speed is direction . (vb - va) + arms[1] . wb - arms[0] . wa. A turn has only its arms. */
typedef struct axis_reading {
    wide3 direction, arms[2];
    wide offset;
    wide curving; /* the offset's second derivative, were the velocities to stay as they are */
} axis_reading;

/* The angle of (x, y) for x >= 0, to about 1e-7. Halving it twice leaves a short series. */
static ALWAYS_INLINE wide wide_angle(wide y, wide x)
{
    const wide one = wide_set(1);
    wide t =
        wide_mul(y, inverse_or_zero(wide_add(x, wide_sqrt(wide_add_mul(wide_mul(x, x), y, y)))));
    t = wide_div(t, wide_add(one, wide_sqrt(wide_add_mul(one, t, t))));
    const wide squared = wide_mul(t, t);
    wide sum = wide_set(1.0f / 15);
    for (int odd = 13; odd >= 1; odd -= 2)
        sum = wide_sub_mul(wide_set(1.0f / (float)odd), squared, sum);
    return wide_mul(wide_mul(t, sum), wide_set(4));
}

static ALWAYS_INLINE wide3 unit_axis(int axis)
{
    return wide3_set((vec3){(float)(axis == 0), (float)(axis == 1), (float)(axis == 2)});
}

static ALWAYS_INLINE axis_reading turn_reading(wide3 about, wide angle)
{
    return (axis_reading){wide3_zero(), {about, about}, angle, wide_zero()};
}

/* Twist, the swing's two components, and its whole angle, as cairn_joint_state_of measures them. */
static inline void read_turns(wide_quat a, wide_quat b, axis_reading turns[4])
{
    const wide one = wide_set(1);
    wide_quat q = wide_quat_mul((wide_quat){wide3_scale(a.axis, wide_set(-1)), a.w}, b);
    q.axis = wide3_scale(q.axis, wide_select(wide_less(q.w, wide_zero()), wide_set(-1), one));
    q.w = wide_abs(q.w);

    /* Twist loses its meaning as the swing nears half a turn, so its arm is kept finite. */
    const wide3 x_a = wide_rotate(a, unit_axis(0)), x_b = wide_rotate(b, unit_axis(0));
    const wide3 twist =
        wide3_scale(wide3_add(x_a, x_b),
                    wide_div(one, wide_max(wide_add(one, wide3_dot(x_a, x_b)), wide_set(0.01f))));
    turns[0] = turn_reading(twist, wide_mul(wide_set(2), wide_angle(q.axis.x, q.w)));

    const wide sine = wide_sqrt(wide_add_mul(wide_mul(q.axis.y, q.axis.y), q.axis.z, q.axis.z));
    const wide cosine = wide_sqrt(wide_add_mul(wide_mul(q.axis.x, q.axis.x), q.w, q.w));
    const wide angle = wide_mul(wide_set(2), wide_angle(sine, cosine)),
               length = wide_mul(sine, cosine);
    const wide_mask swung = wide_less(wide_set(1e-12f), length);
    const wide y = wide_select(
        swung, wide_div(wide_sub_mul(wide_mul(q.axis.y, q.w), q.axis.z, q.axis.x), length), one);
    const wide z = wide_select(
        swung, wide_div(wide_add_mul(wide_mul(q.axis.z, q.w), q.axis.y, q.axis.x), length),
        wide_zero());
    const wide3 outwards = wide_rotate(a, (wide3){wide_zero(), y, z});
    const wide stretch =
        wide_select(swung, wide_min(wide_div(angle, wide_add(length, length)), wide_set(20)), one);
    const wide3 around = wide3_scale(wide3_cross(x_b, outwards), stretch);
    turns[1] = turn_reading(wide3_against(wide3_scale(outwards, y), around, z), wide_mul(angle, y));
    turns[2] = turn_reading(wide3_along(wide3_scale(outwards, z), around, y), wide_mul(angle, z));
    turns[3] = turn_reading(outwards, angle);
}

/* How b's anchor stands and moves against a's. */
typedef struct anchor_gap {
    wide3 apart, velocity, acceleration;
} anchor_gap;

/* Along one of the frame's axes, which turn with a; or, for a distance, along the line between. */
static inline axis_reading read_move(const joint_batch *j, int axis, wide_quat frame, wide3 spin_a,
                                     const anchor_gap *gap)
{
    const wide3 fixed = wide_rotate(frame, unit_axis(axis));
    const wide3 swept = wide3_cross(spin_a, fixed);
    const wide coriolis = wide_add_mul(wide3_dot(wide3_cross(spin_a, swept), gap->apart),
                                       wide_set(2), wide3_dot(swept, gap->velocity));

    const wide length = wide_sqrt(wide3_dot(gap->apart, gap->apart)),
               inverse = inverse_or_zero(length);
    const wide_mask radial = mask_and(is_positive(j->radial), wide_less(wide_set(1e-9f), length));
    const wide3 direction = wide3_select(radial, wide3_scale(gap->apart, inverse), fixed);
    const wide3 across = wide3_cross(gap->velocity, direction);
    const wide bending =
        wide_select(radial, wide_mul(wide3_dot(across, across), inverse), coriolis);
    return (axis_reading){direction,
                          {wide3_cross(wide3_add(j->ends[0].lever, gap->apart), direction),
                           wide3_cross(j->ends[1].lever, direction)},
                          wide3_dot(direction, gap->apart),
                          wide_add(bending, wide3_dot(direction, gap->acceleration))};
}

#endif
