/* One warm-started pass in each substep of h makes a contact between masses m act as a spring of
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
 * and one of joints, which may be a beam, less again. */
static const float SAG = 0.012f, SLENDER_SAG = 0.005f, JOINTED_SAG = 0.001f;

/* A single file this long that needs shorter substeps than this is cheaper solved directly. */
enum { SLENDER_RUN = 4 };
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

/* Up to this many constraints, an island that is struck or new gets several passes a substep. One
 * pass would leave part of the blow as a bounce. */
enum { SMALL_ISLAND = 24, IMPACT_PASSES = 8 };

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

/* Returns all the edges' flags together. */
static int tally(const edge *edges, island *piece)
{
    int flags = 0;
    for (int i = piece->first_edge; i < piece->first_edge + piece->edge_count; i++) {
        const edge *e = &edges[i];
        flags |= e->flags;
        *(e->flags & EDGE_JOINT ? &piece->joint_count : &piece->patch_count) += e->constraints;
        piece->watched_count += (e->flags & EDGE_WATCHED) != 0;
        piece->kinematic_count +=
            min_int(e->ends[0], e->ends[1]) == END_KINEMATIC ? e->constraints : 0;
        piece->anchored |= min_int(e->ends[0], e->ends[1]) < 0;
    }
    piece->driven = flags & EDGE_DRIVES;
    return flags;
}

/* What the whole island is like. */
typedef struct survey {
    float acceleration, lightest, heaviest;
    int32_t heaviest_member;
    bool restless; /* something in it is jointed or being struck */
} survey;

static survey list_members(const cairn_world *world, const structure *s)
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

static void list_neighbours(const structure *s, neighbour *neighbours)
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
            neighbours[m->first_neighbour + m->neighbour_count++] = (neighbour){ends[side ^ 1], i};
        }
    }
}

/* Fills the queue, breadth first. An island with nothing under it is taken to hang from `root`.
 * Returns whether something is under it. */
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

/* The length of the single file that ends at `m`; 0 if it is held in more ways than one. */
static int32_t run_to(const cairn_world *world, const structure *s, const member *m, float gravity)
{
    int32_t parent = NONE;
    FOR_EACH_NEIGHBOUR (s, m, n) {
        if (s->members[n->member].depth >= m->depth) continue;
        if ((parent != NONE && parent != n->member) || !(s->edges[n->edge].flags & EDGE_FIRM))
            return 0;
        parent = n->member;
    }
    if (parent == NONE) return 1;
    FOR_EACH_NEIGHBOUR (s, m, n)
        if (s->members[n->member].depth == m->depth &&
            cairn__edge_bears(world, &s->edges[n->edge], 0.25f * m->mass * gravity))
            return 0;
    return s->members[parent].run + 1;
}

/* The most sag of any member, over its allowance. */
typedef struct demand {
    float ordinary, slender;
} demand;

static demand add_up_sag(const cairn_world *world, const structure *s, float gravity,
                         float slender_limit)
{
    /* With few loops, joints factor as cheaply as a single file. */
    int jointed = 0;
    for (int i = 0; i < s->piece->body_count && s->piece->joint_count > 0; i++)
        jointed += s->members[s->queue[i]].jointed;
    const bool is_linkage = s->piece->joint_count <= jointed + jointed / 4 + 1;

    demand most = {0, 0};
    for (int i = 0; i < s->piece->body_count; i++) {
        member *m = &s->members[s->queue[i]];
        float below = 0, yield = 0;
        FOR_EACH_NEIGHBOUR (s, m, n) {
            const member *parent = &s->members[n->member];
            below += parent->depth < m->depth ? parent->sag : 0;
            yield += parent->depth < m->depth ? 1 / parent->mass + 1 / m->mass : 0;
        }
        const float share = m->parents > 0 ? 1 / (float)m->parents : 0;
        m->sag = m->parents > 0 ? share * (below + m->load * share * yield) : m->load / m->mass;
        m->run = run_to(world, s, m, gravity);
        most.ordinary = max_float(most.ordinary, m->sag / (SAG * m->size));
        if (m->run < SLENDER_RUN && !(m->jointed && is_linkage)) continue;
        const float strain =
            m->sag / ((m->jointed && m->run >= SLENDER_RUN ? JOINTED_SAG : SLENDER_SAG) * m->size);
        most.slender = max_float(most.slender, strain);
        m->stiff = strain > slender_limit;
    }
    return most;
}

/* A heavy body can also crush a light one sideways, against a wall or its neighbours. */
static void find_crushes(const cairn_world *world, const structure *s, float gravity)
{
    for (int i = s->piece->first_edge; i < s->piece->first_edge + s->piece->edge_count; i++) {
        const edge *e = &s->edges[i];
        if (e->ends[0] < 0 || e->ends[1] < 0) continue;
        const bool first_lighter = s->members[e->ends[0]].mass < s->members[e->ends[1]].mass;
        member *light = &s->members[e->ends[!first_lighter]],
               *heavy = &s->members[e->ends[first_lighter]];
        if (heavy->mass < s->heavy * light->mass || heavy->depth > light->depth) continue;
        const bool backed = light->neighbour_count > 1 || light->depth == 0;
        const bool pressed = e->flags & EDGE_JOINT
                                 ? light->neighbour_count > 1 && heavy->depth == light->depth
                                 : (e->flags & EDGE_IMPACT) ||
                                       cairn__edge_bears(world, e, 4 * light->load * gravity);
        if (!backed || !pressed) continue;
        light->surplus = max_float(light->surplus, heavy->mass);
        heavy->stiff = true;
    }
}

/* Stiffness goes down from a slender or heavy body until its load is spread thin. */
static void mark_supports(const structure *s)
{
    for (int i = s->piece->body_count - 1; i >= 0; i--) {
        member *m = &s->members[s->queue[i]];
        if (m->stiff && m->run > 1) m->surplus = max_float(m->surplus, m->load);
        const bool crushed = m->surplus >= s->heavy * m->mass;
        m->stiff |= crushed;
        FOR_EACH_NEIGHBOUR (s, m, n) {
            member *parent = &s->members[n->member];
            if (parent->depth >= m->depth) continue;
            const bool heavy = m->mass >= s->heavy * parent->mass * (float)m->parents;
            parent->surplus += (heavy ? m->load : m->surplus) / (float)m->parents;
            m->stiff |= heavy;
            parent->stiff |= m->stiff && m->run > 1;
        }
    }
}

/* It also goes up a single file, and across the middle of a bridge. Returns whether any is stiff.
 */
static bool mark_dependants(const structure *s)
{
    bool any = false;
    for (int i = 0; i < s->piece->body_count; i++) {
        member *m = &s->members[s->queue[i]];
        bool on_stiff_files = m->parents > 0;
        FOR_EACH_NEIGHBOUR (s, m, n) {
            const member *parent = &s->members[n->member];
            on_stiff_files &=
                parent->depth >= m->depth || (parent->stiff && parent->run >= SLENDER_RUN);
        }
        m->stiff |= on_stiff_files;
        any |= m->stiff;
    }
    return any;
}

/* One soft link would take all of a chain's error, so whatever is joined to a stiff body is tried
 * as stiff too. Where that is too much, as for a weight on a net, the marks are put back. */
static bool order_with_linkages(const cairn_world *world, const structure *s)
{
    if (s->piece->joint_count == 0) return false;
    int count = 0;
    for (int i = 0; i < s->piece->body_count; i++)
        if (s->members[s->queue[i]].stiff) s->order[count++] = s->queue[i];
    const int marked = count;
    for (int next = 0; next < count; next++) {
        FOR_EACH_NEIGHBOUR (s, &s->members[s->order[next]], n) {
            member *other = &s->members[n->member];
            if (other->stiff || !(s->edges[n->edge].flags & EDGE_JOINT)) continue;
            other->stiff = other->only_joined = true;
            s->order[count++] = n->member;
        }
    }
    if (count > marked && cairn__order_stiff(world, s)) return true;
    for (int i = 0; i < s->piece->body_count; i++)
        s->members[s->queue[i]].stiff &= !s->members[s->queue[i]].only_joined;
    return false;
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

static float most_swing(const structure *s)
{
    float most = 0;
    for (int i = 0; i < s->piece->body_count; i++)
        most = max_float(most, s->members[s->queue[i]].swing);
    return most;
}

/* A contact is only as stiff as its bodies' inertia allows, so a tall thin wall would buckle, and a
 * heap too large for the direct solver would sink under a heavy block. But inertia plays no part in
 * the balance of a body that is clamped at rest, and can be raised for as long as it stays so: the
 * selective mass scaling of explicit finite elements (Olovsson et al., 2005). */
static void scale_inertias(const structure *s, float h, bool under_strain)
{
    for (int i = 0; i < s->piece->body_count; i++) {
        member *m = &s->members[s->queue[i]];
        m->inertia_scale = max_float(1, m->swing * h * h / MAX_SWING);
        if (!under_strain || !m->clamped) continue;
        bool on_springs = m->stiff_place == NONE;
        FOR_EACH_NEIGHBOUR (s, m, n) {
            const member *other = &s->members[n->member];
            m->clamped &= other->depth == m->depth || (s->edges[n->edge].flags & EDGE_FIRM);
            on_springs |= other->depth < m->depth && other->stiff_place == NONE;
        }
        if (!m->clamped || !on_springs) continue;
        m->mass_scale = max_float(1, BORROWED_MASS * m->surplus / m->mass);
        m->inertia_scale =
            m->mass_scale *
            clamp_float(m->load / (CLAMPING * m->mass * m->mass_scale), 1, MAX_CLAMPED_INERTIA);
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
static void seed_loads(const cairn_world *world, const structure *s)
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

static uint8_t plan_structure(const cairn_world *world, plan_scratch *scratch, island *piece,
                              int least, int flags, bool struck)
{
    const structure s = {piece,
                         world->islands.edges.items,
                         scratch->members.items,
                         scratch->neighbours.items,
                         scratch->queue.items + piece->first_body,
                         scratch->order.items + piece->first_body,
                         struck ? HEAVY_BLOW : HEAVY};
    survey all = list_members(world, &s);
    all.restless = flags & (EDGE_IMPACT | EDGE_JOINT);
    const bool uneven = all.heaviest >= s.heavy * all.lightest;
    if (!piece->anchored && all.heaviest < HEAVY * all.lightest && piece->joint_count == 0)
        return (uint8_t)least;

    list_neighbours(&s, scratch->neighbours.items);
    const bool supported = walk_from_anchors(world, &s, all.heaviest_member);
    pass_loads_down(&s);
    const float fall = (supported ? all.acceleration : 0) * world->seconds * world->seconds;
    const float direct_substeps = world->seconds / SLENDER_SUBSTEP;
    const float slender_limit = fall > 0 ? direct_substeps * direct_substeps / fall : FLT_MAX;
    const demand needs = add_up_sag(world, &s, all.acceleration, slender_limit);

    float wanted = max_float(needs.ordinary, needs.slender);
    int most = (int)(world->seconds / LARGE_ISLAND_SUBSTEP + 0.5f) +
               SPARE_SOLVES / (piece->patch_count + piece->joint_count);
    bool marked = false;
    if (uneven || needs.slender > slender_limit) {
        if (uneven) find_crushes(world, &s, all.acceleration);
        mark_supports(&s);
        marked = mark_dependants(&s);
        if (marked) {
            if (order_with_linkages(world, &s) || cairn__order_stiff(world, &s))
                wanted = demand_beside_stiff(&s);
            else if (all.restless)
                most += HEAVY_SOLVES / (piece->patch_count + piece->joint_count);
        }
    }
    const float swing =
        piece->joint_count > 0 ? most_swing(&s) * world->seconds * world->seconds / SWING : 0;
    const uint8_t substeps = round_up_substeps(sqrtf(max_float(wanted * fall, swing)), least, most);
    const bool under_strain =
        supported && (marked || wanted * fall > 1.5f * (float)(substeps * substeps));
    if (under_strain || swing > 0)
        scale_inertias(&s, world->seconds / (float)substeps, under_strain);
    if (supported) seed_loads(world, &s);
    return substeps;
}

void cairn__plan_island(const cairn_world *world, plan_scratch *scratch, island *piece)
{
    const int flags = tally(world->islands.edges.items, piece);
    const int least =
        clamp_int((int)(world->seconds / LONGEST_SUBSTEP + 0.9f), MIN_SUBSTEPS, MAX_SUBSTEPS);
    const bool struck = (flags & (EDGE_IMPACT | EDGE_FRESH)) &&
                        piece->patch_count + piece->joint_count <= SMALL_ISLAND;
    scratch->members.items[piece->first_body] = (member){.inertia_scale = 1, .mass_scale = 1};
    piece->struck = struck && (flags & EDGE_IMPACT);
    piece->effort = (effort){
        .substeps = piece->body_count == 1
                        ? (uint8_t)least
                        : plan_structure(world, scratch, piece, least, flags, struck),
        .passes = struck ? IMPACT_PASSES : 2,
        .bounces = flags & EDGE_BOUNCES,
        .jointed = piece->joint_count > 0,
    };
}
