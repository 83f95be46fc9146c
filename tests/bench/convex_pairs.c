/* Nanoseconds for a convex pair: a cold distance, and contacts for pairs that move from step to
 * step with their caches. `bench_convex_pairs WORD` runs the rows whose names hold WORD. */
#include "tests/support/convex_pairs.h"
#include "base/compiler.h"
#include "tests/bench/clock.h"

#include <stdio.h>
#include <string.h>

enum { PAIRS = 1024, STEPS = 12, ROUNDS = 9, ROCKS = 8 };

static const double MARGIN = 0.02;

typedef struct workload {
    const char *name;
    cairn_shape *const *a, *const *b; /* each is drawn from `choices` shapes */
    double gap, spread;               /* the distance is drawn from gap - spread to gap + spread */
    double turn;                      /* radians a step */
    int choices;
    bool stacked; /* b stands on a; otherwise at any attitude */
} workload;

static shape_pair poses[STEPS][PAIRS];
static pair_cache caches[PAIRS];

static void lay_out(const workload *w, rng *random)
{
    for (int i = 0; i < PAIRS; i++) {
        const cairn_shape *a = w->a[random_below(random, w->choices)];
        const cairn_shape *b = w->b[random_below(random, w->choices)];
        shape_pair pair = random_pair(random, a, b, w->gap);
        if (w->stacked || a->reach > 10 * b->reach)
            pair.b_in_a.position = (dvec3){0.5, a->bounds.max.y + b->reach, 0};
        if (w->stacked) pair.b_in_a.rotation = dmat3_identity();
        const dmat3 turn = dmat3_from_quat(quat_about(random_direction(random), w->turn));
        for (int step = 0; step < STEPS; step++) {
            pair.b_in_a.rotation = dmat3_mul(&turn, &pair.b_in_a.rotation);
            set_gap(&pair, w->gap + random_between(random, -w->spread, w->spread));
            poses[step][i] = pair;
        }
    }
}

/* The best of several rounds, to and fro through the steps. */
static double time_contacts(double *points)
{
    double best = DBL_MAX;
    for (int round = 0; round < ROUNDS; round++) {
        int total = 0;
        const double start = seconds_now();
        for (int step = 1; step < STEPS; step++)
            for (int i = 0; i < PAIRS; i++) {
                manifold m;
                collision c = {.margin = MARGIN, .cache = &caches[i], .manifolds = &m};
                cairn__collide(&poses[round % 2 ? STEPS - 1 - step : step][i], &c);
                total += c.count ? m.count : 0;
            }
        best = fmin(best, seconds_now() - start);
        *points = (double)total / (PAIRS * (STEPS - 1));
    }
    return 1e9 * best / (PAIRS * (STEPS - 1));
}

static double time_cold_distance(void)
{
    double best = DBL_MAX;
    for (int step = 0; step < STEPS; step++) {
        const double start = seconds_now();
        for (int i = 0; i < PAIRS; i++) cold_distance(&poses[step][i]);
        best = fmin(best, seconds_now() - start);
    }
    return 1e9 * best / PAIRS;
}

int main(int argc, char **argv)
{
    rng random = {1};
    cairn_shape *rocks[ROCKS], *floors[ROCKS];
    for (int i = 0; i < ROCKS; i++) {
        rocks[i] = random_rock(&random, 32, (dvec3){0.6, 0.45, 0.5});
        floors[i] = cairn_shape_box((vec3){50, 1, 50});
    }
    cairn_shape *cube = cairn_shape_box((vec3){0.5f, 0.5f, 0.5f}), *ball = cairn_shape_sphere(0.5f);
    cairn_shape *drum = cairn_shape_cylinder(0.5f, 0.5f),
                *capsule = cairn_shape_capsule(0.3f, 0.5f);
    const workload workloads[] = {
        {"hulls touching, slow", rocks, rocks, 0, 1e-4, 0.003, ROCKS, false},
        {"hulls touching, tumbling", rocks, rocks, 0, 1e-3, 0.03, ROCKS, false},
        {"hulls within the margin", rocks, rocks, 0.01, 0.005, 0.01, ROCKS, false},
        {"hulls apart", rocks, rocks, 0.1, 0.01, 0.01, ROCKS, false},
        {"hull on a floor", floors, rocks, 0, 1e-4, 0.01, ROCKS, false},
        {"boxes stacked", &cube, &cube, 0, 1e-5, 1e-5, 1, true},
        {"box on a floor", floors, &cube, 0, 1e-5, 1e-5, 1, true},
        {"boxes tumbling", &cube, &cube, 0, 1e-3, 0.03, 1, false},
        {"spheres", &ball, &ball, 0, 1e-3, 0.03, 1, false},
        {"capsules", &capsule, &capsule, 0, 1e-3, 0.03, 1, false},
        {"cylinder on a floor", floors, &drum, 0, 1e-5, 1e-5, 1, true},
        {"cylinders tumbling", &drum, &drum, 0, 1e-3, 0.03, 1, false},
    };
    printf("%-26s %14s %8s %14s\n", "", "warm contacts", "points", "cold distance");
    for (int i = 0; i < COUNT_OF(workloads); i++) {
        if (argc > 1 && !strstr(workloads[i].name, argv[1])) continue;
        lay_out(&workloads[i], &random);
        memset(caches, 0, sizeof caches);
        double points = 0;
        const double warm = time_contacts(&points);
        printf("%-26s %14.0f %8.2f %14.0f\n", workloads[i].name, warm, points,
               time_cold_distance());
    }
    for (int i = 0; i < ROCKS; i++) {
        cairn_shape_release(rocks[i]);
        cairn_shape_release(floors[i]);
    }
    cairn_shape *const others[] = {cube, ball, drum, capsule};
    for (int i = 0; i < COUNT_OF(others); i++) cairn_shape_release(others[i]);
    return 0;
}
