/* Distances and overlaps of SDFs, against closed forms, GJK and brute force. */
#include "tests/support/test.h"

#include "narrowphase/sdf/field/surface.h"
#include "narrowphase/shapes/primitives.h"
#include "tests/support/sdf_pairs.h"

static const vec3 HALF = {0.3f, 0.2f, 0.4f};

static bool overlaps(const shape_pair *pair)
{
    pair_cache cold = {0};
    return cairn__overlap(pair, &cold).overlap;
}

/* The paper's figure 9, with either shape or both as a field. */
TEST(sphere_and_box_meet_where_the_closed_form_says)
{
    cairn_shape *boxes[] = {cairn_shape_box(HALF), sdf_box(HALF)};
    cairn_shape *balls[] = {cairn_shape_sphere(0.25f), sdf_round(CAIRN_SDF_SPHERE, 0.25f, 0)};
    rng random = {1};
    for (int i = 0; i < 600; i++) {
        shape_pair pair =
            random_pair(&random, boxes[0], balls[0], random_between(&random, -0.05, 0.1));
        const pair_distance exact = cold_distance(&pair);
        REQUIRE(exact.solver == CAIRN_SOLVER_CLOSED_FORM);
        pair.a = boxes[i % 3 != 0];
        pair.b = balls[i % 3 != 1];
        const pair_distance found = cold_distance(&pair);
        REQUIRE(found.solver == CAIRN_SOLVER_SDF && overlaps(&pair) == (exact.distance < 0));
        assert_near(found.distance, exact.distance, 2e-6);
        assert_at_most(dvec3_length(dvec3_sub(found.normal, exact.normal)), 0.01);
        assert_at_most(dvec3_length(dvec3_sub(found.on_a, exact.on_a)), 1e-3);
    }
    for (int i = 0; i < 2; i++) {
        cairn_shape_release(boxes[i]);
        cairn_shape_release(balls[i]);
    }
}

TEST(a_convex_field_is_as_far_from_any_convex_shape_as_gjk_says)
{
    cairn_shape *exact[] = {cairn_shape_box(HALF), cairn_shape_cone(0.3f, 0.5f)};
    cairn_shape *fields[] = {sdf_box(HALF), sdf_round(CAIRN_SDF_CONE, 0.3f, 0.5f)};
    rng random = {2};
    for (int i = 0; i < 600; i++) {
        const double sizes[] = {0.02, 0.5, 10}, size = sizes[i % 3];
        cairn_shape *other = random_convex(&random, size);
        const double gap = min_double(size, 0.5) * random_between(&random, 0.01, i % 5 ? 0.05 : 4);
        shape_pair pair = random_pair(&random, exact[i % 2], other, gap);
        const double distance = cold_distance(&pair).distance;
        pair.a = fields[i % 2];
        if (distance > 1e-4) {
            assert_near(cold_distance(&pair).distance, distance, 5e-4);
            REQUIRE(!overlaps(&pair));
        }
        pair.a = exact[i % 2];
        set_gap(&pair, -0.004 * min_double(size, 0.5));
        const bool is_sunk = cold_distance(&pair).distance < -1e-5;
        pair.a = fields[i % 2];
        REQUIRE(!is_sunk || overlaps(&pair));
        cairn_shape_release(other);
    }
    for (int i = 0; i < 2; i++) {
        cairn_shape_release(exact[i]);
        cairn_shape_release(fields[i]);
    }
}

TEST(concave_pairs_agree_with_every_vertex_tried_in_turn)
{
    cairn_shape *creature = sdf_creature();
    cairn_shape *shapes[] = {creature, baked_copy(creature, 64),
                             sdf_round(CAIRN_SDF_TORUS, 0.1f, 0.45f)};
    field_surface surfaces[COUNT_OF(shapes)];
    for (int s = 0; s < COUNT_OF(shapes); s++)
        REQUIRE(cairn__surface_extract(sdf_shape_of(shapes[s])->field, 0.01f, &creature->allocator,
                                       &surfaces[s]));
    rng random = {3};
    for (int i = 0; i < 90; i++) {
        const int a = i % 3, b = i / 3 % 3;
        const shape_pair pair =
            approached_pair(&random, shapes[a], shapes[b], random_between(&random, -0.02, 0.02));
        const transform a_in_b = transform_inverse(&pair.b_in_a);
        const double brute = min_double(
            least_value(pair.a, surfaces[b].positions, surfaces[b].vertex_count, &pair.b_in_a),
            least_value(pair.b, surfaces[a].positions, surfaces[a].vertex_count, &a_in_b));
        const double found = cold_distance(&pair).distance;
        assert_between(found, brute - 0.003, brute + (a == 1 || b == 1 ? 2e-3 : 2e-5));
        if (fabs(found) > 2e-3) REQUIRE(overlaps(&pair) == (found < 0));
    }
    for (int s = COUNT_OF(shapes) - 1; s >= 0; s--) {
        cairn__surface_release(&surfaces[s], &creature->allocator);
        cairn_shape_release(shapes[s]);
    }
}

TEST(a_shape_wholly_inside_another_overlaps_it)
{
    cairn_shape *large[] = {sdf_round(CAIRN_SDF_SPHERE, 2, 0), cairn_shape_sphere(2)};
    cairn_shape *small[] = {sdf_round(CAIRN_SDF_SPHERE, 0.1f, 0), cairn_shape_sphere(0.1f)};
    for (int i = 0; i < 3; i++) {
        const shape_pair pair =
            pair_at(large[i & 1], small[i >> 1], (dvec3){0.5, 0, 0}, quat_identity());
        const shape_pair swapped = pair_swapped(&pair);
        REQUIRE(overlaps(&pair) && overlaps(&swapped));
        assert_near(cold_distance(&pair).distance, -1.6, 1e-4);
        assert_near(cold_distance(&swapped).distance, -1.6, 1e-4);
    }
    for (int i = 0; i < 2; i++) {
        cairn_shape_release(large[i]);
        cairn_shape_release(small[i]);
    }
}

TEST(a_point_has_its_distance_from_near_and_far)
{
    cairn_shape *ring = sdf_round(CAIRN_SDF_TORUS, 0.1f, 0.45f), *baked = baked_copy(ring, 64);
    round_shape dot;
    cairn__sphere_init(&dot, 0);
    rng random = {4};
    for (int i = 0; i < 300; i++) {
        const dvec3 at = random_in_cube(&random, i % 3 ? 0.5 : 20);
        const double exact = hypot(hypot(at.x, at.z) - 0.45, at.y) - 0.1;
        shape_pair pair = pair_at(ring, &dot.base, at, quat_identity());
        assert_near(cold_distance(&pair).distance, exact, 2e-5);
        pair.a = baked;
        assert_near(cold_distance(&pair).distance, exact, exact < -0.03 ? 0.02 : 4e-3);
    }
    cairn_shape_release(baked);
    cairn_shape_release(ring);
}

TEST(past_the_limit_the_answer_is_a_lower_bound)
{
    cairn_shape *creature = sdf_creature();
    rng random = {5};
    for (int i = 0; i < 40; i++) {
        const shape_pair pair = approached_pair(&random, creature, creature, 0.1);
        const double distance = cold_distance(&pair).distance;
        pair_cache cold = {0};
        assert_between(cairn__distance(&pair, distance / 2, &cold).distance, distance / 2 + 1e-12,
                       distance + 1e-4);
    }
    cairn_shape_release(creature);
}

/* The paper's equation 7 is of this kind: zero on the surface, but no distance. */
static float squared_ball(void *context, cairn_vec3 point, cairn_vec3 *gradient)
{
    (void)context;
    *gradient = vec3_scale(point, 10);
    return 5 * (vec3_dot(point, point) - 1);
}

TEST(an_implicit_function_is_measured_in_metres)
{
    cairn_sdf_callback_def def = cairn_sdf_callback_defaults();
    def.evaluate = squared_ball;
    def.bounds = (aabb){{-1, -1, -1}, {1, 1, 1}};
    def.max_gradient = 21;
    cairn_shape *ball = cairn_shape_sdf_callback(&def);
    rng random = {6};
    for (int i = 0; i < 60; i++) {
        const double gap = random_between(&random, -0.02, i % 2 ? 0.02 : 2);
        const dvec3 at = dvec3_scale(random_direction(&random), 2 + gap);
        const shape_pair pair = pair_at(ball, ball, at, random_rotation(&random));
        assert_near(cold_distance(&pair).distance, gap, 4e-4);
    }
    cairn_shape_release(ball);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sphere_and_box_meet_where_the_closed_form_says),
        cmocka_unit_test(a_convex_field_is_as_far_from_any_convex_shape_as_gjk_says),
        cmocka_unit_test(concave_pairs_agree_with_every_vertex_tried_in_turn),
        cmocka_unit_test(a_shape_wholly_inside_another_overlaps_it),
        cmocka_unit_test(a_point_has_its_distance_from_near_and_far),
        cmocka_unit_test(past_the_limit_the_answer_is_a_lower_bound),
        cmocka_unit_test(an_implicit_function_is_measured_in_metres),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
