/* Reading and changing what a body is. */
#include "engine/world.h"

/* A body that is not dynamic wakes nothing by touching it, so it does that as it comes back. */
static void readmit(cairn_world *world, body *b)
{
    cairn__admit_body(world, b, true);
    if (!body_is_dynamic(b)) cairn__wake_bystanders(world, b);
}

/* Gives a body a new shape, motion or mass, keeping its pose. Its contacts start afresh. */
static void remake(cairn_world *world, body *b, const cairn_shape *shape, cairn_motion motion,
                   const cairn_mass *mass)
{
    const bool enabled = b->enabled;
    const cairn_pose pose = body_pose(b);
    const dvec3 old_centre = b->centre;
    cairn__withdraw_body(world, b);

    const cairn_shape *old_shape = b->shape;
    b->shape = cairn_shape_retain(shape);
    cairn_shape_release(old_shape);
    b->motion = (uint8_t)motion;
    cairn__adopt_mass(b, mass);
    body_move_to(b, pose);
    b->velocity =
        vec3_add(b->velocity, vec3_cross(b->spin, vec3_from(dvec3_sub(b->centre, old_centre))));
    if (enabled) readmit(world, b);
}

cairn_mass cairn_body_mass(const cairn_world *world, cairn_body handle)
{
    const body *b = cairn__find_body(world, handle, "body");
    return b ? body_mass(b) : (cairn_mass){0};
}

cairn_status cairn_body_set_mass(cairn_world *world, cairn_body handle, cairn_mass mass)
{
    body *b = cairn__find_body(world, handle, "body");
    if (!b || !cairn__check_mass(&mass, "mass")) return CAIRN_ERROR_ARGUMENT;
    remake(world, b, b->shape, b->motion, &mass);
    return CAIRN_OK;
}

const cairn_shape *cairn_body_shape(const cairn_world *world, cairn_body handle)
{
    const body *b = cairn__find_body(world, handle, "body");
    return b ? b->shape : NULL;
}

cairn_status cairn_body_set_shape(cairn_world *world, cairn_body handle, const cairn_shape *shape)
{
    body *b = cairn__find_body(world, handle, "body");
    if (!b || !check_pointer(shape, "shape")) return CAIRN_ERROR_ARGUMENT;
    const cairn_mass mass = cairn_shape_mass(shape, b->density);
    if (body_is_dynamic(b) && !cairn__check_solid(shape, &mass)) return CAIRN_ERROR_ARGUMENT;
    remake(world, b, shape, b->motion, &mass);
    return CAIRN_OK;
}

cairn_motion cairn_body_motion(const cairn_world *world, cairn_body handle)
{
    const body *b = cairn__find_body(world, handle, "body");
    return b ? b->motion : CAIRN_MOTION_DYNAMIC;
}

cairn_status cairn_body_set_motion(cairn_world *world, cairn_body handle, cairn_motion motion)
{
    body *b = cairn__find_body(world, handle, "body");
    if (!b || !cairn__check_range(motion, CAIRN_MOTION_DYNAMIC, CAIRN_MOTION_KINEMATIC, "motion"))
        return CAIRN_ERROR_ARGUMENT;
    if (motion == b->motion) return CAIRN_OK;
    const cairn_mass mass = body_mass(b);
    if (motion == CAIRN_MOTION_DYNAMIC && !cairn__check_solid(b->shape, &mass))
        return CAIRN_ERROR_ARGUMENT;
    b->force = b->torque = (vec3){0, 0, 0};
    if (motion == CAIRN_MOTION_STATIC) b->velocity = b->spin = (vec3){0, 0, 0};
    remake(world, b, b->shape, motion, &mass);
    return CAIRN_OK;
}

cairn_surface cairn_body_surface(const cairn_world *world, cairn_body handle)
{
    const body *b = cairn__find_body(world, handle, "body");
    return b ? b->surface : (cairn_surface){0};
}

cairn_status cairn_body_set_surface(cairn_world *world, cairn_body handle, cairn_surface surface)
{
    body *b = cairn__find_body(world, handle, "body");
    if (!b || !cairn__check_surface(&surface)) return CAIRN_ERROR_ARGUMENT;
    b->surface = surface;
    FOR_EACH_LINK (&world->contacts.graph, b, end)
        world->contacts.items.items[end >> 1].horizon = -1;
    cairn__wake_body(world, b);
    cairn__wake_neighbours(world, b);
    return CAIRN_OK;
}

cairn_dynamics cairn_body_dynamics(const cairn_world *world, cairn_body handle)
{
    const body *b = cairn__find_body(world, handle, "body");
    return b ? b->dynamics : (cairn_dynamics){0};
}

cairn_status cairn_body_set_dynamics(cairn_world *world, cairn_body handle, cairn_dynamics dynamics)
{
    body *b = cairn__find_body(world, handle, "body");
    if (!b || !cairn__check_dynamics(&dynamics)) return CAIRN_ERROR_ARGUMENT;
    b->dynamics = dynamics;
    if (body_is_dynamic(b)) {
        b->velocity = unlocked_part(b->velocity, dynamics.locks, CAIRN_LOCK_MOVE_X);
        b->spin = unlocked_part(b->spin, dynamics.locks, CAIRN_LOCK_TURN_X);
    }
    cairn__wake_body(world, b);
    cairn__disturb_body(world, b);
    return CAIRN_OK;
}

cairn_filter cairn_body_filter(const cairn_world *world, cairn_body handle)
{
    const body *b = cairn__find_body(world, handle, "body");
    return b ? b->filter : (cairn_filter){0};
}

cairn_status cairn_body_set_filter(cairn_world *world, cairn_body handle, cairn_filter filter)
{
    body *b = cairn__find_body(world, handle, "body");
    if (!b) return CAIRN_ERROR_ARGUMENT;
    b->filter = filter;
    cairn__wake_body(world, b);
    cairn__wake_neighbours(world, b);
    cairn__renew_pairs(world, b);
    return CAIRN_OK;
}

bool cairn_body_is_enabled(const cairn_world *world, cairn_body handle)
{
    const body *b = cairn__find_body(world, handle, "body");
    return b && b->enabled;
}

cairn_status cairn_body_set_enabled(cairn_world *world, cairn_body handle, bool enabled)
{
    body *b = cairn__find_body(world, handle, "body");
    if (!b) return CAIRN_ERROR_ARGUMENT;
    if (!enabled)
        cairn__withdraw_body(world, b);
    else if (!b->enabled)
        readmit(world, b);
    return CAIRN_OK;
}

bool cairn_body_is_sensor(const cairn_world *world, cairn_body handle)
{
    const body *b = cairn__find_body(world, handle, "body");
    return b && b->sensor;
}

uint64_t cairn_body_user_data(const cairn_world *world, cairn_body handle)
{
    const body *b = cairn__find_body(world, handle, "body");
    return b ? b->user_data : 0;
}

cairn_status cairn_body_set_user_data(cairn_world *world, cairn_body handle, uint64_t user_data)
{
    body *b = cairn__find_body(world, handle, "body");
    if (!b) return CAIRN_ERROR_ARGUMENT;
    b->user_data = user_data;
    return CAIRN_OK;
}
