/* The little that Cairn asks of the operating system's threads. */
#ifndef CAIRN_BASE_THREAD_H
#define CAIRN_BASE_THREAD_H

#include <cairn/base.h>

/* Threads that start together, sleep until they are woken, and stop together. */
typedef struct thread_team thread_team;

/* Whether a thread that is about to sleep has a reason not to. */
typedef bool thread_alarm(void *context);

/* Runs `entry(team, context, i)` on a new thread for each i from 1 to `count`, which is below 64.
 * Each must return once cairn__team_sleep says so. NULL on failure. */
thread_team *cairn__team_start(const cairn_allocator *allocator, int count,
                               void (*entry)(thread_team *team, void *context, int index),
                               void *context);

/* Waits for the threads to return, and frees the team. NULL is ignored. */
void cairn__team_stop(thread_team *team);

/* Sleeps until `alarm` holds, asking it at each wake. False if the team is stopping. */
bool cairn__team_sleep(thread_team *team, thread_alarm *alarm, void *context);
void cairn__team_wake(thread_team *team);

/* Tells the processor that this is a spinning loop. */
void cairn__thread_pause(void);

/* Offers the core to another thread. */
void cairn__thread_yield(void);

#endif
