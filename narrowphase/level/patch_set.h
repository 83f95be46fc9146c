/* Gathering the contacts of many pieces into a few manifolds. */
#ifndef CAIRN_NARROWPHASE_LEVEL_PATCH_SET_H
#define CAIRN_NARROWPHASE_LEVEL_PATCH_SET_H

#include "narrowphase/pair.h"

/* Normals at this cosine, half a degree, are one. */
static const double SAME_NORMAL = 1 - 4e-5;

enum { PATCH_CANDIDATES = 20 };

/* What the points of one manifold have in common. */
typedef struct patch_kind {
    dvec3 normal;
    const cairn_material *material_a, *material_b;
} patch_kind;

typedef struct open_patch {
    patch_kind kind;
    /* Points that are well apart are kept from those that touch, whose place among the four they
     * would otherwise take. */
    bool is_apart;
    double least; /* separation; the normal is that point's */
    int count;
    manifold_point points[PATCH_CANDIDATES];
} open_patch;

/* Only `count` need be cleared. */
typedef struct patch_set {
    int count;
    open_patch patches[MAX_MANIFOLDS];
} patch_set;

/* Tolerances are shares of `thickness`. */
void cairn__patch_set_add(patch_set *set, const patch_kind *kind, manifold_point point,
                          double thickness);

/* Returns how many manifolds it wrote. */
int cairn__patch_set_finish(patch_set *set, manifold *manifolds);

#endif
