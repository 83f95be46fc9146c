/* Restores a snapshot, with its size and checksum put right so that its records are reached. One
 * that is refused must change nothing; one that is taken must step, bear changes and save again. */
#include "engine/snapshot/format.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/playground.h"

static void seal(saved s)
{
    snapshot_header header;
    memcpy(&header, s.bytes, sizeof header);
    header.size = s.size;
    header.checksum = snapshot_checksum(&header, s.bytes, hash_from(CHECKED_FROM));
    memcpy(s.bytes, &header, sizeof header);
}

static void carry_on(cairn_world *world, const toys *t)
{
    for (int step = 0; step < 3; step++) {
        CHECK(cairn_world_step(world, 1.0f / 60) == CAIRN_OK);
        const cairn_events events = cairn_world_events(world);
        for (int i = 0; i < events.moved_count; i++)
            CHECK(isfinite(dvec3_length(events.moved[i].pose.position)));
        play(world, t, 1, step);
    }
    const saved again = save_world(world);
    CHECK(restore_world(world, t, again) == CAIRN_OK);
    free(again.bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static toys kit; /* made once, since the SDF takes longer than the rest of a run */
    if (!kit.shapes[0]) kit = make_toys();
    if (size < sizeof(snapshot_header)) return 0;
    const saved s = {malloc(size), size};
    CHECK(s.bytes);
    memcpy(s.bytes, data, size);
    seal(s);

    cairn_world *world = cairn_world_create(NULL);
    CHECK(world && furnish(world, &kit, 1, 2));
    const uint64_t before = hash_of_everything(world);
    const cairn_status status = restore_world(world, &kit, s);
    if (status == CAIRN_OK)
        carry_on(world, &kit);
    else
        CHECK(status == CAIRN_ERROR_FORMAT && hash_of_everything(world) == before);
    cairn_world_destroy(world);
    free(s.bytes);
    return 0;
}
