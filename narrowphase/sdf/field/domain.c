/* Ranges of a field that is known only within a box. */
#include "narrowphase/sdf/field/domain.h"

/* Covers the rounding of a few float operations. */
static const float ROUNDING = 8 * FLT_EPSILON;

static vec3 clamped(const field_domain *domain, vec3 p)
{
    return vec3_min(vec3_max(p, domain->min), domain->max);
}

static float extended(const field_domain *domain, float value, vec3 past, float rounding)
{
    const float added = domain_added_square(domain, wide3_set(past)), gap = max_float(value, 0);
    return added > 0 ? sqrtf(added + gap * gap) * (1 + rounding) : value;
}

interval cairn__domain_range(const sdf_field *field, const field_domain *domain,
                             domain_range *within, vec3 centre, vec3 half)
{
    const vec3 min = vec3_sub(centre, half), max = vec3_add(centre, half), zero = {0, 0, 0};
    const interval inner = within(field, clamped(domain, min), clamped(domain, max));
    const vec3 least_past = vec3_max(vec3_sub(min, domain->max), vec3_sub(domain->min, max));
    const vec3 most_past = vec3_max(vec3_sub(max, domain->max), vec3_sub(domain->min, min));
    return (interval){extended(domain, inner.low, vec3_max(least_past, zero), -ROUNDING),
                      extended(domain, inner.high, vec3_max(most_past, zero), ROUNDING)};
}

interval cairn__range_from_steepness(const sdf_field *field, vec3 min, vec3 max)
{
    const vec3 centre = vec3_scale(vec3_add(min, max), 0.5f);
    const float value = field_sample_at(field, centre).value;
    const float radius = vec3_length(vec3_sub(max, centre)) + ROUNDING * vec3_length(centre);
    const float spread = field->steepness * radius + ROUNDING * fabsf(value);
    return (interval){value - spread, value + spread};
}
