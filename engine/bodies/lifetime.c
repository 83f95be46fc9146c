/* Bodies coming into the world and leaving it. */
#include "engine/world.h"

cairn_body_def cairn_body_defaults(void)
{
    return (cairn_body_def){
        .pose = cairn_pose_identity(),
        .density = 1000,
        .surface.material.friction = 0.6f,
        .dynamics = {.gravity_scale = 1, .can_sleep = true},
        .filter = {.category = 1, .mask = UINT32_MAX},
    };
}

bool cairn_body_is_valid(const cairn_world *world, cairn_body handle)
{
    const int64_t index = handle_index(handle.id);
    return world && index >= 0 && index < world->bodies.count && world->bodies.items[index].alive &&
           body_handle(world, (int)index).id == handle.id;
}

body *cairn__find_body(const cairn_world *world, cairn_body handle, const char *name)
{
    if (!check_pointer(world, "world")) return NULL;
    if (cairn_body_is_valid(world, handle)) return &world->bodies.items[handle_index(handle.id)];
    cairn__fail(CAIRN_ERROR_ARGUMENT, "%s is %s", name,
                handle.id == 0 ? "the null handle" : "a stale handle, or one from another world");
    return NULL;
}

bool cairn__bodies_reserve(cairn_world *world, int count)
{
    const cairn_allocator *allocator = &world->allocator;
    return ARRAY_RESERVE(allocator, world->bodies, count) &&
           ARRAY_RESERVE(allocator, world->boxes, count) &&
           ARRAY_RESERVE(allocator, world->awake, 2 * count) &&
           ARRAY_RESERVE(allocator, world->disturbed, count);
}

void cairn__withdraw_body(cairn_world *world, body *b)
{
    if (!b->enabled) return;
    cairn__wake_neighbours(world, b);
    if (b->disturbed && !body_is_active(b)) cairn__wake_bystanders(world, b);
    cairn__rest_body(world, b);
    while (b->first_link[LINK_CONTACT] != NONE)
        cairn__remove_contact(world, b->first_link[LINK_CONTACT] >> 1);
    if (b->placed) cairn__broadphase_remove(world->broadphase, (uint32_t)body_index(world, b));
    b->placed = b->enabled = false;
}

void cairn__admit_body(cairn_world *world, body *b, bool awake)
{
    b->enabled = true;
    b->slack = 0;
    if (b->motion == CAIRN_MOTION_STATIC) b->velocity = b->spin = (vec3){0, 0, 0};
    if (body_is_dynamic(b)) {
        b->velocity = unlocked_part(b->velocity, b->dynamics.locks, CAIRN_LOCK_MOVE_X);
        b->spin = unlocked_part(b->spin, b->dynamics.locks, CAIRN_LOCK_TURN_X);
    }
    world->boxes.items[body_index(world, b)] = aabb_empty();
    cairn__fit_box(world, b, 0);
    cairn__place_box(world, b);
    if (awake) {
        cairn__wake_body(world, b);
        cairn__wake_neighbours(world, b);
    }
    cairn__disturb_body(world, b);
}

static bool check_def(const cairn_body_def *def)
{
    return check_pointer(def->shape, "shape") &&
           cairn__check_range(def->motion, CAIRN_MOTION_DYNAMIC, CAIRN_MOTION_KINEMATIC,
                              "motion") &&
           cairn__check_pose(def->pose, "pose") && cairn__check_vector(def->velocity, "velocity") &&
           cairn__check_vector(def->angular_velocity, "angular_velocity") &&
           cairn__check_positive(def->density, "density") && cairn__check_surface(&def->surface) &&
           cairn__check_dynamics(&def->dynamics);
}

/* A free slot, or NULL. */
static body *take_slot(cairn_world *world)
{
    if (world->first_free_body != NONE) {
        body *b = &world->bodies.items[world->first_free_body];
        world->first_free_body = b->next;
        return b;
    }
    if (world->bodies.count == MAX_BODIES) {
        cairn__fail(CAIRN_ERROR_LIMIT, "a world holds at most %d bodies", MAX_BODIES);
        return NULL;
    }
    if (!cairn__bodies_reserve(world, world->bodies.count + 1)) return NULL;
    body *b = &world->bodies.items[world->bodies.count];
    world->boxes.count = ++world->bodies.count;
    *b = (body){0};
    return b;
}

cairn_body cairn_body_create(cairn_world *world, const cairn_body_def *def)
{
    if (!check_pointer(world, "world") || !check_pointer(def, "def") || !check_def(def))
        return (cairn_body){0};
    const cairn_mass mass = cairn_shape_mass(def->shape, def->density);
    if (def->motion == CAIRN_MOTION_DYNAMIC && !cairn__check_solid(def->shape, &mass))
        return (cairn_body){0};
    body *b = take_slot(world);
    if (!b) return (cairn_body){0};

    const int index = body_index(world, b);
    const bool asleep = def->asleep && world->sleep;
    *b = (body){
        .velocity = asleep ? (vec3){0, 0, 0} : def->velocity,
        .spin = asleep ? (vec3){0, 0, 0} : def->angular_velocity,
        .awake_at = NONE,
        .motion = (uint8_t)def->motion,
        .alive = true,
        .sensor = def->sensor,
        .disturbed = b->disturbed,
        .shape = cairn_shape_retain(def->shape),
        .generation = b->generation,
        .island = NONE,
        .user_data = def->user_data,
        .dynamics = def->dynamics,
        .first_link = {NONE, NONE},
        .next = index,
        .previous = index,
        .density = def->density,
        .surface = def->surface,
        .filter = def->filter,
    };
    cairn__adopt_mass(b, &mass);
    body_move_to(b, def->pose);
    world->body_count++;
    cairn__admit_body(world, b, !asleep);
    return body_handle(world, index);
}

cairn_status cairn_body_destroy(cairn_world *world, cairn_body handle)
{
    body *b = cairn__find_body(world, handle, "body");
    if (!b) return CAIRN_ERROR_ARGUMENT;
    cairn__withdraw_body(world, b);
    cairn__remove_joints_of(world, b);
    cairn_shape_release(b->shape);
    b->shape = NULL;
    b->alive = false;
    b->generation++;
    b->next = world->first_free_body;
    world->first_free_body = body_index(world, b);
    world->body_count--;
    return CAIRN_OK;
}

int cairn_world_bodies(const cairn_world *world, cairn_body *bodies, int capacity)
{
    if (!check_pointer(world, "world") || !check_list(bodies, capacity, "bodies")) return 0;
    for (int i = 0, written = 0; i < world->bodies.count && written < capacity; i++)
        if (world->bodies.items[i].alive) bodies[written++] = body_handle(world, i);
    return world->body_count;
}
