/* A camera that orbits a point. All that is drawn is placed relative to that point, so floats are
 * precise enough however far it is from the origin. */
#ifndef CAIRN_DEMOS_DRAW_CAMERA_H
#define CAIRN_DEMOS_DRAW_CAMERA_H

#include "demos/draw/window.h"

typedef struct camera {
    cairn_dvec3 target;
    float yaw, pitch; /* of the eye about the target: from +Z towards +X, and upwards; radians */
    float distance;
} camera;

/* The picture's axes in the world. A point at `forward + right + up` is in its top right corner. */
typedef struct camera_axes {
    vec3s forward, right, up;
} camera_axes;

camera camera_looking_at(cairn_dvec3 eye, cairn_dvec3 target);

/* Moves the camera, without turning it, until `box` just fits the picture. */
void camera_frame(camera *view, cairn_aabb box, screen size);

/* These two follow a drag of so many pixels. */
void camera_orbit(camera *view, vec2s drag, screen size);
void camera_pan(camera *view, vec2s drag, screen size);

/* Closes in by so many notches of a mouse wheel. */
void camera_zoom(camera *view, float notches);

/* The eye relative to the target, and in the world. */
vec3s camera_offset(const camera *view);
cairn_dvec3 camera_eye(const camera *view);

camera_axes camera_axes_of(const camera *view, screen size);

/* The direction from the eye through a pixel, scaled to advance one metre along the view. */
vec3s camera_ray(const camera *view, vec2s pixel, screen size);

/* From offsets from the target to clip space, out to `far_plane` metres from the eye. */
mat4s camera_matrix(const camera *view, screen size, float far_plane);

#endif
