/* A region: neighbouring boxes, kept sorted along one axis so that a sweep meets few of them. */
#ifndef CAIRN_BROADPHASE_REGION_H
#define CAIRN_BROADPHASE_REGION_H

#include "base/aabb.h"

#include <stdint.h>

/* A power of two. Larger regions make the tree over them cheaper and each sweep longer. */
enum { REGION_CAPACITY = 128 };

enum { NONE = -1 };

/* An entry is a box's id, with this bit if the box has changed since the last update. */
#define ENTRY_CHANGED 0x80000000u

static inline uint32_t entry_id(uint32_t entry)
{
    return entry & ~ENTRY_CHANGED;
}

/* What is known of one id. It takes one cache line. */
typedef struct box_record {
    _Alignas(64) aabb box;
    int first_link; /* into the list of its pairs */
    int change;     /* NONE unless it was set or removed since the last update */
    bool passive;
    uint8_t last_slot; /* in its region, before neighbours shifted it; only a hint */
} box_record;

/* A box in single precision, from a nearby origin. Rounding never swaps two numbers, so boxes that
 * overlap still do when both are measured from one origin, and no margin is needed. */
typedef struct local_box {
    float low[3], high[3];
} local_box;

static inline local_box local_box_from(const aabb *box, dvec3 origin)
{
    const vec3 low = vec3_from(dvec3_sub(box->min, origin));
    const vec3 high = vec3_from(dvec3_sub(box->max, origin));
    return (local_box){{low.x, low.y, low.z}, {high.x, high.y, high.z}};
}

typedef struct box_region {
    _Alignas(64) dvec3 origin;
    int count;
    int axis;     /* `low[axis]` ascends */
    float widest; /* no box is wider along the axis */
    int leaf;     /* its node; or the next free region */

    /* The slots past `count` hold boxes that are inside out, and meet nothing. */
    _Alignas(64) float low[3][REGION_CAPACITY];
    float high[3][REGION_CAPACITY];
    uint32_t entries[REGION_CAPACITY];
} box_region;

/* The last multiple of `stride`, a power of two, before which all boxes start below `position`. */
static inline int region_seek(const box_region *region, float position, int stride)
{
    const float *starts = region->low[region->axis];
    int slot = 0;
    for (int step = REGION_CAPACITY / 2; step >= stride; step /= 2)
        slot += step & -(int)(starts[slot + step - 1] < position);
    return slot;
}

/* Makes these its boxes, of which there is at least one, with the origin and the axis that suit
 * them. Returns their bounds. `entries` may be the region's own. */
aabb cairn__region_fill(box_region *region, const uint32_t *entries, int count,
                        const box_record *records);

/* The region has room. */
void cairn__region_insert(box_region *region, uint32_t entry, const aabb *box);

void cairn__region_remove(box_region *region, uint32_t id);

/* Moves the box to where its record says. */
void cairn__region_move(box_region *region, uint32_t id, box_record *record);

typedef struct region_measures {
    local_box bounds;
    float widest[3];
} region_measures;

/* Catches up with boxes that have moved or left, and returns the bounds. */
aabb cairn__region_tighten(box_region *region, const region_measures *measures,
                           const box_record *records);

#endif
