/* What the box, the triangle and the hull share, beyond their layout. */
#ifndef CAIRN_NARROWPHASE_SHAPES_POLYTOPE_H
#define CAIRN_NARROWPHASE_SHAPES_POLYTOPE_H

#include "narrowphase/shapes/hull.h"

extern const shape_methods cairn__hull_methods;

static inline size_t polytope_scan_size(int vertex_count)
{
    return (size_t)((vertex_count + MAX_LANES - 1) / MAX_LANES) * 3 * MAX_LANES;
}

/* In bytes; 0 up to the scan limit. */
size_t cairn__polytope_starts_size(int vertex_count);

/* These write the tables that `p->scan` and `p->starts` point to. The cells start zeroed. */
void cairn__polytope_fill_scan(const polytope *p, float *scan);
void cairn__polytope_fill_starts(const polytope *p, polytope_starts *starts);

bool cairn__polytope_cast_ray(const cairn_shape *shape, const ray *r, ray_hit *hit);
bool cairn__polytope_tessellate(const cairn_shape *shape, triangle_builder *builder);

#define NO_CORNER UINT32_MAX

/* The corner whose edge the line passes furthest outside. The face looks against `direction`. Two
 * faces find exactly opposite values for the edge that they share, so no line slips between. */
static inline uint32_t corner_passed(const polytope *p, uint32_t face, dvec3 origin,
                                     dvec3 direction)
{
    uint32_t worst = NO_CORNER, previous = p->face_first[face + 1] - 1;
    double furthest = 0;
    dvec3 tail = dvec3_sub(polytope_vertex(p, p->corner_vertices[previous]), origin);
    for (uint32_t c = p->face_first[face]; c < p->face_first[face + 1]; previous = c++) {
        const dvec3 head = dvec3_sub(polytope_vertex(p, p->corner_vertices[c]), origin);
        const double outside = dvec3_dot(dvec3_cross(tail, head), direction);
        worst = outside > furthest ? previous : worst;
        furthest = max_double(outside, furthest);
        tail = head;
    }
    return worst;
}

#endif
