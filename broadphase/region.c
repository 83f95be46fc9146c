/* Keeping a region's boxes in order. A box that moves a little passes few others, so it is walked
 * to its new place, as in Baraff's (1992) sweep and prune. */
#include "broadphase/region.h"

#include <string.h>

/* Sorting afresh is worth it once another axis would make sweeps this much shorter. */
static const double BETTER_AXIS = 0.6;

/* An origin this many spans away has used up half of a float's digits. */
static const double FAR_ORIGIN = 4096;

/* Covers the rounding of a difference of two floats, or of a double to a float. */
static const float ROUNDING = 2 * FLT_EPSILON;

enum { SCAN_BLOCK = 16 };

static const uint32_t NO_ENTRY = ~ENTRY_CHANGED;
static const local_box NO_BOX = {{FLT_MAX, FLT_MAX, FLT_MAX}, {-FLT_MAX, -FLT_MAX, -FLT_MAX}};

static void write_slot(box_region *region, int slot, uint32_t entry, const local_box *box)
{
    for (int k = 0; k < 3; k++) {
        region->low[k][slot] = box->low[k];
        region->high[k][slot] = box->high[k];
    }
    region->entries[slot] = entry;
    const float width =
        max_float(box->high[region->axis], box->low[region->axis]) - box->low[region->axis];
    region->widest = max_float(region->widest, width * (1 + ROUNDING));
}

static void copy_slot(box_region *region, int to, int from)
{
    for (int k = 0; k < 3; k++) {
        region->low[k][to] = region->low[k][from];
        region->high[k][to] = region->high[k][from];
    }
    region->entries[to] = region->entries[from];
}

static void copy_slots(box_region *region, int to, int from, int count)
{
    const size_t bytes = (size_t)count * sizeof(float);
    for (int k = 0; k < 3; k++) {
        memmove(region->low[k] + to, region->low[k] + from, bytes);
        memmove(region->high[k] + to, region->high[k] + from, bytes);
    }
    memmove(region->entries + to, region->entries + from, bytes);
}

/* The slot plus one, or 0. Compilers vectorise this. It beats a binary search, whose loads must
 * wait for one another. */
static inline int scan_for(const uint32_t *entries, int count, uint32_t id)
{
    int found = 0;
    for (int slot = 0; slot < count; slot++)
        found |= (slot + 1) & -(int)(entry_id(entries[slot]) == id);
    return found;
}

static int find_slot(const box_region *region, uint32_t id)
{
    return scan_for(region->entries, (region->count + SCAN_BLOCK - 1) & -SCAN_BLOCK, id) - 1;
}

static int find_slot_near(const box_region *region, uint32_t id, int hint)
{
    const int first = clamp_int(hint - SCAN_BLOCK / 2, 0, REGION_CAPACITY - SCAN_BLOCK);
    const int found = scan_for(region->entries + first, SCAN_BLOCK, id);
    return found ? first + found - 1 : find_slot(region, id);
}

/* The part of a region that one sweep along an axis covers. */
static double swept_part(double widest, double span)
{
    return span > 0 ? widest / span : 1;
}

static int best_axis(dvec3 widest, dvec3 span)
{
    const double x = swept_part(widest.x, span.x), y = swept_part(widest.y, span.y),
                 z = swept_part(widest.z, span.z);
    return x <= y && x <= z ? 0 : y < z ? 1 : 2;
}

aabb cairn__region_fill(box_region *region, const uint32_t *entries, int count,
                        const box_record *records)
{
    aabb bounds = aabb_empty();
    dvec3 widest = {0, 0, 0};
    for (int i = 0; i < count; i++) {
        const aabb *box = &records[entry_id(entries[i])].box;
        bounds = aabb_union(&bounds, box);
        widest = dvec3_max(widest, dvec3_sub(box->max, box->min));
    }
    region->origin = aabb_centre(&bounds);
    region->axis = best_axis(widest, dvec3_sub(bounds.max, bounds.min));
    region->widest = 0;
    region->count = count;

    struct start {
        double position;
        uint32_t entry;
    } order[REGION_CAPACITY];
    for (int i = 0; i < count; i++) {
        const double position = dvec3_at(records[entry_id(entries[i])].box.min, region->axis);
        int at = i;
        for (; at > 0 && order[at - 1].position > position; at--) order[at] = order[at - 1];
        order[at] = (struct start){position, entries[i]};
    }
    for (int i = 0; i < count; i++) {
        const local_box box =
            local_box_from(&records[entry_id(order[i].entry)].box, region->origin);
        write_slot(region, i, order[i].entry, &box);
    }
    for (int i = count; i < REGION_CAPACITY; i++) write_slot(region, i, NO_ENTRY, &NO_BOX);
    return bounds;
}

void cairn__region_insert(box_region *region, uint32_t entry, const aabb *box)
{
    const local_box local = local_box_from(box, region->origin);
    const int slot = region_seek(region, local.low[region->axis], 1);
    copy_slots(region, slot + 1, slot, region->count++ - slot);
    write_slot(region, slot, entry, &local);
}

void cairn__region_remove(box_region *region, uint32_t id)
{
    const int slot = find_slot(region, id);
    copy_slots(region, slot, slot + 1, --region->count - slot);
    write_slot(region, region->count, NO_ENTRY, &NO_BOX);
}

void cairn__region_move(box_region *region, uint32_t id, box_record *record)
{
    const local_box local = local_box_from(&record->box, region->origin);
    const float *starts = region->low[region->axis], start = local.low[region->axis];
    int slot = find_slot_near(region, id, record->last_slot);
    for (; slot > 0 && starts[slot - 1] > start; slot--) copy_slot(region, slot, slot - 1);
    for (; slot + 1 < region->count && starts[slot + 1] < start; slot++)
        copy_slot(region, slot, slot + 1);
    write_slot(region, slot, id | ENTRY_CHANGED, &local);
    record->last_slot = (uint8_t)slot;
}

static dvec3 dvec3_of(const float v[3])
{
    return (dvec3){v[0], v[1], v[2]};
}

static double largest_of(dvec3 v)
{
    return max_double(max_double(v.x, v.y), v.z);
}

aabb cairn__region_tighten(box_region *region, const region_measures *measures,
                           const box_record *records)
{
    const dvec3 low = dvec3_of(measures->bounds.low), high = dvec3_of(measures->bounds.high);
    const dvec3 span = dvec3_sub(high, low), widest = dvec3_of(measures->widest);
    const dvec3 farthest = dvec3_max(dvec3_abs(low), dvec3_abs(high));
    const int now = region->axis, best = best_axis(widest, span);
    if (swept_part(dvec3_at(widest, best), dvec3_at(span, best)) <
            BETTER_AXIS * swept_part(dvec3_at(widest, now), dvec3_at(span, now)) ||
        largest_of(farthest) > FAR_ORIGIN * largest_of(span))
        return cairn__region_fill(region, region->entries, region->count, records);

    region->widest = measures->widest[now] * (1 + ROUNDING);
    const dvec3 slack = dvec3_along((dvec3){FLT_MIN, FLT_MIN, FLT_MIN}, farthest, ROUNDING);
    return (aabb){dvec3_add(region->origin, dvec3_sub(low, slack)),
                  dvec3_add(region->origin, dvec3_add(high, slack))};
}
