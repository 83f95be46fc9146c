/* Memory that is freed all at once, so that a reader may stop anywhere without a leak. A failure
 * records CAIRN_ERROR_MEMORY. */
#ifndef CAIRN_ENGINE_IO_ARENA_H
#define CAIRN_ENGINE_IO_ARENA_H

#include <cairn/base.h>

/* Empty when zeroed, save for its allocator. */
typedef struct arena {
    cairn_allocator allocator;
    struct arena_block *newest;
} arena;

/* Room for `count` items, not cleared; NULL on failure. */
void *cairn__arena_take(arena *memory, size_t count, size_t size);

/* A copy of `size` bytes; NULL on failure. */
void *cairn__arena_copy(arena *memory, const void *bytes, size_t size);

/* Moves a block, or NULL, to one of `size` bytes, keeping the first `kept`. NULL on failure. */
void *cairn__arena_resize(arena *memory, void *block, size_t kept, size_t size);

/* By value, since an arena may live in one of its own blocks. */
void cairn__arena_free(arena memory);

/* A growing array in an arena, empty when zeroed. */
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items;                                                                               \
        int count, capacity;                                                                       \
    }

/* Appends a value. False on failure. */
#define LIST_PUSH(memory, list, ...)                                                               \
    (((list).count < (list).capacity ||                                                            \
      cairn__list_grow(memory, &(list).items, &(list).capacity,                                    \
                       sizeof *(list).items)) && /* NOLINT(bugprone-sizeof-expression) */          \
     ((list).items[(list).count++] = (__VA_ARGS__), true))

/* `items` is the address of a full list's pointer. */
bool cairn__list_grow(arena *memory, void *items, int *capacity, size_t size);

#endif
