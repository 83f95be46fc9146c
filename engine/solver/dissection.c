/* Giving a group's bodies their slots. A large island is halved in space, again and again, into
 * leaves that each fit a core's cache (nested dissection; George, 1973). A constraint belongs to
 * the smallest part that holds both its bodies, so the parts of one level can be solved at once,
 * and workers meet only at the cuts. The cuts depend on the island alone, never on the workers. */
#include "engine/solver/workspace.h"

enum { MAX_LEAVES = 1024 };

typedef struct point {
    vec3 position;
    int32_t member;
} point;

/* Moves those below the mean of the widest axis to the front, in order. Returns how many they are.
 */
static int halve(point *points, point *spare, int count)
{
    if (count == 0) return 0;
    vec3 low = points->position, high = low;
    dvec3 sum = {0, 0, 0};
    for (int i = 0; i < count; i++) {
        low = vec3_min(low, points[i].position);
        high = vec3_max(high, points[i].position);
        sum = dvec3_add(sum, dvec3_from(points[i].position));
    }
    const vec3 extent = vec3_sub(high, low);
    const int axis = extent.x >= max_float(extent.y, extent.z) ? 0 : extent.y >= extent.z ? 1 : 2;
    const vec3 along = {(float)(axis == 0), (float)(axis == 1), (float)(axis == 2)};
    const float mean = (float)(dvec3_at(sum, axis) / count);

    int below = 0;
    for (int i = 0; i < count; i++) {
        const point p = points[i];
        points[below] = spare[i - below] = p;
        below += vec3_dot(p.position, along) < mean;
    }
    memcpy(points + below, spare, (size_t)(count - below) * sizeof *points);
    return below;
}

static void dissect(workspace *w, const island *piece, point *points, point *spare)
{
    const int32_t *members = w->world->islands.bodies.items + piece->first_body;
    const dvec3 origin = w->world->bodies.items[members[0]].centre;
    for (int i = 0; i < piece->body_count; i++)
        points[i] =
            (point){vec3_from(dvec3_sub(w->world->bodies.items[members[i]].centre, origin)), i};

    int starts[MAX_LEAVES + 1];
    starts[0] = 0;
    starts[w->leaves] = piece->body_count;
    for (int span = w->leaves; span > 1; span /= 2)
        for (int leaf = 0; leaf < w->leaves; leaf += span)
            starts[leaf + span / 2] = starts[leaf] + halve(points + starts[leaf], spare,
                                                           starts[leaf + span] - starts[leaf]);

    for (int leaf = 0; leaf < w->leaves; leaf++) {
        for (int slot = starts[leaf]; slot < starts[leaf + 1]; slot++) {
            w->places[slot] = piece->first_body + points[slot].member;
            w->slot_of_member[points[slot].member] = slot;
            w->leaf_of_slot[slot] = (uint16_t)(w->leaves + leaf);
        }
    }
}

void cairn__place_bodies(workspace *w, arena *room)
{
    const group *g = w->group;
    for (w->leaves = 1; w->leaves < MAX_LEAVES &&
                        g->patch_count + g->joint_count >= 2 * w->leaves * GROUP_CONSTRAINTS;)
        w->leaves *= 2;
    const size_t split = w->leaves > 1 ? (size_t)g->body_count : 0;
    w->places =
        arena_take(room, (size_t)g->body_count + (size_t)g->kinematic_count, sizeof(int32_t));

    w->slot_of_member = arena_take(room, split, sizeof(int32_t));
    w->leaf_of_slot = arena_take(room, split, sizeof(uint16_t));
    point *points = arena_take(room, 2 * split, sizeof(point));
    if (!room->block) return;

    const island *islands = w->world->islands.items.items;
    if (w->leaves > 1) {
        dissect(w, &islands[g->first_island], points, points + split);
        return;
    }
    for (int at = g->first_island; at != NONE; at = islands[at].next_in_group)
        for (int i = 0; i < islands[at].body_count; i++)
            w->places[islands[at].first_slot + i] = islands[at].first_body + i;
}
