/* A joint as the world keeps it. Every kind is a choice of what holds along seven axes: the six
 * freedoms, and the angle of swing. */
#ifndef CAIRN_ENGINE_JOINTS_JOINT_H
#define CAIRN_ENGINE_JOINTS_JOINT_H

#include "engine/links.h"
#include <cairn/joint.h>

enum { FREEDOMS = 6, AXIS_SWING = FREEDOMS, JOINT_AXES };

/* Just over pi, so that any rounding of it passes. */
static const float HALF_TURN = 3.1415928f;

/* What can act along an axis. */
typedef enum joint_effect { EFFECT_SPRING, EFFECT_MOTOR, EFFECT_LIMIT, EFFECTS } joint_effect;

/* What a joint asks of the solver. An axis's effect is the bit EFFECTS * axis + effect. */
enum {
    JOINT_MOVES = (1 << 3 * EFFECTS) - 1,
    JOINT_TURNS = (1 << JOINT_AXES * EFFECTS) - 1 - JOINT_MOVES,
    JOINT_PINNED = 1 << JOINT_AXES * EFFECTS, /* the anchors coincide, in place of three limits */
    JOINT_RADIAL = JOINT_PINNED << 1,         /* MOVE_X is the distance between the anchors */
    JOINT_DRIVEN = JOINT_RADIAL << 1          /* it has a motor that is running */
};

static inline uint32_t effect_bit(int axis, joint_effect effect)
{
    return 1u << (EFFECTS * axis + (int)effect);
}

static inline uint32_t axis_bits(int axis)
{
    return ((1u << EFFECTS) - 1) << EFFECTS * axis;
}

/* A step reads only the first cache line of a ball joint. */
typedef struct joint {
    _Alignas(64) vec3 anchors[2]; /* in each body's shape frame; zero for the world */
    vec3 pin_force;               /* on b as the last step ended, N */
    vec3 force, torque;           /* the whole load on b */
    uint32_t needs;               /* JOINT_* and effect bits */
    quat frames[2];
    float break_force, break_torque;
    uint32_t generation;
    dvec3 world_anchor; /* of the side that has no body */
    uint8_t kind;       /* a cairn_joint_kind */
    bool collide;

    float swing_limit;
    float length; /* of a distance joint when it was made */
    uint64_t user_data;
    float loads[JOINT_AXES][EFFECTS]; /* N, or N m */
    cairn_drive drives[FREEDOMS];     /* as the user gave them */
} joint;

typedef struct joint_store {
    link_set graph;
    ARRAY(joint) items; /* beside graph.links */
    int breakable_count;
} joint_store;

static inline bool joint_is_breakable(const joint *j)
{
    return j->break_force > 0 || j->break_torque > 0;
}

/* One side of a joint, in the world. */
typedef struct joint_end {
    dvec3 anchor;
    vec3 lever; /* from the centre of mass */
    quat frame;
} joint_end;

/* `owner` is NULL for the world. */
static inline joint_end joint_end_of(const joint *j, int side, const body *owner)
{
    if (!owner) return (joint_end){j->world_anchor, {0, 0, 0}, j->frames[side]};
    const vec3 lever = quat_apply(owner->rotation, vec3_sub(j->anchors[side], owner->local_centre));
    return (joint_end){dvec3_add(owner->centre, dvec3_from(lever)), lever,
                       quat_mul(owner->rotation, j->frames[side])};
}

/* The joint's index, or NONE and an error. */
int cairn__find_joint(const cairn_world *world, cairn_joint handle);

/* What holds along an axis once the joint's kind has had its say. */
cairn_drive cairn__joint_axis(const joint *j, int axis);

/* Works out `needs` from the kind and the drives, and drops the loads of what no longer acts. */
void cairn__joint_refresh(joint *j);

bool cairn__check_drive(const cairn_drive *drive, int freedom);

#endif
