/* Random convex shapes and pairs of them, and slow but plain measures to check answers against. */
#ifndef CAIRN_TESTS_SUPPORT_CONVEX_PAIRS_H
#define CAIRN_TESTS_SUPPORT_CONVEX_PAIRS_H

#include "narrowphase/dispatch.h"
#include "narrowphase/shapes/hull.h"
#include "tests/support/random.h"

enum { MAX_ROCK_POINTS = 256 };

static inline cairn_shape *hull_of(const vec3 *points, int count)
{
    cairn_hull_def def = cairn_hull_defaults();
    def.points = points;
    def.point_count = count;
    return cairn_shape_hull(&def);
}

/* The hull of points on an ellipsoid. */
static inline cairn_shape *random_rock(rng *random, int count, dvec3 radii)
{
    vec3 points[MAX_ROCK_POINTS];
    for (int i = 0; i < count; i++)
        points[i] = vec3_from(dvec3_mul(random_direction(random), radii));
    return hull_of(points, count);
}

static inline cairn_shape *prism(int sides, double radius, double half_height)
{
    vec3 points[MAX_ROCK_POINTS];
    for (int i = 0; i < 2 * sides; i++) {
        const double angle = 2 * PI * (i >> 1) / sides;
        points[i] = vec3_from(
            (dvec3){radius * cos(angle), i & 1 ? half_height : -half_height, radius * sin(angle)});
    }
    return hull_of(points, 2 * sides);
}

/* Of any kind, with sides from a tenth of `size` to the whole of it. */
static inline cairn_shape *random_convex(rng *random, double size)
{
    const dvec3 sides =
        dvec3_scale(dvec3_add(random_in_cube(random, 0.45), (dvec3){0.55, 0.55, 0.55}), size);
    const vec3 half = vec3_from(sides);
    switch (random_below(random, 9)) {
    case 0:
        return cairn_shape_sphere(half.x);
    case 1:
        return cairn_shape_capsule(half.x, half.y);
    case 2:
        return cairn_shape_cylinder(half.x, half.y);
    case 3:
        return cairn_shape_cone(half.x, half.y);
    case 4:
        return cairn_shape_box(half);
    case 5:
        return prism(3 + random_below(random, 10), sides.x, sides.y);
    case 6:
        return random_rock(random, 3, sides);
    default:
        return random_rock(random, 4 << random_below(random, 6), sides);
    }
}

static inline quat quat_about(dvec3 axis, double angle)
{
    const vec3 v = vec3_from(dvec3_scale(axis, sin(angle / 2)));
    return (quat){v.x, v.y, v.z, (float)cos(angle / 2)};
}

static inline shape_pair pair_at(const cairn_shape *a, const cairn_shape *b, dvec3 position,
                                 quat rotation)
{
    return (shape_pair){a, b, {dmat3_from_quat(rotation), position}, cairn__simd_best()};
}

static inline dvec3 furthest_point(const cairn_shape *shape, dvec3 direction)
{
    uint32_t hint = 0;
    if (!shape_is_polytope(shape)) return shape_support(shape, direction, &hint);
    const polytope *p = as_polytope(shape);
    for (uint32_t v = 1; v < (uint32_t)p->vertex_count; v++)
        if (dvec3_dot(dvec3_sub(polytope_vertex(p, v), polytope_vertex(p, hint)), direction) > 0)
            hint = v;
    return polytope_vertex(p, hint);
}

/* From a's furthest point along the unit `normal` to b's nearest. */
static inline dvec3 span_along(const shape_pair *pair, dvec3 normal)
{
    const dvec3 back = dvec3_neg(dmat3_unapply(&pair->b_in_a.rotation, normal));
    return dvec3_sub(transform_apply(&pair->b_in_a, furthest_point(pair->b, back)),
                     furthest_point(pair->a, normal));
}

/* The signed distance is the greatest of these. */
static inline double gap_along(const shape_pair *pair, dvec3 normal)
{
    return dvec3_dot(span_along(pair, normal), normal);
}

static inline pair_distance cold_distance(const shape_pair *pair)
{
    pair_cache cold = {0};
    return cairn__distance(pair, DBL_MAX, &cold);
}

/* Moves b along the pair's normal until their distance is about `gap`. */
static inline void set_gap(shape_pair *pair, double gap)
{
    const pair_distance now = cold_distance(pair);
    pair->b_in_a.position = dvec3_along(pair->b_in_a.position, now.normal, gap - now.distance);
}

/* b at a random attitude, about `gap` from a random side of a. */
static inline shape_pair random_pair(rng *random, const cairn_shape *a, const cairn_shape *b,
                                     double gap)
{
    const dvec3 away = dvec3_scale(random_direction(random), a->reach + b->reach);
    shape_pair pair = pair_at(a, b, away, random_rotation(random));
    set_gap(&pair, gap);
    return pair;
}

#endif
