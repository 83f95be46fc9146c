/* How a body moves when nothing touches it. */
#ifndef CAIRN_ENGINE_BODIES_MOTION_H
#define CAIRN_ENGINE_BODIES_MOTION_H

#include "engine/bodies/body.h"

/* How a body answers impulses, in world axes and with its locks applied. */
typedef struct response {
    vec3 linear;
    mat3 angular;
} response;

/* Zero for a body that is not dynamic. */
response cairn__response_of(const body *b);

/* `v` without the components that the three lock bits from `first` forbid. */
static inline vec3 unlocked_part(vec3 v, uint32_t locks, uint32_t first)
{
    return (vec3){locks & first ? 0 : v.x, locks & first << 1 ? 0 : v.y,
                  locks & first << 2 ? 0 : v.z};
}

/* From gravity and forces. */
static inline vec3 body_acceleration(const body *b, vec3 gravity)
{
    if (!body_is_dynamic(b)) return (vec3){0, 0, 0};
    const vec3 total =
        vec3_along(vec3_scale(gravity, b->dynamics.gravity_scale), b->force, 1 / b->mass);
    return unlocked_part(total, b->dynamics.locks, CAIRN_LOCK_MOVE_X);
}

quat cairn__turn_far(vec3 angle);

/* The rotation about `angle` by its length. */
static ALWAYS_INLINE quat turn_by(vec3 angle)
{
    const float squared = 0.25f * vec3_length_squared(angle);
    if (!(squared < 0.06f)) return cairn__turn_far(angle); /* where the series cease to be exact */
    const vec3 axis = vec3_scale(angle, 0.5f + squared * (-1.0f / 12 + squared * (1.0f / 240)));
    return (quat){axis.x, axis.y, axis.z,
                  1 + squared * (-1.0f / 2 + squared * (1.0f / 24 - squared * (1.0f / 720)))};
}

/* `rotation` after `turn`, kept to unit length. */
static inline quat turned_by(quat rotation, quat turn)
{
    const quat q = quat_mul(turn, rotation);
    /* One Newton step is enough this near 1, and leaves a body at rest bit for bit as it was. */
    const float squared = q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w;
    const float k = fabsf(squared - 1) < 4 * FLT_EPSILON ? 1 : 1.5f - 0.5f * squared;
    return (quat){q.x * k, q.y * k, q.z * k, q.w * k};
}

/* Where one step of gravity, forces, damping and gyroscopic motion leaves a body. */
typedef struct flight {
    vec3 velocity, spin;
    vec3 travel;
    quat turn; /* in world axes */
} flight;

void cairn__fly(const body *b, vec3 gravity, float seconds, flight *f);

/* Corrects the turn and spin of a flight that the solver made in `substeps`, turning by `angle`,
 * given the one that the body would have made `alone`. */
void cairn__keep_momentum(const body *b, const flight *alone, float seconds, int substeps,
                          vec3 angle, flight *solved);

/* A blow sets a slender body twirling by radians in a step. To a solver, whose levers and inertia
 * stay put, the gyroscopic change of that twirl is a swing of the far ends, and it would make
 * energy without bound. So a rod is solved from a flight with no such change, and then given its
 * turn and spin from the solver's `angle`. */
bool cairn__is_rod(const body *b);
void cairn__fly_rod(const body *b, vec3 gravity, float seconds, flight *f);
void cairn__turn_rod(const body *b, vec3 angle, flight *solved);

#endif
