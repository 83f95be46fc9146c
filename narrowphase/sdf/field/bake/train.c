/* Overfitting one network to one shape (Davies, Nowrouzezahrai and Jacobson, 2020). Every batch is
 * drawn afresh from the shape's grid, mostly near the surface, by a generator that depends only on
 * the step. */
#include "narrowphase/sdf/field/bake/train.h"

#include "base/error.h"
#include "base/hash.h"
#include "narrowphase/sdf/field/surface.h"

enum { STEPS_A_REPORT = 100, WARM_UP_STEPS = 300 };

/* Adam's rate at its highest; it falls evenly to zero. */
static const float PEAK_RATE = 1e-3f;

/* The first weights' sizes, in turns: waves about as long as the shape, and then a variance that
 * stays the same from layer to layer (Sitzmann et al., 2020). */
static const float FIRST_SPREAD = 0.8f, HIDDEN_SPREAD = 0.04f, OUTPUT_SPREAD = 0.01f;

/* How far each of eight samples in turn may lie from the surface, in the network's units. Zero
 * means anywhere in its domain. */
static const float SCATTER[8] = {0.005f, 0.01f, 0.01f, 0.02f, 0.04f, 0.08f, 0.2f, 0};

/* The room left round the teacher's bounds for the network's error, as a share of their size. */
static const double BOUNDS_SLACK = 0.01;

typedef struct trainer {
    shard shards[SHARDS];
    adam optimiser;
    const sdf_field *teacher;
    field_surface surface;
    neural_field *student;
    const bake_job *job;
    const train_kernels *kernels;
    int step, steps;
    float mean_start, mean_square_start; /* the share of each of Adam's means that is still zero */
} trainer;

static uint32_t next_bits(uint64_t *state)
{
    *state += 1;
    return (uint32_t)(hash_word(hash_word(*state, 0), 0) >> 32);
}

/* From -1 to 1. */
static float next_signed(uint64_t *state)
{
    return (float)(next_bits(state) >> 8) * 0x1p-23f - 1;
}

static vec3 next_point(const trainer *t, uint64_t *state, float scatter)
{
    vec3 offset;
    offset.x = next_signed(state);
    offset.y = next_signed(state);
    offset.z = next_signed(state);
    const neural_field *student = t->student;
    const vec3 half = vec3_sub(student->domain.max, student->centre);
    if (scatter == 0) return vec3_add(student->centre, vec3_mul(offset, half));
    const vec3 vertex = t->surface.positions[next_bits(state) % (uint32_t)t->surface.vertex_count];
    return vec3_along(vertex, offset, scatter * student->unit);
}

static void train_shards(void *context, int begin, int end, int worker)
{
    (void)worker;
    trainer *t = context;
    for (int index = begin; index < end; index++) {
        shard *s = &t->shards[index];
        uint64_t state = (uint64_t)(t->step * SHARDS + index + 1) << 32;
        float x[SHARD_SAMPLES], y[SHARD_SAMPLES], z[SHARD_SAMPLES];
        for (int i = 0; i < SHARD_SAMPLES; i++) {
            const vec3 point = next_point(t, &state, SCATTER[i % COUNT_OF(SCATTER)]);
            const vec3 input =
                vec3_scale(vec3_sub(point, t->student->centre), 1 / t->student->unit);
            for (int axis = 0; axis < 3; axis++) s->inputs[0][i][axis] = vec3_at(input, axis);
            x[i] = point.x;
            y[i] = point.y;
            z[i] = point.z;
        }
        const field_batch batch = {
            .x = x, .y = y, .z = z, .value = s->targets, .count = SHARD_SAMPLES};
        field_sample_batch(t->teacher, &batch, t->job->simd);
        for (int i = 0; i < SHARD_SAMPLES; i++) s->targets[i] /= t->student->unit;
        t->kernels->differentiate(t->student, s);
    }
}

static void take_steps(void *context)
{
    trainer *t = context;
    for (const int end = min_int(t->step + STEPS_A_REPORT, t->steps); t->step < end; t->step++) {
        cairn__neural_reverse(t->student);
        cairn__tasks_for(t->job->pool, SHARDS, 1, train_shards, t);

        /* Held above zero, so that they never become denormal and slow. */
        t->mean_start = max_float(t->mean_start * MEAN_KEPT, FLT_EPSILON);
        t->mean_square_start = max_float(t->mean_square_start * MEAN_SQUARE_KEPT, FLT_EPSILON);
        const float schedule =
            min_float((float)(t->step + 1) / WARM_UP_STEPS, 1 - (float)t->step / (float)t->steps);
        t->optimiser.rate =
            PEAK_RATE * schedule * sqrtf(1 - t->mean_square_start) / (1 - t->mean_start);
        t->kernels->descend(&t->student->weights, &t->optimiser, t->shards);
    }
}

static void start(trainer *t)
{
    uint64_t state = 0;
    for (int i = 0; i < NETWORK_WEIGHTS; i++) {
        const int row = i / NEURONS;
        const float spread = row < first_row(1) ? FIRST_SPREAD
                             : row < OUTPUT_ROW ? HIDDEN_SPREAD
                                                : OUTPUT_SPREAD;
        t->student->weights.all[i] = spread * next_signed(&state);
    }
    for (shard *s = t->shards; s < t->shards + SHARDS; s++)
        for (int layer = 0; layer < WAVE_LAYERS; layer++)
            for (int i = 0; i < SHARD_SAMPLES; i++) s->inputs[layer][i][inputs_of(layer)] = 1;
    t->mean_start = t->mean_square_start = 1;
}

static bool train(trainer *t, bake_job *job)
{
    if (!cairn__surface_extract(t->teacher, t->teacher->feature, job->allocator, &t->surface) ||
        !cairn__check_positive(t->surface.vertex_count, "the solid's area"))
        return false;
    start(t);
    cairn__bake_stage(job, 0.95f);
    while (t->step < t->steps) {
        if (!cairn__bake_report(job, (float)t->step / (float)t->steps)) return false;
        cairn__tasks_session(job->pool, take_steps, t);
    }
    cairn__neural_finish(t->student);
    return true;
}

sdf_field *cairn__neural_train(const sdf_field *teacher, int steps, bake_job *job)
{
    const aabb bounds = aabb_grown(&teacher->bounds, BOUNDS_SLACK * longest_side(&teacher->bounds));
    neural_field *student = cairn__neural_create(&bounds, job->allocator);
    trainer *t = cairn__allocate_zeroed(job->allocator, 1, sizeof *t);
    bool trained = false;
    if (student && t) {
        t->teacher = teacher;
        t->student = student;
        t->steps = steps;
        t->job = job;
        t->kernels = LANES_SELECT(cairn__train_kernels, job->simd);
        trained = train(t, job);
        cairn__surface_release(&t->surface, job->allocator);
    }
    cairn__release(job->allocator, t);
    if (trained) return &student->base;
    cairn__release(job->allocator, student);
    return NULL;
}
