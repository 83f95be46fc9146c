/* What must hold of every convex shape, checked against its support function. */
#ifndef CAIRN_TESTS_NARROWPHASE_SHAPES_SHAPE_CHECKS_H
#define CAIRN_TESTS_NARROWPHASE_SHAPES_SHAPE_CHECKS_H

#include "narrowphase/shapes/moments.h"
#include "tests/support/allocator.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

static inline double height_of(const cairn_shape *shape, dvec3 direction)
{
    uint32_t hint = 0;
    return dvec3_dot(direction, shape_support(shape, direction, &hint));
}

static inline void check_same_mass(const cairn_shape *shape, const cairn_shape *exact, double share)
{
    const dmat3 *i = &shape->inertia, *j = &exact->inertia;
    const double tolerance = share * (j->x.x + j->y.y + j->z.z);
    assert_near(shape->volume, exact->volume, share * exact->volume);
    assert_at_most(dvec3_length(dvec3_sub(shape->centre, exact->centre)), share * exact->reach);
    assert_at_most(dvec3_length(dvec3_sub(i->x, j->x)), tolerance);
    assert_at_most(dvec3_length(dvec3_sub(i->y, j->y)), tolerance);
    assert_at_most(dvec3_length(dvec3_sub(i->z, j->z)), tolerance);
}

/* The bounds are tight at any pose, and the surface is between the inner radius and the reach. */
static inline void check_extent(const cairn_shape *shape, rng *random)
{
    const double slack = 1e-6 * shape->reach;
    for (int i = 0; i < 30; i++) {
        const cairn_pose pose = {random_in_cube(random, shape->reach), random_rotation(random)};
        const transform placement = transform_from_pose(pose);
        const dmat3 rows = dmat3_transpose(&placement.rotation);
        const aabb box = cairn_shape_bounds(shape, pose);
        for (int axis = 0; axis < 3; axis++) {
            const dvec3 d = axis == 0 ? rows.x : axis == 1 ? rows.y : rows.z;
            const double at = dvec3_at(pose.position, axis), up = height_of(shape, d);
            assert_between(dvec3_at(box.max, axis) - at - up, -1e-3 * slack, slack);
            assert_between(at - dvec3_at(box.min, axis) - height_of(shape, dvec3_neg(d)),
                           -1e-3 * slack, slack);
            assert_between(up - dvec3_dot(d, shape->centre), shape->inner_radius - slack,
                           shape->reach + slack);
        }
    }
}

/* The triangles enclose the solid to within `share`, and their normals are unit and outward. */
static inline void check_triangles(const cairn_shape *shape, double share)
{
    cairn_triangles *mesh = cairn_shape_triangles(shape);
    REQUIRE(mesh != NULL);
    moments m = {.origin = shape->centre};
    for (int t = 0; t < mesh->triangle_count; t++) {
        const uint32_t *v = mesh->indices + 3 * t;
        dvec3 p[3];
        for (int i = 0; i < 3; i++) {
            REQUIRE(v[i] < (uint32_t)mesh->vertex_count);
            p[i] = dvec3_from(mesh->positions[v[i]]);
        }
        moments_add(&m, p[0], p[1], p[2]);
        const dvec3 area = dvec3_cross(dvec3_sub(p[1], p[0]), dvec3_sub(p[2], p[0]));
        for (int i = 0; i < 3; i++) {
            const dvec3 normal = dvec3_from(mesh->normals[v[i]]);
            assert_near(dvec3_length(normal), 1, 1e-5);
            assert_at_least(dvec3_dot(normal, area),
                            0.8 * dvec3_length(area) - 1e-6 * shape->reach * shape->reach);
        }
    }
    cairn_shape enclosed;
    moments_store(&m, &enclosed);
    check_same_mass(&enclosed, shape, share);
    cairn_triangles_destroy(mesh);
}

/* Fails each allocation in turn, in making a shape and then its triangles. */
static inline void check_allocation_failures(cairn_shape *(*make)(cairn_allocator allocator))
{
    for (int64_t failing = 1;; failing++) {
        counting_heap heap = {.failing_call = failing};
        cairn_shape *shape = make(heap_allocator(&heap));
        cairn_triangles *mesh = shape ? cairn_shape_triangles(shape) : NULL;
        const bool made = mesh != NULL;
        cairn_shape_release(shape);
        cairn_triangles_destroy(mesh);
        REQUIRE(shared_add(&heap.live_bytes, 0) == 0);
        REQUIRE(made == (shared_add(&heap.calls, 0) < failing));
        if (made) return;
        REQUIRE(cairn_last_status() == CAIRN_ERROR_MEMORY);
    }
}

#endif
