/* A mesh as its file is read: vertices and polygons in, triangles out. */
#ifndef CAIRN_ENGINE_IO_MESH_MESH_H
#define CAIRN_ENGINE_IO_MESH_MESH_H

#include "base/dvec3.h"
#include "engine/io/fail.h"
#include "engine/io/file.h"

/* An STL file has three vertices for each triangle. */
enum { MAX_MESH_TRIANGLES = 20000000, MAX_MESH_VERTICES = 3 * MAX_MESH_TRIANGLES };

typedef struct mesh_draft {
    contents file;
    const cairn_load_def *load;
    arena memory;
    LIST(vec3) vertices;
    LIST(uint32_t) corners; /* of each polygon in turn; the reader checks that they are vertices */
    LIST(int) polygon_ends; /* places in `corners` */
    int triangle_count;
} mesh_draft;

/* The errors of these three lack a place, for the reader to add. */
bool cairn__mesh_add_vertex(mesh_draft *mesh, dvec3 vertex);
bool cairn__mesh_add_corner(mesh_draft *mesh, uint32_t vertex);
/* A polygon with fewer than three corners has no surface, and is dropped. */
bool cairn__mesh_end_polygon(mesh_draft *mesh);

/* Corners added since the last polygon ended. */
static inline int open_corners(const mesh_draft *mesh)
{
    const int ended = mesh->polygon_ends.count;
    return mesh->corners.count - (ended > 0 ? mesh->polygon_ends.items[ended - 1] : 0);
}

bool cairn__read_obj(mesh_draft *mesh);
bool cairn__read_stl(mesh_draft *mesh);
bool cairn__read_ply(mesh_draft *mesh);

/* Any other format, which only a build with Assimp reads. */
bool cairn__read_with_assimp(mesh_draft *mesh);

/* Writes three indices for each of the draft's triangles. */
bool cairn__triangulate(mesh_draft *mesh, uint32_t *indices);

/* Reads a file in the format that its extension names. The result is in `memory`. */
bool cairn__mesh_read(const char *path, dvec3 scale, const cairn_load_def *load, arena *memory,
                      cairn_mesh_file *result);

#endif
