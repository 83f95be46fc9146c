/* Where two boxes or meshes lie flush, a body that slides or rolls from one to the other sees the
 * second one's buried edge as a wall. The edge lies behind the plane that already bears the body,
 * and so cannot be hit. */
#include "engine/contacts/collide.h"

#include "narrowphase/dispatch.h"

/* Surfaces are flush to within this many slops. */
static const float FLUSH = 3;

/* Normals closer than about half a degree do no harm. */
static const float SAME_NORMAL = 0.99995f;

/* A loose body is part of a floor only while it is slower than this share of the rider's speed. */
static const float AT_REST = 0.02f;

/* A platform that carries a crowd is not worth searching for what bears it. */
enum { MAX_SEARCHED = 64 };

/* A plane that bears a body: its normal points at the body, and `height` is that of the body's
 * centre above it. */
typedef struct bearing {
    vec3 up;
    float height;
} bearing;

/* The point on the other body, from the centre of the body on `side`, in world axes. */
static vec3 obstacle_point(const patch *p, int point, int side)
{
    const vec3 on_b = patch_point(p, point);
    return quat_apply(p->frame, side == 1 ? vec3_along(on_b, p->normal, -p->separation[point])
                                          : vec3_add(on_b, vec3_sub(p->anchor_a, p->anchor_b)));
}

static vec3 normal_towards(const patch *p, int side)
{
    return quat_apply(p->frame, side == 1 ? p->normal : vec3_neg(p->normal));
}

static bool lies_flush(const patch *p, int side, const bearing *plane)
{
    float highest = -FLT_MAX;
    for (int i = 0; i < p->count; i++)
        highest =
            max_float(highest, vec3_dot(obstacle_point(p, i, side), plane->up) + plane->height);
    return fabsf(highest) <= FLUSH * p->slop &&
           vec3_dot(normal_towards(p, side), plane->up) < SAME_NORMAL;
}

/* A real wall can also be met at its foot, by a wedge or a tilted corner. Pushing the body on along
 * the plane tells them apart: over a seam, it is no deeper in than it was. */
static bool can_pass_over(const cairn_world *world, int index, int side, const bearing *plane)
{
    const body_link *link = &world->contacts.graph.links.items[index];
    const body *a = &world->bodies.items[link->bodies[0]],
               *b = &world->bodies.items[link->bodies[1]];
    const contact *c = &world->contacts.items.items[index];
    const patch *p = &world->contacts.patches.items[c->first_patch];

    const vec3 inwards = vec3_neg(normal_towards(p, 1));
    const vec3 along =
        vec3_unit_or(vec3_along(inwards, plane->up, -vec3_dot(inwards, plane->up)), inwards);
    const vec3 to_point = obstacle_point(p, 0, side);
    const float slant = -vec3_dot(normal_towards(p, side), plane->up);
    const float sideways =
        vec3_length(vec3_along(to_point, plane->up, -vec3_dot(to_point, plane->up)));
    const float gap = max_float(patch_nearest(p), 0);
    const float push = 8 * FLUSH * p->slop + (slant < -0.1f ? gap + sideways : gap);
    const encounter at = cairn__encounter(world, a, b, 0, vec3_scale(along, push));
    pair_cache cache = {0};
    return cairn__distance(&at.pair, 0, &cache).distance >= (double)(-2 * FLUSH * p->slop);
}

static bool is_seam_for(const cairn_world *world, int index, int side)
{
    const contact_store *store = &world->contacts;
    const body *rider = &world->bodies.items[store->graph.links.items[index].bodies[side]];
    if (!body_is_dynamic(rider) || rider->link_count[LINK_CONTACT] > MAX_SEARCHED) return false;
    const body *obstacle = &world->bodies.items[store->graph.links.items[index].bodies[side ^ 1]];
    const vec3 velocity = vec3_sub(rider->velocity, obstacle->velocity);
    if (body_is_dynamic(obstacle) &&
        vec3_length(obstacle->velocity) > AT_REST * vec3_length(velocity))
        return false;
    const contact *c = &store->items.items[index];

    FOR_EACH_LINK (&store->graph, rider, end) {
        const int32_t awake_at = store->graph.links.items[end >> 1].awake_at;
        if (awake_at == NONE || (world->contact_marks.items[awake_at] & MARK_SEAM)) continue;
        const contact *other = &store->items.items[end >> 1];
        for (int i = 0; i < other->patch_count; i++) {
            const patch *floor = &store->patches.items[other->first_patch + i];
            if (patch_nearest(floor) > FLUSH * floor->slop) continue;
            const vec3 up = normal_towards(floor, end & 1);
            const bearing plane = {up, -vec3_dot(obstacle_point(floor, 0, end & 1), up)};
            bool flush = fabsf(vec3_dot(velocity, up)) * world->seconds <= FLUSH * floor->slop;
            for (int k = 0; k < c->patch_count && flush; k++)
                flush = lies_flush(&store->patches.items[c->first_patch + k], side, &plane);
            if (flush && can_pass_over(world, index, side, &plane)) return true;
        }
    }
    return false;
}

bool cairn__is_seam(const cairn_world *world, int index)
{
    return is_seam_for(world, index, 1) || is_seam_for(world, index, 0);
}
