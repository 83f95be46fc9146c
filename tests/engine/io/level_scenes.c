/* Meshes, height fields and compounds in scene files. */
#include "tests/engine/io/samples.h"

#include "narrowphase/shapes/shape.h"

#define SCENE_OF(keys)                                                                             \
    "{'shapes': {'s': {" keys "}, 'ball': {'type': 'sphere', 'radius': 1}}, "                      \
    "'bodies': [{'shape': 's', 'motion': 'static'}]}"
#define TRIANGLE "'type': 'mesh', 'vertices': [[0, 0, 0], [0, 0, 1], [2, 0, 0]]"
#define CELLS "'type': 'heightfield', 'heights': [[0, 0, 0], [0, 0, 5]]"

typedef struct contents {
    int parts;
    double friction; /* summed over the parts that have a material */
} contents;

static bool count_part(void *context, const shape_part *part)
{
    contents *found = context;
    found->parts++;
    found->friction += part->material ? part->material->friction : 0;
    return true;
}

static void expect_level(const char *json, dvec3 max, contents wanted)
{
    cairn_scene *scene = cairn_scene_load(write_json(json).text, NULL);
    REQUIRE(scene);
    const cairn_shape *shape = scene->bodies->def.shape;
    contents found = {0, 0};
    shape->methods->visit_parts(shape, &shape->bounds, count_part, &found);
    assert_at_most(dvec3_length(dvec3_sub(shape->bounds.max, max)), 1e-6);
    assert_int_equal(found.parts, wanted.parts);
    assert_near(found.friction, wanted.friction, 1e-6);
    cairn_scene_destroy(scene);
}

TEST(each_type_reads_its_keys)
{
    expect_level(SCENE_OF(TRIANGLE ", 'triangles': [[0, 1, 2]], 'materials': [{'friction': 2}]"),
                 (dvec3){2, 0, 1}, (contents){1, 2});
    write_scratch_text("one.obj", "v 0 0 0\nv 0 0 1\nv 1 1 0\nf 1 2 3\n");
    expect_level(SCENE_OF("'type': 'mesh', 'mesh': 'one.obj', 'scale': 3"), (dvec3){3, 3, 3},
                 (contents){1, 0});
    expect_level(SCENE_OF(CELLS ", 'spacing': 2"), (dvec3){2, 5, 1}, (contents){4, 0});
    expect_level(SCENE_OF(CELLS ", 'spacing': [1, 6], 'holes': [[0, 1]], 'materials': "
                                "[{}, {'friction': 1}], 'triangle_materials': [0, 1, 1, 1]"),
                 (dvec3){0, 0, 3}, (contents){2, 1.6});
    expect_level(SCENE_OF("'type': 'compound', 'children': [{'shape': 'ball', 'friction': 3}, "
                          "{'type': 'box', 'half_extents': [4, 1, 1], 'position': [0, 1, 0], "
                          "'rotation': [0, 0, 1, 1]}]"),
                 (dvec3){1, 5, 1}, (contents){2, 3});
}

TEST(bad_shapes_get_their_cause)
{
    static const char *const cases[][2] = {
        {SCENE_OF(TRIANGLE ", 'triangles': [[0, 1, 3]]"), "triangles"},
        {SCENE_OF(TRIANGLE ", 'triangles': [[0, 1, 1]]"), "area"},
        {SCENE_OF("'type': 'heightfield', 'heights': [[0, 0]]"), "two rows"},
        {SCENE_OF("'type': 'heightfield', 'hieghts': [[0, 0]]"), "heights"},
        {SCENE_OF(CELLS ", 'holes': [[1, 0]]"), "outside"},
        {SCENE_OF(CELLS ", 'materials': [{}], 'triangle_materials': [0]"), "4 numbers"},
        {SCENE_OF(CELLS ", 'materials': [{}], 'triangle_materials': [0, 0, 1, 0]"), "an index"},
        {SCENE_OF("'type': 'compound', 'children': []"), "child"},
        {SCENE_OF("'type': 'compound', 'children': [{'shape': 's'}]"), "holds itself"},
        {SCENE_OF("'type': 'compound', 'children': [{" CELLS "}]"), "body of its own"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        REQUIRE(!cairn_scene_load(write_json(cases[i][0]).text, NULL));
        assert_error_names(cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_type_reads_its_keys),
        cmocka_unit_test(bad_shapes_get_their_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
