/* The part of a solid's facets that distances are measured to. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_BAKE_SKIN_H
#define CAIRN_NARROWPHASE_SDF_FIELD_BAKE_SKIN_H

#include "base/simd.h"
#include "narrowphase/sdf/field/bake/solid.h"

/* A facet in a frame of its own, with corners at (0, 0), (length, 0) and (apex_x, apex_y). The
 * first edge is the longest, and apex_y is not negative. */
typedef struct flat_facet {
    vec3 origin, x, y, z;
    float length, apex_x, apex_y;
    float inverse_left, inverse_right; /* of the squared lengths of the edges to the apex */
} flat_facet;

typedef struct mesh_skin {
    ARRAY(facet) facets;
    facet_tree tree;
    flat_facet *flats; /* in the tree's order */
} mesh_skin;

/* Points that are close together, and the facet nearest to each. */
typedef struct nearest_packet {
    float x[MAX_LANES], y[MAX_LANES], z[MAX_LANES];
    float squared[MAX_LANES];
    int32_t place[MAX_LANES]; /* in the tree's order */
} nearest_packet;

typedef struct nearest_kernel {
    void (*find)(const mesh_skin *skin, nearest_packet *packet);
} nearest_kernel;

LANES_DECLARE(nearest_kernel, cairn__nearest_kernel);

/* The thickness of the thinner walls, which a tenth of the area is below; at most `limit`. */
float cairn__solid_wall_thickness(const mesh_solid *solid, float limit);

/* Leaves out what is buried in the solid, and thickens what is too thin for a grid of `cell`.
 * Release the skin even if this fails. */
bool cairn__skin_build(mesh_skin *skin, const mesh_solid *solid, float cell, bake_job *job);
void cairn__skin_release(mesh_skin *skin, const cairn_allocator *allocator);

#endif
