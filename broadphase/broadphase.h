/* The broad phase as a world uses it: on the world's threads, and with arguments taken on trust.
 * The pairs depend on the boxes alone, never on the order or the history of the calls. */
#ifndef CAIRN_BROADPHASE_BROADPHASE_H
#define CAIRN_BROADPHASE_BROADPHASE_H

#include "base/aabb.h"
#include "base/tasks.h"

#include <cairn/broadphase.h>

/* Borrows `pool`. Destroy it with cairn_broadphase_destroy. */
cairn_broadphase *cairn__broadphase_create(const cairn_allocator *allocator, task_pool *pool,
                                           cairn_simd simd);

/* Adds or moves a box. False if memory runs out, with nothing changed. */
bool cairn__broadphase_set(cairn_broadphase *broadphase, uint32_t id, const aabb *box,
                           bool passive);

/* Moves many boxes that are already there: for each of the distinct `ids`, to boxes[id]. False if
 * memory runs out, in which case some may have moved and the call may be repeated. */
bool cairn__broadphase_move(cairn_broadphase *broadphase, const uint32_t *ids, int count,
                            const aabb *boxes);

/* Never fails. If the id is set again before the next update it counts as another box: its old
 * pairs end, and all of its new ones begin. */
void cairn__broadphase_remove(cairn_broadphase *broadphase, uint32_t id);

/* Moves boxes, and has each count as another, as if it had been removed first. */
bool cairn__broadphase_replace(cairn_broadphase *broadphase, const uint32_t *ids, int count,
                               const aabb *boxes);

/* False if memory runs out; the next update then reports what this one would have. */
bool cairn__broadphase_update(cairn_broadphase *broadphase, cairn_pair_changes *changes);

/* The searches see every box as last set, updated or not. They change and allocate nothing,
 * visit a box at most once, and cost far less than a scan. */

/* Returns whether to go on. */
typedef bool box_visitor(void *context, uint32_t id);

void cairn__broadphase_search(const cairn_broadphase *broadphase, const aabb *region,
                              box_visitor *visit, void *context);

/* Returns how far the cast still needs to go, or a negative number to stop. */
typedef double cast_visitor(void *context, uint32_t id);

/* Visits the boxes that `start` meets as it moves `length` along the unit `direction`, roughly
 * nearest first. For a ray, `start` is a point. */
void cairn__broadphase_cast(const cairn_broadphase *broadphase, const aabb *start, dvec3 direction,
                            double length, cast_visitor *visit, void *context);

/* The same for the boxes within `reach` of `box`. */
void cairn__broadphase_near(const cairn_broadphase *broadphase, const aabb *box, double reach,
                            cast_visitor *visit, void *context);

#endif
