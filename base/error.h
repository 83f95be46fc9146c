/* Recording why a call failed, and the checks that public functions make on their arguments.
 * Each check returns true, or records an error that names the argument and returns false. */
#ifndef CAIRN_BASE_ERROR_H
#define CAIRN_BASE_ERROR_H

#include "base/compiler.h"
#include <cairn/base.h>

/* Beyond this many metres from the origin, doubles are coarser than a tenth of a millimetre. */
#define MAX_COORDINATE 1e12

/* Sets the calling thread's last error, and returns `status`. The arguments may include
 * cairn_last_error(), to put context in front of it. */
cairn_status cairn__fail(cairn_status status, const char *format, ...) PRINTF_LIKE(2, 3);

/* Inline, so that static analysis sees what a true result means. */
static inline bool check_pointer(const void *pointer, const char *name)
{
    if (!pointer) cairn__fail(CAIRN_ERROR_ARGUMENT, "%s is null", name);
    return pointer != NULL;
}

bool cairn__check_finite(double value, const char *name);
bool cairn__check_positive(double value, const char *name);
bool cairn__check_not_negative(double value, const char *name);
bool cairn__check_range(double value, double low, double high, const char *name);
bool cairn__check_vector(cairn_vec3 vector, const char *name);
bool cairn__check_position(cairn_dvec3 position, const char *name);
bool cairn__check_box(cairn_aabb box);
bool cairn__check_rotation(cairn_quat rotation, const char *name);
bool cairn__check_pose(cairn_pose pose, const char *name);
bool cairn__check_allocator(const cairn_allocator *allocator, const char *name);

#endif
