/* Events and sensors: each happening is told once, in pairs, with the impulses really applied. */
#include "tests/support/playground.h"
#include "tests/support/worlds.h"

/* Sums over several steps. */
typedef struct tally {
    int begun, ended, hits, entered, left, fell_asleep;
    cairn_contact_event first_hit;
} tally;

static tally watch(cairn_world *world, double seconds)
{
    tally t = {0};
    for (int step = 0; step < 60 * seconds; step++) {
        run_steps(world, 1, STEP);
        const cairn_events e = cairn_world_events(world);
        if (t.hits == 0 && e.hit_count > 0) t.first_hit = e.hits[0];
        t.begun += e.begun_count;
        t.ended += e.ended_count;
        t.hits += e.hit_count;
        t.entered += e.entered_count;
        t.left += e.left_count;
        for (int i = 0; i < e.moved_count; i++) t.fell_asleep += e.moved[i].fell_asleep;
    }
    return t;
}

TEST(a_landing_begins_and_hits_once_and_sleep_does_not_end_it)
{
    for (int i = 0; i < 20; i++) {
        const double drop = 1 + 0.013 * i;
        cairn_world *world = make_world(GRAVITY, true);
        const cairn_body ground = add_floor(world),
                         cube = add_body(world, cube_at(3, 0.5 + drop, 0));
        tally t = watch(world, 2);
        assert_true(t.begun == 1 && t.hits == 1 && t.ended == 0 && t.fell_asleep == 1);
        assert_near(t.first_hit.speed, sqrt(2 * GRAVITY * drop), 0.2);
        assert_near(t.first_hit.normal.y, t.first_hit.a.id == ground.id ? 1 : -1, 1e-5);
        assert_at_most(dvec3_length(dvec3_sub(t.first_hit.point, (dvec3){3, 0, 0})), 0.01);
        assert_ok(cairn_body_wake(world, cube));
        t = watch(world, 0.2);
        assert_int_equal(t.begun + t.hits + t.ended, 0);
        assert_ok(cairn_body_set_velocity(world, cube, (vec3){0, 5, 0}));
        assert_int_equal(watch(world, 0.2).ended, 1);
        cairn_world_destroy(world);
    }
}

TEST(a_hit_has_the_impulse_that_its_step_applied)
{
    for (int i = 0; i < 30; i++) {
        cairn_world *world = make_world(0, true);
        add_floor(world);
        cairn_body_def def =
            i % 2 ? cube_at(0, 1 + 0.007 * i, 0) : ball_at(0.5f, (dvec3){0, 1 + 0.007 * i, 0});
        def.velocity.y = -6;
        def.surface.material.restitution = 0.4f * (float)(i % 3);
        const cairn_body thrown = add_body(world, def);
        const double mass = cairn_body_mass(world, thrown).mass;
        int hits = 0;
        for (int step = 0; step < 20; step++) {
            const double before = cairn_body_velocity(world, thrown).y;
            run_steps(world, 1, STEP);
            const cairn_events e = cairn_world_events(world);
            if (e.hit_count)
                assert_near(e.hits[0].impulse / mass, cairn_body_velocity(world, thrown).y - before,
                            0.01);
            hits += e.hit_count;
        }
        assert_int_equal(hits, 1);
        cairn_world_destroy(world);
    }
}

TEST(a_gentle_touch_is_no_hit_and_a_near_miss_is_nothing)
{
    for (int miss = 0; miss < 2; miss++) {
        cairn_world *world = make_world(0, true);
        add_body(world, ball_at(0.5f, (dvec3){0, 0, 0}));
        cairn_body_def def = ball_at(0.5f, (dvec3){-1.3, miss ? 1.02 : 0, 0});
        def.velocity.x = miss ? 20 : 0.5f;
        add_body(world, def);
        const tally t = watch(world, 1);
        assert_int_equal(t.begun, !miss);
        assert_int_equal(t.hits, 0);
        cairn_world_destroy(world);
    }
}

TEST(contacts_bear_the_weight_above_them)
{
    cairn_world *world = make_world(GRAVITY, false);
    const cairn_body ground = add_floor(world);
    for (int i = 0; i < 3; i++) add_body(world, cube_at(0, 0.5 + i, 0));
    run_for(world, 1);
    assert_int_equal(cairn_world_contacts(world, (cairn_body){0}, NULL, 0), 3);
    cairn_contact c;
    assert_int_equal(cairn_world_contacts(world, ground, &c, 1), 1);
    assert_int_equal(c.point_count, 4);
    assert_near(c.forces[0] + c.forces[1] + c.forces[2] + c.forces[3], 3000 * GRAVITY, 30);
    for (int i = 0; i < 4; i++)
        assert_near(fabs(c.points[i].x) + fabs(c.points[i].y) + fabs(c.points[i].z), 1, 3e-3);
    cairn_world_destroy(world);
}

static cairn_body add_sensor(cairn_world *world, cairn_motion motion, double x, double y)
{
    cairn_body_def def = box_at((vec3){1, 1, 1}, (dvec3){x, y, 0});
    def.motion = motion;
    def.sensor = true;
    return add_body(world, def);
}

TEST(a_sensor_tells_of_a_passing_body_and_does_not_slow_it)
{
    cairn_world *world = make_world(GRAVITY, true);
    const cairn_body sensor = add_sensor(world, CAIRN_MOTION_STATIC, 0, -5);
    const cairn_body ball = add_body(world, ball_at(0.5f, (dvec3){0, 0, 0}));
    add_body(world, ball_at(0.5f, (dvec3){1.4, 0, 1.4}));
    bool inside = false;
    for (int step = 0; step < 90; step++) {
        const bool overlaps = fabs(position_of(world, ball).y + 5) < 1.5;
        run_steps(world, 1, STEP);
        const cairn_events e = cairn_world_events(world);
        assert_int_equal(e.entered_count, overlaps && !inside);
        assert_int_equal(e.left_count, inside && !overlaps);
        assert_int_equal(e.begun_count + e.hit_count + e.ended_count, 0);
        if (e.entered_count)
            assert_true(e.entered[0].sensor.id == sensor.id && e.entered[0].visitor.id == ball.id);
        inside = overlaps;
    }
    assert_near(cairn_body_velocity(world, ball).y, -1.5 * GRAVITY, 1e-4);
    cairn_world_destroy(world);
}

TEST(a_sensor_finds_a_sleeper_without_waking_it)
{
    for (cairn_motion motion = CAIRN_MOTION_STATIC; motion <= CAIRN_MOTION_KINEMATIC; motion++) {
        cairn_world *world = make_world(GRAVITY, true);
        add_floor(world);
        const cairn_body cube = add_body(world, cube_at(0, 0.5, 0));
        run_for(world, 1);
        const cairn_body sensor = add_sensor(world, motion, 0, 1.5);
        assert_int_equal(watch(world, 0.1).entered, 1);
        assert_ok(cairn_body_set_pose(world, sensor, (cairn_pose){{1.55, 1.5, 0}, {0, 0, 0, 1}}));
        assert_int_equal(watch(world, 0.1).left, 1);
        assert_true(cairn_body_is_asleep(world, cube));
        cairn_world_destroy(world);
    }
}

/* The pairs that the events have said are together. */
typedef struct ledger {
    uint64_t pairs[1024][2];
    int count, opened;
} ledger;

static int find_pair(const ledger *l, cairn_body a, cairn_body b)
{
    for (int i = 0; i < l->count; i++)
        if (l->pairs[i][0] == a.id && l->pairs[i][1] == b.id) return i;
    return -1;
}

static void open_pair(ledger *l, cairn_body a, cairn_body b)
{
    REQUIRE(find_pair(l, a, b) < 0 && find_pair(l, b, a) < 0 && l->count < 1024);
    l->pairs[l->count][0] = a.id;
    l->pairs[l->count++][1] = b.id;
    l->opened++;
}

static void close_pair(ledger *l, cairn_body a, cairn_body b)
{
    const int at = find_pair(l, a, b);
    REQUIRE(at >= 0);
    memmove(l->pairs[at], l->pairs[--l->count], sizeof l->pairs[at]);
}

static void follow(ledger *touching, ledger *sensed, cairn_events e)
{
    for (int i = 0; i < e.ended_count; i++) close_pair(touching, e.ended[i].a, e.ended[i].b);
    for (int i = 0; i < e.left_count; i++) close_pair(sensed, e.left[i].sensor, e.left[i].visitor);
    for (int i = 0; i < e.begun_count; i++) open_pair(touching, e.begun[i].a, e.begun[i].b);
    for (int i = 0; i < e.entered_count; i++)
        open_pair(sensed, e.entered[i].sensor, e.entered[i].visitor);
    for (int i = 0; i < e.hit_count; i++)
        REQUIRE(find_pair(touching, e.hits[i].a, e.hits[i].b) >= 0);
}

/* Steps, and checks that the moved are all that moved, with their new poses. */
static void step_checking_moves(cairn_world *world)
{
    cairn_body bodies[MOST_TOYS];
    cairn_pose poses[MOST_TOYS];
    const int count = cairn_world_bodies(world, bodies, MOST_TOYS);
    for (int i = 0; i < count; i++) poses[i] = cairn_body_pose(world, bodies[i]);
    run_steps(world, 1, STEP);
    const cairn_events e = cairn_world_events(world);
    for (int i = 0; i < count; i++) {
        for (int k = 0; k < e.moved_count; k++) {
            if (e.moved[k].body.id != bodies[i].id) continue;
            poses[i] = e.moved[k].pose;
            assert_int_equal(e.moved[k].user_data, cairn_body_user_data(world, bodies[i]));
        }
        const cairn_pose now = cairn_body_pose(world, bodies[i]);
        assert_memory_equal(&now, &poses[i], sizeof now);
    }
}

TEST(events_come_in_pairs_whatever_a_game_does)
{
    const toys kit = make_toys();
    for (uint64_t seed = 0; seed < 3; seed++) {
        ledger touching = {0}, sensed = {0};
        cairn_world *world = make_world(GRAVITY, true);
        REQUIRE(furnish(world, &kit, seed, 30));
        for (int step = 0; step < 460; step++) {
            play(world, &kit, seed, step);
            step_checking_moves(world);
            follow(&touching, &sensed, cairn_world_events(world));
        }
        cairn_body bodies[MOST_TOYS];
        for (int i = cairn_world_bodies(world, bodies, MOST_TOYS) - 1; i >= 0; i--)
            assert_ok(i % 2 ? cairn_body_destroy(world, bodies[i])
                            : cairn_body_set_enabled(world, bodies[i], false));
        run_steps(world, 1, STEP);
        follow(&touching, &sensed, cairn_world_events(world));
        assert_true(touching.opened > 50 && sensed.opened > 5);
        assert_int_equal(touching.count + sensed.count, 0);
        cairn_world_destroy(world);
    }
    release_toys(&kit);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_landing_begins_and_hits_once_and_sleep_does_not_end_it),
        cmocka_unit_test(a_hit_has_the_impulse_that_its_step_applied),
        cmocka_unit_test(a_gentle_touch_is_no_hit_and_a_near_miss_is_nothing),
        cmocka_unit_test(contacts_bear_the_weight_above_them),
        cmocka_unit_test(a_sensor_tells_of_a_passing_body_and_does_not_slow_it),
        cmocka_unit_test(a_sensor_finds_a_sleeper_without_waking_it),
        cmocka_unit_test(events_come_in_pairs_whatever_a_game_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
