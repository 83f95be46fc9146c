/* Rigid bodies. Changing a body wakes it, and whatever rests on it. */
#ifndef CAIRN_BODY_H
#define CAIRN_BODY_H

#include <cairn/world.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A handle to a body. Zero is null; one that outlives its body is refused, never followed. It
 * does not record its world, and in another may name some other body. */
typedef struct cairn_body {
    uint64_t id;
} cairn_body;

/* What moves a body. */
typedef enum cairn_motion {
    CAIRN_MOTION_DYNAMIC = 0, /* moved by forces and contacts */
    CAIRN_MOTION_STATIC,      /* never moves */
    CAIRN_MOTION_KINEMATIC    /* moves at the velocity it is given, whatever is in the way */
} cairn_motion;

/* World axes that a dynamic body may not move along or turn about. Combine them with `|`. */
enum {
    CAIRN_LOCK_MOVE_X = 1,
    CAIRN_LOCK_MOVE_Y = 2,
    CAIRN_LOCK_MOVE_Z = 4,
    CAIRN_LOCK_TURN_X = 8,
    CAIRN_LOCK_TURN_Y = 16,
    CAIRN_LOCK_TURN_Z = 32
};

/* Two bodies collide when each one's category has a bit in the other's mask. A shared, non-zero
 * group overrules that: a positive one always collides, a negative one never. */
typedef struct cairn_filter {
    uint32_t category, mask;
    int32_t group;
} cairn_filter;

/* What a body's surface does in a contact. */
typedef struct cairn_surface {
    cairn_material material;
    /* The torque against rolling, and against spinning on the spot, for each newton of load: a
     * length in metres. A pair uses the larger. */
    float rolling_resistance, spinning_resistance;
    cairn_vec3 velocity; /* of a conveyor belt's surface, in the body's frame, m/s */
} cairn_surface;

/* How a dynamic body moves by itself. */
typedef struct cairn_dynamics {
    float linear_damping, angular_damping; /* rates of decay, 1/s */
    float gravity_scale;
    uint32_t locks; /* CAIRN_LOCK_* */
    bool can_sleep;
} cairn_dynamics;

/* How to make a body. Start from cairn_body_defaults. */
typedef struct cairn_body_def {
    const cairn_shape *shape; /* required; the body takes its own reference */
    cairn_motion motion;
    cairn_pose pose;             /* of the shape's frame, which need not be at its centre of mass */
    cairn_vec3 velocity;         /* of the centre of mass, m/s */
    cairn_vec3 angular_velocity; /* about world axes, rad/s */
    float density;               /* kg/m^3 */
    cairn_surface surface;
    cairn_dynamics dynamics;
    cairn_filter filter;
    bool sensor; /* reports what overlaps it, and pushes nothing */
    bool asleep; /* starts asleep */
    uint64_t user_data;
} cairn_body_def;

/* Dynamic, at rest at the origin, with density 1000 and friction 0.6, colliding with everything. */
CAIRN_API cairn_body_def cairn_body_defaults(void);

/* A new body, which the world owns; the null handle on failure. */
CAIRN_API cairn_body cairn_body_create(cairn_world *world, const cairn_body_def *def);

/* Destroys a body and its joints. */
CAIRN_API cairn_status cairn_body_destroy(cairn_world *world, cairn_body body);

/* Whether the handle names a body of this world. It sets no error. */
CAIRN_API bool cairn_body_is_valid(const cairn_world *world, cairn_body body);

/* Writes up to `capacity` of the world's bodies, and returns how many it has. */
CAIRN_API int cairn_world_bodies(const cairn_world *world, cairn_body *bodies, int capacity);

/* The pose of the shape's frame. Setting it teleports the body. */
CAIRN_API cairn_pose cairn_body_pose(const cairn_world *world, cairn_body body);
CAIRN_API cairn_status cairn_body_set_pose(cairn_world *world, cairn_body body, cairn_pose pose);

/* Gives a kinematic body the velocities that bring it to `target` in one step of `seconds`. */
CAIRN_API cairn_status cairn_body_move_to(cairn_world *world, cairn_body body, cairn_pose target,
                                          float seconds);

/* The velocity of the centre of mass, m/s. */
CAIRN_API cairn_vec3 cairn_body_velocity(const cairn_world *world, cairn_body body);
CAIRN_API cairn_status cairn_body_set_velocity(cairn_world *world, cairn_body body,
                                               cairn_vec3 velocity);

/* The angular velocity about world axes, rad/s. */
CAIRN_API cairn_vec3 cairn_body_angular_velocity(const cairn_world *world, cairn_body body);
CAIRN_API cairn_status cairn_body_set_angular_velocity(cairn_world *world, cairn_body body,
                                                       cairn_vec3 angular_velocity);

/* The centre of mass, in the world. */
CAIRN_API cairn_dvec3 cairn_body_centre(const cairn_world *world, cairn_body body);

/* A force (N) or torque (N m) on a dynamic body, in world axes, throughout the next step. A force
 * acts at the world point `at`, or at the centre of mass if that is NULL. */
CAIRN_API cairn_status cairn_body_add_force(cairn_world *world, cairn_body body, cairn_vec3 force,
                                            const cairn_dvec3 *at);
CAIRN_API cairn_status cairn_body_add_torque(cairn_world *world, cairn_body body,
                                             cairn_vec3 torque);

/* An impulse (N s) or angular impulse (N m s) on a dynamic body, at once; `at` as for a force. */
CAIRN_API cairn_status cairn_body_add_impulse(cairn_world *world, cairn_body body,
                                              cairn_vec3 impulse, const cairn_dvec3 *at);
CAIRN_API cairn_status cairn_body_add_angular_impulse(cairn_world *world, cairn_body body,
                                                      cairn_vec3 impulse);

/* The body's mass while it is dynamic. Setting it overrules the density until the shape changes. */
CAIRN_API cairn_mass cairn_body_mass(const cairn_world *world, cairn_body body);
CAIRN_API cairn_status cairn_body_set_mass(cairn_world *world, cairn_body body, cairn_mass mass);

/* The body's shape, borrowed. Setting it keeps the pose, and takes the mass from the density. */
CAIRN_API const cairn_shape *cairn_body_shape(const cairn_world *world, cairn_body body);
CAIRN_API cairn_status cairn_body_set_shape(cairn_world *world, cairn_body body,
                                            const cairn_shape *shape);

/* What moves the body. Making it static stops it. */
CAIRN_API cairn_motion cairn_body_motion(const cairn_world *world, cairn_body body);
CAIRN_API cairn_status cairn_body_set_motion(cairn_world *world, cairn_body body,
                                             cairn_motion motion);

/* Friction, restitution, rolling resistance and surface velocity. */
CAIRN_API cairn_surface cairn_body_surface(const cairn_world *world, cairn_body body);
CAIRN_API cairn_status cairn_body_set_surface(cairn_world *world, cairn_body body,
                                              cairn_surface surface);

/* Damping, gravity scale, axis locks and whether it may sleep. */
CAIRN_API cairn_dynamics cairn_body_dynamics(const cairn_world *world, cairn_body body);
CAIRN_API cairn_status cairn_body_set_dynamics(cairn_world *world, cairn_body body,
                                               cairn_dynamics dynamics);

/* What the body collides with. */
CAIRN_API cairn_filter cairn_body_filter(const cairn_world *world, cairn_body body);
CAIRN_API cairn_status cairn_body_set_filter(cairn_world *world, cairn_body body,
                                             cairn_filter filter);

/* A disabled body keeps its state, but it and its joints take no part in steps or queries. */
CAIRN_API bool cairn_body_is_enabled(const cairn_world *world, cairn_body body);
CAIRN_API cairn_status cairn_body_set_enabled(cairn_world *world, cairn_body body, bool enabled);

/* Whether the body is a sensor. */
CAIRN_API bool cairn_body_is_sensor(const cairn_world *world, cairn_body body);

/* A sleeping body costs a step nothing. Static bodies are never asleep. */
CAIRN_API bool cairn_body_is_asleep(const cairn_world *world, cairn_body body);
CAIRN_API cairn_status cairn_body_wake(cairn_world *world, cairn_body body);

/* A number shared by the awake bodies that touched or were joined in the last step, from 1; 0 for
 * any other body. */
CAIRN_API int cairn_body_island(const cairn_world *world, cairn_body body);

/* The box that the broad phase holds for a body: its bounds, with room to move; zeros while
 * it is disabled. */
CAIRN_API cairn_aabb cairn_body_broadphase_box(const cairn_world *world, cairn_body body);

/* The caller's own number or pointer. Cairn only keeps it. */
CAIRN_API uint64_t cairn_body_user_data(const cairn_world *world, cairn_body body);
CAIRN_API cairn_status cairn_body_set_user_data(cairn_world *world, cairn_body body,
                                                uint64_t user_data);

#ifdef __cplusplus
}
#endif
#endif
