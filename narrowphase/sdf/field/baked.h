/* Shapes whose field is a grid or a network, which can be saved. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_BAKED_H
#define CAIRN_NARROWPHASE_SDF_FIELD_BAKED_H

#include "narrowphase/sdf/field/sdf_shape.h"

/* The field that `def` holds, from its allocator; NULL on failure. */
sdf_field *cairn__baked_field_read(const cairn_sdf_load_def *def, bake_report *report);

/* Takes over `field`, even on failure. */
cairn_shape *cairn__baked_shape_create(sdf_field *field, const bake_report *report,
                                       const cairn_allocator *allocator);

#endif
