/* Each function reduces its argument to a short interval, by a table where that helps, and sums a
 * Taylor series there (Cody and Waite, 1980; Tang, 1989). Only exactly rounded operations are used.
 */
#include "base/elementary.h"

#include "base/scalar.h"

#include <stdint.h>
#include <string.h>

enum { MANTISSA_BITS = 52, EXPONENT_BIAS = 1023, TABLE_STEPS = 64 };

/* Constants in parts, the leading ones short enough that their whole multiples are exact. */
static const double LOG2_HEAD = 0x1.62e42feep-1, LOG2_TAIL = 0x1.a39ef35793c76p-33;
static const double QUARTER_TURN[3] = {0x1.921fb544p+0, 0x1.0b4611a6p-34, 0x1.3198a2e037073p-69};

/* Adding this rounds to a whole number, and leaves that number in the low bits. */
static const double ROUNDER = 0x1.8p52;

/* 2^(i / 64) */
static const double POWERS_OF_TWO[TABLE_STEPS] = {0x1p+0,
                                                  0x1.02c9a3e778061p+0,
                                                  0x1.059b0d3158574p+0,
                                                  0x1.0874518759bc8p+0,
                                                  0x1.0b5586cf9890fp+0,
                                                  0x1.0e3ec32d3d1a2p+0,
                                                  0x1.11301d0125b51p+0,
                                                  0x1.1429aaea92dep+0,
                                                  0x1.172b83c7d517bp+0,
                                                  0x1.1a35beb6fcb75p+0,
                                                  0x1.1d4873168b9aap+0,
                                                  0x1.2063b88628cd6p+0,
                                                  0x1.2387a6e756238p+0,
                                                  0x1.26b4565e27cddp+0,
                                                  0x1.29e9df51fdee1p+0,
                                                  0x1.2d285a6e4030bp+0,
                                                  0x1.306fe0a31b715p+0,
                                                  0x1.33c08b26416ffp+0,
                                                  0x1.371a7373aa9cbp+0,
                                                  0x1.3a7db34e59ff7p+0,
                                                  0x1.3dea64c123422p+0,
                                                  0x1.4160a21f72e2ap+0,
                                                  0x1.44e086061892dp+0,
                                                  0x1.486a2b5c13cdp+0,
                                                  0x1.4bfdad5362a27p+0,
                                                  0x1.4f9b2769d2ca7p+0,
                                                  0x1.5342b569d4f82p+0,
                                                  0x1.56f4736b527dap+0,
                                                  0x1.5ab07dd485429p+0,
                                                  0x1.5e76f15ad2148p+0,
                                                  0x1.6247eb03a5585p+0,
                                                  0x1.6623882552225p+0,
                                                  0x1.6a09e667f3bcdp+0,
                                                  0x1.6dfb23c651a2fp+0,
                                                  0x1.71f75e8ec5f74p+0,
                                                  0x1.75feb564267c9p+0,
                                                  0x1.7a11473eb0187p+0,
                                                  0x1.7e2f336cf4e62p+0,
                                                  0x1.82589994cce13p+0,
                                                  0x1.868d99b4492edp+0,
                                                  0x1.8ace5422aa0dbp+0,
                                                  0x1.8f1ae99157736p+0,
                                                  0x1.93737b0cdc5e5p+0,
                                                  0x1.97d829fde4e5p+0,
                                                  0x1.9c49182a3f09p+0,
                                                  0x1.a0c667b5de565p+0,
                                                  0x1.a5503b23e255dp+0,
                                                  0x1.a9e6b5579fdbfp+0,
                                                  0x1.ae89f995ad3adp+0,
                                                  0x1.b33a2b84f15fbp+0,
                                                  0x1.b7f76f2fb5e47p+0,
                                                  0x1.bcc1e904bc1d2p+0,
                                                  0x1.c199bdd85529cp+0,
                                                  0x1.c67f12e57d14bp+0,
                                                  0x1.cb720dcef9069p+0,
                                                  0x1.d072d4a07897cp+0,
                                                  0x1.d5818dcfba487p+0,
                                                  0x1.da9e603db3285p+0,
                                                  0x1.dfc97337b9b5fp+0,
                                                  0x1.e502ee78b3ff6p+0,
                                                  0x1.ea4afa2a490dap+0,
                                                  0x1.efa1bee615a27p+0,
                                                  0x1.f50765b6e454p+0,
                                                  0x1.fa7c1819e90d8p+0};

/* log(c) and 1 / c, for c from 48 / 64 to 96 / 64. */
enum { FIRST_LOG_STEP = 48 };
static const struct {
    double log, inverse;
} LOGARITHMS[] = {{-0x1.269621134db92p-2, 64.0 / 48},
                  {-0x1.1178e8227e47cp-2, 64.0 / 49},
                  {-0x1.f991c6cb3b379p-3, 64.0 / 50},
                  {-0x1.d1037f2655e7bp-3, 64.0 / 51},
                  {-0x1.a93ed3c8ad9e3p-3, 64.0 / 52},
                  {-0x1.823c16551a3c2p-3, 64.0 / 53},
                  {-0x1.5bf406b543db2p-3, 64.0 / 54},
                  {-0x1.365fcb0159016p-3, 64.0 / 55},
                  {-0x1.1178e8227e47cp-3, 64.0 / 56},
                  {-0x1.da727638446a2p-4, 64.0 / 57},
                  {-0x1.9335e5d594989p-4, 64.0 / 58},
                  {-0x1.4d3115d207eacp-4, 64.0 / 59},
                  {-0x1.08598b59e3a07p-4, 64.0 / 60},
                  {-0x1.894aa149fb343p-5, 64.0 / 61},
                  {-0x1.0415d89e74444p-5, 64.0 / 62},
                  {-0x1.0205658935847p-6, 64.0 / 63},
                  {0, 64.0 / 64},
                  {0x1.fc0a8b0fc03e4p-7, 64.0 / 65},
                  {0x1.f829b0e7833p-6, 64.0 / 66},
                  {0x1.77458f632dcfcp-5, 64.0 / 67},
                  {0x1.f0a30c01162a6p-5, 64.0 / 68},
                  {0x1.341d7961bd1d1p-4, 64.0 / 69},
                  {0x1.6f0d28ae56b4cp-4, 64.0 / 70},
                  {0x1.a926d3a4ad563p-4, 64.0 / 71},
                  {0x1.e27076e2af2e6p-4, 64.0 / 72},
                  {0x1.0d77e7cd08e59p-3, 64.0 / 73},
                  {0x1.29552f81ff523p-3, 64.0 / 74},
                  {0x1.44d2b6ccb7d1ep-3, 64.0 / 75},
                  {0x1.5ff3070a793d4p-3, 64.0 / 76},
                  {0x1.7ab890210d909p-3, 64.0 / 77},
                  {0x1.9525a9cf456b4p-3, 64.0 / 78},
                  {0x1.af3c94e80bff3p-3, 64.0 / 79},
                  {0x1.c8ff7c79a9a22p-3, 64.0 / 80},
                  {0x1.e27076e2af2e6p-3, 64.0 / 81},
                  {0x1.fb9186d5e3e2bp-3, 64.0 / 82},
                  {0x1.0a324e27390e3p-2, 64.0 / 83},
                  {0x1.1675cababa60ep-2, 64.0 / 84},
                  {0x1.22941fbcf7966p-2, 64.0 / 85},
                  {0x1.2e8e2bae11d31p-2, 64.0 / 86},
                  {0x1.3a64c556945eap-2, 64.0 / 87},
                  {0x1.4618bc21c5ec2p-2, 64.0 / 88},
                  {0x1.51aad872df82dp-2, 64.0 / 89},
                  {0x1.5d1bdbf5809cap-2, 64.0 / 90},
                  {0x1.686c81e9b14afp-2, 64.0 / 91},
                  {0x1.739d7f6bbd007p-2, 64.0 / 92},
                  {0x1.7eaf83b82afc3p-2, 64.0 / 93},
                  {0x1.89a3386c1425bp-2, 64.0 / 94},
                  {0x1.947941c2116fbp-2, 64.0 / 95},
                  {0x1.9f323ecbf984cp-2, 64.0 / 96}};

/* atan(i / 8) */
static const double ARCTANGENTS[] = {0,
                                     0x1.fd5ba9aac2f6ep-4,
                                     0x1.f5b75f92c80ddp-3,
                                     0x1.6f61941e4def1p-2,
                                     0x1.dac670561bb4fp-2,
                                     0x1.1e00babdefeb4p-1,
                                     0x1.4978fa3269ee1p-1,
                                     0x1.700a7c5784634p-1,
                                     0x1.921fb54442d18p-1};

static uint64_t bits_of(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

static double from_bits(uint64_t bits)
{
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* For |x| up to pi / 4. */
static double small_sin(double x)
{
    const double s = x * x, s2 = s * s;
    const double low = (-1.0 / 6 + s * (1.0 / 120)) + s2 * (-1.0 / 5040 + s * (1.0 / 362880));
    const double high = (-1.0 / 39916800 + s * (1.0 / 6227020800)) + s2 * (-1.0 / 1307674368000);
    return x + x * s * (low + s2 * s2 * high);
}

static double small_cos(double x)
{
    const double s = x * x, s2 = s * s;
    const double low = (1.0 / 24 - s * (1.0 / 720)) + s2 * (1.0 / 40320 - s * (1.0 / 3628800));
    const double high = (1.0 / 479001600 - s * (1.0 / 87178291200)) + s2 * (1.0 / 20922789888000);
    return 1 - (0.5 * s - s2 * (low + s2 * s2 * high));
}

/* The sine of the angle plus a number of quarter turns. */
static double turned_sin(double angle, uint64_t quarters)
{
    if (!(fabs(angle) < 1e6)) {
        if (!isfinite(angle)) return (double)NAN;
        angle = fmod(angle, 2 * PI);
    }
    const double rounded = angle * (2 / PI) + ROUNDER, whole = rounded - ROUNDER;
    const double rest =
        angle - whole * QUARTER_TURN[0] - whole * QUARTER_TURN[1] - whole * QUARTER_TURN[2];
    quarters += bits_of(rounded);
    const double value = quarters & 1 ? small_cos(rest) : small_sin(rest);
    return quarters & 2 ? -value : value;
}

double cairn__sin(double angle)
{
    return turned_sin(angle, 0);
}

double cairn__cos(double angle)
{
    return turned_sin(angle, 1);
}

/* For a slope from 0 to 1. */
static double small_atan(double slope)
{
    const int step = (int)(slope * 8 + 0.25); /* mostly below, so that little cancels */
    const double near = step * 0.125;
    const double x = (slope - near) / (1 + slope * near), s = x * x, s2 = s * s;
    const double low = (-1.0 / 3 + s * (1.0 / 5)) + s2 * (-1.0 / 7 + s * (1.0 / 9));
    const double high = (-1.0 / 11 + s * (1.0 / 13)) + s2 * (-1.0 / 15);
    return ARCTANGENTS[step] + (x + x * s * (low + s2 * s2 * high));
}

double cairn__atan2(double y, double x)
{
    if (isnan(x) || isnan(y)) return (double)NAN;
    const double rise = fabs(y), run = fabs(x);
    double angle = rise == 0 ? 0 : PI / 4;
    if (rise < run) angle = small_atan(rise / run);
    if (rise > run) angle = PI / 2 - small_atan(run / rise);
    if (x < 0) angle = PI - angle;
    return y < 0 ? -angle : angle;
}

/* For |x| up to 700, where the result is a normal number. */
static inline double moderate_exp(double x)
{
    const double rounded = x * (TABLE_STEPS / (LOG2_HEAD + LOG2_TAIL)) + ROUNDER;
    const double steps = rounded - ROUNDER;
    const double r = x - steps * (LOG2_HEAD / TABLE_STEPS) - steps * (LOG2_TAIL / TABLE_STEPS);
    const uint64_t whole = bits_of(rounded);
    const double scale = from_bits(bits_of(POWERS_OF_TWO[whole % TABLE_STEPS]) +
                                   (whole / TABLE_STEPS << MANTISSA_BITS));
    const double s = r * r;
    return scale + scale * (r + s * ((0.5 + r * (1.0 / 6)) + s * (1.0 / 24 + r * (1.0 / 120))));
}

double cairn__exp(double x)
{
    if (fabs(x) <= 700) return moderate_exp(x);
    if (isnan(x)) return x;
    const double root = moderate_exp(clamp_double(0.5 * x, -700, 700));
    return root * root;
}

/* log(x) + doublings * log(2), for a positive normal x. */
static inline double normal_log(double x, int doublings)
{
    /* x = m 2^exponent with m from 0.75 to 1.5, so that nothing cancels near 1. */
    const uint64_t bits = bits_of(x), top_bit = (uint64_t)1 << (MANTISSA_BITS - 1);
    const int exponent = (int)((bits + top_bit) >> MANTISSA_BITS) - EXPONENT_BIAS;
    const double m = from_bits(bits - ((uint64_t)exponent << MANTISSA_BITS));
    const double rounded = m + ROUNDER / TABLE_STEPS;
    const uint32_t step = (uint32_t)bits_of(rounded) - FIRST_LOG_STEP;
    const double r = (m - (rounded - ROUNDER / TABLE_STEPS)) * LOGARITHMS[step].inverse;
    const double s = r * r, k = exponent + doublings;
    const double low = (-0.5 + r * (1.0 / 3)) + s * (-0.25 + r * (1.0 / 5));
    const double high = (-1.0 / 6 + r * (1.0 / 7)) + s * -0.125;
    return (k * LOG2_HEAD + LOGARITHMS[step].log) +
           ((r + k * LOG2_TAIL) + s * (low + s * s * high));
}

double cairn__log(double x)
{
    if (x >= DBL_MIN && x <= DBL_MAX) return normal_log(x, 0);
    if (x > 0) return x > 1 ? x : normal_log(x * 0x1p54, -54);
    return x == 0 ? -HUGE_VAL : (double)NAN;
}

double cairn__pow(double base, double exponent)
{
    return exponent == 0 || base == 1 ? 1 : cairn__exp(exponent * cairn__log(base));
}
