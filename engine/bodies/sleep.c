/* Falling asleep and waking. An island sleeps as a ring of bodies, and wakes whole. */
#include "engine/world.h"

#include "engine/sort.h"

void cairn__pack_awake(cairn_world *world)
{
    if (!world->awake_has_gaps) return;
    int kept = 0;
    for (int i = 0; i < world->awake.count; i++) {
        const int32_t index = world->awake.items[i];
        if (index == NONE) continue;
        if (kept != i) {
            world->awake.items[kept] = index;
            world->bodies.items[index].awake_at = kept;
        }
        kept++;
    }
    world->awake.count = kept;
    world->awake_has_gaps = false;
}

static void wake_links(link_set *set, const body *b)
{
    FOR_EACH_LINK (set, b, end) cairn__links_wake(set, end >> 1);
}

void cairn__wake_body(cairn_world *world, body *b)
{
    world->contacts_updated = false;
    b->rest_time = 0;
    if (body_is_awake(b) || !b->enabled || b->motion == CAIRN_MOTION_STATIC) return;
    const int first_contact = world->contacts.graph.awake.count,
              first_joint = world->joints.graph.awake.count;
    while (!body_is_awake(b)) {
        const int index = body_index(world, b);
        body *next = &world->bodies.items[b->next];
        b->awake_at = world->awake.count;
        world->awake.items[world->awake.count++] = index;
        b->next = b->previous = index;
        b->rest_time = 0;
        wake_links(&world->contacts.graph, b);
        wake_links(&world->joints.graph, b);
        b = next;
    }
    cairn__links_sort_from(&world->contacts.graph, first_contact);
    cairn__links_sort_from(&world->joints.graph, first_joint);
}

/* Goes through the links in their sorted order, since the order of waking decides that of solving.
 */
static void wake_across(cairn_world *world, link_set *set, const body *b)
{
    const int first = set->awake.count;
    wake_links(set, b);
    cairn__links_sort_from(set, first);
    const int end = set->awake.count;

    /* A link that was awake already has a sleeping body only if the last step left it idle. */
    int start = end;
    FOR_EACH_LINK (set, b, at) {
        const body *other = body_or_null(world, link_other_body(set, at));
        if (other && body_is_dynamic(other) && !body_is_awake(other))
            start = min_int(start, set->links.items[at >> 1].awake_at);
    }
    const int index = body_index(world, b);
    for (int i = start; i < end; i++) {
        if (set->awake.items[i] == NONE) continue;
        const body_link *link = &set->links.items[set->awake.items[i]];
        if (link->bodies[0] != index && link->bodies[1] != index) continue;
        if (set->kind == LINK_CONTACT &&
            world->contacts.items.items[set->awake.items[i]].patch_count == 0)
            continue;
        body *other = body_or_null(world, link->bodies[link->bodies[0] == index]);
        if (other && body_is_dynamic(other)) cairn__wake_body(world, other);
    }
}

void cairn__wake_neighbours(cairn_world *world, const body *b)
{
    world->contacts_updated = false;
    wake_across(world, &world->contacts.graph, b);
    wake_across(world, &world->joints.graph, b);
}

typedef struct alarm {
    cairn_world *world;
    int source;
} alarm;

static bool wake_bystander(void *context, uint32_t id)
{
    const alarm *a = context;
    body *other = &a->world->bodies.items[id];
    if (body_is_dynamic(other) && !body_is_awake(other) && !other->sensor &&
        cairn__may_collide(a->world, a->source, (int)id))
        cairn__wake_body(a->world, other);
    return true;
}

static bool index_precedes(const void *context, const void *first, const void *second)
{
    (void)context;
    return *(const int32_t *)first < *(const int32_t *)second;
}

void cairn__wake_bystanders(cairn_world *world, const body *b)
{
    if (b->sensor) return;
    index_array *awake = &world->awake;
    const int first = awake->count, first_contact = world->contacts.graph.awake.count,
              first_joint = world->joints.graph.awake.count;
    alarm a = {world, body_index(world, b)};
    cairn__broadphase_search(world->broadphase, &world->boxes.items[a.source], wake_bystander, &a);

    /* The order of a search depends on the broad phase's history. */
    heap_sort(awake->items + first, awake->count - first, sizeof(int32_t), index_precedes, NULL);
    for (int at = first; at < awake->count; at++)
        world->bodies.items[awake->items[at]].awake_at = at;
    cairn__links_sort_from(&world->contacts.graph, first_contact);
    cairn__links_sort_from(&world->joints.graph, first_joint);
}

void cairn__rest_body(cairn_world *world, body *b)
{
    body *bodies = world->bodies.items;
    bodies[b->previous].next = b->next;
    bodies[b->next].previous = b->previous;
    b->next = b->previous = body_index(world, b);
    if (!body_is_awake(b)) return;
    world->awake.items[b->awake_at] = NONE;
    b->awake_at = NONE;
    world->awake_has_gaps = true;
    if (world->awake.count > world->awake.capacity / 2) cairn__pack_awake(world);
}

static void sleep_together(cairn_world *world, const int32_t *indices, int count)
{
    for (int i = 0; i < count; i++) {
        body *b = &world->bodies.items[indices[i]];
        world->events.moved.items[b->awake_at].fell_asleep = true;
        world->awake.items[b->awake_at] = NONE;
        b->awake_at = NONE;
        b->velocity = b->spin = (vec3){0, 0, 0};
        b->next = indices[(i + 1) % count];
        b->previous = indices[(i + count - 1) % count];
    }
    world->awake_has_gaps = true;
}

/* An island adrift sleeps only once it is still, so that sleep takes away no momentum. */
static bool can_sleep(const cairn_world *world, const island *piece)
{
    const island_set *set = &world->islands;
    const int needed = piece->anchored ? BODY_DROWSY : BODY_DROWSY | BODY_STILL;
    for (int i = 0; i < piece->body_count; i++) {
        const body *b = &world->bodies.items[set->bodies.items[piece->first_body + i]];
        if ((world->body_marks.items[b->awake_at] & needed) != needed) return false;
    }
    return !piece->driven;
}

void cairn__fall_asleep(cairn_world *world)
{
    const island_set *set = &world->islands;
    for (int i = 0; i < set->items.count; i++) {
        const island *piece = &set->items.items[i];
        if (can_sleep(world, piece))
            sleep_together(world, set->bodies.items + piece->first_body, piece->body_count);
    }
    const byte_array *marks = &world->body_marks;
    const int count = world->awake.count;
    for (int i = next_marked(marks, 0, count, BODY_STILL); i < count;
         i = next_marked(marks, i + 1, count, BODY_STILL)) {
        const int32_t index = world->awake.items[i];
        if ((marks->items[i] & BODY_DROWSY) && set->places.items[i] == NONE)
            sleep_together(world, &index, 1);
    }
}
