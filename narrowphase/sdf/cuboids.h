/* Dividing a cloud of points among a few oriented cuboids. */
#ifndef CAIRN_NARROWPHASE_SDF_CUBOIDS_H
#define CAIRN_NARROWPHASE_SDF_CUBOIDS_H

#include "narrowphase/sdf/parts.h"

typedef struct cloud_point {
    vec3 position;
    int index; /* the caller's own */
} cloud_point;

/* A run of the cloud, and the axes of the least cuboid that was found for it. */
typedef struct cloud_part {
    cloud_point *points;
    int count;
    mat3 axes;
} cloud_part;

/* Reorders the cloud, whose points are about `grain` apart, into at most `most` parts. Returns how
 * many. */
int cairn__sdf_decompose(cloud_point *points, int count, float grain, int most, cloud_part *parts);

/* Reorders the part so that its first `lower` points are those lowest along its longest axis. */
void cairn__sdf_halve(const cloud_part *part, int lower);

#endif
