/* Recording why a call failed, through the core's last error. */
#ifndef CAIRN_ENGINE_IO_FAIL_H
#define CAIRN_ENGINE_IO_FAIL_H

#include "base/compiler.h"

#include <cairn/io.h>
#include <stdarg.h>

/* The most of a user's word that a message repeats, in bytes. */
enum { QUOTE_SIZE = 60 };

/* Sets the last error to "place: cause". The arguments may include cairn_last_error(). Bytes that
 * are not printable UTF-8 become '?', since a message may quote a damaged file. */
void cairn__io_vfail(cairn_status status, const char *place, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);
void cairn__io_fail(cairn_status status, const char *place, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* The same, as an expression that is false. */
#define IO_FAIL(...) (cairn__io_fail(__VA_ARGS__), false)

/* Puts `place` in front of the last error. */
#define IO_FAIL_AT(place) IO_FAIL(cairn_last_status(), place, "%s", cairn_last_error())

static inline bool is_given(const void *pointer, const char *name)
{
    return pointer != NULL || IO_FAIL(CAIRN_ERROR_ARGUMENT, NULL, "%s is null", name);
}

#endif
