/* Draws a picture, with a canvas over it, and shows or saves the result. */
#ifndef CAIRN_DEMOS_DRAW_RENDERER_H
#define CAIRN_DEMOS_DRAW_RENDERER_H

#include "demos/draw/canvas.h"
#include "demos/draw/picture.h"

typedef struct renderer renderer;

/* Needs a current context. Without `fine` there is no antialiasing or ambient occlusion, and
 * shadows are plainer. NULL on failure, with the reason on standard error. */
renderer *renderer_create(bool fine);
void renderer_destroy(renderer *painter);

/* Draws off screen at the canvas's size, and returns how many draw calls that took. */
int renderer_draw(renderer *painter, const picture *frame, const canvas *overlay);

/* Puts what was last drawn in the window, or in a PNG file. */
void renderer_show(const renderer *painter, GLFWwindow *window);
cairn_status renderer_save(const renderer *painter, const char *path);

#endif
