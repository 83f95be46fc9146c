/* The awake bodies, sorted into islands that can be solved apart. Made afresh in every step. */
#ifndef CAIRN_ENGINE_ISLANDS_H
#define CAIRN_ENGINE_ISLANDS_H

#include "engine/links.h"

/* An edge's end on a body that the solver cannot move. */
enum { END_STATIC = -1, END_KINEMATIC = -2 };

enum {
    EDGE_JOINT = 1,
    EDGE_FIRM = 2,     /* can bear a bending load, so that a slender stack can stand on it */
    EDGE_IMPACT = 4,   /* is being struck */
    EDGE_BOUNCES = 8,  /* and has restitution */
    EDGE_DRIVES = 16,  /* keeps its island awake */
    EDGE_WATCHED = 32, /* may begin, end or hit in this step */
    EDGE_FRESH = 64,   /* closed and at rest, but not yet loaded */
    EDGE_STIFF = 128,  /* goes to the direct solver */
    EDGE_FIELD = 256,  /* is an SDF's */
    EDGE_OPEN = 512,   /* has no point closed, and so holds nothing yet */
    EDGE_SUNK = 1024   /* overlaps by far more than its slop */
};

/* Like constraints share a batch, so that it can skip what none of them needs. */
enum { SORT_TURNS = 1, SORT_MOVES = 2 };     /* of a joint */
enum { SORT_MANY_POINTS = 1, SORT_GAP = 2 }; /* of a contact */
enum { SORTS = 4 };

/* A contact or a joint that the solver must hold. */
typedef struct edge {
    int32_t ends[2]; /* places among the awake bodies, and later among the islands' bodies */
    int32_t link;
    uint8_t constraints; /* patches, or 1 for a joint; 0 if there is nothing to solve */
    uint8_t sort;        /* below SORTS */
    uint16_t flags;
    union {
        int32_t first_patch;
        /* A joint's: the squared frequency at which its tension would swing each end. */
        float swing[2];
    };
} edge;

/* How hard an island is worked. Islands with equal efforts can share lanes. */
typedef struct effort {
    uint8_t substeps;
    uint8_t passes; /* over the constraints in each substep: an even number */
    bool bounces, jointed;

    bool snug; /* largely held by SDFs' contacts */
} effort;

typedef struct island {
    int first_body, body_count;
    int first_edge, edge_count;
    int patch_count, joint_count, watched_count, kinematic_count;
    bool anchored;      /* touches or is joined to something that is not dynamic */
    bool driven;        /* by a moving kinematic body, a belt or a motor, and so kept awake */
    bool struck;        /* is small, and something in it is being hit */
    bool relieved;      /* has stored forces of a blow to let go */
    float level_mass;   /* what each body counts as while overlap is undone; 0 for its own */
    float acceleration; /* the most of any of its bodies, if it is relieved */
    effort effort;

    int next_in_group, first_slot;

    /* The part that the direct solver takes. */
    int stiff_bodies, stiff_patches, stiff_joints;
    int stiff_blocks; /* 6 by 6, in the envelope of its matrix */
} island;

typedef struct island_set {
    ARRAY(edge) found;  /* beside the awake contacts, then the awake joints; its count stays 0 */
    ARRAY(edge) edges;  /* island by island */
    index_array bodies; /* island by island: indices into the world's bodies */
    index_array places; /* for each awake body, its place in `bodies`; NONE if nothing holds it */
    index_array labels; /* and its island's number, or NONE */
    index_array parents, sort_table;
    ARRAY(island) items;
} island_set;

#endif
