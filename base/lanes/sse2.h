/* Four lanes, on any x86-64. */
#ifndef CAIRN_BASE_LANES_SSE2_H
#define CAIRN_BASE_LANES_SSE2_H

#include "base/compiler.h"
#include <emmintrin.h>
#include <string.h>

#define LANES 4
#define LANES_NAME(name) name##_sse2

typedef __m128 wide;
typedef __m128i wide_int;
typedef __m128 wide_mask;

static inline wide wide_set(float a)
{
    return _mm_set1_ps(a);
}

static inline wide wide_load(const float *p)
{
    return _mm_loadu_ps(p);
}

static inline void wide_store(float *p, wide a)
{
    _mm_storeu_ps(p, a);
}

static inline wide wide_add(wide a, wide b)
{
    return _mm_add_ps(a, b);
}

static inline wide wide_sub(wide a, wide b)
{
    return _mm_sub_ps(a, b);
}

static inline wide wide_mul(wide a, wide b)
{
    return _mm_mul_ps(a, b);
}

static inline wide wide_div(wide a, wide b)
{
    return _mm_div_ps(a, b);
}

static inline wide wide_min(wide a, wide b)
{
    return _mm_min_ps(a, b);
}

static inline wide wide_max(wide a, wide b)
{
    return _mm_max_ps(a, b);
}

static inline wide wide_sqrt(wide a)
{
    return _mm_sqrt_ps(a);
}

static inline wide wide_abs(wide a)
{
    return _mm_andnot_ps(_mm_set1_ps(-0.0f), a);
}

static inline wide wide_neg(wide a)
{
    return _mm_xor_ps(_mm_set1_ps(-0.0f), a);
}

static inline wide_mask wide_less(wide a, wide b)
{
    return _mm_cmplt_ps(a, b);
}

static inline wide_mask wide_less_equal(wide a, wide b)
{
    return _mm_cmple_ps(a, b);
}

static inline wide wide_select(wide_mask m, wide a, wide b)
{
    return _mm_or_ps(_mm_and_ps(m, a), _mm_andnot_ps(m, b));
}

static inline wide_mask mask_and(wide_mask a, wide_mask b)
{
    return _mm_and_ps(a, b);
}

static inline wide_mask mask_or(wide_mask a, wide_mask b)
{
    return _mm_or_ps(a, b);
}

static inline uint32_t mask_bits(wide_mask m)
{
    return (uint32_t)_mm_movemask_ps(m);
}

static inline wide_int wide_int_set(int32_t a)
{
    return _mm_set1_epi32(a);
}

static inline wide_int wide_int_load(const int32_t *p)
{
    return _mm_loadu_si128((const void *)p);
}

static inline void wide_int_store(int32_t *p, wide_int a)
{
    _mm_storeu_si128((void *)p, a);
}

static inline wide_int wide_int_add(wide_int a, wide_int b)
{
    return _mm_add_epi32(a, b);
}

static inline wide_int wide_int_and(wide_int a, wide_int b)
{
    return _mm_and_si128(a, b);
}

static inline wide_int wide_int_shift_left(wide_int a, int by)
{
    return _mm_sll_epi32(a, _mm_cvtsi32_si128(by));
}

static inline wide_int wide_int_shift_right(wide_int a, int by)
{
    return _mm_sra_epi32(a, _mm_cvtsi32_si128(by));
}

static inline wide_int wide_truncate(wide a)
{
    return _mm_cvttps_epi32(a);
}

static inline wide wide_from_int(wide_int a)
{
    return _mm_cvtepi32_ps(a);
}

static inline wide_int wide_int_gather(const void *base, wide_int bytes)
{
    int32_t i[4];
    wide_int_store(i, bytes);
    for (int lane = 0; lane < 4; lane++)
        memcpy(&i[lane], (const char *)base + i[lane], sizeof i[lane]);
    return wide_int_load(i);
}

static inline float wide_largest(wide a)
{
    const wide half = _mm_max_ps(a, _mm_movehl_ps(a, a));
    return _mm_cvtss_f32(_mm_max_ss(half, _mm_shuffle_ps(half, half, 1)));
}

/* Transposes four vectors within each group of four lanes. */
static ALWAYS_INLINE void wide_transpose(wide v[4])
{
    const wide low01 = _mm_unpacklo_ps(v[0], v[1]), low23 = _mm_unpacklo_ps(v[2], v[3]);
    const wide high01 = _mm_unpackhi_ps(v[0], v[1]), high23 = _mm_unpackhi_ps(v[2], v[3]);
    v[0] = _mm_shuffle_ps(low01, low23, 0x44);
    v[1] = _mm_shuffle_ps(low01, low23, 0xee);
    v[2] = _mm_shuffle_ps(high01, high23, 0x44);
    v[3] = _mm_shuffle_ps(high01, high23, 0xee);
}

static ALWAYS_INLINE wide wide_load_quads(const float *base, const int32_t *at)
{
    return wide_load(base + at[0]);
}

static ALWAYS_INLINE void wide_store_quads(float *base, const int32_t *at, wide v)
{
    wide_store(base + at[0], v);
}

#endif
