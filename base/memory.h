/* All of the library's memory comes through here. A failure records CAIRN_ERROR_MEMORY on the
 * calling thread. */
#ifndef CAIRN_BASE_MEMORY_H
#define CAIRN_BASE_MEMORY_H

#include <cairn/base.h>

/* Room for `count` items, aligned for the widest lanes and not cleared; NULL on failure. */
void *cairn__allocate(const cairn_allocator *allocator, size_t count, size_t size);
void *cairn__allocate_zeroed(const cairn_allocator *allocator, size_t count, size_t size);

/* NULL is ignored. */
void cairn__release(const cairn_allocator *allocator, void *memory);

/* A growable array, empty when zeroed: `ARRAY(vec3) points = {0};`. */
#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        type *items;                                                                               \
        int count, capacity;                                                                       \
    }

/* Makes room for `wanted` items in all. False on failure, with the array as it was. */
#define ARRAY_RESERVE(allocator, array, wanted)                                                    \
    ((wanted) <= (array).capacity || cairn__grow(allocator, &(array).items, &(array).capacity,     \
                                                 (array).count, wanted, sizeof *(array).items))

/* Appends a value. False on failure. */
#define ARRAY_PUSH(allocator, array, ...)                                                          \
    (ARRAY_RESERVE(allocator, array, (array).count + 1) &&                                         \
     ((array).items[(array).count++] = (__VA_ARGS__), true))

#define ARRAY_RELEASE(allocator, array)                                                            \
    (cairn__release(allocator, (array).items), (array).items = NULL,                               \
     (array).count = (array).capacity = 0)

/* `items` is the address of the array's pointer. The first `count` items are kept. */
bool cairn__grow(const cairn_allocator *allocator, void *items, int *capacity, int count,
                 int64_t wanted, size_t size);

#endif
