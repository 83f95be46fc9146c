/* Box searches and casts: down the trees in double precision, then a sweep of each region met. */
#include "broadphase/state.h"

#include "base/box_cast.h"

void cairn__broadphase_search(const cairn_broadphase *broadphase, const aabb *region,
                              box_visitor *visit, void *context)
{
    const region_tree *tree = &broadphase->tree;
    const aabb box = box_within_range(region);
    int waiting[MAX_TREE_DEPTH + 2], count = 0;
    for (int i = 0; i < 2; i++)
        if (tree->roots[i] != NONE) waiting[count++] = tree->roots[i];
    while (count > 0) {
        const tree_node *node = &tree->nodes.items[waiting[--count]];
        if (!aabb_overlaps(&node->bounds, &box)) continue;
        if (node->region == NONE) {
            waiting[count++] = node->children[0];
            waiting[count++] = node->children[1];
            continue;
        }
        uint32_t ids[REGION_CAPACITY];
        const int found =
            broadphase->kernels->search(&tree->regions.items[node->region], &box, ids);
        for (int i = 0; i < found; i++)
            if (aabb_overlaps(&tree->records.items[ids[i]].box, &box) && !visit(context, ids[i]))
                return;
    }
}

/* A node, or a box by its id, and how far along the cast it starts. */
typedef struct stop {
    double enter;
    int index;
} stop;

typedef struct tree_cast {
    const cairn_broadphase *broadphase;
    box_cast path;
    dvec3 direction;
    double length;
    cast_visitor *visit;
    void *context;
} tree_cast;

/* The part of a cast inside a region, grown to cover the rounding of single precision. */
static local_cast localise(const tree_cast *cast, const box_region *region, const aabb *bounds)
{
    const cast_span span = box_cast_span(&cast->path, bounds, cast->length);
    const dvec3 origin = dvec3_along(region->origin, cast->direction, -span.enter);
    const dvec3 front = dvec3_sub(cast->path.start.max, origin);
    const dvec3 back = dvec3_sub(cast->path.start.min, origin);
    const double length = span.leave - span.enter;
    const dvec3 size = dvec3_add(dvec3_abs(front), dvec3_abs(back));
    const double slack = 8 * (double)FLT_EPSILON * (size.x + size.y + size.z + length) +
                         8 * DBL_EPSILON * span.enter + 1e-20;

    local_cast local = {.length = (float)(length + slack)};
    for (int k = 0; k < 3; k++) {
        local.front[k] = (float)(dvec3_at(front, k) + slack);
        local.back[k] = (float)(dvec3_at(back, k) - slack);
        local.inverse[k] = (float)clamp_double(dvec3_at(cast->path.inverse, k), -1e30, 1e30);
    }
    const float travel = (float)(length * dvec3_at(cast->direction, region->axis));
    local.sweep_low = local.back[region->axis] + min_float(travel, 0);
    local.sweep_high = local.front[region->axis] + max_float(travel, 0);
    return local;
}

static void cast_through_leaf(tree_cast *cast, const tree_node *leaf)
{
    const region_tree *tree = &cast->broadphase->tree;
    const box_region *region = &tree->regions.items[leaf->region];
    const local_cast local = localise(cast, region, &leaf->bounds);
    uint32_t ids[REGION_CAPACITY];
    const int found = cast->broadphase->kernels->cast(region, &local, ids);

    stop stops[REGION_CAPACITY];
    int count = 0;
    for (int i = 0; i < found; i++) {
        const cast_span span =
            box_cast_span(&cast->path, &tree->records.items[ids[i]].box, cast->length);
        if (span.enter > span.leave) continue;
        int at = count++;
        for (; at > 0 && stops[at - 1].enter > span.enter; at--) stops[at] = stops[at - 1];
        stops[at] = (stop){span.enter, (int)ids[i]};
    }
    for (int i = 0; i < count && stops[i].enter <= cast->length; i++)
        cast->length =
            min_double(cast->length, cast->visit(cast->context, (uint32_t)stops[i].index));
}

/* Pushes those of two nodes that the cast meets, the nearer on top, and returns how many. */
static int push_met(const tree_cast *cast, const int nodes[2], stop *top)
{
    int count = 0;
    for (int i = 0; i < 2; i++) {
        if (nodes[i] == NONE) continue;
        const cast_span span = box_cast_span(
            &cast->path, &cast->broadphase->tree.nodes.items[nodes[i]].bounds, cast->length);
        top[count] = (stop){span.enter, nodes[i]};
        count += span.enter <= span.leave;
    }
    if (count == 2 && top[0].enter < top[1].enter) {
        const stop nearer = top[0];
        top[0] = top[1];
        top[1] = nearer;
    }
    return count;
}

void cairn__broadphase_cast(const cairn_broadphase *broadphase, const aabb *start, dvec3 direction,
                            double length, cast_visitor *visit, void *context)
{
    tree_cast cast = {broadphase, box_cast_from(start, direction), direction, length, visit,
                      context};
    stop waiting[MAX_TREE_DEPTH + 2];
    int count = push_met(&cast, broadphase->tree.roots, waiting);
    while (count > 0) {
        const stop next = waiting[--count];
        if (next.enter > cast.length) continue;
        const tree_node *node = &broadphase->tree.nodes.items[next.index];
        if (node->region == NONE)
            count += push_met(&cast, node->children, waiting + count);
        else
            cast_through_leaf(&cast, node);
    }
}
