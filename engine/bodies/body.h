/* A body as the world keeps it. */
#ifndef CAIRN_ENGINE_BODIES_BODY_H
#define CAIRN_ENGINE_BODIES_BODY_H

#include "base/error.h"
#include "narrowphase/shapes/shape.h"
#include <cairn/body.h>

/* No index. */
enum { NONE = -1 };

typedef enum link_kind { LINK_CONTACT, LINK_JOINT, LINK_KINDS } link_kind;

/* Past this speed in m/s, or rate of turn in rad/s, a body is lost. */
#define MAX_SPEED 1e6f

/* What every step reads comes first. */
typedef struct body {
    dvec3 centre; /* of mass */
    quat rotation;
    vec3 velocity, spin;

    float size;         /* the length that its tolerances scale with */
    float turn_reach;   /* the furthest its surface moves for each radian; 0 for a ball */
    float acceleration; /* from gravity and forces in the coming step, as a magnitude */
    int32_t awake_at;   /* its place among the awake, or NONE */
    uint8_t motion;     /* a cairn_motion */
    bool alive, enabled, sensor;
    bool faceted;   /* its contact points stay put as it rocks */
    bool isotropic; /* its inertia is the same about every axis */
    bool disturbed; /* changed by the user since the last step, and listed as such */
    bool placed;    /* the broad phase holds its box */
    const cairn_shape *shape;
    vec3 local_centre;
    float reach;     /* of its surface from its centre */
    float rest_time; /* for which it has been slow enough to sleep */
    float slack;     /* how far it can surely move within its box */
    uint32_t generation;
    uint32_t box_epoch; /* the broad-phase update that its box was last set for */
    int32_t island;     /* as of the last step, or NONE */
    uint64_t user_data;
    cairn_dynamics dynamics;
    vec3 force, torque;
    float mass;
    mat3 inertia, inverse_inertia; /* in its own frame */

    int32_t first_link[LINK_KINDS], link_count[LINK_KINDS];
    int32_t next; /* in the ring of bodies that fell asleep together, or in the free list */
    int32_t previous;
    float density;
    cairn_surface surface;
    cairn_filter filter;
} body;

static inline bool body_is_dynamic(const body *b)
{
    return b->motion == CAIRN_MOTION_DYNAMIC;
}

static inline bool body_is_awake(const body *b)
{
    return b->awake_at != NONE;
}

static inline bool body_is_moving(const body *b)
{
    return vec3_length_squared(b->velocity) + vec3_length_squared(b->spin) > 0;
}

/* Whether it can change anything in the coming step. */
static inline bool body_is_active(const body *b)
{
    return body_is_awake(b) && (body_is_dynamic(b) || body_is_moving(b));
}

static inline bool body_is_past_limits(const body *b)
{
    const dvec3 place = dvec3_abs(b->centre);
    return !(vec3_length_squared(b->velocity) <= MAX_SPEED * MAX_SPEED &&
             vec3_length_squared(b->spin) <= MAX_SPEED * MAX_SPEED &&
             max_double(place.x, max_double(place.y, place.z)) <= MAX_COORDINATE);
}

/* The shape's frame, were the body's centre and rotation these. */
static inline transform body_frame_at(const body *b, dvec3 centre, quat rotation)
{
    const dmat3 turned = dmat3_from_quat(rotation);
    return (transform){turned,
                       dvec3_sub(centre, dmat3_apply(&turned, dvec3_from(b->local_centre)))};
}

static inline transform body_frame(const body *b)
{
    return body_frame_at(b, b->centre, b->rotation);
}

static inline cairn_pose body_pose(const body *b)
{
    const bool centred = vec3_is_zero(b->local_centre);
    return (cairn_pose){centred ? b->centre : body_frame(b).position, b->rotation};
}

static inline void body_move_to(body *b, cairn_pose pose)
{
    /* A pose that Cairn gave out is taken back bit for bit. */
    const quat q = pose.rotation;
    b->rotation = fabsf(q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w - 1) < 4 * FLT_EPSILON
                      ? q
                      : quat_unit(q);
    const transform frame = {dmat3_from_quat(b->rotation), pose.position};
    b->centre = transform_apply(&frame, dvec3_from(b->local_centre));
}

/* Handles hold a generation above an index counted from 1. */
static inline uint64_t handle_of(int index, uint32_t generation)
{
    return (uint64_t)generation << 32 | (uint32_t)(index + 1);
}

static inline int64_t handle_index(uint64_t id)
{
    return (int64_t)(id & UINT32_MAX) - 1;
}

/* Whether a dynamic body could have this mass; if not, records an error about `name`. */
bool cairn__check_mass(const cairn_mass *mass, const char *name);
bool cairn__check_solid(const cairn_shape *shape, const cairn_mass *mass);
bool cairn__check_surface(const cairn_surface *surface);
bool cairn__check_dynamics(const cairn_dynamics *dynamics);

/* Sets the mass and all that follows from it, the shape and the motion. The centre stays put. */
void cairn__adopt_mass(body *b, const cairn_mass *mass);

static inline cairn_mass body_mass(const body *b)
{
    return (cairn_mass){b->mass, b->local_centre, b->inertia};
}

#endif
