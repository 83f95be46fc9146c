/* What a step tells its caller, and the contacts it leaves to be read. */
#include "engine/world.h"

#include "engine/sort.h"

enum { WATCHED_A_TASK = 512, REPORTS_A_TASK = 32 };

void cairn__clear_events(cairn_world *world)
{
    event_lists *e = &world->events;
    e->moved.count = e->begun.count = e->hits.count = e->ended.count = 0;
    e->entered.count = e->left.count = e->broken.count = e->lost.count = 0;
}

/* Makes room for the most that could happen, so that nothing can fail once bodies move. */
bool cairn__reserve_events(cairn_world *world)
{
    const cairn_allocator *allocator = &world->allocator;
    const byte_array *marks = &world->contact_marks;
    const int bodies = world->awake.count, contacts = world->contacts.graph.awake.count;
    int watched = 0, sensed = 0;
    for (int i = 0; i < world->islands.items.count; i++)
        watched += world->islands.items.items[i].watched_count;
    for (int at = next_marked(marks, 0, contacts, MARK_BEGAN | MARK_ENDED); at < contacts;
         at = next_marked(marks, at + 1, contacts, MARK_BEGAN | MARK_ENDED))
        sensed++;
    const int parted = world->partings.count + sensed;

    event_lists *e = &world->events;
    return ARRAY_RESERVE(allocator, e->moved, bodies) &&
           ARRAY_RESERVE(allocator, e->reports, watched + sensed) &&
           ARRAY_RESERVE(allocator, e->lost, e->lost.count + bodies) &&
           ARRAY_RESERVE(allocator, e->begun, watched) &&
           ARRAY_RESERVE(allocator, e->hits, watched) &&
           ARRAY_RESERVE(allocator, e->ended, watched + parted) &&
           ARRAY_RESERVE(allocator, e->entered, sensed) &&
           ARRAY_RESERVE(allocator, e->left, parted) &&
           ARRAY_RESERVE(allocator, e->broken, world->joints.breakable_count) &&
           ARRAY_RESERVE(allocator, world->partings,
                         world->partings.count + world->contacts.graph.count) &&
           ARRAY_RESERVE(allocator, world->body_marks, bodies + MARKS_A_WORD) &&
           ARRAY_RESERVE(allocator, world->moved_boxes, bodies + 1);
}

static int marks_after_solving(const cairn_world *world, const contact *c)
{
    float impulse = 0, gap = FLT_MAX;
    for (int k = 0; k < c->patch_count; k++) {
        const patch *p = &world->contacts.patches.items[c->first_patch + k];
        impulse += p->load.impulse;
        gap = min_float(gap, patch_nearest(p) / p->slop);
    }
    const bool touching = impulse > 0 || gap < (c->touching ? TOUCH_GAP : 1);
    /* A hit that lands as one step ends is felt again as the next begins. */
    const bool hit = impulse > 0 && c->speed >= world->hit_speed && !c->just_hit;
    return (touching == c->touching ? 0
            : touching              ? MARK_BEGAN
                                    : MARK_ENDED) |
           (hit ? MARK_HIT : 0);
}

static void watch_range(void *context, int begin, int end, int worker)
{
    (void)worker;
    cairn_world *world = context;
    for (int at = begin; at < end; at++) {
        const edge *e = &world->islands.found.items[at];
        if (e->constraints == 0 || !(e->flags & EDGE_WATCHED)) continue;
        contact *c = &world->contacts.items.items[e->link];
        const int marks = marks_after_solving(world, c);
        c->just_hit = marks & MARK_HIT;
        world->contact_marks.items[at] |= (uint8_t)marks;
    }
}

static dvec3 world_point(const body *b, const patch *p, vec3 offset)
{
    return dvec3_add(b->centre, dvec3_from(quat_apply(p->frame, offset)));
}

static cairn_contact_event event_of(const cairn_world *world, int index)
{
    const contact *c = &world->contacts.items.items[index];
    const body_link *link = &world->contacts.graph.links.items[index];
    const patch *patches = &world->contacts.patches.items[c->first_patch], *hardest = patches;
    float impulse = 0;
    for (int k = 0; k < c->patch_count; k++) {
        impulse += patches[k].load.impulse;
        if (patches[k].load.impulse > hardest->load.impulse) hardest = &patches[k];
    }
    /* The anchor is on b as the step began, or as it arrived: carry it to a's surface. */
    const vec3 on_a = vec3_along(hardest->anchor_a, hardest->normal,
                                 c->horizon < 0 ? 0 : -patch_nearest(hardest));
    return (cairn_contact_event){body_handle(world, link->bodies[0]),
                                 body_handle(world, link->bodies[1]),
                                 world_point(&world->bodies.items[link->bodies[0]], hardest, on_a),
                                 quat_apply(hardest->frame, hardest->normal),
                                 c->speed,
                                 impulse};
}

static void report_parting(event_lists *events, parting p)
{
    if (p.sensed)
        events->left.items[events->left.count++] = (cairn_sensor_event){p.a, p.b};
    else
        events->ended.items[events->ended.count++] = (cairn_end_event){p.a, p.b};
}

/* Keeps places in the lists for a contact's events, in the order of the contacts. */
static void book_report(event_lists *events, int32_t link, int marks)
{
    contact_report *r = &events->reports.items[events->reports.count++];
    const bool sensed = marks & MARK_SENSED;
    int *list_count = marks & MARK_ENDED ? (sensed ? &events->left.count : &events->ended.count)
                                         : (sensed ? &events->entered.count : &events->begun.count);
    *r = (contact_report){link, marks, *list_count, events->hits.count};
    *list_count += (marks & (MARK_BEGAN | MARK_ENDED)) != 0;
    events->hits.count += (marks & MARK_HIT) != 0;
}

static void write_report(const cairn_world *world, const contact_report *r)
{
    const event_lists *events = &world->events;
    const body_link *link = &world->contacts.graph.links.items[r->link];
    const cairn_body a = body_handle(world, link->bodies[0]),
                     b = body_handle(world, link->bodies[1]);
    if (r->marks & MARK_HIT) events->hits.items[r->hit_at] = event_of(world, r->link);
    if (!(r->marks & (MARK_BEGAN | MARK_ENDED))) return;

    const bool began = r->marks & MARK_BEGAN;
    world->contacts.items.items[r->link].touching = began;
    if (r->marks & MARK_SENSED)
        (began ? events->entered.items : events->left.items)[r->change_at] =
            (cairn_sensor_event){a, b};
    else if (began)
        events->begun.items[r->change_at] = event_of(world, r->link);
    else
        events->ended.items[r->change_at] = (cairn_end_event){a, b};
}

static void write_reports(void *context, int begin, int end, int worker)
{
    (void)worker;
    const cairn_world *world = context;
    for (int i = begin; i < end; i++) write_report(world, &world->events.reports.items[i]);
}

static bool parting_precedes(const void *context, const void *first, const void *second)
{
    (void)context;
    const parting *p = first, *q = second;
    return p->a.id != q->a.id ? p->a.id < q->a.id : p->b.id < q->b.id;
}

void cairn__report_contacts(cairn_world *world)
{
    /* They came in the order of their bodies' lists, which a snapshot does not keep. */
    heap_sort(world->partings.items, world->partings.count, sizeof(parting), parting_precedes,
              NULL);
    for (int i = 0; i < world->partings.count; i++)
        report_parting(&world->events, world->partings.items[i]);
    world->partings.count = 0;

    const byte_array *marks = &world->contact_marks;
    const int count = world->contacts.graph.awake.count,
              wanted = MARK_BEGAN | MARK_ENDED | MARK_HIT | MARK_IDLE;
    cairn__tasks_for(world->pool, count, WATCHED_A_TASK, watch_range, world);
    for (int at = next_marked(marks, 0, count, wanted); at < count;
         at = next_marked(marks, at + 1, count, wanted)) {
        const int32_t link = world->islands.found.items[at].link;
        if (marks->items[at] & ~MARK_IDLE & wanted)
            book_report(&world->events, link, marks->items[at]);
        if (marks->items[at] & MARK_IDLE) cairn__links_rest(&world->contacts.graph, link);
    }
    cairn__tasks_for(world->pool, world->events.reports.count, REPORTS_A_TASK, write_reports,
                     world);
    world->events.reports.count = 0;
}

cairn_events cairn_world_events(const cairn_world *world)
{
    if (!check_pointer(world, "world") || world->step_failed) return (cairn_events){0};
    const event_lists *e = &world->events;
    return (cairn_events){e->moved.items,   e->begun.items, e->hits.items,   e->ended.items,
                          e->entered.items, e->left.items,  e->broken.items, e->lost.items,
                          e->moved.count,   e->begun.count, e->hits.count,   e->ended.count,
                          e->entered.count, e->left.count,  e->broken.count, e->lost.count};
}

/* Appends a contact's patches to the `count` so far, and returns the new count. */
static int list_patches(const cairn_world *world, int index, cairn_contact *list, int count,
                        int capacity)
{
    const contact *c = &world->contacts.items.items[index];
    const body_link *link = &world->contacts.graph.links.items[index];
    for (int k = 0; k < c->patch_count && c->touching; k++) {
        const patch *p = &world->contacts.patches.items[c->first_patch + k];
        if (p->load.impulse == 0 && patch_nearest(p) > TOUCH_GAP * p->slop) continue;
        if (count++ >= capacity) continue;
        cairn_contact *out = &list[count - 1];
        *out = (cairn_contact){.a = body_handle(world, link->bodies[0]),
                               .b = body_handle(world, link->bodies[1]),
                               .normal = quat_apply(p->frame, p->normal),
                               .solver = c->solver,
                               .point_count = p->count};
        for (int i = 0; i < p->count; i++) {
            out->points[i] =
                world_point(&world->bodies.items[link->bodies[1]], p, patch_point(p, i));
            out->separations[i] = p->separation[i];
            out->forces[i] = p->load.normal[i];
        }
    }
    return count;
}

int cairn_world_contacts(const cairn_world *world, cairn_body handle, cairn_contact *contacts,
                         int capacity)
{
    if (!check_pointer(world, "world") || !check_list(contacts, capacity, "contacts")) return 0;
    const link_set *graph = &world->contacts.graph;
    int count = 0;
    if (handle.id == 0) {
        for (int i = 0; i < graph->links.count; i++)
            if (!link_is_free(&graph->links.items[i]))
                count = list_patches(world, i, contacts, count, capacity);
        return count;
    }
    const body *b = cairn__find_body(world, handle, "body");
    if (!b) return 0;
    FOR_EACH_LINK (graph, b, end) count = list_patches(world, end >> 1, contacts, count, capacity);
    return count;
}
