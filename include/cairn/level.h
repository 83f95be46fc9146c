/* Level geometry: triangle meshes, height fields and compounds. Each collides with every other
 * shape, and nothing catches on the seams between its parts. As with any shape, the caller releases
 * the result, NULL means failure, and every array is copied. */
#ifndef CAIRN_LEVEL_H
#define CAIRN_LEVEL_H

#include <cairn/shape.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A surface of up to 2^26 triangles, solid from both sides. It need not be closed, welded or wound
 * one way. It has no mass, so it serves for queries and for bodies that are not dynamic. A query's
 * `part` is the triangle's index; triangles with no area are never met. */
typedef struct cairn_mesh_def {
    const cairn_vec3 *vertices;
    const uint32_t *indices; /* three for each triangle */
    int vertex_count, triangle_count;
    const cairn_material *materials; /* up to 256; with none, the body's material is used */
    int material_count;
    const uint8_t *triangle_materials; /* an index into them for each triangle; NULL means all 0 */
    cairn_allocator allocator;
} cairn_mesh_def;

/* No triangles and no materials, with the C library's memory. */
CAIRN_API cairn_mesh_def cairn_mesh_defaults(void);

/* The mesh, for the caller to release; NULL on failure. */
CAIRN_API cairn_shape *cairn_shape_mesh(const cairn_mesh_def *def);

/* Terrain of up to 2^27 samples, centred on the origin in x and z. It has no mass. The cell between
 * rows r and r + 1 and columns c and c + 1 has the index r * (columns - 1) + c. Its triangles are
 * twice that and the next, cut along the diagonal from its lowest x and z. */
typedef struct cairn_heightfield_def {
    const float *heights;            /* y at [row * columns + column], in metres */
    int columns, rows;               /* along x and along z; at least 2 */
    float spacing_x, spacing_z;      /* metres between samples; 1 by default */
    const bool *holes;               /* whether each cell is left out; NULL means none is */
    const cairn_material *materials; /* as for a mesh */
    int material_count;
    const uint8_t *triangle_materials;
    cairn_allocator allocator;
} cairn_heightfield_def;

/* No samples, a spacing of 1 m, and the C library's memory. */
CAIRN_API cairn_heightfield_def cairn_heightfield_defaults(void);

/* The height field, for the caller to release; NULL on failure. */
CAIRN_API cairn_shape *cairn_shape_heightfield(const cairn_heightfield_def *def);

/* One part of a compound. */
typedef struct cairn_child {
    const cairn_shape *shape; /* convex, an SDF or a compound; the compound takes a reference */
    cairn_vec3 position;      /* in the compound's frame */
    cairn_quat rotation;
    const cairn_material *material; /* NULL for the body's; a nested child's own comes first */
} cairn_child;

/* No shape, at the origin, unturned. */
CAIRN_API cairn_child cairn_child_defaults(void);

/* Shapes fixed to one another, up to 2^20 with those of nested compounds. Its mass is the sum of
 * theirs, so an overlap counts twice. A query's `part` is the index in `children`. */
typedef struct cairn_compound_def {
    const cairn_child *children;
    int child_count;
    cairn_allocator allocator;
} cairn_compound_def;

/* No children, and the C library's memory. */
CAIRN_API cairn_compound_def cairn_compound_defaults(void);

/* The compound, for the caller to release; NULL on failure. */
CAIRN_API cairn_shape *cairn_shape_compound(const cairn_compound_def *def);

#ifdef __cplusplus
}
#endif
#endif
