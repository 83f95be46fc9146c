/* The methods of meshes, height fields and compounds, piece by piece. */
#include "narrowphase/level/level_shape.h"

#include "narrowphase/cast.h"
#include "narrowphase/shapes/triangle_builder.h"

typedef struct piece_search {
    const level_shape *level;
    const aabb *region;
    piece_visitor *visit;
    void *context;
} piece_search;

static bool search_item(void *context, uint32_t item)
{
    const piece_search *search = context;
    return search->level->visit_item(search->level, item, search->region, search->visit,
                                     search->context);
}

bool cairn__level_search_tree(const level_shape *level, const aabb *region, piece_visitor *visit,
                              void *context)
{
    piece_search search = {level, region, visit, context};
    return cairn__box_tree_search(&level->tree, region, search_item, &search);
}

typedef struct part_search {
    part_visitor *visit;
    void *context;
} part_search;

static bool visit_as_part(void *context, const level_piece *piece)
{
    const part_search *search = context;
    triangle_shape room;
    const shape_part part = {piece_shape(piece, &room),
                             piece->child ? &piece->child->placement : NULL, piece_index(piece),
                             piece->material};
    return search->visit(search->context, &part);
}

bool cairn__level_visit_parts(const cairn_shape *shape, const aabb *region, part_visitor *visit,
                              void *context)
{
    part_search search = {visit, context};
    return level_search(as_level(shape), region, visit_as_part, &search);
}

typedef struct ray_search {
    const level_shape *level;
    ray ray; /* cut short at each hit */
    ray_hit *hit;
    bool found;
} ray_search;

/* Two triangles give their shared edge exactly opposite volumes, so no ray slips between them. */
static bool ray_meets_triangle(const ray *r, const vec3 corners[3], ray_hit *hit)
{
    const dvec3 across = dvec3_perpendicular(r->direction), up = dvec3_cross(r->direction, across);
    double x[3], y[3], depth[3];
    for (int i = 0; i < 3; i++) {
        const dvec3 corner = dvec3_sub(dvec3_from(corners[i]), r->origin);
        x[i] = dvec3_dot(corner, across);
        y[i] = dvec3_dot(corner, up);
        depth[i] = dvec3_dot(corner, r->direction);
    }
    const double a = x[1] * y[2] - x[2] * y[1], b = x[2] * y[0] - x[0] * y[2];
    const double c = x[0] * y[1] - x[1] * y[0], sum = a + b + c;
    if (sum == 0 || (min_double(a, min_double(b, c)) < 0 && max_double(a, max_double(b, c)) > 0))
        return false;
    hit->distance = (a * depth[0] + b * depth[1] + c * depth[2]) / sum;
    if (hit->distance < 0 || hit->distance > r->length) return false;
    const dvec3 normal = dvec3_unit_or(triangle_area(corners), r->direction);
    hit->normal = dvec3_dot(normal, r->direction) > 0 ? dvec3_neg(normal) : normal;
    return true;
}

static bool ray_meets_child(const ray *r, const placed_child *child, ray_hit *hit)
{
    const transform *placement = &child->placement;
    const ray local = {transform_unapply(placement, r->origin),
                       dmat3_unapply(&placement->rotation, r->direction), r->length};
    if (!cairn__cast_ray(child->shape, &local, cairn__simd_best(), hit)) return false;
    hit->normal = dmat3_apply(&placement->rotation, hit->normal);
    return true;
}

static bool cast_at_piece(void *context, const level_piece *piece)
{
    ray_search *search = context;
    ray_hit hit;
    if (piece->child ? ray_meets_child(&search->ray, piece->child, &hit)
                     : ray_meets_triangle(&search->ray, piece->corners, &hit)) {
        hit.part = piece_index(piece);
        *search->hit = hit;
        search->ray.length = hit.distance;
        search->found = true;
    }
    return true;
}

static double cast_at_item(void *context, uint32_t item, const aabb *region)
{
    ray_search *search = context;
    search->level->visit_item(search->level, item, region, cast_at_piece, search);
    return search->ray.length;
}

bool cairn__level_cast_ray(const cairn_shape *shape, const ray *r, ray_hit *hit)
{
    ray_search search = {as_level(shape), *r, hit, false};
    cairn__box_tree_cast(&search.level->tree, r, cast_at_item, &search);
    return search.found;
}

static bool draw_piece(void *context, const level_piece *piece)
{
    triangle_builder *builder = context;
    if (piece->child)
        return cairn__builder_shape(builder, piece->child->shape, &piece->child->placement);
    cairn__builder_facet(builder, dvec3_from(piece->corners[0]), dvec3_from(piece->corners[1]),
                         dvec3_from(piece->corners[2]));
    return !builder->failed;
}

bool cairn__level_tessellate(const cairn_shape *shape, triangle_builder *builder)
{
    return level_search(as_level(shape), &shape->bounds, draw_piece, builder);
}

void cairn__level_destroy(cairn_shape *shape)
{
    level_shape *level = (level_shape *)shape;
    cairn__box_tree_release(&level->tree, &shape->allocator);
    cairn__release(&shape->allocator, level->materials);
    cairn__release(&shape->allocator, level->triangle_materials);
}
