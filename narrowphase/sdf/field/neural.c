/* A network as a field. */
#include "narrowphase/sdf/field/neural.h"

#include "base/memory.h"
#include "narrowphase/sdf/field/probe.h"

enum { STEEPNESS_SAMPLES = 20000 };

/* How far past its bounds the network is trained and asked, as a share of their longest side. */
static const double DOMAIN_MARGIN = 0.1;

/* The finest detail, as a share of the longest side. */
static const double DETAIL = 1.0 / 128;

/* Intervals through a network are too loose to use, so its steepness is sampled, with this to
 * spare. */
static const float STEEPNESS_SPARE = 1.1f;

static void sample_batch(const sdf_field *field, const field_batch *batch, cairn_simd simd)
{
    LANES_SELECT(cairn__neural_kernels, simd)->sample((const neural_field *)field, batch);
}

static field_sample sample_point(const sdf_field *field, vec3 point)
{
    const neural_field *neural = (const neural_field *)field;
    const wide3 clamped = domain_clamp(&neural->domain, wide3_set(point));
    const vec3 within = {clamped.x, clamped.y, clamped.z};
    const cairn_simd simd = cairn__simd_best();
    const field_sample found =
        LANES_SELECT(cairn__neural_kernels, simd)
            ->sample_point(neural, vec3_scale(vec3_sub(within, neural->centre), 1 / neural->unit));
    return only_sample(domain_extend(
        &neural->domain, (wide_sample){found.value * neural->unit, wide3_set(found.gradient)},
        wide3_set(vec3_sub(point, within))));
}

static interval range(const sdf_field *field, vec3 centre, vec3 half)
{
    return cairn__domain_range(field, &((const neural_field *)field)->domain,
                               cairn__range_from_steepness, centre, half);
}

static const field_methods NEURAL_METHODS = {sample_batch, sample_point, range};

neural_field *cairn__neural_create(const aabb *bounds, const cairn_allocator *allocator)
{
    neural_field *field = cairn__allocate_zeroed(allocator, 1, sizeof *field);
    if (!field) return NULL;
    const double size = longest_side(bounds);
    const aabb domain = aabb_grown(bounds, DOMAIN_MARGIN * size);
    field->base =
        (sdf_field){&NEURAL_METHODS, CAIRN_SDF_NEURAL, *bounds, (float)(DETAIL * size), 1};
    field->domain = domain_around(bounds, vec3_from(domain.min), vec3_from(domain.max));
    field->centre = vec3_from(aabb_centre(bounds));
    field->unit = (float)(size / 2);
    return field;
}

void cairn__neural_reverse(neural_field *field)
{
    for (int layer = 1; layer < WAVE_LAYERS; layer++) {
        const float *weights = network_row(&field->weights, first_row(layer));
        for (int i = 0; i < NEURONS; i++)
            for (int j = 0; j < NEURONS; j++)
                field->reversed[layer - 1][i * NEURONS + j] = weights[j * NEURONS + i];
    }
}

void cairn__neural_finish(neural_field *field)
{
    cairn__neural_reverse(field);
    const vec3 extent = vec3_sub(field->domain.max, field->domain.min);
    float steepest = 1;
    for (int i = 0; i < STEEPNESS_SAMPLES; i++) {
        const vec3 point = vec3_add(field->domain.min, vec3_mul(even_spread(i), extent));
        steepest = max_float(steepest, vec3_length(sample_point(&field->base, point).gradient));
    }
    field->base.steepness = STEEPNESS_SPARE * steepest;
}
