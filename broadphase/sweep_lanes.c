/* Sweeps across lanes. The changed boxes of a region go down the tree together, one to a lane, and
 * each then sweeps the regions that it meets. */
#include "broadphase/sweep.h"

#include "base/lanes.h"

enum {
    /* Boxes are taken this many at a time at any width, which keeps branches few. */
    BLOCK = 16,
    BLOCKS = REGION_CAPACITY / BLOCK,
    /* Sweeps are done this many at a time, a stage at a time, so that no load waits on a branch. */
    PROBES = 64,
    /* Candidates are passed on in batches, so that their records load side by side. */
    BATCH = 256
};

/* A box joins a packet only within this many of its own sizes from the packet's origin, where
 * single precision still describes it well. */
static const double PACKET_REACH = 65536;

typedef struct wide_box {
    wide low[3], high[3];
} wide_box;

static ALWAYS_INLINE wide_box wide_box_from(const local_box *b)
{
    return (wide_box){{wide_set(b->low[0]), wide_set(b->low[1]), wide_set(b->low[2])},
                      {wide_set(b->high[0]), wide_set(b->high[1]), wide_set(b->high[2])}};
}

static ALWAYS_INLINE wide_mask meets_on_axis(const wide_box *box, int axis, const float *low,
                                             const float *high)
{
    return mask_and(wide_less_equal(wide_load(low), box->high[axis]),
                    wide_less_equal(box->low[axis], wide_load(high)));
}

/* A bit for each box of a block that `box` meets. The axes are `stride` floats apart. */
static ALWAYS_INLINE uint32_t block_overlaps(const wide_box *box, const float *low,
                                             const float *high, int stride)
{
    uint32_t bits = 0;
    for (int i = 0; i < BLOCK; i += LANES) {
        const wide_mask x = meets_on_axis(box, 0, low + i, high + i);
        const wide_mask y = meets_on_axis(box, 1, low + stride + i, high + stride + i);
        const wide_mask z = meets_on_axis(box, 2, low + 2 * stride + i, high + 2 * stride + i);
        bits |= mask_bits(mask_and(mask_and(x, y), z)) << i;
    }
    return bits;
}

/* A box about to sweep a region. */
typedef struct probe {
    local_box box;
    const box_region *region;
} probe;

/* The blocks that a probe's stretch of the axis may meet, from `first` to before `end`. */
typedef struct block_range {
    int first, end;
} block_range;

static ALWAYS_INLINE block_range blocks_swept(const probe *p)
{
    const box_region *region = p->region;
    const float *starts = region->low[region->axis];
    int last = 0;
    for (int step = REGION_CAPACITY / 2; step >= BLOCK; step /= 2)
        last += step & -(int)(starts[last + step] <= p->box.high[region->axis]);
    const int first = region_seek(region, p->box.low[region->axis] - region->widest, BLOCK);
    return (block_range){first / BLOCK, last / BLOCK + 1};
}

static ALWAYS_INLINE uint32_t probe_overlaps(const probe *p, int block)
{
    const wide_box box = wide_box_from(&p->box);
    return block_overlaps(&box, (const float *)p->region->low + BLOCK * block,
                          (const float *)p->region->high + BLOCK * block, REGION_CAPACITY);
}

static int search(const box_region *region, const aabb *box, uint32_t *ids)
{
    const probe p = {local_box_from(box, region->origin), region};
    const block_range blocks = blocks_swept(&p);
    int count = 0;
    for (int block = blocks.first; block < blocks.end; block++)
        for (uint32_t bits = probe_overlaps(&p, block); bits; bits &= bits - 1)
            ids[count++] = entry_id(region->entries[BLOCK * block + lowest_bit(bits)]);
    return count;
}

static int cast(const box_region *region, const local_cast *path, uint32_t *ids)
{
    const float *starts = region->low[region->axis];
    int count = 0;
    for (int at = region_seek(region, path->sweep_low - region->widest, max_int(LANES, 4));
         at < region->count && starts[at] <= path->sweep_high; at += LANES) {
        wide enter = wide_zero(), leave = wide_set(path->length);
        for (int k = 0; k < 3; k++) {
            const wide inverse = wide_set(path->inverse[k]);
            const wide a = wide_mul(
                wide_sub(wide_load(region->low[k] + at), wide_set(path->front[k])), inverse);
            const wide b = wide_mul(
                wide_sub(wide_load(region->high[k] + at), wide_set(path->back[k])), inverse);
            enter = wide_max(enter, wide_min(a, b));
            leave = wide_min(leave, wide_max(a, b));
        }
        uint32_t bits = mask_bits(wide_less_equal(enter, leave));
        if (region->count - at < LANES) bits &= (1u << (region->count - at)) - 1;
        for (; bits; bits &= bits - 1)
            ids[count++] = entry_id(region->entries[at + lowest_bit(bits)]);
    }
    return count;
}

static void measure(const box_region *region, region_measures *measures)
{
    for (int k = 0; k < 3; k++) {
        wide least = wide_set(FLT_MAX), most = wide_set(-FLT_MAX), widest = wide_zero();
        for (int at = 0; at < region->count; at += LANES) {
            const wide low = wide_load(region->low[k] + at), high = wide_load(region->high[k] + at);
            least = wide_min(least, low);
            most = wide_max(most, high);
            widest = wide_max(widest, wide_sub(wide_max(high, low), low));
        }
        measures->bounds.low[k] = -wide_largest(wide_neg(least));
        measures->bounds.high[k] = wide_largest(most);
        measures->widest[k] = wide_largest(widest);
    }
}

typedef struct packet {
    _Alignas(64) float low[3][BLOCK];
    float high[3][BLOCK];
    uint32_t ids[BLOCK];
    dvec3 origin;
    int count;
} packet;

typedef struct finder {
    packet packet;
    const region_tree *tree;
    candidate_sink *sink;
    void *context;
    int probe_count, count;
    probe probes[PROBES + BLOCK];
    uint32_t probe_ids[PROBES + BLOCK];
    cairn_box_pair candidates[BATCH + BLOCK];
} finder;

static void pass_on(finder *f)
{
    f->sink(f->context, f->candidates, f->count);
    f->count = 0;
}

/* `bits` are the boxes of a block that a probe meets. */
static ALWAYS_INLINE void add_candidates(finder *f, int index, int block, uint32_t bits)
{
    const uint32_t id = f->probe_ids[index];
    const uint32_t *entries = f->probes[index].region->entries + BLOCK * block;
    int count = f->count;
    for (; bits; bits &= bits - 1) {
        const uint32_t entry = entries[lowest_bit(bits)];
        f->candidates[count] = (cairn_box_pair){id, entry_id(entry)};
        /* As unsigned numbers, this leaves out just the changed boxes up to `id` itself. */
        count += (entry ^ ENTRY_CHANGED) > id;
    }
    f->count = count;
    if (count >= BATCH) pass_on(f);
}

static void sweep_probes(finder *f)
{
    /* A test is a probe's index times BLOCKS, plus a block. */
    uint16_t tests[(PROBES + BLOCK + 1) * BLOCKS], bits[(PROBES + BLOCK) * BLOCKS];
    int count = 0, hits = 0;
    for (int i = 0; i < f->probe_count; i++) {
        const block_range blocks = blocks_swept(&f->probes[i]);
        const uint16_t first = (uint16_t)(i * BLOCKS + blocks.first);
        for (int j = 0; j < BLOCKS; j++) tests[count + j] = (uint16_t)(first + j);
        count += max_int(blocks.end - blocks.first, 0);
    }
    for (int i = 0; i < count; i++) {
        const uint16_t test = tests[i];
        const uint32_t met = probe_overlaps(&f->probes[test / BLOCKS], test % BLOCKS);
        tests[hits] = test;
        bits[hits] = (uint16_t)met;
        hits += met != 0;
    }
    for (int i = 0; i < hits; i++) add_candidates(f, tests[i] / BLOCKS, tests[i] % BLOCKS, bits[i]);
    f->probe_count = 0;
}

/* Sets the packet's boxes in `lanes` to sweep a region. */
static ALWAYS_INLINE void add_probes(finder *f, const box_region *region, uint32_t lanes)
{
    int count = f->probe_count;
    for (; lanes; lanes &= lanes - 1, count++) {
        const uint32_t id = f->packet.ids[lowest_bit(lanes)];
        f->probes[count] =
            (probe){local_box_from(&f->tree->records.items[id].box, region->origin), region};
        f->probe_ids[count] = id;
    }
    f->probe_count = count;
    if (count >= PROBES) sweep_probes(f);
}

static ALWAYS_INLINE uint32_t packet_meets(const packet *p, const aabb *bounds)
{
    const local_box local = local_box_from(bounds, p->origin);
    const wide_box box = wide_box_from(&local);
    return block_overlaps(&box, (const float *)p->low, (const float *)p->high, BLOCK) &
           ((1u << p->count) - 1);
}

/* Breadth first for as long as the queue has room, since nodes that do not wait on each other's
 * tests overlap in the processor; depth first from then on, which bounds the room. */
static void send_down(finder *f, int root)
{
    enum { BREADTH = 128 };
    const tree_node *nodes = f->tree->nodes.items;
    int waiting[BREADTH + MAX_TREE_DEPTH + 2], first = 0, end = 0;
    struct meeting {
        int region;
        uint32_t lanes;
    } met[BREADTH];
    waiting[end++] = root;
    while (first < end) {
        int count = 0;
        while (first < end && count < BREADTH) {
            const tree_node *node = &nodes[end < BREADTH ? waiting[first++] : waiting[--end]];
            const uint32_t lanes = packet_meets(&f->packet, &node->bounds);
            waiting[end] = node->children[0];
            waiting[end + 1] = node->children[1];
            end += 2 * ((lanes != 0) & (node->region == NONE));
            met[count] = (struct meeting){node->region, lanes};
            count += (lanes != 0) & (node->region != NONE);
        }
        for (int i = 0; i < count; i++)
            add_probes(f, &f->tree->regions.items[met[i].region], met[i].lanes);
    }
}

static void send_packet(finder *f)
{
    const bool passive = f->tree->records.items[f->packet.ids[0]].passive;
    if (f->tree->roots[false] != NONE) send_down(f, f->tree->roots[false]);
    if (f->tree->roots[true] != NONE && !passive) send_down(f, f->tree->roots[true]);
    f->packet.count = 0;
}

static bool is_within_reach(const aabb *box, dvec3 origin)
{
    return dvec3_length_squared(dvec3_sub(box->min, origin)) <=
           PACKET_REACH * PACKET_REACH * dvec3_length_squared(dvec3_sub(box->max, box->min));
}

static void add_to_packet(finder *f, uint32_t id)
{
    packet *p = &f->packet;
    const aabb *box = &f->tree->records.items[id].box;
    if (p->count == BLOCK || (p->count > 0 && !is_within_reach(box, p->origin))) send_packet(f);
    if (p->count == 0) p->origin = box->min;
    const local_box local = local_box_from(box, p->origin);
    for (int k = 0; k < 3; k++) {
        p->low[k][p->count] = local.low[k];
        p->high[k][p->count] = local.high[k];
    }
    p->ids[p->count++] = id;
}

/* Writes the ids of a region's changed boxes, and starts to load their records. */
static int changed_in(const region_tree *tree, const box_region *region, uint32_t *ids)
{
    int count = 0;
    for (int at = 0; at < region->count; at += 64) {
        uint64_t changed = 0;
        for (int j = 0; j < 64; j += LANES) {
            const wide_int entries = wide_int_load((const int32_t *)region->entries + at + j);
            changed |= (uint64_t)mask_bits(wide_less(wide_from_int(entries), wide_zero())) << j;
        }
        for (; changed; changed &= changed - 1) {
            ids[count] = entry_id(region->entries[at + lowest_bit(changed)]);
            PREFETCH(&tree->records.items[ids[count]]);
            count++;
        }
    }
    return count;
}

static void find_candidates(const region_tree *tree, const int *regions, int count,
                            candidate_sink *sink, void *context)
{
    finder f = {.tree = tree, .sink = sink, .context = context};
    for (int i = 0; i < count; i++) {
        uint32_t ids[REGION_CAPACITY];
        const int changed = changed_in(tree, &tree->regions.items[regions[i]], ids);
        /* The last region's packet goes while this one's records load. */
        if (f.packet.count > 0) send_packet(&f);
        for (int j = 0; j < changed; j++) add_to_packet(&f, ids[j]);
    }
    if (f.packet.count > 0) send_packet(&f);
    sweep_probes(&f);
    pass_on(&f);
}

const sweep_kernels LANES_NAME(cairn__sweep_kernels) = {measure, search, cast, find_candidates};
