/* A binary heap that gives out the item with the largest key first. */
#ifndef CAIRN_NARROWPHASE_SHAPES_RANKING_H
#define CAIRN_NARROWPHASE_SHAPES_RANKING_H

#include "base/memory.h"

typedef struct ranked {
    float key;
    uint32_t item;
} ranked;

typedef ARRAY(ranked) ranking;

/* False if memory runs out. */
static inline bool ranking_push(ranking *heap, const cairn_allocator *allocator, ranked entry)
{
    if (!ARRAY_PUSH(allocator, *heap, entry)) return false;
    int at = heap->count - 1;
    for (; at > 0 && heap->items[(at - 1) / 2].key < entry.key; at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = entry;
    return true;
}

/* The heap is not empty. */
static inline ranked ranking_pop(ranking *heap)
{
    const ranked top = heap->items[0], last = heap->items[--heap->count];
    int at = 0;
    for (int child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        child += child + 1 < heap->count && heap->items[child + 1].key > heap->items[child].key;
        if (heap->items[child].key <= last.key) break;
        heap->items[at] = heap->items[child];
    }
    heap->items[at] = last;
    return top;
}

#endif
