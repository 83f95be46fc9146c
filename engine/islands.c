/* Finding the islands, by union-find over the edges that the narrow phase left. */
#include "engine/world.h"

#include <string.h>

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
    edge e = {{END_STATIC, END_STATIC}, index,         0,
              EDGE_JOINT | EDGE_FIRM,   (uint8_t)sort, .swing = {0, 0}};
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
    if (j->driven) e.flags |= EDGE_DRIVES;
    return e;
}

static void find_joint_edges(void *context, int begin, int end, int worker)
{
    (void)worker;
    cairn_world *world = context;
    edge *edges = world->islands.found.items + world->contacts.graph.awake.count;
    for (int at = begin; at < end; at++)
        edges[at] = edge_of_joint(world, world->joints.graph.awake.items[at]);
}

static int32_t root_of(int32_t *roots, int32_t at)
{
    while (roots[at] != at) at = roots[at] = roots[roots[at]];
    return at;
}

/* Leaves NONE for a body that nothing holds. A root is the first body of its island. */
static void unite(island_set *set, int body_count)
{
    int32_t *roots = set->roots.items;
    memset(roots, 0xff, (size_t)body_count * sizeof *roots);
    for (int i = 0; i < set->found.count; i++) {
        const edge *e = &set->found.items[i];
        if (e->constraints == 0) continue;
        const int32_t a = e->ends[e->ends[0] < 0], b = e->ends[e->ends[1] >= 0];
        if (roots[a] == NONE) roots[a] = a;
        if (roots[b] == NONE) roots[b] = b;
        const int32_t root_a = root_of(roots, a), root_b = root_of(roots, b);
        roots[max_int(root_a, root_b)] = min_int(root_a, root_b);
    }
}

/* Turns each body's entry in `roots` into the number of its island, and counts what each holds. */
static void number_islands(island_set *set, int body_count)
{
    int32_t *roots = set->roots.items;
    set->items.count = 0;
    for (int i = 0; i < body_count; i++) {
        if (roots[i] == NONE) continue;
        if (roots[i] == i) set->items.items[set->items.count] = (island){0};
        roots[i] = roots[i] == i ? set->items.count++ : roots[roots[i]];
        set->items.items[roots[i]].body_count++;
    }
    for (int i = 0; i < set->found.count; i++) {
        const edge *e = &set->found.items[i];
        if (e->constraints > 0) set->items.items[roots[e->ends[e->ends[0] < 0]]].edge_count++;
    }
}

static void gather_members(island_set *set, const index_array *awake)
{
    set->bodies.count = set->edges.count = 0;
    for (int i = 0; i < set->items.count; i++) {
        island *piece = &set->items.items[i];
        piece->first_body = set->bodies.count;
        piece->first_edge = set->edges.count;
        set->bodies.count += piece->body_count;
        set->edges.count += piece->edge_count;
        piece->body_count = piece->edge_count = 0;
    }
    int32_t *places = set->places.items;
    for (int i = 0; i < awake->count; i++) {
        places[i] = NONE;
        if (set->roots.items[i] == NONE) continue;
        island *piece = &set->items.items[set->roots.items[i]];
        places[i] = piece->first_body + piece->body_count++;
        set->bodies.items[places[i]] = awake->items[i];
    }
    for (int i = 0; i < set->found.count; i++) {
        edge e = set->found.items[i];
        if (e.constraints == 0) continue;
        island *piece = &set->items.items[set->roots.items[e.ends[e.ends[0] < 0]]];
        for (int side = 0; side < 2; side++)
            if (e.ends[side] >= 0) e.ends[side] = places[e.ends[side]];
        set->edges.items[piece->first_edge + piece->edge_count++] = e;
    }
}

bool cairn__find_islands(cairn_world *world)
{
    island_set *set = &world->islands;
    const cairn_allocator *allocator = &world->allocator;
    const int bodies = world->awake.count, joints = world->joints.graph.awake.count;
    const int edges = world->contacts.graph.awake.count + joints;
    set->found.count = set->edges.count = set->bodies.count = set->items.count = 0;
    if (!ARRAY_RESERVE(allocator, set->roots, bodies + 1) ||
        !ARRAY_RESERVE(allocator, set->places, bodies) ||
        !ARRAY_RESERVE(allocator, set->bodies, bodies) ||
        !ARRAY_RESERVE(allocator, set->edges, edges) ||
        !ARRAY_RESERVE(allocator, set->items, min_int(bodies, edges)) ||
        !ARRAY_RESERVE(allocator, world->solved, min_int(bodies, 2 * edges)))
        return false;

    cairn__tasks_for(world->pool, joints, 256, find_joint_edges, world);
    set->found.count = edges;
    unite(set, bodies);
    number_islands(set, bodies);
    gather_members(set, &world->awake);
    set->found.count = 0; /* the next step has no use for them, so growing need not copy them */
    world->stats.islands = set->items.count;
    return true;
}
