/* Evaluating a blend of points: see blend.h. */
#include "narrowphase/shapes/smooth/blend.h"

#include "base/error.h"

/* A weight this small moves neither the support point nor a radius of curvature noticeably. */
static const double LEAST_WEIGHT = 1e-14;

bool cairn__check_sharpness(double sharpness)
{
    return cairn__check_range(sharpness, 2, 1e4, "sharpness");
}

blend cairn__blend_of(const dvec3 *points, int count, double sharpness)
{
    double furthest = 0;
    for (int i = 0; i < count; i++) furthest = max_double(furthest, dvec3_length(points[i]));
    return (blend){.points = points,
                   .count = count,
                   .power = norm_power_of(sharpness),
                   .cutoff = sharpness > 2 ? cairn__pow(LEAST_WEIGHT, 1 / (sharpness - 2)) : 0,
                   .reach = furthest * cairn__pow(count, 1 / sharpness)};
}

static inline void find_terms(const blend *b, dvec3 direction, blend_terms *terms)
{
    double top = 0;
    for (int i = 0; i < b->count; i++) {
        terms->height[i] = dvec3_dot(b->points[i], direction);
        top = max_double(terms->height[i], top);
    }
    /* Without a branch, which no processor could predict. */
    const double least = b->cutoff * top, inverse = 1 / top;
    int count = 0;
    for (int i = 0; i < b->count; i++) {
        const double height = terms->height[i];
        terms->index[count] = (uint8_t)i;
        terms->height[count] = height;
        count += height > least;
    }
    double sum = 0;
    for (int i = 0; i < count; i++) {
        // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): count <= b->count
        const double ratio = terms->height[i] * inverse;
        terms->weight[i] = norm_weight(&b->power, ratio);
        sum += terms->weight[i] * (ratio * ratio);
    }
    const double root = norm_root(&b->power, sum);
    terms->count = count;
    terms->h = top * root;
    terms->scale = root * root / sum;
}

void cairn__blend_terms(const blend *b, dvec3 direction, blend_terms *terms)
{
    find_terms(b, direction, terms);
}

dvec3 cairn__blend_support(const blend *b, dvec3 direction)
{
    blend_terms terms;
    find_terms(b, direction, &terms);
    dvec3 sum = {0};
    for (int i = 0; i < terms.count; i++)
        sum = dvec3_along(sum, b->points[terms.index[i]], terms.weight[i] * terms.height[i]);
    return dvec3_scale(sum, terms.scale / terms.h);
}

support_jet cairn__blend_jet(const blend *b, const dmat3 *frame)
{
    blend_terms terms;
    find_terms(b, frame->z, &terms);
    dvec2 first = {0};
    sym2 second = {0};
    for (int i = 0; i < terms.count; i++) {
        const dvec2 across = frame_across(frame, b->points[terms.index[i]]);
        first = dvec2_along(first, across, terms.weight[i] * terms.height[i]);
        second = sym2_add_square(second, across, terms.weight[i]);
    }
    const double inverse = 1 / terms.h;
    const dvec2 point = dvec2_scale(first, terms.scale * inverse);
    const sym2 spread = sym2_add_square(sym2_scale(second, terms.scale), point, -1);
    return (support_jet){{point.x, point.y, terms.h},
                         sym2_scale(spread, (b->power.q - 1) * inverse)};
}

/* Slide each point along its ray from the origin onto the supporting plane, and let y be its height
 * along another direction m. The shares (height / h)^q sum to 1, and by Hoelder's inequality h(m)
 * is at least the root mean square of max(y, 0), whereas point . m is the mean of y. The difference
 * is at least half the variance of y, once each share is divided by a length that allows for the
 * clamp at 0. */
sym2 cairn__blend_inner_radii(const blend *b, const dmat3 *frame)
{
    blend_terms terms;
    find_terms(b, frame->z, &terms);
    double total = 0;
    dvec2 first = {0};
    sym2 second = {0};
    for (int i = 0; i < terms.count; i++) {
        const double stretch = terms.h / terms.height[i];
        const dvec2 slid = dvec2_scale(frame_across(frame, b->points[terms.index[i]]), stretch);
        const double distance = sqrt(dvec2_dot(slid, slid) + terms.h * terms.h);
        const double span = (b->reach + distance) * stretch;
        const double share =
            terms.weight[i] * terms.scale * (b->reach + 2 * distance) / (span * span);
        total += share;
        first = dvec2_along(first, slid, share);
        second = sym2_add_square(second, slid, share);
    }
    return sym2_add_square(second, first, -1 / total);
}
