/* Choosing between the copies of a kernel. A file named *_lanes.c is compiled once for each
 * instruction set, and defines a table of functions under LANES_NAME(table). Its header says
 * LANES_DECLARE(type, table), and a caller takes LANES_SELECT(table, simd). */
#ifndef CAIRN_BASE_SIMD_H
#define CAIRN_BASE_SIMD_H

#include <cairn/base.h>

/* Pad arrays to this many floats, and any kernel can read them in whole lanes. */
enum { MAX_LANES = 16 };

#if defined(__x86_64__) || defined(_M_X64)
#define LANES_X86 1
#define LANES_DECLARE(type, table)                                                                 \
    extern const type table##_scalar, table##_sse2, table##_avx2, table##_avx512
#define LANES_SELECT(table, simd)                                                                  \
    ((simd) == CAIRN_SIMD_AVX512 ? &table##_avx512                                                 \
     : (simd) == CAIRN_SIMD_AVX2 ? &table##_avx2                                                   \
     : (simd) == CAIRN_SIMD_SSE2 ? &table##_sse2                                                   \
                                 : &table##_scalar)
#elif defined(__aarch64__) || defined(_M_ARM64)
#define LANES_ARM 1
#define LANES_DECLARE(type, table) extern const type table##_scalar, table##_neon
#define LANES_SELECT(table, simd) ((simd) == CAIRN_SIMD_NEON ? &table##_neon : &table##_scalar)
#else
#define LANES_DECLARE(type, table) extern const type table##_scalar
#define LANES_SELECT(table, simd) ((void)(simd), &table##_scalar)
#endif

/* The widest that this processor has. Cheap enough to call for each query. */
cairn_simd cairn__simd_best(void);

/* What a user's choice comes to; CAIRN_SIMD_AUTO, with an error, if it cannot run here. */
cairn_simd cairn__simd_resolve(cairn_simd wanted);

#endif
