/* Heapsort, since qsort may allocate and takes no context. */
#ifndef CAIRN_ENGINE_SORT_H
#define CAIRN_ENGINE_SORT_H

#include "base/compiler.h"

#include <stdbool.h>
#include <string.h>

enum { MAX_SORTED_SIZE = 32 };

/* No two items may tie, unless they are the same in every way. */
typedef bool item_order(const void *context, const void *first, const void *second);

/* Puts `moving` in the heap, at `at` or below. */
static ALWAYS_INLINE void sift_down(char *heap, size_t at, size_t count, size_t size,
                                    const void *moving, item_order *precedes, const void *context)
{
    for (size_t child = 2 * at + 1; child < count; at = child, child = 2 * at + 1) {
        if (child + 1 < count && precedes(context, heap + child * size, heap + (child + 1) * size))
            child++;
        if (!precedes(context, moving, heap + child * size)) break;
        memcpy(heap + at * size, heap + child * size, size);
    }
    memcpy(heap + at * size, moving, size);
}

static ALWAYS_INLINE void heap_sort(void *items, int count, size_t size, item_order *precedes,
                                    const void *context)
{
    char *heap = items;
    _Alignas(8) char moving[MAX_SORTED_SIZE];
    for (size_t at = (size_t)count / 2; at-- > 0;) {
        memcpy(moving, heap + at * size, size);
        sift_down(heap, at, (size_t)count, size, moving, precedes, context);
    }
    for (size_t left = (size_t)count; left-- > 1;) {
        memcpy(moving, heap + left * size, size);
        memcpy(heap + left * size, heap, size);
        sift_down(heap, 0, left, size, moving, precedes, context);
    }
}

#endif
