/* Rays, points and moving shapes against one shape of any kind, in that shape's frame. They
 * allocate nothing, and are safe from any thread. */
#ifndef CAIRN_NARROWPHASE_CAST_H
#define CAIRN_NARROWPHASE_CAST_H

#include "narrowphase/pair.h"

/* Shape b of a pair, moving in a straight line without turning. */
typedef struct shape_cast {
    dvec3 direction; /* unit, in a's frame */
    double length;
    double skin; /* it stops this far from a; 0 to touch */
    /* A cast that starts within the skin hits at 0. With this set it does so only if it is closing
     * in on that part, so that a shape can slide along, or leave, what it touches. */
    bool may_leave;
} shape_cast;

typedef struct cast_hit {
    double distance;         /* that b travels */
    double separation;       /* there: the skin, or less if it started within the skin */
    dvec3 normal, on_a;      /* the normal is a unit vector from a to b */
    uint32_t part_a, part_b; /* the triangle or child, or 0 */
    cairn_solver solver;
} cast_hit;

/* The first hit of a ray. `hit` is written only if there is one. */
bool cairn__cast_ray(const cairn_shape *shape, const ray *r, cairn_simd simd, ray_hit *hit);

/* The first hit of b on a. `hit` is written only if there is one. */
bool cairn__cast_shape(const shape_pair *pair, const shape_cast *cast, cast_hit *hit);

/* The nearest point of the surface, as on_a, with the outward normal and a distance that is
 * negative inside a solid. Past `limit`, the distance is only a lower bound above it. */
pair_distance cairn__closest_point(const cairn_shape *shape, dvec3 point, double limit,
                                   cairn_simd simd);

#endif
