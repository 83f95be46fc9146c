/* Bodies gliding, rolling and resting on level geometry, in a world. */
#include "tests/narrowphase/level/levels.h"
#include "tests/support/test.h"

#include <cairn/cairn.h>

enum { FLOOR_KINDS = 3 };

static const float STEP = 1.0f / 60;

static cairn_body add(cairn_world *world, cairn_shape *shape, cairn_body_def def)
{
    def.shape = shape;
    const cairn_body body = cairn_body_create(world, &def);
    REQUIRE(body.id != 0);
    cairn_shape_release(shape);
    return body;
}

static cairn_world *world_on(cairn_shape *floor)
{
    cairn_world *world = cairn_world_create(NULL);
    cairn_body_def def = cairn_body_defaults();
    def.motion = CAIRN_MOTION_STATIC;
    add(world, floor, def);
    return world;
}

static cairn_shape *flat_floor(int kind)
{
    static soup s;
    s.count = 0;
    add_tiles(&s, 0.25, 0.1);
    return kind == 0 ? mesh_of(&s) : kind == 1 ? terrain(&(rng){0}, 0) : paving();
}

static void run(cairn_world *world, int steps)
{
    for (int i = 0; i < steps; i++) assert_ok(cairn_world_step(world, STEP));
}

/* A slab on four feet, whose soles are 0.3 m below its origin. */
static cairn_shape *table(void)
{
    cairn_shape *top = cairn_shape_box((vec3){0.4f, 0.05f, 0.4f});
    cairn_shape *leg = cairn_shape_cylinder(0.05f, 0.125f);
    cairn_child children[5] = {{top, {0, 0, 0}, quat_identity(), NULL}};
    for (int i = 1; i < 5; i++)
        children[i] = (cairn_child){
            leg, {i & 1 ? 0.3f : -0.3f, -0.175f, i & 2 ? 0.3f : -0.3f}, quat_identity(), NULL};
    cairn_shape *all = compound_of(children, 5);
    cairn_shape_release(top);
    cairn_shape_release(leg);
    return all;
}

/* Each has its lowest point 0.3 m below its origin. The first two can roll along x. */
static cairn_shape *traveller(int kind, quat *rotation)
{
    *rotation = kind == 1 ? quat_about((dvec3){1, 0, 0}, PI / 2) : quat_identity();
    if (kind == 0) return cairn_shape_sphere(0.3f);
    if (kind == 1) return cairn_shape_cylinder(0.3f, 0.4f);
    if (kind == 2) return cairn_shape_box((vec3){0.3f, 0.3f, 0.3f});
    if (kind == 3) return table();
    cairn_sdf_node ring = cairn_sdf_node_defaults(CAIRN_SDF_TORUS);
    ring.major_radius = 0.5f;
    ring.radius = 0.3f;
    return cairn_shape_sdf_expression(&(cairn_sdf_expression_def){&ring, .node_count = 1});
}

TEST(nothing_that_rolls_or_glides_feels_a_seam)
{
    for (int trial = 0; trial < 2 * 5 * FLOOR_KINDS; trial++) {
        const int kind = trial / FLOOR_KINDS % 5;
        const float speed = trial < 5 * FLOOR_KINDS ? 3 : 15;
        cairn_world *world = world_on(flat_floor(trial % FLOOR_KINDS));
        cairn_body_def def = cairn_body_defaults();
        def.pose.position = (dvec3){-2.5, 0.3, 0.07};
        def.velocity.x = speed;
        if (kind < 2) def.angular_velocity.z = -speed / 0.3f;
        if (kind >= 2) def.surface.material.friction = 0;
        cairn_shape *shape = traveller(kind, &def.pose.rotation);
        const cairn_body body = add(world, shape, def);
        for (int i = 0; i < (int)(300 / speed); i++) {
            run(world, 1);
            assert_near(cairn_body_pose(world, body).position.y, 0.3, 1e-3);
        }
        assert_near(cairn_body_velocity(world, body).x, speed, 2e-3 * speed);
        assert_near(cairn_body_velocity(world, body).z, 0, 2e-3 * speed);
        cairn_world_destroy(world);
    }
}

/* Rounded to floats, the tiles of a tilted plane far from its origin are not quite in one plane. */
TEST(a_cube_of_any_size_glides_on_a_tilted_mesh_far_from_its_origin)
{
    rng random = {3};
    for (int trial = 0; trial < 12; trial++) {
        const float half = trial % 3 == 0 ? 0.02f : trial % 3 == 1 ? 0.2f : 0.6f;
        const quat tilt = random_rotation(&random);
        const transform plane = {dmat3_from_quat(tilt), random_in_cube(&random, 300)};
        static soup s;
        s.count = 0;
        add_tiles(&s, 0.5, 0.2);
        for (int i = 0; i < s.count; i++)
            s.corners[i] = vec3_from(transform_apply(&plane, dvec3_from(s.corners[i])));
        cairn_world *world = world_on(mesh_of(&s));
        assert_ok(cairn_world_set_gravity(world, quat_apply(tilt, (vec3){0, -10, 0})));
        cairn_body_def def = cairn_body_defaults();
        def.pose = (cairn_pose){transform_apply(&plane, (dvec3){-2.5, half, 0.1}), tilt};
        def.velocity = quat_apply(tilt, (vec3){5, 0, 0.5f});
        def.surface.material.friction = 0;
        const cairn_body cube = add(world, cairn_shape_box((vec3){half, half, half}), def);
        run(world, 60);
        const dvec3 end = transform_unapply(&plane, cairn_body_pose(world, cube).position);
        assert_at_most(dvec3_length(dvec3_sub(end, (dvec3){2.5, half, 0.6})), 5e-3);
        cairn_world_destroy(world);
    }
}

TEST(nothing_fast_passes_through_a_mesh)
{
    rng random = {1};
    for (int trial = 0; trial < 60; trial++) {
        cairn_world *world = world_on(trial % 2 ? flat_floor(0) : terrain(&random, 0.1));
        cairn_body_def def = cairn_body_defaults();
        def.pose = (cairn_pose){{0, 3, 0}, random_rotation(&random)};
        def.velocity = vec3_from(dvec3_add(random_in_cube(&random, 10), (dvec3){0, -120, 0}));
        cairn_shape *shape = cairn_shape_box((vec3){0.1f, 0.05f, 0.15f});
        const cairn_body body = add(world, shape, def);
        for (int i = 0; i < 4; i++) {
            run(world, 1);
            assert_at_least(cairn_body_pose(world, body).position.y, -0.1);
        }
        cairn_world_destroy(world);
    }
}

TEST(things_dropped_on_terrain_end_up_lying_on_it)
{
    rng random = {2};
    cairn_world *world = world_on(terrain(&random, 0.06));
    cairn_body bodies[17];
    cairn_world_bodies(world, bodies, 1);
    for (int i = 0; i < 16; i++) {
        cairn_body_def def = cairn_body_defaults();
        def.pose = (cairn_pose){{2 * (i & 3) - 3, 1, 2 * (i >> 2) - 3}, random_rotation(&random)};
        bodies[i + 1] = add(world,
                            i % 3 == 0   ? table()
                            : i % 3 == 1 ? cairn_shape_box((vec3){0.5f, 0.2f, 0.4f})
                                         : random_rock(&random, 16, (dvec3){0.6, 0.3, 0.4}),
                            def);
    }
    run(world, 420);
    for (int i = 1; i <= 16; i++) {
        cairn_distance gap;
        assert_ok(cairn_body_distance(world, bodies[0], bodies[i], &gap));
        assert_near(gap.distance, 0, 2e-3);
        assert_at_most(vec3_length(cairn_body_velocity(world, bodies[i])), 0.1);
    }
    cairn_world_destroy(world);
}

TEST(a_triangles_material_replaces_the_bodys)
{
    const float heights[4] = {0};
    const cairn_material ice = {0.015f, 0};
    cairn_world *world = world_on(cairn_shape_heightfield(
        &(cairn_heightfield_def){heights, 2, 2, 40, 40, NULL, &ice, .material_count = 1}));
    cairn_body_def def = cairn_body_defaults();
    def.pose.position.y = 0.5;
    def.velocity.x = 5;
    const cairn_body cube = add(world, cairn_shape_box((vec3){0.5f, 0.5f, 0.5f}), def);
    run(world, 60);
    assert_near(cairn_body_velocity(world, cube).x, 5 - 9.81 * sqrt(0.015 * 0.6), 0.02);
    cairn_world_destroy(world);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nothing_that_rolls_or_glides_feels_a_seam),
        cmocka_unit_test(a_cube_of_any_size_glides_on_a_tilted_mesh_far_from_its_origin),
        cmocka_unit_test(nothing_fast_passes_through_a_mesh),
        cmocka_unit_test(things_dropped_on_terrain_end_up_lying_on_it),
        cmocka_unit_test(a_triangles_material_replaces_the_bodys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
