/* Making a broad phase, and adding, moving and removing its boxes. */
#include "broadphase/state.h"

#include "base/error.h"

/* Memory grows with the largest id, so a stray one is refused. */
enum { MAX_BOX_IDS = 1 << 24 };

/* In next_mover: the box could not move inside its region. */
enum { LEAVES_REGION = -2 };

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
        !ARRAY_RESERVE(allocator, broadphase->changes, wanted) ||
        !ARRAY_RESERVE(allocator, broadphase->next_mover, wanted))
        return false;
    while (tree->records.count < wanted)
        tree->records.items[tree->records.count++] =
            (box_record){.region = NONE, .first_link = NONE, .change = NONE};
    return true;
}

static void note_change(cairn_broadphase *broadphase, uint32_t id)
{
    box_record *record = &broadphase->tree.records.items[id];
    if (record->change != NONE) return;
    record->change = broadphase->changes.count++;
    broadphase->changes.items[record->change] =
        (box_change){record->box, id, record->passive, record->region == NONE};
}

bool cairn__broadphase_set(cairn_broadphase *broadphase, uint32_t id, const aabb *box, bool passive)
{
    region_tree *tree = &broadphase->tree;
    if (!make_record(broadphase, id) || !cairn__tree_reserve(tree, &broadphase->allocator))
        return false;
    note_change(broadphase, id);

    box_record *record = &tree->records.items[id];
    const aabb held = box_within_range(box);
    if (record->region != NONE) {
        if (record->passive == passive && cairn__tree_move_within(tree, id, &held)) {
            tree_touch(tree, record->region);
            cairn__tree_refit(tree, tree->regions.items[record->region].leaf);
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
    const uint32_t *ids;
    const aabb *boxes;
} move_batch;

static void prefetch_movers(const move_batch *batch, const box_region *region)
{
    const cairn_broadphase *broadphase = batch->broadphase;
    for (int at = region->first_mover; at != NONE; at = broadphase->next_mover.items[at]) {
        const uint32_t id = batch->ids[at];
        PREFETCH(&broadphase->tree.records.items[id]);
        PREFETCH(&batch->boxes[id].min.x);
        PREFETCH(&batch->boxes[id].max.z);
    }
}

static void move_within_regions(void *context, int begin, int end, int worker)
{
    (void)worker;
    const move_batch *batch = context;
    region_tree *tree = &batch->broadphase->tree;
    int *next_mover = batch->broadphase->next_mover.items;
    for (int i = begin; i < end; i++) {
        box_region *region = &tree->regions.items[tree->touched.items[i]];
        if (i + 1 < end) prefetch_movers(batch, &tree->regions.items[tree->touched.items[i + 1]]);
        while (region->first_mover != NONE) {
            const int mover = region->first_mover;
            region->first_mover = next_mover[mover];
            const uint32_t id = batch->ids[mover];
            const aabb held = box_within_range(&batch->boxes[id]);
            if (!cairn__tree_move_within(tree, id, &held)) next_mover[mover] = LEAVES_REGION;
        }
    }
}

bool cairn__broadphase_move(cairn_broadphase *broadphase, const uint32_t *ids, int count,
                            const aabb *boxes)
{
    enum { LOOK_AHEAD = 12 };
    region_tree *tree = &broadphase->tree;
    int *next_mover = broadphase->next_mover.items;
    for (int i = 0; i < count; i++) {
        PREFETCH(&tree->records.items[ids[min_int(i + LOOK_AHEAD, count - 1)]]);
        note_change(broadphase, ids[i]);
        const int region = tree->records.items[ids[i]].region;
        tree_touch(tree, region);
        next_mover[i] = tree->regions.items[region].first_mover;
        tree->regions.items[region].first_mover = i;
    }

    move_batch batch = {broadphase, ids, boxes};
    cairn__tasks_for(broadphase->pool, tree->touched.count, 2 * REGION_GRAIN, move_within_regions,
                     &batch);
    cairn__tree_refit_touched(tree);

    bool moved_all = true;
    for (int i = 0; i < count; i++) {
        if (next_mover[i] != LEAVES_REGION) continue;
        const box_record *record = &tree->records.items[ids[i]];
        if (moved_all && cairn__broadphase_set(broadphase, ids[i], &boxes[ids[i]], record->passive))
            continue;
        /* It is noted as changed, so its region must say so too. */
        cairn__region_move(&tree->regions.items[record->region], ids[i], &record->box,
                           &record->box);
        moved_all = false;
    }
    return moved_all;
}

static bool has_box(const cairn_broadphase *broadphase, uint32_t id)
{
    return id < (uint32_t)broadphase->tree.records.count &&
           broadphase->tree.records.items[id].region != NONE;
}

void cairn__broadphase_remove(cairn_broadphase *broadphase, uint32_t id)
{
    if (!has_box(broadphase, id)) return;
    note_change(broadphase, id);
    broadphase->changes.items[broadphase->tree.records.items[id].change].is_fresh = true;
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
    ARRAY_RELEASE(&allocator, broadphase->next_mover);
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
