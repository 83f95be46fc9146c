/* The trust-region solver's distances, against closed forms, brute force and GJK with EPA. */
#include "narrowphase/shapes/primitives.h"
#include "tests/support/smooth_shapes.h"
#include "tests/support/test.h"

#ifndef EFFORT
#define EFFORT 1 /* multiplies the number of random pairs */
#endif

static cairn_shape *shapes[VARIED_SHAPES];

static int make_shapes(void **state __attribute__((unused)))
{
    make_varied_shapes(shapes);
    return 0;
}

static int release_all(void **state __attribute__((unused)))
{
    release_shapes(shapes, VARIED_SHAPES);
    return 0;
}

static const cairn_shape *any_shape(rng *random)
{
    return shapes[random_below(random, VARIED_SHAPES)];
}

static pair_distance distance_by(cairn_solver solver, const shape_pair *pair)
{
    pair_cache cold = {0};
    return cairn__distance_by(solver, pair, DBL_MAX, &cold);
}

/* The distance must be attained along its normal, and GJK must find no normal that does better. */
static void check_against_gjk(const shape_pair *pair, const pair_distance *found, double size)
{
    assert_near(dvec3_length(found->normal), 1, 1e-9);
    assert_near(gap_along(pair, found->normal), found->distance, 1e-6 * size);
    const pair_distance other = distance_by(CAIRN_SOLVER_GJK, pair);
    assert_at_least(found->distance, gap_along(pair, other.normal) - 1e-5 * size);
}

static double random_gap(rng *random, double deepest)
{
    const double size = pow(10, random_between(random, -4, 0));
    return random_below(random, 4) ? -size * deepest : size * 3;
}

TEST(smooth_pairs_get_the_global_answer_apart_and_overlapping)
{
    rng random = {1};
    int unproved = 0;
    for (int i = 0; i < 4000 * EFFORT; i++) {
        const cairn_shape *a = any_shape(&random), *b = any_shape(&random);
        const double gap = random_gap(&random, 0.4);
        const shape_pair pair = pair_along_random_normal(&random, a, b, gap);
        const pair_distance found = distance_by(CAIRN_SOLVER_RTR, &pair);
        REQUIRE(found.solver == CAIRN_SOLVER_RTR);
        check_against_gjk(&pair, &found, 1);
        if (gap > 0) assert_near(found.distance, gap, 1e-8);
        assert_at_most(dvec3_length(dvec3_sub(found.on_a, furthest_point(a, found.normal))), 1e-4);
        unproved += !found.converged;
    }
    assert_at_most(unproved, 8 * EFFORT);
}

TEST(deep_overlaps_are_no_worse_than_any_of_many_normals)
{
    rng random = {2};
    for (int i = 0; i < 150 * EFFORT; i++) {
        const cairn_shape *a = any_shape(&random), *b = any_shape(&random);
        const dvec3 position = random_in_cube(&random, i % 5 ? 0.3 : 0);
        const shape_pair pair = pair_at(a, b, position, random_rotation(&random));
        const pair_distance found = distance_by(CAIRN_SOLVER_RTR, &pair);
        check_against_gjk(&pair, &found, 1);
        for (int k = 0; k < 1000; k++)
            assert_at_least(found.distance, gap_along(&pair, random_direction(&random)) - 1e-5);
    }
}

/* The first normal is then a maximum or a saddle, with no slope to follow. */
TEST(aligned_pairs_leave_their_planes_of_symmetry)
{
    for (int i = 0; i < VARIED_SHAPES * 3 * 8; i++) {
        const cairn_shape *shape = shapes[i / 24];
        const int axis = i % 3, eighths = i / 3 % 8;
        const double width = 2 * dvec3_at(aabb_half(&shape->bounds), axis);
        const dvec3 position =
            dvec3_scale((dvec3){axis == 0, axis == 1, axis == 2}, width * eighths / 6);
        const shape_pair pair = pair_at(shape, shape, position, (quat){0, 0, 0, 1});
        const pair_distance found = distance_by(CAIRN_SOLVER_RTR, &pair);
        check_against_gjk(&pair, &found, 1);
    }
}

TEST(balls_match_their_closed_form_at_any_scale)
{
    rng random = {3};
    for (int i = 0; i < 300; i++) {
        const float large = (float)pow(10, random_between(&random, -2, 5));
        const float small = large * (float)pow(10, random_between(&random, -4, 0));
        cairn_shape *a =
            i % 2 ? cairn_shape_sphere(large) : cairn_shape_ellipsoid((vec3){large, large, large});
        cairn_shape *b = cairn_shape_ellipsoid((vec3){small, small, small});
        const double apart = i % 10 < 2 ? 0 : large + small * random_between(&random, -1, 3);
        const dvec3 position = dvec3_scale(random_direction(&random), apart);
        const shape_pair pair = pair_at(a, b, position, random_rotation(&random));
        const pair_distance found = distance_by(CAIRN_SOLVER_RTR, &pair);
        assert_near(found.distance, apart - large - small, 1e-9 * small);
        REQUIRE(found.converged);
        cairn_shape_release(a);
        cairn_shape_release(b);
    }
}

TEST(every_other_convex_shape_gets_the_global_answer)
{
    rng random = {4};
    int walked = 0;
    for (int i = 0; i < 400 * EFFORT; i++) {
        cairn_shape *other = random_convex(&random, i % 4 ? 1 : 30);
        for (int k = 0; k < 8; k++) {
            const cairn_shape *smooth = any_shape(&random);
            const double gap = random_gap(&random, 0.2);
            shape_pair pair = k < 4 ? pair_along_random_normal(&random, other, smooth, gap)
                                    : random_pair(&random, other, smooth, gap);
            if (k % 2) pair = pair_swapped(&pair);
            const pair_distance found = distance_by(CAIRN_SOLVER_AUTO, &pair);
            if (found.solver != CAIRN_SOLVER_RTR) continue;
            check_against_gjk(&pair, &found, 1);
            assert_near(dvec3_dot(dvec3_sub(found.on_a, furthest_point(pair.a, found.normal)),
                                  found.normal),
                        0, 1e-5);
            walked++;
        }
        cairn_shape_release(other);
    }
    assert_at_least(walked, 1800 * EFFORT);
}

TEST(against_a_face_the_answer_is_one_support_point)
{
    rng random = {5};
    cairn_shape *floor = cairn_shape_box((vec3){50, 1, 50});
    triangle_shape triangle;
    REQUIRE(
        cairn__triangle_init(&triangle, (vec3){-50, 1, -50}, (vec3){0, 1, 50}, (vec3){50, 1, -50}));
    for (int i = 0; i < 300; i++) {
        shape_pair pair = pair_at(i % 2 ? floor : &triangle.hull.base, any_shape(&random),
                                  random_in_cube(&random, 10), random_rotation(&random));
        const double gap = random_between(&random, -0.01, 0.1);
        pair.b_in_a.position.y += gap - gap_along(&pair, (dvec3){0, 1, 0});
        const pair_distance found = distance_by(CAIRN_SOLVER_AUTO, &pair);
        REQUIRE(found.solver == CAIRN_SOLVER_RTR && found.iterations == 1 && found.normal.y == 1);
        assert_near(found.distance, gap, 1e-12);
    }
    cairn_shape_release(floor);
}

static float random_size(rng *random)
{
    return (float)pow(10, random_between(random, -5.9, 5.9));
}

static cairn_shape *extreme_shape(rng *random)
{
    static const float EXPONENTS[] = {1e-30f, 0.01f, 0.9999999f, 1, 1.0000001f, 1.99f, 1.9999999f};
    static const float SHARPNESSES[] = {2, 2.001f, 3, 1023, 1e4f},
                       FLATNESSES[] = {0, 1e-11f, 1, 100};
    const float x = random_size(random), y = random_size(random), z = random_size(random);
    const int first = random_below(random, 140), second = random_below(random, 140);
    const cairn_profile_point profile[] = {{x, y}, {z, -y}, {0, x}};
    return random_below(random, 4)
               ? superquadric((vec3){x, y, z}, EXPONENTS[first % 7], EXPONENTS[second % 7])
               : revolved(profile, 3, SHARPNESSES[first % 5], FLATNESSES[second % 4]);
}

TEST(shapes_at_the_ends_of_their_ranges_give_finite_answers)
{
    rng random = {6};
    for (int i = 0; i < 200 * EFFORT; i++) {
        cairn_shape *a = extreme_shape(&random), *b = extreme_shape(&random);
        REQUIRE(a && b && a->volume > 0 && a->inner_radius >= 0 &&
                a->inner_radius <= a->reach * (1 + 1e-9));
        const double gap = fmin(a->reach, b->reach) * random_gap(&random, 1);
        const shape_pair pair = pair_along_random_normal(&random, a, b, gap);
        const pair_distance found = distance_by(CAIRN_SOLVER_AUTO, &pair);
        REQUIRE(isfinite(found.distance) && dvec3_is_finite(found.on_a));
        assert_near(dvec3_length(found.normal), 1, 1e-9);
        if (found.solver == CAIRN_SOLVER_RTR && found.converged)
            assert_at_least(found.distance,
                            gap - 1e-5 * fmin(a->reach, b->reach) - 1e-12 * (a->reach + b->reach));

        manifold m = {0};
        pair_cache cold = {0};
        cairn__collide(&pair,
                       &(collision){.margin = 2 * fabs(gap), .cache = &cold, .manifolds = &m});
        for (int k = 0; k < m.count; k++)
            REQUIRE(dvec3_is_finite(m.points[k].on_a) && isfinite(m.points[k].separation));
        cairn_shape_release(a);
        cairn_shape_release(b);
    }
}

TEST(a_rounded_box_goes_to_gjk_and_is_refused_by_name)
{
    cairn_shape *box = superquadric((vec3){0.5f, 0.5f, 0.5f}, 0.2f, 0.2f);
    cairn_pair_def pair = cairn_pair_defaults();
    pair.shape_a = pair.shape_b = box;
    pair.pose_b.position.y = 0.99;
    cairn_distance found;
    assert_ok(cairn_pair_distance(&pair, &found));
    REQUIRE(found.solver == CAIRN_SOLVER_GJK);
    assert_near(found.distance, -0.01, 1e-6);
    pair.solver = CAIRN_SOLVER_RTR;
    REQUIRE(cairn_pair_distance(&pair, &found) == CAIRN_ERROR_UNSUPPORTED);
    cairn_shape_release(box);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(smooth_pairs_get_the_global_answer_apart_and_overlapping),
        cmocka_unit_test(deep_overlaps_are_no_worse_than_any_of_many_normals),
        cmocka_unit_test(aligned_pairs_leave_their_planes_of_symmetry),
        cmocka_unit_test(balls_match_their_closed_form_at_any_scale),
        cmocka_unit_test(every_other_convex_shape_gets_the_global_answer),
        cmocka_unit_test(against_a_face_the_answer_is_one_support_point),
        cmocka_unit_test(shapes_at_the_ends_of_their_ranges_give_finite_answers),
        cmocka_unit_test(a_rounded_box_goes_to_gjk_and_is_refused_by_name),
    };
    return cmocka_run_group_tests(tests, make_shapes, release_all);
}
