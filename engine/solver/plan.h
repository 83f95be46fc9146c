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
    float share;   /* of its load that each of its parents bears */
    float sag;     /* under gravity, in units of g h^2 for substeps of h */
    float swing;   /* the sum of its joints' */
    float inertia_scale, mass_scale; /* as the solver takes them; its weight stays as it is */
    float relief; /* the share to let go of the force that holds it up, beyond its load */
    float upheld; /* that force, N, while it is being let go */

    int32_t first_neighbour, neighbour_count;
    int32_t depth;   /* in edges from an anchor */
    int32_t parents; /* edges to bodies one nearer the anchors */
    int32_t run;     /* how many bodies stand in single file up to it */
    bool stiff, jointed, resists_turning;
    bool in_file;         /* stands on one body, and on nothing else */
    bool only_joined;     /* stiff for no reason but a joint to what is */
    bool struck, sunk;    /* has an edge that is */
    bool laden;           /* is a heavy body, or lies under one or against it */
    bool shaken;          /* and that body is being stopped */
    bool clamped;         /* held at rest between faces */
    int32_t stiff_place;  /* its row of blocks in the direct solver's matrix, or NONE */
    int32_t first_column; /* of that row's envelope */
} member;

typedef struct neighbour {
    int32_t member, edge;
} neighbour;

/* An edge between a member and one that is nearer the anchors. */
typedef struct support {
    int32_t child, parent;
} support;

/* Islands use separate stretches of these, so that they can be planned at once. */
typedef struct plan_scratch {
    ARRAY(member) members;       /* beside the islands' bodies */
    index_array lists;           /* two for each member */
    ARRAY(neighbour) neighbours; /* two for each edge */
    ARRAY(support) supports;     /* beside the edges */
    index_array sort_table;      /* for the islands that the workers share, one at a time */
} plan_scratch;

/* What the whole island is like, as far as it has been looked at. */
typedef struct survey {
    int flags; /* of all the edges together */
    int patches, field_patches, joints, watched, kinematic;
    bool anchored;
    int jointed; /* members */
    float acceleration, lightest, heaviest;
    int32_t heaviest_member;
    float swing;
    float strain, slender_strain; /* the most sag of any member, over its allowance */
} survey;

static inline survey survey_of_nothing(void)
{
    return (survey){.lightest = FLT_MAX};
}

/* One island's stretch of the scratch. Members and edges keep their numbers among all islands'. */
typedef struct structure {
    const cairn_world *world;
    task_pool *pool; /* NULL where one worker has the island to itself */
    island *piece;
    edge *edges;
    member *members;
    neighbour *neighbours;
    int32_t *queue; /* the members, nearest the anchors first */
    int32_t *order; /* follows the queue */
    int32_t *sort_table;
    const int32_t *list_ends; /* in the table, while the neighbours are being listed */
    support *supports;        /* in the order of their children in the queue */
    int support_count;
    survey all;
    float heavy;         /* the ratio of masses from which a body counts as far heavier */
    float slender_limit; /* the strain past which a slender member is stiff */
    float substep;       /* s, once it is chosen */
    bool under_strain;
    bool too_dense; /* under a heavy body, for the direct solver */
} structure;

/* Takes a range of the members or of the edges, and adds what it sees to `found`. */
typedef void surveyor(const structure *s, int begin, int end, survey *found);

void cairn__share_survey(structure *s, int first, int count, surveyor *pass);

static ALWAYS_INLINE void survey_items(structure *s, int first, int count, surveyor *pass)
{
    if (s->pool) {
        cairn__share_survey(s, first, count, pass);
        return;
    }
    survey found = s->all;
    pass(s, first, first + count, &found);
    s->all = found;
}

static ALWAYS_INLINE void survey_members(structure *s, surveyor *pass)
{
    survey_items(s, s->piece->first_body, s->piece->body_count, pass);
}

// NOLINTBEGIN(bugprone-macro-parentheses): `n` is being declared
#define FOR_EACH_NEIGHBOUR(s, of, n)                                                               \
    for (const neighbour *n = (s)->neighbours + (of)->first_neighbour,                             \
                         *n##_end = n + (of)->neighbour_count;                                     \
         (n) < n##_end; (n)++)
// NOLINTEND(bugprone-macro-parentheses)

void cairn__plan_island(const cairn_world *world, const plan_scratch *scratch, island *piece,
                        task_pool *pool);

void cairn__list_members(structure *s);

/* Fills the neighbours, the queue, the supports and the loads. An island with nothing under it is
 * taken to hang from its heaviest member. Returns whether something is under it. */
bool cairn__trace_loads(structure *s);
void cairn__seed_loads(const structure *s);

/* Returns whether any member wants the direct solver; the island's count says how many got it. */
bool cairn__choose_stiff(structure *s);

/* Finds what lies under the heavy bodies among the stiff. If it is too dense for the direct solver,
 * takes its marks away and returns true. */
bool cairn__trace_blows(const structure *s);

/* For an island that is `relieved`, once the step can no longer fail. */
void cairn__relieve_loads(const cairn_world *world, const plan_scratch *plan, const island *piece);

/* Orders the stiff members for the direct solver and flags the edges between them. False, with
 * nothing flagged, if factoring them would cost too much. */
bool cairn__order_stiff(const structure *s);

/* What a contact was carrying, N. */
float cairn__edge_force(const cairn_world *world, const edge *e);

/* Whether the edge was carrying more than `force` newtons. A joint always counts. */
bool cairn__edge_bears(const cairn_world *world, const edge *e, float force);

#endif
