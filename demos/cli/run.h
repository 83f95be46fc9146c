/* A scene being run, and the ways that `cairn run` reports on it. */
#ifndef CAIRN_DEMOS_CLI_RUN_H
#define CAIRN_DEMOS_CLI_RUN_H

#include "demos/cli/command.h"

enum { STAGE_COUNT = CAIRN_STAGE_FINISH + 1, SOLVER_COUNT = CAIRN_SOLVER_SDF + 1 };

/* Sums over the steps taken. */
typedef struct totals {
    int steps, slowest_step;
    double step_ms, slowest_ms, serial_ms;
    double stage_ms[STAGE_COUNT];
    long long solver_pairs[SOLVER_COUNT], recycled_pairs;
} totals;

typedef struct simulation {
    const char *path;
    cairn_scene *scene;
    cairn_world *world;
    cairn_body *bodies; /* in the scene's order */
    int threads;
    totals sums;
} simulation;

void print_run_summary(const simulation *run);
void print_run_json(const simulation *run);

/* The header of a trajectory, and a row for each body that can move. False if a write fails. */
bool write_csv_header(cairn_writer *csv);
bool write_csv_rows(cairn_writer *csv, const simulation *run);

/* Both are false on failure, with the last error set. */
bool write_snapshot(cairn_writer *file, const simulation *run);
bool resume_from(const char *path, const simulation *run);

#endif
