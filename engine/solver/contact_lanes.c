/* Solving patches of contact across lanes. Their directions and levers stay fixed for the step,
 * which is exact for anything round, and lets a gap be followed by a dot product. */
#include "engine/solver/lane_math.h"

/* Old overlap is undone by this share in each step, and by no more than this many slops for each
 * second, so that bodies made inside one another part gently. */
static const float PARTING_SHARE = 0.5f, PARTING_RATE = 2000;

#define PATCH_FIELD(field) (offsetof(patch, field) / sizeof(float))

static ALWAYS_INLINE contact_batch *batch_at(const workspace *w, int index)
{
    return (contact_batch *)w->contacts.batches + index;
}

static ALWAYS_INLINE const int32_t *slots_of(const workspace *w, int index, int side)
{
    return w->contacts.slots[side] + index * LANES;
}

/* A relative motion in a patch's coordinates. */
typedef struct patch_motion {
    wide3 press; /* lift, and the tilts about the two tangents */
    wide3 rub;   /* the two slides, and twist */
} patch_motion;

static ALWAYS_INLINE patch_motion motion_of(const contact_batch *c, const wide_motion *a,
                                            const wide_motion *b)
{
    const wide3 linear = relative_at(c->ends, a, b), angular = wide3_sub(b->angular, a->angular);
    return (patch_motion){{wide3_dot(c->normal, linear), wide3_dot(c->tangents[0], angular),
                           wide3_dot(c->tangents[1], angular)},
                          {wide3_dot(c->tangents[0], linear), wide3_dot(c->tangents[1], linear),
                           wide3_dot(c->normal, angular)}};
}

static ALWAYS_INLINE wide3 press_in(const workspace *w, int index, const float *motions)
{
    const wide_motion a = gather_motion(motions, slots_of(w, index, 0)),
                      b = gather_motion(motions, slots_of(w, index, 1));
    return motion_of(batch_at(w, index), &a, &b).press;
}

static ALWAYS_INLINE void push(const contact_batch *c, wide_motion *a, wide_motion *b, wide3 press,
                               wide3 rub)
{
    const wide3 impulse = wide3_along(
        wide3_along(wide3_scale(c->normal, press.x), c->tangents[0], rub.x), c->tangents[1], rub.y);
    const wide3 couple =
        wide3_along(wide3_along(wide3_scale(c->normal, rub.z), c->tangents[0], press.y),
                    c->tangents[1], press.z);
    push_at(c->ends, a, b, impulse, couple);
}

static ALWAYS_INLINE wide lift_at(const wide_point *p, wide3 press)
{
    return wide_sub_mul(wide_add_mul(press.x, p->y, press.y), p->x, press.z);
}

static ALWAYS_INLINE wide3 add_press(wide3 press, const wide_point *p, wide impulse)
{
    return (wide3){wide_add(press.x, impulse), wide_add_mul(press.y, p->y, impulse),
                   wide_sub_mul(press.z, p->x, impulse)};
}

static ALWAYS_INLINE wide total_impulse(const contact_batch *c, int points)
{
    wide total = c->points[0].impulse;
    for (int i = 1; i < points; i++) total = wide_add(total, c->points[i].impulse);
    return total;
}

static ALWAYS_INLINE int points_of(uint32_t needs)
{
    return needs & BATCH_MANY_POINTS ? MANIFOLD_POINTS : 1;
}

static ALWAYS_INLINE wide open_gap(const contact_batch *c, int point)
{
    const wide gap = c->separation[point];
    return wide_select(wide_less(wide_mul(c->slop, wide_set(CLOSED_GAP)), gap), gap, wide_zero());
}

static ALWAYS_INLINE patch_motion response_to(const contact_batch *c, wide3 impulse, wide3 couple)
{
    wide_motion a = {wide3_zero(), wide3_zero()}, b = a;
    push_at(c->ends, &a, &b, impulse, couple);
    return motion_of(c, &a, &b);
}

static void load_frame(const workspace *w, int index, const float *patches, const int32_t *at)
{
    contact_batch *c = batch_at(w, index);
    const wide_quat frame = gather_quat(patches + PATCH_FIELD(frame), at);
    const wide_quat normal = gather_quat(patches + PATCH_FIELD(normal), at);
    c->friction = normal.w;

    /* vec3_perpendicular, across lanes. */
    const wide3 n = normal.axis;
    const wide sign = wide_select(wide_less(n.z, wide_zero()), wide_set(-1), wide_set(1));
    const wide kx = wide_div(n.x, wide_neg(wide_add(sign, n.z)));
    const wide3 tangent = {wide_add_mul(wide_set(1), wide_mul(sign, n.x), kx),
                           wide_mul(wide_mul(sign, n.y), kx), wide_neg(wide_mul(sign, n.x))};
    c->normal = wide_rotate(frame, n);
    c->tangents[0] = wide_rotate(frame, tangent);
    c->tangents[1] = wide3_cross(c->normal, c->tangents[0]);

    const wide_quat anchor_a = gather_quat(patches + PATCH_FIELD(anchor_a), at),
                    anchor_b = gather_quat(patches + PATCH_FIELD(anchor_b), at);
    c->ends[0].lever = wide_rotate(frame, anchor_a.axis);
    c->ends[1].lever = wide_rotate(frame, anchor_b.axis);
    c->rolling_resistance = anchor_b.w;
    c->points[0].twist_lever = anchor_a.w; /* the spinning resistance, until load_points */
    for (int side = 0; side < 2; side++)
        gather_response(w, slots_of(w, index, side), &c->ends[side]);
}

static void load_friction(contact_batch *c, const patch_motion press[3])
{
    const patch_motion slide_x = response_to(c, c->tangents[0], wide3_zero()),
                       slide_y = response_to(c, c->tangents[1], wide3_zero());
    const wide xx = slide_x.rub.x, yy = slide_y.rub.y, xy = slide_x.rub.y;
    c->slide_mass = inverse_or_zero(wide_add(wide_max(xx, yy), wide_abs(xy)));

    /* Scaled to about 1 first, so that the determinant fits a float; and nudged, for locked axes.
     */
    const wide nudge = wide_set(1e-4f);
    const wide a = wide_add_mul(nudge, xx, c->slide_mass),
               d = wide_add_mul(nudge, yy, c->slide_mass), b = wide_mul(xy, c->slide_mass);
    const wide k = wide_div(c->slide_mass, wide_sub_mul(wide_mul(a, d), b, b));
    c->slide_inverse = (wide3){wide_mul(d, k), wide_mul(a, k), wide_neg(wide_mul(b, k))};

    const wide3 spin = wide3_add(sym_apply(&c->ends[0].inverse_inertia, c->normal),
                                 sym_apply(&c->ends[1].inverse_inertia, c->normal));
    c->twist_mass = inverse_or_zero(wide3_dot(spin, c->normal));
    c->twist_by_slide[0] = slide_x.rub.z;
    c->twist_by_slide[1] = slide_y.rub.z;
    c->rolling_mass = inverse_or_zero(
        wide_add(wide_max(press[1].press.y, press[2].press.z), wide_abs(press[1].press.z)));
    for (int i = 0; i < 3; i++) c->rub_by_press[i] = press[i].rub;
}

static void load_points(const workspace *w, contact_batch *c, const float *patches,
                        const int32_t *at, const patch_motion press[3])
{
    wide x[4], y[4], force[4];
    wide_gather4(patches + PATCH_FIELD(x), at, x);
    wide_gather4(patches + PATCH_FIELD(y), at, y);
    wide_gather4(patches + PATCH_FIELD(separation), at, c->separation);
    wide_gather4(patches + PATCH_FIELD(load.normal), at, force);
    const wide spinning = c->points[0].twist_lever;
    c->has_gap = wide_zero();
    for (int i = 0; i < MANIFOLD_POINTS; i++) {
        wide_point *p = &c->points[i];
        p->x = x[i];
        p->y = y[i];
        p->response =
            wide3_against(wide3_along(press[0].press, press[1].press, y[i]), press[2].press, x[i]);
        p->mass = inverse_or_zero(lift_at(p, p->response));
        p->impulse = wide_mul(force[i], wide_set(w->h));
        p->twist_lever = wide_add_mul(spinning, c->friction,
                                      wide_sqrt(wide_add_mul(wide_mul(x[i], x[i]), y[i], y[i])));
        const wide gap = open_gap(c, i);
        p->target = wide_mul(gap, wide_set(-w->inverse_h));
        c->has_gap =
            wide_select(mask_and(is_positive(gap), wide_less(gap, wide_set(0.5f * FAR_APART))),
                        wide_set(1), c->has_gap);
    }
}

/* A point rebounds from the speed that it will have as its gap closes, so that a bounce neither
 * gains nor loses the fall through that gap. */
static void load_rebounds(const workspace *w, int index, const float *patches, const int32_t *at)
{
    contact_batch *c = batch_at(w, index);
    wide given[4];
    wide_gather4(patches + PATCH_FIELD(slop), at, given);
    const wide restitution = given[1], acceleration = given[2], least = given[3];
    const wide3 press = press_in(w, index, w->previous);
    for (int i = 0; i < MANIFOLD_POINTS; i++) {
        const wide speed = lift_at(&c->points[i], press);
        const wide squared = wide_add_mul(wide_mul(speed, speed),
                                          wide_add(acceleration, acceleration), open_gap(c, i));
        const wide rebound = wide_mul(restitution, wide_sqrt(wide_max(squared, wide_zero())));
        c->rebound[i] =
            wide_select(mask_and(wide_less(speed, wide_zero()), wide_less(least, rebound)), rebound,
                        wide_zero());
    }
}

static ALWAYS_INLINE void prefetch_patches(const float *patches, const int32_t *at)
{
    for (int lane = 0; lane < LANES; lane++)
        prefetch_bytes(patches + at[lane], offsetof(patch, found_anchor));
}

static void prepare(void *context, int begin, int end, int worker)
{
    (void)worker;
    const workspace *w = context;
    const float *patches = &w->world->contacts.patches.items->frame.x;
    const wide h = wide_set(w->h);
    for (int index = begin; index < end; index++) {
        contact_batch *c = batch_at(w, index);
        const int32_t *at = w->contacts.sources + index * LANES;
        load_frame(w, index, patches, at);
        if (index + 1 < end) prefetch_patches(patches, at + LANES);
        const patch_motion press[3] = {response_to(c, c->normal, wide3_zero()),
                                       response_to(c, wide3_zero(), c->tangents[0]),
                                       response_to(c, wide3_zero(), c->tangents[1])};
        load_friction(c, press);
        c->slop = gather_vector(patches + PATCH_FIELD(slop), at).x;
        load_points(w, c, patches, at, press);

        wide rolling_and_belt[4];
        wide_gather4(patches + PATCH_FIELD(load.rolling), at, rolling_and_belt);
        for (int i = 0; i < 2; i++) {
            c->rolling[i] = wide_select(is_positive(c->rolling_resistance),
                                        wide_mul(rolling_and_belt[i], h), wide_zero());
            c->belt[i] = rolling_and_belt[2 + i];
        }
        c->rub = wide3_scale(gather_vector(patches + PATCH_FIELD(load.friction), at), h);
        c->total = wide_zero();
        if (w->group->effort.bounces) load_rebounds(w, index, patches, at);

        w->contacts.needs[index] =
            (mask_bits(wide_less(c->separation[1], wide_set(0.5f * FAR_APART))) ? BATCH_MANY_POINTS
                                                                                : 0u) |
            (mask_bits(is_positive(c->has_gap)) ? BATCH_GAP : 0u) |
            (mask_bits(is_positive(c->rolling_resistance)) ? BATCH_ROLLING : 0u);
    }
}

static void warm_start(void *context, int begin, int end, int worker)
{
    (void)worker;
    const workspace *w = context;
    for (int index = begin; index < end; index++) {
        const contact_batch *c = batch_at(w, index);
        wide3 press = {wide_zero(), c->rolling[0], c->rolling[1]};
        for (int i = 0; i < MANIFOLD_POINTS; i++)
            press = add_press(press, &c->points[i], c->points[i].impulse);
        wide_motion a = gather_motion(w->velocity, slots_of(w, index, 0)),
                    b = gather_motion(w->velocity, slots_of(w, index, 1));
        push(c, &a, &b, press, c->rub);
        scatter_motion(w->velocity, slots_of(w, index, 0), a);
        scatter_motion(w->velocity, slots_of(w, index, 1), b);
    }
}

/* Lets each point close what is left of its gap in this substep, and no more. */
static ALWAYS_INLINE void follow_gaps(const workspace *w, int index, int points)
{
    contact_batch *c = batch_at(w, index);
    const wide3 moved = wide3_scale(press_in(w, index, w->travel), c->has_gap);
    for (int i = 0; i < points; i++) {
        const wide gap =
            wide_max(wide_add(open_gap(c, i), lift_at(&c->points[i], moved)), wide_zero());
        c->points[i].target = wide_mul(gap, wide_set(-w->inverse_h));
    }
}

/* Returns the impulse added. */
static ALWAYS_INLINE wide3 solve_points(contact_batch *c, wide3 *press, int points, bool backwards)
{
    wide3 added = wide3_zero();
    for (int i = 0; i < points; i++) {
        wide_point *p = &c->points[backwards ? points - 1 - i : i];
        const wide change = wide_max(wide_mul(p->mass, wide_sub(p->target, lift_at(p, *press))),
                                     wide_neg(p->impulse));
        p->impulse = wide_add(p->impulse, change);
        *press = wide3_along(*press, p->response, change);
        added = add_press(added, p, change);
    }
    return added;
}

static ALWAYS_INLINE wide length_of(wide x, wide y)
{
    return wide_sqrt(wide_add_mul(wide_mul(x, x), y, y));
}

static ALWAYS_INLINE wide share_within(wide length, wide limit)
{
    return wide_select(wide_less(limit, length), wide_div(limit, length), wide_set(1));
}

/* The exact impulse, if it would stick. If not, a step with the same mass in every direction, since
 * only that comes to rest opposite the slide as Coulomb's law asks. */
static ALWAYS_INLINE void solve_slide(contact_batch *c, wide3 rub, int points)
{
    const wide limit = wide_mul(c->friction, total_impulse(c, points));
    const wide slip_x = wide_sub(rub.x, c->belt[0]), slip_y = wide_sub(rub.y, c->belt[1]);
    const wide3 old = c->rub, inverse = c->slide_inverse;
    const wide stick_x = wide_sub_mul(wide_sub_mul(old.x, inverse.x, slip_x), inverse.z, slip_y);
    const wide stick_y = wide_sub_mul(wide_sub_mul(old.y, inverse.z, slip_x), inverse.y, slip_y);
    const wide_mask sticks = wide_less(wide_add_mul(wide_mul(stick_x, stick_x), stick_y, stick_y),
                                       wide_mul(limit, limit));
    const wide slide_x = wide_sub_mul(old.x, c->slide_mass, slip_x),
               slide_y = wide_sub_mul(old.y, c->slide_mass, slip_y);
    const wide share = share_within(length_of(slide_x, slide_y), limit);
    c->rub.x = wide_select(sticks, stick_x, wide_mul(slide_x, share));
    c->rub.y = wide_select(sticks, stick_y, wide_mul(slide_y, share));
}

static ALWAYS_INLINE void solve_twist(contact_batch *c, wide twist, int points)
{
    wide limit = wide_mul(c->points[0].twist_lever, c->points[0].impulse);
    for (int i = 1; i < points; i++)
        limit = wide_add_mul(limit, c->points[i].twist_lever, c->points[i].impulse);
    c->rub.z = wide_clamp(wide_sub_mul(c->rub.z, c->twist_mass, twist), wide_neg(limit), limit);
}

/* Returns the impulse added. */
static ALWAYS_INLINE wide3 solve_friction(contact_batch *c, wide3 rub, int points, bool backwards)
{
    const wide3 old = c->rub;
    const wide *coupling = c->twist_by_slide;
    if (backwards) {
        solve_twist(c, rub.z, points);
        solve_slide(c,
                    wide3_along(rub, (wide3){coupling[0], coupling[1], wide_zero()},
                                wide_sub(c->rub.z, old.z)),
                    points);
    } else {
        solve_slide(c, rub, points);
        solve_twist(c,
                    wide_add_mul(wide_add_mul(rub.z, coupling[0], wide_sub(c->rub.x, old.x)),
                                 coupling[1], wide_sub(c->rub.y, old.y)),
                    points);
    }
    return wide3_sub(c->rub, old);
}

static ALWAYS_INLINE wide3 solve_rolling(contact_batch *c, wide3 press, int points)
{
    const wide x = wide_sub_mul(c->rolling[0], c->rolling_mass, press.y),
               y = wide_sub_mul(c->rolling[1], c->rolling_mass, press.z);
    const wide share = wide_select(
        is_positive(c->rolling_resistance),
        share_within(length_of(x, y), wide_mul(c->rolling_resistance, total_impulse(c, points))),
        wide_zero());
    const wide3 added = {wide_zero(), wide_sub(wide_mul(x, share), c->rolling[0]),
                         wide_sub(wide_mul(y, share), c->rolling[1])};
    c->rolling[0] = wide_mul(x, share);
    c->rolling[1] = wide_mul(y, share);
    return added;
}

static ALWAYS_INLINE wide3 after_pressing(const contact_batch *c, wide3 rub, wide3 pressed)
{
    return wide3_along(
        wide3_along(wide3_along(rub, c->rub_by_press[0], pressed.x), c->rub_by_press[1], pressed.y),
        c->rub_by_press[2], pressed.z);
}

static ALWAYS_INLINE wide3 after_rubbing(const contact_batch *c, wide3 press, wide3 rubbed)
{
    return wide3_add(press, (wide3){wide3_dot(c->rub_by_press[0], rubbed),
                                    wide3_dot(c->rub_by_press[1], rubbed),
                                    wide3_dot(c->rub_by_press[2], rubbed)});
}

typedef enum sweep { SWEEP_FORWARDS, SWEEP_BACKWARDS, SWEEP_PRESSING, SWEEP_RUBBING } sweep;

/* Returns the impulses added. */
static ALWAYS_INLINE patch_motion solve_patch(contact_batch *c, patch_motion now, int points,
                                              sweep how)
{
    patch_motion added = {wide3_zero(), wide3_zero()};
    if (how == SWEEP_BACKWARDS || how == SWEEP_RUBBING) {
        added.rub = solve_friction(c, now.rub, points, true);
        now.press = after_rubbing(c, now.press, added.rub);
    }
    if (how != SWEEP_RUBBING)
        added.press = solve_points(c, &now.press, points, how == SWEEP_BACKWARDS);
    if (how == SWEEP_FORWARDS)
        added.rub = solve_friction(c, after_pressing(c, now.rub, added.press), points, false);
    return added;
}

static ALWAYS_INLINE void solve_batch(const workspace *w, int index, int points, sweep how)
{
    contact_batch *c = batch_at(w, index);
    const uint32_t needs = w->contacts.needs[index];
    if (w->opens_substep && w->substep > 0) {
        c->total = wide_add(c->total, total_impulse(c, points));
        if (needs & BATCH_GAP) follow_gaps(w, index, points);
    }
    const int32_t *slots_a = slots_of(w, index, 0), *slots_b = slots_of(w, index, 1);
    float *motions = w->solving;
    wide_motion a = gather_motion(motions, slots_a), b = gather_motion(motions, slots_b);
    const bool rolls = needs & BATCH_ROLLING;
    if (rolls && how == SWEEP_BACKWARDS)
        push(c, &a, &b, solve_rolling(c, motion_of(c, &a, &b).press, points), wide3_zero());
    const patch_motion added = solve_patch(c, motion_of(c, &a, &b), points, how);
    push(c, &a, &b, added.press, added.rub);
    if (rolls && how == SWEEP_FORWARDS)
        push(c, &a, &b, solve_rolling(c, motion_of(c, &a, &b).press, points), wide3_zero());
    scatter_motion(motions, slots_a, a);
    scatter_motion(motions, slots_b, b);
}

static ALWAYS_INLINE void solve_whole(const workspace *w, int index, sweep how)
{
    if (w->contacts.needs[index] & BATCH_MANY_POINTS)
        solve_batch(w, index, MANIFOLD_POINTS, how);
    else
        solve_batch(w, index, 1, how);
}

static void solve(void *context, int begin, int end, int worker)
{
    (void)worker;
    const workspace *w = context;
    for (int i = begin; i < end; i++) {
        const int index = w->backwards ? begin + end - 1 - i : i;
        if (w->phase != PHASE_SUBSTEP)
            solve_batch(w, index, points_of(w->contacts.needs[index]),
                        w->phase == PHASE_RUB ? SWEEP_RUBBING : SWEEP_PRESSING);
        else if (w->backwards)
            solve_whole(w, index, SWEEP_BACKWARDS);
        else
            solve_whole(w, index, SWEEP_FORWARDS);
    }
}

/* Only the points that arrived in this step rebound. */
static void aim_bounce(void *context, int begin, int end, int worker)
{
    (void)worker;
    const workspace *w = context;
    for (int index = begin; index < end; index++) {
        contact_batch *c = batch_at(w, index);
        const wide impulse = wide_add(c->total, total_impulse(c, MANIFOLD_POINTS));
        const wide3 moved = press_in(w, index, w->travel);
        for (int i = 0; i < MANIFOLD_POINTS; i++) {
            wide_point *p = &c->points[i];
            const wide gap = wide_add(c->separation[i], lift_at(p, moved));
            const wide_mask arrived = wide_less(gap, wide_mul(c->slop, wide_set(TOUCH_GAP)));
            const wide_mask still_coming =
                mask_and(wide_less_equal(impulse, wide_zero()), is_positive(c->rebound[i]));
            c->rebound[i] = wide_select(still_coming, wide_zero(),
                                        wide_select(arrived, c->rebound[i], wide_zero()));
            p->target = wide_select(still_coming, wide_set(-FAR_APART),
                                    wide_select(arrived, c->rebound[i], wide_set(-FAR_APART)));
        }
    }
}

static void aim_correction(void *context, int begin, int end, int worker)
{
    (void)worker;
    workspace *w = context;
    uint32_t overlapping = 0;
    for (int index = begin; index < end; index++) {
        contact_batch *c = batch_at(w, index);
        const wide3 moved = press_in(w, index, w->travel);
        const wide most = wide_mul(c->slop, wide_set(PARTING_RATE * w->world->seconds));
        for (int i = 0; i < MANIFOLD_POINTS; i++) {
            wide_point *p = &c->points[i];
            const wide old_overlap =
                wide_max(wide_neg(wide_add(c->separation[i], c->slop)), wide_zero());
            const wide left = wide_sub(
                old_overlap, wide_min(wide_mul(old_overlap, wide_set(PARTING_SHARE)), most));
            p->target = wide_neg(
                wide_add(wide_add(c->slop, left), wide_add(c->separation[i], lift_at(p, moved))));
            p->impulse = wide_zero();
            overlapping |= mask_bits(is_positive(p->target));
        }
    }
    if (overlapping) shared_store(&w->overlapping, 1);
}

const contact_kernels LANES_NAME(cairn__contact_kernels) = {LANES, prepare,    warm_start,
                                                            solve, aim_bounce, aim_correction};
