/* A game's own allocator: failing it, sparing it, and giving everything back. */
#include "tests/support/allocator.h"
#include "tests/support/playground.h"
#include "tests/support/worlds.h"

static toys kit;
static int soak_steps = 1500;

static cairn_world *world_on(counting_heap *heap, int thread_count)
{
    cairn_world_def def = cairn_world_defaults();
    def.allocator = heap_allocator(heap);
    def.threads.count = thread_count;
    return cairn_world_create(&def);
}

static bool has_failed(counting_heap *heap)
{
    return shared_load(&heap->calls) >= heap->failing_call;
}

static void fail_in(counting_heap *heap, int calls)
{
    heap->failing_call = shared_load(&heap->calls) + calls;
}

static void destroy_with_no_leak(cairn_world *world, counting_heap *heap)
{
    cairn_world_destroy(world);
    assert_int_equal(shared_load(&heap->live_bytes), 0);
}

TEST(making_a_world_survives_each_allocation_failing)
{
    for (int failing = 1;; failing++) {
        counting_heap heap = {.failing_call = failing};
        cairn_world *world = world_on(&heap, 2);
        if (!world || !furnish(world, &kit, 1, 20))
            assert_int_equal(cairn_last_status(), CAIRN_ERROR_MEMORY);
        const bool failed = has_failed(&heap);
        heap.failing_call = 0;
        if (world) run_steps(world, 2, STEP);
        destroy_with_no_leak(world, &heap);
        if (!failed) break;
    }
}

/* Takes the step again if it fails. */
static uint64_t persevere(cairn_world *world)
{
    cairn_body bodies[MOST_TOYS];
    dvec3 centres[MOST_TOYS];
    const int count = cairn_world_bodies(world, bodies, MOST_TOYS);
    for (int i = 0; i < count; i++) centres[i] = cairn_body_centre(world, bodies[i]);
    const cairn_status status = cairn_world_step(world, STEP);
    if (status != CAIRN_OK) {
        assert_int_equal(status, CAIRN_ERROR_MEMORY);
        assert_error_names("memory");
        for (int i = 0; i < count; i++) {
            const dvec3 now = cairn_body_centre(world, bodies[i]);
            assert_memory_equal(&now, &centres[i], sizeof now);
        }
        assert_ok(cairn_world_step(world, STEP));
    }
    return hash_with_events(world);
}

/* Of a short run with a body lost in it. The allocation `failing` fails, counted from its start. */
static uint64_t run_failing(int failing, bool *failed)
{
    counting_heap heap = {0};
    cairn_world *world = world_on(&heap, 1);
    REQUIRE(furnish(world, &kit, 5, 24));
    cairn_body_def flung = ball_at(1, (dvec3){0, 50, 0});
    flung.velocity.x = 1e20f;
    add_body(world, flung);
    fail_in(&heap, failing);
    uint64_t hash = 0;
    for (int step = 0; step < 30; step++) hash = hash_word(hash, persevere(world));
    *failed = has_failed(&heap);
    destroy_with_no_leak(world, &heap);
    return hash;
}

TEST(a_step_that_ran_out_of_memory_can_be_taken_again_with_the_same_result)
{
    bool failed;
    const uint64_t expected = run_failing(INT32_MAX, &failed);
    int failing = 0;
    do {
        if (run_failing(++failing, &failed) != expected)
            FAIL("allocation %d changes the run\n", failing);
    } while (failed);
    assert_at_least(failing, 20);
}

TEST(restoring_survives_each_allocation_failing)
{
    cairn_world *source = make_world(GRAVITY, true);
    REQUIRE(furnish(source, &kit, 2, 30));
    run_steps(source, 40, STEP);
    const saved s = save_world(source);
    run_steps(source, 3, STEP);

    for (int failing = 1;; failing++) {
        counting_heap heap = {0};
        cairn_world *world = world_on(&heap, 1);
        REQUIRE(furnish(world, &kit, 3, 4));
        run_steps(world, 1, STEP);
        const uint64_t before = hash_of_everything(world);
        fail_in(&heap, failing);
        const cairn_status status = restore_world(world, &kit, s);
        const bool failed = has_failed(&heap);
        heap.failing_call = 0;
        if (status != CAIRN_OK) {
            assert_int_equal(status, CAIRN_ERROR_MEMORY);
            assert_int_equal(hash_of_everything(world), before);
            run_steps(world, 1, STEP);
            assert_ok(restore_world(world, &kit, s));
        }
        run_steps(world, 3, STEP);
        assert_int_equal(hash_with_events(world), hash_with_events(source));
        destroy_with_no_leak(world, &heap);
        if (!failed) break;
    }
    free(s.bytes);
    cairn_world_destroy(source);
}

TEST(a_game_goes_on_while_allocations_keep_failing)
{
    counting_heap heap = {0};
    cairn_world *world = world_on(&heap, 1);
    REQUIRE(furnish(world, &kit, 4, 0));
    for (int step = 0; step < 260; step++) {
        fail_in(&heap, 1 + step % 3);
        play(world, &kit, 4, step % 60);
        persevere(world);
    }
    assert_at_least(cairn_world_stats_of(world).bodies, 10);
    destroy_with_no_leak(world, &heap);
}

TEST(steady_steps_and_rollbacks_allocate_nothing)
{
    counting_heap heap = {0};
    cairn_world *world = world_on(&heap, 2);
    add_floor(world);
    for (int i = 0; i < 200; i++) {
        const int column = i / 5;
        cairn_body_def def = cube_at(2 * column, 0.5 + i % 5, 0);
        def.dynamics.can_sleep = false;
        add_body(world, def);
    }
    run_for(world, 0.5);
    const saved s = save_world(world);
    int64_t calls = 0;
    for (int round = 0; round < 8; round++) {
        if (round == 3) calls = shared_load(&heap.calls);
        assert_ok(cairn_world_restore(world, s.bytes, s.size, NULL, 0));
        run_steps(world, 10, STEP);
    }
    run_for(world, 1);
    assert_int_equal(shared_load(&heap.calls), calls);
    free(s.bytes);
    destroy_with_no_leak(world, &heap);
}

/* Every so often it goes back a few steps, and must come to the same state again. */
TEST(memory_stays_flat_through_creation_removal_and_rollback)
{
    enum { SEED = 11, SPELL = 25 };
    counting_heap heap = {0};
    cairn_world *world = world_on(&heap, 1);
    REQUIRE(furnish(world, &kit, SEED, MOST_TOYS - FIXTURES));
    rng random = {SEED};
    int64_t early = 0;
    for (int first = 0; first < soak_steps; first += SPELL) {
        const saved s = save_world(world);
        const int undone = random_below(&random, 8);
        uint64_t expected = 0;
        for (int step = first; step < first + undone; step++) {
            play(world, &kit, SEED, step);
            expected = persevere(world);
        }
        assert_ok(restore_world(world, &kit, s));
        free(s.bytes);
        for (int step = first; step < first + SPELL; step++) {
            play(world, &kit, SEED, step);
            const uint64_t hash = persevere(world);
            if (step == first + undone - 1 && hash != expected) FAIL("step %d differs\n", step);
        }
        if (first <= soak_steps / 4) early = shared_load(&heap.live_bytes);
    }
    const int64_t late = shared_load(&heap.live_bytes);
    print_message("%d steps: %d KB after a quarter, %d KB at the end\n", soak_steps,
                  (int)(early / 1024), (int)(late / 1024));
    assert_at_most((double)late, 1.5 * (double)early);
    destroy_with_no_leak(world, &heap);
}

/* An argument gives the number of steps to soak for. */
int main(int count, char **arguments)
{
    if (count > 1) soak_steps = (int)strtol(arguments[1], NULL, 10);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(making_a_world_survives_each_allocation_failing),
        cmocka_unit_test(a_step_that_ran_out_of_memory_can_be_taken_again_with_the_same_result),
        cmocka_unit_test(restoring_survives_each_allocation_failing),
        cmocka_unit_test(a_game_goes_on_while_allocations_keep_failing),
        cmocka_unit_test(steady_steps_and_rollbacks_allocate_nothing),
        cmocka_unit_test(memory_stays_flat_through_creation_removal_and_rollback),
    };
    kit = make_toys();
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    release_toys(&kit);
    return failed;
}
