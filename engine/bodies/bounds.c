/* The boxes that the broad phase sees. Each holds its body throughout the coming step, with room to
 * spare, so that most steps need not change it. */
#include "engine/world.h"

/* As shares of a body's size: how near a contact must be seen coming, and the room to spare. */
static const float LOOKOUT = 0.03f, ROOM = 0.1f;

/* A box reaches this many more steps ahead, but by no more than so many times the body's reach. */
static const float STEPS_AHEAD = 8, MAX_AHEAD = 1;

/* Whether the coming step would take the body past the limits. */
static bool is_being_flung(const cairn_world *world, const body *b)
{
    const float twist =
        vec3_length(mat3_apply(&b->inverse_inertia, quat_unapply(b->rotation, b->torque)));
    return body_is_past_limits(b) ||
           !(twist * world->seconds <= MAX_SPEED && b->acceleration * world->seconds <= MAX_SPEED);
}

void cairn__lose_body(cairn_world *world, body *b)
{
    event_lists *events = &world->events;
    events->lost.items[events->lost.count++] = body_handle(world, body_index(world, b));
    cairn__withdraw_body(world, b);
    b->velocity = b->spin = b->force = b->torque = (vec3){0, 0, 0};
}

static aabb stretched(const aabb *box, vec3 by)
{
    const dvec3 zero = {0, 0, 0};
    return (aabb){dvec3_add(box->min, dvec3_min(dvec3_from(by), zero)),
                  dvec3_add(box->max, dvec3_max(dvec3_from(by), zero))};
}

static double least(dvec3 v)
{
    return min_double(v.x, min_double(v.y, v.z));
}

static double most(dvec3 v)
{
    return max_double(v.x, max_double(v.y, v.z));
}

static aabb tight_bounds(const body *b)
{
    if (b->turn_reach == 0) return aabb_around(b->centre, (dvec3){b->reach, b->reach, b->reach});
    const transform frame = body_frame(b);
    return cairn__shape_bounds(b->shape, &frame);
}

bool cairn__fit_box(cairn_world *world, body *b, float moved)
{
    aabb *box = &world->boxes.items[body_index(world, b)];
    if (b->motion == CAIRN_MOTION_STATIC) {
        *box = tight_bounds(b);
        return true;
    }
    const float seconds = world->seconds;
    const vec3 acceleration = body_acceleration(b, world->gravity);
    b->acceleration = vec3_length(acceleration);
    const float swing = min_float(vec3_length(b->spin) * seconds, 1) * b->turn_reach;
    const float fall = b->acceleration * seconds * seconds;
    const float distance = vec3_length(b->velocity) * seconds;
    b->slack -= moved;
    if (b->slack > distance + swing + fall) return false;

    /* A body about to be lost must not sweep its box across the world first. */
    const bool sane = distance + fall <= MAX_SPEED * seconds;
    const vec3 travel = sane ? vec3_scale(b->velocity, seconds) : (vec3){0, 0, 0};
    const aabb tight = tight_bounds(b);
    const aabb resting = aabb_grown(&tight, LOOKOUT * b->size);
    aabb needed = stretched(&resting, travel);
    needed = aabb_grown(&needed, sane ? swing + fall : 0);

    const float ahead = distance * STEPS_AHEAD > MAX_AHEAD * b->reach
                            ? MAX_AHEAD * b->reach / distance
                            : STEPS_AHEAD;
    const float room = ROOM * b->size;
    const double excess =
        most(dvec3_add(dvec3_sub(needed.min, box->min), dvec3_sub(box->max, needed.max)));
    const bool changes = !aabb_contains(box, &needed) ||
                         excess > (double)(4 * room + 2 * (ahead * distance + swing));
    if (changes) {
        *box = stretched(&needed, vec3_scale(travel, ahead));
        *box = aabb_grown(box, room);
    }
    b->slack = (float)min_double(least(dvec3_sub(resting.min, box->min)),
                                 least(dvec3_sub(box->max, resting.max)));
    return changes;
}

void cairn__disturb_body(cairn_world *world, body *b)
{
    if (b->disturbed) return;
    b->disturbed = true;
    world->disturbed.items[world->disturbed.count++] = body_index(world, b);
}

bool cairn__place_box(cairn_world *world, body *b)
{
    const int index = body_index(world, b);
    b->box_epoch = world->box_epoch;
    if (cairn__broadphase_set(world->broadphase, (uint32_t)index, &world->boxes.items[index],
                              b->motion == CAIRN_MOTION_STATIC))
        return b->placed = true;
    if (b->placed) cairn__broadphase_remove(world->broadphase, (uint32_t)index);
    b->placed = false;
    world->pairs_unverified = true;
    cairn__disturb_body(world, b);
    return false;
}

void cairn__renew_pairs(cairn_world *world, body *b)
{
    if (!b->enabled) return;
    const link_set *graph = &world->contacts.graph;
    for (int32_t end = b->first_link[LINK_CONTACT], next; end != NONE; end = next) {
        next = graph->links.items[end >> 1].next[end & 1];
        if (!cairn__may_collide(world, body_index(world, b), link_other_body(graph, end)))
            cairn__remove_contact(world, end >> 1);
    }
    if (b->placed) cairn__broadphase_remove(world->broadphase, (uint32_t)body_index(world, b));
    b->placed = false;
    cairn__place_box(world, b);
}

/* The step before left every other box ready for this one. */
bool cairn__update_boxes(cairn_world *world)
{
    if (world->all_disturbed)
        for (int i = 0; i < world->awake.count; i++)
            if (world->awake.items[i] != NONE)
                cairn__disturb_body(world, &world->bodies.items[world->awake.items[i]]);
    world->all_disturbed = false;

    index_array *disturbed = &world->disturbed;
    for (; disturbed->count > 0; disturbed->count--) {
        body *b = &world->bodies.items[disturbed->items[disturbed->count - 1]];
        const bool changes =
            b->enabled && b->motion != CAIRN_MOTION_STATIC && cairn__fit_box(world, b, 0);
        if (b->enabled && b->motion != CAIRN_MOTION_STATIC && is_being_flung(world, b)) {
            if (!ARRAY_RESERVE(&world->allocator, world->events.lost, world->events.lost.count + 1))
                return false;
            cairn__lose_body(world, b);
        }
        if (b->enabled && (changes || !b->placed) && !cairn__place_box(world, b)) return false;
        b->disturbed = false;
    }
    return true;
}
