/* `cairn query`: answers and times the pairs of a query file. */
#include "demos/cli/command.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct query {
    cairn_pair_def pair;
    union {
        cairn_overlap overlap;
        cairn_distance distance;
    };
} query;

typedef struct batch {
    const char *path;
    query *queries;
    int count;
    bool overlap_only;
} batch;

static const char *solver_name(int index)
{
    return cairn_solver_name((cairn_solver)index);
}

static bool answer_all(const batch *b)
{
    for (int i = 0; i < b->count; i++) {
        query *q = &b->queries[i];
        const cairn_status status = b->overlap_only ? cairn_pair_overlap(&q->pair, &q->overlap)
                                                    : cairn_pair_distance(&q->pair, &q->distance);
        if (status == CAIRN_OK) continue;
        (void)fprintf(stderr, "cairn: %s: pairs[%d]: %s\n", b->path, i, cairn_last_error());
        return false;
    }
    return true;
}

static cairn_overlap verdict_of(const batch *b, const query *q)
{
    if (b->overlap_only) return q->overlap;
    const cairn_distance *d = &q->distance;
    return (cairn_overlap){d->distance < 0, d->converged, d->solver, d->iterations};
}

static void print_answer(const batch *b, const query *q)
{
    const cairn_overlap verdict = verdict_of(b, q);
    printf("{\"overlap\": %s, ", verdict.overlap ? "true" : "false");
    if (!b->overlap_only) {
        printf("\"distance\": ");
        print_float(q->distance.distance);
        printf(", ");
        print_vec3("normal", q->distance.normal);
        printf(", ");
        print_dvec3("point_a", q->distance.point_a);
        printf(", ");
        print_dvec3("point_b", q->distance.point_b);
        printf(", ");
    }
    printf("\"solver\": \"%s\", \"iterations\": %d, \"converged\": %s}",
           cairn_solver_name(verdict.solver), verdict.iterations,
           verdict.converged ? "true" : "false");
}

static void print_summary(const batch *b, double nanoseconds)
{
    int overlapping = 0, unconverged = 0;
    for (int i = 0; i < b->count; i++) {
        const cairn_overlap verdict = verdict_of(b, &b->queries[i]);
        overlapping += verdict.overlap;
        unconverged += !verdict.converged;
    }
    (void)fflush(stdout);
    (void)fprintf(stderr, "%d pairs, %d overlapping, %d not converged; %.0f ns a query\n", b->count,
                  overlapping, unconverged, nanoseconds);
}

static int time_and_print(const batch *b, int passes, bool json_only)
{
    progress_bar bar = {.label = "Querying"};
    double seconds = 0;
    for (int pass = 0; pass < passes; pass++) {
        const double start = seconds_now();
        if (!answer_all(b)) return EXIT_BAD_INPUT;
        seconds += seconds_now() - start;
        progress_update(&bar, (float)pass / (float)passes);
    }
    progress_clear(&bar);

    const double nanoseconds = b->count > 0 ? 1e9 * seconds / passes / b->count : 0;
    printf("{\"query_ns\": %.1f,\n \"pairs\": [", nanoseconds);
    for (int i = 0; i < b->count; i++) {
        printf("%s\n  ", i > 0 ? "," : "");
        print_answer(b, &b->queries[i]);
    }
    printf("]}\n");
    if (!json_only) print_summary(b, nanoseconds);
    return EXIT_DONE;
}

static int run_query(char **arguments)
{
    int solver = CAIRN_SOLVER_AUTO, passes = 1, threads = 1;
    bool json_only = false;
    batch b = {0};
    const option options[] = {
        {"--solver", "NAME", "the method", .choice = &solver, .choice_name = solver_name},
        {"--overlap-only", NULL, "ask only whether each pair overlaps", .flag = &b.overlap_only},
        {"--repeat", "N", "time N passes through the pairs", .integer = &passes, 1, INT_MAX},
        {"--threads", "N", "threads to bake shapes on", .integer = &threads, 1, MAX_THREADS},
        {"--json", NULL, "leave out the summary on standard error", .flag = &json_only},
        {0}};
    b.path = parse_options(&QUERY_COMMAND, options, arguments);
    b.overlap_only |= solver == CAIRN_SOLVER_CD_DUAL;

    progress_bar bar = {.label = "Baking"};
    const cairn_load_def load = load_with_progress(&bar, threads);
    cairn_pair_file *file = cairn_pair_file_load(b.path, &load);
    progress_clear(&bar);
    if (!file) return report_error();

    b.count = file->pair_count;
    b.queries = malloc(((size_t)b.count + 1) * sizeof *b.queries);
    for (int i = 0; b.queries && i < b.count; i++) {
        b.queries[i] = (query){.pair = file->pairs[i]};
        b.queries[i].pair.solver = (cairn_solver)solver;
    }
    const int status = b.queries ? time_and_print(&b, passes, json_only) : report_no_memory();
    free(b.queries);
    cairn_pair_file_destroy(file);
    return status;
}

const command QUERY_COMMAND = {"query", "FILE",
                               "Answer distance and overlap queries on pairs of shapes", run_query};
