/* Sampling a batch of points in an analytic field or a grid. */
#include "narrowphase/sdf/field/kernels.h"

#include "narrowphase/sdf/field/expression_wide.h"
#include "narrowphase/sdf/field/grid_wide.h"

static void sample_expression(const sdf_field *field, const field_batch *batch)
{
    for (int i = 0; i < batch->count; i += LANES)
        batch_store(batch, i, expression_sample_wide(field, batch_load(batch, i)));
}

static void sample_grid(const sdf_field *field, const field_batch *batch)
{
    if (batch->gradient_x) {
        for (int i = 0; i < batch->count; i += LANES)
            batch_store(batch, i, grid_sample_wide(field, batch_load(batch, i)));
    } else {
        for (int i = 0; i < batch->count; i += LANES)
            wide_store(batch->value + i, grid_sample_wide(field, batch_load(batch, i)).value);
    }
}

const field_kernels LANES_NAME(cairn__field_kernels) = {sample_expression, sample_grid};
