/* The neurons' activation, across lanes. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_NEURAL_WIDE_H
#define CAIRN_NARROWPHASE_SDF_FIELD_NEURAL_WIDE_H

#include "narrowphase/sdf/field/neural.h"

typedef struct wave {
    wide height, slope;
} wave;

/* Much like sin(2 pi turns), and twice differentiable: the quintic 6 t (1 - 4 t^2) (1 - 12 t^2 / 7)
 * of the distance t from the nearest whole turn. Baked files rely on it, so it may never change. */
static inline wave wave_at(wide turns)
{
    const wide rounder = wide_set(0x1.8p23f); /* adding this leaves a float no fraction */
    const wide t = wide_sub(turns, wide_sub(wide_add(turns, rounder), rounder));
    const wide square = wide_mul(t, t), six = wide_set(6);
    const wide height_rest = wide_add_mul(wide_set(-240.0f / 7), square, wide_set(288.0f / 7));
    const wide slope_rest = wide_add_mul(wide_set(-720.0f / 7), square, wide_set(1440.0f / 7));
    return (wave){wide_mul(t, wide_add_mul(six, square, height_rest)),
                  wide_add_mul(six, square, slope_rest)};
}

#endif
