/* An allocator that counts, and can be told to fail. */
#ifndef CAIRN_TESTS_SUPPORT_ALLOCATOR_H
#define CAIRN_TESTS_SUPPORT_ALLOCATOR_H

#include "base/atomic.h"
#include "base/pages.h"

#include <cairn/base.h>
#include <stdlib.h>
#include <string.h>

typedef struct counting_heap {
    shared_int calls, live_bytes;
    int64_t failing_call; /* counted from 1; 0 is none */
} counting_heap;

/* Each block keeps its size in front of it, in a whole unit of the largest alignment. */
enum { HEAP_HEADER = 64 };

static inline void *heap_allocate(void *context, size_t size, size_t alignment)
{
    counting_heap *heap = context;
    if (shared_add(&heap->calls, 1) + 1 == heap->failing_call || alignment > HEAP_HEADER)
        return NULL;
    char *block = cairn__system_allocate(
        (size + HEAP_HEADER - 1) / HEAP_HEADER * HEAP_HEADER + HEAP_HEADER, HEAP_HEADER);
    if (!block) return NULL;
    memcpy(block, &size, sizeof size);
    shared_add(&heap->live_bytes, (int64_t)size);
    return block + HEAP_HEADER;
}

static inline void heap_release(void *context, void *memory)
{
    counting_heap *heap = context;
    char *block = (char *)memory - HEAP_HEADER;
    size_t size;
    memcpy(&size, block, sizeof size);
    shared_add(&heap->live_bytes, -(int64_t)size);
    cairn__system_release(block);
}

static inline cairn_allocator heap_allocator(counting_heap *heap)
{
    return (cairn_allocator){heap_allocate, heap_release, heap};
}

#endif
