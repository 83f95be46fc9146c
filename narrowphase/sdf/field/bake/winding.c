/* Generalised winding numbers (Jacobson, Kavan and Sorkine-Hornung, 2013), with far facets summed
 * as dipoles (Barill et al., 2018). Beyond those papers: the number's gradient depends only on the
 * rims of holes, as a magnetic field does on a wire, and gives the distance to the half level that
 * caps a hole. So the field is continuous across a cap, and has a slope of 1 there. */
#include "narrowphase/sdf/field/bake/solid.h"

/* A node is far beyond this many of its radii: for a sign, and for placing a cap. */
static const float ROUGH_RADII = 1.4f, FINE_RADII = 6, RIM_RADII = 4;

/* A rough number this near to a half is worked out again. */
static const float DOUBTFUL = 0.2f;

/* Where the number is this far from a half, some facet is nearer than any cap. */
static const float CLEAR_OF_CAP = 0.45f;

static far_source facet_source(const facet *f)
{
    far_source source = {.centre = facet_centre(f), .has_rim = facet_has_rim(f)};
    if (f->encloses) source.area_vector = facet_area_vector(f);
    source.area = facet_area(f);
    for (int i = 0; i < 3; i++)
        source.rim_vector = vec3_along(source.rim_vector, facet_edge(f, i), f->rim[i]);
    return source;
}

static far_source sum_of(far_source a, far_source b)
{
    const float area = a.area + b.area;
    return (far_source){
        .centre = vec3_along(a.centre, vec3_sub(b.centre, a.centre), area > 0 ? b.area / area : 0),
        .area_vector = vec3_add(a.area_vector, b.area_vector),
        .area = area,
        .rim_vector = vec3_add(a.rim_vector, b.rim_vector),
        .has_rim = a.has_rim || b.has_rim};
}

static const facet *leaf_facet(const mesh_solid *solid, const facet_node *leaf, int i)
{
    return &solid->facets[solid->tree.order[leaf->first + i]];
}

bool cairn__solid_sum_sources(mesh_solid *solid, const cairn_allocator *allocator)
{
    far_source *sources =
        cairn__allocate(allocator, (size_t)solid->tree.node_count, sizeof *sources);
    solid->sources = sources;
    for (int n = solid->tree.node_count - 1; sources && n >= 0; n--) {
        const facet_node *node = &solid->tree.nodes[n];
        far_source sum = node->count == 0 ? sum_of(sources[node->first], sources[node->first + 1])
                                          : facet_source(leaf_facet(solid, node, 0));
        for (int i = 1; i < node->count; i++)
            sum = sum_of(sum, facet_source(leaf_facet(solid, node, i)));
        sum.radius_squared = vec3_length_squared(
            vec3_max(vec3_sub(node->max, sum.centre), vec3_sub(sum.centre, node->min)));
        sources[n] = sum;
    }
    return sources != NULL;
}

/* To 1e-5 (Abramowitz and Stegun, 4.4.47): far below the dipoles' error, and several times as fast
 * as cairn__atan2. */
static double rough_atan2(double y, double x)
{
    const double across = fabs(y), along = fabs(x);
    const double t = min_double(across, along) / max_double(max_double(across, along), DBL_MIN);
    const double s = t * t;
    const double octant =
        t * (0.9998660 + s * (-0.3302995 + s * (0.1801410 + s * (-0.0851330 + s * 0.0208351))));
    const double quadrant = across > along ? PI / 2 - octant : octant;
    return copysign(x < 0 ? PI - quadrant : quadrant, y);
}

/* Van Oosterom and Strackee, 1983. In double, as a point may be very near a large facet. */
static double solid_angle(const facet *f, dvec3 point)
{
    const dvec3 a = dvec3_sub(dvec3_from(f->corners[0]), point);
    const dvec3 b = dvec3_sub(dvec3_from(f->corners[1]), point);
    const dvec3 c = dvec3_sub(dvec3_from(f->corners[2]), point);
    const double to_a = dvec3_length(a), to_b = dvec3_length(b), to_c = dvec3_length(c);
    return 2 * rough_atan2(dvec3_dot(a, dvec3_cross(b, c)),
                           to_a * to_b * to_c + dvec3_dot(a, b) * to_c + dvec3_dot(b, c) * to_a +
                               dvec3_dot(c, a) * to_b);
}

static float winding_within(const mesh_solid *solid, vec3 point, float radii)
{
    double angle = 0;
    int32_t stack[TREE_STACK];
    stack[0] = 0;
    for (int depth = 1; depth > 0;) {
        const int32_t index = stack[--depth];
        const far_source *source = &solid->sources[index];
        const vec3 to = vec3_sub(source->centre, point);
        const float squared = vec3_length_squared(to);
        if (squared > radii * radii * source->radius_squared) {
            angle += (double)(vec3_dot(source->area_vector, to) / (squared * sqrtf(squared)));
            continue;
        }
        const facet_node *node = &solid->tree.nodes[index];
        if (node->count == 0) {
            stack[depth++] = node->first;
            stack[depth++] = node->first + 1;
        }
        for (int i = 0; i < node->count; i++) {
            const facet *f = leaf_facet(solid, node, i);
            if (f->encloses) angle += solid_angle(f, dvec3_from(point));
        }
    }
    return (float)(angle / (4 * PI));
}

float cairn__solid_winding(const mesh_solid *solid, vec3 point)
{
    const float rough = winding_within(solid, point, ROUGH_RADII);
    return fabsf(rough - 0.5f) < DOUBTFUL ? winding_within(solid, point, FINE_RADII) : rough;
}

/* Biot and Savart's law for the facet's rim edges. */
static dvec3 rim_field(const facet *f, dvec3 point)
{
    dvec3 sum = {0, 0, 0};
    for (int i = 0; i < 3; i++) {
        if (f->rim[i] == 0) continue;
        const dvec3 a = dvec3_sub(dvec3_from(f->corners[i]), point);
        const dvec3 b = dvec3_sub(dvec3_from(f->corners[(i + 1) % 3]), point);
        const double to_a = dvec3_length(a), to_b = dvec3_length(b);
        const double below = to_a * to_b * (to_a * to_b + dvec3_dot(a, b));
        if (below > 0) sum = dvec3_along(sum, dvec3_cross(a, b), f->rim[i] * (to_a + to_b) / below);
    }
    return sum;
}

float cairn__solid_cap_distance(const mesh_solid *solid, vec3 point, float winding)
{
    if (fabsf(winding - 0.5f) > CLEAR_OF_CAP) return FLT_MAX;
    dvec3 gradient = {0, 0, 0};
    int32_t stack[TREE_STACK];
    stack[0] = 0;
    for (int depth = 1; depth > 0;) {
        const far_source *source = &solid->sources[stack[--depth]];
        const facet_node *node = &solid->tree.nodes[stack[depth]];
        const vec3 to = vec3_sub(source->centre, point);
        const float squared = vec3_length_squared(to);
        if (!source->has_rim) continue;
        if (squared > RIM_RADII * RIM_RADII * source->radius_squared) {
            gradient = dvec3_along(gradient, dvec3_from(vec3_cross(to, source->rim_vector)),
                                   1 / (squared * sqrtf(squared)));
        } else if (node->count == 0) {
            stack[depth++] = node->first;
            stack[depth++] = node->first + 1;
        } else {
            for (int i = 0; i < node->count; i++)
                gradient =
                    dvec3_add(gradient, rim_field(leaf_facet(solid, node, i), dvec3_from(point)));
        }
    }
    const double slope = dvec3_length(gradient) / (4 * PI);
    return slope > (double)FLT_EPSILON ? (float)(fabs((double)winding - 0.5) / slope) : FLT_MAX;
}
