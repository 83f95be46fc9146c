/* From a survey's finds to manifolds. */
#ifndef CAIRN_NARROWPHASE_SDF_PATCHES_H
#define CAIRN_NARROWPHASE_SDF_PATCHES_H

#include "narrowphase/sdf/survey.h"

/* A set of ids, in which a few others may seem to be. */
typedef struct id_set {
    uint32_t bits[32];
} id_set;

/* What one step's patches tell the next. Zeroed, it is cold. */
typedef struct patch_memory {
    id_set chosen;
    kept_pose pose;
    int32_t widenings; /* that it took for the patches to hold every find; -1 if there was none */
} patch_memory;

/* Uses up the finds, and brings the memory up to date. Returns how many manifolds there are. */
int cairn__sdf_patches(survey *v, const transform *b_in_a, patch_memory *memory,
                       manifold manifolds[MAX_MANIFOLDS]);

#endif
