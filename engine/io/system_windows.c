/* Files on Windows, whose C library takes UTF-16 for names outside the code page. */
#include "engine/io/system.h"

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <sys/stat.h>
#include <windows.h>

typedef struct wide_path {
    wchar_t text[PATH_SIZE];
} wide_path;

/* Empty, which names no file, if `path` is too long or not UTF-8. */
static wide_path widen(const char *path)
{
    wide_path wide;
    if (!MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide.text, PATH_SIZE))
        wide.text[0] = 0;
    return wide;
}

path_info cairn__path_info(const char *path)
{
    struct _stat64 status;
    if (_wstat64(widen(path).text, &status) != 0) return (path_info){PATH_ABSENT, 0};
    switch (status.st_mode & _S_IFMT) {
    case _S_IFREG:
        return (path_info){PATH_FILE, (uint64_t)status.st_size};
    case _S_IFDIR:
        return (path_info){PATH_FOLDER, 0};
    case _S_IFIFO:
        return (path_info){PATH_PIPE, 0};
    default:
        return (path_info){PATH_DEVICE, 0};
    }
}

bool cairn__path_to_replace(const char *path, char resolved[PATH_SIZE])
{
    errno = ENAMETOOLONG;
    return snprintf(resolved, PATH_SIZE, "%s", path) < PATH_SIZE;
}

FILE *cairn__file_open(const char *path, bool to_write)
{
    return _wfopen(widen(path).text, to_write ? L"wb" : L"rb");
}

FILE *cairn__file_create(const char *path, const char *model)
{
    (void)model; /* the folder sets the permissions */
    const int handle =
        _wopen(widen(path).text, _O_CREAT | _O_EXCL | _O_WRONLY | _O_BINARY, _S_IREAD | _S_IWRITE);
    if (handle < 0) return NULL;
    FILE *file = _fdopen(handle, "wb");
    if (!file) {
        _close(handle);
        cairn__file_remove(path);
    }
    return file;
}

bool cairn__file_sync(FILE *file)
{
    return _commit(_fileno(file)) == 0;
}

bool cairn__file_replace(const char *from, const char *to)
{
    errno = EACCES;
    return MoveFileExW(widen(from).text, widen(to).text, MOVEFILE_REPLACE_EXISTING) != 0;
}

void cairn__file_remove(const char *path)
{
    (void)_wremove(widen(path).text);
}
