/* A local minimum of the overlap of two smooth shapes, by a trust-region search over unit normals
 * (An et al., 2024). The overlap along a normal is the support function of the Minkowski difference
 * a - b there, and its least value is minus the signed distance. */
#ifndef CAIRN_NARROWPHASE_RTR_DESCENT_H
#define CAIRN_NARROWPHASE_RTR_DESCENT_H

#include "base/compiler.h"
#include "narrowphase/pair.h"
#include "narrowphase/shapes/smooth/smooth.h"

/* How well a caller needs to know a distance. */
typedef struct precision {
    double limit;     /* past this gap, any lower bound above it will do */
    double last_step; /* radians: a Newton step this short is taken on trust, and ends a descent */
    double shallow;   /* a local minimum no deeper than this need not be proved global */
} precision;

/* A smooth shape b, against a smooth shape, a point or a line. */
typedef struct smooth_pair {
    const smooth_shape *a; /* NULL for a point or a line */
    const smooth_shape *b;
    const transform *b_in_a;
    dvec3 point;       /* where a's origin is */
    const dvec3 *line; /* a unit vector through the point, or NULL */
    double size;       /* the length that tolerances are shares of */
    double last_step;
    int iterations; /* normals tried so far */
} smooth_pair;

/* What is known at one normal, which is the frame's z. For a line, the frame's y is along it. */
typedef struct estimate {
    dmat3 frame;
    support_jet a, sum; /* of a alone, and of the difference */
} estimate;

typedef struct local_minimum {
    estimate last; /* the last normal that was measured */
    dvec3 normal, on_a;
    double depth;
    bool converged;
} local_minimum;

static inline smooth_pair smooth_pair_of(const shape_pair *pair, double last_step)
{
    const double a = pair->a->reach, b = pair->b->reach;
    return (smooth_pair){.a = shape_is_smooth(pair->a) ? as_smooth(pair->a) : NULL,
                         .b = as_smooth(pair->b),
                         .b_in_a = &pair->b_in_a,
                         .size = a > 0 ? min_double(a, b) : b,
                         .last_step = last_step};
}

/* The last step's normal, or else equation 14's: along the line of centres. */
static inline dvec3 first_normal(const shape_pair *pair, const pair_cache *cache)
{
    const dvec3 cached = dvec3_from(cache->normal);
    const double squared = dvec3_length_squared(cached);
    /* Rounding to floats left it so nearly a unit vector that this needs no square root. */
    if (fabs(squared - 1) < 1e-6) return dvec3_scale(cached, 1.5 - 0.5 * squared);
    const dvec3 centre = transform_apply(&pair->b_in_a, pair->b->centre);
    return dvec3_unit_or(dvec3_sub(centre, pair->a->centre), (dvec3){0, 1, 0});
}

/* The distance that a minimum stands for, where a is a core with this rounding. */
static inline pair_distance distance_at(const local_minimum *m, double rounding, int iterations)
{
    return (pair_distance){.distance = -m->depth - rounding,
                           .normal = m->normal,
                           .on_a = dvec3_along(m->on_a, m->normal, rounding),
                           .solver = CAIRN_SOLVER_RTR,
                           .iterations = iterations,
                           .converged = m->converged};
}

/* The frame turned about, as b sees it. In it, b's jet is that of -b in the first. */
static inline dmat3 frame_for_b(const transform *b_in_a, const dmat3 *frame)
{
    const dmat3 turned = dmat3_unmul(&b_in_a->rotation, frame);
    return (dmat3){dvec3_neg(turned.x), dvec3_neg(turned.y), dvec3_neg(turned.z)};
}

/* Goes downhill from the unit `normal`, which is square to the line if there is one. It stops
 * early at a normal along which the gap is more than `limit`. */
void cairn__descend(smooth_pair *pair, dvec3 normal, double limit, local_minimum *found);

#endif
