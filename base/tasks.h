/* Parallel loops, on threads of our own or on a game's job system. */
#ifndef CAIRN_BASE_TASKS_H
#define CAIRN_BASE_TASKS_H

#include <cairn/base.h>

enum { MAX_WORKERS = 64 };

/* Wherever one is taken, NULL means the calling thread alone. */
typedef struct task_pool task_pool;

/* Does the items from `begin` up to `end`. No two calls at one time share a `worker`, which is
 * below the pool's worker count. Results must not depend on which worker had which items. */
typedef void task_range(void *context, int begin, int end, int worker);

/* NULL on failure, which includes a bad `threads`. */
task_pool *cairn__tasks_create(const cairn_threads *threads, const cairn_allocator *allocator);
void cairn__tasks_destroy(task_pool *pool);
int cairn__tasks_worker_count(const task_pool *pool);

/* Covers 0 up to `count` in ranges that begin at multiples of `grain`, and returns when all are
 * done. It allocates nothing, and may not be called from inside a range. */
void cairn__tasks_for(task_pool *pool, int count, int grain, task_range *range, void *context);

/* Runs `body` once with the other workers standing by, so that each loop inside it costs a few
 * atomic operations and no trip through the job system. `body` may run on another thread. */
void cairn__tasks_session(task_pool *pool, void (*body)(void *context), void *context);

/* The wall time spent so far inside loops of more than one grain, in seconds. */
double cairn__tasks_parallel_seconds(const task_pool *pool);

/* A monotonic clock in seconds, for reports only: no result may depend on it. */
double cairn__clock(void);

#endif
