/* The card of keys along the foot of a window. */
#ifndef CAIRN_DEMOS_DRAW_KEY_BAR_H
#define CAIRN_DEMOS_DRAW_KEY_BAR_H

#include "demos/draw/canvas.h"

typedef struct key_hint {
    const char *key, *action;
    bool lit;        /* what it turns on is on */
    bool starts_row; /* as well as wherever the row before is full */
} key_hint;

/* Returns the top of the card. */
float key_bar_draw(canvas *sheet, const key_hint *hints, int count);

#endif
