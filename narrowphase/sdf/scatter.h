/* Choosing detection points on a field's surface. */
#ifndef CAIRN_NARROWPHASE_SDF_SCATTER_H
#define CAIRN_NARROWPHASE_SDF_SCATTER_H

#include "narrowphase/sdf/parts.h"

enum { MAX_SCATTERED = 4096 };

typedef struct detection_point {
    vec3 position, normal;
    float flatness; /* as in point_fan */
} detection_point;

typedef struct scatter {
    detection_point points[MAX_SCATTERED]; /* the most protruding first */
    int count;
    float spacing;      /* no vertex of the surface is further than this from a point */
    uint16_t nearest[]; /* for each vertex of the surface, a point that is near it */
} scatter;

/* Release it with cairn__release. NULL if memory runs out. */
scatter *cairn__sdf_scatter(const sdf_field *field, const field_surface *surface,
                            const cairn_allocator *allocator);

#endif
