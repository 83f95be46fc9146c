#include "engine/links.h"

#include "engine/sort.h"

bool cairn__links_reserve(link_set *set, const cairn_allocator *allocator, int count)
{
    /* Twice over, so that gaps can be left until a step packs them. */
    return ARRAY_RESERVE(allocator, set->links, count) &&
           ARRAY_RESERVE(allocator, set->awake, 2 * (int64_t)count);
}

void cairn__links_attach(link_set *set, body *bodies, int index, int a, int b)
{
    body_link *link = &set->links.items[index];
    *link = (body_link){{a, b}, {NONE, NONE}, {NONE, NONE}, NONE};
    for (int side = 0; side < 2; side++) {
        if (link->bodies[side] == NONE) continue;
        body *owner = &bodies[link->bodies[side]];
        const int32_t first = owner->first_link[set->kind];
        link->next[side] = first;
        if (first != NONE) set->links.items[first >> 1].previous[first & 1] = 2 * index + side;
        owner->first_link[set->kind] = 2 * index + side;
        owner->link_count[set->kind]++;
    }
    set->count++;
}

int cairn__links_add(link_set *set, body *bodies, int a, int b)
{
    int index = set->first_free;
    if (index == NONE)
        index = set->links.count++;
    else
        set->first_free = set->links.items[index].next[0];
    cairn__links_attach(set, bodies, index, a, b);
    return index;
}

void cairn__links_remove(link_set *set, body *bodies, int index)
{
    cairn__links_rest(set, index);
    body_link *link = &set->links.items[index];
    for (int side = 0; side < 2; side++) {
        if (link->bodies[side] == NONE) continue;
        body *owner = &bodies[link->bodies[side]];
        const int32_t next = link->next[side], previous = link->previous[side];
        if (next != NONE) set->links.items[next >> 1].previous[next & 1] = previous;
        if (previous != NONE)
            set->links.items[previous >> 1].next[previous & 1] = next;
        else
            owner->first_link[set->kind] = next;
        owner->link_count[set->kind]--;
    }
    *link = (body_link){{NONE, NONE}, {set->first_free, NONE}, {NONE, NONE}, NONE};
    set->first_free = index;
    set->count--;
}

int cairn__links_find(const link_set *set, const body *bodies, int a, int b)
{
    const bool from_a = bodies[a].link_count[set->kind] <= bodies[b].link_count[set->kind];
    FOR_EACH_LINK (set, &bodies[from_a ? a : b], end)
        if (link_other_body(set, end) == (from_a ? b : a)) return end >> 1;
    return NONE;
}

void cairn__links_wake(link_set *set, int index)
{
    if (set->links.items[index].awake_at != NONE) return;
    set->links.items[index].awake_at = set->awake.count;
    set->awake.items[set->awake.count++] = index;
}

void cairn__links_rest(link_set *set, int index)
{
    body_link *link = &set->links.items[index];
    if (link->awake_at == NONE) return;
    set->awake.items[link->awake_at] = NONE;
    link->awake_at = NONE;
    set->gaps++;
    if (set->awake.count > set->awake.capacity / 2) cairn__links_pack(set);
}

void cairn__links_pack(link_set *set)
{
    if (set->gaps == 0) return;
    int kept = 0;
    for (int i = 0; i < set->awake.count; i++) {
        const int32_t index = set->awake.items[i];
        if (index == NONE) continue;
        if (kept != i) {
            set->awake.items[kept] = index;
            set->links.items[index].awake_at = kept;
        }
        kept++;
    }
    set->awake.count = kept;
    set->gaps = 0;
}

/* A snapshot keeps a joint's index, since its handle holds it; a contact is known by its bodies. */
static int64_t order_of(const link_set *set, int32_t index)
{
    const body_link *link = &set->links.items[index];
    return set->kind == LINK_JOINT ? index : (int64_t)link->bodies[1] << 32 | link->bodies[0];
}

static bool link_precedes(const void *set, const void *first, const void *second)
{
    return order_of(set, *(const int32_t *)first) < order_of(set, *(const int32_t *)second);
}

void cairn__links_sort_from(link_set *set, int first)
{
    if (set->awake.count - first < 2) return;
    heap_sort(set->awake.items + first, set->awake.count - first, sizeof(int32_t), link_precedes,
              set);
    for (int at = first; at < set->awake.count; at++)
        set->links.items[set->awake.items[at]].awake_at = at;
}
