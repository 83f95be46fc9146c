/* Collecting a shape's surface for cairn_shape_triangles. The first failure is remembered and makes
 * later calls do nothing, so a caller may check once, at the end. */
#ifndef CAIRN_NARROWPHASE_SHAPES_TRIANGLE_BUILDER_H
#define CAIRN_NARROWPHASE_SHAPES_TRIANGLE_BUILDER_H

#include "narrowphase/shapes/shape.h"

typedef struct surface_vertex {
    vec3 position, normal;
} surface_vertex;

struct triangle_builder {
    const cairn_allocator *allocator;
    ARRAY(surface_vertex) vertices;
    ARRAY(uint32_t) indices;
    bool failed;
};

/* Returns the new vertex's index. The normal is a unit vector. */
uint32_t cairn__builder_vertex(triangle_builder *builder, dvec3 position, dvec3 normal);

/* Anticlockwise from outside. */
void cairn__builder_triangle(triangle_builder *builder, uint32_t a, uint32_t b, uint32_t c);

/* A triangle with three vertices of its own and a flat normal. */
void cairn__builder_facet(triangle_builder *builder, dvec3 a, dvec3 b, dvec3 c);

/* Adds any shape's surface, moved by `placement` unless that is NULL. False on failure. */
bool cairn__builder_shape(triangle_builder *builder, const cairn_shape *shape,
                          const transform *placement);

#endif
