/* Hulls, against Qhull, closed forms and brute force. */
#include "narrowphase/shapes/hull.h"

#include "narrowphase/shapes/ray_span.h"
#include "tests/narrowphase/shapes/shape_checks.h"

#include <libqhull_r/qhull_ra.h>

enum { MOST_POINTS = 100000 };

static vec3 points[MOST_POINTS];

static cairn_shape *hull_of(int count, int max_vertices)
{
    cairn_hull_def def = cairn_hull_defaults();
    def.points = points;
    def.point_count = count;
    def.max_vertices = max_vertices;
    cairn_shape *shape = cairn_shape_hull(&def);
    REQUIRE(shape != NULL);
    return shape;
}

static void check_face(const polytope *p, uint32_t f, double slack)
{
    const uint32_t first = p->face_first[f], count = p->face_first[f + 1] - first;
    const face_plane plane = p->planes[f];
    REQUIRE(count >= 3);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t a = p->corner_vertices[first + i],
                       b = p->corner_vertices[first + (i + 1) % count];
        const polytope_edge e = p->edges[p->corner_edges[first + i]];
        REQUIRE(e.left != e.right);
        REQUIRE(e.tail == a ? e.head == b && e.left == f
                            : e.head == a && e.tail == b && e.right == f);
        const dvec3 u = polytope_vertex(p, a), v = polytope_vertex(p, b);
        const dvec3 w = polytope_vertex(p, p->corner_vertices[first + (i + 2) % count]);
        assert_near(dvec3_dot(plane.normal, u), plane.offset, slack);
        REQUIRE(dvec3_dot(dvec3_cross(dvec3_sub(v, u), dvec3_sub(w, v)), plane.normal) > 0);
    }
}

/* The tables describe one closed surface of flat, convex faces. */
static void check_structure(const polytope *p, double slack)
{
    REQUIRE(p->vertex_count - p->edge_count + p->face_count == 2);
    for (uint32_t f = 0; f < (uint32_t)p->face_count; f++) check_face(p, f, slack);
    REQUIRE(p->vertex_first[p->vertex_count] == 2 * (uint32_t)p->edge_count);
    for (uint32_t v = 0; v < (uint32_t)p->vertex_count; v++)
        for (uint32_t s = p->vertex_first[v]; s < p->vertex_first[v + 1]; s++) {
            const polytope_edge e = p->edges[p->spoke_edges[s]];
            REQUIRE((e.tail == v || e.head == v) && (e.tail ^ e.head ^ v) == p->spoke_vertices[s]);
        }
}

/* The hull reaches as far as the points do, by every way of asking. */
static void check_hull(const cairn_shape *shape, int count, double slack, rng *random)
{
    const polytope *p = as_polytope(shape);
    check_structure(p, slack);
    for (int i = 0; i < 24; i++) {
        const dvec3 d = i % 2 ? random_direction(random)
                              : p->planes[random_below(random, p->face_count)].normal;
        double top = -DBL_MAX;
        for (int j = 0; j < count; j++) top = max_double(top, dvec3_dot(dvec3_from(points[j]), d));
        const uint32_t start = (uint32_t)random_below(random, p->vertex_count);
        assert_near(height_of(shape, d), top, slack);
        assert_near(dvec3_dot(polytope_vertex(p, cairn__polytope_climb(p, d, start)), d), top,
                    slack);
        for (cairn_simd simd = CAIRN_SIMD_SSE2; simd <= CAIRN_SIMD_NEON; simd++)
            if (cairn_simd_is_supported(simd))
                REQUIRE(polytope_support(p, d, start, simd) ==
                        polytope_support(p, d, start, CAIRN_SIMD_SCALAR));
    }
}

static void check_against_qhull(const cairn_shape *shape, int count, bool same_vertices)
{
    static coordT coordinates[3 * MOST_POINTS];
    for (int i = 0; i < 3 * count; i++) coordinates[i] = vec3_at(points[i / 3], i % 3);
    char command[] = "qhull Pp";
    qhT qh;
    qh_zero(&qh, stderr);
    REQUIRE(qh_new_qhull(&qh, 3, count, coordinates, False, command, NULL, stderr) == 0);
    qh_getarea(&qh, qh.facet_list);
    assert_near(shape->volume, qh.totvol, 1e-5 * qh.totvol);
    if (same_vertices) assert_int_equal(as_polytope(shape)->vertex_count, qh.num_vertices);
    int blocks, bytes;
    qh_freeqhull(&qh, False);
    qh_memfreeshort(&qh, &blocks, &bytes);
}

static void scatter(rng *random, int count, dvec3 radii, bool on_surface)
{
    for (int i = 0; i < count; i++)
        points[i] = vec3_from(
            dvec3_mul(radii, on_surface ? random_direction(random) : random_in_cube(random, 1)));
}

static void place(int count, const transform *placement)
{
    for (int i = 0; i < count; i++)
        points[i] = vec3_from(transform_apply(placement, dvec3_from(points[i])));
}

static transform random_placement(rng *random, double distance)
{
    const dvec3 position = random_in_cube(random, distance);
    return transform_from_pose((cairn_pose){position, random_rotation(random)});
}

/* Every point of a side^3 lattice over the cube of half extent 1, twice. */
static int lattice(int side)
{
    const int count = 2 * side * side * side;
    for (int i = 0; i < count; i++) {
        const int x = i % side, y = i / side % side, z = i / side / side % side;
        points[i] = vec3_from(dvec3_along((dvec3){-1, -1, -1}, (dvec3){x, y, z}, 2.0 / (side - 1)));
    }
    return count;
}

TEST(random_clouds_match_qhull_at_any_scale)
{
    rng random = {1};
    for (int i = 0; i < 120; i++) {
        const int count = 4 + random_below(&random, i % 3 ? 40 : 300);
        const double scale = pow(10, random_between(&random, -5, 5));
        scatter(&random, count, (dvec3){scale, scale / 2, scale / (1 + i % 9)}, i % 2);
        cairn_shape *shape = hull_of(count, 0);
        check_hull(shape, count, 4e-6 * scale, &random);
        check_against_qhull(shape, count, true);
        check_extent(shape, &random);
        check_triangles(shape, 1e-5);
        cairn_shape_release(shape);
    }
}

TEST(a_turned_lattice_becomes_a_cube_of_six_faces)
{
    rng random = {2};
    cairn_shape *cube = cairn_shape_box((vec3){1, 1, 1});
    for (int i = 0; i < 100; i++) {
        const int count = lattice(2 + i % 9);
        const double distance = i % 4 == 3 ? 300 : i % 4, slack = 4e-6 + 1e-6 * distance;
        const transform placement =
            i < 9 ? (transform){.rotation = dmat3_identity()} : random_placement(&random, distance);
        place(count, &placement);
        cairn_shape *shape = hull_of(count, 0), exact = *cube;
        exact.centre = placement.position;
        assert_int_equal(as_polytope(shape)->vertex_count, 8);
        assert_int_equal(as_polytope(shape)->face_count, 6);
        check_hull(shape, count, slack, &random);
        check_same_mass(shape, &exact, slack);
        cairn_shape_release(shape);
    }
    cairn_shape_release(cube);
}

TEST(a_prism_keeps_whole_caps_and_sides)
{
    rng random = {3};
    for (int sides = 3; sides < 400; sides += 1 + sides / 3) {
        for (int i = 0; i < 2 * sides; i++)
            points[i] =
                vec3_from((dvec3){cos(2 * PI * i / sides), i < sides, sin(2 * PI * i / sides)});
        const transform placement = random_placement(&random, 1);
        place(2 * sides, &placement);
        cairn_shape *shape = hull_of(2 * sides, 0);
        assert_int_equal(as_polytope(shape)->face_count, sides + 2);
        check_hull(shape, 2 * sides, 4e-6, &random);
        cairn_shape_release(shape);
    }
}

TEST(noise_near_the_merging_tolerance_breaks_nothing)
{
    rng random = {4};
    for (int i = 0; i < 200; i++) {
        const int count = lattice(3 + i % 5);
        const double noise = pow(10, random_between(&random, -7, -4.5));
        const double thickness = i % 2 ? 1 : pow(10, random_between(&random, -7, -3));
        for (int j = 0; j < count; j++) {
            points[j].y *= (float)thickness;
            points[j] = vec3_add(points[j], vec3_from(random_in_cube(&random, noise)));
        }
        const transform placement = random_placement(&random, 1);
        if (i % 3) place(count, &placement);
        cairn_shape *shape = hull_of(count, 0);
        check_hull(shape, count, 3e-5, &random);
        cairn_shape_release(shape);
    }
}

/* Each axis has a size of its own, down to nothing, and the points crowd onto a few values. */
TEST(needles_specks_and_far_off_clouds_make_a_sound_hull_or_are_refused)
{
    rng random = {10};
    int made = 0;
    for (int i = 0; i < 2000; i++) {
        const int count = 3 + random_below(&random, i % 8 ? 12 : 150);
        const double size = pow(10, random_between(&random, -6, 5.5));
        const double width = size * pow(10, random_between(&random, -7, 0));
        scatter(&random, count,
                (dvec3){size, width, width * pow(10, random_between(&random, -7, 0))}, i % 2);
        for (int j = 0; i % 3 == 0 && j < count; j++) points[j].x = points[j % 3].x;
        const transform placement =
            random_placement(&random, size * pow(10, random_between(&random, -1, 6)));
        if (i % 5) place(count, &placement);
        cairn_shape *shape =
            cairn_shape_hull(&(cairn_hull_def){.points = points, .point_count = count});
        if (!shape) {
            assert_error_names("points");
            continue;
        }
        made++;
        REQUIRE(dvec3_is_finite(shape->centre) && shape->inner_radius <= shape->reach);
        REQUIRE(polytope_is_flat(as_polytope(shape)) ? shape->volume == 0
                                                     : shape->volume > 0 && shape->inertia.x.x > 0);
        check_hull(shape, count, (i % 5 ? 1e-3 : 1e-5) * shape->reach, &random);
        cairn_shape_release(shape);
    }
    assert_at_least(made, 1500);
}

TEST(flat_points_make_a_polygon_with_no_mass)
{
    rng random = {5};
    for (int i = 0; i < 60; i++) {
        const int count = lattice(2 + i % 7);
        for (int j = 0; j < count; j++) points[j].y = 0;
        if (i % 2) scatter(&random, count, (dvec3){1, 0, 2}, i % 4 == 1);
        const transform placement = random_placement(&random, 3);
        if (i > 8) place(count, &placement);
        cairn_shape *shape = hull_of(count, 0), *simpler = hull_of(count, 5);
        REQUIRE(polytope_is_flat(as_polytope(shape)) && cairn_shape_mass(shape, 1).mass == 0);
        REQUIRE(i % 2 || as_polytope(shape)->vertex_count == 4);
        assert_between(as_polytope(simpler)->vertex_count, 3, 5);
        check_hull(shape, count, 1e-5, &random);
        check_extent(shape, &random);
        cairn_shape_release(shape);
        cairn_shape_release(simpler);
    }
}

TEST(a_dense_scan_is_kept_or_simplified_to_its_budget)
{
    rng random = {6};
    scatter(&random, MOST_POINTS, (dvec3){1, 1, 1}, true);
    for (int i = 0; i < MOST_POINTS; i++)
        if (i % 8) points[i] = vec3_scale(points[i], random_float(&random, 0.9, 1));
    cairn_shape *whole = hull_of(MOST_POINTS, 0);
    check_hull(whole, MOST_POINTS, 4e-6, &random);
    check_against_qhull(whole, MOST_POINTS, false);
    for (int budget = 4; budget <= 256; budget *= 4) {
        cairn_shape *shape = hull_of(MOST_POINTS / 4, budget);
        assert_int_equal(as_polytope(shape)->vertex_count, budget);
        /* The best possible loses about 11 / budget. */
        assert_at_least(shape->volume / whole->volume, 1 - 16.0 / budget);
        cairn_shape_release(shape);
    }
    cairn_shape_release(whole);
}

TEST(rays_agree_with_clipping_to_every_plane)
{
    rng random = {7};
    for (int count = 4; count < 3000; count *= 3) {
        scatter(&random, count, (dvec3){2, 1, 0.3}, true);
        cairn_shape *shape = hull_of(count, 0);
        const polytope *p = as_polytope(shape);
        for (int i = 0; i < 500; i++) {
            ray r = {random_in_cube(&random, i % 2 ? 2 : 0.5), random_direction(&random), 2};
            ray_span span = span_of(&r);
            for (int f = 0; f < p->face_count; f++)
                span_clip(&span, p->planes[f].normal, p->planes[f].offset, &r);
            ray_hit hit = {0}, exact = {0};
            REQUIRE(shape->methods->cast_ray(shape, &r, &hit) == span_hit(&span, &exact));
            assert_near(hit.distance, exact.distance, 1e-5);
            assert_at_most(dvec3_length(dvec3_sub(hit.normal, exact.normal)), 1e-5);
        }
        cairn_shape_release(shape);
    }
}

TEST(boxes_and_triangles_are_polytopes_too)
{
    box_shape box;
    cairn__box_init(&box, (vec3){1, 2, 3});
    check_structure(&box.hull.polytope, 0);

    triangle_shape triangle;
    REQUIRE(!cairn__triangle_init(&triangle, (vec3){0, 0, 0}, (vec3){1, 1, 1}, (vec3){2, 2, 2}));
    REQUIRE(cairn__triangle_init(&triangle, (vec3){0, 0, 0}, (vec3){1, 0, 0}, (vec3){0, 1, 0}));
    check_structure(&triangle.hull.polytope, 0);
    const cairn_shape *shape = &triangle.hull.base;
    for (int side = -1; side <= 1; side += 2) {
        ray_hit hit;
        REQUIRE(shape->methods->cast_ray(shape, &(ray){{0.4, 0.4, side}, {0, 0, -side}, 9}, &hit));
        REQUIRE(hit.distance == 1 && hit.normal.z == side);
        REQUIRE(!shape->methods->cast_ray(shape, &(ray){{0.6, 0.6, side}, {0, 0, -side}, 9}, &hit));
        REQUIRE(!shape->methods->cast_ray(shape, &(ray){{0.4, 0.4, side}, {0, 0, side}, 9}, &hit));
    }
}

static void check_refused(cairn_hull_def def, const char *word)
{
    REQUIRE(cairn_shape_hull(&def) == NULL);
    assert_error_names(word);
}

TEST(bad_points_are_refused_by_name)
{
    REQUIRE(cairn_shape_hull(NULL) == NULL);
    check_refused((cairn_hull_def){.point_count = 4}, "points");
    check_refused((cairn_hull_def){.points = points, .point_count = -1}, "point_count");
    check_refused((cairn_hull_def){.points = points, .point_count = INT32_MAX}, "point_count");
    check_refused((cairn_hull_def){.points = points, .point_count = 8, .max_vertices = 3},
                  "max_vertices");
    const cairn_hull_def def = {.points = points, .point_count = 8};
    for (int i = 0; i < 8; i++) points[i] = (vec3){1, 2, 3};
    check_refused(def, "extent");
    for (int i = 0; i < 8; i++) points[i] = vec3_scale((vec3){0.1f, 0.2f, 0.7f}, (float)i);
    check_refused(def, "one line");
    points[5].y = NAN;
    check_refused(def, "points[5]");
}

static cairn_shape *make_turned_lattice(cairn_allocator allocator)
{
    const int count = lattice(5);
    const transform placement = random_placement(&(rng){8}, 1);
    place(count, &placement);
    return cairn_shape_hull(&(cairn_hull_def){points, count, 0, allocator});
}

static cairn_shape *make_disc(cairn_allocator allocator)
{
    scatter(&(rng){9}, 200, (dvec3){1, 0, 1}, true);
    return cairn_shape_hull(&(cairn_hull_def){points, 200, 0, allocator});
}

TEST(any_allocation_may_fail)
{
    check_allocation_failures(make_turned_lattice);
    check_allocation_failures(make_disc);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_clouds_match_qhull_at_any_scale),
        cmocka_unit_test(a_turned_lattice_becomes_a_cube_of_six_faces),
        cmocka_unit_test(a_prism_keeps_whole_caps_and_sides),
        cmocka_unit_test(noise_near_the_merging_tolerance_breaks_nothing),
        cmocka_unit_test(needles_specks_and_far_off_clouds_make_a_sound_hull_or_are_refused),
        cmocka_unit_test(flat_points_make_a_polygon_with_no_mass),
        cmocka_unit_test(a_dense_scan_is_kept_or_simplified_to_its_budget),
        cmocka_unit_test(rays_agree_with_clipping_to_every_plane),
        cmocka_unit_test(boxes_and_triangles_are_polytopes_too),
        cmocka_unit_test(bad_points_are_refused_by_name),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
