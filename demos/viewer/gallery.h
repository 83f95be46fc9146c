/* The list of shipped scenes. */
#ifndef CAIRN_DEMOS_VIEWER_GALLERY_H
#define CAIRN_DEMOS_VIEWER_GALLERY_H

#include "demos/draw/canvas.h"
#include "demos/draw/list.h"

typedef struct gallery {
    LIST(char *) paths;
    bool open; /* never while it is empty */
    float top; /* of the list as last drawn, in points */
    int rows;  /* in each of its columns */
} gallery;

typedef struct scene_title {
    char text[96];
} scene_title;

/* "Hull stack" for "scenes/hull_stack.json". */
scene_title title_of(const char *path);

/* The shipped scenes that are in the folder CAIRN_SCENES, or else where the viewer was built. They
 * are not installed with it, so there may be none. */
gallery gallery_find(void);
void gallery_release(gallery *list);

/* The scene `places` after the one at `path`, going round; for any other path, the first. NULL if
 * there are none. */
const char *gallery_scene_after(const gallery *list, const char *path, int places);

/* The scene listed at a point of the canvas, or NULL. */
const char *gallery_scene_at(const gallery *list, vec2s point);

/* Draws the list between `top` and `bottom`, marking the scene at `path` and the one at `cursor`.
 */
void gallery_draw(gallery *list, canvas *sheet, float top, float bottom, const char *path,
                  vec2s cursor);

#endif
