/* Cards and text to lay over a picture. Places and sizes are in points, from the top left. */
#ifndef CAIRN_DEMOS_DRAW_CANVAS_H
#define CAIRN_DEMOS_DRAW_CANVAS_H

#include "demos/draw/font.h"
#include "demos/draw/list.h"
#include "demos/draw/palette.h"
#include "demos/draw/window.h"

/* The space around cards, the space inside them, and the height of a line of body text. */
enum { CANVAS_MARGIN = 14, CANVAS_PADDING = 14, CANVAS_LINE = 20 };

typedef struct rectangle {
    float x, y, width, height;
} rectangle;

/* As in canvas.glsl. */
typedef struct canvas_quad {
    vec4s box, texture, colour;
} canvas_quad;

typedef struct canvas {
    screen size;
    float width, height; /* points */
    font *letters;
    LIST(canvas_quad) quads;
} canvas;

/* Needs a current context. */
canvas canvas_create(void);
void canvas_release(canvas *sheet);

/* Empties the canvas for a new frame. */
void canvas_begin(canvas *sheet, screen size);

void canvas_box(canvas *sheet, rectangle box, float corner_radius, vec4s colour);

/* A pale box with a shadow, to write on. */
void canvas_card(canvas *sheet, rectangle box);

/* Writes UTF-8 in a line CANVAS_LINE high whose top is at `y`, and returns its width. */
float canvas_text(canvas *sheet, float x, float y, text_style style, uint32_t colour,
                  const char *text);
float canvas_text_width(canvas *sheet, text_style style, const char *text);

/* A card at (x, y) with a heading over a paragraph, wrapped to at most `widest`. Returns its box.
 */
rectangle canvas_note(canvas *sheet, float x, float y, float widest, uint32_t heading_colour,
                      const char *heading, const char *paragraph);

#endif
