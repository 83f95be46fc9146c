/* From points to the polygons of their hull, with coplanar triangles merged. */
#ifndef CAIRN_NARROWPHASE_SHAPES_HULL_FACES_H
#define CAIRN_NARROWPHASE_SHAPES_HULL_FACES_H

#include "narrowphase/shapes/quickhull.h"

typedef struct hull_corner {
    uint32_t point;
    uint32_t twin; /* the corner of the next face whose edge runs the other way */
} hull_corner;

typedef struct hull_face {
    dvec3 normal;
    uint32_t first, count; /* of its corners */
} hull_face;

typedef struct hull_draft {
    const cairn_allocator *allocator;
    hull_grid grid;
    aabb bounds;
    grid_point *points; /* from the allocator; replaced as they are thinned */
    int point_count;
    ARRAY(hull_face) faces;
    ARRAY(hull_corner) corners;
} hull_draft;

/* Fills in the faces and corners; there are two faces if the points are flat. False, with an error,
 * if they lie on one line or memory runs out. */
bool cairn__hull_faces(hull_draft *draft, int max_vertices);

#endif
