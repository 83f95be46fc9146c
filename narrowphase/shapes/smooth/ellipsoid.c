/* The ellipsoid, for which everything has a closed form. */
#include "base/error.h"
#include "base/hash.h"
#include "narrowphase/shapes/smooth/smooth.h"

static dvec3 squares_of(const cairn_shape *shape)
{
    return ((const ellipsoid_shape *)shape)->squares;
}

static dvec3 support(const cairn_shape *shape, dvec3 direction, uint32_t *hint)
{
    *hint = 0;
    const dvec3 scaled = dvec3_mul(squares_of(shape), direction);
    return dvec3_scale(scaled, 1 / sqrt(dvec3_dot(scaled, direction)));
}

static aabb bounds(const cairn_shape *shape, const transform *placement)
{
    const dmat3 *r = &placement->rotation;
    const dmat3 spread = {dvec3_mul(r->x, r->x), dvec3_mul(r->y, r->y), dvec3_mul(r->z, r->z)};
    const dvec3 half = dmat3_apply(&spread, squares_of(shape));
    return aabb_around(placement->position, (dvec3){sqrt(half.x), sqrt(half.y), sqrt(half.z)});
}

/* Against the unit sphere, in the space where the ellipsoid is one. */
static bool cast_ray(const cairn_shape *shape, const ray *r, ray_hit *hit)
{
    const dvec3 radii = shape->bounds.max, shrink = {1 / radii.x, 1 / radii.y, 1 / radii.z};
    const dvec3 origin = dvec3_mul(r->origin, shrink), heading = dvec3_mul(r->direction, shrink);
    if (dvec3_length_squared(origin) <= 1) {
        *hit = (ray_hit){.normal = dvec3_neg(r->direction)};
        return true;
    }
    const double pace = dvec3_length_squared(heading), nearest = -dvec3_dot(origin, heading) / pace;
    const double inside = 1 - dvec3_length_squared(dvec3_along(origin, heading, nearest));
    if (nearest < 0 || inside < 0) return false;
    const double distance = max_double(nearest - sqrt(inside / pace), 0);
    if (distance > r->length) return false;
    const dvec3 outward = dvec3_mul(dvec3_along(origin, heading, distance), shrink);
    *hit =
        (ray_hit){.distance = distance, .normal = dvec3_unit_or(outward, dvec3_neg(r->direction))};
    return true;
}

static support_jet jet(const smooth_shape *shape, const dmat3 *frame)
{
    return ellipsoid_jet(squares_of(&shape->base), frame);
}

static sym2 inner_radii(const smooth_shape *shape, const dmat3 *frame)
{
    return ellipsoid_inner_radii(squares_of(&shape->base), frame);
}

static const shape_methods METHODS = {.support = support, .bounds = bounds, .cast_ray = cast_ray};
static const smooth_methods SMOOTH_METHODS = {jet, inner_radii};

bool cairn__check_radii(vec3 radii)
{
    return cairn__check_size(radii.x, "radii.x") && cairn__check_size(radii.y, "radii.y") &&
           cairn__check_size(radii.z, "radii.z");
}

cairn_shape *cairn__ellipsoid_create(vec3 radii, const cairn_allocator *allocator)
{
    ellipsoid_shape *ellipsoid =
        cairn__shape_allocate(CAIRN_SHAPE_ELLIPSOID, &METHODS, sizeof *ellipsoid, allocator);
    if (!ellipsoid) return NULL;
    const dvec3 r = dvec3_from(radii), s = dvec3_mul(r, r);
    const double shortest = min_double(min_double(r.x, r.y), r.z);
    const double longest = max_double(max_double(r.x, r.y), r.z);
    ellipsoid->squares = s;
    ellipsoid->smooth.methods = &SMOOTH_METHODS;
    ellipsoid->smooth.least_radius = shortest * shortest / longest;

    cairn_shape *shape = &ellipsoid->smooth.base;
    shape->reach = longest;
    shape->inner_radius = shortest;
    ellipsoid->smooth.has_flats = norm_makes_flats(shape, 2);
    shape->bounds = (aabb){dvec3_neg(r), r};
    shape->volume = 4 * PI / 3 * r.x * r.y * r.z;
    const double fifth = shape->volume / 5;
    shape->inertia = (dmat3){
        {fifth * (s.y + s.z), 0, 0}, {0, fifth * (s.x + s.z), 0}, {0, 0, fifth * (s.x + s.y)}};
    shape->fingerprint = cairn__hash_bytes(CAIRN_SHAPE_ELLIPSOID, &radii, sizeof radii);
    return shape;
}

cairn_shape *cairn_shape_ellipsoid(cairn_vec3 radii)
{
    return cairn__check_radii(radii) ? cairn__ellipsoid_create(radii, &(cairn_allocator){0}) : NULL;
}
