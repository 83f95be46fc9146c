/* Contacts with level geometry: none on a seam, and none missing. */
#include "tests/narrowphase/level/levels.h"
#include "tests/support/test.h"

#include <cairn/sdf.h>

static const dvec3 UP = {0, 1, 0};
static const vec3 HALF_CUBE = {0.5f, 0.5f, 0.5f};

typedef struct contacts {
    manifold manifolds[MAX_MANIFOLDS];
    int count;
    double least;
} contacts;

static contacts collide(const shape_pair *pair, double margin)
{
    contacts c = {.least = DBL_MAX};
    pair_cache cache = {0};
    concave_cache concave = {0};
    collision result = {margin, &cache, &concave, c.manifolds, .count = 0};
    cairn__collide(pair, &result);
    c.count = result.count;
    for (int i = 0; i < c.count; i++)
        for (int j = 0; j < c.manifolds[i].count; j++)
            c.least = fmin(c.least, c.manifolds[i].points[j].separation);
    return c;
}

/* How far the contacts let the guest go along a unit direction, up to `most`. */
static double free_travel(const contacts *c, dvec3 direction, double slop, double most)
{
    for (const manifold *m = c->manifolds; m < c->manifolds + c->count; m++) {
        const double closing = -dvec3_dot(m->normal, direction);
        for (int i = 0; i < m->count && closing > 1e-9; i++)
            most = fmin(most, (fmax(m->points[i].separation, 0) + slop) / closing);
    }
    return most;
}

/* Level, nearly level, or at any attitude. */
static quat random_attitude(rng *random)
{
    const int kind = random_below(random, 3);
    if (kind == 0) return random_rotation(random);
    const quat yaw = quat_about(UP, random_between(random, 0, 7) * random_below(random, 2));
    return quat_mul(quat_about(random_direction(random), kind == 1 ? 0 : 0.02), yaw);
}

static shape_pair over_floor(rng *random, const cairn_shape *floor, const cairn_shape *guest,
                             double gap)
{
    const dvec3 spot = random_in_cube(random, 1.5);
    shape_pair pair = pair_at(floor, guest, (dvec3){spot.x, 0, spot.z}, random_attitude(random));
    const dvec3 down = dmat3_unapply(&pair.b_in_a.rotation, dvec3_neg(UP));
    pair.b_in_a.position.y = gap - transform_apply(&pair.b_in_a, furthest_point(guest, down)).y;
    return pair;
}

static void check_acts_as_a_plane(cairn_shape *floor)
{
    REQUIRE(floor);
    rng random = {1};
    for (int trial = 0; trial < 1500; trial++) {
        cairn_shape *guest = random_convex(&random, 0.8);
        const double margin = trial % 2 ? 0.02 : 0.6;
        const double gap = trial % 3 ? random_between(&random, -0.05, 0) * guest->inner_radius
                                     : random_between(&random, 0, 0.9 * margin);
        const shape_pair pair = over_floor(&random, floor, guest, gap);
        const contacts c = collide(&pair, margin);
        assert_near(c.least, gap, 2e-4);
        for (int i = 0; i < c.count; i++) assert_at_least(c.manifolds[i].normal.y, 0.9999);
        cairn_shape_release(guest);
    }
    cairn_shape_release(floor);
}

TEST(tiles_act_as_one_plane_at_any_size_and_with_t_junctions)
{
    const double sides[] = {0.2, 1, 1, 8}, staggers[] = {0, 0, 0.3, 0};
    for (int i = 0; i < 4; i++) {
        static soup s;
        s.count = 0;
        add_tiles(&s, sides[i], staggers[i]);
        check_acts_as_a_plane(mesh_of(&s));
    }
}

TEST(walls_buried_between_flush_blocks_catch_nothing)
{
    static soup s;
    for (int i = 0; i < 64; i++)
        add_block(&s, (dvec3){(i & 7) - 4, -1, (i >> 3) - 4}, (dvec3){1, 1, 1});
    check_acts_as_a_plane(mesh_of(&s));
}

TEST(a_flat_height_field_acts_as_one_plane)
{
    check_acts_as_a_plane(terrain(&(rng){0}, 0));
}

TEST(flush_children_act_as_one_plane)
{
    check_acts_as_a_plane(paving());
}

TEST(a_gliding_cube_keeps_its_four_corners_and_their_ids)
{
    static soup s;
    add_tiles(&s, 1, 0);
    cairn_shape *floor = mesh_of(&s), *cube = cairn_shape_box(HALF_CUBE);
    uint32_t sum = 0;
    for (int step = 0; step <= 100; step++) {
        const shape_pair pair =
            pair_at(floor, cube, (dvec3){0.05 * step - 2.5, 0.4999, 0.5}, quat_identity());
        const contacts c = collide(&pair, 0.2);
        REQUIRE(c.count == 1 && c.manifolds[0].count == 4);
        const manifold_point *p = c.manifolds[0].points;
        if (step == 0) sum = p[0].id + p[1].id + p[2].id + p[3].id;
        REQUIRE(sum == p[0].id + p[1].id + p[2].id + p[3].id);
    }
    cairn_shape_release(floor);
    cairn_shape_release(cube);
}

TEST(an_overhanging_cube_rests_on_what_is_under_it)
{
    static soup s;
    add_tiles(&s, 0.25, 0);
    cairn_shape *floors[] = {mesh_of(&s), paving()}, *cube = cairn_shape_box(HALF_CUBE);
    for (int i = 0; i < 2; i++) {
        const shape_pair pair = pair_at(floors[i], cube, (dvec3){3.8, 0.499, 0.1}, quat_identity());
        const contacts c = collide(&pair, 0.1);
        REQUIRE(c.count == 1);
        aabb spread = aabb_empty();
        for (int j = 0; j < c.manifolds[0].count; j++)
            spread = aabb_with_point(&spread, c.manifolds[0].points[j].on_a);
        assert_near(spread.min.x, 3.3, 0.02);
        assert_near(spread.max.x, 4, 0.02);
        assert_near(spread.max.z - spread.min.z, 1, 0.02);
        cairn_shape_release(floors[i]);
    }
    cairn_shape_release(cube);
}

/* Contacts must not let a guest move far into the surface, nor be steeper than any of it. */
TEST(terrain_gives_the_true_distance_and_only_its_own_slopes)
{
    rng random = {2};
    for (int trial = 0; trial < 2400; trial++) {
        const double roughness = trial % 3 == 0 ? 0.002 : trial % 3 == 1 ? 0.02 : 0.1, margin = 0.2;
        cairn_shape *ground = terrain(&random, roughness), *guest = random_convex(&random, 0.8);
        shape_pair pair = over_floor(&random, ground, guest, roughness);
        for (int i = 0; i < 4; i++) pair.b_in_a.position.y -= cold_distance(&pair).distance - 1e-3;
        const double distance = cold_distance(&pair).distance;
        const contacts c = collide(&pair, margin);
        assert_near(c.least, distance, 6e-4);

        const double steepest = 2 * sqrt(2) * roughness / 0.5 + 0.01;
        for (int i = 0; i < c.count; i++)
            assert_at_least(c.manifolds[i].normal.y, 1 / sqrt(1 + steepest * steepest));
        const dvec3 way = random_direction(&random);
        pair.b_in_a.position =
            dvec3_along(pair.b_in_a.position, way, free_travel(&c, way, 0, margin));
        assert_at_least(cold_distance(&pair).distance, -0.5 * steepest * margin);
        cairn_shape_release(ground);
        cairn_shape_release(guest);
    }
}

/* A floor that meets a slope at x = 0, as a mesh or as a compound. */
static cairn_shape *floor_and_slope(double angle, bool as_mesh)
{
    const dvec3 rise = {3 * cos(angle), 3 * sin(angle), 0};
    if (as_mesh) {
        static soup s;
        s.count = 0;
        for (int z = -3; z < 3; z++) {
            add_quad(&s, (dvec3){-3, 0, z}, (dvec3){3, 0, 0}, (dvec3){0, 0, 1});
            add_quad(&s, (dvec3){0, 0, z}, rise, (dvec3){0, 0, 1});
        }
        return mesh_of(&s);
    }
    cairn_shape *slab = cairn_shape_box((vec3){1.5f, 0.5f, 3});
    const dvec3 middle = {rise.x / 2 + rise.y / 6, rise.y / 2 - rise.x / 6, 0};
    const cairn_child children[] = {
        {slab, {-1.5f, -0.5f, 0}, quat_identity(), NULL},
        {slab, vec3_from(middle), quat_about((dvec3){0, 0, 1}, angle), NULL}};
    cairn_shape *both = compound_of(children, 2);
    cairn_shape_release(slab);
    return both;
}

TEST(ramps_and_walls_are_seen_coming_and_a_brow_is_not)
{
    rng random = {3};
    const double angles[] = {-1, -0.1, 0.03, 0.5, PI / 2}, margin = 1;
    const dvec3 ahead = {1, 0, 0};
    for (int trial = 0; trial < 2000; trial++) {
        const double angle = angles[trial % 5];
        cairn_shape *level = floor_and_slope(angle, trial % 2),
                    *guest = random_convex(&random, 0.5);
        shape_pair pair = over_floor(&random, level, guest, -0.01 * guest->inner_radius);
        const aabb bounds = cairn__shape_bounds(guest, &pair.b_in_a);
        pair.b_in_a.position.x -= bounds.max.x + random_between(&random, 0, 0.5);
        const contacts c = collide(&pair, margin);
        const double travel = free_travel(&c, ahead, 1e-3, margin);

        const dvec3 normal = {-sin(angle), cos(angle), 0};
        const dvec3 lowest = transform_apply(
            &pair.b_in_a,
            furthest_point(guest, dmat3_unapply(&pair.b_in_a.rotation, dvec3_neg(normal))));
        const double to_slope = (fmax(dvec3_dot(lowest, normal), 0) + 1e-3) / sin(angle);
        assert_near(travel, angle < 0 ? margin : fmin(to_slope, margin), 0.02);
        cairn_shape_release(level);
        cairn_shape_release(guest);
    }
}

TEST(a_low_kerb_stops_a_sliding_cube)
{
    static soup s;
    add_tiles(&s, 1, 0);
    add_block(&s, (dvec3){0.25, 0, -2}, (dvec3){1, 0.005, 4});
    cairn_shape *level = mesh_of(&s), *cube = cairn_shape_box(HALF_CUBE);
    const shape_pair pair = pair_at(level, cube, (dvec3){-0.35, 0.4999, 0.2}, quat_identity());
    const contacts c = collide(&pair, 0.2);
    assert_near(free_travel(&c, (dvec3){1, 0, 0}, 0, 0.2), 0.1, 1e-4);
    cairn_shape_release(level);
    cairn_shape_release(cube);
}

TEST(what_is_deep_in_a_floor_is_pushed_up)
{
    static soup s;
    add_tiles(&s, 0.25, 0);
    rng random = {4};
    cairn_shape *floors[] = {mesh_of(&s), terrain(&random, 0.01)};
    for (int trial = 0; trial < 600; trial++) {
        cairn_shape *guest = random_rock(&random, 20, (dvec3){0.5, 0.4, 0.6});
        const bool is_terrain = trial % 2;
        const double depth =
            random_between(&random, 0.2, is_terrain ? 1.7 : 0.9) * guest->inner_radius;
        const shape_pair pair = over_floor(&random, floors[is_terrain], guest, -depth);
        const contacts c = collide(&pair, 0.02);
        assert_near(c.least, -depth, 0.05);
        for (int i = 0; i < c.count; i++) assert_at_least(c.manifolds[i].normal.y, 0.9);
        cairn_shape_release(guest);
    }
    for (int i = 0; i < 2; i++) cairn_shape_release(floors[i]);
}

TEST(each_side_of_a_border_has_its_own_material)
{
    static const float heights[3 * 2] = {0};
    const cairn_material materials[] = {{0.1f, 0}, {0.9f, 0}}, rubber = {1, 0.8f};
    cairn_shape *cube = cairn_shape_box(HALF_CUBE);
    cairn_shape *guest = compound_of(&(cairn_child){cube, {0, 0, 0}, quat_identity(), &rubber}, 1);
    cairn_shape *floor = cairn_shape_heightfield(
        &(cairn_heightfield_def){heights, 3, 2, 4, 4, NULL, materials, 2,
                                 .triangle_materials = (const uint8_t[]){0, 0, 1, 1}});
    const shape_pair pair = pair_at(guest, floor, (dvec3){0, -0.5, 0}, quat_identity());
    const contacts c = collide(&pair, 0.01);
    assert_int_equal(c.count, 2);
    for (const manifold *m = c.manifolds; m < c.manifolds + c.count; m++) {
        double x = 0;
        for (int i = 0; i < m->count; i++) x += m->points[i].on_a.x;
        assert_near(m->material_b->friction, x < 0 ? 0.1 : 0.9, 1e-6);
        assert_near(m->material_a->restitution, 0.8, 1e-6);
        assert_near(m->normal.y, -1, 1e-9);
    }
    cairn_shape_release(floor);
    cairn_shape_release(guest);
    cairn_shape_release(cube);
}

static const double RING_MAJOR = 0.5, RING_MINOR = 0.15;

static cairn_shape *make_ring(void)
{
    cairn_sdf_node torus = cairn_sdf_node_defaults(CAIRN_SDF_TORUS);
    torus.major_radius = (float)RING_MAJOR;
    torus.radius = (float)RING_MINOR;
    return cairn_shape_sdf_expression(&(cairn_sdf_expression_def){&torus, .node_count = 1});
}

TEST(a_field_meets_no_seam)
{
    static soup s;
    add_tiles(&s, 0.5, 0);
    rng random = {5};
    cairn_shape *floors[] = {mesh_of(&s), terrain(&random, 0), paving()}, *ring = make_ring();
    for (int trial = 0; trial < 240; trial++) {
        const double gap = trial % 2 ? -0.002 : 0.05;
        const dvec3 spot = random_in_cube(&random, 1.5);
        shape_pair pair = pair_at(floors[trial % 3], ring, spot, random_attitude(&random));
        const double tilt = pair.b_in_a.rotation.y.y;
        pair.b_in_a.position.y = RING_MAJOR * sqrt(fmax(1 - tilt * tilt, 0)) + RING_MINOR + gap;
        const contacts c = collide(&pair, 0.15);
        assert_near(c.least, gap, 3e-3);
        for (int i = 0; i < c.count; i++) assert_at_least(c.manifolds[i].normal.y, 0.999);
    }
    for (int i = 0; i < 3; i++) cairn_shape_release(floors[i]);
    cairn_shape_release(ring);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tiles_act_as_one_plane_at_any_size_and_with_t_junctions),
        cmocka_unit_test(walls_buried_between_flush_blocks_catch_nothing),
        cmocka_unit_test(a_flat_height_field_acts_as_one_plane),
        cmocka_unit_test(flush_children_act_as_one_plane),
        cmocka_unit_test(a_gliding_cube_keeps_its_four_corners_and_their_ids),
        cmocka_unit_test(an_overhanging_cube_rests_on_what_is_under_it),
        cmocka_unit_test(terrain_gives_the_true_distance_and_only_its_own_slopes),
        cmocka_unit_test(ramps_and_walls_are_seen_coming_and_a_brow_is_not),
        cmocka_unit_test(a_low_kerb_stops_a_sliding_cube),
        cmocka_unit_test(what_is_deep_in_a_floor_is_pushed_up),
        cmocka_unit_test(each_side_of_a_border_has_its_own_material),
        cmocka_unit_test(a_field_meets_no_seam),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
