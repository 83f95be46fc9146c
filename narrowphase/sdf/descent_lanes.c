/* Projected gradient descent of one solid's field over the other's surface: Algorithms 2 and 3 of
 * Liu et al., which are one walk with two ends. The paper's step is set by hand. Here it comes from
 * the curvature met on the last step (Barzilai and Borwein, 1988), and one that does not descend is
 * taken back. A lane never sees another, so each has the same bits at any width. */
#include "narrowphase/sdf/descent.h"

#include "narrowphase/sdf/solid_wide.h"

enum { PROJECTIONS = 4 }; /* at most; a corner of three cut faces takes three, and one to see it */

/* Surfaces face each other within 15 degrees, beyond a point's own spread of normals. That allows
 * for a grid's noise, and for a step's turning. */
static const float FACING_COSINE = 0.966f, FACING_SINE = 0.259f;

/* Normals that agree by this cosine put a point on the far side of the other solid. */
static const float BEHIND = 0.5f;

/* The sine of half the angle of the sharpest tip that is followed through a wall. The wall's own
 * points hold a sharper one. */
static const float SLENDEREST = 0.3f;

/* A descent that ends on a steeper slope has met a crease of the other's field: on exact fields,
 * and where either has a grain. */
static const float CREASED = 0.02f, CREASED_IF_GRAINY = 0.34f;

/* A point that has moved is taken to be no flatter than this. */
static const float MOVED_FLATNESS = 0.95f;

/* In spacings: the first step's length for a slope of 1, and the longest step. */
static const float FIRST_STEP = 2, LONGEST_STEP = 2;

/* In spacings: the greatest lift from a face, and from an edge, where one far short of the step
 * would swing the normal from side to side. */
static const float LIFT = 0.5f, EDGE_LIFT = 16;

/* A point is on an edge if the way down to it differs from the gradient there by more than this. */
static const float SAME_FACE = 0.9999f;

/* In roundings: from any lower, the way down has no clear direction. */
static const float LEAST_LIFT = 32;

/* A baked field's surface is found to this share of its grain, and followed to the second. */
static const float SURFACE_GRAINS = 0.01f, STEP_GRAINS = 0.04f;

/* In spacings: how far an implicit function's estimate may go beyond its bound. */
static const float TRUSTED = 2;

/* A distance with a unit direction, or a zero one where the field has none. */
typedef wide_sample reading;

/* A point of the own surface, and the part of `away` that lies along that. */
typedef struct station {
    wide3 position, normal, slope;
    reading other;
    wide most_lift;
} station;

static inline wide3 unit(wide3 v, wide *per_length)
{
    *per_length = wide_div(wide_set(1), wide_sqrt(wide_max(wide3_dot(v, v), wide_set(FLT_MIN))));
    return wide3_scale(v, *per_length);
}

static ALWAYS_INLINE reading reading_of(const pair_solid *s, wide_sample sample)
{
    wide per_length;
    const wide3 way = unit(sample.gradient, &per_length);
    if (!s->is_implicit) return (reading){sample.value, way};
    /* Value over slope is good near the surface, and may be anything further off. */
    const wide least = wide_mul(sample.value, wide_set(s->per_value));
    const wide trusted = wide_set(TRUSTED * s->spacing);
    return (reading){wide_clamp(wide_mul(sample.value, per_length), wide_sub(least, trusted),
                                wide_add(least, trusted)),
                     way};
}

static inline wide3 to_other(const pair_side *s, wide3 p)
{
    const wide3 moved = wide3_along(wide3_set(s->position), wide3_set(s->rotation.x), p.x);
    return wide3_along(wide3_along(moved, wide3_set(s->rotation.y), p.y), wide3_set(s->rotation.z),
                       p.z);
}

static ALWAYS_INLINE reading read_other(const pair_side *s, wide3 point, wide enough)
{
    const reading found =
        reading_of(s->other, solid_sample(s->other, to_other(s, point), enough, s->simd));
    return (reading){found.value,
                     {wide3_dot(wide3_set(s->rotation.x), found.gradient),
                      wide3_dot(wide3_set(s->rotation.y), found.gradient),
                      wide3_dot(wide3_set(s->rotation.z), found.gradient)}};
}

static inline wide wanted_in(wide_mask lanes)
{
    return wide_select(lanes, wide_set(FLT_MAX), wide_set(UNWANTED));
}

/* A point past the middle of a thin wall is nearer to its far face, which would pull it through. It
 * is measured from the near face instead, for as long as less than half its own solid has passed.
 */
static reading read_through_wall(const pair_side *s, wide3 point, reading far, wide_mask behind)
{
    const wide wall = wide_set(2 * s->other->half_wall + s->own->spacing / 8);
    const wide3 before = wide3_against(point, far.gradient, wide_add(far.value, wall));
    reading near = read_other(s, before, wanted_in(behind));
    near.value = wide_add(near.value, wide3_dot(near.gradient, wide3_sub(point, before)));
    const wide_mask opposite =
        wide_less(wide3_dot(near.gradient, far.gradient), wide_set(-FACING_COSINE));
    /* A field that only bounds the distance has valleys in empty space too. */
    const wide_mask solid =
        wide_less(wide_add(near.value, far.value), wide_set(s->own->spacing / 16));
    const wide_mask is_wall = mask_and(behind, mask_and(opposite, solid));
    if (!mask_bits(is_wall)) return far;

    const wide to_middle = wide_mul(wide_sub(near.value, far.value), wide_set(0.5f));
    const wide3 middle = wide3_along(point, far.gradient, to_middle);
    const wide_sample own = solid_sample(s->own, middle, wanted_in(is_wall), s->simd);
    const wide noise = wide_set(s->own->rounding + SURFACE_GRAINS * s->own->grain);
    const wide_mask pierced =
        mask_and(wide_less(own.value, wide_add_mul(noise, to_middle, wide_set(SLENDEREST))),
                 wide_less(wide_set(SLENDEREST), wide3_dot(own.gradient, far.gradient)));

    return sample_select(mask_and(is_wall, pierced), near, far);
}

/* Lanes whose `enough` is UNWANTED read as nothing in particular. */
static ALWAYS_INLINE reading read_point(const pair_side *s, wide3 point, wide3 normal, wide enough)
{
    const reading found = read_other(s, point, enough);
    if (s->own->is_sheet || (double)s->other->half_wall > s->own->shape->reach) return found;
    const wide_mask behind =
        mask_and(wide_less(wide_set(BEHIND), wide3_dot(found.gradient, normal)),
                 wide_less_equal(found.value, enough));
    return mask_bits(behind) ? read_through_wall(s, point, found, behind) : found;
}

static inline wide sine_of(wide cosine)
{
    return wide_sqrt(wide_max(wide_sub_mul(wide_set(1), cosine, cosine), wide_zero()));
}

static inline wide_mask is_facing(const pair_side *s, wide facing, wide flatness)
{
    const wide least = wide_sub_mul(wide_mul(flatness, wide_set(FACING_COSINE)), sine_of(flatness),
                                    wide_set(FACING_SINE));
    return wide_less(s->own->is_sheet ? wide_set(-FLT_MAX) : least, facing);
}

static inline wide_mask lanes_below(int at, int count)
{
    static const float LANE_NUMBERS[FAN] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return wide_less(wide_load(LANE_NUMBERS + at), wide_set((float)count));
}

static uint32_t bound(const pair_side *s, const ball_fan *balls, float limit, float least[FAN])
{
    uint32_t near = 0;
    for (int at = 0; at < FAN; at += LANES) {
        const wide radius = wide_load(balls->radius + at);
        if (balls->radius[at] < 0) {
            wide_store(least + at, wide_set(FLT_MAX));
            continue;
        }
        const wide_mask used = wide_less_equal(wide_zero(), radius);
        const wide enough =
            wide_select(used, wide_add(radius, wide_set(limit)), wide_set(UNWANTED));
        const wide3 centre = to_other(s, fan_load(&balls->centre, at));
        const wide value = solid_least(s->other, centre, enough, s->simd);
        const wide low = wide_sub(value, radius);
        wide_store(least + at, wide_select(used, low, wide_set(FLT_MAX)));
        near |= mask_bits(mask_and(used, wide_less_equal(low, wide_set(limit)))) << at;
    }
    return near;
}

static void read_points(const pair_side *s, const point_fan *points, int count, float limit,
                        readings *found)
{
    const float cover = s->own->parts ? s->own->spacing : (float)s->own->shape->reach;
    found->contacts = found->promising = 0;
    for (int at = 0; at < count; at += LANES) {
        const wide_mask used = lanes_below(at, count);
        const wide3 normal = fan_load(&points->normal, at);
        const wide enough = wide_select(used, wide_set(limit + cover), wide_set(UNWANTED));
        const reading other = read_point(s, fan_load(&points->position, at), normal, enough);
        const wide facing = wide_neg(wide3_dot(other.gradient, normal));
        const wide_mask faces = is_facing(s, facing, wide_load(points->flatness + at));

        /* The distance falls along the surface no faster than the sine between the normals. Where
         * they do not face, only an edge or a tip between this point and the next can touch. */
        const wide lowest = wide_sub_mul(other.value, sine_of(facing), wide_set(cover));
        const wide_mask aside = mask_and(wide_less(other.value, wide_set(cover + limit / 2)),
                                         wide_less(wide_set(-BEHIND), facing));
        const wide_mask promising =
            mask_and(wide_less_equal(lowest, wide_set(limit)), mask_or(faces, aside));
        const wide_mask within = wide_less_equal(other.value, wide_set(limit));
        wide_store(found->separation + at, other.value);
        fan_store(&found->away, at, other.gradient);
        found->contacts |= mask_bits(mask_and(used, mask_and(faces, within))) << at;
        found->promising |= mask_bits(mask_and(used, promising)) << at;
    }
}

/* Equation 8, repeated where the field is not a true distance. Returns the lanes that arrived. */
static ALWAYS_INLINE wide_mask project(const pair_side *s, station *to, wide_mask lanes)
{
    const wide tolerance = wide_set(s->own->rounding + SURFACE_GRAINS * s->own->grain);
    wide_mask off = lanes, arrived = wide_less(tolerance, tolerance);
    for (int i = 0; i < PROJECTIONS && mask_bits(off); i++) {
        const wide_sample own = solid_sample(s->own, to->position, wanted_in(off), s->simd);
        wide per_length;
        const wide3 normal = unit(own.gradient, &per_length);
        const wide height = wide_mul(own.value, wide_min(per_length, wide_set(4)));
        to->position = wide3_select(off, wide3_against(to->position, normal, height), to->position);
        to->normal = wide3_select(off, normal, to->normal);
        /* On a grid, what is left after a short move is a small share of it. */
        const wide near = wide_add(tolerance, wide_set(s->own->grain / 8));
        arrived = mask_or(arrived, mask_and(off, wide_less_equal(wide_abs(height), near)));
        off = mask_and(off, wide_less(near, wide_abs(height)));
    }
    return arrived;
}

/* The station below `aim`. From a lifted aim, the way down is a normal even at an edge or corner.
 */
static station station_below(const pair_side *s, wide3 aim, wide lift, wide_mask lanes)
{
    const float most_lift = s->own->grain > 0 ? 0 : LIFT * s->own->spacing;
    station to = {.position = aim, .normal = aim, .most_lift = wide_set(most_lift)};
    const wide_mask arrived = project(s, &to, lanes);
    const wide3 drop = wide3_sub(aim, to.position);
    const wide_mask lifted =
        mask_and(wide_less(wide_zero(), lift),
                 wide_less(wide_mul(lift, wide_set(0.25f)), wide_sqrt(wide3_dot(drop, drop))));
    if (mask_bits(lifted)) {
        wide per_length;
        const wide3 way = unit(drop, &per_length);
        const wide agreement = wide3_dot(way, to.normal);
        const wide_mask outside =
            mask_and(lifted, wide_less(wide_set(s->own->is_sheet ? -2 : -0.5f), agreement));
        const wide_mask on_edge =
            mask_and(outside, wide_less(wide_abs(agreement), wide_set(SAME_FACE)));
        to.normal = wide3_select(outside, way, to.normal);
        to.most_lift = wide_select(on_edge, wide_set(EDGE_LIFT * s->own->spacing), to.most_lift);
    }
    to.other = read_point(s, to.position, to.normal, wanted_in(arrived));
    to.other.value = wide_select(arrived, to.other.value, wide_set(FLT_MAX));
    to.slope = wide3_against(to.other.gradient, to.normal, wide3_dot(to.other.gradient, to.normal));
    return to;
}

static inline station station_select(wide_mask m, const station *a, const station *b)
{
    return (station){wide3_select(m, a->position, b->position),
                     wide3_select(m, a->normal, b->normal), wide3_select(m, a->slope, b->slope),
                     sample_select(m, a->other, b->other),
                     wide_select(m, a->most_lift, b->most_lift)};
}

/* A descent in progress. `across` is the last station that sloped against the best. */
typedef struct walk {
    station best, across;
    wide step;
    wide_mask moving;
} walk;

/* The step for the curvature between two stations. */
static inline wide step_for_curvature(const station *from, const station *to)
{
    const wide3 moved = wide3_sub(to->position, from->position);
    const wide bend = wide3_dot(wide3_sub(to->slope, from->slope), moved);
    return wide_div(wide3_dot(moved, moved), wide_max(bend, wide_set(FLT_MIN)));
}

/* The step to the valley between the best station and the one across; `otherwise` if there is none.
 * The secant finds the bottom of a parabola, and what the values differ from that, of a crease. */
static inline wide step_to_valley(const walk *w, wide noise, wide otherwise)
{
    const wide zero = wide_zero(), least = wide_set(FLT_MIN);
    const wide3 span = wide3_sub(w->across.position, w->best.position);
    const wide down = wide_neg(wide3_dot(w->best.slope, span)),
               up = wide3_dot(w->across.slope, span);
    const wide rise = wide_sub(w->across.other.value, w->best.other.value);
    const wide excess = wide_sub_mul(rise, wide_sub(up, down), wide_set(0.5f));
    const wide crease = wide_select(wide_less(noise, wide_abs(excess)), excess, zero);
    const wide share = wide_div(wide_sub(down, crease), wide_max(wide_add(down, up), least));
    const wide step = wide_div(
        wide_mul(wide_clamp(share, wide_set(0.02f), wide_set(0.7f)), wide3_dot(span, span)),
        wide_max(down, least));
    return wide_select(mask_and(wide_less(noise, down), wide_less(zero, up)), step, otherwise);
}

/* Equation 9. The paper's step also leaves the surface, which keeps a point on an edge that it has
 * reached; here that lift is bounded, so that the step along the surface can be long. */
static inline void take_step(const pair_side *s, walk *w, wide steepness)
{
    const station *from = &w->best;
    const wide longest = wide_set(LONGEST_STEP * s->own->spacing);
    const wide step =
        wide_min(w->step, wide_div(longest, wide_max(steepness, wide_set(FLT_EPSILON))));
    const wide lift =
        wide_min(wide_max(step, wide_set(LEAST_LIFT * s->own->rounding)), from->most_lift);
    const wide3 aim =
        wide3_against(wide3_against(from->position, from->slope, wide_sub(step, lift)),
                      from->other.gradient, lift);
    const station to = station_below(s, aim, lift, w->moving);

    /* Near the end, values differ only by rounding, and the slope alone shows progress. */
    const wide noise = wide_set(s->own->rounding + s->other->rounding);
    const wide_mask level =
        mask_and(wide_less(to.other.value, wide_add(from->other.value, noise)),
                 wide_less(wide3_dot(to.slope, to.slope), wide_mul(steepness, steepness)));
    const wide_mask taken =
        mask_and(w->moving, mask_or(wide_less(to.other.value, from->other.value), level));
    const wide_mask across =
        mask_and(mask_and(w->moving, wide_less(to.other.value, wide_set(FLT_MAX))),
                 wide_less(wide3_dot(to.slope, from->slope), wide_zero()));

    const station left = station_select(taken, from, &to);
    const wide curved = wide_max(step_for_curvature(from, &to), wide_mul(step, wide_set(0.125f)));
    w->across = station_select(across, &left, &w->across);
    w->best = station_select(taken, &to, from);

    const wide next = wide_select(across, step_to_valley(w, noise, curved), curved);
    const wide_mask bracketed = wide_less(wide3_dot(w->best.slope, w->across.slope), wide_zero());
    const wide growth = wide_select(bracketed, wide_set(1.5f), wide_set(8));
    w->step = wide_min(next, wide_mul(step, wide_select(taken, growth, wide_set(0.6f))));
}

/* On a crease of the other's field, the gradient of neither side is the contact's normal. The blend
 * of the two that leaves no slope is. */
static inline wide3 settled_away(const walk *w)
{
    const wide3 change = wide3_sub(w->best.slope, w->across.slope);
    const wide share = wide_div(wide3_dot(w->best.slope, change),
                                wide_max(wide3_dot(change, change), wide_set(FLT_MIN)));
    const wide_mask opposed = wide_less(wide3_dot(w->best.slope, w->across.slope), wide_zero());
    const wide3 away = w->best.other.gradient;
    const wide3 blend = wide3_along(away, wide3_sub(w->across.other.gradient, away),
                                    wide_select(opposed, share, wide_zero()));
    wide per_length;
    const wide3 way = unit(blend, &per_length);
    return wide3_select(wide_less(per_length, wide_set(64)), way,
                        wide3_scale(w->best.normal, wide_set(-1)));
}

/* Returns the steps taken. */
static inline int walk_down(const pair_side *s, walk *w, descent_effort effort)
{
    const float grain = max_float(s->own->grain, s->other->grain);
    const wide shortest = wide_set(max_float(effort.precision * s->own->spacing,
                                             min_float(STEP_GRAINS * grain, s->own->spacing / 16)));
    for (int steps = 0;; steps++) {
        const wide steepness = wide_sqrt(wide3_dot(w->best.slope, w->best.slope));
        w->moving = mask_and(w->moving, wide_less(shortest, wide_mul(w->step, steepness)));
        if (steps == effort.most_steps || !mask_bits(w->moving)) return steps;
        take_step(s, w, steepness);
    }
}

static descent_outcome descend(const pair_side *s, point_fan *points, int count,
                               descent_effort effort, readings *found)
{
    const float creased = s->own->grain + s->other->grain > 0 ? CREASED_IF_GRAINY : CREASED;
    descent_outcome outcome = {0};
    found->contacts = found->promising = 0;
    for (int at = 0; at < count; at += LANES) {
        const wide flatness = wide_load(points->flatness + at);
        const wide_mask used = lanes_below(at, count);
        walk w = {.step = wide_set(FIRST_STEP * s->own->spacing)};
        w.best = station_below(s, fan_load(&points->position, at), wide_zero(), used);
        w.moving = mask_and(used, wide_less(w.best.other.value, wide_set(FLT_MAX)));
        outcome.steps = max_int(outcome.steps, walk_down(s, &w, effort));

        const wide3 away = settled_away(&w);
        const wide facing = wide_neg(wide3_dot(away, w.best.normal));
        const wide slope = wide3_dot(w.best.slope, w.best.slope);
        fan_store(&points->position, at, w.best.position);
        fan_store(&points->normal, at, w.best.normal);
        wide_store(found->separation + at, w.best.other.value);
        fan_store(&found->away, at, away);
        found->contacts |=
            mask_bits(
                mask_and(used, is_facing(s, facing, wide_min(flatness, wide_set(MOVED_FLATNESS)))))
            << at;
        outcome.moving |= mask_bits(w.moving) << at;
        outcome.creased |= mask_bits(mask_and(used, wide_less(wide_set(creased * creased), slope)))
                           << at;
    }
    return outcome;
}

static void gradients(const pair_side *s, const fan3 *points, int count, fan3 *found)
{
    for (int at = 0; at < count; at += LANES) {
        const wide enough = wanted_in(lanes_below(at, count));
        fan_store(found, at, read_other(s, fan_load(points, at), enough).gradient);
    }
}

const descent_kernels LANES_NAME(cairn__descent_kernels) = {bound, read_points, descend, gradients};
