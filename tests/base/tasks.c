/* Parallel loops, on Cairn's threads and on well and badly timed job systems. */
#include "base/tasks.h"

#include "tests/support/allocator.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

#include <pthread.h>
#include <time.h>

enum { MOST_ITEMS = 3000, LOOPS = 300 };

static const cairn_allocator SYSTEM_MEMORY = {0};

typedef struct tally {
    task_pool *pool;
    int grain, visits[MOST_ITEMS];
    shared_int busy[MAX_WORKERS], faults;
} tally;

static void nap(long microseconds)
{
    nanosleep(&(struct timespec){0, 1000 * microseconds}, NULL);
}

static void count_visits(void *context, int begin, int end, int worker)
{
    tally *t = context;
    if (shared_add(&t->busy[worker], 1) != 0 || begin % t->grain != 0 ||
        worker >= cairn__tasks_worker_count(t->pool))
        shared_add(&t->faults, 1);
    for (int i = begin; i < end; i++) t->visits[i]++;
    shared_add(&t->busy[worker], -1);
}

static void run_random_loops(void *context)
{
    tally *t = context;
    rng random = {7};
    for (int round = 0; round < LOOPS; round++) {
        const int count = random_below(&random, round % 2 ? MOST_ITEMS : 12);
        t->grain = 1 + random_below(&random, round % 3 ? 3 : 200);
        memset(t->visits, 0, sizeof t->visits);
        cairn__tasks_for(t->pool, count, t->grain, count_visits, t);
        for (int i = 0; i < MOST_ITEMS; i++)
            if (t->visits[i] != (i < count)) shared_add(&t->faults, 1);
    }
}

static void check_loops(cairn_threads threads)
{
    tally t = {.pool = cairn__tasks_create(&threads, &SYSTEM_MEMORY)};
    REQUIRE(t.pool);
    for (int i = 0; i < 3; i++) cairn__tasks_session(t.pool, run_random_loops, &t);
    run_random_loops(&t);
    assert_int_equal(shared_load(&t.faults), 0);
    REQUIRE(cairn__tasks_parallel_seconds(t.pool) > 0);
    cairn__tasks_destroy(t.pool);
}

TEST(every_item_is_done_once_on_any_count_of_threads)
{
    for (int count = 1; count <= MAX_WORKERS; count *= 2)
        check_loops((cairn_threads){.count = count});
}

static void run_backwards(void *context, cairn_job *job, void *task, int count)
{
    (void)context;
    while (count-- > 0) job(task, count);
}

TEST(jobs_may_run_one_after_another)
{
    check_loops((cairn_threads){.count = 5, .run = run_backwards});
}

typedef struct late_job {
    pthread_t thread;
    cairn_job *job;
    void *task;
    int index;
} late_job;

static void *start_late(void *argument)
{
    const late_job *late = argument;
    if (late->index != 1) nap(100L * late->index);
    late->job(late->task, late->index);
    return NULL;
}

static void run_late(void *context, cairn_job *job, void *task, int count)
{
    (void)context;
    late_job jobs[MAX_WORKERS];
    for (int i = 0; i < count; i++) {
        jobs[i] = (late_job){.job = job, .task = task, .index = i};
        REQUIRE(pthread_create(&jobs[i].thread, NULL, start_late, &jobs[i]) == 0);
    }
    for (int i = 0; i < count; i++) pthread_join(jobs[i].thread, NULL);
}

TEST(jobs_may_start_late)
{
    check_loops((cairn_threads){.count = 3, .run = run_late});
}

static void meet(void *context, int begin, int end, int worker)
{
    (void)worker;
    shared_add(context, end - begin);
    while (shared_load(context) < 3) nap(50);
}

TEST(sleeping_workers_wake_for_a_loop)
{
    task_pool *pool = cairn__tasks_create(&(cairn_threads){.count = 3}, &SYSTEM_MEMORY);
    for (int round = 0; round < 20; round++) {
        shared_int arrived = {0};
        cairn__tasks_for(pool, 3, 1, meet, &arrived);
        assert_int_equal(shared_load(&arrived), 3);
        nap(100L * round);
    }
    cairn__tasks_destroy(pool);
}

TEST(a_bad_count_or_failed_allocation_is_refused)
{
    assert_null(cairn__tasks_create(&(cairn_threads){.count = -1}, &SYSTEM_MEMORY));
    assert_null(cairn__tasks_create(&(cairn_threads){.count = MAX_WORKERS + 1}, &SYSTEM_MEMORY));
    assert_error_names("threads.count");
    for (int call = 1; call <= 2; call++) {
        counting_heap heap = {.failing_call = call};
        const cairn_allocator allocator = heap_allocator(&heap);
        assert_null(cairn__tasks_create(&(cairn_threads){.count = 2}, &allocator));
        assert_int_equal(shared_load(&heap.live_bytes), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_item_is_done_once_on_any_count_of_threads),
        cmocka_unit_test(jobs_may_run_one_after_another),
        cmocka_unit_test(jobs_may_start_late),
        cmocka_unit_test(sleeping_workers_wake_for_a_loop),
        cmocka_unit_test(a_bad_count_or_failed_allocation_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
