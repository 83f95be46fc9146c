/* Saving and restoring: runs continue bit for bit, and bad buffers change nothing. */
#include "tests/support/playground.h"
#include "tests/support/worlds.h"

#include <stdio.h>

enum { STEPS = 260, TOYS = 30, REPLAYED = 12 };

static toys kit;

static cairn_world *playground(uint64_t seed, int steps)
{
    cairn_world *world = make_world(GRAVITY, true);
    REQUIRE(furnish(world, &kit, seed, TOYS));
    run_steps(world, steps, STEP);
    return world;
}

/* The step's length changes now and then, since boxes depend on it. */
static uint64_t take_step(cairn_world *world, int step)
{
    assert_ok(cairn_world_step(world, step % 50 < 45 ? STEP : STEP / 2));
    return hash_with_events(world);
}

/* Saves fall both before and after the game's changes. */
static void replay_from(cairn_world *world, saved s, uint64_t seed, int first,
                        const uint64_t *hashes)
{
    assert_ok(restore_world(world, &kit, s));
    for (int step = first; step < min_int(first + REPLAYED, STEPS); step++) {
        if (step > first || first % 2) play(world, &kit, seed, step);
        if (take_step(world, step) != hashes[step])
            FAIL("seed %d, restored at step %d, differs at step %d\n", (int)seed, first, step);
    }
}

static void check_replays(uint64_t seed, bool fresh)
{
    static uint64_t hashes[STEPS];
    static saved saves[STEPS];
    cairn_world *world = playground(seed, 0);
    int most_asleep = 0;
    for (int step = 0; step < STEPS; step++) {
        if (step % 2) saves[step] = save_world(world);
        play(world, &kit, seed, step);
        if (step % 2 == 0) saves[step] = save_world(world);
        hashes[step] = take_step(world, step);
        const cairn_world_stats stats = cairn_world_stats_of(world);
        most_asleep = max_int(most_asleep, stats.bodies - FIXTURES - stats.awake_bodies);
    }
    assert_at_least(most_asleep, 4);

    rng random = {seed};
    for (int i = 0; i < 15; i++) {
        const int first = i == 0 ? 0 : random_below(&random, STEPS);
        if (fresh) {
            cairn_world_destroy(world);
            world = make_world(0, false);
        } else {
            meddle(world, &kit, &random);
        }
        replay_from(world, saves[first], seed, first, hashes);
    }
    for (int step = 0; step < STEPS; step++) free(saves[step].bytes);
    cairn_world_destroy(world);
}

static int seed_count = 2;

TEST(a_world_continues_bit_for_bit_from_any_step)
{
    for (int seed = 0; seed < seed_count; seed++) check_replays(2 * (uint64_t)seed, false);
}

TEST(a_fresh_world_continues_bit_for_bit_from_any_step)
{
    for (int seed = 0; seed < seed_count; seed++) check_replays(2 * (uint64_t)seed + 1, true);
}

TEST(restoring_before_every_step_changes_nothing)
{
    cairn_world *plain = playground(7, 0), *restored = playground(7, 0);
    for (int step = 0; step < STEPS; step++) {
        play(plain, &kit, 7, step);
        play(restored, &kit, 7, step);
        const saved s = save_world(restored);
        assert_ok(cairn_world_restore(restored, s.bytes, s.size, NULL, 0));
        free(s.bytes);
        assert_int_equal(take_step(plain, step), take_step(restored, step));
    }
    cairn_world_destroy(plain);
    cairn_world_destroy(restored);
}

static cairn_world *heap_of(const cairn_shape *shape)
{
    cairn_world *world = make_world(GRAVITY, false);
    add_floor(world);
    rng random = {4};
    for (int i = 0; i < 4; i++) {
        cairn_body_def def =
            shape_at(cairn_shape_retain(shape), (dvec3){0.1 * i, 0.6 + 1.1 * i, 0});
        def.pose.rotation = random_rotation(&random);
        add_body(world, def);
    }
    return world;
}

/* Their contacts have a slop and a rolling resistance of their own. */
TEST(baked_bodies_continue_bit_for_bit)
{
    static const vec3 CORNERS[] = {{0.5f, 0, 0}, {-0.3f, 0, 0.4f}, {-0.3f, 0, -0.4f}, {0, 0.5f, 0}};
    static const uint32_t FACES[] = {0, 1, 2, 0, 3, 1, 1, 3, 2, 2, 3, 0};
    cairn_shape *shape =
        cairn_shape_sdf_bake(&(cairn_sdf_bake_def){CORNERS, FACES, 4, 4, .resolution = 16});
    cairn_world *plain = heap_of(shape), *restored = heap_of(shape);
    for (int step = 0; step < 150; step++) {
        const saved s = save_world(restored);
        assert_ok(cairn_world_restore(restored, s.bytes, s.size, NULL, 0));
        free(s.bytes);
        assert_int_equal(take_step(plain, step), take_step(restored, step));
    }
    cairn_world_destroy(plain);
    cairn_world_destroy(restored);
    cairn_shape_release(shape);
}

TEST(old_handles_are_valid_again_and_new_ones_are_not)
{
    cairn_world *world = make_world(GRAVITY, true);
    const cairn_body old =
        add_body(world, shape_at(cairn_shape_retain(kit.shapes[TOY_CUBE]), (dvec3){1, 2, 3}));
    cairn_joint_def def = cairn_joint_defaults();
    def.b = old;
    const cairn_joint pin = add_joint(world, def);
    const saved s = save_world(world);
    assert_ok(cairn_body_destroy(world, old));
    const cairn_body since = add_body(world, cube_at(0, 0, 0));

    assert_int_equal(cairn_world_restore(world, s.bytes, s.size, NULL, 0), CAIRN_ERROR_FORMAT);
    assert_error_names("shape");
    assert_true(cairn_body_is_valid(world, since));

    assert_ok(restore_world(world, &kit, s));
    assert_true(cairn_body_is_valid(world, old) && cairn_joint_is_valid(world, pin));
    assert_false(cairn_body_is_valid(world, since));
    cairn_hit hit;
    assert_ok(cairn_world_cast_ray(world, (cairn_ray){{1, 9, 3}, {0, -1, 0}, 20}, NULL, &hit));
    assert_int_equal(hit.body.id, old.id);
    free(s.bytes);
    cairn_world_destroy(world);
}

TEST(equal_shapes_made_anew_serve_for_the_saved_ones)
{
    cairn_world *world = playground(3, 40), *other = make_world(0, true);
    const saved s = save_world(world);
    const toys again = make_toys();
    assert_ok(restore_world(other, &again, s));
    release_toys(&again);
    for (int step = 0; step < 20; step++)
        assert_int_equal(take_step(world, step), take_step(other, step));
    free(s.bytes);
    cairn_world_destroy(world);
    cairn_world_destroy(other);
}

TEST(a_buffer_too_small_holds_no_snapshot)
{
    cairn_world *world = playground(1, 5);
    const saved s = save_world(world);
    for (size_t capacity = 1; capacity < s.size; capacity += 1 + capacity / 100) {
        cairn_world_save(world, s.bytes, s.size);
        const unsigned char past = s.bytes[capacity] ^= 0xff;
        assert_int_equal(cairn_world_save(world, s.bytes, capacity), s.size);
        assert_int_equal(s.bytes[capacity], past);
        assert_int_equal(restore_world(world, &kit, s), CAIRN_ERROR_FORMAT);
    }
    free(s.bytes);
    cairn_world_destroy(world);
}

TEST(damaged_and_truncated_buffers_leave_the_world_as_it_was)
{
    cairn_world *world = playground(1, 30), *twin = playground(1, 40);
    const saved s = save_world(world);
    run_steps(world, 10, STEP);
    const uint64_t before = hash_of_everything(world);
    for (size_t at = 0; at < s.size; at += at < 100 ? 1 : 97) {
        s.bytes[at] ^= 1u << at % 8;
        assert_int_equal(restore_world(world, &kit, s), CAIRN_ERROR_FORMAT);
        if (at >= 24) assert_error_names("checksum"); /* past the magic, version and size */
        s.bytes[at] ^= 1u << at % 8;
        assert_int_equal(restore_world(world, &kit, (saved){s.bytes, at}), CAIRN_ERROR_FORMAT);
    }
    assert_int_equal(hash_of_everything(world), before);
    for (int step = 0; step < 10; step++)
        assert_int_equal(take_step(world, step), take_step(twin, step));

    s.bytes[8] = 2;
    assert_int_equal(restore_world(world, &kit, s), CAIRN_ERROR_FORMAT);
    assert_error_names("version 2");
    free(s.bytes);
    cairn_world_destroy(world);
    cairn_world_destroy(twin);
}

/* The sample must open for ever: never make it again. How it steps may change. */
TEST(a_snapshot_of_version_1_still_opens)
{
    static unsigned char bytes[1 << 16];
    FILE *file = fopen(SOURCE_DIR "/tests/fuzz/seeds/snapshot/version_1.snapshot", "rb");
    REQUIRE(file != NULL);
    const saved sample = {bytes, fread(bytes, 1, sizeof bytes, file)};
    assert_int_equal(fclose(file), 0);

    cairn_world *world = make_world(0, false);
    assert_ok(restore_world(world, &kit, sample));
    const cairn_world_stats stats = cairn_world_stats_of(world);
    assert_true(stats.bodies == 36 && stats.awake_bodies == 29 && stats.joints == 3 &&
                stats.pairs == 80);
    assert_near(cairn_world_gravity(world).y, -GRAVITY, 1e-6);
    const cairn_body marked = {4}, destroyed = {5}, disabled = {6};
    assert_int_equal(cairn_body_user_data(world, marked), 0x0123456789abcdef);
    assert_near(position_of(world, marked).x, -3.3620411, 1e-6);
    assert_false(cairn_body_is_valid(world, destroyed));
    assert_true(cairn_body_is_valid(world, disabled) && !cairn_body_is_enabled(world, disabled));
    assert_int_equal(cairn_world_hash(world), 0xe78e4b5bce2bb558);
    cairn_world_destroy(world);
}

/* An argument gives the number of seeds to replay. */
int main(int count, char **arguments)
{
    if (count > 1) seed_count = (int)strtol(arguments[1], NULL, 10);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_world_continues_bit_for_bit_from_any_step),
        cmocka_unit_test(a_fresh_world_continues_bit_for_bit_from_any_step),
        cmocka_unit_test(restoring_before_every_step_changes_nothing),
        cmocka_unit_test(baked_bodies_continue_bit_for_bit),
        cmocka_unit_test(old_handles_are_valid_again_and_new_ones_are_not),
        cmocka_unit_test(equal_shapes_made_anew_serve_for_the_saved_ones),
        cmocka_unit_test(a_buffer_too_small_holds_no_snapshot),
        cmocka_unit_test(damaged_and_truncated_buffers_leave_the_world_as_it_was),
        cmocka_unit_test(a_snapshot_of_version_1_still_opens),
    };
    kit = make_toys();
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    release_toys(&kit);
    return failed;
}
