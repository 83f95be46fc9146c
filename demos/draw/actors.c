/* Bodies as they are drawn. */
#include "demos/draw/actors.h"

static const float SENSOR_OPACITY = 0.3f;

actor *actors_add(actor_list *actors, const cairn_world *world, cairn_body body, vec4s colour)
{
    if (cairn_body_is_sensor(world, body)) colour.w = SENSOR_OPACITY;
    const figure start = {.shape = cairn_body_shape(world, body),
                          .pose = cairn_body_pose(world, body),
                          .colour = colour};
    LIST_PUSH(*actors, (actor){.body = body, .latest = start, .previous = start.pose});
    return &actors->items[actors->count - 1];
}

void actors_follow(actor_list *actors, const cairn_world *world)
{
    for (int i = 0; i < actors->count; i++) {
        actor *who = &actors->items[i];
        who->previous = who->latest.pose;
        who->latest.pose = cairn_body_pose(world, who->body);
    }
}

figure actor_figure(const actor *who, float blend)
{
    const cairn_pose from = who->previous, to = who->latest.pose;
    const vec3s moved = glms_vec3_scale(cairn_dvec3_to_cglm(to.position, from.position), blend);
    const versors turned =
        glms_quat_nlerp(cairn_quat_to_cglm(from.rotation), cairn_quat_to_cglm(to.rotation), blend);
    figure between = who->latest;
    between.pose = (cairn_pose){cairn_dvec3_from_cglm(moved.raw, from.position),
                                cairn_quat_from_cglm(turned.raw)};
    return between;
}
