/* Debug lines, against where the bodies are known to be. */
#include "tests/support/allocator.h"
#include "tests/support/test.h"

#include "base/dvec3.h"
#include <cairn/cairn.h>

/* What was drawn: how much, how long, in what colour last, and within what box. */
typedef struct drawing {
    int lines, points;
    double length;
    uint32_t colour;
    dvec3 low, high;
} drawing;

static void reach(drawing *drawn, dvec3 at, uint32_t colour)
{
    drawn->low = dvec3_min(drawn->low, at);
    drawn->high = dvec3_max(drawn->high, at);
    drawn->colour = colour;
}

static void note_line(void *context, dvec3 from, dvec3 to, uint32_t colour)
{
    drawing *drawn = context;
    drawn->lines++;
    drawn->length += dvec3_length(dvec3_sub(to, from));
    reach(drawn, from, colour);
    reach(drawn, to, colour);
}

static void note_point(void *context, dvec3 at, uint32_t colour)
{
    ((drawing *)context)->points++;
    reach(context, at, colour);
}

static cairn_debug_draw_def pen_for(drawing *drawn, uint32_t layers)
{
    *drawn = (drawing){.low = {1e30, 1e30, 1e30}, .high = {-1e30, -1e30, -1e30}};
    cairn_debug_draw_def def = cairn_debug_draw_defaults();
    def.layers = layers;
    def.line = note_line;
    def.point = note_point;
    def.context = drawn;
    return def;
}

static drawing draw(const cairn_world *world, uint32_t layers)
{
    drawing drawn;
    const cairn_debug_draw_def def = pen_for(&drawn, layers);
    assert_ok(cairn_world_debug_draw(world, &def));
    return drawn;
}

static void assert_at(dvec3 point, dvec3 expected, double tolerance)
{
    assert_at_most(dvec3_length(dvec3_sub(point, expected)), tolerance);
}

static cairn_body add_body(cairn_world *world, cairn_shape *shape, cairn_motion motion, dvec3 at)
{
    cairn_body_def def = cairn_body_defaults();
    def.shape = shape;
    def.motion = motion;
    def.pose.position = at;
    const cairn_body body = cairn_body_create(world, &def);
    REQUIRE(body.id);
    cairn_shape_release(shape);
    return body;
}

static cairn_world *crate_on_floor(void)
{
    cairn_world *world = cairn_world_create(NULL);
    add_body(world, cairn_shape_box((vec3){9, 1, 9}), CAIRN_MOTION_STATIC, (dvec3){0, -1, 0});
    add_body(world, cairn_shape_box((vec3){1, 1, 1}), CAIRN_MOTION_DYNAMIC, (dvec3){3, 1, 0});
    assert_ok(cairn_world_step(world, 1.0f / 60));
    return world;
}

TEST(a_resting_crate_shows_its_four_corners_in_its_solver_s_colour)
{
    cairn_world *world = crate_on_floor();
    const drawing drawn = draw(world, CAIRN_DRAW_CONTACTS);
    assert_int_equal(drawn.points, 4);
    assert_near(drawn.length, 4 * 0.2, 1e-5);
    assert_at((dvec3){drawn.low.x, 0, drawn.low.z}, (dvec3){2, 0, -1}, 0.01);
    assert_at((dvec3){drawn.high.x, 0, drawn.high.z}, (dvec3){4, 0, 1}, 0.01);

    cairn_contact contact;
    assert_int_equal(cairn_world_contacts(world, (cairn_body){0}, &contact, 1), 1);
    assert_int_equal(drawn.colour, cairn_solver_colour(contact.solver));
    cairn_world_destroy(world);
}

TEST(each_solver_has_its_own_colour)
{
    cairn_solver a = CAIRN_SOLVER_AUTO;
    for (; cairn_solver_name(a); a++)
        for (cairn_solver b = a + 1; b == a + 1 || cairn_solver_name(b); b++)
            assert_int_not_equal(cairn_solver_colour(a), cairn_solver_colour(b));
    assert_int_equal(cairn_solver_colour(a), 0);
}

TEST(points_become_crosses_when_there_is_no_callback_for_them)
{
    cairn_world *world = crate_on_floor();
    drawing drawn;
    cairn_debug_draw_def def = pen_for(&drawn, CAIRN_DRAW_CONTACTS);
    def.point = NULL;
    assert_ok(cairn_world_debug_draw(world, &def));
    assert_int_equal(drawn.lines, 4 + 4 * 3);
    cairn_world_destroy(world);
}

TEST(an_enabled_body_shows_the_twelve_edges_of_its_box)
{
    cairn_world *world = cairn_world_create(NULL);
    const cairn_body body =
        add_body(world, cairn_shape_box((vec3){1, 2, 3}), CAIRN_MOTION_DYNAMIC, (dvec3){1e7, 0, 0});
    assert_ok(cairn_world_step(world, 1.0f / 60));
    const cairn_aabb box = cairn_body_broadphase_box(world, body);
    const dvec3 size = dvec3_sub(box.max, box.min);
    const drawing drawn = draw(world, CAIRN_DRAW_BOXES);
    assert_int_equal(drawn.lines, 12);
    assert_near(drawn.length, 4 * (size.x + size.y + size.z), 1e-6);
    assert_at(drawn.low, box.min, 0);
    assert_at(drawn.high, box.max, 0);

    assert_ok(cairn_body_set_enabled(world, body, false));
    assert_int_equal(draw(world, CAIRN_DRAW_BOXES).lines, 0);
    cairn_world_destroy(world);
}

TEST(a_hinge_shows_its_axis_and_a_tie_to_its_body)
{
    cairn_world *world = cairn_world_create(NULL);
    cairn_joint_def hinge = cairn_joint_defaults();
    hinge.kind = CAIRN_JOINT_HINGE;
    hinge.b = add_body(world, cairn_shape_sphere(0.1f), CAIRN_MOTION_DYNAMIC, (dvec3){1, 2, 0});
    hinge.anchor = (dvec3){1, 5, 0};
    hinge.axis = (vec3){0, 0, 1};
    REQUIRE(cairn_joint_create(world, &hinge).id);
    const drawing drawn = draw(world, CAIRN_DRAW_JOINTS);
    assert_near(drawn.length, 3.2, 1e-5);
    assert_at(drawn.low, (dvec3){1, 2, 0}, 1e-5);
    assert_at(drawn.high, (dvec3){1, 5, 0.2}, 1e-5);
    cairn_world_destroy(world);
}

TEST(an_sdf_shows_points_on_its_surface_and_cuboids_around_them)
{
    cairn_sdf_node node = cairn_sdf_node_defaults(CAIRN_SDF_BOX);
    node.half_extents = (vec3){1, 0.5f, 0.25f};
    cairn_sdf_expression_def expression = cairn_sdf_expression_defaults();
    expression.nodes = &node;
    expression.node_count = 1;
    cairn_world *world = crate_on_floor();
    const cairn_body body = add_body(world, cairn_shape_sdf_expression(&expression),
                                     CAIRN_MOTION_DYNAMIC, (dvec3){0, 9, 0});
    assert_ok(cairn_body_set_pose(world, body, (cairn_pose){{0, 20, 0}, {0, 0, 1, 1}}));

    const drawing points = draw(world, CAIRN_DRAW_DETECTION_POINTS);
    assert_int_equal(points.points,
                     cairn_sdf_detection_points(cairn_body_shape(world, body), NULL, 0));
    assert_at(points.low, (dvec3){-0.5, 19, -0.25}, 0.02);
    assert_at(points.high, (dvec3){0.5, 21, 0.25}, 0.02);
    const drawing cuboids = draw(world, CAIRN_DRAW_CUBOIDS);
    assert_int_equal(cuboids.lines, 12 * cairn_sdf_cuboids(cairn_body_shape(world, body), NULL, 0));
    assert_at(cuboids.low, points.low, 0.2);
    assert_at(cuboids.high, points.high, 0.2);
    cairn_world_destroy(world);
}

static void assert_refused(const cairn_world *world, const cairn_debug_draw_def *def,
                           const char *name)
{
    assert_int_equal(cairn_world_debug_draw(world, def), CAIRN_ERROR_ARGUMENT);
    assert_error_names(name);
}

TEST(bad_arguments_are_refused_by_name)
{
    cairn_world *world = crate_on_floor();
    drawing drawn;
    cairn_debug_draw_def def = pen_for(&drawn, CAIRN_DRAW_CONTACTS);
    assert_refused(NULL, &def, "world");
    assert_refused(world, NULL, "def");
    def.layers = 1u << 20;
    assert_refused(world, &def, "layers");
    def.line = NULL;
    assert_refused(world, &def, "line");
    def.marker_size = NAN;
    assert_refused(world, &def, "marker_size");
    assert_int_equal(drawn.lines, 0);
    cairn_world_destroy(world);
}

TEST(a_failed_allocation_draws_nothing_and_leaks_nothing)
{
    cairn_world *world = crate_on_floor();
    for (int failing = 1;; failing++) {
        counting_heap heap = {.failing_call = failing};
        drawing drawn;
        cairn_debug_draw_def def =
            pen_for(&drawn, CAIRN_DRAW_CONTACTS | CAIRN_DRAW_BOXES | CAIRN_DRAW_DETECTION_POINTS);
        def.allocator = heap_allocator(&heap);
        const cairn_status status = cairn_world_debug_draw(world, &def);
        assert_int_equal(shared_add(&heap.live_bytes, 0), 0);
        if (status == CAIRN_OK && failing > 1) break;
        assert_int_equal(status, CAIRN_ERROR_MEMORY);
        assert_int_equal(drawn.lines + drawn.points, 0);
    }
    cairn_world_destroy(world);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_resting_crate_shows_its_four_corners_in_its_solver_s_colour),
        cmocka_unit_test(each_solver_has_its_own_colour),
        cmocka_unit_test(points_become_crosses_when_there_is_no_callback_for_them),
        cmocka_unit_test(an_enabled_body_shows_the_twelve_edges_of_its_box),
        cmocka_unit_test(a_hinge_shows_its_axis_and_a_tie_to_its_body),
        cmocka_unit_test(an_sdf_shows_points_on_its_surface_and_cuboids_around_them),
        cmocka_unit_test(bad_arguments_are_refused_by_name),
        cmocka_unit_test(a_failed_allocation_draws_nothing_and_leaks_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
