/* Carrying a field that is known only within a box to all of space. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_DOMAIN_H
#define CAIRN_NARROWPHASE_SDF_FIELD_DOMAIN_H

#include "narrowphase/sdf/field/wide_sample.h"

typedef struct field_domain {
    vec3 min, max;
    vec3 margin; /* the solid is at least this far inside each pair of faces */
} field_domain;

static inline field_domain domain_around(const aabb *solid, vec3 min, vec3 max)
{
    const vec3 margin =
        vec3_min(vec3_sub(vec3_from(solid->min), min), vec3_sub(max, vec3_from(solid->max)));
    return (field_domain){min, max, vec3_max(margin, (vec3){0, 0, 0})};
}

/* Any float comes out inside, NaN included. */
static inline wide3 domain_clamp(const field_domain *domain, wide3 p)
{
    const wide3 min = wide3_set(domain->min), max = wide3_set(domain->max);
    return (wide3){wide_clamp(p.x, min.x, max.x), wide_clamp(p.y, min.y, max.y),
                   wide_clamp(p.z, min.z, max.z)};
}

/* The least that going `past` the box adds to the squared distance from any point of the solid. */
static inline wide domain_added_square(const field_domain *domain, wide3 past)
{
    const wide3 size = {wide_abs(past.x), wide_abs(past.y), wide_abs(past.z)};
    return wide3_dot(size, wide3_add(size, wide3_set(vec3_scale(domain->margin, 2))));
}

/* The field at `past` beyond the clamped point that gave `within`. The value is a lower bound. The
 * gradient points away from the part of the surface that is nearest to the clamped point. */
static inline wide_sample domain_extend(const field_domain *domain, wide_sample within, wide3 past)
{
    const wide added = domain_added_square(domain, past);
    const wide_mask outside = wide_less(wide_zero(), added);
    if (!mask_bits(outside)) return within;
    const wide gap = wide_max(within.value, wide_zero());
    const wide3 away = wide3_along(past, within.gradient, gap);
    const wide length = wide_max(wide_sqrt(wide3_dot(away, away)), wide_set(SHORTEST_LENGTH));
    const wide_sample beyond = {wide_sqrt(wide_add_mul(added, gap, gap)),
                                wide3_scale(away, wide_div(wide_set(1), length))};
    return sample_select(outside, beyond, within);
}

/* Bounds a field over the box from `min` to `max`, which lies within its domain. */
typedef interval domain_range(const sdf_field *field, vec3 min, vec3 max);

/* The range over any box, of a field that domain_extend carries beyond `domain`. */
interval cairn__domain_range(const sdf_field *field, const field_domain *domain,
                             domain_range *within, vec3 centre, vec3 half);

/* A domain_range from the value at the centre and the field's steepness. */
interval cairn__range_from_steepness(const sdf_field *field, vec3 min, vec3 max);

#endif
