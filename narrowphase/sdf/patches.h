/* From a survey's finds to manifolds. */
#ifndef CAIRN_NARROWPHASE_SDF_PATCHES_H
#define CAIRN_NARROWPHASE_SDF_PATCHES_H

#include "narrowphase/sdf/survey.h"

/* A set of ids, in which a few others may seem to be. */
typedef struct id_set {
    uint32_t bits[32];
} id_set;

/* Uses up the finds. `chosen` has the ids of the last step's points, which are preferred, and is
 * given this step's. Returns how many manifolds there are. */
int cairn__sdf_patches(survey *v, id_set *chosen, manifold manifolds[MAX_MANIFOLDS]);

#endif
