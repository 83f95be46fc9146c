/* Numbers in a binary file, in either byte order. */
#ifndef CAIRN_ENGINE_IO_BINARY_H
#define CAIRN_ENGINE_IO_BINARY_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static inline uint64_t unsigned_at(const char *bytes, size_t size, bool big_endian)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | (uint8_t)bytes[big_endian ? i : size - 1 - i];
    return value;
}

/* A float or a double, by its size. */
static inline double real_at(const char *bytes, size_t size, bool big_endian)
{
    const uint64_t bits = unsigned_at(bytes, size, big_endian);
    const uint32_t low_bits = (uint32_t)bits;
    double wide;
    float narrow;
    memcpy(&wide, &bits, sizeof wide);
    memcpy(&narrow, &low_bits, sizeof narrow);
    return size == sizeof wide ? wide : (double)narrow;
}

#endif
