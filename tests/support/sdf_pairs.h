/* SDF shapes for tests and benchmarks, pairs of them, and a slow but plain distance. */
#ifndef CAIRN_TESTS_SUPPORT_SDF_PAIRS_H
#define CAIRN_TESTS_SUPPORT_SDF_PAIRS_H

#include "base/compiler.h"
#include "narrowphase/sdf/field/sdf_shape.h"
#include "tests/support/convex_pairs.h"

static inline cairn_sdf_node round_node(cairn_sdf_op op, float radius, float half_height, vec3 at)
{
    cairn_sdf_node node = cairn_sdf_node_defaults(op);
    node.radius = radius;
    node.half_height = node.major_radius = half_height;
    node.position = at;
    return node;
}

static inline cairn_sdf_node branch_node(cairn_sdf_op op, int child_count, float blend)
{
    cairn_sdf_node node = cairn_sdf_node_defaults(op);
    node.child_count = child_count;
    node.blend = blend;
    return node;
}

static inline cairn_shape *sdf_of(const cairn_sdf_node *nodes, int count)
{
    cairn_sdf_expression_def def = cairn_sdf_expression_defaults();
    def.nodes = nodes;
    def.node_count = count;
    return cairn_shape_sdf_expression(&def);
}

/* A torus takes its major radius as the half height. */
static inline cairn_shape *sdf_round(cairn_sdf_op op, float radius, float half_height)
{
    const cairn_sdf_node node = round_node(op, radius, half_height, (vec3){0, 0, 0});
    return sdf_of(&node, 1);
}

static inline cairn_shape *sdf_box(vec3 half_extents)
{
    cairn_sdf_node node = cairn_sdf_node_defaults(CAIRN_SDF_BOX);
    node.half_extents = half_extents;
    return sdf_of(&node, 1);
}

/* Of radius 1 and height 1.5, with walls of 0.1. */
static inline cairn_shape *sdf_cup(void)
{
    const cairn_sdf_node nodes[] = {
        branch_node(CAIRN_SDF_SUBTRACT, 2, 0),
        round_node(CAIRN_SDF_CYLINDER, 1, 0.75f, (vec3){0, 0, 0}),
        round_node(CAIRN_SDF_CYLINDER, 0.9f, 0.75f, (vec3){0, 0.1f, 0})};
    return sdf_of(nodes, COUNT_OF(nodes));
}

/* A body with a head, two ears and three legs, whose feet are at y = -0.45. */
static inline cairn_shape *sdf_creature(void)
{
    const cairn_sdf_node nodes[] = {
        branch_node(CAIRN_SDF_UNION, 7, 0),
        round_node(CAIRN_SDF_SPHERE, 0.27f, 0, (vec3){0, 0, 0}),
        round_node(CAIRN_SDF_SPHERE, 0.15f, 0, (vec3){0.3f, 0.17f, 0}),
        round_node(CAIRN_SDF_CAPSULE, 0.03f, 0.12f, (vec3){0.3f, 0.4f, 0.08f}),
        round_node(CAIRN_SDF_CAPSULE, 0.03f, 0.12f, (vec3){0.3f, 0.4f, -0.08f}),
        round_node(CAIRN_SDF_CAPSULE, 0.05f, 0.15f, (vec3){0.2f, -0.25f, 0}),
        round_node(CAIRN_SDF_CAPSULE, 0.05f, 0.15f, (vec3){-0.12f, -0.25f, 0.17f}),
        round_node(CAIRN_SDF_CAPSULE, 0.05f, 0.15f, (vec3){-0.12f, -0.25f, -0.17f})};
    return sdf_of(nodes, COUNT_OF(nodes));
}

/* A grid of any shape's triangles. */
static inline cairn_shape *baked_copy(const cairn_shape *shape, int resolution)
{
    cairn_triangles *mesh = cairn_shape_triangles(shape);
    if (!mesh) return NULL;
    cairn_sdf_bake_def def = cairn_sdf_bake_defaults();
    def.vertices = mesh->positions;
    def.indices = mesh->indices;
    def.vertex_count = mesh->vertex_count;
    def.triangle_count = mesh->triangle_count;
    def.resolution = resolution;
    cairn_shape *baked = cairn_shape_sdf_bake(&def);
    cairn_triangles_destroy(mesh);
    return baked;
}

/* Brings b from a random side of a until they are about `gap` apart. */
static inline shape_pair approached_pair(rng *random, const cairn_shape *a, const cairn_shape *b,
                                         double gap)
{
    const dvec3 away = random_direction(random);
    shape_pair pair = pair_at(a, b, a->centre, random_rotation(random));
    const dvec3 centred = dvec3_sub(a->centre, dmat3_apply(&pair.b_in_a.rotation, b->centre));
    pair.b_in_a.position = dvec3_along(centred, away, a->reach + b->reach + fabs(gap));
    for (int i = 0; i < 3; i++)
        pair.b_in_a.position =
            dvec3_along(pair.b_in_a.position, away, -0.7 * cold_distance(&pair).distance);
    set_gap(&pair, gap);
    return pair;
}

/* The least value of an SDF over `count` placed points. */
static inline double least_value(const cairn_shape *sdf, const vec3 *points, int count,
                                 const transform *placement)
{
    float least = FLT_MAX;
    for (int i = 0; i < count; i++) {
        const vec3 at = vec3_from(transform_apply(placement, dvec3_from(points[i])));
        least = min_float(least, field_sample_at(sdf_shape_of(sdf)->field, at).value);
    }
    return least;
}

#endif
