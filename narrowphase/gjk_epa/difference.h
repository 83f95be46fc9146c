/* The Minkowski difference a - b of two convex shapes, known by its support function. A sphere or
 * capsule counts as its core, a point or a segment, and its radius is taken off afterwards. */
#ifndef CAIRN_NARROWPHASE_GJK_EPA_DIFFERENCE_H
#define CAIRN_NARROWPHASE_GJK_EPA_DIFFERENCE_H

#include "narrowphase/gjk_epa/simplex.h"
#include "narrowphase/pair.h"
#include "narrowphase/shapes/primitives.h"

/* The bounds on a distance must meet within these shares of the smaller and the larger shape. */
static const double TOLERANCE_OF_SMALLER = 2e-7, TOLERANCE_OF_LARGER = 1e-10;

/* Rounding error, as a share of the coordinates: some hundreds of units in a double's last place.
 */
static const double NOISE = 1e-13;

/* A polytope this many times the other's size needs more than a float's precision in its scan. */
static const double LOPSIDED = 8;

typedef struct difference {
    const cairn_shape *a, *b;
    const dmat3 *rotation; /* of b */
    dvec3 position;        /* of b; a search may move it */
    cairn_simd simd;
    bool lopsided;
    uint32_t vertex_a, vertex_b; /* the last ones found */
    double rounding, tolerance, noise;
    int iterations; /* support points taken so far */
} difference;

static inline difference difference_of(const shape_pair *pair)
{
    const double smaller = min_double(pair->a->reach, pair->b->reach);
    const double larger = max_double(pair->a->reach, pair->b->reach);
    const dvec3 span = dvec3_add(dvec3_abs(pair->b_in_a.position), dvec3_abs(pair->a->centre));
    const double noise = NOISE * (larger + span.x + span.y + span.z);
    return (difference){
        .a = pair->a,
        .b = pair->b,
        .rotation = &pair->b_in_a.rotation,
        .position = pair->b_in_a.position,
        .simd = pair->simd,
        .lopsided = larger > LOPSIDED * smaller,
        .rounding = pair->a->rounding + pair->b->rounding,
        .tolerance = TOLERANCE_OF_SMALLER * smaller + TOLERANCE_OF_LARGER * larger + noise,
        .noise = noise,
    };
}

/* How many vertices the shape's core has; 0 if it is curved. */
static inline uint32_t core_vertex_count(const cairn_shape *shape)
{
    if (shape_is_polytope(shape)) return (uint32_t)as_polytope(shape)->vertex_count;
    return shape->kind == CAIRN_SHAPE_CAPSULE ? 2 : shape->kind == CAIRN_SHAPE_SPHERE;
}

static inline dvec3 core_vertex(const cairn_shape *shape, uint32_t vertex)
{
    if (shape_is_polytope(shape)) return polytope_vertex(as_polytope(shape), vertex);
    return (dvec3){0, as_round(shape)->half_height * (vertex ? 1 : -1), 0};
}

/* `direction` is a unit vector in the shape's frame. */
static ALWAYS_INLINE dvec3 core_support(const cairn_shape *shape, dvec3 direction, cairn_simd simd,
                                        bool lopsided, uint32_t *vertex)
{
    if (shape->kind == CAIRN_SHAPE_HULL) {
        const polytope *p = as_polytope(shape);
        *vertex = polytope_support(p, direction, *vertex, simd);
        if (lopsided) *vertex = cairn__polytope_climb(p, direction, *vertex);
        return polytope_vertex(p, *vertex);
    }
    switch (shape->kind) {
    case CAIRN_SHAPE_BOX:
        *vertex = box_support_vertex(direction);
        return dvec3_from(as_box(shape)->vertices[*vertex]);
    case CAIRN_SHAPE_SPHERE:
        return (dvec3){0, 0, 0};
    case CAIRN_SHAPE_CAPSULE:
        *vertex = direction.y > 0;
        return core_vertex(shape, *vertex);
    case CAIRN_SHAPE_CYLINDER:
        return cylinder_support(as_round(shape), direction);
    case CAIRN_SHAPE_CONE:
        return cone_support(as_round(shape), direction);
    default:
        return dvec3_along(shape_support(shape, direction, vertex), direction, -shape->rounding);
    }
}

/* From a point of each shape, in that shape's frame. */
static ALWAYS_INLINE difference_point difference_between(const difference *d, dvec3 on_a,
                                                         dvec3 on_b)
{
    const dvec3 placed = dvec3_add(dmat3_apply(d->rotation, on_b), d->position);
    return (difference_point){dvec3_sub(on_a, placed), on_a, d->vertex_a, d->vertex_b};
}

/* The furthest point along the unit `direction`. The cores' gap along it is -dot(at, direction). */
static ALWAYS_INLINE difference_point difference_support(difference *d, dvec3 direction)
{
    const dvec3 against = dvec3_neg(dmat3_unapply(d->rotation, direction));
    const dvec3 on_a = core_support(d->a, direction, d->simd, d->lopsided, &d->vertex_a);
    const dvec3 on_b = core_support(d->b, against, d->simd, d->lopsided, &d->vertex_b);
    d->iterations++;
    return difference_between(d, on_a, on_b);
}

#endif
