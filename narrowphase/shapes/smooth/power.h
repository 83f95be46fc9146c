/* The powers and roots that a q-norm and its derivatives need, with short cuts for a whole q. */
#ifndef CAIRN_NARROWPHASE_SHAPES_SMOOTH_POWER_H
#define CAIRN_NARROWPHASE_SHAPES_SMOOTH_POWER_H

#include "base/elementary.h"
#include "base/scalar.h"

typedef struct norm_power {
    double q, inverse;
    int whole; /* q, if it is a whole number from 2 that squaring reaches quickly; else 0 */
} norm_power;

static inline norm_power norm_power_of(double q)
{
    return (norm_power){q, 1 / q, q >= 2 && q <= 1024 && q == floor(q) ? (int)q : 0};
}

/* ratio^(q - 2), for a ratio from 0 to 1. Where q is below 2, a floor keeps it finite. */
static inline double norm_weight(const norm_power *power, double ratio)
{
    if (!power->whole) return cairn__exp((power->q - 2) * cairn__log(max_double(ratio, 1e-16)));
    double product = power->whole & 1 ? ratio : 1;
    for (int bits = (power->whole - 2) >> 1; bits; bits >>= 1) {
        ratio *= ratio;
        if (bits & 1) product *= ratio;
    }
    return product;
}

/* sum^(1 / q) */
static inline double norm_root(const norm_power *power, double sum)
{
    if (power->whole == 2) return sqrt(sum);
    if (power->whole == 4) return sqrt(sqrt(sum));
    const double x = sum - 1, a = power->inverse;
    /* Away from a sharp shape's edges one term is nearly the whole sum: the binomial series. */
    if (fabs(x) < 1e-4) return 1 + a * x * (1 + (a - 1) * 0.5 * x * (1 + (a - 2) * (1.0 / 3) * x));
    return cairn__exp(power->inverse * cairn__log(sum));
}

#endif
