/* Training a network on a grid. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_BAKE_TRAIN_H
#define CAIRN_NARROWPHASE_SDF_FIELD_BAKE_TRAIN_H

#include "narrowphase/sdf/field/bake/job.h"
#include "narrowphase/sdf/field/neural.h"

/* A batch is this many shards, whatever the threads, and their gradients are summed in order. */
enum { SHARDS = 4, SHARD_SAMPLES = 64 };

/* Each sample's inputs and then a 1, which the biases multiply, padded to whole lanes. */
typedef float layer_inputs[SHARD_SAMPLES][NEURONS + MAX_LANES];

typedef struct shard {
    layer_inputs inputs[WAVE_LAYERS + 1]; /* the caller sets the first, and every 1 */
    float slopes[WAVE_LAYERS][SHARD_SAMPLES][NEURONS];
    float errors[2][SHARD_SAMPLES][NEURONS]; /* of one layer, and the one before */
    float targets[SHARD_SAMPLES];
    network gradient;
} shard;

/* One step of Adam (Kingma and Ba, 2015). */
typedef struct adam {
    network mean, mean_square;
    float rate; /* with the correction for the means' start at zero */
} adam;

typedef struct train_kernels {
    void (*differentiate)(const neural_field *field, shard *s);
    void (*descend)(network *weights, adam *state, const shard shards[SHARDS]);
} train_kernels;

LANES_DECLARE(train_kernels, cairn__train_kernels);

/* How much of each of Adam's means is kept from one step to the next. */
#define MEAN_KEPT 0.9f
#define MEAN_SQUARE_KEPT 0.99f

/* A neural field like `teacher`. NULL on failure. */
sdf_field *cairn__neural_train(const sdf_field *teacher, int steps, bake_job *job);

#endif
