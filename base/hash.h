/* A 64-bit hash for fingerprints and checksums. Stored files rely on it, so it may never change. */
#ifndef CAIRN_BASE_HASH_H
#define CAIRN_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

/* One-to-one in either argument, so that any single changed word changes the result. */
static inline uint64_t hash_word(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9e3779b97f4a7c15u;
    return hash ^ (hash >> 29);
}

uint64_t cairn__hash_bytes(uint64_t hash, const void *bytes, size_t size);

#endif
