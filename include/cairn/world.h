/* A world of bodies, and its step. One thread at a time may change a world; any number may read it
 * between steps. Separate worlds share nothing but shapes. */
#ifndef CAIRN_WORLD_H
#define CAIRN_WORLD_H

#include <cairn/pair.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Opaque. It owns its bodies and joints. */
typedef struct cairn_world cairn_world;

/* How to make a world. Start from cairn_world_defaults. */
typedef struct cairn_world_def {
    cairn_vec3 gravity; /* m/s^2 */
    bool sleep;         /* whether bodies at rest may stop being simulated */
    float hit_speed;    /* the least closing speed that makes a hit event, m/s */
    cairn_simd simd;
    cairn_threads threads;
    cairn_allocator allocator;
} cairn_world_def;

/* Earth's gravity down Y, sleep on, hits from 1 m/s, one thread, and the C library's memory. */
CAIRN_API cairn_world_def cairn_world_defaults(void);

/* An empty world, for the caller to destroy. NULL means the defaults. */
CAIRN_API cairn_world *cairn_world_create(const cairn_world_def *def);

/* Destroys the world with its bodies and joints. NULL is ignored. */
CAIRN_API void cairn_world_destroy(cairn_world *world);

/* Advances by `seconds`: from 1e-6 to 1, and best kept fixed between 1/240 and 1/30. If memory runs
 * out, no body has moved and the step may be tried again. */
CAIRN_API cairn_status cairn_world_step(cairn_world *world, float seconds);

/* Gravity in m/s^2. Changing it wakes every body. */
CAIRN_API cairn_vec3 cairn_world_gravity(const cairn_world *world);
CAIRN_API cairn_status cairn_world_set_gravity(cairn_world *world, cairn_vec3 gravity);

/* A hash of every body's pose, velocities and sleep, bit for bit. The same calls give the same hash
 * on any thread count, instruction set, compiler and processor. */
CAIRN_API uint64_t cairn_world_hash(const cairn_world *world);

/* The stages of a step, in order. */
typedef enum cairn_stage {
    CAIRN_STAGE_BROADPHASE = 0,
    CAIRN_STAGE_NARROWPHASE,
    CAIRN_STAGE_ISLANDS,
    CAIRN_STAGE_SOLVER,
    CAIRN_STAGE_FINISH /* new poses, continuous collision, sleep and events */
} cairn_stage;

/* "broadphase", "narrowphase", "islands", "solver" or "finish"; NULL past the last. Cairn owns
 * the text. */
CAIRN_API const char *cairn_stage_name(cairn_stage stage);

/* The wall time that the last step spent in a stage, in milliseconds. */
CAIRN_API float cairn_world_stage_ms(const cairn_world *world, cairn_stage stage);

/* How many pairs the last step sent to a solver; for CAIRN_SOLVER_AUTO, to any. */
CAIRN_API int cairn_world_solver_count(const cairn_world *world, cairn_solver solver);

/* Counts of bodies, joints and pairs as they stand, and the rest as of the last step. */
typedef struct cairn_world_stats {
    int bodies, awake_bodies, joints;
    int pairs;          /* whose broad-phase boxes overlap */
    int recycled_pairs; /* that had moved too little to need a solver */
    int manifolds;      /* solved */
    int islands;        /* awake */
    int stiff_bodies;   /* that needed the direct solver */
    float step_ms;      /* wall time */
    float serial_ms;    /* the part of it that only one thread can work on */
    cairn_simd simd;    /* the instruction set in use */
} cairn_world_stats;

/* A copy of the world's counts and times. */
CAIRN_API cairn_world_stats cairn_world_stats_of(const cairn_world *world);

#ifdef __cplusplus
}
#endif
#endif
