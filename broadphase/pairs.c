/* The update: which pairs began and which ended. A changed box finds new partners by sweeping, and
 * lost ones by walking the list of its pairs. Finding changes nothing, so when a list turns out too
 * short it is lengthened and the search repeated, and no worker ever allocates. */
#include "broadphase/state.h"

#include "base/atomic.h"

#include <string.h>

/* Regions to a range, where each takes little work. */
enum { LIGHT_GRAIN = 4 * REGION_GRAIN };

enum { CHANGE_GRAIN = 256, LOCAL_PAIRS = 128, SHORT_LIST = 48 };

typedef struct pair_search {
    cairn_broadphase *broadphase;
    shared_int begun_count, ended_count;
} pair_search;

/* One worker's way into a shared list. */
typedef struct pair_writer {
    const cairn_broadphase *broadphase;
    const pair_list *list;
    shared_int *total; /* counts on past the list's capacity */
    int count;
    cairn_box_pair pairs[LOCAL_PAIRS];
} pair_writer;

static void flush(pair_writer *writer)
{
    if (writer->count == 0) return;
    const int64_t at = shared_add(writer->total, writer->count);
    if (at + writer->count <= writer->list->capacity)
        memcpy(writer->list->items + at, writer->pairs,
               (size_t)writer->count * sizeof *writer->pairs);
    writer->count = 0;
}

static void write_if(pair_writer *writer, bool wanted, cairn_box_pair pair)
{
    writer->pairs[writer->count] = pair;
    writer->count += wanted;
    if (writer->count == LOCAL_PAIRS) flush(writer);
}

static cairn_box_pair ordered(uint32_t a, uint32_t b)
{
    return (cairn_box_pair){a < b ? a : b, a < b ? b : a};
}

static bool was_paired(const cairn_broadphase *broadphase, const box_change *own,
                       const box_record *other)
{
    if (own->is_fresh) return false;
    if (other->change == NONE)
        return !(own->passive && other->passive) && aabb_overlaps(&own->box, &other->box);
    const box_change *before = &broadphase->changes.items[other->change];
    return !before->is_fresh && !(own->passive && before->passive) &&
           aabb_overlaps(&own->box, &before->box);
}

static void keep_new_pairs(void *context, const cairn_box_pair *candidates, int count)
{
    pair_writer *writer = context;
    const cairn_broadphase *broadphase = writer->broadphase;
    const box_record *records = broadphase->tree.records.items;
    for (int i = 0; i < count; i++) PREFETCH(&records[candidates[i].b]);
    for (int i = 0; i < count; i++) {
        const box_record *own = &records[candidates[i].a], *other = &records[candidates[i].b];
        const bool begins =
            !was_paired(broadphase, &broadphase->changes.items[own->change], other) &&
            aabb_overlaps(&own->box, &other->box);
        write_if(writer, begins, ordered(candidates[i].a, candidates[i].b));
    }
}

static void find_begun(void *context, int begin, int end, int worker)
{
    (void)worker;
    pair_search *search = context;
    const cairn_broadphase *broadphase = search->broadphase;
    pair_writer writer = {broadphase, &broadphase->begun, &search->begun_count, 0, {{0}}};
    broadphase->kernels->find_candidates(&broadphase->tree, broadphase->tree.touched.items + begin,
                                         end - begin, keep_new_pairs, &writer);
    flush(&writer);
}

/* Two changed boxes end their pair from the side of the lower id. */
static bool ends_pair(const cairn_broadphase *broadphase, const box_change *change,
                      uint32_t partner)
{
    const box_record *own = &broadphase->tree.records.items[change->id];
    const box_record *other = &broadphase->tree.records.items[partner];
    if (other->change != NONE) {
        if (partner < change->id) return false;
        if (broadphase->changes.items[other->change].is_fresh) return true;
    }
    return change->is_fresh || (own->passive && other->passive) ||
           !aabb_overlaps(&own->box, &other->box);
}

/* Writes each pair as the index of one of its links, in `a`. The lists of many boxes are walked
 * in step, so that their loads overlap. */
static void find_ended(void *context, int begin, int end, int worker)
{
    (void)worker;
    pair_search *search = context;
    const cairn_broadphase *broadphase = search->broadphase;
    const box_change *changes = broadphase->changes.items;
    const pair_link *links = broadphase->links.items;
    pair_writer writer = {broadphase, &broadphase->ended, &search->ended_count, 0, {{0}}};
    struct walk {
        int change, link;
    } walks[CHANGE_GRAIN / 4];
    for (int count = 0; begin < end || count > 0;) {
        for (; begin < end && count < COUNT_OF(walks); begin++) {
            const int link = broadphase->tree.records.items[changes[begin].id].first_link;
            PREFETCH(&links[max_int(link, 0)]);
            walks[count] = (struct walk){begin, link};
            count += link != NONE;
        }
        const int walking = count;
        count = 0;
        for (int i = 0; i < walking; i++)
            PREFETCH(&broadphase->tree.records.items[links[walks[i].link].partner]);
        for (int i = 0; i < walking; i++) {
            const struct walk at = walks[i];
            write_if(&writer, ends_pair(broadphase, &changes[at.change], links[at.link].partner),
                     (cairn_box_pair){(uint32_t)at.link, 0});
            PREFETCH(&links[max_int(links[at.link].next, 0)]);
            walks[count] = (struct walk){at.change, links[at.link].next};
            count += links[at.link].next != NONE;
        }
    }
    flush(&writer);
}

static void tighten_regions(void *context, int begin, int end, int worker)
{
    (void)worker;
    cairn_broadphase *broadphase = context;
    region_tree *tree = &broadphase->tree;
    for (int i = begin; i < end; i++) {
        box_region *region = &tree->regions.items[tree->touched.items[i]];
        if (region->count == 0) continue;
        region_measures measures;
        broadphase->kernels->measure(region, &measures);
        tree->nodes.items[region->leaf].bounds =
            cairn__region_tighten(region, &measures, tree->records.items);
    }
}

static void tighten(cairn_broadphase *broadphase)
{
    region_tree *tree = &broadphase->tree;
    cairn__tasks_for(broadphase->pool, tree->touched.count, LIGHT_GRAIN, tighten_regions,
                     broadphase);
    cairn__tree_refit_touched(tree);
}

/* Each list has room for a pair to a box, which a steady step seldom passes. */
static bool reserve_lists(cairn_broadphase *broadphase, int64_t begun, int64_t ended)
{
    const cairn_allocator *allocator = &broadphase->allocator;
    const int64_t usual = broadphase->tree.box_count + LOCAL_PAIRS;
    const int64_t longer = begun > ended ? begun : ended, room = longer > usual ? longer : usual;
    const int64_t pairs = broadphase->pair_count + begun - ended;
    return ARRAY_RESERVE(allocator, broadphase->begun, room) &&
           ARRAY_RESERVE(allocator, broadphase->ended, room) &&
           ARRAY_RESERVE(allocator, broadphase->spare, room) &&
           ARRAY_RESERVE(allocator, broadphase->links, 2 * (pairs > usual ? pairs : usual));
}

static bool find_changes(cairn_broadphase *broadphase)
{
    broadphase->begun.count = broadphase->ended.count = 0;
    if (!reserve_lists(broadphase, 0, 0)) return false;
    for (;;) {
        pair_search search = {.broadphase = broadphase};
        cairn__tasks_for(broadphase->pool, broadphase->tree.touched.count, REGION_GRAIN, find_begun,
                         &search);
        cairn__tasks_for(broadphase->pool, broadphase->changes.count, CHANGE_GRAIN, find_ended,
                         &search);
        const int64_t begun = shared_load(&search.begun_count);
        const int64_t ended = shared_load(&search.ended_count);
        const bool fitted =
            begun <= broadphase->begun.capacity && ended <= broadphase->ended.capacity;
        if (fitted) {
            broadphase->begun.count = (int)begun;
            broadphase->ended.count = (int)ended;
        }
        if (!reserve_lists(broadphase, begun, ended)) return false;
        if (fitted) return true;
    }
}

static void attach(cairn_broadphase *broadphase, int link, uint32_t owner, uint32_t partner)
{
    int *first = &broadphase->tree.records.items[owner].first_link;
    broadphase->links.items[link] = (pair_link){partner, *first, NONE};
    if (*first != NONE) broadphase->links.items[*first].previous = link;
    *first = link;
}

static void detach(cairn_broadphase *broadphase, int link)
{
    pair_link *links = broadphase->links.items;
    const pair_link gone = links[link];
    if (gone.next != NONE) links[gone.next].previous = gone.previous;
    if (gone.previous != NONE)
        links[gone.previous].next = gone.next;
    else
        broadphase->tree.records.items[links[link ^ 1].partner].first_link = gone.next;
}

static void add_pair(cairn_broadphase *broadphase, cairn_box_pair pair)
{
    int link = broadphase->free_link;
    if (link == NONE) {
        link = broadphase->links.count;
        broadphase->links.count += 2;
    } else {
        broadphase->free_link = broadphase->links.items[link].next;
    }
    attach(broadphase, link, pair.a, pair.b);
    attach(broadphase, link ^ 1, pair.b, pair.a);
}

static cairn_box_pair drop_pair(cairn_broadphase *broadphase, int link)
{
    pair_link *links = broadphase->links.items;
    detach(broadphase, link);
    detach(broadphase, link ^ 1);
    links[link].next = broadphase->free_link;
    broadphase->free_link = link;
    return ordered(links[link].partner, links[link ^ 1].partner);
}

static uint64_t sort_key(cairn_box_pair pair, int id_bits)
{
    return (uint64_t)pair.a << id_bits | pair.b;
}

static void sort_by_insertion(cairn_box_pair *pairs, int count)
{
    for (int i = 1; i < count; i++) {
        const cairn_box_pair pair = pairs[i];
        int at = i;
        for (; at > 0 && sort_key(pairs[at - 1], ID_BITS) > sort_key(pair, ID_BITS); at--)
            pairs[at] = pairs[at - 1];
        pairs[at] = pair;
    }
}

static void sort_pairs(pair_list *list, cairn_box_pair *spare, int id_bits)
{
    if (list->count <= SHORT_LIST) {
        sort_by_insertion(list->items, list->count);
        return;
    }
    cairn_box_pair *from = list->items, *to = spare;
    for (int shift = 0; shift < 2 * id_bits; shift += 8) {
        int starts[257] = {0};
        for (int i = 0; i < list->count; i++)
            starts[(sort_key(from[i], id_bits) >> shift & 255) + 1]++;
        for (int digit = 1; digit < 256; digit++) starts[digit] += starts[digit - 1];
        for (int i = 0; i < list->count; i++)
            to[starts[sort_key(from[i], id_bits) >> shift & 255]++] = from[i];
        cairn_box_pair *sorted = to;
        to = from;
        from = sorted;
    }
    if (from == spare) memcpy(list->items, spare, (size_t)list->count * sizeof *spare);
}

static void commit_pairs(cairn_broadphase *broadphase)
{
    pair_list *begun = &broadphase->begun, *ended = &broadphase->ended;
    const int id_bits = highest_bit((uint64_t)broadphase->tree.records.count) + 1;
    for (int i = 0; i < ended->count; i++)
        ended->items[i] = drop_pair(broadphase, (int)ended->items[i].a);
    sort_pairs(ended, broadphase->spare.items, id_bits);
    sort_pairs(begun, broadphase->spare.items, id_bits);
    for (int i = 0; i < begun->count; i++) add_pair(broadphase, begun->items[i]);
    broadphase->pair_count += begun->count - ended->count;
}

static void unmark_entries(void *context, int begin, int end, int worker)
{
    (void)worker;
    const region_tree *tree = context;
    for (int i = begin; i < end; i++) {
        uint32_t *entries = tree->regions.items[tree->touched.items[i]].entries;
        for (int slot = 0; slot < REGION_CAPACITY; slot++) entries[slot] &= ~ENTRY_CHANGED;
    }
}

static void unmark_records(void *context, int begin, int end, int worker)
{
    (void)worker;
    const cairn_broadphase *broadphase = context;
    for (int i = begin; i < end; i++)
        broadphase->tree.records.items[broadphase->changes.items[i].id].change = NONE;
}

static void forget_changes(cairn_broadphase *broadphase)
{
    region_tree *tree = &broadphase->tree;
    cairn__tasks_for(broadphase->pool, tree->touched.count, LIGHT_GRAIN, unmark_entries, tree);
    cairn__tasks_for(broadphase->pool, broadphase->changes.count, CHANGE_GRAIN, unmark_records,
                     broadphase);
    for (int i = 0; i < tree->touched.count; i++)
        tree->notes.items[tree->touched.items[i]].touched = false;
    tree->touched.count = broadphase->changes.count = 0;
}

bool cairn__broadphase_update(cairn_broadphase *broadphase, cairn_pair_changes *changes)
{
    if (broadphase->changes.count == 0) {
        *changes = (cairn_pair_changes){broadphase->begun.items, broadphase->ended.items, 0, 0};
        return true;
    }
    cairn__tree_order_touched(&broadphase->tree);
    tighten(broadphase);
    if (!find_changes(broadphase)) return false;
    commit_pairs(broadphase);
    forget_changes(broadphase);
    *changes = (cairn_pair_changes){broadphase->begun.items, broadphase->ended.items,
                                    broadphase->begun.count, broadphase->ended.count};
    return true;
}
