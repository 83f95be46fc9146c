/* The hull builder: a hull reaches as far as its points do, and no further. */
#include "tests/fuzz/fuzz.h"

#include "base/scalar.h"
#include "tests/support/random.h"

#include <cairn/shape.h>

enum { MAX_POINTS = 512, DIRECTIONS = 24 };

/* As a share of the largest coordinate, since merging coplanar faces may drop a point. */
static const double REACH_TOLERANCE = 1e-4;

static double reach(const vec3 *points, int count, dvec3 direction)
{
    double most = -HUGE_VAL;
    for (int i = 0; i < count; i++)
        most = max_double(most, dvec3_dot(dvec3_from(points[i]), direction));
    return most;
}

static void check_hull(const cairn_shape *hull, const cairn_hull_def *def)
{
    const cairn_mass mass = cairn_shape_mass(hull, 1);
    CHECK(mass.mass >= 0 && vec3_is_finite(mass.centre));
    double size = 0;
    for (int i = 0; i < def->point_count; i++)
        size = max_double(size, dvec3_length(dvec3_from(def->points[i])));

    cairn_triangles *surface = cairn_shape_triangles(hull);
    CHECK(surface);
    rng random = {1};
    for (int i = 0; i < DIRECTIONS && surface->vertex_count > 0; i++) {
        const dvec3 direction = random_direction(&random);
        const double excess = reach(surface->positions, surface->vertex_count, direction) -
                              reach(def->points, def->point_count, direction);
        CHECK(isfinite(excess));
        CHECK(def->max_vertices > 0 || fabs(excess) <= REACH_TOLERANCE * size);
    }
    cairn_triangles_destroy(surface);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_input in = {data, size};
    const int mode = take_byte(&in);
    const bool raw = mode & 1;
    const float scale = take_scale(&in);
    const vec3 offset = take_vector(&in, take_coordinate, mode & 2 ? 1000 : 0);
    const vec3 squash = {1, mode & 4 ? 1e-4f : 1, 1};
    const quat turn = mode & 8 ? quat_unit((quat){1, 2, 3, 4}) : quat_identity();

    vec3 points[MAX_POINTS];
    cairn_hull_def def = cairn_hull_defaults();
    def.points = points;
    def.max_vertices = mode & 16 ? 4 + (mode >> 5) : 0;
    while (in.size > 0 && def.point_count < MAX_POINTS) {
        const vec3 p = take_vector(&in, raw ? take_raw_float : take_coordinate, scale);
        points[def.point_count++] = vec3_add(offset, quat_apply(turn, vec3_mul(p, squash)));
    }

    cairn_shape *hull = cairn_shape_hull(&def);
    CHECK(hull || cairn_last_status() != CAIRN_ERROR_MEMORY);
    if (hull) check_hull(hull, &def);
    cairn_shape_release(hull);
    return 0;
}
