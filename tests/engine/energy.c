/* Contacts make no energy and no momentum, and keep to Coulomb and Newton at any scale. */
#include "tests/support/trials.h"

static double height_reachable(const trial *t, cairn_body b)
{
    return position_of(t->world, b).y +
           kinetic_energy_of(t->world, b) / (cairn_body_mass(t->world, b).mass * GRAVITY);
}

TRIALS(an_elastic_box_landing_flat_comes_back_to_its_height, 15)
{
    const float side = trial_scale(t, 0.05, 3);
    const double drop = trial_between(t, 0.5, 3);
    add_floor(t->world);
    cairn_body_def def = box_at((vec3){side * trial_scale(t, 0.3, 2), side / 2, side / 2},
                                (dvec3){0, side / 2 + drop, 0});
    def.pose.rotation = trial_yaw(t);
    def.surface.material.restitution = 1;
    const cairn_body box = add_body(t->world, def);
    trial_run(t, 1.6 * sqrt(2 * drop / GRAVITY));
    const double rise = cairn_body_velocity(t->world, box).y;
    const double peak = position_of(t->world, box).y + rise * rise / (2 * GRAVITY) - side / 2;
    return peak > drop ? (peak - drop) / (0.002 * drop) : (drop - peak) / (0.01 * drop);
}

TRIALS(an_elastic_box_that_tumbles_never_gains_energy, 15)
{
    add_floor(t->world);
    cairn_body_def def = box_at((vec3){0.5f, trial_scale(t, 0.1, 0.5), 0.3f}, (dvec3){0, 2.5, 0});
    def.pose.rotation = t->number % 2 ? random_rotation(&t->random)
                                      : turn_about((vec3){1, 0, 0}, trial_between(t, 0, 0.05));
    def.surface.material = (cairn_material){t->number % 3 ? 0.6f : 0, 1};
    const cairn_body box = add_body(t->world, def);
    double most = 0;
    for (int i = 0; i < 50; i++) {
        trial_run(t, 0.1);
        most = fmax(most, height_reachable(t, box));
    }
    return (most - 2.5) / 0.025;
}

TRIALS(a_ball_of_any_size_bounces_to_e_squared, 15)
{
    const float radius = trial_scale(t, 0.001, 2);
    const double drop = fmax(10 * radius, 40 * GRAVITY * t->step * t->step);
    add_floor(t->world);
    cairn_body_def def = ball_at(radius, (dvec3){30, radius + drop, -40});
    const float e = def.surface.material.restitution = (float)trial_between(t, 0.5, 1);
    const cairn_body ball = add_body(t->world, def);
    trial_run(t, 1.4 * sqrt(2 * drop / GRAVITY));
    return fabs((height_reachable(t, ball) - radius) / (e * e * drop) - 1) / 0.01;
}

TRIALS(bodies_made_inside_each_other_part_gently, 10)
{
    assert_ok(cairn_world_set_gravity(t->world, (vec3){0, 0, 0}));
    const float side = trial_scale(t, 0.01, 10);
    cairn_body boxes[4];
    for (int i = 0; i < 4; i++) {
        cairn_body_def def = cube_of(side, random_in_cube(&t->random, 0.3 * side));
        def.pose.rotation = random_rotation(&t->random);
        boxes[i] = add_body(t->world, def);
    }
    trial_run(t, 3);
    double worst = 0;
    for (int i = 0; i < 4; i++) {
        cairn_pair_def pair = cairn_pair_defaults();
        pair.shape_a = pair.shape_b = cairn_body_shape(t->world, boxes[i]);
        pair.pose_a = cairn_body_pose(t->world, boxes[i]);
        pair.pose_b = cairn_body_pose(t->world, boxes[(i + 1) % 4]);
        cairn_distance gap;
        assert_ok(cairn_pair_distance(&pair, &gap));
        worst = fmax(worst, fmax(-gap.distance, speed_of(t->world, boxes[i])) / (0.005 * side));
    }
    return worst;
}

/* Linear, and angular about the origin. */
static void add_momenta(const trial *t, cairn_body b, double sign, dvec3 momenta[2])
{
    const dvec3 linear = dvec3_scale(dvec3_from(cairn_body_velocity(t->world, b)),
                                     sign * cairn_body_mass(t->world, b).mass);
    momenta[0] = dvec3_add(momenta[0], linear);
    momenta[1] =
        dvec3_along(dvec3_add(momenta[1], dvec3_cross(cairn_body_centre(t->world, b), linear)),
                    dvec3_from(angular_momentum_of(t->world, b)), sign);
}

TRIALS(a_collision_keeps_momentum_and_makes_no_energy, 15)
{
    enum { COUNT = 6 };
    assert_ok(cairn_world_set_gravity(t->world, (vec3){0, 0, 0}));
    cairn_body bodies[COUNT];
    dvec3 change[2] = {{0, 0, 0}, {0, 0, 0}};
    double total = 0, energy = 0;
    for (int i = 0; i < COUNT; i++) {
        const double side = i % 2 ? 2 : -2;
        const dvec3 place = {i < 2 ? side : 0, i / 2 == 1 ? side : 0, i >= 4 ? side : 0};
        cairn_body_def def =
            box_at((vec3){0.5f, 0.3f, 0.4f}, dvec3_add(place, random_in_cube(&t->random, 0.2)));
        def.pose.rotation = random_rotation(&t->random);
        def.velocity = vec3_scale(vec3_from(place), -trial_scale(t, 1, 2));
        def.density = trial_scale(t, 10, 1e4);
        def.surface.material.restitution = t->number % 2 ? 0 : (float)trial_between(t, 0, 1);
        bodies[i] = add_body(t->world, def);
        add_momenta(t, bodies[i], -1, change);
        total += cairn_body_mass(t->world, bodies[i]).mass * speed_of(t->world, bodies[i]);
        energy += kinetic_energy_of(t->world, bodies[i]);
    }
    trial_run(t, 2);
    double energy_after = 0;
    for (int i = 0; i < COUNT; i++) {
        add_momenta(t, bodies[i], 1, change);
        energy_after += kinetic_energy_of(t->world, bodies[i]);
    }
    return fmax(
        fmax(dvec3_length(change[0]) / (1e-5 * total), dvec3_length(change[1]) / (0.01 * total)),
        energy_after / energy);
}

TRIALS(a_box_holds_or_slides_on_a_slope_as_coulomb_says, 20)
{
    const float side = trial_scale(t, 0.005, 5), friction = trial_scale(t, 0.1, 0.8);
    const bool holds = t->number % 2;
    const double slope =
        atan(friction * (holds ? trial_between(t, 0.5, 0.9) : trial_between(t, 1.3, 2)));
    assert_ok(cairn_world_set_gravity(
        t->world, (vec3){(float)(GRAVITY * sin(slope)), (float)(-GRAVITY * cos(slope)), 0}));
    cairn_body_def ground = floor_def(),
                   def = box_at((vec3){side / 2, side / 3, side / 2}, (dvec3){0, side / 3, 0});
    ground.surface.material.friction = def.surface.material.friction = friction;
    def.pose.rotation = trial_yaw(t);
    add_body(t->world, ground);
    const cairn_body box = add_body(t->world, def);
    trial_run(t, 2);
    if (holds) return distance_from(t, box, def.pose.position) / (5e-4 * side + 2e-5);
    return fabs(speed_of(t->world, box) / (2 * GRAVITY * (sin(slope) - friction * cos(slope))) -
                1) /
           0.005;
}

TRIALS(a_crumb_under_a_falling_block_is_not_shot_out, 20)
{
    add_floor(t->world);
    const cairn_body crumb = add_body(t->world, ball_at(0.02f, (dvec3){0, 0.02, 0}));
    cairn_body_def block = cube_at(0, 1.5, 0);
    block.pose.rotation = turn_about((vec3){0, 0, 1}, trial_between(t, 0.005, 0.05));
    add_body(t->world, block);
    double fastest = 0;
    for (int i = 0; i < (int)(1 / t->step); i++) {
        run_steps(t->world, 1, t->step);
        fastest = fmax(fastest, speed_of(t->world, crumb));
    }
    return fastest / (5 * sqrt(2 * GRAVITY));
}

/* It rocks from facet to facet, and must end slow enough to sleep and not sunk. */
TRIALS(a_many_sided_stone_comes_to_rest, 10)
{
    vec3 points[200];
    for (int i = 0; i < 200; i++)
        points[i] = vec3_mul(vec3_from(random_direction(&t->random)), (vec3){0.6f, 0.3f, 0.45f});
    cairn_hull_def hull = cairn_hull_defaults();
    hull.points = points;
    hull.point_count = 200;
    add_floor(t->world);
    cairn_body_def def = shape_at(cairn_shape_hull(&hull), (dvec3){0, 0.7, 0});
    def.pose.rotation = random_rotation(&t->random);
    const cairn_body stone = add_body(t->world, def);
    trial_run(t, 30);
    return fmax(speed_of(t->world, stone) / 0.02,
                -cairn_shape_bounds(def.shape, cairn_body_pose(t->world, stone)).min.y / 1e-3);
}

/* Each blow sets them twirling by radians in a step. */
TRIALS(a_heap_of_pencils_never_gains_energy, 10)
{
    add_floor(t->world);
    const vec3 half = {0.09f, trial_scale(t, 0.001, 0.02), trial_scale(t, 0.003, 0.02)};
    cairn_body pencils[12];
    double before = 0, most = 0;
    for (int i = 0; i < 12; i++) {
        cairn_body_def def = box_at(half, (dvec3){0, 0.1 + 0.2 * i, 0});
        def.pose.rotation = random_rotation(&t->random);
        pencils[i] = add_body(t->world, def);
        before += def.pose.position.y;
    }
    for (int step = 0; (float)step * t->step < 2; step++) {
        run_steps(t->world, 1, t->step);
        double now = 0;
        for (int i = 0; i < 12; i++) now += height_reachable(t, pencils[i]);
        most = fmax(most, now);
    }
    return most / (1.01 * before);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_elastic_box_landing_flat_comes_back_to_its_height),
        cmocka_unit_test(an_elastic_box_that_tumbles_never_gains_energy),
        cmocka_unit_test(a_ball_of_any_size_bounces_to_e_squared),
        cmocka_unit_test(bodies_made_inside_each_other_part_gently),
        cmocka_unit_test(a_collision_keeps_momentum_and_makes_no_energy),
        cmocka_unit_test(a_box_holds_or_slides_on_a_slope_as_coulomb_says),
        cmocka_unit_test(a_crumb_under_a_falling_block_is_not_shot_out),
        cmocka_unit_test(a_many_sided_stone_comes_to_rest),
        cmocka_unit_test(a_heap_of_pencils_never_gains_energy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
