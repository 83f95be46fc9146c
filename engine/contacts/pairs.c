/* Making and removing contacts as the broad phase reports its pairs. A report is taken as a hint
 * and checked against the boxes, so that one heard twice does no harm. */
#include "engine/world.h"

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

static void end_pair(cairn_world *world, int a, int b)
{
    if (max_int(a, b) >= world->bodies.count) return;
    const int index = cairn__links_find(&world->contacts.graph, world->bodies.items, a, b);
    if (index != NONE && !boxes_overlap(world, a, b)) cairn__remove_contact(world, index);
}

static void begin_pair(cairn_world *world, int a, int b)
{
    body *bodies = world->bodies.items;
    if (!cairn__may_collide(world, a, b) ||
        cairn__links_find(&world->contacts.graph, bodies, a, b) != NONE)
        return;
    const bool a_first = bodies[a].sensor != bodies[b].sensor ? bodies[a].sensor
                                                              : bodies[a].reach >= bodies[b].reach;
    const int index =
        cairn__contacts_add(&world->contacts, bodies, a_first ? a : b, a_first ? b : a);
    cairn__links_wake(&world->contacts.graph, index);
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

bool cairn__update_pairs(cairn_world *world)
{
    cairn_pair_changes changes;
    if (!cairn__broadphase_update(world->broadphase, &changes)) return false;
    world->box_epoch++;
    for (int i = 0; i < changes.ended_count; i++)
        end_pair(world, (int)changes.ended[i].a, (int)changes.ended[i].b);
    if (world->pairs_unverified) verify_pairs(world);

    body *bodies = world->bodies.items;
    int convex = 0;
    for (int i = 0; i < changes.begun_count; i++)
        convex += pair_is_convex(&bodies[changes.begun[i].a], &bodies[changes.begun[i].b]);
    if (!cairn__contacts_reserve(&world->contacts, &world->allocator, convex,
                                 changes.begun_count - convex)) {
        /* The broad phase must report them again. */
        for (int i = 0; i < changes.begun_count; i++) {
            body *b = &bodies[changes.begun[i].b];
            if (b->placed) cairn__broadphase_remove(world->broadphase, changes.begun[i].b);
            b->placed = false;
            cairn__disturb_body(world, b);
        }
        return false;
    }
    cairn__links_pack(&world->contacts.graph);
    for (int i = 0; i < changes.begun_count; i++)
        begin_pair(world, (int)changes.begun[i].a, (int)changes.begun[i].b);
    return true;
}
