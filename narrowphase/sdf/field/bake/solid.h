/* The solid that a user's triangles mean, however they are flawed. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_BAKE_SOLID_H
#define CAIRN_NARROWPHASE_SDF_FIELD_BAKE_SOLID_H

#include "base/dvec3.h"
#include "narrowphase/sdf/field/bake/facet_tree.h"
#include "narrowphase/sdf/field/bake/job.h"

/* How a facet joins the others. */
typedef struct facet_links {
    int32_t
        edges[3]; /* after each corner: twice the edge's number, plus 1 if it is run backwards */
    bool doubled; /* the mesh had it more than once */
} facet_links;

/* The facets below a node of the tree, as they seem from afar. */
typedef struct far_source {
    vec3 centre;
    float radius_squared;
    vec3 area_vector;
    float area;
    vec3 rim_vector; /* the sum of their rim edges */
    bool has_rim;
} far_source;

typedef struct mesh_solid {
    dvec3 centre; /* a point p of the solid is at centre + size * p in the shape's frame */
    double size;
    facet *facets;
    facet_links *links;
    int facet_count, edge_count;
    double area;
    facet_tree tree;
    far_source *sources; /* one for each node */
} mesh_solid;

/* The stages that make a solid, in order. Each is false on failure. */

/* Scales the triangles, joins their vertices and edges, and drops repeats. */
bool cairn__solid_weld(mesh_solid *solid, const bake_job *job);
/* Turns every facet outwards, and finds the sheets and the rims of holes. Needs the tree. */
bool cairn__solid_orient(mesh_solid *solid, bake_job *job);
bool cairn__solid_sum_sources(mesh_solid *solid, const cairn_allocator *allocator);

/* About 1 inside and 0 outside; more where parts overlap, and in between near a hole. */
float cairn__solid_winding(const mesh_solid *solid, vec3 point);

/* About how far `point` is from the surface that spans a hole, given its winding number. */
float cairn__solid_cap_distance(const mesh_solid *solid, vec3 point, float winding);

static inline bool winding_is_inside(float winding)
{
    return winding > 0.5f;
}

#endif
