/* Colouring a group's constraints, so that no two of a colour share a body that can move, and
 * dealing each colour into batches. The order of colours is all that results depend on, so any
 * number of lanes and threads gives the same bits. */
#include "engine/solver/batch.h"

enum { UNCOLOURED = COLOURS * SORTS };

/* A constraint on its way to a lane. */
typedef struct entry {
    int32_t slots[2]; /* NONE for static */
    int32_t source;
    uint16_t bucket;
    bool stiff;
} entry;

typedef struct dealer {
    workspace *w;
    uint64_t *colours_used; /* by each body */
    int next_slot;
} dealer;

/* A kinematic body gets a slot of its own for each constraint, so that lanes never share it. */
static int32_t slot_of_end(dealer *d, const island *piece, const edge *e, int side)
{
    if (e->ends[side] >= 0) return piece->first_slot + e->ends[side] - piece->first_body;
    if (e->ends[side] == END_STATIC) return NONE;
    const cairn_world *world = d->w->world;
    const link_set *graph = e->flags & EDGE_JOINT ? &world->joints.graph : &world->contacts.graph;
    d->w->places[d->next_slot] = ~graph->links.items[e->link].bodies[side];
    return d->next_slot++;
}

static int list_entries(dealer *d, bool joints, entry *entries)
{
    const cairn_world *world = d->w->world;
    int count = 0;
    for (int at = d->w->group->first_island; at != NONE;
         at = world->islands.items.items[at].next_in_group) {
        const island *piece = &world->islands.items.items[at];
        for (int i = piece->first_edge; i < piece->first_edge + piece->edge_count; i++) {
            const edge *e = &world->islands.edges.items[i];
            if (((e->flags & EDGE_JOINT) != 0) != joints) continue;
            for (int k = 0; k < e->constraints; k++) {
                const int32_t slot_a = slot_of_end(d, piece, e, 0),
                              slot_b = slot_of_end(d, piece, e, 1);
                const int32_t source =
                    joints ? e->link
                           : (e->first_patch + k) * (int32_t)(sizeof(patch) / sizeof(float));
                entries[count++] =
                    (entry){{slot_a, slot_b}, source, e->sort, e->flags & EDGE_STIFF};
            }
        }
    }
    return count;
}

static void take_colour(entry *e, uint64_t free, uint64_t *a, uint64_t *b)
{
    const uint64_t bit = free & (0 - free);
    *a |= bit;
    *b |= bit;
    e->bucket = (uint16_t)(free ? e->bucket + SORTS * lowest_bit(free) : UNCOLOURED);
}

/* What a body has against the immovable goes last, so that it is what a pass leaves most exact. */
static void colour(const dealer *d, entry *entries, int count)
{
    const uint32_t bodies = (uint32_t)d->w->group->body_count;
    uint64_t *used = d->colours_used;
    memset(used, 0, bodies * sizeof *used);
    for (entry *e = entries; e < entries + count; e++)
        if ((uint32_t)e->slots[0] < bodies && (uint32_t)e->slots[1] < bodies)
            take_colour(e, ~(used[e->slots[0]] | used[e->slots[1]]), &used[e->slots[0]],
                        &used[e->slots[1]]);
    for (entry *e = entries; e < entries + count; e++) {
        if ((uint32_t)e->slots[0] < bodies && (uint32_t)e->slots[1] < bodies) continue;
        uint64_t *own = &used[e->slots[(uint32_t)e->slots[0] >= bodies]], up_to_last = *own;
        for (int shift = 1; shift < COLOURS; shift *= 2) up_to_last |= up_to_last >> shift;
        take_colour(e, ~up_to_last, own, own);
    }
}

static int count_uncoloured(const entry *entries, int count)
{
    int uncoloured = 0;
    for (int i = 0; i < count; i++) uncoloured += entries[i].bucket == UNCOLOURED;
    return uncoloured;
}

/* Sets the colours' extents and each batch's fill, and where each bucket's first lane is. */
static void lay_out_colours(batch_list *list, int lanes, const int *sizes, int *next_lane)
{
    for (int bucket = 0; bucket < UNCOLOURED; bucket += SORTS) {
        int size = 0;
        for (int sort = 0; sort < SORTS; size += sizes[bucket + sort++])
            next_lane[bucket + sort] = list->count * lanes + size;
        if (size == 0) continue;
        for (; size > 0; size -= lanes) list->filled[list->count++] = (uint8_t)min_int(size, lanes);
        list->colour_ends[list->colour_count++] = list->count;
    }
    next_lane[UNCOLOURED] = list->count * lanes;
    for (int i = 0; i < sizes[UNCOLOURED]; i++) list->filled[list->count++] = 1;
}

static void deal(dealer *d, batch_list *list, const entry *entries, int count)
{
    if (count == 0) return;
    const int lanes = d->w->lanes, lane_bits = lowest_bit((uint64_t)lanes);
    int sizes[UNCOLOURED + 1] = {0}, next_lane[UNCOLOURED + 1];
    for (int i = 0; i < count; i++) sizes[entries[i].bucket]++;
    lay_out_colours(list, lanes, sizes, next_lane);

    const int first_static = d->next_slot;
    d->next_slot += list->count;
    for (const entry *e = entries; e < entries + count; e++) {
        const int lane = next_lane[e->bucket];
        next_lane[e->bucket] += e->bucket == UNCOLOURED ? lanes : 1;
        for (int side = 0; side < 2; side++)
            list->slots[side][lane] =
                SLOT *
                (e->slots[side] == NONE ? first_static + (lane >> lane_bits) : e->slots[side]);
        list->sources[lane] = e->source;
        if (e->stiff) list->stiff_lanes[list->stiff_count++] = lane;
    }
    for (int batch = 0; batch < list->count; batch++) {
        for (int lane = batch * lanes + list->filled[batch]; lane < (batch + 1) * lanes; lane++) {
            list->slots[0][lane] = list->slots[1][lane] = SLOT * (first_static + batch);
            list->sources[lane] = list->sources[batch * lanes];
        }
    }
}

/* A constraint with no colour takes a whole batch. If they would add more than a quarter, the group
 * is solved with one lane. */
static bool wastes_lanes(const entry *entries, int count, int lanes)
{
    return count > COLOURS && count_uncoloured(entries, count) * lanes > count / 4;
}

/* Returns the most batches that there can be. */
static size_t take_list(batch_list *list, arena *room, int count, size_t lane_size, int stiff)
{
    const size_t lanes = count == 0 ? 0
                                    : (size_t)count + (size_t)count / 4 +
                                          (size_t)min_int(count, COLOURS) * MAX_LANES;
    list->batches = arena_take(room, lanes, lane_size);
    for (int side = 0; side < 2; side++)
        list->slots[side] = arena_take(room, lanes, sizeof(int32_t));
    list->sources = arena_take(room, lanes, sizeof(int32_t));
    list->filled = arena_take(room, (size_t)count, sizeof(uint8_t));
    list->needs = arena_take(room, (size_t)count, sizeof(uint32_t));
    list->stiff_lanes = arena_take(room, (size_t)stiff, sizeof(int32_t));
    return (size_t)count;
}

cairn_simd cairn__make_batches(workspace *w, arena *room)
{
    const group *g = w->group;
    const island *first = &w->world->islands.items.items[g->first_island];
    size_t slots = (size_t)g->body_count + (size_t)g->kinematic_count;
    w->places = arena_take(room, slots, sizeof *w->places);
    slots +=
        take_list(&w->contacts, room, g->patch_count, sizeof(contact_batch), first->stiff_patches);
    slots += take_list(&w->joints, room, g->joint_count, sizeof(joint_batch), first->stiff_joints);
    float **const arrays[] = {&w->velocity, &w->previous, &w->travel, &w->inertia, &w->extra};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        *arrays[i] = arena_take(room, slots + MAX_LANES, SLOT * sizeof(float));
    entry *patches = arena_take(room, (size_t)g->patch_count, sizeof(entry)),
          *joints = arena_take(room, (size_t)g->joint_count, sizeof(entry));
    dealer d = {w, arena_take(room, (size_t)g->body_count, sizeof(uint64_t)), g->body_count};
    if (!room->block) return CAIRN_SIMD_SCALAR;

    for (int at = g->first_island; at != NONE;
         at = w->world->islands.items.items[at].next_in_group) {
        const island *piece = &w->world->islands.items.items[at];
        for (int i = 0; i < piece->body_count; i++)
            w->places[piece->first_slot + i] = piece->first_body + i;
    }
    if (g->patch_count > 0) colour(&d, patches, list_entries(&d, false, patches));
    if (g->joint_count > 0) colour(&d, joints, list_entries(&d, true, joints));

    const int widest = LANES_SELECT(cairn__contact_kernels, w->world->simd)->lanes;
    const bool narrow = wastes_lanes(patches, g->patch_count, widest) ||
                        wastes_lanes(joints, g->joint_count, widest);
    w->lanes = narrow ? 1 : widest;
    deal(&d, &w->contacts, patches, g->patch_count);
    deal(&d, &w->joints, joints, g->joint_count);
    w->slot_count = d.next_slot;
    return narrow ? CAIRN_SIMD_SCALAR : w->world->simd;
}
