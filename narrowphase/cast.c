/* Convex pairs are cast by CD-Dual or GJK, and meshes and compounds part by part. A signed distance
 * field is approached by conservative advancement (Mirtich, 1996), with a least step so that a
 * grazing cast ends. */
#include "narrowphase/cast.h"

#include "base/box_cast.h"
#include "narrowphase/cd_dual/cd_dual.h"
#include "narrowphase/dispatch.h"
#include "narrowphase/gjk_epa/gjk.h"
#include "narrowphase/shapes/primitives.h"

enum {
    MAX_ADVANCES = 1024, /* of the least step, across a field's bounds */
    MAX_REFINEMENTS = 64,
    MAX_LEGS = 256 /* into which a long cast through a mesh is cut, to keep each region small */
};

/* Shares of the pair's thickness: how near to a field is a hit, and the least step past one. */
static const double FIELD_TOLERANCE = 1e-4, LEAST_ADVANCE = 0.1;

/* A leg is at least this many times the moving shape's reach. */
static const double LEG_LENGTH = 4;

/* A cast whose cosine against the normal is below this slides, and does not close in. It is above
 * the error of a float's direction. */
static const double SLIDING = 1e-6;

/* A stretch of a cast. */
typedef struct span {
    double from, to;
} span;

static shape_pair pair_with_point(const cairn_shape *shape, dvec3 at, cairn_simd simd,
                                  round_shape *point)
{
    cairn__sphere_init(point, 0);
    return (shape_pair){shape, &point->base, {dmat3_identity(), at}, simd};
}

pair_distance cairn__closest_point(const cairn_shape *shape, dvec3 point, double limit,
                                   cairn_simd simd)
{
    round_shape dot;
    const shape_pair pair = pair_with_point(shape, point, simd, &dot);
    pair_cache cold = {0};
    return cairn__distance(&pair, limit, &cold);
}

static shape_pair advanced(const shape_pair *pair, const shape_cast *cast, double distance)
{
    shape_pair moved = *pair;
    moved.b_in_a.position = dvec3_along(pair->b_in_a.position, cast->direction, distance);
    return moved;
}

static aabb bounds_with_skin(const shape_pair *pair, const shape_cast *cast)
{
    const aabb bounds = cairn__shape_bounds(pair->b, &pair->b_in_a);
    return aabb_grown(&bounds, cast->skin + FIELD_TOLERANCE * pair->b->reach);
}

/* The stretch along which `moving` overlaps `fixed`; it ends before it begins if there is none. */
static span span_within(const aabb *fixed, const aabb *moving, const shape_cast *cast)
{
    const box_cast slabs = box_cast_from(moving, cast->direction);
    const cast_span within = box_cast_span(&slabs, fixed, cast->length);
    return (span){within.enter, within.leave};
}

static double closing_speed(const pair_distance *nearest, const shape_cast *cast)
{
    return -dvec3_dot(nearest->normal, cast->direction);
}

static bool record(const pair_distance *nearest, double distance, cast_hit *hit)
{
    *hit = (cast_hit){.distance = distance,
                      .separation = nearest->distance,
                      .normal = nearest->normal,
                      .on_a = nearest->on_a,
                      .solver = nearest->solver};
    return true;
}

/* As cairn__gjk_cast. CD-Dual is quicker for two polytopes, but a skin rounds their difference. */
static double travel_of(const shape_pair *pair, const shape_cast *cast, pair_distance *nearest)
{
    if (cast->skin > 0 || !shape_is_polytope(pair->a) || !shape_is_polytope(pair->b))
        return cairn__gjk_cast(pair, cast, nearest);
    const dual_touch touch = cairn__dual_enter(pair, cast->direction, cast->length);
    if (!touch.converged) return cairn__gjk_cast(pair, cast, nearest);
    *nearest =
        (pair_distance){0, touch.normal, touch.on_a, CAIRN_SOLVER_CD_DUAL, touch.iterations, true};
    return touch.touches || touch.overlap ? touch.distance : -1;
}

static bool cast_convex(const shape_pair *pair, const shape_cast *cast, cast_hit *hit)
{
    pair_distance nearest;
    const double distance = travel_of(pair, cast, &nearest);
    if (distance < 0) return false;
    if (distance == 0) {
        pair_cache cold = {0};
        nearest = cairn__distance(pair, DBL_MAX, &cold);
        if (cast->may_leave && closing_speed(&nearest, cast) < SLIDING) return false;
    }
    return record(&nearest, distance, hit);
}

static pair_distance distance_after(const shape_pair *pair, const shape_cast *cast, double distance)
{
    const shape_pair moved = advanced(pair, cast, distance);
    pair_cache cold = {0};
    return cairn__distance(&moved, DBL_MAX, &cold);
}

/* Halves a stretch that begins with a separation above `stop` and ends with one below. */
static bool refine(const shape_pair *pair, const shape_cast *cast, span crossing, double stop,
                   double tolerance, cast_hit *hit)
{
    for (int i = 1;; i++) {
        const double middle = 0.5 * (crossing.from + crossing.to);
        const pair_distance nearest = distance_after(pair, cast, middle);
        if (fabs(nearest.distance - stop) <= tolerance || i == MAX_REFINEMENTS)
            return record(&nearest, middle, hit);
        *(nearest.distance > stop ? &crossing.from : &crossing.to) = middle;
    }
}

static bool cast_field(const shape_pair *pair, const shape_cast *cast, cast_hit *hit)
{
    const aabb moving = bounds_with_skin(pair, cast);
    const span within = span_within(&pair->a->bounds, &moving, cast);
    if (within.from > within.to) return false;
    const double thickness = pair_thickness(pair), tolerance = FIELD_TOLERANCE * thickness;
    const double least =
        max_double(LEAST_ADVANCE * thickness, (within.to - within.from) / MAX_ADVANCES);

    double stop = cast->skin; /* less, while it leaves what it started in */
    span step = {within.from, within.from};
    for (int i = 0; i <= 2 * MAX_ADVANCES; i++) {
        const pair_distance nearest = distance_after(pair, cast, step.to);
        const double closing = closing_speed(&nearest, cast), gap = nearest.distance - stop;
        if (i > 0 && gap < -tolerance) return refine(pair, cast, step, stop, tolerance, hit);
        if (gap <= tolerance && (!cast->may_leave || closing * least > tolerance))
            return record(&nearest, step.to, hit);
        if (step.to >= within.to) break;

        stop =
            min_double(cast->skin, i == 0 ? nearest.distance : max_double(stop, nearest.distance));
        double advance = max_double(nearest.distance - cast->skin, least);
        if (gap > tolerance && closing * advance > gap && i < MAX_ADVANCES) advance = gap / closing;
        step = (span){step.to, min_double(step.to + advance, within.to)};
    }
    return false;
}

typedef struct part_search {
    const shape_pair *pair;
    shape_cast cast; /* cut short at each hit */
    cast_hit *hit;
    bool found;
} part_search;

/* The earlier hit; of two at the start, the deeper. */
static bool comes_first(const cast_hit *hit, const cast_hit *other)
{
    return hit->distance < other->distance ||
           (hit->distance == other->distance && hit->separation < other->separation);
}

static bool cast_at_part(void *context, const shape_part *part)
{
    part_search *search = context;
    shape_pair pair = *search->pair;
    shape_cast cast = search->cast;
    pair.a = part->shape;
    if (part->placement) {
        pair.b_in_a = transform_relative(part->placement, &pair.b_in_a);
        cast.direction = dmat3_unapply(&part->placement->rotation, cast.direction);
    }
    cast_hit hit;
    if (!cairn__cast_shape(&pair, &cast, &hit)) return true;
    if (search->found && !comes_first(&hit, search->hit)) return true;
    if (part->placement) {
        hit.normal = dmat3_apply(&part->placement->rotation, hit.normal);
        hit.on_a = transform_apply(part->placement, hit.on_a);
    }
    hit.part_a = part->index;
    *search->hit = hit;
    search->cast.length = hit.distance;
    search->found = true;
    return true;
}

static bool cast_at_parts(const shape_pair *pair, const shape_cast *cast, cast_hit *hit)
{
    const aabb moving = bounds_with_skin(pair, cast);
    const span within = span_within(&pair->a->bounds, &moving, cast);
    if (within.from > within.to) return false;
    const double length = within.to - within.from, least = LEG_LENGTH * pair->b->reach;
    const int legs = length >= MAX_LEGS * least ? MAX_LEGS : 1 + (int)(length / least);

    part_search search = {pair, *cast, hit, false};
    for (int leg = 0; leg < legs; leg++) {
        const double from = within.from + length * leg / legs;
        if (from > search.cast.length) break;
        const double to = min_double(from + length / legs, search.cast.length);
        const dvec3 start = dvec3_scale(cast->direction, from),
                    end = dvec3_scale(cast->direction, to);
        const aabb region = {dvec3_add(moving.min, dvec3_min(start, end)),
                             dvec3_add(moving.max, dvec3_max(start, end))};
        pair->a->methods->visit_parts(pair->a, &region, cast_at_part, &search);
    }
    return search.found;
}

/* Casts a the other way, at b's parts. */
static bool cast_reversed(const shape_pair *pair, const shape_cast *cast, cast_hit *hit)
{
    const shape_pair reversed = pair_swapped(pair);
    shape_cast back = *cast;
    back.direction = dvec3_neg(dmat3_unapply(&pair->b_in_a.rotation, cast->direction));
    cast_hit seen;
    if (!cast_at_parts(&reversed, &back, &seen)) return false;
    const shape_pair moved = advanced(pair, cast, seen.distance);
    *hit = seen;
    hit->normal = dvec3_neg(dmat3_apply(&pair->b_in_a.rotation, seen.normal));
    hit->on_a =
        transform_apply(&moved.b_in_a, dvec3_along(seen.on_a, seen.normal, seen.separation));
    hit->part_a = seen.part_b;
    hit->part_b = seen.part_a;
    return true;
}

bool cairn__cast_shape(const shape_pair *pair, const shape_cast *cast, cast_hit *hit)
{
    if (pair->a->methods->visit_parts) return cast_at_parts(pair, cast, hit);
    if (pair->b->methods->visit_parts) return cast_reversed(pair, cast, hit);
    if (shape_is_convex(pair->a) && shape_is_convex(pair->b)) return cast_convex(pair, cast, hit);
    return cast_field(pair, cast, hit);
}

bool cairn__cast_ray(const cairn_shape *shape, const ray *r, cairn_simd simd, ray_hit *hit)
{
    if (shape->methods->cast_ray) return shape->methods->cast_ray(shape, r, hit);
    round_shape dot;
    const shape_pair pair = pair_with_point(shape, r->origin, simd, &dot);
    const shape_cast cast = {.direction = r->direction, .length = r->length};
    pair_distance nearest;
    const double distance = cairn__gjk_cast(&pair, &cast, &nearest);
    if (distance < 0) return false;
    *hit = (ray_hit){distance, distance > 0 ? nearest.normal : dvec3_neg(r->direction), 0};
    return true;
}
