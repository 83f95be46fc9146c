/* Baking grids from sound and flawed meshes, against closed forms. */
#include "fields.h"

static const vec3 ORIGIN = {0, 0, 0}, CUBE = {0.5f, 0.5f, 0.5f};
static soup mesh;

static int empty_mesh(void **state)
{
    (void)state;
    mesh.count = 0;
    return 0;
}

/* Near the surface the value must be the box's; further off, of the right sign and not far over. */
static void assert_bakes_as_box(dvec3 half, double tolerance_in_cells)
{
    cairn_shape *shape = bake(&mesh, 24);
    const double cell = info_of(shape).feature_size;
    rng random = {3};
    for (int i = 0; i < 3000; i++) {
        const dvec3 p = random_in_cube(&random, 0.7);
        const double exact = box_distance(p, half), value = value_of(shape, p.x, p.y, p.z);
        if (fabs(exact) < cell)
            assert_near(value, exact, tolerance_in_cells * cell);
        else
            assert_between(value / exact, 0.5, 1.5);
    }
    assert_near(shape->volume / (8 * half.x * half.y * half.z), 1, 0.03);
    assert_near(info_of(shape).thickened, 0, 0);
    cairn_shape_release(shape);
}

TEST(a_ball_is_accurate_near_its_surface_and_low_but_close_everywhere_else)
{
    add_ball(&mesh, 0.5, 0);
    cairn_shape *ball = bake(&mesh, 48);
    rng random = {4};
    for (int i = 0; i < 4000; i++) {
        const dvec3 direction = random_direction(&random);
        const double exact = random_between(&random, -0.3, i % 2 ? 0.4 : 20);
        const field_sample found = sample_of(ball, vec3_from(dvec3_scale(direction, 0.5 + exact)));
        if (fabs(exact) < 0.035) assert_near(found.value, exact, 4e-3);
        assert_between(fabsf(found.value), 0.7 * fabs(exact) - 4e-3, fabs(exact) + 5e-3);
        assert_at_least(dvec3_dot(dvec3_from(found.gradient), direction), 0.75);
    }
    assert_at_most(info_of(ball).mean_error, 5e-4);
    assert_gradient_matches_differences(ball);
    assert_ranges_hold_every_value(ball);
    assert_same_bits_at_every_width(ball);
    cairn_shape_release(ball);
}

TEST(a_box_has_exact_faces_and_its_closed_form_mass_at_any_scale_and_place)
{
    for (int power = -8; power <= 8; power += 8) {
        const float size = ldexpf(1, power);
        mesh.count = 0;
        add_box(&mesh, (vec3){40 * size, 0, 0}, (vec3){size, size / 2, size / 4});
        cairn_shape *box = bake(&mesh, 48);
        assert_near(value_of(box, 40.3 * size, 0.51 * size, 0) / size, 0.01, 1e-4);
        const cairn_mass mass = cairn_shape_mass(box, 1);
        assert_near(mass.mass / (size * size * size), 1, 0.01);
        assert_near(mass.centre.x / size, 40, 1e-3);
        assert_near(mass.inertia.z.z / (mass.mass * size * size), 1.25 / 3, 0.005);
        cairn_shape_release(box);
    }
}

TEST(flipped_and_mixed_winding_make_the_same_solid)
{
    add_box(&mesh, ORIGIN, CUBE);
    for (int i = 0; i < 12; i++) flip_triangle(&mesh, i);
    assert_bakes_as_box(dvec3_from(CUBE), 0.6);
    for (int i = 0; i < 12; i += 2) flip_triangle(&mesh, i);
    assert_bakes_as_box(dvec3_from(CUBE), 0.6);
}

TEST(a_missing_face_is_capped)
{
    add_box(&mesh, ORIGIN, CUBE);
    mesh.count -= 6;
    assert_bakes_as_box(dvec3_from(CUBE), 0.6);
}

TEST(overlapping_parts_leave_no_inner_surface_even_if_one_is_inside_out)
{
    add_box(&mesh, (vec3){-0.2f, 0, 0}, (vec3){0.3f, 0.4f, 0.3f});
    add_box(&mesh, (vec3){0.2f, 0, 0}, (vec3){0.3f, 0.4f, 0.3f});
    add_box(&mesh, ORIGIN, (vec3){0.2f, 0.2f, 0.2f});
    assert_bakes_as_box((dvec3){0.5, 0.4, 0.3}, 0.6);
    for (int i = 12; i < 24; i++) flip_triangle(&mesh, i);
    assert_bakes_as_box((dvec3){0.5, 0.4, 0.3}, 0.6);
}

TEST(parts_that_share_a_face_and_its_edges_are_one_solid)
{
    add_box(&mesh, (vec3){-0.25f, 0, 0}, (vec3){0.25f, 0.5f, 0.25f});
    add_box(&mesh, (vec3){0.25f, 0, 0}, (vec3){0.25f, 0.5f, 0.25f});
    assert_bakes_as_box((dvec3){0.5, 0.5, 0.25}, 0.6);
}

TEST(a_soup_of_loose_shuffled_triangles_with_some_missing_is_still_a_ball)
{
    add_ball(&mesh, 0.5, 0);
    rng random = {5};
    for (int i = 0; i < mesh.count; i++)
        mesh.corners[i] = vec3_add(mesh.corners[i], vec3_from(random_in_cube(&random, 3e-4)));
    for (int i = 0; i < mesh.count / 3; i++) {
        if (random_below(&random, 2)) flip_triangle(&mesh, i);
        if (random_below(&random, 20) == 0) mesh.indices[3 * i] = mesh.indices[3 * i + 1];
    }
    cairn_shape *ball = bake(&mesh, 20);
    assert_near(ball->volume / (PI / 6), 1, 0.03);
    assert_at_most(value_of(ball, 0, 0, 0), -0.35);
    cairn_shape_release(ball);
}

TEST(a_cavity_stays_empty_whichever_way_the_whole_is_wound)
{
    add_box(&mesh, ORIGIN, CUBE);
    add_box(&mesh, ORIGIN, (vec3){0.3f, 0.3f, 0.3f});
    for (int i = 12; i < 24; i++) flip_triangle(&mesh, i);
    for (int round = 0; round < 2; round++) {
        cairn_shape *shell = bake(&mesh, 24);
        assert_near(shell->volume, 1 - 0.216, 0.01);
        cairn_shape_release(shell);
        for (int i = 0; i < 24; i++) flip_triangle(&mesh, i);
    }
}

/* No ray may pass through the square of half width 0.3 about `centre`, facing along `normal`. */
static void assert_stops_rays(const cairn_shape *shape, dvec3 centre, dvec3 normal)
{
    rng random = {6};
    for (int i = 0; i < 300; i++) {
        const dvec3 aside = dvec3_cross(random_in_cube(&random, 0.17), normal);
        const ray r = {dvec3_along(dvec3_add(centre, aside), normal, 0.2), dvec3_neg(normal), 0.2};
        ray_hit hit;
        assert_true(shape->methods->cast_ray(shape, &r, &hit));
        assert_at_least(hit.distance, 0.1);
    }
}

TEST(thin_walls_and_open_sheets_are_thickened_and_reported)
{
    const quat turn = quat_unit((quat){0.3f, 0.1f, 0.4f, 1});
    for (int sides = 1; sides <= 3; sides++) {
        mesh.count = 0;
        const vec3 x = {0.5f, 0, 0}, z = {0, 0, 0.5f};
        if (sides < 3) add_square(&mesh, ORIGIN, x, z);
        if (sides == 2) add_square(&mesh, ORIGIN, vec3_neg(x), z);
        if (sides == 3) add_box(&mesh, ORIGIN, (vec3){0.5f, 0.001f, 0.5f});
        for (int i = 0; i < mesh.count; i++) mesh.corners[i] = quat_apply(turn, mesh.corners[i]);
        cairn_shape *plate = bake(&mesh, 32);
        assert_at_least(info_of(plate).thickened, 0.95);
        assert_stops_rays(plate, dvec3_from(ORIGIN), dvec3_from(quat_apply(turn, (vec3){0, 1, 0})));
        cairn_shape_release(plate);
    }
}

TEST(a_fin_on_a_solid_is_kept_and_a_bowl_of_one_sheet_is_not_filled)
{
    add_box(&mesh, ORIGIN, CUBE);
    add_square(&mesh, (vec3){1, 0.5f, 0}, (vec3){0.5f, 0, 0}, (vec3){0, 0, 0.5f});
    cairn_shape *finned = bake(&mesh, 32);
    assert_stops_rays(finned, (dvec3){1, 0.5, 0}, (dvec3){0, -1, 0});
    assert_at_most(value_of(finned, 0, 0, 0), -0.3);
    cairn_shape_release(finned);

    mesh.count = 0;
    add_ball(&mesh, 0.5, BALL_RINGS / 2);
    cairn_shape *bowl = bake(&mesh, 32);
    assert_at_least(value_of(bowl, 0, -0.3, 0), 0.1);
    assert_at_most(value_of(bowl, 0, -0.5, 0), 0);
    cairn_shape_release(bowl);
}

TEST(the_chosen_resolution_rises_until_a_wall_needs_no_thickening)
{
    add_box(&mesh, ORIGIN, (vec3){0.5f, 0.0035f, 0.02f});
    cairn_shape *strip = bake(&mesh, 0);
    assert_between(info_of(strip).resolution, 290, 384);
    assert_near(info_of(strip).thickened, 0, 0);
    cairn_shape_release(strip);
}

TEST(the_finest_resolution_bakes)
{
    add_box(&mesh, ORIGIN, (vec3){0.004f, 0.004f, 0.5f});
    cairn_shape *rod = bake(&mesh, CAIRN_SDF_MAX_RESOLUTION);
    assert_near(value_of(rod, 0, 0, 0.501), 0.001, 1e-6);
    cairn_shape_release(rod);
}

TEST(threads_and_instruction_sets_give_the_same_grid)
{
    add_ball(&mesh, 0.5, 3);
    cairn_shape *first = bake(&mesh, 12);
    cairn_sdf_bake_def def = bake_def(&mesh, 12);
    for (def.simd = CAIRN_SIMD_SCALAR; cairn_simd_name(def.simd); def.simd++) {
        if (!cairn_simd_is_supported(def.simd)) continue;
        def.threads.count = (int)def.simd;
        cairn_shape *again = cairn_shape_sdf_bake(&def);
        REQUIRE(again);
        assert_int_equal(again->fingerprint, first->fingerprint);
        cairn_shape_release(again);
    }
    cairn_shape_release(first);
}

typedef struct watcher {
    int calls, cancelling_call;
    float last;
} watcher;

static bool watch(void *context, float fraction)
{
    watcher *w = context;
    assert_between(fraction, w->last, 1);
    w->last = fraction;
    return ++w->calls != w->cancelling_call;
}

TEST(progress_rises_to_one_and_any_report_can_cancel)
{
    add_box(&mesh, ORIGIN, (vec3){0.5f, 0.1f, 0.1f});
    counting_heap heap = {0};
    cairn_sdf_bake_def def = bake_def(&mesh, 16);
    def.allocator = heap_allocator(&heap);
    def.progress = watch;
    watcher whole = {0};
    def.context = &whole;
    cairn_shape_release(cairn_shape_sdf_bake(&def));
    assert_true(whole.last == 1 && whole.calls > 5);
    for (int call = 1; call <= whole.calls; call++) {
        watcher cancelling = {.cancelling_call = call};
        def.context = &cancelling;
        assert_null(cairn_shape_sdf_bake(&def));
        assert_int_equal(cairn_last_status(), CAIRN_ERROR_CANCELLED);
        assert_int_equal(cancelling.calls, call);
        assert_int_equal(shared_load(&heap.live_bytes), 0);
    }
}

static void assert_refused(cairn_sdf_bake_def def, const char *word)
{
    assert_null(cairn_shape_sdf_bake(&def));
    assert_error_names(word);
}

TEST(bad_meshes_and_options_are_refused_by_name)
{
    add_box(&mesh, ORIGIN, CUBE);
    assert_null(cairn_shape_sdf_bake(NULL));
    assert_refused(bake_def(&mesh, -1), "resolution");
    assert_refused(bake_def(&mesh, CAIRN_SDF_MAX_RESOLUTION + 1), "resolution");
    cairn_sdf_bake_def def = bake_def(&mesh, 0);
    def.vertex_count = 35;
    assert_refused(def, "indices[35]");
    def.triangle_count = CAIRN_SDF_MAX_TRIANGLES + 1;
    assert_refused(def, "triangle_count");
    def.storage = CAIRN_SDF_ANALYTIC;
    assert_refused(def, "storage");
    def.indices = NULL;
    assert_refused(def, "indices");
    for (int i = 0; i < mesh.count; i++) mesh.corners[i] = (vec3){(float)i, 0, 0};
    assert_refused(bake_def(&mesh, 0), "area");
    mesh.corners[7].y = NAN;
    assert_refused(bake_def(&mesh, 0), "vertices[7]");
}

static cairn_shape *bake_with(const void *triangles, cairn_allocator allocator)
{
    cairn_sdf_bake_def def = bake_def(triangles, 8);
    def.allocator = allocator;
    return cairn_shape_sdf_bake(&def);
}

TEST(baking_survives_each_allocation_failing)
{
    add_box(&mesh, ORIGIN, (vec3){0.5f, 0.2f, 0.2f});
    assert_survives_each_allocation_failing(bake_with, &mesh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(
            a_ball_is_accurate_near_its_surface_and_low_but_close_everywhere_else, empty_mesh),
        cmocka_unit_test_setup(
            a_box_has_exact_faces_and_its_closed_form_mass_at_any_scale_and_place, empty_mesh),
        cmocka_unit_test_setup(flipped_and_mixed_winding_make_the_same_solid, empty_mesh),
        cmocka_unit_test_setup(a_missing_face_is_capped, empty_mesh),
        cmocka_unit_test_setup(overlapping_parts_leave_no_inner_surface_even_if_one_is_inside_out,
                               empty_mesh),
        cmocka_unit_test_setup(parts_that_share_a_face_and_its_edges_are_one_solid, empty_mesh),
        cmocka_unit_test_setup(a_soup_of_loose_shuffled_triangles_with_some_missing_is_still_a_ball,
                               empty_mesh),
        cmocka_unit_test_setup(a_cavity_stays_empty_whichever_way_the_whole_is_wound, empty_mesh),
        cmocka_unit_test_setup(thin_walls_and_open_sheets_are_thickened_and_reported, empty_mesh),
        cmocka_unit_test_setup(a_fin_on_a_solid_is_kept_and_a_bowl_of_one_sheet_is_not_filled,
                               empty_mesh),
        cmocka_unit_test_setup(the_chosen_resolution_rises_until_a_wall_needs_no_thickening,
                               empty_mesh),
        cmocka_unit_test_setup(the_finest_resolution_bakes, empty_mesh),
        cmocka_unit_test_setup(threads_and_instruction_sets_give_the_same_grid, empty_mesh),
        cmocka_unit_test_setup(progress_rises_to_one_and_any_report_can_cancel, empty_mesh),
        cmocka_unit_test_setup(bad_meshes_and_options_are_refused_by_name, empty_mesh),
        cmocka_unit_test_setup(baking_survives_each_allocation_failing, empty_mesh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
