/* Rays and moving shapes against a world. The broad phase offers bodies roughly nearest first, and
 * each hit shortens the cast. */
#include "engine/queries/queries.h"

#include "engine/queries/shortlist.h"

cairn_query_filter cairn_query_filter_defaults(void)
{
    return (cairn_query_filter){.mask = UINT32_MAX};
}

bool cairn__cast_at_body(const cairn_world *world, int index, const ray *r, world_hit *hit)
{
    const body *b = &world->bodies.items[index];
    const transform frame = body_frame(b);
    const ray local = {transform_unapply(&frame, r->origin),
                       dmat3_unapply(&frame.rotation, r->direction), r->length};
    ray_hit found;
    if (!cairn__cast_ray(b->shape, &local, world->simd, &found)) return false;
    *hit = (world_hit){index, found.distance, dvec3_along(r->origin, r->direction, found.distance),
                       dmat3_apply(&frame.rotation, found.normal), found.part};
    return true;
}

typedef struct ray_search {
    query_scope scope;
    ray ray;
    world_hit best;
    shortlist all;
} ray_search;

static double keep_closest(void *context, uint32_t index)
{
    ray_search *search = context;
    const body *b = body_in_scope(&search->scope, index);
    ray r = search->ray;
    if (b && !may_hold_field(b->shape)) r.length = search->best.distance;
    world_hit hit;
    if (b && cairn__cast_at_body(search->scope.world, (int)index, &r, &hit) &&
        beats(&hit, &search->best))
        search->best = hit;
    return search->best.distance;
}

static double keep_any(void *context, uint32_t index)
{
    const double length = keep_closest(context, index);
    return ((const ray_search *)context)->best.body == NONE ? length : -1;
}

static double keep_all(void *context, uint32_t index)
{
    ray_search *search = context;
    world_hit hit;
    if (body_in_scope(&search->scope, index) &&
        cairn__cast_at_body(search->scope.world, (int)index, &search->ray, &hit)) {
        const cairn_hit found = public_hit(search->scope.world, &hit);
        shortlist_offer(&search->all, &found);
    }
    return search->ray.length;
}

static bool is_nearer(const void *first, const void *second)
{
    const cairn_hit *a = first, *b = second;
    return a->distance < b->distance ||
           (a->distance == b->distance && handle_index(a->body.id) < handle_index(b->body.id));
}

static bool read_ray(const cairn_world *world, cairn_ray given, ray *r)
{
    const dvec3 direction = dvec3_from(given.direction);
    const double size = dvec3_length(direction);
    if (!check_pointer(world, "world") || !cairn__check_position(given.origin, "origin") ||
        !cairn__check_positive(size, "the length of direction") ||
        !cairn__check_not_negative(given.length, "length"))
        return false;
    *r = (ray){given.origin, dvec3_scale(direction, 1 / size), min_double(given.length, ENDLESS)};
    return true;
}

static bool search_along(const cairn_world *world, cairn_ray given,
                         const cairn_query_filter *filter, cast_visitor *keep, ray_search *search)
{
    const ray *r = &search->ray;
    if (!read_ray(world, given, &search->ray)) return false;
    search->scope = scope_of(world, filter);
    search->best = miss_at(r->length);
    cairn__broadphase_cast(world->broadphase, &(aabb){r->origin, r->origin}, r->direction,
                           r->length, keep, search);
    return true;
}

static cairn_status cast_for_one(const cairn_world *world, cairn_ray given,
                                 const cairn_query_filter *filter, cast_visitor *keep,
                                 cairn_hit *hit)
{
    ray_search search;
    if (!check_pointer(hit, "hit") || !search_along(world, given, filter, keep, &search))
        return CAIRN_ERROR_ARGUMENT;
    *hit = public_hit(world, &search.best);
    return CAIRN_OK;
}

cairn_status cairn_world_cast_ray(const cairn_world *world, cairn_ray path,
                                  const cairn_query_filter *filter, cairn_hit *hit)
{
    return cast_for_one(world, path, filter, keep_closest, hit);
}

cairn_status cairn_world_cast_ray_any(const cairn_world *world, cairn_ray path,
                                      const cairn_query_filter *filter, cairn_hit *hit)
{
    return cast_for_one(world, path, filter, keep_any, hit);
}

cairn_status cairn_world_cast_ray_all(const cairn_world *world, cairn_ray path,
                                      const cairn_query_filter *filter, cairn_hit *hits,
                                      int capacity, int *count)
{
    ray_search search = {.all = {hits, sizeof *hits, capacity, is_nearer, 0}};
    if (!check_list(hits, capacity, "hits") || !check_pointer(count, "count") ||
        !search_along(world, path, filter, keep_all, &search))
        return CAIRN_ERROR_ARGUMENT;
    *count = shortlist_finish(&search.all);
    return CAIRN_OK;
}

typedef struct sweep_search {
    const query_scope *scope;
    const cairn_shape *shape;
    const transform *placement;
    const shape_cast *cast;
    world_hit best;
} sweep_search;

static double sweep_body(void *context, uint32_t index)
{
    sweep_search *search = context;
    const body *b = body_in_scope(search->scope, index);
    if (!b) return search->best.distance;
    const transform frame = body_frame(b);
    const shape_pair pair =
        pair_with_body(search->scope->world, b, &frame, search->shape, search->placement);
    shape_cast cast = *search->cast;
    cast.direction = dmat3_unapply(&frame.rotation, cast.direction);
    if (!may_hold_field(pair.a) && !may_hold_field(pair.b)) cast.length = search->best.distance;
    cast_hit found;
    if (cairn__cast_shape(&pair, &cast, &found)) {
        const world_hit hit = {(int)index, found.distance, transform_apply(&frame, found.on_a),
                               dmat3_apply(&frame.rotation, found.normal), found.part_a};
        if (beats(&hit, &search->best)) search->best = hit;
    }
    return search->best.distance;
}

world_hit cairn__sweep_world(const query_scope *scope, const cairn_shape *shape,
                             const transform *placement, const shape_cast *cast)
{
    /* A cast may call it a hit a little short of touching, and must be offered that body too. */
    const double slack = 1e-3 * shape->reach;
    sweep_search search = {scope, shape, placement, cast, miss_at(cast->length)};
    const aabb bounds = cairn__shape_bounds(shape, placement);
    const aabb start = aabb_grown(&bounds, cast->skin + slack);
    cairn__broadphase_cast(scope->world->broadphase, &start, cast->direction, cast->length,
                           sweep_body, &search);
    return search.best;
}

cairn_status cairn_world_cast_shape(const cairn_world *world, const cairn_shape *shape,
                                    cairn_quat rotation, cairn_ray path,
                                    const cairn_query_filter *filter, cairn_hit *hit)
{
    ray r;
    if (!read_ray(world, path, &r) || !check_pointer(shape, "shape") ||
        !cairn__check_rotation(rotation, "rotation") || !check_pointer(hit, "hit"))
        return CAIRN_ERROR_ARGUMENT;
    const query_scope scope = scope_of(world, filter);
    const world_hit found =
        cairn__sweep_world(&scope, shape, &(transform){dmat3_from_quat(rotation), r.origin},
                           &(shape_cast){.direction = r.direction, .length = r.length});
    *hit = public_hit(world, &found);
    return CAIRN_OK;
}
