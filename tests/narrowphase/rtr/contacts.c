/* Contacts of smooth shapes, from step to step. */
#include "narrowphase/rtr/rtr.h"
#include "tests/support/smooth_shapes.h"
#include "tests/support/test.h"

static const double MARGIN = 0.02;
static const quat UPRIGHT = {0, 0, 0, 1};

/* No points if they are apart. */
static manifold contacts_of(const shape_pair *pair, pair_cache *cache)
{
    manifold found = {0};
    collision c = {.margin = MARGIN, .cache = cache, .manifolds = &found};
    cairn__collide(pair, &c);
    return found;
}

static double least_separation(const manifold *m)
{
    double least = DBL_MAX;
    for (int i = 0; i < m->count; i++) least = fmin(least, m->points[i].separation);
    return least;
}

/* How far the points extend from the first shape's axis along a level direction. */
static double extent(const manifold *m, dvec3 direction)
{
    double furthest = -DBL_MAX;
    for (int i = 0; i < m->count; i++)
        furthest = fmax(furthest, dvec3_dot(m->points[i].on_a, direction));
    return furthest;
}

static shape_pair resting_on(const cairn_shape *a, const cairn_shape *b, quat rotation)
{
    shape_pair pair = pair_at(a, b, (dvec3){0}, rotation);
    pair.b_in_a.position.y = -1e-4 - gap_along(&pair, (dvec3){0, 1, 0});
    return pair;
}

TEST(tumbling_shapes_are_tracked_from_their_caches)
{
    rng random = {1};
    cairn_shape *shapes[VARIED_SHAPES];
    make_varied_shapes(shapes);
    for (int i = 0; i < 200; i++) {
        cairn_shape *a = i % 2 ? random_convex(&random, 1)
                               : cairn_shape_retain(shapes[random_below(&random, VARIED_SHAPES)]);
        shape_pair pair = random_pair(&random, a, shapes[i / 2 % VARIED_SHAPES], 0);
        const dmat3 turn = dmat3_from_quat(quat_about(random_direction(&random), 0.03));
        pair_cache cache = {0};
        for (int step = 0; step < 20; step++) {
            pair.b_in_a.rotation = dmat3_mul(&turn, &pair.b_in_a.rotation);
            set_gap(&pair, random_between(&random, -0.001, 0.01));
            const manifold m = contacts_of(&pair, &cache);
            const double exact = cold_distance(&pair).distance;
            REQUIRE(m.count >= 1);
            assert_near(least_separation(&m), exact, 5e-4);
            assert_near(gap_along(&pair, m.normal), exact, 5e-3);
        }
        cairn_shape_release(a);
    }
    release_shapes(shapes, VARIED_SHAPES);
}

TEST(a_warm_pair_takes_one_or_two_iterations)
{
    rng random = {2};
    cairn_shape *egg = cairn_shape_ellipsoid((vec3){0.6f, 0.3f, 0.45f});
    for (int i = 0; i < 300; i++) {
        shape_pair pair = random_pair(&random, egg, egg, i % 2 ? 0.1 : -0.001);
        pair_cache cache = {0};
        cairn__rtr_distance(&pair, DBL_MAX, &cache);
        const dmat3 turn = dmat3_from_quat(quat_about(random_direction(&random), 0.004));
        pair.b_in_a.rotation = dmat3_mul(&turn, &pair.b_in_a.rotation);
        const pair_distance found = cairn__rtr_distance(&pair, MARGIN, &cache);
        assert_between(found.iterations, 1, i % 2 ? 1 : 2);

        manifold m;
        collision c = {.margin = MARGIN, .cache = &cache, .manifolds = &m};
        cairn__collide(&pair, &c);
        REQUIRE(c.solver == CAIRN_SOLVER_RTR && c.count == 1 - i % 2);
        if (c.count == 0) assert_between(c.clearance, 0.09, cold_distance(&pair).distance + 1e-12);
    }
    cairn_shape_release(egg);
}

TEST(a_flat_stands_on_points_all_round_its_middle)
{
    cairn_shape *floor = cairn_shape_box((vec3){5, 1, 5});
    cairn_shape *flats[] = {superquadric((vec3){0.5f, 0.5f, 0.5f}, 0.2f, 0.2f),
                            smooth_cube(0.5f, 50), revolved_cylinder(0.5f, 0.5f, 1e-3f),
                            revolved_cylinder(0.5f, 0.5f, 0)};
    for (int i = 0; i < 2 * COUNT_OF(flats); i++) {
        const shape_pair pair = resting_on(i % 2 ? floor : flats[i / 2], flats[i / 2], UPRIGHT);
        const manifold m = contacts_of(&pair, &(pair_cache){0});
        assert_int_equal(m.count, 4);
        assert_near(least_separation(&m), -1e-4, 1e-6);
        for (int k = 0; k < 12; k++) assert_at_least(extent(&m, (dvec3){cos(k), 0, sin(k)}), 0.025);
    }
    release_shapes(flats, COUNT_OF(flats));
    cairn_shape_release(floor);
}

TEST(a_tilted_flat_has_points_on_the_side_that_is_yet_to_land)
{
    cairn_shape *floor = cairn_shape_box((vec3){5, 1, 5});
    cairn_shape *cube = superquadric((vec3){0.5f, 0.5f, 0.5f}, 0.1f, 0.1f);
    const shape_pair pair = resting_on(floor, cube, quat_about((dvec3){0, 0, 1}, 0.015));
    const manifold m = contacts_of(&pair, &(pair_cache){0});
    assert_at_least(extent(&m, (dvec3){1, 0, 0}), 0.3);
    assert_at_least(extent(&m, (dvec3){-1, 0, 0}), 0.3);
    cairn_shape_release(cube);
    cairn_shape_release(floor);
}

TEST(a_flat_reaches_no_deeper_into_a_face_than_its_shape_does)
{
    rng random = {3};
    cairn_shape *tile = cairn_shape_box((vec3){0.25f, 0.1f, 0.25f});
    for (int i = 0; i < 50; i++) {
        const float exponent = random_float(&random, 0.5, 0.8);
        cairn_shape *cushion = superquadric((vec3){0.7f, 1, 0.7f}, exponent, exponent);
        for (int k = 0; k < 40; k++) {
            const quat tilt =
                quat_about(random_direction(&random), random_between(&random, 0, 0.1));
            shape_pair pair = resting_on(cushion, tile, tilt);
            set_gap(&pair, 0);
            const manifold m = contacts_of(&pair, &(pair_cache){0});
            assert_at_least(least_separation(&m), gap_along(&pair, m.normal) - 1e-6);
        }
        cairn_shape_release(cushion);
    }
    cairn_shape_release(tile);
}

/* A point ahead of the line of contact would be a bump. */
TEST(what_rolls_has_no_point_ahead_of_its_lowest)
{
    cairn_shape *floor = cairn_shape_box((vec3){5, 1, 5});
    cairn_shape *barrel = revolved_cylinder(0.5f, 0.5f, 1e-3f);
    cairn_shape *egg = cairn_shape_ellipsoid((vec3){0.5f, 0.8f, 0.5f});
    for (int i = 0; i < 100; i++) {
        const quat lying =
            quat_mul(quat_about((dvec3){0, 0, 1}, PI / 2), quat_about((dvec3){0, 1, 0}, 0.1 * i));
        const shape_pair pair = resting_on(floor, i % 2 ? barrel : egg, lying);
        const manifold m = contacts_of(&pair, &(pair_cache){0});
        assert_between(m.count, 1 + i % 2, 1 + 2 * (i % 2));
        assert_near(extent(&m, (dvec3){0, 0, 1}), 0, 5e-4);
        assert_near(extent(&m, (dvec3){0, 0, -1}), 0, 5e-4);
    }
    cairn_shape_release(egg);
    cairn_shape_release(barrel);
    cairn_shape_release(floor);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tumbling_shapes_are_tracked_from_their_caches),
        cmocka_unit_test(a_warm_pair_takes_one_or_two_iterations),
        cmocka_unit_test(a_flat_stands_on_points_all_round_its_middle),
        cmocka_unit_test(a_tilted_flat_has_points_on_the_side_that_is_yet_to_land),
        cmocka_unit_test(a_flat_reaches_no_deeper_into_a_face_than_its_shape_does),
        cmocka_unit_test(what_rolls_has_no_point_ahead_of_its_lowest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
