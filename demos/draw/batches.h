/* Figures on the graphics card, arranged for as few draw calls as can be. */
#ifndef CAIRN_DEMOS_DRAW_BATCHES_H
#define CAIRN_DEMOS_DRAW_BATCHES_H

#include "demos/draw/picture.h"

typedef struct batches batches;

batches *batches_create(void);
void batches_destroy(batches *set);

/* Takes this frame's figures, placed relative to `origin`. Meshes are rebuilt only when the list of
 * shapes differs from the last frame's. */
void batches_update(batches *set, const figure_list *figures, cairn_dvec3 origin);

/* Draws them all with the current program, and returns how many calls that took. */
int batches_draw(const batches *set);

#endif
