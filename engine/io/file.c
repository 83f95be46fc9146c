#include "engine/io/file.h"

#include "engine/io/fail.h"
#include "engine/io/system.h"

#include <errno.h>
#include <string.h>

/* The first guess at the size of a pipe's contents. */
enum { PIPE_CHUNK = 1 << 16 };

cairn_load_def cairn_load_defaults(void)
{
    return (cairn_load_def){.threads.count = 1};
}

bool cairn__load_begin(const char *path, const cairn_load_def *def, cairn_load_def *chosen)
{
    *chosen = def ? *def : cairn_load_defaults();
    if (!chosen->allocator.allocate != !chosen->allocator.release)
        return IO_FAIL(CAIRN_ERROR_ARGUMENT, NULL,
                       "def.allocator must have both allocate and release, or neither");
    return is_given(path, "path");
}

static bool refuse_size(const char *path, size_t limit)
{
    return IO_FAIL(CAIRN_ERROR_LIMIT, path, "the file is over the limit of %zu MB",
                   limit / 1000000);
}

static bool refuse_read(const char *path, const char *cause)
{
    return IO_FAIL(CAIRN_ERROR_IO, path, "cannot read: %s", cause);
}

/* Asks for a byte more than it expects, to see the end without growing. */
static bool read_to_end(FILE *stream, size_t expected, size_t limit, arena *memory, contents *file)
{
    for (;;) {
        file->bytes = cairn__arena_resize(memory, file->bytes, file->size, expected + 1);
        if (!file->bytes) return IO_FAIL_AT(file->path);
        file->size += fread(file->bytes + file->size, 1, expected + 1 - file->size, stream);
        if (ferror(stream)) return refuse_read(file->path, strerror(errno));
        if (file->size <= expected) break;
        if (expected >= limit) return refuse_size(file->path, limit);
        expected = expected + PIPE_CHUNK < limit / 2 ? 2 * expected + PIPE_CHUNK : limit;
    }
    file->bytes[file->size] = 0;
    return true;
}

bool cairn__file_read(const char *path, size_t limit, const cairn_load_def *def, arena *memory,
                      contents *file)
{
    *file = (contents){.path = path};
    if (def->opening) def->opening(def->context, path);

    const path_info info = cairn__path_info(path);
    if (info.kind == PATH_FOLDER) return refuse_read(path, "it is a folder");
    if (info.kind == PATH_DEVICE) return refuse_read(path, "it is a device");
    if (info.size > limit) return refuse_size(path, limit);

    FILE *stream = cairn__file_open(path, false);
    if (!stream) return refuse_read(path, strerror(errno));
    const bool whole = read_to_end(stream, (size_t)info.size, limit, memory, file);
    (void)fclose(stream);
    return whole;
}

typedef struct owned_file {
    cairn_file file;
    arena memory;
} owned_file;

cairn_file *cairn_file_load(const char *path, const cairn_load_def *def)
{
    cairn_load_def load;
    if (!cairn__load_begin(path, def, &load)) return NULL;

    arena memory = {.allocator = load.allocator};
    contents file;
    owned_file *owned = NULL;
    if (cairn__file_read(path, MAX_FILE_SIZE, &load, &memory, &file))
        owned = cairn__arena_take(&memory, 1, sizeof *owned);
    if (!owned) {
        cairn__arena_free(memory);
        return NULL;
    }
    *owned = (owned_file){{file.bytes, file.size}, memory};
    return &owned->file;
}

void cairn_file_destroy(cairn_file *file)
{
    if (file) cairn__arena_free(((owned_file *)file)->memory);
}
