/* Constraints as the kernels keep them: every field a whole vector, one lane for each constraint.
 * A file that is not a kernel sees these with one lane, and reaches into wider ones by lane_field.
 */
#ifndef CAIRN_ENGINE_SOLVER_BATCH_H
#define CAIRN_ENGINE_SOLVER_BATCH_H

#include "base/lanes.h"
#include "engine/solver/workspace.h"

/* A symmetric matrix. */
typedef struct wide_sym {
    wide xx, yy, zz, xy, xz, yz;
} wide_sym;

typedef struct wide_quat {
    wide3 axis;
    wide w;
} wide_quat;

typedef struct wide_motion {
    wide3 linear, angular;
} wide_motion;

/* One of a constraint's bodies. */
typedef struct wide_end {
    wide3 lever; /* from its centre of mass to the constraint */
    wide3 inverse_mass;
    wide_sym inverse_inertia;
} wide_end;

typedef struct wide_point {
    wide x, y;
    wide3 response; /* of the patch's lift and two tilts to a unit impulse here */
    wide mass;
    wide target; /* the least speed of parting */
    wide impulse;
    wide twist_lever; /* the torque of friction for each unit of impulse */
} wide_point;

/* A patch is solved in its own six coordinates: lift along the normal and tilt about the two
 * tangents, which are all that its points can feel; and slide along those tangents and twist. */
typedef struct contact_batch {
    wide3 normal, tangents[2];
    wide_end ends[2];
    wide3
        rub_by_press[3]; /* the two slides and the twist that a unit lift or tilt impulse causes */
    wide3 slide_inverse; /* xx, yy and xy of the slides' mass matrix */
    wide slide_mass;     /* one that is safe in every direction */
    wide twist_by_slide[2], twist_mass;
    wide friction, belt[2];
    wide3 rub;  /* the impulses of the two slides and the twist */
    wide total; /* along the normal, over the substeps before this one */
    wide_point points[MANIFOLD_POINTS];

    /* Not read in every pass. */
    wide separation[MANIFOLD_POINTS], rebound[MANIFOLD_POINTS];
    wide slop, has_gap;
    wide rolling_resistance, rolling_mass, rolling[2];
} contact_batch;

typedef struct wide_axis {
    /* Given. Forces are as impulses over one substep. */
    wide lower, upper, motor_speed, motor_impulse, spring_target, stiffness, damping;
    wide impulses[EFFECTS];

    /* For this substep. The speed along it is direction . (vb - va) + arms[1] . wb - arms[0] . wa
     * for a move; for a turn there is no first term, and both arms are the direction. */
    wide3 direction, arms[2];
    wide3 response; /* of a turn: the relative spin that a unit impulse causes */
    wide yield, mass;
    wide least_speed, most_speed;
    wide spring_gain, spring_push;
} wide_axis;

typedef struct joint_batch {
    /* Given, as the step begins. */
    wide3 levers[2];
    wide3 apart; /* b's anchor from a's */
    wide pinned; /* 1 or 0 */
    wide3 pin_impulse;

    wide_end ends[2];
    wide_sym pin_mass;
    wide3 pin_target;

    /* Given, and read only if some lane has an axis. */
    wide_quat frames[2];
    wide radial, turns; /* 1 or 0 */
    wide_axis axes[JOINT_AXES];
} joint_batch;

/* One lane of a batch of any width. */
typedef struct lane_view {
    float *first;
    int lanes;
} lane_view;

static inline lane_view view_of_lane(const batch_list *list, size_t lane_size, int lanes, int batch,
                                     int lane)
{
    return (lane_view){
        list->batches + (size_t)batch * (size_t)lanes * (lane_size / sizeof(float)) + lane, lanes};
}

/* The field that lies `offset` bytes into a batch of one lane. */
static inline float *lane_field(lane_view view, size_t offset)
{
    return view.first + offset / sizeof(float) * (size_t)view.lanes;
}

static inline void read_lane(lane_view view, size_t offset, void *to, size_t size)
{
    const float *from = lane_field(view, offset);
    for (size_t i = 0; i < size / sizeof(float); i++)
        memcpy((char *)to + i * sizeof(float), from + i * (size_t)view.lanes, sizeof(float));
}

static inline void write_lane(lane_view view, size_t offset, const void *from, size_t size)
{
    float *to = lane_field(view, offset);
    for (size_t i = 0; i < size / sizeof(float); i++)
        memcpy(to + i * (size_t)view.lanes, (const char *)from + i * sizeof(float), sizeof(float));
}

#endif
