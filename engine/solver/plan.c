/* A warm-started sweep in each substep of h makes a contact between masses m act as a spring of
 * stiffness m / h^2. So a walk outwards from the anchors, adding up loads, predicts how far a
 * structure would sag, and thereby how many substeps it needs. Parts that would need too many,
 * because they are slender or bear something far heavier, go to the direct solver. */
#include "engine/solver/plan.h"

/* No substep is longer than this, in seconds. */
static const float LONGEST_SUBSTEP = 1.0f / 180;
enum { MIN_SUBSTEPS = 2, MAX_SUBSTEPS = 64 };

/* A large island's substeps are no shorter than this; a small one gets this many more solves,
 * and more again if it is too large for the direct solver that it wanted. */
static const float LARGE_ISLAND_SUBSTEP = 1.0f / 480;
enum { SPARE_SOLVES = 6000, HEAVY_SOLVES = 40000 };

/* The sag allowed, as a share of a body's size. A single file also bends, so it is allowed less;
 * and one of joints that resist turning, less again. A slack chain bends freely, and substeps serve
 * it cheaply until it is long. */
static const float SAG = 0.012f, SLENDER_SAG = 0.005f, BEAM_SAG = 0.001f, CHAIN_SAG = 0.06f;

/* A single file that needs shorter substeps than this is cheaper solved directly. */
static const float SLENDER_SUBSTEP = 1.0f / 600;

/* The square of the angle that a swing under tension may pass through in a substep: what is aimed
 * for, and past which the body's inertia is raised to keep it stable (Andrews et al., 2017). */
static const float SWING = 0.25f, MAX_SWING = 1;

/* A clamped body's inertia goes up by one for each so many times its weight that it bears, to a
 * most; and its mass, to this share of the surplus that it bears. */
static const float CLAMPING = 2, MAX_CLAMPED_INERTIA = 12, BORROWED_MASS = 0.25f;

/* A body that bears this many times its mass in surplus is stiff. Far less will do under a
 * blow, which springs would hand back as a bounce. */
static const float HEAVY = 12, HEAVY_BLOW = 2;

/* Tension in a joint swings its bodies like a pendulum; a substep's fall under that tension must
 * stay below this share of their size. */
static const float TENSION_FALL = 0.1f;

/* An island this small with more patches than bodies gets several passes a substep: they share its
 * load so slowly that it would rock between them. */
enum { WEDGED_BODIES = 2 };

/* Up to this many constraints, an island that is struck or new gets several passes a substep. One
 * pass would leave part of the blow as a bounce. */
enum { SMALL_ISLAND = 24, IMPACT_PASSES = 8 };

/* SDFs nest and wedge, on many points that nearly repeat one another. So an island gets those
 * passes too if more than one in this many of its constraints is theirs. They cost far less than
 * finding the contacts did. */
enum { SNUG_PART = 4 };

static ALWAYS_INLINE void tally(const structure *s, int begin, int end, survey *found)
{
    survey sum = *found;
    for (const edge *e = s->edges + begin; e < s->edges + end; e++) {
        const int32_t least_end = min_int(e->ends[0], e->ends[1]);
        sum.flags |= e->flags;
        sum.joints += (e->flags & EDGE_JOINT) != 0;
        sum.patches += e->flags & EDGE_JOINT ? 0 : e->constraints;
        sum.field_patches += e->flags & EDGE_FIELD ? e->constraints : 0;
        sum.watched += (e->flags & EDGE_WATCHED) != 0;
        sum.kinematic += least_end == END_KINEMATIC ? e->constraints : 0;
        sum.anchored |= least_end < 0;
    }
    *found = sum;
}

/* Whether one body alone holds `m` up, and firmly. */
static bool is_in_file(const structure *s, const member *m)
{
    if (m->parents == 0 || (m->parents > 1 && !m->jointed)) return false;
    int32_t parent = NONE;
    FOR_EACH_NEIGHBOUR (s, m, n) {
        if (s->members[n->member].depth >= m->depth) continue;
        if ((parent != NONE && parent != n->member) || !(s->edges[n->edge].flags & EDGE_FIRM))
            return false;
        parent = n->member;
    }
    FOR_EACH_NEIGHBOUR (s, m, n)
        if (s->members[n->member].depth == m->depth &&
            cairn__edge_bears(s->world, &s->edges[n->edge], 0.25f * m->mass * s->all.acceleration))
            return false;
    return true;
}

static void start_sag(const structure *s, int begin, int end, survey *found)
{
    (void)found;
    for (member *m = s->members + begin; m < s->members + end; m++) {
        m->in_file = is_in_file(s, m);
        m->run = m->parents == 0;
        m->sag = m->load * m->share / m->mass;
    }
}

static void pass_sag_up(const structure *s)
{
    for (const support *at = s->supports; at < s->supports + s->support_count; at++) {
        member *child = &s->members[at->child];
        const member *parent = &s->members[at->parent];
        child->sag += child->share * (parent->sag + child->load * child->share / parent->mass);
        child->run = child->in_file * (parent->run + 1);
    }
}

static float slender_sag_of(const member *m)
{
    if (!m->jointed) return SLENDER_SAG;
    return !m->resists_turning ? CHAIN_SAG : m->run >= SLENDER_RUN ? BEAM_SAG : SLENDER_SAG;
}

static void measure_strain(const structure *s, int begin, int end, survey *found)
{
    /* With few loops, joints factor as cheaply as a single file. */
    const bool is_linkage = s->all.joints <= s->all.jointed + s->all.jointed / 4 + 1;
    for (member *m = s->members + begin; m < s->members + end; m++) {
        found->strain = max_float(found->strain, m->sag / (SAG * m->size));
        if (m->run < SLENDER_RUN && !(m->jointed && is_linkage)) continue;
        const float strain = m->sag / (slender_sag_of(m) * m->size);
        found->slender_strain = max_float(found->slender_strain, strain);
        m->stiff = strain > s->slender_limit;
    }
}

/* What is left to ask for once the stiff members are solved exactly. */
static float demand_beside_stiff(const structure *s)
{
    float most = 0;
    for (int i = 0; i < s->piece->body_count; i++) {
        member *m = &s->members[s->queue[i]];
        const float strain = m->load / m->mass;
        float below = 0;
        FOR_EACH_NEIGHBOUR (s, m, n)
            below += s->members[n->member].depth < m->depth ? s->members[n->member].sag : 0;
        m->sag = (m->parents > 0 ? below / (float)m->parents : 0) +
                 (m->stiff ? 0 : 2 * strain / (float)max_int(m->parents, 1));
        most = max_float(most, m->sag / (SAG * m->size));
        if (m->stiff && s->piece->joint_count > 0)
            most =
                max_float(most, max_float(strain, m->surplus / m->mass) / (TENSION_FALL * m->size));
    }
    return most;
}

/* A contact is only as stiff as its bodies' inertia allows, so a tall thin wall would buckle, and a
 * heap too large for the direct solver would sink under a heavy block. But inertia plays no part in
 * the balance of a body that is clamped at rest, and can be raised for as long as it stays so: the
 * selective mass scaling of explicit finite elements (Olovsson et al., 2005). */
static void scale_inertias(const structure *s, int begin, int end, survey *found)
{
    (void)found;
    for (member *m = s->members + begin; m < s->members + end; m++) {
        m->inertia_scale = max_float(1, m->swing * s->substep * s->substep / MAX_SWING);
        if (!s->under_strain || !m->clamped || m->shaken) continue;
        bool on_springs = m->stiff_place == NONE;
        FOR_EACH_NEIGHBOUR (s, m, n) {
            const member *other = &s->members[n->member];
            m->clamped &=
                other->depth == m->depth || (s->edges[n->edge].flags & (EDGE_FIRM | EDGE_OPEN));
            on_springs |= other->depth < m->depth && other->stiff_place == NONE;
        }
        if (!m->clamped || !on_springs) continue;
        m->mass_scale = max_float(1, BORROWED_MASS * m->surplus / m->mass);
        m->inertia_scale =
            m->mass_scale *
            clamp_float(m->load / (CLAMPING * m->mass * m->mass_scale), 1, MAX_CLAMPED_INERTIA);
    }
}

/* Counts go up by halves and thirds, so that like islands get the same one and can share lanes. */
static uint8_t round_up_substeps(float wanted, int least, int most)
{
    int count = least;
    while ((float)count < 0.9f * wanted) {
        const int next = count & (count - 1) ? count + max_int(count / 3, 1) : count + count / 2;
        if (next > min_int(most, MAX_SUBSTEPS)) break;
        count = next;
    }
    return (uint8_t)count;
}

static uint8_t plan_structure(structure *s, int least)
{
    const island *piece = s->piece;
    const survey *all = &s->all;
    const float seconds = s->world->seconds;
    cairn__list_members(s);
    const bool uneven = all->heaviest >= s->heavy * all->lightest;
    if (!piece->anchored && all->heaviest < HEAVY * all->lightest && piece->joint_count == 0)
        return (uint8_t)least;

    const bool supported = cairn__trace_loads(s);
    const float fall = (supported ? all->acceleration : 0) * seconds * seconds;
    const float direct_substeps = seconds / SLENDER_SUBSTEP;
    s->slender_limit = fall > 0 ? direct_substeps * direct_substeps / fall : FLT_MAX;
    survey_members(s, start_sag);
    pass_sag_up(s);
    survey_members(s, measure_strain);

    float wanted = max_float(all->strain, all->slender_strain);
    int most = (int)(seconds / LARGE_ISLAND_SUBSTEP + 0.5f) +
               SPARE_SOLVES / (piece->patch_count + piece->joint_count);
    const bool marked =
        (uneven || all->slender_strain > s->slender_limit) && cairn__choose_stiff(s);
    if (piece->stiff_bodies > 0) wanted = demand_beside_stiff(s);
    if (marked && (piece->stiff_bodies == 0 || s->too_dense) &&
        (all->flags & (EDGE_IMPACT | EDGE_JOINT)))
        most += HEAVY_SOLVES / (piece->patch_count + piece->joint_count);
    const float swing = all->swing * seconds * seconds / SWING;
    const uint8_t substeps = round_up_substeps(sqrtf(max_float(wanted * fall, swing)), least, most);
    s->substep = seconds / (float)substeps;
    s->under_strain = supported && (marked || wanted * fall > 1.5f * (float)(substeps * substeps));
    if (s->under_strain || swing > 0) survey_members(s, scale_inertias);

    /* Sweeps could not lift a heavy body out of light ones; they would only jostle those about. */
    if (supported && marked && uneven && (piece->stiff_bodies == 0 || s->too_dense))
        s->piece->level_mass = all->lightest;
    if (supported && (all->flags & EDGE_FRESH)) cairn__seed_loads(s);
    return substeps;
}

void cairn__plan_island(const cairn_world *world, const plan_scratch *scratch, island *piece,
                        task_pool *pool)
{
    int32_t *queue = scratch->lists.items + 2 * piece->first_body,
            *order = queue + piece->body_count;
    structure s = {.world = world,
                   .pool = pool,
                   .piece = piece,
                   .edges = world->islands.edges.items,
                   .members = scratch->members.items,
                   .neighbours = scratch->neighbours.items,
                   .queue = queue,
                   .order = order,
                   .sort_table = pool ? scratch->sort_table.items : order,
                   .supports = scratch->supports.items + piece->first_edge,
                   .all = survey_of_nothing()};
    survey_items(&s, piece->first_edge, piece->edge_count, tally);
    const int flags = s.all.flags;
    piece->patch_count = s.all.patches;
    piece->joint_count = s.all.joints;
    piece->watched_count = s.all.watched;
    piece->kinematic_count = s.all.kinematic;
    piece->anchored = s.all.anchored;
    piece->driven = flags & EDGE_DRIVES;

    const int least =
        clamp_int((int)(world->seconds / LONGEST_SUBSTEP + 0.9f), MIN_SUBSTEPS, MAX_SUBSTEPS);
    const bool struck = (flags & (EDGE_IMPACT | EDGE_FRESH)) &&
                        piece->patch_count + piece->joint_count <= SMALL_ISLAND;
    const bool wedged =
        piece->body_count <= WEDGED_BODIES && piece->patch_count > piece->body_count;
    const bool snug = SNUG_PART * s.all.field_patches > piece->patch_count + piece->joint_count;
    s.heavy = struck ? HEAVY_BLOW : HEAVY;
    s.members[piece->first_body] = (member){.inertia_scale = 1, .mass_scale = 1};
    piece->struck = struck && (flags & EDGE_IMPACT);
    const uint8_t substeps = piece->body_count == 1 ? (uint8_t)least : plan_structure(&s, least);
    piece->effort = (effort){
        .substeps = substeps,
        .passes = struck || wedged || snug ? IMPACT_PASSES : 2,
        .bounces = flags & EDGE_BOUNCES,
        .jointed = piece->joint_count > 0,

        .snug = snug,
    };
}
