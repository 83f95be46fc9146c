/* An island as a structure: who stands on whom, and what each must bear. */
#include "engine/solver/plan.h"

#include "base/key_sort.h"

enum { EDGES_A_STRETCH = 512 };

/* A static surface whose normal is this close to level is a wall, and holds nothing up. */
static const float WALL_SLANT = 0.3f;

float cairn__edge_force(const cairn_world *world, const edge *e)
{
    const patch *patches = &world->contacts.patches.items[e->first_patch];
    float total = 0;
    for (int k = 0; k < e->constraints; k++) total += patch_force(&patches[k]);
    return total;
}

bool cairn__edge_bears(const cairn_world *world, const edge *e, float force)
{
    return (e->flags & EDGE_JOINT) || cairn__edge_force(world, e) > force;
}

static bool is_anchor(const cairn_world *world, const edge *e)
{
    if (e->flags & EDGE_JOINT) return true;
    const patch *patches = &world->contacts.patches.items[e->first_patch];
    const float least = WALL_SLANT * vec3_length(world->gravity);
    for (int k = 0; k < e->constraints; k++)
        if (fabsf(vec3_dot(quat_apply(patches[k].frame, patches[k].normal), world->gravity)) >=
            least)
            return true;
    return false;
}

static void list_members(const structure *s, int begin, int end, survey *found)
{
    for (int i = begin; i < end; i++) {
        const body *b = &s->world->bodies.items[s->world->islands.bodies.items[i]];
        s->members[i] = (member){.mass = b->mass,
                                 .size = b->size,
                                 .load = b->mass,
                                 .inertia_scale = 1,
                                 .mass_scale = 1,
                                 .depth = NONE,
                                 .stiff_place = NONE};
        found->acceleration = max_float(found->acceleration, b->acceleration);
        found->lightest = min_float(found->lightest, b->mass);
        if (b->mass > found->heaviest) found->heaviest_member = i;
        found->heaviest = max_float(found->heaviest, b->mass);
    }
}

void cairn__list_members(structure *s)
{
    survey_members(s, list_members);
}

static void count_ends(void *context, int begin, int end, int32_t *counts)
{
    const structure *s = context;
    const edge *edges = s->edges + s->piece->first_edge;
    const int first = s->piece->first_body;
    for (const edge *e = edges + begin; e < edges + end; e++)
        for (int side = 0; side < 2; side++)
            if (e->ends[side] >= 0) counts[e->ends[side] - first]++;
}

/* What is immovable is listed too, for now. */
static void place_ends(void *context, int begin, int end, int32_t *next)
{
    const structure *s = context;
    const int first = s->piece->first_body, first_edge = s->piece->first_edge;
    neighbour *neighbours = s->neighbours + 2 * first_edge;
    for (int i = first_edge + begin; i < first_edge + end; i++) {
        const int32_t a = s->edges[i].ends[0], b = s->edges[i].ends[1];
        if (a >= 0) neighbours[next[a - first]++] = (neighbour){b, i};
        if (b >= 0) neighbours[next[b - first]++] = (neighbour){a, i};
    }
}

/* Notes how each member is held, and takes what is immovable out of its list. */
static void meet_neighbours(const structure *s, int begin, int end, survey *found)
{
    const int first = s->piece->first_body, offset = 2 * s->piece->first_edge;
    for (int i = begin; i < end; i++) {
        member *m = &s->members[i];
        m->first_neighbour = offset + (i > first ? s->list_ends[i - first - 1] : 0);
        neighbour *const list = s->neighbours + m->first_neighbour, *kept = list;
        int flags = 0;
        for (const neighbour *n = list, *last = s->neighbours + offset + s->list_ends[i - first];
             n < last; n++) {
            const edge *e = &s->edges[n->edge];
            flags |= e->flags;
            if (e->flags & EDGE_JOINT) {
                m->swing += e->swing[e->ends[1] == i];
                m->resists_turning |= (e->sort & SORT_TURNS) != 0;
            }
            if (n->member >= 0)
                *kept++ = *n;
            else if (m->depth == NONE && is_anchor(s->world, e))
                m->depth = 0;
        }
        m->neighbour_count = (int32_t)(kept - list);
        m->jointed = flags & EDGE_JOINT;
        m->struck = flags & EDGE_IMPACT;
        m->sunk = flags & EDGE_SUNK;
        m->clamped = !(flags & (EDGE_JOINT | EDGE_IMPACT));
        found->jointed += m->jointed;
        found->swing = max_float(found->swing, m->swing);
    }
}

static void list_neighbours(structure *s)
{
    const key_sort by_member = {s->piece->edge_count, s->piece->body_count, EDGES_A_STRETCH,
                                count_ends,           place_ends,           s,
                                s->sort_table};
    s->list_ends = cairn__sort_by_key(s->pool, &by_member);
    survey_members(s, meet_neighbours);
}

/* Breadth first, and with no branch on what it finds. Each item is written before it is known to be
 * wanted, so the queue may overrun by one into the order. */
static bool walk_from_anchors(structure *s)
{
    member *const members = s->members;
    int32_t *const queue = s->queue;
    int count = 0;
    for (int i = s->piece->first_body, end = i + s->piece->body_count; i < end; i++) {
        queue[count] = i;
        count += members[i].depth == 0;
    }
    const bool supported = count > 0;
    if (!supported) members[queue[count++] = s->all.heaviest_member].depth = 0;

    support *next_support = s->supports;
    for (int next = 0; next < count; next++) {
        const int32_t at = queue[next], depth = members[at].depth;
        const support *const first = next_support;
        FOR_EACH_NEIGHBOUR (s, &members[at], n) {
            const int32_t other = n->member;
            const uint32_t known = (uint32_t)members[other].depth, deeper = (uint32_t)depth + 1;
            members[other].depth = (int32_t)(known < deeper ? known : deeper);
            queue[count] = other;
            count += known > deeper;
            *next_support = (support){at, other};
            next_support += known < (uint32_t)depth;
        }
        members[at].parents = (int32_t)(next_support - first);
        members[at].share = 1 / (float)max_int(members[at].parents, 1);
    }
    s->support_count = (int)(next_support - s->supports);
    return supported;
}

static void pass_loads_down(const structure *s)
{
    for (int i = s->support_count - 1; i >= 0; i--) {
        const member *child = &s->members[s->supports[i].child];
        s->members[s->supports[i].parent].load += child->load * child->share;
    }
}

static void seed_load(const cairn_world *world, const edge *e, float mass)
{
    patch *p = &world->contacts.patches.items[e->first_patch];
    const float weight = mass * fabsf(vec3_dot(quat_apply(p->frame, p->normal), world->gravity));
    int closed = 0;
    for (int i = 0; i < p->count; i++) closed += p->separation[i] <= CLOSED_GAP * p->slop;
    for (int i = 0; i < p->count; i++)
        if (p->separation[i] <= CLOSED_GAP * p->slop) p->load.normal[i] = weight / (float)closed;
}

/* A structure that is made standing starts with the loads just worked out. From none, it would drop
 * onto its own springs and ring. */
void cairn__seed_loads(const structure *s)
{
    const cairn_world *world = s->world;
    const edge *first = s->edges + s->piece->first_edge, *end = first + s->piece->edge_count;
    for (const edge *e = first; e < end; e++)
        if (!(e->flags & (EDGE_FRESH | EDGE_OPEN))) return;
    for (const edge *e = first; e < end; e++) {
        const member *a = &s->members[e->ends[e->ends[0] < 0]],
                     *b = &s->members[e->ends[e->ends[1] >= 0]];
        const member *upper = a->depth > b->depth ? a : b;
        if (a == b ? a->depth == 0 && is_anchor(world, e) : a->depth != b->depth)
            seed_load(world, e, upper->load * upper->share);
    }
}

bool cairn__trace_loads(structure *s)
{
    list_neighbours(s);
    const bool supported = walk_from_anchors(s);
    pass_loads_down(s);
    return supported;
}
