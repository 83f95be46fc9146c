/* What the keys and the mouse do. */
#ifndef CAIRN_DEMOS_VIEWER_INPUT_H
#define CAIRN_DEMOS_VIEWER_INPUT_H

#include "demos/viewer/viewer.h"

/* Sends the window's events to the viewer, which must stay where it is. */
void input_attach(viewer *app);

/* Shows the keys on the viewer's canvas, and returns the top of their card. */
float input_draw_keys(viewer *app);

#endif
