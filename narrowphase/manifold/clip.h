/* Where two features face each other along a normal. */
#ifndef CAIRN_NARROWPHASE_MANIFOLD_CLIP_H
#define CAIRN_NARROWPHASE_MANIFOLD_CLIP_H

#include "narrowphase/manifold/feature.h"

/* Each cut adds at most one corner to a convex polygon. */
enum { MAX_CLIPPED = 2 * MAX_FEATURE_POINTS };

/* A face of one shape, through which the other is seen along the pair's normal. */
typedef struct clip_window {
    const contact_feature *face;
    pair_side side;
    dvec3 outward; /* the pair's normal, turned to leave the face */
    dvec3 rise;    /* dot(rise, p - a corner) is how far p is from the face along `outward` */
    double slack;  /* a point this near the outline is on it */
} clip_window;

static inline clip_window window_of(const contact_feature *face, pair_side side, dvec3 normal,
                                    double slack)
{
    const dvec3 outward = side == SIDE_A ? normal : dvec3_neg(normal);
    return (clip_window){face, side, outward,
                         dvec3_scale(face->normal, 1 / dvec3_dot(face->normal, outward)), slack};
}

/* The contact that a point of the other shape makes with the window's plane. */
static inline manifold_point window_contact(const clip_window *window, dvec3 point, uint32_t id)
{
    const double separation = dvec3_dot(window->rise, dvec3_sub(point, window->face->points[0]));
    if (window->side == SIDE_A) point = dvec3_along(point, window->outward, -separation);
    return (manifold_point){point, separation, id};
}

bool cairn__window_holds(const clip_window *window, dvec3 point);

/* Writes the corners of the part of `subject` that the window holds, leaving out those beyond
 * `margin`, and returns how many: at most MAX_CLIPPED. */
int cairn__clip(const clip_window *window, const contact_feature *subject, double margin,
                manifold_point *found);

/* The same for two triangles that face each other, with no slack and far fewer branches. */
int cairn__clip_triangles(const clip_window *window, const contact_feature *subject, double margin,
                          manifold_point *found);

#endif
