#include "base/hash.h"

#include <string.h>

enum { STREAMS = 4 };

uint64_t cairn__hash_bytes(uint64_t hash, const void *bytes, size_t size)
{
    /* Independent streams hide the latency of the multiplication. */
    uint64_t streams[STREAMS] = {1, 2, 3, 4};
    const unsigned char *next = bytes;
    size_t left = size;
    for (; left >= sizeof streams; left -= sizeof streams, next += sizeof streams) {
        uint64_t words[STREAMS];
        memcpy(words, next, sizeof words);
        for (int i = 0; i < STREAMS; i++) streams[i] = hash_word(streams[i], words[i]);
    }
    uint64_t tail[STREAMS] = {0};
    if (left > 0) memcpy(tail, next, left);
    for (int i = 0; i < STREAMS; i++) hash = hash_word(hash, hash_word(streams[i], tail[i]));
    return hash_word(hash, size);
}
