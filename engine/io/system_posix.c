/* Files on POSIX systems. */
#define _XOPEN_SOURCE 700 /* NOLINT(bugprone-reserved-identifier): for realpath */

#include "engine/io/system.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

path_info cairn__path_info(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0) return (path_info){PATH_ABSENT, 0};
    if (S_ISREG(status.st_mode)) return (path_info){PATH_FILE, (uint64_t)status.st_size};
    if (S_ISDIR(status.st_mode)) return (path_info){PATH_FOLDER, 0};
    return (path_info){S_ISFIFO(status.st_mode) ? PATH_PIPE : PATH_DEVICE, 0};
}

bool cairn__path_to_replace(const char *path, char resolved[PATH_SIZE])
{
    char *real = realpath(path, NULL);
    const bool exists = real != NULL;
    const int length = snprintf(resolved, PATH_SIZE, "%s", exists ? real : path);
    free(real);
    errno = ENAMETOOLONG;
    return length < PATH_SIZE && (!exists || access(resolved, W_OK) == 0);
}

FILE *cairn__file_open(const char *path, bool to_write)
{
    return fopen(path, to_write ? "wb" : "rb");
}

FILE *cairn__file_create(const char *path, const char *model)
{
    FILE *file = fopen(path, "wbx");
    struct stat status;
    if (file && stat(model, &status) == 0) (void)fchmod(fileno(file), status.st_mode & 0777);
    return file;
}

bool cairn__file_sync(FILE *file)
{
    /* EINVAL is a file system that has no such call. */
    return fsync(fileno(file)) == 0 || errno == EINVAL;
}

bool cairn__file_replace(const char *from, const char *to)
{
    return rename(from, to) == 0;
}

void cairn__file_remove(const char *path)
{
    (void)remove(path);
}
