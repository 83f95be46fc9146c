/* Deciding how hard each island must be worked. */
#ifndef CAIRN_ENGINE_SOLVER_PLAN_H
#define CAIRN_ENGINE_SOLVER_PLAN_H

#include "engine/world.h"

/* From this many bodies in single file, a structure is slender. */
enum { SLENDER_RUN = 4 };

/* A body, as a member of a structure that stands on, or hangs from, its anchors. */
typedef struct member {
    float mass, size;
    float load;    /* the mass that it bears, its own included, kg */
    float surplus; /* the part of that which comes from something far heavier, or slender */
    float sag;     /* under gravity, in units of g h^2 for substeps of h */
    float swing;   /* the sum of its joints' */
    float inertia_scale, mass_scale; /* as the solver takes them; its weight stays as it is */
    int32_t first_neighbour, neighbour_count;
    int32_t depth;   /* in edges from an anchor */
    int32_t parents; /* edges to bodies one nearer the anchors */
    int32_t run;     /* how many bodies stand in single file up to it */
    bool stiff, jointed, resists_turning;
    bool only_joined;     /* stiff for no reason but a joint to what is */
    bool clamped;         /* held at rest between faces */
    int32_t stiff_place;  /* its row of blocks in the direct solver's matrix, or NONE */
    int32_t first_column; /* of that row's envelope */
} member;

typedef struct neighbour {
    int32_t member, edge;
} neighbour;

/* Islands use separate stretches of these, so that they can be planned at once. */
typedef struct plan_scratch {
    ARRAY(member) members; /* beside the islands' bodies */
    index_array queue, order;
    ARRAY(neighbour) neighbours; /* two for each edge */
} plan_scratch;

/* One island's stretch of the scratch. Members and edges keep their numbers among all islands'. */
typedef struct structure {
    island *piece;
    edge *edges;
    member *members;
    neighbour *neighbours;
    int32_t *queue; /* the members, nearest the anchors first */
    int32_t *order;
    float heavy; /* the ratio of masses from which a body counts as far heavier */
} structure;

// NOLINTBEGIN(bugprone-macro-parentheses): `n` is being declared
#define FOR_EACH_NEIGHBOUR(s, of, n)                                                               \
    for (const neighbour *n = (s)->neighbours + (of)->first_neighbour,                             \
                         *n##_end = n + (of)->neighbour_count;                                     \
         (n) < n##_end; (n)++)
// NOLINTEND(bugprone-macro-parentheses)

void cairn__plan_island(const cairn_world *world, plan_scratch *scratch, island *piece);

/* What the whole island is like. */
typedef struct survey {
    float acceleration, lightest, heaviest;
    int32_t heaviest_member;

} survey;

survey cairn__list_members(const cairn_world *world, const structure *s);

/* Fills the neighbours, the queue and the loads. An island with nothing under it is taken to hang
 * from `root`. Returns whether something is under it. */
bool cairn__trace_loads(const cairn_world *world, const structure *s, int32_t root);
void cairn__seed_loads(const cairn_world *world, const structure *s);

/* Returns whether any member wants the direct solver; the island's count says how many got it. */
bool cairn__choose_stiff(const cairn_world *world, const structure *s, const survey *all);

/* Orders the stiff members for the direct solver and flags the edges between them. False, with
 * nothing flagged, if factoring them would cost too much. */
bool cairn__order_stiff(const cairn_world *world, const structure *s);

/* Whether the edge was carrying more than `force` newtons. A joint always counts. */
bool cairn__edge_bears(const cairn_world *world, const edge *e, float force);

#endif
