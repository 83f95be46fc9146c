/* The world, and what its parts ask of one another. */
#ifndef CAIRN_ENGINE_WORLD_H
#define CAIRN_ENGINE_WORLD_H

#include "base/error.h"
#include "broadphase/broadphase.h"
#include "engine/bodies/motion.h"
#include "engine/contacts/contact.h"
#include "engine/islands.h"
#include "engine/joints/joint.h"

#include <cairn/events.h>
#include <string.h>

enum { STAGE_COUNT = CAIRN_STAGE_FINISH + 1, MAX_BODIES = 1 << 24, MAX_JOINTS = 1 << 24 };

/* In seconds. */
#define MIN_STEP 1e-6f
#define MAX_STEP 1.0f

typedef ARRAY(uint8_t) byte_array;

/* A contact with something to tell, and the places of its events in their lists. */
typedef struct contact_report {
    int32_t link, marks;
    int32_t change_at, hit_at;
} contact_report;

typedef struct event_lists {
    ARRAY(contact_report) reports;
    ARRAY(cairn_move_event) moved;
    ARRAY(cairn_contact_event) begun, hits;
    ARRAY(cairn_end_event) ended;
    ARRAY(cairn_sensor_event) entered, left;
    ARRAY(cairn_break_event) broken;
    ARRAY(cairn_body) lost;
} event_lists;

/* A touching pair that was taken apart between steps, which the next step reports. */
typedef struct parting {
    cairn_body a, b;
    bool sensed; /* a is a sensor */
} parting;

/* One worker's tallies, on a cache line of their own. */
typedef struct worker_counts {
    _Alignas(64) int by_solver[SOLVER_COUNT];
    int recycled;
} worker_counts;

/* What a parallel loop notes of each awake contact, for one thread to act on in order. */
enum {
    MARK_BEGAN = 1,
    MARK_ENDED = 2,
    MARK_HIT = 4,
    MARK_WAKES = 8,
    MARK_SEAM = 16,
    MARK_IDLE = 32,
    MARK_SENSED = 64
};

enum { MARKS_A_WORD = sizeof(uint64_t) };

/* The first place from `at` whose marks include one of `wanted`, or else `end`. Most have none,
 * so it reads a word at a time, and the array has a word to spare. */
static inline int next_marked(const byte_array *marks, int at, int end, int wanted)
{
    for (; at < end; at += MARKS_A_WORD) {
        uint64_t word;
        memcpy(&word, marks->items + at, sizeof word);
        if (end - at < MARKS_A_WORD) word &= ((uint64_t)1 << 8 * (end - at)) - 1;
        word &= 0x0101010101010101u * (uint64_t)wanted;
        if (word) return at + lowest_bit(word) / 8;
    }
    return end;
}

typedef struct solver_state solver_state;

struct cairn_world {
    cairn_allocator allocator;
    task_pool *pool;
    cairn_simd simd;
    vec3 gravity;
    bool sleep;
    float hit_speed;
    float seconds;         /* of the step under way, or of the last */
    bool step_failed;      /* what it had to report is kept for the next */
    bool contacts_updated; /* by a step that then failed, with no body woken or changed since */

    ARRAY(body) bodies;
    ARRAY(aabb) boxes; /* beside the bodies */
    int32_t first_free_body;
    int body_count;
    index_array awake; /* NONE where one has left since the last packing */
    bool awake_has_gaps;
    index_array disturbed;

    cairn_broadphase *broadphase;
    uint32_t box_epoch;
    bool all_disturbed;    /* every box must be looked at again */
    bool pairs_unverified; /* some contacts' boxes may have parted unreported */

    contact_store contacts;
    joint_store joints;
    island_set islands;
    solver_state *solver;
    ARRAY(flight) solved; /* beside islands.bodies */

    byte_array contact_marks, body_marks;
    index_array moved_boxes, pair_verdicts;
    event_lists events;
    ARRAY(parting) partings;

    cairn_world *spare; /* the arrays that a snapshot is read into, or NULL */

    worker_counts counts[MAX_WORKERS];
    float stage_ms[STAGE_COUNT];
    cairn_world_stats stats;
};

static inline cairn_body body_handle(const cairn_world *world, int index)
{
    return (cairn_body){index == NONE ? 0
                                      : handle_of(index, world->bodies.items[index].generation)};
}

static inline int body_index(const cairn_world *world, const body *b)
{
    return (int)(b - world->bodies.items);
}

/* NULL for NONE. */
static inline body *body_or_null(const cairn_world *world, int index)
{
    return index == NONE ? NULL : &world->bodies.items[index];
}

static inline bool filters_collide(cairn_filter a, cairn_filter b)
{
    if (a.group != 0 && a.group == b.group) return a.group > 0;
    return (a.category & b.mask) && (b.category & a.mask);
}

/* Checks the caller's room for a list of results. */
static inline bool check_list(const void *items, int capacity, const char *name)
{
    return cairn__check_not_negative(capacity, "capacity") &&
           (capacity == 0 || check_pointer(items, name));
}

/* bodies/lifetime.c */

/* The body, or NULL with an error about `name` if the world is null or the handle stale. */
body *cairn__find_body(const cairn_world *world, cairn_body handle, const char *name);

/* Makes room for `count` bodies in all, in every list that can hold them. */
bool cairn__bodies_reserve(cairn_world *world, int count);

/* Takes a body out of the simulation, waking what it held up; and puts it back. */
void cairn__withdraw_body(cairn_world *world, body *b);
void cairn__admit_body(cairn_world *world, body *b, bool awake);

/* bodies/sleep.c */

/* Wakes the body, and all that fell asleep with it. */
void cairn__wake_body(cairn_world *world, body *b);
void cairn__wake_neighbours(cairn_world *world, const body *b);

/* Wakes the sleepers in the body's box, for when it may have no contact with them yet. */
void cairn__wake_bystanders(cairn_world *world, const body *b);

/* Takes a body from the awake, or from its ring of sleepers, to rest by itself. */
void cairn__rest_body(cairn_world *world, body *b);
void cairn__pack_awake(cairn_world *world);

/* Lets the bodies and islands sleep whose marks have BODY_DROWSY. */
void cairn__fall_asleep(cairn_world *world);

enum { BODY_DROWSY = 1, BODY_STILL = 2, BODY_LEFT_BOX = 4, BODY_LOST = 8 };

/* bodies/bounds.c */

/* Notes that the user changed the body, so that the next step looks at its box first. */
void cairn__disturb_body(cairn_world *world, body *b);

/* Fits the body's box to its coming step, given that it has just moved by up to `moved`. Returns
 * whether the box changed. Safe for different bodies at once. */
bool cairn__fit_box(cairn_world *world, body *b, float moved);

/* Hands the body's box to the broad phase. If memory runs out, the next step tries again. */
bool cairn__place_box(cairn_world *world, body *b);

/* Has the broad phase report all of the body's pairs again. */
void cairn__renew_pairs(cairn_world *world, body *b);

/* Disables a body that is past the limits of place or speed, and reports it. */
void cairn__lose_body(cairn_world *world, body *b);

/* contacts/pairs.c */

bool cairn__may_collide(const cairn_world *world, int index_a, int index_b);
void cairn__remove_contact(cairn_world *world, int index);

/* joints/lifetime.c */

/* Destroys the overloaded among the joints just solved, and lets the idle ones rest. */
void cairn__break_joints(cairn_world *world, const edge *solved, int count);
void cairn__remove_joints_of(cairn_world *world, const body *b);

/* events.c */

bool cairn__reserve_events(cairn_world *world);
void cairn__clear_events(cairn_world *world);
void cairn__report_contacts(cairn_world *world);

/* The stages of a step. Those that return false ran out of memory, and moved no body. */

bool cairn__update_boxes(cairn_world *world);
bool cairn__update_pairs(cairn_world *world);
bool cairn__update_contacts(cairn_world *world);
bool cairn__find_islands(cairn_world *world);
void cairn__finish_step(cairn_world *world);

#endif
