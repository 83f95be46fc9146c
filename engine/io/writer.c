/* Writing a file whole or not at all: a draft beside it takes its place once it is on the disk. */
#include "engine/io/fail.h"
#include "engine/io/system.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Names to try for the draft, since other writers and killed processes may hold some. */
enum { DRAFT_NAMES = 1000 };

struct cairn_writer {
    FILE *stream;
    int error; /* the errno of the first failure */
    char target[PATH_SIZE];
    char draft[PATH_SIZE + 32]; /* empty for a pipe or a device, which is written in place */
};

static cairn_status refuse(const char *path, int error)
{
    cairn__io_fail(CAIRN_ERROR_IO, path, "cannot write: %s", strerror(error));
    return CAIRN_ERROR_IO;
}

static void note(cairn_writer *writer, bool worked)
{
    if (!worked && !writer->error) writer->error = errno ? errno : EIO;
}

static FILE *open_draft(cairn_writer *writer)
{
    for (int i = 0; i < DRAFT_NAMES; i++) {
        (void)snprintf(writer->draft, sizeof writer->draft, "%s.%d.part", writer->target, i);
        FILE *stream = cairn__file_create(writer->draft, writer->target);
        if (stream || errno != EEXIST) return stream;
    }
    return NULL;
}

static FILE *open_stream(cairn_writer *writer, const char *path)
{
    const path_kind kind = cairn__path_info(path).kind;
    if (*path && (kind == PATH_ABSENT || kind == PATH_FILE))
        return cairn__path_to_replace(path, writer->target) ? open_draft(writer) : NULL;
    (void)snprintf(writer->target, sizeof writer->target, "%s", path);
    return cairn__file_open(path, true);
}

cairn_writer *cairn_writer_create(const char *path)
{
    if (!is_given(path, "path")) return NULL;
    cairn_writer *writer = calloc(1, sizeof *writer);
    if (!writer) {
        cairn__io_fail(CAIRN_ERROR_MEMORY, path, "out of memory");
        return NULL;
    }
    writer->stream = open_stream(writer, path);
    if (writer->stream) return writer;
    refuse(path, errno);
    free(writer);
    return NULL;
}

cairn_status cairn_writer_write(cairn_writer *writer, const void *bytes, size_t size)
{
    if (!is_given(writer, "writer")) return CAIRN_ERROR_ARGUMENT;
    if (size > 0 && !is_given(bytes, "bytes")) return CAIRN_ERROR_ARGUMENT;
    if (size > 0 && !writer->error) note(writer, fwrite(bytes, 1, size, writer->stream) == size);
    return writer->error ? refuse(writer->target, writer->error) : CAIRN_OK;
}

cairn_status cairn_writer_commit(cairn_writer *writer)
{
    if (!is_given(writer, "writer")) return CAIRN_ERROR_ARGUMENT;
    const bool drafted = writer->draft[0] != 0;
    note(writer, fflush(writer->stream) == 0);
    if (drafted) note(writer, cairn__file_sync(writer->stream));
    note(writer, fclose(writer->stream) == 0);
    if (drafted && !writer->error) note(writer, cairn__file_replace(writer->draft, writer->target));
    if (drafted && writer->error) cairn__file_remove(writer->draft);

    const cairn_status status = writer->error ? refuse(writer->target, writer->error) : CAIRN_OK;
    free(writer);
    return status;
}

void cairn_writer_discard(cairn_writer *writer)
{
    if (!writer) return;
    (void)fclose(writer->stream);
    if (writer->draft[0]) cairn__file_remove(writer->draft);
    free(writer);
}

cairn_status cairn_file_save(const char *path, const void *bytes, size_t size)
{
    if (size > 0 && !is_given(bytes, "bytes")) return CAIRN_ERROR_ARGUMENT;
    cairn_writer *writer = cairn_writer_create(path);
    if (!writer) return cairn_last_status();
    (void)cairn_writer_write(writer, bytes, size); /* the commit reports its failure */
    return cairn_writer_commit(writer);
}
