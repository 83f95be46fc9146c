#include "base/error.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MESSAGE_SIZE = 1024 };

/* Per thread, as errno is: a shape's constructor has no other place to leave its reason. */
static _Thread_local char last_message[MESSAGE_SIZE];
static _Thread_local cairn_status last_status;

const char *cairn_last_error(void)
{
    return last_message;
}

cairn_status cairn_last_status(void)
{
    return last_status;
}

/* Drops the last character of a full message, since it may be only the start of one. */
static void end_on_character(char message[MESSAGE_SIZE])
{
    int end = MESSAGE_SIZE - 2;
    while (end > 0 && (message[end] & 0xc0) == 0x80) end--;
    message[end] = 0;
}

cairn_status cairn__fail(cairn_status status, const char *format, ...)
{
    char message[MESSAGE_SIZE] = "";
    va_list arguments;
    va_start(arguments, format);
    if (vsnprintf(message, sizeof message, format, arguments) >= MESSAGE_SIZE)
        end_on_character(message);
    va_end(arguments);
    memcpy(last_message, message, sizeof message);
    last_status = status;
    return status;
}

cairn_status cairn_set_last_error(cairn_status status, const char *message)
{
    if (!check_pointer(message, "message")) return CAIRN_ERROR_ARGUMENT;
    return cairn__fail(status, "%s", message);
}

static bool refuse(const char *name, const char *rule, double value)
{
    cairn__fail(CAIRN_ERROR_ARGUMENT, "%s must be %s, not %g", name, rule, value);
    return false;
}

bool cairn__check_finite(double value, const char *name)
{
    return isfinite(value) || refuse(name, "finite", value);
}

bool cairn__check_positive(double value, const char *name)
{
    return cairn__check_finite(value, name) && (value > 0 || refuse(name, "positive", value));
}

bool cairn__check_not_negative(double value, const char *name)
{
    return cairn__check_finite(value, name) && (value >= 0 || refuse(name, "zero or more", value));
}

bool cairn__check_range(double value, double low, double high, const char *name)
{
    if (value >= low && value <= high) return true;
    cairn__fail(CAIRN_ERROR_ARGUMENT, "%s must be from %.9g to %.9g, not %.9g", name, low, high,
                value);
    return false;
}

bool cairn__check_vector(cairn_vec3 vector, const char *name)
{
    return cairn__check_finite(vector.x, name) && cairn__check_finite(vector.y, name) &&
           cairn__check_finite(vector.z, name);
}

bool cairn__check_position(cairn_dvec3 position, const char *name)
{
    return cairn__check_range(position.x, -MAX_COORDINATE, MAX_COORDINATE, name) &&
           cairn__check_range(position.y, -MAX_COORDINATE, MAX_COORDINATE, name) &&
           cairn__check_range(position.z, -MAX_COORDINATE, MAX_COORDINATE, name);
}

bool cairn__check_box(cairn_aabb box)
{
    if (!cairn__check_position(box.min, "box.min") || !cairn__check_position(box.max, "box.max"))
        return false;
    if (box.min.x <= box.max.x && box.min.y <= box.max.y && box.min.z <= box.max.z) return true;
    cairn__fail(CAIRN_ERROR_ARGUMENT, "box.min exceeds box.max");
    return false;
}

static bool is_rotation(cairn_quat q)
{
    const float size = fabsf(q.x) / 4 + fabsf(q.y) / 4 + fabsf(q.z) / 4 + fabsf(q.w) / 4;
    return isfinite(size) && size > 0;
}

static bool check_rotation(cairn_quat q, const char *name, const char *field)
{
    if (is_rotation(q)) return true;
    cairn__fail(CAIRN_ERROR_ARGUMENT,
                "%s%s must be a finite quaternion other than zero, not (%g, %g, %g, %g)", name,
                field, (double)q.x, (double)q.y, (double)q.z, (double)q.w);
    return false;
}

bool cairn__check_rotation(cairn_quat rotation, const char *name)
{
    return check_rotation(rotation, name, "");
}

bool cairn__check_pose(cairn_pose pose, const char *name)
{
    if (cairn__check_position(pose.position, "position"))
        return check_rotation(pose.rotation, name, ".rotation");
    cairn__fail(CAIRN_ERROR_ARGUMENT, "%s.%s", name, last_message);
    return false;
}

bool cairn__check_allocator(const cairn_allocator *allocator, const char *name)
{
    if (!allocator->allocate == !allocator->release) return true;
    cairn__fail(CAIRN_ERROR_ARGUMENT, "%s must have both allocate and release, or neither", name);
    return false;
}
