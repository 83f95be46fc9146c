#include "engine/io/scene/document.h"

#include "engine/io/encoding.h"
#include "engine/io/system.h"

#include <string.h>

/* Room for a million bodies written out; Jansson needs about ten times as much to hold them. */
static const size_t MAX_DOCUMENT_SIZE = (size_t)250 * 1000 * 1000;

enum { MAX_NESTING = 128, ROUTE_SIZE = 256 };

/* The end of the string that opens at `at`, or of the text. */
static const char *string_end(const char *at)
{
    for (at++; *at && *at != '"'; at++) at += *at == '\\' && at[1];
    return at + (*at != 0);
}

/* Jansson keeps no positions, but it keeps order: the nth value in its tree is the nth in the
 * text. This gives where that value starts, or its key if it has one. */
static const char *nth_value(const char *text, size_t n)
{
    const char *key = NULL;
    for (const char *at = text;;) {
        at += strspn(at, " \t\r\n,]}");
        const char *start = at;
        if (!*at) return at;
        at = *at == '"' ? string_end(at) : strchr("[{", *at) ? at + 1 : at + strcspn(at, ",]}");
        at += strspn(at, " \t\r\n");
        if (*at == ':') {
            key = start;
            at++;
            continue;
        }
        if (n-- == 0) return key ? key : start;
        key = NULL;
    }
}

typedef struct search {
    const json_t *container;
    const char *key;
    size_t passed; /* values before the one sought */
    char route[ROUTE_SIZE];
} search;

static void put_step_first(search *s, const char *key, size_t index)
{
    char route[2 * ROUTE_SIZE];
    if (key)
        (void)snprintf(route, sizeof route, ".%.*s%s", QUOTE_SIZE, key, s->route);
    else
        (void)snprintf(route, sizeof route, "[%zu]%s", index, s->route);
    memcpy(s->route, route, ROUTE_SIZE - 1);
}

static bool find(search *s, json_t *value)
{
    if (value == s->container && !s->key) return true;
    s->passed++;
    for (size_t i = 0; i < json_array_size(value); i++) {
        if (!find(s, json_array_get(value, i))) continue;
        put_step_first(s, NULL, i);
        return true;
    }
    for (void *it = json_object_iter(value); it; it = json_object_iter_next(value, it)) {
        const char *key = json_object_iter_key(it);
        const bool named = value == s->container && s->key && strcmp(key, s->key) == 0;
        if (!named && !find(s, json_object_iter_value(it))) continue;
        put_step_first(s, key, 0);
        return true;
    }
    return false;
}

typedef struct place {
    char text[PATH_SIZE + 2 * ROUTE_SIZE];
} place;

static place place_of(const document *doc, const char *at, const char *route)
{
    int line = 1, column = 1;
    for (const char *c = doc->file.bytes; c < at; c++) {
        const bool ends_line = *c == '\n' || (*c == '\r' && c[1] != '\n');
        line += ends_line;
        column = ends_line ? 1 : column + ((*c & 0xc0) != 0x80);
    }
    place where;
    (void)snprintf(where.text, sizeof where.text, "%s:%d:%d%s%s", doc->file.path, line, column,
                   *route ? ": " : "", route + (*route == '.'));
    return where;
}

void cairn__document_fail(document *doc, const json_t *container, const char *key,
                          cairn_status status, const char *format, ...)
{
    if (doc->failed) return;
    doc->failed = true;

    search s = {.container = container, .key = json_object_get(container, key) ? key : NULL};
    const size_t n = find(&s, doc->root) ? s.passed : 0;
    const place where = place_of(doc, nth_value(doc->file.bytes, n), s.route);
    va_list arguments;
    va_start(arguments, format);
    cairn__io_vfail(status, where.text, format, arguments);
    va_end(arguments);
}

/* Before Jansson, whose own limit needs more stack than a game's loading thread may have. */
static bool check_nesting(const document *doc)
{
    int depth = 0;
    for (const char *at = doc->file.bytes; *at; at = *at == '"' ? string_end(at) : at + 1) {
        depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
        if (depth > MAX_NESTING)
            return IO_FAIL(CAIRN_ERROR_LIMIT, place_of(doc, at, "").text,
                           "nested past the limit of %d levels", MAX_NESTING);
    }
    return true;
}

/* Names the slips that people make when they type JSON; `at` is the last byte that was read. */
static const char *hint_for(const json_error_t *error, const char *text, const char *at)
{
    const char *before = at;
    while (before > text && strchr(" \t\r\n", *--before)) {
    }
    if (json_error_code(error) == json_error_invalid_utf8) return " (save the file as UTF-8)";
    if (strstr(error->text, "invalid escape")) return " (write / or \\\\ for a backslash)";
    if (*at == '/' || *at == '#') return " (JSON has no comments; use a \"note\" key)";
    if (*at == '\'' || (*at & 0x80)) return " (JSON needs straight double quotes and plain spaces)";
    if ((*at == ']' || *at == '}') && *before == ',') return " (remove the comma before it)";
    while (before > text && *before >= '0' && *before <= '9') before--;
    const bool in_number = *at >= '0' && *at <= '9' && *before == ',' && before > text;
    if (in_number && before[-1] >= '0' && before[-1] <= '9')
        return " (write decimals with a point, not a comma)";
    return "";
}

static bool parse(document *doc)
{
    const contents *file = &doc->file;
    if (file->bytes[strspn(file->bytes, " \t\r\n")] == 0)
        return IO_FAIL(CAIRN_ERROR_FORMAT, file->path, "the file is empty");

    json_error_t error = {0};
    doc->root = json_loadb(file->bytes, file->size,
                           JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &error);
    if (json_is_object(doc->root)) return true;
    if (doc->root)
        return IO_FAIL(CAIRN_ERROR_FORMAT, file->path, "it should hold an object, {...}");
    if (!error.text[0] || json_error_code(&error) == json_error_out_of_memory)
        return IO_FAIL(CAIRN_ERROR_MEMORY, file->path, "out of memory");

    const size_t taken = (size_t)error.position;
    const char *at = file->bytes + (taken > 0 && taken <= file->size ? taken - 1 : 0);
    return IO_FAIL(CAIRN_ERROR_FORMAT, place_of(doc, at, "").text, "not valid JSON: %s%s",
                   error.text, hint_for(&error, file->bytes, at));
}

bool cairn__document_open(document *doc, const char *path, const cairn_load_def *def)
{
    *doc = (document){.failed = true};
    if (!cairn__load_begin(path, def, &doc->load)) return false;
    doc->scratch.allocator = doc->kept.allocator = doc->load.allocator;
    doc->failed =
        !cairn__file_read(path, MAX_DOCUMENT_SIZE, &doc->load, &doc->scratch, &doc->file) ||
        !cairn__decode_text(&doc->file, &doc->scratch) || !check_nesting(doc) || !parse(doc);
    return !doc->failed;
}

void cairn__document_free_kept(shape_list shapes, arena kept)
{
    for (int i = 0; i < shapes.count; i++) cairn_shape_release(shapes.items[i]);
    cairn__arena_free(kept);
}

void cairn__document_close(document *doc)
{
    json_decref(doc->root);
    json_decref(doc->shape_numbers);
    cairn__arena_free(doc->scratch);
    if (doc->failed) cairn__document_free_kept(doc->shapes, doc->kept);
}
