/* Four lanes, on AArch64. The minimum and maximum select, since NEON's own differ from x86's on NaN
 * and the sign of zero. */
#ifndef CAIRN_BASE_LANES_NEON_H
#define CAIRN_BASE_LANES_NEON_H

#include "base/compiler.h"
#include <arm_neon.h>
#include <string.h>

#define LANES 4
#define LANES_NAME(name) name##_neon

typedef float32x4_t wide;
typedef int32x4_t wide_int;
typedef uint32x4_t wide_mask;

static inline wide wide_set(float a)
{
    return vdupq_n_f32(a);
}

static inline wide wide_load(const float *p)
{
    return vld1q_f32(p);
}

static inline void wide_store(float *p, wide a)
{
    vst1q_f32(p, a);
}

static inline wide wide_add(wide a, wide b)
{
    return vaddq_f32(a, b);
}

static inline wide wide_sub(wide a, wide b)
{
    return vsubq_f32(a, b);
}

static inline wide wide_mul(wide a, wide b)
{
    return vmulq_f32(a, b);
}

static inline wide wide_div(wide a, wide b)
{
    return vdivq_f32(a, b);
}

static inline wide wide_min(wide a, wide b)
{
    return vbslq_f32(vcltq_f32(a, b), a, b);
}

static inline wide wide_max(wide a, wide b)
{
    return vbslq_f32(vcgtq_f32(a, b), a, b);
}

static inline wide wide_sqrt(wide a)
{
    return vsqrtq_f32(a);
}

static inline wide wide_abs(wide a)
{
    return vabsq_f32(a);
}

static inline wide wide_neg(wide a)
{
    return vnegq_f32(a);
}

static inline wide_mask wide_less(wide a, wide b)
{
    return vcltq_f32(a, b);
}

static inline wide_mask wide_less_equal(wide a, wide b)
{
    return vcleq_f32(a, b);
}

static inline wide wide_select(wide_mask m, wide a, wide b)
{
    return vbslq_f32(m, a, b);
}

static inline wide_mask mask_and(wide_mask a, wide_mask b)
{
    return vandq_u32(a, b);
}

static inline wide_mask mask_or(wide_mask a, wide_mask b)
{
    return vorrq_u32(a, b);
}

static inline uint32_t mask_bits(wide_mask m)
{
    static const uint32_t weights[4] = {1, 2, 4, 8};
    return vaddvq_u32(vandq_u32(m, vld1q_u32(weights)));
}

static inline wide_int wide_int_set(int32_t a)
{
    return vdupq_n_s32(a);
}

static inline wide_int wide_int_load(const int32_t *p)
{
    return vld1q_s32(p);
}

static inline void wide_int_store(int32_t *p, wide_int a)
{
    vst1q_s32(p, a);
}

static inline wide_int wide_int_add(wide_int a, wide_int b)
{
    return vaddq_s32(a, b);
}

static inline wide_int wide_int_and(wide_int a, wide_int b)
{
    return vandq_s32(a, b);
}

static inline wide_int wide_int_shift_left(wide_int a, int by)
{
    return vshlq_s32(a, vdupq_n_s32(by));
}

static inline wide_int wide_int_shift_right(wide_int a, int by)
{
    return vshlq_s32(a, vdupq_n_s32(-by));
}

static inline wide_int wide_truncate(wide a)
{
    return vcvtq_s32_f32(a);
}

static inline wide wide_from_int(wide_int a)
{
    return vcvtq_f32_s32(a);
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
    return vmaxvq_f32(a);
}

static ALWAYS_INLINE void wide_transpose(wide v[4])
{
    const wide low02 = vzip1q_f32(v[0], v[2]), low13 = vzip1q_f32(v[1], v[3]);
    const wide high02 = vzip2q_f32(v[0], v[2]), high13 = vzip2q_f32(v[1], v[3]);
    v[0] = vzip1q_f32(low02, low13);
    v[1] = vzip2q_f32(low02, low13);
    v[2] = vzip1q_f32(high02, high13);
    v[3] = vzip2q_f32(high02, high13);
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
