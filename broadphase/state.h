/* What a broad phase holds. */
#ifndef CAIRN_BROADPHASE_STATE_H
#define CAIRN_BROADPHASE_STATE_H

#include "broadphase/broadphase.h"
#include "broadphase/sweep.h"

/* Regions to a range of a parallel loop: some microseconds of work. */
enum { REGION_GRAIN = 8 };

/* How a box stood at the last update. */
typedef struct box_change {
    aabb box;
    uint32_t id;
    bool passive;
    bool is_fresh; /* it was absent or has been removed, so none of its pairs carries over */
} box_change;

/* One side of a pair, in the list of one of its boxes. The other side is at the index ^ 1. */
typedef struct pair_link {
    uint32_t partner;
    int next, previous;
} pair_link;

typedef ARRAY(cairn_box_pair) pair_list;

struct cairn_broadphase {
    cairn_allocator allocator;
    task_pool *pool;
    bool owns_pool;
    const sweep_kernels *kernels;
    region_tree tree;

    /* Both have room for every id, so that removing and moving need no memory. */
    ARRAY(box_change) changes;
    ARRAY(uint32_t) movers; /* the ids of a batch, region by region */

    ARRAY(pair_link) links;
    int free_link, pair_count;
    pair_list begun, ended, spare;
};

/* Coordinates are held within this, so that differences fit in a float. */
static inline aabb box_within_range(const aabb *box)
{
    const dvec3 most = {1e30, 1e30, 1e30}, least = dvec3_neg(most);
    const dvec3 low = dvec3_min(dvec3_max(box->min, least), most);
    return (aabb){low, dvec3_min(dvec3_max(box->max, low), most)};
}

#endif
