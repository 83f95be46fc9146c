/* The distance between convex shapes (Gilbert, Johnson and Keerthi, 1988; Casalino, 2021). It stops
 * when its upper and lower bounds meet, since a curved shape never repeats a point.
 *
 * A shallow overlap needs no EPA: b is lifted clear along the last normal, GJK finds a new normal,
 * and this repeats until the normal holds. No round can make the depth greater. */
#include "narrowphase/gjk_epa/gjk.h"

#include "narrowphase/gjk_epa/epa.h"

enum {
    MAX_STEPS = 128, /* curved shapes take about 25 */
    MAX_STALLS = 4,  /* a step to a far corner of a huge shape may gain less than rounding hides */
    MAX_LIFTS = 4,   /* in a step of a simulation, after which EPA is the cheaper */
    MAX_POLISHES = 64,
    VERTEX_BITS = 16, /* a larger index wraps round to another vertex: a poor start, but valid */
    VERTEX_MASK = (1 << VERTEX_BITS) - 1
};

/* A query may stop this many tolerances short. A simulation needs the finer one for its normal,
 * whose error is the root of the distance's. */
static const double QUERY_COARSENESS = 5;

/* A lift leaves this many tolerances of room, so that the normal across the gap is well defined. */
static const double HEADROOM = 64;

/* Rounding may stall a search with its bounds this many tolerances apart; it has still converged.
 */
static const double STALL_ALLOWANCE = 16;

/* In a simulation a witness may be this share of the pair's thickness to the side of its place. */
static const double TRACKING_ERROR = 5e-4;

typedef enum outcome {
    MEASURED,
    BEYOND,  /* further apart than the limit; the gap is a lower bound */
    WITHIN,  /* nearer than was enough; the gap means nothing */
    ENCLOSED /* the cores touch or overlap; the gap means nothing */
} outcome;

/* Walks the simplex towards the origin. `gap` comes in as the best lower bound known. */
static outcome descend(difference *d, simplex *s, double enough, double limit, core_gap *gap)
{
    double upper = DBL_MAX;
    for (int step = 0, stalls = 0;; step++) {
        const dvec3 nearest = cairn__simplex_reduce(s);
        const double distance = dvec3_length(nearest);
        if (distance <= d->noise) return ENCLOSED;
        if (distance <= enough) return WITHIN;
        stalls += distance >= upper;
        if (stalls == MAX_STALLS || step == MAX_STEPS) {
            gap->converged = distance - gap->distance <= STALL_ALLOWANCE * d->tolerance;
            return gap->converged || gap->distance > 0 ? MEASURED : ENCLOSED;
        }
        upper = distance;

        const dvec3 normal = dvec3_scale(nearest, -1 / distance);
        const difference_point found = difference_support(d, normal);
        const double lower = -dvec3_dot(found.at, normal);
        const bool converged = upper - lower <= d->tolerance;
        if (converged || lower > gap->distance) *gap = (core_gap){lower, normal, true};
        if (lower > limit) return BEYOND;
        if (converged) return MEASURED;
        s->points[s->count++] = found;
    }
}

static void move_b(difference *d, simplex *s, dvec3 by)
{
    d->position = dvec3_add(d->position, by);
    for (int i = 0; i < s->count; i++) s->points[i].at = dvec3_sub(s->points[i].at, by);
}

/* Whether the origin is straight above or below the simplex, along `normal`. Reduces it. */
static bool is_over_origin(const difference *d, simplex *s, dvec3 normal)
{
    const dvec3 aside = dvec3_cross(cairn__simplex_reduce(s), normal);
    return dvec3_length_squared(aside) <= d->tolerance * d->tolerance;
}

/* Improves a gap that is not positive to the best one nearby: until the lift moves b less than
 * `aside` across the normal that it finds. False if `rounds` were too few. */
static bool lift_and_measure(difference *d, simplex *s, int rounds, double aside, core_gap *gap)
{
    for (int round = 0; round < rounds; round++) {
        const double lift = max_double(HEADROOM * d->tolerance - gap->distance, 0);
        const dvec3 by = dvec3_scale(gap->normal, lift), position = d->position;
        core_gap lifted = {gap->distance + lift, gap->normal, true};
        move_b(d, s, by);
        const outcome found = descend(d, s, 0, DBL_MAX, &lifted);
        move_b(d, s, dvec3_neg(by));
        d->position = position;
        if (found != MEASURED || !lifted.converged) {
            s->count = min_int(s->count, 3);
            return false;
        }
        lifted.distance -= dvec3_dot(by, lifted.normal);
        const bool steady = lifted.distance - gap->distance <= d->tolerance;
        *gap = lifted;
        if (steady || dvec3_length_squared(dvec3_cross(by, lifted.normal)) <= aside * aside)
            return true;
        if (s->count == 3 && is_over_origin(d, s, gap->normal)) return true;
    }
    return false;
}

/* The whole search, from any simplex. */
static outcome measure(difference *d, simplex *s, double limit, core_gap *gap)
{
    const outcome found = descend(d, s, 0, limit, gap);
    if (found != ENCLOSED) return found;
    *gap = cairn__epa(d, s);
    if (gap->converged) return MEASURED;

    /* This finds the best normal nearby, but no proof that none is better elsewhere. */
    lift_and_measure(d, s, MAX_POLISHES, 0, gap);
    gap->converged = false;
    return MEASURED;
}

/* The cached normal, or else the line of centres. */
static dvec3 first_normal(const shape_pair *pair, const pair_cache *cache)
{
    const dvec3 cached = dvec3_from(cache->normal);
    const double squared = dvec3_length_squared(cached);
    if (squared > 0.5 && squared < 2) return dvec3_scale(cached, 1 / sqrt(squared));
    const dvec3 centre_b = transform_apply(&pair->b_in_a, pair->b->centre);
    return dvec3_unit_or(dvec3_sub(centre_b, pair->a->centre), (dvec3){0, 1, 0});
}

/* The last simplex, where it is now; empty if there is none. */
static void recall(difference *d, const pair_cache *cache, simplex *s)
{
    const int count = (int)(cache->features[SIMPLEX_COUNT_WORD] & SIMPLEX_COUNT_MASK);
    const uint32_t count_a = core_vertex_count(d->a), count_b = core_vertex_count(d->b);
    for (s->count = 0; s->count < count; s->count++) {
        const uint32_t a = cache->features[s->count] & VERTEX_MASK;
        const uint32_t b = cache->features[s->count] >> VERTEX_BITS;
        if (a >= count_a || b >= count_b) return;
        d->vertex_a = a;
        d->vertex_b = b;
        s->points[s->count] = difference_between(d, core_vertex(d->a, a), core_vertex(d->b, b));
    }
}

static void remember(const simplex *s, int count, dvec3 normal, pair_cache *cache)
{
    cache->normal = vec3_from(normal);
    cache->features[SIMPLEX_COUNT_WORD] = (uint32_t)count;
    for (int i = 0; i < count; i++)
        cache->features[i] = (s->points[i].vertex_a & VERTEX_MASK) | s->points[i].vertex_b
                                                                         << VERTEX_BITS;
}

/* The gap along `normal`. Its support point starts the simplex if that is empty. */
static ALWAYS_INLINE core_gap probe(difference *d, simplex *s, dvec3 normal)
{
    const difference_point found = difference_support(d, normal);
    if (s->count == 0) {
        s->points[0] = found;
        s->count = 1;
    }
    return (core_gap){-dvec3_dot(found.at, normal), normal, true};
}

static ALWAYS_INLINE pair_distance conclude(const difference *d, const simplex *s, outcome found,
                                            const core_gap *gap, pair_cache *cache)
{
    remember(s, found == MEASURED ? s->count : 0, gap->normal, cache);
    const dvec3 on_core = found == MEASURED ? simplex_witness(s) : s->points[0].on_a;
    return (pair_distance){.distance = gap->distance - d->rounding,
                           .normal = gap->normal,
                           .on_a = dvec3_along(on_core, gap->normal, d->a->rounding),
                           .solver = CAIRN_SOLVER_GJK,
                           .iterations = d->iterations,
                           .converged = gap->converged};
}

pair_distance cairn__gjk_distance(const shape_pair *pair, double limit, pair_cache *cache)
{
    difference d = difference_of(pair);
    d.tolerance *= QUERY_COARSENESS;
    const double core_limit = max_double(limit + d.rounding, 0);
    simplex s;
    recall(&d, cache, &s);
    core_gap gap = probe(&d, &s, first_normal(pair, cache));
    const outcome found = gap.distance > core_limit ? BEYOND : measure(&d, &s, core_limit, &gap);
    return conclude(&d, &s, found, &gap, cache);
}

/* A recalled triangle has turned with the shapes, which the cached normal has not. */
static dvec3 refreshed_normal(const simplex *s, dvec3 cached)
{
    if (s->count < 3) return cached;
    const dvec3 normal = dvec3_cross(dvec3_sub(s->points[1].at, s->points[0].at),
                                     dvec3_sub(s->points[2].at, s->points[0].at));
    return dvec3_unit_or(dvec3_dot(normal, cached) < 0 ? dvec3_neg(normal) : normal, cached);
}

pair_distance cairn__gjk_track(const shape_pair *pair, double limit, pair_cache *cache)
{
    if (vec3_length_squared(cache->normal) == 0) return cairn__gjk_distance(pair, limit, cache);
    difference d = difference_of(pair);
    const double core_limit = limit + d.rounding, thickness = pair_thickness(pair);
    simplex s;
    recall(&d, cache, &s);
    core_gap gap = probe(&d, &s, refreshed_normal(&s, first_normal(pair, cache)));
    outcome found = MEASURED;
    if (gap.distance > core_limit)
        found = BEYOND;
    else if (gap.distance > 0 || gap.distance < -SHALLOW * thickness ||
             !lift_and_measure(&d, &s, MAX_LIFTS, TRACKING_ERROR * thickness, &gap))
        found = measure(&d, &s, core_limit, &gap);
    return conclude(&d, &s, found, &gap, cache);
}

cairn_overlap cairn__gjk_overlap(const shape_pair *pair, pair_cache *cache)
{
    difference d = difference_of(pair);
    simplex s;
    recall(&d, cache, &s);
    core_gap gap = probe(&d, &s, first_normal(pair, cache));
    const outcome found =
        gap.distance > d.rounding ? BEYOND : descend(&d, &s, d.rounding, d.rounding, &gap);
    remember(&s, found == BEYOND ? 0 : min_int(s.count, 3), gap.normal, cache);
    return (cairn_overlap){found != BEYOND, gap.converged, CAIRN_SOLVER_GJK, d.iterations};
}

/* Each separating plane lets b advance up to it, and the simplex carries on from there (van den
 * Bergen, 2004). b is kept a little short, so that the cores never touch. */
double cairn__gjk_cast(const shape_pair *pair, const shape_cast *cast, pair_distance *nearest)
{
    difference d = difference_of(pair);
    const double stop = d.rounding + cast->skin, short_by = d.tolerance;
    const double near = stop + 2 * short_by;
    pair_cache unused = {0};
    simplex s;
    s.count = 0;
    core_gap gap = probe(&d, &s, first_normal(pair, &unused)), plane = gap;
    double travelled = 0, to_plane = 0;
    for (int advances = 0; advances < MAX_STEPS; advances++) {
        if (gap.distance <= near && descend(&d, &s, near, near, &gap) != BEYOND) break;
        const double closing = -dvec3_dot(gap.normal, cast->direction);
        if (closing <= 0) return -1;
        const double advance = (gap.distance - stop - short_by) / closing;
        to_plane = travelled + (gap.distance - stop) / closing;
        travelled += advance;
        if (travelled > cast->length) return -1;
        move_b(&d, &s, dvec3_scale(cast->direction, advance));
        plane = (core_gap){stop, gap.normal, true};
        gap.distance = stop + short_by;
    }
    if (travelled == 0) return 0;
    s.count = min_int(s.count, 3);
    cairn__simplex_reduce(&s);
    *nearest = conclude(&d, &s, MEASURED, &plane, &unused);
    return min_double(to_plane, cast->length);
}
