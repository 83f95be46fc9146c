/* The shader programs, and what they share. */
#ifndef CAIRN_DEMOS_DRAW_PROGRAM_H
#define CAIRN_DEMOS_DRAW_PROGRAM_H

#include <glad/gl.h>
#include <stddef.h>

typedef enum program_kind {
    PROGRAM_SHADOW,  /* figures, as depth from the sun */
    PROGRAM_SURFACE, /* figures, as normals and depth from the eye */
    PROGRAM_OCCLUSION,
    PROGRAM_SKY,
    PROGRAM_BODY, /* figures, lit */
    PROGRAM_LINE,
    PROGRAM_CANVAS,
    PROGRAM_COUNT
} program_kind;

/* The unit that each of the shaders' samplers reads. */
typedef enum texture_unit {
    UNIT_INSTANCES,
    UNIT_SHADOW_DEPTH,
    UNIT_SHADOW_TEST,
    UNIT_SURFACE,
    UNIT_OCCLUSION,
    UNIT_GLYPHS,
    UNIT_SCRATCH /* for making textures without disturbing the others */
} texture_unit;

/* Zero on failure, with the driver's reason on standard error. */
GLuint program_create(program_kind kind);

void bind_texture(texture_unit unit, GLenum type, GLuint texture);

/* A vertex array that takes `count` vec4 attributes for each instance from `buffer`. */
GLuint instance_array_create(GLuint buffer, int count);

/* OpenGL takes an offset into a buffer as a pointer. */
static inline const void *buffer_offset(size_t bytes)
{
    return (const void *)bytes; /* NOLINT(performance-no-int-to-ptr) */
}

#endif
