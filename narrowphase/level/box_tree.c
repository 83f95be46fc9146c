/* Built from the top by the surface-area heuristic, with centres in bins (Wald, 2007). */
#include "narrowphase/level/box_tree.h"

#include "base/box_cast.h"
#include "base/compiler.h"

#include <string.h>

enum {
    ROOT = 1,
    BINS = 16,
    /* Below this depth items are merely halved, which bounds the depth whatever they are. */
    CAREFUL_DEPTH = 48,
    MAX_DEPTH = CAREFUL_DEPTH + 32
};

static const tree_box NO_BOX = {{FLT_MAX, FLT_MAX, FLT_MAX}, {-FLT_MAX, -FLT_MAX, -FLT_MAX}, 0, 0};

tree_box cairn__tree_item(const aabb *bounds, uint32_t item)
{
    const dvec3 slack =
        dvec3_scale(dvec3_max(dvec3_abs(bounds->min), dvec3_abs(bounds->max)), FLT_EPSILON);
    return (tree_box){vec3_from(dvec3_sub(bounds->min, slack)),
                      vec3_from(dvec3_add(bounds->max, slack)), item, 1};
}

static aabb bounds_of(const tree_box *box)
{
    return (aabb){dvec3_from(box->min), dvec3_from(box->max)};
}

static void absorb(tree_box *whole, const tree_box *part)
{
    whole->min = vec3_min(whole->min, part->min);
    whole->max = vec3_max(whole->max, part->max);
    whole->count += part->count;
}

/* The longest side counts too, so that boxes with no area are still told apart. */
static float cost_of(const tree_box *box)
{
    const vec3 size = vec3_sub(box->max, box->min);
    const float side = max_float(max_float(size.x, size.y), size.z);
    return (size.x * size.y + size.y * size.z + size.z * size.x + 0.01f * side * side) *
           (float)box->count;
}

static vec3 twice_centre(const tree_box *box)
{
    return vec3_add(box->min, box->max);
}

typedef struct binning {
    int axis;
    float low, scale;
} binning;

static int bin_of(const binning *bins, const tree_box *item)
{
    const float place = (vec3_at(twice_centre(item), bins->axis) - bins->low) * bins->scale;
    return (int)min_float(place, BINS - 1);
}

/* The bins below the result go left. The first and the last bin are not empty. */
static int cheapest_cut(const binning *bins, const tree_box *items, int count)
{
    tree_box filled[BINS], side = NO_BOX;
    float right_costs[BINS];
    for (int i = 0; i < BINS; i++) filled[i] = NO_BOX;
    for (int i = 0; i < count; i++) absorb(&filled[bin_of(bins, &items[i])], &items[i]);
    for (int i = BINS - 1; i > 0; i--) {
        absorb(&side, &filled[i]);
        right_costs[i] = cost_of(&side);
    }
    side = NO_BOX;
    int best = 1;
    float least = FLT_MAX;
    for (int cut = 1; cut < BINS; cut++) {
        absorb(&side, &filled[cut - 1]);
        const float cost = cost_of(&side) + right_costs[cut];
        if (cost >= least) continue;
        least = cost;
        best = cut;
    }
    return best;
}

/* Returns how many items go left. */
static int divide(tree_box *items, int count, int depth)
{
    vec3 low = NO_BOX.min, high = NO_BOX.max;
    for (int i = 0; i < count; i++) {
        low = vec3_min(low, twice_centre(&items[i]));
        high = vec3_max(high, twice_centre(&items[i]));
    }
    const vec3 span = vec3_sub(high, low);
    const int axis = span.x >= span.y && span.x >= span.z ? 0 : span.y > span.z ? 1 : 2;
    if (depth >= CAREFUL_DEPTH || vec3_at(span, axis) < BINS * FLT_MIN) return count / 2;

    const binning bins = {axis, vec3_at(low, axis), BINS / vec3_at(span, axis)};
    const int cut = cheapest_cut(&bins, items, count);
    int left = 0;
    for (int i = 0; i < count; i++) {
        const tree_box item = items[i];
        items[i] = items[left];
        items[left] = item;
        left += bin_of(&bins, &item) < cut;
    }
    return left;
}

typedef struct tree_builder {
    tree_box *items, *nodes;
    int leaf_size;
    uint32_t node_count;
} tree_builder;

static tree_box build_node(tree_builder *builder, int first, int count, int depth)
{
    tree_box node = NO_BOX;
    if (count <= builder->leaf_size) {
        for (int i = 0; i < count; i++) absorb(&node, &builder->items[first + i]);
        node.first = (uint32_t)first;
        return node;
    }
    const int left = divide(builder->items + first, count, depth);
    node.first = builder->node_count;
    builder->node_count += 2;
    tree_box *children = builder->nodes + node.first;
    children[0] = build_node(builder, first, left, depth + 1);
    children[1] = build_node(builder, first + left, count - left, depth + 1);
    absorb(&node, &children[0]);
    absorb(&node, &children[1]);
    node.count = 0;
    return node;
}

bool cairn__box_tree_build(box_tree *tree, tree_box *items, int count, int leaf_size,
                           const cairn_allocator *allocator)
{
    tree_box *nodes = cairn__allocate(allocator, 2 * (size_t)count, sizeof *nodes);
    if (!nodes) return false;
    tree_builder builder = {items, nodes, leaf_size, ROOT + 1};
    nodes[0] = NO_BOX;
    nodes[ROOT] = build_node(&builder, 0, count, 0);

    tree->nodes = cairn__allocate(allocator, builder.node_count, sizeof *nodes);
    if (tree->nodes) memcpy(tree->nodes, nodes, builder.node_count * sizeof *nodes);
    cairn__release(allocator, nodes);
    tree->items = tree->nodes ? cairn__allocate(allocator, (size_t)count, sizeof(uint32_t)) : NULL;
    for (int i = 0; tree->items && i < count; i++) tree->items[i] = items[i].first;
    return tree->items != NULL;
}

void cairn__box_tree_release(box_tree *tree, const cairn_allocator *allocator)
{
    cairn__release(allocator, tree->nodes);
    cairn__release(allocator, tree->items);
}

static ALWAYS_INLINE bool boxes_meet(const tree_box *a, const tree_box *b)
{
    const vec3 low = vec3_max(a->min, b->min), high = vec3_min(a->max, b->max);
    return (low.x <= high.x) & (low.y <= high.y) & (low.z <= high.z);
}

bool cairn__box_tree_search(const box_tree *tree, const aabb *region, item_visitor *visit,
                            void *context)
{
    /* Rounding keeps the order of numbers, so the region loses no box that it meets. */
    const tree_box wanted = {vec3_from(region->min), vec3_from(region->max), 0, 0};
    uint32_t waiting[MAX_DEPTH + 2];
    waiting[0] = ROOT;
    for (int count = boxes_meet(&tree->nodes[ROOT], &wanted); count > 0;) {
        const tree_box *node = &tree->nodes[waiting[--count]];
        for (uint32_t i = 0; i < node->count; i++)
            if (!visit(context, tree->items[node->first + i])) return false;
        if (node->count > 0) continue;
        for (uint32_t child = node->first + 2; child-- > node->first;) {
            waiting[count] = child;
            count += boxes_meet(&tree->nodes[child], &wanted);
            if (tree->nodes[child].count == 0) PREFETCH(&tree->nodes[tree->nodes[child].first]);
        }
    }
    return true;
}

/* A ray if there is one, or else a box. */
typedef struct approach {
    const ray *ray;
    box_cast cast;
    const aabb *box;
} approach;

/* Above `limit` if the node is out of reach. */
static ALWAYS_INLINE double distance_to(const approach *from, const tree_box *node, double limit)
{
    const aabb bounds = bounds_of(node);
    if (!from->ray) return aabb_distance(&bounds, from->box);
    const cast_span span = box_cast_span(&from->cast, &bounds, limit);
    return span.enter <= span.leave ? span.enter : HUGE_VAL;
}

static ALWAYS_INLINE aabb region_in(const approach *from, const tree_box *leaf, double limit)
{
    if (!from->ray) return aabb_grown(from->box, limit);
    const aabb bounds = bounds_of(leaf);
    const cast_span span = box_cast_span(&from->cast, &bounds, limit);
    const dvec3 enter = dvec3_scale(from->ray->direction, span.enter);
    const dvec3 leave = dvec3_scale(from->ray->direction, span.leave);
    const aabb crossed = {dvec3_add(from->cast.start.min, dvec3_min(enter, leave)),
                          dvec3_add(from->cast.start.max, dvec3_max(enter, leave))};
    return aabb_grown(&crossed, 16 * DBL_EPSILON * span.leave);
}

static ALWAYS_INLINE void walk_nearest_first(const box_tree *tree, const approach *from,
                                             double limit, nearest_visitor *visit, void *context)
{
    struct stop {
        double distance;
        uint32_t node;
    } waiting[MAX_DEPTH + 2];
    limit = min_double(limit, DBL_MAX);
    waiting[0] = (struct stop){distance_to(from, &tree->nodes[ROOT], limit), ROOT};
    for (int count = 1; count > 0;) {
        const struct stop next = waiting[--count];
        if (next.distance > limit) continue;
        const tree_box *node = &tree->nodes[next.node];
        if (node->count > 0) {
            const aabb region = region_in(from, node, limit);
            for (uint32_t i = 0; i < node->count; i++)
                limit = min_double(limit, visit(context, tree->items[node->first + i], &region));
            continue;
        }
        const double left = distance_to(from, &tree->nodes[node->first], limit);
        const double right = distance_to(from, &tree->nodes[node->first + 1], limit);
        const uint32_t nearer = right < left;
        waiting[count] = (struct stop){max_double(left, right), node->first + !nearer};
        count += max_double(left, right) <= limit;
        waiting[count++] = (struct stop){min_double(left, right), node->first + nearer};
    }
}

void cairn__box_tree_cast(const box_tree *tree, const ray *r, nearest_visitor *visit, void *context)
{
    const approach from = {r, box_cast_from(&(aabb){r->origin, r->origin}, r->direction), NULL};
    walk_nearest_first(tree, &from, r->length, visit, context);
}

void cairn__box_tree_near(const box_tree *tree, const aabb *box, double limit,
                          nearest_visitor *visit, void *context)
{
    walk_nearest_first(tree, &(approach){.box = box}, limit, visit, context);
}
