/* Sweep and prune by itself: boxes in, overlapping pairs out. A world has its own inside. */
#ifndef CAIRN_BROADPHASE_H
#define CAIRN_BROADPHASE_H

#include <cairn/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Opaque. One thread at a time may use it. */
typedef struct cairn_broadphase cairn_broadphase;

/* How to make a broad phase. Start from cairn_broadphase_defaults. */
typedef struct cairn_broadphase_def {
    cairn_allocator allocator;
    cairn_threads threads;
    cairn_simd simd;
} cairn_broadphase_def;

/* Two boxes by their ids, with a < b. */
typedef struct cairn_box_pair {
    uint32_t a, b;
} cairn_box_pair;

/* What one update changed, each list sorted by (a, b). The broad phase owns the lists, which last
 * until its next update. */
typedef struct cairn_pair_changes {
    const cairn_box_pair *begun, *ended;
    int begun_count, ended_count;
} cairn_pair_changes;

/* The C library's memory and one thread. */
CAIRN_API cairn_broadphase_def cairn_broadphase_defaults(void);

/* An empty broad phase, for the caller to destroy. NULL means the defaults. */
CAIRN_API cairn_broadphase *cairn_broadphase_create(const cairn_broadphase_def *def);

/* Frees the broad phase and its lists. NULL is ignored. */
CAIRN_API void cairn_broadphase_destroy(cairn_broadphase *broadphase);

/* Adds or moves the box `id`. Ids are below 2^24; memory grows with the largest, so keep them
 * dense. Two passive boxes never make a pair. */
CAIRN_API cairn_status cairn_broadphase_set(cairn_broadphase *broadphase, uint32_t id,
                                            cairn_aabb box, bool passive);

/* Removes a box; the next update ends its pairs. */
CAIRN_API cairn_status cairn_broadphase_remove(cairn_broadphase *broadphase, uint32_t id);

/* Finds the pairs that began and ceased to overlap since the last update. Its cost follows the
 * boxes that were set or removed, not those left alone. */
CAIRN_API cairn_status cairn_broadphase_update(cairn_broadphase *broadphase,
                                               cairn_pair_changes *changes);

#ifdef __cplusplus
}
#endif
#endif
