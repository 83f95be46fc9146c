/* Making, changing, breaking and destroying joints. */
#include "engine/world.h"

/* In metres. */
static const double MAX_LEVER = 100 * MAX_SHAPE_SIZE;

/* Past this many joints on a body, going through all joints once beats searching its list for each.
 */
enum { FEW_JOINTS = 32 };

cairn_joint_def cairn_joint_defaults(void)
{
    return (cairn_joint_def){.axis = {0, 1, 0}, .swing_limit = (float)(PI / 4)};
}

/* A longer lever would overflow the solver's floats. */
static bool check_lever(const cairn_world *world, cairn_body owner, dvec3 anchor)
{
    const body *b = body_or_null(world, (int)handle_index(owner.id));
    return !b || cairn__check_range(dvec3_length(dvec3_sub(anchor, b->centre)), 0, MAX_LEVER,
                                    "the distance from a body to its anchor");
}

static dvec3 anchor_on_b(const cairn_joint_def *def)
{
    return def->kind == CAIRN_JOINT_DISTANCE ? def->anchor_b : def->anchor;
}

static bool check_def(const cairn_world *world, const cairn_joint_def *def)
{
    if (!cairn__check_range(def->kind, CAIRN_JOINT_BALL, CAIRN_JOINT_SIX_DOF, "kind") ||
        (def->a.id && !cairn__find_body(world, def->a, "a")) ||
        (def->b.id && !cairn__find_body(world, def->b, "b")) ||
        !cairn__check_position(def->anchor, "anchor") ||
        !cairn__check_position(def->anchor_b, "anchor_b") ||
        !check_lever(world, def->a, def->anchor) || !check_lever(world, def->b, anchor_on_b(def)) ||
        !cairn__check_vector(def->axis, "axis") ||
        !cairn__check_positive(dvec3_length(dvec3_from(def->axis)), "the length of axis") ||
        !cairn__check_vector(def->side, "side") ||
        !cairn__check_range(def->swing_limit, 0, HALF_TURN, "swing_limit") ||
        !cairn__check_not_negative(def->break_force, "break_force") ||
        !cairn__check_not_negative(def->break_torque, "break_torque"))
        return false;
    for (int freedom = 0; freedom < FREEDOMS; freedom++)
        if (!cairn__check_drive(&def->drives[freedom], freedom)) return false;
    if (def->a.id != def->b.id) return true;
    cairn__fail(CAIRN_ERROR_ARGUMENT, "a and b must be different bodies");
    return false;
}

/* The shortest turn that takes the unit vector `from` to `to`; `spare` is the axis of a half turn.
 */
static quat turn_between(vec3 from, vec3 to, vec3 spare)
{
    const vec3 halfway = vec3_add(from, to);
    if (vec3_length_squared(halfway) < 1e-12f) return (quat){spare.x, spare.y, spare.z, 0};
    const vec3 axis = vec3_cross(from, halfway);
    return quat_unit((quat){axis.x, axis.y, axis.z, 0.5f * vec3_length_squared(halfway)});
}

static quat frame_of(const cairn_joint_def *def)
{
    const vec3 x = vec3_from(dvec3_unit_or(dvec3_from(def->axis), (dvec3){0, 1, 0}));
    const quat aimed = turn_between((vec3){1, 0, 0}, x, (vec3){0, 1, 0});
    const vec3 side = vec3_from(dvec3_unit_or(dvec3_from(def->side), (dvec3){0, 0, 0}));
    const vec3 across = vec3_along(side, x, -vec3_dot(side, x)),
               y = quat_apply(aimed, (vec3){0, 1, 0});
    return vec3_length(across) < 1e-4f
               ? aimed
               : quat_mul(turn_between(y, vec3_unit_or(across, y), x), aimed);
}

static void attach(joint *j, int side, const body *owner, dvec3 anchor, quat frame)
{
    j->frames[side] = owner ? quat_unit(quat_mul(quat_inverse(owner->rotation), frame)) : frame;
    if (!owner) {
        j->world_anchor = anchor;
        return;
    }
    const transform placed = body_frame(owner);
    j->anchors[side] = vec3_from(transform_unapply(&placed, anchor));
}

/* Wakes the joint's bodies, and has their contact made or removed if `pairs_change`. */
static void stir(cairn_world *world, body_link link, bool pairs_change)
{
    body *a = body_or_null(world, link.bodies[0]), *b = body_or_null(world, link.bodies[1]);
    if (a) cairn__wake_body(world, a);
    if (b) cairn__wake_body(world, b);
    if (a && b && pairs_change &&
        aabb_overlaps(&world->boxes.items[link.bodies[0]], &world->boxes.items[link.bodies[1]]))
        cairn__renew_pairs(world,
                           a->link_count[LINK_CONTACT] < b->link_count[LINK_CONTACT] ? a : b);
}

cairn_joint cairn_joint_create(cairn_world *world, const cairn_joint_def *def)
{
    if (!check_pointer(world, "world") || !check_pointer(def, "def") || !check_def(world, def))
        return (cairn_joint){0};
    joint_store *store = &world->joints;
    if (store->graph.count == MAX_JOINTS) {
        cairn__fail(CAIRN_ERROR_LIMIT, "a world holds at most %d joints", MAX_JOINTS);
        return (cairn_joint){0};
    }
    if (!cairn__links_reserve(&store->graph, &world->allocator, store->graph.count + 1) ||
        !ARRAY_RESERVE(&world->allocator, store->items, store->graph.count + 1))
        return (cairn_joint){0};

    const int a = (int)handle_index(def->a.id), b = (int)handle_index(def->b.id);
    const int index = cairn__links_add(&store->graph, world->bodies.items, a, b);
    const dvec3 anchor_b = anchor_on_b(def);
    joint *j = &store->items.items[index];
    *j = (joint){
        .generation = index < store->items.count ? j->generation : 0,
        .kind = (uint8_t)def->kind,
        .collide = def->collide,
        .break_force = def->break_force,
        .break_torque = def->break_torque,
        .swing_limit = def->swing_limit,
        .length = (float)dvec3_length(dvec3_sub(anchor_b, def->anchor)),
        .user_data = def->user_data,
    };
    store->items.count = store->graph.links.count;
    store->breakable_count += joint_is_breakable(j);
    for (int freedom = 0; freedom < FREEDOMS; freedom++) j->drives[freedom] = def->drives[freedom];
    const quat frame = frame_of(def);
    attach(j, 0, body_or_null(world, a), def->anchor, frame);
    attach(j, 1, body_or_null(world, b), anchor_b, frame);
    cairn__joint_refresh(j);
    cairn__links_wake(&store->graph, index);
    stir(world, store->graph.links.items[index], !j->collide);
    return (cairn_joint){handle_of(index, j->generation)};
}

static void remove_joint(cairn_world *world, int index)
{
    joint *j = &world->joints.items.items[index];
    const body_link link = world->joints.graph.links.items[index];
    cairn__links_remove(&world->joints.graph, world->bodies.items, index);
    world->joints.breakable_count -= joint_is_breakable(j);
    j->generation++;
    stir(world, link, !j->collide);
}

/* In the order of their indices, which decides the handles of later joints. */
void cairn__remove_joints_of(cairn_world *world, const body *b)
{
    const int owner = body_index(world, b);
    for (int index = 0; b->link_count[LINK_JOINT] > FEW_JOINTS; index++) {
        const int32_t *ends = world->joints.graph.links.items[index].bodies;
        if (ends[0] == owner || ends[1] == owner) remove_joint(world, index);
    }
    while (b->link_count[LINK_JOINT] > 0) {
        int32_t lowest = INT32_MAX;
        FOR_EACH_LINK (&world->joints.graph, b, end) lowest = min_int(lowest, end >> 1);
        remove_joint(world, lowest);
    }
}

static cairn_joint joint_handle(const cairn_world *world, int index)
{
    return (cairn_joint){handle_of(index, world->joints.items.items[index].generation)};
}

static bool is_overloaded(const joint *j)
{
    return (j->break_force > 0 && vec3_length(j->force) > j->break_force) ||
           (j->break_torque > 0 && vec3_length(j->torque) > j->break_torque);
}

void cairn__break_joints(cairn_world *world, const edge *solved, int count)
{
    joint_store *store = &world->joints;
    event_lists *events = &world->events;
    for (int at = 0; at < count; at++) {
        const int index = solved[at].link;
        if (solved[at].constraints == 0) cairn__links_rest(&store->graph, index);
        if (solved[at].constraints == 0 || store->breakable_count == 0 ||
            !is_overloaded(&store->items.items[index]))
            continue;
        const body_link *link = &store->graph.links.items[index];
        events->broken.items[events->broken.count++] = (cairn_break_event){
            joint_handle(world, index), body_handle(world, link->bodies[0]),
            body_handle(world, link->bodies[1]), store->items.items[index].user_data};
    }
    for (int i = 0; i < events->broken.count; i++)
        remove_joint(world, (int)handle_index(events->broken.items[i].joint.id));
}

bool cairn_joint_is_valid(const cairn_world *world, cairn_joint handle)
{
    const int64_t index = handle_index(handle.id);
    return world && index >= 0 && index < world->joints.items.count &&
           !link_is_free(&world->joints.graph.links.items[index]) &&
           joint_handle(world, (int)index).id == handle.id;
}

int cairn__find_joint(const cairn_world *world, cairn_joint handle)
{
    if (!check_pointer(world, "world")) return NONE;
    if (cairn_joint_is_valid(world, handle)) return (int)handle_index(handle.id);
    cairn__fail(CAIRN_ERROR_ARGUMENT, "joint is %s",
                handle.id == 0 ? "the null handle" : "a stale handle, or one from another world");
    return NONE;
}

cairn_status cairn_joint_destroy(cairn_world *world, cairn_joint handle)
{
    const int index = cairn__find_joint(world, handle);
    if (index == NONE) return CAIRN_ERROR_ARGUMENT;
    remove_joint(world, index);
    return CAIRN_OK;
}

int cairn_world_joints(const cairn_world *world, cairn_joint *joints, int capacity)
{
    if (!check_pointer(world, "world") || !check_list(joints, capacity, "joints")) return 0;
    const link_set *graph = &world->joints.graph;
    for (int i = 0, written = 0; i < graph->links.count && written < capacity; i++)
        if (!link_is_free(&graph->links.items[i])) joints[written++] = joint_handle(world, i);
    return graph->count;
}

cairn_drive cairn_joint_drive(const cairn_world *world, cairn_joint handle, cairn_freedom freedom)
{
    const int index = cairn__find_joint(world, handle);
    if (index == NONE || !cairn__check_range(freedom, 0, FREEDOMS - 1, "freedom"))
        return (cairn_drive){0};
    return world->joints.items.items[index].drives[freedom];
}

cairn_status cairn_joint_set_drive(cairn_world *world, cairn_joint handle, cairn_freedom freedom,
                                   cairn_drive drive)
{
    const int index = cairn__find_joint(world, handle);
    if (index == NONE || !cairn__check_range(freedom, 0, FREEDOMS - 1, "freedom") ||
        !cairn__check_drive(&drive, (int)freedom))
        return CAIRN_ERROR_ARGUMENT;
    world->joints.items.items[index].drives[freedom] = drive;
    cairn__joint_refresh(&world->joints.items.items[index]);
    stir(world, world->joints.graph.links.items[index], false);
    return CAIRN_OK;
}
