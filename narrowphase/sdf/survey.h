/* Finding the points of two solids that are near each other, and the lowest among them. */
#ifndef CAIRN_NARROWPHASE_SDF_SURVEY_H
#define CAIRN_NARROWPHASE_SDF_SURVEY_H

#include "narrowphase/sdf/descent.h"

enum {
    MAX_FINDS = 2 * MAX_LEAVES + 4 * FAN, /* one from each leaf of both solids, and the settled */
    MAX_SEEDS = MAX_LEAVES + FAN,
    /* Bits of an id, above the place of its detection point. */
    ID_OF_B = 1 << 13,
    ID_SETTLED = 1 << 14,
    ID_FOOT = 1 << 15
};

/* A possible contact, in a's frame. */
typedef struct find {
    vec3 on_a, normal; /* from a to b */
    float separation;
    uint32_t id;
} find;

/* A point to descend from, in its own solid's frame. */
typedef struct seed {
    vec3 position, away;
    float flatness, separation;
    uint32_t id;
} seed;

/* Points that have descended, with their ids. */
typedef struct settled {
    point_fan points;
    readings found;
    uint32_t ids[FAN];
    descent_outcome outcome;
    int count;
} settled;

typedef struct survey {
    solid_pair pair;
    float limit;      /* what is further apart than this is of no interest */
    float deepest[2]; /* past which a point of each side may be through a wall of the other */
    bool crossed;     /* some point is past that */
    bool gives_up;    /* as soon as it is crossed */
    int find_count, seed_count;
    find finds[MAX_FINDS];
    seed seeds[MAX_SEEDS];
} survey;

void cairn__survey_init(survey *v, const shape_pair *pair, double limit);

/* Reads the detection points of one side, 0 or 1, adds its contacts to the finds, and replaces the
 * seeds with its own. Returns a distance that no point of its surface is nearer than. */
float cairn__survey_sweep(survey *v, int side_index);

/* Descends from the lowest seed of each region, and adds the contacts to the finds. */
void cairn__survey_settle(survey *v, int side_index, descent_effort effort, settled *result);

/* Replaces the seeds with the feet, on the other solid, of the settled points that met a crease: an
 * edge or a tip of that solid is there, which its own surface will find. */
void cairn__survey_cross(survey *v, int side_index, const settled *from);

static inline bool survey_is_abandoned(const survey *v)
{
    return v->gives_up && v->crossed;
}

static inline find find_of(const survey *v, int side_index, vec3 position, vec3 away,
                           float separation, uint32_t id)
{
    if (side_index == 0) return (find){position, vec3_neg(away), separation, id};
    const pair_side *s = &v->pair.sides[1];
    const vec3 normal = mat3_apply(&s->rotation, away);
    return (find){vec3_along(side_to_other(s, position), normal, -separation), normal, separation,
                  id};
}

#endif
