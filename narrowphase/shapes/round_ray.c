/* Rays against the round primitives, in closed form. Each quadratic is solved about the ray's
 * nearest approach, so that a small shape far away keeps its digits. */
#include "narrowphase/shapes/ray_span.h"
#include "narrowphase/shapes/round.h"

static const dvec3 UP = {0, 1, 0};

static dvec3 level(dvec3 v)
{
    return (dvec3){v.x, 0, v.z};
}

/* Keeps the part where |origin + t * velocity| <= radius. */
static void clip_to_radius(ray_span *span, dvec3 origin, dvec3 velocity, double radius)
{
    const double speed_squared = dvec3_length_squared(velocity);
    const bool moves = speed_squared > DBL_EPSILON * DBL_EPSILON;
    const double middle = moves ? -dvec3_dot(origin, velocity) / speed_squared : 0;
    const dvec3 nearest = dvec3_along(origin, velocity, middle);
    const double room = radius * radius - dvec3_length_squared(nearest);
    if (room < 0) span_empty(span);
    if (room < 0 || !moves) return;
    const double half = sqrt(room / speed_squared);
    span->leave = min_double(span->leave, middle + half);
    if (middle - half <= span->enter) return;
    span->enter = middle - half;
    span->normal = dvec3_unit_or(dvec3_along(nearest, velocity, -half), span->normal);
}

bool cairn__capsule_cast_ray(const cairn_shape *shape, const ray *r, ray_hit *hit)
{
    const round_shape *capsule = as_round(shape);
    ray_span span = span_of(r);
    double cap = 0;
    if (capsule->half_height > 0) {
        clip_to_radius(&span, level(r->origin), level(r->direction), capsule->radius);
        if (span.enter > span.leave) return false;
        const double y = r->origin.y + span.enter * r->direction.y;
        if (fabs(y) <= capsule->half_height) return span_hit(&span, hit);
        cap = y > 0 ? capsule->half_height : -capsule->half_height;
        span = span_of(r);
    }
    clip_to_radius(&span, dvec3_along(r->origin, UP, -cap), r->direction, capsule->radius);
    return span_hit(&span, hit);
}

bool cairn__cylinder_cast_ray(const cairn_shape *shape, const ray *r, ray_hit *hit)
{
    ray_span span = span_of(r);
    span_clip_slab(&span, UP, as_round(shape)->half_height, r);
    clip_to_radius(&span, level(r->origin), level(r->direction), as_round(shape)->radius);
    return span_hit(&span, hit);
}

/* Where the line `from` + t * `d`, now outside the double cone |level(x)| = slope * |x.y|, enters
 * it; negative if it never does. */
static double cone_entry(dvec3 from, dvec3 d, double slope)
{
    const double k = slope * slope;
    const double b = from.x * d.x + from.z * d.z - k * from.y * d.y;
    const double c = from.x * from.x + from.z * from.z - k * from.y * from.y;
    if (c <= 0) return 0;
    /* b^2 - a c, by the line's moment about the tip: exactly 0 for a line through it. */
    const dvec3 moment = dvec3_cross(from, d);
    const double discriminant = k * dvec3_length_squared(level(moment)) - moment.y * moment.y;
    if (discriminant < 0) return -1;
    const double divisor = sqrt(discriminant) - b;
    return divisor > 0 ? c / divisor : -1;
}

bool cairn__cone_cast_ray(const cairn_shape *shape, const ray *r, ray_hit *hit)
{
    const round_shape *cone = as_round(shape);
    const double slope = cone->radius / (2 * cone->half_height);
    /* The cylinder around it cuts off the mirror image beyond the tip. */
    ray_span span = span_of(r);
    span_clip_slab(&span, UP, cone->half_height, r);
    clip_to_radius(&span, level(r->origin), level(r->direction), cone->radius);
    if (span.enter > span.leave) return false;
    const dvec3 from =
        dvec3_along(dvec3_along(r->origin, r->direction, span.enter), UP, -cone->half_height);
    const double further = cone_entry(from, r->direction, slope);
    if (further < 0) return false;
    if (further > 0) {
        const dvec3 out = level(dvec3_along(from, r->direction, further));
        span.enter += further;
        span.normal = dvec3_unit_or(dvec3_along(dvec3_unit_or(out, level(UP)), UP, slope), UP);
    }
    return span_hit(&span, hit);
}
