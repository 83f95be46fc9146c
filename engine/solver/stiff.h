/* The direct solver. After each pass over all of a group's constraints, it solves the stiff ones
 * exactly, and leaves its impulses in their lanes as though the pass had converged. */
#ifndef CAIRN_ENGINE_SOLVER_STIFF_H
#define CAIRN_ENGINE_SOLVER_STIFF_H

#include "engine/solver/envelope.h"
#include "engine/solver/workspace.h"

/* One scalar constraint. Its speed is jacobians[1] . b's motion + jacobians[0] . a's. */
typedef struct stiff_row {
    double jacobians[2][BLOCK];
    int32_t slots[2];  /* offsets, in floats */
    int32_t blocks[2]; /* rows of the matrix; NONE for what cannot move */
    float *impulse;    /* in its lane */
    double target;
    double softness; /* the speed given up for each unit of impulse */
    double low, high;
    bool turns; /* its speed is in radians */

    /* Friction: its bound is the sum of `grips` times the impulses of its patch's points. */
    int32_t first_point;
    uint8_t point_count;
    uint8_t span; /* rows that share that bound, from this one; 0 for the second of two */
    float grips[MANIFOLD_POINTS];

    double weight, unmet; /* its stiffness, and its speed less its target before this solve */
    double next, left;    /* the impulse, and what would be unmet, after it */
    double applied;       /* what the change of motion came from, even if out of bounds */
    bool free;            /* its impulse is within its bounds, and so is an unknown */
} stiff_row;

struct stiff_system {
    stiff_row *rows;
    int row_count, first_patch_row;
    envelope matrix;
    int32_t *slots; /* of each row of blocks */
    double *change; /* of the bodies' motions */

    bool *factored_free; /* which rows were free when the matrix was factored */
    int factored_rows;   /* 0 if it is not */
    float fastest;       /* of anything in the island as the step began, m/s */
    int rounds_left, rounds_allowed;

    double total_mass, least_mass, least_size;
    double reach_squared, extent_squared; /* of a typical body, and of them all */
};

/* NULL if the group has no stiff bodies. With no block, it only takes the room. */
stiff_system *cairn__stiff_system(const workspace *w, arena *room);

/* Reads the rows that the phase calls for out of the lanes. */
void cairn__list_stiff_rows(const workspace *w);

void cairn__solve_stiff(const workspace *w);

#endif
