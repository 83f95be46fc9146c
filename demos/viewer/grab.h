/* Dragging a body by a point on it. */
#ifndef CAIRN_DEMOS_VIEWER_GRAB_H
#define CAIRN_DEMOS_VIEWER_GRAB_H

#include "demos/draw/camera.h"

#include <cairn/body.h>

typedef struct grab {
    cairn_body body;    /* null when nothing is held */
    vec3s handle;       /* the point held, in the body's frame */
    cairn_dvec3 target; /* where it is pulled to */
    float depth;        /* of the target along the view, m */
} grab;

/* Takes hold of the dynamic body under a pixel, if there is one. */
grab grab_at(const cairn_world *world, const camera *view, vec2s pixel, screen size);

/* Moves the target under a pixel. */
void grab_aim(grab *hand, const camera *view, vec2s pixel, screen size);

/* The point held, when its body is at `pose`. */
cairn_dvec3 grab_point(const grab *hand, cairn_pose pose);

/* Pulls on the body for the next step. */
void grab_pull(const grab *hand, cairn_world *world, float timestep);

#endif
