/* Where a box belongs: a Morton code of its size and its centre, with its id to break ties. Taking
 * size as a fourth coordinate parts a large box from small ones at the level where cells are as
 * large as it is, as a loose octree does. The bits are never interleaved in memory: a bit's place
 * in the code is its rank. */
#ifndef CAIRN_BROADPHASE_KEY_H
#define CAIRN_BROADPHASE_KEY_H

#include "base/aabb.h"
#include "base/compiler.h"

#include <string.h>

enum { KEY_WORDS = 4, ID_BITS = 32, KEY_BITS = ID_BITS + 64 * KEY_WORDS };

typedef struct box_key {
    uint64_t words[KEY_WORDS]; /* y, z, x, size: the last ranks highest in its level */
    uint32_t id;
} box_key;

/* In units of about a micrometre, which leaves room for twice MAX_COORDINATE. */
static inline int64_t key_units(double metres)
{
    return (int64_t)clamp_double(metres * 0x1p20, -0x1p61, 0x1p61);
}

/* The highest bit of a length in those units, or 0, read from its exponent. */
static inline int key_level(double metres)
{
    const double units = clamp_double(metres * 0x1p20, 1, 0x1p61);
    uint64_t bits;
    memcpy(&bits, &units, sizeof bits);
    return (int)(bits >> (DBL_MANT_DIG - 1)) - (DBL_MAX_EXP - 1);
}

static inline uint64_t key_coordinate(double low, double high, int level)
{
    /* Alternating bits keep the round numbers where people put things off the cells' walls. */
    const uint64_t centre = (uint64_t)key_units(0.5 * (low + high)) + 0x5555555555555555u;
    /* Cuts much finer than the box would part nothing. Without them, wide plates in a stack are
     * told apart by their height alone. */
    const int fine_bits = max_int(level - 1, 0);
    return centre >> fine_bits << fine_bits;
}

static inline box_key key_of(const aabb *box, uint32_t id)
{
    const dvec3 size = dvec3_sub(box->max, box->min);
    const int x = key_level(size.x), y = key_level(size.y), z = key_level(size.z);
    return (box_key){
        {key_coordinate(box->min.y, box->max.y, y), key_coordinate(box->min.z, box->max.z, z),
         key_coordinate(box->min.x, box->max.x, x), (uint64_t)1 << max_int(max_int(x, y), z)},
        id};
}

/* The rank of the highest bit in which two keys differ; -1 if they are equal. */
static inline int key_difference(const box_key *a, const box_key *b)
{
    const uint64_t y = a->words[0] ^ b->words[0], z = a->words[1] ^ b->words[1];
    const uint64_t x = a->words[2] ^ b->words[2], size = a->words[3] ^ b->words[3];
    const uint64_t any = y | z | x | size;
    if (any == 0) return a->id == b->id ? -1 : highest_bit(a->id ^ b->id);

    const int level = highest_bit(any);
    const uint64_t at_level = y >> level | z >> level << 1 | x >> level << 2 | size >> level << 3;
    return ID_BITS + level * KEY_WORDS + highest_bit(at_level);
}

static inline int key_bit(const box_key *key, int rank)
{
    if (rank < ID_BITS) return (int)(key->id >> rank & 1);
    return (int)(key->words[(rank - ID_BITS) % KEY_WORDS] >> (rank - ID_BITS) / KEY_WORDS & 1);
}

#endif
