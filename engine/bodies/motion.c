#include "engine/bodies/motion.h"

#include "base/elementary.h"

/* The midpoint iteration converges in a few rounds for turns up to this many radians. */
static const float MAX_PIECE_ANGLE = 0.25f;
enum { MAX_PIECES = 64 };

/* For turns below this many radians, the gyroscopic term to first order is exact to a float. */
static const float SLOW_ANGLE = 3e-3f;

/* For turns below this many radians, a tumble and its chord do not differ enough to matter. */
static const float CHORD_ANGLE = 0.02f;

/* A rod's least moment of inertia is this many times less than the others. */
static const float ROD_RATIO = 8;
enum { AXIS_ROUNDS = 5 };

static const uint32_t TURN_LOCKS = CAIRN_LOCK_TURN_X | CAIRN_LOCK_TURN_Y | CAIRN_LOCK_TURN_Z;

static mat3 matrix_of(quat q)
{
    const float x = q.x, y = q.y, z = q.z, w = q.w;
    return (mat3){{1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w)},
                  {2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w)},
                  {2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y)}};
}

/* The response that is left once a reaction stops all turning about `axis`. */
static mat3 with_axis_locked(const mat3 *m, int axis)
{
    const vec3 column = axis == 0 ? m->x : axis == 1 ? m->y : m->z;
    const vec3 share = vec3_scale(column, -1 / vec3_at(column, axis));
    const uint32_t bit = 1u << axis;
    const vec3 zero = {0, 0, 0};
    return (mat3){axis == 0 ? zero : unlocked_part(vec3_along(m->x, column, share.x), bit, 1),
                  axis == 1 ? zero : unlocked_part(vec3_along(m->y, column, share.y), bit, 1),
                  axis == 2 ? zero : unlocked_part(vec3_along(m->z, column, share.z), bit, 1)};
}

response cairn__response_of(const body *b)
{
    if (!body_is_dynamic(b)) return (response){0};
    const uint32_t locks = b->dynamics.locks;
    const float inverse = 1 / b->mass;
    response r = {unlocked_part((vec3){inverse, inverse, inverse}, locks, CAIRN_LOCK_MOVE_X),
                  b->inverse_inertia};
    if (!b->isotropic) {
        const mat3 to_world = matrix_of(b->rotation), to_local = mat3_transpose(&to_world);
        const mat3 half = mat3_mul(&to_world, &b->inverse_inertia);
        r.angular = mat3_mul(&half, &to_local);
    }
    for (int axis = 0; axis < 3 && (locks & TURN_LOCKS); axis++)
        if (locks & (uint32_t)CAIRN_LOCK_TURN_X << axis)
            r.angular = with_axis_locked(&r.angular, axis);
    return r;
}

quat cairn__turn_far(vec3 angle)
{
    const double half = 0.5 * dvec3_length(dvec3_from(angle));
    const vec3 axis = vec3_scale(angle, (float)(0.5 * cairn__sin(half) / half));
    return (quat){axis.x, axis.y, axis.z, (float)cairn__cos(half)};
}

/* Torque-free tumbling by the implicit midpoint rule. The momentum is only ever rotated, against
 * the body's own turn, so in the world it does not change. Returns that turn, in the body's frame.
 */
static quat tumble(const body *b, vec3 *momentum, float angle, float seconds)
{
    const int pieces = 1 + (int)min_float(angle / MAX_PIECE_ANGLE, MAX_PIECES - 1);
    const float h = seconds / (float)pieces;
    /* Each round gains a factor of about half the angle, and what is left over is lost energy. */
    const int rounds = angle < 0.03f ? 2 : angle < 0.1f ? 4 : 6;
    quat whole = quat_identity();
    for (int piece = 0; piece < pieces; piece++) {
        vec3 end = *momentum;
        quat turn = quat_identity();
        for (int round = 0; round < rounds; round++) {
            const vec3 spin = mat3_apply(&b->inverse_inertia, vec3_add(*momentum, end));
            turn = turn_by(vec3_scale(spin, 0.5f * h));
            end = quat_unapply(turn, *momentum);
        }
        *momentum = end;
        whole = quat_mul(whole, turn);
    }
    return whole;
}

/* The spin after a step of tumbling, with the turn in world axes. */
static void tumble_freely(const body *b, vec3 *spin, float angle, float seconds, quat *turn)
{
    const vec3 local = quat_unapply(b->rotation, *spin);
    vec3 momentum = mat3_apply(&b->inertia, local);
    if (angle < SLOW_ANGLE) {
        const vec3 change = mat3_apply(&b->inverse_inertia, vec3_cross(momentum, local));
        *turn = turn_by(vec3_scale(*spin, seconds));
        *spin = vec3_along(*spin, quat_apply(b->rotation, change), seconds);
        return;
    }
    const quat own = quat_unit(tumble(b, &momentum, angle, seconds));
    const vec3 axis = quat_apply(b->rotation, (vec3){own.x, own.y, own.z});
    *turn = (quat){axis.x, axis.y, axis.z, own.w};
    /* As a change, so that the rounding of the two rotations does not build up. */
    const vec3 after = quat_apply(own, mat3_apply(&b->inverse_inertia, momentum));
    *spin = vec3_add(*spin, quat_apply(b->rotation, vec3_sub(after, local)));
}

static bool tumbles(const body *b)
{
    return !b->isotropic && body_is_dynamic(b) && !(b->dynamics.locks & TURN_LOCKS);
}

static ALWAYS_INLINE vec3 damped(const body *b, vec3 v, float rate, float seconds)
{
    return rate > 0 && body_is_dynamic(b) ? vec3_scale(v, (float)cairn__exp(-rate * seconds)) : v;
}

/* Half of each force acts before the motion and half after, which is exact for a parabola. */
static ALWAYS_INLINE void fly(const body *b, vec3 gravity, float seconds, bool tumbling, flight *f)
{
    const float half = 0.5f * seconds;
    const vec3 kick = vec3_scale(body_acceleration(b, gravity), half);
    vec3 twist = {0, 0, 0};
    if (!vec3_is_zero(b->torque)) {
        const response r = cairn__response_of(b);
        twist = vec3_scale(mat3_apply(&r.angular, b->torque), half);
    }
    const float drag = b->dynamics.linear_damping, turn_drag = b->dynamics.angular_damping;
    const vec3 midway = damped(b, vec3_add(b->velocity, kick), drag, half);
    f->velocity = vec3_add(damped(b, midway, drag, half), kick);
    f->travel = vec3_scale(midway, seconds);
    vec3 spin = damped(b, vec3_add(b->spin, twist), turn_drag, half);
    if (tumbling && !vec3_is_zero(spin))
        tumble_freely(b, &spin, vec3_length(spin) * seconds, seconds, &f->turn);
    else
        f->turn = turn_by(vec3_scale(spin, seconds));
    f->spin = vec3_add(damped(b, spin, turn_drag, half), twist);
}

void cairn__fly(const body *b, vec3 gravity, float seconds, flight *f)
{
    fly(b, gravity, seconds, tumbles(b), f);
}

static float trace_of(const mat3 *m)
{
    return m->x.x + m->y.y + m->z.z;
}

bool cairn__is_rod(const body *b)
{
    /* For moments of 1, r and r, the product is 5 + 2 r + 2 / r. */
    return tumbles(b) && trace_of(&b->inertia) * trace_of(&b->inverse_inertia) > 5 + 2 * ROD_RATIO;
}

void cairn__fly_rod(const body *b, vec3 gravity, float seconds, flight *f)
{
    fly(b, gravity, seconds, false, f);
}

/* Of its least moment, in its own frame. Each round of the power method gains the moments' ratio.
 */
static vec3 rod_axis(const body *b)
{
    const mat3 *m = &b->inverse_inertia;
    const float scale = 1 / trace_of(m);
    vec3 axis = m->x.x > max_float(m->y.y, m->z.z) ? m->x : m->y.y > m->z.z ? m->y : m->z;
    for (int round = 0; round < AXIS_ROUNDS; round++) axis = mat3_apply(m, vec3_scale(axis, scale));
    return vec3_unit_or(vec3_scale(axis, scale), (vec3){1, 0, 0});
}

/* As a symmetric top: it twirls about its own axis, and that and its spin swing about its momentum.
 */
void cairn__turn_rod(const body *b, vec3 angle, flight *solved)
{
    const vec3 own = rod_axis(b), axis = quat_apply(b->rotation, own);
    const float least = vec3_dot(own, mat3_apply(&b->inertia, own));
    const float share = 1 - 2 * least / (trace_of(&b->inertia) - least);
    const vec3 twirl = vec3_scale(axis, share * vec3_dot(angle, axis));
    const quat swing = turn_by(vec3_sub(angle, twirl));
    solved->turn = quat_mul(swing, turn_by(twirl));
    solved->spin = quat_apply(swing, solved->spin);
}

static vec3 apply_turned(quat rotation, const mat3 *local, vec3 v)
{
    return quat_apply(rotation, mat3_apply(local, quat_unapply(rotation, v)));
}

/* The solver follows a tumble along its chord, which would feed a spinning top without end. So the
 * true tumble takes the chord's place, and the spin is the one that carries the right momentum. */
void cairn__keep_momentum(const body *b, const flight *alone, float seconds, int substeps,
                          vec3 angle, flight *solved)
{
    if (!tumbles(b) || vec3_length_squared(b->spin) * seconds * seconds < CHORD_ANGLE * CHORD_ANGLE)
        return;

    const vec3 chord =
        vec3_along(b->spin, vec3_sub(alone->spin, b->spin), 0.5f + 0.5f / (float)substeps);
    const quat half = turn_by(vec3_scale(vec3_along(angle, chord, -seconds), 0.5f));
    const vec3 momentum =
        vec3_add(apply_turned(quat_mul(alone->turn, b->rotation), &b->inertia, alone->spin),
                 apply_turned(b->rotation, &b->inertia, vec3_sub(solved->spin, alone->spin)));
    solved->turn = quat_mul(half, quat_mul(alone->turn, half));
    solved->spin = apply_turned(quat_mul(solved->turn, b->rotation), &b->inverse_inertia, momentum);
}
