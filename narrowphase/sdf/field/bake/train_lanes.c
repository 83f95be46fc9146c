/* Backpropagation and descent. Lanes run across neurons, so that every sum is in a fixed order. */
#include "narrowphase/sdf/field/bake/train.h"

#include "narrowphase/sdf/field/neural_wide.h"

#include <string.h>

/* A block of products that stays in registers. */
enum { BLOCK_ROWS = 4, BLOCK_WIDES = 3, INPUT_STRIDE = NEURONS + MAX_LANES };

/* The loss is the error's size, as the surface's is measured, but rounded within this of zero. */
static const float LOSS_ROUNDING = 1e-3f;

/* Keeps Adam's step finite where a weight has had no gradient. */
static const float LEAST_GRADIENT = 1e-6f;

/* A matrix with any layout. */
typedef struct strided {
    const float *first;
    int next_row, next_column;
} strided;

/* out = a b, where b and out are NEURONS wide, and `rows` is a multiple of BLOCK_ROWS. */
static void multiply(strided a, const float *b, int rows, int depth, float *out)
{
    for (int row = 0; row < rows; row += BLOCK_ROWS)
        for (int column = 0; column < NEURONS; column += BLOCK_WIDES * LANES) {
            wide sums[BLOCK_ROWS][BLOCK_WIDES];
            for (int i = 0; i < BLOCK_ROWS; i++)
                for (int j = 0; j < BLOCK_WIDES; j++) sums[i][j] = wide_zero();
            for (int k = 0; k < depth; k++)
                for (int i = 0; i < BLOCK_ROWS; i++) {
                    const wide factor =
                        wide_set(a.first[(row + i) * a.next_row + k * a.next_column]);
                    for (int j = 0; j < BLOCK_WIDES; j++)
                        sums[i][j] = wide_add_mul(sums[i][j], factor,
                                                  wide_load(b + k * NEURONS + column + j * LANES));
                }
            for (int i = 0; i < BLOCK_ROWS; i++)
                for (int j = 0; j < BLOCK_WIDES; j++)
                    wide_store(out + (row + i) * NEURONS + column + j * LANES, sums[i][j]);
        }
}

static void forward(const network *weights, shard *s, int layer)
{
    multiply((strided){(const float *)s->inputs[layer], INPUT_STRIDE, 1},
             network_row(weights, first_row(layer)), SHARD_SAMPLES, inputs_of(layer) + 1,
             (float *)s->slopes[layer]);
    for (int i = 0; i < SHARD_SAMPLES; i++)
        for (int j = 0; j < NEURONS; j += LANES) {
            const wave found = wave_at(wide_load(&s->slopes[layer][i][j]));
            wide_store(&s->inputs[layer + 1][i][j], found.height);
            wide_store(&s->slopes[layer][i][j], found.slope);
        }
}

static void add_scaled(float *sum, const float *row, float factor)
{
    for (int j = 0; j < NEURONS; j += LANES)
        wide_store(sum + j, wide_add_mul(wide_load(sum + j), wide_load(row + j), wide_set(factor)));
}

/* Sets the errors in the last wave layer's outputs, and the gradient of the output's weights. */
static void compare(const network *weights, shard *s, float (*errors)[NEURONS])
{
    const float *output = network_row(weights, OUTPUT_ROW);
    float values[SHARD_SAMPLES];
    for (int i = 0; i < SHARD_SAMPLES; i++) values[i] = output[NEURONS];
    for (int j = 0; j < NEURONS; j++)
        for (int i = 0; i < SHARD_SAMPLES; i++)
            values[i] += output[j] * s->inputs[WAVE_LAYERS][i][j];

    float *gradient = &s->gradient.all[OUTPUT_ROW * NEURONS];
    memset(gradient, 0, (NEURONS + 1) * sizeof *gradient);
    for (int i = 0; i < SHARD_SAMPLES; i++) {
        const float error = clamp_float((values[i] - s->targets[i]) / LOSS_ROUNDING, -1, 1);
        memset(errors[i], 0, sizeof errors[i]);
        add_scaled(errors[i], output, error);
        add_scaled(gradient, s->inputs[WAVE_LAYERS][i], error);
        gradient[NEURONS] += error;
    }
}

static void backward(const neural_field *field, shard *s, int layer)
{
    float(*errors)[NEURONS] = s->errors[layer % 2];
    float *gradient = &s->gradient.all[first_row(layer) * NEURONS];
    float *biases = gradient + inputs_of(layer) * NEURONS;
    memset(biases, 0, NEURONS * sizeof *biases);
    for (int i = 0; i < SHARD_SAMPLES; i++) {
        for (int j = 0; j < NEURONS; j += LANES)
            wide_store(&errors[i][j],
                       wide_mul(wide_load(&errors[i][j]), wide_load(&s->slopes[layer][i][j])));
        add_scaled(biases, errors[i], 1);
    }
    /* The first layer's three rows are rounded up to a block by its row of biases. */
    multiply((strided){(const float *)s->inputs[layer], 1, INPUT_STRIDE}, (const float *)errors,
             layer == 0 ? BLOCK_ROWS : NEURONS, SHARD_SAMPLES, gradient);
    if (layer > 0)
        multiply((strided){(const float *)errors, NEURONS, 1}, field->reversed[layer - 1],
                 SHARD_SAMPLES, NEURONS, (float *)s->errors[(layer - 1) % 2]);
}

static void differentiate(const neural_field *field, shard *s)
{
    for (int layer = 0; layer < WAVE_LAYERS; layer++) forward(&field->weights, s, layer);
    compare(&field->weights, s, s->errors[(WAVE_LAYERS - 1) % 2]);
    for (int layer = WAVE_LAYERS - 1; layer >= 0; layer--) backward(field, s, layer);
}

static wide running_mean(float *mean, wide sample, float kept)
{
    const wide updated =
        wide_add_mul(wide_mul(wide_load(mean), wide_set(kept)), sample, wide_set(1 - kept));
    wide_store(mean, updated);
    return updated;
}

static void descend(network *weights, adam *state, const shard shards[SHARDS])
{
    for (int i = 0; i < COUNT_OF(weights->all); i += LANES) {
        wide gradient = wide_zero();
        for (int j = 0; j < SHARDS; j++)
            gradient = wide_add(gradient, wide_load(&shards[j].gradient.all[i]));
        const wide mean = running_mean(&state->mean.all[i], gradient, MEAN_KEPT);
        const wide mean_square = running_mean(&state->mean_square.all[i],
                                              wide_mul(gradient, gradient), MEAN_SQUARE_KEPT);
        const wide step =
            wide_div(mean, wide_add(wide_sqrt(mean_square), wide_set(LEAST_GRADIENT)));
        wide_store(&weights->all[i],
                   wide_sub_mul(wide_load(&weights->all[i]), step, wide_set(state->rate)));
    }
}

const train_kernels LANES_NAME(cairn__train_kernels) = {differentiate, descend};
