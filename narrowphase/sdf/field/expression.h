/* An analytic field: an expression tree flattened into a program for a stack of values. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_EXPRESSION_H
#define CAIRN_NARROWPHASE_SDF_FIELD_EXPRESSION_H

#include "narrowphase/sdf/field/field.h"

/* A leaf pushes its distance. A branch replaces the top two values with one. */
typedef struct expression_step {
    cairn_sdf_op op;
    bool turned;   /* false where `rotation` is the identity */
    mat3 rotation; /* of a leaf, in the shape's frame */
    vec3 position;
    vec3 half_extents; /* of a leaf's own bounds */
    float radius, major_radius, half_height;
    float blend;
} expression_step;

typedef struct expression_field {
    sdf_field base;
    int step_count;
    expression_step steps[];
} expression_field;

static inline bool op_is_leaf(cairn_sdf_op op)
{
    return op < CAIRN_SDF_UNION;
}

/* The first `solid_count` of `count` steps make a solid, and the rest take something from it. */
void cairn__expression_clear_cuts(expression_step *steps, int solid_count, int count);

interval cairn__expression_range(const sdf_field *field, vec3 centre, vec3 half);

#endif
