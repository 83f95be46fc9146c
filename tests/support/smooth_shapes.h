/* Smooth shapes for tests and benchmarks. */
#ifndef CAIRN_TESTS_SUPPORT_SMOOTH_SHAPES_H
#define CAIRN_TESTS_SUPPORT_SMOOTH_SHAPES_H

#include "narrowphase/shapes/smooth/smooth.h"
#include "tests/support/convex_pairs.h"

static inline cairn_shape *superquadric(vec3 radii, float profile, float section)
{
    return cairn_shape_superquadric(&(cairn_superquadric_def){
        .radii = radii, .profile_exponent = profile, .section_exponent = section});
}

static inline cairn_shape *smooth_hull(const vec3 *points, int count, float sharpness)
{
    return cairn_shape_smooth_hull(
        &(cairn_smooth_hull_def){.points = points, .point_count = count, .sharpness = sharpness});
}

static inline void cube_corners(float half, vec3 corners[8])
{
    for (int i = 0; i < 8; i++)
        corners[i] = (vec3){i & 1 ? half : -half, i & 2 ? half : -half, i & 4 ? half : -half};
}

static inline cairn_shape *smooth_cube(float half, float sharpness)
{
    vec3 corners[8];
    cube_corners(half, corners);
    return smooth_hull(corners, 8, sharpness);
}

/* A lopsided smooth hull of up to 32 points. */
static inline cairn_shape *random_pebble(rng *random, int count, dvec3 radii, float sharpness)
{
    static const dvec3 AROUND[4] = {
        {0.5, 0.5, 0.5}, {0.5, -0.5, -0.5}, {-0.5, 0.5, -0.5}, {-0.5, -0.5, 0.5}};
    vec3 points[32];
    for (int i = 0; i < count; i++)
        points[i] = vec3_from(dvec3_mul(i < 4 ? AROUND[i] : random_direction(random), radii));
    return smooth_hull(points, count, sharpness);
}

static inline cairn_shape *revolved(const cairn_profile_point *profile, int count, float sharpness,
                                    float flatness)
{
    return cairn_shape_revolved(&(cairn_revolved_def){
        .profile = profile, .point_count = count, .sharpness = sharpness, .flatness = flatness});
}

static inline cairn_shape *revolved_cylinder(float radius, float half_height, float flatness)
{
    const cairn_profile_point profile[] = {{radius, half_height}, {radius, -half_height}};
    return revolved(profile, 2, 40, flatness);
}

/* A user's shape: the sum of a ball and an ellipsoid, whose radii `context` points at. */
#define PADDING 0.1

static inline dvec3 padded_ellipsoid(void *context, dvec3 d, dvec3 hessian[3])
{
    const dvec3 *radii = context, squares = dvec3_mul(*radii, *radii);
    const double h = sqrt(dvec3_dot(dvec3_mul(squares, d), d));
    const dvec3 point = dvec3_scale(dvec3_mul(squares, d), 1 / h);
    for (int i = 0; hessian && i < 3; i++) {
        const dvec3 axis = {i == 0, i == 1, i == 2};
        const dvec3 own = dvec3_along(dvec3_mul(squares, axis), point, -dvec3_at(point, i));
        hessian[i] =
            dvec3_along(dvec3_scale(own, 1 / h), dvec3_along(axis, d, -dvec3_at(d, i)), PADDING);
    }
    return dvec3_along(point, d, PADDING);
}

/* Table I of An et al., 2024, with Y as the axis. */
enum { PAPER_SHAPES = 8 };

static inline void make_paper_shapes(cairn_shape *shapes[PAPER_SHAPES])
{
    shapes[0] = cairn_shape_ellipsoid((vec3){0.5f, 0.7f, 0.5f});
    shapes[1] = superquadric((vec3){0.7f, 0.35f, 0.7f}, 1, 1.5f);
    shapes[2] = superquadric((vec3){0.5f, 0.7f, 0.5f}, 1.5f, 1);
    shapes[3] = superquadric((vec3){0.6f, 0.6f, 0.6f}, 1.5f, 1.5f);
    shapes[4] = smooth_cube(0.5f, 5);
    shapes[5] = smooth_cube(0.5f, 10);
    shapes[6] = smooth_cube(0.5f, 50);
    shapes[7] = revolved_cylinder(0.5f, 0.5f, 1e-3f);
}

/* Those, and others that are longer, sharper, lopsided or a user's. RTR takes them all. */
enum { VARIED_SHAPES = PAPER_SHAPES + 12 };

static inline void make_varied_shapes(cairn_shape *shapes[VARIED_SHAPES])
{
    static dvec3 radii = {0.2, 0.6, 0.3};
    static const cairn_profile_point TOP[] = {
        {0, -0.6f}, {0.5f, 0.1f}, {0.4f, 0.25f}, {0.05f, 0.5f}};
    rng random = {5};
    make_paper_shapes(shapes);
    cairn_shape **more = shapes + PAPER_SHAPES;
    more[0] = cairn_shape_ellipsoid((vec3){1, 0.05f, 0.1f});
    more[1] = cairn_shape_ellipsoid((vec3){0.8f, 0.06f, 0.7f});
    more[2] = superquadric((vec3){0.3f, 0.9f, 0.5f}, 1.9f, 1.2f);
    more[3] = random_pebble(&random, 20, (dvec3){0.7, 0.3, 0.5}, 23.5f);
    more[4] = random_pebble(&random, 4, (dvec3){0.9, 0.9, 0.4}, 12);
    more[5] = random_pebble(&random, 9, (dvec3){0.9, 0.2, 0.3}, 400);
    more[6] = revolved(TOP, 4, 15, 0.02f);
    more[7] = revolved_cylinder(0.6f, 0.1f, 1e-6f);
    more[8] = revolved(TOP, 3, 2.5f, 3);
    more[10] = superquadric((vec3){0.5f, 0.3f, 0.7f}, 0.7f, 0.7f);
    more[11] = superquadric((vec3){0.5f, 0.6f, 0.3f}, 1.6f, 0.8f);
    more[9] =
        cairn_shape_smooth(&(cairn_smooth_def){.support = padded_ellipsoid, .context = &radii});
}

static inline void release_shapes(cairn_shape **shapes, int count)
{
    for (int i = 0; i < count; i++) cairn_shape_release(shapes[i]);
}

/* b at a random attitude, with its support point `gap` from a's along a random normal. An overlap's
 * true depth may be less, along another normal. */
static inline shape_pair pair_along_random_normal(rng *random, const cairn_shape *a,
                                                  const cairn_shape *b, double gap)
{
    shape_pair pair = pair_at(a, b, (dvec3){0}, random_rotation(random));
    const dvec3 normal = random_direction(random);
    pair.b_in_a.position = dvec3_sub(dvec3_scale(normal, gap), span_along(&pair, normal));
    return pair;
}

#endif
