/* Carrying bodies, patches and joints between the world and a workspace. */
#include "engine/solver/batch.h"

/* A taut chain has a zigzag mode, hundreds of times faster than its swing, that the substeps'
 * errors feed. Its links' spin is damped by this share of what an implicit method would. */
static const float SWING_DAMPING = 0.05f;

static const vec3 ZERO = {0, 0, 0};

static void set_slot(float *array, int slot, vec3 first, vec3 second)
{
    set_slot_vector(array + slot * SLOT, first);
    set_slot_vector(array + slot * SLOT + SLOT_HALF, second);
}

/* NULL for a gap, and for a slot that stands for what is static. */
static const body *body_in_slot(const workspace *w, int slot)
{
    if (slot >= w->body_slots + w->group->kinematic_count || w->places[slot] == SLOT_GAP)
        return NULL;
    const int32_t place = w->places[slot];
    return &w->world->bodies.items[place < 0 ? ~place : w->world->islands.bodies.items[place]];
}

/* Gravity, forces, damping and gyroscopic motion act alike in every substep. The free flight that
 * they make waits in world->solved until the real one replaces it. */
static void load_body(const workspace *w, int slot)
{
    const body *b = body_in_slot(w, slot);
    const response r = b ? cairn__response_of(b) : (response){0};
    const vec3 velocity = b ? b->velocity : ZERO, spin = b ? b->spin : ZERO;
    flight steady = {.velocity = velocity, .spin = spin}, *alone = &steady;
    const member *m = member_in_slot(w, slot);
    if (m) alone = &w->world->solved.items[w->places[slot]];
    if (alone != &steady && !w->group->effort.jointed && cairn__is_rod(b))
        cairn__fly_rod(b, w->world->gravity, w->world->seconds, alone);
    else if (alone != &steady)
        cairn__fly(b, w->world->gravity, w->world->seconds, alone);

    const float lightness = m ? 1 / m->mass_scale : 0, k = m ? 1 / m->inertia_scale : 0;
    const float share = 1 / (float)w->group->effort.substeps;

    const float calm = m ? 1 / (1 + SWING_DAMPING * m->swing * w->h * w->world->seconds) : 1;
    const vec3 calmed = vec3_scale(spin, calm);
    set_slot(w->previous, slot, velocity, calmed);
    set_slot(w->velocity, slot,
             vec3_along(velocity, vec3_sub(alone->velocity, velocity), share * lightness),
             vec3_along(calmed, vec3_sub(alone->spin, spin), share * k));
    set_slot(w->travel, slot, ZERO, ZERO);

    set_slot(w->inertia, slot, vec3_scale((vec3){r.angular.x.x, r.angular.y.y, r.angular.z.z}, k),
             vec3_scale((vec3){r.angular.x.y, r.angular.x.z, r.angular.y.z}, k));
    set_slot(w->extra, slot, vec3_scale(r.linear, lightness), ZERO);
    w->extra[slot * SLOT + SLOT - 1] = 1;
}

void cairn__load_bodies(void *context, int begin, int end, int worker)
{
    (void)worker;
    for (int slot = begin * MAX_LANES; slot < end * MAX_LANES; slot++) load_body(context, slot);
}

void cairn__level_bodies(void *context, int begin, int end, int worker)
{
    (void)worker;
    const workspace *w = context;
    for (int slot = begin * MAX_LANES; slot < min_int(end * MAX_LANES, w->body_slots); slot++) {
        const member *m = member_in_slot(w, slot);
        if (!m || m->stiff_place != NONE) continue;
        const float lighter =
            m->mass / w->world->islands.items.items[w->group->first_island].level_mass;
        for (int i = 0; i < SLOT; i++) w->inertia[slot * SLOT + i] *= lighter * m->inertia_scale;
        for (int i = 0; i < SLOT_HALF; i++) w->extra[slot * SLOT + i] *= lighter * m->mass_scale;
    }
}

void cairn__store_bodies(void *context, int begin, int end, int worker)
{
    (void)worker;
    workspace *w = context;
    for (int slot = begin * MAX_LANES; slot < min_int(end * MAX_LANES, w->body_slots); slot++) {
        if (w->places[slot] == SLOT_GAP) continue;
        const int linear = slot * SLOT, angular = linear + SLOT_HALF;
        const vec3 shift = slot_vector(w->previous + angular),
                   angle = vec3_add(slot_vector(w->travel + angular), shift);
        const float *turn = w->extra + angular;
        const effort e = w->group->effort;
        flight *solved = &w->world->solved.items[w->places[slot]];
        const flight alone = *solved;
        *solved = (flight){
            .velocity = slot_vector(w->velocity + linear),
            .spin = slot_vector(w->velocity + angular),
            .travel = vec3_add(slot_vector(w->travel + linear), slot_vector(w->previous + linear)),
            .turn = e.jointed ? quat_mul(turn_by(shift), (quat){turn[0], turn[1], turn[2], turn[3]})
                              : turn_by(angle),
        };
        if (e.jointed) continue;
        const body *b = body_in_slot(w, slot);
        if (cairn__is_rod(b))
            cairn__turn_rod(b, angle, solved);
        else
            cairn__keep_momentum(b, &alone, w->world->seconds, e.substeps, angle, solved);

        if (may_be_flung(b, solved, w->world->seconds)) shared_store(&w->flinging, 1);

        /* A body that only came near something keeps the exact parabola of a free one. */
        const vec3 fall = vec3_sub(alone.velocity, b->velocity);
        if (vec3_length_squared(vec3_sub(solved->velocity, alone.velocity)) <
            1e-6f * vec3_length_squared(fall))
            solved->travel = vec3_along(solved->travel, fall, -0.5f * w->h);
    }
}

#define CONTACT_FIELD(view, field) (*lane_field(view, offsetof(contact_batch, field)))

static float point_impulse(lane_view view, int point)
{
    return *lane_field(view, offsetof(contact_batch, points[0].impulse) +
                                 (size_t)point * sizeof(wide_point));
}

/* After a bounce only the total is brought up to date: a blow is no guide to the next step's load.
 */
static void store_patch(const workspace *w, lane_view view, patch_load *load)
{
    float total = CONTACT_FIELD(view, total);
    for (int i = 0; i < MANIFOLD_POINTS; i++) total += point_impulse(view, i);
    if (w->phase == PHASE_SUBSTEP) {
        const float k = w->inverse_h;
        for (int i = 0; i < MANIFOLD_POINTS; i++)
            load->normal[i] = k * max_float(point_impulse(view, i), 0);
        load->friction[0] = k * CONTACT_FIELD(view, rub.x);
        load->friction[1] = k * CONTACT_FIELD(view, rub.y);
        load->twist = k * CONTACT_FIELD(view, rub.z);
        load->rolling[0] = k * CONTACT_FIELD(view, rolling[0]);
        load->rolling[1] = k * CONTACT_FIELD(view, rolling[1]);
    } else {
        float rebound[MANIFOLD_POINTS];
        read_lane(view, offsetof(contact_batch, rebound), rebound, sizeof rebound);
        if (rebound[0] + rebound[1] + rebound[2] + rebound[3] > 0) *load = (patch_load){0};
    }
    load->impulse = total;
}

void cairn__store_patches(void *context, int begin, int end, int worker)
{
    (void)worker;
    const workspace *w = context;
    for (int batch = begin; batch < end; batch++) {
        for (int lane = 0; lane < w->contacts.filled[batch]; lane++) {
            const size_t index = (size_t)w->contacts.sources[batch * w->lanes + lane] /
                                 (sizeof(patch) / sizeof(float));
            store_patch(w, view_of_lane(&w->contacts, sizeof(contact_batch), w->lanes, batch, lane),
                        &w->world->contacts.patches.items[index].load);
        }
    }
}

static size_t axis_offset(int axis)
{
    return offsetof(joint_batch, axes) + (size_t)axis * sizeof(wide_axis);
}

static void load_axis(const workspace *w, lane_view view, const joint *j, int axis)
{
    const cairn_drive drive = cairn__joint_axis(j, axis);
    const bool limit = j->needs & effect_bit(axis, EFFECT_LIMIT);
    const float motor = j->needs & effect_bit(axis, EFFECT_MOTOR) ? w->h : 0,
                spring = j->needs & effect_bit(axis, EFFECT_SPRING) ? w->h : 0;
    wide_axis x = {.lower = limit ? drive.lower : -FAR_APART,
                   .upper = limit ? drive.upper : FAR_APART,
                   .motor_speed = drive.motor_speed,
                   .motor_impulse = motor * drive.motor_force,
                   .spring_target = drive.spring_target,
                   .stiffness = spring * drive.spring_stiffness,
                   .damping = spring * drive.spring_damping};
    for (int effect = 0; effect < EFFECTS; effect++)
        x.impulses[effect] = w->h * j->loads[axis][effect];
    write_lane(view, axis_offset(axis), &x, offsetof(wide_axis, direction));
}

static void load_joint(const workspace *w, lane_view view, int index, uint32_t batch_needs)
{
    const cairn_world *world = w->world;
    const joint *j = &world->joints.items.items[index];
    const int32_t *bodies = world->joints.graph.links.items[index].bodies;
    const joint_end a = joint_end_of(j, 0, body_or_null(world, bodies[0])),
                    b = joint_end_of(j, 1, body_or_null(world, bodies[1]));
    const struct {
        vec3 levers[2], apart;
        float pinned;
        vec3 pin_impulse;
    } pin = {{a.lever, b.lever},
             vec3_from(dvec3_sub(b.anchor, a.anchor)),
             j->needs & JOINT_PINNED ? 1.0f : 0,
             vec3_scale(j->pin_force, w->h)};
    write_lane(view, offsetof(joint_batch, levers), &pin, sizeof pin);
    if (!(batch_needs & (JOINT_MOVES | JOINT_TURNS))) return;

    const struct {
        quat frames[2];
        float radial, turns;
    } frames = {
        {a.frame, b.frame}, j->needs & JOINT_RADIAL ? 1.0f : 0, j->needs & JOINT_TURNS ? 1.0f : 0};
    write_lane(view, offsetof(joint_batch, frames), &frames, sizeof frames);
    for (int axis = 0; axis < JOINT_AXES; axis++)
        if (batch_needs & axis_bits(axis)) load_axis(w, view, j, axis);
}

static ALWAYS_INLINE void prefetch_joints(const workspace *w, int batch)
{
    const joint_store *store = &w->world->joints;
    for (int lane = batch * w->lanes; lane < (batch + 1) * w->lanes; lane++)
        PREFETCH(&store->items.items[w->joints.sources[lane]]);
}

static ALWAYS_INLINE void prefetch_links(const workspace *w, int batch)
{
    for (int lane = batch * w->lanes; lane < (batch + 1) * w->lanes; lane++)
        PREFETCH(&w->world->joints.graph.links.items[w->joints.sources[lane]]);
}

static ALWAYS_INLINE void prefetch_jointed_bodies(const workspace *w, int batch)
{
    for (int lane = batch * w->lanes; lane < (batch + 1) * w->lanes; lane++)
        for (int side = 0; side < 2; side++) {
            const body *b = body_or_null(
                w->world, w->world->joints.graph.links.items[w->joints.sources[lane]].bodies[side]);
            if (!b) continue;
            PREFETCH(&b->centre);
            PREFETCH(&b->local_centre);
        }
}

void cairn__load_joints(void *context, int begin, int end, int worker)
{
    (void)worker;
    const workspace *w = context;
    for (int batch = begin; batch < end; batch++) {
        if (batch + 2 < end) prefetch_links(w, batch + 2);
        if (batch + 1 < end) {
            prefetch_joints(w, batch + 1);
            prefetch_jointed_bodies(w, batch + 1);
        }
        const int32_t *sources = w->joints.sources + batch * w->lanes;
        uint32_t needs = 0;
        for (int lane = 0; lane < w->lanes; lane++)
            needs |= w->world->joints.items.items[sources[lane]].needs;
        w->joints.needs[batch] = needs;
        for (int lane = 0; lane < w->lanes; lane++)
            load_joint(w, view_of_lane(&w->joints, sizeof(joint_batch), w->lanes, batch, lane),
                       sources[lane], needs);
    }
}

static void store_joint(const workspace *w, lane_view view, joint *j)
{
    vec3 pin;
    read_lane(view, offsetof(joint_batch, pin_impulse), &pin, sizeof pin);
    j->force = j->pin_force = vec3_scale(pin, w->inverse_h);
    j->torque = ZERO;
    for (int axis = 0; axis < JOINT_AXES && (j->needs & (JOINT_MOVES | JOINT_TURNS)); axis++) {
        if (!(j->needs & axis_bits(axis))) continue;
        const bool turns = axis >= CAIRN_FREEDOM_TURN_X;
        vec3 direction, *total = turns ? &j->torque : &j->force;
        read_lane(view,
                  axis_offset(axis) +
                      (turns ? offsetof(wide_axis, arms) : offsetof(wide_axis, direction)),
                  &direction, sizeof direction);
        read_lane(view, axis_offset(axis) + offsetof(wide_axis, impulses), j->loads[axis],
                  sizeof j->loads[axis]);
        for (int effect = 0; effect < EFFECTS; effect++) {
            j->loads[axis][effect] *= w->inverse_h;
            *total = vec3_along(*total, direction, j->loads[axis][effect]);
        }
    }
}

void cairn__store_joints(void *context, int begin, int end, int worker)
{
    (void)worker;
    const workspace *w = context;
    for (int batch = begin; batch < end; batch++) {
        if (batch + 1 < end) prefetch_joints(w, batch + 1);
        for (int lane = 0; lane < w->joints.filled[batch]; lane++)
            store_joint(w, view_of_lane(&w->joints, sizeof(joint_batch), w->lanes, batch, lane),
                        &w->world->joints.items.items[w->joints.sources[batch * w->lanes + lane]]);
    }
}
