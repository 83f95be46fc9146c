/* Restoring a snapshot. It is read into a spare world, which then changes places with the real
 * one, so that a failure at any point leaves nothing half done. */
#include "engine/snapshot/read.h"

#include <cairn/snapshot.h>

static void remember(const shape_finder *finder, const cairn_shape *shape)
{
    size_t at = (size_t)shape->fingerprint & finder->mask;
    while (finder->table[at] && finder->table[at]->fingerprint != shape->fingerprint)
        at = (at + 1) & finder->mask;
    finder->table[at] = shape;
}

static bool make_table(shape_finder *finder)
{
    const cairn_world *world = finder->world;
    size_t size = 2;
    while (size < 2 * ((size_t)world->body_count + (size_t)finder->given_count)) size *= 2;
    finder->table = cairn__allocate_zeroed(&world->allocator, size, sizeof(const cairn_shape *));
    if (!finder->table) return false;
    finder->mask = size - 1;
    for (int i = 0; i < world->bodies.count; i++)
        if (world->bodies.items[i].alive) remember(finder, world->bodies.items[i].shape);
    for (int i = 0; i < finder->given_count; i++) remember(finder, finder->given[i]);
    return true;
}

const cairn_shape *cairn__find_shape(shape_finder *finder, uint64_t fingerprint, int slot)
{
    const cairn_shape *present =
        slot < finder->world->bodies.count ? finder->world->bodies.items[slot].shape : NULL;
    if (present && present->fingerprint == fingerprint) return present;
    if (!finder->table && !make_table(finder)) return NULL;
    for (size_t at = (size_t)fingerprint & finder->mask; finder->table[at];
         at = (at + 1) & finder->mask)
        if (finder->table[at]->fingerprint == fingerprint) return finder->table[at];
    cairn__fail(CAIRN_ERROR_FORMAT,
                "the snapshot's body %d has a shape that is neither in this world nor among "
                "shapes: is it from another scene?",
                slot);
    return NULL;
}

static bool read_header(snapshot_header *header, const void *buffer, size_t size)
{
    if (size >= sizeof *header) memcpy(header, buffer, sizeof *header);
    if (size < sizeof *header || memcmp(header->magic, SNAPSHOT_MAGIC, sizeof header->magic) != 0)
        cairn__fail(CAIRN_ERROR_FORMAT, "this is not a Cairn snapshot");
    else if (header->version != SNAPSHOT_VERSION)
        cairn__fail(CAIRN_ERROR_FORMAT,
                    "the snapshot is of version %u, and this Cairn reads up to %d",
                    (unsigned)header->version, SNAPSHOT_VERSION);
    else if (header->size > size || header->size < sizeof *header)
        cairn__fail(CAIRN_ERROR_FORMAT, "the snapshot is cut short: it has %.0f of its %.0f bytes",
                    (double)size, (double)header->size);
    else
        return true;
    return false;
}

static void swap_bytes(void *a, void *b, size_t size)
{
    for (unsigned char *x = a, *y = b; size > 0; size--, x++, y++) {
        const unsigned char kept = *x;
        *x = *y;
        *y = kept;
    }
}

#define SWAP(field) swap_bytes(&world->field, &world->spare->field, sizeof world->field)

static void change_places(cairn_world *world)
{
    cairn__pack_awake(world);
    SWAP(bodies);
    SWAP(boxes);
    SWAP(first_free_body);
    SWAP(body_count);
    SWAP(awake);
    SWAP(disturbed);
    SWAP(contacts);
    SWAP(joints);
    SWAP(partings);
}

/* The next slot from `at` that has the mark, or else `end`. */
static int next_slot(const cairn_world *world, int at, int end, int mark)
{
    return next_marked(&world->spare->body_marks, at, end, mark);
}

/* A shape may pass from one slot to another, so all are taken before any is let go. */
static void pass_on_shapes(const cairn_world *world)
{
    const int now = world->bodies.count, before = world->spare->bodies.count;
    for (int i = 0; (i = next_slot(world, i, now, SLOT_NEW_SHAPE)) < now; i++)
        if (world->bodies.items[i].alive) cairn_shape_retain(world->bodies.items[i].shape);
    for (int i = 0; (i = next_slot(world, i, before, SLOT_NEW_SHAPE)) < before; i++)
        cairn_shape_release(world->spare->bodies.items[i].shape);
}

/* `b` is the body in that slot, or NULL if the slot is gone. */
static void put_box_anew(cairn_world *world, int slot, body *b)
{
    cairn__broadphase_remove(world->broadphase, (uint32_t)slot);
    if (!b) return;
    b->placed = false;
    if (b->enabled) cairn__place_box(world, b);
}

static void replace_boxes(cairn_world *world)
{
    const int slots = max_int(world->bodies.count, world->spare->bodies.count);
    for (int i = 0; (i = next_slot(world, i, slots, SLOT_NEW_BOX)) < slots; i++)
        put_box_anew(world, i, i < world->bodies.count ? &world->bodies.items[i] : NULL);

    const int32_t *moved = world->spare->moved_boxes.items;
    const int count = world->spare->moved_boxes.count;
    if (!cairn__broadphase_replace(world->broadphase, (const uint32_t *)moved, count,
                                   world->boxes.items))
        for (int i = 0; i < count; i++)
            put_box_anew(world, moved[i], &world->bodies.items[moved[i]]);
    world->pairs_unverified = true;
}

static bool make_spare(cairn_world *world)
{
    if (world->spare) return true;
    world->spare = cairn__allocate_zeroed(&world->allocator, 1, sizeof *world);
    if (!world->spare) return false;
    world->spare->allocator = world->allocator;
    world->spare->joints.graph.kind = LINK_JOINT;
    return true;
}

cairn_status cairn_world_restore(cairn_world *world, const void *buffer, size_t size,
                                 const cairn_shape *const *shapes, int shape_count)
{
    if (!check_pointer(world, "world") || !check_pointer(buffer, "buffer") ||
        !cairn__check_not_negative(shape_count, "shape_count") ||
        (shape_count > 0 && !check_pointer(shapes, "shapes")))
        return CAIRN_ERROR_ARGUMENT;
    for (int i = 0; i < shape_count; i++)
        if (!check_pointer(shapes[i], "one of shapes")) return CAIRN_ERROR_ARGUMENT;

    snapshot_header header;
    shape_finder finder = {.world = world, .given = shapes, .given_count = shape_count};
    const bool read = read_header(&header, buffer, size) && make_spare(world) &&
                      cairn__read_snapshot(world->spare, &header, buffer, &finder);
    cairn__release(&world->allocator, finder.table);
    if (!read) return cairn_last_status();

    change_places(world);
    world->gravity = header.gravity;
    world->seconds = header.seconds;
    world->hit_speed = header.hit_speed;
    world->sleep = header.flags & WORLD_SLEEPS;
    world->all_disturbed = header.flags & WORLD_ALL_DISTURBED;
    pass_on_shapes(world);
    replace_boxes(world);
    cairn__clear_events(world);
    world->contacts_updated = false;
    return CAIRN_OK;
}
