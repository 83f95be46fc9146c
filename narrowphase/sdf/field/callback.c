/* A field that the user computes. */
#include "base/error.h"
#include "narrowphase/sdf/field/domain.h"
#include "narrowphase/sdf/field/sdf_shape.h"

/* How far past its bounds the user's function is asked, as a share of their longest side. */
static const double DOMAIN_MARGIN = 0.1;

/* Past this, the value says too little of the distance for any search to end. */
static const double STEEPEST = 1000;

typedef struct callback_field {
    sdf_field base;
    field_domain domain;
    float (*evaluate)(void *context, vec3 point, vec3 *gradient);
    void *context;
} callback_field;

static field_sample sample_point(const sdf_field *field, vec3 point)
{
    const callback_field *user = (const callback_field *)field;
    const wide3 clamped = domain_clamp(&user->domain, wide3_set(point));
    vec3 gradient = {0, 0, 0};
    float value = user->evaluate(user->context, (vec3){clamped.x, clamped.y, clamped.z}, &gradient);

    /* A formula that divides by zero at its centre must not poison the world. */
    if (!isfinite(value)) value = field->feature;
    if (!vec3_is_finite(gradient)) gradient = (vec3){0, 0, 0};
    return only_sample(domain_extend(&user->domain, (wide_sample){value, wide3_set(gradient)},
                                     wide3_sub(wide3_set(point), clamped)));
}

static void sample_batch(const sdf_field *field, const field_batch *batch, cairn_simd simd)
{
    (void)simd;
    for (int i = 0; i < batch->count; i++) {
        const field_sample found =
            sample_point(field, (vec3){batch->x[i], batch->y[i], batch->z[i]});
        batch_store(batch, i, (wide_sample){found.value, wide3_set(found.gradient)});
    }
}

static interval range(const sdf_field *field, vec3 centre, vec3 half)
{
    return cairn__domain_range(field, &((const callback_field *)field)->domain,
                               cairn__range_from_steepness, centre, half);
}

static const field_methods CALLBACK_METHODS = {sample_batch, sample_point, range};

static bool check_bounds(const aabb *bounds)
{
    for (int axis = 0; axis < 3; axis++) {
        const double min = dvec3_at(bounds->min, axis), max = dvec3_at(bounds->max, axis);
        if (!cairn__check_range(min, -MAX_SHAPE_SIZE, MAX_SHAPE_SIZE, "bounds.min") ||
            !cairn__check_range(max, min + MIN_SHAPE_SIZE, MAX_SHAPE_SIZE, "bounds.max"))
            return false;
    }
    return true;
}

cairn_sdf_callback_def cairn_sdf_callback_defaults(void)
{
    return (cairn_sdf_callback_def){.max_gradient = 1};
}

cairn_shape *cairn_shape_sdf_callback(const cairn_sdf_callback_def *def)
{
    if (!check_pointer(def, "def")) return NULL;
    if (!def->evaluate) {
        cairn__fail(CAIRN_ERROR_ARGUMENT, "evaluate is null");
        return NULL;
    }
    if (!check_bounds(&def->bounds) ||
        !cairn__check_range(def->max_gradient, 1 / STEEPEST, STEEPEST, "max_gradient") ||
        !cairn__check_allocator(&def->allocator, "allocator"))
        return NULL;
    callback_field *user = cairn__allocate(&def->allocator, 1, sizeof *user);
    if (!user) return NULL;
    const double size = longest_side(&def->bounds);
    const aabb domain = aabb_grown(&def->bounds, DOMAIN_MARGIN * size);
    *user = (callback_field){
        .base = {&CALLBACK_METHODS, CAIRN_SDF_CALLBACK, def->bounds, (float)size,
                 max_float(def->max_gradient, 1)},
        .domain = domain_around(&def->bounds, vec3_from(domain.min), vec3_from(domain.max)),
        .evaluate = def->evaluate,
        .context = def->context};
    return cairn__sdf_shape_create(&user->base, CAIRN_SDF_CALLBACK, &def->allocator);
}
