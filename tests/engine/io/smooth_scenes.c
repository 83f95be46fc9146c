/* Smooth shapes in scene files. */
#include "tests/engine/io/samples.h"

#define SCENE(keys) "{'shapes': {'s': {" keys "}}, 'bodies': [{'shape': 's'}]}"
#define OCTAHEDRON "[[3, 0, 0], [1, 0, 0], [2, 1, 0], [2, -1, 0], [2, 0, 1], [2, 0, -1]]"

static void expect_shape(const char *json, cairn_shape_kind kind, dvec3 max, double tolerance)
{
    cairn_scene *scene = cairn_scene_load(write_json(json).text, NULL);
    REQUIRE(scene);
    const cairn_shape *shape = scene->bodies->def.shape;
    const cairn_aabb bounds = cairn_shape_bounds(shape, cairn_pose_identity());
    assert_int_equal(cairn_shape_kind_of(shape), kind);
    assert_at_most(dvec3_length(dvec3_sub(bounds.max, max)), tolerance);
    cairn_scene_destroy(scene);
}

static void expect_error(const char *json, const char *cause)
{
    REQUIRE(!cairn_scene_load(write_json(json).text, NULL));
    assert_error_names(cause);
}

TEST(each_type_reads_its_keys)
{
    expect_shape(SCENE("'type': 'ellipsoid', 'radii': [1, 2, 3]"), CAIRN_SHAPE_ELLIPSOID,
                 (dvec3){1, 2, 3}, 1e-9);
    expect_shape(SCENE("'type': 'superquadric', 'radii': [1, 2, 3], 'exponents': [0.5, 1.5]"),
                 CAIRN_SHAPE_SUPERQUADRIC, (dvec3){1, 2, 3}, 1e-9);
    expect_shape(SCENE("'type': 'smooth_hull', 'points': " OCTAHEDRON
                       ", 'centre': [2, 0, 0], 'sharpness': 500"),
                 CAIRN_SHAPE_SMOOTH_HULL, (dvec3){3, 1, 1}, 1e-9);
    expect_shape(
        SCENE("'type': 'revolved', 'profile': [[2, 1], [2, -1]], 'sharpness': 3, 'flatness': 0.25"),
        CAIRN_SHAPE_REVOLVED, (dvec3){2 * cbrt(2), 2, 2 * cbrt(2)}, 1e-9);
}

TEST(a_smooth_hull_is_fitted_to_a_mesh_that_does_not_surround_its_origin)
{
    write_scratch_text("corner.obj", CORNER_OBJ);
    expect_shape(SCENE("'type': 'smooth_hull', 'mesh': 'corner.obj', 'scale': 2, 'vertices': 8"),
                 CAIRN_SHAPE_SMOOTH_HULL, (dvec3){3, 5, 7}, 0.05);
}

TEST(bad_shapes_get_their_cause)
{
    expect_error(SCENE("'type': 'superquadric', 'radii': [1, 1, 1], 'exponents': [1, 2]"),
                 "below 2");
    expect_error(SCENE("'type': 'ellipsoid', 'radii': [1, 1, 1], 'exponents': [1, 1]"),
                 "exponents");
    expect_error(SCENE("'type': 'smooth_hull', 'points': " OCTAHEDRON), "surround");
    expect_error(SCENE("'type': 'revolved', 'profile': [[1, 1, 1]]"), "profile");
    expect_error(SCENE("'type': 'revolved', 'profile': [[1, 0]], 'sharpness': 1"), "sharpness");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_type_reads_its_keys),
        cmocka_unit_test(a_smooth_hull_is_fitted_to_a_mesh_that_does_not_surround_its_origin),
        cmocka_unit_test(bad_shapes_get_their_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
