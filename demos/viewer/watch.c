/* Noticing when files change, by polling: it works alike on every system, and with editors that
 * save by replacing the file. */
#include "demos/viewer/watch.h"

#include <string.h>
#include <sys/stat.h>

static const double SECONDS_BETWEEN_LOOKS = 0.15;

static file_stamp stamp_of(const char *path)
{
    struct stat about;
    if (stat(path, &about) != 0) return (file_stamp){0};
    file_stamp stamp = {.seconds = about.st_mtime, .size = about.st_size};
#ifdef __linux__
    stamp.nanoseconds = about.st_mtim.tv_nsec;
#endif
    return stamp;
}

void watch_add(watch *eye, const char *path)
{
    LIST_PUSH(eye->files, (watched_file){copy_text(path), stamp_of(path)});
}

void watch_clear(watch *eye)
{
    for (int i = 0; i < eye->files.count; i++) free(eye->files.items[i].path);
    free(eye->files.items);
    *eye = (watch){0};
}

bool watch_poll(watch *eye, double now)
{
    if (now - eye->last_look < SECONDS_BETWEEN_LOOKS) return false;
    eye->last_look = now;
    const bool was_disturbed = eye->disturbed;
    eye->disturbed = false;
    for (int i = 0; i < eye->files.count; i++) {
        watched_file *file = &eye->files.items[i];
        const file_stamp stamp = stamp_of(file->path);
        eye->disturbed |= memcmp(&stamp, &file->stamp, sizeof stamp) != 0;
        file->stamp = stamp;
    }
    return was_disturbed && !eye->disturbed;
}
