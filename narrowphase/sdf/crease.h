/* The normal of a contact at which neither field's gradient can be trusted. */
#ifndef CAIRN_NARROWPHASE_SDF_CREASE_H
#define CAIRN_NARROWPHASE_SDF_CREASE_H

#include "narrowphase/sdf/solid.h"

/* For a point of one side's surface, with its `normal`, in that side's frame: mends `away`, the way
 * in which it leaves the other solid. False, with no change, if the two surfaces share no normal.
 */
bool cairn__crease_normal(const solid_pair *pair, int side_index, vec3 point, float separation,
                          vec3 normal, vec3 *away);

#endif
