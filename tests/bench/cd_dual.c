/* Figures 8 to 10 of the CD-Dual paper, beside GJK: nanoseconds for an overlap test against the
 * gap, by vertex count and by elongation, cold and coherent; the time in each phase; and sweeps.
 * Hulls are of random points on an ellipsoid. `bench_cd_dual WORD` runs the tables whose names hold
 * WORD. */
#include "narrowphase/cd_dual/cd_dual.h"

#include "narrowphase/cd_dual/search.h"
#include "narrowphase/gjk_epa/gjk.h"
#include "tests/bench/clock.h"
#include "tests/support/random.h"

#include <stdio.h>
#include <string.h>

/* Enough pairs that the processor cannot learn their branches. */
enum { PAIRS = 2000, ROUNDS = 5, MOST_POINTS = 4000 };

/* Along the line between the centres, as shares of their distance when the hulls touch. */
static const double GAPS[] = {-0.2, -0.02, -0.002, 0.002, 0.02, 0.2};

/* Between two coherent tests, b turns by twice this many radians. */
static const float HALF_TURN = 0.005f;

typedef struct hull_kind {
    int vertices;
    dvec3 radii;
} hull_kind;

static const hull_kind BY_COUNT[] = {
    {8, {2, 1, 1}}, {32, {2, 1, 1}}, {200, {2, 1, 1}}, {1000, {2, 1, 1}}, {4000, {2, 1, 1}}};
static const hull_kind BY_SHAPE[] = {
    {1000, {1, 1, 1}}, {1000, {4, 1, 1}}, {1000, {8, 1, 1}}, {1000, {8, 8, 1}}, {50, {8, 1, 1}}};

static shape_pair pairs[2][PAIRS]; /* two steps of the same motion */
static pair_cache caches[PAIRS];

static cairn_shape *make_hull(rng *random, const hull_kind *kind)
{
    static vec3 points[MOST_POINTS];
    for (int i = 0; i < kind->vertices; i++)
        points[i] = vec3_from(dvec3_mul(kind->radii, random_direction(random)));
    return cairn_shape_hull(&(cairn_hull_def){.points = points, .point_count = kind->vertices});
}

static void lay_out(const cairn_shape *a, const cairn_shape *b, double gap)
{
    rng random = {2};
    for (int i = 0; i < PAIRS; i++) {
        const dvec3 direction = random_direction(&random);
        const vec3 axis = vec3_scale(vec3_from(random_direction(&random)), HALF_TURN);
        quat turn = random_rotation(&random);
        for (int step = 0; step < 2; step++) {
            shape_pair pair = {a, b, {.rotation = dmat3_from_quat(turn)}, cairn__simd_best()};
            pair.b_in_a.position =
                dvec3_sub(a->centre, dmat3_apply(&pair.b_in_a.rotation, b->centre));
            const double touching = cairn__dual_leave(&pair, direction).distance;
            pair.b_in_a.position =
                dvec3_along(pair.b_in_a.position, direction, touching * (1 + gap));
            pairs[step][i] = pair;
            turn = quat_mul((quat){axis.x, axis.y, axis.z, 1}, turn);
        }
    }
}

typedef void query(const shape_pair *pair, pair_cache *cache);

static void dual_overlap(const shape_pair *pair, pair_cache *cache)
{
    cairn__dual_overlap(pair, cache);
}

static void gjk_overlap(const shape_pair *pair, pair_cache *cache)
{
    cairn__gjk_overlap(pair, cache);
}

/* Past a's centre, so that most sweeps hit and some do not. */
static shape_cast sweep_of(const shape_pair *pair)
{
    const dvec3 aim =
        dvec3_along(dvec3_neg(pair->b_in_a.position), pair->b_in_a.rotation.y, pair->a->reach);
    return (shape_cast){.direction = dvec3_unit_or(aim, (dvec3){0, 1, 0}), .length = 100};
}

static void dual_sweep(const shape_pair *pair, pair_cache *cache)
{
    const shape_cast cast = sweep_of(pair);
    cache->normal = vec3_from(cairn__dual_enter(pair, cast.direction, cast.length).normal);
}

static void gjk_sweep(const shape_pair *pair, pair_cache *cache)
{
    const shape_cast cast = sweep_of(pair);
    pair_distance nearest = {0};
    cairn__gjk_cast(pair, &cast, &nearest);
    cache->normal = vec3_from(nearest.normal);
}

/* Runs the first so many phases, which it reads from the cache. */
static void dual_phases(const shape_pair *pair, pair_cache *cache)
{
    const dvec3 apart = dvec3_sub(transform_apply(&pair->b_in_a, pair->b->centre), pair->a->centre);
    dual_search search;
    dual_prepare(&search, pair);
    search.direction = dvec3_unit_or(apart, (dvec3){0, 1, 0});
    search.stop = 0;
    const dual_plane first = cairn__dual_plane(&search, cairn__dual_guess(&search, pair));
    cairn__dual_begin(&search, &first);
    if (cache->features[0] > 0) cairn__dual_search_faces(&search, OF_A);
    if (cache->features[0] > 1) cairn__dual_search_faces(&search, OF_B);
    if (cache->features[0] > 2) cairn__dual_search_edges(&search);
}

/* The best of several rounds. Each query starts from `fresh`, or if that is NULL from the last. */
static double time_of(query *ask, const pair_cache *fresh)
{
    double best = DBL_MAX;
    memset(caches, 0, sizeof caches);
    for (int round = 0; round < ROUNDS; round++) {
        const double start = seconds_now();
        for (int i = 0; i < PAIRS; i++) {
            if (fresh) caches[i] = *fresh;
            ask(&pairs[round % 2][i], &caches[i]);
        }
        best = min_double(best, seconds_now() - start);
    }
    return 1e9 * best / PAIRS;
}

static const pair_cache COLD;

static void print_cold(void)
{
    printf(" %6.0f /%6.0f", time_of(dual_overlap, &COLD), time_of(gjk_overlap, &COLD));
}

static void print_coherent(void)
{
    printf(" %6.0f /%6.0f", time_of(dual_overlap, NULL), time_of(gjk_overlap, NULL));
}

static void print_sweeps(void)
{
    printf(" %6.0f /%6.0f", time_of(dual_sweep, &COLD), time_of(gjk_sweep, &COLD));
}

static void print_phases(void)
{
    for (uint32_t phases = 0; phases < 4; phases++)
        printf("%s%4.0f", phases ? " " : " | ",
               time_of(dual_phases, &(pair_cache){.features = {phases}}));
}

typedef struct table {
    const char *name;
    const hull_kind *kinds;
    int count, first_gap;
    void (*print_cell)(void);
} table;

static void print_table(const table *t)
{
    printf("\n%s\n%-12s", t->name, "gap");
    for (int g = t->first_gap; g < COUNT_OF(GAPS); g++) printf("%14.1f%%", 100 * GAPS[g]);
    for (const hull_kind *kind = t->kinds; kind < t->kinds + t->count; kind++) {
        rng random = {1};
        cairn_shape *a = make_hull(&random, kind), *b = make_hull(&random, kind);
        printf("\n%4d, %.0f:%.0f:%.0f ", kind->vertices, kind->radii.x, kind->radii.y,
               kind->radii.z);
        for (int g = t->first_gap; a && b && g < COUNT_OF(GAPS); g++) {
            lay_out(a, b, GAPS[g]);
            t->print_cell();
        }
        cairn_shape_release(a);
        cairn_shape_release(b);
    }
    printf("\n");
}

int main(int argc, char **argv)
{
    const table tables[] = {
        {"cold, by vertex count (CD-Dual / GJK)", BY_COUNT, COUNT_OF(BY_COUNT), 0, print_cold},
        {"cold, by elongation (CD-Dual / GJK)", BY_SHAPE, COUNT_OF(BY_SHAPE), 0, print_cold},
        {"coherent, by vertex count (CD-Dual / GJK)", BY_COUNT, COUNT_OF(BY_COUNT), 0,
         print_coherent},
        {"coherent, by elongation (CD-Dual / GJK)", BY_SHAPE, COUNT_OF(BY_SHAPE), 0,
         print_coherent},
        {"phases, accumulated (first plane, FV, VF, EE)", &BY_COUNT[3], 1, 0, print_phases},
        {"sweeps (CD-Dual / GJK)", BY_COUNT, COUNT_OF(BY_COUNT), COUNT_OF(GAPS) - 1, print_sweeps},
    };
    for (int i = 0; i < COUNT_OF(tables); i++)
        if (argc < 2 || strstr(tables[i].name, argv[1])) print_table(&tables[i]);
    return 0;
}
