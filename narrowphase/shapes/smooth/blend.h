/* The support function (sum of max(p . d, 0)^q)^(1 / q) of a set of points p (Lee, Lee and Lee,
 * 2023, as given in An et al., 2024), on which smooth hulls and revolved solids are built. The
 * largest term is factored out, so that no power overflows, and terms too small to count are
 * skipped. */
#ifndef CAIRN_NARROWPHASE_SHAPES_SMOOTH_BLEND_H
#define CAIRN_NARROWPHASE_SHAPES_SMOOTH_BLEND_H

#include "narrowphase/shapes/smooth/power.h"
#include "narrowphase/shapes/smooth/smooth.h"

typedef struct blend {
    const dvec3 *points; /* some are ahead of the origin along any direction that is asked about */
    int count;
    norm_power power;
    double cutoff; /* a point below this share of the highest one's height does not count */
    double reach;  /* no support point is further than this from the origin */
} blend;

/* The points that count along one direction. The support point is the sum of
 * weight * height * point / h over them. */
typedef struct blend_terms {
    int count;
    double h;
    double scale; /* by which every weight is still to be multiplied */
    uint8_t index[CAIRN_SMOOTH_MAX_POINTS];
    double height[CAIRN_SMOOTH_MAX_POINTS], weight[CAIRN_SMOOTH_MAX_POINTS];
} blend_terms;

bool cairn__check_sharpness(double sharpness);

/* It refers to the points, and does not copy them. */
blend cairn__blend_of(const dvec3 *points, int count, double sharpness);

/* The direction may have any length. */
void cairn__blend_terms(const blend *b, dvec3 direction, blend_terms *terms);
dvec3 cairn__blend_support(const blend *b, dvec3 direction);

/* The frame need not be orthonormal: the answer holds derivatives along its x and y. */
support_jet cairn__blend_jet(const blend *b, const dmat3 *frame);

sym2 cairn__blend_inner_radii(const blend *b, const dmat3 *frame);

#endif
