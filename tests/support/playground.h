/* A world with every sort of shape, body and joint, and a game that meddles with it at random. What
 * the game does follows from its seed and the world's state, so it does the same after a rollback.
 */
#ifndef CAIRN_TESTS_SUPPORT_PLAYGROUND_H
#define CAIRN_TESTS_SUPPORT_PLAYGROUND_H

#include "base/hash.h"
#include "tests/support/random.h"

#include <cairn/cairn.h>
#include <stdlib.h>

/* Those before TOY_GROUND can move. Stored snapshots name these shapes, so they may not change. */
enum {
    TOY_CUBE,
    TOY_BALL,
    TOY_CAPSULE,
    TOY_CYLINDER,
    TOY_HULL,
    TOY_EGG,
    TOY_COMPOUND,
    TOY_RING,
    TOY_GROUND,
    TOY_SLAB,
    TOY_ZONE,
    TOY_COUNT
};

enum { FIXTURES = 3, MOST_TOYS = 48, MOST_TOY_JOINTS = 16 };

typedef struct toys {
    const cairn_shape *shapes[TOY_COUNT];
} toys;

static inline cairn_shape *toy_hull(void)
{
    static const vec3 POINTS[] = {{0.6f, 0, 0},    {-0.3f, 0.1f, 0.4f}, {-0.3f, 0, -0.4f},
                                  {0.1f, 0.6f, 0}, {0, -0.3f, 0.1f},    {0.4f, 0.4f, 0.3f}};
    return cairn_shape_hull(&(cairn_hull_def){.points = POINTS, .point_count = 6});
}

static inline cairn_shape *toy_compound(const cairn_shape *first, const cairn_shape *second)
{
    cairn_child children[2] = {cairn_child_defaults(), cairn_child_defaults()};
    children[0].shape = first;
    children[1].shape = second;
    children[1].position.x = 0.5f;
    return cairn_shape_compound(&(cairn_compound_def){.children = children, .child_count = 2});
}

static inline cairn_shape *toy_ring(void)
{
    cairn_sdf_node torus = cairn_sdf_node_defaults(CAIRN_SDF_TORUS);
    torus.major_radius = 0.4f;
    torus.radius = 0.15f;
    return cairn_shape_sdf_expression(
        &(cairn_sdf_expression_def){.nodes = &torus, .node_count = 1});
}

/* A shallow funnel, which the slab cuts off. */
static inline cairn_shape *toy_ground(void)
{
    static const vec3 VERTICES[] = {
        {0, -1, 0}, {20, 2, 20}, {-20, 2, 20}, {-20, 2, -20}, {20, 2, -20}};
    static const uint32_t INDICES[] = {0, 2, 1, 0, 3, 2, 0, 4, 3, 0, 1, 4};
    return cairn_shape_mesh(&(cairn_mesh_def){
        .vertices = VERTICES, .indices = INDICES, .vertex_count = 5, .triangle_count = 4});
}

static inline toys make_toys(void)
{
    toys t = {{
        [TOY_CUBE] = cairn_shape_box((vec3){0.4f, 0.4f, 0.4f}),
        [TOY_BALL] = cairn_shape_sphere(0.35f),
        [TOY_CAPSULE] = cairn_shape_capsule(0.2f, 0.4f),
        [TOY_CYLINDER] = cairn_shape_cylinder(0.35f, 0.3f),
        [TOY_HULL] = toy_hull(),
        [TOY_EGG] = cairn_shape_ellipsoid((vec3){0.3f, 0.45f, 0.35f}),
        [TOY_RING] = toy_ring(),
        [TOY_GROUND] = toy_ground(),
        [TOY_SLAB] = cairn_shape_box((vec3){5, 0.5f, 5}),
        [TOY_ZONE] = cairn_shape_box((vec3){2, 1, 2}),
    }};
    t.shapes[TOY_COMPOUND] = toy_compound(t.shapes[TOY_CUBE], t.shapes[TOY_BALL]);
    return t;
}

static inline void release_toys(const toys *t)
{
    for (int i = 0; i < TOY_COUNT; i++) cairn_shape_release(t->shapes[i]);
}

static inline cairn_pose toy_pose(rng *random)
{
    const dvec3 p = random_in_cube(random, 1);
    return (cairn_pose){{6 * p.x, 1.5 + p.y, 4 * p.z}, random_rotation(random)};
}

static inline cairn_body add_toy(cairn_world *world, const toys *t, rng *random)
{
    cairn_body_def def = cairn_body_defaults();
    def.shape = t->shapes[random_below(random, 2) ? TOY_CUBE : random_below(random, TOY_GROUND)];
    def.pose = toy_pose(random);
    def.surface.material.restitution = random_below(random, 4) ? 0 : 0.5f;
    def.surface.rolling_resistance = random_below(random, 3) ? 0 : 0.05f;
    def.sensor = random_below(random, 20) == 0;
    def.dynamics.gravity_scale = def.sensor ? 0 : 1;
    def.asleep = random_below(random, 8) == 0;
    def.user_data = random_bits(random);
    return cairn_body_create(world, &def);
}

static inline cairn_drive toy_drive(rng *random)
{
    const int effects = random_below(random, 8);
    return (cairn_drive){.limited = effects & 1,
                         .lower = -0.5f,
                         .upper = 1,
                         .motor_speed = effects == 2 ? 1.0f : 0,
                         .motor_force = effects & 2 ? 300.0f : 0,
                         .spring_stiffness = effects & 4 ? 2000.0f : 0,
                         .spring_damping = effects & 4 ? 200.0f : 0};
}

/* `a` may be null. */
static inline cairn_joint join_toys(cairn_world *world, cairn_body a, cairn_body b, rng *random)
{
    cairn_joint_def def = cairn_joint_defaults();
    def.kind = (cairn_joint_kind)random_below(random, CAIRN_JOINT_SIX_DOF + 1);
    def.a = a;
    def.b = b;
    def.anchor_b = cairn_body_centre(world, b);
    def.anchor = dvec3_add(def.anchor_b, random_in_cube(random, 0.6));
    def.axis = vec3_from(random_direction(random));
    for (int i = 0; i < 6; i++) def.drives[i] = toy_drive(random);
    def.break_force = random_below(random, 3) ? 3e4f : 3e3f;
    def.collide = random_below(random, 2);
    def.user_data = random_bits(random);
    return cairn_joint_create(world, &def);
}

/* Returns false if a call failed. */
static inline bool furnish(cairn_world *world, const toys *t, uint64_t seed, int count)
{
    for (int i = 0; i < FIXTURES; i++) {
        cairn_body_def def = cairn_body_defaults();
        def.shape = t->shapes[TOY_GROUND + i];
        def.motion = CAIRN_MOTION_STATIC;
        def.sensor = TOY_GROUND + i == TOY_ZONE;
        def.pose.position.y = TOY_GROUND + i == TOY_SLAB ? -0.7 : 0;
        if (!cairn_body_create(world, &def).id) return false;
    }
    rng random = {seed};
    cairn_body last = {0};
    for (int i = 0; i < count; i++) {
        const cairn_body made = add_toy(world, t, &random);
        if (!made.id || (i % 5 == 0 && !join_toys(world, last, made, &random).id)) return false;
        last = made;
    }
    return true;
}

static inline void meddle_with_joints(cairn_world *world, cairn_body a, cairn_body b, rng *random)
{
    cairn_joint joints[MOST_TOY_JOINTS];
    const int count = min_int(cairn_world_joints(world, joints, MOST_TOY_JOINTS), MOST_TOY_JOINTS);
    const int pick = random_below(random, MOST_TOY_JOINTS);
    if (pick >= count)
        join_toys(world, a.id == b.id ? (cairn_body){0} : a, b, random);
    else if (pick % 2)
        cairn_joint_destroy(world, joints[pick]);
    else
        cairn_joint_set_drive(world, joints[pick], CAIRN_FREEDOM_TURN_X, toy_drive(random));
}

/* Some of these calls are refused, such as a push on a static body. */
static inline void meddle_with_body(cairn_world *world, const toys *t, cairn_body b, rng *random)
{
    const vec3 v = vec3_from(random_in_cube(random, 3));
    const int pick = random_below(random, 60);
    switch (random_below(random, 12)) {
    case 0:
        cairn_body_set_pose(world, b, toy_pose(random));
        break;
    case 1:
        cairn_body_set_enabled(world, b, pick % 3);
        break;
    case 2:
        cairn_body_set_shape(world, b, t->shapes[pick % TOY_GROUND]);
        break;
    case 3:
        cairn_body_set_motion(world, b, (cairn_motion)(pick % 5 < 3 ? pick % 5 : 0));
        break;
    case 4:
        cairn_body_set_velocity(world, b, vec3_scale(v, pick ? 1 : 1e9f));
        break;
    case 5:
        cairn_body_add_force(world, b, vec3_scale(v, 1e4f), NULL);
        break;
    case 6:
        cairn_body_add_torque(world, b, vec3_scale(v, 1e3f));
        break;
    case 7:
        cairn_body_set_filter(world, b, (cairn_filter){1, 1, -(pick % 2)});
        break;
    case 8:
        cairn_body_set_surface(
            world, b, (cairn_surface){{0.5f, 0.2f}, 0.02f, 0.02f, {pick % 2 ? 1.0f : 0, 0, 0}});
        break;
    case 9:
        cairn_body_set_dynamics(world, b,
                                (cairn_dynamics){0.1f, 1, 1, pick % 4 ? 0 : (uint32_t)pick, true});
        break;
    case 10:
        cairn_body_set_mass(
            world, b,
            cairn_shape_mass(cairn_body_shape(world, b), 20.0f * (float)(1 + pick * pick)));
        break;
    default:
        cairn_body_wake(world, b);
    }
}

/* One change, which keeps the world's size within bounds. */
static inline void meddle(cairn_world *world, const toys *t, rng *random)
{
    cairn_body bodies[MOST_TOYS];
    const int count = min_int(cairn_world_bodies(world, bodies, MOST_TOYS), MOST_TOYS);
    const int pick = FIXTURES + random_below(random, MOST_TOYS - FIXTURES);
    if (pick >= count)
        add_toy(world, t, random);
    else if (random_below(random, 4) == 0 ||
             dvec3_length(cairn_body_centre(world, bodies[pick])) > 30)
        cairn_body_destroy(world, bodies[pick]);
    else if (random_below(random, 5) == 0)
        meddle_with_joints(world, bodies[random_below(random, count)], bodies[pick], random);
    else
        meddle_with_body(world, t, bodies[pick], random);
}

/* The game's changes before a step: busy spells, with calm ones between in which bodies sleep. */
static inline void play(cairn_world *world, const toys *t, uint64_t seed, int step)
{
    rng random = {hash_word(seed, (uint64_t)step)};
    while (random_below(&random, 100) < (step % 200 < 60 ? 55 : 4)) meddle(world, t, &random);
}

static inline uint64_t hash_contact_events(uint64_t hash, const cairn_contact_event *events,
                                           int count)
{
    for (int i = 0; i < count; i++)
        hash = cairn__hash_bytes(hash, &events[i],
                                 offsetof(cairn_contact_event, impulse) + sizeof(float));
    return hash_word(hash, (uint64_t)count);
}

/* Of the world's state and the last step's events, in their order. */
static inline uint64_t hash_with_events(const cairn_world *world)
{
    const cairn_events e = cairn_world_events(world);
    uint64_t hash = cairn_world_hash(world);
    for (int i = 0; i < e.moved_count; i++)
        hash = hash_word(hash, e.moved[i].body.id ^ e.moved[i].user_data ^
                                   (uint64_t)e.moved[i].fell_asleep << 31);
    hash =
        hash_contact_events(hash_contact_events(hash, e.begun, e.begun_count), e.hits, e.hit_count);
    hash = cairn__hash_bytes(hash, e.ended, (size_t)e.ended_count * sizeof *e.ended);
    hash = cairn__hash_bytes(hash, e.entered, (size_t)e.entered_count * sizeof *e.entered);
    hash = cairn__hash_bytes(hash, e.left, (size_t)e.left_count * sizeof *e.left);
    hash = cairn__hash_bytes(hash, e.broken, (size_t)e.broken_count * sizeof *e.broken);
    return cairn__hash_bytes(hash, e.lost, (size_t)e.lost_count * sizeof *e.lost);
}

/* A snapshot, whose bytes the caller frees. */
typedef struct saved {
    unsigned char *bytes;
    size_t size;
} saved;

static inline saved save_world(const cairn_world *world)
{
    const size_t size = cairn_world_save(world, NULL, 0);
    const saved s = {malloc(size), size};
    if (!s.bytes || cairn_world_save(world, s.bytes, size) != size) abort();
    return s;
}

static inline cairn_status restore_world(cairn_world *world, const toys *t, saved s)
{
    return cairn_world_restore(world, s.bytes, s.size, t->shapes, TOY_COUNT);
}

/* Of all that a snapshot would hold. */
static inline uint64_t hash_of_everything(const cairn_world *world)
{
    const saved s = save_world(world);
    const uint64_t hash = cairn__hash_bytes(0, s.bytes, s.size);
    free(s.bytes);
    return hash;
}

#endif
