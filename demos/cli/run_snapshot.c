/* Saving a run and resuming it. The file is a snapshot, as cairn_world_save makes it. */
#include "demos/cli/run.h"

#include <cairn/snapshot.h>
#include <stdlib.h>

bool write_snapshot(cairn_writer *file, const simulation *run)
{
    const size_t size = cairn_world_save(run->world, NULL, 0);
    if (size == 0) return false;
    void *snapshot = malloc(size);
    if (!snapshot) return fail_for_memory();
    const bool written = cairn_world_save(run->world, snapshot, size) == size &&
                         cairn_writer_write(file, snapshot, size) == CAIRN_OK;
    free(snapshot);
    return written;
}

static bool has_scene_bodies(const simulation *run)
{
    bool same = cairn_world_bodies(run->world, NULL, 0) == run->scene->body_count;
    for (int i = 0; same && i < run->scene->body_count; i++)
        same = cairn_body_is_valid(run->world, run->bodies[i]);
    if (!same)
        cairn_set_last_error(CAIRN_ERROR_FORMAT, "it was saved from a scene with other bodies");
    return same;
}

bool resume_from(const char *path, const simulation *run)
{
    cairn_file *file = cairn_file_load(path, NULL);
    if (!file) return false;
    const cairn_status status = cairn_world_restore(run->world, file->bytes, file->size, NULL, 0);
    cairn_file_destroy(file);
    return (status == CAIRN_OK && has_scene_bodies(run)) || fail_at(path);
}
