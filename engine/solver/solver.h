/* The impulse solver. Each island is planned an effort from its state alone; islands of equal
 * effort are gathered into groups that fit the cache; and each group goes through all of its
 * substeps before the next begins. docs/solver.md gives the reasons. */
#ifndef CAIRN_ENGINE_SOLVER_SOLVER_H
#define CAIRN_ENGINE_SOLVER_SOLVER_H

#include "engine/world.h"

solver_state *cairn__solver_create(const cairn_allocator *allocator);
void cairn__solver_destroy(solver_state *solver, const cairn_allocator *allocator);

/* Plans the islands, and takes all the memory that solving them needs. */
bool cairn__plan_solver(cairn_world *world);

/* Fills world->solved, and the loads of the patches and joints. */
void cairn__solve(cairn_world *world);

#endif
