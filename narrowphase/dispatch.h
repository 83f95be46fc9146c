/* The narrow phase's entry points, for any two shapes in either order. They allocate nothing, and
 * are safe from any thread. */
#ifndef CAIRN_NARROWPHASE_DISPATCH_H
#define CAIRN_NARROWPHASE_DISPATCH_H

#include "narrowphase/pair.h"

/* The pair's contact manifolds. */
void cairn__collide(const shape_pair *pair, collision *result);

/* The signed distance. Past `limit` a solver may stop early, with any lower bound above it. */
pair_distance cairn__distance(const shape_pair *pair, double limit, pair_cache *cache);

/* Yes or no, by the cheapest way. */
cairn_overlap cairn__overlap(const shape_pair *pair, pair_cache *cache);

/* The same two by a named solver, or by the best for CAIRN_SOLVER_AUTO. Where there is none for the
 * pair, the answer's solver is CAIRN_SOLVER_AUTO, and the shapes are as if infinitely far apart. */
pair_distance cairn__distance_by(cairn_solver solver, const shape_pair *pair, double limit,
                                 pair_cache *cache);
cairn_overlap cairn__overlap_by(cairn_solver solver, const shape_pair *pair, pair_cache *cache);

#endif
