/* Triangles, and a tree of boxes over them. The baker works on the mesh centred and scaled so that
 * its longest side is 1. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_BAKE_FACET_TREE_H
#define CAIRN_NARROWPHASE_SDF_FIELD_BAKE_FACET_TREE_H

#include "base/memory.h"
#include "base/vec3.h"

/* A stack this deep serves any walk of a tree. */
enum { TREE_STACK = 72 };

/* Clear of a triangle's rounding, and far below any cell. */
#define OFF_SURFACE 2e-5f

typedef struct facet {
    vec3 corners[3];
    int16_t rim[3];  /* how many more times the edge after each corner is run forwards than back */
    bool encloses;   /* false for a sheet, which adds nothing to the winding number */
    float thickened; /* how far the surface is moved out from it */
} facet;

/* A branch has no facets, and its children are the nodes `first` and the one after. */
typedef struct facet_node {
    vec3 min, max;
    int32_t first, count;
} facet_node;

typedef struct facet_tree {
    const facet *facets;
    int32_t *order; /* of the facets, as the leaves hold them */
    facet_node *nodes;
    int facet_count, node_count; /* children come after their parents */
} facet_tree;

typedef struct facet_hit {
    float distance;
    int facet; /* -1 for none */
} facet_hit;

/* Borrows at least one facet. Release the tree even if this fails. */
bool cairn__facet_tree_build(facet_tree *tree, const facet *facets, int count,
                             const cairn_allocator *allocator);
void cairn__facet_tree_release(facet_tree *tree, const cairn_allocator *allocator);

/* The first facet within `length` along the unit `direction`; with `from_behind`, the first that is
 * met from its back. */
facet_hit cairn__facet_tree_cast(const facet_tree *tree, vec3 origin, vec3 direction, float length,
                                 bool from_behind);

/* The area, along the normal. */
static inline vec3 facet_area_vector(const facet *f)
{
    return vec3_scale(
        vec3_cross(vec3_sub(f->corners[1], f->corners[0]), vec3_sub(f->corners[2], f->corners[0])),
        0.5f);
}

static inline float facet_area(const facet *f)
{
    return vec3_length(facet_area_vector(f));
}

static inline vec3 facet_normal(const facet *f)
{
    return vec3_unit_or(facet_area_vector(f), (vec3){0, 1, 0});
}

static inline vec3 facet_centre(const facet *f)
{
    return vec3_scale(vec3_add(vec3_add(f->corners[0], f->corners[1]), f->corners[2]), 1.0f / 3);
}

static inline vec3 facet_edge(const facet *f, int corner)
{
    return vec3_sub(f->corners[(corner + 1) % 3], f->corners[corner]);
}

/* The corner at which it begins. */
static inline int facet_longest_edge(const facet *f)
{
    int longest = 0;
    for (int i = 1; i < 3; i++)
        if (vec3_length_squared(facet_edge(f, i)) > vec3_length_squared(facet_edge(f, longest)))
            longest = i;
    return longest;
}

static inline bool facet_has_rim(const facet *f)
{
    return f->rim[0] || f->rim[1] || f->rim[2];
}

/* Maps the unit square, in x and y, evenly onto the facet. */
static inline vec3 facet_point(const facet *f, vec3 square)
{
    if (square.x + square.y > 1) square = (vec3){1 - square.x, 1 - square.y, 0};
    return vec3_along(vec3_along(f->corners[0], facet_edge(f, 0), square.x), facet_edge(f, 2),
                      -square.y);
}

/* Visits facets at even steps of their summed area. `order` may be NULL. */
typedef struct area_walk {
    const facet *facets;
    const int32_t *order;
    int count;
    double stride;
    int next;
    double behind; /* the area before `next` */
} area_walk;

/* The facet that has sample `index`; indices may not fall. */
static inline const facet *area_walk_to(area_walk *walk, int index)
{
    for (;; walk->next++) {
        const facet *f = &walk->facets[walk->order ? walk->order[walk->next] : walk->next];
        const double ahead = walk->behind + (double)facet_area(f);
        if (ahead >= (index + 0.5) * walk->stride || walk->next + 1 == walk->count) return f;
        walk->behind = ahead;
    }
}

static inline double facets_area(const facet *facets, int count)
{
    double area = 0;
    for (int i = 0; i < count; i++) area += (double)facet_area(&facets[i]);
    return area;
}

#endif
