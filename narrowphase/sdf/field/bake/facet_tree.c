/* Building a tree of facets by splits at the middle of their centres, and casting rays in it. */
#include "narrowphase/sdf/field/bake/facet_tree.h"

/* Below this depth facets are split by count, which bounds the depth for any mesh. */
enum { LEAF_FACETS = 4, SPATIAL_DEPTH = 40 };

/* Stands in for a direction's zero, so that its inverse is finite. */
static const float LEAST_SLOPE = 1e-20f;

/* Lets no ray slip between two facets, as a share of each. */
static const float EDGE_OVERLAP = 1e-4f;

/* Moves the facets whose centres are low on their longest axis to the front, and counts them. */
static int partition(int32_t *order, vec3 *centres, int count)
{
    vec3 min = centres[0], max = centres[0];
    for (int i = 1; i < count; i++) {
        min = vec3_min(min, centres[i]);
        max = vec3_max(max, centres[i]);
    }
    const vec3 size = vec3_sub(max, min);
    const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    const float middle = vec3_at(vec3_add(min, max), axis) / 2;
    int low = 0;
    for (int i = 0; i < count; i++) {
        const vec3 centre = centres[i];
        const int32_t index = order[i];
        centres[i] = centres[low];
        order[i] = order[low];
        centres[low] = centre;
        order[low] = index;
        low += vec3_at(centre, axis) < middle;
    }
    return low;
}

static facet_node build_node(facet_tree *tree, vec3 *centres, int first, int count, int depth)
{
    if (count <= LEAF_FACETS) {
        facet_node leaf = {
            {FLT_MAX, FLT_MAX, FLT_MAX}, {-FLT_MAX, -FLT_MAX, -FLT_MAX}, first, count};
        for (int i = 0; i < 3 * count; i++) {
            const vec3 corner = tree->facets[tree->order[first + i / 3]].corners[i % 3];
            leaf.min = vec3_min(leaf.min, corner);
            leaf.max = vec3_max(leaf.max, corner);
        }
        return leaf;
    }
    int low = depth < SPATIAL_DEPTH ? partition(tree->order + first, centres + first, count) : 0;
    if (low == 0 || low == count) low = count / 2;
    const int children = tree->node_count;
    tree->node_count += 2;
    const facet_node a = build_node(tree, centres, first, low, depth + 1);
    const facet_node b = build_node(tree, centres, first + low, count - low, depth + 1);
    tree->nodes[children] = a;
    tree->nodes[children + 1] = b;
    return (facet_node){vec3_min(a.min, b.min), vec3_max(a.max, b.max), children, 0};
}

bool cairn__facet_tree_build(facet_tree *tree, const facet *facets, int count,
                             const cairn_allocator *allocator)
{
    *tree =
        (facet_tree){facets, cairn__allocate(allocator, (size_t)count, sizeof(int32_t)),
                     cairn__allocate(allocator, 2 * (size_t)count, sizeof(facet_node)), count, 1};
    vec3 *centres = cairn__allocate(allocator, (size_t)count, sizeof *centres);
    const bool allocated = tree->order && tree->nodes && centres;
    if (allocated) {
        for (int i = 0; i < count; i++) {
            tree->order[i] = i;
            centres[i] = facet_centre(&facets[i]);
        }
        tree->nodes[0] = build_node(tree, centres, 0, count, 0);
    }
    cairn__release(allocator, centres);
    return allocated;
}

void cairn__facet_tree_release(facet_tree *tree, const cairn_allocator *allocator)
{
    cairn__release(allocator, tree->order);
    cairn__release(allocator, tree->nodes);
    *tree = (facet_tree){0};
}

static float inverse_slope(float slope)
{
    return 1 / (fabsf(slope) > LEAST_SLOPE ? slope : LEAST_SLOPE);
}

static bool ray_meets_box(const facet_node *node, vec3 origin, vec3 inverse, float length)
{
    const vec3 slack = {OFF_SURFACE, OFF_SURFACE, OFF_SURFACE};
    const vec3 a = vec3_mul(vec3_sub(vec3_sub(node->min, slack), origin), inverse);
    const vec3 b = vec3_mul(vec3_sub(vec3_add(node->max, slack), origin), inverse);
    const vec3 enter = vec3_min(a, b), leave = vec3_max(a, b);
    return max_float(max_float(enter.x, enter.y), max_float(enter.z, 0)) <=
           min_float(min_float(leave.x, leave.y), min_float(leave.z, length));
}

/* Moller and Trumbore, 1997. Negative for a miss. */
static float ray_to_facet(const facet *f, vec3 origin, vec3 direction, bool from_behind)
{
    const vec3 ab = facet_edge(f, 0), ac = vec3_neg(facet_edge(f, 2));
    const vec3 p = vec3_cross(direction, ac), offset = vec3_sub(origin, f->corners[0]);
    const float facing = vec3_dot(ab, p);
    if (facing == 0 || (from_behind && facing > 0)) return -1;
    const vec3 q = vec3_cross(offset, ab);
    const float u = vec3_dot(offset, p) / facing, v = vec3_dot(direction, q) / facing;
    const bool within = u >= -EDGE_OVERLAP && v >= -EDGE_OVERLAP && u + v <= 1 + EDGE_OVERLAP;
    return within ? vec3_dot(ac, q) / facing : -1;
}

facet_hit cairn__facet_tree_cast(const facet_tree *tree, vec3 origin, vec3 direction, float length,
                                 bool from_behind)
{
    const vec3 inverse = {inverse_slope(direction.x), inverse_slope(direction.y),
                          inverse_slope(direction.z)};
    facet_hit hit = {length, -1};
    int32_t stack[TREE_STACK];
    stack[0] = 0;
    for (int depth = 1; depth > 0;) {
        const facet_node *node = &tree->nodes[stack[--depth]];
        if (!ray_meets_box(node, origin, inverse, hit.distance)) continue;
        if (node->count == 0) {
            stack[depth++] = node->first;
            stack[depth++] = node->first + 1;
        }
        for (int i = 0; i < node->count; i++) {
            const int index = tree->order[node->first + i];
            const float distance =
                ray_to_facet(&tree->facets[index], origin, direction, from_behind);
            if (distance >= 0 && distance < hit.distance) hit = (facet_hit){distance, index};
        }
    }
    return hit;
}
