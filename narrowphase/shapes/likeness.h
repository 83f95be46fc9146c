/* The ellipsoid with a convex shape's inertia, as a cheap guess at where a line crosses the shape.
 * It is kept as the matrix S / reach, where n'Sn is its squared height along n. The sum of two such
 * matrices, with the sum of the reaches, is then much like the shapes' Minkowski sum. */
#ifndef CAIRN_NARROWPHASE_SHAPES_LIKENESS_H
#define CAIRN_NARROWPHASE_SHAPES_LIKENESS_H

#include "narrowphase/shapes/shape.h"

/* The guess for a line that misses the ellipsoid leans this far along the line, as a cosine. */
static const double LEAST_LEAN = 0.1;

/* A flat shape has no inertia, and counts as a ball. */
static inline dmat3 likeness_of(const cairn_shape *shape)
{
    const dmat3 *i = &shape->inertia;
    const double k = shape->volume > 0 ? -5 / (shape->volume * shape->reach) : 0;
    const double d = k < 0 ? -k * (i->x.x + i->y.y + i->z.z) / 2 : shape->reach;
    return (dmat3){dvec3_along((dvec3){d, 0, 0}, i->x, k), dvec3_along((dvec3){0, d, 0}, i->y, k),
                   dvec3_along((dvec3){0, 0, d}, i->z, k)};
}

/* The unit normal where the line t * direction leaves the ellipsoid about `centre`. */
static inline dvec3 likeness_exit(const dmat3 *m, double reach, dvec3 centre, dvec3 direction)
{
    const dmat3 adjugate = {dvec3_cross(m->y, m->z), dvec3_cross(m->z, m->x),
                            dvec3_cross(m->x, m->y)};
    const double level = dvec3_dot(m->x, adjugate.x) * reach;
    const dvec3 along = dmat3_apply(&adjugate, direction);
    const double inverse_rate = 1 / dvec3_dot(direction, along);
    const dvec3 aside =
        dvec3_sub(dvec3_scale(direction, dvec3_dot(centre, along) * inverse_rate), centre);
    const dvec3 outward = dmat3_apply(&adjugate, aside);
    const double room =
        max_double(level - dvec3_dot(aside, outward), LEAST_LEAN * LEAST_LEAN * level);
    return dvec3_unit_or(dvec3_along(outward, along, sqrt(fabs(room * inverse_rate))), direction);
}

#endif
