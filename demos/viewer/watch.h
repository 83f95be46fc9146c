/* Noticing when files change. */
#ifndef CAIRN_DEMOS_VIEWER_WATCH_H
#define CAIRN_DEMOS_VIEWER_WATCH_H

#include "demos/draw/list.h"

#include <stdbool.h>
#include <stdint.h>

/* All zeros for a file that is not there. */
typedef struct file_stamp {
    int64_t seconds, nanoseconds, size;
} file_stamp;

typedef struct watched_file {
    char *path;
    file_stamp stamp;
} watched_file;

typedef struct watch {
    LIST(watched_file) files;
    double last_look; /* s */
    bool disturbed;   /* the last look found a change */
} watch;

void watch_add(watch *eye, const char *path);

/* Forgets every file, and frees all memory. */
void watch_clear(watch *eye);

/* True once after a change, when the files have stopped changing. Cheap enough for every frame. */
bool watch_poll(watch *eye, double now);

#endif
