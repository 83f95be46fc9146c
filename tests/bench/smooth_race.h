/* Times cold distance queries by one of Cairn's solvers, or by libccd's GJK and EPA on the same
 * support functions. */
#ifndef CAIRN_TESTS_BENCH_SMOOTH_RACE_H
#define CAIRN_TESTS_BENCH_SMOOTH_RACE_H

#include "tests/bench/clock.h"
#include "tests/support/smooth_shapes.h"

#include <stdio.h>
#include <stdlib.h>

typedef enum racer { BY_RTR, BY_GJK, BY_LIBCCD } racer;

static const char *const RACER_NAMES[] = {"RTR", "GJK/EPA", "libccd"};

#ifdef HAS_LIBCCD
#include <ccd/ccd.h>

enum { RACERS = 3 };

/* libccd's EPA has no limit of its own, and on some hulls never ends. After this many support
 * points it is given the shapes' centres, which show it no progress and stop it. */
enum { LIBCCD_PATIENCE = 4000 };
static int libccd_supports;

static inline void store_support(const cairn_shape *shape, const transform *placement,
                                 const ccd_vec3_t *toward, ccd_vec3_t *result)
{
    dvec3 direction =
        dvec3_unit_or((dvec3){toward->v[0], toward->v[1], toward->v[2]}, (dvec3){0, 1, 0});
    if (placement) direction = dmat3_unapply(&placement->rotation, direction);
    uint32_t hint = 0;
    dvec3 point = libccd_supports++ < LIBCCD_PATIENCE ? shape_support(shape, direction, &hint)
                                                      : shape->centre;
    if (placement) point = transform_apply(placement, point);
    ccdVec3Set(result, (ccd_real_t)point.x, (ccd_real_t)point.y, (ccd_real_t)point.z);
}

static inline void support_of_a(const void *pair, const ccd_vec3_t *toward, ccd_vec3_t *result)
{
    store_support(((const shape_pair *)pair)->a, NULL, toward, result);
}

static inline void support_of_b(const void *context, const ccd_vec3_t *toward, ccd_vec3_t *result)
{
    const shape_pair *pair = context;
    store_support(pair->b, &pair->b_in_a, toward, result);
}

/* Its tolerance bounds a squared length: this one gives depths to about 3e-5 of the size. */
static inline double libccd_distance(const shape_pair *pair)
{
    ccd_t ccd;
    CCD_INIT(&ccd);
    ccd.support1 = support_of_a;
    ccd.support2 = support_of_b;
    ccd.max_iterations = 1000;
    ccd.epa_tolerance = (ccd_real_t)(1e-9 * pair->a->reach * pair->b->reach);
    libccd_supports = 0;
    ccd_real_t depth = 0;
    ccd_vec3_t normal, point;
    return ccdGJKPenetration(pair, pair, &ccd, &depth, &normal, &point) == 0 ? -depth : 0;
}
#else
enum { RACERS = 2 };
#endif

static inline double distance_by(racer who, const shape_pair *pair)
{
#ifdef HAS_LIBCCD
    if (who == BY_LIBCCD) return libccd_distance(pair);
#endif
    pair_cache cold = {0};
    const cairn_solver solver = who == BY_RTR ? CAIRN_SOLVER_RTR : CAIRN_SOLVER_GJK;
    return cairn__distance_by(solver, pair, DBL_MAX, &cold).distance;
}

/* Microseconds a pair, in the best of three rounds. It stores each pair's distance. */
static inline double race(racer who, const shape_pair *pairs, int count, double *distances)
{
    double best = DBL_MAX;
    for (int round = 0; round < 3; round++) {
        const double start = seconds_now();
        for (int i = 0; i < count; i++) distances[i] = distance_by(who, &pairs[i]);
        best = fmin(best, seconds_now() - start);
    }
    return 1e6 * best / count;
}

#endif
