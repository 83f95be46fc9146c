/* Reading a snapshot's records into a spare world, trusting nothing in them. */
#ifndef CAIRN_ENGINE_SNAPSHOT_READ_H
#define CAIRN_ENGINE_SNAPSHOT_READ_H

#include "engine/snapshot/format.h"

/* The shapes that a snapshot may name. */
typedef struct shape_finder {
    const cairn_world *world;
    const cairn_shape *const *given;
    int given_count;
    const cairn_shape **table; /* by fingerprint; made when first needed */
    size_t mask;
} shape_finder;

/* `slot` is the body's, whose present shape is the likeliest. NULL, with an error, if there is
 * none. */
const cairn_shape *cairn__find_shape(shape_finder *finder, uint64_t fingerprint, int slot);

/* What a restore must do for a body's slot, beyond moving its box. */
enum { SLOT_NEW_SHAPE = 1, SLOT_NEW_BOX = 2 };

/* Leaves each slot's SLOT_* in the body marks of `read`, and adds to its moved boxes. A body just
 * read has `placed` set unless its box is pending. */
void cairn__compare_slots(const cairn_world *present, cairn_world *read, int begin, int end);

/* Fills `into`, whose bodies only borrow their shapes, and compares its slots with those of the
 * finder's world. False, with an error, if the checksum is wrong, the records make no sense or
 * memory runs out. */
bool cairn__read_snapshot(cairn_world *into, const snapshot_header *header,
                          const unsigned char *bytes, shape_finder *shapes);

#endif
