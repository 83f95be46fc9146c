/* The passes of a frame: the sun's shadow map, ambient occlusion, the lit scene, lines, and text.
 */
#include "demos/draw/renderer.h"

#include "demos/draw/batches.h"
#include "demos/draw/program.h"
#include "demos/draw/target.h"

/* High, and over the left shoulder of a camera that looks from +Z. */
static const vec3s TO_SUN = {{-0.48f, 0.72f, 0.5f}};
/* Half the side of the shadow map, and where the haze is whole, in distances to the target. */
static const float SHADOW_REACH = 1.4f, HAZE_REACH = 3.5f;
enum { FINE_SHADOW_SIDE = 4096, PLAIN_SHADOW_SIDE = 2048, FINE_SAMPLES = 4 };

/* As in frame.glsl. */
typedef struct frame_uniforms {
    mat4s to_clip, to_shadow;
    vec4s eye, forward, right, up, to_sun;
    vec2s pixels, grid_offset;
    float scale, distance, haze_reach, grid_spacing;
    float fine, padding[3];
} frame_uniforms;

/* As in line.glsl. */
typedef struct line_instance {
    vec3s from;
    float width;
    vec3s to;
    float hidden_opacity;
    vec4s colour;
} line_instance;

struct renderer {
    bool fine;
    int shadow_side, draw_calls;
    GLuint programs[PROGRAM_COUNT];
    target shadow, surface, occlusion, scene, image;
    batches *solid, *glass;
    figure_list solid_figures, glass_figures;
    LIST(line_instance) lines;
    GLuint uniform_buffer, quad_buffer, quad_array, empty_array, shadow_sampler;
};

static GLuint create_shadow_sampler(void)
{
    GLuint sampler;
    glGenSamplers(1, &sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glSamplerParameteri(sampler, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    return sampler;
}

renderer *renderer_create(bool fine)
{
    renderer *painter = allocate(1, sizeof *painter);
    *painter =
        (renderer){.fine = fine,
                   .shadow_side = fine ? FINE_SHADOW_SIDE : PLAIN_SHADOW_SIDE,
                   .shadow = {.colour_format = GL_NONE, .has_depth = true},
                   .surface = {.colour_format = GL_RGBA32F, .has_depth = true},
                   .occlusion = {.colour_format = GL_RG32F},
                   .scene = {.colour_format = GL_RGBA8, .has_depth = true, .samples = FINE_SAMPLES},
                   .image = {.colour_format = GL_RGBA8, .has_depth = !fine},
                   .solid = batches_create(),
                   .glass = batches_create(),
                   .shadow_sampler = create_shadow_sampler()};
    glGenBuffers(1, &painter->uniform_buffer);
    glGenBuffers(1, &painter->quad_buffer);
    glGenVertexArrays(1, &painter->empty_array);
    _Static_assert(sizeof(line_instance) == sizeof(canvas_quad), "lines and quads share a buffer");
    painter->quad_array =
        instance_array_create(painter->quad_buffer, sizeof(canvas_quad) / sizeof(vec4s));

    for (int kind = 0; kind < PROGRAM_COUNT; kind++) {
        painter->programs[kind] = program_create((program_kind)kind);
        if (!painter->programs[kind]) {
            renderer_destroy(painter);
            return NULL;
        }
    }
    return painter;
}

void renderer_destroy(renderer *painter)
{
    if (!painter) return;
    target *targets[] = {&painter->shadow, &painter->surface, &painter->occlusion, &painter->scene,
                         &painter->image};
    for (int i = 0; i < LENGTH_OF(targets); i++) target_release(targets[i]);
    for (int kind = 0; kind < PROGRAM_COUNT; kind++) glDeleteProgram(painter->programs[kind]);
    glDeleteBuffers(1, &painter->uniform_buffer);
    glDeleteBuffers(1, &painter->quad_buffer);
    glDeleteVertexArrays(1, &painter->quad_array);
    glDeleteVertexArrays(1, &painter->empty_array);
    glDeleteSamplers(1, &painter->shadow_sampler);
    batches_destroy(painter->solid);
    batches_destroy(painter->glass);
    free(painter->solid_figures.items);
    free(painter->glass_figures.items);
    free(painter->lines.items);
    free(painter);
}

/* From offsets from the target to the shadow map's clip space. It moves by whole texels, so that
 * shadows hold still while the camera pans. */
static mat4s shadow_matrix(const camera *view, int side)
{
    const float reach = SHADOW_REACH * view->distance;
    const double texel = 2 * (double)reach / side;
    mat4s to_sun = glms_lookat(glms_vec3_zero(), glms_vec3_negate(TO_SUN), GLMS_YUP);
    for (int axis = 0; axis < 2; axis++) {
        const double along = (double)to_sun.raw[0][axis] * view->target.x +
                             (double)to_sun.raw[1][axis] * view->target.y +
                             (double)to_sun.raw[2][axis] * view->target.z;
        to_sun.raw[3][axis] = (float)fmod(along, texel);
    }
    return glms_mat4_mul(glms_ortho(-reach, reach, -reach, reach, -2 * reach, 2 * reach), to_sun);
}

static void upload_uniforms(const renderer *painter, const picture *frame, screen size)
{
    const camera *view = &frame->view;
    const camera_axes axes = camera_axes_of(view, size);
    const float haze_reach = HAZE_REACH * fmaxf(view->distance, frame->scene_size);
    const double spacing = pow(10, floor(log10((double)view->distance / 6)));
    const frame_uniforms uniforms = {.to_clip =
                                         camera_matrix(view, size, view->distance + 2 * haze_reach),
                                     .to_shadow = shadow_matrix(view, painter->shadow_side),
                                     .eye = glms_vec4(camera_offset(view), 1),
                                     .forward = glms_vec4(axes.forward, 0),
                                     .right = glms_vec4(axes.right, 0),
                                     .up = glms_vec4(axes.up, 0),
                                     .to_sun = glms_vec4(glms_vec3_normalize(TO_SUN), 0),
                                     .pixels = {{(float)size.width, (float)size.height}},
                                     .grid_offset = {{(float)fmod(view->target.x, 10 * spacing),
                                                      (float)fmod(view->target.z, 10 * spacing)}},
                                     .scale = size.scale,
                                     .distance = view->distance,
                                     .haze_reach = haze_reach,
                                     .grid_spacing = (float)spacing,
                                     .fine = painter->fine};
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, painter->uniform_buffer);
    glBufferData(GL_UNIFORM_BUFFER, sizeof uniforms, &uniforms, GL_STREAM_DRAW);
}

static void upload_figures(renderer *painter, const picture *frame)
{
    painter->solid_figures.count = painter->glass_figures.count = 0;
    for (int i = 0; i < frame->figures.count; i++) {
        const figure *shown = &frame->figures.items[i];
        figure_list *list = shown->colour.w < 1 ? &painter->glass_figures : &painter->solid_figures;
        LIST_PUSH(*list, *shown);
    }
    batches_update(painter->solid, &painter->solid_figures, frame->view.target);
    batches_update(painter->glass, &painter->glass_figures, frame->view.target);
}

static void draw_figures(renderer *painter, program_kind kind, const batches *figures)
{
    glUseProgram(painter->programs[kind]);
    painter->draw_calls += batches_draw(figures);
}

static void draw_everywhere(renderer *painter, program_kind kind)
{
    glUseProgram(painter->programs[kind]);
    glBindVertexArray(painter->empty_array);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    painter->draw_calls++;
}

static void upload_quads(const renderer *painter, program_kind kind, const void *quads,
                         size_t bytes)
{
    glUseProgram(painter->programs[kind]);
    glBindVertexArray(painter->quad_array);
    glBindBuffer(GL_ARRAY_BUFFER, painter->quad_buffer);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)bytes, quads, GL_STREAM_DRAW);
}

static void draw_quads(renderer *painter, int count)
{
    if (count == 0) return;
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, count);
    painter->draw_calls++;
}

static void draw_shadows(renderer *painter)
{
    target_use(&painter->shadow, painter->shadow_side, painter->shadow_side);
    glClear(GL_DEPTH_BUFFER_BIT);
    /* Whatever is nearer the sun than the map reaches must still cast. */
    glEnable(GL_DEPTH_CLAMP);
    draw_figures(painter, PROGRAM_SHADOW, painter->solid);
    glDisable(GL_DEPTH_CLAMP);
    bind_texture(UNIT_SHADOW_DEPTH, GL_TEXTURE_2D, painter->shadow.depth);
    bind_texture(UNIT_SHADOW_TEST, GL_TEXTURE_2D, painter->shadow.depth);
    glBindSampler(UNIT_SHADOW_TEST, painter->shadow_sampler);
}

/* Occlusion is soft, so one sample for each point is enough. */
static void draw_occlusion(renderer *painter, screen size)
{
    const float pixels_per_sample = fmaxf(size.scale, 1);
    const int width = (int)ceilf((float)size.width / pixels_per_sample);
    const int height = (int)ceilf((float)size.height / pixels_per_sample);
    target_use(&painter->surface, width, height);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    draw_figures(painter, PROGRAM_SURFACE, painter->solid);

    target_use(&painter->occlusion, width, height);
    bind_texture(UNIT_SURFACE, GL_TEXTURE_2D, painter->surface.colour);
    draw_everywhere(painter, PROGRAM_OCCLUSION);
    bind_texture(UNIT_OCCLUSION, GL_TEXTURE_2D, painter->occlusion.colour);
}

/* Leaves blending on and depth writes off, as all that follows needs. */
static void draw_scene(renderer *painter)
{
    glClear(GL_DEPTH_BUFFER_BIT);
    draw_figures(painter, PROGRAM_BODY, painter->solid);
    glDepthMask(GL_FALSE);
    draw_everywhere(painter, PROGRAM_SKY);
    glEnable(GL_BLEND);
    draw_figures(painter, PROGRAM_BODY, painter->glass);
}

static void draw_strokes(renderer *painter, const picture *frame)
{
    LIST_RESIZE(painter->lines, frame->strokes.count);
    for (int i = 0; i < frame->strokes.count; i++) {
        const stroke *line = &frame->strokes.items[i];
        painter->lines.items[i] =
            (line_instance){.from = cairn_dvec3_to_cglm(line->from, frame->view.target),
                            .width = line->width,
                            .to = cairn_dvec3_to_cglm(line->to, frame->view.target),
                            .hidden_opacity = line->hidden_opacity,
                            .colour = line->colour};
    }
    upload_quads(painter, PROGRAM_LINE, painter->lines.items, LIST_BYTES(painter->lines));
    for (int hidden = 1; hidden >= 0; hidden--) {
        glUniform1i(glGetUniformLocation(painter->programs[PROGRAM_LINE], "hidden"), hidden);
        glDepthFunc(hidden ? GL_GREATER : GL_LEQUAL);
        draw_quads(painter, painter->lines.count);
    }
}

static void draw_canvas(renderer *painter, const canvas *overlay)
{
    glDisable(GL_DEPTH_TEST);
    font_bind(overlay->letters);
    upload_quads(painter, PROGRAM_CANVAS, overlay->quads.items, LIST_BYTES(overlay->quads));
    draw_quads(painter, overlay->quads.count);
}

int renderer_draw(renderer *painter, const picture *frame, const canvas *overlay)
{
    const screen size = overlay->size;
    painter->draw_calls = 0;
    upload_uniforms(painter, frame, size);
    upload_figures(painter, frame);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LEQUAL);
    glDepthMask(GL_TRUE);
    glDisable(GL_BLEND);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);

    draw_shadows(painter);
    if (painter->fine) draw_occlusion(painter, size);
    target_use(painter->fine ? &painter->scene : &painter->image, size.width, size.height);
    draw_scene(painter);
    draw_strokes(painter, frame);
    if (painter->fine) {
        target_use(&painter->image, size.width, size.height);
        target_copy(&painter->scene, painter->image.framebuffer);
    }
    draw_canvas(painter, overlay);
    return painter->draw_calls;
}

void renderer_show(const renderer *painter, GLFWwindow *window)
{
    target_copy(&painter->image, 0);
    glfwSwapBuffers(window);
}

cairn_status renderer_save(const renderer *painter, const char *path)
{
    return target_save(&painter->image, path);
}
