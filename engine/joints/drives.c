/* What a joint's kind and drives come to along each of its axes. */
#include "engine/joints/joint.h"

bool cairn__check_drive(const cairn_drive *drive, int freedom)
{
    const double most = freedom >= CAIRN_FREEDOM_TURN_X ? (double)HALF_TURN : MAX_COORDINATE;
    return cairn__check_range(drive->lower, -most, most, "drive.lower") &&
           cairn__check_range(drive->upper, drive->limited ? (double)drive->lower : -most, most,
                              "drive.upper") &&
           cairn__check_range(drive->motor_speed, -MAX_SPEED, MAX_SPEED, "drive.motor_speed") &&
           cairn__check_not_negative(drive->motor_force, "drive.motor_force") &&
           cairn__check_range(drive->spring_target, -most, most, "drive.spring_target") &&
           cairn__check_range(drive->spring_stiffness, 0, 1e20, "drive.spring_stiffness") &&
           cairn__check_range(drive->spring_damping, 0, 1e20, "drive.spring_damping");
}

static bool has_spring(const cairn_drive *drive)
{
    return drive->spring_stiffness > 0 || drive->spring_damping > 0;
}

cairn_drive cairn__joint_axis(const joint *j, int axis)
{
    /* A bit for each freedom that the kind leaves to the user. */
    static const uint8_t LEFT[] = {
        [CAIRN_JOINT_BALL] = 070,   [CAIRN_JOINT_HINGE] = 010,    [CAIRN_JOINT_SLIDER] = 001,
        [CAIRN_JOINT_FIXED] = 0,    [CAIRN_JOINT_DISTANCE] = 071, [CAIRN_JOINT_SWING_TWIST] = 070,
        [CAIRN_JOINT_SIX_DOF] = 077};
    if (axis == AXIS_SWING)
        return (cairn_drive){.limited = j->kind == CAIRN_JOINT_SWING_TWIST,
                             .lower = -4 * HALF_TURN,
                             .upper = j->swing_limit};
    if (!(LEFT[j->kind] >> axis & 1))
        return (cairn_drive){.limited = j->kind != CAIRN_JOINT_DISTANCE};
    const cairn_drive *drive = &j->drives[axis];
    const bool rod = j->kind == CAIRN_JOINT_DISTANCE && axis == CAIRN_FREEDOM_MOVE_X &&
                     !drive->limited && drive->motor_force == 0 && !has_spring(drive);
    return rod ? (cairn_drive){.limited = true, .lower = j->length, .upper = j->length} : *drive;
}

void cairn__joint_refresh(joint *j)
{
    int shut = 0;
    j->needs = j->kind == CAIRN_JOINT_DISTANCE ? JOINT_RADIAL : 0;

    for (int axis = 0; axis < JOINT_AXES; axis++) {
        const cairn_drive drive = cairn__joint_axis(j, axis);
        const bool locked = drive.limited && drive.lower == drive.upper;
        if (drive.limited) j->needs |= effect_bit(axis, EFFECT_LIMIT);
        if (!locked && drive.motor_force > 0) j->needs |= effect_bit(axis, EFFECT_MOTOR);
        if (!locked && has_spring(&drive)) j->needs |= effect_bit(axis, EFFECT_SPRING);
        if (!locked && drive.motor_force > 0 && drive.motor_speed != 0) j->needs |= JOINT_DRIVEN;
        shut += axis < CAIRN_FREEDOM_TURN_X && locked && drive.lower == 0;
    }
    if (shut == 3)
        j->needs = (j->needs & ~(uint32_t)JOINT_MOVES) | JOINT_PINNED;
    else
        j->pin_force = (vec3){0, 0, 0};
    for (int axis = 0; axis < JOINT_AXES; axis++)
        for (joint_effect effect = 0; effect < EFFECTS; effect++)
            if (!(j->needs & effect_bit(axis, effect))) j->loads[axis][effect] = 0;
}
