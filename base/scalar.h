/* Plain numbers. Unlike fmin and fmax, these are one instruction and treat NaN and the sign of zero
 * alike on every processor. */
#ifndef CAIRN_BASE_SCALAR_H
#define CAIRN_BASE_SCALAR_H

#include <float.h>
#include <math.h>
#include <stdbool.h>

#define PI 3.14159265358979323846

static inline float min_float(float a, float b)
{
    return a < b ? a : b;
}

static inline float max_float(float a, float b)
{
    return a > b ? a : b;
}

static inline float clamp_float(float value, float low, float high)
{
    return min_float(max_float(value, low), high);
}

static inline double min_double(double a, double b)
{
    return a < b ? a : b;
}

static inline double max_double(double a, double b)
{
    return a > b ? a : b;
}

static inline double clamp_double(double value, double low, double high)
{
    return min_double(max_double(value, low), high);
}

static inline int min_int(int a, int b)
{
    return a < b ? a : b;
}

static inline int max_int(int a, int b)
{
    return a > b ? a : b;
}

static inline int clamp_int(int value, int low, int high)
{
    return min_int(max_int(value, low), high);
}

#endif
