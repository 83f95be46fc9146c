/* Heavy bodies on a dense structure. The direct solver can stop one dead only if it takes all that
 * is under it, and seldom settles on so many faces under a blow. The structure then meets the blow
 * on its springs, with short substeps, and what they have stored is let go as the body comes to
 * rest, or it would be thrown back up. */
#include "engine/solver/plan.h"

/* What is under a heavy body is dense from this many stiff bodies that each stand on several,
 * unless they reach the ground with no more than so many to a layer. */
enum { DENSE = 4, NARROW = 2 };

/* More than this many that are sinking show that the direct solver has not been settling. */
enum { SURE_BODIES = 12 };

/* A body that is held up by this many times its load is being stopped. One that is set down at rest
 * reaches twice. */
static const float OVERLOAD = 3;

/* The member that an edge holds up, or NULL if it is a joint or joins equals. */
static member *upheld_by(const structure *s, const edge *e)
{
    if (e->flags & EDGE_JOINT) return NULL;
    member *a = &s->members[e->ends[e->ends[0] < 0]], *b = &s->members[e->ends[e->ends[1] >= 0]];
    if (a == b) return a->depth == 0 ? a : NULL;
    return a->depth == b->depth ? NULL : a->depth > b->depth ? a : b;
}

static float force_under(const structure *s, const member *m)
{
    float force = 0;
    FOR_EACH_NEIGHBOUR (s, m, n)
        if (upheld_by(s, &s->edges[n->edge]) == m)
            force += cairn__edge_force(s->world, &s->edges[n->edge]);
    return force;
}

/* Of the force beyond its weight, a body keeps the share that would stop it within the step. */
static void meet_heavy_body(const structure *s, int32_t at)
{
    const cairn_world *world = s->world;
    member *m = &s->members[at];
    const float gravity = vec3_length(world->gravity), weight = m->load * s->all.acceleration;
    const float force = force_under(s, m);
    const bool overloaded = force > OVERLOAD * weight;
    m->laden |= m->stiff;
    m->shaken |= m->stiff && (m->struck || overloaded);

    if (!overloaded || s->piece->driven || gravity == 0) return;

    /* A wedge may keep up such a force for good, and then it must be kept. */
    const body *b = &world->bodies.items[world->islands.bodies.items[at]];
    const float fall = vec3_dot(b->velocity, world->gravity) / gravity;
    if (!(s->all.flags & EDGE_IMPACT) && fabsf(fall) < gravity * world->seconds) return;
    const float stopping = m->load * max_float(fall, 0) / world->seconds;
    m->relief = max_float(m->relief, 1 - stopping / (force - weight));
}

/* The laden members that are marked for the direct solver. */
typedef struct bearers {
    int count, height;
    int on_several; /* but for those that stand on pillars alone */
    bool floating;  /* some stand on members that are not marked */
    bool sunk;
} bearers;

static bool are_too_dense(const bearers *b)
{
    const bool wide = b->count > NARROW * b->height;
    return (b->on_several >= DENSE && (wide || b->floating)) ||
           (wide && b->sunk && b->count > SURE_BODIES);
}

static void pass_down(const structure *s, const member *m, bearers *found)
{
    const bool marked = m->laden && m->stiff;
    bool on_pillars = true;
    if (marked) {
        found->count++;
        found->height = max_int(found->height, m->depth + 1);

        found->sunk |= m->sunk;
    }
    FOR_EACH_NEIGHBOUR (s, m, n) {
        member *parent = &s->members[n->member];
        if (parent->depth >= m->depth || (s->edges[n->edge].flags & EDGE_JOINT)) continue;
        found->floating |= marked && !parent->stiff;
        parent->laden |= m->laden;
        parent->shaken |= m->shaken;
        parent->relief = max_float(parent->relief, m->relief);
        on_pillars &= parent->in_file;
    }
    found->on_several += marked && m->parents > 1 && !on_pillars;
}

bool cairn__trace_blows(const structure *s)
{
    bearers found = {0};
    s->piece->acceleration = s->all.acceleration;
    for (int i = s->piece->body_count - 1; i >= 0; i--) {
        const member *m = &s->members[s->queue[i]];
        if (m->parents > 0 && m->mass >= s->heavy * s->all.lightest)
            meet_heavy_body(s, s->queue[i]);
        s->piece->relieved |= m->relief > 0;
        if (m->laden || m->relief > 0) pass_down(s, m, &found);
    }
    if (!are_too_dense(&found)) return false;
    for (int i = 0; i < s->piece->body_count; i++)
        s->members[s->queue[i]].stiff &= !s->members[s->queue[i]].laden;
    return true;
}

static void scale_load(patch_load *load, float share)
{
    for (int i = 0; i < MANIFOLD_POINTS; i++) load->normal[i] *= share;
    for (int i = 0; i < 2; i++) {
        load->friction[i] *= share;
        load->rolling[i] *= share;
    }
    load->twist *= share;
}

void cairn__relieve_loads(const cairn_world *world, const plan_scratch *plan, const island *piece)
{
    const structure s = {.world = world, .members = plan->members.items};
    const edge *first = world->islands.edges.items + piece->first_edge,
               *end = first + piece->edge_count;
    for (const edge *e = first; e < end; e++) {
        member *m = upheld_by(&s, e);
        if (m && m->relief > 0) m->upheld += cairn__edge_force(world, e);
    }
    for (const edge *e = first; e < end; e++) {
        const member *m = upheld_by(&s, e);
        const float weight = m ? m->load * piece->acceleration : 0;
        if (!m || m->upheld <= weight) continue;
        for (int k = 0; k < e->constraints; k++)
            scale_load(&world->contacts.patches.items[e->first_patch + k].load,
                       1 - m->relief * (1 - weight / m->upheld));
    }
}
