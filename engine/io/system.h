/* What operating systems do differently with files. Paths are in UTF-8; failures set errno. */
#ifndef CAIRN_ENGINE_IO_SYSTEM_H
#define CAIRN_ENGINE_IO_SYSTEM_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum { PATH_SIZE = 4096 };

typedef enum path_kind { PATH_ABSENT, PATH_FILE, PATH_FOLDER, PATH_PIPE, PATH_DEVICE } path_kind;

typedef struct path_info {
    path_kind kind;
    uint64_t size; /* of a PATH_FILE, in bytes */
} path_info;

path_info cairn__path_info(const char *path);

/* Writes the path of the file that `path` leads to through any links. False if that file is there
 * and may not be written. */
bool cairn__path_to_replace(const char *path, char resolved[PATH_SIZE]);

FILE *cairn__file_open(const char *path, bool to_write);

/* Opens a file to write, unless it exists. It takes the permissions of `model`, if that does. */
FILE *cairn__file_create(const char *path, const char *model);

/* Waits until what was flushed is on the disk. */
bool cairn__file_sync(FILE *file);

/* Moves a file over another, in one step. */
bool cairn__file_replace(const char *from, const char *to);

void cairn__file_remove(const char *path);

#endif
