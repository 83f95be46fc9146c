/* Worlds of any size, for benchmarks. */
#ifndef CAIRN_TESTS_BENCH_CROWDS_H
#define CAIRN_TESTS_BENCH_CROWDS_H

#include "tests/bench/clock.h"
#include "tests/support/allocator.h"
#include "tests/support/random.h"

#include <cairn/cairn.h>
#include <stdio.h>

enum { PYRAMID_BASE = 10, PYRAMID_CUBES = PYRAMID_BASE * (PYRAMID_BASE + 1) / 2 };

static inline void insist(bool succeeded)
{
    if (succeeded) return;
    (void)fprintf(stderr, "%s\n", cairn_last_error());
    exit(1);
}

static inline cairn_world *counted_world(counting_heap *heap, bool sleep)
{
    cairn_world_def def = cairn_world_defaults();
    def.allocator = heap_allocator(heap);
    def.sleep = sleep;
    cairn_world *world = cairn_world_create(&def);
    insist(world != NULL);
    return world;
}

static inline cairn_body place(cairn_world *world, cairn_body_def *def, dvec3 position)
{
    def->pose.position = position;
    const cairn_body made = cairn_body_create(world, def);
    insist(made.id != 0);
    return made;
}

static inline void lay_floor(cairn_world *world)
{
    cairn_body_def def = cairn_body_defaults();
    def.shape = cairn_shape_box((vec3){2000, 1, 2000});
    def.motion = CAIRN_MOTION_STATIC;
    place(world, &def, (dvec3){0, -1, 0});
    cairn_shape_release(def.shape);
}

/* The place of item `i` in a square grid of `count`. */
static inline dvec3 in_grid(int i, int count, double spacing, double y)
{
    const int side = (int)ceil(sqrt(count)), row = i / side;
    return (dvec3){spacing * (i % side), y, spacing * row};
}

/* Flat pyramids of 55 cubes. */
static inline void build_stacks(cairn_world *world, int count)
{
    lay_floor(world);
    cairn_body_def def = cairn_body_defaults();
    def.shape = cairn_shape_box((vec3){0.5f, 0.5f, 0.5f});
    for (int i = 0; i < count / PYRAMID_CUBES; i++) {
        const dvec3 corner = in_grid(i, count / PYRAMID_CUBES, PYRAMID_BASE + 2, 0.5);
        for (int row = 0; row < PYRAMID_BASE; row++)
            for (int k = 0; k < PYRAMID_BASE - row; k++)
                place(world, &def, dvec3_add(corner, (dvec3){k + 0.5 * row, row, 0}));
    }
    cairn_shape_release(def.shape);
}

/* Rocks dropped five deep. */
static inline void build_pile(cairn_world *world, int count)
{
    lay_floor(world);
    rng random = {1};
    vec3 points[16];
    for (int i = 0; i < 16; i++) points[i] = vec3_scale(vec3_from(random_direction(&random)), 0.5f);
    cairn_body_def def = cairn_body_defaults();
    def.shape = cairn_shape_hull(&(cairn_hull_def){.points = points, .point_count = 16});
    for (int i = 0; i < count; i++) {
        def.pose.rotation = random_rotation(&random);
        place(world, &def, in_grid(i / 5, count / 5, 1, 0.5 + i % 5));
    }
    cairn_shape_release(def.shape);
}

/* Weightless balls, at one density whatever their number. */
static inline void build_swarm(cairn_world *world, int count)
{
    rng random = {2};
    cairn_body_def def = cairn_body_defaults();
    def.shape = cairn_shape_sphere(0.25f);
    def.dynamics.gravity_scale = 0;
    def.surface.material.restitution = 1;
    for (int i = 0; i < count; i++) {
        def.velocity = vec3_from(random_in_cube(&random, 2));
        place(world, &def, random_in_cube(&random, cbrt(count)));
    }
    cairn_shape_release(def.shape);
}

/* Pendulums of ten balls, released level. */
static inline void build_chains(cairn_world *world, int count)
{
    cairn_body_def def = cairn_body_defaults();
    def.shape = cairn_shape_sphere(0.2f);
    cairn_joint_def link = cairn_joint_defaults();
    for (int i = 0; i < count; i++) {
        link.anchor = dvec3_add(in_grid(i / 10, count / 10, 12, 0), (dvec3){0.5 * (i % 10), 0, 0});
        link.a = i % 10 ? link.b : (cairn_body){0};
        link.b = place(world, &def, dvec3_add(link.anchor, (dvec3){0.25, 0, 0}));
        insist(cairn_joint_create(world, &link).id != 0);
    }
    cairn_shape_release(def.shape);
}

typedef struct crowd {
    const char *name;
    void (*build)(cairn_world *world, int count);
} crowd;

static const crowd CROWDS[] = {{"stacks", build_stacks},
                               {"pile", build_pile},
                               {"swarm", build_swarm},
                               {"chains", build_chains}};
enum { CROWD_COUNT = sizeof CROWDS / sizeof *CROWDS };

/* In milliseconds. */
typedef struct step_times {
    double mean, slowest;
} step_times;

static inline step_times time_steps(cairn_world *world, int count)
{
    step_times times = {0, 0};
    for (int i = 0; i < count; i++) {
        const double start = seconds_now();
        insist(cairn_world_step(world, 1.0f / 60) == CAIRN_OK);
        const double spent = 1e3 * (seconds_now() - start);
        times.mean += spent / count;
        times.slowest = max_double(times.slowest, spent);
    }
    return times;
}

#endif
