/* Making a broad phase, and adding, moving and removing its boxes. */
#include "broadphase/state.h"

#include "base/error.h"

/* Memory grows with the largest id, so a stray one is refused. */
enum { MAX_BOX_IDS = 1 << 24 };

/* How many boxes ahead to fetch, and from how many movers a region is worth fetching whole. */
enum { LOOK_AHEAD = 12, MANY_MOVERS = 3 };

/* Marks a mover that could not move inside its region. */
static const uint32_t LEAVES_REGION = 0x80000000u;

cairn_broadphase *cairn__broadphase_create(const cairn_allocator *allocator, task_pool *pool,
                                           cairn_simd simd)
{
    simd = cairn__simd_resolve(simd);
    if (simd == CAIRN_SIMD_AUTO) return NULL;
    cairn_broadphase *broadphase = cairn__allocate(allocator, 1, sizeof *broadphase);
    if (!broadphase) return NULL;
    *broadphase = (cairn_broadphase){.allocator = *allocator,
                                     .pool = pool,
                                     .kernels = LANES_SELECT(cairn__sweep_kernels, simd),
                                     .tree = cairn__tree_empty(),
                                     .free_link = NONE};
    return broadphase;
}

static bool make_record(cairn_broadphase *broadphase, uint32_t id)
{
    const cairn_allocator *allocator = &broadphase->allocator;
    region_tree *tree = &broadphase->tree;
    const int64_t wanted = (int64_t)id + 1;
    if (!ARRAY_RESERVE(allocator, tree->records, wanted) ||
        !ARRAY_RESERVE(allocator, tree->homes, wanted) ||
        !ARRAY_RESERVE(allocator, broadphase->changes, wanted) ||
        !ARRAY_RESERVE(allocator, broadphase->movers, wanted))
        return false;
    while (tree->records.count < wanted) {
        tree->records.items[tree->records.count++] =
            (box_record){.first_link = NONE, .change = NONE};
        tree->homes.items[tree->homes.count++] = NONE;
    }
    return true;
}

/* Keeps how the box stood, at `place` among the changes, unless that was done already. Returns
 * whether it took the place. */
static bool note_change_at(cairn_broadphase *broadphase, uint32_t id, int place)
{
    box_record *record = &broadphase->tree.records.items[id];
    if (record->change != NONE) return false;
    record->change = place;
    broadphase->changes.items[place] =
        (box_change){record->box, id, record->passive, broadphase->tree.homes.items[id] == NONE};
    return true;
}

static void note_change(cairn_broadphase *broadphase, uint32_t id)
{
    broadphase->changes.count += note_change_at(broadphase, id, broadphase->changes.count);
}

bool cairn__broadphase_set(cairn_broadphase *broadphase, uint32_t id, const aabb *box, bool passive)
{
    region_tree *tree = &broadphase->tree;
    if (!make_record(broadphase, id) || !cairn__tree_reserve(tree, &broadphase->allocator))
        return false;
    note_change(broadphase, id);

    box_record *record = &tree->records.items[id];
    const aabb held = box_within_range(box);
    if (tree->homes.items[id] != NONE) {
        if (record->passive == passive && cairn__tree_move_within(tree, id, &held)) {
            tree_touch(tree, tree->homes.items[id]);
            cairn__tree_refit(tree, tree->regions.items[tree->homes.items[id]].leaf);
            return true;
        }
        cairn__tree_remove(tree, id);
    }
    record->box = held;
    record->passive = passive;
    cairn__tree_insert(tree, id);
    return true;
}

typedef struct move_batch {
    cairn_broadphase *broadphase;
    const aabb *boxes;
} move_batch;

/* A counting sort, by the place of each box's region among the touched. */
static void group_by_region(cairn_broadphase *broadphase, const uint32_t *ids, int count)
{
    region_tree *tree = &broadphase->tree;
    for (int i = 0; i < count; i++) {
        tree_touch(tree, tree->homes.items[ids[i]]);
        tree->notes.items[tree->homes.items[ids[i]]].movers++;
    }
    cairn__tree_order_touched(tree);
    for (int i = 0, start = 0; i < tree->touched.count; i++) {
        region_note *note = &tree->notes.items[tree->touched.items[i]];
        start += note->movers;
        note->movers = start - note->movers;
    }
    for (int i = 0; i < count; i++)
        broadphase->movers.items[tree->notes.items[tree->homes.items[ids[i]]].movers++] = ids[i];
}

/* A move reads eight scattered lines of its region, each found from the one before. */
static ALWAYS_INLINE void prefetch_region(const box_region *region)
{
    const size_t used = (size_t)region->count * sizeof(float);
    for (size_t line = 0; line < used; line += 64) {
        for (int k = 0; k < 3; k++) {
            PREFETCH((const char *)region->low[k] + line);
            PREFETCH((const char *)region->high[k] + line);
        }
        PREFETCH((const char *)region->entries + line);
    }
}

static void move_within_regions(void *context, int begin, int end, int worker)
{
    (void)worker;
    const move_batch *batch = context;
    region_tree *tree = &batch->broadphase->tree;
    uint32_t *movers = batch->broadphase->movers.items;
    const int *touched = tree->touched.items;
    int at = begin > 0 ? tree->notes.items[touched[begin - 1]].movers : 0, ahead = at;
    const int last = tree->notes.items[touched[end - 1]].movers;
    for (int i = begin; i < end; i++) {
        const int region_end = tree->notes.items[touched[i]].movers;
        if (i + 2 < end) PREFETCH(&tree->regions.items[touched[i + 2]]);
        if (i + 1 < end && tree->notes.items[touched[i + 1]].movers - region_end >= MANY_MOVERS)
            prefetch_region(&tree->regions.items[touched[i + 1]]);
        for (; at < region_end; at++) {
            for (; ahead < min_int(at + LOOK_AHEAD, last); ahead++) {
                PREFETCH(&tree->records.items[movers[ahead]]);
                PREFETCH(&batch->boxes[movers[ahead]].min.x);
                PREFETCH(&batch->boxes[movers[ahead]].max.z);
            }
            const uint32_t id = movers[at];
            note_change_at(batch->broadphase, id, at);
            const aabb held = box_within_range(&batch->boxes[id]);
            if (!cairn__tree_move_within(tree, id, &held)) movers[at] |= LEAVES_REGION;
        }
    }
}

static bool move_between_regions(const move_batch *batch, int count)
{
    cairn_broadphase *broadphase = batch->broadphase;
    region_tree *tree = &broadphase->tree;
    bool moved_all = true;
    for (int i = 0; i < count; i++) {
        if (!(broadphase->movers.items[i] & LEAVES_REGION)) continue;
        const uint32_t id = broadphase->movers.items[i] & ~LEAVES_REGION;
        box_record *record = &tree->records.items[id];
        if (moved_all && cairn__broadphase_set(broadphase, id, &batch->boxes[id], record->passive))
            continue;
        /* It is noted as changed, so its region must say so too. */
        cairn__region_move(&tree->regions.items[tree->homes.items[id]], id, record);
        moved_all = false;
    }
    return moved_all;
}

/* Each box has its change noted, or a place kept for it. */
static bool move_noted(cairn_broadphase *broadphase, const uint32_t *ids, int count,
                       const aabb *boxes)
{
    region_tree *tree = &broadphase->tree;
    group_by_region(broadphase, ids, count);

    move_batch batch = {broadphase, boxes};
    cairn__tasks_for(broadphase->pool, tree->touched.count, REGION_GRAIN, move_within_regions,
                     &batch);
    for (int i = 0; i < tree->touched.count; i++)
        tree->notes.items[tree->touched.items[i]].movers = 0;
    cairn__tree_refit_touched(tree);
    return move_between_regions(&batch, count);
}

bool cairn__broadphase_move(cairn_broadphase *broadphase, const uint32_t *ids, int count,
                            const aabb *boxes)
{
    /* When these are the first changes, the workers note them, each in its mover's place. */
    if (broadphase->changes.count == 0)
        broadphase->changes.count = count;
    else
        for (int i = 0; i < count; i++) note_change(broadphase, ids[i]);
    return move_noted(broadphase, ids, count, boxes);
}

static bool has_box(const cairn_broadphase *broadphase, uint32_t id)
{
    return id < (uint32_t)broadphase->tree.records.count &&
           broadphase->tree.homes.items[id] != NONE;
}

static void renew(cairn_broadphase *broadphase, uint32_t id)
{
    note_change(broadphase, id);
    broadphase->changes.items[broadphase->tree.records.items[id].change].is_fresh = true;
}

bool cairn__broadphase_replace(cairn_broadphase *broadphase, const uint32_t *ids, int count,
                               const aabb *boxes)
{
    for (int i = 0; i < count; i++) {
        PREFETCH(&broadphase->tree.records.items[ids[min_int(i + LOOK_AHEAD, count - 1)]]);
        renew(broadphase, ids[i]);
    }
    return move_noted(broadphase, ids, count, boxes);
}

void cairn__broadphase_remove(cairn_broadphase *broadphase, uint32_t id)
{
    if (!has_box(broadphase, id)) return;
    renew(broadphase, id);
    cairn__tree_remove(&broadphase->tree, id);
}

cairn_broadphase_def cairn_broadphase_defaults(void)
{
    return (cairn_broadphase_def){.threads.count = 1};
}

cairn_broadphase *cairn_broadphase_create(const cairn_broadphase_def *def)
{
    const cairn_broadphase_def chosen = def ? *def : cairn_broadphase_defaults();
    if (!cairn__check_allocator(&chosen.allocator, "def.allocator")) return NULL;
    task_pool *pool = cairn__tasks_create(&chosen.threads, &chosen.allocator);
    if (!pool) return NULL;
    cairn_broadphase *broadphase = cairn__broadphase_create(&chosen.allocator, pool, chosen.simd);
    if (broadphase)
        broadphase->owns_pool = true;
    else
        cairn__tasks_destroy(pool);
    return broadphase;
}

void cairn_broadphase_destroy(cairn_broadphase *broadphase)
{
    if (!broadphase) return;
    const cairn_allocator allocator = broadphase->allocator;
    if (broadphase->owns_pool) cairn__tasks_destroy(broadphase->pool);
    cairn__tree_release(&broadphase->tree, &allocator);
    ARRAY_RELEASE(&allocator, broadphase->changes);
    ARRAY_RELEASE(&allocator, broadphase->movers);
    ARRAY_RELEASE(&allocator, broadphase->links);
    ARRAY_RELEASE(&allocator, broadphase->begun);
    ARRAY_RELEASE(&allocator, broadphase->ended);
    ARRAY_RELEASE(&allocator, broadphase->spare);
    cairn__release(&allocator, broadphase);
}

cairn_status cairn_broadphase_set(cairn_broadphase *broadphase, uint32_t id, cairn_aabb box,
                                  bool passive)
{
    if (!check_pointer(broadphase, "broadphase") || !cairn__check_box(box))
        return CAIRN_ERROR_ARGUMENT;
    if (id >= MAX_BOX_IDS)
        return cairn__fail(CAIRN_ERROR_LIMIT, "id is %lu, and must be below %d", (unsigned long)id,
                           MAX_BOX_IDS);
    return cairn__broadphase_set(broadphase, id, &box, passive) ? CAIRN_OK : CAIRN_ERROR_MEMORY;
}

cairn_status cairn_broadphase_remove(cairn_broadphase *broadphase, uint32_t id)
{
    if (!check_pointer(broadphase, "broadphase")) return CAIRN_ERROR_ARGUMENT;
    if (!has_box(broadphase, id))
        return cairn__fail(CAIRN_ERROR_ARGUMENT, "id %lu has no box", (unsigned long)id);
    cairn__broadphase_remove(broadphase, id);
    return CAIRN_OK;
}

cairn_status cairn_broadphase_update(cairn_broadphase *broadphase, cairn_pair_changes *changes)
{
    if (!check_pointer(broadphase, "broadphase") || !check_pointer(changes, "changes"))
        return CAIRN_ERROR_ARGUMENT;
    return cairn__broadphase_update(broadphase, changes) ? CAIRN_OK : CAIRN_ERROR_MEMORY;
}
