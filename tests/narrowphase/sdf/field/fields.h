/* Meshes with known solids, and the checks that every kind of field must pass. */
#ifndef CAIRN_TESTS_NARROWPHASE_SDF_FIELD_FIELDS_H
#define CAIRN_TESTS_NARROWPHASE_SDF_FIELD_FIELDS_H

#include "base/compiler.h"
#include "base/elementary.h"
#include "base/simd.h"
#include "narrowphase/sdf/field/sdf_shape.h"
#include "tests/support/allocator.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

enum { MOST_CORNERS = 12000 };

/* Every triangle has vertices of its own, as in an STL file. */
typedef struct soup {
    vec3 corners[MOST_CORNERS];
    uint32_t indices[MOST_CORNERS];
    int count;
} soup;

static inline void add_triangle(soup *mesh, vec3 a, vec3 b, vec3 c)
{
    REQUIRE(mesh->count + 3 <= MOST_CORNERS);
    const vec3 corners[3] = {a, b, c};
    for (int i = 0; i < 3; i++, mesh->count++) {
        mesh->corners[mesh->count] = corners[i];
        mesh->indices[mesh->count] = (uint32_t)mesh->count;
    }
}

static inline void add_square(soup *mesh, vec3 centre, vec3 u, vec3 v)
{
    const vec3 low = vec3_sub(centre, v), high = vec3_add(centre, v);
    add_triangle(mesh, vec3_sub(low, u), vec3_add(low, u), vec3_add(high, u));
    add_triangle(mesh, vec3_sub(low, u), vec3_add(high, u), vec3_sub(high, u));
}

/* The last two triangles are the top. */
static inline void add_box(soup *mesh, vec3 centre, vec3 half)
{
    const vec3 axes[3] = {{0, 0, half.z}, {half.x, 0, 0}, {0, half.y, 0}};
    for (int i = 0; i < 3; i++) {
        add_square(mesh, vec3_sub(centre, axes[i]), axes[(i + 2) % 3], axes[(i + 1) % 3]);
        add_square(mesh, vec3_add(centre, axes[i]), axes[(i + 1) % 3], axes[(i + 2) % 3]);
    }
}

enum { BALL_RINGS = 20 };

static inline vec3 ball_point(int ring, int sector, double radius)
{
    const double down = PI * ring / BALL_RINGS,
                 round = PI * (sector % (2 * BALL_RINGS)) / BALL_RINGS;
    const double out = radius * cairn__sin(down);
    return vec3_from(
        (dvec3){out * cairn__cos(round), radius * cairn__cos(down), out * cairn__sin(round)});
}

/* Leaves off the rings above `first_ring`. */
static inline void add_ball(soup *mesh, double radius, int first_ring)
{
    for (int i = first_ring; i < BALL_RINGS; i++)
        for (int j = 0; j < 2 * BALL_RINGS; j++) {
            const vec3 a = ball_point(i, j, radius), c = ball_point(i + 1, j + 1, radius);
            add_triangle(mesh, a, ball_point(i, j + 1, radius), c);
            add_triangle(mesh, a, c, ball_point(i + 1, j, radius));
        }
}

static inline void flip_triangle(soup *mesh, int triangle)
{
    const uint32_t first = mesh->indices[3 * triangle];
    mesh->indices[3 * triangle] = mesh->indices[3 * triangle + 1];
    mesh->indices[3 * triangle + 1] = first;
}

static inline cairn_sdf_bake_def bake_def(const soup *mesh, int resolution)
{
    cairn_sdf_bake_def def = cairn_sdf_bake_defaults();
    def.vertices = mesh->corners;
    def.indices = mesh->indices;
    def.vertex_count = mesh->count;
    def.triangle_count = mesh->count / 3;
    def.resolution = resolution;
    return def;
}

static inline cairn_shape *bake(const soup *mesh, int resolution)
{
    const cairn_sdf_bake_def def = bake_def(mesh, resolution);
    cairn_shape *shape = cairn_shape_sdf_bake(&def);
    REQUIRE(shape);
    return shape;
}

static inline cairn_sdf_info info_of(const cairn_shape *shape)
{
    cairn_sdf_info info;
    assert_ok(cairn_sdf_describe(shape, &info));
    return info;
}

static inline field_sample sample_of(const cairn_shape *shape, vec3 point)
{
    field_sample found;
    assert_ok(cairn_sdf_sample(shape, point, &found.value, &found.gradient));
    return found;
}

static inline double value_of(const cairn_shape *shape, double x, double y, double z)
{
    return sample_of(shape, vec3_from((dvec3){x, y, z})).value;
}

static inline double box_distance(dvec3 point, dvec3 half)
{
    const dvec3 past = dvec3_sub(dvec3_abs(point), half);
    return dvec3_length(dvec3_max(past, (dvec3){0, 0, 0})) +
           fmin(fmax(past.x, fmax(past.y, past.z)), 0);
}

static inline void assert_same_bits_at_every_width(const cairn_shape *shape)
{
    enum { COUNT = 203, PADDED = 208 };
    const sdf_field *field = sdf_shape_of(shape)->field;
    rng random = {7};
    float in[3][PADDED], out[4][PADDED], alone[PADDED];
    for (int i = 0; i < 3 * PADDED; i++)
        in[i % 3][i / 3] = i / 3 < COUNT ? random_float(&random, -0.8, 0.8) : NAN;
    for (cairn_simd simd = CAIRN_SIMD_SCALAR; cairn_simd_name(simd); simd++) {
        if (!cairn_simd_is_supported(simd)) continue;
        field_sample_batch(
            field, &(field_batch){in[0], in[1], in[2], out[0], out[1], out[2], out[3], COUNT},
            simd);
        field_sample_batch(field, &(field_batch){in[0], in[1], in[2], alone, .count = COUNT}, simd);
        assert_memory_equal(alone, out[0], COUNT * sizeof(float));
        for (int i = 0; i < COUNT; i++) {
            const field_sample one = field_sample_at(field, (vec3){in[0][i], in[1][i], in[2][i]});
            const field_sample lane = {out[0][i], {out[1][i], out[2][i], out[3][i]}};
            assert_memory_equal(&one, &lane, sizeof one);
        }
    }
}

static inline void assert_ranges_hold_every_value(const cairn_shape *shape)
{
    const sdf_field *field = sdf_shape_of(shape)->field;
    rng random = {8};
    for (int box = 0; box < 400; box++) {
        const vec3 centre = vec3_from(random_in_cube(&random, 0.9));
        const vec3 half = vec3_from(dvec3_abs(random_in_cube(&random, 1.0 / (1 << box % 8))));
        const interval range = field_range(field, centre, half);
        for (int i = 0; i < 12; i++) {
            const dvec3 beyond = random_in_cube(&random, 2); /* so that faces and corners come up */
            const dvec3 offset =
                dvec3_min(dvec3_max(beyond, (dvec3){-1, -1, -1}), (dvec3){1, 1, 1});
            const vec3 point = vec3_add(centre, vec3_mul(half, vec3_from(offset)));
            assert_between(field_sample_at(field, point).value, range.low, range.high);
        }
    }
}

/* Within the bounds, and but for the few points where a difference straddles a crease. */
static inline void assert_gradient_matches_differences(const cairn_shape *shape)
{
    const double step = 2e-4;
    rng random = {9};
    int wrong = 0;
    for (int i = 0; i < 300; i++) {
        const dvec3 p = dvec3_add(aabb_centre(&shape->bounds),
                                  dvec3_mul(aabb_half(&shape->bounds), random_in_cube(&random, 1)));
        const dvec3 along = random_direction(&random);
        const double rise = sample_of(shape, vec3_from(dvec3_along(p, along, step))).value -
                            sample_of(shape, vec3_from(dvec3_along(p, along, -step))).value;
        const dvec3 gradient = dvec3_from(sample_of(shape, vec3_from(p)).gradient);
        wrong += fabs(rise / (2 * step) - dvec3_dot(gradient, along)) > 0.01;
    }
    assert_at_most(wrong, 8);
}

typedef cairn_shape *shape_maker(const void *context, cairn_allocator allocator);

static inline void assert_survives_each_allocation_failing(shape_maker *make, const void *context)
{
    for (int64_t failing = 1;; failing++) {
        counting_heap heap = {.failing_call = failing};
        cairn_shape *shape = make(context, heap_allocator(&heap));
        if (!shape) assert_int_equal(cairn_last_status(), CAIRN_ERROR_MEMORY);
        cairn_shape_release(shape);
        assert_int_equal(shared_load(&heap.live_bytes), 0);
        if (shared_load(&heap.calls) >= failing) continue;
        REQUIRE(shape && failing > 1);
        return;
    }
}

#endif
