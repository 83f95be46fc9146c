/* How the broad phase's cost grows, on layouts that defeat plain sweep and prune.
 * Usage: bench_broadphase [THREADS [SIMD]] */
#include "broadphase/broadphase.h"

#include "tests/broadphase/layouts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STEPS = 16, MOST_BOXES = 110000 };

/* A fattened box moves by about this part of its size when its body leaves it. */
static const double STRIDE = 0.2;

typedef struct bench {
    cairn_broadphase_def def;
    task_pool *pool;
    cairn_broadphase *broadphase;
    aabb boxes[MOST_BOXES];
    uint32_t ids[MOST_BOXES];
    int count, moving;
    rng random;
} bench;

static void require(bool done)
{
    if (done) return;
    fprintf(stderr, "%s\n", cairn_last_error());
    exit(1);
}

static void update(bench *b)
{
    cairn_pair_changes changes;
    require(cairn__broadphase_update(b->broadphase, &changes));
}

/* Each returns milliseconds. */

static double add(bench *b, layout kind, int first, int end)
{
    for (int id = first; id < end; id++) b->boxes[id] = layout_box(kind, id, b->count, &b->random);
    const double start = cairn__clock();
    for (int id = first; id < end; id++)
        require(cairn__broadphase_set(b->broadphase, (uint32_t)id, &b->boxes[id],
                                      kind == LAYOUT_FLOOR && id == 0));
    update(b);
    return 1e3 * (cairn__clock() - start);
}

static double fill(bench *b, layout kind, int count)
{
    cairn_broadphase_destroy(b->broadphase);
    b->broadphase = cairn__broadphase_create(&b->def.allocator, b->pool, b->def.simd);
    require(b->broadphase != NULL);
    b->count = count;
    return add(b, kind, 0, count);
}

static void step(void *context)
{
    bench *b = context;
    require(cairn__broadphase_move(b->broadphase, b->ids, b->moving, b->boxes));
    update(b);
}

/* The mean of steps in which one box in `period` moves. */
static double steps(bench *b, int period)
{
    double seconds = 0;
    for (int i = 0; i < STEPS; i++) {
        b->moving = 0;
        for (int id = 1 + i % period; id < b->count; id += period) {
            b->boxes[id] =
                layout_nudged(&b->boxes[id], dvec3_scale(random_direction(&b->random), STRIDE));
            b->ids[b->moving++] = (uint32_t)id;
        }
        const double start = cairn__clock();
        cairn__tasks_session(b->pool, step, b);
        seconds += cairn__clock() - start;
    }
    return 1e3 * seconds / STEPS;
}

static double take_out(bench *b, int first, int end)
{
    const double start = cairn__clock();
    for (int id = first; id < end; id++) cairn__broadphase_remove(b->broadphase, (uint32_t)id);
    update(b);
    return 1e3 * (cairn__clock() - start);
}

static void report_layouts(bench *b)
{
    printf("ms a step, with one box in seven moving\n%-18s %8s %8s %8s %12s\n", "boxes", "1000",
           "10000", "100000", "fill 100000");
    for (layout kind = 0; kind < LAYOUT_COUNT; kind++) {
        printf("%-18s", layout_name(kind));
        double filling = 0;
        for (int count = 1000; count <= 100000; count *= 10) {
            filling = fill(b, kind, count);
            printf(" %8.3f", steps(b, 7));
        }
        printf(" %12.1f\n", filling);
    }
}

static void report_changes(bench *b)
{
    fill(b, LAYOUT_VOLUME, 27000);
    printf("\n3857 of 27000 move   %8.3f ms\n", steps(b, 7));
    fill(b, LAYOUT_VOLUME, 100);
    printf("100 of 100 move      %8.3f ms\n", steps(b, 1));
    fill(b, LAYOUT_VOLUME, 100000);
    printf("100 of 100000 move   %8.3f ms\n", steps(b, 1000));
    printf("add 10000 to them    %8.3f ms\n", add(b, LAYOUT_VOLUME, 100000, MOST_BOXES));
    printf("remove those         %8.3f ms\n", take_out(b, 100000, MOST_BOXES));
}

int main(int argc, char **argv)
{
    static bench b;
    if (argc > 1) b.def.threads.count = (int)strtol(argv[1], NULL, 10);
    while (argc > 2 && cairn_simd_name(b.def.simd) &&
           strcmp(argv[2], cairn_simd_name(b.def.simd)) != 0)
        b.def.simd++;
    b.pool = cairn__tasks_create(&b.def.threads, &b.def.allocator);
    require(b.pool != NULL);
    report_layouts(&b);
    report_changes(&b);
    cairn_broadphase_destroy(b.broadphase);
    cairn__tasks_destroy(b.pool);
    return 0;
}
