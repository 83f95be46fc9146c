/* A shape of kind CAIRN_SHAPE_SDF. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_SDF_SHAPE_H
#define CAIRN_NARROWPHASE_SDF_FIELD_SDF_SHAPE_H

#include "narrowphase/sdf/field/field.h"
#include "narrowphase/shapes/shape.h"

/* What collision detection works out once for each shape: its cuboids and detection points. */
typedef struct sdf_parts sdf_parts;

/* How a bake came out, as in cairn_sdf_info. */
typedef struct bake_report {
    int resolution;
    float mean_error, max_error, thickened;
} bake_report;

typedef struct sdf_shape {
    cairn_shape base;
    sdf_field *field;
    sdf_parts *parts;
    float spacing; /* of the lattice on which its surface is found */
    bake_report report;
} sdf_shape;

/* Takes over `field`, which came from `allocator`, even on failure. */
cairn_shape *cairn__sdf_shape_create(sdf_field *field, uint64_t fingerprint,
                                     const cairn_allocator *allocator);

/* NULL, with an error, if `shape` is null or of another kind. */
const sdf_shape *cairn__sdf_shape_check(const cairn_shape *shape);

static inline const sdf_shape *sdf_shape_of(const cairn_shape *shape)
{
    return (const sdf_shape *)shape;
}

#endif
