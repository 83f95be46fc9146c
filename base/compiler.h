/* What compilers spell differently. */
#ifndef CAIRN_BASE_COMPILER_H
#define CAIRN_BASE_COMPILER_H

#include <stddef.h>
#include <stdint.h>

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
#define ALWAYS_INLINE __forceinline
#define PRINTF_LIKE(text, first)
#define PREFETCH(address) ((void)(address))

/* The place of the lowest or the highest set bit; `bits` is not zero. */
static inline int lowest_bit(uint64_t bits)
{
    unsigned long place;
    _BitScanForward64(&place, bits);
    return (int)place;
}

static inline int highest_bit(uint64_t bits)
{
    unsigned long place;
    _BitScanReverse64(&place, bits);
    return (int)place;
}
#else
/* Forced inlining makes the kernels huge, and with a sanitizer's checks in them, or unoptimised,
 * they take minutes to compile. */
#if defined(CAIRN_SANITIZED) || !defined(__OPTIMIZE__)
#define ALWAYS_INLINE inline
#else
#define ALWAYS_INLINE inline __attribute__((always_inline))
#endif
#ifdef __MINGW32__
#define PRINTF_LIKE(text, first) __attribute__((format(gnu_printf, text, first)))
#else
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))
#endif
#define PREFETCH(address) __builtin_prefetch(address)

static inline int lowest_bit(uint64_t bits)
{
    return __builtin_ctzll(bits);
}

static inline int highest_bit(uint64_t bits)
{
    return 63 - __builtin_clzll(bits);
}
#endif

/* Inline, since a compiler drops a call that does nothing but prefetch. */
static ALWAYS_INLINE void prefetch_bytes(const void *first, size_t size)
{
    for (size_t line = 0; line < size; line += 64) PREFETCH((const char *)first + line);
}

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

#endif
