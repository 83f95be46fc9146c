/* A bad scene gets its file, place and cause, and nothing leaks. */
#include "tests/engine/io/samples.h"

#include "tests/support/allocator.h"

#include <jansson.h>

#define BODY(keys) BALLS "{'shape': 'ball', " keys "}]}"
#define SHAPE(keys) "{'shapes': {'s': {" keys "}}, 'bodies': []}"
#define JOINT(keys)                                                                                \
    BALLS "{'shape': 'ball', 'name': 'left'}, {'shape': 'ball', 'name': 'twin'},"                  \
          "{'shape': 'ball', 'name': 'twin'}], 'joints': [{" keys "}]}"

static void expect_errors(const char *const (*cases)[2])
{
    for (; (*cases)[0]; cases++) {
        counting_heap heap = {0};
        const cairn_load_def def = {.allocator = heap_allocator(&heap)};
        const scratch_path path = write_json((*cases)[0]);
        if (cairn_scene_load(path.text, &def) || !strstr(cairn_last_error(), (*cases)[1]))
            FAIL("%s\nshould give: %s\nbut gave: %s\n", (*cases)[0], (*cases)[1],
                 cairn_last_error());
        assert_error_names(path.text);
        assert_int_equal(shared_load(&heap.live_bytes), 0);
    }
}

TEST(slips_in_json_get_a_hint)
{
    expect_errors(
        (const char *const[][2]){{" \n", "empty"},
                                 {"[]", "an object"},
                                 {"{'steps': 1,\n}", ":2:1: not valid JSON"},
                                 {"{'steps': 1,\n}", "remove the comma"},
                                 {"{'timestep': 0,5}", "decimals with a point"},
                                 {"{// why\n}", "no comments"},
                                 {"{'title': 'caf\xe9'}", "UTF-8"},
                                 {"{'title': 'a\\m'}", "backslash"},
                                 {"{'steps': 1, 'steps': 2}", "duplicate"},
                                 {SHAPE("'type': 'hull', 'mesh': 'meshes\\rock.obj'"), "backslash"},
                                 {0}});
}

TEST(an_unknown_name_suggests_the_near_one)
{
    expect_errors((const char *const[][2]){
        {BODY("'postion': [0, 0, 0]"),
         ":2:31: bodies[0].postion: unknown key \"postion\"; did you mean \"position\"?"},
        {BODY("'Friction': 1"), "did you mean \"friction\"?"},
        {BODY("'motion': 'statc'"), "did you mean \"static\"?"},
        {BODY("'motion': 'fixed'"), "the choices are dynamic, static, kinematic"},
        {BALLS "{'shape': 'bal'}]}", "no shape is named \"bal\"; did you mean \"ball\"?"},
        {SHAPE("'type': 'sphere', 'raduis': 1"),
         "shapes.s.raduis: unknown key \"raduis\"; did you mean \"radius\"?"},
        {SHAPE("'tpye': 'sphere'"), "did you mean \"type\"?"},
        {"{'shapes': {}, 'bodys': []}", "did you mean \"bodies\"?"},
        {JOINT("'type': 'ball', 'a': 'lfet'"), "did you mean \"left\"?"},
        {0}});
}

TEST(a_bad_value_is_named_where_it_stands)
{
    expect_errors((const char *const[][2]){
        {"{'shapes': {}}", "the key \"bodies\" is missing"},
        {"{'version': 2}", "version 2"},
        {"{'note': [true, 'a\\'], :', {'x': null}],\n\n  'steps': 1.5}",
         ":3:3: steps: expected a whole number"},
        {"{'timestep': 0}", "timestep: expected a number from 1e-06 to 1"},
        {"{'timestep': 60}", "timestep: expected a number from 1e-06 to 1"},
        {BODY("'density': 0"), "a positive number"},
        {BALLS "null]}", "an object at [0], not null"},
        {BODY("'position': [0,5, 1, 2]"), "a list of 3 numbers, not a list of 4"},
        {BODY("'position': [1e13, 0, 0]"), "position: expected a number from"},
        {BODY("'velocity': [1e39, 0, 0]"), "velocity: expected a number from"},
        {BODY("'density': '5'"), "not the text \"5\""},
        {BODY("'rotation': [0, 0, 0, 0]"), "cannot be zero"},
        {BODY("'mass': 1, 'density': 1"), "not both"},
        {BODY("'colour': '#12345'"), "a colour such as"},
        {BODY("'repeat': {'count': 2, 'shrink': 1}"), "no earlier level"},
        {SHAPE("'type': 'sphere', 'radius': 0"), "shapes.s: "},
        {SHAPE("'type': 'hull', 'points': [[0, 0, 0], [1, true, 0]]"),
         "shapes.s.points[1]: expected a number, not true"},
        {SHAPE("'type': 'hull', 'mesh': 'lost.obj'"), "lost.obj: cannot read"},
        {JOINT("'type': 'ball', 'a': 3"), "joints[0].a: expected a number from 0 to 2"},
        {JOINT("'type': 'ball', 'a': 'twin'"), "more than one body"},
        {JOINT("'type': 'ball', 'a': 0, 'b': 'left'"), "two different bodies"},
        {JOINT("'type': 'hinge', 'a': 0, 'limits': [-45, 45]"), "from -3.1416 to 3.1416"},
        {JOINT("'type': 'hinge', 'a': 0, 'motor_speed': 1"), "\"motor_force\" is missing"},
        {JOINT("'type': 'hinge', 'a': 0, 'move_x': 'locked'"), "unknown key \"move_x\""},
        {0}});
}

TEST(limits_are_met_before_the_work_is_done)
{
    char deep[200] = "";
    memset(deep, '[', sizeof deep - 1);
    expect_errors((const char *const[][2]){
        {deep, "limit of 128 levels"},
        {BODY("'repeat': {'grid': [2000000, 2000000, 2000000], 'spacing': 1}"),
         "limit of 2000000 bodies"},
        {BODY("'repeat': [{'count': 1}, {'grid': [1, 1, 1], 'spacing': 1}, {'grid': [1, 1, 1], "
              "'spacing': 1},"
              "{'grid': [1, 1, 1], 'spacing': 1}]"),
         "limit of 8 levels"},
        {0}});
    assert_int_equal(cairn_last_status(), CAIRN_ERROR_LIMIT);
}

TEST(a_world_that_cannot_be_made_names_the_entry)
{
    cairn_scene *scene = cairn_scene_load(
        write_json(
            "{'shapes': {'flat': {'type': 'hull', 'points': [[0, 0, 0], [1, 0, 0], [0, 0, 1]]}},"
            "'bodies': [{'shape': 'flat', 'motion': 'static', 'repeat': {'count': 5}},"
            " {'shape': 'flat'}]}")
            .text,
        NULL);
    REQUIRE(scene);
    assert_null(cairn_scene_create_world(scene, NULL, NULL, NULL));
    assert_error_names("scene.json: bodies[1]: ");
    cairn_scene_destroy(scene);
}

static counting_heap heap;

static void *json_allocate(size_t size)
{
    return heap_allocate(&heap, size, sizeof(double));
}

static void json_release(void *memory)
{
    if (memory) heap_release(&heap, memory);
}

TEST(any_allocation_may_fail)
{
    write_scratch_text("corner.obj", CORNER_OBJ);
    const scratch_path path = write_json("{'title': 't', 'shapes': {'s': {'type': 'hull', 'mesh': "
                                         "'corner.obj'}}, 'bodies': [{'shape': 's',"
                                         "'name': 'a', 'colour': '#000000', 'repeat': {'count': 2, "
                                         "'step': [9, 0, 0], 'joint': {'type': 'ball'}}}],"
                                         "'joints': [{'type': 'fixed', 'a': 'a[0]'}]}");
    json_set_alloc_funcs(json_allocate, json_release);
    for (bool reached = true; reached;) {
        heap = (counting_heap){.failing_call = heap.failing_call + 1};
        const cairn_load_def def = {.allocator = heap_allocator(&heap)};
        cairn_scene *scene = cairn_scene_load(path.text, &def);
        cairn_world *world = scene ? cairn_scene_create_world(scene, NULL, NULL, NULL) : NULL;
        reached = shared_load(&heap.calls) >= heap.failing_call;
        REQUIRE(world ? cairn_world_stats_of(world).joints == 2 : reached);
        cairn_world_destroy(world);
        cairn_scene_destroy(scene);
        assert_int_equal(shared_load(&heap.live_bytes), 0);
    }
    json_set_alloc_funcs(malloc, free);
}

TEST(any_allocation_for_a_query_file_or_a_whole_file_may_fail)
{
    const scratch_path path = write_json("{'shapes': {'s': {'type': 'sphere', 'radius': 1}},"
                                         "'pairs': [{'a': {'shape': 's'}, 'b': {'shape': 's'}}]}");
    bool reached = true;
    for (int64_t failing = 1; reached; failing++) {
        counting_heap own = {.failing_call = failing};
        const cairn_load_def def = {.allocator = heap_allocator(&own)};
        cairn_pair_file *pairs = cairn_pair_file_load(path.text, &def);
        cairn_file *file = pairs ? cairn_file_load(path.text, &def) : NULL;
        reached = shared_load(&own.calls) >= failing;
        REQUIRE(reached ? !file && cairn_last_status() == CAIRN_ERROR_MEMORY : file != NULL);
        cairn_file_destroy(file);
        cairn_pair_file_destroy(pairs);
        assert_int_equal(shared_load(&own.live_bytes), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slips_in_json_get_a_hint),
        cmocka_unit_test(an_unknown_name_suggests_the_near_one),
        cmocka_unit_test(a_bad_value_is_named_where_it_stands),
        cmocka_unit_test(limits_are_met_before_the_work_is_done),
        cmocka_unit_test(a_world_that_cannot_be_made_names_the_entry),
        cmocka_unit_test(any_allocation_may_fail),
        cmocka_unit_test(any_allocation_for_a_query_file_or_a_whole_file_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
