/* Telling how a world that was read differs from the one that it will replace. */
#include "engine/snapshot/read.h"

void cairn__compare_slots(const cairn_world *present, cairn_world *read, int begin, int end)
{
    index_array *moved = &read->moved_boxes;
    for (int i = begin; i < end; i++) {
        const body *old = i < present->bodies.count ? &present->bodies.items[i] : NULL;
        body *b = i < read->bodies.count ? &read->bodies.items[i] : NULL;
        const bool same_shape = old && b && old->shape == b->shape;
        const bool keeps_box = old && b && old->placed && b->enabled && old->motion == b->motion;
        read->body_marks.items[i] =
            (uint8_t)((same_shape ? 0 : SLOT_NEW_SHAPE) | (keeps_box ? 0 : SLOT_NEW_BOX));
        if (!keeps_box) continue;

        /* Unless a box is settled and the same on both sides, the broad phase must report all of
         * its pairs again; those that the snapshot already has are then ignored. */
        const bool settled =
            b->placed & (old->box_epoch != present->box_epoch) &
            same_bits(&read->boxes.items[i], &present->boxes.items[i], sizeof(aabb));
        b->placed = true;
        b->box_epoch = present->box_epoch - settled;
        moved->items[moved->count] = i;
        moved->count += !settled;
    }
}
