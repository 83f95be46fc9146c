/* Curved contact in a world: rolling true, standing still, stacking, and coming to rest. Sleep is
 * off, so that it hides nothing. */
#include "tests/support/smooth_shapes.h"
#include "tests/support/test.h"

#include <cairn/cairn.h>

enum { RATE = 60, MOST_BODIES = 8 };

static const dvec3 X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1};

typedef struct stage {
    cairn_world *world;
    cairn_body bodies[MOST_BODIES];
    int count;
    double top; /* of the last body that was put down */
} stage;

static stage with_floor(void)
{
    cairn_world_def settings = cairn_world_defaults();
    settings.sleep = false;
    const stage s = {.world = cairn_world_create(&settings)};
    cairn_body_def floor = cairn_body_defaults();
    floor.shape = cairn_shape_box((vec3){100, 1, 100});
    floor.motion = CAIRN_MOTION_STATIC;
    floor.pose.position.y = -1;
    REQUIRE(cairn_body_create(s.world, &floor).id);
    cairn_shape_release(floor.shape);
    return s;
}

/* A body whose lowest point is level with the top of the last. */
static cairn_body_def resting(const stage *s, const cairn_shape *shape, quat rotation)
{
    cairn_body_def def = cairn_body_defaults();
    def.shape = shape;
    def.pose.rotation = rotation;
    def.pose.position.y = s->top - cairn_shape_bounds(shape, def.pose).min.y;
    return def;
}

static cairn_body put(stage *s, const cairn_body_def *def)
{
    const cairn_body body = s->bodies[s->count++] = cairn_body_create(s->world, def);
    REQUIRE(body.id);
    s->top = cairn_shape_bounds(def->shape, def->pose).max.y;
    return body;
}

static void run(const stage *s, int steps)
{
    for (int i = 0; i < steps; i++) assert_ok(cairn_world_step(s->world, 1.0f / RATE));
}

/* Over some seconds: the furthest that any body strays, and the fastest that any point moves. */
typedef struct unrest {
    double drift, speed;
} unrest;

static unrest unrest_over(const stage *s, int seconds)
{
    dvec3 starts[MOST_BODIES];
    unrest u = {0};
    for (int i = 0; i < s->count; i++) starts[i] = cairn_body_centre(s->world, s->bodies[i]);
    for (int step = 0; step < seconds * RATE; step++) {
        run(s, 1);
        for (int i = 0; i < s->count; i++) {
            const cairn_body body = s->bodies[i];
            const double spin = vec3_length(cairn_body_angular_velocity(s->world, body));
            u.drift = fmax(u.drift,
                           dvec3_length(dvec3_sub(cairn_body_centre(s->world, body), starts[i])));
            u.speed = fmax(u.speed, vec3_length(cairn_body_velocity(s->world, body)) +
                                        spin * cairn_body_shape(s->world, body)->reach);
        }
    }
    return u;
}

static void check_still(stage *s, int settling_seconds, double size)
{
    run(s, settling_seconds * RATE);
    const unrest u = unrest_over(s, 5);
    assert_at_most(u.drift, 1.5e-3 * size);
    assert_at_most(u.speed, 1.5e-2 * size);
}

TEST(eggs_and_barrels_roll_without_bumps_or_drift)
{
    static const cairn_profile_point CASK[] = {{0.35f, 0.6f}, {0.5f, 0}, {0.35f, -0.6f}};
    cairn_shape *shapes[] = {cairn_shape_ellipsoid((vec3){0.5f, 0.8f, 0.5f}),
                             cairn_shape_cylinder(0.5f, 0.5f), revolved_cylinder(0.5f, 0.5f, 1e-3f),
                             revolved(CASK, 3, 8, 0.01f)};
    for (int i = 0; i < 2 * COUNT_OF(shapes); i++) {
        const float speed = i % 2 ? 4 : 0.5f;
        stage s = with_floor();
        cairn_body_def def = resting(&s, shapes[i / 2], quat_about(X, PI / 2));
        const double radius = def.pose.position.y;
        def.velocity.x = speed;
        def.angular_velocity.z = -speed / (float)radius;
        const cairn_body body = put(&s, &def);
        for (int step = 0; step < 10 * RATE; step++) {
            run(&s, 1);
            assert_near(cairn_body_centre(s.world, body).y, radius, 5e-4);
        }
        assert_near(cairn_body_centre(s.world, body).x, 10 * speed, 0.05 * speed);
        assert_near(cairn_body_centre(s.world, body).z, 0, 0.01 * speed);
        cairn_world_destroy(s.world);
    }
    release_shapes(shapes, COUNT_OF(shapes));
}

TEST(a_rocking_egg_keeps_its_period_and_gains_no_energy)
{
    const double a = 0.6, b = 0.4, tilt = 0.05;
    cairn_shape *egg = cairn_shape_ellipsoid((vec3){(float)a, (float)b, 0.5f});
    stage s = with_floor();
    const cairn_body_def def = resting(&s, egg, quat_about(Z, tilt));
    const cairn_body body = put(&s, &def);
    int crossings = 0, last_crossing = 0;
    for (int step = 1; step <= 20 * RATE; step++) {
        const float before = cairn_body_pose(s.world, body).rotation.z;
        run(&s, 1);
        const float after = cairn_body_pose(s.world, body).rotation.z;
        assert_at_most(fabsf(2 * after), 1.1 * tilt);
        if (before * after >= 0) continue;
        crossings++;
        last_crossing = step;
    }
    const double period = 2 * PI * sqrt(((a * a + b * b) / 5 + b * b) / (9.81 * (a * a / b - b)));
    assert_near(last_crossing / (double)RATE / (0.5 * crossings - 0.25), period, 0.03 * period);
    cairn_world_destroy(s.world);
    cairn_shape_release(egg);
}

TEST(cylinders_and_cones_stand_and_lie_without_creep)
{
    const struct {
        cairn_shape *shape;
        double tilt;
    } cases[] = {{cairn_shape_cylinder(0.4f, 0.5f), 0},
                 {cairn_shape_cylinder(0.4f, 0.5f), PI / 2},
                 {cairn_shape_cone(0.4f, 0.5f), 0},
                 {cairn_shape_cone(0.4f, 0.5f), PI / 2 + atan(0.4)},
                 {revolved_cylinder(0.4f, 0.5f, 1e-3f), 0},
                 {revolved_cylinder(0.4f, 0.5f, 1e-3f), PI / 2},
                 {revolved_cylinder(0.4f, 0.5f, 0), 0}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        stage s = with_floor();
        const cairn_body_def def =
            resting(&s, cases[i].shape, quat_mul(quat_about(Y, 0.7), quat_about(Z, cases[i].tilt)));
        put(&s, &def);
        check_still(&s, 1, 1);
        cairn_world_destroy(s.world);
        cairn_shape_release(cases[i].shape);
    }
}

/* Each body is turned about the vertical, and set off the line by up to `offset` of its width. */
static void check_stack(cairn_shape *shape, int count, double offset)
{
    rng random = {1};
    const double size = 2 * shape->bounds.max.x;
    stage s = with_floor();
    for (int i = 0; i < count; i++) {
        cairn_body_def def = resting(&s, shape, quat_about(Y, random_between(&random, 0, PI)));
        def.pose.position.x = size * random_between(&random, -offset, offset);
        def.pose.position.z = size * random_between(&random, -offset, offset);
        put(&s, &def);
    }
    check_still(&s, 5, size);
    assert_near(cairn_body_centre(s.world, s.bodies[count - 1]).y, s.top * (count - 0.5) / count,
                0.01 * size);
    cairn_world_destroy(s.world);
    cairn_shape_release(shape);
}

TEST(cylinders_stack)
{
    check_stack(cairn_shape_cylinder(0.5f, 0.4f), 6, 0.05);
    check_stack(revolved_cylinder(0.5f, 0.4f, 1e-3f), 5, 0.01);
    check_stack(revolved_cylinder(0.5f, 0.4f, 1e-6f), 6, 0.05);
    check_stack(revolved_cylinder(0.5f, 0.4f, 0), 6, 0.05);
}

TEST(rounded_cubes_stack)
{
    check_stack(superquadric((vec3){0.5f, 0.5f, 0.5f}, 0.3f, 0.3f), 5, 0.02);
    check_stack(superquadric((vec3){0.05f, 0.05f, 0.05f}, 0.2f, 0.2f), 5, 0.02);
    check_stack(superquadric((vec3){0.5f, 0.5f, 0.5f}, 0.1f, 0.1f), 6, 0.05);
    check_stack(smooth_cube(0.5f, 50), 4, 0.01);
    check_stack(smooth_cube(0.5f, 500), 6, 0.05);
}

TEST(a_dropped_rounded_cube_lands_on_a_face_and_stops)
{
    rng random = {2};
    cairn_shape *cubes[] = {superquadric((vec3){0.5f, 0.5f, 0.5f}, 0.15f, 0.15f),
                            smooth_cube(0.5f, 100)};
    for (int i = 0; i < 8; i++) {
        stage s = with_floor();
        s.top = 1;
        const cairn_body_def def = resting(&s, cubes[i % 2], random_rotation(&random));
        const cairn_body body = put(&s, &def);
        check_still(&s, 8, 1);
        assert_near(cairn_body_centre(s.world, body).y, cubes[i % 2]->bounds.max.y, 1e-3);
        cairn_world_destroy(s.world);
    }
    release_shapes(cubes, COUNT_OF(cubes));
}

TEST(resistance_brings_a_rolling_spinning_egg_to_rest)
{
    cairn_shape *egg = cairn_shape_ellipsoid((vec3){0.3f, 0.45f, 0.3f});
    stage s = with_floor();
    cairn_body_def def = resting(&s, egg, quat_about(X, 1.2));
    def.velocity.x = 2;
    def.angular_velocity = (vec3){0, 5, -6};
    def.surface.rolling_resistance = def.surface.spinning_resistance = 0.02f;
    put(&s, &def);
    check_still(&s, 10, 1);
    cairn_world_destroy(s.world);
    cairn_shape_release(egg);
}

static double energy_of(const stage *s, cairn_body body)
{
    const cairn_mass mass = cairn_body_mass(s->world, body);
    const cairn_pose pose = cairn_body_pose(s->world, body);
    const vec3 velocity = cairn_body_velocity(s->world, body);
    const vec3 spin = quat_unapply(pose.rotation, cairn_body_angular_velocity(s->world, body));
    return 0.5 * vec3_dot(spin, mat3_apply(&mass.inertia, spin)) +
           mass.mass * (0.5 * vec3_dot(velocity, velocity) + 9.81 * pose.position.y);
}

TEST(a_spun_egg_gains_no_energy)
{
    cairn_shape *egg = cairn_shape_ellipsoid((vec3){0.3f, 0.45f, 0.3f});
    for (int i = 1; i <= 6; i++) {
        stage s = with_floor();
        cairn_body_def def = resting(&s, egg, quat_about(Z, 1.4));
        def.angular_velocity.y = 5 * (float)i;
        def.surface.material.friction = i % 2 ? 0.6f : 0.05f;
        const cairn_body body = put(&s, &def);
        const double first = energy_of(&s, body);
        for (int second = 0; second < 15; second++) {
            run(&s, RATE);
            assert_at_most(energy_of(&s, body) / first, 1.01);
        }
        cairn_world_destroy(s.world);
    }
    cairn_shape_release(egg);
}

/* Moffatt and Shimomura, 2002: above a critical spin, sliding friction lifts it. */
TEST(an_egg_that_is_spun_fast_rises_on_its_end)
{
    cairn_shape *egg = cairn_shape_ellipsoid((vec3){0.3f, 0.4f, 0.3f});
    for (int fast = 0; fast < 2; fast++) {
        stage s = with_floor();
        cairn_body_def def = resting(&s, egg, quat_about(Z, 1.4));
        def.angular_velocity.y = fast ? 30 : 4;
        def.surface.material.friction = 0.1f * 0.1f / 0.6f; /* 0.1 against the floor */
        const cairn_body body = put(&s, &def);
        for (int step = 0; step < 10 * 240; step++)
            assert_ok(cairn_world_step(s.world, 1.0f / 240));
        assert_near(cairn_body_centre(s.world, body).y, fast ? 0.4 : 0.3, 0.01);
        cairn_world_destroy(s.world);
    }
    cairn_shape_release(egg);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(eggs_and_barrels_roll_without_bumps_or_drift),
        cmocka_unit_test(a_rocking_egg_keeps_its_period_and_gains_no_energy),
        cmocka_unit_test(cylinders_and_cones_stand_and_lie_without_creep),
        cmocka_unit_test(cylinders_stack),
        cmocka_unit_test(rounded_cubes_stack),
        cmocka_unit_test(a_dropped_rounded_cube_lands_on_a_face_and_stops),
        cmocka_unit_test(resistance_brings_a_rolling_spinning_egg_to_rest),
        cmocka_unit_test(a_spun_egg_gains_no_energy),
        cmocka_unit_test(an_egg_that_is_spun_fast_rises_on_its_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
