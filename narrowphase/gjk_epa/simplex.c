#include "narrowphase/gjk_epa/simplex.h"

#include "base/compiler.h"

/* A triangle whose angle has a squared sine below this has no normal to trust. */
static const double COLLINEAR = 1e-24;

/* The nearest point of part of a simplex. */
typedef struct nearest_point {
    dvec3 at;
    double squared;
    double weights[3];
    int corners[3]; /* in rising order */
    int count;
} nearest_point;

static ALWAYS_INLINE nearest_point nearest_on_segment(const simplex *s, int i, int j)
{
    const dvec3 p = s->points[i].at, q = s->points[j].at;
    const dvec3 edge = dvec3_sub(q, p);
    const double past_p = -dvec3_dot(p, edge), before_q = dvec3_dot(q, edge);
    if (past_p <= 0) return (nearest_point){p, dvec3_dot(p, p), {1}, {i}, 1};
    if (before_q <= 0) return (nearest_point){q, dvec3_dot(q, q), {1}, {j}, 1};

    /* Cross products keep the point square to the edge, however near the origin it is. */
    const double inverse = 1 / dvec3_dot(edge, edge);
    const dvec3 at = dvec3_scale(dvec3_cross(edge, dvec3_cross(p, edge)), inverse);
    return (nearest_point){
        at, dvec3_dot(at, at), {before_q * inverse, past_p * inverse}, {i, j}, 2};
}

static ALWAYS_INLINE void keep_nearer(nearest_point *best, nearest_point other)
{
    if (other.squared < best->squared) *best = other;
}

static ALWAYS_INLINE nearest_point nearest_on_triangle(const simplex *s, int i, int j, int k)
{
    const dvec3 p = s->points[i].at, q = s->points[j].at, r = s->points[k].at;
    const dvec3 pq = dvec3_sub(q, p), qr = dvec3_sub(r, q), rp = dvec3_sub(p, r);
    const dvec3 normal = dvec3_cross(qr, rp);
    const double area_squared = dvec3_dot(normal, normal);
    const bool flat = area_squared <= COLLINEAR * dvec3_dot(qr, qr) * dvec3_dot(rp, rp);
    const double share_p = dvec3_dot(normal, dvec3_cross(r, qr));
    const double share_q = dvec3_dot(normal, dvec3_cross(r, rp));
    const double share_r = dvec3_dot(normal, dvec3_cross(p, pq));

    if (!flat && min_double(share_p, min_double(share_q, share_r)) >= 0) {
        const double inverse = 1 / area_squared, height = dvec3_dot(normal, r);
        return (nearest_point){dvec3_scale(normal, height * inverse),
                               height * height * inverse,
                               {share_p * inverse, share_q * inverse, share_r * inverse},
                               {i, j, k},
                               3};
    }
    nearest_point best = {r, DBL_MAX, {1}, {k}, 1};
    if (flat || share_p < 0) best = nearest_on_segment(s, j, k);
    if (flat || share_q < 0) keep_nearer(&best, nearest_on_segment(s, i, k));
    if (flat || share_r < 0) keep_nearer(&best, nearest_on_segment(s, i, j));
    return best;
}

/* The last point was found beyond the other three, so only the faces that meet there can be
 * nearest. False if the origin is behind them all. */
static bool nearest_on_tetrahedron(const simplex *s, nearest_point *best)
{
    static const int OTHERS[3][2] = {{1, 2}, {0, 2}, {0, 1}};
    const dvec3 apex = s->points[3].at;
    const dvec3 legs[3] = {dvec3_sub(s->points[0].at, apex), dvec3_sub(s->points[1].at, apex),
                           dvec3_sub(s->points[2].at, apex)};
    const dvec3 normals[3] = {dvec3_cross(legs[1], legs[2]), dvec3_cross(legs[2], legs[0]),
                              dvec3_cross(legs[0], legs[1])};
    const double volume = dvec3_dot(legs[0], normals[0]);
    bool outside = false;
    *best = (nearest_point){apex, DBL_MAX, {1}, {3}, 1};
    for (int face = 0; face < 3; face++) {
        if (dvec3_dot(apex, normals[face]) * volume < 0) continue;
        outside = true;
        keep_nearer(best, nearest_on_triangle(s, OTHERS[face][0], OTHERS[face][1], 3));
    }
    return outside;
}

dvec3 cairn__simplex_reduce(simplex *s)
{
    nearest_point best;
    if (s->count == 1) {
        s->weights[0] = 1;
        return s->points[0].at;
    }
    if (s->count == 2)
        best = nearest_on_segment(s, 0, 1);
    else if (s->count == 3)
        best = nearest_on_triangle(s, 0, 1, 2);
    else if (!nearest_on_tetrahedron(s, &best))
        return (dvec3){0, 0, 0};

    if (best.count < s->count)
        for (int i = 0; i < best.count; i++) s->points[i] = s->points[best.corners[i]];
    for (int i = 0; i < 3; i++) s->weights[i] = best.weights[i];
    s->count = best.count;
    return best.at;
}
