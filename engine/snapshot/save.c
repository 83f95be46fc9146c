/* Writing a snapshot. */
#include "engine/snapshot/format.h"

#include <cairn/snapshot.h>

/* Goes on counting once the buffer is full. */
typedef struct writer {
    unsigned char *bytes;
    size_t size, capacity;
} writer;

static ALWAYS_INLINE void put(writer *w, const void *from, size_t size)
{
    if (w->size + size <= w->capacity) memcpy(w->bytes + w->size, from, size);
    w->size += size;
}

static ALWAYS_INLINE void put_byte(writer *w, int value)
{
    put(w, &(uint8_t){(uint8_t)value}, 1);
}

#define PUT(field) put(w, &from->field, sizeof from->field);

static body_make make_of(const body *b)
{
    const cairn_surface *s = &b->surface;
    const cairn_dynamics *d = &b->dynamics;
    return (body_make){b->shape->fingerprint,
                       b->mass,
                       b->local_centre,
                       b->inertia,
                       b->density,
                       s->material.friction,
                       s->material.restitution,
                       s->rolling_resistance,
                       s->spinning_resistance,
                       s->velocity,
                       d->linear_damping,
                       d->angular_damping,
                       d->gravity_scale,
                       b->filter.category,
                       b->filter.mask,
                       b->filter.group,
                       (uint8_t)d->locks,
                       d->can_sleep,
                       b->motion,
                       b->sensor};
}

#define SAME(first, last)                                                                          \
    same_bits(&a->first, &b->first, offsetof(body, last) + sizeof a->last - offsetof(body, first))

/* Far quicker than making both makes. Each run of fields has no padding. */
static ALWAYS_INLINE bool are_twins(const body *a, const body *b)
{
    return (a->shape == b->shape) & (a->motion == b->motion) & (a->sensor == b->sensor) &
           (a->dynamics.can_sleep == b->dynamics.can_sleep) & SAME(local_centre, local_centre) &
           SAME(dynamics.linear_damping, dynamics.locks) & SAME(mass, inertia) &
           SAME(density, filter);
}

static ALWAYS_INLINE void put_bodies(writer *w, const cairn_world *world)
{
    body_make last = {0};
    const body *model = NULL; /* a body of that make */
    for (int i = 0; i < world->bodies.count; i++) {
        const body *from = &world->bodies.items[i];
        prefetch_later_body(world, i);
        bool new_make = false;
        if (from->alive && !(model && are_twins(from, model))) {
            const body_make make = make_of(from);
            new_make = !same_bits(&make, &last, sizeof make);
            last = make;
            model = from;
        }
        const bool loaded = !vec3_is_zero(from->force) || !vec3_is_zero(from->torque);
        const bool pending = !from->placed | (from->box_epoch == world->box_epoch);
        put_byte(w, !from->alive
                        ? 0
                        : SAVED_ALIVE | (from->enabled ? SAVED_ENABLED : 0) |
                              (pending ? SAVED_BOX_PENDING : 0) | (loaded ? SAVED_LOADED : 0) |
                              (new_make ? SAVED_NEW_MAKE : 0));
        if (new_make) put(w, &last, sizeof last);
        BODY_SLOT(PUT)
        if (!from->alive) continue;
        BODY_STATE(PUT)
        if (from->enabled) put(w, &world->boxes.items[i], sizeof(aabb));
        if (loaded) {
            BODY_LOADS(PUT)
        }
    }
}

/* Leaves out the gaps, and returns how many it wrote. */
static ALWAYS_INLINE int32_t put_indices(writer *w, const index_array *indices)
{
    int32_t count = 0;
    for (int i = 0; i < indices->count; i++) {
        if (indices->items[i] == NONE) continue;
        put(w, &indices->items[i], sizeof(int32_t));
        count++;
    }
    return count;
}

static bool is_blank(const cairn_drive *d)
{
    return !d->limited && d->lower == 0 && d->upper == 0 && d->motor_speed == 0 &&
           d->motor_force == 0 && d->spring_target == 0 && d->spring_stiffness == 0 &&
           d->spring_damping == 0;
}

static ALWAYS_INLINE void put_drive(writer *w, const cairn_drive *from)
{
    put_byte(w, from->limited);
    DRIVE_STATE(PUT)
}

static ALWAYS_INLINE void put_joint(writer *w, const joint *from, const body_link *link)
{
    const bool alive = !link_is_free(link);
    const int32_t indices[2] = {alive ? link->bodies[0] : link->next[0], link->bodies[1]};
    put_byte(w, alive ? SAVED_ALIVE | (from->collide ? SAVED_COLLIDES : 0) : 0);
    PUT(generation)
    put(w, indices, sizeof indices);
    if (!alive) return;

    int drives = 0;
    for (int i = 0; i < FREEDOMS; i++) drives |= !is_blank(&from->drives[i]) << i;
    put_byte(w, drives);
    JOINT_STATE(PUT)
    for (int i = 0; i < FREEDOMS; i++)
        if (drives >> i & 1) put_drive(w, &from->drives[i]);
    for (uint32_t effects = from->needs & (JOINT_MOVES | JOINT_TURNS); effects;
         effects &= effects - 1)
        put(w, &from->loads[lowest_bit(effects) / EFFECTS][lowest_bit(effects) % EFFECTS],
            sizeof(float));
}

static ALWAYS_INLINE void put_patch(writer *w, const patch *from)
{
    const patch_load *load = &from->load;
    const bool bears = patch_force(from) + load->impulse + fabsf(load->friction[0]) +
                           fabsf(load->friction[1]) + fabsf(load->twist) !=
                       0;
    const bool special = from->spinning_resistance + from->rolling_resistance + from->restitution +
                             fabsf(from->belt[0]) + fabsf(from->belt[1]) !=
                         0;
    put_byte(w, from->count | (bears ? SAVED_BEARS : 0) | (special ? SAVED_SPECIAL : 0));
    PATCH_STATE(PUT)
    for (int i = 0; i < from->count; i++) {
        POINT_STATE(PUT)
    }
    if (bears) {
        PATCH_LOADS(PUT)
    }
    if (special) {
        PATCH_SPECIALS(PUT)
    }
}

static ALWAYS_INLINE void put_contact(writer *w, const contact_store *store, int index,
                                      snapshot_header *header)
{
    const contact *from = &store->items.items[index];
    put_byte(w, (from->touching ? SAVED_TOUCHING : 0) | (from->just_hit ? SAVED_JUST_HIT : 0));
    put(w, store->graph.links.items[index].bodies, 2 * sizeof(int32_t));
    CONTACT_STATE(PUT)
    if (from->concave != NONE)
        put(w, &store->concave_caches.items[from->concave], sizeof(concave_cache));
    for (int k = 0; k < from->patch_count; k++)
        put_patch(w, &store->patches.items[from->first_patch + k]);
    ++*(from->concave == NONE ? &header->convex_contacts : &header->concave_contacts);
}

static ALWAYS_INLINE void put_contacts(writer *w, const contact_store *store,
                                       snapshot_header *header)
{
    const link_set *graph = &store->graph;
    for (int at = 0; at < graph->awake.count; at++)
        if (graph->awake.items[at] != NONE) put_contact(w, store, graph->awake.items[at], header);
    header->awake_contacts = header->convex_contacts + header->concave_contacts;
    for (int i = 0; i < graph->links.count && header->awake_contacts < graph->count; i++)
        if (graph->links.items[i].awake_at == NONE && !link_is_free(&graph->links.items[i]))
            put_contact(w, store, i, header);
}

size_t cairn_world_save(const cairn_world *world, void *buffer, size_t capacity)
{
    if (!check_pointer(world, "world") || (capacity > 0 && !check_pointer(buffer, "buffer")))
        return 0;
    snapshot_header header = {
        .version = SNAPSHOT_VERSION,
        .flags =
            (world->sleep ? WORLD_SLEEPS : 0u) | (world->all_disturbed ? WORLD_ALL_DISTURBED : 0u),
        .gravity = world->gravity,
        .seconds = world->seconds,
        .hit_speed = world->hit_speed,
        .body_slots = world->bodies.count,
        .first_free_body = world->first_free_body,
        .joint_slots = world->joints.items.count,
        .first_free_joint = world->joints.graph.first_free,
        .partings = world->partings.count,
    };
    /* So that a buffer too small holds no snapshot, not even an old one. */
    if (capacity > 0) memset(buffer, 0, 1);
    writer out = {buffer, sizeof header, capacity}, *w = &out;
    put_bodies(w, world);
    header.awake_bodies = put_indices(w, &world->awake);
    header.disturbed_bodies = put_indices(w, &world->disturbed);
    for (int i = 0; i < header.joint_slots; i++)
        put_joint(w, &world->joints.items.items[i], &world->joints.graph.links.items[i]);
    header.awake_joints = put_indices(w, &world->joints.graph.awake);
    put_contacts(w, &world->contacts, &header);
    for (int i = 0; i < header.partings; i++) {
        const parting *from = &world->partings.items[i];
        put_byte(w, from->sensed);
        PARTING_STATE(PUT)
    }
    if (out.size > capacity) return out.size;

    memcpy(header.magic, SNAPSHOT_MAGIC, sizeof header.magic);
    header.size = out.size;
    memcpy(buffer, &header, sizeof header);
    header.checksum = snapshot_checksum(buffer, out.size, header.flags);
    memcpy(buffer, &header, sizeof header);
    return out.size;
}
