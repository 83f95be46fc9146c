/* The character mover, on small courses whose outcome is known. */
#include "tests/narrowphase/level/levels.h"
#include "tests/support/test.h"

#include <cairn/cairn.h>

static const float STEP = 1.0f / 60;
static const vec3 EAST = {3, 0, 0}, STILL = {0, 0, 0};
static const dvec3 Z_AXIS = {0, 0, 1};

typedef struct course {
    cairn_world *world;
    cairn_character_def def;
    cairn_character hero;
    int moves_off_ground;
} course;

static cairn_body add(course *c, cairn_shape *shape, cairn_pose pose, cairn_motion motion,
                      float density)
{
    cairn_body_def def = cairn_body_defaults();
    def.shape = shape;
    def.pose = pose;
    def.motion = motion;
    def.density = density;
    const cairn_body body = cairn_body_create(c->world, &def);
    REQUIRE(body.id != 0);
    cairn_shape_release(shape);
    return body;
}

static cairn_body add_box(course *c, dvec3 low, dvec3 high, cairn_motion motion, float density)
{
    const aabb box = {low, high};
    return add(c, cairn_shape_box(vec3_from(aabb_half(&box))),
               (cairn_pose){aabb_centre(&box), quat_identity()}, motion, density);
}

static void add_wall(course *c, dvec3 low, dvec3 high)
{
    add_box(c, low, high, CAIRN_MOTION_STATIC, 1);
}

/* A slope through the line x = `from`, y = 0. */
static void add_slope(course *c, double from, double degrees)
{
    const double angle = degrees * PI / 180;
    add(c, cairn_shape_box((vec3){30, 1, 30}),
        (cairn_pose){{from + sin(angle), -cos(angle), 0}, quat_about(Z_AXIS, angle)},
        CAIRN_MOTION_STATIC, 1);
}

static course begin(bool with_floor)
{
    course c = {cairn_world_create(NULL), .def = cairn_character_defaults()};
    if (with_floor) add_slope(&c, 0, 0);
    return c;
}

static dvec3 walk(course *c, vec3 velocity, int moves)
{
    for (int i = 0; i < moves; i++) {
        assert_ok(cairn_world_step(c->world, STEP));
        assert_ok(cairn_character_move(c->world, &c->def, &c->hero, velocity, STEP));
        c->moves_off_ground += c->hero.footing != CAIRN_FOOTING_GROUND;
    }
    return c->hero.position;
}

TEST(it_falls_lands_and_jumps_as_a_projectile_does)
{
    course c = begin(true);
    c.hero.position.y = 5;
    assert_near(walk(&c, STILL, 30).y, 5 - 9.81 / 8, 1e-4);
    assert_near(walk(&c, STILL, 60).y, 0, 1e-4);
    REQUIRE(c.hero.footing == CAIRN_FOOTING_GROUND);
    c.hero.free_velocity.y = 9.81f / 2;
    assert_near(walk(&c, EAST, 30).y, 9.81 / 8, 1e-3);
    assert_near(walk(&c, EAST, 40).x, 3.5, 1e-3);

    add_wall(&c, (dvec3){-9, 2, -9}, (dvec3){9, 3, 9});
    c.hero.free_velocity.y = 5;
    assert_at_most(walk(&c, STILL, 4).y, 0.2001);
    assert_at_most(c.hero.free_velocity.y, 0);
    cairn_world_destroy(c.world);
}

TEST(it_slides_along_a_wall_of_many_triangles_and_stops_in_a_corner)
{
    course c = begin(false);
    static soup s;
    add_tiles(&s, 0.5, 0.1);
    for (int i = -16; i < 16; i++) add_block(&s, (dvec3){1, 0, 0.25 * i}, (dvec3){1, 2, 0.25});
    add_quad(&s, (dvec3){-4, 0, 3}, (dvec3){8, 0, 0}, (dvec3){0, 2, 0});
    add(&c, mesh_of(&s), cairn_pose_identity(), CAIRN_MOTION_STATIC, 1);
    c.hero.position.z = -3;
    const dvec3 along = walk(&c, (vec3){3, 0, 2}, 120);
    assert_near(along.x, 0.7, 1e-3);
    assert_near(along.z, 1, 5e-3);
    REQUIRE(c.hero.obstacle.normal.x < -0.99f && c.moves_off_ground == 0);
    assert_near(walk(&c, (vec3){3, 0, 2}, 120).z, 2.7, 1e-3);
    assert_at_most(vec3_length(c.hero.velocity), 1e-3);
    cairn_world_destroy(c.world);
}

TEST(it_climbs_steps_up_to_its_limit_at_any_speed_and_angle)
{
    const double heights[] = {0.05, 0.2, 0.34, 0.38, 0.6};
    const vec3 ways[] = {{0.5f, 0, 0}, {3, 0, 0}, {12, 0, 0}, {1, 0, 4}};
    for (int trial = 0; trial < 20; trial++) {
        const double height = heights[trial % 5];
        const vec3 way = ways[trial / 5];
        course c = begin(true);
        add_wall(&c, (dvec3){1, 0, -20}, (dvec3){9, height, 20});
        const dvec3 end = walk(&c, way, (int)(120 / way.x));
        assert_near(end.y, height < 0.35 ? height : 0, 1e-3);
        assert_near(end.x, height < 0.35 ? 2 : 0.7, height < 0.35 ? 0.02 : 1e-3);
        assert_int_equal(c.moves_off_ground, 0);
        cairn_world_destroy(c.world);
    }
}

TEST(it_keeps_its_feet_on_stairs_and_falls_from_a_ledge)
{
    course c = begin(true);
    for (int i = 0; i < 10; i++)
        add_wall(&c, (dvec3){1 + 0.25 * i, 0, -1}, (dvec3){6, 0.2 * (i + 1), 1});
    assert_near(walk(&c, EAST, 100).y, 2, 1e-3);
    assert_near(walk(&c, vec3_neg(EAST), 100).y, 0, 1e-3);
    assert_int_equal(c.moves_off_ground, 0);
    assert_near(walk(&c, EAST, 200).y, 0, 1e-3);
    assert_between(c.moves_off_ground, 25, 45);
    cairn_world_destroy(c.world);
}

TEST(it_walks_a_gentle_slope_stands_on_it_and_keeps_to_it_going_down)
{
    course c = begin(true);
    add_slope(&c, 1, 45);
    const dvec3 top = walk(&c, EAST, 200);
    assert_near(top.x, 10, 0.01);
    assert_near(walk(&c, STILL, 100).x, top.x, 1e-6);
    assert_near(walk(&c, (vec3){-12, 0, 0}, 50).x, 0, 0.01);
    assert_int_equal(c.moves_off_ground, 0);
    cairn_world_destroy(c.world);
}

TEST(a_steep_slope_is_not_climbed_but_slid_down)
{
    course c = begin(true);
    add_slope(&c, 1, 55);
    assert_at_most(walk(&c, EAST, 200).y, 0.02);
    c.hero = (cairn_character){.position = {6, 8, 0}};
    walk(&c, STILL, 60);
    REQUIRE(c.hero.footing == CAIRN_FOOTING_STEEP);
    const double speed = vec3_length(c.hero.free_velocity);
    walk(&c, STILL, 6);
    assert_near(vec3_length(c.hero.free_velocity) - speed, 0.981 * sin(55 * PI / 180), 0.01);
    assert_near(walk(&c, EAST, 200).y, 0, 0.02);
    cairn_world_destroy(c.world);
}

TEST(wedged_between_steep_slopes_it_can_jump)
{
    course c = begin(false);
    add_slope(&c, 0, 70);
    add_slope(&c, 0, -70);
    c.hero.position = (dvec3){0.2, 3, 0};
    const double bottom = walk(&c, STILL, 90).y;
    c.moves_off_ground = 0;
    walk(&c, STILL, 10);
    assert_int_equal(c.moves_off_ground, 0);
    c.hero.free_velocity.y = 4;
    assert_at_least(walk(&c, STILL, 20).y, bottom + 0.7);
    cairn_world_destroy(c.world);
}

TEST(it_rides_a_moving_turning_platform_and_keeps_its_speed_in_a_jump)
{
    course c = begin(false);
    const cairn_body deck =
        add_box(&c, (dvec3){-4, -1, -4}, (dvec3){4, 0, 4}, CAIRN_MOTION_KINEMATIC, 1);
    c.hero.position.x = 2;
    walk(&c, STILL, 1);
    assert_ok(cairn_body_set_velocity(c.world, deck, (vec3){5, -8, 0}));
    assert_ok(cairn_body_set_angular_velocity(c.world, deck, (vec3){0, (float)(PI / 2), 0}));
    const dvec3 end = walk(&c, STILL, 60);
    assert_near(dvec3_length(dvec3_sub(end, (dvec3){5, -8, -2})), 0, 2e-3);
    assert_near(c.hero.turn, PI / 120, 1e-5);
    assert_int_equal(c.moves_off_ground, 0);

    assert_ok(cairn_body_set_velocity(c.world, deck, (vec3){5, 3, 0}));
    assert_ok(cairn_body_set_angular_velocity(c.world, deck, STILL));
    c.hero.free_velocity.y = 4;
    const dvec3 landed = walk(&c, STILL, 60);
    assert_near(dvec3_length(dvec3_sub(landed, (dvec3){10, -5, -2})), 0, 0.1);
    assert_between(c.moves_off_ground, 45, 51);

    assert_ok(cairn_body_destroy(c.world, deck));
    walk(&c, STILL, 1);
    REQUIRE(c.hero.footing == CAIRN_FOOTING_AIR);
    cairn_world_destroy(c.world);
}

TEST(a_belt_carries_it_and_a_moving_wall_shoves_it)
{
    course c = begin(false);
    const cairn_body belt =
        add_box(&c, (dvec3){-9, -1, -9}, (dvec3){9, 0, 9}, CAIRN_MOTION_STATIC, 1);
    assert_ok(cairn_body_set_surface(c.world, belt, (cairn_surface){.velocity = {0, 0, 1}}));
    const cairn_body wall =
        add_box(&c, (dvec3){-2, 0, -9}, (dvec3){-1, 2, 9}, CAIRN_MOTION_KINEMATIC, 1);
    assert_ok(cairn_body_set_velocity(c.world, wall, EAST));
    const dvec3 end = walk(&c, STILL, 60);
    assert_near(end.x, 2.3, 5e-3);
    assert_near(end.z, 1, 0.02);
    cairn_world_destroy(c.world);
}

TEST(it_pushes_a_crate_only_if_it_is_strong_enough)
{
    for (int heavy = 0; heavy < 2; heavy++) {
        course c = begin(true);
        const cairn_body crate = add_box(&c, (dvec3){1, 0, -1}, (dvec3){3, 0.5, 1},
                                         CAIRN_MOTION_DYNAMIC, heavy ? 100 : 15);
        const dvec3 end = walk(&c, (vec3){1, 0, 0}, 240);
        assert_near(cairn_body_pose(c.world, crate).position.x, heavy ? 2 : 5.05,
                    heavy ? 0.02 : 0.3);
        assert_near(cairn_body_pose(c.world, crate).position.x - end.x, 1.3, 0.03);
        cairn_world_destroy(c.world);
    }
}

TEST(its_weight_tips_a_seesaw)
{
    course c = begin(true);
    add_wall(&c, (dvec3){-0.1, 0, -1}, (dvec3){0.1, 0.5, 1});
    const cairn_body plank =
        add_box(&c, (dvec3){-2, 0.5, -0.5}, (dvec3){2, 0.6, 0.5}, CAIRN_MOTION_DYNAMIC, 200);
    c.hero.position = (dvec3){1.5, 0.6, 0};
    assert_at_most(walk(&c, STILL, 120).y, 0.3);
    REQUIRE(c.hero.ground.body.id == plank.id);
    cairn_world_destroy(c.world);
}

/* Rocks and rings strewn over rough ground. */
static void add_clutter(course *c, rng *random)
{
    add(c, terrain(random, 0.15), cairn_pose_identity(), CAIRN_MOTION_STATIC, 1);
    cairn_sdf_node torus = cairn_sdf_node_defaults(CAIRN_SDF_TORUS);
    torus.major_radius = 0.7f;
    torus.radius = 0.2f;
    for (int i = 0; i < 24; i++) {
        const dvec3 place = dvec3_mul(random_in_cube(random, 1), (dvec3){4, 0.5, 4});
        const cairn_pose pose = {place, random_rotation(random)};
        add(c,
            i % 8
                ? random_convex(random, 1)
                : cairn_shape_sdf_expression(&(cairn_sdf_expression_def){&torus, .node_count = 1}),
            pose, CAIRN_MOTION_STATIC, 1);
    }
}

TEST(roaming_through_clutter_it_enters_nothing_and_a_copy_replays_exactly)
{
    rng random = {1};
    course c = begin(false);
    add_clutter(&c, &random);
    cairn_shape *inside = cairn_shape_capsule(0.285f, 0.6f);
    c.hero.position.y = 3;
    double travelled = 0;
    for (int leg = 0; leg < 60; leg++) {
        const dvec3 goal = random_in_cube(&random, 4);
        const vec3 way = vec3_from(dvec3_scale(dvec3_sub(goal, c.hero.position), 1.5));
        if (leg % 4 == 0 && c.hero.footing == CAIRN_FOOTING_GROUND) c.hero.free_velocity.y = 5;
        const cairn_character saved = c.hero;
        for (int i = 0; i < 20; i++) {
            const dvec3 middle = dvec3_add(walk(&c, way, 1), (dvec3){0, 0.9, 0});
            int count;
            assert_ok(cairn_world_overlap_shape(
                c.world, inside, (cairn_pose){middle, quat_identity()}, NULL, NULL, 0, &count));
            REQUIRE(count == 0 && middle.y > 0.7);
        }
        const dvec3 end = c.hero.position;
        c.hero = saved;
        REQUIRE(dvec3_length(dvec3_sub(walk(&c, way, 20), end)) == 0);
        travelled += dvec3_length(dvec3_sub(end, saved.position));
    }
    assert_at_least(travelled, 50);
    cairn_shape_release(inside);
    cairn_world_destroy(c.world);
}

TEST(up_may_be_any_way)
{
    course c = begin(false);
    add_wall(&c, (dvec3){-9, -9, -1}, (dvec3){9, 9, 0});
    add_wall(&c, (dvec3){1, -9, 0}, (dvec3){9, 9, 0.3});
    assert_ok(cairn_world_set_gravity(c.world, (vec3){0, 0, -10}));
    c.def.up = (vec3){0, 0, 2};
    assert_near(walk(&c, EAST, 60).z, 0.3, 1e-3);
    cairn_world_destroy(c.world);
}

TEST(bad_arguments_are_refused_by_name_and_change_nothing)
{
    course c = begin(false);
    REQUIRE(cairn_character_move(NULL, &c.def, &c.hero, EAST, STEP) == CAIRN_ERROR_ARGUMENT);
    assert_error_names("world");
    REQUIRE(cairn_character_move(c.world, &c.def, &c.hero, (vec3){NAN, 0, 0}, STEP) != CAIRN_OK);
    assert_error_names("walk");
    REQUIRE(cairn_character_move(c.world, &c.def, &c.hero, EAST, 0) != CAIRN_OK);
    assert_error_names("seconds");
    REQUIRE(cairn_character_move(c.world, &c.def, &c.hero, EAST, 1e-40f) != CAIRN_OK);
    assert_error_names("seconds");
    c.def.gravity_scale = FLT_MAX;
    REQUIRE(cairn_character_move(c.world, &c.def, &c.hero, EAST, STEP) != CAIRN_OK);
    assert_error_names("gravity_scale");
    c.hero.free_velocity.y = INFINITY;
    REQUIRE(cairn_character_move(c.world, &c.def, &c.hero, EAST, STEP) != CAIRN_OK);
    assert_error_names("free_velocity");
    c.def.height = 0.5f;
    REQUIRE(cairn_character_move(c.world, &c.def, &c.hero, EAST, STEP) != CAIRN_OK);
    assert_error_names("height");
    REQUIRE(dvec3_length(c.hero.position) == 0);
    cairn_world_destroy(c.world);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_falls_lands_and_jumps_as_a_projectile_does),
        cmocka_unit_test(it_slides_along_a_wall_of_many_triangles_and_stops_in_a_corner),
        cmocka_unit_test(it_climbs_steps_up_to_its_limit_at_any_speed_and_angle),
        cmocka_unit_test(it_keeps_its_feet_on_stairs_and_falls_from_a_ledge),
        cmocka_unit_test(it_walks_a_gentle_slope_stands_on_it_and_keeps_to_it_going_down),
        cmocka_unit_test(a_steep_slope_is_not_climbed_but_slid_down),
        cmocka_unit_test(wedged_between_steep_slopes_it_can_jump),
        cmocka_unit_test(it_rides_a_moving_turning_platform_and_keeps_its_speed_in_a_jump),
        cmocka_unit_test(a_belt_carries_it_and_a_moving_wall_shoves_it),
        cmocka_unit_test(it_pushes_a_crate_only_if_it_is_strong_enough),
        cmocka_unit_test(its_weight_tips_a_seesaw),
        cmocka_unit_test(roaming_through_clutter_it_enters_nothing_and_a_copy_replays_exactly),
        cmocka_unit_test(up_may_be_any_way),
        cmocka_unit_test(bad_arguments_are_refused_by_name_and_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
