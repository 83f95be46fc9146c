/* The triangles around each vertex of a surface. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_SURFACE_RINGS_H
#define CAIRN_NARROWPHASE_SDF_FIELD_SURFACE_RINGS_H

#include "narrowphase/sdf/field/surface.h"

/* The places in `indices` that name vertex v are corners[first[v]] up to corners[first[v + 1]]. */
typedef struct surface_rings {
    int32_t *first, *corners;
} surface_rings;

/* One block, which releasing `first` frees; that is NULL on failure. */
static inline surface_rings rings_allocate(const field_surface *surface,
                                           const cairn_allocator *allocator)
{
    const size_t starts = (size_t)surface->vertex_count + 2;
    int32_t *block =
        cairn__allocate(allocator, starts + 3 * (size_t)surface->triangle_count, sizeof *block);
    return (surface_rings){block, block ? block + starts : NULL};
}

static inline void rings_fill(const surface_rings *rings, const field_surface *surface)
{
    for (int v = 0; v < surface->vertex_count + 2; v++) rings->first[v] = 0;
    for (int i = 0; i < 3 * surface->triangle_count; i++) rings->first[surface->indices[i] + 2]++;
    for (int v = 0; v < surface->vertex_count; v++) rings->first[v + 2] += rings->first[v + 1];
    for (int i = 0; i < 3 * surface->triangle_count; i++)
        rings->corners[rings->first[surface->indices[i] + 1]++] = i;
}

/* The vertex `steps` further round the triangle from the place `corner` in `indices`. */
static inline uint32_t vertex_after(const field_surface *surface, int corner, int steps)
{
    return surface->indices[corner - corner % 3 + (corner + steps) % 3];
}

#endif
