/* A camera that orbits a point. */
#include "demos/draw/camera.h"

/* Radians, top to bottom. A long lens keeps towers upright. */
static const float FIELD_OF_VIEW = 0.6f;
/* Short of straight up or down, where the picture has no upright. */
static const float STEEPEST_PITCH = 1.55f;
static const float NEAREST = 1e-4f, FURTHEST = 1e7f;
/* As a share of the distance to the target. */
static const float NEAR_PLANE = 0.03f;
static const float ORBIT_PER_POINT = 0.006f;
static const float ZOOM_PER_NOTCH = 0.88f;
/* Leaves room around what is framed, for the panels. */
static const float FRAME_MARGIN = 1.55f;

camera camera_looking_at(cairn_dvec3 eye, cairn_dvec3 target)
{
    const vec3s offset = cairn_dvec3_to_cglm(eye, target);
    const float pitch = atan2f(offset.y, hypotf(offset.x, offset.z));
    return (camera){.target = target,
                    .yaw = atan2f(offset.x, offset.z),
                    .pitch = glm_clamp(pitch, -STEEPEST_PITCH, STEEPEST_PITCH),
                    .distance = glm_clamp(glms_vec3_norm(offset), NEAREST, FURTHEST)};
}

/* How many times `axis` goes into the part of `offset` that lies along it. */
static float multiple_of(vec3s axis, vec3s offset)
{
    return glms_vec3_dot(offset, axis) / glms_vec3_norm2(axis);
}

void camera_frame(camera *view, cairn_aabb box, screen size)
{
    const vec3s half = glms_vec3_scale(cairn_dvec3_to_cglm(box.max, box.min), 0.5f);
    const camera_axes axes = camera_axes_of(view, size);
    float distance = NEAREST;
    for (int i = 0; i < 8; i++) {
        const vec3s corner = {
            {i & 1 ? half.x : -half.x, i & 2 ? half.y : -half.y, i & 4 ? half.z : -half.z}};
        const float depth_to_fit =
            fmaxf(multiple_of(axes.right, corner), multiple_of(axes.up, corner));
        distance = fmaxf(distance, FRAME_MARGIN * depth_to_fit - multiple_of(axes.forward, corner));
    }
    view->target = cairn_dvec3_from_cglm(half.raw, box.min);
    view->distance = fminf(distance, FURTHEST);
}

void camera_orbit(camera *view, vec2s drag, screen size)
{
    const float rate = ORBIT_PER_POINT / size.scale;
    view->yaw -= drag.x * rate;
    view->pitch = glm_clamp(view->pitch + drag.y * rate, -STEEPEST_PITCH, STEEPEST_PITCH);
}

void camera_pan(camera *view, vec2s drag, screen size)
{
    const vec3s sweep =
        glms_vec3_sub(camera_ray(view, glms_vec2_zero(), size), camera_ray(view, drag, size));
    const vec3s shift = glms_vec3_scale(sweep, view->distance);
    view->target = cairn_dvec3_from_cglm(shift.raw, view->target);
}

void camera_zoom(camera *view, float notches)
{
    view->distance = glm_clamp(view->distance * powf(ZOOM_PER_NOTCH, notches), NEAREST, FURTHEST);
}

static vec3s backward(const camera *view)
{
    const float level = cosf(view->pitch);
    return (vec3s){{level * sinf(view->yaw), sinf(view->pitch), level * cosf(view->yaw)}};
}

vec3s camera_offset(const camera *view)
{
    return glms_vec3_scale(backward(view), view->distance);
}

cairn_dvec3 camera_eye(const camera *view)
{
    const vec3s offset = camera_offset(view);
    return cairn_dvec3_from_cglm(offset.raw, view->target);
}

static float aspect_of(screen size)
{
    return (float)size.width / (float)size.height;
}

camera_axes camera_axes_of(const camera *view, screen size)
{
    const float half_height = tanf(FIELD_OF_VIEW / 2);
    const vec3s back = backward(view);
    const vec3s right = {{cosf(view->yaw), 0, -sinf(view->yaw)}};
    return (camera_axes){.forward = glms_vec3_negate(back),
                         .right = glms_vec3_scale(right, half_height * aspect_of(size)),
                         .up = glms_vec3_scale(glms_vec3_cross(back, right), half_height)};
}

vec3s camera_ray(const camera *view, vec2s pixel, screen size)
{
    const camera_axes axes = camera_axes_of(view, size);
    const vec3s across = glms_vec3_scale(axes.right, 2 * pixel.x / (float)size.width - 1);
    const vec3s above = glms_vec3_scale(axes.up, 1 - 2 * pixel.y / (float)size.height);
    return glms_vec3_add(axes.forward, glms_vec3_add(across, above));
}

mat4s camera_matrix(const camera *view, screen size, float far_plane)
{
    const mat4s lens =
        glms_perspective(FIELD_OF_VIEW, aspect_of(size), NEAR_PLANE * view->distance, far_plane);
    return glms_mat4_mul(lens, glms_lookat(camera_offset(view), glms_vec3_zero(), GLMS_YUP));
}
