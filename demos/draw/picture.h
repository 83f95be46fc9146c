/* What one frame shows, as plain lists for the renderer. */
#ifndef CAIRN_DEMOS_DRAW_PICTURE_H
#define CAIRN_DEMOS_DRAW_PICTURE_H

#include "demos/draw/camera.h"
#include "demos/draw/list.h"

#include <cairn/shape.h>

/* A shape at a pose. */
typedef struct figure {
    const cairn_shape *shape;
    cairn_pose pose;
    vec4s colour; /* a translucent figure casts no shadow */
    bool ground;  /* bears the grid, and fades towards the horizon */
} figure;

typedef LIST(figure) figure_list;

/* A line with round ends; a dot, if they coincide. */
typedef struct stroke {
    cairn_dvec3 from, to;
    vec4s colour;
    float width;          /* points */
    float hidden_opacity; /* how much of it shows through figures, from 0 to 1 */
} stroke;

typedef struct picture {
    camera view;
    float scene_size; /* metres; the haze stays beyond this, however close the camera comes */
    figure_list figures;
    LIST(stroke) strokes;
} picture;

static inline void picture_clear(picture *frame)
{
    frame->figures.count = frame->strokes.count = 0;
}

static inline void picture_release(picture *frame)
{
    free(frame->figures.items);
    free(frame->strokes.items);
}

#endif
