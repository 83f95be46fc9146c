/* The conversions to and from cglm, against rotations in closed form. */
#include "tests/support/test.h"

#include <cairn/cglm.h>

/* A third of a turn about (1, 1, 1), which takes X to Y, Y to Z and Z to X. */
static const cairn_quat CYCLE = {0.5f, 0.5f, 0.5f, 0.5f};
static const cairn_dvec3 FAR = {1e9, -2e9, 3e9};

static void assert_vector(vec3s vector, double x, double y, double z)
{
    assert_near(vector.x, x, 1e-6);
    assert_near(vector.y, y, 1e-6);
    assert_near(vector.z, z, 1e-6);
}

TEST(vectors_and_rotations_mean_the_same_in_both)
{
    const cairn_vec3 vector = {1, 2, 3};
    assert_vector(glms_quat_rotatev(cairn_quat_to_cglm(CYCLE), cairn_vec3_to_cglm(vector)), 3, 1,
                  2);
    assert_vector(cairn_vec3_to_cglm(cairn_vec3_from_cglm((vec3){4, 5, 6})), 4, 5, 6);

    const cairn_quat about_z = cairn_quat_from_cglm(glms_quatv(1, GLMS_ZUP).raw);
    assert_vector((vec3s){{about_z.x, about_z.y, about_z.z}}, 0, 0, sin(0.5));
    assert_near(about_z.w, cos(0.5), 1e-6);
    assert_vector(glms_quat_rotatev(cairn_quat_to_cglm(about_z), GLMS_XUP), cos(1), sin(1), 0);
}

TEST(matrices_keep_their_columns)
{
    const cairn_mat3 matrix = {{1, 2, 3}, {4, 5, 6}, {7, 8, 9}};
    mat3s converted = cairn_mat3_to_cglm(matrix);
    assert_vector(glms_mat3_mulv(converted, GLMS_YUP), 4, 5, 6);
    const cairn_mat3 back = cairn_mat3_from_cglm(converted.raw);
    assert_memory_equal(&back, &matrix, sizeof matrix);
}

TEST(poses_stay_precise_far_from_the_origin)
{
    const cairn_pose pose = {{FAR.x + 0.125, FAR.y + 0.25, FAR.z - 0.5}, CYCLE};
    mat4s model = cairn_pose_to_cglm(pose, FAR);
    assert_vector(glms_mat4_mulv3(model, (vec3s){{1, 2, 3}}, 1), 3.125, 1.25, 1.5);

    const cairn_pose back = cairn_pose_from_cglm(model.raw, FAR);
    assert_vector(cairn_dvec3_to_cglm(back.position, pose.position), 0, 0, 0);
    assert_vector(glms_quat_rotatev(cairn_quat_to_cglm(back.rotation), GLMS_XUP), 0, 1, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vectors_and_rotations_mean_the_same_in_both),
        cmocka_unit_test(matrices_keep_their_columns),
        cmocka_unit_test(poses_stay_precise_far_from_the_origin),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
