/* A neural field: three layers of periodic neurons (after Sitzmann et al., 2020), and a linear
 * output. Unlike rectifiers, they have a smooth gradient, and fit far more detail for their size.
 */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_NEURAL_H
#define CAIRN_NARROWPHASE_SDF_FIELD_NEURAL_H

#include "narrowphase/sdf/field/domain.h"

/* Weights are in rows of NEURONS: for each layer, a row for each input and one of biases; then the
 * output's row, and its bias. */
enum {
    NEURONS = 48,
    WAVE_LAYERS = 3,
    OUTPUT_ROW = 4 + (WAVE_LAYERS - 1) * (NEURONS + 1),
    NETWORK_WEIGHTS = (OUTPUT_ROW + 1) * NEURONS + 1
};

typedef struct network {
    float all[NETWORK_WEIGHTS - 1 + MAX_LANES];
} network;

/* The network's input is (point - centre) / unit, and its output is in that unit too. */
typedef struct neural_field {
    sdf_field base;
    field_domain domain;
    vec3 centre;
    float unit;
    _Alignas(64) network weights;
    float reversed[WAVE_LAYERS - 1][NEURONS * NEURONS]; /* the later layers' weights, transposed */
} neural_field;

typedef struct neural_kernels {
    void (*sample)(const neural_field *field, const field_batch *batch);
    /* With lanes across neurons, for the network's input and in its unit. */
    field_sample (*sample_point)(const neural_field *field, vec3 input);
} neural_kernels;

LANES_DECLARE(neural_kernels, cairn__neural_kernels);

static inline int inputs_of(int layer)
{
    return layer == 0 ? 3 : NEURONS;
}

static inline int first_row(int layer)
{
    return layer == 0 ? 0 : 4 + (layer - 1) * (NEURONS + 1);
}

static inline const float *network_row(const network *weights, int row)
{
    return &weights->all[row * NEURONS];
}

/* With zero weights. The caller sets them, and then finishes the field. */
neural_field *cairn__neural_create(const aabb *bounds, const cairn_allocator *allocator);
void cairn__neural_finish(neural_field *field);

/* Brings `reversed` up to date. */
void cairn__neural_reverse(neural_field *field);

#endif
