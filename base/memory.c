#include "base/memory.h"

#include "base/error.h"
#include "base/pages.h"

#include <limits.h>
#include <string.h>

/* A cache line, and the width of AVX-512. */
enum { ALIGNMENT = 64 };

/* In bytes. */
enum { MAX_DOUBLING = 1 << 20 };

void *cairn__allocate(const cairn_allocator *allocator, size_t count, size_t size)
{
    void *memory = NULL;
    if (size == 0 || count <= (SIZE_MAX / 2) / size) {
        const size_t lines = count * size == 0 ? 1 : (count * size + ALIGNMENT - 1) / ALIGNMENT;
        memory = allocator->allocate
                     ? allocator->allocate(allocator->context, lines * ALIGNMENT, ALIGNMENT)
                     : cairn__system_allocate(lines * ALIGNMENT, ALIGNMENT);
    }
    if (!memory)
        cairn__fail(CAIRN_ERROR_MEMORY, "out of memory, asking for %.0f bytes",
                    (double)count * (double)size);
    return memory;
}

void *cairn__allocate_zeroed(const cairn_allocator *allocator, size_t count, size_t size)
{
    void *memory = cairn__allocate(allocator, count, size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

void cairn__release(const cairn_allocator *allocator, void *memory)
{
    if (!memory) return;
    if (allocator->release)
        allocator->release(allocator->context, memory);
    else
        cairn__system_release(memory);
}

bool cairn__grow(const cairn_allocator *allocator, void *items, int *capacity, int count,
                 int64_t wanted, size_t size)
{
    /* Slack over what is wanted, so that a count which hovers settles without allocating again. An
     * array that keeps growing doubles, for as long as that wastes little. */
    const int64_t slack = wanted + wanted / 4 + 8, most_added = (int64_t)(MAX_DOUBLING / size);
    const int64_t doubled = *capacity + (*capacity < most_added ? *capacity : most_added);
    const int64_t roomy = slack > doubled ? slack : doubled;
    if (roomy > INT_MAX) {
        cairn__fail(CAIRN_ERROR_MEMORY, "an array cannot hold %.0f items", (double)wanted);
        return false;
    }
    void *grown = cairn__allocate(allocator, (size_t)roomy, size);
    if (!grown) return false;

    void *old;
    memcpy(&old, items, sizeof old);
    if (count > 0) memcpy(grown, old, (size_t)count * size);
    cairn__release(allocator, old);
    memcpy(items, &grown, sizeof grown);
    *capacity = (int)roomy;
    return true;
}
