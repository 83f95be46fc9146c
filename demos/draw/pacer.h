/* Turns the uneven time between frames into fixed steps. */
#ifndef CAIRN_DEMOS_DRAW_PACER_H
#define CAIRN_DEMOS_DRAW_PACER_H

#include <stdbool.h>

typedef struct pacer {
    double frame_start; /* by the clock, s */
    double owed;        /* time that has passed and is not yet simulated, s */
} pacer;

/* Begins a frame, with time passing at `speed` times the clock's. */
void pacer_begin_frame(pacer *pace, float speed);

/* Whether to take another step in this frame. A world too slow for real time drops what it owes,
 * so that the window still answers. */
bool pacer_take_step(pacer *pace, float timestep);

/* How far to draw between the last two steps, from 0 to 1. */
float pacer_blend(const pacer *pace, float timestep);

#endif
