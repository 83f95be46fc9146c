/* Reading and setting where a body is and how it moves. */
#include "engine/world.h"

#include "base/elementary.h"

static const vec3 ZERO = {0, 0, 0};

cairn_pose cairn_body_pose(const cairn_world *world, cairn_body handle)
{
    const body *b = cairn__find_body(world, handle, "body");
    return b ? body_pose(b) : (cairn_pose){0};
}

cairn_dvec3 cairn_body_centre(const cairn_world *world, cairn_body handle)
{
    const body *b = cairn__find_body(world, handle, "body");
    return b ? b->centre : (dvec3){0, 0, 0};
}

cairn_status cairn_body_set_pose(cairn_world *world, cairn_body handle, cairn_pose pose)
{
    body *b = cairn__find_body(world, handle, "body");
    if (!b || !cairn__check_pose(pose, "pose")) return CAIRN_ERROR_ARGUMENT;
    body_move_to(b, pose);
    if (!b->enabled) return CAIRN_OK;
    cairn__wake_body(world, b);
    cairn__wake_neighbours(world, b);
    /* An overlap is undone by the way that it came, and this one came by none. */
    FOR_EACH_LINK (&world->contacts.graph, b, end) {
        const int32_t concave = world->contacts.items.items[end >> 1].concave;
        if (concave != NONE) world->contacts.concave_caches.items[concave] = (concave_cache){0};
    }
    b->slack = 0;
    if (cairn__fit_box(world, b, 0)) cairn__place_box(world, b);
    if (!body_is_dynamic(b)) cairn__wake_bystanders(world, b);
    cairn__disturb_body(world, b);
    return CAIRN_OK;
}

cairn_vec3 cairn_body_velocity(const cairn_world *world, cairn_body handle)
{
    const body *b = cairn__find_body(world, handle, "body");
    return b ? b->velocity : ZERO;
}

cairn_vec3 cairn_body_angular_velocity(const cairn_world *world, cairn_body handle)
{
    const body *b = cairn__find_body(world, handle, "body");
    return b ? b->spin : ZERO;
}

static cairn_status set_velocities(cairn_world *world, body *b, vec3 velocity, vec3 spin)
{
    /* A game that zeroes a velocity in every frame should not keep the body awake by that. */
    if (vec3_is_zero(velocity) && vec3_is_zero(spin) && !body_is_awake(b) && b->enabled)
        return CAIRN_OK;
    if (b->motion == CAIRN_MOTION_STATIC)
        return cairn__fail(CAIRN_ERROR_ARGUMENT, "body is static, so it cannot have a velocity");
    if (!vec3_is_finite(velocity) || !vec3_is_finite(spin))
        return cairn__fail(CAIRN_ERROR_ARGUMENT,
                           "the impulse or target would give body a velocity that is not finite");
    const uint32_t locks = body_is_dynamic(b) ? b->dynamics.locks : 0;
    const bool starts = !body_is_dynamic(b) && !body_is_moving(b);
    b->velocity = unlocked_part(velocity, locks, CAIRN_LOCK_MOVE_X);
    b->spin = unlocked_part(spin, locks, CAIRN_LOCK_TURN_X);
    cairn__wake_body(world, b);
    if (starts && body_is_moving(b)) cairn__wake_neighbours(world, b);
    cairn__disturb_body(world, b);
    return CAIRN_OK;
}

cairn_status cairn_body_set_velocity(cairn_world *world, cairn_body handle, cairn_vec3 velocity)
{
    body *b = cairn__find_body(world, handle, "body");
    if (!b || !cairn__check_vector(velocity, "velocity")) return CAIRN_ERROR_ARGUMENT;
    return set_velocities(world, b, velocity, b->spin);
}

cairn_status cairn_body_set_angular_velocity(cairn_world *world, cairn_body handle,
                                             cairn_vec3 angular_velocity)
{
    body *b = cairn__find_body(world, handle, "body");
    if (!b || !cairn__check_vector(angular_velocity, "angular_velocity"))
        return CAIRN_ERROR_ARGUMENT;
    return set_velocities(world, b, b->velocity, angular_velocity);
}

cairn_status cairn_body_move_to(cairn_world *world, cairn_body handle, cairn_pose target,
                                float seconds)
{
    body *b = cairn__find_body(world, handle, "body");
    if (!b || !cairn__check_pose(target, "target") || !cairn__check_positive(seconds, "seconds"))
        return CAIRN_ERROR_ARGUMENT;
    if (b->motion != CAIRN_MOTION_KINEMATIC)
        return cairn__fail(CAIRN_ERROR_ARGUMENT, "body is not kinematic");

    body there = *b;
    body_move_to(&there, target);
    const quat turn = quat_mul(there.rotation, quat_inverse(b->rotation));
    const vec3 axis = vec3_scale((vec3){turn.x, turn.y, turn.z}, turn.w < 0 ? -1.0f : 1.0f);
    const float angle = (float)(2 * cairn__atan2(vec3_length(axis), fabsf(turn.w)));
    const vec3 travel = vec3_from(dvec3_sub(there.centre, b->centre));
    return set_velocities(world, b, vec3_scale(travel, 1 / seconds),
                          vec3_scale(vec3_unit_or(axis, ZERO), angle / seconds));
}

/* The body that a push along `push` at `at` can act on, with its moment; or NULL and an error. */
static body *find_pushed(cairn_world *world, cairn_body handle, vec3 push, const char *name,
                         const dvec3 *at, vec3 *moment)
{
    body *b = cairn__find_body(world, handle, "body");
    if (!b || !cairn__check_vector(push, name) || (at && !cairn__check_position(*at, "at")))
        return NULL;
    if (!body_is_dynamic(b)) {
        cairn__fail(CAIRN_ERROR_ARGUMENT, "body is not dynamic, so no %s can move it", name);
        return NULL;
    }
    *moment = at ? vec3_cross(vec3_from(dvec3_sub(*at, b->centre)), push) : ZERO;
    return b;
}

static cairn_status add_load(cairn_world *world, body *b, vec3 force, vec3 torque)
{
    if (!b->enabled || (vec3_is_zero(force) && vec3_is_zero(torque))) return CAIRN_OK;
    const vec3 total_force = vec3_add(b->force, force), total_torque = vec3_add(b->torque, torque);
    if (!cairn__check_vector(total_force, "the sum of force") ||
        !cairn__check_vector(total_torque, "the sum of torque"))
        return CAIRN_ERROR_ARGUMENT;
    b->force = total_force;
    b->torque = total_torque;
    cairn__wake_body(world, b);
    cairn__disturb_body(world, b);
    return CAIRN_OK;
}

cairn_status cairn_body_add_force(cairn_world *world, cairn_body handle, cairn_vec3 force,
                                  const cairn_dvec3 *at)
{
    vec3 moment;
    body *b = find_pushed(world, handle, force, "force", at, &moment);
    return b ? add_load(world, b, force, moment) : CAIRN_ERROR_ARGUMENT;
}

cairn_status cairn_body_add_torque(cairn_world *world, cairn_body handle, cairn_vec3 torque)
{
    vec3 moment;
    body *b = find_pushed(world, handle, torque, "torque", NULL, &moment);
    return b ? add_load(world, b, ZERO, torque) : CAIRN_ERROR_ARGUMENT;
}

static cairn_status strike(cairn_world *world, body *b, vec3 impulse, vec3 moment)
{
    const response r = cairn__response_of(b);
    return set_velocities(world, b, vec3_add(b->velocity, vec3_mul(r.linear, impulse)),
                          vec3_add(b->spin, mat3_apply(&r.angular, moment)));
}

cairn_status cairn_body_add_impulse(cairn_world *world, cairn_body handle, cairn_vec3 impulse,
                                    const cairn_dvec3 *at)
{
    vec3 moment;
    body *b = find_pushed(world, handle, impulse, "impulse", at, &moment);
    return b ? strike(world, b, impulse, moment) : CAIRN_ERROR_ARGUMENT;
}

cairn_status cairn_body_add_angular_impulse(cairn_world *world, cairn_body handle,
                                            cairn_vec3 impulse)
{
    vec3 moment;
    body *b = find_pushed(world, handle, impulse, "impulse", NULL, &moment);
    return b ? strike(world, b, ZERO, impulse) : CAIRN_ERROR_ARGUMENT;
}

bool cairn_body_is_asleep(const cairn_world *world, cairn_body handle)
{
    const body *b = cairn__find_body(world, handle, "body");
    return b && b->enabled && b->motion != CAIRN_MOTION_STATIC && !body_is_awake(b);
}

cairn_status cairn_body_wake(cairn_world *world, cairn_body handle)
{
    body *b = cairn__find_body(world, handle, "body");
    if (!b) return CAIRN_ERROR_ARGUMENT;
    cairn__wake_body(world, b);
    return CAIRN_OK;
}

int cairn_body_island(const cairn_world *world, cairn_body handle)
{
    const body *b = cairn__find_body(world, handle, "body");
    return b && body_is_awake(b) ? b->island + 1 : 0;
}

cairn_aabb cairn_body_broadphase_box(const cairn_world *world, cairn_body handle)
{
    const body *b = cairn__find_body(world, handle, "body");
    return b && b->enabled ? world->boxes.items[body_index(world, b)] : (aabb){0};
}
