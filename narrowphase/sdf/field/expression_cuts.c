/* Carrying cuts clear of what they cut. Where a hole's end is flush with a face, as in a pipe, the
 * difference is zero across the whole opening, though nothing is there, and that would stop rays
 * and bodies. Lengthening the cutter through such an end leaves the solid as it was. */
#include "narrowphase/sdf/field/expression.h"

/* An end is flush if it is short by less than this share of the sizes that place it. */
static const float FLUSH = 8 * FLT_EPSILON;

/* No point of the solid that `count` steps make is further along `direction`. */
static float extent_along(const expression_step *steps, int count, vec3 direction)
{
    float waiting[CAIRN_SDF_MAX_DEPTH + 1], top = 0, swelling = 0;
    int depth = 0;
    for (const expression_step *step = steps; step < steps + count; step++) {
        if (op_is_leaf(step->op)) {
            waiting[depth++] = top;
            top = vec3_dot(step->position, direction) +
                  vec3_dot(vec3_abs(mat3_unapply(&step->rotation, direction)), step->half_extents);
        } else if (depth > 0) {
            const float first = waiting[--depth];
            top = step->op == CAIRN_SDF_UNION       ? max_float(first, top)
                  : step->op == CAIRN_SDF_INTERSECT ? min_float(first, top)
                                                    : first;
            swelling += step->op == CAIRN_SDF_UNION ? step->blend / 4 : 0;
        }
    }
    return top + swelling;
}

static void lengthen(const expression_step *solid, int solid_count, expression_step *cutter,
                     int axis)
{
    const vec3 own = {(float)(axis == 0), (float)(axis == 1), (float)(axis == 2)};
    const vec3 along = mat3_apply(&cutter->rotation, own);
    const float middle = vec3_dot(cutter->position, along),
                half = vec3_dot(cutter->half_extents, own);
    const float slack = FLUSH * (vec3_length(cutter->position) + vec3_length(cutter->half_extents));
    const float ahead = extent_along(solid, solid_count, along) - middle;
    const float behind = extent_along(solid, solid_count, vec3_neg(along)) + middle;
    const float extra = vec3_length(cutter->half_extents);
    const float forwards = ahead <= half + slack ? extra : 0;
    const float backwards = behind <= half + slack ? extra : 0;
    cutter->position = vec3_along(cutter->position, along, forwards - backwards);
    cutter->half_extents = vec3_along(cutter->half_extents, own, forwards + backwards);
    if (cutter->op == CAIRN_SDF_CYLINDER) cutter->half_height = cutter->half_extents.y;
}

void cairn__expression_clear_cuts(expression_step *steps, int solid_count, int count)
{
    /* A blend would feel the difference. */
    for (int i = solid_count; i < count; i++)
        if (steps[i].blend > 0) return;
    for (expression_step *cutter = steps + solid_count; cutter < steps + count; cutter++)
        for (int axis = 0; axis < 3; axis++)
            if (cutter->op == CAIRN_SDF_BOX || (cutter->op == CAIRN_SDF_CYLINDER && axis == 1))
                lengthen(steps, solid_count, cutter, axis);
}
