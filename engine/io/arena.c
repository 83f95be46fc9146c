#include "engine/io/arena.h"

#include "engine/io/fail.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* Stands in front of each block's bytes. */
typedef struct arena_block {
    struct arena_block *older, *newer;
} arena_block;

void *cairn__arena_take(arena *memory, size_t count, size_t size)
{
    const cairn_allocator *from = &memory->allocator;
    arena_block *block = NULL;
    if (size == 0 || count <= (SIZE_MAX / 2) / size) {
        const size_t total = sizeof *block + count * size;
        block =
            from->allocate ? from->allocate(from->context, total, sizeof *block) : malloc(total);
    }
    if (!block) {
        cairn__io_fail(CAIRN_ERROR_MEMORY, NULL, "out of memory, asking for %.0f bytes",
                       (double)count * (double)size);
        return NULL;
    }
    *block = (arena_block){.older = memory->newest};
    if (block->older) block->older->newer = block;
    memory->newest = block;
    return block + 1;
}

void *cairn__arena_copy(arena *memory, const void *bytes, size_t size)
{
    void *copy = cairn__arena_take(memory, size, 1);
    return copy ? memcpy(copy, bytes, size) : NULL;
}

static void release(const cairn_allocator *to, arena_block *block)
{
    if (to->release)
        to->release(to->context, block);
    else
        free(block);
}

void *cairn__arena_resize(arena *memory, void *block, size_t kept, size_t size)
{
    void *moved = cairn__arena_take(memory, size, 1);
    if (!moved || !block) return moved;
    memcpy(moved, block, kept);

    arena_block *old = (arena_block *)block - 1;
    old->newer->older = old->older;
    if (old->older) old->older->newer = old->newer;
    release(&memory->allocator, old);
    return moved;
}

void cairn__arena_free(arena memory)
{
    while (memory.newest) {
        arena_block *block = memory.newest;
        memory.newest = block->older;
        release(&memory.allocator, block);
    }
}

bool cairn__list_grow(arena *memory, void *items, int *capacity, size_t size)
{
    const size_t count = (size_t)*capacity, roomy = count + count / 2 + 16;
    if (roomy > INT_MAX || roomy > SIZE_MAX / size)
        return IO_FAIL(CAIRN_ERROR_MEMORY, NULL, "a list cannot hold %zu items", roomy);

    void *block;
    memcpy(&block, items, sizeof block);
    block = cairn__arena_resize(memory, block, count * size, roomy * size);
    if (!block) return false;
    memcpy(items, &block, sizeof block);
    *capacity = (int)roomy;
    return true;
}
