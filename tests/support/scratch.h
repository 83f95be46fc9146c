/* Files in a temporary folder, which is removed when the program exits. */
#ifndef CAIRN_TESTS_SUPPORT_SCRATCH_H
#define CAIRN_TESTS_SUPPORT_SCRATCH_H

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char scratch_folder[1024];

static inline void remove_scratch(void)
{
    DIR *folder = opendir(scratch_folder);
    if (!folder) return;
    for (const struct dirent *item; (item = readdir(folder));) {
        char path[2048];
        (void)snprintf(path, sizeof path, "%s/%s", scratch_folder, item->d_name);
        (void)unlink(path);
    }
    (void)closedir(folder);
    (void)rmdir(scratch_folder);
}

typedef struct scratch_path {
    char text[2048];
} scratch_path;

static inline scratch_path scratch_path_of(const char *name)
{
    if (!scratch_folder[0]) {
        const char *base = getenv("TMPDIR");
        (void)snprintf(scratch_folder, sizeof scratch_folder, "%s/cairn-XXXXXX",
                       base ? base : "/tmp");
        if (!mkdtemp(scratch_folder) || atexit(remove_scratch) != 0) abort();
    }
    scratch_path path;
    (void)snprintf(path.text, sizeof path.text, "%s/%s", scratch_folder, name);
    return path;
}

static inline scratch_path write_scratch(const char *name, const void *bytes, size_t size)
{
    const scratch_path path = scratch_path_of(name);
    (void)unlink(path.text); /* some file systems flush a file that is truncated and rewritten */
    FILE *file = fopen(path.text, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0) abort();
    return path;
}

static inline scratch_path write_scratch_text(const char *name, const char *text)
{
    return write_scratch(name, text, strlen(text));
}

#endif
