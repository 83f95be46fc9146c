/* Sixteen lanes, with AVX-512 F, DQ, BW and VL. */
#ifndef CAIRN_BASE_LANES_AVX512_H
#define CAIRN_BASE_LANES_AVX512_H

#include "base/compiler.h"
#include <immintrin.h>

#define LANES 16
#define LANES_NAME(name) name##_avx512

typedef __m512 wide;
typedef __m512i wide_int;
typedef __mmask16 wide_mask;

static inline wide wide_set(float a)
{
    return _mm512_set1_ps(a);
}

static inline wide wide_load(const float *p)
{
    return _mm512_loadu_ps(p);
}

static inline void wide_store(float *p, wide a)
{
    _mm512_storeu_ps(p, a);
}

static inline wide wide_add(wide a, wide b)
{
    return _mm512_add_ps(a, b);
}

static inline wide wide_sub(wide a, wide b)
{
    return _mm512_sub_ps(a, b);
}

static inline wide wide_mul(wide a, wide b)
{
    return _mm512_mul_ps(a, b);
}

static inline wide wide_div(wide a, wide b)
{
    return _mm512_div_ps(a, b);
}

static inline wide wide_min(wide a, wide b)
{
    return _mm512_min_ps(a, b);
}

static inline wide wide_max(wide a, wide b)
{
    return _mm512_max_ps(a, b);
}

static inline wide wide_sqrt(wide a)
{
    return _mm512_sqrt_ps(a);
}

static inline wide wide_abs(wide a)
{
    return _mm512_andnot_ps(_mm512_set1_ps(-0.0f), a);
}

static inline wide wide_neg(wide a)
{
    return _mm512_xor_ps(_mm512_set1_ps(-0.0f), a);
}

static inline wide_mask wide_less(wide a, wide b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}

static inline wide_mask wide_less_equal(wide a, wide b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ);
}

static inline wide wide_select(wide_mask m, wide a, wide b)
{
    return _mm512_mask_blend_ps(m, b, a);
}

static inline wide_mask mask_and(wide_mask a, wide_mask b)
{
    return _kand_mask16(a, b);
}

static inline wide_mask mask_or(wide_mask a, wide_mask b)
{
    return _kor_mask16(a, b);
}

static inline uint32_t mask_bits(wide_mask m)
{
    return m;
}

static inline wide_int wide_int_set(int32_t a)
{
    return _mm512_set1_epi32(a);
}

static inline wide_int wide_int_load(const int32_t *p)
{
    return _mm512_loadu_si512((const void *)p);
}

static inline void wide_int_store(int32_t *p, wide_int a)
{
    _mm512_storeu_si512((void *)p, a);
}

static inline wide_int wide_int_add(wide_int a, wide_int b)
{
    return _mm512_add_epi32(a, b);
}

static inline wide_int wide_int_and(wide_int a, wide_int b)
{
    return _mm512_and_si512(a, b);
}

static inline wide_int wide_int_shift_left(wide_int a, int by)
{
    return _mm512_sll_epi32(a, _mm_cvtsi32_si128(by));
}

static inline wide_int wide_int_shift_right(wide_int a, int by)
{
    return _mm512_sra_epi32(a, _mm_cvtsi32_si128(by));
}

static inline wide_int wide_truncate(wide a)
{
    return _mm512_cvttps_epi32(a);
}

static inline wide wide_from_int(wide_int a)
{
    return _mm512_cvtepi32_ps(a);
}

/* Unoptimised, GCC makes the gathers macros that pass their mask as a signed number. */
#ifdef __GNUC__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wsign-conversion"
#endif
static inline wide_int wide_int_gather(const void *base, wide_int bytes)
{
    return _mm512_i32gather_epi32(bytes, base, 1);
}

static inline float wide_largest(wide a)
{
    return _mm512_reduce_max_ps(a);
}
#ifdef __GNUC__
#pragma GCC diagnostic pop
#endif

/* Transposes four vectors within each group of four lanes. */
static ALWAYS_INLINE void wide_transpose(wide v[4])
{
    const wide low01 = _mm512_unpacklo_ps(v[0], v[1]), low23 = _mm512_unpacklo_ps(v[2], v[3]);
    const wide high01 = _mm512_unpackhi_ps(v[0], v[1]), high23 = _mm512_unpackhi_ps(v[2], v[3]);
    v[0] = _mm512_shuffle_ps(low01, low23, 0x44);
    v[1] = _mm512_shuffle_ps(low01, low23, 0xee);
    v[2] = _mm512_shuffle_ps(high01, high23, 0x44);
    v[3] = _mm512_shuffle_ps(high01, high23, 0xee);
}

static ALWAYS_INLINE wide wide_load_quads(const float *base, const int32_t *at)
{
    wide v = _mm512_castps128_ps512(_mm_loadu_ps(base + at[0]));
    v = _mm512_insertf32x4(v, _mm_loadu_ps(base + at[4]), 1);
    v = _mm512_insertf32x4(v, _mm_loadu_ps(base + at[8]), 2);
    return _mm512_insertf32x4(v, _mm_loadu_ps(base + at[12]), 3);
}

static ALWAYS_INLINE void wide_store_quads(float *base, const int32_t *at, wide v)
{
    _mm_storeu_ps(base + at[0], _mm512_castps512_ps128(v));
    _mm_storeu_ps(base + at[4], _mm512_extractf32x4_ps(v, 1));
    _mm_storeu_ps(base + at[8], _mm512_extractf32x4_ps(v, 2));
    _mm_storeu_ps(base + at[12], _mm512_extractf32x4_ps(v, 3));
}

#endif
