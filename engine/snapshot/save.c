/* Writing a snapshot. */
#include "engine/snapshot/format.h"

#include <cairn/snapshot.h>

/* Goes on counting once the buffer is full. */
typedef struct writer {
    unsigned char *bytes;
    size_t size, capacity;
    running_hash checksum;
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

/* It keeps some way behind, since reading what was only just stored stalls the processor. */
static ALWAYS_INLINE void update_checksum(writer *w)
{
    enum { LAG = 512 };
    if (w->size > LAG && w->size <= w->capacity) hash_up_to(&w->checksum, w->bytes, w->size - LAG);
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
    return a->shape == b->shape && a->motion == b->motion && a->sensor == b->sensor &&
           a->dynamics.can_sleep == b->dynamics.can_sleep && SAME(local_centre, local_centre) &&
           SAME(dynamics.linear_damping, dynamics.locks) && SAME(mass, inertia) &&
           SAME(density, filter);
}

/* `make` is NULL if it is that of the body before. */
static ALWAYS_INLINE void put_body(writer *w, const cairn_world *world, int slot,
                                   const body_make *make)
{
    const body *from = &world->bodies.items[slot];
    const bool loaded = !vec3_is_zero(from->force) || !vec3_is_zero(from->torque);
    const bool pending = !from->placed | (from->box_epoch == world->box_epoch);
    put_byte(w, !from->alive ? 0
                             : SAVED_ALIVE | (from->enabled ? SAVED_ENABLED : 0) |
                                   (pending ? SAVED_BOX_PENDING : 0) | (loaded ? SAVED_LOADED : 0) |
                                   (make ? SAVED_NEW_MAKE : 0));
    if (make) put(w, make, sizeof *make);
    BODY_SLOT(PUT)
    if (!from->alive) return;
    BODY_STATE(PUT)
    if (from->enabled) put(w, &world->boxes.items[slot], sizeof(aabb));
    if (loaded) {
        BODY_LOADS(PUT)
    }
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
        if (w->size + MOST_BODY_BYTES <= w->capacity) {
            writer unchecked = {.bytes = w->bytes + w->size, .capacity = SIZE_MAX};
            put_body(&unchecked, world, i, new_make ? &last : NULL);
            w->size += unchecked.size;
        } else {
            put_body(w, world, i, new_make ? &last : NULL);
        }
        update_checksum(w);
    }
}

/* Leaves out the gaps. `count` is of the rest. */
static ALWAYS_INLINE void put_indices(writer *w, const index_array *indices, int count)
{
    if (count == indices->count && count > 0)
        put(w, indices->items, (size_t)count * sizeof(int32_t));
    else
        for (int i = 0; i < indices->count; i++)
            if (indices->items[i] != NONE) put(w, &indices->items[i], sizeof(int32_t));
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

static ALWAYS_INLINE void put_contact(writer *w, const contact_store *store, int index)
{
    const contact *from = &store->items.items[index];
    put_byte(w, (from->touching ? SAVED_TOUCHING : 0) | (from->just_hit ? SAVED_JUST_HIT : 0));
    put(w, store->graph.links.items[index].bodies, 2 * sizeof(int32_t));
    CONTACT_STATE(PUT)
    if (from->concave != NONE)
        put(w, &store->concave_caches.items[from->concave], sizeof(concave_cache));
    for (int k = 0; k < from->patch_count; k++)
        put_patch(w, &store->patches.items[from->first_patch + k]);
    update_checksum(w);
}

static ALWAYS_INLINE void put_contacts(writer *w, const contact_store *store)
{
    const link_set *graph = &store->graph;
    for (int at = 0; at < graph->awake.count; at++)
        if (graph->awake.items[at] != NONE) put_contact(w, store, graph->awake.items[at]);
    if (links_awake_count(graph) == graph->count) return;
    for (int i = 0; i < graph->links.count; i++)
        if (graph->links.items[i].awake_at == NONE && !link_is_free(&graph->links.items[i]))
            put_contact(w, store, i);
}

static int count_awake_bodies(const cairn_world *world)
{
    int count = world->awake.count;
    for (int i = 0; world->awake_has_gaps && i < world->awake.count; i++)
        count -= world->awake.items[i] == NONE;
    return count;
}

/* Without its magic, size and checksum. */
static snapshot_header header_of(const cairn_world *world)
{
    const contact_store *contacts = &world->contacts;
    return (snapshot_header){
        .version = SNAPSHOT_VERSION,
        .flags =
            (world->sleep ? WORLD_SLEEPS : 0u) | (world->all_disturbed ? WORLD_ALL_DISTURBED : 0u),
        .gravity = world->gravity,
        .seconds = world->seconds,
        .hit_speed = world->hit_speed,
        .body_slots = world->bodies.count,
        .first_free_body = world->first_free_body,
        .awake_bodies = count_awake_bodies(world),
        .disturbed_bodies = world->disturbed.count,
        .joint_slots = world->joints.items.count,
        .first_free_joint = world->joints.graph.first_free,
        .awake_joints = links_awake_count(&world->joints.graph),
        .convex_contacts = contacts->graph.count - concave_contact_count(contacts),
        .concave_contacts = concave_contact_count(contacts),
        .awake_contacts = links_awake_count(&contacts->graph),
        .partings = world->partings.count,
    };
}

size_t cairn_world_save(const cairn_world *world, void *buffer, size_t capacity)
{
    if (!check_pointer(world, "world") || (capacity > 0 && !check_pointer(buffer, "buffer")))
        return 0;
    /* The magic comes last, so that a buffer too small holds no snapshot, not even an old one. */
    if (capacity > 0) memset(buffer, 0, 1);
    snapshot_header header = header_of(world);
    writer out = {buffer, 0, capacity, hash_from(CHECKED_FROM)}, *w = &out;
    put(w, &header, sizeof header);
    put_bodies(w, world);
    put_indices(w, &world->awake, header.awake_bodies);
    put_indices(w, &world->disturbed, header.disturbed_bodies);
    for (int i = 0; i < header.joint_slots; i++) {
        put_joint(w, &world->joints.items.items[i], &world->joints.graph.links.items[i]);
        update_checksum(w);
    }
    put_indices(w, &world->joints.graph.awake, header.awake_joints);
    put_contacts(w, &world->contacts);
    for (int i = 0; i < header.partings; i++) {
        const parting *from = &world->partings.items[i];
        put_byte(w, from->sensed);
        PARTING_STATE(PUT)
    }
    if (out.size > capacity) return out.size;

    memcpy(header.magic, SNAPSHOT_MAGIC, sizeof header.magic);
    header.size = out.size;
    header.checksum = snapshot_checksum(&header, buffer, out.checksum);
    memcpy(buffer, &header, sizeof header);
    return out.size;
}
