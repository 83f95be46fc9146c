/* Somewhere off screen to draw. */
#ifndef CAIRN_DEMOS_DRAW_TARGET_H
#define CAIRN_DEMOS_DRAW_TARGET_H

#include <cairn/base.h>
#include <glad/gl.h>

typedef struct target {
    GLenum colour_format; /* or GL_NONE */
    bool has_depth;
    int samples; /* for each pixel; 0 makes textures that a shader can read */
    int width, height;
    GLuint framebuffer, colour, depth;
} target;

/* Directs drawing to the target, first making it anew if it is not of this size. */
void target_use(target *surface, int width, int height);
void target_release(target *surface);

/* Copies the colours to a framebuffer of the same size, where 0 is the window. */
void target_copy(const target *surface, GLuint framebuffer);

/* Writes the colours as a PNG file, whole or not at all. */
cairn_status target_save(const target *surface, const char *path);

#endif
