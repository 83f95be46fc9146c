/* Reading the keys of a JSON object. Ask for each key it may have, then call cairn__entry_done:
 *
 *     cairn__key_float(e, "radius", KEY_REQUIRED, RANGE_POSITIVE, &def.radius);
 *     cairn__key_rotation(e, "rotation", &def.rotation);
 *     if (!cairn__entry_done(e)) return NULL;
 *
 * Each cairn__key_* returns true if the key is there and good. Otherwise it leaves its result as
 * it was; the first error stands, so no result needs checking before the end. */
#ifndef CAIRN_ENGINE_IO_SCENE_ENTRY_H
#define CAIRN_ENGINE_IO_SCENE_ENTRY_H

#include "engine/io/scene/document.h"

#include <float.h>

enum { MAX_ENTRY_KEYS = 48 };

typedef struct entry {
    document *doc;
    json_t *object;
    const char *asked[MAX_ENTRY_KEYS];
    int asked_count;
    const char *missing; /* reported last, since a misspelt key explains it better */
} entry;

typedef enum need { KEY_OPTIONAL, KEY_REQUIRED } need;

/* Both ends are allowed. */
typedef struct range {
    double low, high;
} range;

#define RANGE_ANY ((range){-FLT_MAX, FLT_MAX})
#define RANGE_POSITIVE ((range){FLT_MIN, FLT_MAX})
#define RANGE_NOT_NEGATIVE ((range){0, FLT_MAX})

/* Fails at `key`, or at the entry if that is NULL or absent. The expression is false. */
#define ENTRY_FAIL(e, key, ...)                                                                    \
    (cairn__document_fail((e)->doc, (e)->object, key, CAIRN_ERROR_FORMAT, __VA_ARGS__), false)
#define ENTRY_FAIL_LIMIT(e, key, ...)                                                              \
    (cairn__document_fail((e)->doc, (e)->object, key, CAIRN_ERROR_LIMIT, __VA_ARGS__), false)

/* The same with the last error, after a call to the library has failed. */
#define ENTRY_FAIL_CALL(e, key)                                                                    \
    (cairn__document_fail((e)->doc, (e)->object, key, cairn_last_status(), "%s",                   \
                          cairn_last_error()),                                                     \
     false)

static inline entry entry_of(document *doc, json_t *object)
{
    return (entry){.doc = doc, .object = object};
}

static inline bool entry_has(const entry *e, const char *key)
{
    return json_object_get(e->object, key) != NULL;
}

/* Refuses a key that nobody asked for, save "note", or else a missing one. True if no error
 * stands. */
bool cairn__entry_done(entry *e);

/* Scratch memory; NULL, with an error standing, on failure. */
void *cairn__entry_allocate(entry *e, size_t count, size_t size);

/* The value as it stands; NULL if it is absent or an error stands. `key` must outlive the entry. */
json_t *cairn__key_value(entry *e, const char *key, need needed);

/* Fails with "expected WHAT, not ...", and returns false. */
bool cairn__key_refuse(entry *e, const char *key, const json_t *value, const char *what);

bool cairn__key_bool(entry *e, const char *key, bool *result);
bool cairn__key_double(entry *e, const char *key, need needed, range allowed, double *result);
bool cairn__key_float(entry *e, const char *key, need needed, range allowed, float *result);
bool cairn__key_int(entry *e, const char *key, need needed, range allowed, int *result);
bool cairn__key_int64(entry *e, const char *key, need needed, range allowed, int64_t *result);

/* Borrowed from the document. */
bool cairn__key_string(entry *e, const char *key, need needed, const char **result);

/* The place of the value among `names`, which ends with NULL. */
bool cairn__key_choice(entry *e, const char *key, need needed, const char *const *names,
                       int *result);

/* The same for one `value` that is, or is within, the key's. */
bool cairn__key_choice_in(entry *e, const char *key, const json_t *value, const char *const *names,
                          int *result);

/* A list of exactly `count` numbers. */
bool cairn__key_numbers(entry *e, const char *key, need needed, range allowed, int count,
                        double *result);
bool cairn__key_vec3(entry *e, const char *key, need needed, range allowed, cairn_vec3 *result);

/* [x, y, z], or one number for all three. */
bool cairn__key_sizes(entry *e, const char *key, need needed, range allowed, cairn_dvec3 *result);

/* A point in the world. */
bool cairn__key_position(entry *e, const char *key, cairn_dvec3 *result);

/* [x, y, z, w], or an "axis" with "degrees" or an "angle"; normalised. */
bool cairn__key_rotation(entry *e, const char *key, cairn_quat *result);

/* The pose that "position" and "rotation" give; the identity without them. */
cairn_pose cairn__entry_pose(entry *e);

/* Lists of numbers, all of one length, in scratch memory. There is at least one. */
typedef struct table {
    float *values; /* row after row */
    int rows, columns;
} table;

/* `columns` is 0 for any number. */
bool cairn__key_table(entry *e, const char *key, need needed, int columns, table *result);

/* A table of [x, y, z]. */
bool cairn__key_points(entry *e, const char *key, need needed, const cairn_vec3 **points,
                       int *count);

/* Rows of `columns` whole numbers below `limit`, in scratch memory. */
bool cairn__key_indices(entry *e, const char *key, need needed, int columns, int limit,
                        const uint32_t **indices, int *rows);

/* An object within this one, for the caller to read and finish. */
bool cairn__key_entry(entry *e, const char *key, need needed, entry *child);

/* How many objects the key's list holds; 0 if it is absent or bad. */
int cairn__key_entries(entry *e, const char *key, need needed);

/* One of them, for the caller to read and finish. */
static inline entry entry_item(const entry *e, const char *key, int index)
{
    return entry_of(e->doc, json_array_get(json_object_get(e->object, key), (size_t)index));
}

/* Refuses a file whose "version" is not one that this library reads. */
void cairn__key_version(entry *top);

/* A file's name, made relative to this document's folder, in scratch memory. */
bool cairn__key_path(entry *e, const char *key, need needed, const char **result);

#endif
