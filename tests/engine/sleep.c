/* Islands, falling asleep, and everything that must wake a sleeper. */
#include "tests/support/worlds.h"

#include "tests/support/sdf_pairs.h"

enum { HEIGHT = 3 };

/* A stack on a support, and a lone cube far from it. */
typedef struct yard {
    cairn_world *world;
    cairn_body support, stack[HEIGHT], loner;
} yard;

static yard make_yard(cairn_motion support, bool asleep)
{
    yard y = {.world = make_world(GRAVITY, true)};
    add_floor(y.world);
    for (int i = 0; i <= HEIGHT + 1; i++) {
        cairn_body_def def = i <= HEIGHT ? cube_at(0, 0.5 + i, 0) : cube_at(9, 0.5, 0);
        def.asleep = asleep;
        def.motion = i == 0 ? support : CAIRN_MOTION_DYNAMIC;
        *(i == 0 ? &y.support : i <= HEIGHT ? &y.stack[i - 1] : &y.loner) = add_body(y.world, def);
    }
    return y;
}

static int awake_count(const cairn_world *world)
{
    return cairn_world_stats_of(world).awake_bodies;
}

TEST(touching_or_joined_bodies_share_an_island_but_not_through_the_floor)
{
    const yard y = make_yard(CAIRN_MOTION_DYNAMIC, false);
    run_steps(y.world, 2, STEP);
    const int island = cairn_body_island(y.world, y.support);
    assert_at_least(island, 1);
    assert_int_equal(cairn_body_island(y.world, y.stack[HEIGHT - 1]), island);
    assert_int_not_equal(cairn_body_island(y.world, y.loner), island);
    add_joint(y.world, (cairn_joint_def){.a = y.support, .b = y.loner, .axis = {1, 0, 0}});
    run_steps(y.world, 1, STEP);
    assert_int_equal(cairn_world_stats_of(y.world).islands, 1);
    cairn_world_destroy(y.world);
}

TEST(bodies_at_rest_fall_asleep_and_then_cost_nothing)
{
    const yard y = make_yard(CAIRN_MOTION_DYNAMIC, false);
    run_for(y.world, 1.5);
    const uint64_t hash = cairn_world_hash(y.world);
    assert_ok(cairn_body_set_velocity(y.world, y.loner, (vec3){0, 0, 0}));
    run_for(y.world, 0.1);
    assert_int_equal(cairn_world_hash(y.world), hash);
    const cairn_world_stats stats = cairn_world_stats_of(y.world);
    assert_int_equal(stats.awake_bodies + stats.manifolds + stats.recycled_pairs +
                         cairn_world_solver_count(y.world, CAIRN_SOLVER_AUTO),
                     0);
    cairn_world_destroy(y.world);
}

TEST(one_body_that_may_not_sleep_keeps_only_its_island_awake)
{
    const yard y = make_yard(CAIRN_MOTION_DYNAMIC, false);
    assert_ok(cairn_body_set_dynamics(y.world, y.stack[1], (cairn_dynamics){.gravity_scale = 1}));
    run_for(y.world, 2);
    assert_int_equal(awake_count(y.world), HEIGHT + 1);
    cairn_world_destroy(y.world);
}

TEST(a_slow_drift_in_space_never_sleeps)
{
    cairn_world *world = make_world(0, true);
    cairn_body_def def = cube_at(0, 0, 0);
    def.velocity.x = 0.002f;
    const cairn_body drifter = add_body(world, def);
    run_for(world, 5);
    assert_near(position_of(world, drifter).x, 0.01, 1e-6);
    cairn_world_destroy(world);
}

static cairn_status take_support(const yard *y, int way)
{
    if (way == 0) return cairn_body_destroy(y->world, y->support);
    if (way == 1) return cairn_body_set_enabled(y->world, y->support, false);
    if (way == 2) return cairn_body_set_filter(y->world, y->support, (cairn_filter){0});
    return cairn_body_set_pose(y->world, y->support, (cairn_pose){{-9, 0.5, 0}, {0, 0, 0, 1}});
}

TEST(a_sleeping_stack_falls_however_its_support_is_taken)
{
    for (int i = 0; i < 4 * 3 * 2; i++) {
        const bool made_asleep = i / 12;
        const yard y = make_yard((cairn_motion)(i / 4 % 3), made_asleep);
        run_for(y.world, made_asleep ? (i % 4 < 2 ? 0 : STEP) : 1.5);
        assert_int_equal(awake_count(y.world), 0);
        assert_ok(take_support(&y, i % 4));
        run_for(y.world, 0.25);
        for (int k = 0; k < HEIGHT; k++)
            assert_near(position_of(y.world, y.stack[k]).y, 1.5 + k - GRAVITY / 32, 0.03);
        assert_true(cairn_body_is_asleep(y.world, y.loner));
        cairn_world_destroy(y.world);
    }
}

TEST(a_kinematic_support_that_starts_moving_takes_its_stack_along)
{
    for (int i = 0; i < 4; i++) {
        const yard y = make_yard(CAIRN_MOTION_KINEMATIC, i / 2);
        run_for(y.world, 1.5);
        const float speed = i % 2 ? 0.005f : -0.2f;
        assert_ok(cairn_body_set_velocity(y.world, y.support, (vec3){0, speed, 0}));
        run_for(y.world, 2);
        assert_near(position_of(y.world, y.stack[HEIGHT - 1]).y, HEIGHT + 0.5 + 2 * speed, 3e-3);
        cairn_world_destroy(y.world);
    }
}

TEST(a_blow_wakes_a_sleeper_within_the_step_and_keeps_momentum)
{
    cairn_world *world = make_world(0, true);
    cairn_body cubes[4];
    for (int i = 0; i < 4; i++) {
        cairn_body_def def = cube_at(i ? i : -1, 0, 0);
        def.asleep = i > 0;
        def.velocity.x = i ? 0 : 8;
        cubes[i] = add_body(world, def);
    }
    run_steps(world, 2, STEP);
    assert_int_equal(awake_count(world), 1);
    run_for(world, 0.5);
    double momentum = 0;
    for (int i = 0; i < 4; i++) momentum += cairn_body_velocity(world, cubes[i]).x;
    assert_near(momentum, 8, 1e-3);
    assert_at_least(cairn_body_velocity(world, cubes[3]).x, 1.9);
    cairn_world_destroy(world);
}

TEST(a_push_wakes_an_island_and_new_gravity_wakes_all)
{
    const yard y = make_yard(CAIRN_MOTION_DYNAMIC, false);
    run_for(y.world, 1.5);
    assert_ok(cairn_body_add_force(y.world, y.stack[0], (vec3){1, 0, 0}, NULL));
    assert_int_equal(awake_count(y.world), HEIGHT + 1);
    run_for(y.world, 1.5);
    assert_ok(cairn_world_set_gravity(y.world, (vec3){0, 2, 0}));
    run_for(y.world, 1);
    assert_near(position_of(y.world, y.loner).y, 1.5, 0.02);
    cairn_world_destroy(y.world);
}

TEST(a_body_teleported_into_a_sleeper_pushes_it_out)
{
    for (cairn_motion motion = CAIRN_MOTION_STATIC; motion <= CAIRN_MOTION_KINEMATIC; motion++) {
        const yard y = make_yard(motion, false);
        run_for(y.world, 1.5);
        assert_ok(
            cairn_body_set_pose(y.world, y.support, (cairn_pose){{9, -0.4, 0}, {0, 0, 0, 1}}));
        run_for(y.world, 1.5);
        assert_near(position_of(y.world, y.loner).y, 0.6, 3e-3);
        cairn_world_destroy(y.world);
    }
}

TEST(a_baked_pear_stops_rocking)
{
    const cairn_sdf_node nodes[] = {branch_node(CAIRN_SDF_UNION, 2, 0.02f),
                                    round_node(CAIRN_SDF_SPHERE, 0.033f, 0, (vec3){0, 0, 0}),
                                    round_node(CAIRN_SDF_SPHERE, 0.018f, 0, (vec3){0, 0.045f, 0})};
    cairn_shape *exact = sdf_of(nodes, COUNT_OF(nodes)), *pear = baked_copy(exact, 128);
    cairn_world *world = make_world(GRAVITY, true);
    add_floor(world);
    rng random = {7};
    cairn_body pears[40];
    for (int i = 0; i < COUNT_OF(pears); i++) {
        cairn_body_def def = shape_at(cairn_shape_retain(pear), (dvec3){i, 0.07, 0});
        def.pose.rotation = random_rotation(&random);
        pears[i] = add_body(world, def);
    }
    run_for(world, 8);
    for (int i = 0; i < COUNT_OF(pears); i++) assert_true(cairn_body_is_asleep(world, pears[i]));
    cairn_world_destroy(world);
    cairn_shape_release(pear);
    cairn_shape_release(exact);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(touching_or_joined_bodies_share_an_island_but_not_through_the_floor),
        cmocka_unit_test(bodies_at_rest_fall_asleep_and_then_cost_nothing),
        cmocka_unit_test(one_body_that_may_not_sleep_keeps_only_its_island_awake),
        cmocka_unit_test(a_slow_drift_in_space_never_sleeps),
        cmocka_unit_test(a_sleeping_stack_falls_however_its_support_is_taken),
        cmocka_unit_test(a_kinematic_support_that_starts_moving_takes_its_stack_along),
        cmocka_unit_test(a_blow_wakes_a_sleeper_within_the_step_and_keeps_momentum),
        cmocka_unit_test(a_push_wakes_an_island_and_new_gravity_wakes_all),
        cmocka_unit_test(a_body_teleported_into_a_sleeper_pushes_it_out),
        cmocka_unit_test(a_baked_pear_stops_rocking),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
