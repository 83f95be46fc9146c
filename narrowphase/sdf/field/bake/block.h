/* Signed distances on a small cube of nodes. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_BAKE_BLOCK_H
#define CAIRN_NARROWPHASE_SDF_FIELD_BAKE_BLOCK_H

#include "narrowphase/sdf/field/bake/skin.h"
#include "narrowphase/sdf/field/grid.h"

typedef struct mesh_distance {
    const mesh_solid *solid;
    const mesh_skin *skin;
    const nearest_kernel *nearest;
} mesh_distance;

/* Node (x, y, z) is at origin + spacing * (first + (x, y, z)): two blocks give the same bits for
 * the position of a node that they share. */
typedef struct node_block {
    vec3 origin;
    float spacing;
    int first[3];
} node_block;

/* Of BRICK_SIDE nodes a side, x fastest. */
void cairn__block_measure(const mesh_distance *mesh, const node_block *block,
                          float values[BRICK_NODES]);

/* The whole grid, in the shape's frame, with cells of `cell` in the solid's. NULL on failure. */
grid_field *cairn__grid_bake(const mesh_solid *solid, const mesh_skin *skin, float cell,
                             bake_job *job);

#endif
