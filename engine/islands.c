/* Finding the islands, by union-find over the edges that the narrow phase left. The workers link
 * roots without locks (Anderson and Woll, 1991). The later root always goes under the earlier, so
 * each island's root is its first body, whoever made which link. */
#include "engine/world.h"

#include "base/atomic.h"
#include "base/key_sort.h"

#include <string.h>

enum { EDGES_A_TASK = 512, BODIES_A_TASK = 512, PREFETCH_AHEAD = 12 };

/* A body pulled taut between joints swings about the axes across its lever. */
static float swing_of(const joint *j, int side, const body *b)
{
    const vec3 lever = vec3_sub(j->anchors[side], b->local_centre);
    const mat3 *inverse = &b->inverse_inertia;
    const float squared = vec3_length_squared(lever);
    const float across = (inverse->x.x + inverse->y.y + inverse->z.z) * squared -
                         vec3_dot(lever, mat3_apply(inverse, lever));
    return squared > FLT_MIN ? across * sqrtf(vec3_length_squared(j->force) / squared) : 0;
}

static edge edge_of_joint(const cairn_world *world, int index)
{
    const body_link *link = &world->joints.graph.links.items[index];
    const joint *j = &world->joints.items.items[index];
    const int sort =
        (j->needs & JOINT_TURNS ? SORT_TURNS : 0) | (j->needs & JOINT_MOVES ? SORT_MOVES : 0);
    edge e = {.ends = {END_STATIC, END_STATIC},
              .link = index,
              .sort = (uint8_t)sort,
              .flags = EDGE_JOINT | EDGE_FIRM,
              .swing = {0, 0}};
    for (int side = 0; side < 2; side++) {
        const body *b = body_or_null(world, link->bodies[side]);
        if (b && !b->enabled) return (edge){.link = index};
        if (!b || !body_is_active(b)) continue;
        e.ends[side] = body_is_dynamic(b) ? b->awake_at : END_KINEMATIC;
        e.constraints |= body_is_dynamic(b);
        if (body_is_dynamic(b) && b->link_count[LINK_JOINT] > 1)
            e.swing[side] = swing_of(j, side, b);
        if (!body_is_dynamic(b)) e.flags |= EDGE_DRIVES;
    }
    if (j->needs & JOINT_DRIVEN) e.flags |= EDGE_DRIVES;
    return e;
}

/* A root's parent is itself, or NONE while no edge holds it. */
static int32_t root_of(int32_t *parents, int32_t at)
{
    for (;;) {
        const int32_t parent = loose_load(&parents[at]);
        if ((uint32_t)parent >= (uint32_t)at) return at;
        const int32_t above = loose_load(&parents[parent]);
        if ((uint32_t)above >= (uint32_t)parent) return parent;
        loose_store(&parents[at], above);
        at = above;
    }
}

static void unite(int32_t *parents, int32_t a, int32_t b)
{
    for (;;) {
        a = root_of(parents, a);
        b = root_of(parents, b);
        const int32_t first = min_int(a, b), last = max_int(a, b);
        if (loose_load(&parents[first]) == NONE) loose_swap_if(&parents[first], NONE, first);
        if (first == last) return;
        const int32_t parent = loose_load(&parents[last]);
        if ((uint32_t)parent >= (uint32_t)last && loose_swap_if(&parents[last], parent, first))
            return;
    }
}

static int32_t moving_end(const edge *e)
{
    return e->ends[e->ends[0] < 0];
}

static void unite_range(void *context, int begin, int end, int worker)
{
    (void)worker;
    const cairn_world *world = context;
    const int contacts = world->contacts.graph.awake.count;
    edge *edges = world->islands.found.items;
    int32_t *parents = world->islands.parents.items;
    const int32_t *joints = world->joints.graph.awake.items;
    for (int at = max_int(begin, contacts); at < end; at++) {
        PREFETCH(
            &world->joints.items.items[joints[min_int(at + PREFETCH_AHEAD, end - 1) - contacts]]);
        edges[at] = edge_of_joint(world, joints[at - contacts]);
    }
    for (const edge *e = edges + begin; e < edges + end; e++)
        if (e->constraints > 0) unite(parents, moving_end(e), e->ends[e->ends[1] >= 0]);
}

static void count_roots(void *context, int begin, int end, int32_t *count)
{
    const int32_t *parents = ((const cairn_world *)context)->islands.parents.items;
    int roots = 0;
    for (int i = begin; i < end; i++) roots += parents[i] == i;
    *count += roots;
}

/* Leaves each root's number in `places`. */
static void number_roots(void *context, int begin, int end, int32_t *next)
{
    const island_set *set = &((const cairn_world *)context)->islands;
    int32_t number = *next;
    for (int i = begin; i < end; i++) {
        set->places.items[i] = number;
        number += set->parents.items[i] == i;
    }
    *next = number;
}

static void count_bodies(void *context, int begin, int end, int32_t *counts)
{
    const island_set *set = &((const cairn_world *)context)->islands;
    int32_t *parents = set->parents.items, *labels = set->labels.items;
    for (int i = begin; i < end; i++) {
        labels[i] = NONE;
        if (loose_load(&parents[i]) == NONE) continue;
        labels[i] = set->places.items[root_of(parents, i)];
        counts[labels[i]]++;
    }
}

static void place_bodies(void *context, int begin, int end, int32_t *next)
{
    const cairn_world *world = context;
    const island_set *set = &world->islands;
    for (int i = begin; i < end; i++) {
        const int32_t label = set->labels.items[i], place = label == NONE ? NONE : next[label]++;
        set->places.items[i] = place;
        if (place != NONE) set->bodies.items[place] = world->awake.items[i];
    }
}

static void count_edges(void *context, int begin, int end, int32_t *counts)
{
    const island_set *set = &((const cairn_world *)context)->islands;
    for (const edge *e = set->found.items + begin; e < set->found.items + end; e++)
        if (e->constraints > 0) counts[set->labels.items[moving_end(e)]]++;
}

static void place_edges(void *context, int begin, int end, int32_t *next)
{
    const island_set *set = &((const cairn_world *)context)->islands;
    const int32_t *labels = set->labels.items, *places = set->places.items;
    edge *sorted = set->edges.items;
    for (const edge *e = set->found.items + begin, *last = set->found.items + end; e < last; e++) {
        if (e->constraints == 0) continue;
        edge *to = &sorted[next[labels[moving_end(e)]]++];
        *to = *e;
        for (int side = 0; side < 2; side++)
            if (e->ends[side] >= 0) to->ends[side] = places[e->ends[side]];
    }
}

static void gather_members(cairn_world *world, int bodies, int edges)
{
    island_set *set = &world->islands;
    int32_t *table = set->sort_table.items;
    const int count =
        *cairn__sort_by_key(world->pool, &(key_sort){bodies, 1, BODIES_A_TASK, count_roots,
                                                     number_roots, world, table});
    set->items.count = count;

    /* With a key to spare, since the bodies must be told even that there are no islands. */
    const int32_t *ends =
        cairn__sort_by_key(world->pool, &(key_sort){bodies, count + 1, BODIES_A_TASK, count_bodies,
                                                    place_bodies, world, table});
    for (int i = 0; i < count; set->bodies.count = ends[i++])
        set->items.items[i] =
            (island){.first_body = set->bodies.count, .body_count = ends[i] - set->bodies.count};

    ends = cairn__sort_by_key(world->pool, &(key_sort){edges, count, EDGES_A_TASK, count_edges,
                                                       place_edges, world, table});
    for (int i = 0; i < count; set->edges.count = ends[i++]) {
        set->items.items[i].first_edge = set->edges.count;
        set->items.items[i].edge_count = ends[i] - set->edges.count;
    }
}

bool cairn__find_islands(cairn_world *world)
{
    island_set *set = &world->islands;
    const cairn_allocator *allocator = &world->allocator;
    const int bodies = world->awake.count;
    const int edges = world->contacts.graph.awake.count + world->joints.graph.awake.count;
    const int most = min_int(bodies, edges);
    set->edges.count = set->bodies.count = set->items.count = 0;
    if (!ARRAY_RESERVE(allocator, set->parents, bodies + 1) ||
        !ARRAY_RESERVE(allocator, set->labels, bodies) ||
        !ARRAY_RESERVE(allocator, set->places, bodies) ||
        !ARRAY_RESERVE(allocator, set->bodies, bodies) ||
        !ARRAY_RESERVE(allocator, set->edges, edges) ||
        !ARRAY_RESERVE(allocator, set->items, most) ||
        !ARRAY_RESERVE(allocator, set->sort_table, cairn__sort_table_size(world->pool, most + 1)) ||
        !ARRAY_RESERVE(allocator, world->solved, min_int(bodies, 2 * edges)))
        return false;

    memset(set->parents.items, 0xff, (size_t)bodies * sizeof(int32_t));
    cairn__tasks_for(world->pool, edges, EDGES_A_TASK, unite_range, world);
    gather_members(world, bodies, edges);
    world->stats.islands = set->items.count;
    return true;
}
