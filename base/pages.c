#ifdef __linux__
#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier): the C library's switch for madvise
#endif
#include "base/pages.h"

#ifdef _WIN32
#include <malloc.h>

void *cairn__system_allocate(size_t size, size_t alignment)
{
    return _aligned_malloc(size, alignment);
}

void cairn__system_release(void *memory)
{
    _aligned_free(memory);
}
#else
#include <stdlib.h>
#include <sys/mman.h>

void *cairn__system_allocate(size_t size, size_t alignment)
{
#ifdef MADV_HUGEPAGE
    /* A step in which a large array grows would spend most of its time on faults of small pages.
     * The advice covers whole huge pages alone, so nothing beyond the block becomes resident. */
    const size_t huge_page = (size_t)2 << 20;
    if (size >= huge_page) {
        void *memory;
        if (posix_memalign(&memory, huge_page, size) != 0) return NULL;
        (void)madvise(memory, size / huge_page * huge_page, MADV_HUGEPAGE);
        return memory;
    }
#endif
    return aligned_alloc(alignment, size);
}

void cairn__system_release(void *memory)
{
    free(memory);
}
#endif
