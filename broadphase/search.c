/* Box searches, casts and searches by distance: down the trees in double precision, then a sweep of
 * each region met. */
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

/* A walk from near to far: along a cast or, with no direction, outward from its start. */
typedef struct tree_cast {
    const cairn_broadphase *broadphase;
    box_cast path;
    dvec3 direction;
    double length;
    cast_visitor *visit;
    void *context;
} tree_cast;

/* Above the length if the box is out of reach. */
static ALWAYS_INLINE double distance_to(const tree_cast *cast, const aabb *box, bool is_outward)
{
    if (is_outward) return aabb_distance(&cast->path.start, box);
    const cast_span span = box_cast_span(&cast->path, box, cast->length);
    return span.enter <= span.leave ? span.enter : HUGE_VAL;
}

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

static ALWAYS_INLINE int candidates_in(const tree_cast *cast, const tree_node *leaf,
                                       bool is_outward, uint32_t *ids)
{
    const box_region *region = &cast->broadphase->tree.regions.items[leaf->region];
    if (is_outward) {
        const aabb grown = aabb_grown(&cast->path.start, cast->length);
        const aabb around = box_within_range(&grown);
        return cast->broadphase->kernels->search(region, &around, ids);
    }
    const local_cast local = localise(cast, region, &leaf->bounds);
    return cast->broadphase->kernels->cast(region, &local, ids);
}

static ALWAYS_INLINE void walk_leaf(tree_cast *cast, const tree_node *leaf, bool is_outward)
{
    const box_record *records = cast->broadphase->tree.records.items;
    uint32_t ids[REGION_CAPACITY];
    stop stops[REGION_CAPACITY];
    int count = candidates_in(cast, leaf, is_outward, ids);
    for (int i = 0; i < count; i++)
        stops[i] = (stop){distance_to(cast, &records[ids[i]].box, is_outward), (int)ids[i]};

    /* The first few visits usually rule out the rest, so the nearest is picked and none sorted. */
    while (count > 0) {
        int nearest = 0;
        for (int i = 1; i < count; i++)
            nearest = stops[i].enter < stops[nearest].enter ? i : nearest;
        if (stops[nearest].enter > cast->length) return;
        cast->length =
            min_double(cast->length, cast->visit(cast->context, (uint32_t)stops[nearest].index));
        stops[nearest] = stops[--count];
    }
}

static ALWAYS_INLINE void walk(tree_cast *cast, bool is_outward)
{
    const region_tree *tree = &cast->broadphase->tree;
    const tree_node *nodes = tree->nodes.items;
    stop waiting[MAX_TREE_DEPTH + 2];
    int count = 0;
    for (int i = 0; i < 2; i++)
        if (tree->roots[i] != NONE)
            waiting[count++] = (stop){distance_to(cast, &nodes[tree->roots[i]].bounds, is_outward),
                                      tree->roots[i]};
    while (count > 0) {
        const stop next = waiting[--count];
        if (next.enter > cast->length) continue;
        const tree_node *node = &nodes[next.index];
        if (node->region != NONE) {
            walk_leaf(cast, node, is_outward);
            continue;
        }
        const double first = distance_to(cast, &nodes[node->children[0]].bounds, is_outward);
        const double second = distance_to(cast, &nodes[node->children[1]].bounds, is_outward);
        const bool nearer = second < first;
        waiting[count] = (stop){max_double(first, second), node->children[!nearer]};
        count += max_double(first, second) <= cast->length;
        waiting[count++] = (stop){min_double(first, second), node->children[nearer]};
    }
}

static tree_cast cast_from(const cairn_broadphase *broadphase, const aabb *start, dvec3 direction,
                           double length, cast_visitor *visit, void *context)
{
    return (tree_cast){broadphase, box_cast_from(start, direction),
                       direction,  min_double(length, DBL_MAX),
                       visit,      context};
}

void cairn__broadphase_cast(const cairn_broadphase *broadphase, const aabb *start, dvec3 direction,
                            double length, cast_visitor *visit, void *context)
{
    tree_cast cast = cast_from(broadphase, start, direction, length, visit, context);
    walk(&cast, false);
}

void cairn__broadphase_near(const cairn_broadphase *broadphase, const aabb *box, double reach,
                            cast_visitor *visit, void *context)
{
    tree_cast cast = cast_from(broadphase, box, (dvec3){0, 0, 0}, reach, visit, context);
    walk(&cast, true);
}
