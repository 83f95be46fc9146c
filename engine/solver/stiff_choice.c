/* Choosing the members that go to the direct solver, beginning from those found slender. */
#include "engine/solver/plan.h"

/* A heavy body can also crush a light one sideways, against a wall or its neighbours. */
static void find_crushes(const structure *s, float gravity)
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
                                       cairn__edge_bears(s->world, e, 4 * light->load * gravity);
        if (!backed || !pressed) continue;
        light->surplus = max_float(light->surplus, heavy->mass);
        heavy->stiff = true;
        if (!(e->flags & EDGE_JOINT)) heavy->laden = light->laden = true;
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
static bool order_with_linkages(const structure *s)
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
    if (count > marked && cairn__order_stiff(s)) return true;
    for (int i = 0; i < s->piece->body_count; i++)
        s->members[s->queue[i]].stiff &= !s->members[s->queue[i]].only_joined;
    return false;
}

bool cairn__choose_stiff(structure *s)
{
    const bool uneven = s->all.heaviest >= s->heavy * s->all.lightest;
    if (uneven) find_crushes(s, s->all.acceleration);
    mark_supports(s);
    const bool any = mark_dependants(s);
    s->too_dense = uneven && cairn__trace_blows(s);
    if (!any) return false;
    if (!order_with_linkages(s)) cairn__order_stiff(s);
    return true;
}
