/* Turning the stiff lanes of a workspace into rows for the direct solver. */
#include "engine/solver/stiff.h"

#include "engine/solver/batch.h"

/* Joints that close a loop never agree exactly, and rigid ones would answer with huge forces
 * against each other. So they yield: at the speed that this many times the whole mass would gain.
 * In a shift, patches yield far more, so that they cannot pull a joint apart. */
static const double JOINT_FIRMNESS = 1e3;

/* A constraint's lane, and the row that its others are made from. */
typedef struct source {
    stiff_system *system;
    lane_view view;
    int32_t slots[2], blocks[2];
} source;

static source source_of(const workspace *w, const batch_list *list, size_t lane_size, int lane)
{
    source s = {w->stiff,
                view_of_lane(list, lane_size, w->lanes, lane / w->lanes, lane % w->lanes),
                {0, 0},
                {0, 0}};
    for (int side = 0; side < 2; side++) {
        s.slots[side] = list->slots[side][lane];
        const member *m = member_in_slot(w, s.slots[side] / SLOT);
        s.blocks[side] = m ? m->stiff_place : NONE;
    }
    return s;
}

static dvec3 exact(wide3 v)
{
    return (dvec3){v.x, v.y, v.z};
}

static stiff_row *add_row(const source *s, size_t impulse, dvec3 direction, dvec3 arm_a,
                          dvec3 arm_b)
{
    stiff_row *row = &s->system->rows[s->system->row_count++];
    *row = (stiff_row){
        .jacobians = {{-direction.x, -direction.y, -direction.z, -arm_a.x, -arm_a.y, -arm_a.z},
                      {direction.x, direction.y, direction.z, arm_b.x, arm_b.y, arm_b.z}},
        .slots = {s->slots[0], s->slots[1]},
        .blocks = {s->blocks[0], s->blocks[1]},
        .impulse = lane_field(s->view, impulse),
        .low = -DBL_MAX,
        .high = DBL_MAX,
        .turns = dvec3_length_squared(direction) == 0,
        .span = 1,
    };
    return row;
}

/* A force along `direction` at the ends of the levers, with a couple. */
static stiff_row *add_row_at(const source *s, size_t impulse, const wide_end ends[2],
                             dvec3 direction, dvec3 couple)
{
    return add_row(s, impulse, direction,
                   dvec3_add(dvec3_cross(exact(ends[0].lever), direction), couple),
                   dvec3_add(dvec3_cross(exact(ends[1].lever), direction), couple));
}

static void grip(stiff_row *row, int first_point, int point_count, float share, int span)
{
    row->first_point = first_point;
    row->point_count = (uint8_t)point_count;
    row->span = (uint8_t)span;
    for (int i = 0; i < point_count; i++) row->grips[i] = share;
}

static void list_patch(const source *s, bool rubs, double softness)
{
    contact_batch c;
    read_lane(s->view, 0, &c, sizeof c);
    const dvec3 normal = exact(c.normal),
                tangents[2] = {exact(c.tangents[0]), exact(c.tangents[1])}, zero = {0, 0, 0};
    const int first = s->system->row_count;
    int count = 0;
    for (; count < MANIFOLD_POINTS && c.separation[count] < 0.5f * FAR_APART; count++) {
        const wide_point *p = &c.points[count];
        const dvec3 couple = dvec3_along(dvec3_scale(tangents[0], p->y), tangents[1], -p->x);
        stiff_row *row =
            add_row_at(s, offsetof(contact_batch, points[0].impulse) + (size_t)count * sizeof *p,
                       c.ends, normal, couple);
        row->target = p->target;
        row->low = 0;
        row->softness = softness;
    }
    if (!rubs) return;

    for (int i = 0; i < 2; i++) {
        stiff_row *row = add_row_at(s, offsetof(contact_batch, rub) + (size_t)i * sizeof(wide),
                                    c.ends, tangents[i], zero);
        row->target = c.belt[i];
        grip(row, first, count, c.friction, 2 - 2 * i);
    }
    stiff_row *twist = add_row_at(s, offsetof(contact_batch, rub.z), c.ends, zero, normal);
    grip(twist, first, count, 0, 1);
    for (int i = 0; i < count; i++) twist->grips[i] = c.points[i].twist_lever;
    for (int i = 0; i < 2 && c.rolling_resistance > 0; i++)
        grip(add_row_at(s, offsetof(contact_batch, rolling) + (size_t)i * sizeof(wide), c.ends,
                        zero, tangents[i]),
             first, count, c.rolling_resistance, 2 - 2 * i);
}

static void list_axis(const source *s, int axis, uint32_t effects, double softness)
{
    const size_t offset = offsetof(joint_batch, axes) + (size_t)axis * sizeof(wide_axis);
    wide_axis x;
    read_lane(s->view, offset, &x, sizeof x);
    for (joint_effect effect = 0; effect < EFFECTS; effect++) {
        if (!(effects & effect_bit(0, effect)) || (effect == EFFECT_SPRING && !(x.spring_gain > 0)))
            continue;
        stiff_row *row =
            add_row(s, offset + offsetof(wide_axis, impulses) + (size_t)effect * sizeof(wide),
                    exact(x.direction), exact(x.arms[0]), exact(x.arms[1]));
        row->softness = row->turns ? softness / s->system->extent_squared : softness;
        if (effect == EFFECT_SPRING) {
            row->softness = 1 / (double)x.spring_gain;
            row->target = -(double)x.spring_push * row->softness;
        } else if (effect == EFFECT_MOTOR) {
            row->target = x.motor_speed;
            row->low = -(row->high = x.motor_impulse);
        } else {
            /* Of two limits, only the one that is pressed, or else the nearer, can matter. */
            const bool lower =
                x.impulses[effect] != 0 ? x.impulses[effect] > 0 : x.least_speed + x.most_speed > 0;
            row->target = lower ? x.least_speed : x.most_speed;
            if (x.lower < x.upper) *(lower ? &row->low : &row->high) = 0;
        }
    }
}

static void list_joint(const source *s, uint32_t needs, bool shifts)
{
    const double softness = 1 / (JOINT_FIRMNESS * s->system->total_mass);
    if (needs & JOINT_PINNED) {
        wide_end ends[2];
        vec3 target;
        read_lane(s->view, offsetof(joint_batch, ends), ends, sizeof ends);
        read_lane(s->view, offsetof(joint_batch, pin_target), &target, sizeof target);
        for (int i = 0; i < 3; i++) {
            stiff_row *row =
                add_row_at(s, offsetof(joint_batch, pin_impulse) + (size_t)i * sizeof(wide), ends,
                           (dvec3){i == 0, i == 1, i == 2}, (dvec3){0, 0, 0});
            row->target = vec3_at(target, i);
            row->softness = softness;
        }
    }
    for (int axis = 0; axis < JOINT_AXES; axis++) {
        const uint32_t effects =
            (needs & (shifts ? effect_bit(axis, EFFECT_LIMIT) : axis_bits(axis))) >> EFFECTS * axis;
        if (effects) list_axis(s, axis, effects, softness);
    }
}

void cairn__list_stiff_rows(const workspace *w)
{
    w->stiff->row_count = 0;
    for (int i = 0; i < w->joints.stiff_count; i++) {
        const int lane = w->joints.stiff_lanes[i];
        const source s = source_of(w, &w->joints, sizeof(joint_batch), lane);
        list_joint(&s, w->world->joints.items.items[w->joints.sources[lane]].needs,
                   w->phase == PHASE_CORRECT);
    }
    w->stiff->first_patch_row = w->stiff->row_count;
    for (int i = 0; i < w->contacts.stiff_count; i++) {
        const source s =
            source_of(w, &w->contacts, sizeof(contact_batch), w->contacts.stiff_lanes[i]);
        list_patch(&s, w->phase == PHASE_SUBSTEP,
                   w->phase == PHASE_CORRECT && w->joints.stiff_count > 0 ? 1 / w->stiff->total_mass
                                                                          : 0);
    }
}
