/* The contacts of two boxes that meet at a face, in closed form. */
#ifndef CAIRN_NARROWPHASE_MANIFOLD_BOXES_H
#define CAIRN_NARROWPHASE_MANIFOLD_BOXES_H

#include "narrowphase/pair.h"

/* Settles the pair, with contacts or a clearance. False if it meets at edges, or overlaps deeply.
 */
bool cairn__collide_box_faces(const shape_pair *pair, collision *result);

#endif
