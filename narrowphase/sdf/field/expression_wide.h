/* An expression's value and exact gradient, across lanes. Each leaf is a true distance. A blend is
 * the quadratic smooth minimum (Quilez, 2013), whose gradient is a mean of its children's. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_EXPRESSION_WIDE_H
#define CAIRN_NARROWPHASE_SDF_FIELD_EXPRESSION_WIDE_H

#include "narrowphase/sdf/field/expression.h"
#include "narrowphase/sdf/field/wide_sample.h"

/* A point or gradient in the half plane through the axis of a round leaf. */
typedef struct meridian {
    wide out, up;
} meridian;

static inline wide signed_like(wide magnitude, wide sign)
{
    return wide_select(wide_less(sign, wide_zero()), wide_neg(magnitude), magnitude);
}

/* The distance from the origin, whose gradient at the origin itself is +x. */
static inline wide_sample distance_from_origin(wide3 p)
{
    const wide squared = wide3_dot(p, p), length = wide_sqrt(squared);
    const wide_mask apart = wide_less(wide_set(FLT_MIN), squared);
    const wide inverse = wide_div(wide_set(1), wide_select(apart, length, wide_set(1)));
    return (wide_sample){length,
                         wide3_select(apart, wide3_scale(p, inverse), wide3_set((vec3){1, 0, 0}))};
}

static inline wide_sample distance_from_box(wide3 p, vec3 half_extents)
{
    const wide zero = wide_zero(), one = wide_set(1);
    const wide3 past =
        wide3_sub((wide3){wide_abs(p.x), wide_abs(p.y), wide_abs(p.z)}, wide3_set(half_extents));
    const wide nearest_face = wide_max(past.x, wide_max(past.y, past.z));
    const wide_sample outer = distance_from_origin(
        (wide3){wide_max(past.x, zero), wide_max(past.y, zero), wide_max(past.z, zero)});
    const wide3 y_or_z =
        wide3_select(wide_less(past.y, past.z), (wide3){zero, zero, one}, (wide3){zero, one, zero});
    const wide3 face =
        wide3_select(wide_less(past.x, nearest_face), y_or_z, (wide3){one, zero, zero});
    const wide_mask outside = wide_less(wide_set(SHORTEST_LENGTH), outer.value);
    const wide3 slope = wide3_select(outside, outer.gradient, face);
    return (wide_sample){
        wide_select(outside, outer.value, nearest_face),
        {signed_like(slope.x, p.x), signed_like(slope.y, p.y), signed_like(slope.z, p.z)}};
}

/* In the meridian plane, as x and y: the nearer of the base and the slanted side. */
static inline wide_sample distance_from_cone(meridian at, float radius, float half_height)
{
    const float height = 2 * half_height, slant = sqrtf(radius * radius + height * height);
    const wide zero = wide_zero(), sine = wide_set(radius / slant);
    const wide cosine = wide_set(height / slant);
    const wide past_rim = wide_sub(at.out, wide_set(radius));
    const wide over_base = wide_add(at.up, wide_set(half_height));

    const wide off_side = wide_add_mul(wide_mul(past_rim, cosine), over_base, sine);
    const wide along_side = wide_sub_mul(wide_mul(over_base, cosine), past_rim, sine);
    const wide past_end = wide_sub(along_side, wide_clamp(along_side, zero, wide_set(slant)));
    const wide_sample side = distance_from_origin((wide3){off_side, past_end, zero});
    const wide3 side_slope = {
        wide_sub_mul(wide_mul(side.gradient.x, cosine), side.gradient.y, sine),
        wide_add_mul(wide_mul(side.gradient.x, sine), side.gradient.y, cosine), zero};

    const wide_sample to_base = {wide_neg(over_base), {zero, wide_set(-1), zero}};
    const wide_sample inner = sample_select(wide_less(off_side, to_base.value), to_base,
                                            (wide_sample){off_side, {cosine, sine, zero}});
    const wide_mask under_base = mask_and(wide_less(over_base, zero), wide_less(past_rim, zero));
    const wide_sample outer =
        sample_select(under_base, to_base, (wide_sample){side.value, side_slope});
    return sample_select(wide_less(zero, inner.value), outer, inner);
}

static inline wide_sample distance_from_round_leaf(const expression_step *leaf, wide3 p)
{
    const wide zero = wide_zero();
    const wide_sample axis = distance_from_origin((wide3){p.x, zero, p.z});
    wide_sample flat;
    if (leaf->op == CAIRN_SDF_TORUS) {
        flat = distance_from_origin(
            (wide3){wide_sub(axis.value, wide_set(leaf->major_radius)), p.y, zero});
        flat.value = wide_sub(flat.value, wide_set(leaf->radius));
    } else if (leaf->op == CAIRN_SDF_CYLINDER) {
        flat = distance_from_box((wide3){axis.value, p.y, zero},
                                 (vec3){leaf->radius, leaf->half_height, FLT_MAX});
    } else {
        flat = distance_from_cone((meridian){axis.value, p.y}, leaf->radius, leaf->half_height);
    }
    return (wide_sample){flat.value,
                         {wide_mul(axis.gradient.x, flat.gradient.x), flat.gradient.y,
                          wide_mul(axis.gradient.z, flat.gradient.x)}};
}

/* In the leaf's own frame. A sphere is a capsule of no height. */
static inline wide_sample distance_from_leaf(const expression_step *leaf, wide3 p)
{
    if (leaf->op == CAIRN_SDF_BOX) return distance_from_box(p, leaf->half_extents);
    if (leaf->op != CAIRN_SDF_SPHERE && leaf->op != CAIRN_SDF_CAPSULE)
        return distance_from_round_leaf(leaf, p);
    const wide end = wide_set(leaf->half_height);
    p.y = wide_sub(p.y, wide_clamp(p.y, wide_neg(end), end));
    wide_sample found = distance_from_origin(p);
    found.value = wide_sub(found.value, wide_set(leaf->radius));
    return found;
}

static inline wide_sample distance_from_placed_leaf(const expression_step *leaf, wide3 point)
{
    wide3 p = wide3_sub(point, wide3_set(leaf->position));
    const wide3 x = wide3_set(leaf->rotation.x), y = wide3_set(leaf->rotation.y);
    const wide3 z = wide3_set(leaf->rotation.z);
    if (leaf->turned) p = (wide3){wide3_dot(x, p), wide3_dot(y, p), wide3_dot(z, p)};
    wide_sample found = distance_from_leaf(leaf, p);
    const wide3 slope = found.gradient;
    if (leaf->turned)
        found.gradient = wide3_along(wide3_along(wide3_scale(x, slope.x), y, slope.y), z, slope.z);
    return found;
}

static inline wide_sample complement(wide_sample a)
{
    return (wide_sample){wide_neg(a.value), wide3_scale(a.gradient, wide_set(-1))};
}

static inline wide_sample smooth_union(wide_sample a, wide_sample b, float blend)
{
    const wide_mask b_nearer = wide_less(b.value, a.value);
    const wide_sample nearer = sample_select(b_nearer, b, a);
    if (blend == 0) return nearer;
    const wide gap = wide_div(wide_abs(wide_sub(a.value, b.value)), wide_set(blend));
    const wide share = wide_mul(wide_max(wide_sub(wide_set(1), gap), wide_zero()), wide_set(0.5f));
    const wide3 other = wide3_select(b_nearer, a.gradient, b.gradient);
    return (wide_sample){wide_sub_mul(nearer.value, wide_mul(share, share), wide_set(blend)),
                         wide3_along(nearer.gradient, wide3_sub(other, nearer.gradient), share)};
}

static inline wide_sample combine(const expression_step *branch, wide_sample a, wide_sample b)
{
    if (branch->op == CAIRN_SDF_UNION) return smooth_union(a, b, branch->blend);
    const wide_sample removed = branch->op == CAIRN_SDF_SUBTRACT ? b : complement(b);
    return complement(smooth_union(complement(a), removed, branch->blend));
}

static inline wide_sample expression_sample_wide(const sdf_field *field, wide3 point)
{
    const expression_field *expression = (const expression_field *)field;
    wide_sample waiting[CAIRN_SDF_MAX_DEPTH];
    wide_sample top = distance_from_placed_leaf(&expression->steps[0], point);
    int depth = 0;
    for (int i = 1; i < expression->step_count; i++) {
        const expression_step *step = &expression->steps[i];
        if (op_is_leaf(step->op)) {
            waiting[depth++] = top;
            top = distance_from_placed_leaf(step, point);
        } else if (depth > 0) {
            top = combine(step, waiting[--depth], top);
        }
    }
    return top;
}

#endif
