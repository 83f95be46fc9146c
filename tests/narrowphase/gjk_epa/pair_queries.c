/* The public pair queries: pairs that are known to break GJK and EPA, and bad arguments. */
#include "tests/support/convex_pairs.h"
#include "tests/support/test.h"

typedef struct placed_shape {
    cairn_shape_kind kind;
    vec3 size; /* half extents; a radius and a half height; or a right triangle's sides */
    cairn_pose pose;
} placed_shape;

static const struct awkward_pair {
    const char *note;
    double distance, tolerance;
    placed_shape a, b;
} AWKWARD[] = {
    {"cubes sharing a face",
     0.0,
     1e-05,
     {CAIRN_SHAPE_BOX, {0.5f, 0.5f, 0.5f}, {{0.5, 0.5, 0.5}, {0, 0, 0, 1}}},
     {CAIRN_SHAPE_BOX, {0.5f, 0.5f, 0.5f}, {{1.5, 0.5, 0.5}, {0, 0, 0, 1}}}},
    {"aligned cubes overlapping",
     -0.1,
     2e-05,
     {CAIRN_SHAPE_BOX, {1, 1, 1}, {{0, 0, 0}, {0, 0, 0, 1}}},
     {CAIRN_SHAPE_BOX, {1, 1, 1}, {{0, 0, 1.9}, {0, 0, 0, 1}}}},
    {"equally tilted cubes touching",
     0.0,
     6.9e-06,
     {CAIRN_SHAPE_BOX,
      {0.25f, 0.25f, 0.25f},
      {{2.0770063996, 0.4846824748, 1.1543291419},
       {-0.087514356f, 0.106636554f, -0.087514356f, 0.9865653f}}},
     {CAIRN_SHAPE_BOX,
      {0.25f, 0.25f, 0.25f},
      {{2, 0, 1.25}, {-0.087514356f, 0.106636554f, -0.087514356f, 0.9865653f}}}},
    {"thin plate on a shelf",
     0.0,
     6.1e-06,
     {CAIRN_SHAPE_BOX, {0.307f, 1.5f, 0.0185f}, {{-0.675, 0, 0.9115}, {0, 0, 0, 1}}},
     {CAIRN_SHAPE_BOX, {0.247f, 0.276f, 0.005f}, {{-0.692, 0, 0.935}, {0, 0, 0, 1}}}},
    {"boxes deep inside each other",
     -0.6073680261,
     1.7e-05,
     {CAIRN_SHAPE_BOX,
      {0.65f, 0.48f, 0.04f},
      {{1.10164554, -0.11389316, 0.74}, {0, 0, 0.93737835f, -0.3483129f}}},
     {CAIRN_SHAPE_BOX, {0.1f, 1.2f, 1.4f}, {{1.4, 0, 1.425}, {0, 0, 0, 1}}}},
    {"cylinder touching a large capsule",
     -4.5409e-06,
     1.4e-05,
     {CAIRN_SHAPE_CAPSULE, {7.197322f, 2.0311434f, 0}, {{0, 0, 0}, {0, 0, 0, 1}}},
     {CAIRN_SHAPE_CYLINDER,
      {0.4975f, 0.3f, 0},
      {{-0.951660156, -2.09155273, -7.63574218}, {0, 0, 0, 1}}}},
    {"round ellipsoid centred on a face",
     -0.4999999994,
     1e-05,
     {CAIRN_SHAPE_CONVEX, {0, 0, 0}, {{0, 0, 0.5}, {0, 0, 0, 1}}},
     {CAIRN_SHAPE_BOX, {0.5f, 0.5f, 0.5f}, {{0, 0, 0}, {0, 0, 0, 1}}}},
    {"aligned cubes apart",
     3.0,
     1e-05,
     {CAIRN_SHAPE_BOX, {0.5f, 0.5f, 0.5f}, {{0, 4, 0}, {0, 0, 0, 1}}},
     {CAIRN_SHAPE_BOX, {0.5f, 0.5f, 0.5f}, {{0, 0, 0}, {0, 0, 0, 1}}}},
    {"large spheres on an axis",
     10.0000000059,
     0.00021,
     {CAIRN_SHAPE_SPHERE, {20, 0, 0}, {{0, 0, 0}, {0, 0, 0, 1}}},
     {CAIRN_SHAPE_SPHERE, {10, 0, 0}, {{0, 40, 0}, {0, 0, 0, 1}}}},
    {"collinear last simplex",
     0.0535161626,
     5.8e-06,
     {CAIRN_SHAPE_BOX, {1.375f, 3, 0.025f}, {{1.625, 0, 0.5}, {0, 0, 0, 1}}},
     {CAIRN_SHAPE_BOX,
      {0.212f, 0.075f, 0.0843f},
      {{0.192074, -0.27787, 0.273546}, {0.34067416f, 0.15506607f, 0.6381383f, 0.6728113f}}}},
    {"small cylinder on a huge flat hull",
     -0.0617191517,
     6.5e-05,
     {CAIRN_SHAPE_HULL, {100, 320, 0}, {{0, 0, 0}, {0, 0, 0, 1}}},
     {CAIRN_SHAPE_CYLINDER,
      {0.02f, 0.07f, 0},
      {{28.87991333, 260.53430176, 0.00036136055},
       {0.4314564f, -0.085106514f, -0.60387886f, 0.6647801f}}}},
    {"capsule in a big box, on its axis",
     -0.745,
     4e-05,
     {CAIRN_SHAPE_CAPSULE, {0.5f, 0.5f, 0}, {{0, 0.255, 0}, {0, 0, 0, 1}}},
     {CAIRN_SHAPE_BOX, {50, 50, 50}, {{0, -50, 0}, {0, 0, 0, 1}}}},
    {"small sphere sunk in a box",
     -0.0074999999,
     3e-07,
     {CAIRN_SHAPE_BOX, {0.5f, 0.5f, 0.25f}, {{0, 0, -0.255}, {0, 0, 0, 1}}},
     {CAIRN_SHAPE_SPHERE, {0.005f, 0, 0}, {{0, 0, -0.0075}, {0, 0, 0, 1}}}},
    {"identical cubes at one place",
     -1.0,
     1e-05,
     {CAIRN_SHAPE_BOX, {0.5f, 0.5f, 0.5f}, {{3, 3, 3}, {0, 0, 0, 1}}},
     {CAIRN_SHAPE_BOX, {0.5f, 0.5f, 0.5f}, {{3, 3, 3}, {0, 0, 0, 1}}}},
};

static dvec3 ball_support(void *context, dvec3 direction)
{
    (void)context;
    return dvec3_scale(direction, 0.5);
}

/* A ball of radius 0.5 that the solvers cannot tell from any other curved shape. */
static cairn_shape *user_ball(void)
{
    cairn_convex_def def = cairn_convex_defaults();
    def.support = ball_support;
    return cairn_shape_convex(&def);
}

static cairn_shape *make(const placed_shape *shape)
{
    const vec3 size = shape->size;
    if (shape->kind == CAIRN_SHAPE_CONVEX) return user_ball();
    if (shape->kind == CAIRN_SHAPE_HULL)
        return hull_of((vec3[]){{0, 0, 0}, size, {0, size.y, 0}}, 3);
    const cairn_primitive_def def = {
        .kind = shape->kind, .radius = size.x, .half_height = size.y, .half_extents = size};
    return cairn_shape_primitive(&def);
}

static void check_awkward(const struct awkward_pair *known, const cairn_pair_def *def)
{
    cairn_distance found;
    cairn_overlap yes_or_no;
    assert_ok(cairn_pair_distance(def, &found));
    assert_ok(cairn_pair_overlap(def, &yes_or_no));
    if (!found.converged || !(fabs(found.distance - known->distance) <= known->tolerance))
        FAIL("%s: %g, not %g\n", known->note, found.distance, known->distance);
    if (fabs(known->distance) > known->tolerance)
        REQUIRE(yes_or_no.overlap == (known->distance < 0));
    if (def->solver != CAIRN_SOLVER_AUTO) REQUIRE(found.solver == def->solver);
    const dvec3 reached = dvec3_along(found.point_a, dvec3_from(found.normal), found.distance);
    assert_near(dvec3_length(dvec3_sub(reached, found.point_b)), 0, known->tolerance);
}

TEST(awkward_pairs_are_right_in_both_orders_by_both_solvers)
{
    for (int i = 0; i < COUNT_OF(AWKWARD); i++) {
        const struct awkward_pair *known = &AWKWARD[i];
        cairn_shape *a = make(&known->a), *b = make(&known->b);
        for (int named = 0; named < 2; named++) {
            const cairn_solver solver = named ? CAIRN_SOLVER_GJK : CAIRN_SOLVER_AUTO;
            check_awkward(known, &(cairn_pair_def){a, b, known->a.pose, known->b.pose, solver});
            check_awkward(known, &(cairn_pair_def){b, a, known->b.pose, known->a.pose, solver});
        }
        cairn_shape_release(a);
        cairn_shape_release(b);
    }
}

TEST(curved_shapes_far_from_the_origin_match_the_closed_form)
{
    rng random = {1};
    cairn_shape *ball = user_ball();
    for (int i = 0; i < 200; i++) {
        const double apart = random_between(&random, 0.5, 1.5);
        const dvec3 direction = random_direction(&random), at = random_in_cube(&random, 1e7);
        cairn_pair_def def = {.shape_a = ball, .shape_b = ball};
        def.pose_a = (cairn_pose){at, random_rotation(&random)};
        def.pose_b = (cairn_pose){dvec3_along(at, direction, apart), random_rotation(&random)};
        cairn_distance found;
        assert_ok(cairn_pair_distance(&def, &found));
        assert_near(found.distance, apart - 1, 1e-6);
        assert_near(dvec3_dot(dvec3_from(found.normal), direction), 1, 1e-5);
        assert_near(dvec3_length(dvec3_sub(found.point_a, at)), 0.5, 1e-5);
    }
    cairn_shape_release(ball);
}

TEST(concentric_balls_get_their_depth_but_no_claim_to_have_converged)
{
    cairn_pair_def def = cairn_pair_defaults();
    def.shape_a = def.shape_b = user_ball();
    cairn_distance found;
    assert_ok(cairn_pair_distance(&def, &found));
    assert_near(found.distance, -1, 1e-6);
    assert_false(found.converged);
    cairn_shape_release(def.shape_a);
}

TEST(the_overlap_test_stops_at_the_first_separating_plane)
{
    cairn_pair_def def = cairn_pair_defaults();
    def.shape_a = def.shape_b = cairn_shape_cone(1, 1);
    def.pose_b.position = (dvec3){3, 1, 2};
    cairn_overlap found;
    assert_ok(cairn_pair_overlap(&def, &found));
    assert_false(found.overlap);
    assert_int_equal(found.iterations, 1);
    cairn_shape_release(def.shape_a);
}

TEST(every_lane_width_gives_the_same_bits)
{
    rng random = {2};
    cairn_shape *rock = random_rock(&random, 40, (dvec3){1, 0.7, 0.5});
    for (int i = 0; i < 300; i++) {
        shape_pair pair = random_pair(&random, rock, rock, random_between(&random, -0.2, 0.2));
        const pair_distance widest = cold_distance(&pair);
        for (pair.simd = CAIRN_SIMD_SCALAR; cairn_simd_name(pair.simd); pair.simd++) {
            if (!cairn_simd_is_supported(pair.simd)) continue;
            const pair_distance found = cold_distance(&pair);
            REQUIRE(found.distance == widest.distance && found.on_a.x == widest.on_a.x);
        }
    }
    cairn_shape_release(rock);
}

static void assert_refused(cairn_pair_def def, cairn_status status, const char *word)
{
    cairn_distance distance = {.iterations = -1};
    cairn_overlap overlap = {.iterations = -1};
    REQUIRE(cairn_pair_distance(&def, &distance) == status);
    assert_error_names(word);
    REQUIRE(cairn_pair_overlap(&def, &overlap) == status);
    assert_error_names(word);
    REQUIRE(distance.iterations == -1 && overlap.iterations == -1);
}

TEST(bad_arguments_are_named_and_change_nothing)
{
    cairn_shape *cone = cairn_shape_cone(1, 1);
    const cairn_pose here = cairn_pose_identity();
    const cairn_pose nowhere = {{NAN, 0, 0}, {0, 0, 0, 1}}, unturnable = {{0, 0, 0}, {0, 0, 0, 0}};
    const cairn_status bad = CAIRN_ERROR_ARGUMENT;
    assert_refused((cairn_pair_def){NULL, cone, here, here, 0}, bad, "shape_a");
    assert_refused((cairn_pair_def){cone, NULL, here, here, 0}, bad, "shape_b");
    assert_refused((cairn_pair_def){cone, cone, nowhere, here, 0}, bad, "pose_a");
    assert_refused((cairn_pair_def){cone, cone, here, unturnable, 0}, bad, "pose_b");
    assert_refused((cairn_pair_def){cone, cone, here, here, (cairn_solver)99}, bad, "solver");
    assert_refused((cairn_pair_def){cone, cone, here, here, CAIRN_SOLVER_CD_DUAL},
                   CAIRN_ERROR_UNSUPPORTED, "cd-dual");
    REQUIRE(cairn_pair_distance(NULL, &(cairn_distance){0}) == bad);
    assert_error_names("pair");
    REQUIRE(cairn_pair_overlap(&(cairn_pair_def){cone, cone, here, here, 0}, NULL) == bad);
    assert_error_names("result");
    cairn_shape_release(cone);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(awkward_pairs_are_right_in_both_orders_by_both_solvers),
        cmocka_unit_test(curved_shapes_far_from_the_origin_match_the_closed_form),
        cmocka_unit_test(concentric_balls_get_their_depth_but_no_claim_to_have_converged),
        cmocka_unit_test(the_overlap_test_stops_at_the_first_separating_plane),
        cmocka_unit_test(every_lane_width_gives_the_same_bits),
        cmocka_unit_test(bad_arguments_are_named_and_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
