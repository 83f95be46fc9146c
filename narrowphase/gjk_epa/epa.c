/* The expanding polytope algorithm (van den Bergen, 2001; Casalino, 2021). Unlike the paper's, it
 * starts from a simplex of any size with the origin anywhere on it, stops when its two bounds meet,
 * and answers with the best normal that it tried, so that the depth is always a true way out. */
#include "narrowphase/gjk_epa/epa.h"

#include "narrowphase/gjk_epa/expansion.h"

/* Triangles at a cosine above this are of one flat side. */
static const double SAME_SIDE = 1 - 1e-6;

/* A direction square to the simplex, leaning towards `preferred`. */
static dvec3 direction_off(const simplex *s, dvec3 preferred)
{
    if (s->count == 1) return preferred;
    const dvec3 edge = dvec3_unit_or(dvec3_sub(s->points[1].at, s->points[0].at), preferred);
    const dvec3 any = dvec3_perpendicular(edge);
    if (s->count == 2) return any;
    const dvec3 normal =
        dvec3_unit_or(dvec3_cross(edge, dvec3_sub(s->points[2].at, s->points[0].at)), any);
    return dvec3_dot(normal, preferred) < 0 ? dvec3_neg(normal) : normal;
}

/* Grows the simplex to a tetrahedron. Where it cannot, the origin is on the boundary, and `gap` is
 * the answer. */
static bool inflate(difference *d, simplex *s, core_gap *gap)
{
    const dvec3 preferred = dvec3_unit_or(d->position, (dvec3){0, 1, 0});
    for (const int count = s->count; s->count < 4;) {
        const dvec3 direction = direction_off(s, preferred);
        const difference_point found = difference_support(d, direction);
        const double depth = dvec3_dot(found.at, direction);
        *gap = (core_gap){-depth, direction, true};
        if (depth <= d->tolerance) {
            s->count = count;
            return false;
        }
        s->points[s->count++] = found;
    }
    return true;
}

/* Sets `s` to the part of a face that is nearest the origin, and returns the squared distance. */
static double nearest_part(const expansion *e, const expansion_face *face, simplex *s)
{
    for (int i = 0; i < 3; i++) s->points[i] = e->vertices[face->corners[i]];
    s->count = 3;
    return dvec3_length_squared(cairn__simplex_reduce(s));
}

/* A flat side is cut into several triangles of one depth, and only one holds the nearest point. */
static void settle_witness(const expansion *e, int nearest, double tolerance, simplex *s)
{
    double least = nearest_part(e, &e->faces[nearest], s);
    for (int i = 0; i < e->face_count && s->count < 3; i++) {
        if (i == nearest || e->depths[i] > e->depths[nearest] + tolerance) continue;
        if (dvec3_dot(e->faces[i].normal, e->faces[nearest].normal) < SAME_SIDE) continue;
        simplex other;
        const double squared = nearest_part(e, &e->faces[i], &other);
        if (squared >= least) continue;
        least = squared;
        *s = other;
    }
}

core_gap cairn__epa(difference *d, simplex *s)
{
    core_gap best = {-DBL_MAX, {0, 1, 0}, false};
    if (!inflate(d, s, &best)) return best;
    best.converged = false;

    expansion e;
    if (!cairn__expansion_begin(&e, s)) {
        s->points[0] = difference_support(d, best.normal);
        s->count = 1;
        return (core_gap){-dvec3_dot(s->points[0].at, best.normal), best.normal, false};
    }
    for (;;) {
        const int nearest = expansion_nearest_face(&e);
        const expansion_face tried = e.faces[nearest];
        const difference_point found = difference_support(d, tried.normal);
        const double depth = dvec3_dot(found.at, tried.normal);
        const bool converged = depth - e.depths[nearest] <= d->tolerance;
        if (converged || -depth > best.distance) best = (core_gap){-depth, tried.normal, converged};
        if (converged || e.vertex_count == EXPANSION_VERTICES) {
            settle_witness(&e, nearest, d->tolerance, s);
            return best;
        }
        if (cairn__expansion_add(&e, nearest, &found, d->noise)) continue;

        /* Rounding has torn the surface: the last face tried is the best witness there is. */
        nearest_part(&e, &tried, s);
        return best;
    }
}
