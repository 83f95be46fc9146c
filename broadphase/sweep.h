/* The kernels that sweep a region along its axis and test the other axes across lanes. They work in
 * single precision, and may name a box that only comes close. */
#ifndef CAIRN_BROADPHASE_SWEEP_H
#define CAIRN_BROADPHASE_SWEEP_H

#include "base/simd.h"
#include "broadphase/tree.h"

#include <cairn/broadphase.h>

/* A moving box, from a region's origin. It enters the slab from `low` to `high` on an axis at one
 * of (low - front) * inverse and (high - back) * inverse, and leaves at the other. */
typedef struct local_cast {
    float front[3], back[3], inverse[3];
    float length;
    float sweep_low, sweep_high; /* what it covers of the region's axis */
} local_cast;

/* Takes ids of a changed box and of another that it may overlap. */
typedef void candidate_sink(void *context, const cairn_box_pair *candidates, int count);

typedef struct sweep_kernels {
    void (*measure)(const box_region *region, region_measures *measures);

    /* Both write up to REGION_CAPACITY ids, and return how many. */
    int (*search)(const box_region *region, const aabb *box, uint32_t *ids);
    int (*cast)(const box_region *region, const local_cast *cast, uint32_t *ids);

    /* Finds the neighbours of the changed boxes in some regions. Two changed boxes are paired only
     * from the side of the lower id, and two passive ones never. */
    void (*find_candidates)(const region_tree *tree, const int *regions, int count,
                            candidate_sink *sink, void *context);
} sweep_kernels;

LANES_DECLARE(sweep_kernels, cairn__sweep_kernels);

#endif
