/* Contacts and joints as edges of the graph of bodies: who is linked to whom, and which links a
 * step must look at. No result depends on a contact's index or on the order of a body's list, so a
 * snapshot keeps neither. */
#ifndef CAIRN_ENGINE_LINKS_H
#define CAIRN_ENGINE_LINKS_H

#include "engine/bodies/body.h"

typedef ARRAY(int32_t) index_array;

/* Each end sits in its body's list. A place in such a list is 2 * link + side. */
typedef struct body_link {
    int32_t bodies[2]; /* NONE for the world; both NONE if the link is free */
    int32_t next[2], previous[2];
    int32_t awake_at;
} body_link;

typedef struct link_set {
    ARRAY(body_link) links;
    index_array awake; /* in solving order; NONE where one has left since the last packing */
    int32_t first_free;
    int count, gaps;
    link_kind kind;
} link_set;

#define FOR_EACH_LINK(set, owner, end)                                                             \
    for (int32_t end = (owner)->first_link[(set)->kind]; (end) != NONE;                            \
         (end) = (set)->links.items[(end) >> 1].next[(end)&1])

static inline int32_t link_other_body(const link_set *set, int32_t end)
{
    return set->links.items[end >> 1].bodies[(end & 1) ^ 1];
}

static inline bool link_is_free(const body_link *link)
{
    return link->bodies[0] == NONE && link->bodies[1] == NONE;
}

static inline int links_awake_count(const link_set *set)
{
    return set->awake.count - set->gaps;
}

/* Makes room for `count` links in all, so that adding and waking them cannot fail. */
bool cairn__links_reserve(link_set *set, const cairn_allocator *allocator, int count);

/* A new link that is not awake. */
int cairn__links_add(link_set *set, body *bodies, int a, int b);

/* Makes `index`, which is in no list, the link between a and b. */
void cairn__links_attach(link_set *set, body *bodies, int index, int a, int b);
void cairn__links_remove(link_set *set, body *bodies, int index);

/* Any link between two bodies, or NONE. */
int cairn__links_find(const link_set *set, const body *bodies, int a, int b);

/* Appends a link to the awake, if it is not there. */
void cairn__links_wake(link_set *set, int index);
void cairn__links_rest(link_set *set, int index);

/* Closes the gaps among the awake, keeping their order. */
void cairn__links_pack(link_set *set);

/* Sorts the awake from `first` on, none of them a gap, into an order that history cannot affect. */
void cairn__links_sort_from(link_set *set, int first);

#endif
