#include "engine/snapshot/read.h"

/* The least that each record takes, by which a header that claims too much is refused at once. */
enum { LEAST_BODY = 9, LEAST_JOINT = 13, LEAST_CONTACT = 88, LEAST_PARTING = 17 };

/* Bodies are compared with the present ones so many at a time, while they are in the cache. */
enum { BODIES_A_RUN = 32 };

/* Gives zeros once the buffer has run out. */
typedef struct reader {
    const unsigned char *bytes;
    size_t at, size;
    running_hash checksum;
} reader;

static ALWAYS_INLINE void get(reader *r, void *to, size_t size)
{
    if (r->at + size <= r->size)
        memcpy(to, r->bytes + r->at, size);
    else
        memset(to, 0, size);
    r->at += size;
}

static ALWAYS_INLINE int get_byte(reader *r)
{
    uint8_t byte;
    get(r, &byte, 1);
    return byte;
}

static ALWAYS_INLINE int32_t get_index(reader *r)
{
    int32_t index;
    get(r, &index, sizeof index);
    return index;
}

static ALWAYS_INLINE void update_checksum(reader *r)
{
    if (r->at <= r->size) hash_up_to(&r->checksum, r->bytes, r->at);
}

#define GET(field) get(r, &to->field, sizeof to->field);

static bool damaged(const char *part)
{
    cairn__fail(CAIRN_ERROR_FORMAT, "the snapshot is damaged: its %s make no sense", part);
    return false;
}

static bool is_below(int32_t index, int count)
{
    return index >= 0 && index < count;
}

static bool is_unit(quat q)
{
    return fabsf(q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w - 1) < 1e-3f;
}

static bool is_placed(dvec3 p)
{
    return fabs(p.x) + fabs(p.y) + fabs(p.z) <= 1e3 * MAX_COORDINATE;
}

/* Makes `sort` a body of that make. */
static bool adopt_make(body *sort, const body_make *m, shape_finder *shapes, int slot)
{
    *sort = (body){
        .awake_at = NONE,
        .motion = m->motion,
        .alive = true,
        .sensor = m->sensor != 0,
        .shape = cairn__find_shape(shapes, m->fingerprint, slot),
        .island = NONE,
        .dynamics = {m->linear_damping, m->angular_damping, m->gravity_scale, m->locks,
                     m->can_sleep != 0},
        .first_link = {NONE, NONE},
        .previous = NONE,
        .density = m->density,
        .surface = {{m->friction, m->restitution},
                    m->rolling_resistance,
                    m->spinning_resistance,
                    m->surface_velocity},
        .filter = {m->category, m->mask, m->group},
    };
    if (!sort->shape) return false;
    const cairn_mass mass = {m->mass, m->centre, m->inertia};
    if (m->motion > CAIRN_MOTION_KINEMATIC || !cairn__check_positive(m->density, "density") ||
        !cairn__check_surface(&sort->surface) || !cairn__check_dynamics(&sort->dynamics) ||
        !(vec3_length(m->centre) <= 1e3f * (float)MAX_SHAPE_SIZE) ||
        (body_is_dynamic(sort) && !cairn__check_mass(&mass, "mass")))
        return damaged("bodies' properties");
    cairn__adopt_mass(sort, &mass);
    return true;
}

static bool can_wake(const body *b)
{
    return b->enabled && b->motion != CAIRN_MOTION_STATIC;
}

static bool is_flung(const cairn_world *world, const body *b)
{
    return body_is_past_limits(b) || !(b->acceleration * world->seconds <= MAX_SPEED);
}

static bool is_box_sound(const aabb *box)
{
    return is_placed(box->min) && is_placed(box->max) && box->min.x <= box->max.x &&
           box->min.y <= box->max.y && box->min.z <= box->max.z;
}

/* What bodies have been seen to need a second look, once their lists are known. */
typedef struct doubts {
    bool rings, flung;
} doubts;

static ALWAYS_INLINE bool get_living_body(reader *r, cairn_world *into, int slot, int flags,
                                          doubts *seen)
{
    body *to = &into->bodies.items[slot];
    aabb *box = &into->boxes.items[slot];
    BODY_STATE(GET)
    to->enabled = flags & SAVED_ENABLED;
    to->placed = to->enabled && !(flags & SAVED_BOX_PENDING);
    if (to->enabled)
        get(r, box, sizeof *box);
    else
        *box = aabb_empty();
    if (flags & SAVED_LOADED) {
        BODY_LOADS(GET)
        if (!vec3_is_finite(to->force) || !vec3_is_finite(to->torque)) return false;
    }
    if (to->next == slot)
        to->previous = slot;
    else
        seen->rings = true;
    if (!is_placed(to->centre)) return false;
    if (is_flung(into, to)) {
        seen->flung = true;
        if (!vec3_is_finite(to->velocity) || !vec3_is_finite(to->spin)) return false;
    }
    return to->alive && is_unit(to->rotation) && (!to->enabled || is_box_sound(box)) &&
           (to->motion != CAIRN_MOTION_STATIC || !body_is_moving(to));
}

/* An assignment this large compiles to a string instruction, which is slow to start. */
static ALWAYS_INLINE void copy_body(body *to, const body *from)
{
    const size_t half = sizeof *to / 2;
    memcpy(to, from, half);
    memcpy((char *)to + half, (const char *)from + half, sizeof *to - half);
}

/* Fetches what the comparison will soon read of this slot, and what a later one will be read into.
 */
static ALWAYS_INLINE void prefetch_slot(const cairn_world *present, const cairn_world *into,
                                        int slot)
{
    if (slot < present->bodies.count) {
        PREFETCH(&present->bodies.items[slot].motion);
        PREFETCH(&present->bodies.items[slot].box_epoch);
        PREFETCH(&present->boxes.items[slot]);
    }
    prefetch_later_body(into, slot);
}

/* `sort` is a body of the latest make. */
static ALWAYS_INLINE bool get_body(reader *r, cairn_world *into, int slot, body *sort,
                                   shape_finder *shapes, doubts *seen)
{
    static const body FREE_SLOT = {.awake_at = NONE, .previous = NONE, .first_link = {NONE, NONE}};
    const int flags = get_byte(r);
    if (flags & SAVED_NEW_MAKE) {
        body_make make;
        get(r, &make, sizeof make);
        if (!adopt_make(sort, &make, shapes, slot)) return false;
    }
    body *to = &into->bodies.items[slot];
    copy_body(to, flags & SAVED_ALIVE ? sort : &FREE_SLOT);
    BODY_SLOT(GET)
    into->body_count += flags & SAVED_ALIVE;
    return !(flags & SAVED_ALIVE) || get_living_body(r, into, slot, flags, seen) ||
           damaged("bodies");
}

static bool get_bodies(reader *from, cairn_world *into, shape_finder *shapes, doubts *seen)
{
    reader local = *from, *r = &local; /* so that it can stay in registers */
    body sort = {0};
    int compared = 0;
    into->body_count = 0;
    for (int i = 0; i < into->bodies.count; i++) {
        prefetch_slot(shapes->world, into, i);
        if (r->at + MOST_BODY_BYTES <= r->size) {
            reader unchecked = {.bytes = r->bytes + r->at, .size = SIZE_MAX};
            if (!get_body(&unchecked, into, i, &sort, shapes, seen)) return false;
            r->at += unchecked.at;
        } else if (!get_body(r, into, i, &sort, shapes, seen)) {
            return false;
        }
        update_checksum(r);
        if (i - compared < BODIES_A_RUN) continue;
        cairn__compare_slots(shapes->world, into, compared, i);
        compared = i;
    }
    cairn__compare_slots(shapes->world, into, compared,
                         max_int(into->bodies.count, shapes->world->bodies.count));
    *from = local;
    return true;
}

/* Every living body must be in one ring. The next step looks only at the disturbed for speeds past
 * the limits. */
static bool settle_doubts(cairn_world *into)
{
    body *bodies = into->bodies.items;
    for (int i = 0; i < into->bodies.count; i++) {
        const body *b = &bodies[i];
        if (!b->alive) continue;
        if (can_wake(b) && !b->disturbed && is_flung(into, b)) return false;
        if (b->next == i) continue;
        body *next = is_below(b->next, into->bodies.count) ? &bodies[b->next] : NULL;
        if (body_is_awake(b) || !next || !can_wake(next) || next->previous != NONE) return false;
        next->previous = i;
    }
    return true;
}

/* Every slot that has no living body must be in it. */
static bool is_free_list_whole(const cairn_world *into)
{
    const body *bodies = into->bodies.items;
    int32_t at = into->first_free_body;
    for (int left = into->bodies.count - into->body_count; left > 0; left--, at = bodies[at].next)
        if (!is_below(at, into->bodies.count) || bodies[at].alive) return false;
    return at == NONE;
}

static bool get_body_lists(reader *r, cairn_world *into, const snapshot_header *header, doubts seen)
{
    const int awake = header->awake_bodies;
    if (awake > 0) get(r, into->awake.items, (size_t)awake * sizeof(int32_t));
    for (int at = 0; at < awake; at++) {
        const int32_t index = into->awake.items[at],
                      soon = into->awake.items[min_int(at + BODIES_A_RUN, awake - 1)];
        if (is_below(soon, into->bodies.count)) PREFETCH(&into->bodies.items[soon].awake_at);
        body *b = is_below(index, into->bodies.count) ? &into->bodies.items[index] : NULL;
        if (!b || !can_wake(b) || body_is_awake(b)) return false;
        b->awake_at = at;
    }
    into->awake.count = awake;
    for (int at = 0; at < header->disturbed_bodies; at++) {
        const int32_t index = get_index(r);
        if (!is_below(index, into->bodies.count)) return false;
        cairn__disturb_body(into, &into->bodies.items[index]);
    }
    return (!(seen.rings || seen.flung) || settle_doubts(into)) && is_free_list_whole(into);
}

static bool get_drive(reader *r, cairn_drive *to, int freedom)
{
    to->limited = get_byte(r) != 0;
    DRIVE_STATE(GET)
    return cairn__check_drive(to, freedom);
}

static bool get_joint_state(reader *r, joint *to)
{
    const int drives = get_byte(r);
    JOINT_STATE(GET)
    for (int i = 0; i < FREEDOMS; i++)
        if ((drives >> i & 1) && !get_drive(r, &to->drives[i], i)) return false;
    if (to->kind > CAIRN_JOINT_SIX_DOF || !is_unit(to->frames[0]) || !is_unit(to->frames[1]))
        return false;
    cairn__joint_refresh(to);
    for (uint32_t effects = to->needs & (JOINT_MOVES | JOINT_TURNS); effects;
         effects &= effects - 1)
        get(r, &to->loads[lowest_bit(effects) / EFFECTS][lowest_bit(effects) % EFFECTS],
            sizeof(float));
    return true;
}

static bool is_living(const cairn_world *world, int32_t index)
{
    return is_below(index, world->bodies.count) && world->bodies.items[index].alive;
}

static bool get_joints(reader *r, cairn_world *into, const snapshot_header *header)
{
    joint_store *store = &into->joints;
    link_set *graph = &store->graph;
    graph->links.count = store->items.count = header->joint_slots;
    graph->awake.count = graph->count = graph->gaps = store->breakable_count = 0;
    graph->first_free = header->first_free_joint;
    for (int i = 0; i < header->joint_slots; i++) {
        update_checksum(r);
        const int flags = get_byte(r);
        joint *to = &store->items.items[i];
        *to = (joint){.collide = flags & SAVED_COLLIDES};
        GET(generation)
        const int32_t a = get_index(r), b = get_index(r);
        graph->links.items[i] = (body_link){{NONE, NONE}, {a, NONE}, {NONE, NONE}, NONE};
        if (!(flags & SAVED_ALIVE)) continue;
        if (a == b || (a != NONE && !is_living(into, a)) || (b != NONE && !is_living(into, b)) ||
            !get_joint_state(r, to))
            return false;
        cairn__links_attach(graph, into->bodies.items, i, a, b);
        store->breakable_count += joint_is_breakable(to);
    }
    for (int at = 0; at < header->awake_joints; at++) {
        const int32_t index = get_index(r);
        if (!is_below(index, header->joint_slots) || link_is_free(&graph->links.items[index]))
            return false;
        cairn__links_wake(graph, index);
    }
    int32_t at = graph->first_free;
    for (int left = header->joint_slots - graph->count; left > 0;
         left--, at = graph->links.items[at].next[0])
        if (!is_below(at, header->joint_slots) || !link_is_free(&graph->links.items[at]))
            return false;
    return at == NONE;
}

/* What the next step works out again is given the values that it had when the patch was found. */
static ALWAYS_INLINE bool get_patch(reader *r, patch *to, const contact *c, const body *a,
                                    const body *b)
{
    const int flags = get_byte(r), count = flags & SAVED_COUNT;
    if (count < 1 || count > MANIFOLD_POINTS) return false;
    *to = (patch){.frame = a->rotation,
                  .slop = pair_slop(a, b),
                  .found_separation = {FAR_APART, FAR_APART, FAR_APART, FAR_APART},
                  .count = (uint8_t)count};
    PATCH_STATE(GET)
    for (int i = 0; i < count; i++) {
        POINT_STATE(GET)
    }
    if (flags & SAVED_BEARS) {
        PATCH_LOADS(GET)
    }
    if (flags & SAVED_SPECIAL) {
        PATCH_SPECIALS(GET)
    }
    memcpy(to->separation, to->found_separation, sizeof to->separation);
    to->anchor_a = vec3_from(dvec3_add(c->offset, dvec3_from(to->anchor_b)));
    return fabsf(vec3_length_squared(to->normal) - 1) < 1e-3f;
}

/* `left` is how many convex and concave contacts there is still room for. */
static ALWAYS_INLINE bool get_contact(reader *r, cairn_world *into, bool awake, int32_t left[2])
{
    contact_store *store = &into->contacts;
    const int flags = get_byte(r);
    const int32_t index_a = get_index(r), index_b = get_index(r);
    if (index_a == index_b || !is_living(into, index_a) || !is_living(into, index_b)) return false;
    const body *a = &into->bodies.items[index_a], *b = &into->bodies.items[index_b];
    const bool convex = pair_is_convex(a, b);
    if (!a->enabled || !b->enabled || b->sensor ||
        !(a->sensor || body_is_dynamic(a) || body_is_dynamic(b)) || left[!convex]-- == 0)
        return false;

    const int index = cairn__contacts_add(store, into->bodies.items, index_a, index_b);
    if (awake) cairn__links_wake(&store->graph, index);
    contact *to = &store->items.items[index];
    to->touching = flags & SAVED_TOUCHING;
    to->just_hit = flags & SAVED_JUST_HIT;
    CONTACT_STATE(GET)
    if (!convex) get(r, &store->concave_caches.items[to->concave], sizeof(concave_cache));
    if (to->patch_count > (a->sensor ? 0
                           : convex  ? 1
                                     : MAX_MANIFOLDS) ||
        to->solver >= SOLVER_COUNT || !(vec3_length_squared(to->cache.normal) < 1.01f))
        return false;
    for (int k = 0; k < to->patch_count; k++)
        if (!get_patch(r, &store->patches.items[to->first_patch + k], to, a, b)) return false;
    return true;
}

static bool get_contacts(reader *from, cairn_world *into, const snapshot_header *header)
{
    reader local = *from, *r = &local; /* so that it can stay in registers */
    int32_t left[2] = {header->convex_contacts, header->concave_contacts};
    for (int i = 0, count = left[0] + left[1]; i < count; i++) {
        if (!get_contact(r, into, i < header->awake_contacts, left)) return false;
        update_checksum(r);
    }
    for (into->partings.count = 0; into->partings.count < header->partings;
         into->partings.count++) {
        parting *to = &into->partings.items[into->partings.count];
        to->sensed = get_byte(r) != 0;
        PARTING_STATE(GET)
    }
    *from = local;
    return true;
}

static bool counts_fit(const snapshot_header *h)
{
    const int64_t contacts = (int64_t)h->convex_contacts + h->concave_contacts;
    const int64_t least = (int64_t)h->body_slots * LEAST_BODY +
                          (int64_t)h->joint_slots * LEAST_JOINT + contacts * LEAST_CONTACT +
                          (int64_t)h->concave_contacts * (int64_t)sizeof(concave_cache) +
                          (int64_t)h->partings * LEAST_PARTING;
    return is_below(h->body_slots, MAX_BODIES + 1) && is_below(h->joint_slots, MAX_JOINTS + 1) &&
           is_below(h->awake_bodies, h->body_slots + 1) &&
           is_below(h->disturbed_bodies, h->body_slots + 1) &&
           is_below(h->awake_joints, h->joint_slots + 1) && h->convex_contacts >= 0 &&
           h->concave_contacts >= 0 && h->partings >= 0 && contacts + h->partings < INT32_MAX / 4 &&
           (uint64_t)least <= h->size;
}

static bool make_room(cairn_world *into, const snapshot_header *h, int present_slots)
{
    const cairn_allocator *allocator = &into->allocator;
    cairn__contacts_clear(&into->contacts);
    into->bodies.count = into->boxes.count = into->awake.count = into->disturbed.count =
        into->partings.count = into->moved_boxes.count = 0;
    into->joints.items.count = into->joints.graph.links.count = into->joints.graph.awake.count = 0;
    return cairn__bodies_reserve(into, h->body_slots) &&
           ARRAY_RESERVE(allocator, into->moved_boxes, h->body_slots) &&
           ARRAY_RESERVE(allocator, into->body_marks,
                         max_int(h->body_slots, present_slots) + MARKS_A_WORD) &&
           cairn__links_reserve(&into->joints.graph, allocator, h->joint_slots) &&
           ARRAY_RESERVE(allocator, into->joints.items, h->joint_slots) &&
           cairn__contacts_reserve(&into->contacts, allocator, h->convex_contacts,
                                   h->concave_contacts) &&
           ARRAY_RESERVE(allocator, into->partings,
                         h->partings + h->convex_contacts + h->concave_contacts);
}

static bool get_world(reader *r, cairn_world *into, const snapshot_header *header,
                      shape_finder *shapes)
{
    if (!counts_fit(header)) return damaged("counts");
    if (!(vec3_length(header->gravity) <= MAX_SPEED && header->seconds >= MIN_STEP &&
          header->seconds <= MAX_STEP && header->hit_speed >= 0))
        return damaged("settings");
    if (!make_room(into, header, shapes->world->bodies.count)) return false;
    into->bodies.count = into->boxes.count = header->body_slots;
    into->first_free_body = header->first_free_body;
    into->seconds = header->seconds;

    doubts seen = {false, false};
    if (!get_bodies(r, into, shapes, &seen)) return false;
    if (!get_body_lists(r, into, header, seen)) return damaged("lists of bodies");
    if (!get_joints(r, into, header)) return damaged("joints");
    if (!get_contacts(r, into, header)) return damaged("contacts");
    return r->at == r->size || damaged("counts");
}

bool cairn__read_snapshot(cairn_world *into, const snapshot_header *header,
                          const unsigned char *bytes, shape_finder *shapes)
{
    reader r = {bytes, sizeof *header, (size_t)header->size, hash_from(CHECKED_FROM)};
    const bool read = get_world(&r, into, header, shapes);
    if (header->checksum == snapshot_checksum(header, bytes, r.checksum)) return read;

    /* This is the cause of whatever else was found wrong. */
    cairn__fail(CAIRN_ERROR_FORMAT, "the snapshot is damaged: its checksum is wrong");
    return false;
}
