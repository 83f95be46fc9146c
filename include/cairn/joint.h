/* Joints between two bodies, or between a body and the world. */
#ifndef CAIRN_JOINT_H
#define CAIRN_JOINT_H

#include <cairn/body.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A handle to a joint. Zero is null; one that outlives its joint is refused, never followed. Like
 * a body's, it does not record its world. */
typedef struct cairn_joint {
    uint64_t id;
} cairn_joint;

/* Each kind, with the freedoms it leaves. It locks the others, and ignores their drives. */
typedef enum cairn_joint_kind {
    CAIRN_JOINT_BALL = 0,    /* the three turns */
    CAIRN_JOINT_HINGE,       /* TURN_X */
    CAIRN_JOINT_SLIDER,      /* MOVE_X */
    CAIRN_JOINT_FIXED,       /* none */
    CAIRN_JOINT_DISTANCE,    /* all; MOVE_X is the distance between the anchors */
    CAIRN_JOINT_SWING_TWIST, /* the three turns; the axis stays within `swing_limit` */
    CAIRN_JOINT_SIX_DOF      /* all six; lock one with equal limits */
} cairn_joint_kind;

/* How b moves relative to a, in the joint's frame: X is its axis. All but a distance are zero when
 * the joint is made. Values are in metres and newtons, or radians and newton metres. */
typedef enum cairn_freedom {
    CAIRN_FREEDOM_MOVE_X = 0,
    CAIRN_FREEDOM_MOVE_Y,
    CAIRN_FREEDOM_MOVE_Z,
    CAIRN_FREEDOM_TURN_X,
    CAIRN_FREEDOM_TURN_Y,
    CAIRN_FREEDOM_TURN_Z
} cairn_freedom;

/* What acts along one freedom. All zeros leaves it free, save that a distance joint with nothing
 * on MOVE_X keeps the length it was made with. */
typedef struct cairn_drive {
    bool limited;
    float lower, upper; /* for a turn, within -pi to pi */
    float motor_speed;
    float motor_force; /* the most that the motor exerts; 0 is off; with no speed, it is friction */
    float spring_target;
    float spring_stiffness, spring_damping; /* force for each unit of offset, and of speed */
} cairn_drive;

/* How to make a joint. Start from cairn_joint_defaults. */
typedef struct cairn_joint_def {
    cairn_joint_kind kind;
    cairn_body a, b;                 /* either may be null, for the world */
    cairn_dvec3 anchor;              /* in the world, as the bodies stand now */
    cairn_dvec3 anchor_b;            /* a distance joint's end on b; `anchor` is its end on a */
    cairn_vec3 axis;                 /* the frame's X, in the world */
    cairn_vec3 side;                 /* roughly the frame's Y; zero picks any */
    cairn_drive drives[6];           /* by cairn_freedom */
    float swing_limit;               /* half the angle of a swing-twist joint's cone, 0 to pi */
    float break_force, break_torque; /* a greater load destroys the joint; 0 is never */
    bool collide;                    /* whether a and b still collide with each other */
    uint64_t user_data;
} cairn_joint_def;

/* A ball joint at the origin with its axis along Y, and a swing limit of pi/4. */
CAIRN_API cairn_joint_def cairn_joint_defaults(void);

/* A new joint, which the world owns; the null handle on failure. */
CAIRN_API cairn_joint cairn_joint_create(cairn_world *world, const cairn_joint_def *def);

/* Destroys a joint, and wakes its bodies. */
CAIRN_API cairn_status cairn_joint_destroy(cairn_world *world, cairn_joint joint);

/* Whether the handle names a joint of this world, neither destroyed nor broken. It sets no error.
 */
CAIRN_API bool cairn_joint_is_valid(const cairn_world *world, cairn_joint joint);

/* Writes up to `capacity` of the world's joints, and returns how many it has. */
CAIRN_API int cairn_world_joints(const cairn_world *world, cairn_joint *joints, int capacity);

/* The limit, motor and spring of one freedom. Setting it wakes the bodies. */
CAIRN_API cairn_drive cairn_joint_drive(const cairn_world *world, cairn_joint joint,
                                        cairn_freedom freedom);
CAIRN_API cairn_status cairn_joint_set_drive(cairn_world *world, cairn_joint joint,
                                             cairn_freedom freedom, cairn_drive drive);

/* A joint as it stands. */
typedef struct cairn_joint_state {
    cairn_joint_kind kind;
    cairn_body a, b;
    cairn_pose frame_a, frame_b; /* the joint's frame as each body carries it, in the world */
    float offsets[6];            /* by cairn_freedom; turns lie within -pi to pi */
    cairn_vec3 force, torque;    /* on b at its anchor, in world axes, as the last step ended */
    uint64_t user_data;
} cairn_joint_state;

/* A copy of the joint's state. */
CAIRN_API cairn_joint_state cairn_joint_state_of(const cairn_world *world, cairn_joint joint);

#ifdef __cplusplus
}
#endif
#endif
