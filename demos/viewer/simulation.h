/* A scene's world as it runs, with what has been thrown into it and how long its steps took. */
#ifndef CAIRN_DEMOS_VIEWER_SIMULATION_H
#define CAIRN_DEMOS_VIEWER_SIMULATION_H

#include "demos/draw/actors.h"
#include "demos/viewer/grab.h"

#include <cairn/io.h>

enum { STAGE_COUNT = CAIRN_STAGE_FINISH + 1, HISTORY_STEPS = 100 };

typedef struct simulation {
    const cairn_scene *scene; /* borrowed */
    cairn_world *world;
    actor_list actors;       /* the scene's bodies in order, then those thrown */
    LIST(cairn_joint) ropes; /* the distance joints, which have no body to show them */
    grab hand;
    int steps;
    float stage_ms[HISTORY_STEPS][STAGE_COUNT]; /* by step, modulo HISTORY_STEPS */
} simulation;

/* The scene at its start. NULL on failure, with the reason in cairn_last_error. */
simulation *simulation_create(const cairn_scene *scene, int threads);

/* NULL is ignored. */
void simulation_destroy(simulation *run);

cairn_status simulation_step(simulation *run);

/* The box around what is worth looking at: all but the ground, and what has fallen far below it. */
cairn_aabb simulation_bounds(const simulation *run);

/* Throws a ball or a crate, in turn, at what is under a pixel. Its size and speed suit the view. */
void simulation_throw(simulation *run, const camera *view, vec2s pixel, screen size);

#endif
