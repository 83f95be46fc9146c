/* The volume, centre and inertia of a closed surface, summed over the tetrahedra between its
 * triangles and one point, which should be near the solid. */
#ifndef CAIRN_NARROWPHASE_SHAPES_MOMENTS_H
#define CAIRN_NARROWPHASE_SHAPES_MOMENTS_H

#include "narrowphase/shapes/shape.h"

/* 6 times the integral of 1, 24 times that of x, and 120 times that of x x'.  */
typedef struct moments {
    dvec3 origin; /* in the shape's frame */
    double volume;
    dvec3 first;
    dmat3 second;
} moments;

static inline void add_outer_product(dmat3 *sum, dvec3 v, double weight)
{
    sum->x = dvec3_along(sum->x, dvec3_scale(v, v.x), weight);
    sum->y = dvec3_along(sum->y, dvec3_scale(v, v.y), weight);
    sum->z = dvec3_along(sum->z, dvec3_scale(v, v.z), weight);
}

/* Anticlockwise from outside. */
static inline void moments_add(moments *m, dvec3 a, dvec3 b, dvec3 c)
{
    a = dvec3_sub(a, m->origin);
    b = dvec3_sub(b, m->origin);
    c = dvec3_sub(c, m->origin);
    const double volume = dvec3_dot(a, dvec3_cross(b, c));
    const dvec3 sum = dvec3_add(dvec3_add(a, b), c);
    m->volume += volume;
    m->first = dvec3_along(m->first, sum, volume);
    add_outer_product(&m->second, a, volume);
    add_outer_product(&m->second, b, volume);
    add_outer_product(&m->second, c, volume);
    add_outer_product(&m->second, sum, volume);
}

static inline void moments_store(const moments *m, cairn_shape *shape)
{
    const dvec3 centre = dvec3_scale(m->first, 1 / (4 * m->volume));
    dmat3 s = m->second;
    add_outer_product(&s, centre, -20 * m->volume);
    shape->volume = m->volume / 6;
    shape->centre = dvec3_add(m->origin, centre);
    shape->inertia = (dmat3){dvec3_scale((dvec3){s.y.y + s.z.z, -s.x.y, -s.x.z}, 1.0 / 120),
                             dvec3_scale((dvec3){-s.y.x, s.z.z + s.x.x, -s.y.z}, 1.0 / 120),
                             dvec3_scale((dvec3){-s.z.x, -s.z.y, s.x.x + s.y.y}, 1.0 / 120)};
}

#endif
