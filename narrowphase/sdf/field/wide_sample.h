/* A field's value and gradient across lanes. Outside a *_lanes.c file there is one lane. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_WIDE_SAMPLE_H
#define CAIRN_NARROWPHASE_SDF_FIELD_WIDE_SAMPLE_H

#include "base/lanes.h"
#include "narrowphase/sdf/field/field.h"

/* The square of anything longer is a normal float. */
#define SHORTEST_LENGTH 2e-19f

typedef struct wide_sample {
    wide value;
    wide3 gradient;
} wide_sample;

static inline wide_sample sample_select(wide_mask m, wide_sample a, wide_sample b)
{
    return (wide_sample){wide_select(m, a.value, b.value), wide3_select(m, a.gradient, b.gradient)};
}

static inline wide3 batch_load(const field_batch *batch, int at)
{
    return (wide3){wide_load(batch->x + at), wide_load(batch->y + at), wide_load(batch->z + at)};
}

static inline void batch_store(const field_batch *batch, int at, wide_sample sample)
{
    wide_store(batch->value + at, sample.value);
    if (!batch->gradient_x) return;
    wide_store(batch->gradient_x + at, sample.gradient.x);
    wide_store(batch->gradient_y + at, sample.gradient.y);
    wide_store(batch->gradient_z + at, sample.gradient.z);
}

#if LANES == 1
static inline field_sample only_sample(wide_sample sample)
{
    return (field_sample){sample.value, {sample.gradient.x, sample.gradient.y, sample.gradient.z}};
}
#endif

#endif
