/* What smooth shapes add to a convex shape: the second derivatives of the support function h.
 * Questions come with an orthonormal frame whose z is the direction, and are answered in it. */
#ifndef CAIRN_NARROWPHASE_SHAPES_SMOOTH_SMOOTH_H
#define CAIRN_NARROWPHASE_SHAPES_SMOOTH_SMOOTH_H

#include "narrowphase/shapes/shape.h"
#include "narrowphase/shapes/smooth/tangent.h"

#include <cairn/smooth.h>

/* The support function to second order. */
typedef struct support_jet {
    dvec3 point; /* the support point, whose z is h */
    sym2 radii;  /* the Hessian, whose eigenvalues are the principal radii of curvature */
} support_jet;

typedef struct smooth_shape smooth_shape;

typedef struct smooth_methods {
    support_jet (*jet)(const smooth_shape *shape, const dmat3 *frame);

    /* A matrix K such that h(m) >= point . m + m' K m / 2 for every unit m: the radii of something
     * that touches the shape from inside. NULL if `least_radius` is all that is known. */
    sym2 (*inner_radii)(const smooth_shape *shape, const dmat3 *frame);
} smooth_methods;

struct smooth_shape {
    cairn_shape base;
    const smooth_methods *methods;
    double least_radius; /* no radius of curvature is smaller; may be 0 */
    bool has_flats;      /* somewhere, it is too flat for one point of contact to hold it */
    bool too_flat;       /* somewhere, it is so flat that Newton's method cannot converge */
};

/* A place is flat where a radius of curvature is this many times the shape's reach. One point
 * holds a rounder body still, even under the weight of ten more. */
static const double FLAT_RADIUS = 6;

/* A q-norm's radii of curvature go up to about q - 1 times an ellipsoid's of the same proportions.
 */
static inline bool norm_makes_flats(const cairn_shape *shape, double q)
{
    return (q - 1) * shape->reach > FLAT_RADIUS * shape->inner_radius;
}

typedef struct ellipsoid_shape {
    smooth_shape smooth;
    dvec3 squares; /* of the radii */
} ellipsoid_shape;

/* The radii must be valid. */
cairn_shape *cairn__ellipsoid_create(vec3 radii, const cairn_allocator *allocator);

bool cairn__check_radii(vec3 radii);

static inline bool shape_is_smooth(const cairn_shape *shape)
{
    return shape->kind >= CAIRN_SHAPE_ELLIPSOID && shape->kind <= CAIRN_SHAPE_SMOOTH;
}

static inline const smooth_shape *as_smooth(const cairn_shape *shape)
{
    return (const smooth_shape *)shape;
}

/* The jet of the ellipsoid whose radii have these squares. */
static inline support_jet ellipsoid_jet(dvec3 squares, const dmat3 *frame)
{
    const dvec3 scaled = dmat3_unapply(frame, dvec3_mul(squares, frame->z));
    const dvec3 u = dvec3_mul(squares, frame->x), v = dvec3_mul(squares, frame->y);
    const double inverse = 1 / sqrt(scaled.z);
    const dvec3 point = dvec3_scale(scaled, inverse);
    const sym2 across = {dvec3_dot(u, frame->x), dvec3_dot(u, frame->y), dvec3_dot(v, frame->y)};
    return (support_jet){point, sym2_scale(sym2_add_square(across, across_of(point), -1), inverse)};
}

/* The inner radii of that ellipsoid. They follow from sqrt(x^2 + y) >= x + y / (2 longest). */
static inline sym2 ellipsoid_inner_radii(dvec3 squares, const dmat3 *frame)
{
    const support_jet jet = ellipsoid_jet(squares, frame);
    const double longest = sqrt(max_double(max_double(squares.x, squares.y), squares.z));
    return sym2_scale(jet.radii, jet.point.z / longest);
}

/* Ellipsoids are common enough, and cheap enough, to be worth a branch that saves a call. */
static inline support_jet smooth_jet(const smooth_shape *shape, const dmat3 *frame)
{
    return shape->base.kind == CAIRN_SHAPE_ELLIPSOID
               ? ellipsoid_jet(((const ellipsoid_shape *)shape)->squares, frame)
               : shape->methods->jet(shape, frame);
}

static inline sym2 smooth_inner_radii(const smooth_shape *shape, const dmat3 *frame)
{
    return shape->methods->inner_radii ? shape->methods->inner_radii(shape, frame)
                                       : (sym2){shape->least_radius, 0, shape->least_radius};
}

static inline dvec3 smooth_support(const smooth_shape *shape, dvec3 direction)
{
    uint32_t hint = 0;
    return shape_support(&shape->base, direction, &hint);
}

#endif
