/* Measuring a joint as it stands. */
#include "engine/world.h"

#include "base/elementary.h"

/* b's turn relative to a is a twist about X, and then a swing about an axis at right angles to X.
 */
static void measure_turns(quat a, quat b, float turns[3])
{
    const quat q = quat_mul(quat_inverse(a), b);
    const double sign = q.w < 0 ? -1 : 1;
    const double x = sign * (double)q.x, y = sign * (double)q.y, z = sign * (double)q.z,
                 w = sign * (double)q.w;
    const double about_y = y * w - z * x, about_z = z * w + y * x,
                 length = sqrt(about_y * about_y + about_z * about_z);
    const double swing = 2 * cairn__atan2(sqrt(y * y + z * z), sqrt(x * x + w * w));
    turns[0] = (float)(2 * cairn__atan2(x, w));
    turns[1] = (float)(length > 0 ? swing * about_y / length : swing);
    turns[2] = (float)(length > 0 ? swing * about_z / length : 0);
}

cairn_joint_state cairn_joint_state_of(const cairn_world *world, cairn_joint handle)
{
    const int index = cairn__find_joint(world, handle);
    if (index == NONE) return (cairn_joint_state){0};
    const joint *j = &world->joints.items.items[index];
    const int32_t *bodies = world->joints.graph.links.items[index].bodies;
    const joint_end a = joint_end_of(j, 0, body_or_null(world, bodies[0])),
                    b = joint_end_of(j, 1, body_or_null(world, bodies[1]));
    const vec3 between = quat_unapply(a.frame, vec3_from(dvec3_sub(b.anchor, a.anchor)));
    const vec3 moves =
        j->kind == CAIRN_JOINT_DISTANCE ? (vec3){vec3_length(between), 0, 0} : between;
    cairn_joint_state state = {j->kind,
                               body_handle(world, bodies[0]),
                               body_handle(world, bodies[1]),
                               {a.anchor, a.frame},
                               {b.anchor, b.frame},
                               {moves.x, moves.y, moves.z},
                               j->force,
                               j->torque,
                               j->user_data};
    measure_turns(a.frame, b.frame, &state.offsets[CAIRN_FREEDOM_TURN_X]);
    return state;
}
