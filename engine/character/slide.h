/* Moving a character's capsule through a world, and turning it aside at what it meets. */
#ifndef CAIRN_ENGINE_CHARACTER_SLIDE_H
#define CAIRN_ENGINE_CHARACTER_SLIDE_H

#include "engine/queries/queries.h"
#include "narrowphase/shapes/primitives.h"

#include <cairn/character.h>

/* One move under way. */
typedef struct mover {
    cairn_world *world;
    const cairn_character_def *def;
    query_scope scope;
    double seconds;

    /* The capsule is thinner than the character by the skin, and is kept that far from all else, so
     * that no cast starts in overlap. */
    round_shape capsule;
    double skin;
    dmat3 upright;
    dvec3 up;
    double least_cosine; /* of the steepest ground */

    dvec3 sole;
    double impulse_left; /* for pushing, in this move */
    world_hit obstacle;
} mover;

/* A surface gives no footing where its normal's rise is less than this. */
static const double LEAST_FOOTHOLD = 0.02;

enum { MAX_SLIDE_PLANES = 6 };

/* What a slide has met so far. */
typedef struct slide_planes {
    dvec3 normals[MAX_SLIDE_PLANES];
    int count;
} slide_planes;

static inline double rise_of(const mover *m, dvec3 v)
{
    return dvec3_dot(v, m->up);
}

static inline dvec3 level_part(const mover *m, dvec3 v)
{
    return dvec3_along(v, m->up, -rise_of(m, v));
}

/* Moves in a straight line as far as it can. The hit's distance is the share of `by` covered. */
world_hit cairn__mover_advance(mover *m, dvec3 by);

/* Adds a plane, and returns the nearest to `wish` that leads into none of them. */
dvec3 cairn__deflect(slide_planes *planes, dvec3 normal, dvec3 wish);

/* Whether it can stand on what it hit: a gentle slope, or the edge of one. If so, the hit's normal
 * becomes the slope's. */
bool cairn__mover_can_stand(const mover *m, world_hit *hit);

/* Gets clear of whatever has moved into it. */
void cairn__mover_get_clear(mover *m);

/* Notes an obstacle met at `velocity`, and pushes it if it is dynamic. */
void cairn__mover_push(mover *m, const world_hit *hit, dvec3 velocity);

/* Moves by a level displacement, up slopes and along walls. With `ground`, up steps too, and it is
 * kept up to date. */
void cairn__mover_walk(mover *m, dvec3 by, world_hit *ground);

#endif
