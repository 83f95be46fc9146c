/* Around a face, a field's gradients span a line; around an edge, the plane across it; around a
 * tip, all of space. A contact's normal lies in the spans of both solids. With A and B the second
 * moments of their gradients, the parallel sum A (A + B)^-1 B (Anderson and Duffin, 1969) projects
 * onto just that: a face's normal against anything, and for two edges, the cross product. */
#include "narrowphase/sdf/crease.h"

#include "narrowphase/sdf/descent.h"

enum { PROBES = 8 };

/* Added to each moment's diagonal, so that spans about a degree apart still meet. */
static const double SLACK = 2e-4;

/* Below this share of a direction left by the projection, the spans have nothing in common. */
static const double SHARED = 0.02;

/* With their opposites: spread about, and off the planes in which shapes tend to have their
 * creases. */
static const vec3 WAYS[PROBES / 2] = {
    {0.91f, 0.37f, 0.18f}, {-0.11f, 0.90f, 0.42f}, {0.62f, 0.22f, -0.75f}, {-0.40f, 0.75f, -0.52f}};

/* Of the other solid's gradients around a point, turned by `turn` if that is not NULL. */
static dmat3 moments_around(const pair_side *s, vec3 point, float radius, const mat3 *turn)
{
    fan3 probes = {0}, gradients;
    for (int i = 0; i < PROBES; i++)
        fan_set(&probes, i, vec3_along(point, WAYS[i / 2], i & 1 ? radius : -radius));
    kernels_for(s)->gradients(s, &probes, PROBES, &gradients);
    dmat3 sum = {{SLACK, 0, 0}, {0, SLACK, 0}, {0, 0, SLACK}};
    for (int i = 0; i < PROBES; i++) {
        const vec3 found = fan_at(&gradients, i);
        const dvec3 g = dvec3_from(turn ? mat3_apply(turn, found) : found);
        sum = (dmat3){dvec3_along(sum.x, g, g.x / PROBES), dvec3_along(sum.y, g, g.y / PROBES),
                      dvec3_along(sum.z, g, g.z / PROBES)};
    }
    return sum;
}

static dvec3 parallel_sum_apply(const dmat3 *a, const dmat3 *b, dvec3 v)
{
    const dmat3 sum = {dvec3_add(a->x, b->x), dvec3_add(a->y, b->y), dvec3_add(a->z, b->z)};
    const dmat3 adjugate = {dvec3_cross(sum.y, sum.z), dvec3_cross(sum.z, sum.x),
                            dvec3_cross(sum.x, sum.y)};
    const dvec3 solved = dmat3_unapply(&adjugate, dmat3_apply(b, v));
    return dvec3_scale(dmat3_apply(a, solved), 1 / dvec3_dot(adjugate.x, sum.x));
}

bool cairn__crease_normal(const solid_pair *pair, int side_index, vec3 point, float separation,
                          vec3 normal, vec3 *away)
{
    const pair_side *s = &pair->sides[side_index], *back = &pair->sides[!side_index];
    /* Far enough to see both sides of an edge that is this deep or this far off, and past noise. */
    const float spacing = min_float(s->own->spacing, s->other->spacing);
    const float radius = max_float(spacing / 4, 3 * fabsf(separation));
    const dmat3 other = moments_around(s, point, max_float(radius, s->other->grain), NULL);
    /* On a face there is no crease: the descent was only cut short. */
    if (dvec3_dot(dvec3_from(*away), dmat3_apply(&other, dvec3_from(*away))) > 1) return true;
    const dmat3 own = moments_around(back, side_to_other(s, point),
                                     max_float(radius, s->own->grain), &back->rotation);

    const dvec3 guess = dvec3_unit_or(dvec3_from(vec3_sub(*away, normal)), dvec3_from(*away));
    const dvec3 once = parallel_sum_apply(&own, &other, guess);
    const dvec3 twice = parallel_sum_apply(&own, &other, dvec3_unit_or(once, guess));
    const dvec3 shared = dvec3_unit_or(twice, guess);
    if (dvec3_length(twice) < SHARED || dvec3_dot(shared, guess) < 0.5) return false;
    *away = vec3_from(shared);
    return true;
}
