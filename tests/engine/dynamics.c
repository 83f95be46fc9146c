/* Single bodies and simple contacts, against their closed forms. */
#include "tests/support/worlds.h"

static const vec3 X = {1, 0, 0}, Z = {0, 0, 1};

TEST(a_thrown_body_follows_its_parabola)
{
    cairn_world *world = make_world(GRAVITY, true);
    cairn_body_def def = cube_at(0, 0, 0);
    def.velocity = (vec3){3, 4, 0};
    const cairn_body thrown = add_body(world, def);
    def = cube_at(0, 0, 9);
    def.dynamics.gravity_scale = -0.5f;
    const cairn_body balloon = add_body(world, def);
    run_for(world, 2);
    assert_near(position_of(world, thrown).x, 6, 1e-5);
    assert_near(position_of(world, thrown).y, 8 - 2 * GRAVITY, 1e-4);
    assert_near(cairn_body_velocity(world, thrown).y, 4 - 2 * GRAVITY, 1e-4);
    assert_near(position_of(world, balloon).y, GRAVITY, 1e-4);
    cairn_world_destroy(world);
}

TEST(forces_and_torques_add_up_and_act_for_one_step)
{
    cairn_world *world = make_world(0, true);
    const cairn_body cube = add_body(world, cube_at(0, 0, 0));
    assert_ok(cairn_body_add_force(world, cube, (vec3){2000, 0, 0}, NULL));
    assert_ok(cairn_body_add_force(world, cube, (vec3){4000, 0, 0}, &(dvec3){0, -0.5, 0}));
    assert_ok(cairn_body_add_torque(world, cube, (vec3){0, 0, 1000}));
    run_for(world, 0.5);
    assert_near(cairn_body_velocity(world, cube).x, 6.0 / 60, 1e-6);
    assert_near(cairn_body_angular_velocity(world, cube).z, 3000 / (1000.0 / 6) / 60, 1e-6);
    cairn_world_destroy(world);
}

TEST(impulses_act_at_once_through_the_turned_inertia)
{
    cairn_world *world = make_world(0, true);
    cairn_body_def def = box_at((vec3){1, 0.5f, 0.25f}, (dvec3){5, 0, 0});
    def.pose.rotation = turn_about((vec3){0.6f, 0, 0.8f}, 1);
    const cairn_body brick = add_body(world, def);
    assert_ok(cairn_body_add_impulse(world, brick, (vec3){0, 500, 0}, &(dvec3){6, 0, 0}));
    assert_ok(cairn_body_add_angular_impulse(world, brick, (vec3){70, 0, 0}));
    assert_near(cairn_body_velocity(world, brick).y, 0.5, 1e-6);
    assert_at_most(vec3_length(vec3_sub(angular_momentum_of(world, brick), (vec3){70, 0, 500})),
                   1e-3);
    cairn_world_destroy(world);
}

TEST(damping_decays_exponentially_at_any_step)
{
    for (int rate = 30; rate <= 240; rate *= 2) {
        cairn_world *world = make_world(0, false);
        cairn_body_def def = cube_at(0, 0, 0);
        def.velocity = def.angular_velocity = X;
        def.dynamics.linear_damping = 2;
        def.dynamics.angular_damping = 0.5f;
        const cairn_body cube = add_body(world, def);
        run_steps(world, rate, 1 / (float)rate);
        assert_near(cairn_body_velocity(world, cube).x, exp(-2), 1e-5);
        assert_near(position_of(world, cube).x, (1 - exp(-2)) / 2, 1e-3);
        assert_near(cairn_body_angular_velocity(world, cube).x, exp(-0.5), 2e-5);
        cairn_world_destroy(world);
    }
}

TEST(a_brick_spun_about_its_middle_axis_flips_and_keeps_its_momentum_and_energy)
{
    cairn_world *world = make_world(0, true);
    cairn_body_def def = box_at((vec3){1, 0.5f, 0.1f}, (dvec3){0, 0, 0});
    def.angular_velocity = (vec3){0.05f, 8, 0};
    const cairn_body brick = add_body(world, def);
    const vec3 momentum = angular_momentum_of(world, brick);
    const double energy = kinetic_energy_of(world, brick);
    float lowest = 1;
    for (int step = 0; step < 600; step++) {
        run_steps(world, 1, STEP);
        lowest = min_float(lowest,
                           quat_apply(cairn_body_pose(world, brick).rotation, (vec3){0, 1, 0}).y);
    }
    assert_at_most(lowest, -0.99);
    assert_at_most(vec3_length(vec3_sub(angular_momentum_of(world, brick), momentum)),
                   1e-3 * vec3_length(momentum));
    assert_near(kinetic_energy_of(world, brick), energy, 2e-3 * energy);
    cairn_world_destroy(world);
}

/* How far a body of half a metre's radius goes down a slope in two seconds. */
static double distance_down(cairn_shape *shape, quat rotation, double angle, float friction)
{
    cairn_world *world = make_world(0, false);
    assert_ok(cairn_world_set_gravity(
        world, (vec3){(float)(GRAVITY * sin(angle)), (float)(-GRAVITY * cos(angle)), 0}));
    cairn_body_def def = floor_def();
    def.surface.material.friction = 4 * friction;
    add_body(world, def);
    def = shape_at(shape, (dvec3){0, 0.5, 0});
    def.pose.rotation = rotation;
    def.surface.material.friction = friction / 4;
    const cairn_body runner = add_body(world, def);
    run_for(world, 2);
    const double distance = position_of(world, runner).x;
    cairn_world_destroy(world);
    return distance;
}

TEST(a_box_holds_on_a_slope_or_slides_by_coulombs_law)
{
    for (int i = 0; i < 12; i++) {
        const double angle = 0.1 + 0.05 * i, friction = tan(angle) * (i % 2 ? 1.05 : 0.7);
        const double exact = max_double(2 * GRAVITY * (sin(angle) - friction * cos(angle)), 0);
        assert_near(distance_down(cairn_shape_box((vec3){1, 0.5f, 1}),
                                  turn_about((vec3){0, 1, 0}, i), angle, (float)friction),
                    exact, 1e-3 + 0.01 * exact);
    }
}

TEST(balls_and_cylinders_roll_as_their_inertia_allows)
{
    const double sliding = 2 * GRAVITY * sin(0.3);
    assert_near(distance_down(cairn_shape_sphere(0.5f), quat_identity(), 0.3, 0.6f),
                sliding * 5 / 7, 0.02);
    assert_near(distance_down(cairn_shape_cylinder(0.5f, 1), turn_about(X, PI / 2), 0.3, 0.6f),
                sliding * 2 / 3, 0.02);
    assert_near(distance_down(cairn_shape_sphere(0.5f), quat_identity(), 0.3, 0), sliding, 0.02);
}

TEST(a_skidding_ball_rolls_on_at_five_sevenths_of_its_speed)
{
    cairn_world *world = make_world(GRAVITY, true);
    add_floor(world);
    cairn_body_def def = ball_at(0.5f, (dvec3){0, 0.5, 0});
    def.velocity.x = 7;
    const cairn_body ball = add_body(world, def);
    run_for(world, 2);
    assert_near(cairn_body_velocity(world, ball).x, 5, 0.02);
    assert_near(cairn_body_angular_velocity(world, ball).z, -10, 0.04);
    cairn_world_destroy(world);
}

TEST(resistance_slows_rolling_and_spinning_at_a_steady_rate)
{
    cairn_world *world = make_world(GRAVITY, true);
    add_floor(world);
    cairn_body_def def = ball_at(0.5f, (dvec3){0, 0.5, 0});
    def.velocity = vec3_scale(X, 2);
    def.angular_velocity = vec3_scale(Z, -4);
    def.surface.rolling_resistance = 0.02f;
    const cairn_body rolling = add_body(world, def);
    def = ball_at(0.5f, (dvec3){0, 0.5, 5});
    def.angular_velocity.y = 5;
    def.surface.spinning_resistance = 0.02f;
    const cairn_body spinning = add_body(world, def);
    run_for(world, 1);
    assert_near(cairn_body_velocity(world, rolling).x, 2 - 0.02 * GRAVITY / (1.4 * 0.5), 0.01);
    assert_near(cairn_body_angular_velocity(world, spinning).y, 5 - 0.02 * GRAVITY / 0.1, 0.05);
    cairn_world_destroy(world);
}

TEST(a_ball_bounces_to_its_restitution_squared)
{
    for (int i = 0; i <= 4; i++) {
        cairn_world *world = make_world(GRAVITY, true);
        add_floor(world);
        cairn_body_def def = ball_at(0.2f, (dvec3){0, 2.2, 0});
        def.surface.material.restitution = (float)i / 4;
        const cairn_body ball = add_body(world, def);
        run_for(world, 0.67);
        double highest = 0;
        for (int step = 0; step < 60; step++) {
            run_steps(world, 1, STEP);
            highest = max_double(highest, position_of(world, ball).y - 0.2);
        }
        assert_near(highest, 2.0 * i * i / 16, 0.03);
        cairn_world_destroy(world);
    }
}

TEST(unequal_balls_collide_by_newtons_rule)
{
    for (int i = 0; i <= 2; i++) {
        const double restitution = 0.5 * i;
        cairn_world *world = make_world(0, true);
        cairn_body_def def = ball_at(0.5f, (dvec3){-2, 0, 0});
        def.velocity.x = 4;
        def.surface.material.restitution = (float)restitution;
        const cairn_body light = add_body(world, def);
        def = ball_at(0.5f, (dvec3){0.03, 0, 0});
        def.density = 3000;
        const cairn_body heavy = add_body(world, def);
        run_for(world, 1);
        assert_near(cairn_body_velocity(world, light).x, 1 - 3 * restitution, 0.02);
        assert_near(cairn_body_velocity(world, heavy).x, 1 + restitution, 0.02);
        cairn_world_destroy(world);
    }
}

TEST(a_step_reports_its_stages_and_solvers)
{
    cairn_world *world = make_world(GRAVITY, true);
    add_floor(world);
    add_body(world, ball_at(0.5f, (dvec3){0, 0.5, 0}));
    add_body(world, shape_at(cairn_shape_ellipsoid((vec3){1, 0.5f, 1}), (dvec3){5, 0.5, 0}));
    add_body(world, shape_at(cairn_shape_ellipsoid((vec3){1, 0.5f, 1}), (dvec3){5, 1.5, 0}));
    run_steps(world, 1, STEP);
    const cairn_world_stats stats = cairn_world_stats_of(world);
    assert_true(stats.bodies == 4 && stats.awake_bodies == 3 && stats.pairs == 3 &&
                stats.manifolds == 3 && stats.islands == 2);
    assert_int_equal(cairn_world_solver_count(world, CAIRN_SOLVER_AUTO), 3);
    assert_int_equal(cairn_world_solver_count(world, CAIRN_SOLVER_CLOSED_FORM), 1);
    assert_at_least(cairn_world_solver_count(world, CAIRN_SOLVER_RTR), 1);
    double total = 0;
    for (cairn_stage stage = 0; cairn_stage_name(stage); stage++)
        total += cairn_world_stage_ms(world, stage);
    assert_between(total, 1e-9, 1.001 * stats.step_ms);
    cairn_world_destroy(world);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_thrown_body_follows_its_parabola),
        cmocka_unit_test(forces_and_torques_add_up_and_act_for_one_step),
        cmocka_unit_test(impulses_act_at_once_through_the_turned_inertia),
        cmocka_unit_test(damping_decays_exponentially_at_any_step),
        cmocka_unit_test(
            a_brick_spun_about_its_middle_axis_flips_and_keeps_its_momentum_and_energy),
        cmocka_unit_test(a_box_holds_on_a_slope_or_slides_by_coulombs_law),
        cmocka_unit_test(balls_and_cylinders_roll_as_their_inertia_allows),
        cmocka_unit_test(a_skidding_ball_rolls_on_at_five_sevenths_of_its_speed),
        cmocka_unit_test(resistance_slows_rolling_and_spinning_at_a_steady_rate),
        cmocka_unit_test(a_ball_bounces_to_its_restitution_squared),
        cmocka_unit_test(unequal_balls_collide_by_newtons_rule),
        cmocka_unit_test(a_step_reports_its_stages_and_solvers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
