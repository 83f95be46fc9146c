/* Small worlds, built through the public API. A call that fails, fails the test. */
#ifndef CAIRN_TESTS_SUPPORT_WORLDS_H
#define CAIRN_TESTS_SUPPORT_WORLDS_H

#include "base/dvec3.h"
#include "tests/support/test.h"

#include <cairn/cairn.h>

#define GRAVITY 9.81
#define STEP (1.0f / 60)

static inline cairn_world *make_world(double gravity, bool sleep)
{
    cairn_world_def def = cairn_world_defaults();
    def.gravity = (vec3){0, (float)-gravity, 0};
    def.sleep = sleep;
    cairn_world *world = cairn_world_create(&def);
    REQUIRE(world != NULL);
    return world;
}

/* These definitions hold a reference to their shape, which add_body gives up. */
static inline cairn_body_def shape_at(const cairn_shape *shape, dvec3 position)
{
    cairn_body_def def = cairn_body_defaults();
    def.shape = shape;
    def.pose.position = position;
    return def;
}

static inline cairn_body_def box_at(vec3 half_extents, dvec3 position)
{
    return shape_at(cairn_shape_box(half_extents), position);
}

/* A metre cube, of 1,000 kg. */
static inline cairn_body_def cube_at(double x, double y, double z)
{
    return box_at((vec3){0.5f, 0.5f, 0.5f}, (dvec3){x, y, z});
}

static inline cairn_body_def ball_at(float radius, dvec3 position)
{
    return shape_at(cairn_shape_sphere(radius), position);
}

/* Static and 200 m wide, with its top at y = 0. */
static inline cairn_body_def floor_def(void)
{
    cairn_body_def def = box_at((vec3){100, 0.5f, 100}, (dvec3){0, -0.5, 0});
    def.motion = CAIRN_MOTION_STATIC;
    return def;
}

static inline cairn_body add_body(cairn_world *world, cairn_body_def def)
{
    const cairn_body made = cairn_body_create(world, &def);
    cairn_shape_release(def.shape);
    REQUIRE(made.id != 0);
    return made;
}

static inline cairn_body add_floor(cairn_world *world)
{
    return add_body(world, floor_def());
}

static inline cairn_joint add_joint(cairn_world *world, cairn_joint_def def)
{
    const cairn_joint made = cairn_joint_create(world, &def);
    REQUIRE(made.id != 0);
    return made;
}

static inline void run_steps(cairn_world *world, int count, float step)
{
    for (int i = 0; i < count; i++) assert_ok(cairn_world_step(world, step));
}

static inline void run_for(cairn_world *world, double seconds)
{
    run_steps(world, (int)(seconds / (double)STEP + 0.5), STEP);
}

static inline dvec3 position_of(const cairn_world *world, cairn_body of)
{
    return cairn_body_pose(world, of).position;
}

static inline double speed_of(const cairn_world *world, cairn_body of)
{
    return dvec3_length(dvec3_from(cairn_body_velocity(world, of)));
}

/* About the body's centre of mass, in world axes. */
static inline vec3 angular_momentum_of(const cairn_world *world, cairn_body of)
{
    const quat rotation = cairn_body_pose(world, of).rotation;
    const cairn_mass mass = cairn_body_mass(world, of);
    const vec3 spin = quat_unapply(rotation, cairn_body_angular_velocity(world, of));
    return quat_apply(rotation, mat3_apply(&mass.inertia, spin));
}

static inline double kinetic_energy_of(const cairn_world *world, cairn_body of)
{
    const double speed = speed_of(world, of), mass = cairn_body_mass(world, of).mass;
    const double turning =
        vec3_dot(angular_momentum_of(world, of), cairn_body_angular_velocity(world, of));
    return 0.5 * (mass * speed * speed + turning);
}

/* `axis` is a unit vector. */
static inline quat turn_about(vec3 axis, double angle)
{
    const vec3 v = vec3_scale(axis, (float)sin(angle / 2));
    return (quat){v.x, v.y, v.z, (float)cos(angle / 2)};
}

#endif
