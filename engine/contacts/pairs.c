/* Making and removing contacts as the broad phase reports its pairs. A report is taken as a hint
 * and checked against the boxes, so that one heard twice does no harm. */
#include "engine/world.h"

enum { BEGUN_CONVEX = 1, BEGUN_CONCAVE = 2, BEGUN_SWAPPED = 4 };

enum { PAIRS_A_TASK = 32 };

bool cairn__may_collide(const cairn_world *world, int index_a, int index_b)
{
    const body *a = &world->bodies.items[index_a], *b = &world->bodies.items[index_b];
    if (a->sensor || b->sensor)
        return a->sensor != b->sensor && filters_collide(a->filter, b->filter);
    if (!(body_is_dynamic(a) || body_is_dynamic(b)) || !filters_collide(a->filter, b->filter))
        return false;

    const link_set *joints = &world->joints.graph;
    const bool from_a = a->link_count[LINK_JOINT] <= b->link_count[LINK_JOINT];
    FOR_EACH_LINK (joints, from_a ? a : b, end)
        if (link_other_body(joints, end) == (from_a ? index_b : index_a) &&
            !world->joints.items.items[end >> 1].collide)
            return false;
    return true;
}

void cairn__remove_contact(cairn_world *world, int index)
{
    const body_link *link = &world->contacts.graph.links.items[index];
    if (world->contacts.items.items[index].touching) {
        const int a = link->bodies[0];
        world->partings.items[world->partings.count++] =
            (parting){body_handle(world, a), body_handle(world, link->bodies[1]),
                      world->bodies.items[a].sensor};
    }
    cairn__contacts_remove(&world->contacts, world->bodies.items, index);
}

static bool boxes_overlap(const cairn_world *world, int a, int b)
{
    return aabb_overlaps(&world->boxes.items[a], &world->boxes.items[b]);
}

/* The workers judge the reports, and one thread then acts on the verdicts in order. */
typedef struct hearing {
    const cairn_world *world;
    const cairn_box_pair *pairs;
} hearing;

/* The verdict is the contact to remove, or NONE. */
static void judge_ended(void *context, int begin, int end, int worker)
{
    (void)worker;
    const hearing *h = context;
    const cairn_world *world = h->world;
    for (int i = begin; i < end; i++) {
        const int a = (int)h->pairs[i].a, b = (int)h->pairs[i].b;
        world->pair_verdicts.items[i] =
            max_int(a, b) >= world->bodies.count || boxes_overlap(world, a, b)
                ? NONE
                : cairn__links_find(&world->contacts.graph, world->bodies.items, a, b);
    }
}

/* The verdict is a set of BEGUN_* flags. */
static void judge_begun(void *context, int begin, int end, int worker)
{
    (void)worker;
    const hearing *h = context;
    const cairn_world *world = h->world;
    const body *bodies = world->bodies.items;
    for (int i = begin; i < end; i++) {
        const int index_a = (int)h->pairs[i].a, index_b = (int)h->pairs[i].b;
        const body *a = &bodies[index_a], *b = &bodies[index_b];
        const bool is_new =
            cairn__may_collide(world, index_a, index_b) &&
            cairn__links_find(&world->contacts.graph, bodies, index_a, index_b) == NONE;
        const bool a_first = a->sensor != b->sensor ? a->sensor : a->reach >= b->reach;
        world->pair_verdicts.items[i] =
            is_new ? (pair_is_convex(a, b) ? BEGUN_CONVEX : BEGUN_CONCAVE) |
                         (a_first ? 0 : BEGUN_SWAPPED)
                   : 0;
    }
}

static void end_pairs(cairn_world *world, const cairn_box_pair *pairs, int count)
{
    cairn__tasks_for(world->pool, count, PAIRS_A_TASK, judge_ended, &(hearing){world, pairs});
    for (int i = 0; i < count; i++)
        if (world->pair_verdicts.items[i] != NONE)
            cairn__remove_contact(world, world->pair_verdicts.items[i]);
}

static bool begin_pairs(cairn_world *world, const cairn_box_pair *pairs, int count)
{
    cairn__tasks_for(world->pool, count, PAIRS_A_TASK, judge_begun, &(hearing){world, pairs});
    const int32_t *verdicts = world->pair_verdicts.items;
    int convex = 0, concave = 0;
    for (int i = 0; i < count; i++) {
        convex += (verdicts[i] & BEGUN_CONVEX) != 0;
        concave += (verdicts[i] & BEGUN_CONCAVE) != 0;
    }
    if (!cairn__contacts_reserve(&world->contacts, &world->allocator, convex, concave))
        return false;
    for (int i = 0; i < count; i++) {
        if (verdicts[i] == 0) continue;
        const int a = (int)pairs[i].a, b = (int)pairs[i].b;
        const bool swapped = verdicts[i] & BEGUN_SWAPPED;
        cairn__links_wake(&world->contacts.graph,
                          cairn__contacts_add(&world->contacts, world->bodies.items,
                                              swapped ? b : a, swapped ? a : b));
    }
    return true;
}

static void verify_pairs(cairn_world *world)
{
    const link_set *graph = &world->contacts.graph;
    for (int i = 0; i < graph->links.count; i++) {
        const body_link *link = &graph->links.items[i];
        if (!link_is_free(link) && !boxes_overlap(world, link->bodies[0], link->bodies[1]))
            cairn__remove_contact(world, i);
    }
    world->pairs_unverified = false;
}

/* For when memory has run out: the broad phase must report these again. */
static void postpone_pairs(cairn_world *world, const cairn_box_pair *pairs, int count)
{
    for (int i = 0; i < count; i++) {
        body *b = &world->bodies.items[pairs[i].b];
        if (b->placed) cairn__broadphase_remove(world->broadphase, pairs[i].b);
        b->placed = false;
        cairn__disturb_body(world, b);
    }
}

bool cairn__update_pairs(cairn_world *world)
{
    cairn_pair_changes changes;
    if (!cairn__broadphase_update(world->broadphase, &changes)) return false;
    world->box_epoch++;

    /* Room for a pair to a body, which a steady step seldom passes. */
    const int most = max_int(max_int(changes.begun_count, changes.ended_count), world->awake.count);
    const bool has_room = ARRAY_RESERVE(&world->allocator, world->pair_verdicts, most);
    if (has_room) end_pairs(world, changes.ended, changes.ended_count);
    if (world->pairs_unverified || !has_room) verify_pairs(world);
    if (has_room && begin_pairs(world, changes.begun, changes.begun_count)) return true;
    postpone_pairs(world, changes.begun, changes.begun_count);
    return false;
}
