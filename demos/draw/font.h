/* Letters from one of the system's fonts, drawn into a texture as they are first needed. */
#ifndef CAIRN_DEMOS_DRAW_FONT_H
#define CAIRN_DEMOS_DRAW_FONT_H

#include <cairn/cglm.h>

typedef struct font font;

typedef enum text_style { TEXT_BODY, TEXT_STRONG, TEXT_TITLE, TEXT_STYLE_COUNT } text_style;

typedef struct glyph {
    vec4s box;     /* left, top, right and bottom, in points from the pen on the baseline */
    vec4s texture; /* the same corners in the texture */
    float advance; /* points */
} glyph;

/* Needs a current context. With no font on the system it says so, and its letters are blank. */
font *font_create(void);
void font_destroy(font *letters);

/* Call before each frame's glyphs, with the pixels to a point. */
void font_begin_frame(font *letters, float scale);

glyph font_glyph(font *letters, text_style style, int codepoint);

/* A style's size, in points. */
float font_size(text_style style);

/* Readies the texture for drawing, with every glyph given out so far. */
void font_bind(font *letters);

#endif
