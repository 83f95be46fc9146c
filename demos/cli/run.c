/* `cairn run`: steps a scene with no window. */
#include "demos/cli/run.h"

#include <cairn/events.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct settings {
    int steps; /* negative for the scene's own */
    int simd, csv_every;
    const char *csv_path, *save_path, *resume_path;
    bool json;
} settings;

static const char *simd_name(int index)
{
    return cairn_simd_name((cairn_simd)index);
}

static bool set_up(simulation *run, const settings *chosen)
{
    progress_bar bar = {.label = "Baking"};
    const cairn_load_def load = load_with_progress(&bar, run->threads);
    run->scene = cairn_scene_load(run->path, &load);
    progress_clear(&bar);
    if (!run->scene) return false;

    run->bodies = malloc(((size_t)run->scene->body_count + 1) * sizeof *run->bodies);
    if (!run->bodies) return fail_for_memory();
    cairn_world_def def = run->scene->world;
    def.threads.count = run->threads;
    def.simd = (cairn_simd)chosen->simd;
    run->world = cairn_scene_create_world(run->scene, &def, run->bodies, NULL);
    return run->world && (!chosen->resume_path || resume_from(chosen->resume_path, run));
}

static void add_step(totals *sums, const cairn_world *world, double ms)
{
    const cairn_world_stats stats = cairn_world_stats_of(world);
    sums->steps++;
    sums->step_ms += ms;
    sums->serial_ms += (double)stats.serial_ms;
    sums->recycled_pairs += stats.recycled_pairs;
    if (ms > sums->slowest_ms) {
        sums->slowest_ms = ms;
        sums->slowest_step = sums->steps;
    }
    for (int i = 0; i < STAGE_COUNT; i++)
        sums->stage_ms[i] += (double)cairn_world_stage_ms(world, (cairn_stage)i);
    for (int i = 0; i < SOLVER_COUNT; i++)
        sums->solver_pairs[i] += cairn_world_solver_count(world, (cairn_solver)i);
}

static void warn_of_lost(const simulation *run)
{
    const cairn_events events = cairn_world_events(run->world);
    if (events.lost_count == 0) return;
    int first = 0;
    while (run->bodies[first].id != events.lost[0].id) first++;
    (void)fprintf(stderr, "cairn: %s: step %d: body %d", run->path, run->sums.steps, first);
    if (events.lost_count > 1) (void)fprintf(stderr, " and %d more", events.lost_count - 1);
    (void)fprintf(stderr, " passed the limits of place or speed, and will take no further part\n");
}

static bool take_step(simulation *run)
{
    const double start = seconds_now();
    if (cairn_world_step(run->world, run->scene->timestep) == CAIRN_OK) {
        add_step(&run->sums, run->world, 1e3 * (seconds_now() - start));
        warn_of_lost(run);
        return true;
    }
    char step[32];
    (void)snprintf(step, sizeof step, "step %d", run->sums.steps + 1);
    fail_at(step);
    return fail_at(run->path);
}

/* `csv` may be NULL. */
static bool take_steps(simulation *run, const settings *chosen, cairn_writer *csv)
{
    const int steps = chosen->steps >= 0 ? chosen->steps : run->scene->steps;
    progress_bar bar = {.label = "Stepping"};
    bool going = !csv || (write_csv_header(csv) && write_csv_rows(csv, run));
    while (going && run->sums.steps < steps) {
        going = take_step(run) && progress_update(&bar, (float)run->sums.steps / (float)steps);
        const bool due = run->sums.steps % chosen->csv_every == 0 || run->sums.steps == steps;
        if (going && csv && due) going = write_csv_rows(csv, run);
    }
    progress_clear(&bar);
    return going;
}

/* `path` is NULL for an output that was not asked for. */
static bool open_output(const char *path, cairn_writer **file)
{
    if (!path) return true;
    defer_interrupts();
    *file = cairn_writer_create(path);
    return *file != NULL;
}

static bool close_output(cairn_writer *file, bool keep)
{
    if (file && keep) return cairn_writer_commit(file) == CAIRN_OK;
    cairn_writer_discard(file);
    return keep;
}

/* The outputs are opened first, so that a bad path is found before a long run. */
static bool simulate(simulation *run, const settings *chosen)
{
    cairn_writer *csv = NULL, *saved = NULL;
    const bool done = open_output(chosen->csv_path, &csv) &&
                      open_output(chosen->save_path, &saved) && take_steps(run, chosen, csv) &&
                      (!saved || write_snapshot(saved, run));
    return close_output(saved, close_output(csv, done));
}

static int run_scene(char **arguments)
{
    settings chosen = {.steps = -1, .csv_every = 1};
    simulation run = {.threads = 1};
    const option options[] = {
        {"--steps", "N", "steps to take, in place of the scene's", .integer = &chosen.steps, 0,
         INT_MAX},
        {"--threads", "N", "threads to work on; 1 by default", .integer = &run.threads, 1,
         MAX_THREADS},
        {"--simd", "SET", "the instruction set", .choice = &chosen.simd, .choice_name = simd_name},
        {"--json", NULL, "print times and every body's state as JSON", .flag = &chosen.json},
        {"--csv", "FILE", "write the bodies' trajectories", .text = &chosen.csv_path},
        {"--csv-every", "N", "write only every Nth step", .integer = &chosen.csv_every, 1, INT_MAX},
        {"--save", "FILE", "save the world after the last step", .text = &chosen.save_path},
        {"--resume", "FILE", "start from a saved world of this scene", .text = &chosen.resume_path},
        {0}};
    run.path = parse_options(&RUN_COMMAND, options, arguments);
    if (!cairn_simd_is_supported((cairn_simd)chosen.simd))
        exit_with_usage(&RUN_COMMAND, "this processor or build lacks", simd_name(chosen.simd));

    const bool done = set_up(&run, &chosen) && simulate(&run, &chosen);
    if (done) (chosen.json ? print_run_json : print_run_summary)(&run);
    cairn_world_destroy(run.world);
    free(run.bodies);
    cairn_scene_destroy(run.scene);
    return done ? EXIT_DONE : report_error();
}

const command RUN_COMMAND = {"run", "SCENE", "Step a scene with no window", run_scene};
