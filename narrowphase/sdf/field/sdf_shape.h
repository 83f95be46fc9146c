/* A shape of kind CAIRN_SHAPE_SDF. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_SDF_SHAPE_H
#define CAIRN_NARROWPHASE_SDF_FIELD_SDF_SHAPE_H

#include "narrowphase/sdf/field/field.h"
#include "narrowphase/shapes/shape.h"

/* What collision detection works out once for each shape: its cuboids and detection points. */
typedef struct sdf_parts sdf_parts;

typedef struct sdf_shape {
    cairn_shape base;
    sdf_field *field;
    sdf_parts *parts;
    float mean_error, max_error; /* as in cairn_sdf_info */
} sdf_shape;

static inline const sdf_shape *sdf_shape_of(const cairn_shape *shape)
{
    return (const sdf_shape *)shape;
}

#endif
