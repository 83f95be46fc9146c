/* Questions that only SDF shapes answer: the region that two of them share, and the cuboids and
 * detection points by which one collides. All are safe from any thread, and allocate nothing. */
#ifndef CAIRN_SDF_QUERY_H
#define CAIRN_SDF_QUERY_H

#include <cairn/shape.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most that one shape has, and the finest that an intersection goes. */
#define CAIRN_SDF_MAX_CUBOIDS 16
#define CAIRN_SDF_MAX_POINTS 5120
#define CAIRN_SDF_MAX_OCTREE_DEPTH 12

/* An oriented box in a shape's frame (m). */
typedef struct cairn_cuboid {
    cairn_vec3 centre, half_extents;
    cairn_quat rotation;
} cairn_cuboid;

/* Writes up to `capacity` of the cuboids that together cover the shape's surface, and returns how
 * many it has: from 1 to CAIRN_SDF_MAX_CUBOIDS. `cuboids` may be NULL if `capacity` is 0. */
CAIRN_API int cairn_sdf_cuboids(const cairn_shape *shape, cairn_cuboid *cuboids, int capacity);

/* The same for the detection points on its surface, in its frame (m): from 1 to
 * CAIRN_SDF_MAX_POINTS. */
CAIRN_API int cairn_sdf_detection_points(const cairn_shape *shape, cairn_vec3 *points,
                                         int capacity);

/* A cell of an octree, along the axes of shape a's frame and in it (m). */
typedef struct cairn_sdf_cell {
    cairn_vec3 centre, half_extents;
    bool inside; /* wholly inside both shapes; if false, it may hold points of both */
} cairn_sdf_cell;

/* Two SDF shapes, borrowed for the call, and where they stand in the world. */
typedef struct cairn_sdf_intersection_def {
    const cairn_shape *shape_a, *shape_b; /* SDFs */
    cairn_pose pose_a, pose_b;
    /* How often the overlap of their bounds is halved, up to CAIRN_SDF_MAX_OCTREE_DEPTH. Each level
     * costs about four times the last. */
    int depth;
    /* May be NULL. Called for each cell that is kept; returning false stops the query, with
     * CAIRN_ERROR_CANCELLED. */
    bool (*visit)(void *context, const cairn_sdf_cell *cell);
    void *context;
} cairn_sdf_intersection_def;

/* The volume that two shapes share is between these (m^3). They overlap for certain if the least
 * is above 0, and are apart for certain if there are no cells. */
typedef struct cairn_sdf_intersection {
    double least_volume, greatest_volume;
    int64_t cell_count;
} cairn_sdf_intersection;

/* No shapes, identity poses, and a depth of 6. */
CAIRN_API cairn_sdf_intersection_def cairn_sdf_intersection_defaults(void);

/* Covers all that two SDFs share with the cells of an octree, by interval arithmetic. */
CAIRN_API cairn_status cairn_sdf_intersect(const cairn_sdf_intersection_def *def,
                                           cairn_sdf_intersection *result);

#ifdef __cplusplus
}
#endif
#endif
