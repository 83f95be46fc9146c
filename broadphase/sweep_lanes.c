/* Sweeps across lanes. The changed boxes of a region go down the tree together, one to a lane, and
 * each then sweeps the regions that it meets. */
#include "broadphase/sweep.h"

#include "base/lanes.h"

enum {
    /* Boxes are taken this many at a time at any width, which keeps branches few. */
    BLOCK = 16,
    /* Candidates are passed on in batches, so that their records load side by side. */
    BATCH = 256
};

/* A box joins a packet only within this many of its own sizes from the packet's origin, where
 * single precision still describes it well. */
static const double PACKET_REACH = 65536;

typedef struct wide_box {
    wide low[3], high[3];
} wide_box;

static ALWAYS_INLINE wide_box wide_box_from(const aabb *box, dvec3 origin)
{
    const local_box b = local_box_from(box, origin);
    return (wide_box){{wide_set(b.low[0]), wide_set(b.low[1]), wide_set(b.low[2])},
                      {wide_set(b.high[0]), wide_set(b.high[1]), wide_set(b.high[2])}};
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

/* Writes the entries of the boxes that `box` meets. */
static ALWAYS_INLINE int sweep(const box_region *region, const aabb *box, uint32_t *entries)
{
    const wide_box probe = wide_box_from(box, region->origin);
    const local_box local = local_box_from(box, region->origin);
    const float *starts = region->low[region->axis], end = local.high[region->axis];
    int count = 0;
    for (int at = region_seek(region, local.low[region->axis] - region->widest, BLOCK);
         at < region->count && starts[at] <= end; at += BLOCK) {
        uint32_t bits = block_overlaps(&probe, (const float *)region->low + at,
                                       (const float *)region->high + at, REGION_CAPACITY);
        for (; bits; bits &= bits - 1) entries[count++] = region->entries[at + lowest_bit(bits)];
    }
    return count;
}

static int search(const box_region *region, const aabb *box, uint32_t *ids)
{
    const int count = sweep(region, box, ids);
    for (int i = 0; i < count; i++) ids[i] = entry_id(ids[i]);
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
    int count;
    cairn_box_pair candidates[BATCH + REGION_CAPACITY];
} finder;

static void pass_on(finder *f)
{
    f->sink(f->context, f->candidates, f->count);
    f->count = 0;
}

static ALWAYS_INLINE void sweep_for(finder *f, uint32_t id, const box_region *region)
{
    uint32_t entries[REGION_CAPACITY];
    const int found = sweep(region, &f->tree->records.items[id].box, entries);
    int count = f->count;
    for (int i = 0; i < found; i++) {
        f->candidates[count] = (cairn_box_pair){id, entry_id(entries[i])};
        /* As unsigned numbers, this leaves out just the changed boxes up to `id` itself. */
        count += (entries[i] ^ ENTRY_CHANGED) > id;
    }
    f->count = count;
    if (count >= BATCH) pass_on(f);
}

static ALWAYS_INLINE uint32_t packet_meets(const packet *p, const aabb *bounds)
{
    const wide_box box = wide_box_from(bounds, p->origin);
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
            for (uint32_t lanes = met[i].lanes; lanes; lanes &= lanes - 1)
                sweep_for(f, f->packet.ids[lowest_bit(lanes)],
                          &f->tree->regions.items[met[i].region]);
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

static void find_candidates(const region_tree *tree, const int *regions, int count,
                            candidate_sink *sink, void *context)
{
    finder f = {.tree = tree, .sink = sink, .context = context};
    for (int i = 0; i < count; i++) {
        const box_region *region = &tree->regions.items[regions[i]];
        for (int at = 0; at < region->count; at += BLOCK) {
            uint32_t changed = 0;
            for (int j = 0; j < BLOCK; j += LANES) {
                const wide_int entries = wide_int_load((const int32_t *)region->entries + at + j);
                changed |= mask_bits(wide_less(wide_from_int(entries), wide_zero())) << j;
            }
            for (; changed; changed &= changed - 1)
                add_to_packet(&f, entry_id(region->entries[at + lowest_bit(changed)]));
        }
        if (f.packet.count > 0) send_packet(&f);
    }
    pass_on(&f);
}

const sweep_kernels LANES_NAME(cairn__sweep_kernels) = {measure, search, cast, find_candidates};
