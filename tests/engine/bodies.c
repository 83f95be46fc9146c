/* Making, changing and removing bodies between steps, and what they collide with. */
#include "tests/support/random.h"
#include "tests/support/worlds.h"

static cairn_world *world_with_floor(void)
{
    cairn_world *world = make_world(GRAVITY, true);
    add_floor(world);
    return world;
}

TEST(a_handle_dies_with_its_body_though_the_slot_is_used_again)
{
    cairn_world *world = make_world(0, true);
    cairn_body_def def = cube_at(0, 0, 0);
    def.user_data = UINT64_MAX;
    const cairn_body first = add_body(world, def), second = add_body(world, cube_at(2, 0, 0));
    assert_int_equal(cairn_body_user_data(world, first), UINT64_MAX);
    assert_ok(cairn_body_destroy(world, first));
    const cairn_body third = add_body(world, cube_at(4, 0, 0));
    assert_false(cairn_body_is_valid(world, first));
    assert_int_equal(cairn_body_user_data(world, third), 0);
    assert_ok(cairn_body_set_user_data(world, third, 7));
    assert_int_equal(cairn_body_user_data(world, third), 7);
    cairn_body listed[3] = {{0}};
    assert_int_equal(cairn_world_bodies(world, listed, 1), 2);
    assert_int_equal(listed[1].id, 0);
    assert_int_equal(cairn_world_bodies(world, listed, 3), 2);
    assert_int_equal(listed[0].id ^ listed[1].id, second.id ^ third.id);
    cairn_world_destroy(world);
}

TEST(a_disabled_body_keeps_its_state_and_holds_nothing_up)
{
    cairn_world *world = world_with_floor();
    cairn_body_def def = cube_at(0, 5, 0);
    def.velocity.x = 2;
    const cairn_body ghost = add_body(world, def), above = add_body(world, cube_at(0, 7, 0));
    assert_ok(cairn_body_set_enabled(world, ghost, false));
    run_for(world, 2);
    assert_false(cairn_body_is_enabled(world, ghost));
    assert_near(position_of(world, ghost).y, 5, 0);
    assert_near(position_of(world, above).y, 0.5, 2e-3);
    assert_ok(cairn_body_set_enabled(world, ghost, true));
    run_for(world, 0.5);
    assert_near(position_of(world, ghost).x, 1, 1e-5);
    cairn_world_destroy(world);
}

TEST(a_body_of_any_motion_collides_where_it_is_teleported_to)
{
    for (cairn_motion motion = 0; motion <= CAIRN_MOTION_KINEMATIC; motion++) {
        cairn_world *world = world_with_floor();
        cairn_body_def def = cube_at(0, 0.5, 0);
        def.motion = motion;
        const cairn_body moved = add_body(world, def), left = add_body(world, cube_at(0, 1.5, 0));
        run_for(world, 1);
        assert_ok(cairn_body_set_pose(world, moved, (cairn_pose){{50, 0.5, 0}, {0, 0, 0, 3}}));
        assert_near(cairn_body_pose(world, moved).rotation.w, 1, 1e-7);
        const cairn_body dropped = add_body(world, cube_at(50, 2, 0));
        run_for(world, 1);
        assert_near(position_of(world, left).y, 0.5, 2e-3);
        assert_near(position_of(world, dropped).y, 1.5, 3e-3);
        cairn_world_destroy(world);
    }
}

TEST(a_new_shape_keeps_the_pose_and_takes_its_mass_from_the_density)
{
    cairn_world *world = world_with_floor();
    const cairn_body changed = add_body(world, cube_at(0, 0.5, 0));
    run_for(world, 1);
    const dvec3 before = position_of(world, changed);
    cairn_shape *cone = cairn_shape_cone(0.6f, 0.2f);
    assert_ok(cairn_body_set_shape(world, changed, cone));
    cairn_shape_release(cone);
    assert_ptr_equal(cairn_body_shape(world, changed), cone);
    assert_near(position_of(world, changed).y, before.y, 1e-7);
    assert_near(cairn_body_centre(world, changed).y, before.y - 0.1, 1e-6);
    assert_near(cairn_body_mass(world, changed).mass, 1000 * PI * 0.36 * 0.4 / 3, 1e-3);
    run_for(world, 1);
    assert_near(position_of(world, changed).y, 0.2, 2e-3);
    cairn_world_destroy(world);
}

TEST(a_body_passes_between_all_three_motions)
{
    cairn_world *world = world_with_floor();
    const cairn_body lower = add_body(world, cube_at(0, 4, 0)),
                     upper = add_body(world, cube_at(0, 5, 0));
    assert_ok(cairn_body_set_velocity(world, lower, (vec3){1, 0, 0}));
    assert_ok(cairn_body_set_motion(world, lower, CAIRN_MOTION_STATIC));
    run_for(world, 1);
    assert_near(speed_of(world, lower), 0, 0);
    assert_near(position_of(world, upper).y, 5, 2e-3);
    assert_ok(cairn_body_set_motion(world, lower, CAIRN_MOTION_KINEMATIC));
    assert_ok(cairn_body_set_velocity(world, lower, (vec3){0, -1, 0}));
    run_for(world, 1);
    assert_near(position_of(world, upper).y, 4, 3e-3);
    assert_ok(cairn_body_set_motion(world, lower, CAIRN_MOTION_DYNAMIC));
    assert_int_equal(cairn_body_motion(world, lower), CAIRN_MOTION_DYNAMIC);
    run_for(world, 2);
    assert_near(position_of(world, upper).y, 1.5, 5e-3);
    cairn_world_destroy(world);
}

TEST(a_kinematic_body_reaches_each_target_in_one_step)
{
    cairn_world *world = make_world(GRAVITY, true);
    cairn_body_def def = shape_at(cairn_shape_cone(1, 2), (dvec3){0, 0, 0});
    def.motion = CAIRN_MOTION_KINEMATIC;
    const cairn_body led = add_body(world, def);
    rng random = {1};
    for (int i = 0; i < 50; i++) {
        const dvec3 position = random_in_cube(&random, 3);
        const quat rotation = random_rotation(&random);
        assert_ok(cairn_body_move_to(world, led, (cairn_pose){position, rotation}, STEP));
        run_steps(world, 1, STEP);
        const cairn_pose now = cairn_body_pose(world, led);
        assert_at_most(dvec3_length(dvec3_sub(now.position, position)), 1e-5);
        assert_near(fabsf(quat_mul(now.rotation, quat_inverse(rotation)).w), 1, 1e-6);
    }
    cairn_world_destroy(world);
}

TEST(a_platform_and_a_belt_carry_their_load)
{
    for (int belt = 0; belt < 2; belt++) {
        cairn_world *world = make_world(GRAVITY, true);
        cairn_body_def def = floor_def();
        def.motion = belt ? CAIRN_MOTION_STATIC : CAIRN_MOTION_KINEMATIC;
        def.pose.rotation = turn_about((vec3){0, 1, 0}, PI / 2);
        const cairn_body carrier = add_body(world, def), load = add_body(world, cube_at(0, 0.5, 0));
        run_for(world, 1);
        assert_true(cairn_body_is_asleep(world, load));
        def.surface.velocity.z = 2;
        assert_ok(belt ? cairn_body_set_surface(world, carrier, def.surface)
                       : cairn_body_set_velocity(world, carrier, (vec3){2, 0, 0}));
        run_for(world, 2);
        assert_near(cairn_body_velocity(world, load).x, 2, 1e-3);
        assert_near(position_of(world, load).x, 4 - 2 / (0.6 * GRAVITY), 0.03);
        cairn_world_destroy(world);
    }
}

TEST(locked_axes_hold_through_pushes_and_collisions)
{
    cairn_world *world = world_with_floor();
    cairn_body_def def = box_at((vec3){0.8f, 0.3f, 0.5f}, (dvec3){0, 2, 0});
    def.pose.rotation = turn_about((vec3){0.6f, 0, 0.8f}, 0.7);
    def.velocity = def.angular_velocity = (vec3){1, 1, 1};
    def.dynamics.locks = CAIRN_LOCK_MOVE_Z | CAIRN_LOCK_TURN_X | CAIRN_LOCK_TURN_Y;
    const cairn_body flat = add_body(world, def);
    add_body(world, ball_at(0.4f, (dvec3){0.5, 4, 0.4}));
    for (int step = 0; step < 120; step++) {
        assert_ok(cairn_body_add_force(world, flat, (vec3){0, 0, 5000}, &(dvec3){1, 1, 1}));
        run_steps(world, 1, STEP);
        const vec3 spin = cairn_body_angular_velocity(world, flat);
        assert_near(fabsf(spin.x) + fabsf(spin.y) + fabs(position_of(world, flat).z), 0, 1e-6);
    }
    assert_between(position_of(world, flat).y, 0.3, 1);
    assert_int_equal(cairn_body_dynamics(world, flat).locks, def.dynamics.locks);
    cairn_world_destroy(world);
}

TEST(a_ball_weighted_off_centre_rolls_its_weight_to_the_bottom)
{
    cairn_world *world = world_with_floor();
    cairn_body_def def = ball_at(0.5f, (dvec3){0, 0.5, 0});
    def.dynamics.angular_damping = 5;
    const cairn_body ball = add_body(world, def);
    assert_ok(cairn_body_set_mass(
        world, ball, (cairn_mass){2, {0.3f, 0, 0}, {{0.1f, 0, 0}, {0, 0.1f, 0}, {0, 0, 0.1f}}}));
    run_for(world, 6);
    assert_near(cairn_body_centre(world, ball).y, 0.2, 5e-3);
    assert_near(position_of(world, ball).x, 0.5 * PI / 2, 0.03);
    cairn_world_destroy(world);
}

TEST(filters_decide_what_collides_from_the_start_or_once_changed)
{
    static const struct {
        cairn_filter floor, cube;
        bool collide;
    } CASES[] = {
        {{1, 2, 0}, {2, 1, 0}, true},    {{1, 2, 0}, {4, 1, 0}, false},
        {{1, 2, 0}, {2, 4, 0}, false},   {{1, 0, 5}, {1, 0, 5}, true},
        {{1, 1, -5}, {1, 1, -5}, false}, {{1, 1, -5}, {1, 1, -6}, true},
        {{1, 0, 5}, {1, 0, 6}, false},   {{1u << 31, ~0u, 0}, {1, 1u << 31, 0}, true},
    };
    for (size_t i = 0; i < 2 * sizeof CASES / sizeof *CASES; i++) {
        cairn_world *world = make_world(GRAVITY, true);
        const cairn_body ground = add_floor(world), cube = add_body(world, cube_at(0, 0.5, 0));
        run_for(world, (double)(i % 2));
        assert_ok(cairn_body_set_filter(world, ground, CASES[i / 2].floor));
        assert_ok(cairn_body_set_filter(world, cube, CASES[i / 2].cube));
        run_for(world, 1);
        assert_int_equal(position_of(world, cube).y > 0.49, CASES[i / 2].collide);
        cairn_world_destroy(world);
    }
}

static void fling(cairn_world *world, cairn_body victim, int way)
{
    const vec3 huge = {0, -3e38f, 0};
    cairn_dynamics dynamics = cairn_body_dynamics(world, victim);
    dynamics.gravity_scale = 3e38f;
    assert_ok(way == 0   ? cairn_body_set_velocity(world, victim, huge)
              : way == 1 ? cairn_body_set_angular_velocity(world, victim, huge)
              : way == 2 ? cairn_body_add_force(world, victim, huge, NULL)
              : way == 3 ? cairn_body_add_torque(world, victim, huge)
              : way == 4 ? cairn_body_add_impulse(world, victim, huge, NULL)
              : way == 5
                  ? cairn_body_set_dynamics(world, victim, dynamics)
                  : cairn_body_set_pose(world, victim, (cairn_pose){{0, -1e12, 0}, {0, 0, 0, 1}}));
}

TEST(a_flung_body_is_reported_once_and_poisons_nothing)
{
    for (int way = 0; way < 7; way++) {
        cairn_world *world = world_with_floor();
        const cairn_body below = add_body(world, cube_at(0, 0.5, 0)),
                         victim = add_body(world, cube_at(0, 1.5, 0));
        run_for(world, 0.2);
        fling(world, victim, way);
        run_steps(world, 1, STEP);
        const cairn_events events = cairn_world_events(world);
        assert_int_equal(events.lost_count, 1);
        assert_int_equal(events.lost[0].id, victim.id);
        assert_false(cairn_body_is_enabled(world, victim));
        assert_true(isfinite(dvec3_length(position_of(world, victim))));
        run_steps(world, 1, STEP);
        assert_int_equal(cairn_world_events(world).lost_count, 0);
        run_for(world, 1);
        assert_at_most(dvec3_length(dvec3_sub(position_of(world, below), (dvec3){0, 0.5, 0})),
                       2e-3);
        cairn_world_destroy(world);
    }
}

TEST(a_body_made_asleep_under_an_absurd_load_is_lost_before_it_can_be_woken)
{
    cairn_world *world = world_with_floor();
    cairn_body_def def = cube_at(0, 0.5, 0);
    def.asleep = true;
    def.dynamics.gravity_scale = 3e38f;
    add_body(world, def);
    const cairn_body above = add_body(world, cube_at(0, 1.5, 0));
    run_for(world, 1);
    assert_true(cairn_body_is_enabled(world, above));
    assert_near(position_of(world, above).y, 0.5, 2e-3);
    cairn_world_destroy(world);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_handle_dies_with_its_body_though_the_slot_is_used_again),
        cmocka_unit_test(a_disabled_body_keeps_its_state_and_holds_nothing_up),
        cmocka_unit_test(a_body_of_any_motion_collides_where_it_is_teleported_to),
        cmocka_unit_test(a_new_shape_keeps_the_pose_and_takes_its_mass_from_the_density),
        cmocka_unit_test(a_body_passes_between_all_three_motions),
        cmocka_unit_test(a_kinematic_body_reaches_each_target_in_one_step),
        cmocka_unit_test(a_platform_and_a_belt_carry_their_load),
        cmocka_unit_test(locked_axes_hold_through_pushes_and_collisions),
        cmocka_unit_test(a_ball_weighted_off_centre_rolls_its_weight_to_the_bottom),
        cmocka_unit_test(filters_decide_what_collides_from_the_start_or_once_changed),
        cmocka_unit_test(a_flung_body_is_reported_once_and_poisons_nothing),
        cmocka_unit_test(a_body_made_asleep_under_an_absurd_load_is_lost_before_it_can_be_woken),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
