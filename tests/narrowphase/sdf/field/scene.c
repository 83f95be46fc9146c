/* SDF shapes in scene files. */
#include "fields.h"

#include <cairn/io.h>
#include <stdio.h>

#define SAMPLES SOURCE_DIR "/tests/narrowphase/sdf/field/"

/* A scene of one body, whose shape has these `keys`. */
static cairn_scene *load(const char *keys)
{
    char text[2048];
    const int size = snprintf(text, sizeof text,
                              "{\"shapes\": {\"s\": {\"type\": \"sdf\", %s}}, "
                              "\"bodies\": [{\"shape\": \"s\"}]}",
                              keys);
    for (char *c = text; *c; c++)
        if (*c == '`') *c = '"';
    assert_ok(cairn_file_save(SCENE_FILE, text, (size_t)size));
    return cairn_scene_load(SCENE_FILE, NULL);
}

static const cairn_shape *shape_of(const cairn_scene *scene)
{
    REQUIRE(scene);
    return scene->bodies[0].def.shape;
}

TEST(an_expression_is_read_with_each_node_in_its_parents_frame)
{
    cairn_scene *scene = load("`expression`: {`op`: `subtract`, `position`: [1, 0, 0], `rotation`: "
                              "{`axis`: [0, 0, 1], `degrees`: 90}, `of`: ["
                              "{`op`: `torus`, `major`: 0.5, `minor`: 0.2}, "
                              "{`op`: `sphere`, `radius`: 0.3, `position`: [0.5, 0, 0]}]}");
    assert_near(value_of(shape_of(scene), 1, -0.5, 0), -0.2, 1e-6);
    assert_near(value_of(shape_of(scene), 1, 0.5, 0), 0.3, 1e-6);
    cairn_scene_destroy(scene);
}

TEST(a_mesh_is_baked_at_its_scale_and_resolution_and_a_file_is_loaded)
{
    cairn_scene *scene =
        load("`mesh`: `" SOURCE_DIR "/assets/meshes/bunny.obj`, `scale`: 2, `resolution`: 32");
    assert_near(info_of(shape_of(scene)).feature_size, 2.0 / 32, 1e-5);
    cairn_scene_destroy(scene);
    scene = load("`file`: `" SAMPLES "neural_v1.sdf`");
    assert_int_equal(info_of(shape_of(scene)).kind, CAIRN_SDF_NEURAL);
    cairn_scene_destroy(scene);
}

TEST(mistakes_are_reported_with_their_place)
{
    static const char *const MISTAKES[][2] = {
        {"`expresion`: {}", "did you mean \"expression\""},
        {"`expression`: {`op`: `union`, `of`: [{`op`: `sphere`, `radius`: -1}]}", "of[0].radius"},
        {"`expression`: {`op`: `union`, `of`: []}", "expression.of"},
        {"`expression`: {`op`: `torus`, `major`: 1}", "minor"},
        {"`mesh`: `a.obj`, `file`: `a.sdf`", "only one of"},
        {"`mesh`: `a.obj`, `resolution`: 5000", "resolution"},
        {"`mesh`: `a.obj`, `storage`: `nueral`", "neural"},
        {"`file`: `" SAMPLES "scene.c`", "scene.c: these bytes are not a baked SDF"}};
    for (int i = 0; i < COUNT_OF(MISTAKES); i++) {
        assert_null(load(MISTAKES[i][0]));
        assert_error_names(MISTAKES[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_expression_is_read_with_each_node_in_its_parents_frame),
        cmocka_unit_test(a_mesh_is_baked_at_its_scale_and_resolution_and_a_file_is_loaded),
        cmocka_unit_test(mistakes_are_reported_with_their_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
