/* What meshes, height fields and compounds share: a tree of items, each of one or more pieces. */
#ifndef CAIRN_NARROWPHASE_LEVEL_LEVEL_SHAPE_H
#define CAIRN_NARROWPHASE_LEVEL_LEVEL_SHAPE_H

#include "narrowphase/level/box_tree.h"
#include "narrowphase/pair.h"
#include "narrowphase/shapes/hull.h"

/* A convex or SDF child of a compound. */
typedef struct placed_child {
    const cairn_shape *shape;
    transform placement;
    aabb bounds;
    uint32_t index; /* among the children as they were given, before any was flattened */
    bool has_material;
    cairn_material material;
} placed_child;

/* A child, or else a triangle that has an area. */
typedef struct level_piece {
    const placed_child *child;
    const cairn_material *material;
    vec3 corners[3];
    uint32_t key; /* no other piece of the shape has it; a triangle's is its index */
} level_piece;

/* Returns whether to go on. */
typedef bool piece_visitor(void *context, const level_piece *piece);

typedef struct level_shape level_shape;

/* Visits those of an item's pieces whose bounds meet `region`. */
typedef bool piece_source(const level_shape *level, uint32_t item, const aabb *region,
                          piece_visitor *visit, void *context);

/* Visits the pieces whose bounds meet `region`. False if the visitor stopped it. */
typedef bool piece_finder(const level_shape *level, const aabb *region, piece_visitor *visit,
                          void *context);

struct level_shape {
    cairn_shape base;
    piece_source *visit_item;
    piece_finder *search;
    box_tree tree;
    cairn_material *materials;   /* NULL for the body's */
    uint8_t *triangle_materials; /* NULL for the first */
};

static inline const level_shape *as_level(const cairn_shape *shape)
{
    return (const level_shape *)shape;
}

/* The methods that all three kinds have. */
bool cairn__level_visit_parts(const cairn_shape *shape, const aabb *region, part_visitor *visit,
                              void *context);
bool cairn__level_cast_ray(const cairn_shape *shape, const ray *r, ray_hit *hit);
bool cairn__level_tessellate(const cairn_shape *shape, triangle_builder *builder);
void cairn__level_destroy(cairn_shape *shape);

piece_finder cairn__level_search_tree;

static inline bool level_search(const level_shape *level, const aabb *region, piece_visitor *visit,
                                void *context)
{
    return level->search(level, region, visit, context);
}

static inline bool triangle_meets(const vec3 corners[3], const aabb *region)
{
    const aabb bounds = {dvec3_from(vec3_min(corners[0], vec3_min(corners[1], corners[2]))),
                         dvec3_from(vec3_max(corners[0], vec3_max(corners[1], corners[2])))};
    return aabb_overlaps(&bounds, region);
}

/* Along the normal, and twice the area long. */
static inline dvec3 triangle_area(const vec3 corners[3])
{
    const dvec3 first = dvec3_from(corners[0]);
    return dvec3_cross(dvec3_sub(dvec3_from(corners[1]), first),
                       dvec3_sub(dvec3_from(corners[2]), first));
}

static inline const cairn_material *triangle_material(const level_shape *level, uint32_t index)
{
    return level->triangle_materials ? &level->materials[level->triangle_materials[index]]
                                     : level->materials;
}

static inline uint32_t piece_index(const level_piece *piece)
{
    return piece->child ? piece->child->index : piece->key;
}

/* The piece as a shape. A triangle is made in `room`. */
static inline const cairn_shape *piece_shape(const level_piece *piece, triangle_shape *room)
{
    if (piece->child) return piece->child->shape;
    cairn__triangle_init(room, piece->corners[0], piece->corners[1], piece->corners[2]);
    return &room->hull.base;
}

/* The pair, with one piece in place of shape a and in that piece's frame. */
static inline shape_pair piece_pair(const shape_pair *whole, const level_piece *piece,
                                    triangle_shape *room)
{
    shape_pair pair = *whole;
    pair.a = piece_shape(piece, room);
    if (piece->child) pair.b_in_a = transform_relative(&piece->child->placement, &whole->b_in_a);
    return pair;
}

/* The piece's furthest point along a unit direction. It is not an SDF. */
static inline dvec3 piece_support(const level_piece *piece, dvec3 direction)
{
    if (piece->child) {
        const transform *placement = &piece->child->placement;
        uint32_t hint = 0;
        return transform_apply(
            placement, shape_support(piece->child->shape,
                                     dmat3_unapply(&placement->rotation, direction), &hint));
    }
    int best = 0;
    double top = -DBL_MAX;
    for (int i = 0; i < 3; i++) {
        const double height = dvec3_dot(dvec3_from(piece->corners[i]), direction);
        best = height > top ? i : best;
        top = max_double(height, top);
    }
    return dvec3_from(piece->corners[best]);
}

static inline bool piece_is_convex(const level_piece *piece)
{
    return !piece->child || shape_is_convex(piece->child->shape);
}

#endif
