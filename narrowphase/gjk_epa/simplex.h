/* Up to four points of the Minkowski difference a - b, and the point among them nearest the origin.
 * The region is found from signed areas and volumes (Montanari, Petrinic and Barbieri, 2017). */
#ifndef CAIRN_NARROWPHASE_GJK_EPA_SIMPLEX_H
#define CAIRN_NARROWPHASE_GJK_EPA_SIMPLEX_H

#include "base/dvec3.h"

#include <stdint.h>

typedef struct difference_point {
    dvec3 at; /* a's point less b's */
    dvec3 on_a;
    uint32_t vertex_a, vertex_b; /* where the shapes have vertices */
} difference_point;

typedef struct simplex {
    difference_point points[4];
    double weights[4]; /* of the nearest point; they sum to 1 */
    int count;
} simplex;

/* Drops the points that the nearest one does not need, and returns it. Four are left only if they
 * enclose the origin. */
dvec3 cairn__simplex_reduce(simplex *s);

/* Where the nearest point is on shape a. */
static inline dvec3 simplex_witness(const simplex *s)
{
    dvec3 sum = s->points[0].on_a;
    for (int i = 1; i < s->count; i++)
        sum = dvec3_along(sum, dvec3_sub(s->points[i].on_a, s->points[0].on_a), s->weights[i]);
    return sum;
}

#endif
