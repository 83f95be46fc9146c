/* An island as a structure: who stands on whom, and what each must bear. */
#include "engine/solver/plan.h"

/* A static surface whose normal is this close to level is a wall, and holds nothing up. */
static const float WALL_SLANT = 0.3f;

bool cairn__edge_bears(const cairn_world *world, const edge *e, float force)
{
    if (e->flags & EDGE_JOINT) return true;
    const patch *patches = &world->contacts.patches.items[e->first_patch];
    float total = 0;
    for (int k = 0; k < e->constraints; k++) total += patch_force(&patches[k]);
    return total > force;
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

survey cairn__list_members(const cairn_world *world, const structure *s)
{
    survey all = {.lightest = FLT_MAX};
    for (int i = s->piece->first_body; i < s->piece->first_body + s->piece->body_count; i++) {
        const body *b = &world->bodies.items[world->islands.bodies.items[i]];
        s->members[i] = (member){.mass = b->mass,
                                 .size = b->size,
                                 .load = b->mass,
                                 .inertia_scale = 1,
                                 .mass_scale = 1,
                                 .clamped = true,
                                 .depth = NONE,
                                 .stiff_place = NONE};
        all.acceleration = max_float(all.acceleration, b->acceleration);
        all.lightest = min_float(all.lightest, b->mass);
        if (b->mass > all.heaviest) all.heaviest_member = i;
        all.heaviest = max_float(all.heaviest, b->mass);
    }
    return all;
}

static void list_neighbours(const structure *s)
{
    const island *piece = s->piece;
    const int end = piece->first_edge + piece->edge_count;
    for (int i = piece->first_edge; i < end; i++) {
        const edge *e = &s->edges[i];
        for (int side = 0; side < 2; side++) {
            if (e->ends[side] < 0) continue;
            member *m = &s->members[e->ends[side]];
            m->neighbour_count += e->ends[side ^ 1] >= 0;
            if (e->flags & EDGE_JOINT) m->swing += e->swing[side];
            m->jointed |= (e->flags & EDGE_JOINT) != 0;
            m->resists_turning |= (e->flags & EDGE_JOINT) && (e->sort & SORT_TURNS);
            m->clamped &= !(e->flags & (EDGE_JOINT | EDGE_IMPACT));
        }
    }
    for (int i = piece->first_body, next = 2 * piece->first_edge;
         i < piece->first_body + piece->body_count; i++) {
        s->members[i].first_neighbour = next;
        next += s->members[i].neighbour_count;
        s->members[i].neighbour_count = 0;
    }
    for (int i = piece->first_edge; i < end; i++) {
        const int32_t *ends = s->edges[i].ends;
        for (int side = 0; side < 2 && ends[0] >= 0 && ends[1] >= 0; side++) {
            member *m = &s->members[ends[side]];
            s->neighbours[m->first_neighbour + m->neighbour_count++] =
                (neighbour){ends[side ^ 1], i};
        }
    }
}

/* Breadth first. */
static bool walk_from_anchors(const cairn_world *world, const structure *s, int32_t root)
{
    int count = 0;
    for (int i = s->piece->first_edge; i < s->piece->first_edge + s->piece->edge_count; i++) {
        const edge *e = &s->edges[i];
        const int32_t at = max_int(e->ends[0], e->ends[1]);
        if (min_int(e->ends[0], e->ends[1]) >= 0 || s->members[at].depth == 0 ||
            !is_anchor(world, e))
            continue;
        s->members[at].depth = 0;
        s->queue[count++] = at;
    }
    const bool supported = count > 0;
    if (!supported) s->members[s->queue[count++] = root].depth = 0;

    for (int next = 0; next < count; next++) {
        const member *m = &s->members[s->queue[next]];
        FOR_EACH_NEIGHBOUR (s, m, n) {
            member *other = &s->members[n->member];
            if (other->depth == NONE) {
                other->depth = m->depth + 1;
                s->queue[count++] = n->member;
            }
            other->parents += other->depth > m->depth;
        }
    }
    return supported;
}

static void pass_loads_down(const structure *s)
{
    for (int i = s->piece->body_count - 1; i >= 0; i--) {
        const member *m = &s->members[s->queue[i]];
        if (m->parents == 0) continue;
        const float share = m->load / (float)m->parents;
        FOR_EACH_NEIGHBOUR (s, m, n)
            s->members[n->member].load += s->members[n->member].depth < m->depth ? share : 0;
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
void cairn__seed_loads(const cairn_world *world, const structure *s)
{
    const edge *first = s->edges + s->piece->first_edge, *end = first + s->piece->edge_count;
    for (const edge *e = first; e < end; e++)
        if (!(e->flags & EDGE_FRESH)) return;
    for (const edge *e = first; e < end; e++) {
        const member *a = &s->members[e->ends[e->ends[0] < 0]],
                     *b = &s->members[e->ends[e->ends[1] >= 0]];
        const member *upper = a->depth > b->depth ? a : b;
        if (a == b ? a->depth == 0 && is_anchor(world, e) : a->depth != b->depth)
            seed_load(world, e, upper->load / (float)max_int(upper->parents, 1));
    }
}

bool cairn__trace_loads(const cairn_world *world, const structure *s, int32_t root)
{
    list_neighbours(s);
    const bool supported = walk_from_anchors(world, s, root);
    pass_loads_down(s);
    return supported;
}
