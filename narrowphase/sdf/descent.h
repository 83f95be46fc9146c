/* The kernels that take one solid's points through the other's field. All points and directions are
 * in the frame of the side's own solid, and a set of lanes is a word with a bit for each. */
#ifndef CAIRN_NARROWPHASE_SDF_DESCENT_H
#define CAIRN_NARROWPHASE_SDF_DESCENT_H

#include "base/compiler.h"
#include "narrowphase/sdf/solid.h"

/* What the other solid is to each point of a fan. */
typedef struct readings {
    float separation[FAN];
    fan3 away; /* unit: the way in which the point leaves it */
    /* Points within the limit at which the two surfaces face each other, so that they can touch. */
    uint32_t contacts;
    uint32_t promising; /* points around which the surface may come within the limit */
} readings;

typedef struct descent_effort {
    int most_steps;
    float
        precision; /* a point has arrived once its steps are shorter than this share of a spacing */
} descent_effort;

typedef struct descent_outcome {
    uint32_t moving;  /* points that ran out of steps */
    uint32_t creased; /* points that ended where the other's field has no one gradient */
    int steps;
} descent_outcome;

typedef struct descent_kernels {
    /* Writes the least that the other's distance can be in each ball. Returns those within `limit`.
     */
    uint32_t (*bound)(const pair_side *s, const ball_fan *balls, float limit, float least[FAN]);

    /* Reads the first `count` points. */
    void (*read)(const pair_side *s, const point_fan *points, int count, float limit,
                 readings *found);

    /* Puts the first `count` points on their own surface, moves each over it to where the other's
     * distance is least, and reads them there. One that finds no surface reads FLT_MAX. */
    descent_outcome (*descend)(const pair_side *s, point_fan *points, int count,
                               descent_effort effort, readings *found);

    /* The unit direction of the other's field at any points, or zero where it has none. */
    void (*gradients)(const pair_side *s, const fan3 *points, int count, fan3 *found);
} descent_kernels;

LANES_DECLARE(descent_kernels, cairn__descent_kernels);

static inline const descent_kernels *kernels_for(const pair_side *s)
{
    return LANES_SELECT(cairn__descent_kernels, s->simd);
}

static inline uint32_t first_lanes(int count)
{
    return ((uint32_t)1 << count) - 1;
}

#endif
