/* What an SDF shape keeps for collisions: a few cuboids that cover its surface, and detection
 * points on that surface, in a tree whose nodes each fill one batch of lanes. All is in the shape's
 * frame. */
#ifndef CAIRN_NARROWPHASE_SDF_PARTS_H
#define CAIRN_NARROWPHASE_SDF_PARTS_H

#include "base/simd.h"
#include "narrowphase/sdf/field/field.h"

#include <cairn/sdf_query.h>

enum {
    FAN = MAX_LANES, /* points in a leaf, and leaves in a group */
    MAX_GROUPS = 2 * FAN,
    MAX_LEAVES = CAIRN_SDF_MAX_POINTS / FAN
};

typedef struct cuboid {
    transform frame;
    dvec3 half;
} cuboid;

/* A vector for each of FAN lanes. */
typedef struct fan3 {
    float x[FAN], y[FAN], z[FAN];
} fan3;

/* Balls that each hold the surface below one node. An unused lane has a radius of -FLT_MAX. */
typedef struct ball_fan {
    fan3 centre;
    float radius[FAN];
} ball_fan;

/* Points with the most protruding first. Unused lanes repeat the first point. */
typedef struct point_fan {
    fan3 position, normal;
    /* The cosine of the widest angle between a point's normal and the surface's, within half a
     * spacing of it: 1 on a plane, and less on an edge or a tip. */
    float flatness[FAN];
} point_fan;

typedef struct sdf_parts {
    ball_fan groups[MAX_GROUPS / FAN];
    ball_fan leaf_balls[MAX_GROUPS];
    uint16_t first_leaf[MAX_GROUPS];
    uint8_t leaf_sizes[MAX_LEAVES];
    cuboid cuboids[CAIRN_SDF_MAX_CUBOIDS];
    int group_count, leaf_count, point_count, cuboid_count;
    float spacing; /* no point of the surface is much further than this from a detection point */
    point_fan leaves[];
} sdf_parts;

/* The surface has at least one triangle. The same bits on any processor; NULL if memory runs out.
 */
sdf_parts *cairn__sdf_parts_create(const sdf_field *field, const field_surface *surface,
                                   const cairn_allocator *allocator);

/* The same with from 1 to CAIRN_SDF_MAX_CUBOIDS cuboids at most, to measure what they are worth. */
sdf_parts *cairn__sdf_parts_limited(const sdf_field *field, const field_surface *surface,
                                    int most_cuboids, const cairn_allocator *allocator);

/* NULL is ignored. */
void cairn__sdf_parts_destroy(sdf_parts *parts, const cairn_allocator *allocator);

static inline vec3 fan_at(const fan3 *fan, int lane)
{
    return (vec3){fan->x[lane], fan->y[lane], fan->z[lane]};
}

static inline void fan_set(fan3 *fan, int lane, vec3 v)
{
    fan->x[lane] = v.x;
    fan->y[lane] = v.y;
    fan->z[lane] = v.z;
}

#endif
