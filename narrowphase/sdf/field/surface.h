/* A field's surface as triangles, and what is worked out from them. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_SURFACE_H
#define CAIRN_NARROWPHASE_SDF_FIELD_SURFACE_H

#include "narrowphase/sdf/field/field.h"
#include "narrowphase/shapes/shape.h"

/* A cell of the lattice that the surface passes through. Corner i is at `min`, moved by `size`
 * along each axis whose bit is set in i. */
typedef struct surface_cell {
    vec3 min, size;
    float corners[8];
} surface_cell;

/* False, with nothing to release, if memory runs out. An empty solid has no triangles. */
bool cairn__surface_extract(const sdf_field *field, float spacing, const cairn_allocator *allocator,
                            field_surface *surface);
void cairn__surface_release(field_surface *surface, const cairn_allocator *allocator);

/* The cell's vertex, on the zero set, and the normal there. */
vec3 cairn__surface_vertex(const sdf_field *field, const surface_cell *cell, vec3 *normal);

/* Drops the triangles that the surface can do without, moving it by well under `tolerance`.
 * Vertices keep their places, used or not. False if memory runs out. */
bool cairn__surface_simplify(field_surface *surface, float tolerance,
                             const cairn_allocator *allocator);

/* Sets the shape's volume, centre, inertia and reach. False if there is no volume. */
bool cairn__surface_weigh(const sdf_field *field, const field_surface *surface, cairn_shape *shape);

/* Adds a surface to draw. False if memory runs out. */
bool cairn__surface_draw(const sdf_field *field, float spacing, triangle_builder *builder);

/* Twice the triangle's area, along its normal. */
static inline vec3 surface_area_vector(const field_surface *surface, const uint32_t corners[3])
{
    const vec3 a = surface->positions[corners[0]];
    return vec3_cross(vec3_sub(surface->positions[corners[1]], a),
                      vec3_sub(surface->positions[corners[2]], a));
}

#endif
