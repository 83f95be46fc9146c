/* There is no bump where separate boxes or meshes lie flush, and a real kerb is still a kerb. */
#include "tests/support/trials.h"

enum { TILES = 12 };

static cairn_shape *make_tile(bool triangles, float half)
{
    if (!triangles) return cairn_shape_box((vec3){half, 0.5f, 4 * half});
    const vec3 corners[] = {{-half, 0.5f, -4 * half},
                            {-half, 0.5f, 4 * half},
                            {half, 0.5f, 4 * half},
                            {half, 0.5f, -4 * half}};
    static const uint32_t INDICES[] = {0, 1, 2, 0, 2, 3};
    cairn_mesh_def def = cairn_mesh_defaults();
    def.vertices = corners;
    def.vertex_count = 4;
    def.indices = INDICES;
    def.triangle_count = 2;
    return cairn_shape_mesh(&def);
}

/* Sends a body, whose centre is `height` up, over the tiles. It must keep its height, and its speed
 * but for the energy of half that much height. */
static double cross_tiles(trial *t, cairn_body_def def, float height, bool rolls)
{
    const float half = height * trial_scale(t, 1, 4),
                speed = trial_scale(t, 0.3, 20) * sqrtf(height);
    for (int i = 0; i < TILES; i++)
        add_body(t->world, fixed(shape_at(make_tile(t->number % 3 == 2, half),
                                          (dvec3){2.0 * half * i, -0.5, 0})));
    def.pose.position = (dvec3){0, height * (1 - trial_between(t, 0, 1e-3)), 0};
    def.velocity.x = speed;
    def.angular_velocity.z = rolls ? -speed / height : 0;
    def.surface.material.friction = rolls ? 0.6f : 0;
    const cairn_body rider = add_body(t->world, def);

    double worst = 0;
    const int steps = (int)fmin(2 * half * (TILES - 2) / (speed * t->step), 600);
    for (int i = 0; i < steps; i++) {
        run_steps(t->world, 1, t->step);
        worst = fmax(worst, fabs(position_of(t->world, rider).y - height) / (0.004 * height));
    }
    return fmax(worst, vec3_length(vec3_sub(cairn_body_velocity(t->world, rider), def.velocity)) /
                           (0.01 * speed + GRAVITY * 0.002 * height / speed));
}

TRIALS(a_box_glides_over_seams, 30)
{
    const float side = trial_scale(t, 0.1, 3);
    cairn_body_def def = cube_of(side, (dvec3){0, 0, 0});
    if (t->number % 2) def.pose.rotation = trial_yaw(t);
    return cross_tiles(t, def, side / 2, false);
}

TRIALS(a_ball_rolls_over_seams, 30)
{
    const float radius = trial_scale(t, 0.05, 2);
    return cross_tiles(t, ball_at(radius, (dvec3){0, 0, 0}), radius, true);
}

TRIALS(a_wheel_rolls_over_seams, 15)
{
    const float radius = trial_scale(t, 0.1, 1);
    cairn_body_def def = shape_at(cairn_shape_cylinder(radius, 0.5f * radius), (dvec3){0, 0, 0});
    def.pose.rotation = turn_about((vec3){1, 0, 0}, PI / 2);
    return cross_tiles(t, def, radius, true);
}

TRIALS(a_low_kerb_stops_a_box, 10)
{
    add_floor(t->world);
    add_body(t->world, fixed(box_at((vec3){1, trial_scale(t, 0.01, 0.3), 2}, (dvec3){2, 0, 0})));
    cairn_body_def def = box_at((vec3){0.5f, 0.1f, 0.5f}, (dvec3){0, 0.1, 0});
    def.velocity.x = trial_scale(t, 0.5, 1.5);
    def.surface.material.friction = 0;
    const cairn_body slider = add_body(t->world, def);
    trial_run(t, 2);
    return (position_of(t->world, slider).x - 0.5) / 0.005;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_box_glides_over_seams),
        cmocka_unit_test(a_ball_rolls_over_seams),
        cmocka_unit_test(a_wheel_rolls_over_seams),
        cmocka_unit_test(a_low_kerb_stops_a_box),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
