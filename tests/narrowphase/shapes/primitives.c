/* The simple shapes, against their defining inequalities; and a user's convex shape, against them.
 */
#include "narrowphase/shapes/primitives.h"

#include "tests/narrowphase/shapes/shape_checks.h"

static cairn_shape *random_primitive(rng *random, int index)
{
    cairn_primitive_def def = cairn_primitive_defaults();
    const double scale = pow(10, random_between(random, -3, 3));
    def.kind = (cairn_shape_kind)(CAIRN_SHAPE_SPHERE + index % 5);
    def.radius = (float)scale * random_float(random, 0.2, 2);
    def.half_height = (float)scale * random_float(random, 0.2, 2);
    def.half_extents = (vec3){def.radius, def.half_height, (float)scale};
    cairn_shape *shape = cairn_shape_primitive(&def);
    REQUIRE(shape != NULL);
    return shape;
}

/* A convex function of the point: negative inside, and near the surface about its distance. */
static double excess(const cairn_shape *shape, dvec3 p)
{
    if (shape->kind == CAIRN_SHAPE_BOX) {
        const dvec3 out = dvec3_sub(dvec3_abs(p), as_box(shape)->half_extents);
        return fmax(out.x, fmax(out.y, out.z));
    }
    const double r = as_round(shape)->radius, h = as_round(shape)->half_height;
    const double across = hypot(p.x, p.z);
    if (shape->kind == CAIRN_SHAPE_CYLINDER) return fmax(across - r, fabs(p.y) - h);
    if (shape->kind == CAIRN_SHAPE_CONE)
        return fmax(-h - p.y, (across * 2 * h + (p.y - h) * r) / hypot(2 * h, r));
    return hypot(across, fmax(fabs(p.y) - h, 0)) - r;
}

static double least_excess(const cairn_shape *shape, const ray *r)
{
    double low = 0, high = r->length;
    for (int i = 0; i < 70; i++) {
        const double a = low + (high - low) / 3, b = high - (high - low) / 3;
        if (excess(shape, dvec3_along(r->origin, r->direction, a)) <
            excess(shape, dvec3_along(r->origin, r->direction, b)))
            high = b;
        else
            low = a;
    }
    return excess(shape, dvec3_along(r->origin, r->direction, low));
}

static void check_ray(const cairn_shape *shape, const ray *r)
{
    const double slack = 1e-7 * shape->reach;
    ray_hit hit;
    if (!shape->methods->cast_ray(shape, r, &hit)) {
        assert_at_least(least_excess(shape, r), -slack);
        return;
    }
    const dvec3 point = dvec3_along(r->origin, r->direction, hit.distance);
    assert_between(hit.distance, 0, r->length);
    assert_at_most(excess(shape, point), slack);
    assert_near(dvec3_length(hit.normal), 1, 1e-9);
    assert_at_most(dvec3_dot(hit.normal, r->direction), 1e-6);
    if (hit.distance == 0) return;
    assert_near(height_of(shape, hit.normal), dvec3_dot(hit.normal, point), slack);
}

TEST(rays_hit_the_surface_first)
{
    rng random = {1};
    for (int i = 0; i < 50; i++) {
        cairn_shape *shape = random_primitive(&random, i);
        for (int j = 0; j < 200; j++) {
            ray r = {random_in_cube(&random, shape->reach), random_direction(&random), 0};
            if (j % 4 == 0) r.direction = (dvec3){0, j % 8 ? 1 : -1, 0};
            if (j % 4 == 1) r.direction = (dvec3){1, 0, 0};
            if (j % 5 == 0) r.origin.x = r.origin.z = 0;
            const double back = shape->reach * (j % 7 ? random_between(&random, 0, 2) : 1e5);
            r.origin = dvec3_along(r.origin, r.direction, -back);
            r.length = back + shape->reach * random_between(&random, 0, 2);
            check_ray(shape, &r);
        }
        cairn_shape_release(shape);
    }
}

TEST(support_points_bounds_and_triangles_fit_the_solid)
{
    rng random = {2};
    for (int i = 0; i < 25; i++) {
        cairn_shape *shape = random_primitive(&random, i);
        for (int j = 0; j < 50; j++) {
            uint32_t hint = 0;
            const dvec3 d = random_direction(&random), point = shape_support(shape, d, &hint);
            assert_near(excess(shape, point), 0, 1e-12 * shape->reach);
            assert_at_most(dvec3_dot(shape_support(shape, random_direction(&random), &hint), d),
                           dvec3_dot(point, d));
        }
        check_extent(shape, &random);
        check_triangles(shape, 0.01);
        cairn_shape_release(shape);
    }
}

static dvec3 borrowed_support(void *shape, dvec3 direction)
{
    uint32_t hint = 0;
    return shape_support(shape, direction, &hint);
}

TEST(a_users_convex_shape_matches_the_primitive_it_imitates)
{
    rng random = {3};
    for (int i = 0; i < 5; i++) {
        cairn_shape *exact = random_primitive(&random, i);
        cairn_convex_def def = cairn_convex_defaults();
        def.support = borrowed_support;
        def.context = exact;
        cairn_shape *shape = cairn_shape_convex(&def);
        REQUIRE(shape != NULL);
        check_same_mass(shape, exact, 1e-3);
        assert_between(shape->reach / exact->reach, 1 - 1e-4, 1.001);
        assert_between(shape->inner_radius / exact->inner_radius, 0.998, 1.001);
        check_extent(shape, &random);
        check_triangles(shape, 0.005);
        cairn_shape_release(shape);
        cairn_shape_release(exact);
    }
}

TEST(a_crate_has_the_mass_of_the_textbook)
{
    cairn_shape *crate = cairn_shape_box((vec3){0.5f, 1, 1.5f});
    const cairn_mass mass = cairn_shape_mass(crate, 100);
    assert_near(mass.mass, 600, 1e-3);
    assert_near(mass.inertia.x.x, 600.0 * (4 + 9) / 12, 1e-3);
    assert_near(mass.inertia.z.z, 600.0 * (1 + 4) / 12, 1e-3);
    cairn_shape_release(crate);
}

static dvec3 scaled_corner(void *scale, dvec3 d)
{
    return dvec3_mul(*(dvec3 *)scale, (dvec3){d.x > 0, d.y > 0, d.z > 0});
}

#define assert_refused(call, word) (REQUIRE((call) == NULL), assert_error_names(word))

TEST(bad_arguments_are_refused_by_name)
{
    const float bad[] = {NAN, INFINITY, -1, 1e7f};
    for (int i = 0; i < COUNT_OF(bad); i++) {
        assert_refused(cairn_shape_sphere(bad[i]), "radius");
        assert_refused(cairn_shape_capsule(1, bad[i]), "half_height");
        assert_refused(cairn_shape_cylinder(bad[i], 1), "radius");
        assert_refused(cairn_shape_cone(1, bad[i]), "half_height");
        assert_refused(cairn_shape_box((vec3){1, bad[i], 1}), "half_extents.y");
    }
    assert_refused(cairn_shape_cylinder(1, 0), "half_height");
    assert_refused(cairn_shape_primitive(NULL), "def");
    assert_refused(cairn_shape_primitive(&(cairn_primitive_def){.kind = CAIRN_SHAPE_HULL}), "kind");
    assert_refused(cairn_shape_triangles(NULL), "shape");
    assert_refused(cairn_shape_convex(NULL), "def");
    assert_refused(cairn_shape_convex(&(cairn_convex_def){0}), "support");
    dvec3 scales[] = {{1, NAN, 1}, {1, 0, 1}, {0, 0, 0}, {1, 1, -1}, {1e9, 1, 1}};
    for (int i = 0; i < COUNT_OF(scales); i++)
        assert_refused(cairn_shape_convex(
                           &(cairn_convex_def){.support = scaled_corner, .context = &scales[i]}),
                       "support");
}

static cairn_shape *make_cone(cairn_allocator allocator)
{
    return cairn_shape_primitive(
        &(cairn_primitive_def){CAIRN_SHAPE_CONE, 1, 1, .allocator = allocator});
}

static cairn_shape *make_convex(cairn_allocator allocator)
{
    static dvec3 scale = {1, 2, 3};
    return cairn_shape_convex(&(cairn_convex_def){scaled_corner, &scale, allocator});
}

TEST(any_allocation_may_fail)
{
    check_allocation_failures(make_cone);
    check_allocation_failures(make_convex);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rays_hit_the_surface_first),
        cmocka_unit_test(support_points_bounds_and_triangles_fit_the_solid),
        cmocka_unit_test(a_users_convex_shape_matches_the_primitive_it_imitates),
        cmocka_unit_test(a_crate_has_the_mass_of_the_textbook),
        cmocka_unit_test(bad_arguments_are_refused_by_name),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
