/* A sphere against a simple shape is its centre against that shape. Two capsules are two segments
 * (Ericson, 2005, section 5.1.9). */
#include "narrowphase/closed_form.h"

#include "narrowphase/shapes/primitives.h"

/* Segments whose angle has a squared sine below this are parallel. */
static const double PARALLEL = 1e-20;

/* Cores nearer than this share of their length meet: the line between them is only rounding. */
static const double MEETING = 1e-10;

/* A point's signed distance from a surface, and the outward normal there. */
typedef struct point_offset {
    double distance;
    dvec3 normal;
} point_offset;

static point_offset offset_of(dvec3 from_surface, dvec3 fallback)
{
    const double squared = dvec3_length_squared(from_surface), distance = sqrt(squared);
    return (point_offset){distance,
                          squared > DBL_MIN ? dvec3_scale(from_surface, 1 / distance) : fallback};
}

static point_offset from_capsule(const round_shape *capsule, dvec3 point)
{
    point.y -= clamp_double(point.y, -capsule->half_height, capsule->half_height);
    const dvec3 fallback = capsule->half_height > 0 ? (dvec3){1, 0, 0} : (dvec3){0, 1, 0};
    point_offset offset = offset_of(point, fallback);
    offset.distance -= capsule->radius;
    return offset;
}

static point_offset from_box(dvec3 half, dvec3 point)
{
    const dvec3 beyond = dvec3_sub(dvec3_abs(point), half);
    const dvec3 sign = {point.x < 0 ? -1 : 1, point.y < 0 ? -1 : 1, point.z < 0 ? -1 : 1};
    const double most = max_double(beyond.x, max_double(beyond.y, beyond.z));
    if (most > 0)
        return offset_of(dvec3_mul(dvec3_max(beyond, (dvec3){0, 0, 0}), sign), (dvec3){0, 1, 0});
    if (beyond.y == most) return (point_offset){most, {0, sign.y, 0}};
    return (point_offset){most, beyond.x == most ? (dvec3){sign.x, 0, 0} : (dvec3){0, 0, sign.z}};
}

/* In the plane of the axis: `point` is (distance from the axis, height, 0). */
static point_offset from_cone_profile(const round_shape *cone, dvec3 point)
{
    const dvec3 rim = {cone->radius, -cone->half_height, 0}, tip = {0, cone->half_height, 0};
    const point_offset slant = offset_of(dvec3_sub(tip, rim), tip);
    const dvec3 outward = {slant.normal.y, -slant.normal.x, 0}, from_rim = dvec3_sub(point, rim);
    const point_offset side = {dvec3_dot(from_rim, outward), outward};
    const point_offset base = {-from_rim.y, {0, -1, 0}};
    if (side.distance <= 0 && base.distance <= 0)
        return side.distance > base.distance ? side : base;
    if (base.distance > 0 && from_rim.x <= 0) return base;
    const double along = dvec3_dot(from_rim, slant.normal);
    if (along > 0 && along < slant.distance) return side;
    return offset_of(along <= 0 ? from_rim : dvec3_sub(point, tip), outward);
}

static point_offset from_revolved(const round_shape *shape, dvec3 point)
{
    const point_offset radial = offset_of((dvec3){point.x, 0, point.z}, (dvec3){1, 0, 0});
    const dvec3 in_plane = {radial.distance, point.y, 0};
    const point_offset flat =
        shape->base.kind == CAIRN_SHAPE_CONE
            ? from_cone_profile(shape, in_plane)
            : from_box((dvec3){shape->radius, shape->half_height, DBL_MAX}, in_plane);
    return (point_offset){
        flat.distance,
        {radial.normal.x * flat.normal.x, flat.normal.y, radial.normal.z * flat.normal.x}};
}

/* `offset` is of the centre of a ball of b, from a's surface. */
static pair_distance distance_to_ball(point_offset offset, dvec3 centre, double radius)
{
    return (pair_distance){.distance = offset.distance - radius,
                           .normal = offset.normal,
                           .on_a = dvec3_along(centre, offset.normal, -offset.distance),
                           .solver = CAIRN_SOLVER_CLOSED_FORM,
                           .converged = true};
}

pair_distance cairn__distance_to_sphere(const shape_pair *pair, double limit, pair_cache *cache)
{
    (void)limit;
    (void)cache;
    const cairn_shape *a = pair->a;
    const dvec3 centre = pair->b_in_a.position;
    point_offset offset;
    if (a->kind == CAIRN_SHAPE_SPHERE || a->kind == CAIRN_SHAPE_CAPSULE)
        offset = from_capsule(as_round(a), centre);
    else if (a->kind == CAIRN_SHAPE_BOX)
        offset = from_box(as_box(a)->half_extents, centre);
    else
        offset = from_revolved(as_round(a), centre);
    return distance_to_ball(offset, centre, pair->b->rounding);
}

pair_distance cairn__distance_of_capsules(const shape_pair *pair, double limit, pair_cache *cache)
{
    (void)limit;
    (void)cache;
    const round_shape *a = as_round(pair->a), *b = as_round(pair->b);
    const dvec3 centre = pair->b_in_a.position, axis = pair->b_in_a.rotation.y;
    const double sine_squared = axis.x * axis.x + axis.z * axis.z;
    const bool parallel = sine_squared < PARALLEL;

    /* Seen down a's axis, b's nearest point to it; then each in turn the nearest to the other. */
    double along = parallel ? 0 : -(centre.x * axis.x + centre.z * axis.z) / sine_squared;
    along = clamp_double(along, -b->half_height, b->half_height);
    const dvec3 on_axis = {
        0, clamp_double(centre.y + along * axis.y, -a->half_height, a->half_height), 0};
    along = dvec3_dot(dvec3_sub(on_axis, centre), axis);
    const dvec3 nearest =
        dvec3_along(centre, axis, clamp_double(along, -b->half_height, b->half_height));

    point_offset offset = from_capsule(a, nearest);
    if (offset.distance + a->radius < MEETING * (a->half_height + b->half_height))
        offset.normal = dvec3_unit_or((dvec3){axis.z, 0, -axis.x}, (dvec3){1, 0, 0});
    return distance_to_ball(offset, nearest, b->radius);
}
