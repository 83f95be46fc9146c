/* Numbering an island's stiff bodies so that their matrix has a narrow envelope: the reverse
 * Cuthill-McKee order, from the far end of each connected part. */
#include "engine/solver/plan.h"

/* The work allowed for one factorisation, in products of 6 by 6 blocks, each about 0.1 us: a fixed
 * sum that covers some forty bodies in a heap, and more for each body of a long chain. */
enum { FIXED_WORK = 2000, WORK_A_BODY = 8, MAX_STIFF_BODIES = 2048 };

/* Neighbours that merely stand side by side are left to the passes, or a row of towers would be one
 * wide matrix. */
static bool is_stiff_edge(const structure *s, const edge *e)
{
    const member *a = e->ends[0] < 0 ? NULL : &s->members[e->ends[0]],
                 *b = e->ends[1] < 0 ? NULL : &s->members[e->ends[1]];
    if ((a && !a->stiff) || (b && !b->stiff)) return false;
    if (!a || !b || a->depth != b->depth || (e->flags & EDGE_IMPACT)) return true;
    return cairn__edge_bears(s->world, e,
                             0.25f * min_float(a->mass, b->mass) * vec3_length(s->world->gravity));
}

static int number_members(const structure *s)
{
    int count = 0;
    for (int i = s->piece->body_count - 1, next = 0; i >= 0; i--) {
        member *start = &s->members[s->queue[i]];
        if (!start->stiff || start->stiff_place != NONE) continue;
        start->stiff_place = count;
        s->order[count++] = s->queue[i];
        for (; next < count; next++) {
            FOR_EACH_NEIGHBOUR (s, &s->members[s->order[next]], n) {
                if (!(s->edges[n->edge].flags & EDGE_STIFF) ||
                    s->members[n->member].stiff_place != NONE)
                    continue;
                s->members[n->member].stiff_place = count;
                s->order[count++] = n->member;
            }
        }
    }
    for (int i = 0; i < count; i++) s->members[s->order[i]].stiff_place = count - 1 - i;
    for (int i = 0; i < s->piece->body_count; i++)
        if (s->members[s->queue[i]].stiff)
            s->order[s->members[s->queue[i]].stiff_place] = s->queue[i];
    return count;
}

/* Returns the envelope's blocks, or 0 if it would take too much work. */
static int measure_envelope(const structure *s, int count)
{
    int blocks = 0, work = 0;
    for (int row = 0; row < count; row++) {
        member *m = &s->members[s->order[row]];
        m->first_column = row;
        FOR_EACH_NEIGHBOUR (s, m, n)
            if (s->edges[n->edge].flags & EDGE_STIFF)
                m->first_column = min_int(m->first_column, s->members[n->member].stiff_place);
        blocks += row - m->first_column + 1;
        for (int column = m->first_column; column <= row; column++)
            work +=
                column - max_int(m->first_column, s->members[s->order[column]].first_column) + 1;
        if (work > FIXED_WORK + WORK_A_BODY * count) return 0;
    }
    return blocks;
}

bool cairn__order_stiff(const structure *s)
{
    island *piece = s->piece;
    edge *const first = s->edges + piece->first_edge, *const end = first + piece->edge_count;
    for (edge *e = first; e < end; e++)
        if (is_stiff_edge(s, e)) e->flags |= EDGE_STIFF;
    const int count = number_members(s);
    piece->stiff_blocks = count <= MAX_STIFF_BODIES ? measure_envelope(s, count) : 0;
    piece->stiff_bodies = piece->stiff_blocks > 0 ? count : 0;
    for (edge *e = first; e < end; e++) {
        if (piece->stiff_bodies == 0) e->flags &= (uint16_t)~EDGE_STIFF;
        if (e->flags & EDGE_STIFF)
            *(e->flags & EDGE_JOINT ? &piece->stiff_joints : &piece->stiff_patches) +=
                e->constraints;
    }
    for (int i = 0; i < count && piece->stiff_bodies == 0; i++)
        s->members[s->order[i]].stiff_place = NONE;
    return piece->stiff_bodies > 0;
}
