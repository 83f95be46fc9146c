/* An entry's bookkeeping, and keys that hold words, objects and paths. */
#include "engine/io/scene/entry.h"

#include "engine/io/scene/suggest.h"
#include "engine/io/system.h"

#include <string.h>

enum { FORMAT_VERSION = 1 };

static bool was_asked(const entry *e, const char *key)
{
    for (int i = 0; i < e->asked_count; i++)
        if (strcmp(e->asked[i], key) == 0) return true;
    return false;
}

json_t *cairn__key_value(entry *e, const char *key, need needed)
{
    if (e->doc->failed) return NULL;
    if (e->asked_count < MAX_ENTRY_KEYS) e->asked[e->asked_count++] = key;
    json_t *value = json_object_get(e->object, key);
    if (!value && needed == KEY_REQUIRED && !e->missing) e->missing = key;
    return value;
}

bool cairn__entry_done(entry *e)
{
    if (e->doc->failed) return false;
    for (void *it = json_object_iter(e->object); it; it = json_object_iter_next(e->object, it)) {
        const char *key = json_object_iter_key(it);
        if (was_asked(e, key) || strcmp(key, "note") == 0) continue;
        suggestion s = {.typed = key};
        for (int i = 0; i < e->asked_count; i++) cairn__suggest_offer(&s, e->asked[i]);
        return ENTRY_FAIL(e, key, "unknown key \"%.*s\"%s", QUOTE_SIZE, key,
                          cairn__suggest_text(&s));
    }
    return !e->missing || ENTRY_FAIL(e, NULL, "the key \"%s\" is missing", e->missing);
}

void *cairn__entry_allocate(entry *e, size_t count, size_t size)
{
    if (e->doc->failed) return NULL;
    void *memory = cairn__arena_take(&e->doc->scratch, count, size);
    if (!memory) (void)ENTRY_FAIL_CALL(e, NULL);
    return memory;
}

bool cairn__key_refuse(entry *e, const char *key, const json_t *value, const char *what)
{
    if (json_is_string(value))
        return ENTRY_FAIL(e, key, "expected %s, not the text \"%.*s\"", what, QUOTE_SIZE,
                          json_string_value(value));
    if (json_is_number(value))
        return ENTRY_FAIL(e, key, "expected %s, not %.15g", what, json_number_value(value));
    if (json_is_array(value))
        return ENTRY_FAIL(e, key, "expected %s, not a list of %zu", what, json_array_size(value));
    return ENTRY_FAIL(e, key, "expected %s, not %s", what,
                      json_is_object(value)  ? "an object"
                      : json_is_true(value)  ? "true"
                      : json_is_false(value) ? "false"
                                             : "null");
}

bool cairn__key_bool(entry *e, const char *key, bool *result)
{
    const json_t *value = cairn__key_value(e, key, KEY_OPTIONAL);
    if (!value) return false;
    if (!json_is_boolean(value)) return cairn__key_refuse(e, key, value, "true or false");
    *result = json_is_true(value);
    return true;
}

bool cairn__key_string(entry *e, const char *key, need needed, const char **result)
{
    const json_t *value = cairn__key_value(e, key, needed);
    if (!value) return false;
    if (!json_is_string(value)) return cairn__key_refuse(e, key, value, "text");
    *result = json_string_value(value);
    return true;
}

bool cairn__key_choice_in(entry *e, const char *key, const json_t *value, const char *const *names,
                          int *result)
{
    const char *typed = json_string_value(value);
    if (!typed) return cairn__key_refuse(e, key, value, "text");
    for (int i = 0; names[i]; i++) {
        if (strcmp(typed, names[i]) != 0) continue;
        *result = i;
        return true;
    }
    suggestion s = {.typed = typed};
    for (int i = 0; names[i]; i++) cairn__suggest_offer(&s, names[i]);
    return ENTRY_FAIL(e, key, "unknown value \"%.*s\"%s", QUOTE_SIZE, typed,
                      cairn__suggest_text(&s));
}

bool cairn__key_choice(entry *e, const char *key, need needed, const char *const *names,
                       int *result)
{
    const json_t *value = cairn__key_value(e, key, needed);
    if (value) return cairn__key_choice_in(e, key, value, names, result);
    if (needed == KEY_OPTIONAL) return false;

    /* The choice decides which other keys are known, so its absence cannot wait for the end. */
    suggestion s = {.typed = key};
    for (void *it = json_object_iter(e->object); it; it = json_object_iter_next(e->object, it))
        cairn__suggest_offer(&s, json_object_iter_key(it));
    if (!s.nearest) return ENTRY_FAIL(e, NULL, "the key \"%s\" is missing", key);
    return ENTRY_FAIL(e, s.nearest, "unknown key \"%.*s\"; did you mean \"%s\"?", QUOTE_SIZE,
                      s.nearest, key);
}

bool cairn__key_entry(entry *e, const char *key, need needed, entry *child)
{
    json_t *value = cairn__key_value(e, key, needed);
    if (!value) return false;
    *child = entry_of(e->doc, value);
    return json_is_object(value) || cairn__key_refuse(e, key, value, "an object");
}

int cairn__key_entries(entry *e, const char *key, need needed)
{
    const json_t *list = cairn__key_value(e, key, needed);
    if (list && !json_is_array(list)) return cairn__key_refuse(e, key, list, "a list");
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (json_is_object(json_array_get(list, i))) continue;
        char what[48];
        (void)snprintf(what, sizeof what, "an object at [%zu]", i);
        return cairn__key_refuse(e, key, json_array_get(list, i), what);
    }
    return (int)json_array_size(list);
}

void cairn__key_version(entry *top)
{
    int version = FORMAT_VERSION;
    cairn__key_int(top, "version", KEY_OPTIONAL, RANGE_POSITIVE, &version);
    if (version != FORMAT_VERSION)
        cairn__document_fail(top->doc, top->object, "version", CAIRN_ERROR_UNSUPPORTED,
                             "the file is of version %d, and this Cairn reads only version %d",
                             version, FORMAT_VERSION);
}

static bool is_separator(char c)
{
    return c == '/' || c == '\\';
}

bool cairn__key_path(entry *e, const char *key, need needed, const char **result)
{
    const char *name = "", *base = e->doc->file.path;
    if (!cairn__key_string(e, key, needed, &name)) return false;
    if (!*name) return ENTRY_FAIL(e, key, "the file name is empty");
    if (strpbrk(name, "\b\f\n\r\t"))
        return ENTRY_FAIL(e, key,
                          "JSON reads \\b, \\f, \\n, \\r and \\t in a file name as control "
                          "characters; write / or \\\\ for a backslash");

    const bool absolute = is_separator(name[0]) || (name[1] == ':' && is_separator(name[2]));
    size_t folder = absolute ? 0 : strlen(base);
    while (folder > 0 && !is_separator(base[folder - 1])) folder--;

    const size_t size = strlen(name) + 1;
    char *path = cairn__entry_allocate(e, folder + size, 1);
    if (!path) return false;
    (void)snprintf(path, folder + 1, "%s", base);
    for (size_t i = 0; i < size; i++) path[folder + i] = (char)(name[i] == '\\' ? '/' : name[i]);
    *result = path;
    return true;
}
