/* The manifolds of pairs with an SDF. */
#include "tests/support/test.h"

#include "tests/support/sdf_pairs.h"

#include <cairn/cairn.h>

typedef struct contacts {
    manifold manifolds[MAX_MANIFOLDS];
    concave_cache memory;
    int count;
    double clearance;
} contacts;

static void collide(const shape_pair *pair, double margin, contacts *c)
{
    pair_cache cache = {0};
    collision result = {
        .margin = margin, .cache = &cache, .concave = &c->memory, .manifolds = c->manifolds};
    cairn__collide(pair, &result);
    c->count = result.count;
    c->clearance = result.clearance;
}

static contacts contacts_of(const cairn_shape *a, const cairn_shape *b, dvec3 position,
                            quat rotation, double margin)
{
    const shape_pair pair = pair_at(a, b, position, rotation);
    contacts c = {0};
    collide(&pair, margin, &c);
    return c;
}

static double least_separation(const contacts *c)
{
    double least = DBL_MAX;
    for (const manifold *m = c->manifolds; m < c->manifolds + c->count; m++)
        for (int i = 0; i < m->count; i++) least = min_double(least, m->points[i].separation);
    return least;
}

/* Whether some point is within `reach` of `place`, with this normal and separation. */
static bool has_contact(const contacts *c, dvec3 place, double reach, dvec3 normal,
                        double separation)
{
    for (const manifold *m = c->manifolds; m < c->manifolds + c->count; m++)
        for (int i = 0; i < m->count; i++)
            if (dvec3_length(dvec3_sub(m->points[i].on_a, place)) < reach &&
                dvec3_length(dvec3_sub(m->normal, normal)) < 0.01 &&
                fabs(m->points[i].separation - separation) < 2e-5)
                return true;
    return false;
}

static const dvec3 UP = {0, 1, 0}, DOWN = {0, -1, 0};

TEST(each_foot_stands_on_a_floor_of_any_kind)
{
    triangle_shape sheet;
    REQUIRE(cairn__triangle_init(&sheet, (vec3){-9, 1, -9}, (vec3){0, 1, 9}, (vec3){9, 1, -9}));
    cairn_shape *creature = sdf_creature();
    cairn_shape *floors[] = {cairn_shape_box((vec3){1e4f, 1, 1e4f}), sdf_box((vec3){3, 1, 3}),
                             cairn_shape_cylinder(3, 1), prism(8, 3, 1), prism(128, 3, 1)};
    const dvec3 feet[] = {{0.2, -0.45, 0}, {-0.12, -0.45, 0.17}, {-0.12, -0.45, -0.17}};
    for (int f = 0; f <= COUNT_OF(floors); f++)
        for (int k = -1; k <= 1; k++) {
            const cairn_shape *floor = f < COUNT_OF(floors) ? floors[f] : &sheet.hull.base;
            const dvec3 at = {f == 0 ? 5e3 : 0.5, -1.45 - 0.004 * k, 0};
            const contacts c = contacts_of(creature, floor, at, quat_identity(), 0.02);
            for (int i = 0; i < 3; i++) REQUIRE(has_contact(&c, feet[i], 1e-3, DOWN, 0.004 * k));
        }
    for (int f = 0; f < COUNT_OF(floors); f++) cairn_shape_release(floors[f]);
    cairn_shape_release(creature);
}

TEST(flush_boxes_get_one_wide_patch_that_keeps_its_points)
{
    cairn_shape *box = sdf_box((vec3){0.5f, 0.5f, 0.5f});
    contacts c = {0};
    manifold first = {0};
    rng random = {1};
    for (int step = 0; step < 20; step++) {
        const dvec3 at = dvec3_add((dvec3){0, 0.999, 0}, random_in_cube(&random, 1e-5));
        const shape_pair pair = pair_at(box, box, at, quat_about(random_direction(&random), 1e-5));
        collide(&pair, 0.02, &c);
        const manifold *m = c.manifolds;
        REQUIRE(c.count == 1 && m->count == 4 && m->normal.y > 0.9999);
        const dvec3 diagonals = dvec3_cross(dvec3_sub(m->points[2].on_a, m->points[0].on_a),
                                            dvec3_sub(m->points[3].on_a, m->points[1].on_a));
        assert_at_least(dvec3_length(diagonals) / 2, 0.7);
        if (step == 0) first = *m;
        int kept = 0;
        for (int i = 0; i < 16; i++) kept += m->points[i / 4].id == first.points[i % 4].id;
        assert_int_equal(kept, 4);
    }
    cairn_shape_release(box);
}

TEST(a_ball_of_any_size_meets_both_the_bottom_and_the_wall_of_a_cup)
{
    cairn_shape *cup = sdf_cup();
    const double radii[] = {0.003, 0.05, 0.5};
    for (int i = 0; i < COUNT_OF(radii); i++) {
        const double r = radii[i];
        cairn_shape *ball = cairn_shape_sphere((float)r);
        const dvec3 out = {0.6, 0, 0.8}, at = dvec3_along((dvec3){0, r - 0.65, 0}, out, 0.9 - r);
        const contacts c = contacts_of(cup, ball, at, quat_identity(), 0.02 * r);
        assert_int_equal(c.count, 2);
        REQUIRE(has_contact(&c, dvec3_along(at, DOWN, r), 0.02 * r, UP, 0));
        REQUIRE(has_contact(&c, dvec3_along(at, out, r), 0.02 * r, dvec3_neg(out), 0));
        cairn_shape_release(ball);
    }
    cairn_shape_release(cup);
}

TEST(crossed_edges_part_along_their_cross_product)
{
    cairn_shape *bar = sdf_box((vec3){0.5f, 0.1f, 0.1f});
    const quat on_edge = quat_about((dvec3){1, 0, 0}, PI / 4);
    const dmat3 turn = dmat3_from_quat(on_edge);
    rng random = {2};
    for (int i = 0; i < 40; i++) {
        const double gap = random_between(&random, -0.002, 0.002);
        const dvec3 slid = random_in_cube(&random, 0.1);
        const quat across = quat_mul(quat_about(UP, random_between(&random, 1, 2)), on_edge);
        const dvec3 at = dmat3_unapply(&turn, (dvec3){slid.x, 0.2 * sqrt(2) + gap, slid.z});
        const contacts c = contacts_of(bar, bar, at, quat_mul(quat_inverse(on_edge), across), 0.01);
        REQUIRE(c.count > 0);
        assert_at_least(dmat3_apply(&turn, c.manifolds->normal).y, 0.999);
        assert_near(least_separation(&c), gap, 8e-4);
    }
    cairn_shape_release(bar);
}

TEST(a_thin_wall_pushes_back_the_way_the_body_came)
{
    const vec3 thin = {2, 0.002f, 2};
    cairn_shape *walls[] = {cairn_shape_box(thin), sdf_box(thin)};
    cairn_shape *bodies[] = {sdf_round(CAIRN_SDF_SPHERE, 0.1f, 0),
                             sdf_box((vec3){0.1f, 0.1f, 0.1f}), cairn_shape_sphere(0.1f),
                             cairn_shape_box((vec3){0.1f, 0.1f, 0.1f})};
    for (int i = 0; i < 6; i++)
        for (int mm = 1; mm < 12; mm++) {
            const dvec3 at = {0.3, 0.102 - 0.001 * mm, 0.2};
            const contacts c =
                contacts_of(walls[i > 1], bodies[i > 1 ? i - 2 : i], at, quat_identity(), 0.004);
            assert_near(least_separation(&c), -0.001 * mm, 1e-4);
            for (int m = 0; m < c.count; m++) assert_at_least(c.manifolds[m].normal.y, -0.1);
            assert_at_least(c.manifolds->normal.y, 0.999);
        }
    for (int i = 0; i < COUNT_OF(walls); i++) cairn_shape_release(walls[i]);
    for (int i = 0; i < COUNT_OF(bodies); i++) cairn_shape_release(bodies[i]);
}

TEST(linked_rings_slide_with_no_jump)
{
    cairn_shape *ring = sdf_round(CAIRN_SDF_TORUS, 0.1f, 0.5f);
    contacts c = {0};
    for (int step = 0; step < 200; step++) {
        const dvec3 out = {cos(0.004 * step), 0, sin(0.004 * step)};
        const quat turn =
            quat_mul(quat_about(UP, -0.004 * step), quat_about((dvec3){1, 0, 0}, PI / 2));
        const shape_pair pair = pair_at(ring, ring, dvec3_scale(out, 0.8), turn);
        collide(&pair, 0.02, &c);
        REQUIRE(has_contact(&c, dvec3_scale(out, 0.4), 2e-3, dvec3_neg(out), 0));
    }
    cairn_shape_release(ring);
}

TEST(a_body_in_a_close_socket_is_held_from_every_side)
{
    const cairn_sdf_node nodes[] = {branch_node(CAIRN_SDF_SUBTRACT, 2, 0),
                                    round_node(CAIRN_SDF_SPHERE, 0.7f, 0, (vec3){0, 0, 0}),
                                    round_node(CAIRN_SDF_SPHERE, 0.505f, 0, (vec3){0, 0, 0})};
    cairn_shape *socket = sdf_of(nodes, COUNT_OF(nodes)),
                *ball = sdf_round(CAIRN_SDF_SPHERE, 0.5f, 0);
    const contacts c = contacts_of(socket, ball, (dvec3){0, -0.005, 0}, quat_identity(), 0.02);
    assert_near(least_separation(&c), 0, 2e-4);
    rng random = {6};
    for (int i = 0; i < 100; i++) {
        const dvec3 way = random_direction(&random);
        double squarest = 0;
        for (int m = 0; m < c.count; m++)
            squarest = max_double(squarest, dvec3_dot(c.manifolds[m].normal, way));
        assert_at_least(squarest, 0.3);
    }
    cairn_shape_release(ball);
    cairn_shape_release(socket);
}

TEST(no_point_brakes_a_shaft_that_turns_in_its_bore)
{
    cairn_shape *cup = sdf_cup(), *shaft = sdf_round(CAIRN_SDF_CYLINDER, 0.899f, 0.3f);
    const double turn = 0.02;
    contacts c = {0};
    for (int step = 0; step < 10; step++) {
        const shape_pair pair =
            pair_at(cup, shaft, (dvec3){0, 0.2, 0}, quat_about(UP, turn * step));
        collide(&pair, 0.03, &c);
        REQUIRE(c.count >= 4);
        for (const manifold *m = c.manifolds; step > 0 && m < c.manifolds + c.count; m++)
            for (int i = 0; i < m->count; i++) {
                const double opening =
                    turn * dvec3_dot(dvec3_cross(UP, m->points[i].on_a), m->normal);
                assert_at_least(m->points[i].separation + opening, 5e-4);
            }
    }
    cairn_shape_release(shaft);
    cairn_shape_release(cup);
}

TEST(a_round_field_rolls_without_losing_speed)
{
    cairn_world *world = cairn_world_create(NULL);
    cairn_shape *floor = cairn_shape_box((vec3){50, 1, 50}),
                *ball = sdf_round(CAIRN_SDF_SPHERE, 0.5f, 0);
    cairn_body_def def = cairn_body_defaults();
    def.shape = ball;
    def.pose.position.y = 1.5;
    def.velocity.x = 2;
    def.angular_velocity.z = -4;
    const cairn_body rolling = cairn_body_create(world, &def);
    def = cairn_body_defaults();
    def.shape = floor;
    def.motion = CAIRN_MOTION_STATIC;
    cairn_body_create(world, &def);
    for (int step = 0; step < 180; step++) assert_ok(cairn_world_step(world, 1.0f / 60));
    assert_near(cairn_body_pose(world, rolling).position.x, 6, 0.03);
    assert_near(cairn_body_pose(world, rolling).position.y, 1.5, 1e-3);
    cairn_world_destroy(world);
    cairn_shape_release(ball);
    cairn_shape_release(floor);
}

TEST(contacts_and_clearance_agree_with_the_distance)
{
    cairn_shape *creature = sdf_creature(), *baked = baked_copy(creature, 64);
    rng random = {3};
    int cleared = 0;
    for (int i = 0; i < 300; i++) {
        cairn_shape *other = i % 3 ? random_convex(&random, 0.5) : cairn_shape_retain(baked);
        const double margin = i % 5 ? 0.02 : 0.5,
                     gap = random_between(&random, -0.005, i % 4 ? 0.015 : 0.3);
        const shape_pair pair = approached_pair(&random, i % 2 ? baked : creature, other, gap);
        const double distance = cold_distance(&pair).distance;
        contacts c = {0};
        collide(&pair, margin, &c);
        if (c.count == 0) {
            assert_at_least(distance, max_double(c.clearance, margin - 0.005));
            cleared += c.clearance > 0;
        } else {
            /* Far from its surface, a grid errs towards zero. */
            assert_between(least_separation(&c), distance - 0.006 - 0.3 * fabs(distance),
                           distance + 0.006);
        }
        cairn_shape_release(other);
    }
    assert_at_least(cleared, 20);
    cairn_shape_release(baked);
    cairn_shape_release(creature);
}

static void assert_same(const contacts *c, const contacts *d)
{
    assert_int_equal(c->count, d->count);
    assert_memory_equal(&c->memory, &d->memory, sizeof c->memory);
    for (int m = 0; m < c->count; m++) {
        assert_memory_equal(&c->manifolds[m].normal, &d->manifolds[m].normal, sizeof(dvec3));
        assert_int_equal(c->manifolds[m].count, d->manifolds[m].count);
        for (int i = 0; i < c->manifolds[m].count; i++)
            assert_memory_equal(&c->manifolds[m].points[i], &d->manifolds[m].points[i],
                                offsetof(manifold_point, id) + sizeof(uint32_t));
    }
}

TEST(every_instruction_set_gives_the_same_bits)
{
    cairn_shape *creature = sdf_creature(), *baked = baked_copy(creature, 32);
    rng random = {4};
    for (int i = 0; i < 120; i++) {
        cairn_shape *other = i % 3 ? random_convex(&random, 0.5) : cairn_shape_retain(baked);
        shape_pair pair =
            approached_pair(&random, i % 2 ? baked : creature, other, -0.001 * (i % 40));
        contacts first = {0};
        double distance = 0;
        for (pair.simd = CAIRN_SIMD_SCALAR; pair.simd <= CAIRN_SIMD_NEON; pair.simd++) {
            if (!cairn_simd_is_supported(pair.simd)) continue;
            contacts c = {0};
            collide(&pair, 0.03, &c);
            collide(&pair, 0.03, &c);
            if (pair.simd == CAIRN_SIMD_SCALAR) {
                first = c;
                distance = cold_distance(&pair).distance;
            }
            assert_same(&c, &first);
            REQUIRE(c.clearance == first.clearance && cold_distance(&pair).distance == distance);
        }
        cairn_shape_release(other);
    }
    cairn_shape_release(baked);
    cairn_shape_release(creature);
}

TEST(a_cache_of_any_bits_is_harmless)
{
    cairn_shape *ring = sdf_round(CAIRN_SDF_TORUS, 0.1f, 0.5f), *baked = baked_copy(ring, 32);
    rng random = {5};
    for (int i = 0; i < 100; i++) {
        const shape_pair pair = approached_pair(&random, ring, i % 2 ? ring : baked, 0);
        contacts c = {0};
        for (int w = 0; w < COUNT_OF(c.memory.words); w++)
            c.memory.words[w] = (uint32_t)random_bits(&random);
        collide(&pair, 0.05, &c);
        assert_near(least_separation(&c), cold_distance(&pair).distance, 0.004);
    }
    cairn_shape_release(baked);
    cairn_shape_release(ring);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_foot_stands_on_a_floor_of_any_kind),
        cmocka_unit_test(flush_boxes_get_one_wide_patch_that_keeps_its_points),
        cmocka_unit_test(a_ball_of_any_size_meets_both_the_bottom_and_the_wall_of_a_cup),
        cmocka_unit_test(crossed_edges_part_along_their_cross_product),
        cmocka_unit_test(a_thin_wall_pushes_back_the_way_the_body_came),
        cmocka_unit_test(linked_rings_slide_with_no_jump),
        cmocka_unit_test(a_body_in_a_close_socket_is_held_from_every_side),
        cmocka_unit_test(no_point_brakes_a_shaft_that_turns_in_its_bore),
        cmocka_unit_test(a_round_field_rolls_without_losing_speed),
        cmocka_unit_test(contacts_and_clearance_agree_with_the_distance),
        cmocka_unit_test(every_instruction_set_gives_the_same_bits),
        cmocka_unit_test(a_cache_of_any_bits_is_harmless),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
