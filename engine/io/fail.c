#include "engine/io/fail.h"

#include <stdio.h>
#include <string.h>

enum { MESSAGE_SIZE = 1024, PLACE_SIZE = 400 };

/* The length of the printable UTF-8 character at `text`, or 0. */
static int printable_length(const unsigned char *text)
{
    if (text[0] < 0x80) return text[0] >= ' ' && text[0] != 0x7f;
    if (text[0] < 0xc2 || text[0] > 0xf4) return 0;
    const int length = text[0] < 0xe0 ? 2 : text[0] < 0xf0 ? 3 : 4;
    uint32_t code = text[0] & (0x7fu >> length);
    for (int i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80) return 0;
        code = code << 6 | (text[i] & 0x3fu);
    }
    static const uint32_t LEAST[] = {0xa0, 0x800, 0x10000};
    const bool surrogate = code >= 0xd800 && code < 0xe000;
    return code >= LEAST[length - 2] && code <= 0x10ffff && !surrogate ? length : 0;
}

void cairn__io_vfail(cairn_status status, const char *place, const char *format, va_list arguments)
{
    char message[MESSAGE_SIZE] = "";
    if (place) {
        /* A long place loses its start, to leave room for the cause. */
        const size_t length = strlen(place), cut = length > PLACE_SIZE ? length - PLACE_SIZE : 0;
        (void)snprintf(message, sizeof message, "%s%s: ", cut ? "..." : "", place + cut);
    }
    const size_t used = strlen(message);
    (void)vsnprintf(message + used, sizeof message - used, format, arguments);

    for (char *at = message; *at;) {
        const int length = printable_length((const unsigned char *)at);
        if (length == 0) *at++ = '?';
        at += length;
    }
    cairn_set_last_error(status, message);
}

void cairn__io_fail(cairn_status status, const char *place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    cairn__io_vfail(status, place, format, arguments);
    va_end(arguments);
}
