/* The lines, words and numbers of a text mesh, whatever its line ends and the process's locale. */
#ifndef CAIRN_ENGINE_IO_MESH_SCANNER_H
#define CAIRN_ENGINE_IO_MESH_SCANNER_H

#include "base/dvec3.h"
#include "engine/io/fail.h"
#include "engine/io/file.h"

typedef struct word {
    const char *text;
    size_t length;
} word;

typedef struct scanner {
    const char *path, *at, *end;
    int line;
    bool obj_syntax; /* # starts a comment, and a backslash continues a line */
} scanner;

static inline scanner scanner_of(const contents *file)
{
    return (scanner){file->path, file->bytes, file->bytes + file->size, .line = 1};
}

/* Whether it is `name`, which is in lower case, in any case. */
static inline bool word_is(word w, const char *name)
{
    for (size_t i = 0; i < w.length; i++) {
        const int c = w.text[i] >= 'A' && w.text[i] <= 'Z' ? w.text[i] + 'a' - 'A' : w.text[i];
        if (!name[i] || c != name[i]) return false;
    }
    return name[w.length] == 0;
}

/* The arguments for "%.*s". */
#define QUOTED(w) ((w).length < QUOTE_SIZE ? (int)(w).length : QUOTE_SIZE), (w).text

/* The next word of this line; an empty one at its end. */
word cairn__scan_word(scanner *s);

/* The next word of this line or a later one; an empty one at the end of the text. */
word cairn__scan_any_word(scanner *s);

/* Passes the rest of the line, but not its end. */
void cairn__scan_skip_line(scanner *s);

/* These fail with the line. A number may be infinite or NaN. */
bool cairn__scan_number(const scanner *s, word w, double *number);
bool cairn__scan_integer(const scanner *s, word w, int64_t *integer);

/* The next three words of this line. */
bool cairn__scan_point(scanner *s, dvec3 *point);

/* Records "file:line: cause". */
void cairn__scan_fail(const scanner *s, cairn_status status, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Expressions that are false. The second gives the line to the last error. */
#define SCAN_FAIL(s, ...) (cairn__scan_fail(s, CAIRN_ERROR_FORMAT, __VA_ARGS__), false)
#define SCAN_FAIL_CALL(s)                                                                          \
    (cairn__scan_fail(s, cairn_last_status(), "%s", cairn_last_error()), false)

#endif
