/* What the box, the triangle and the hull share in being made. */
#ifndef CAIRN_NARROWPHASE_SHAPES_POLYTOPE_H
#define CAIRN_NARROWPHASE_SHAPES_POLYTOPE_H

#include "narrowphase/shapes/hull.h"

extern const shape_methods cairn__hull_methods;

static inline size_t polytope_scan_size(int vertex_count)
{
    return (size_t)((vertex_count + MAX_LANES - 1) / MAX_LANES) * 3 * MAX_LANES;
}

static inline size_t polytope_starts_size(int start_cells)
{
    return 6 * (size_t)start_cells * (size_t)start_cells;
}

/* These write the tables that `p->scan` and `p->starts` are to point to. */
void cairn__polytope_fill_scan(const polytope *p, float *scan);
void cairn__polytope_fill_starts(const polytope *p, uint32_t *starts);

bool cairn__polytope_cast_ray(const cairn_shape *shape, const ray *r, ray_hit *hit);
bool cairn__polytope_tessellate(const cairn_shape *shape, triangle_builder *builder);

#endif
