/* What a fuzz target defines, and the means to turn its bytes into numbers. */
#ifndef CAIRN_TESTS_FUZZ_FUZZ_H
#define CAIRN_TESTS_FUZZ_FUZZ_H

#include <cairn/base.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define CHECK(condition)                                                                           \
    ((condition) ? (void)0                                                                         \
                 : ((void)fprintf(stderr, "%s:%d: %s is false (last error: %s)\n", __FILE__,       \
                                  __LINE__, #condition, cairn_last_error()),                       \
                    abort()))

/* Past its end, it gives zeros. */
typedef struct fuzz_input {
    const uint8_t *data;
    size_t size;
} fuzz_input;

static inline uint8_t take_byte(fuzz_input *in)
{
    if (in->size == 0) return 0;
    in->size--;
    return *in->data++;
}

/* Any bits at all. */
static inline float take_raw_float(fuzz_input *in)
{
    uint32_t bits = 0;
    for (int i = 0; i < 4; i++) bits = bits << 8 | take_byte(in);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* From about -2 to 2. Most lie on a coarse lattice or a hair off it, where geometry degenerates. */
static inline float take_coordinate(fuzz_input *in)
{
    static const float OFFSETS[] = {0, 0, 0, 0, 1e-9f, 1e-7f, 1e-5f, 2e-3f};
    const int byte = take_byte(in);
    const float offset = OFFSETS[byte >> 5];
    return (float)((byte & 31) % 9 - 4) / 2 +
           (offset > 0 ? offset * (float)(take_byte(in) - 128) : 0);
}

/* Mostly an everyday number, and otherwise one at a limit or past it. */
static inline float take_extreme(fuzz_input *in)
{
    static const float EXTREMES[] = {1e-3f,  1e3f,  1e-6f, 1e6f,   1e-12f,  1e12f, 30,       9e5f,
                                     1e-30f, 1e20f, 1e30f, 1e-44f, FLT_MAX, 1e17f, INFINITY, NAN};
    const int byte = take_byte(in);
    if (byte < 224) return (float)(byte % 15 - 6) / 4;
    return byte % 2 ? -EXTREMES[byte / 2 % 16] : EXTREMES[byte / 2 % 16];
}

static inline float take_amount(fuzz_input *in)
{
    return fabsf(take_extreme(in));
}

static inline cairn_vec3 take_vector(fuzz_input *in, float (*take)(fuzz_input *), float scale)
{
    const float x = take(in), y = take(in), z = take(in);
    return (cairn_vec3){scale * x, scale * y, scale * z};
}

/* A power of ten from a thousandth to a thousand. */
static inline float take_scale(fuzz_input *in)
{
    static const float SCALES[] = {1, 1, 0.1f, 10, 0.01f, 100, 0.001f, 1000};
    return SCALES[take_byte(in) % 8];
}

#endif
