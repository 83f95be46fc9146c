/* What the world's queries share, and what the character mover asks of them. An answer never
 * depends on the order in which the broad phase offers bodies, since that follows its history: of
 * two that are equally near, the one with the lower index wins. */
#ifndef CAIRN_ENGINE_QUERIES_QUERIES_H
#define CAIRN_ENGINE_QUERIES_QUERIES_H

#include "engine/world.h"
#include "narrowphase/cast.h"

#include <cairn/query.h>

/* Longer than any straight line through a world. */
static const double ENDLESS = 4 * MAX_COORDINATE;

/* The bodies that a query sees. */
typedef struct query_scope {
    const cairn_world *world;
    cairn_query_filter filter;
    int also_ignored; /* a body's index, or NONE */
} query_scope;

typedef struct world_hit {
    int body; /* NONE for a miss */
    double distance;
    dvec3 point, normal;
    uint32_t part;
} world_hit;

static inline query_scope scope_of(const cairn_world *world, const cairn_query_filter *filter)
{
    return (query_scope){world, filter ? *filter : cairn_query_filter_defaults(), NONE};
}

/* NULL if the query does not see it. */
static inline const body *body_in_scope(const query_scope *scope, uint32_t index)
{
    const body *b = &scope->world->bodies.items[index];
    const cairn_query_filter *filter = &scope->filter;
    const cairn_body handle = body_handle(scope->world, (int)index);
    if (!(b->filter.category & filter->mask) || (b->sensor && !filter->sensors) ||
        handle.id == filter->ignored.id || (int)index == scope->also_ignored)
        return NULL;
    return !filter->accept || filter->accept(filter->context, handle) ? b : NULL;
}

/* A field is searched in steps that follow how far the query looks. To give the same bits whatever
 * was found before, it is always given the whole distance. */
static inline bool may_hold_field(const cairn_shape *shape)
{
    return shape->kind == CAIRN_SHAPE_SDF || shape->kind == CAIRN_SHAPE_COMPOUND;
}

/* A miss, which anything within `distance` beats. */
static inline world_hit miss_at(double distance)
{
    return (world_hit){.body = NONE, .distance = distance};
}

static inline bool beats(const world_hit *hit, const world_hit *best)
{
    return hit->distance < best->distance ||
           (hit->distance == best->distance && (best->body == NONE || hit->body < best->body));
}

/* A body's shape as a, and a shape that is placed in the world as b. */
static inline shape_pair pair_with_body(const cairn_world *world, const body *b,
                                        const transform *frame, const cairn_shape *shape,
                                        const transform *placement)
{
    return (shape_pair){b->shape, shape, transform_relative(frame, placement), world->simd};
}

static inline cairn_hit public_hit(const cairn_world *world, const world_hit *hit)
{
    if (hit->body == NONE) return (cairn_hit){0};
    return (cairn_hit){body_handle(world, hit->body), hit->point, vec3_from(hit->normal),
                       (float)hit->distance, hit->part};
}

/* False if the ray misses the body. */
bool cairn__cast_at_body(const cairn_world *world, int index, const ray *r, world_hit *hit);

/* The first hit of a shape. The cast's direction is in the world. */
world_hit cairn__sweep_world(const query_scope *scope, const cairn_shape *shape,
                             const transform *placement, const shape_cast *cast);

/* The body that is nearest to a shape, or deepest in it, within `reach`. */
world_hit cairn__nearest_in_world(const query_scope *scope, const cairn_shape *shape,
                                  const transform *placement, double reach);

#endif
