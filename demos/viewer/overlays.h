/* Turning a simulation into a picture, with the overlays that are on. */
#ifndef CAIRN_DEMOS_VIEWER_OVERLAYS_H
#define CAIRN_DEMOS_VIEWER_OVERLAYS_H

#include "demos/viewer/simulation.h"

enum {
    OVERLAY_CONTACTS,
    OVERLAY_BOXES,
    OVERLAY_JOINTS,
    OVERLAY_SLEEP,
    OVERLAY_ISLANDS,
    OVERLAY_CUBOIDS,
    OVERLAY_POINTS,
    OVERLAY_COUNT
};

typedef struct overlay {
    const char *name, *key;
    uint32_t layer;              /* CAIRN_DRAW_*, or 0 for one that colours the bodies */
    float line_width, dot_width; /* points */
    float hidden_opacity;
} overlay;

extern const overlay OVERLAYS[OVERLAY_COUNT];

/* Adds the bodies, `blend` of the way through the last step, and an overlay for each bit of
 * `shown`. */
void compose_picture(picture *frame, const simulation *run, unsigned shown, float blend);

#endif
