/* Compiles the shaders. Each file in shaders/ holds both stages, and follows frame.glsl. */
#include "demos/draw/program.h"

#include "demos/draw/list.h"

#include <stdio.h>

static const char FRAME[] = {
#include <shaders/frame.inc>
};
static const char BODY[] = {
#include <shaders/body.inc>
};
static const char OCCLUSION[] = {
#include <shaders/occlusion.inc>
};
static const char SKY[] = {
#include <shaders/sky.inc>
};
static const char LINE[] = {
#include <shaders/line.inc>
};
static const char CANVAS[] = {
#include <shaders/canvas.inc>
};

static const struct {
    const char *variant, *text;
} SOURCES[PROGRAM_COUNT] = {
    [PROGRAM_SHADOW] = {"#define SHADOW\n", BODY},
    [PROGRAM_SURFACE] = {"#define SURFACE\n", BODY},
    [PROGRAM_OCCLUSION] = {"", OCCLUSION},
    [PROGRAM_SKY] = {"", SKY},
    [PROGRAM_BODY] = {"", BODY},
    [PROGRAM_LINE] = {"", LINE},
    [PROGRAM_CANVAS] = {"", CANVAS},
};

static const char *const SAMPLERS[] = {
    [UNIT_INSTANCES] = "instances",     [UNIT_SHADOW_DEPTH] = "shadow_depth",
    [UNIT_SHADOW_TEST] = "shadow_test", [UNIT_SURFACE] = "surface",
    [UNIT_OCCLUSION] = "occlusion",     [UNIT_GLYPHS] = "glyphs",
};

enum { LOG_SIZE = 2048 };

static void attach(GLuint program, GLenum stage, program_kind kind)
{
    const char *parts[] = {"#version 330 core\n",
                           stage == GL_VERTEX_SHADER ? "#define VERTEX\n" : "",
                           SOURCES[kind].variant, FRAME, SOURCES[kind].text};
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, LENGTH_OF(parts), parts, NULL);
    glCompileShader(shader);
    GLint compiled;
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    if (!compiled) {
        char log[LOG_SIZE];
        glGetShaderInfoLog(shader, LOG_SIZE, NULL, log);
        fprintf(stderr, "A shader would not compile: %s\n", log);
    }
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

GLuint program_create(program_kind kind)
{
    const GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, kind);
    attach(program, GL_FRAGMENT_SHADER, kind);
    glLinkProgram(program);
    GLint linked;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    if (!linked) {
        char log[LOG_SIZE];
        glGetProgramInfoLog(program, LOG_SIZE, NULL, log);
        fprintf(stderr, "A shader would not link: %s\n", log);
        glDeleteProgram(program);
        return 0;
    }
    glUseProgram(program);
    for (int unit = 0; unit < LENGTH_OF(SAMPLERS); unit++)
        glUniform1i(glGetUniformLocation(program, SAMPLERS[unit]), unit);
    return program;
}

void bind_texture(texture_unit unit, GLenum type, GLuint texture)
{
    glActiveTexture(GL_TEXTURE0 + (GLenum)unit);
    glBindTexture(type, texture);
}

GLuint instance_array_create(GLuint buffer, int count)
{
    const GLsizei size = 4 * sizeof(float);
    GLuint array;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    for (int i = 0; i < count; i++) {
        glEnableVertexAttribArray((GLuint)i);
        glVertexAttribPointer((GLuint)i, 4, GL_FLOAT, GL_FALSE, count * size,
                              buffer_offset((size_t)i * (size_t)size));
        glVertexAttribDivisor((GLuint)i, 1);
    }
    return array;
}
