/* The exact convex hull of points on an integer grid, as triangles. */
#ifndef CAIRN_NARROWPHASE_SHAPES_QUICKHULL_H
#define CAIRN_NARROWPHASE_SHAPES_QUICKHULL_H

#include "narrowphase/shapes/moments.h"

#define NO_INDEX UINT32_MAX

/* Coordinates run from 0 to 2^GRID_BITS, so that a volume's sign can be had in 64-bit integers. */
enum { GRID_BITS = 30 };

typedef struct grid_point {
    int32_t at[3];
} grid_point;

/* The step is a power of two and the origin a multiple of it, so a float that is moved to the
 * nearest grid point is still a float, and most floats do not move at all. */
typedef struct hull_grid {
    dvec3 origin;
    double step;
} hull_grid;

/* Anticlockwise from outside. across[i] is the neighbour over the edge that leaves vertex[i]. */
typedef struct hull_triangle {
    uint32_t vertex[3], across[3];
} hull_triangle;

typedef ARRAY(hull_triangle) hull_triangles;

/* Four points that span as much as can be found quickly. Lengths are in grid steps. */
typedef struct hull_seed {
    uint32_t vertex[4];
    double width;  /* of the third point from the line through the first two */
    double height; /* of the fourth from the plane of those three; 0 only if all points are on it */
    dvec3 normal;  /* of that plane, away from the fourth */
} hull_seed;

/* The finest grid that covers `bounds`, which is more than a point. */
hull_grid cairn__hull_grid(const aabb *bounds);

static inline grid_point grid_snap(const hull_grid *grid, dvec3 point)
{
    grid_point snapped;
    for (int i = 0; i < 3; i++)
        snapped.at[i] =
            (int32_t)((dvec3_at(point, i) - dvec3_at(grid->origin, i)) / grid->step + 0.5);
    return snapped;
}

static inline dvec3 grid_steps(grid_point point)
{
    return (dvec3){point.at[0], point.at[1], point.at[2]};
}

static inline dvec3 grid_position(const hull_grid *grid, grid_point point)
{
    return dvec3_along(grid->origin, grid_steps(point), grid->step);
}

/* Which corner of the triangle is `vertex`. */
static inline int triangle_corner(const hull_triangle *triangle, uint32_t vertex)
{
    return triangle->vertex[0] == vertex ? 0 : triangle->vertex[1] == vertex ? 1 : 2;
}

/* Twice the triangle's area, in grid steps, along its normal. Never zero for a hull's triangle. */
dvec3 cairn__grid_area(const grid_point *points, const uint32_t vertex[3]);

moments cairn__grid_moments(const hull_grid *grid, const grid_point *points,
                            const hull_triangles *hull);

hull_seed cairn__hull_seed(const grid_point *points, int count);

/* Replaces `hull`. The seed has a height. A `max_vertices` of 0 is no limit. False if memory runs
 * out. */
bool cairn__quickhull(const grid_point *points, int count, const hull_seed *seed, int max_vertices,
                      const cairn_allocator *allocator, hull_triangles *hull);

#endif
