/* Where two boxes or meshes lie flush, a body that slides or rolls from one to the other sees the
 * second one's buried edge as a wall. The edge lies behind the plane that already bears the body,
 * and so cannot be hit. */
#include "engine/contacts/collide.h"

#include "narrowphase/dispatch.h"

/* Surfaces are flush to within this many slops. */
static const float FLUSH = 3;

/* Normals closer than about a tenth of a degree do no harm. */
static const float SAME_NORMAL = 0.999998f;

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

/* The point on the other body, from the centre of the body on `side`, in world axes. A patch
 * that was `followed` has it as of the moment of approach. */
static vec3 obstacle_point(const patch *p, int point, int side, bool followed)
{
    const vec3 on_b = patch_point(p, point);
    const float gap = followed ? p->found_separation[point] : p->separation[point];
    return quat_apply(p->frame, side == 1 ? vec3_along(on_b, p->normal, -gap)
                                          : vec3_add(on_b, vec3_sub(p->anchor_a, p->anchor_b)));
}

static vec3 normal_towards(const patch *p, int side)
{
    return quat_apply(p->frame, side == 1 ? p->normal : vec3_neg(p->normal));
}

static bearing plane_of(const patch *p, int side, bool followed)
{
    const vec3 up = normal_towards(p, side);
    return (bearing){up, -vec3_dot(obstacle_point(p, 0, side, followed), up)};
}

/* One of a body's patches. */
typedef struct touch {
    const patch *p;
    int side;
    bool followed;
} touch;

static float height_above(touch t, const bearing *plane)
{
    float highest = -FLT_MAX;
    for (int i = 0; i < t.p->count; i++)
        highest =
            max_float(highest, vec3_dot(obstacle_point(t.p, i, t.side, t.followed), plane->up) +
                                   plane->height);
    return highest;
}

/* A ball just past a seam has the same two patches as one just short of it, the other way about.
 * The buried edge is the one whose plane cuts the floor. */
static bool is_buried(touch suspect, touch floor, const bearing *plane)
{
    const float height = height_above(suspect, plane);
    const bearing own = plane_of(suspect.p, suspect.side, suspect.followed);
    return fabsf(height) <= FLUSH * suspect.p->slop && vec3_dot(own.up, plane->up) < SAME_NORMAL &&
           (suspect.followed || height < height_above(floor, &own));
}

/* A real wall can also be met at its foot, by a wedge or a tilted corner. Pushing the body on along
 * the plane tells them apart: over a seam, it is no deeper in than it was. */
static bool can_pass_over(const cairn_world *world, int index, vec3 up)
{
    const body_link *link = &world->contacts.graph.links.items[index];
    const body *a = &world->bodies.items[link->bodies[0]],
               *b = &world->bodies.items[link->bodies[1]];
    const contact *c = &world->contacts.items.items[index];
    const patch *p = &world->contacts.patches.items[c->first_patch];

    const vec3 velocity = vec3_sub(b->velocity, a->velocity);
    const vec3 level = vec3_along(velocity, up, -vec3_dot(velocity, up));
    const vec3 inwards = vec3_neg(normal_towards(p, 1));
    const vec3 along = vec3_unit_or(vec3_along(inwards, up, -vec3_dot(inwards, up)), inwards);
    const float push = 8 * FLUSH * p->slop + max_float(vec3_dot(level, along) * world->seconds, 0);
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
        if (end >> 1 == index) continue;
        const contact *other = &store->items.items[end >> 1];
        for (int i = 0; i < other->patch_count; i++) {
            const patch *floor = &store->patches.items[other->first_patch + i];
            if (patch_nearest(floor) > FLUSH * floor->slop) continue;
            const touch below = {floor, end & 1, other->horizon < 0};
            const bearing plane = plane_of(floor, below.side, below.followed);
            const float sinking = fabsf(vec3_dot(velocity, plane.up));
            bool flush =
                sinking < c->speed && sinking * world->seconds <=
                                          FLUSH * floor->slop + 0.5f * rider->acceleration *
                                                                    world->seconds * world->seconds;
            for (int k = 0; k < c->patch_count && flush; k++)
                flush = is_buried(
                    (touch){&store->patches.items[c->first_patch + k], side, c->horizon < 0}, below,
                    &plane);
            if (flush && can_pass_over(world, index, plane.up)) return true;
        }
    }
    return false;
}

bool cairn__is_seam(const cairn_world *world, int index)
{
    return is_seam_for(world, index, 1) || is_seam_for(world, index, 0);
}
