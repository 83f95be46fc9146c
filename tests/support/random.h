/* Seeded random numbers, the same on every platform. */
#ifndef CAIRN_TESTS_SUPPORT_RANDOM_H
#define CAIRN_TESTS_SUPPORT_RANDOM_H

#include "base/dvec3.h"

/* Any seed will do: `rng random = {42};`. */
typedef struct rng {
    uint64_t state;
} rng;

/* SplitMix64 (Steele, Lea and Flood, 2014). */
static inline uint64_t random_bits(rng *random)
{
    uint64_t z = random->state += 0x9e3779b97f4a7c15u;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9u;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebu;
    return z ^ (z >> 31);
}

static inline int random_below(rng *random, int count)
{
    return (int)(random_bits(random) % (uint64_t)count);
}

static inline double random_between(rng *random, double low, double high)
{
    return low + (high - low) * ((double)(random_bits(random) >> 11) * 0x1p-53);
}

static inline float random_float(rng *random, double low, double high)
{
    return (float)random_between(random, low, high);
}

static inline dvec3 random_in_cube(rng *random, double half)
{
    const double x = random_between(random, -half, half);
    const double y = random_between(random, -half, half);
    return (dvec3){x, y, random_between(random, -half, half)};
}

static inline dvec3 random_direction(rng *random)
{
    for (;;) {
        const dvec3 v = random_in_cube(random, 1);
        const double length = dvec3_length(v);
        if (length > 0.01 && length <= 1) return dvec3_scale(v, 1 / length);
    }
}

static inline quat random_rotation(rng *random)
{
    for (;;) {
        const vec3 v = vec3_from(random_in_cube(random, 1));
        const float w = random_float(random, -1, 1);
        const float squared = vec3_dot(v, v) + w * w;
        if (squared > 0.01f && squared <= 1) return quat_unit((quat){v.x, v.y, v.z, w});
    }
}

#endif
