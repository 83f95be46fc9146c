/* A network's value, and its gradient by backpropagation: for many points with lanes across them,
 * and for one with lanes across its neurons. Both take every sum in the same order. */
#include "narrowphase/sdf/field/neural_wide.h"

#include <string.h>

/* Sums that run side by side, to hide the latency of an addition. */
enum { STREAMS = 8 };

/* out = biases + in weights, where each of `in` is a lane for each point. `biases` may be NULL. */
static void layer_of_points(const wide *in, int inputs, const float *weights, const float *biases,
                            wide out[NEURONS])
{
    for (int first = 0; first < NEURONS; first += STREAMS) {
        wide sums[STREAMS];
        for (int j = 0; j < STREAMS; j++) sums[j] = wide_set(biases ? biases[first + j] : 0);
        for (int k = 0; k < inputs; k++)
            for (int j = 0; j < STREAMS; j++)
                sums[j] = wide_add_mul(sums[j], in[k], wide_set(weights[k * NEURONS + first + j]));
        for (int j = 0; j < STREAMS; j++) out[first + j] = sums[j];
    }
}

static wide3 gradient_of_points(const neural_field *field, wide slopes[WAVE_LAYERS][NEURONS])
{
    const float *first = network_row(&field->weights, 0);
    wide effects[NEURONS];
    for (int j = 0; j < NEURONS; j++)
        effects[j] = wide_set(network_row(&field->weights, OUTPUT_ROW)[j]);
    for (int layer = WAVE_LAYERS - 1; layer >= 0; layer--) {
        for (int j = 0; j < NEURONS; j++) slopes[layer][j] = wide_mul(slopes[layer][j], effects[j]);
        if (layer > 0)
            layer_of_points(slopes[layer], NEURONS, field->reversed[layer - 1], NULL, effects);
    }
    wide3 gradient = wide3_set((vec3){0, 0, 0});
    for (int j = 0; j < NEURONS; j++)
        gradient = wide3_along(
            gradient, wide3_set((vec3){first[j], first[NEURONS + j], first[2 * NEURONS + j]}),
            slopes[0][j]);
    return gradient;
}

static wide_sample sample_points(const neural_field *field, wide3 point, bool with_gradient)
{
    const wide3 within = domain_clamp(&field->domain, point);
    const wide3 input =
        wide3_scale(wide3_sub(within, wide3_set(field->centre)), wide_set(1 / field->unit));
    wide heights[NEURONS], slopes[WAVE_LAYERS][NEURONS];
    heights[0] = input.x;
    heights[1] = input.y;
    heights[2] = input.z;
    for (int layer = 0; layer < WAVE_LAYERS; layer++) {
        const float *weights = network_row(&field->weights, first_row(layer));
        layer_of_points(heights, inputs_of(layer), weights, weights + inputs_of(layer) * NEURONS,
                        slopes[layer]);
        for (int j = 0; j < NEURONS; j++) {
            const wave found = wave_at(slopes[layer][j]);
            heights[j] = found.height;
            slopes[layer][j] = found.slope;
        }
    }
    const float *output = network_row(&field->weights, OUTPUT_ROW);
    wide value = wide_set(output[NEURONS]);
    for (int j = 0; j < NEURONS; j++) value = wide_add_mul(value, heights[j], wide_set(output[j]));
    const wide_sample found = {wide_mul(value, wide_set(field->unit)),
                               with_gradient ? gradient_of_points(field, slopes) : input};
    return domain_extend(&field->domain, found, wide3_sub(point, within));
}

static void sample(const neural_field *field, const field_batch *batch)
{
    for (int i = 0; i < batch->count; i += LANES)
        batch_store(batch, i,
                    sample_points(field, batch_load(batch, i), batch->gradient_x != NULL));
}

static void layer_of_point(const float *in, int inputs, const float *weights, const float *biases,
                           float out[NEURONS])
{
    wide sums[NEURONS / LANES];
    for (int j = 0; j < NEURONS / LANES; j++)
        sums[j] = biases ? wide_load(biases + j * LANES) : wide_zero();
    for (int k = 0; k < inputs; k++)
        for (int j = 0; j < NEURONS / LANES; j++)
            sums[j] = wide_add_mul(sums[j], wide_set(in[k]),
                                   wide_load(weights + k * NEURONS + j * LANES));
    for (int j = 0; j < NEURONS / LANES; j++) wide_store(out + j * LANES, sums[j]);
}

static field_sample sample_point(const neural_field *field, vec3 input)
{
    float heights[NEURONS] = {input.x, input.y, input.z}, slopes[WAVE_LAYERS][NEURONS];
    for (int layer = 0; layer < WAVE_LAYERS; layer++) {
        const float *weights = network_row(&field->weights, first_row(layer));
        layer_of_point(heights, inputs_of(layer), weights, weights + inputs_of(layer) * NEURONS,
                       slopes[layer]);
        for (int j = 0; j < NEURONS; j += LANES) {
            const wave found = wave_at(wide_load(&slopes[layer][j]));
            wide_store(&heights[j], found.height);
            wide_store(&slopes[layer][j], found.slope);
        }
    }
    const float *first = network_row(&field->weights, 0);
    const float *output = network_row(&field->weights, OUTPUT_ROW);
    float effects[NEURONS];
    memcpy(effects, output, sizeof effects);
    for (int layer = WAVE_LAYERS - 1; layer >= 0; layer--) {
        for (int j = 0; j < NEURONS; j++) slopes[layer][j] *= effects[j];
        if (layer > 0)
            layer_of_point(slopes[layer], NEURONS, field->reversed[layer - 1], NULL, effects);
    }
    field_sample found = {.value = output[NEURONS]};
    for (int j = 0; j < NEURONS; j++) {
        found.value += heights[j] * output[j];
        found.gradient =
            vec3_along(found.gradient, (vec3){first[j], first[NEURONS + j], first[2 * NEURONS + j]},
                       slopes[0][j]);
    }
    return found;
}

const neural_kernels LANES_NAME(cairn__neural_kernels) = {sample, sample_point};
