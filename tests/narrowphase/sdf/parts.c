/* Cuboids, detection points and the octree intersection query. */
#include "tests/support/test.h"

#include "narrowphase/sdf/field/surface.h"
#include "narrowphase/sdf/parts.h"
#include "tests/support/allocator.h"
#include "tests/support/sdf_pairs.h"

static vec3 points[CAIRN_SDF_MAX_POINTS];

static bool cuboid_holds(const cairn_cuboid *c, vec3 point)
{
    const vec3 at = vec3_abs(quat_unapply(c->rotation, vec3_sub(point, c->centre)));
    return at.x <= c->half_extents.x && at.y <= c->half_extents.y && at.z <= c->half_extents.z;
}

static double cuboid_volume(const cairn_cuboid *c)
{
    return 8.0 * c->half_extents.x * c->half_extents.y * c->half_extents.z;
}

static double nearest_point(int count, vec3 to)
{
    float least = FLT_MAX;
    for (int i = 0; i < count; i++)
        least = min_float(least, vec3_length_squared(vec3_sub(points[i], to)));
    return sqrtf(least);
}

TEST(cuboids_and_points_cover_the_surface)
{
    cairn_shape *creature = sdf_creature();
    cairn_shape *shapes[] = {creature, baked_copy(creature, 48), sdf_cup()};
    for (int s = 0; s < COUNT_OF(shapes); s++) {
        cairn_cuboid cuboids[CAIRN_SDF_MAX_CUBOIDS];
        const int cuboid_count = cairn_sdf_cuboids(shapes[s], cuboids, CAIRN_SDF_MAX_CUBOIDS);
        const int count = cairn_sdf_detection_points(shapes[s], points, CAIRN_SDF_MAX_POINTS);
        cairn_triangles *mesh = cairn_shape_triangles(shapes[s]);
        for (int v = 0; v < mesh->vertex_count; v += 7) {
            bool held = false;
            for (int c = 0; c < cuboid_count; c++)
                held = held || cuboid_holds(&cuboids[c], mesh->positions[v]);
            REQUIRE(held);
            assert_at_most(nearest_point(count, mesh->positions[v]),
                           1.01 * sdf_shape_of(shapes[s])->parts->spacing);
        }
        for (int i = 0; i < count; i++)
            assert_near(field_sample_at(sdf_shape_of(shapes[s])->field, points[i]).value, 0, 1e-3);
        cairn_triangles_destroy(mesh);
        cairn_shape_release(shapes[s]);
    }
}

TEST(a_turned_box_is_one_tight_cuboid_with_points_on_its_corners)
{
    rng random = {1};
    for (int i = 0; i < 4; i++) {
        cairn_sdf_node node = cairn_sdf_node_defaults(CAIRN_SDF_BOX);
        node.half_extents = (vec3){0.5f, 0.2f, 0.3f};
        node.rotation = random_rotation(&random);
        cairn_shape *box = sdf_of(&node, 1);
        cairn_cuboid found;
        assert_int_equal(cairn_sdf_cuboids(box, &found, 1), 1);
        assert_between(cuboid_volume(&found), box->volume, 1.15 * box->volume);
        const int count = cairn_sdf_detection_points(box, points, CAIRN_SDF_MAX_POINTS);
        assert_at_most(nearest_point(count, quat_apply(node.rotation, node.half_extents)), 0.01);
        cairn_shape_release(box);
    }
}

TEST(cuboids_follow_a_concave_shape)
{
    cairn_shape *ring = sdf_round(CAIRN_SDF_TORUS, 0.05f, 0.5f);
    cairn_cuboid cuboids[CAIRN_SDF_MAX_CUBOIDS];
    const int count = cairn_sdf_cuboids(ring, cuboids, CAIRN_SDF_MAX_CUBOIDS);
    double volume = 0;
    for (int c = 0; c < count; c++) {
        REQUIRE(!cuboid_holds(&cuboids[c], (vec3){0, 0, 0}));
        volume += cuboid_volume(&cuboids[c]);
    }
    assert_at_most(volume, 3 * ring->volume);
    cairn_shape_release(ring);
}

TEST(building_survives_each_allocation_failing)
{
    cairn_shape *ball = sdf_round(CAIRN_SDF_SPHERE, 1, 0);
    const sdf_field *field = sdf_shape_of(ball)->field;
    field_surface surface;
    REQUIRE(cairn__surface_extract(field, 0.2f, &ball->allocator, &surface));
    bool built = false;
    for (int failing = 1; !built; failing++) {
        counting_heap heap = {.failing_call = failing};
        const cairn_allocator allocator = heap_allocator(&heap);
        sdf_parts *parts = cairn__sdf_parts_create(field, &surface, &allocator);
        built = parts != NULL;
        REQUIRE(built ? failing > 1 : cairn_last_status() == CAIRN_ERROR_MEMORY);
        cairn__sdf_parts_destroy(parts, &allocator);
        assert_int_equal(shared_add(&heap.live_bytes, 0), 0);
    }
    cairn__surface_release(&surface, &ball->allocator);
    cairn_shape_release(ball);
}

static cairn_sdf_intersection_def two_of(const cairn_shape *shape, double apart)
{
    cairn_sdf_intersection_def def = cairn_sdf_intersection_defaults();
    def.shape_a = def.shape_b = shape;
    def.pose_b.position.x = apart;
    return def;
}

TEST(the_octree_closes_in_on_a_lens)
{
    cairn_shape *ball = sdf_round(CAIRN_SDF_SPHERE, 1, 0);
    cairn_sdf_intersection_def def = two_of(ball, 1.2);
    def.pose_b.rotation = (quat){0.3f, 0.1f, -0.5f, 0.8f};
    const double lens = PI * (4 + 1.2) * 0.8 * 0.8 / 12;
    double doubt = DBL_MAX;
    for (def.depth = 4; def.depth <= 6; def.depth++) {
        cairn_sdf_intersection found;
        assert_ok(cairn_sdf_intersect(&def, &found));
        assert_between(lens, found.least_volume, found.greatest_volume);
        assert_at_most(found.greatest_volume - found.least_volume, 0.6 * doubt);
        doubt = found.greatest_volume - found.least_volume;
    }
    cairn_shape_release(ball);
}

TEST(the_octree_keeps_a_thin_overlap_and_clears_linked_rings)
{
    cairn_shape *ball = sdf_round(CAIRN_SDF_SPHERE, 1, 0);
    cairn_sdf_intersection found;
    cairn_sdf_intersection_def def = two_of(ball, 1.99999);
    def.depth = 3;
    assert_ok(cairn_sdf_intersect(&def, &found));
    REQUIRE(found.cell_count > 0 && found.least_volume == 0);

    cairn_shape *ring = sdf_round(CAIRN_SDF_TORUS, 0.1f, 0.5f);
    def = two_of(ring, 0.7);
    def.pose_b.rotation = (quat){1, 0, 0, 1};
    assert_ok(cairn_sdf_intersect(&def, &found));
    REQUIRE(found.cell_count == 0);
    cairn_shape_release(ring);
    cairn_shape_release(ball);
}

static bool stop_at_third(void *context, const cairn_sdf_cell *cell)
{
    int *seen = context;
    REQUIRE(cell->half_extents.x > 0);
    return ++*seen < 3;
}

TEST(a_visitor_can_stop_the_octree)
{
    cairn_shape *ball = sdf_round(CAIRN_SDF_SPHERE, 1, 0);
    cairn_sdf_intersection_def def = two_of(ball, 1);
    int seen = 0;
    def.visit = stop_at_third;
    def.context = &seen;
    cairn_sdf_intersection found = {.cell_count = -1};
    assert_int_equal(cairn_sdf_intersect(&def, &found), CAIRN_ERROR_CANCELLED);
    REQUIRE(seen == 3 && found.cell_count == -1);
    cairn_shape_release(ball);
}

static void assert_refused(cairn_sdf_intersection_def def, const char *name)
{
    cairn_sdf_intersection found;
    assert_int_equal(cairn_sdf_intersect(&def, &found), CAIRN_ERROR_ARGUMENT);
    assert_error_names(name);
}

TEST(bad_arguments_are_named)
{
    cairn_shape *ball = sdf_round(CAIRN_SDF_SPHERE, 1, 0), *convex = cairn_shape_sphere(1);
    assert_refused(two_of(NULL, 0), "shape_a");
    assert_refused(two_of(ball, NAN), "pose_b");
    cairn_sdf_intersection_def def = two_of(ball, 0);
    REQUIRE(cairn_sdf_intersect(&def, NULL) == CAIRN_ERROR_ARGUMENT);
    def.depth = CAIRN_SDF_MAX_OCTREE_DEPTH + 1;
    assert_refused(def, "depth");
    def.pose_a.rotation = (quat){0};
    assert_refused(def, "pose_a");
    def.shape_b = convex;
    assert_refused(def, "shape_b");

    REQUIRE(cairn_sdf_cuboids(ball, NULL, 0) > 0 && cairn_sdf_cuboids(ball, NULL, 1) == 0);
    assert_error_names("cuboids");
    REQUIRE(cairn_sdf_detection_points(ball, points, -1) == 0);
    assert_error_names("capacity");
    REQUIRE(cairn_sdf_detection_points(convex, NULL, 0) == 0);
    assert_error_names("not an SDF");
    cairn_shape_release(convex);
    cairn_shape_release(ball);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cuboids_and_points_cover_the_surface),
        cmocka_unit_test(a_turned_box_is_one_tight_cuboid_with_points_on_its_corners),
        cmocka_unit_test(cuboids_follow_a_concave_shape),
        cmocka_unit_test(building_survives_each_allocation_failing),
        cmocka_unit_test(the_octree_closes_in_on_a_lens),
        cmocka_unit_test(the_octree_keeps_a_thin_overlap_and_clears_linked_rings),
        cmocka_unit_test(a_visitor_can_stop_the_octree),
        cmocka_unit_test(bad_arguments_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
