/* The four points are a long diagonal of the patch and the furthest point on each side of it.
 * Depth comes last: in a resting patch it is noise, and a choice that began from the deepest point
 * would change at every step. */
#include "narrowphase/manifold/reduce.h"

/* A later candidate must beat an earlier by this factor, so that symmetric patches have no ties. */
static const double CLEARLY_MORE = 1.01;

/* A point is deeper than another only by more than this share of the patch's length. */
static const double LEVEL = 1e-5;

static dvec3 across_normal(dvec3 v, dvec3 normal)
{
    return dvec3_along(v, normal, -dvec3_dot(v, normal));
}

static double spacing_squared(const manifold_point *p, const manifold_point *q, dvec3 normal)
{
    return dvec3_length_squared(across_normal(dvec3_sub(p->on_a, q->on_a), normal));
}

static int furthest_from(const manifold_point *points, int count, int from, dvec3 normal)
{
    int furthest = from;
    double to_beat = 0;
    for (int i = 0; i < count; i++) {
        const double squared = spacing_squared(&points[i], &points[from], normal);
        if (squared <= to_beat) continue;
        to_beat = squared * CLEARLY_MORE;
        furthest = i;
    }
    return furthest;
}

/* The point furthest along `side` from `origin`; -1 if none is beyond `least`. */
static int furthest_along(const manifold_point *points, int count, dvec3 origin, dvec3 side,
                          double least)
{
    int furthest = -1;
    for (int i = 0; i < count; i++) {
        const double offset = dvec3_dot(dvec3_sub(points[i].on_a, origin), side);
        if (offset <= least) continue;
        least = offset * CLEARLY_MORE;
        furthest = i;
    }
    return furthest;
}

/* Where there is no room, the deepest takes the place of its nearest neighbour. */
static void keep_deepest(const manifold_point *points, int count, double level, manifold *result)
{
    const manifold_point *deepest = points;
    for (int i = 1; i < count; i++)
        if (points[i].separation < deepest->separation) deepest = &points[i];

    int nearest = 0;
    double least = DBL_MAX;
    for (int i = 0; i < result->count; i++) {
        if (result->points[i].separation <= deepest->separation + level) return;
        const double squared = spacing_squared(&result->points[i], deepest, result->normal);
        if (squared >= least) continue;
        least = squared;
        nearest = i;
    }
    result->points[result->count < MANIFOLD_POINTS ? result->count++ : nearest] = *deepest;
}

void cairn__manifold_reduce(const manifold_point *candidates, int count, manifold *result)
{
    if (count <= MANIFOLD_POINTS) {
        for (int i = 0; i < count; i++) result->points[i] = candidates[i];
        result->count = count;
        return;
    }
    const int end = furthest_from(candidates, count, 0, result->normal);
    const int start = furthest_from(candidates, count, end, result->normal);
    const dvec3 origin = candidates[start].on_a;
    const dvec3 side = dvec3_cross(result->normal, dvec3_sub(candidates[end].on_a, origin));
    const double length_squared = dvec3_length_squared(side);
    const int chosen[MANIFOLD_POINTS] = {
        start, furthest_along(candidates, count, origin, dvec3_neg(side), LEVEL * length_squared),
        end == start ? -1 : end,
        furthest_along(candidates, count, origin, side, LEVEL * length_squared)};

    result->count = 0;
    for (int i = 0; i < MANIFOLD_POINTS; i++)
        if (chosen[i] >= 0) result->points[result->count++] = candidates[chosen[i]];
    keep_deepest(candidates, count, LEVEL * sqrt(length_squared), result);
}
