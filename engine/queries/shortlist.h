/* The first few of any number of results, in the caller's own array: a heap with the last of them
 * on top, and at the end a heapsort. */
#ifndef CAIRN_ENGINE_QUERIES_SHORTLIST_H
#define CAIRN_ENGINE_QUERIES_SHORTLIST_H

#include "base/scalar.h"

#include <cairn/query.h>
#include <string.h>

typedef struct shortlist {
    void *items;
    size_t size; /* of an item, which is no larger than a cairn_hit */
    int capacity;
    bool (*comes_before)(const void *a, const void *b); /* it has no ties */
    int offered;
} shortlist;

static inline void *shortlist_at(const shortlist *list, int index)
{
    return (char *)list->items + (size_t)index * list->size;
}

/* Puts `item` in place of the top of a heap of `count`. */
static inline void shortlist_replace_top(const shortlist *list, int count, const void *item)
{
    int at = 0;
    for (int child = 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count &&
                 list->comes_before(shortlist_at(list, child), shortlist_at(list, child + 1));
        if (list->comes_before(shortlist_at(list, child), item)) break;
        memcpy(shortlist_at(list, at), shortlist_at(list, child), list->size);
    }
    memcpy(shortlist_at(list, at), item, list->size);
}

static inline void shortlist_offer(shortlist *list, const void *item)
{
    int at = list->offered++;
    if (at >= list->capacity) {
        if (list->capacity > 0 && list->comes_before(item, list->items))
            shortlist_replace_top(list, list->capacity, item);
        return;
    }
    for (; at > 0 && list->comes_before(shortlist_at(list, (at - 1) / 2), item); at = (at - 1) / 2)
        memcpy(shortlist_at(list, at), shortlist_at(list, (at - 1) / 2), list->size);
    memcpy(shortlist_at(list, at), item, list->size);
}

/* Sorts those that were kept, and returns how many were offered. */
static inline int shortlist_finish(const shortlist *list)
{
    for (int last = min_int(list->offered, list->capacity) - 1; last > 0; last--) {
        cairn_hit room;
        memcpy(&room, shortlist_at(list, last), list->size);
        memcpy(shortlist_at(list, last), list->items, list->size);
        shortlist_replace_top(list, last, &room);
    }
    return list->offered;
}

#endif
