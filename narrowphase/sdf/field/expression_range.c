/* Interval arithmetic over an expression (Liu, Zhang et al., section 3). A turned leaf sees a
 * looser box than the one asked about, so each leaf's interval is also cut to what its slope
 * allows. */
#include "narrowphase/sdf/field/expression_wide.h"

/* Covers the rounding of a leaf's distance, as a share of the coordinates that go into it. */
static const float ROUNDING = 8 * FLT_EPSILON;

static float leaf_value(const expression_step *leaf, vec3 p)
{
    return distance_from_leaf(leaf, wide3_set(p)).value;
}

static float planar_length(float a, float b)
{
    return sqrtf(a * a + b * b);
}

/* `least` and `most` bound the size of each coordinate. */
static interval torus_range(const expression_step *torus, vec3 least, vec3 most)
{
    const float inner = planar_length(least.x, least.z) - torus->major_radius;
    const float outer = planar_length(most.x, most.z) - torus->major_radius;
    return (interval){planar_length(max_float(max_float(inner, -outer), 0), least.y) -
                          torus->radius,
                      planar_length(max_float(-inner, outer), most.y) - torus->radius};
}

/* Over a box in the leaf's own frame. */
static interval aligned_range(const expression_step *leaf, vec3 centre, vec3 half)
{
    const vec3 least = vec3_max(vec3_sub(vec3_abs(centre), half), (vec3){0, 0, 0});
    const vec3 most = vec3_add(vec3_abs(centre), half);
    if (leaf->op == CAIRN_SDF_TORUS) return torus_range(leaf, least, most);
    if (leaf->op != CAIRN_SDF_CONE)
        return (interval){leaf_value(leaf, least), leaf_value(leaf, most)};
    /* A cone's distance is convex along its axis, so it is largest at an end. */
    return (interval){-FLT_MAX,
                      max_float(leaf_value(leaf, (vec3){most.x, centre.y - half.y, most.z}),
                                leaf_value(leaf, (vec3){most.x, centre.y + half.y, most.z}))};
}

static interval leaf_range(const expression_step *leaf, vec3 centre, vec3 half)
{
    const mat3 *turn = &leaf->rotation;
    const mat3 spread = {vec3_abs(turn->x), vec3_abs(turn->y), vec3_abs(turn->z)};
    const interval aligned = aligned_range(
        leaf, mat3_unapply(turn, vec3_sub(centre, leaf->position)), mat3_unapply(&spread, half));

    /* The distance from a convex solid never falls below its tangent plane. */
    const field_sample middle = only_sample(distance_from_placed_leaf(leaf, wide3_set(centre)));
    const float radius = vec3_length(half);
    const float fall =
        leaf->op == CAIRN_SDF_TORUS ? radius : vec3_dot(vec3_abs(middle.gradient), half);
    const float slack = ROUNDING * (vec3_length(centre) + vec3_length(leaf->position) +
                                    vec3_length(leaf->half_extents) + radius);
    return (interval){max_float(aligned.low, middle.value - fall) - slack,
                      min_float(aligned.high, middle.value + radius) + slack};
}

static float combined_value(const expression_step *branch, float a, float b)
{
    return combine(branch, (wide_sample){.value = a}, (wide_sample){.value = b}).value;
}

/* Each branch rises with its first child, and rises or falls with its second. */
static interval branch_range(const expression_step *branch, interval a, interval b)
{
    if (branch->op == CAIRN_SDF_SUBTRACT) b = (interval){b.high, b.low};
    return (interval){combined_value(branch, a.low, b.low), combined_value(branch, a.high, b.high)};
}

interval cairn__expression_range(const sdf_field *field, vec3 centre, vec3 half)
{
    const expression_field *expression = (const expression_field *)field;
    interval waiting[CAIRN_SDF_MAX_DEPTH];
    interval top = leaf_range(&expression->steps[0], centre, half);
    int depth = 0;
    for (int i = 1; i < expression->step_count; i++) {
        const expression_step *step = &expression->steps[i];
        if (op_is_leaf(step->op)) {
            waiting[depth++] = top;
            top = leaf_range(step, centre, half);
        } else if (depth > 0) {
            top = branch_range(step, waiting[--depth], top);
        }
    }
    return top;
}
