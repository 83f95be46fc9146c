/* Fitting a smooth hull to points. */
#include "tests/support/allocator.h"
#include "tests/support/smooth_shapes.h"
#include "tests/support/test.h"

enum { CLOUD = 2000 };
static vec3 cloud[CLOUD], vertices[CAIRN_SMOOTH_MAX_POINTS];

/* Points on a slanted ellipsoid that is far from the origin. */
static cairn_smooth_fit_def ellipsoid_cloud(dvec3 radii)
{
    rng random = {1};
    const transform placement = {dmat3_from_quat(random_rotation(&random)), {5, -3, 2}};
    for (int i = 0; i < CLOUD; i++)
        cloud[i] =
            vec3_from(transform_apply(&placement, dvec3_mul(random_direction(&random), radii)));
    cairn_smooth_fit_def def = cairn_smooth_fit_defaults();
    def.points = cloud;
    def.point_count = CLOUD;
    return def;
}

/* Fits, checks the reported errors by brute force, and returns them. */
static cairn_smooth_fit checked_fit(const cairn_smooth_fit_def *def)
{
    enum { DIRECTIONS = 1500 };
    rng random = {2};
    cairn_smooth_fit fit;
    assert_ok(cairn_smooth_hull_fit(def, vertices, &fit));
    cairn_shape *shape = cairn_shape_smooth_hull(&fit.hull);
    REQUIRE(shape && fit.hull.point_count <= def->max_vertices);
    double sum = 0, worst = 0;
    for (int i = 0; i < DIRECTIONS; i++) {
        const dvec3 d = random_direction(&random);
        double top = -DBL_MAX;
        for (int k = 0; k < def->point_count; k++)
            top = fmax(top, dvec3_dot(dvec3_from(def->points[k]), d));
        const double error = fabs(dvec3_dot(furthest_point(shape, d), d) - top);
        sum += error;
        worst = fmax(worst, error);
    }
    assert_near(sum / DIRECTIONS / fit.mean_error, 1, 0.15);
    assert_at_most(worst, 1.05 * fit.max_error);
    cairn_shape_release(shape);
    return fit;
}

TEST(round_clouds_of_any_proportions_are_fitted_within_a_percent)
{
    static const dvec3 RADII[] = {{1, 0.7, 0.5}, {1, 0.8, 0.01}, {1, 0.02, 0.03}};
    for (int i = 0; i < COUNT_OF(RADII); i++) {
        const cairn_smooth_fit_def def = ellipsoid_cloud(RADII[i]);
        assert_at_most(checked_fit(&def).max_error, 0.01);
    }
}

TEST(more_points_fit_better)
{
    cairn_smooth_fit_def def = ellipsoid_cloud((dvec3){1, 0.7, 0.5});
    def.sharpness = 30;
    def.max_vertices = 4;
    const float few = checked_fit(&def).mean_error;
    def.max_vertices = 40;
    assert_at_most(checked_fit(&def).mean_error, few / 10);
}

/* Unfitted, a cube's faces would swell by 32% at this sharpness. */
TEST(the_fit_allows_for_swelling_and_a_box_takes_the_sharpest)
{
    cairn_smooth_fit_def def = cairn_smooth_fit_defaults();
    cube_corners(1, cloud);
    def.points = cloud;
    def.point_count = 8;
    const cairn_smooth_fit sharp = checked_fit(&def);
    REQUIRE(sharp.hull.sharpness == 80 && sharp.hull.point_count == 8);
    assert_at_most(sharp.max_error, 0.02);
    def.sharpness = 5;
    assert_at_most(checked_fit(&def).max_error, 0.27);
}

TEST(bad_arguments_are_refused_by_name)
{
    cairn_smooth_fit_def def = ellipsoid_cloud((dvec3){1, 1, 1});
    cairn_smooth_fit fit;
    REQUIRE(cairn_smooth_hull_fit(NULL, vertices, &fit) == CAIRN_ERROR_ARGUMENT);
    REQUIRE(cairn_smooth_hull_fit(&def, NULL, &fit) == CAIRN_ERROR_ARGUMENT);
    assert_error_names("vertices");
    def.sharpness = NAN;
    REQUIRE(cairn_smooth_hull_fit(&def, vertices, &fit) == CAIRN_ERROR_ARGUMENT);
    assert_error_names("sharpness");
    def.sharpness = 0;
    def.point_count = 3;
    REQUIRE(cairn_smooth_hull_fit(&def, vertices, &fit) == CAIRN_ERROR_ARGUMENT);
    assert_error_names("plane");
    def.points = (const vec3[]){{1e5f, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, -1, -1}};
    def.point_count = 4;
    REQUIRE(cairn_smooth_hull_fit(&def, vertices, &fit) == CAIRN_ERROR_ARGUMENT);
    assert_error_names("too nearly");
    def.max_vertices = 3;
    REQUIRE(cairn_smooth_hull_fit(&def, vertices, &fit) == CAIRN_ERROR_ARGUMENT);
    assert_error_names("max_vertices");
}

TEST(any_allocation_may_fail)
{
    cairn_smooth_fit_def def = ellipsoid_cloud((dvec3){1, 1, 1});
    def.point_count = 12;
    def.sharpness = 10;
    cairn_status status = CAIRN_ERROR_MEMORY;
    for (int failing = 1; status != CAIRN_OK; failing++) {
        counting_heap heap = {.failing_call = failing};
        cairn_smooth_fit fit;
        def.allocator = heap_allocator(&heap);
        status = cairn_smooth_hull_fit(&def, vertices, &fit);
        REQUIRE(status == (shared_add(&heap.calls, 0) < failing ? CAIRN_OK : CAIRN_ERROR_MEMORY));
        REQUIRE(shared_add(&heap.live_bytes, 0) == 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(round_clouds_of_any_proportions_are_fitted_within_a_percent),
        cmocka_unit_test(more_points_fit_better),
        cmocka_unit_test(the_fit_allows_for_swelling_and_a_box_takes_the_sharpest),
        cmocka_unit_test(bad_arguments_are_refused_by_name),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
