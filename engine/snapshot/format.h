/* The snapshot format, version 1: little-endian, unpadded, and portable between platforms.
 *
 *   header
 *   a record for each body slot, then the indices of the awake bodies and of the disturbed
 *   a record for each joint slot, then the indices of the awake joints
 *   a record for each contact, the awake first and in their order
 *   a record for each parting
 *
 * A record is a byte or two of flags, then the fields listed here. Released snapshots must open for
 * ever, so these lists may not change without a new version. */
#ifndef CAIRN_ENGINE_SNAPSHOT_FORMAT_H
#define CAIRN_ENGINE_SNAPSHOT_FORMAT_H

#include "base/hash.h"
#include "engine/world.h"

#define SNAPSHOT_MAGIC "CAIRNSNP"
enum { SNAPSHOT_VERSION = 1 };

typedef struct snapshot_header {
    char magic[8];
    uint32_t version, flags;
    uint64_t size;     /* of the whole */
    uint64_t checksum; /* of the flags, and of all that follows this field */
    vec3 gravity;
    float seconds;
    int32_t body_slots, first_free_body, awake_bodies, disturbed_bodies;
    int32_t joint_slots, first_free_joint, awake_joints;
    int32_t convex_contacts, concave_contacts, awake_contacts, partings;
    float hit_speed;
} snapshot_header;

_Static_assert(sizeof(snapshot_header) == 96, "the header has no padding");

enum { WORLD_SLEEPS = 1, WORLD_ALL_DISTURBED = 2 };

enum { CHECKED_FROM = offsetof(snapshot_header, gravity) };

/* `taken` began at CHECKED_FROM. */
static inline uint64_t snapshot_checksum(const snapshot_header *header, const unsigned char *bytes,
                                         running_hash taken)
{
    return cairn__hash_rest(header->flags, taken, bytes, CHECKED_FROM, (size_t)header->size);
}

/* `size` is a multiple of four. Unlike memcmp, this takes no call and no branch. */
static ALWAYS_INLINE bool same_bits(const void *a, const void *b, size_t size)
{
    const char *first = a, *second = b;
    uint64_t difference = 0;
    for (size_t word = 0; word < size / sizeof difference; word++) {
        uint64_t x, y;
        memcpy(&x, first + word * sizeof x, sizeof x);
        memcpy(&y, second + word * sizeof y, sizeof y);
        difference |= x ^ y;
    }
    const size_t last = size - sizeof(uint32_t);
    return (difference == 0) & (size % sizeof difference == 0 ||
                                memcmp(first + last, second + last, sizeof(uint32_t)) == 0);
}

static ALWAYS_INLINE void prefetch_later_body(const cairn_world *world, int slot)
{
    const int later = min_int(slot + 8, world->bodies.count - 1);
    prefetch_bytes(&world->bodies.items[later], sizeof(body));
    PREFETCH(&world->boxes.items[later]);
}

/* A body. After any make, every slot has BODY_SLOT; a living one has BODY_STATE, its box if it is
 * enabled, and its loads. */
enum {
    SAVED_ALIVE = 1,
    SAVED_ENABLED = 2,
    SAVED_BOX_PENDING = 4, /* the broad phase has yet to report its pairs */
    SAVED_LOADED = 8,      /* BODY_LOADS follow */
    SAVED_NEW_MAKE = 16    /* a body_make follows; otherwise it has the last one */
};

// clang-format off
#define BODY_SLOT(X) X(generation) X(next)
#define BODY_STATE(X)                                                                              \
    X(centre) X(rotation) X(velocity) X(spin) X(acceleration) X(rest_time) X(slack) X(user_data)
#define BODY_LOADS(X) X(force) X(torque)

/* What bodies of one sort have in common. */
typedef struct body_make {
    uint64_t fingerprint;
    float mass;
    vec3 centre;
    mat3 inertia;
    float density, friction, restitution, rolling_resistance, spinning_resistance;
    vec3 surface_velocity;
    float linear_damping, angular_damping, gravity_scale;
    uint32_t category, mask;
    int32_t group;
    uint8_t locks, can_sleep, motion, sensor;
} body_make;

_Static_assert(sizeof(body_make) == 120, "a make has no padding");

/* No body's record is longer. With this much left, it goes through a reader or writer of endless size, whose checks the compiler drops. */
enum { MOST_BODY_BYTES = sizeof(body_make) + sizeof(body) + sizeof(aabb) };

/* A joint. Every slot has its generation and two indices: its bodies, or for a free one the next
 * free slot and NONE. A living one has a byte of the freedoms whose drives follow, then
 * JOINT_STATE, those drives with a byte for `limited`, and the load of each effect that acts. */
enum { SAVED_COLLIDES = 2 };

#define JOINT_STATE(X)                                                                             \
    X(kind) X(anchors) X(frames) X(world_anchor) X(pin_force) X(force) X(torque) X(break_force)    \
    X(break_torque) X(swing_limit) X(length) X(user_data)
#define DRIVE_STATE(X)                                                                             \
    X(lower) X(upper) X(motor_speed) X(motor_force) X(spring_target) X(spring_stiffness)           \
    X(spring_damping)

/* A contact has its bodies, CONTACT_STATE, its concave cache if it has one, and its patches. */
enum { SAVED_TOUCHING = 1, SAVED_JUST_HIT = 2 };

#define CONTACT_STATE(X)                                                                           \
    X(offset) X(turn) X(horizon) X(patch_count) X(solver) X(impact_steps) X(cache.normal)          \
    X(cache.features)

/* A patch has its count among its flags, PATCH_STATE, and POINT_STATE for each point. */
enum { SAVED_COUNT = 7, SAVED_BEARS = 8, SAVED_SPECIAL = 16 };

#define PATCH_STATE(X) X(normal) X(friction) X(anchor_b) X(found_anchor)
#define POINT_STATE(X) X(x[i]) X(y[i]) X(found_separation[i]) X(ids[i])
#define PATCH_LOADS(X) X(load.normal) X(load.friction) X(load.twist) X(load.impulse)
#define PATCH_SPECIALS(X)                                                                          \
    X(spinning_resistance) X(rolling_resistance) X(load.rolling) X(belt) X(restitution)            \
    X(closing_acceleration) X(least_rebound)

#define PARTING_STATE(X) X(a.id) X(b.id)
// clang-format on

#endif
