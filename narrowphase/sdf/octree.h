/* The octree intersection test, over any two solids whose values can be bounded on a box. */
#ifndef CAIRN_NARROWPHASE_SDF_OCTREE_H
#define CAIRN_NARROWPHASE_SDF_OCTREE_H

#include "narrowphase/sdf/parts.h"

typedef struct octree_solid {
    /* Holds all of the solid's values on a box in the solid's own frame. */
    interval (*range)(const void *solid, dvec3 centre, dvec3 half);
    const void *solid;
    transform from_octree;
} octree_solid;

typedef struct octree_search {
    octree_solid solids[2];
    bool (*visit)(void *context, const cairn_sdf_cell *cell); /* returns whether to go on */
    void *context;
} octree_search;

/* Visits cells that cover all that the solids share within `region`. False if it was stopped. */
bool cairn__sdf_octree(const octree_search *search, const aabb *region, int depth);

/* The overlap of two boxes; false if they have none. */
static inline bool shared_region(const aabb *a, const aabb *b, aabb *region)
{
    *region = (aabb){dvec3_max(a->min, b->min), dvec3_min(a->max, b->max)};
    return aabb_overlaps(a, b);
}

#endif
