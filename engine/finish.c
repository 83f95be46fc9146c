/* The last stage: moving the bodies, and readying their boxes, events and sleep. */
#include "engine/world.h"

#include "base/key_sort.h"
#include "narrowphase/cast.h"

/* A body may sleep once it has stayed this long below the lesser of two speeds: one in m/s, and one
 * in its own reaches a second. It is still at a hundredth of that. */
static const float SLEEP_SECONDS = 0.5f, SLEEP_SPEED = 0.02f, SLEEP_REACHES = 0.1f, STILL = 0.01f;

/* Past this many radians in a step, a contact's lever no longer says where the body goes. */
static const float WHIRL = 0.5f;

enum { BODIES_A_TASK = 256, MARKS_A_STRETCH = 2048, PREFETCH_AHEAD = 6 };

/* A centre's path through the static bodies. */
typedef struct passage {
    const cairn_world *world;
    const body *mover;
    ray path;
    double clear; /* how much of the path can be travelled */
} passage;

static bool shorten_passage(void *context, uint32_t id)
{
    passage *p = context;
    const body *wall = &p->world->bodies.items[id];
    if (wall->motion != CAIRN_MOTION_STATIC || wall->sensor ||
        !cairn__may_collide(p->world, body_index(p->world, p->mover), (int)id))
        return true;
    const transform frame = body_frame(wall);
    const ray local = {transform_unapply(&frame, p->path.origin),
                       dmat3_unapply(&frame.rotation, p->path.direction), p->path.length};
    ray_hit hit;
    if (!cairn__cast_ray(wall->shape, &local, p->world->simd, &hit) || hit.distance == 0)
        return true;
    const double slant = max_double(-dvec3_dot(hit.normal, local.direction), 0.1);
    p->clear =
        min_double(p->clear, max_double(hit.distance - p->mover->shape->inner_radius / slant, 0));
    return true;
}

/* Contacts foresee the motion that a body began the step with. One that is struck or set whirling
 * goes where none looked, so its centre is stopped short of any static surface. It keeps its
 * velocity, for the next step's contact to deal with. */
static vec3 unobstructed(const cairn_world *world, const body *b, vec3 travel, vec3 spin)
{
    const bool whirls = vec3_length(spin) * world->seconds > WHIRL;
    const float surprise =
        vec3_length(vec3_along(travel, b->velocity, whirls ? 0 : -world->seconds));
    const double length = vec3_length(travel);
    if ((double)surprise < 0.5 * b->shape->inner_radius || !(length > 0 && length < MAX_COORDINATE))
        return travel;
    const dvec3 end = dvec3_add(b->centre, dvec3_from(travel));
    const aabb region = {dvec3_min(b->centre, end), dvec3_max(b->centre, end)};
    passage p = {
        world, b, {b->centre, dvec3_scale(dvec3_from(travel), 1 / length), length}, length};
    cairn__broadphase_search(world->broadphase, &region, shorten_passage, &p);
    return vec3_scale(travel, (float)(p.clear / length));
}

static int drowsiness(const cairn_world *world, body *b, float moved)
{
    if (!world->sleep) return 0;
    const float speed = max_float(moved / world->seconds,
                                  vec3_length(b->velocity) + vec3_length(b->spin) * b->reach);
    const float limit = body_is_dynamic(b) ? min_float(SLEEP_SPEED, SLEEP_REACHES * b->reach) : 0;
    b->rest_time = speed <= limit && b->dynamics.can_sleep ? b->rest_time + world->seconds : 0;
    return (b->rest_time >= SLEEP_SECONDS ? BODY_DROWSY : 0) |
           (speed <= STILL * limit ? BODY_STILL : 0);
}

/* Gives every zero one sign, whichever lanes it came through, and ends a decay before it reaches
 * the subnormal numbers, on which some processors crawl. */
static vec3 without_dust(vec3 v)
{
    const float dust = 1e-15f;
    return (vec3){fabsf(v.x) < dust ? 0 : v.x, fabsf(v.y) < dust ? 0 : v.y,
                  fabsf(v.z) < dust ? 0 : v.z};
}

/* Returns the body's marks. */
static ALWAYS_INLINE int move_body(cairn_world *world, int awake_at)
{
    const int index = world->awake.items[awake_at], place = world->islands.places.items[awake_at];
    body *b = &world->bodies.items[index];
    flight alone, *f = place == NONE ? &alone : &world->solved.items[place];
    if (place == NONE)
        cairn__fly(b, world->gravity, world->seconds, f);
    else
        f->travel = unobstructed(world, b, f->travel, f->spin);
    const vec3 axis = {f->turn.x, f->turn.y, f->turn.z};
    const float moved = vec3_length(f->travel) + 2 * vec3_length(axis) * b->turn_reach;
    const bool sane = (double)moved <= MAX_COORDINATE;
    if (sane) {
        b->centre = dvec3_add(b->centre, dvec3_from(f->travel));
        b->rotation = turned_by(b->rotation, f->turn);
    }
    b->velocity = without_dust(f->velocity);
    b->spin = without_dust(f->spin);
    b->force = b->torque = (vec3){0, 0, 0};
    b->island = world->islands.labels.items[awake_at];
    world->events.moved.items[awake_at] =
        (cairn_move_event){body_pose(b), {handle_of(index, b->generation)}, b->user_data, false};

    if (!sane || body_is_past_limits(b)) return BODY_LOST;
    const bool left_box = cairn__fit_box(world, b, moved);
    if (left_box) b->box_epoch = world->box_epoch;
    return (left_box ? BODY_LEFT_BOX : 0) | drowsiness(world, b, moved);
}

static void move_range(void *context, int begin, int end, int worker)
{
    (void)worker;
    cairn_world *world = context;
    for (int at = begin; at < end; at++) {
        const int32_t soon = world->awake.items[min_int(at + PREFETCH_AHEAD, end - 1)];
        prefetch_bytes(&world->bodies.items[soon], offsetof(body, inertia));
        world->body_marks.items[at] = (uint8_t)move_body(world, at);
    }
}

static void count_moved_boxes(void *context, int begin, int end, int32_t *count)
{
    const uint8_t *marks = ((const cairn_world *)context)->body_marks.items;
    int moved = 0;
    for (int at = begin; at < end; at++) moved += (marks[at] & BODY_LEFT_BOX) != 0;
    *count += moved;
}

/* Each body is written before it is known to have moved, so the list must stop at the last that
 * did.
 */
static void list_moved_boxes(void *context, int begin, int end, int32_t *next)
{
    const cairn_world *world = context;
    const uint8_t *marks = world->body_marks.items;
    int32_t place = *next;
    while (end > begin && !(marks[end - 1] & BODY_LEFT_BOX)) end--;
    for (int at = begin; at < end; at++) {
        world->moved_boxes.items[place] = world->awake.items[at];
        place += (marks[at] & BODY_LEFT_BOX) != 0;
    }
    *next = place;
}

static void move_boxes(cairn_world *world)
{
    int32_t table[SMALL_SORT_TABLE];
    index_array *moved = &world->moved_boxes;
    moved->count = *cairn__sort_by_key(world->pool, &(key_sort){world->awake.count, 1,
                                                                MARKS_A_STRETCH, count_moved_boxes,
                                                                list_moved_boxes, world, table});
    if (cairn__broadphase_move(world->broadphase, (const uint32_t *)moved->items, moved->count,
                               world->boxes.items))
        return;
    for (int i = 0; i < moved->count; i++)
        cairn__place_box(world, &world->bodies.items[moved->items[i]]);
}

static bool has_idle_joints(const cairn_world *world, int awake)
{
    for (int i = 0; i < world->islands.items.count; i++)
        awake -= world->islands.items.items[i].joint_count;
    return awake > 0;
}

void cairn__finish_step(cairn_world *world)
{
    const int count = world->awake.count;
    const int contacts = world->contacts.graph.awake.count,
              joints = world->joints.graph.awake.count;
    cairn__report_contacts(world);
    cairn__tasks_for(world->pool, count, BODIES_A_TASK, move_range, world);
    world->events.moved.count = count;
    move_boxes(world);
    if (world->sleep) cairn__fall_asleep(world);
    if (joints > 0 && (world->joints.breakable_count > 0 || has_idle_joints(world, joints)))
        cairn__break_joints(world, world->islands.found.items + contacts, joints);
    for (int at = next_marked(&world->body_marks, 0, count, BODY_LOST); at < count;
         at = next_marked(&world->body_marks, at + 1, count, BODY_LOST))
        cairn__lose_body(world,
                         &world->bodies.items[handle_index(world->events.moved.items[at].body.id)]);
}
