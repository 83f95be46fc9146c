/* Derivatives of the distance by the poses, against finite differences. */
#include "tests/support/smooth_shapes.h"
#include "tests/support/test.h"

static const double STEP = 2e-3;

/* Moves the shape along an axis, or turns it about one. */
static cairn_distance nudged(cairn_pair_def pair, bool second, bool turn, dvec3 axis, double by)
{
    cairn_pose *pose = second ? &pair.pose_b : &pair.pose_a;
    if (turn)
        pose->rotation = quat_mul(quat_about(axis, by), pose->rotation);
    else
        pose->position = dvec3_along(pose->position, axis, by);
    cairn_distance found;
    assert_ok(cairn_pair_distance(&pair, &found));
    return found;
}

static void check_rate(dvec3 ahead, dvec3 behind, vec3 rate)
{
    const dvec3 measured = dvec3_scale(dvec3_sub(ahead, behind), 0.5 / STEP);
    assert_at_most(dvec3_length(dvec3_sub(measured, dvec3_from(rate))),
                   3e-3 * (1 + dvec3_length(measured)));
}

static void check_derivatives(const cairn_pair_def *pair)
{
    cairn_distance_derivatives d;
    assert_ok(cairn_pair_derivatives(pair, &d));
    const cairn_distance_rate *rates[] = {d.move_a, d.turn_a, d.move_b, d.turn_b};
    for (int i = 0; i < 12; i++) {
        const dvec3 axis = {i % 3 == 0, i % 3 == 1, i % 3 == 2};
        const cairn_distance ahead = nudged(*pair, i >= 6, i / 3 % 2, axis, STEP);
        const cairn_distance behind = nudged(*pair, i >= 6, i / 3 % 2, axis, -STEP);
        const cairn_distance_rate *rate = &rates[i / 3][i % 3];
        assert_near((ahead.distance - behind.distance) / (2 * STEP), rate->distance, 3e-4);
        check_rate(dvec3_from(ahead.normal), dvec3_from(behind.normal), rate->normal);
        check_rate(ahead.point_a, behind.point_a, rate->point_a);
        check_rate(ahead.point_b, behind.point_b, rate->point_b);
    }
}

TEST(derivatives_match_finite_differences)
{
    static const cairn_profile_point TOP[] = {{0.1f, -0.6f}, {0.5f, 0.1f}, {0.2f, 0.5f}};
    rng random = {1};
    cairn_shape *shapes[] = {cairn_shape_ellipsoid((vec3){0.6f, 0.3f, 0.4f}),
                             cairn_shape_sphere(0.3f), smooth_cube(0.5f, 5),
                             revolved(TOP, 3, 6, 0.5f)};
    for (int i = 0; i < 160; i++) {
        cairn_pair_def pair = cairn_pair_defaults();
        pair.shape_a = shapes[i % 4];
        pair.shape_b = shapes[i / 4 % 4];
        pair.pose_a = (cairn_pose){random_in_cube(&random, 100), random_rotation(&random)};
        pair.pose_b.position = dvec3_along(pair.pose_a.position, random_direction(&random), 2);
        pair.pose_b.rotation = random_rotation(&random);
        cairn_distance now;
        assert_ok(cairn_pair_distance(&pair, &now));
        const double wanted = i / 16 % 2 ? -0.03 : 0.4;
        pair.pose_b.position =
            dvec3_along(pair.pose_b.position, dvec3_from(now.normal), wanted - now.distance);
        check_derivatives(&pair);
    }
    release_shapes(shapes, COUNT_OF(shapes));
}

TEST(pairs_with_no_derivatives_are_refused)
{
    cairn_shape *ball = cairn_shape_ellipsoid((vec3){1, 1, 1}),
                *box = cairn_shape_box((vec3){1, 1, 1});
    cairn_pair_def pair = cairn_pair_defaults();
    cairn_distance_derivatives d;
    REQUIRE(cairn_pair_derivatives(NULL, &d) == CAIRN_ERROR_ARGUMENT);
    REQUIRE(cairn_pair_derivatives(&pair, &d) == CAIRN_ERROR_ARGUMENT);
    assert_error_names("shape_a");
    pair.shape_a = pair.shape_b = ball;
    REQUIRE(cairn_pair_derivatives(&pair, NULL) == CAIRN_ERROR_ARGUMENT);
    REQUIRE(cairn_pair_derivatives(&pair, &d) == CAIRN_ERROR_UNSUPPORTED);
    assert_error_names("free to turn");
    pair.shape_b = box;
    REQUIRE(cairn_pair_derivatives(&pair, &d) == CAIRN_ERROR_UNSUPPORTED);
    assert_error_names("smooth");
    cairn_shape_release(ball);
    cairn_shape_release(box);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(derivatives_match_finite_differences),
        cmocka_unit_test(pairs_with_no_derivatives_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
