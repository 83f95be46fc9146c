/* A 64-bit hash for fingerprints and checksums. Stored files rely on it, so it may never change. */
#ifndef CAIRN_BASE_HASH_H
#define CAIRN_BASE_HASH_H

#include "base/compiler.h"

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* One-to-one in either argument, so that any single changed word changes the result. */
static inline uint64_t hash_word(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9e3779b97f4a7c15u;
    return hash ^ (hash >> 29);
}

uint64_t cairn__hash_bytes(uint64_t hash, const void *bytes, size_t size);

/* Independent streams hide the latency of the multiplication. */
enum { HASH_STREAMS = 4 };

/* The same hash, taken a little at a time, while the bytes are in the cache. */
typedef struct running_hash {
    uint64_t streams[HASH_STREAMS];
    size_t at; /* the offset of the first byte that it has yet to take */
} running_hash;

static inline running_hash hash_from(size_t at)
{
    return (running_hash){{1, 2, 3, 4}, at};
}

/* Takes what it can of the bytes before `end`. */
static ALWAYS_INLINE void hash_up_to(running_hash *running, const unsigned char *bytes, size_t end)
{
    for (; running->at + sizeof running->streams <= end; running->at += sizeof running->streams)
        for (size_t i = 0; i < HASH_STREAMS; i++) {
            uint64_t word;
            memcpy(&word, bytes + running->at + i * sizeof word, sizeof word);
            running->streams[i] = hash_word(running->streams[i], word);
        }
}

/* What cairn__hash_bytes gives for the bytes from `begin`, where `running` started, to `end`. */
uint64_t cairn__hash_rest(uint64_t hash, running_hash running, const unsigned char *bytes,
                          size_t begin, size_t end);

#endif
