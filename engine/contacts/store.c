/* The memory of contacts, their patches and their caches. */
#include "engine/contacts/contact.h"

#include "base/error.h"

/* Lanes gather from patches by 32-bit offsets, counted in floats. */
static const int64_t MAX_PATCHES = INT32_MAX / (sizeof(patch) / sizeof(float));

bool cairn__contacts_reserve(contact_store *store, const cairn_allocator *allocator, int convex,
                             int concave)
{
    const int new_singles = max_int(convex - store->free_patches.count, 0);
    const int new_blocks = max_int(concave - store->free_blocks.count / 2, 0);
    const int64_t patches =
        store->patches.count + new_singles + (int64_t)new_blocks * MAX_MANIFOLDS;
    if (patches > MAX_PATCHES) {
        cairn__fail(CAIRN_ERROR_LIMIT,
                    "too many bodies are near one another: their pairs need over %.0f manifolds",
                    (double)MAX_PATCHES);
        return false;
    }
    const int count = store->graph.count + convex + concave;
    const int blocks = store->concave_caches.count + new_blocks;
    return cairn__links_reserve(&store->graph, allocator, count) &&
           ARRAY_RESERVE(allocator, store->items, count) &&
           ARRAY_RESERVE(allocator, store->patches, patches) &&
           ARRAY_RESERVE(allocator, store->concave_caches, blocks) &&
           ARRAY_RESERVE(allocator, store->free_patches, patches - blocks * MAX_MANIFOLDS) &&
           ARRAY_RESERVE(allocator, store->free_blocks, 2 * blocks);
}

int cairn__contacts_add(contact_store *store, body *bodies, int a, int b)
{
    const int index = cairn__links_add(&store->graph, bodies, a, b);
    store->items.count = store->graph.links.count;
    contact *c = &store->items.items[index];
    *c = (contact){.turn = quat_identity(), .horizon = -1, .concave = NONE};

    if (pair_is_convex(&bodies[a], &bodies[b])) {
        index_array *spare = &store->free_patches;
        c->first_patch = spare->count > 0 ? spare->items[--spare->count] : store->patches.count++;
        return index;
    }
    index_array *spare = &store->free_blocks;
    if (spare->count > 0) {
        c->concave = spare->items[--spare->count];
        c->first_patch = spare->items[--spare->count];
    } else {
        c->concave = store->concave_caches.count++;
        c->first_patch = store->patches.count;
        store->patches.count += MAX_MANIFOLDS;
    }
    store->concave_caches.items[c->concave] = (concave_cache){0};
    return index;
}

void cairn__contacts_remove(contact_store *store, body *bodies, int index)
{
    const contact *c = &store->items.items[index];
    index_array *spare = c->concave == NONE ? &store->free_patches : &store->free_blocks;
    spare->items[spare->count++] = c->first_patch;
    if (c->concave != NONE) spare->items[spare->count++] = c->concave;
    cairn__links_remove(&store->graph, bodies, index);
}

void cairn__contacts_clear(contact_store *store)
{
    store->graph.links.count = store->graph.awake.count = store->graph.count = store->items.count =
        0;
    store->patches.count = store->concave_caches.count = store->free_patches.count =
        store->free_blocks.count = 0;
    store->graph.first_free = NONE;
    store->graph.gaps = 0;
}

void cairn__contacts_release(contact_store *store, const cairn_allocator *allocator)
{
    ARRAY_RELEASE(allocator, store->graph.links);
    ARRAY_RELEASE(allocator, store->graph.awake);
    ARRAY_RELEASE(allocator, store->items);
    ARRAY_RELEASE(allocator, store->patches);
    ARRAY_RELEASE(allocator, store->concave_caches);
    ARRAY_RELEASE(allocator, store->free_patches);
    ARRAY_RELEASE(allocator, store->free_blocks);
}
