/* Colouring each part's constraints, so that no two of a colour share a body that can move, and
 * dealing each colour into batches. The order of parts and colours is all that results depend on,
 * so any number of lanes and threads gives the same bits. */
#include "engine/solver/batch.h"

#include "base/key_sort.h"

/* A body can be in one constraint of each colour. Past these, a constraint has a batch to itself.
 */
enum { COLOURS = 64, UNCOLOURED = COLOURS * SORTS };

/* How many half-empty batches each part has room for, beyond the whole list's allowance. */
enum { SPARE_BATCHES = 8 };

enum { EDGES_A_STRETCH = 512 };

/* A constraint on its way to a lane. */
typedef struct entry {
    int32_t slots[2]; /* NONE for static */
    int32_t source;
    uint16_t bucket; /* its sort, and then its colour too */
    bool stiff;
} entry;

/* One list in the making. */
typedef struct dealer {
    workspace *w;
    batch_list *list;
    bool of_joints;
    entry *entries; /* part by part */
    int *entry_starts;
    int count;
    size_t lane_capacity;
    uint64_t *colours_used; /* by each body */
    int first_part;         /* of the level being coloured */
    int first_static;       /* of the list's slots that stand for all that is static */
} dealer;

/* A kinematic body gets a slot of its own for each constraint, so that lanes never share it. */
static ALWAYS_INLINE int32_t slot_of_end(const workspace *w, const island *piece, const edge *e,
                                         int side, int32_t *next_slot)
{
    const int32_t offset = piece->first_slot + e->ends[side] - piece->first_body;
    if (e->ends[side] >= 0) return w->leaves > 1 ? w->slot_of_member[offset] : offset;
    if (e->ends[side] == END_STATIC) return NONE;
    const link_set *graph =
        e->flags & EDGE_JOINT ? &w->world->joints.graph : &w->world->contacts.graph;
    w->places[*next_slot] = ~graph->links.items[e->link].bodies[side];
    return (*next_slot)++;
}

static bool belongs_to(const dealer *d, const edge *e)
{
    return ((e->flags & EDGE_JOINT) != 0) == d->of_joints;
}

static ALWAYS_INLINE void list_edge(const dealer *d, const island *piece, const edge *e, entry *to,
                                    int32_t *next_slot)
{
    const int32_t patch_size = (int32_t)(sizeof(patch) / sizeof(float));
    for (int k = 0; k < e->constraints; k++) {
        const int32_t a = slot_of_end(d->w, piece, e, 0, next_slot),
                      b = slot_of_end(d->w, piece, e, 1, next_slot);
        to[k] = (entry){{a, b},
                        d->of_joints ? e->link : (e->first_patch + k) * patch_size,
                        e->sort,
                        (e->flags & EDGE_STIFF) != 0};
    }
}

static void list_whole(const dealer *d)
{
    workspace *w = d->w;
    const island_set *set = &w->world->islands;
    entry *next = d->entries;
    for (int at = w->group->first_island; at != NONE; at = set->items.items[at].next_in_group) {
        const island *piece = &set->items.items[at];
        for (const edge *e = set->edges.items + piece->first_edge, *end = e + piece->edge_count;
             e < end; e++) {
            if (!belongs_to(d, e)) continue;
            list_edge(d, piece, e, next, &w->slot_count);
            next += e->constraints;
        }
    }
    d->entry_starts[2] = d->count;
}

static const island *only_island(const workspace *w)
{
    return &w->world->islands.items.items[w->group->first_island];
}

/* The smallest part that holds both bodies: what the numbers of their leaves begin with. */
static int part_of(const workspace *w, const island *piece, const edge *e)
{
    const unsigned a = w->leaf_of_member[e->ends[e->ends[0] < 0] - piece->first_body],
                   b = w->leaf_of_member[e->ends[e->ends[1] >= 0] - piece->first_body];
    return (int)(a >> highest_bit(2 * (a ^ b) + 1));
}

/* Part n has the key n - 1. The last key counts kinematic slots. */
static void count_by_part(void *context, int begin, int end, int32_t *counts)
{
    const dealer *d = context;
    const island *piece = only_island(d->w);
    const edge *edges = d->w->world->islands.edges.items + piece->first_edge;
    for (const edge *e = edges + begin; e < edges + end; e++) {
        if (!belongs_to(d, e)) continue;
        counts[part_of(d->w, piece, e) - 1] += e->constraints;
        if (min_int(e->ends[0], e->ends[1]) == END_KINEMATIC)
            counts[2 * d->w->leaves - 1] += e->constraints;
    }
}

static void place_by_part(void *context, int begin, int end, int32_t *next)
{
    const dealer *d = context;
    const island *piece = only_island(d->w);
    const edge *edges = d->w->world->islands.edges.items + piece->first_edge;
    int32_t *kinematic = &next[2 * d->w->leaves - 1],
            next_slot = d->w->slot_count + *kinematic - d->count;
    for (const edge *e = edges + begin; e < edges + end; e++) {
        if (!belongs_to(d, e)) continue;
        int32_t *place = &next[part_of(d->w, piece, e) - 1];
        list_edge(d, piece, e, d->entries + *place, &next_slot);
        *place += e->constraints;
    }
    *kinematic = next_slot - d->w->slot_count + d->count;
}

static void list_entries(dealer *d)
{
    workspace *w = d->w;
    const int parts = 2 * w->leaves;
    memset(d->entry_starts, 0, (size_t)(parts + 1) * sizeof *d->entry_starts);
    if (d->count == 0) return;
    if (w->leaves == 1) {
        list_whole(d);
        return;
    }
    const int32_t *ends =
        cairn__sort_by_key(w->pool, &(key_sort){only_island(w)->edge_count, parts, EDGES_A_STRETCH,
                                                count_by_part, place_by_part, d, w->sort_table});
    for (int part = 1; part < parts; part++) d->entry_starts[part + 1] = ends[part - 1];
    w->slot_count += ends[parts - 1] - d->count;
}

static void take_colour(entry *e, uint64_t free, uint64_t *a, uint64_t *b)
{
    const uint64_t bit = free & (0 - free);
    *a |= bit;
    *b |= bit;
    e->bucket = (uint16_t)(free ? e->bucket + SORTS * lowest_bit(free) : UNCOLOURED);
}

/* What a body has against the immovable goes last, so that it is what a pass leaves most exact. */
static void colour(const dealer *d, entry *first, const entry *end)
{
    const uint32_t bodies = (uint32_t)d->w->body_slots;
    uint64_t *used = d->colours_used;
    for (const entry *e = first; e < end; e++)
        for (int side = 0; side < 2; side++)
            if ((uint32_t)e->slots[side] < bodies) used[e->slots[side]] = 0;
    for (entry *e = first; e < end; e++)
        if ((uint32_t)e->slots[0] < bodies && (uint32_t)e->slots[1] < bodies)
            take_colour(e, ~(used[e->slots[0]] | used[e->slots[1]]), &used[e->slots[0]],
                        &used[e->slots[1]]);
    for (entry *e = first; e < end; e++) {
        if ((uint32_t)e->slots[0] < bodies && (uint32_t)e->slots[1] < bodies) continue;
        uint64_t *own = &used[e->slots[(uint32_t)e->slots[0] >= bodies]], up_to_last = *own;
        for (int shift = 1; shift < COLOURS; shift *= 2) up_to_last |= up_to_last >> shift;
        take_colour(e, ~up_to_last, own, own);
    }
}

/* Finds each bucket's first lane, from the part's start. Returns how many batches the part takes.
 */
static int lay_out(const dealer *d, int part, int *first_lanes)
{
    const int lanes = d->w->lanes;
    int sizes[UNCOLOURED + 1] = {0}, next = 0;
    for (int i = d->entry_starts[part]; i < d->entry_starts[part + 1]; i++)
        sizes[d->entries[i].bucket]++;
    for (int bucket = 0; bucket <= UNCOLOURED; next += sizes[bucket++]) {
        if (bucket % SORTS == 0) next = (next + lanes - 1) & -lanes;
        first_lanes[bucket] = next;
    }
    return first_lanes[UNCOLOURED] / lanes + sizes[UNCOLOURED];
}

/* Leaves each part's count of batches where its end will go. */
static void colour_parts(void *context, int begin, int end, int worker)
{
    (void)worker;
    const dealer *d = context;
    for (int part = d->first_part + begin; part < d->first_part + end; part++) {
        int first_lanes[UNCOLOURED + 1];
        colour(d, d->entries + d->entry_starts[part], d->entries + d->entry_starts[part + 1]);
        d->list->part_starts[part + 1] = lay_out(d, part, first_lanes);
    }
}

/* Returns whether the batches fit their room. Too many near-empty ones mean that a few bodies have
 * most of the constraints, and that lanes would be wasted. */
static bool count_batches(dealer *d)
{
    const workspace *w = d->w;
    int *starts = d->list->part_starts;
    starts[0] = starts[1] = 0;
    for (int part = 1; part < 2 * w->leaves; part++)
        starts[part + 1] = w->lanes == 1 || d->count == 0 ? d->entry_starts[part + 1]
                                                          : starts[part] + starts[part + 1];
    d->list->count = starts[2 * w->leaves];
    return (size_t)d->list->count * (size_t)w->lanes <= d->lane_capacity;
}

/* Each batch has its own, lest it wait for the one before to write it. With one lane there would be
 * too many, and each part has one. */
static int static_slot(const dealer *d, int part, int batch)
{
    return d->first_static + (d->w->lanes > 1 ? batch : part);
}

static void deal_part(const dealer *d, int part)
{
    batch_list *list = d->list;
    const int lanes = d->w->lanes, lane_bits = lowest_bit((uint64_t)lanes);
    const int first = list->part_starts[part], end = list->part_starts[part + 1];
    int next_lanes[UNCOLOURED + 1];
    lay_out(d, part, next_lanes);
    memset(list->filled + first, 0, (size_t)(end - first));
    for (entry *e = d->entries + d->entry_starts[part]; e < d->entries + d->entry_starts[part + 1];
         e++) {
        const int lane = first * lanes + next_lanes[e->bucket], batch = lane >> lane_bits;
        next_lanes[e->bucket] += e->bucket == UNCOLOURED ? lanes : 1;
        for (int side = 0; side < 2; side++)
            list->slots[side][lane] =
                SLOT * (e->slots[side] == NONE ? static_slot(d, part, batch) : e->slots[side]);
        list->sources[lane] = e->source;
        list->filled[batch]++;
        e->source = lane;
    }
    for (int batch = first; batch < end; batch++) {
        for (int lane = batch * lanes + list->filled[batch]; lane < (batch + 1) * lanes; lane++) {
            list->slots[0][lane] = list->slots[1][lane] = SLOT * static_slot(d, part, batch);
            list->sources[lane] = list->sources[batch * lanes];
        }
    }
}

static void deal_parts(void *context, int begin, int end, int worker)
{
    (void)worker;
    const dealer *d = context;
    for (int part = d->first_part + begin; part < d->first_part + end; part++) deal_part(d, part);
}

static void over_levels(dealer *d, task_range *range)
{
    for (d->first_part = 1; d->first_part <= d->w->leaves && d->count > 0; d->first_part *= 2)
        run_range(d->w, d->first_part, 1, range, d);
}

static dealer take_list(workspace *w, batch_list *list, arena *room, int count, size_t lane_size,
                        int stiff)
{
    const size_t items = (size_t)count, parts = 2 * (size_t)w->leaves;
    const size_t spare = (size_t)min_int(count, COLOURS + 2 * (w->leaves - 1) * SPARE_BATCHES);
    dealer d = {.w = w,
                .list = list,
                .of_joints = list == &w->joints,
                .count = count,
                .lane_capacity = items + items / 4 + spare * (size_t)w->lanes};
    list->batches = arena_take(room, d.lane_capacity, lane_size);
    for (int side = 0; side < 2; side++)
        list->slots[side] = arena_take(room, d.lane_capacity, sizeof(int32_t));
    list->sources = arena_take(room, d.lane_capacity, sizeof(int32_t));
    list->filled = arena_take(room, items, sizeof(uint8_t));
    list->needs = arena_take(room, items, sizeof(uint32_t));
    list->part_starts = arena_take(room, parts + 1, sizeof(int));
    list->stiff_lanes = arena_take(room, (size_t)stiff, sizeof(int32_t));

    d.entries = arena_take(room, items, sizeof(entry));
    d.entry_starts = arena_take(room, parts + 1, sizeof(int));
    d.colours_used = arena_take(room, count > 0 ? (size_t)w->body_slots : 0, sizeof(uint64_t));
    return d;
}

static size_t most_statics(const dealer *d)
{
    return 2 * (size_t)d->w->leaves +
           (d->w->lanes > 1 ? d->lane_capacity / (size_t)d->w->lanes : 0);
}

cairn_simd cairn__make_batches(workspace *w, arena *room)
{
    const group *g = w->group;
    const island *first = &w->world->islands.items.items[g->first_island];
    cairn__place_bodies(w, room);
    w->lanes = LANES_SELECT(cairn__contact_kernels, w->world->simd)->lanes;
    dealer lists[2];
    lists[0] = take_list(w, &w->contacts, room, g->patch_count, sizeof(contact_batch),
                         first->stiff_patches);
    lists[1] =
        take_list(w, &w->joints, room, g->joint_count, sizeof(joint_batch), first->stiff_joints);
    const size_t slots = (size_t)w->body_slots + (size_t)g->kinematic_count +
                         most_statics(&lists[0]) + most_statics(&lists[1]) + MAX_LANES;
    float **const arrays[] = {&w->velocity, &w->previous, &w->travel, &w->inertia, &w->extra};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        *arrays[i] = arena_take(room, slots, SLOT * sizeof(float));
    if (!room->block) return CAIRN_SIMD_SCALAR;

    w->slot_count = w->body_slots;
    bool fits = true;
    for (int i = 0; i < 2; i++) {
        list_entries(&lists[i]);
        over_levels(&lists[i], colour_parts);
        fits &= count_batches(&lists[i]);
    }
    if (!fits) w->lanes = 1;
    for (dealer *d = lists; d < lists + 2; d++) {
        if (!fits) count_batches(d);
        d->first_static = w->slot_count;
        w->slot_count += w->lanes > 1 ? d->list->count : 2 * w->leaves;
        over_levels(d, deal_parts);
        for (int i = 0; i < d->count && first->stiff_bodies > 0; i++)
            if (d->entries[i].stiff)
                d->list->stiff_lanes[d->list->stiff_count++] = d->entries[i].source;
    }
    return fits ? w->world->simd : CAIRN_SIMD_SCALAR;
}
