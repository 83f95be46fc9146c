/* Derivatives of the distance by the poses, from the implicit function theorem. Each witness is a
 * support point: it is carried by its body, and slides by its radii of curvature times the normal's
 * turn within that body. The normal turns so as to keep point_b - point_a = distance * normal. */
#include "base/error.h"
#include "narrowphase/rtr/rtr.h"
#include "narrowphase/shapes/smooth/smooth.h"

/* The normal is free to turn if less than this share of the shapes' reach holds it: the distance
 * itself is only good to a float's precision. */
static const double LEAST_STIFFNESS = 1e-6;

/* In the frame whose z is the normal. */
typedef struct witness {
    sym2 radii;
    dvec3 arm; /* from the pose's position */
} witness;

typedef struct linearised_pair {
    dmat3 frame;
    witness sides[2];
    sym2 stiffness; /* the Hessian of the overlap */
} linearised_pair;

static bool is_differentiable(const cairn_shape *shape)
{
    return shape_is_smooth(shape) || shape->kind == CAIRN_SHAPE_SPHERE;
}

/* `sign` is 1 where the normal leaves the shape, and -1 where it enters. */
static witness witness_of(const cairn_shape *shape, cairn_pose pose, dvec3 point, dmat3 frame,
                          double sign)
{
    const dvec3 arm = dmat3_unapply(&frame, dvec3_sub(point, pose.position));
    if (!shape_is_smooth(shape)) return (witness){{shape->rounding, 0, shape->rounding}, arm};
    const dmat3 rotation = dmat3_from_quat(pose.rotation);
    frame.z = dvec3_scale(frame.z, sign);
    const dmat3 own = dmat3_unmul(&rotation, &frame);
    return (witness){smooth_jet(as_smooth(shape), &own).radii, arm};
}

static vec3 in_world(const dmat3 *frame, dvec3 v, dvec2 plus)
{
    return vec3_from(dmat3_apply(frame, dvec3_add(v, (dvec3){plus.x, plus.y, 0})));
}

/* Shape `moved` has this velocity and spin, in the normal's frame, and the other is still. */
static cairn_distance_rate rate_of(const linearised_pair *pair, int moved, dvec3 velocity,
                                   dvec3 spin)
{
    dvec3 carried[2] = {{0}};
    dvec2 tilt[2] = {{0}}; /* of the normal, were it fixed in that body */
    carried[moved] = dvec3_add(velocity, dvec3_cross(spin, pair->sides[moved].arm));
    tilt[moved] = (dvec2){spin.y, -spin.x};
    const dvec3 parting = dvec3_sub(carried[1], carried[0]);
    const dvec2 pull =
        dvec2_along(across_of(parting), sym2_apply(pair->sides[moved].radii, tilt[moved]), 1);
    const dvec2 turn = sym2_solve(pair->stiffness, pull);
    const dvec2 slide_a = sym2_apply(pair->sides[0].radii, dvec2_along(turn, tilt[0], -1));
    const dvec2 slide_b = sym2_apply(pair->sides[1].radii, dvec2_along(tilt[1], turn, -1));
    return (cairn_distance_rate){(float)parting.z, in_world(&pair->frame, (dvec3){0}, turn),
                                 in_world(&pair->frame, carried[0], slide_a),
                                 in_world(&pair->frame, carried[1], slide_b)};
}

static linearised_pair linearise(const cairn_pair_def *pair, const cairn_distance *value)
{
    const dmat3 frame = frame_around(dvec3_unit_or(dvec3_from(value->normal), (dvec3){0, 1, 0}));
    const witness a = witness_of(pair->shape_a, pair->pose_a, value->point_a, frame, 1);
    const witness b = witness_of(pair->shape_b, pair->pose_b, value->point_b, frame, -1);
    return (linearised_pair){
        frame, {a, b}, sym2_shifted(sym2_add(a.radii, b.radii), (double)value->distance)};
}

cairn_status cairn_pair_derivatives(const cairn_pair_def *pair, cairn_distance_derivatives *result)
{
    if (!check_pointer(result, "result")) return CAIRN_ERROR_ARGUMENT;
    cairn_distance value;
    const cairn_status status = cairn_pair_distance(pair, &value);
    if (status != CAIRN_OK) return status;
    if (!is_differentiable(pair->shape_a) || !is_differentiable(pair->shape_b) ||
        !cairn__rtr_accepts(pair->shape_a, pair->shape_b))
        return cairn__fail(
            CAIRN_ERROR_UNSUPPORTED,
            "shape_a and shape_b must each be a sphere, or smooth with no flat place");

    const linearised_pair linear = linearise(pair, &value);
    const double least = LEAST_STIFFNESS * min_double(pair->shape_a->reach, pair->shape_b->reach);
    if (!sym2_is_positive(sym2_shifted(linear.stiffness, -least)))
        return cairn__fail(
            CAIRN_ERROR_UNSUPPORTED,
            "at pose_a and pose_b the normal is free to turn, and has no derivative");

    const dmat3 rows = dmat3_transpose(&linear.frame);
    const dvec3 axes[3] = {rows.x, rows.y, rows.z}, none = {0};
    result->value = value;
    for (int i = 0; i < 3; i++) {
        result->move_a[i] = rate_of(&linear, 0, axes[i], none);
        result->turn_a[i] = rate_of(&linear, 0, none, axes[i]);
        result->move_b[i] = rate_of(&linear, 1, axes[i], none);
        result->turn_b[i] = rate_of(&linear, 1, none, axes[i]);
    }
    return CAIRN_OK;
}
