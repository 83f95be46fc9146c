/* Eight lanes, with AVX2. */
#ifndef CAIRN_BASE_LANES_AVX2_H
#define CAIRN_BASE_LANES_AVX2_H

#include "base/compiler.h"
#include <immintrin.h>

#define LANES 8
#define LANES_NAME(name) name##_avx2

typedef __m256 wide;
typedef __m256i wide_int;
typedef __m256 wide_mask;

static inline wide wide_set(float a)
{
    return _mm256_set1_ps(a);
}

static inline wide wide_load(const float *p)
{
    return _mm256_loadu_ps(p);
}

static inline void wide_store(float *p, wide a)
{
    _mm256_storeu_ps(p, a);
}

static inline wide wide_add(wide a, wide b)
{
    return _mm256_add_ps(a, b);
}

static inline wide wide_sub(wide a, wide b)
{
    return _mm256_sub_ps(a, b);
}

static inline wide wide_mul(wide a, wide b)
{
    return _mm256_mul_ps(a, b);
}

static inline wide wide_div(wide a, wide b)
{
    return _mm256_div_ps(a, b);
}

static inline wide wide_min(wide a, wide b)
{
    return _mm256_min_ps(a, b);
}

static inline wide wide_max(wide a, wide b)
{
    return _mm256_max_ps(a, b);
}

static inline wide wide_sqrt(wide a)
{
    return _mm256_sqrt_ps(a);
}

static inline wide wide_abs(wide a)
{
    return _mm256_andnot_ps(_mm256_set1_ps(-0.0f), a);
}

static inline wide wide_neg(wide a)
{
    return _mm256_xor_ps(_mm256_set1_ps(-0.0f), a);
}

static inline wide_mask wide_less(wide a, wide b)
{
    return _mm256_cmp_ps(a, b, _CMP_LT_OQ);
}

static inline wide_mask wide_less_equal(wide a, wide b)
{
    return _mm256_cmp_ps(a, b, _CMP_LE_OQ);
}

static inline wide wide_select(wide_mask m, wide a, wide b)
{
    return _mm256_blendv_ps(b, a, m);
}

static inline wide_mask mask_and(wide_mask a, wide_mask b)
{
    return _mm256_and_ps(a, b);
}

static inline wide_mask mask_or(wide_mask a, wide_mask b)
{
    return _mm256_or_ps(a, b);
}

static inline uint32_t mask_bits(wide_mask m)
{
    return (uint32_t)_mm256_movemask_ps(m);
}

static inline wide_int wide_int_set(int32_t a)
{
    return _mm256_set1_epi32(a);
}

static inline wide_int wide_int_load(const int32_t *p)
{
    return _mm256_loadu_si256((const void *)p);
}

static inline void wide_int_store(int32_t *p, wide_int a)
{
    _mm256_storeu_si256((void *)p, a);
}

static inline wide_int wide_int_add(wide_int a, wide_int b)
{
    return _mm256_add_epi32(a, b);
}

static inline wide_int wide_int_and(wide_int a, wide_int b)
{
    return _mm256_and_si256(a, b);
}

static inline wide_int wide_int_shift_left(wide_int a, int by)
{
    return _mm256_sll_epi32(a, _mm_cvtsi32_si128(by));
}

static inline wide_int wide_int_shift_right(wide_int a, int by)
{
    return _mm256_sra_epi32(a, _mm_cvtsi32_si128(by));
}

static inline wide_int wide_truncate(wide a)
{
    return _mm256_cvttps_epi32(a);
}

static inline wide wide_from_int(wide_int a)
{
    return _mm256_cvtepi32_ps(a);
}

static inline wide_int wide_int_gather(const void *base, wide_int bytes)
{
    return _mm256_i32gather_epi32((const int *)base, bytes, 1);
}

static inline float wide_largest(wide a)
{
    __m128 half = _mm_max_ps(_mm256_castps256_ps128(a), _mm256_extractf128_ps(a, 1));
    half = _mm_max_ps(half, _mm_movehl_ps(half, half));
    return _mm_cvtss_f32(_mm_max_ss(half, _mm_shuffle_ps(half, half, 1)));
}

/* Transposes four vectors within each group of four lanes. */
static ALWAYS_INLINE void wide_transpose(wide v[4])
{
    const wide low01 = _mm256_unpacklo_ps(v[0], v[1]), low23 = _mm256_unpacklo_ps(v[2], v[3]);
    const wide high01 = _mm256_unpackhi_ps(v[0], v[1]), high23 = _mm256_unpackhi_ps(v[2], v[3]);
    v[0] = _mm256_shuffle_ps(low01, low23, 0x44);
    v[1] = _mm256_shuffle_ps(low01, low23, 0xee);
    v[2] = _mm256_shuffle_ps(high01, high23, 0x44);
    v[3] = _mm256_shuffle_ps(high01, high23, 0xee);
}

static ALWAYS_INLINE wide wide_load_quads(const float *base, const int32_t *at)
{
    return _mm256_insertf128_ps(_mm256_castps128_ps256(_mm_loadu_ps(base + at[0])),
                                _mm_loadu_ps(base + at[4]), 1);
}

static ALWAYS_INLINE void wide_store_quads(float *base, const int32_t *at, wide v)
{
    _mm_storeu_ps(base + at[0], _mm256_castps256_ps128(v));
    _mm_storeu_ps(base + at[4], _mm256_extractf128_ps(v, 1));
}

#endif
