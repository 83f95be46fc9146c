/* Rotations from angles, with the same bits on every platform. */
#ifndef CAIRN_ENGINE_IO_SCENE_ROTATION_H
#define CAIRN_ENGINE_IO_SCENE_ROTATION_H

#include "base/dvec3.h"
#include "base/scalar.h"

/* About the unit `axis`. The C library's sine differs between platforms and the core's is private,
 * so this sums the series of exp(i x), whose 32nd term is below 1e-19 within a half turn. */
static inline quat rotation_about(dvec3 axis, double radians)
{
    const double half = radians / 2, x = half - 2 * PI * floor(half / (2 * PI) + 0.5);
    double parts[4] = {0}, term = 1;
    for (int n = 0; n < 32; n++) {
        parts[n % 4] += term;
        term *= x / (n + 1);
    }
    const vec3 v = vec3_from(dvec3_scale(axis, parts[1] - parts[3]));
    return (quat){v.x, v.y, v.z, (float)(parts[0] - parts[2])};
}

#endif
