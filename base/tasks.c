/* Parallel loops. The thread that leads a session announces each loop with one store. The loop is
 * cut into pieces, and each worker owns the same share of them every time, so that its data stays
 * in its cache. A worker takes from the front of its own share, then from the back of the others'.
 * The leader waits for pieces that were taken and never for a worker, so a worker may come late or
 * not at all. */
#include "base/tasks.h"

#include "base/atomic.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/scalar.h"
#include "base/thread.h"

enum {
    /* A share's word is the loop's number, then its first and its end piece in this many bits. */
    PIECE_BITS = 7,
    PIECES_IN_SHARE = (1 << PIECE_BITS) - 1,
    /* An announcement is the loop's number, then its count of pieces in this many bits. */
    NUMBER_SHIFT = 2 * PIECE_BITS,
    /* Some microseconds: longer than the gap between the solver's loops, and short enough not to
     * matter when the thread waited for has lost its core. */
    SPINS = 256,
    /* Followers hear of a loop about this late. To steal sooner would only take the cache line of a
     * share from an owner who is about to finish it. */
    GRACE_SPINS = 16,
    /* About a millisecond on an idle core, after which a wake costs little in comparison. */
    YIELDS = 4096,
    /* Two cache lines, since processors fetch them in pairs. */
    APART = 128
};

/* Loop numbers wrap here, after years of nothing but loops. */
static const int64_t LAST_NUMBER = ((int64_t)1 << 48) - 1;

typedef struct lone_int {
    shared_int n;
    char padding[APART - sizeof(shared_int)];
} lone_int;

typedef struct loop {
    task_range *range;
    void *context;
    int count;
    int64_t piece_size;
} loop;

typedef enum session_phase { SESSION_CLOSED, SESSION_UNLED, SESSION_OPEN } session_phase;

struct task_pool {
    /* What idle workers watch. Only one that holds a piece may read `loop`. */
    shared_int announcement, phase;
    loop loop;
    int worker_count;
    char padding[APART - 2 * sizeof(shared_int) - sizeof(loop) - sizeof(int)];

    lone_int pieces_done; /* by followers, in all loops so far */
    lone_int has_sleepers;
    lone_int shares[MAX_WORKERS];

    /* The leader's own. */
    cairn_allocator allocator;
    cairn_threads threads;
    thread_team *team;
    void (*body)(void *context);
    void *body_context;
    bool in_session;
    int leader;
    int64_t loop_number, pieces_owed;
    double parallel_seconds;
};

static int pieces_of(int64_t announcement)
{
    return (int)(announcement & ((1 << NUMBER_SHIFT) - 1));
}

/* Takes one piece from the share of `owner`; -1 if none is left. A share is never reset: while it
 * bears an older number than the announced loop's, it is whole. */
static int take_piece(task_pool *pool, int64_t announcement, int owner, bool from_front)
{
    const int64_t number = announcement >> NUMBER_SHIFT;
    const int pieces = pieces_of(announcement), workers = pool->worker_count;
    const int first = pieces * owner / workers, size = pieces * (owner + 1) / workers - first;
    shared_int *share = &pool->shares[owner].n;
    while (size > 0) {
        const int64_t word = shared_load(share);
        int front = 0, end = size;
        if (word >> NUMBER_SHIFT == number) {
            front = (int)(word >> PIECE_BITS & PIECES_IN_SHARE);
            end = (int)(word & PIECES_IN_SHARE);
        } else if (shared_load(&pool->announcement) != announcement) {
            break;
        }
        if (front == end) break;
        const int piece = from_front ? front++ : --end;
        if (shared_swap_if(share, word, number << NUMBER_SHIFT | front << PIECE_BITS | end))
            return first + piece;
    }
    return -1;
}

/* Does what is left of one share, and returns how many pieces that was. */
static int do_share(task_pool *pool, int64_t announcement, int owner, int worker)
{
    int done = 0;
    for (int piece; (piece = take_piece(pool, announcement, owner, owner == worker)) >= 0; done++) {
        const loop *l = &pool->loop;
        const int64_t begin = piece * l->piece_size, end = begin + l->piece_size;
        l->range(l->context, (int)begin, end < l->count ? (int)end : l->count, worker);
    }
    return done;
}

/* Returns the count of waits so far, which stops rising once it is time to sleep. */
static int wait_a_little(int waits)
{
    if (waits < SPINS)
        cairn__thread_pause();
    else
        cairn__thread_yield();
    return min_int(waits + 1, SPINS + YIELDS);
}

typedef struct follower {
    task_pool *pool;
    int worker;
    int64_t seen; /* the last announcement answered */
} follower;

/* Helps with loops until the session closes, or none has come for a long while. */
static void follow(follower *self)
{
    task_pool *pool = self->pool;
    for (int waits = 0; waits < SPINS + YIELDS;) {
        const int64_t announcement = shared_load(&pool->announcement);
        if (announcement != self->seen) {
            self->seen = announcement;
            for (int i = 0; i < pool->worker_count; i++) {
                const int owner = (self->worker + i) % pool->worker_count;
                const int done = do_share(pool, announcement, owner, self->worker);
                if (done > 0) shared_add(&pool->pieces_done.n, done);
            }
            waits = 0;
        } else if (shared_load(&pool->phase) == SESSION_CLOSED) {
            return;
        } else {
            waits = wait_a_little(waits);
        }
    }
}

/* The flag is raised before the look, and the leader announces before it reads the flag, so one of
 * the two sees the other. */
static bool has_new_loop(void *context)
{
    const follower *self = context;
    shared_store(&self->pool->has_sleepers.n, 1);
    return shared_load(&self->pool->announcement) != self->seen;
}

static void own_thread(thread_team *team, void *context, int worker)
{
    follower self = {context, worker, 0};
    while (cairn__team_sleep(team, has_new_loop, &self)) follow(&self);
}

static void lead(task_pool *pool, int worker)
{
    pool->leader = worker;
    pool->body(pool->body_context);
    shared_store(&pool->phase, SESSION_CLOSED);
}

/* The first of a game's jobs to start leads, so that no job waits for one that has not started. */
static void borrowed_thread(void *task, int worker)
{
    task_pool *pool = task;
    if (shared_swap_if(&pool->phase, SESSION_UNLED, SESSION_OPEN)) {
        lead(pool, worker);
        return;
    }
    follower self = {pool, worker, 0};
    while (shared_load(&pool->phase) != SESSION_CLOSED) follow(&self);
}

void cairn__tasks_session(task_pool *pool, void (*body)(void *context), void *context)
{
    if (!pool || pool->worker_count == 1 || pool->in_session) {
        body(context);
        return;
    }
    pool->body = body;
    pool->body_context = context;
    pool->in_session = true;
    if (pool->team) {
        shared_store(&pool->phase, SESSION_OPEN);
        lead(pool, 0);
    } else {
        shared_store(&pool->phase, SESSION_UNLED);
        pool->threads.run(pool->threads.context, borrowed_thread, pool, pool->worker_count);
    }
    pool->in_session = false;
    pool->leader = 0;
}

static bool is_loop_done(const task_pool *pool)
{
    return shared_load(&pool->pieces_done.n) == pool->pieces_owed;
}

/* Runs pool->loop as the leader. */
static void share_loop(void *context)
{
    task_pool *pool = context;
    const int64_t pieces = (pool->loop.count - 1) / pool->loop.piece_size + 1;
    pool->loop_number = pool->loop_number % LAST_NUMBER + 1;
    const int64_t announcement = pool->loop_number << NUMBER_SHIFT | pieces;
    shared_store(&pool->announcement, announcement);
    if (shared_load(&pool->has_sleepers.n)) {
        shared_store(&pool->has_sleepers.n, 0);
        cairn__team_wake(pool->team);
    }

    const int leader = pool->leader;
    pool->pieces_owed += pieces - do_share(pool, announcement, leader, leader);
    for (int waits = 0; waits < GRACE_SPINS && !is_loop_done(pool);) waits = wait_a_little(waits);
    for (int i = 1; i < pool->worker_count && !is_loop_done(pool); i++)
        pool->pieces_owed -=
            do_share(pool, announcement, (leader + i) % pool->worker_count, leader);
    for (int waits = 0; !is_loop_done(pool);) waits = wait_a_little(waits);
}

void cairn__tasks_for(task_pool *pool, int count, int grain, task_range *range, void *context)
{
    if (count <= 0) return;
    if (!pool || count <= grain) {
        range(context, 0, count, pool ? pool->leader : 0);
        return;
    }
    const double start = cairn__clock();
    if (pool->worker_count == 1) {
        range(context, 0, count, 0);
    } else {
        const int64_t grains_in_piece =
            (count - 1) / grain / (pool->worker_count * PIECES_IN_SHARE) + 1;
        pool->loop = (loop){range, context, count, grains_in_piece * grain};
        cairn__tasks_session(pool, share_loop, pool);
    }
    pool->parallel_seconds += cairn__clock() - start;
}

task_pool *cairn__tasks_create(const cairn_threads *threads, const cairn_allocator *allocator)
{
    if (!cairn__check_range(threads->count, 0, MAX_WORKERS, "threads.count")) return NULL;
    task_pool *pool = cairn__allocate_zeroed(allocator, 1, sizeof *pool);
    if (!pool) return NULL;
    pool->allocator = *allocator;
    pool->threads = *threads;
    pool->worker_count = max_int(threads->count, 1);
    if (pool->worker_count == 1 || threads->run) return pool;

    pool->team = cairn__team_start(allocator, pool->worker_count - 1, own_thread, pool);
    if (pool->team) return pool;
    cairn__release(allocator, pool);
    return NULL;
}

void cairn__tasks_destroy(task_pool *pool)
{
    if (!pool) return;
    cairn__team_stop(pool->team);
    const cairn_allocator allocator = pool->allocator;
    cairn__release(&allocator, pool);
}

int cairn__tasks_worker_count(const task_pool *pool)
{
    return pool ? pool->worker_count : 1;
}

double cairn__tasks_parallel_seconds(const task_pool *pool)
{
    return pool ? pool->parallel_seconds : 0;
}
