/* What a solver needs of contact manifolds: complete, exact, and steady under tiny motions. */
#include "narrowphase/manifold/clip.h"
#include "narrowphase/manifold/reduce.h"
#include "tests/support/convex_pairs.h"
#include "tests/support/test.h"

static const dvec3 X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1};

static manifold touch(const shape_pair *pair, double margin, pair_cache *cache)
{
    manifold m;
    collision c = {.margin = margin, .cache = cache, .manifolds = &m};
    cairn__collide(pair, &c);
    REQUIRE(c.count == 1);
    return m;
}

static manifold first_touch(const shape_pair *pair, double margin)
{
    return touch(pair, margin, &(pair_cache){0});
}

static double deepest(const manifold *m)
{
    double least = DBL_MAX;
    for (int i = 0; i < m->count; i++) least = fmin(least, m->points[i].separation);
    return least;
}

static double area(const manifold *m)
{
    double most = 0;
    for (int i = 1; i < 4 && m->count == 4; i++) {
        const dvec3 one = dvec3_sub(m->points[i].on_a, m->points[0].on_a);
        const dvec3 other = dvec3_sub(m->points[i % 3 + 1].on_a, m->points[(i + 1) % 3 + 1].on_a);
        most = fmax(most, 0.5 * dvec3_length(dvec3_cross(one, other)));
    }
    return most;
}

static const manifold_point *point_with_id(const manifold *m, uint32_t id)
{
    for (int i = 0; i < m->count; i++)
        if (m->points[i].id == id) return &m->points[i];
    FAIL("no point has the id %x\n", id);
}

/* Cold and warm, a jittering pair keeps its points and their ids. */
static void assert_steady(const shape_pair *rest, int count, double size)
{
    rng random = {5};
    pair_cache cache = {0};
    const manifold first = touch(rest, 0.02 * size, &cache);
    assert_int_equal(first.count, count);
    for (int step = 0; step < 200; step++) {
        shape_pair pair = *rest;
        const dmat3 turn = dmat3_from_quat(quat_about(random_direction(&random), 2e-6));
        pair.b_in_a.rotation = dmat3_mul(&turn, &pair.b_in_a.rotation);
        pair.b_in_a.position =
            dvec3_add(pair.b_in_a.position, random_in_cube(&random, 1e-5 * size));
        const manifold m =
            step % 4 ? touch(&pair, 0.02 * size, &cache) : first_touch(&pair, 0.02 * size);
        assert_int_equal(m.count, count);
        assert_near(dvec3_dot(m.normal, first.normal), 1, 1e-9);
        for (int i = 0; i < count; i++) {
            const dvec3 was = point_with_id(&first, m.points[i].id)->on_a;
            assert_at_most(dvec3_length(dvec3_sub(was, m.points[i].on_a)), 1e-3 * size);
        }
    }
}

TEST(stacked_shapes_keep_four_steady_points)
{
    cairn_shape *shapes[] = {cairn_shape_box((vec3){0.5f, 0.5f, 0.5f}), prism(4, 0.7, 0.5),
                             prism(6, 0.7, 0.5), prism(100, 0.7, 0.5),
                             cairn_shape_cylinder(0.7f, 0.5f)};
    const double turns[] = {0, PI / 6, PI / 4, PI / 2, 0.3};
    for (int s = 0; s < COUNT_OF(shapes); s++) {
        for (int t = 0; t < COUNT_OF(turns); t++) {
            const shape_pair pair = pair_at(shapes[s], shapes[s], Y, quat_about(Y, turns[t]));
            const manifold m = first_touch(&pair, 0.01);
            assert_at_least(area(&m), 0.49);
            assert_steady(&pair, 4, 1);
        }
        const shape_pair offset =
            pair_at(shapes[s], shapes[s], (dvec3){0.5, 1, 0}, quat_identity());
        assert_steady(&offset, 4, 1);
        cairn_shape_release(shapes[s]);
    }
}

TEST(a_millimetre_cube_rests_exactly_on_a_hundred_metre_slab)
{
    cairn_shape *slabs[] = {cairn_shape_box((vec3){50, 1, 50}), prism(6, 50, 1),
                            cairn_shape_cylinder(50, 1)};
    cairn_shape *cube = cairn_shape_box((vec3){5e-4f, 5e-4f, 5e-4f});
    for (int s = 0; s < COUNT_OF(slabs); s++) {
        const shape_pair pair =
            pair_at(slabs[s], cube, (dvec3){31, 1.0 + 5e-4f - 1e-7, -22}, quat_about(Y, 1));
        const shape_pair orders[] = {pair, pair_swapped(&pair)};
        for (int order = 0; order < 2; order++) {
            const manifold m = first_touch(&orders[order], 2e-5);
            assert_near(area(&m), 1e-6, 1e-11);
            assert_near(m.normal.y, order ? -1 : 1, 1e-14);
            for (int i = 0; i < 4; i++) assert_near(m.points[i].separation, -1e-7, 1e-12);
        }
        cairn_shape_release(slabs[s]);
    }
    cairn_shape_release(cube);
}

TEST(a_tilted_box_has_the_corners_within_the_margin)
{
    cairn_shape *floor = cairn_shape_box((vec3){5, 1, 5}), *cube = cairn_shape_box((vec3){1, 1, 1});
    shape_pair pair = pair_at(floor, cube, (dvec3){0, 3, 0}, quat_about(Z, 0.01));
    set_gap(&pair, 0.001);
    assert_int_equal(first_touch(&pair, 0.02).count, 2);
    assert_int_equal(first_touch(&pair, 0.022).count, 4);

    manifold m;
    pair_cache cold = {0};
    collision c = {.margin = 0.0005, .cache = &cold, .manifolds = &m};
    cairn__collide(&pair, &c);
    assert_int_equal(c.count, 0);
    assert_between(c.clearance, c.margin, 0.001 + 1e-9);
    cairn_shape_release(floor);
    cairn_shape_release(cube);
}

TEST(lying_shapes_roll_on_both_ends_with_no_bump)
{
    cairn_shape *floor = cairn_shape_box((vec3){5, 1, 5});
    cairn_shape *shapes[] = {cairn_shape_capsule(0.5f, 1), cairn_shape_cylinder(0.5f, 1),
                             cairn_shape_cone(0.5f, 1)};
    for (int s = 0; s < COUNT_OF(shapes); s++) {
        const double lean = s == 2 ? atan(0.25) : 0, height = 1 + (s == 2 ? sin(lean) : 0.5);
        pair_cache cache = {0};
        for (int step = 0; step < 100; step++) {
            const quat rolled = quat_mul(quat_about(Z, PI / 2 + lean), quat_about(Y, 0.07 * step));
            const shape_pair pair =
                pair_at(floor, shapes[s], (dvec3){0, height, 0.03 * step}, rolled);
            const manifold m = touch(&pair, 0.01, &cache);
            assert_int_equal(m.count, 2);
            assert_near(m.normal.y, 1, 0);
            assert_at_least(fabs(m.points[0].on_a.x - m.points[1].on_a.x), 1.999);
            for (int i = 0; i < 2; i++) {
                assert_near(m.points[i].separation, 0, 1e-6);
                assert_near(m.points[i].on_a.z, 0.03 * step, 1e-6);
            }
        }
        cairn_shape_release(shapes[s]);
    }
    cairn_shape_release(floor);
}

TEST(parallel_logs_touch_at_two_points_and_crossed_ones_at_one)
{
    cairn_shape *shapes[] = {cairn_shape_capsule(0.5f, 1), cairn_shape_cylinder(0.5f, 1)};
    for (int s = 0; s < COUNT_OF(shapes); s++) {
        const shape_pair along = pair_at(shapes[s], shapes[s], (dvec3){1, 0.5, 0}, quat_identity());
        const manifold m = first_touch(&along, 0.01);
        assert_int_equal(m.count, 2);
        assert_near(fabs(m.points[0].on_a.y - m.points[1].on_a.y), 1.5, 1e-6);
        const shape_pair across = pair_at(shapes[s], shapes[s], X, quat_about(X, 1));
        assert_int_equal(first_touch(&across, 0.01).count, 1);
        cairn_shape_release(shapes[s]);
    }
}

TEST(a_cap_stands_on_points_fixed_to_it_and_tilts_onto_its_true_rim)
{
    cairn_shape *floor = cairn_shape_box((vec3){5, 1, 5}), *drum = cairn_shape_cylinder(1, 1);
    const dvec3 above = {0, 2, 0};
    const shape_pair upright = pair_at(floor, drum, above, quat_identity());
    const manifold first = first_touch(&upright, 0.02);
    assert_near(area(&first), 2, 1e-9);
    for (int step = 1; step < 40; step++) {
        const shape_pair spun = pair_at(floor, drum, above, quat_about(Y, 0.17 * step));
        const manifold m = first_touch(&spun, 0.02);
        for (int i = 0; i < m.count; i++) {
            const dvec3 was = dvec3_sub(point_with_id(&first, m.points[i].id)->on_a, above);
            const dvec3 now = transform_unapply(&spun.b_in_a, m.points[i].on_a);
            assert_near(dvec3_length(dvec3_sub(now, was)), 0, 1e-9);
        }
        const double tilt = 0.002 * step;
        const dvec3 axis = {cos(step), 0, sin(step)};
        const shape_pair tilted = pair_at(floor, drum, above, quat_about(axis, tilt));
        const manifold leaning = first_touch(&tilted, 0.02);
        assert_near(deepest(&leaning), 1 - cos(tilt) - sin(tilt), 2e-5);
    }
    cairn_shape_release(floor);
    cairn_shape_release(drum);
}

TEST(a_finely_cut_base_stands_on_more_than_one_facet)
{
    rng random = {6};
    vec3 points[14] = {{0, 1, 0}, {0, -0.002f, 0}};
    for (int i = 2; i < 14; i++)
        points[i] =
            (vec3){cosf(0.52f * (float)i), random_float(&random, 0, 1e-3), sinf(0.52f * (float)i)};
    cairn_shape *floor = cairn_shape_box((vec3){5, 1, 5}), *hull = hull_of(points, 14);
    const shape_pair pair = pair_at(floor, hull, (dvec3){0, 1.002, 0}, quat_identity());
    const manifold m = first_touch(&pair, 0.02);
    assert_at_least(area(&m), 0.9);
    assert_near(deepest(&m), 0, 1e-8);
    cairn_shape_release(floor);
    cairn_shape_release(hull);
}

TEST(a_cache_of_any_bits_is_only_a_poor_guess)
{
    rng random = {7};
    for (int i = 0; i < 2000; i++) {
        cairn_shape *a = random_convex(&random, 1), *b = random_convex(&random, 1);
        const shape_pair pair = random_pair(&random, a, b, 0.005);
        pair_cache cache = {.normal = {i % 2 ? NAN : 1, 0, 0}};
        for (int word = 0; word < COUNT_OF(cache.features); word++)
            cache.features[word] = (uint32_t)random_bits(&random) & (i % 3 ? 0x400ffu : ~0u);
        const manifold m = touch(&pair, 0.01, &cache);
        assert_near(deepest(&m), 0.005, 1e-3);
        cairn_shape_release(a);
        cairn_shape_release(b);
    }
}

/* A triangle that faces up from a, or down from b. */
static void random_triangle(rng *random, pair_side side, contact_feature *triangle)
{
    const dvec3 *p = triangle->points;
    *triangle = (contact_feature){.count = 3};
    while (triangle->normal.y * (side == SIDE_A ? 1 : -1) < 0.3) {
        for (uint32_t i = 0; i < 3; i++) {
            triangle->points[i] = random_in_cube(random, 1);
            triangle->names[i] = vertex_name(side, i);
        }
        triangle->normal =
            dvec3_unit_or(dvec3_cross(dvec3_sub(p[1], p[0]), dvec3_sub(p[2], p[0])), X);
    }
}

TEST(both_ways_of_clipping_give_the_same_points_from_either_side)
{
    rng random = {9};
    int total = 0;
    for (int trial = 0; trial < 2000; trial++) {
        contact_feature a, b;
        random_triangle(&random, SIDE_A, &a);
        random_triangle(&random, SIDE_B, &b);
        const clip_window on_a = window_of(&a, SIDE_A, Y, 0), on_b = window_of(&b, SIDE_B, Y, 0);
        manifold_point general[MAX_CLIPPED], quick[MAX_CLIPPED];
        const int count = cairn__clip(&on_a, &b, 1, general);
        assert_int_equal(cairn__clip_triangles(&on_b, &a, 1, quick), count);
        for (int i = 0; i < count * count; i++) {
            const manifold_point *p = &general[i / count], *q = &quick[i % count];
            if (p->id != q->id) continue;
            assert_near(dvec3_length(dvec3_sub(p->on_a, q->on_a)), 0, 1e-9);
            assert_near(p->separation, q->separation, 1e-9);
            total--;
        }
        total += count;
    }
    assert_int_equal(total, 0);
}

TEST(reduction_keeps_the_deepest_point_and_much_of_the_area)
{
    rng random = {8};
    for (int trial = 0; trial < 200; trial++) {
        manifold_point points[60];
        double least = DBL_MAX;
        for (int i = 0; i < COUNT_OF(points); i++) {
            const dvec3 at = dvec3_mul(random_in_cube(&random, 1), (dvec3){1, 0, 1});
            points[i] = (manifold_point){at, random_between(&random, -0.01, 0.01), (uint32_t)i};
            least = fmin(least, points[i].separation);
        }
        manifold m = {.normal = Y};
        cairn__manifold_reduce(points, COUNT_OF(points), &m);
        assert_near(deepest(&m), least, 3e-5);
        assert_at_least(area(&m), 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stacked_shapes_keep_four_steady_points),
        cmocka_unit_test(a_millimetre_cube_rests_exactly_on_a_hundred_metre_slab),
        cmocka_unit_test(a_tilted_box_has_the_corners_within_the_margin),
        cmocka_unit_test(lying_shapes_roll_on_both_ends_with_no_bump),
        cmocka_unit_test(parallel_logs_touch_at_two_points_and_crossed_ones_at_one),
        cmocka_unit_test(a_cap_stands_on_points_fixed_to_it_and_tilts_onto_its_true_rim),
        cmocka_unit_test(a_finely_cut_base_stands_on_more_than_one_facet),
        cmocka_unit_test(a_cache_of_any_bits_is_only_a_poor_guess),
        cmocka_unit_test(both_ways_of_clipping_give_the_same_points_from_either_side),
        cmocka_unit_test(reduction_keeps_the_deepest_point_and_much_of_the_area),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
