/* From points to the polygons of their hull, with coplanar triangles merged. */
#ifndef CAIRN_NARROWPHASE_SHAPES_HULL_FACES_H
#define CAIRN_NARROWPHASE_SHAPES_HULL_FACES_H

#include "narrowphase/shapes/moments.h"
#include "narrowphase/shapes/quickhull.h"

typedef struct hull_corner {
    uint32_t point;
    uint32_t twin; /* the corner of the next face whose edge runs the other way */
} hull_corner;

typedef struct hull_face {
    dvec3 normal;
    uint32_t first, count; /* of its corners */
} hull_face;

/* An edge of the exact hull that lies within a merged face. */
typedef struct hull_diagonal {
    uint32_t ends[2];
} hull_diagonal;

typedef struct hull_draft {
    const cairn_allocator *allocator;
    hull_grid grid;
    aabb bounds;
    grid_point *points; /* from the allocator; replaced as they are thinned */
    int point_count;
    ARRAY(hull_face) faces;
    ARRAY(hull_corner) corners;
    ARRAY(hull_diagonal) diagonals;
    moments mass; /* of a solid, from its exact triangles */
} hull_draft;

/* How far from a plane a point may be and count as on it: what rounding to a float does to points
 * so far from the origin, and what six printed digits do to a shape of this size. */
static const double POSITION_NOISE = 2 * (double)FLT_EPSILON, SIZE_NOISE = 1e-6;

/* However far off the points are, a bump above this share of their size is kept. */
static const double MOST_NOISE = 1e-4;

/* In grid steps, along the unit `normal`. */
static inline double draft_tolerance(const hull_draft *draft, dvec3 normal)
{
    const dvec3 half = aabb_half(&draft->bounds), weights = dvec3_abs(normal);
    const dvec3 far = dvec3_max(dvec3_abs(draft->bounds.min), dvec3_abs(draft->bounds.max));
    const double noise =
        POSITION_NOISE * dvec3_dot(weights, far) + SIZE_NOISE * dvec3_dot(weights, half);
    return min_double(noise, MOST_NOISE * dvec3_length(half)) / draft->grid.step + 1;
}

/* In grid steps. */
static inline dvec3 draft_middle(const hull_draft *draft)
{
    return grid_steps(grid_snap(&draft->grid, aabb_centre(&draft->bounds)));
}

/* How wide the points are, across the seed's first edge, in tolerances. */
static inline double draft_width(const hull_draft *draft, const hull_seed *seed)
{
    const dvec3 length = dvec3_sub(grid_steps(draft->points[seed->vertex[1]]),
                                   grid_steps(draft->points[seed->vertex[0]]));
    return seed->width / draft_tolerance(draft, dvec3_unit_or(dvec3_cross(seed->normal, length),
                                                              (dvec3){0, 1, 0}));
}

/* These fill in the faces, corners and diagonals, of points that span a volume or that lie in the
 * plane of `normal`. False if memory runs out. */
bool cairn__solid_faces(hull_draft *draft, const hull_seed *seed, int max_vertices);
bool cairn__flat_faces(hull_draft *draft, dvec3 normal, int max_vertices);

#endif
