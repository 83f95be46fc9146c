/* Memory for the demos, which end with a message if it runs out. */
#ifndef CAIRN_DEMOS_DRAW_LIST_H
#define CAIRN_DEMOS_DRAW_LIST_H

#include <stdlib.h>

#define LENGTH_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* A growable array, empty when zeroed. Free its `items` when done. */
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items;                                                                               \
        int count, capacity;                                                                       \
    }

#define LIST_RESIZE(list, length)                                                                  \
    ((list).items = list_grow((list).items, &(list).capacity, length, sizeof *(list).items),       \
     (list).count = (length))

#define LIST_PUSH(list, ...)                                                                       \
    (LIST_RESIZE(list, (list).count + 1), (list).items[(list).count - 1] = (__VA_ARGS__))

#define LIST_BYTES(list) ((size_t)(list).count * sizeof *(list).items)

/* Returns the items, moved if need be to where there is room for `wanted`. Never NULL. */
void *list_grow(void *items, int *capacity, int wanted, size_t size);

/* Zeroed memory, for the caller to free. Never NULL. */
void *allocate(size_t count, size_t size);

/* A copy of `text`, for the caller to free. */
char *copy_text(const char *text);

/* "folder/name", for the caller to free. */
char *join_path(const char *folder, const char *name);

#endif
