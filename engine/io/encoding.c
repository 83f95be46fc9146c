#include "engine/io/encoding.h"

#include "engine/io/binary.h"
#include "engine/io/fail.h"

#include <string.h>

enum { BYTE_ORDER_MARK = 0xfeff, DOS_END_OF_FILE = 0x1a };

typedef struct encoding {
    size_t width; /* of a code unit, in bytes */
    bool big_endian;
} encoding;

static uint32_t unit_at(const contents *file, encoding form, size_t offset)
{
    return (uint32_t)unsigned_at(file->bytes + offset, form.width, form.big_endian);
}

/* Every format read here opens with an ASCII character, if not with a mark. */
static encoding encoding_of(const contents *file)
{
    static const encoding WIDE[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (int i = 0; i < COUNT_OF(WIDE); i++) {
        const uint32_t first = file->size >= WIDE[i].width ? unit_at(file, WIDE[i], 0) : 0;
        if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80)) return WIDE[i];
    }
    return (encoding){.width = 1};
}

bool cairn__starts_wide(const contents *file)
{
    return encoding_of(file).width > 1;
}

static size_t put_utf8(uint32_t code, char *out)
{
    static const uint32_t LEAD[] = {0, 0xc0, 0xe0, 0xf0};
    const size_t more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    for (size_t i = more; i > 0; i--, code >>= 6) out[i] = (char)(0x80 | (code & 0x3f));
    out[0] = (char)(LEAD[more] | code);
    return more + 1;
}

static bool convert(contents *file, encoding form, arena *memory)
{
    const size_t width = form.width;
    char *text = cairn__arena_take(memory, file->size / width + 1, width == 2 ? 3 : 4);
    if (!text) return IO_FAIL_AT(file->path);

    size_t size = 0;
    for (size_t at = 0; at < file->size; at += width) {
        uint32_t code = at + width <= file->size ? unit_at(file, form, at) : UINT32_MAX;
        if (width == 2 && code >> 10 == 0x36 && at + 4 <= file->size &&
            unit_at(file, form, at + 2) >> 10 == 0x37) {
            at += 2;
            code = 0x10000 + ((code & 0x3ff) << 10 | (unit_at(file, form, at) & 0x3ff));
        }
        if (code > 0x10ffff || code >> 11 == 0x1b)
            return IO_FAIL(CAIRN_ERROR_FORMAT, file->path,
                           "it starts as UTF-%zu text, but breaks off at byte %zu", 8 * width, at);
        size += put_utf8(code, text + size);
    }
    text[size] = 0;
    file->bytes = text;
    file->size = size;
    return true;
}

bool cairn__decode(contents *file, arena *memory)
{
    const encoding form = encoding_of(file);
    if (form.width > 1 && !convert(file, form, memory)) return false;
    while (file->size >= 3 && memcmp(file->bytes, "\xef\xbb\xbf", 3) == 0) {
        file->bytes += 3;
        file->size -= 3;
    }
    return true;
}

bool cairn__decode_text(contents *file, arena *memory)
{
    if (!cairn__decode(file, memory)) return false;
    size_t size = file->size;
    while (size > 0 && (file->bytes[size - 1] == 0 || file->bytes[size - 1] == DOS_END_OF_FILE))
        size--;
    const size_t length = strlen(file->bytes);
    if (length < size)
        return IO_FAIL(CAIRN_ERROR_FORMAT, file->path, "it should be text, but byte %zu is zero",
                       length);
    file->bytes[size] = 0;
    file->size = size;
    return true;
}
