/* Thin SDFs that move by many times their thickness in a step. They are shapes whose crossings have
 * a closed form, so that no field is asked for the answer. */
#include "tests/support/worlds.h"

#include "tests/support/sdf_pairs.h"

/* A bowl is the part of a spherical shell that is more than RIM below its centre, in metres. */
static const double RADIUS = 0.09, RIM = 0.03, WALL = 0.002;

static int make_bowl(void **state)
{
    cairn_sdf_node below = cairn_sdf_node_defaults(CAIRN_SDF_BOX);
    below.half_extents = (vec3){0.1f, 0.1f, 0.1f};
    below.position.y = (float)(-0.1 - RIM);
    const cairn_sdf_node nodes[] = {
        branch_node(CAIRN_SDF_INTERSECT, 2, 0), branch_node(CAIRN_SDF_SUBTRACT, 2, 0),
        round_node(CAIRN_SDF_SPHERE, (float)(RADIUS + WALL / 2), 0, (vec3){0, 0, 0}),
        round_node(CAIRN_SDF_SPHERE, (float)(RADIUS - WALL / 2), 0, (vec3){0, 0, 0}), below};
    *state = sdf_of(nodes, COUNT_OF(nodes));
    return *state == NULL;
}

static int release_bowl(void **state)
{
    cairn_shape_release(*state);
    return 0;
}

static cairn_body add_copy(cairn_world *world, const cairn_shape *shape, dvec3 position,
                           quat rotation)
{
    cairn_body_def def = shape_at(cairn_shape_retain(shape), position);
    def.pose.rotation = rotation;
    return add_body(world, def);
}

/* The middles of two bowls' walls can meet only on the circle that their spheres share. */
static bool bowls_cross(const cairn_world *world, cairn_body first, cairn_body second)
{
    const transform a = transform_from_pose(cairn_body_pose(world, first));
    const transform b = transform_from_pose(cairn_body_pose(world, second));
    const dvec3 half = dvec3_scale(dvec3_sub(b.position, a.position), 0.5);
    const double squared = RADIUS * RADIUS - dvec3_length_squared(half);
    const dvec3 axis = dvec3_unit_or(half, (dvec3){0, 1, 0}), x = dvec3_perpendicular(axis);
    for (int i = 0; i < 1000 && squared > 0; i++) {
        const dvec3 way =
            dvec3_along(dvec3_scale(x, cos(PI * i / 500)), dvec3_cross(axis, x), sin(PI * i / 500));
        const dvec3 at = dvec3_along(dvec3_add(a.position, half), way, sqrt(squared));
        if (transform_unapply(&a, at).y < -RIM && transform_unapply(&b, at).y < -RIM) return true;
    }
    return false;
}

/* Of the middle of its wall. */
static double lowest_point(const cairn_world *world, cairn_body bowl)
{
    const transform frame = transform_from_pose(cairn_body_pose(world, bowl));
    const double upright = frame.rotation.y.y;
    const double rim = sqrt((RADIUS * RADIUS - RIM * RIM) * max_double(1 - upright * upright, 0));
    return frame.position.y - (upright > RIM / RADIUS ? RADIUS : RIM * upright + rim);
}

static void add_pen(cairn_world *world, double half_width)
{
    add_floor(world);
    for (int i = 0; i < 4; i++) {
        const double out = (i & 1 ? 1 : -1) * (half_width + 2);
        cairn_body_def def =
            box_at((vec3){2, 2, 2}, i & 2 ? (dvec3){out, 2, 0} : (dvec3){0, 2, out});
        def.motion = CAIRN_MOTION_STATIC;
        add_body(world, def);
    }
}

TEST(dropped_bowls_end_with_no_wall_through_another)
{
    for (uint64_t seed = 1; seed <= 3; seed++) {
        rng random = {seed};
        cairn_world *world = make_world(GRAVITY, true);
        add_pen(world, 0.15);
        cairn_body bowls[6];
        for (int i = 0; i < COUNT_OF(bowls); i++) {
            const dvec3 at =
                dvec3_add((dvec3){0, 0.2 + 0.25 * i, 0}, random_in_cube(&random, 0.02));
            bowls[i] = add_copy(world, *state, at, quat_about(random_direction(&random), 0.8));
        }
        run_for(world, 1.5);
        for (int i = 0; i < COUNT_OF(bowls); i++) {
            assert_at_least(lowest_point(world, bowls[i]), 0);
            for (int j = 0; j < i; j++) assert_false(bowls_cross(world, bowls[i], bowls[j]));
        }
        cairn_world_destroy(world);
    }
}

TEST(bowls_that_are_made_crossed_come_apart)
{
    rng random = {4};
    for (int crossed = 0; crossed < 12;) {
        cairn_world *world = make_world(0, false);
        const cairn_body a = add_copy(world, *state, (dvec3){0, 0, 0}, quat_identity());
        const cairn_body b =
            add_copy(world, *state, random_in_cube(&random, 0.1), random_rotation(&random));
        if (bowls_cross(world, a, b)) {
            crossed++;
            run_for(world, 2.5);
            assert_false(bowls_cross(world, a, b));
        }
        cairn_world_destroy(world);
    }
}

/* It turns by up to 0.4 radians a step, so a solver's straight lines err by 8% of the radius. */
TEST(a_bowl_that_lands_on_its_rim_does_not_swing_into_the_floor)
{
    rng random = {5};
    for (int i = 0; i < 30; i++) {
        cairn_world *world = make_world(GRAVITY, false);
        add_floor(world);
        const quat tilt = quat_about((dvec3){1, 0, 0}, PI + random_between(&random, 0.1, 0.6));
        const cairn_body bowl =
            add_copy(world, *state, (dvec3){0, random_between(&random, 0.1, 0.5), 0},
                     quat_mul(tilt, quat_about((dvec3){0, 1, 0}, i)));
        for (int step = 0; step < 30; step++) {
            run_steps(world, 1, STEP);
            assert_at_least(lowest_point(world, bowl), -0.1 * RADIUS);
        }
        cairn_world_destroy(world);
    }
}

TEST(a_body_with_slender_limbs_never_lodges_in_a_thin_wall)
{
    const vec3 thin = {0.01f, 40, 40};
    cairn_shape *creature = sdf_creature(), *walls[] = {cairn_shape_box(thin), sdf_box(thin)};
    cairn_triangles *skin = cairn_shape_triangles(creature);
    REQUIRE(skin);
    rng random = {6};
    for (int i = 0; i < 24; i++) {
        cairn_world *world = make_world(0, false);
        cairn_body_def def = shape_at(cairn_shape_retain(walls[i % 2]), (dvec3){0, 0, 0});
        def.motion = CAIRN_MOTION_STATIC;
        add_body(world, def);
        const cairn_body shot =
            add_copy(world, creature, (dvec3){-random_between(&random, 3, 5), 0, 0},
                     random_rotation(&random));
        assert_ok(cairn_body_set_velocity(world, shot, (vec3){100, 0, 0}));
        run_for(world, 0.75);
        const transform frame = transform_from_pose(cairn_body_pose(world, shot));
        for (int v = 0; v < skin->vertex_count; v++)
            REQUIRE(transform_apply(&frame, dvec3_from(skin->positions[v])).x < 0);
        cairn_world_destroy(world);
    }
    cairn_triangles_destroy(skin);
    for (int i = 0; i < COUNT_OF(walls); i++) cairn_shape_release(walls[i]);
    cairn_shape_release(creature);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dropped_bowls_end_with_no_wall_through_another),
        cmocka_unit_test(bowls_that_are_made_crossed_come_apart),
        cmocka_unit_test(a_bowl_that_lands_on_its_rim_does_not_swing_into_the_floor),
        cmocka_unit_test(a_body_with_slender_limbs_never_lodges_in_a_thin_wall),
    };
    return cmocka_run_group_tests(tests, make_bowl, release_bowl);
}
