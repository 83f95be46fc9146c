/* The batch samplers, one copy for each instruction set. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_KERNELS_H
#define CAIRN_NARROWPHASE_SDF_FIELD_KERNELS_H

#include "base/simd.h"
#include "narrowphase/sdf/field/field.h"

typedef struct field_kernels {
    void (*expression)(const sdf_field *field, const field_batch *batch);
    void (*grid)(const sdf_field *field, const field_batch *batch);
} field_kernels;

LANES_DECLARE(field_kernels, cairn__field_kernels);

#endif
