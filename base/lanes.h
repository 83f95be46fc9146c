/* LANES floats at a time, for files named *_lanes.c (see base/simd.h). base/lanes/scalar.h defines
 * each operation. A kernel must give the same bits at any width: no sum across lanes, no reliance
 * on the sign of a zero from wide_largest, and wide_truncate only within the range of int32_t. */
#ifndef CAIRN_BASE_LANES_H
#define CAIRN_BASE_LANES_H

#include "base/simd.h"
#include "base/vec3.h"

#if defined(CAIRN_LANES_AVX512)
#include "base/lanes/avx512.h"
#elif defined(CAIRN_LANES_AVX2)
#include "base/lanes/avx2.h"
#elif defined(CAIRN_LANES_SSE2)
#include "base/lanes/sse2.h"
#elif defined(CAIRN_LANES_NEON)
#include "base/lanes/neon.h"
#else
#include "base/lanes/scalar.h"
#endif

typedef struct wide3 {
    wide x, y, z;
} wide3;

static inline wide wide_zero(void)
{
    return wide_set(0);
}

/* a + b c, rounded twice as the scalar code is. */
static inline wide wide_add_mul(wide a, wide b, wide c)
{
    return wide_add(a, wide_mul(b, c));
}

static inline wide wide_sub_mul(wide a, wide b, wide c)
{
    return wide_sub(a, wide_mul(b, c));
}

static inline wide wide_clamp(wide a, wide low, wide high)
{
    return wide_min(wide_max(a, low), high);
}

/* Reads four floats at base + at[lane] for each lane, as four vectors. */
static ALWAYS_INLINE void wide_gather4(const float *base, const int32_t *at, wide v[4])
{
#if LANES == 1
    memcpy(v, base + *at, 4 * sizeof *v);
#else
    v[0] = wide_load_quads(base, at);
    v[1] = wide_load_quads(base, at + 1);
    v[2] = wide_load_quads(base, at + 2);
    v[3] = wide_load_quads(base, at + 3);
    wide_transpose(v);
#endif
}

/* The same for eight floats. It uses each offset twice running, so that none is spilled. */
static ALWAYS_INLINE void wide_gather8(const float *base, const int32_t *at, wide v[8])
{
#if LANES == 1
    memcpy(v, base + *at, 8 * sizeof *v);
#else
    for (int i = 0; i < 4; i++) {
        v[i] = wide_load_quads(base, at + i);
        v[i + 4] = wide_load_quads(base + 4, at + i);
    }
    wide_transpose(v);
    wide_transpose(v + 4);
#endif
}

/* The reverse of wide_gather4. */
static ALWAYS_INLINE void wide_scatter4(float *base, const int32_t *at, wide x, wide y, wide z,
                                        wide w)
{
    wide v[4] = {x, y, z, w};
#if LANES == 1
    memcpy(base + *at, v, sizeof v);
#else
    wide_transpose(v);
    wide_store_quads(base, at, v[0]);
    wide_store_quads(base, at + 1, v[1]);
    wide_store_quads(base, at + 2, v[2]);
    wide_store_quads(base, at + 3, v[3]);
#endif
}

static inline wide3 wide3_set(vec3 a)
{
    return (wide3){wide_set(a.x), wide_set(a.y), wide_set(a.z)};
}

static inline wide3 wide3_add(wide3 a, wide3 b)
{
    return (wide3){wide_add(a.x, b.x), wide_add(a.y, b.y), wide_add(a.z, b.z)};
}

static inline wide3 wide3_sub(wide3 a, wide3 b)
{
    return (wide3){wide_sub(a.x, b.x), wide_sub(a.y, b.y), wide_sub(a.z, b.z)};
}

static inline wide3 wide3_scale(wide3 a, wide s)
{
    return (wide3){wide_mul(a.x, s), wide_mul(a.y, s), wide_mul(a.z, s)};
}

/* a + s b */
static inline wide3 wide3_along(wide3 a, wide3 b, wide s)
{
    return wide3_add(a, wide3_scale(b, s));
}

/* a - s b */
static inline wide3 wide3_against(wide3 a, wide3 b, wide s)
{
    return wide3_sub(a, wide3_scale(b, s));
}

static inline wide wide3_dot(wide3 a, wide3 b)
{
    return wide_add_mul(wide_add_mul(wide_mul(a.x, b.x), a.y, b.y), a.z, b.z);
}

static inline wide3 wide3_cross(wide3 a, wide3 b)
{
    return (wide3){wide_sub_mul(wide_mul(a.y, b.z), a.z, b.y),
                   wide_sub_mul(wide_mul(a.z, b.x), a.x, b.z),
                   wide_sub_mul(wide_mul(a.x, b.y), a.y, b.x)};
}

static inline wide3 wide3_select(wide_mask m, wide3 a, wide3 b)
{
    return (wide3){wide_select(m, a.x, b.x), wide_select(m, a.y, b.y), wide_select(m, a.z, b.z)};
}

#endif
