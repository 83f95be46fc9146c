/* What a hull costs: milliseconds to build, and nanoseconds for a support point, for bounds and for
 * a ray. The points are random, on an ellipsoid or filling it. */
#include "narrowphase/shapes/hull.h"
#include "tests/bench/clock.h"
#include "tests/support/allocator.h"
#include "tests/support/random.h"

#include <stdio.h>

enum { QUERIES = 20000, ROUNDS = 3, MOST_POINTS = 500000 };

static vec3 points[MOST_POINTS];
static transform placements[QUERIES];

typedef void query(const cairn_shape *hull, const transform *placement);

static void ask_support(const cairn_shape *hull, const transform *placement)
{
    uint32_t hint = 0;
    shape_support(hull, placement->rotation.x, &hint);
}

static void ask_bounds(const cairn_shape *hull, const transform *placement)
{
    cairn__shape_bounds(hull, placement);
}

static void ask_ray(const cairn_shape *hull, const transform *placement)
{
    const dvec3 direction = placement->rotation.x;
    ray_hit hit;
    hull->methods->cast_ray(
        hull, &(ray){dvec3_along(placement->position, direction, -5), direction, 10}, &hit);
}

static double time_of(query *ask, const cairn_shape *hull)
{
    double best = DBL_MAX;
    for (int round = 0; round < ROUNDS; round++) {
        const double start = seconds_now();
        for (int i = 0; i < QUERIES; i++) ask(hull, &placements[i]);
        best = min_double(best, seconds_now() - start);
    }
    return 1e9 * best / QUERIES;
}

static void print_row(int count, bool filled, int max_vertices)
{
    rng random = {1};
    for (int i = 0; i < count; i++) {
        const double depth = filled ? cbrt(random_between(&random, 0, 1)) : 1;
        points[i] =
            vec3_from(dvec3_mul(random_direction(&random), (dvec3){2 * depth, depth, depth}));
    }
    counting_heap heap = {0};
    const double start = seconds_now();
    cairn_shape *hull =
        cairn_shape_hull(&(cairn_hull_def){points, count, max_vertices, heap_allocator(&heap)});
    const double milliseconds = 1e3 * (seconds_now() - start);
    if (!hull) return;
    printf("%7d %-7s %8d %9.2f %9.1f %8.0f %8.0f %8.0f\n", count, filled ? "filled" : "surface",
           as_polytope(hull)->vertex_count, milliseconds,
           (double)shared_add(&heap.live_bytes, 0) / 1e3, time_of(ask_support, hull),
           time_of(ask_bounds, hull), time_of(ask_ray, hull));
    cairn_shape_release(hull);
}

int main(void)
{
    rng random = {2};
    for (int i = 0; i < QUERIES; i++) {
        placements[i].position = random_in_cube(&random, 1);
        placements[i].rotation = dmat3_from_quat(random_rotation(&random));
    }
    printf("%-15s %8s %9s %9s %8s %8s %8s\n", " points", "vertices", "build ms", "kB", "support",
           "bounds", "ray");
    print_row(32, false, 0);
    print_row(1000, false, 0);
    print_row(100000, false, 0);
    print_row(MOST_POINTS, true, 0);
    print_row(MOST_POINTS, false, 64);
    return 0;
}
