/* The scene and query readers, and the first steps of whatever world they describe. */
#include "tests/fuzz/fuzz.h"

#include "base/dvec3.h"
#include "tests/support/allocator.h"
#include "tests/support/scratch.h"

#include <cairn/io.h>

/* A few bytes may ask for two million bodies, which is valid but would starve the fuzzer. */
enum { MEMORY_BUDGET = 4 << 20, MOST_BODIES_STEPPED = 40 };

static void *allocate_within_budget(void *heap, size_t size, size_t alignment)
{
    const size_t live = (size_t)shared_load(&((counting_heap *)heap)->live_bytes);
    return size + live > MEMORY_BUDGET ? NULL : heap_allocate(heap, size, alignment);
}

static bool cancel_baking(void *context, float fraction)
{
    (void)context;
    (void)fraction;
    return false;
}

static void step_scene(const cairn_scene *scene)
{
    cairn_body bodies[MOST_BODIES_STEPPED];
    cairn_world *world = cairn_scene_create_world(scene, NULL, bodies, NULL);
    if (!world) return;
    for (int i = 0; i < 2; i++) CHECK(cairn_world_step(world, scene->timestep) == CAIRN_OK);
    for (int i = 0; i < scene->body_count; i++)
        CHECK(dvec3_is_finite(cairn_body_pose(world, bodies[i]).position));
    cairn_world_destroy(world);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Without a separator, a scene can name no file outside the scratch folder. */
    if (memchr(data, '/', size) || memchr(data, '\\', size)) return 0;
    if (!scratch_folder[0])
        write_scratch_text("mesh.obj",
                           "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\n");
    const scratch_path path = write_scratch("input.json", data, size);

    counting_heap heap = {0};
    const cairn_load_def def = {.progress = cancel_baking,
                                .allocator = {allocate_within_budget, heap_release, &heap}};
    cairn_scene *scene = cairn_scene_load(path.text, &def);
    CHECK(scene || strstr(cairn_last_error(), "input.json"));
    if (scene && scene->body_count <= MOST_BODIES_STEPPED) step_scene(scene);
    cairn_scene_destroy(scene);
    cairn_pair_file_destroy(cairn_pair_file_load(path.text, &def));
    CHECK(shared_load(&heap.live_bytes) == 0);
    return 0;
}
