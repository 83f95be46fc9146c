/* Keys that hold numbers, alone, in vectors and in tables. */
#include "engine/io/scene/entry.h"

#include "base/error.h"
#include "engine/io/scene/rotation.h"

#include <stdio.h>

/* Past this many radians or degrees, an angle is a mistake. */
static const double MAX_ANGLE = 1e9;

static bool check_number(entry *e, const char *key, const json_t *value, range allowed,
                         double *result)
{
    if (!json_is_number(value)) return cairn__key_refuse(e, key, value, "a number");
    const double number = json_number_value(value);
    if (number >= allowed.low && number <= allowed.high) {
        *result = number;
        return true;
    }
    if (allowed.low == (double)FLT_MIN && number <= 0)
        return cairn__key_refuse(e, key, value, "a positive number");
    if (allowed.high == (double)FLT_MAX && allowed.low == 0 && number < 0)
        return cairn__key_refuse(e, key, value, "zero or more");
    return ENTRY_FAIL(e, key, "expected a number from %.10g to %.10g, not %.15g", allowed.low,
                      allowed.high, number);
}

static bool check_whole(entry *e, const char *key, const json_t *value, range allowed,
                        double *result)
{
    return check_number(e, key, value, allowed, result) &&
           (floor(*result) == *result || cairn__key_refuse(e, key, value, "a whole number"));
}

static bool check_length(entry *e, const char *key, const json_t *list, int count)
{
    if (json_array_size(list) == (size_t)count) return true;
    char what[48];
    (void)snprintf(what, sizeof what, "a list of %d numbers", count);
    return cairn__key_refuse(e, key, list, what);
}

bool cairn__key_double(entry *e, const char *key, need needed, range allowed, double *result)
{
    const json_t *value = cairn__key_value(e, key, needed);
    return value && check_number(e, key, value, allowed, result);
}

bool cairn__key_float(entry *e, const char *key, need needed, range allowed, float *result)
{
    double number = 0;
    if (!cairn__key_double(e, key, needed, allowed, &number)) return false;
    *result = (float)number;
    return true;
}

bool cairn__key_int64(entry *e, const char *key, need needed, range allowed, int64_t *result)
{
    /* Numbers are read as doubles, which skip whole numbers from here on. */
    const double exact = 0x1p53 - 1;
    allowed = (range){max_double(ceil(allowed.low), -exact), min_double(allowed.high, exact)};
    const json_t *value = cairn__key_value(e, key, needed);
    double number = 0;
    if (!value || !check_whole(e, key, value, allowed, &number)) return false;
    *result = (int64_t)number;
    return true;
}

bool cairn__key_int(entry *e, const char *key, need needed, range allowed, int *result)
{
    allowed = (range){max_double(allowed.low, INT32_MIN), min_double(allowed.high, INT32_MAX)};
    int64_t number = 0;
    if (!cairn__key_int64(e, key, needed, allowed, &number)) return false;
    *result = (int)number;
    return true;
}

bool cairn__key_numbers(entry *e, const char *key, need needed, range allowed, int count,
                        double *result)
{
    const json_t *list = cairn__key_value(e, key, needed);
    if (!list || !check_length(e, key, list, count)) return false;
    for (int i = 0; i < count; i++)
        if (!check_number(e, key, json_array_get(list, (size_t)i), allowed, &result[i]))
            return false;
    return true;
}

static bool key_dvec3(entry *e, const char *key, need needed, range allowed, dvec3 *result)
{
    double v[3] = {0};
    if (!cairn__key_numbers(e, key, needed, allowed, 3, v)) return false;
    *result = (dvec3){v[0], v[1], v[2]};
    return true;
}

bool cairn__key_vec3(entry *e, const char *key, need needed, range allowed, cairn_vec3 *result)
{
    dvec3 v;
    if (!key_dvec3(e, key, needed, allowed, &v)) return false;
    *result = vec3_from(v);
    return true;
}

bool cairn__key_sizes(entry *e, const char *key, need needed, range allowed, cairn_dvec3 *result)
{
    if (json_is_array(json_object_get(e->object, key)))
        return key_dvec3(e, key, needed, allowed, result);
    double size = 0;
    if (!cairn__key_double(e, key, needed, allowed, &size)) return false;
    *result = (dvec3){size, size, size};
    return true;
}

bool cairn__key_position(entry *e, const char *key, cairn_dvec3 *result)
{
    return key_dvec3(e, key, KEY_OPTIONAL, (range){-MAX_COORDINATE, MAX_COORDINATE}, result);
}

/* False if the numbers are all zero. */
static bool normalise(double *v, int count)
{
    double largest = 0, squared = 0;
    for (int i = 0; i < count; i++) largest = max_double(largest, fabs(v[i]));
    if (largest == 0) return false;
    for (int i = 0; i < count; i++) squared += (v[i] / largest) * (v[i] / largest);
    for (int i = 0; i < count; i++) v[i] = v[i] / largest / sqrt(squared);
    return true;
}

static bool read_axis_and_angle(entry *e, quat *result)
{
    const range angles = {-MAX_ANGLE, MAX_ANGLE};
    const bool in_radians = entry_has(e, "angle");
    double axis[3] = {0}, angle = 0;
    cairn__key_numbers(e, "axis", KEY_REQUIRED, RANGE_ANY, 3, axis);
    cairn__key_double(e, "angle", KEY_OPTIONAL, angles, &angle);
    if (cairn__key_double(e, "degrees", in_radians ? KEY_OPTIONAL : KEY_REQUIRED, angles, &angle) &&
        in_radians)
        return ENTRY_FAIL(e, "degrees", "give \"angle\" or \"degrees\", not both");
    if (!cairn__entry_done(e)) return false;
    if (!normalise(axis, 3)) return ENTRY_FAIL(e, "axis", "an axis cannot be zero");
    *result =
        rotation_about((dvec3){axis[0], axis[1], axis[2]}, in_radians ? angle : angle * (PI / 180));
    return true;
}

bool cairn__key_rotation(entry *e, const char *key, cairn_quat *result)
{
    entry turn;
    if (json_is_object(json_object_get(e->object, key)))
        return cairn__key_entry(e, key, KEY_OPTIONAL, &turn) && read_axis_and_angle(&turn, result);

    double q[4] = {0};
    if (!cairn__key_numbers(e, key, KEY_OPTIONAL, RANGE_ANY, 4, q)) return false;
    if (!normalise(q, 4))
        return ENTRY_FAIL(e, key, "a quaternion cannot be zero; [0, 0, 0, 1] is no rotation");
    *result = (quat){(float)q[0], (float)q[1], (float)q[2], (float)q[3]};
    return true;
}

cairn_pose cairn__entry_pose(entry *e)
{
    cairn_pose pose = cairn_pose_identity();
    cairn__key_position(e, "position", &pose.position);
    cairn__key_rotation(e, "rotation", &pose.rotation);
    return pose;
}

/* The key's rows, once each is known to be a list of `*columns`; NULL if not. */
static json_t *key_rows(entry *e, const char *key, need needed, int *columns)
{
    json_t *rows = cairn__key_value(e, key, needed);
    if (!rows) return NULL;
    if (*columns == 0) *columns = max_int((int)json_array_size(json_array_get(rows, 0)), 1);
    if (json_array_size(rows) == 0) cairn__key_refuse(e, key, rows, "one or more lists of numbers");
    for (size_t i = 0; i < json_array_size(rows) && !e->doc->failed; i++) {
        entry row = entry_of(e->doc, json_array_get(rows, i));
        if (json_is_array(row.object))
            check_length(&row, NULL, row.object, *columns);
        else
            cairn__key_refuse(e, key, row.object, "each row to be a list of numbers");
    }
    return e->doc->failed ? NULL : rows;
}

bool cairn__key_table(entry *e, const char *key, need needed, int columns, table *result)
{
    const json_t *rows = key_rows(e, key, needed, &columns);
    const size_t count = json_array_size(rows), width = (size_t)columns;
    float *values = rows ? cairn__entry_allocate(e, count * width, sizeof *values) : NULL;
    if (!values) return false;
    for (size_t i = 0; i < count; i++) {
        entry row = entry_of(e->doc, json_array_get(rows, i));
        for (size_t j = 0; j < width; j++) {
            double number = 0;
            if (!check_number(&row, NULL, json_array_get(row.object, j), RANGE_ANY, &number))
                return false;
            values[i * width + j] = (float)number;
        }
    }
    *result = (table){values, (int)count, columns};
    return true;
}

bool cairn__key_points(entry *e, const char *key, need needed, const cairn_vec3 **points,
                       int *count)
{
    table rows;
    if (!cairn__key_table(e, key, needed, 3, &rows)) return false;
    *points = (const cairn_vec3 *)rows.values;
    *count = rows.rows;
    return true;
}

bool cairn__key_indices(entry *e, const char *key, need needed, int columns, int limit,
                        const uint32_t **indices, int *rows)
{
    const json_t *list = key_rows(e, key, needed, &columns);
    /* What the indices refer to is missing, which is the better thing to report. */
    if (!list || e->missing) return false;
    const size_t count = json_array_size(list), width = (size_t)columns;
    uint32_t *values = cairn__entry_allocate(e, count * width, sizeof *values);
    if (!values) return false;
    for (size_t i = 0; i < count; i++) {
        entry row = entry_of(e->doc, json_array_get(list, i));
        for (size_t j = 0; j < width; j++) {
            double index = 0;
            if (!check_whole(&row, NULL, json_array_get(row.object, j), (range){0, limit - 1},
                             &index))
                return false;
            values[i * width + j] = (uint32_t)index;
        }
    }
    *indices = values;
    *rows = (int)count;
    return true;
}
