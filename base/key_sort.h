/* A stable counting sort that the workers share. Each takes a stretch of the items, once to count
 * their keys and once to place them, so the result is the same for any number of stretches. */
#ifndef CAIRN_BASE_KEY_SORT_H
#define CAIRN_BASE_KEY_SORT_H

#include "base/tasks.h"

/* A table has a row for each stretch, padded to whole cache lines. One of SMALL_SORT_TABLE entries
 * does for up to SORT_LINE keys. */
enum { MAX_STRETCHES = 16, SORT_LINE = 16, SMALL_SORT_TABLE = MAX_STRETCHES * SORT_LINE };

/* Goes through the items from `begin` up to `end` in order, adding to by_key[key] the number of
 * places that each takes. */
typedef void key_pass(void *context, int begin, int end, int32_t *by_key);

typedef struct key_sort {
    int items, keys;
    int grain;       /* the fewest items worth a stretch of their own */
    key_pass *count; /* is given zeros */
    key_pass *place; /* is given the place for the next item of each key */
    void *context;
    int32_t *table;
} key_sort;

/* The entries that a table needs. With no pool it is `keys`. */
int64_t cairn__sort_table_size(const task_pool *pool, int keys);

/* Returns where each key's items end, as a part of the table. */
const int32_t *cairn__sort_by_key(task_pool *pool, const key_sort *sort);

#endif
