/* One step, stage by stage. */
#include "engine/world.h"

#include "engine/solver/solver.h"

#include <stdio.h>
#include <string.h>

typedef struct step {
    cairn_world *world;
    double lap_start;
    cairn_status status;
    char message[256]; /* the step may run on another thread than the one that must hear of it */
} step;

static void lap(step *s, cairn_stage stage)
{
    const double now = cairn__clock();
    s->world->stage_ms[stage] = (float)(1e3 * (now - s->lap_start));
    s->lap_start = now;
}

static bool find_contacts(step *s)
{
    cairn_world *world = s->world;
    memset(world->counts, 0,
           (size_t)cairn__tasks_worker_count(world->pool) * sizeof world->counts[0]);

    if (!cairn__update_boxes(world) || !cairn__update_pairs(world)) return false;
    lap(s, CAIRN_STAGE_BROADPHASE);

    if (!cairn__update_contacts(world)) return false;
    lap(s, CAIRN_STAGE_NARROWPHASE);
    return true;
}

static bool run_stages(step *s)
{
    cairn_world *world = s->world;

    /* A second try keeps the contacts of the first, since finding them again would alter them. */
    const bool resumes =
        world->contacts_updated && world->disturbed.count == 0 && !world->all_disturbed;
    world->contacts_updated = resumes || find_contacts(s);
    if (!world->contacts_updated) return false;

    if (!cairn__find_islands(world) || !cairn__plan_solver(world) || !cairn__reserve_events(world))
        return false;
    lap(s, CAIRN_STAGE_ISLANDS);

    world->contacts_updated = false;
    cairn__solve(world);
    lap(s, CAIRN_STAGE_SOLVER);

    cairn__finish_step(world);
    lap(s, CAIRN_STAGE_FINISH);
    return true;
}

static void run_step(void *context)
{
    step *s = context;
    if (run_stages(s)) return;
    s->status = cairn_last_status();
    (void)snprintf(s->message, sizeof s->message, "%s", cairn_last_error());
}

cairn_status cairn_world_step(cairn_world *world, float seconds)
{
    if (!check_pointer(world, "world") ||
        !cairn__check_range(seconds, MIN_STEP, MAX_STEP, "seconds"))
        return CAIRN_ERROR_ARGUMENT;
    if (seconds != world->seconds) world->all_disturbed = true;
    world->seconds = seconds;
    if (!world->step_failed) cairn__clear_events(world);

    const double start = cairn__clock(),
                 parallel_before = cairn__tasks_parallel_seconds(world->pool);
    step s = {.world = world, .lap_start = start};
    cairn__tasks_session(world->pool, run_step, &s);
    const double spent = cairn__clock() - start;
    world->stats.step_ms = (float)(1e3 * spent);
    world->stats.serial_ms =
        (float)(1e3 * (spent - (cairn__tasks_parallel_seconds(world->pool) - parallel_before)));
    world->step_failed = s.status != CAIRN_OK;
    return world->step_failed ? cairn__fail(s.status, "%s", s.message) : CAIRN_OK;
}
