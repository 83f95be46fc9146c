/* What every shape has. A kind of shape is a struct that begins with a cairn_shape, and a table of
 * methods. Everything here is in the shape's own frame. */
#ifndef CAIRN_NARROWPHASE_SHAPES_SHAPE_H
#define CAIRN_NARROWPHASE_SHAPES_SHAPE_H

#include "base/aabb.h"
#include "base/atomic.h"
#include "base/memory.h"

#include <cairn/shape.h>

/* Sizes in metres whose mass and inertia a float still holds. */
#define MIN_SHAPE_SIZE 1e-6
#define MAX_SHAPE_SIZE 1e6

/* The product of two coefficients, and of that with an impulse, must fit a float. */
#define MAX_FRICTION 1e6

enum { SHAPE_KIND_COUNT = CAIRN_SHAPE_COMPOUND + 1 };

/* Collects the surface that cairn_shape_triangles returns. */
typedef struct triangle_builder triangle_builder;

/* The points origin + t * direction, for t from 0 to `length`; the direction is a unit vector. */
typedef struct ray {
    dvec3 origin, direction;
    double length;
} ray;

/* A ray that starts inside a solid hits it at 0, with the normal against the ray. */
typedef struct ray_hit {
    double distance;
    dvec3 normal;
    uint32_t part; /* the triangle or child, or 0 */
} ray_hit;

/* A convex or SDF piece of a mesh, height field or compound. It lasts for one visit. */
typedef struct shape_part {
    const cairn_shape *shape;
    const transform *placement;     /* in the whole's frame; NULL where the two are the same */
    uint32_t index;                 /* of the triangle or child */
    const cairn_material *material; /* NULL for the body's */
} shape_part;

/* Returns whether to go on. */
typedef bool part_visitor(void *context, const shape_part *part);

typedef struct shape_methods {
    /* Convex shapes: the furthest point along the unit `direction`, rounding included. `hint` is
     * the vertex to start from and the one found; 0 is always a valid start. */
    dvec3 (*support)(const cairn_shape *shape, dvec3 direction, uint32_t *hint);

    /* Meshes, height fields and compounds: visits every part that may overlap `region`. Returns
     * false if the visitor stopped it. */
    bool (*visit_parts)(const cairn_shape *shape, const aabb *region, part_visitor *visit,
                        void *context);

    /* Bounds at a placement. NULL: those of the local bounds, and of the sphere of `reach`. */
    aabb (*bounds)(const cairn_shape *shape, const transform *placement);

    /* The first hit. NULL for a convex shape: it is found from the support function. */
    bool (*cast_ray)(const cairn_shape *shape, const ray *r, ray_hit *hit);

    /* Adds the surface. NULL for a convex shape: it is found from the support function. False if
     * memory runs out. */
    bool (*tessellate)(const cairn_shape *shape, triangle_builder *builder);

    /* Frees what the shape owns beyond its own block. May be NULL. */
    void (*destroy)(cairn_shape *shape);
} shape_methods;

struct cairn_shape {
    const shape_methods *methods;
    cairn_shape_kind kind;
    dvec3 centre;        /* of mass; of the area or the bounds where there is no volume */
    double reach;        /* no point is further than this from `centre` */
    double inner_radius; /* convex: a ball this big about `centre` fits inside; 0 if flat.
                            Otherwise: about half the thickness of the thinnest part that matters */
    double rounding;     /* a sphere's or capsule's radius about its core, or 0 */
    float roughness;     /* the size of the facets that a bake smooths away, or 0 */
    aabb bounds;
    double volume;
    dmat3 inertia;        /* about `centre`, at a density of 1 */
    uint64_t fingerprint; /* a hash of what defines it, by which a snapshot knows it */
    shared_int references;
    cairn_allocator allocator;
};

/* A zeroed block of `size` bytes that begins with a shape of one reference; NULL on failure, which
 * includes a bad allocator. The caller fills in the geometry. */
void *cairn__shape_allocate(cairn_shape_kind kind, const shape_methods *methods, size_t size,
                            const cairn_allocator *allocator);

/* Whether a radius or a half extent is within the limits; if not, records an error about `name`. */
bool cairn__check_size(float size, const char *name);

aabb cairn__shape_bounds(const cairn_shape *shape, const transform *placement);

static inline bool shape_is_convex(const cairn_shape *shape)
{
    return shape->methods->support != NULL;
}

static inline dvec3 shape_support(const cairn_shape *shape, dvec3 direction, uint32_t *hint)
{
    return shape->methods->support(shape, direction, hint);
}

#endif
