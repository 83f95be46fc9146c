/* Running kernels over a group's parts. A tour goes down from the widest cut, sees to the bodies of
 * each leaf, and comes back up. Parts that do not hold one another share no body, so it may go
 * depth first: a leaf then ends one substep and begins the next while it is in the cache, and the
 * workers meet only at the topmost cuts. */
#ifndef CAIRN_ENGINE_SOLVER_TOUR_H
#define CAIRN_ENGINE_SOLVER_TOUR_H

#include "engine/solver/workspace.h"

/* Either may be NULL. */
typedef struct part_kernels {
    task_range *on_joints, *on_contacts;
} part_kernels;

/* What is done at each part on one way, and the state of the pass that does it. */
typedef struct leg {
    workspace *w;
    part_kernels first, then;
} leg;

/* Any of them may be left zero, but for the workspace of the way down. */
typedef struct tour {
    leg down;
    task_range *on_bodies; /* with the workspace of the way down */
    leg up;
} tour;

void cairn__take_tour(const tour *t);

#endif
