/* Pair queries: each solver's answer is finite and whole, and the solvers agree. */
#include "tests/fuzz/fuzz.h"

#include "tests/fuzz/shapes.h"

/* As a share of the pair's size. */
static const double TOLERANCE = 1e-3;

static double size_of(const cairn_shape *shape, cairn_pose pose)
{
    const cairn_aabb box = cairn_shape_bounds(shape, pose);
    return dvec3_length(box.min) + dvec3_length(box.max);
}

static void check_distance(const cairn_distance *answer, double tolerance)
{
    CHECK(isfinite(answer->distance) && fabsf(vec3_length(answer->normal) - 1) < 1e-4f);
    const dvec3 reached =
        dvec3_along(answer->point_a, dvec3_from(answer->normal), (double)answer->distance);
    CHECK(dvec3_length(dvec3_sub(reached, answer->point_b)) <= tolerance);
}

/* Shapes of any proportions must get an answer; only sane ones need the solvers to agree. */
static void check_solvers(cairn_pair_def pair, bool sane)
{
    cairn_distance first, other;
    if (cairn_pair_distance(&pair, &first) != CAIRN_OK) return;
    const double tolerance =
        TOLERANCE * (size_of(pair.shape_a, pair.pose_a) + size_of(pair.shape_b, pair.pose_b));
    const double distance = (double)first.distance;
    const bool trusted = sane && first.converged;

    for (; cairn_solver_name(pair.solver); pair.solver++) {
        if (cairn_pair_distance(&pair, &other) == CAIRN_OK) {
            check_distance(&other, tolerance);
            if (trusted && other.converged)
                CHECK(fabs((double)other.distance - distance) <= tolerance);
        }
        cairn_overlap overlap;
        if (cairn_pair_overlap(&pair, &overlap) == CAIRN_OK && trusted && overlap.converged)
            CHECK(overlap.overlap == (distance < 0) || fabs(distance) <= tolerance);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_input in = {data, size};
    const bool sane = take_byte(&in) % 4 != 3;
    taker *take = sane ? take_coordinate : take_raw_float;
    cairn_pair_def pair = cairn_pair_defaults();
    pair.pose_a = take_pose(&in, take);
    pair.pose_b = take_pose(&in, take);
    pair.shape_a = take_convex(&in, take);
    pair.shape_b = take_convex(&in, take);
    check_solvers(pair, sane);
    cairn_shape_release(pair.shape_a);
    cairn_shape_release(pair.shape_b);
    return 0;
}
