/* The same bits on any threads, job system and instruction set, along each of the solver's paths.
 */
#include "tests/support/playground.h"
#include "tests/support/worlds.h"

#include <pthread.h>

static toys kit;

/* Bricks that each lie on four. Every tenth is joined to the one before, if they are `tied`. */
static void lay_bricks(cairn_world *world, int side, double left, bool tied)
{
    cairn_joint_def tie = cairn_joint_defaults();
    for (int layer = 0; layer < 4; layer++) {
        for (int x = 0; x < side - layer; x++) {
            for (int z = 0; z < side - layer; z++) {
                tie.anchor =
                    (dvec3){left + 1.1 * (x + 0.5 * layer), 0.5 + layer, 1.1 * (z + 0.5 * layer)};
                tie.a = tie.b;
                tie.b = add_body(world, cube_at(tie.anchor.x, tie.anchor.y, tie.anchor.z));
                if (tied && z % 10 == 1) add_joint(world, tie);
            }
        }
    }
}

/* One island, which the workers must share. */
static void build_heap(cairn_world *world)
{
    add_floor(world);
    lay_bricks(world, 15, 0, false);
    cairn_body_def ball = ball_at(1, (dvec3){7, 5.2, 7});
    ball.velocity.y = -9;
    add_body(world, ball);
}

static const float LIFT_SPEED = 0.02f;

/* A shared island whose every part has joints, and contacts with a kinematic body. */
static void build_cargo(cairn_world *world)
{
    cairn_body_def lift = floor_def();
    lift.motion = CAIRN_MOTION_KINEMATIC;
    lift.velocity.y = LIFT_SPEED;
    add_body(world, lift);
    lay_bricks(world, 15, 0, true);
}

/* Islands that are cut into parts, but are enough for each worker to take them whole. */
static void build_heaps(cairn_world *world)
{
    add_floor(world);
    for (int i = 0; i < 3; i++) lay_bricks(world, 12, 15 * i, false);
}

/* One dynamic body with more contacts than there are colours. */
static void build_tray(cairn_world *world)
{
    add_floor(world);
    cairn_body_def tray = box_at((vec3){7, 0.5f, 7}, (dvec3){5, 0.5, 5});
    tray.velocity.x = 1;
    add_body(world, tray);
    for (int x = 0; x < 10; x++)
        for (int z = 0; z < 10; z++)
            add_body(world, z % 2 ? cube_at(1.2 * x, 1.5, 1.2 * z)
                                  : ball_at(0.5f, (dvec3){1.2 * x, 1.5, 1.2 * z}));
}

static void build_towers(cairn_world *world)
{
    add_floor(world);
    for (int tower = 0; tower < 3; tower++) {
        for (int i = 0; i < 20; i++) {
            cairn_body_def def = cube_at(3 * tower + 0.02 * (i % 3), 0.5 + i, 0);
            def.density = i == 19 ? 1e6f : 1e3f;
            add_body(world, def);
        }
    }
}

static void build_playground(cairn_world *world)
{
    REQUIRE(furnish(world, &kit, 9, 45));
}

typedef struct run {
    cairn_world *world;
    uint64_t hash;
    int steps;
    cairn_world_stats stats;
} run;

static void *perform(void *context)
{
    run *r = context;
    for (int step = 0; step < r->steps && cairn_world_step(r->world, STEP) == CAIRN_OK; step++)
        r->hash = hash_word(r->hash, hash_with_events(r->world));
    r->stats = cairn_world_stats_of(r->world);
    cairn_world_destroy(r->world);
    return NULL;
}

static run prepare(void (*build)(cairn_world *), int steps, cairn_simd simd, cairn_threads threads)
{
    cairn_world_def def = cairn_world_defaults();
    def.simd = simd;
    def.threads = threads;
    const run r = {.world = cairn_world_create(&def), .steps = steps};
    REQUIRE(r.world != NULL);
    build(r.world);
    return r;
}

static void run_backwards(void *context, cairn_job *job, void *task, int count)
{
    ++*(int *)context;
    while (count-- > 0) job(task, count);
}

typedef struct errand {
    cairn_job *job;
    void *task;
    int index;
} errand;

static void *run_errand(void *context)
{
    const errand *e = context;
    e->job(e->task, e->index);
    return NULL;
}

static void run_on_new_threads(void *context, cairn_job *job, void *task, int count)
{
    ++*(int *)context;
    pthread_t threads[4];
    errand errands[4];
    for (int i = 0; i < count; i++) {
        errands[i] = (errand){job, task, i};
        REQUIRE(pthread_create(&threads[i], NULL, run_errand, &errands[i]) == 0);
    }
    for (int i = 0; i < count; i++) pthread_join(threads[i], NULL);
}

/* Returns the counts of the last step. */
static cairn_world_stats check_same_bits(void (*build)(cairn_world *), int steps)
{
    run first = prepare(build, steps, CAIRN_SIMD_SCALAR, (cairn_threads){0});
    perform(&first);
    for (cairn_simd simd = CAIRN_SIMD_SSE2; cairn_simd_name(simd); simd++) {
        if (!cairn_simd_is_supported(simd)) continue;
        run r = prepare(build, steps, simd, (cairn_threads){0});
        perform(&r);
        if (r.hash != first.hash || r.stats.simd != simd)
            FAIL("%s differs\n", cairn_simd_name(simd));
    }
    int serial_calls = 0, parallel_calls = 0;
    const cairn_threads ways[] = {{.count = 2},
                                  {.count = 5},
                                  {4, run_backwards, &serial_calls},
                                  {3, run_on_new_threads, &parallel_calls}};
    for (int i = 0; i < 4; i++) {
        run r = prepare(build, steps, CAIRN_SIMD_AUTO, ways[i]);
        perform(&r);
        if (r.hash != first.hash) FAIL("the run on %d threads differs\n", ways[i].count);
    }
    assert_true(serial_calls >= steps && parallel_calls >= steps);
    return first.stats;
}

TEST(an_island_shared_between_workers_gives_the_same_bits)
{
    const cairn_world_stats stats = check_same_bits(build_heap, 6);
    assert_in_range(stats.islands, 1, 2); /* the ball may carry a brick off */
    assert_at_least(stats.manifolds, 2049);
}

TEST(a_shared_island_rides_a_kinematic_body_with_the_same_bits)
{
    assert_int_equal(check_same_bits(build_cargo, 3).islands, 1);

    cairn_world *world = make_world(9.81, false);
    build_cargo(world);
    run_steps(world, 40, STEP);
    const cairn_events events = cairn_world_events(world);
    for (int i = 0; i < events.moved_count; i++)
        assert_near(cairn_body_velocity(world, events.moved[i].body).y, LIFT_SPEED,
                    0.1 * LIFT_SPEED);
    cairn_world_destroy(world);
}

TEST(large_islands_side_by_side_give_the_same_bits)
{
    const cairn_world_stats stats = check_same_bits(build_heaps, 2);
    assert_int_equal(stats.islands, 3);
    assert_at_least(stats.manifolds, 3 * 1280);
}

TEST(a_body_with_a_hundred_contacts_gives_the_same_bits)
{
    assert_at_least(check_same_bits(build_tray, 20).manifolds, 101);
}

TEST(the_direct_solver_gives_the_same_bits)
{
    assert_at_least(check_same_bits(build_towers, 20).stiff_bodies, 50);
}

TEST(every_shape_and_joint_gives_the_same_bits)
{
    assert_at_least(check_same_bits(build_playground, 70).joints, 1);
}

TEST(worlds_that_share_shapes_run_on_several_threads_at_once)
{
    enum { WORLDS = 4 };
    run alone = prepare(build_playground, 60, CAIRN_SIMD_AUTO, (cairn_threads){0}), runs[WORLDS];
    perform(&alone);
    pthread_t threads[WORLDS];
    for (int i = 0; i < WORLDS; i++) {
        runs[i] =
            prepare(build_playground, 60, CAIRN_SIMD_AUTO, (cairn_threads){.count = 1 + i % 2});
        REQUIRE(pthread_create(&threads[i], NULL, perform, &runs[i]) == 0);
    }
    for (int i = 0; i < WORLDS; i++) pthread_join(threads[i], NULL);
    for (int i = 0; i < WORLDS; i++) assert_int_equal(runs[i].hash, alone.hash);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_island_shared_between_workers_gives_the_same_bits),
        cmocka_unit_test(a_shared_island_rides_a_kinematic_body_with_the_same_bits),
        cmocka_unit_test(large_islands_side_by_side_give_the_same_bits),
        cmocka_unit_test(a_body_with_a_hundred_contacts_gives_the_same_bits),
        cmocka_unit_test(the_direct_solver_gives_the_same_bits),
        cmocka_unit_test(every_shape_and_joint_gives_the_same_bits),
        cmocka_unit_test(worlds_that_share_shapes_run_on_several_threads_at_once),
    };
    kit = make_toys();
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    release_toys(&kit);
    return failed;
}
