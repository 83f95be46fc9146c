/* A convex polytope of triangles that grows about the origin, a point at a time. */
#ifndef CAIRN_NARROWPHASE_GJK_EPA_EXPANSION_H
#define CAIRN_NARROWPHASE_GJK_EPA_EXPANSION_H

#include "narrowphase/gjk_epa/simplex.h"

enum {
    EXPANSION_VERTICES = 128, /* enough for any polytopes but deeply nested round ones */
    EXPANSION_FACES = 2 * EXPANSION_VERTICES
};

/* An edge is named 4 * face + side, and runs from the corner `side` to the next. */
typedef struct expansion_face {
    dvec3 normal;
    uint16_t twins[3];
    uint8_t corners[3];
} expansion_face;

typedef struct expansion {
    difference_point vertices[EXPANSION_VERTICES];
    expansion_face faces[EXPANSION_FACES];
    double depths[EXPANSION_FACES]; /* of the origin below each face; DBL_MAX for a removed one */
    int vertex_count, face_count;
} expansion;

/* From a simplex of four points. False if a face has no area. */
bool cairn__expansion_begin(expansion *e, const simplex *s);

/* Adds a point that is above the face `seen`; there must be room for it. A face within `noise` of
 * it is replaced too. False if rounding has torn the surface: then only the vertices are sound. */
bool cairn__expansion_add(expansion *e, int seen, const difference_point *point, double noise);

static inline int expansion_nearest_face(const expansion *e)
{
    int nearest = 0;
    double least = e->depths[0];
    for (int i = 1; i < e->face_count; i++) {
        nearest = e->depths[i] < least ? i : nearest;
        least = min_double(e->depths[i], least);
    }
    return nearest;
}

#endif
