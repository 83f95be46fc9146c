/* GJK and EPA, for any two convex shapes. They keep the cache's normal and its first four features;
 * of the fourth they use only the bits of SIMPLEX_COUNT_MASK, and clear the rest. */
#ifndef CAIRN_NARROWPHASE_GJK_EPA_GJK_H
#define CAIRN_NARROWPHASE_GJK_EPA_GJK_H

#include "narrowphase/pair.h"

enum { SIMPLEX_COUNT_WORD = 3, SIMPLEX_COUNT_MASK = 3 };

/* As cairn__distance. */
pair_distance cairn__gjk_distance(const shape_pair *pair, double limit, pair_cache *cache);

/* The same for a step of a simulation: a shallow overlap is measured near the cached normal, with
 * no search for a shorter way out on another side. */
pair_distance cairn__gjk_track(const shape_pair *pair, double limit, pair_cache *cache);

/* Yes or no, stopping at the first plane that separates them. */
cairn_overlap cairn__gjk_overlap(const shape_pair *pair, pair_cache *cache);

/* The length that a pair's contact tolerances are shares of: about half the thinner's thickness. */
static inline double pair_thickness(const shape_pair *pair)
{
    const cairn_shape *a = pair->a, *b = pair->b;
    return min_double(a->inner_radius > 0 ? a->inner_radius : a->reach,
                      b->inner_radius > 0 ? b->inner_radius : b->reach);
}

/* An overlap up to this share of the thickness is shallow. */
static const double SHALLOW = 0.1;

#endif
