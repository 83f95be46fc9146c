/* Threads and the clock, on Win32 and on POSIX. */
#include "base/thread.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/tasks.h"

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <process.h>
#include <windows.h>

typedef HANDLE thread_handle;
typedef struct monitor {
    SRWLOCK lock;
    CONDITION_VARIABLE change;
} monitor;
#else
#include <pthread.h>
#include <sched.h>
#include <time.h>

typedef pthread_t thread_handle;
typedef struct monitor {
    pthread_mutex_t lock;
    pthread_cond_t change;
} monitor;
#endif

typedef struct member {
    thread_team *team;
    thread_handle handle;
    int index;
} member;

struct thread_team {
    cairn_allocator allocator;
    void (*entry)(thread_team *team, void *context, int index);
    void *context;
    monitor monitor;
    bool stopping;
    int count;
    member members[MAX_WORKERS];
};

#ifdef _WIN32

static unsigned __stdcall member_main(void *argument)
{
    const member *self = argument;
    self->team->entry(self->team, self->team->context, self->index);
    return 0;
}

static bool member_start(member *m)
{
    m->handle = (HANDLE)_beginthreadex(NULL, 0, member_main, m, 0, NULL);
    return m->handle != NULL;
}

static void member_join(const member *m)
{
    WaitForSingleObject(m->handle, INFINITE);
    CloseHandle(m->handle);
}

static bool monitor_open(monitor *m)
{
    InitializeSRWLock(&m->lock);
    InitializeConditionVariable(&m->change);
    return true;
}

#define monitor_close(m) ((void)(m))
#define monitor_enter(m) AcquireSRWLockExclusive(&(m)->lock)
#define monitor_leave(m) ReleaseSRWLockExclusive(&(m)->lock)
#define monitor_wait(m) SleepConditionVariableSRW(&(m)->change, &(m)->lock, INFINITE, 0)
#define monitor_signal(m) WakeAllConditionVariable(&(m)->change)

void cairn__thread_pause(void)
{
    YieldProcessor();
}

void cairn__thread_yield(void)
{
    SwitchToThread();
}

double cairn__clock(void)
{
    LARGE_INTEGER ticks, rate;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&rate);
    return (double)ticks.QuadPart / (double)rate.QuadPart;
}

#else

static void *member_main(void *argument)
{
    const member *self = argument;
    self->team->entry(self->team, self->team->context, self->index);
    return NULL;
}

static bool member_start(member *m)
{
    return pthread_create(&m->handle, NULL, member_main, m) == 0;
}

static void member_join(const member *m)
{
    pthread_join(m->handle, NULL);
}

static bool monitor_open(monitor *m)
{
    if (pthread_mutex_init(&m->lock, NULL) != 0) return false;
    if (pthread_cond_init(&m->change, NULL) == 0) return true;
    pthread_mutex_destroy(&m->lock);
    return false;
}

#define monitor_close(m) (pthread_cond_destroy(&(m)->change), pthread_mutex_destroy(&(m)->lock))
#define monitor_enter(m) pthread_mutex_lock(&(m)->lock)
#define monitor_leave(m) pthread_mutex_unlock(&(m)->lock)
#define monitor_wait(m) pthread_cond_wait(&(m)->change, &(m)->lock)
#define monitor_signal(m) pthread_cond_broadcast(&(m)->change)

void cairn__thread_pause(void)
{
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb");
#endif
}

void cairn__thread_yield(void)
{
    sched_yield();
}

double cairn__clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif

thread_team *cairn__team_start(const cairn_allocator *allocator, int count,
                               void (*entry)(thread_team *team, void *context, int index),
                               void *context)
{
    thread_team *team = cairn__allocate(allocator, 1, sizeof *team);
    if (!team) return NULL;
    *team = (thread_team){.allocator = *allocator, .entry = entry, .context = context};
    if (!monitor_open(&team->monitor)) {
        cairn__release(allocator, team);
        cairn__fail(CAIRN_ERROR_LIMIT, "the system refused a lock for the threads");
        return NULL;
    }
    for (; team->count < count; team->count++) {
        member *next = &team->members[team->count];
        *next = (member){.team = team, .index = team->count + 1};
        if (!member_start(next)) {
            cairn__team_stop(team);
            cairn__fail(CAIRN_ERROR_LIMIT, "the system refused to start %d threads", count);
            return NULL;
        }
    }
    return team;
}

void cairn__team_stop(thread_team *team)
{
    if (!team) return;
    monitor_enter(&team->monitor);
    team->stopping = true;
    monitor_leave(&team->monitor);
    monitor_signal(&team->monitor);
    for (int i = 0; i < team->count; i++) member_join(&team->members[i]);
    monitor_close(&team->monitor);
    const cairn_allocator allocator = team->allocator;
    cairn__release(&allocator, team);
}

bool cairn__team_sleep(thread_team *team, thread_alarm *alarm, void *context)
{
    monitor_enter(&team->monitor);
    while (!team->stopping && !alarm(context)) monitor_wait(&team->monitor);
    const bool stopping = team->stopping;
    monitor_leave(&team->monitor);
    return !stopping;
}

void cairn__team_wake(thread_team *team)
{
    /* Passing through the lock means that no thread is between its alarm and its wait. */
    monitor_enter(&team->monitor);
    monitor_leave(&team->monitor);
    monitor_signal(&team->monitor);
}
