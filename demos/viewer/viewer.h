/* The viewer's state: the scene that is open, how it is shown, and the window it is shown in. */
#ifndef CAIRN_DEMOS_VIEWER_VIEWER_H
#define CAIRN_DEMOS_VIEWER_VIEWER_H

#include "demos/draw/pacer.h"
#include "demos/draw/renderer.h"
#include "demos/viewer/gallery.h"
#include "demos/viewer/simulation.h"
#include "demos/viewer/watch.h"

typedef enum drag_kind { DRAG_NONE, DRAG_ORBIT, DRAG_PAN, DRAG_BODY } drag_kind;

typedef struct viewer {
    GLFWwindow *window;
    renderer *painter;
    canvas sheet;
    picture frame;
    screen size;
    int draw_calls;

    char *shown_path;  /* of the scene that is up; NULL, with `scene` and `run`, until one loads */
    char *wanted_path; /* of the scene last asked for, which is watched even if it is broken */
    char *error;       /* why that did not load or cannot go on; NULL if all is well */
    cairn_scene *scene;
    simulation *run;
    watch files;
    int threads;

    pacer pace;
    bool paused, slow, bare;
    unsigned overlays; /* a bit for each of OVERLAYS */
    gallery scenes;
    drag_kind drag;
    vec2s cursor;     /* pixels */
    char *asked_path; /* a scene to open, once this frame's events are handled */
} viewer;

/* Frees all that the viewer holds, and closes its window. */
void viewer_release(viewer *app);

/* Opens a scene. If that fails, it sets `error` and leaves the last good scene up. */
bool viewer_open(viewer *app, const char *path);

/* Puts the scene back to its start. */
void viewer_reset(viewer *app);

/* Takes one step. If that fails, it pauses and sets `error`. */
bool viewer_step(viewer *app);

void viewer_frame_scene(viewer *app);

/* Draws off screen, `blend` of the way through the last step. */
void viewer_draw(viewer *app, float blend);

#endif
