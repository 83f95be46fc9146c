/* Nothing tunnels, at any speed, and nothing is stopped by what it was going to miss. */
#include "tests/support/trials.h"

static void switch_off_gravity(const trial *t)
{
    assert_ok(cairn_world_set_gravity(t->world, (vec3){0, 0, 0}));
}

static cairn_body_def any_small_body(trial *t, float size, dvec3 position)
{
    const int kind = random_below(&t->random, 4);
    const cairn_shape *shape = kind == 0   ? cairn_shape_sphere(size)
                               : kind == 1 ? cairn_shape_box((vec3){size, 0.3f * size, 0.6f * size})
                               : kind == 2 ? cairn_shape_capsule(0.2f * size, 0.8f * size)
                                           : cairn_shape_cylinder(0.7f * size, 0.1f * size);
    cairn_body_def def = shape_at(shape, position);
    def.pose.rotation = random_rotation(&t->random);
    return def;
}

/* 2 if the shot has gone through the wall at x = 0 or stopped well short of it; else 0. */
static double shoot_at_wall(trial *t, const cairn_shape *wall)
{
    switch_off_gravity(t);
    add_body(t->world, fixed(shape_at(wall, (dvec3){0, 0, 0})));
    const float size = trial_scale(t, 0.005, 0.3), speed = trial_scale(t, 10, 1000);
    cairn_body_def def = any_small_body(t, size, (dvec3){-trial_between(t, 1, 8), 0, 0});
    def.velocity.x = speed;
    def.angular_velocity = vec3_from(random_in_cube(&t->random, 30));
    def.surface.material.friction = 0;
    const cairn_body shot = add_body(t->world, def);

    double nearest = -HUGE_VAL;
    for (int i = 0; i < 10 + (int)(8 / (speed * t->step)); i++) {
        run_steps(t->world, 1, t->step);
        nearest = fmax(nearest, position_of(t->world, shot).x);
    }
    return nearest > 0 || nearest < -0.05 - 2.5 * size ? 2 : 0;
}

TRIALS(a_shot_stops_at_a_thin_wall, 60)
{
    return shoot_at_wall(t, cairn_shape_box((vec3){0.005f, 20, 20}));
}

TRIALS(a_shot_stops_at_a_wall_of_triangles, 30)
{
    static const vec3 CORNERS[] = {{0, -20, -19}, {0, -20, 20}, {0, 20, 20}, {0, 20, -20}};
    static const uint32_t INDICES[] = {0, 1, 2, 0, 2, 3};
    cairn_mesh_def def = cairn_mesh_defaults();
    def.vertices = CORNERS;
    def.vertex_count = 4;
    def.indices = INDICES;
    def.triangle_count = 2;
    return shoot_at_wall(t, cairn_shape_mesh(&def));
}

TRIALS(a_shot_stops_at_a_thin_sdf_wall, 10)
{
    cairn_sdf_node wall = cairn_sdf_node_defaults(CAIRN_SDF_BOX);
    wall.half_extents = (vec3){0.01f, 3, 3};
    cairn_sdf_expression_def def = cairn_sdf_expression_defaults();
    def.nodes = &wall;
    def.node_count = 1;
    return shoot_at_wall(t, cairn_shape_sdf_expression(&def));
}

TRIALS(two_thin_plates_never_pass_through_each_other, 40)
{
    switch_off_gravity(t);
    cairn_body plates[2];
    const float speed = trial_scale(t, 5, 300);
    for (int i = 0; i < 2; i++) {
        cairn_body_def def = box_at((vec3){trial_scale(t, 0.005, 0.05), 0.5f, 0.5f},
                                    (dvec3){(2 * i - 1) * trial_between(t, 1, 6), 0, 0});
        def.velocity.x = (float)(1 - 2 * i) * speed;
        def.pose.rotation = quat_mul(turn_about((vec3){0, 1, 0}, trial_between(t, -0.2, 0.2)),
                                     turn_about((vec3){1, 0, 0}, trial_between(t, 0, PI)));
        plates[i] = add_body(t->world, def);
    }
    run_steps(t->world, 3 + (int)(6 / (speed * t->step)), t->step);
    return cairn_body_velocity(t->world, plates[0]).x - cairn_body_velocity(t->world, plates[1]).x >
                   speed
               ? 2
               : 0;
}

TRIALS(a_spinning_blade_hits_a_thin_post, 40)
{
    switch_off_gravity(t);
    add_body(t->world,
             fixed(box_at((vec3){0.01f, 1, 0.01f}, (dvec3){trial_between(t, 0.4, 0.9), 0, 0})));
    cairn_body_def def = box_at((vec3){1, 0.05f, 0.01f}, (dvec3){0, 0, 0});
    const double angle = trial_between(t, 0.3, 2.8);
    const float spin = trial_scale(t, 10, 200);
    def.pose.rotation = turn_about((vec3){0, 1, 0}, -angle);
    def.angular_velocity.y = spin;
    const cairn_body blade = add_body(t->world, def);
    run_steps(t->world, 1 + (int)(angle / (spin * t->step) + 0.05), t->step);
    return cairn_body_angular_velocity(t->world, blade).y / (0.95 * spin);
}

TRIALS(a_ball_that_is_struck_towards_a_wall_stays_on_its_side, 20)
{
    switch_off_gravity(t);
    add_body(t->world, fixed(box_at((vec3){0.005f, 5, 5}, (dvec3){0, 0, 0})));
    cairn_body_def def = ball_at(0.05f, (dvec3){-trial_between(t, 0.3, 1), 0, 0});
    def.surface.material.restitution = 0.5f;
    const cairn_body ball = add_body(t->world, def);
    cairn_body_def bat = ball_at(0.06f, (dvec3){-trial_between(t, 1.5, 4), 0, 0});
    bat.velocity.x = trial_scale(t, 30, 300);
    add_body(t->world, bat);
    trial_run(t, 0.3);
    return position_of(t->world, ball).x > 0 ? 2 : 0;
}

TRIALS(a_near_miss_is_a_miss, 60)
{
    switch_off_gravity(t);
    add_body(t->world, fixed(cube_at(0, 0, 0)));
    const float size = trial_scale(t, 0.05, 1), speed = trial_scale(t, 1, 200);
    cairn_body_def def = any_small_body(t, size, (dvec3){0, 0, 0});
    const double below = -cairn_shape_bounds(def.shape, def.pose).min.y;
    def.pose.position =
        (dvec3){-trial_between(t, 2, 4), 0.5 + below + trial_between(t, 0.02, 0.1) * size, 0};
    def.velocity.x = speed;
    const cairn_body passer = add_body(t->world, def);
    run_steps(t->world, 2 + (int)(6 / (speed * t->step)), t->step);
    return vec3_length(vec3_sub(cairn_body_velocity(t->world, passer), def.velocity)) /
           (1e-3 * speed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shot_stops_at_a_thin_wall),
        cmocka_unit_test(a_shot_stops_at_a_wall_of_triangles),
        cmocka_unit_test(a_shot_stops_at_a_thin_sdf_wall),
        cmocka_unit_test(two_thin_plates_never_pass_through_each_other),
        cmocka_unit_test(a_spinning_blade_hits_a_thin_post),
        cmocka_unit_test(a_ball_that_is_struck_towards_a_wall_stays_on_its_side),
        cmocka_unit_test(a_near_miss_is_a_miss),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
