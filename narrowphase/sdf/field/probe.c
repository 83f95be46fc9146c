/* Newton's projection onto a field's surface, and sphere tracing (Hart, 1996). */
#include "narrowphase/sdf/field/probe.h"

#include "base/box_cast.h"

enum { PROJECTION_STEPS = 8, BISECTIONS = 16, WALL_PROBES = 640, THIN_PROBES = WALL_PROBES / 20 };

/* Shares of the field's finest feature: close enough to the surface, and the shortest step of a
 * trace, which carries it through the surface and keeps a grazing ray from creeping. */
static const float ON_SURFACE = 1e-3f, SHORTEST_STEP = 0.125f;

field_sample cairn__field_project(const sdf_field *field, vec3 *point, float longest_step)
{
    field_sample best = field_sample_at(field, *point), last = best;
    vec3 at = *point;
    for (int i = 0; i < PROJECTION_STEPS && fabsf(best.value) > ON_SURFACE * field->feature; i++) {
        const float slope = vec3_length(last.gradient);
        if (!(slope > ON_SURFACE * field->steepness)) break;
        const float step = clamp_float(last.value / slope, -longest_step, longest_step);
        at = vec3_along(at, last.gradient, -step / slope);
        last = field_sample_at(field, at);
        if (fabsf(last.value) < fabsf(best.value)) {
            best = last;
            *point = at;
        }
    }
    return best;
}

static field_sample sample_along(const sdf_field *field, const ray *r, double distance)
{
    return field_sample_at(field, vec3_from(dvec3_along(r->origin, r->direction, distance)));
}

/* The first place past `start`, and up to `end`, that is not on the `side` (1 outside, -1 inside)
 * where the ray begins; negative if there is none. */
static double trace(const sdf_field *field, const ray *r, double start, double end, float side)
{
    const double shortest = SHORTEST_STEP * field->feature;
    double before = start, after = start;
    for (float gap; (gap = side * sample_along(field, r, after).value) > 0;) {
        if (after >= end) return -1;
        before = after;
        after = min_double(after + max_double(gap / field->steepness, shortest), end);
    }
    for (int i = 0; i < BISECTIONS && before < after; i++) {
        const double middle = (before + after) / 2;
        if (side * sample_along(field, r, middle).value > 0)
            before = middle;
        else
            after = middle;
    }
    return before;
}

bool cairn__field_cast_ray(const sdf_field *field, const ray *r, ray_hit *hit)
{
    const aabb box = aabb_grown(&field->bounds, field->feature);
    const box_cast cast = box_cast_from(&(aabb){r->origin, r->origin}, r->direction);
    const cast_span within = box_cast_span(&cast, &box, r->length);
    if (within.enter > within.leave) return false;

    /* Measured from the box, a step is never too short to change the distance. */
    const ray inner = {dvec3_along(r->origin, r->direction, within.enter), r->direction, 0};
    const double limit = min_double(within.leave - within.enter, 2 * longest_side(&box));
    const double distance = trace(field, &inner, 0, limit, 1);
    if (distance < 0) return false;
    const field_sample found = sample_along(field, &inner, distance);
    const dvec3 against = dvec3_neg(r->direction);
    *hit = (ray_hit){
        .distance = within.enter + distance,
        .normal = found.value < 0 ? against : dvec3_unit_or(dvec3_from(found.gradient), against)};
    return true;
}

/* Through the wall nearest to `point`; `limit` if it is thicker, or is no wall. */
static float wall_near(const sdf_field *field, vec3 point, float limit)
{
    const field_sample entry = cairn__field_project(field, &point, FLT_MAX);
    const vec3 outward = vec3_unit_or(entry.gradient, (vec3){0, 0, 0});
    const double skin = 8 * ON_SURFACE * field->feature;
    if (fabsf(entry.value) > ON_SURFACE * field->feature) return limit;
    const ray inward = {dvec3_from(point), dvec3_from(vec3_neg(outward)), limit};
    const double depth = trace(field, &inward, skin, limit, -1);
    if (depth <= skin) return limit;
    const vec3 beyond = vec3_unit_or(sample_along(field, &inward, depth).gradient, outward);
    return vec3_dot(outward, beyond) < WALL_SIDES_DOT ? (float)depth : limit;
}

float cairn__field_wall_thickness(const sdf_field *field)
{
    const aabb box = aabb_grown(&field->bounds, field->feature);
    const vec3 corner = vec3_from(box.min), extent = vec3_from(dvec3_sub(box.max, box.min));
    float thinnest[THIN_PROBES]; /* in rising order */
    for (int i = 0; i < THIN_PROBES; i++) thinnest[i] = (float)shortest_side(&field->bounds);
    for (int probe = 0; probe < WALL_PROBES; probe++) {
        const vec3 seed = vec3_add(corner, vec3_mul(even_spread(probe), extent));
        const float wall = wall_near(field, seed, thinnest[THIN_PROBES - 1]);
        int place = THIN_PROBES - 1;
        for (; place > 0 && thinnest[place - 1] > wall; place--)
            thinnest[place] = thinnest[place - 1];
        thinnest[place] = wall;
    }
    return thinnest[THIN_PROBES - 1];
}
