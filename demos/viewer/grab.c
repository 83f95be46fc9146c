/* Dragging a body with a damped spring. The force is scaled by the mass felt at the point held, so
 * that it is stable for any body, and capped, so that it cannot crush things through walls. */
#include "demos/viewer/grab.h"

#include <cairn/query.h>

/* The share of the gap to the target, and of the error in speed, to make up in one step. */
static const float GAP_PER_STEP = 0.2f, SPEED_PER_STEP = 0.7f;
/* The share of its spin that a held body loses in a step, so that it hangs still. */
static const float SPIN_LOSS_PER_STEP = 0.08f;
/* In m/s^2: enough to lift a chain or a ragdoll by one part. */
static const float STRONGEST_PULL = 400;

grab grab_at(const cairn_world *world, const camera *view, vec2s pixel, screen size)
{
    const vec3s direction = camera_ray(view, pixel, size);
    const cairn_ray ray = {camera_eye(view), cairn_vec3_from_cglm(direction.raw), FLT_MAX};
    cairn_hit hit;
    if (cairn_world_cast_ray(world, ray, NULL, &hit) != CAIRN_OK || !hit.body.id ||
        cairn_body_motion(world, hit.body) != CAIRN_MOTION_DYNAMIC)
        return (grab){0};

    const cairn_pose pose = cairn_body_pose(world, hit.body);
    const versors to_body = glms_quat_conjugate(cairn_quat_to_cglm(pose.rotation));
    return (grab){.body = hit.body,
                  .handle =
                      glms_quat_rotatev(to_body, cairn_dvec3_to_cglm(hit.point, pose.position)),
                  .target = hit.point,
                  .depth = hit.distance / glms_vec3_norm(direction)};
}

void grab_aim(grab *hand, const camera *view, vec2s pixel, screen size)
{
    const vec3s reach = glms_vec3_scale(camera_ray(view, pixel, size), hand->depth);
    hand->target = cairn_dvec3_from_cglm(reach.raw, camera_eye(view));
}

cairn_dvec3 grab_point(const grab *hand, cairn_pose pose)
{
    const vec3s offset = glms_quat_rotatev(cairn_quat_to_cglm(pose.rotation), hand->handle);
    return cairn_dvec3_from_cglm(offset.raw, pose.position);
}

/* The mass felt at `lever` from the centre, as a multiple of the body's own, in the body's frame.
 */
static mat3s felt_mass(cairn_mass mass, vec3s lever)
{
    /* In units of the inertia's own size, so that its determinant fits in a float. */
    const mat3s inertia = cairn_mat3_to_cglm(mass.inertia);
    const float size = glms_mat3_trace(inertia);
    const mat3s to_spin =
        glms_mat3_scale(glms_mat3_inv(glms_mat3_scale(inertia, 1 / size)), mass.mass / size);
    mat3s response = glms_mat3_identity();
    for (int axis = 0; axis < 3; axis++) {
        const vec3s spin = glms_mat3_mulv(to_spin, glms_vec3_cross(lever, response.col[axis]));
        response.col[axis] = glms_vec3_add(response.col[axis], glms_vec3_cross(spin, lever));
    }
    return glms_mat3_inv(response);
}

void grab_pull(const grab *hand, cairn_world *world, float timestep)
{
    const cairn_pose pose = cairn_body_pose(world, hand->body);
    const cairn_mass mass = cairn_body_mass(world, hand->body);
    const cairn_dvec3 point = grab_point(hand, pose);
    const vec3s lever = cairn_dvec3_to_cglm(point, cairn_body_centre(world, hand->body));
    const vec3s spin = glms_vec3_scale(
        cairn_vec3_to_cglm(cairn_body_angular_velocity(world, hand->body)), 1 - SPIN_LOSS_PER_STEP);
    const vec3s velocity = glms_vec3_add(cairn_vec3_to_cglm(cairn_body_velocity(world, hand->body)),
                                         glms_vec3_cross(spin, lever));

    const vec3s wanted =
        glms_vec3_scale(cairn_dvec3_to_cglm(hand->target, point), GAP_PER_STEP / timestep);
    const vec3s hurry = glms_vec3_scale(glms_vec3_sub(wanted, velocity), SPEED_PER_STEP / timestep);
    const vec3s acceleration = glms_vec3_sub(hurry, cairn_vec3_to_cglm(cairn_world_gravity(world)));

    const versors to_world = cairn_quat_to_cglm(pose.rotation),
                  to_body = glms_quat_conjugate(to_world);
    const mat3s felt = felt_mass(mass, glms_quat_rotatev(to_body, lever));
    const vec3s pull =
        glms_quat_rotatev(to_world, glms_mat3_mulv(felt, glms_quat_rotatev(to_body, acceleration)));
    const vec3s force =
        glms_vec3_scale(pull, mass.mass * fminf(1, STRONGEST_PULL / glms_vec3_norm(pull)));
    cairn_body_set_angular_velocity(world, hand->body, cairn_vec3_from_cglm(spin.raw));
    cairn_body_add_force(world, hand->body, cairn_vec3_from_cglm(force.raw), &point);
}
