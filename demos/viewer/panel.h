/* The card of counts and times, at the window's top right. */
#ifndef CAIRN_DEMOS_VIEWER_PANEL_H
#define CAIRN_DEMOS_VIEWER_PANEL_H

#include "demos/draw/canvas.h"
#include "demos/viewer/simulation.h"

enum { PANEL_WIDTH = 228 }; /* points */

/* `pace` heads it: "Paused", say. Sections that would reach below `bottom` are left out. */
void panel_draw(canvas *sheet, const simulation *run, const char *pace, float bottom);

#endif
