/* One interface over analytic, grid, neural and user fields. Everything is in the shape's frame, in
 * metres, and negative inside. A field is immutable, and safe from any thread. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_FIELD_H
#define CAIRN_NARROWPHASE_SDF_FIELD_FIELD_H

#include "base/aabb.h"

#include <cairn/sdf.h>

/* Near the surface the value is the distance and the gradient about a unit vector; it is not
 * normalised, and may be zero where two parts of the surface are equally near. Further off, inside
 * or out and beyond the bounds too, the value is an estimate that errs towards zero. */
typedef struct field_sample {
    float value;
    vec3 gradient;
} field_sample;

/* Each array has room for `count` rounded up to MAX_LANES. The padding of x, y and z may hold any
 * floats, and that of the results may be overwritten. */
typedef struct field_batch {
    const float *x, *y, *z;
    float *value;
    float *gradient_x, *gradient_y, *gradient_z; /* all NULL for values alone, which is cheaper */
    int count;
} field_batch;

typedef struct interval {
    float low, high;
} interval;

typedef struct sdf_field sdf_field;

typedef struct field_methods {
    /* `simd` is one that can run here, and not CAIRN_SIMD_AUTO. */
    void (*sample)(const sdf_field *field, const field_batch *batch, cairn_simd simd);
    field_sample (*sample_point)(const sdf_field *field, vec3 point);
    interval (*range)(const sdf_field *field, vec3 centre, vec3 half);
} field_methods;

/* Each kind of field is a struct that begins with this, in one block of memory. */
struct sdf_field {
    const field_methods *methods;
    cairn_sdf_kind kind;
    aabb bounds;     /* of the solid */
    float feature;   /* the finest detail that it resolves: a grid's cell, or the like */
    float steepness; /* the surface is at least |value| / steepness away; 1 for a distance */
};

/* The zero set as closed triangles that share their vertices, which lie on it. Its edges are about
 * `spacing` long. Where an analytic solid has sharp edges and corners, vertices lie on them. */
typedef struct field_surface {
    vec3 *positions;
    vec3 *normals;     /* unit, outwards; on a sharp edge, between those of its faces */
    uint32_t *indices; /* three for each triangle, anticlockwise from outside */
    int vertex_count, triangle_count;
    float spacing;
} field_surface;

/* Whether it is a formula, which may have sharp edges, and not fitted to samples. */
static inline bool field_is_exact(const sdf_field *field)
{
    return field->kind == CAIRN_SDF_ANALYTIC || field->kind == CAIRN_SDF_CALLBACK;
}

static inline double longest_side(const aabb *box)
{
    const dvec3 sides = dvec3_sub(box->max, box->min);
    return max_double(sides.x, max_double(sides.y, sides.z));
}

static inline double shortest_side(const aabb *box)
{
    const dvec3 sides = dvec3_sub(box->max, box->min);
    return min_double(sides.x, min_double(sides.y, sides.z));
}

/* The same bits as field_sample_batch gives. */
static inline field_sample field_sample_at(const sdf_field *field, vec3 point)
{
    return field->methods->sample_point(field, point);
}

static inline void field_sample_batch(const sdf_field *field, const field_batch *batch,
                                      cairn_simd simd)
{
    field->methods->sample(field, batch, simd);
}

/* Holds every value in the box. */
static inline interval field_range(const sdf_field *field, vec3 centre, vec3 half)
{
    return field->methods->range(field, centre, half);
}

#endif
