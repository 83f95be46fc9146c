/* Solving joints across lanes. Unlike a patch, a joint is aimed afresh in every substep, and at
 * the chord of its arc and not the tangent, so that it neither drifts nor loses energy. */
#include "engine/solver/joint_axes.h"

/* A correction moves a pin by no more than this share of its levers, where a straight line still
 * stands for an arc; but always by this share of its error. A turn is capped in radians. */
static const float MAX_PIN_SHIFT = 0.3f, MIN_PIN_SHARE = 0.2f, MAX_TURN_SHIFT = 0.3f;

/* A limit this near, in radians, counts as reached, so that a limb lying against it can rest. */
static const float CLOSED_ANGLE = 5e-4f;

/* Keeps a matrix invertible when axes are locked, as a share of its trace. */
static const float NUDGE = 1e-6f;

typedef enum aim { AIM_FIRST, AIM_AGAIN, AIM_CORRECTION } aim;

/* A batch, with its bodies' motions in hand. */
typedef struct held {
    joint_batch *j;
    uint32_t needs;
    const int32_t *slots[2];
    wide_motion a, b;
} held;

static ALWAYS_INLINE held hold(const workspace *w, int index, uint32_t needs)
{
    const int32_t *a = w->joints.slots[0] + index * LANES, *b = w->joints.slots[1] + index * LANES;
    return (held){(joint_batch *)w->joints.batches + index,
                  needs,
                  {a, b},
                  gather_motion(w->solving, a),
                  gather_motion(w->solving, b)};
}

/* The unused axes between one batch's pins and the next defeat the processor's own prefetching. */
static ALWAYS_INLINE void prefetch_pins(const workspace *w, int index, size_t from)
{
    const char *batch = (const char *)((const joint_batch *)w->joints.batches + index);
    prefetch_bytes(batch + from, offsetof(joint_batch, frames) - from);
}

static ALWAYS_INLINE void let_go(const workspace *w, const held *h)
{
    scatter_motion(w->solving, h->slots[0], h->a);
    scatter_motion(w->solving, h->slots[1], h->b);
}

/* Adds how the lever's end yields to an impulse there. */
static ALWAYS_INLINE void add_yield(wide_sym *k, const wide_end *end)
{
    const wide3 r = end->lever;
    const wide_sym *i = &end->inverse_inertia;
    const wide3 x = wide3_cross(r, (wide3){i->xx, i->xy, i->xz}),
                y = wide3_cross(r, (wide3){i->xy, i->yy, i->yz}),
                z = wide3_cross(r, (wide3){i->xz, i->yz, i->zz});
    k->xx = wide_add(k->xx, wide_sub_mul(wide_add_mul(end->inverse_mass.x, r.y, z.x), r.z, y.x));
    k->yy = wide_add(k->yy, wide_sub_mul(wide_add_mul(end->inverse_mass.y, r.z, x.y), r.x, z.y));
    k->zz = wide_add(k->zz, wide_sub_mul(wide_add_mul(end->inverse_mass.z, r.x, y.z), r.y, x.z));
    k->xy = wide_sub_mul(wide_add_mul(k->xy, r.z, x.x), r.x, z.x);
    k->xz = wide_sub_mul(wide_add_mul(k->xz, r.x, y.x), r.y, x.x);
    k->yz = wide_sub_mul(wide_add_mul(k->yz, r.x, y.y), r.y, x.y);
}

static ALWAYS_INLINE wide_sym pin_mass_of(const joint_batch *j)
{
    wide_sym k = {wide_zero(), wide_zero(), wide_zero(), wide_zero(), wide_zero(), wide_zero()};
    add_yield(&k, &j->ends[0]);
    add_yield(&k, &j->ends[1]);
    const wide scale = inverse_or_zero(wide_add(wide_add(k.xx, k.yy), k.zz)),
               nudge = wide_set(NUDGE);
    const wide xx = wide_add_mul(nudge, k.xx, scale), yy = wide_add_mul(nudge, k.yy, scale),
               zz = wide_add_mul(nudge, k.zz, scale);
    const wide xy = wide_mul(k.xy, scale), xz = wide_mul(k.xz, scale), yz = wide_mul(k.yz, scale);
    const wide3 first = wide3_cross((wide3){xy, yy, yz}, (wide3){xz, yz, zz});
    const wide f = wide_mul(wide_mul(scale, j->pinned),
                            inverse_or_zero(wide3_dot((wide3){xx, xy, xz}, first)));
    return (wide_sym){wide_mul(first.x, f),
                      wide_mul(wide_sub_mul(wide_mul(xx, zz), xz, xz), f),
                      wide_mul(wide_sub_mul(wide_mul(xx, yy), xy, xy), f),
                      wide_mul(first.y, f),
                      wide_mul(first.z, f),
                      wide_mul(wide_sub_mul(wide_mul(xy, xz), xx, yz), f)};
}

static ALWAYS_INLINE void solve_pin(held *h, wide share)
{
    joint_batch *j = h->j;
    const wide3 impulse = wide3_scale(
        sym_apply(&j->pin_mass, wide3_sub(j->pin_target, relative_at(j->ends, &h->a, &h->b))),
        share);
    j->pin_impulse = wide3_add(j->pin_impulse, impulse);
    push_apart(j->ends, &h->a, &h->b, impulse, wide3_cross(j->ends[0].lever, impulse),
               wide3_cross(j->ends[1].lever, impulse));
}

/* The relative spin that a couple causes once the pin has pushed back. Solving the turns with this
 * makes a hinge exact even on a small body at the end of a long arm. */
static wide3 spin_about_pin(const joint_batch *j, wide3 couple)
{
    wide_motion a = {wide3_zero(), wide3_zero()}, b = a;
    turn_apart(j->ends, &a, &b, couple, couple);
    const wide3 unpinned = wide3_sub(b.angular, a.angular);
    push_at(j->ends, &a, &b,
            wide3_scale(sym_apply(&j->pin_mass, relative_at(j->ends, &a, &b)), wide_set(-1)),
            wide3_zero());
    return wide3_along(wide3_sub(b.angular, a.angular), unpinned, wide_set(10 * NUDGE));
}

static wide impulse_along(const wide_axis *x)
{
    return wide_add(wide_add(x->impulses[EFFECT_SPRING], x->impulses[EFFECT_MOTOR]),
                    x->impulses[EFFECT_LIMIT]);
}

static void aim_spring(const workspace *w, wide_axis *x, wide offset, bool turns)
{
    wide stretch = wide_sub(offset, x->spring_target);
    if (turns) {
        const wide half = wide_set((float)PI), whole = wide_set((float)(2 * PI));
        stretch = wide_select(
            wide_less(half, stretch), wide_sub(stretch, whole),
            wide_select(wide_less(stretch, wide_neg(half)), wide_add(stretch, whole), stretch));
    }
    /* Explicit while that is stable, since it then keeps its energy; implicit when it is stiff. */
    const wide reach = wide_mul(x->stiffness, wide_set(w->h)),
               ratio = wide_min(wide_mul(reach, x->yield), wide_set(1e6f));
    x->spring_gain =
        wide_add_mul(x->damping, reach, wide_div(ratio, wide_add(ratio, wide_set(0.5f))));
    x->spring_push = wide_mul(x->stiffness, stretch);
}

static void aim_axis(const workspace *w, held *h, int axis, const axis_reading *r, aim how)
{
    const joint_batch *j = h->j;
    wide_axis *x = &h->j->axes[axis];
    const bool turns = axis >= CAIRN_FREEDOM_TURN_X;
    if (how == AIM_FIRST) x->direction = x->arms[0] = x->arms[1] = wide3_zero();
    if (how == AIM_CORRECTION)
        x->impulses[EFFECT_SPRING] = x->impulses[EFFECT_MOTOR] = x->impulses[EFFECT_LIMIT] =
            wide_zero();
    const wide impulse = impulse_along(x);
    push_apart(j->ends, &h->a, &h->b, wide3_scale(wide3_sub(r->direction, x->direction), impulse),
               wide3_scale(wide3_sub(r->arms[0], x->arms[0]), impulse),
               wide3_scale(wide3_sub(r->arms[1], x->arms[1]), impulse));
    x->direction = r->direction;
    x->arms[0] = r->arms[0];
    x->arms[1] = r->arms[1];

    if (turns) {
        x->response = spin_about_pin(j, r->arms[0]);
        x->yield = wide3_dot(r->arms[0], x->response);
    } else {
        x->yield = wide3_dot(
            r->direction,
            wide3_mul(wide3_add(j->ends[0].inverse_mass, j->ends[1].inverse_mass), r->direction));
        for (int side = 0; side < 2; side++)
            x->yield = wide_add(
                x->yield,
                wide3_dot(r->arms[side], sym_apply(&j->ends[side].inverse_inertia, r->arms[side])));
    }
    x->mass = inverse_or_zero(x->yield);

    const wide below = wide_sub(x->lower, r->offset), above = wide_sub(x->upper, r->offset);
    if (how == AIM_CORRECTION) {
        const wide most = wide_set(turns ? MAX_TURN_SHIFT : FAR_APART);
        x->least_speed = wide_min(below, most);
        x->most_speed = wide_max(above, wide_neg(most));
        return;
    }
    const wide closed = wide_set(turns ? CLOSED_ANGLE : 0);
    const wide_mask locked = wide_less_equal(x->upper, x->lower);
    const wide chord = wide_mul(r->curving, wide_set(-0.5f * w->h)),
               rate = wide_select(locked, wide_zero(), wide_set(w->inverse_h));
    x->least_speed = wide_add_mul(chord, wide_min(wide_add(below, closed), wide_zero()), rate);
    x->most_speed = wide_add_mul(chord, wide_max(wide_sub(above, closed), wide_zero()), rate);
    if (h->needs & effect_bit(axis, EFFECT_SPRING)) aim_spring(w, x, r->offset, turns);
}

/* Towards the middle of the turn, and eased off where one substep turns too far for that to hold.
 */
static ALWAYS_INLINE wide3 centripetal(const workspace *w, wide3 spin, wide3 lever)
{
    const wide ease = wide_div(wide_set(1), wide_add_mul(wide_set(1), wide3_dot(spin, spin),
                                                         wide_set(0.25f * w->h * w->h)));
    return wide3_scale(wide3_cross(spin, wide3_cross(spin, lever)), ease);
}

static ALWAYS_INLINE wide3 anchors_apart(const workspace *w, const held *h)
{
    const joint_batch *j = h->j;
    const wide3 moved =
        wide3_sub(gather_vector(w->travel, h->slots[1]), gather_vector(w->travel, h->slots[0]));
    return wide3_add(wide3_add(j->apart, moved),
                     wide3_sub(wide3_sub(j->ends[1].lever, j->levers[1]),
                               wide3_sub(j->ends[0].lever, j->levers[0])));
}

static void aim_axes(const workspace *w, held *h, const wide_quat turned[2], const anchor_gap *gap,
                     wide3 spin_a, aim how)
{
    const wide_quat frame_a = wide_quat_mul(turned[0], h->j->frames[0]);
    axis_reading readings[JOINT_AXES];
    if (h->needs & JOINT_TURNS)
        read_turns(frame_a, wide_quat_mul(turned[1], h->j->frames[1]),
                   readings + CAIRN_FREEDOM_TURN_X);
    for (int axis = 0; axis < JOINT_AXES; axis++) {
        if (!(h->needs & axis_bits(axis))) continue;
        if (axis < CAIRN_FREEDOM_TURN_X)
            readings[axis] = read_move(h->j, axis, frame_a, spin_a, gap);
        aim_axis(w, h, axis, &readings[axis], how);
    }
}

/* The impulses so far have been applied along the old directions; this applies the difference. */
static ALWAYS_INLINE void aim_joint(const workspace *w, held *h, aim how)
{
    joint_batch *j = h->j;
    if (how == AIM_CORRECTION) j->pin_impulse = wide3_zero();
    wide_quat turned[2];
    wide3 swung[2];
    for (int side = 0; side < 2; side++) {
        turned[side] = gather_quat(w->extra + SLOT_HALF, h->slots[side]);
        const wide3 lever = wide_rotate(turned[side], j->levers[side]);
        swung[side] = how == AIM_FIRST ? lever : wide3_sub(lever, j->ends[side].lever);
        j->ends[side].lever = lever;
    }
    /* From the spins as the substep began, which no impulse of this pass has yet disturbed. */
    const wide3 spin_a = gather_vector(w->previous + SLOT_HALF, h->slots[0]),
                spin_b = gather_vector(w->previous + SLOT_HALF, h->slots[1]);
    const wide3 acceleration = wide3_sub(centripetal(w, spin_b, j->ends[1].lever),
                                         centripetal(w, spin_a, j->ends[0].lever));
    j->pin_mass = pin_mass_of(j);
    j->pin_target = wide3_scale(acceleration, wide_set(-0.5f * w->h));
    if (how == AIM_CORRECTION) {
        const wide3 apart = anchors_apart(w, h);
        const wide levers = wide_sqrt(
            wide_add(wide3_dot(j->levers[0], j->levers[0]), wide3_dot(j->levers[1], j->levers[1])));
        const wide share = wide_mul(wide_mul(levers, wide_set(MAX_PIN_SHIFT)),
                                    inverse_or_zero(wide_sqrt(wide3_dot(apart, apart))));
        j->pin_target =
            wide3_scale(apart, wide_neg(wide_clamp(share, wide_set(MIN_PIN_SHARE), wide_set(1))));
    }
    const wide3 turn_a = wide3_cross(swung[0], j->pin_impulse),
                turn_b = wide3_cross(swung[1], j->pin_impulse);
    if (how == AIM_FIRST) push_apart(j->ends, &h->a, &h->b, j->pin_impulse, turn_a, turn_b);
    if (how == AIM_AGAIN) turn_apart(j->ends, &h->a, &h->b, turn_a, turn_b);

    if (!(h->needs & (JOINT_MOVES | JOINT_TURNS))) return;
    const wide_motion a = gather_motion(w->previous, h->slots[0]),
                      b = gather_motion(w->previous, h->slots[1]);
    const anchor_gap gap = {anchors_apart(w, h), relative_at(j->ends, &a, &b), acceleration};
    aim_axes(w, h, turned, &gap, spin_a, how);
}

/* Returns the impulse added, given the speed along the axis. */
static wide solve_axis(const workspace *w, wide_axis *x, uint32_t effects, wide speed)
{
    if (w->phase == PHASE_CORRECT) effects &= effect_bit(0, EFFECT_LIMIT);
    wide added = wide_zero();
    for (joint_effect effect = 0; effect < EFFECTS; effect++) {
        if (!(effects & effect_bit(0, effect))) continue;
        const wide old = x->impulses[effect], now = wide_add_mul(speed, x->yield, added);
        if (effect == EFFECT_SPRING) {
            const wide unmet = wide_add_mul(wide_add(x->spring_push, old), x->spring_gain, now);
            x->impulses[effect] =
                wide_sub(old, wide_div(unmet, wide_add_mul(wide_set(1), x->spring_gain, x->yield)));
        } else if (effect == EFFECT_MOTOR) {
            x->impulses[effect] =
                wide_clamp(wide_add_mul(old, x->mass, wide_sub(x->motor_speed, now)),
                           wide_neg(x->motor_impulse), x->motor_impulse);
        } else {
            x->impulses[effect] = wide_add(
                wide_max(wide_add_mul(old, x->mass, wide_sub(x->least_speed, now)), wide_zero()),
                wide_min(wide_add_mul(old, x->mass, wide_sub(x->most_speed, now)), wide_zero()));
        }
        added = wide_add(added, wide_sub(x->impulses[effect], old));
    }
    return added;
}

static void solve_turns(const workspace *w, held *h)
{
    wide3 spin = wide3_sub(h->b.angular, h->a.angular), couple = wide3_zero();
    for (int i = CAIRN_FREEDOM_TURN_X; i < JOINT_AXES; i++) {
        const int axis = w->backwards ? CAIRN_FREEDOM_TURN_X + JOINT_AXES - 1 - i : i;
        if (!(h->needs & axis_bits(axis))) continue;
        wide_axis *x = &h->j->axes[axis];
        const wide added =
            solve_axis(w, x, h->needs >> EFFECTS * axis, wide3_dot(x->arms[0], spin));
        spin = wide3_along(spin, x->response, added);
        couple = wide3_along(couple, x->arms[0], added);
    }
    turn_apart(h->j->ends, &h->a, &h->b, couple, couple);
    if (h->needs & JOINT_PINNED) solve_pin(h, h->j->turns);
}

static void solve_moves(const workspace *w, held *h)
{
    for (int i = 0; i < CAIRN_FREEDOM_TURN_X; i++) {
        const int axis = w->backwards ? CAIRN_FREEDOM_TURN_X - 1 - i : i;
        if (!(h->needs & axis_bits(axis))) continue;
        wide_axis *x = &h->j->axes[axis];
        const wide speed = wide_add(
            wide3_dot(x->direction, wide3_sub(h->b.linear, h->a.linear)),
            wide_sub(wide3_dot(x->arms[1], h->b.angular), wide3_dot(x->arms[0], h->a.angular)));
        const wide added = solve_axis(w, x, h->needs >> EFFECTS * axis, speed);
        push_apart(h->j->ends, &h->a, &h->b, wide3_scale(x->direction, added),
                   wide3_scale(x->arms[0], added), wide3_scale(x->arms[1], added));
    }
}

static void prepare(void *context, int begin, int end, int worker)
{
    cairn__load_joints(context, begin, end, worker);
    const workspace *w = context;
    for (int index = begin; index < end; index++)
        for (int side = 0; side < 2; side++)
            gather_response(w, w->joints.slots[side] + index * LANES,
                            &((joint_batch *)w->joints.batches)[index].ends[side]);
}

static void warm_start(void *context, int begin, int end, int worker)
{
    (void)worker;
    const workspace *w = context;
    for (int index = begin; index < end; index++) {
        if (index + 1 < end) prefetch_pins(w, index + 1, 0);
        held h = hold(w, index, w->joints.needs[index]);
        aim_joint(w, &h, AIM_FIRST);
        let_go(w, &h);
    }
}

static void solve_batch(const workspace *w, int index, bool aims)
{
    held h = hold(w, index, w->joints.needs[index]);
    if (aims) aim_joint(w, &h, AIM_AGAIN);
    if ((h.needs & JOINT_MOVES) && w->backwards) solve_moves(w, &h);
    if (h.needs & JOINT_PINNED) solve_pin(&h, wide_set(1));
    if (h.needs & JOINT_TURNS) solve_turns(w, &h);
    if ((h.needs & JOINT_MOVES) && !w->backwards) solve_moves(w, &h);
    let_go(w, &h);
}

/* Pins alone make no call, so their bodies' motions can stay in registers. */
static ALWAYS_INLINE void solve_pins(const workspace *w, int index, bool aims)
{
    held h = hold(w, index, JOINT_PINNED);
    if (aims) aim_joint(w, &h, AIM_AGAIN);
    solve_pin(&h, wide_set(1));
    let_go(w, &h);
}

static ALWAYS_INLINE void sweep(const workspace *w, int begin, int end, bool aims)
{
    for (int i = begin; i < end; i++) {
        const int index = w->backwards ? begin + end - 1 - i : i;
        if (i + 1 < end)
            prefetch_pins(w, w->backwards ? index - 1 : index + 1,
                          aims ? 0 : offsetof(joint_batch, pin_impulse));
        if (w->joints.needs[index] == JOINT_PINNED)
            solve_pins(w, index, aims);
        else
            solve_batch(w, index, aims);
    }
}

static void solve(void *context, int begin, int end, int worker)
{
    (void)worker;
    const workspace *w = context;
    if (w->opens_substep && w->substep > 0)
        sweep(w, begin, end, true);
    else
        sweep(w, begin, end, false);
}

static void aim_correction(void *context, int begin, int end, int worker)
{
    (void)worker;
    const workspace *w = context;
    for (int index = begin; index < end; index++) {
        if (index + 1 < end) prefetch_pins(w, index + 1, 0);
        held h = hold(w, index, w->joints.needs[index]);
        aim_joint(w, &h, AIM_CORRECTION);
    }
}

const joint_kernels LANES_NAME(cairn__joint_kernels) = {prepare, warm_start, solve, aim_correction};
