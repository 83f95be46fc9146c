/* The flat part of a convex shape that faces a direction: a face, a line, or nothing. */
#ifndef CAIRN_NARROWPHASE_MANIFOLD_FEATURE_H
#define CAIRN_NARROWPHASE_MANIFOLD_FEATURE_H

#include "narrowphase/pair.h"

/* A face with more corners than this is thinned out evenly. */
enum { MAX_FEATURE_POINTS = 32 };

typedef struct contact_feature {
    int count;     /* 0 where the shape is curved, 2 for a line, more for a convex face */
    dvec3 normal;  /* a face's: unit and outward */
    double radius; /* above 0 if the face is a disc, and the points are spread on its rim */
    dvec3 points[MAX_FEATURE_POINTS]; /* on the surface, anticlockwise from outside */
    uint32_t ids[MAX_FEATURE_POINTS]; /* each point's name within its shape */
} contact_feature;

/* The feature of `shape` that best faces the unit `direction`, in the shape's frame. `hint` is a
 * vertex to start from, as for the support function. */
void cairn__feature_facing(const cairn_shape *shape, dvec3 direction, uint32_t hint,
                           contact_feature *feature);

static inline void feature_place(contact_feature *feature, const transform *placement)
{
    for (int i = 0; i < feature->count; i++)
        feature->points[i] = transform_apply(placement, feature->points[i]);
    if (feature->count > 2) feature->normal = dmat3_apply(&placement->rotation, feature->normal);
}

#endif
