/* What CD-Dual remembers of a pair from step to step. */
#ifndef CAIRN_NARROWPHASE_CD_DUAL_CACHE_H
#define CAIRN_NARROWPHASE_CD_DUAL_CACHE_H

#include "narrowphase/cd_dual/search.h"

/* The cache's last word is 0, or a kind with a face above it. The kind is 1 more than the owner of
 * the last best plane, whose normal is the cache's own; or it says that the plane is also that of a
 * face which Search-EE found, whose corners are in the first three words. GJK's simplex is then
 * emptied. A vertex too large for its bits wraps round to another, and is merely a poor guess. */
enum {
    CACHE_WORD = 4,
    KIND_BITS = 3,
    KIND_MASK = (1 << KIND_BITS) - 1,
    KIND_CORNERS = OF_NEITHER + 2,
    KIND_BORROWED, /* the normal is another solver's, and not yet matched to a face */
    VERTEX_BITS = 16,
    VERTEX_MASK = (1 << VERTEX_BITS) - 1
};

static inline uint32_t cache_word(int owner, uint32_t face)
{
    return (uint32_t)(owner + 1) | face << KIND_BITS;
}

/* A lower bound on the pair's distance, from the cached face or axis; negative if it has none. */
double cairn__dual_cached_gap(const shape_pair *pair, pair_cache *cache);

#endif
