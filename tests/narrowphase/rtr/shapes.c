/* The smooth shapes: support points, Hessians, inner bounds, mass, and what they refuse. */
#include "narrowphase/shapes/sampled.h"
#include "tests/support/allocator.h"
#include "tests/support/smooth_shapes.h"
#include "tests/support/test.h"

enum { SHAPES = VARIED_SHAPES + 3 };
static cairn_shape *shapes[SHAPES];

static int make_shapes(void **state __attribute__((unused)))
{
    make_varied_shapes(shapes);
    shapes[VARIED_SHAPES] = superquadric((vec3){0.5f, 0.3f, 0.8f}, 0.3f, 0.6f);
    shapes[VARIED_SHAPES + 1] = superquadric((vec3){0.5f, 0.9f, 0.4f}, 0.5f, 1.4f);
    shapes[VARIED_SHAPES + 2] = revolved_cylinder(0.3f, 0.5f, 0);
    return 0;
}

static int release_all(void **state __attribute__((unused)))
{
    release_shapes(shapes, SHAPES);
    return 0;
}

static double height(const cairn_shape *shape, dvec3 direction)
{
    return dvec3_dot(furthest_point(shape, direction), direction);
}

TEST(a_superquadrics_support_point_is_on_its_implicit_surface)
{
    rng random = {1};
    for (int i = 0; i < 500; i++) {
        const float e1 = random_float(&random, 0.05, 1.95), e2 = random_float(&random, 0.05, 1.95);
        cairn_shape *shape = superquadric((vec3){2, 0.5f, 1}, e1, e2);
        const dvec3 p = dvec3_abs(furthest_point(shape, random_direction(&random)));
        const double ring = pow(p.x / 2, 2.0 / e2) + pow(p.z, 2.0 / e2);
        assert_near(pow(ring, (double)e2 / e1) + pow(p.y / 0.5, 2.0 / e1), 1, 1e-11);
        cairn_shape_release(shape);
    }
}

TEST(blends_reach_as_far_as_their_formulas_say)
{
    rng random = {2};
    vec3 corners[8];
    cube_corners(0.5f, corners);
    for (int i = 0; i < 500; i++) {
        const dvec3 d = random_direction(&random);
        double sum = 0;
        for (int k = 0; k < 8; k++) sum += pow(fmax(dvec3_dot(dvec3_from(corners[k]), d), 0), 10);
        assert_near(height(shapes[5], d), pow(sum, 0.1), 1e-12);
        const double out = sqrt(d.x * d.x + d.z * d.z + 1e-3f * d.y * d.y);
        sum = pow(fmax(out + d.y, 0) / 2, 40) + pow(fmax(out - d.y, 0) / 2, 40);
        assert_near(height(shapes[7], d), pow(sum, 1.0 / 40), 1e-12);
    }
}

TEST(points_and_hessians_match_finite_differences)
{
    rng random = {3};
    for (int i = 0; i < 200 * SHAPES; i++) {
        const cairn_shape *shape = shapes[i % SHAPES];
        const dmat3 frame = frame_around(random_direction(&random));
        const support_jet jet = smooth_jet(as_smooth(shape), &frame);
        const dvec3 point = dmat3_apply(&frame, jet.point);
        assert_at_most(dvec3_length(dvec3_sub(point, furthest_point(shape, frame.z))), 1e-12);

        const double size = 1e-7;
        const dvec2 way = across_of(random_direction(&random));
        const dvec3 ahead = frame_tilted(&frame, dvec2_scale(way, size));
        const dvec3 behind = frame_tilted(&frame, dvec2_scale(way, -size));
        assert_near((height(shape, ahead) - height(shape, behind)) / (2 * size),
                    dvec2_dot(across_of(jet.point), way), 1e-6);
        const dvec2 slide = frame_across(
            &frame, dvec3_sub(furthest_point(shape, ahead), furthest_point(shape, behind)));
        const dvec2 exact = sym2_apply(jet.radii, way);
        const double tolerance = 1e-5 * (1 + jet.radii.xx + jet.radii.yy);
        assert_near(slide.x / (2 * size), exact.x, tolerance);
        assert_near(slide.y / (2 * size), exact.y, tolerance);
    }
}

TEST(the_axes_give_finite_answers)
{
    for (int i = 0; i < 6 * SHAPES; i++) {
        const double sign = i % 2 ? -1 : 1;
        const int axis = i % 6 / 2;
        const dmat3 frame =
            frame_around(dvec3_scale((dvec3){axis == 0, axis == 1, axis == 2}, sign));
        const cairn_shape *shape = shapes[i / 6];
        const support_jet jet = smooth_jet(as_smooth(shape), &frame);
        REQUIRE(dvec3_is_finite(jet.point) && isfinite(jet.radii.xx + jet.radii.xy + jet.radii.yy));
        assert_near(jet.point.z,
                    sign * dvec3_at(sign > 0 ? shape->bounds.max : shape->bounds.min, axis), 1e-12);
    }
}

/* The proof that a minimum is global rests on these. */
TEST(inner_bounds_are_never_outside_the_shape)
{
    rng random = {4};
    for (int i = 0; i < 400 * SHAPES; i++) {
        const cairn_shape *shape = shapes[i % SHAPES];
        const dmat3 frame = frame_around(random_direction(&random));
        const support_jet jet = smooth_jet(as_smooth(shape), &frame);
        const sym2 inner = smooth_inner_radii(as_smooth(shape), &frame);
        assert_at_least(sym2_axes(jet.radii).least, as_smooth(shape)->least_radius - 1e-9);
        assert_at_most(dvec3_length(dvec3_sub(furthest_point(shape, frame.z), shape->centre)),
                       shape->reach + 1e-12);
        assert_at_least(jet.point.z - dvec3_dot(shape->centre, frame.z),
                        shape->inner_radius - 1e-12);
        for (int k = 0; k < 20; k++) {
            const dvec3 m = dvec3_unit_or(
                dvec3_along((dvec3){0, 0, 1}, random_direction(&random), pow(1.5, k - 14)),
                frame.z);
            const double bound = dvec3_dot(jet.point, m) +
                                 0.5 * dvec2_dot(across_of(m), sym2_apply(inner, across_of(m)));
            assert_at_least(height(shape, dmat3_apply(&frame, m)), bound - 1e-12);
        }
    }
}

TEST(mass_agrees_with_a_hull_of_support_points)
{
    static const int CLOSED_FORMS[] = {0, 1, 7, 10, 14, VARIED_SHAPES, VARIED_SHAPES + 2};
    for (int i = 0; i < COUNT_OF(CLOSED_FORMS); i++) {
        cairn_shape *shape = shapes[CLOSED_FORMS[i]];
        const cairn_shape exact = *shape;
        REQUIRE(cairn__sampled_solid(shape));
        assert_near(shape->volume / exact.volume, 1, 1e-3);
        assert_near(shape->inertia.x.x / exact.inertia.x.x, 1, 2e-3);
        assert_near(shape->inertia.y.y / exact.inertia.y.y, 1, 2e-3);
        assert_near(shape->inertia.z.z / exact.inertia.z.z, 1, 2e-3);
        assert_near(shape->centre.y, exact.centre.y, 1e-4);
        assert_near(shape->reach / exact.reach, 1, 2e-3);
        assert_near(shape->inner_radius / exact.inner_radius, 1, 2e-3);
        *shape = exact;
    }
}

TEST(a_ray_meets_an_ellipsoid_on_its_surface)
{
    rng random = {5};
    const cairn_shape *egg = shapes[0];
    const dvec3 shrink = {2, 1.0 / 0.7f, 2};
    for (int i = 0; i < 200; i++) {
        const dvec3 normal = random_direction(&random), point = furthest_point(egg, normal);
        const dvec3 heading =
            dvec3_unit_or(dvec3_along(random_direction(&random), normal, -1.1), normal);
        ray_hit hit;
        REQUIRE(
            egg->methods->cast_ray(egg, &(ray){dvec3_along(point, heading, -3), heading, 4}, &hit));
        assert_near(hit.distance, 3, 1e-9);
        assert_near(dvec3_dot(hit.normal, normal), 1, 1e-9);
        assert_near(dvec3_length(dvec3_mul(point, shrink)), 1, 1e-12);
        REQUIRE(!egg->methods->cast_ray(egg, &(ray){dvec3_along(point, heading, -3), heading, 2.9},
                                        &hit));
        REQUIRE(!egg->methods->cast_ray(egg, &(ray){dvec3_scale(point, 1.01), normal, 9}, &hit));
    }
}

TEST(meshes_lie_on_the_surface)
{
    static const int DRAWN[] = {0, 3, 6, 7, VARIED_SHAPES};
    for (int i = 0; i < COUNT_OF(DRAWN); i++) {
        const cairn_shape *shape = shapes[DRAWN[i]];
        cairn_triangles *mesh = cairn_shape_triangles(shape);
        REQUIRE(mesh && mesh->triangle_count > 50);
        for (int v = 0; v < mesh->vertex_count; v++) {
            const dvec3 normal = dvec3_unit_or(dvec3_from(mesh->normals[v]), (dvec3){0});
            assert_near(dvec3_dot(dvec3_from(mesh->positions[v]), normal), height(shape, normal),
                        0.02);
        }
        cairn_triangles_destroy(mesh);
    }
}

#define assert_refused(call, word)                                                                 \
    do {                                                                                           \
        REQUIRE((call) == NULL && cairn_last_status() == CAIRN_ERROR_ARGUMENT);                    \
        assert_error_names(word);                                                                  \
    } while (0)

TEST(a_solid_that_bulges_past_the_size_limit_can_be_drawn)
{
    cairn_shape *shape = revolved((cairn_profile_point[]){{9e5f, 0}}, 1, 10, 100);
    cairn_triangles *surface = cairn_shape_triangles(shape);
    REQUIRE(surface && surface->triangle_count > 0);
    cairn_triangles_destroy(surface);
    cairn_shape_release(shape);
}

TEST(bad_arguments_are_refused_by_name)
{
    const vec3 unit = {1, 1, 1};
    vec3 corners[8];
    cube_corners(1, corners);
    assert_refused(cairn_shape_ellipsoid((vec3){1, -1, 1}), "radii.y");
    assert_refused(cairn_shape_ellipsoid((vec3){1, 1, NAN}), "radii.z");
    assert_refused(superquadric(unit, 2, 1), "profile_exponent");
    assert_refused(superquadric(unit, 1, NAN), "section_exponent");
    assert_refused(cairn_shape_superquadric(NULL), "def");
    assert_refused(smooth_hull(NULL, 8, 10), "points");
    assert_refused(smooth_hull(corners, 3, 10), "point_count");
    assert_refused(smooth_hull(corners, CAIRN_SMOOTH_MAX_POINTS + 1, 10), "point_count");
    assert_refused(smooth_hull(corners, 8, 1), "sharpness");
    assert_refused(smooth_hull(corners, 5, 10), "surround");
    corners[3].x = INFINITY;
    assert_refused(smooth_hull(corners, 8, 10), "points");
    assert_refused(revolved(NULL, 1, 10, 1), "profile");
    assert_refused(revolved((cairn_profile_point[]){{-1, 0}}, 1, 10, 1), "radius");
    assert_refused(revolved((cairn_profile_point[]){{1, 2}}, 1, 10, 1), "surround");
    assert_refused(revolved_cylinder(1, 1, -1), "flatness");
    assert_refused(cairn_shape_smooth(&(cairn_smooth_def){0}), "support");
    assert_refused(
        cairn_shape_smooth(&(cairn_smooth_def){.support = padded_ellipsoid, .least_radius = NAN}),
        "least_radius");
}

/* Sampling a cube ends at once, where a curved shape would take long for each allocation. */
static dvec3 cube_corner(void *context, dvec3 d, dvec3 hessian[3])
{
    (void)context;
    if (hessian) hessian[0] = hessian[1] = hessian[2] = (dvec3){0};
    return (dvec3){copysign(1, d.x), copysign(1, d.y), copysign(1, d.z)};
}

static cairn_shape *make_with(int kind, cairn_allocator allocator)
{
    static const cairn_profile_point RIM = {1, 0};
    vec3 corners[8];
    cube_corners(1, corners);
    cairn_superquadric_def quadric = cairn_superquadric_defaults();
    cairn_smooth_hull_def hull = cairn_smooth_hull_defaults();
    cairn_revolved_def turned = cairn_revolved_defaults();
    quadric.radii = (vec3){1, 2, 3};
    quadric.section_exponent = kind == CAIRN_SHAPE_ELLIPSOID ? 1 : 0.5f;
    hull.points = corners;
    hull.point_count = 8;
    hull.sharpness = 5000;
    turned.profile = &RIM;
    turned.point_count = 1;
    quadric.allocator = hull.allocator = turned.allocator = allocator;
    if (kind == CAIRN_SHAPE_SMOOTH)
        return cairn_shape_smooth(
            &(cairn_smooth_def){.support = cube_corner, .allocator = allocator});
    return kind == CAIRN_SHAPE_SMOOTH_HULL ? cairn_shape_smooth_hull(&hull)
           : kind == CAIRN_SHAPE_REVOLVED  ? cairn_shape_revolved(&turned)
                                           : cairn_shape_superquadric(&quadric);
}

TEST(any_allocation_may_fail)
{
    for (int kind = CAIRN_SHAPE_ELLIPSOID; kind <= CAIRN_SHAPE_SMOOTH; kind++) {
        bool made = false;
        for (int failing = 1; !made; failing++) {
            counting_heap heap = {.failing_call = failing};
            cairn_shape *shape = make_with(kind, heap_allocator(&heap));
            made = shape != NULL;
            REQUIRE(made ? failing > 1 && (int)cairn_shape_kind_of(shape) == kind
                         : cairn_last_status() == CAIRN_ERROR_MEMORY);
            cairn_shape_release(shape);
            REQUIRE(shared_add(&heap.live_bytes, 0) == 0);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_superquadrics_support_point_is_on_its_implicit_surface),
        cmocka_unit_test(blends_reach_as_far_as_their_formulas_say),
        cmocka_unit_test(points_and_hessians_match_finite_differences),
        cmocka_unit_test(the_axes_give_finite_answers),
        cmocka_unit_test(inner_bounds_are_never_outside_the_shape),
        cmocka_unit_test(mass_agrees_with_a_hull_of_support_points),
        cmocka_unit_test(a_ray_meets_an_ellipsoid_on_its_surface),
        cmocka_unit_test(meshes_lie_on_the_surface),
        cmocka_unit_test(a_solid_that_bulges_past_the_size_limit_can_be_drawn),
        cmocka_unit_test(bad_arguments_are_refused_by_name),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, make_shapes, release_all);
}
