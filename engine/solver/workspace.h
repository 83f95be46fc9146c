/* What one group of islands is solved in, and the kernels that work on it. */
#ifndef CAIRN_ENGINE_SOLVER_WORKSPACE_H
#define CAIRN_ENGINE_SOLVER_WORKSPACE_H

#include "base/simd.h"
#include "engine/solver/plan.h"

/* Islands of one effort, solved together. */
typedef struct group {
    effort effort;
    bool shared;                   /* by all the workers; otherwise one takes it whole */
    int first_island, last_island; /* linked by next_in_group */
    int body_count, patch_count, joint_count, kinematic_count;
} group;

/* A body's slot is this many floats in each array: two vectors, each padded to four. */
enum { SLOT = 8, SLOT_HALF = 4 };

#define SLOT_GAP INT32_MIN

static inline int runs_of(int slots)
{
    return (slots + MAX_LANES - 1) / MAX_LANES;
}

/* This many constraints stay in a core's second-level cache through their substeps. Small islands
 * are gathered up to it, and one of twice as many is cut into parts that the workers share. */
enum { GROUP_CONSTRAINTS = 640, SHARED_CONSTRAINTS = 2 * GROUP_CONSTRAINTS };

/* What any lane of a batch of patches asks for. The kernels skip the rest, to the same effect. */
enum { BATCH_MANY_POINTS = 1, BATCH_GAP = 2, BATCH_ROLLING = 4 };

/* Constraints of one sort, in batches whose lanes share no body that can move. */
typedef struct batch_list {
    float *batches;
    int32_t *slots[2]; /* for each lane, the offsets of its bodies' slots, in floats */
    int32_t *sources;  /* for each lane, its patch's offset in floats, or its joint's index */
    uint8_t *filled;   /* for each batch, its lanes in use; the others repeat the first, unbodied */
    uint32_t *needs;   /* for each batch: BATCH_*, or a joint's */
    int *part_starts;  /* in batches. Part 1 is the whole; part n's halves are 2n and 2n + 1 */
    int count;
    int32_t *stiff_lanes;
    int stiff_count;
} batch_list;

typedef enum solver_phase {
    PHASE_SUBSTEP, /* everything, on the velocities */
    PHASE_BOUNCE,  /* normals and joints, aiming for the speeds of rebound */
    PHASE_RUB,     /* the friction that a bounce has earned */
    PHASE_CORRECT  /* normals and joints, on a last shift of position that leaves no velocity */
} solver_phase;

/* No blow is believed that sends a body this many times faster than anything was going. */
#define MAX_SPEED_GAIN 3.0f

/* The most that any of its points would reach by the end of the step, if left alone. */
static inline float top_speed(const body *b, float seconds)
{
    return vec3_length(b->velocity) + vec3_length(b->spin) * b->reach + b->acceleration * seconds;
}

/* Whether the step has sped it up past belief by itself, and to more than its size in a step. */
static inline bool may_be_flung(const body *b, const flight *solved, float seconds)
{
    const float squared = vec3_length_squared(solved->velocity);
    return squared * seconds * seconds > b->size * b->size &&
           sqrtf(squared) > MAX_SPEED_GAIN * top_speed(b, seconds);
}

typedef struct stiff_system stiff_system;

typedef struct workspace {
    cairn_world *world;
    const group *group;
    const plan_scratch *plan;
    task_pool *pool; /* NULL where one worker has the group to itself */
    int lanes;
    float h, inverse_h; /* the substep, s */

    solver_phase phase;
    bool opens_substep; /* this pass is the first of its substep */
    bool backwards;     /* this pass takes everything in reverse order */
    int substep;
    shared_int overlapping; /* whether any patch wants correcting */
    shared_int flinging;    /* whether any body may have been flung */

    /* Slots: the bodies, a copy of a kinematic body for each of its constraints, and some that
     * stand for all that is static. */
    int slot_count;
    int body_slots;  /* those of the bodies, and gaps that keep the leaves' runs apart */
    int32_t *places; /* for each body's slot, its place among the islands' bodies, or SLOT_GAP */
    float *velocity; /* linear and angular */
    float *previous; /* the same as the substep began; in the end, the shift */
    float *travel;   /* the sum of h times velocity */
    float *inertia;  /* inverse: the diagonal, then xy, xz and yz */
    float *extra;    /* inverse mass along each axis, then the turn so far as a quaternion */
    float *solving;  /* `velocity`, or the shift */

    int leaves;     /* the parts that are not cut further: a power of two */
    int *leaf_runs; /* where each begins, in runs of MAX_LANES slots, and where the last ends */
    int32_t *slot_of_member;  /* these three only where there are several */
    uint16_t *leaf_of_member; /* as a part */
    int32_t *sort_table;      /* with a key for each part, and one more */

    batch_list contacts, joints;
    stiff_system *stiff; /* or NULL */
} workspace;

/* Each takes a range of batches, or of MAX_LANES slots at a time. Its context is the workspace. */
typedef struct contact_kernels {
    int lanes;
    task_range *prepare, *warm_start, *solve, *aim_bounce, *aim_correction;
} contact_kernels;

typedef struct joint_kernels {
    task_range *prepare, *warm_start, *solve, *aim_correction;
} joint_kernels;

typedef struct body_kernels {
    task_range *integrate;
} body_kernels;

LANES_DECLARE(contact_kernels, cairn__contact_kernels);
LANES_DECLARE(joint_kernels, cairn__joint_kernels);
LANES_DECLARE(body_kernels, cairn__body_kernels);

static inline void run_range(const workspace *w, int count, int grain, task_range *range,
                             void *context)
{
    if (w->pool)
        cairn__tasks_for(w->pool, count, grain, range, context);
    else
        range(context, 0, count, 0);
}

/* NULL for a gap, and for a body that the solver cannot move. */
static inline const member *member_in_slot(const workspace *w, int slot)
{
    return slot < w->body_slots && w->places[slot] != SLOT_GAP
               ? &w->plan->members.items[w->places[slot]]
               : NULL;
}

static inline vec3 slot_vector(const float *at)
{
    return (vec3){at[0], at[1], at[2]};
}

static inline void set_slot_vector(float *at, vec3 v)
{
    const float padded[SLOT_HALF] = {v.x, v.y, v.z, 0};
    memcpy(at, padded, sizeof padded);
}

/* Hands out stretches of one block. With no block, it only measures. */
typedef struct arena {
    char *block;
    size_t used;
} arena;

static inline void *arena_take(arena *a, size_t count, size_t size)
{
    void *start = a->block ? a->block + a->used : NULL;
    a->used += (count * size + 63) / 64 * 64;
    return start;
}

/* dissection.c: sets the places and the leaves. With no block, it only takes the room. */
void cairn__place_bodies(workspace *w, arena *room);

/* batching.c: colours the group's constraints and deals them into lanes. Returns the instruction
 * set for the lanes that it chose. With no block, it only takes the room. */
cairn_simd cairn__make_batches(workspace *w, arena *room);

/* transfer.c: between the world and the workspace. */
task_range cairn__load_bodies, cairn__level_bodies, cairn__store_bodies, cairn__store_patches,
    cairn__load_joints, cairn__store_joints;

/* energy.c: for an island that nothing drives, once it is in world->solved. */
void cairn__forbid_energy_gain(const cairn_world *world, const island *piece);
void cairn__forbid_flings(const cairn_world *world, const island *piece);

/* group.c: solves the group in `room`. With no block, it only takes the room. */
void cairn__solve_group(cairn_world *world, const plan_scratch *plan, const group *g,
                        task_pool *pool, arena *room);

#endif
