/* GJK and EPA, for any two convex shapes. They keep the cache's normal and its first four features;
 * of the fourth they use only the bits of SIMPLEX_COUNT_MASK, and clear the rest. */
#ifndef CAIRN_NARROWPHASE_GJK_EPA_GJK_H
#define CAIRN_NARROWPHASE_GJK_EPA_GJK_H

#include "narrowphase/cast.h"

enum { SIMPLEX_COUNT_WORD = 3, SIMPLEX_COUNT_MASK = 3 };

/* As cairn__distance. */
pair_distance cairn__gjk_distance(const shape_pair *pair, double limit, pair_cache *cache);

/* The same for a step of a simulation: a shallow overlap is measured near the cached normal, with
 * no search for a shorter way out on another side. */
pair_distance cairn__gjk_track(const shape_pair *pair, double limit, pair_cache *cache);

/* Yes or no, stopping at the first plane that separates them. */
cairn_overlap cairn__gjk_overlap(const shape_pair *pair, pair_cache *cache);

/* How far b travels to its hit, or -1 for a miss. `nearest` describes the hit unless the answer is
 * 0, which means that b starts within the skin. */
double cairn__gjk_cast(const shape_pair *pair, const shape_cast *cast, pair_distance *nearest);

/* The length that a pair's contact tolerances are shares of: about half the thinner's thickness.
 * Shape b may be a point, which does not count. */
static inline double pair_thickness(const shape_pair *pair)
{
    const double a = pair->a->inner_radius > 0 ? pair->a->inner_radius : pair->a->reach;
    const double b = pair->b->inner_radius > 0 ? pair->b->inner_radius : pair->b->reach;
    return b > 0 ? min_double(a, b) : a;
}

/* An overlap up to this share of the thickness is shallow. */
static const double SHALLOW = 0.1;

#endif
