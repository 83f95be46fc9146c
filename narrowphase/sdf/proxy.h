/* The pose that stands in for a pair whose walls have crossed. */
#ifndef CAIRN_NARROWPHASE_SDF_PROXY_H
#define CAIRN_NARROWPHASE_SDF_PROXY_H

#include "narrowphase/sdf/search.h"

/* Given the search of a crossed pair, finds a pose near its own in which it only touches, and
 * leaves the search as made there. It comes from the side of `last`, which may hold any bits.
 * False if there is none: then the search is as it was, and `proxy` is not written. */
bool cairn__sdf_proxy(contact_search *c, const shape_pair *pair, const kept_pose *last,
                      transform *proxy);

#endif
