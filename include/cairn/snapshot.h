/* Rollback: saving a world's changing state, and continuing from it bit for bit. */
#ifndef CAIRN_SNAPSHOT_H
#define CAIRN_SNAPSHOT_H

#include <cairn/world.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Saves the world's bodies, joints, contacts and gravity into the caller's `buffer`, and returns
 * the snapshot's size in bytes. If that exceeds `capacity` the buffer holds no snapshot: call again
 * with more room. Shapes are named by a fingerprint, not copied. */
CAIRN_API size_t cairn_world_save(const cairn_world *world, void *buffer, size_t capacity);

/* Makes the world what it was when it, or another world, was saved: handles from then are valid
 * again, and those made since must be dropped. Each shape must be on one of the world's bodies now,
 * or among `shapes`, which may be NULL. A damaged snapshot, or one that needs a shape that is in
 * neither place, is CAIRN_ERROR_FORMAT. */
CAIRN_API cairn_status cairn_world_restore(cairn_world *world, const void *buffer, size_t size,
                                           const cairn_shape *const *shapes, int shape_count);

#ifdef __cplusplus
}
#endif
#endif
