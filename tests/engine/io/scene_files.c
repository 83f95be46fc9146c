/* What scene and query files mean. */
#include "tests/engine/io/samples.h"

#include "base/scalar.h"

static cairn_scene *load(const char *json)
{
    cairn_scene *scene = cairn_scene_load(write_json(json).text, NULL);
    REQUIRE(scene);
    return scene;
}

static void expect_at(dvec3 point, double x, double y, double z)
{
    assert_at_most(dvec3_length(dvec3_sub(point, (dvec3){x, y, z})), 1e-5);
}

static dvec3 position_of(const cairn_scene *scene, int body)
{
    return scene->bodies[body].def.pose.position;
}

TEST(a_bare_scene_has_the_documented_defaults)
{
    cairn_scene *scene = load(BALLS "{'shape': 'ball'}]}");
    assert_near(scene->timestep, 1.0 / 60, 1e-9);
    assert_near(scene->world.gravity.y, -9.81, 1e-6);
    REQUIRE(scene->steps == 600 && scene->world.sleep && !scene->has_camera && !*scene->title);
    const cairn_scene_body *body = scene->bodies;
    REQUIRE(scene->body_count == 1 && !*body->name && !body->has_colour);
    REQUIRE(body->def.motion == CAIRN_MOTION_DYNAMIC && body->def.density == 1000);
    REQUIRE(body->def.surface.material.friction == 0.6f && body->def.pose.rotation.w == 1);
    cairn_scene_destroy(scene);
}

TEST(every_key_reaches_its_field)
{
    cairn_scene *scene =
        load(BALLS
             "{'shape': 'ball', 'name': 'n', 'motion': 'kinematic', 'position': [1e7, 0.1, 3],"
             "'rotation': [0, 0, 3e30, 4e30], 'velocity': [1, 2, 3], 'angular_velocity': [4, 5, 6],"
             "'mass': 7, 'friction': 8, 'restitution': 0.5, 'rolling_resistance': 9,"
             "'spinning_resistance': 10, 'surface_velocity': [11, 0, 0], 'linear_damping': 12,"
             "'angular_damping': 13, 'gravity_scale': -14, 'locks': ['move_y', 'turn_z'],"
             "'can_sleep': false, 'asleep': true, 'sensor': true, 'category': 4294967295,"
             "'mask': 15, 'group': -16, 'user_data': 9007199254740991, 'colour': '#ff0033',"
             "'note': [{}]}], 'version': 1, 'title': 't', 'description': 'd', 'steps': 1e2,"
             "'timestep': 0.5, 'sleep': false, 'hit_speed': 2, 'gravity': [3, 0, 0],"
             "'camera': {'position': [1, 2, 3], 'target': [4, 5, 6]}}");
    REQUIRE(*scene->title == 't' && *scene->description == 'd' && scene->steps == 100);
    REQUIRE(scene->timestep == 0.5f && !scene->world.sleep && scene->world.hit_speed == 2);
    REQUIRE(scene->world.gravity.x == 3 && scene->has_camera);
    REQUIRE(scene->camera_position.z == 3 && scene->camera_target.z == 6);

    const cairn_body_def def = scene->bodies[0].def;
    REQUIRE(def.motion == CAIRN_MOTION_KINEMATIC && def.pose.position.y == 0.1);
    REQUIRE(def.pose.rotation.z == 0.6f && def.pose.rotation.w == 0.8f);
    REQUIRE(def.velocity.z == 3 && def.angular_velocity.z == 6);
    assert_near(def.density * PI / 6, 7, 1e-5);
    REQUIRE(def.surface.material.friction == 8 && def.surface.material.restitution == 0.5f);
    REQUIRE(def.surface.rolling_resistance == 9 && def.surface.spinning_resistance == 10);
    REQUIRE(def.surface.velocity.x == 11 && def.dynamics.linear_damping == 12);
    REQUIRE(def.dynamics.angular_damping == 13 && def.dynamics.gravity_scale == -14);
    assert_int_equal(def.dynamics.locks, CAIRN_LOCK_MOVE_Y | CAIRN_LOCK_TURN_Z);
    REQUIRE(!def.dynamics.can_sleep && def.asleep && def.sensor);
    REQUIRE(def.filter.category == UINT32_MAX && def.filter.mask == 15 && def.filter.group == -16);
    assert_int_equal(def.user_data, 9007199254740991u);
    expect_at(dvec3_from(scene->bodies[0].colour), 1, 0, 0.2);
    cairn_scene_destroy(scene);
}

TEST(an_axis_and_angle_agree_with_the_c_library)
{
    for (int degrees = -800; degrees <= 800; degrees += 37) {
        char json[256];
        (void)snprintf(json, sizeof json,
                       BALLS "{'shape': 'ball', 'rotation': {'axis': [0, 2, 0], 'degrees': %d}}]}",
                       degrees);
        cairn_scene *scene = load(json);
        assert_near(scene->bodies[0].def.pose.rotation.y, sin(degrees * PI / 360), 6e-8);
        assert_near(scene->bodies[0].def.pose.rotation.w, cos(degrees * PI / 360), 6e-8);
        cairn_scene_destroy(scene);
    }
}

TEST(a_grid_fills_layer_by_layer)
{
    cairn_scene *scene = load(BALLS "{'shape': 'ball', 'name': 'b', 'position': [1, 1, 1],"
                                    "'repeat': {'grid': [2, 4, 3], 'spacing': [1, 10, 100]}}]}");
    assert_int_equal(scene->body_count, 24);
    for (int i = 0; i < 24; i++) {
        const div_t layer = div(i, 6), row = div(layer.rem, 2);
        expect_at(position_of(scene, i), 1 + row.rem, 1 + 10 * layer.quot, 1 + 100 * row.quot);
    }
    assert_string_equal(scene->bodies[23].name, "b[23]");
    cairn_scene_destroy(scene);
}

TEST(rows_shrink_to_a_pyramid_and_stagger_to_a_wall)
{
    cairn_scene *scene = load(
        BALLS
        "{'shape': 'ball', 'repeat': [{'count': 4, 'step': [1, 0, 0]}, {'count': 4, 'step': [0, 0, "
        "1]},"
        " {'count': 9, 'step': [0.5, 1, 0.5], 'shrink': 1}]},"
        "{'shape': 'ball', 'repeat': {'count': 3, 'step': [0, 1, 0], 'stagger': [7, 0, 0]}}]}");
    assert_int_equal(scene->body_count, 16 + 9 + 4 + 1 + 3);
    expect_at(position_of(scene, 29), 1.5, 3, 1.5);
    expect_at(position_of(scene, 31), 7, 1, 0);
    expect_at(position_of(scene, 32), 0, 2, 0);
    cairn_scene_destroy(scene);
}

TEST(steps_turn_with_their_copies)
{
    cairn_scene *scene = load(
        BALLS
        "{'shape': 'ball', 'position': [5, 0, 0], 'velocity': [1, 0, 0], 'repeat': {'count': 4,"
        " 'step': [1, 0, 0], 'turn': {'axis': [0, 0, 1], 'degrees': 90}}},"
        "{'shape': 'ball', 'position': [2, 0, 0], 'repeat': {'count': 2, 'about': [0, 0, 0],"
        " 'turn': {'axis': [0, 0, 1], 'angle': 1}}}]}");
    expect_at(position_of(scene, 2), 6, 1, 0);
    expect_at(position_of(scene, 3), 5, 1, 0);
    expect_at(dvec3_from(scene->bodies[1].def.velocity), 0, 1, 0);
    expect_at(dvec3_from(quat_apply(scene->bodies[3].def.pose.rotation, (vec3){1, 0, 0})), 0, -1,
              0);
    expect_at(position_of(scene, 5), 2 * cos(1), 2 * sin(1), 0);
    cairn_scene_destroy(scene);
}

TEST(random_copies_spread_evenly_and_follow_their_seed)
{
#define HEAP(seed)                                                                                 \
    "{'shape': ['a', 'b'], 'repeat': {'count': 4000}, 'random': {'seed': " #seed                   \
    ", 'position': [2, 0, 0], 'rotation': true, 'shape': true}}"
    cairn_scene *scene = load(
        "{'shapes': {'a': {'type': 'sphere', 'radius': 1}, 'b': {'type': 'sphere', 'radius': 2}},"
        "'bodies': [" HEAP(1) "," HEAP(1) "," HEAP(2) "]}");
    double mean = 0, squared = 0, upness = 0, alike = 0;
    for (int i = 0; i < 4000; i++) {
        const cairn_body_def *def = &scene->bodies[i].def;
        const double x = def->pose.position.x;
        REQUIRE(fabs(x) <= 2 && def->pose.position.y == 0);
        REQUIRE(x == position_of(scene, 4000 + i).x && x != position_of(scene, 8000 + i).x);
        mean += x / 4000;
        squared += x * x / 4000;
        upness += pow(quat_apply(def->pose.rotation, (vec3){0, 1, 0}).y, 2) / 4000;
        alike += (def->shape == scene->bodies[i + 1].def.shape) / 4000.0;
    }
    assert_near(mean, 0, 0.07);
    assert_near(squared, 4.0 / 3, 0.07);
    assert_near(upness, 1.0 / 3, 0.02);
    assert_near(alike, 0.5, 0.03);
    cairn_scene_destroy(scene);
}

TEST(a_repeat_joins_neighbours_along_each_level)
{
    cairn_scene *scene = load(
        BALLS "{'shape': 'ball'}, {'shape': 'ball', 'repeat': ["
              "{'count': 3, 'step': [2, 0, 0], 'joint': {'type': 'hinge', 'anchor': [1, 5, 0]}},"
              "{'count': 2, 'step': [0, 0, 4], 'joint': {'type': 'ball'}}]}]}");
    assert_int_equal(scene->joint_count, 2 * 2 + 3);
    const cairn_scene_joint hinge = scene->joints[3], ball = scene->joints[6];
    REQUIRE(hinge.a == 5 && hinge.b == 6 && hinge.def.kind == CAIRN_JOINT_HINGE);
    expect_at(hinge.def.anchor, 3, 5, 4);
    REQUIRE(ball.a == 3 && ball.b == 6);
    expect_at(ball.def.anchor, 4, 0, 2);
    cairn_scene_destroy(scene);
}

TEST(joints_find_their_bodies_and_drives)
{
    cairn_scene *scene = load(
        BALLS
        "{'shape': 'ball', 'name': 'b', 'repeat': {'count': 3, 'step': [1, 0, 0]}}], 'joints': ["
        "{'type': 'hinge', 'a': 'b[2]', 'axis': [1, 0, 0], 'side': [0, 0, 1], 'limits': [-1, "
        "3.1416],"
        " 'motor_speed': 2, 'motor_force': 3, 'break_force': 4, 'break_torque': 5, 'collide': "
        "true},"
        "{'type': 'distance', 'a': 0, 'b': 2, 'spring_target': 1, 'spring_stiffness': 2,"
        " 'spring_damping': 3, 'user_data': 4},"
        "{'type': 'six_dof', 'a': null, 'b': 1, 'move_y': 'locked', 'turn_z': {'limits': [0, 1]}},"
        "{'type': 'swing_twist', 'b': 1, 'swing_limit': 0.5}]}");
    const cairn_scene_joint *j = scene->joints;
    const cairn_drive turn = j[0].def.drives[CAIRN_FREEDOM_TURN_X], length = j[1].def.drives[0];
    REQUIRE(j[0].a == 2 && j[0].b == -1 && j[0].def.axis.x == 1 && j[0].def.side.z == 1);
    REQUIRE(turn.limited && turn.lower == -1 && turn.upper == (float)PI);
    REQUIRE(turn.motor_speed == 2 && turn.motor_force == 3);
    REQUIRE(j[0].def.break_force == 4 && j[0].def.break_torque == 5 && j[0].def.collide);
    REQUIRE(j[1].def.anchor.x == 0 && j[1].def.anchor_b.x == 2 && j[1].def.user_data == 4);
    REQUIRE(length.spring_target == 1 && length.spring_stiffness == 2 &&
            length.spring_damping == 3);
    REQUIRE(j[2].a == -1 && j[2].def.drives[1].limited && !j[2].def.drives[0].limited);
    REQUIRE(j[2].def.drives[5].upper == 1 && j[3].def.swing_limit == 0.5f);

    cairn_joint joints[4];
    cairn_world *world = cairn_scene_create_world(scene, NULL, NULL, joints);
    REQUIRE(world);
    assert_int_equal(cairn_joint_state_of(world, joints[1]).user_data, 4);
    cairn_world_destroy(world);
    cairn_scene_destroy(scene);
}

TEST(worlds_from_one_scene_agree_and_outlive_it)
{
    cairn_scene *scene =
        load(BALLS "{'shape': 'ball', 'position': [0, 9, 0]}], 'gravity': [0, -2, 0]}");
    cairn_body ball;
    cairn_world *first = cairn_scene_create_world(scene, NULL, &ball, NULL);
    cairn_world *second = cairn_scene_create_world(scene, &scene->world, NULL, NULL);
    cairn_scene_destroy(scene);
    for (int i = 0; i < 60; i++) {
        assert_ok(cairn_world_step(first, 1.0f / 60));
        assert_ok(cairn_world_step(second, 1.0f / 60));
    }
    assert_near(cairn_body_pose(first, ball).position.y, 8, 0.02);
    assert_int_equal(cairn_world_hash(first), cairn_world_hash(second));
    cairn_world_destroy(first);
    cairn_world_destroy(second);
}

TEST(a_query_file_places_its_pairs)
{
    cairn_pair_file *file = cairn_pair_file_load(
        write_json(
            "{'shapes': {'s': {'type': 'sphere', 'radius': 1}, 'c': {'type': 'cone', 'radius': 1,"
            " 'half_height': 2}}, 'pairs': [{'a': {'shape': 'c'}, 'b': {'shape': 's',"
            " 'position': [0, 7, 0]}, 'expect': {'any': [1]}, 'note': 'n'}]}")
            .text,
        NULL);
    REQUIRE(file && file->pair_count == 1);
    cairn_distance answer;
    assert_ok(cairn_pair_distance(file->pairs, &answer));
    assert_near(answer.distance, 4, 1e-6);
    cairn_pair_file_destroy(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bare_scene_has_the_documented_defaults),
        cmocka_unit_test(every_key_reaches_its_field),
        cmocka_unit_test(an_axis_and_angle_agree_with_the_c_library),
        cmocka_unit_test(a_grid_fills_layer_by_layer),
        cmocka_unit_test(rows_shrink_to_a_pyramid_and_stagger_to_a_wall),
        cmocka_unit_test(steps_turn_with_their_copies),
        cmocka_unit_test(random_copies_spread_evenly_and_follow_their_seed),
        cmocka_unit_test(a_repeat_joins_neighbours_along_each_level),
        cmocka_unit_test(joints_find_their_bodies_and_drives),
        cmocka_unit_test(worlds_from_one_scene_agree_and_outlive_it),
        cmocka_unit_test(a_query_file_places_its_pairs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
