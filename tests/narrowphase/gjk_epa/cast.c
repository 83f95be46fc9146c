/* Casts, against closed forms and against the distance at each place along the way. */
#include "narrowphase/cast.h"
#include "tests/support/convex_pairs.h"
#include "tests/support/test.h"

#include <cairn/level.h>
#include <cairn/sdf.h>

static double distance_after(shape_pair pair, const shape_cast *cast, double travel)
{
    pair.b_in_a.position = dvec3_along(pair.b_in_a.position, cast->direction, travel);
    return cold_distance(&pair).distance;
}

/* No place before the hit is within the skin, and the hit is at it. Returns whether it hit. */
static bool check_cast(const shape_pair *pair, const shape_cast *cast, double tolerance)
{
    cast_hit hit;
    const bool found = cairn__cast_shape(pair, cast, &hit);
    const double clear = found ? hit.distance : cast->length;
    for (int i = 0; i < 16; i++)
        assert_at_least(distance_after(*pair, cast, clear * i / 16), cast->skin - tolerance);
    if (!found) return false;
    assert_near(distance_after(*pair, cast, hit.distance), cast->skin, tolerance);
    assert_near(cairn__closest_point(pair->a, hit.on_a, DBL_MAX, pair->simd).distance, 0,
                10 * tolerance);
    assert_at_most(dvec3_dot(hit.normal, cast->direction), 0);
    return true;
}

static int hits_of_random_casts(rng *random, const cairn_shape *a, const cairn_shape *b, int count,
                                double tolerance)
{
    const double span = a->reach + b->reach;
    int hits = 0;
    for (int i = 0; i < count; i++) {
        const dvec3 start = dvec3_scale(random_direction(random), 2.5 * span);
        const dvec3 target = random_in_cube(random, 0.6 * span);
        const shape_pair pair = pair_at(a, b, start, random_rotation(random));
        const shape_cast cast = {dvec3_unit_or(dvec3_sub(target, start), start), 3 * span,
                                 i % 2 ? 0.02 * span : 0, false};
        hits += check_cast(&pair, &cast, tolerance * span);
    }
    return hits;
}

TEST(a_convex_cast_stops_where_the_distance_is_the_skin)
{
    rng random = {3};
    int hits = 0;
    for (int i = 0; i < 300; i++) {
        const double size = pow(10, random_between(&random, -3, 3));
        cairn_shape *a = random_convex(&random, size), *b = random_convex(&random, size);
        hits += hits_of_random_casts(&random, a, b, 6, 2e-6);
        cairn_shape_release(a);
        cairn_shape_release(b);
    }
    assert_between(hits, 600, 1700);
}

TEST(a_cast_stops_at_the_first_part_of_a_mesh_or_compound_in_either_order)
{
    rng random = {5};
    vec3 vertices[60];
    uint32_t indices[COUNT_OF(vertices)];
    for (int i = 0; i < COUNT_OF(vertices); i++) {
        vertices[i] = vec3_from(random_in_cube(&random, 2));
        indices[i] = (uint32_t)i;
    }
    cairn_shape *rock = random_rock(&random, 12, (dvec3){0.3, 0.2, 0.1});
    cairn_shape *cone = cairn_shape_cone(0.7f, 0.9f);
    cairn_child children[5];
    for (int i = 0; i < COUNT_OF(children); i++)
        children[i] = (cairn_child){i ? cone : rock, vertices[i], random_rotation(&random), NULL};
    cairn_shape *wholes[] = {
        cairn_shape_mesh(&(cairn_mesh_def){.vertices = vertices,
                                           .indices = indices,
                                           .vertex_count = COUNT_OF(vertices),
                                           .triangle_count = COUNT_OF(vertices) / 3}),
        cairn_shape_compound(
            &(cairn_compound_def){.children = children, .child_count = COUNT_OF(children)})};
    for (int i = 0; i < COUNT_OF(wholes); i++) {
        REQUIRE(wholes[i]);
        assert_between(hits_of_random_casts(&random, wholes[i], rock, 60, 2e-6), 5, 59);
        assert_between(hits_of_random_casts(&random, rock, wholes[i], 60, 2e-6), 5, 59);
    }
    assert_at_least(hits_of_random_casts(&random, wholes[0], wholes[1], 10, 2e-6), 5);
    cairn_shape *const all[] = {wholes[0], wholes[1], rock, cone};
    for (int i = 0; i < COUNT_OF(all); i++) cairn_shape_release(all[i]);
}

static cairn_shape *field_ring(void)
{
    cairn_sdf_node torus = cairn_sdf_node_defaults(CAIRN_SDF_TORUS);
    torus.major_radius = 1;
    torus.radius = 0.25f;
    cairn_sdf_expression_def def = cairn_sdf_expression_defaults();
    def.nodes = &torus;
    def.node_count = 1;
    return cairn_shape_sdf_expression(&def);
}

TEST(a_ball_passes_through_a_ring_and_stops_on_its_rim)
{
    cairn_shape *ring = field_ring(), *ball = cairn_shape_sphere(0.5f);
    const shape_cast down = {{0, -1, 0}, 10, 0, false};
    for (int i = 0; i < 40; i++) {
        const double x = 0.02 + 0.05 * i, room = 0.75 * 0.75 - (x - 1) * (x - 1);
        const shape_pair falling = pair_at(ring, ball, (dvec3){x, 5, 0}, quat_identity());
        const shape_pair rising = pair_at(ball, ring, (dvec3){x, 5, 0}, quat_identity());
        for (int order = 0; order < 2; order++) {
            cast_hit hit;
            REQUIRE(cairn__cast_shape(order ? &rising : &falling, &down, &hit) == (room > 0));
            if (room > 0) assert_near(hit.distance, 5 - sqrt(room), 1e-3);
        }
    }
    const shape_pair resting = pair_at(ring, ball, (dvec3){1, 0.74, 0}, quat_identity());
    cast_hit hit;
    assert_true(cairn__cast_shape(&resting, &(shape_cast){{0, 1, 0}, 1, 0, false}, &hit));
    assert_false(cairn__cast_shape(&resting, &(shape_cast){{0, 1, 0}, 1, 0, true}, &hit));
    REQUIRE(cairn__cast_shape(&resting, &(shape_cast){{-1, 0, 0}, 3, 0, true}, &hit));
    assert_near(hit.distance, 2 - sqrt(0.75 * 0.75 - 0.74 * 0.74), 1e-2);
    cairn_shape_release(ring);
    cairn_shape_release(ball);
}

TEST(a_cast_that_starts_in_contact_may_slide_or_leave_but_not_sink)
{
    cairn_shape *floor = cairn_shape_box((vec3){5, 1, 5}), *capsule = cairn_shape_capsule(0.5f, 1);
    const shape_pair pair = pair_at(floor, capsule, (dvec3){0, 2.49, 0}, quat_identity());
    cast_hit hit;
    REQUIRE(cairn__cast_shape(&pair, &(shape_cast){{0, 1, 0}, 1, 0, false}, &hit));
    assert_near(hit.distance, 0, 0);
    assert_near(hit.separation, -0.01, 1e-9);
    assert_near(hit.normal.y, 1, 1e-12);
    assert_false(cairn__cast_shape(&pair, &(shape_cast){{0, 1, 0}, 1, 0, true}, &hit));
    assert_false(cairn__cast_shape(&pair, &(shape_cast){{1, 0, 0}, 1, 0, true}, &hit));
    assert_true(cairn__cast_shape(&pair, &(shape_cast){{0.8, -0.6, 0}, 1, 0, true}, &hit));
    cairn_shape_release(floor);
    cairn_shape_release(capsule);
}

static dvec3 unit_ball_support(void *context, dvec3 direction)
{
    (void)context;
    return direction;
}

TEST(a_ray_finds_a_shape_that_has_only_a_support_function)
{
    rng random = {4};
    cairn_convex_def def = cairn_convex_defaults();
    def.support = unit_ball_support;
    cairn_shape *ball = cairn_shape_convex(&def);
    for (int i = 0; i < 1000; i++) {
        const ray r = {random_in_cube(&random, 2), random_direction(&random), 2};
        const double along = -dvec3_dot(r.origin, r.direction);
        const double outside = dvec3_length_squared(r.origin) - 1, chord = along * along - outside;
        const double exact = outside < 0 ? 0 : chord < 0 ? -1 : along - sqrt(chord);
        ray_hit hit;
        const bool found = cairn__cast_ray(ball, &r, cairn__simd_best(), &hit);
        REQUIRE(found == (exact >= 0 && exact <= r.length));
        if (!found) continue;
        const dvec3 normal =
            exact > 0 ? dvec3_along(r.origin, r.direction, exact) : dvec3_neg(r.direction);
        assert_near(hit.distance, exact, 1e-7);
        assert_near(dvec3_dot(hit.normal, normal), 1, 1e-8);
    }
    cairn_shape_release(ball);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_convex_cast_stops_where_the_distance_is_the_skin),
        cmocka_unit_test(a_cast_stops_at_the_first_part_of_a_mesh_or_compound_in_either_order),
        cmocka_unit_test(a_ball_passes_through_a_ring_and_stops_on_its_rim),
        cmocka_unit_test(a_cast_that_starts_in_contact_may_slide_or_leave_but_not_sink),
        cmocka_unit_test(a_ray_finds_a_shape_that_has_only_a_support_function),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
