/* One lane in plain C: the meaning of every operation, which the others must match bit for bit. */
#ifndef CAIRN_BASE_LANES_SCALAR_H
#define CAIRN_BASE_LANES_SCALAR_H

#include "base/compiler.h"
#include <math.h>
#include <stdbool.h>
#include <string.h>

#define LANES 1
#define LANES_NAME(name) name##_scalar

typedef float wide;
typedef int32_t wide_int;
typedef bool wide_mask;

static inline wide wide_set(float a)
{
    return a;
}

static inline wide wide_load(const float *p)
{
    return *p;
}

static inline void wide_store(float *p, wide a)
{
    *p = a;
}

static inline wide wide_add(wide a, wide b)
{
    return a + b;
}

static inline wide wide_sub(wide a, wide b)
{
    return a - b;
}

static inline wide wide_mul(wide a, wide b)
{
    return a * b;
}

static inline wide wide_div(wide a, wide b)
{
    return a / b;
}

static inline wide wide_min(wide a, wide b)
{
    return a < b ? a : b;
}

static inline wide wide_max(wide a, wide b)
{
    return a > b ? a : b;
}

static inline wide wide_sqrt(wide a)
{
    return sqrtf(a);
}

static inline wide wide_abs(wide a)
{
    return fabsf(a);
}

static inline wide wide_neg(wide a)
{
    return -a;
}

static inline wide_mask wide_less(wide a, wide b)
{
    return a < b;
}

static inline wide_mask wide_less_equal(wide a, wide b)
{
    return a <= b;
}

static inline wide wide_select(wide_mask m, wide a, wide b)
{
    return m ? a : b;
}

static inline wide_mask mask_and(wide_mask a, wide_mask b)
{
    return a && b;
}

static inline wide_mask mask_or(wide_mask a, wide_mask b)
{
    return a || b;
}

static inline uint32_t mask_bits(wide_mask m)
{
    return m;
}

static inline wide_int wide_int_set(int32_t a)
{
    return a;
}

static inline wide_int wide_int_load(const int32_t *p)
{
    return *p;
}

static inline void wide_int_store(int32_t *p, wide_int a)
{
    *p = a;
}

static inline wide_int wide_int_add(wide_int a, wide_int b)
{
    return (int32_t)((uint32_t)a + (uint32_t)b);
}

static inline wide_int wide_int_and(wide_int a, wide_int b)
{
    return a & b;
}

static inline wide_int wide_int_shift_left(wide_int a, int by)
{
    return (int32_t)((uint32_t)a << by);
}

static inline wide_int wide_int_shift_right(wide_int a, int by)
{
    return a >> by;
}

static inline wide_int wide_truncate(wide a)
{
    return (int32_t)a;
}

static inline wide wide_from_int(wide_int a)
{
    return (float)a;
}

static inline wide_int wide_int_gather(const void *base, wide_int bytes)
{
    int32_t found;
    memcpy(&found, (const char *)base + bytes, sizeof found);
    return found;
}

static inline float wide_largest(wide a)
{
    return a;
}

#endif
