#include "base/hash.h"

uint64_t cairn__hash_rest(uint64_t hash, running_hash running, const unsigned char *bytes,
                          size_t begin, size_t end)
{
    hash_up_to(&running, bytes, end);
    uint64_t tail[HASH_STREAMS] = {0};
    if (running.at < end) memcpy(tail, bytes + running.at, end - running.at);
    for (int i = 0; i < HASH_STREAMS; i++)
        hash = hash_word(hash, hash_word(running.streams[i], tail[i]));
    return hash_word(hash, end - begin);
}

uint64_t cairn__hash_bytes(uint64_t hash, const void *bytes, size_t size)
{
    return cairn__hash_rest(hash, hash_from(0), bytes, 0, size);
}
