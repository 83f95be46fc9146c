/* Giving a group's bodies their slots. A large island is halved in space, again and again, into
 * leaves that each fit a core's cache (nested dissection; George, 1973). A constraint belongs to
 * the smallest part that holds both its bodies, so the parts of one level can be solved at once,
 * and workers meet only at the cuts. The cuts depend on the island alone, never on the workers. */
#include "engine/solver/workspace.h"

#include "base/hash.h"
#include "base/key_sort.h"

enum { MAX_LEAVES = 1024, BODIES_A_STRETCH = 256 };

/* The cuts are chosen from this many bodies for each leaf, which evens the leaves to about a tenth.
 */
enum { SAMPLES_A_LEAF = 24 };

/* A part's first half lies below `position` on `axis`. */
typedef struct cut {
    int axis;
    double position;
} cut;

typedef struct dissection {
    workspace *w;
    const island *piece;
    cut *cuts; /* by part */
} dissection;

static const dvec3 *centre_of(const dissection *d, int i)
{
    const cairn_world *world = d->w->world;
    return &world->bodies.items[world->islands.bodies.items[d->piece->first_body + i]].centre;
}

static bool is_above(const dvec3 *point, cut c)
{
    const double along[3] = {point->x, point->y, point->z};
    return along[c.axis] >= c.position;
}

/* At the mean of the widest axis. */
static cut cut_through(const dvec3 *points, int count)
{
    if (count == 0) return (cut){0, 0};
    dvec3 low = *points, high = low, sum = {0, 0, 0};
    for (int i = 0; i < count; i++) {
        low = dvec3_min(low, points[i]);
        high = dvec3_max(high, points[i]);
        sum = dvec3_add(sum, points[i]);
    }
    const dvec3 extent = dvec3_sub(high, low);
    const int axis = extent.x >= max_double(extent.y, extent.z) ? 0 : extent.y >= extent.z ? 1 : 2;
    return (cut){axis, dvec3_at(sum, axis) / count};
}

static void choose_cuts(const dissection *d, int part, dvec3 *points, int count)
{
    d->cuts[part] = cut_through(points, count);
    if (2 * part >= d->w->leaves) return;
    int below = 0;
    for (int i = 0; i < count; i++) {
        const bool above = is_above(&points[i], d->cuts[part]);
        const dvec3 p = points[i];
        points[i] = points[below];
        points[below] = p;
        below += !above;
    }
    choose_cuts(d, 2 * part, points, below);
    choose_cuts(d, 2 * part + 1, points + below, count - below);
}

static void count_by_leaf(void *context, int begin, int end, int32_t *counts)
{
    const dissection *d = context;
    const int leaves = d->w->leaves;
    for (int i = begin; i < end; i++) {
        const dvec3 *centre = centre_of(d, i);
        int part = 1;
        while (part < leaves) part = 2 * part + is_above(centre, d->cuts[part]);
        d->w->leaf_of_member[i] = (uint16_t)part;
        counts[part - leaves]++;
    }
}

static void place_by_leaf(void *context, int begin, int end, int32_t *next)
{
    const dissection *d = context;
    const workspace *w = d->w;
    for (int i = begin; i < end; i++) {
        const int leaf = w->leaf_of_member[i] - w->leaves;
        const int32_t slot = next[leaf]++ + leaf * MAX_LANES;
        w->places[slot] = d->piece->first_body + i;
        w->slot_of_member[i] = slot;
    }
}

static void dissect(dissection *d, dvec3 *samples)
{
    const int bodies = d->piece->body_count, count = SAMPLES_A_LEAF * d->w->leaves;

    /* One from each run of bodies, at a scrambled place in it lest a lattice be sampled in lines.
     */
    for (int i = 0; i < count; i++) {
        const uint64_t scrambled = hash_word(0, (uint64_t)i * (uint64_t)i) % (uint64_t)bodies;
        samples[i] = *centre_of(d, (int)(((int64_t)i * bodies + (int64_t)scrambled) / count));
    }
    choose_cuts(d, 1, samples, count);
    const workspace *w = d->w;
    const int32_t *ends =
        cairn__sort_by_key(w->pool, &(key_sort){bodies, w->leaves, BODIES_A_STRETCH, count_by_leaf,
                                                place_by_leaf, d, w->sort_table});

    /* A run's worth of gaps follows each leaf but the last, so that no run has bodies of two. */
    for (int leaf = 0; leaf + 1 < w->leaves; leaf++) {
        const int gaps = ends[leaf] + leaf * MAX_LANES;
        for (int i = 0; i < MAX_LANES; i++) w->places[gaps + i] = SLOT_GAP;
        w->leaf_runs[leaf + 1] = runs_of(gaps);
    }
}

void cairn__place_bodies(workspace *w, arena *room)
{
    const group *g = w->group;
    for (w->leaves = 1; w->leaves < MAX_LEAVES &&
                        g->patch_count + g->joint_count >= 2 * w->leaves * GROUP_CONSTRAINTS;)
        w->leaves *= 2;
    w->body_slots = g->body_count + (w->leaves - 1) * MAX_LANES;
    w->places =
        arena_take(room, (size_t)w->body_slots + (size_t)g->kinematic_count, sizeof(int32_t));
    w->leaf_runs = arena_take(room, (size_t)w->leaves + 1, sizeof(int));
    if (room->block) {
        w->leaf_runs[0] = 0;
        w->leaf_runs[w->leaves] = runs_of(w->body_slots + g->kinematic_count);
    }

    const island *islands = w->world->islands.items.items;
    if (w->leaves == 1) {
        for (int at = g->first_island; at != NONE && room->block; at = islands[at].next_in_group)
            for (int i = 0; i < islands[at].body_count; i++)
                w->places[islands[at].first_slot + i] = islands[at].first_body + i;
        return;
    }
    w->slot_of_member = arena_take(room, (size_t)g->body_count, sizeof(int32_t));
    w->leaf_of_member = arena_take(room, (size_t)g->body_count, sizeof(uint16_t));
    w->sort_table =
        arena_take(room, (size_t)cairn__sort_table_size(w->pool, 2 * w->leaves), sizeof(int32_t));
    dissection d = {w, &islands[g->first_island], arena_take(room, (size_t)w->leaves, sizeof(cut))};
    dvec3 *samples = arena_take(room, SAMPLES_A_LEAF * (size_t)w->leaves, sizeof(dvec3));
    if (room->block) dissect(&d, samples);
}
