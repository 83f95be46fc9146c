/* Reading a whole file into an arena. */
#ifndef CAIRN_ENGINE_IO_FILE_H
#define CAIRN_ENGINE_IO_FILE_H

#include "engine/io/arena.h"

#include <cairn/io.h>

/* Twice a text OBJ of the largest mesh. */
#define MAX_FILE_SIZE ((size_t)2000 * 1000 * 1000)

/* A file's bytes, with a zero after them. */
typedef struct contents {
    const char *path;
    char *bytes;
    size_t size;
} contents;

/* Checks the arguments of a public function that loads, and gives `def` or else the defaults. */
bool cairn__load_begin(const char *path, const cairn_load_def *def, cairn_load_def *chosen);

/* Refuses a file of more than `limit` bytes. */
bool cairn__file_read(const char *path, size_t limit, const cairn_load_def *def, arena *memory,
                      contents *file);

#endif
