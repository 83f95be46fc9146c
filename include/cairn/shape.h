/* Shapes: immutable, counted, and shared freely between bodies, worlds and threads.
 * A function that makes one returns a reference for the caller to release, or NULL on failure, and
 * copies every array it is given. Y is the axis of every shape that has one. */
#ifndef CAIRN_SHAPE_H
#define CAIRN_SHAPE_H

#include <cairn/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Opaque. Its sizes and points are in metres, in its own frame. */
typedef struct cairn_shape cairn_shape;

/* What a shape is. */
typedef enum cairn_shape_kind {
    CAIRN_SHAPE_NONE = 0,
    CAIRN_SHAPE_SPHERE,
    CAIRN_SHAPE_CAPSULE,
    CAIRN_SHAPE_BOX,
    CAIRN_SHAPE_CYLINDER,
    CAIRN_SHAPE_CONE,
    CAIRN_SHAPE_HULL,
    CAIRN_SHAPE_CONVEX, /* a user's support function */
    CAIRN_SHAPE_ELLIPSOID,
    CAIRN_SHAPE_SUPERQUADRIC,
    CAIRN_SHAPE_SMOOTH_HULL,
    CAIRN_SHAPE_REVOLVED,
    CAIRN_SHAPE_SMOOTH, /* a user's twice-differentiable support function */
    CAIRN_SHAPE_SDF,
    CAIRN_SHAPE_MESH,
    CAIRN_SHAPE_HEIGHTFIELD,
    CAIRN_SHAPE_COMPOUND
} cairn_shape_kind;

/* How a surface grips and bounces. */
typedef struct cairn_material {
    float friction;    /* Coulomb's coefficient, 0 to a million; a pair uses the geometric mean */
    float restitution; /* 0 to 1; a pair uses the larger */
} cairn_material;

/* A solid's mass (kg), its centre in the shape's frame, and its inertia about that (kg m^2). */
typedef struct cairn_mass {
    float mass;
    cairn_vec3 centre;
    cairn_mat3 inertia;
} cairn_mass;

/* The simple shapes, in metres and centred on their bounds, from the C library's memory. */
CAIRN_API cairn_shape *cairn_shape_sphere(float radius);
CAIRN_API cairn_shape *cairn_shape_box(cairn_vec3 half_extents);
/* `half_height` is half the straight part. */
CAIRN_API cairn_shape *cairn_shape_capsule(float radius, float half_height);
/* Exact, not faceted. */
CAIRN_API cairn_shape *cairn_shape_cylinder(float radius, float half_height);
/* Exact, with its tip at +half_height. */
CAIRN_API cairn_shape *cairn_shape_cone(float radius, float half_height);

/* One of the five shapes above, for a caller with its own allocator. */
typedef struct cairn_primitive_def {
    cairn_shape_kind kind;
    float radius, half_height;
    cairn_vec3 half_extents;
    cairn_allocator allocator;
} cairn_primitive_def;

/* A sphere, with every size 0.5 m, and the C library's memory. */
CAIRN_API cairn_primitive_def cairn_primitive_defaults(void);

/* The shape of that kind, for the caller to release; NULL on failure. */
CAIRN_API cairn_shape *cairn_shape_primitive(const cairn_primitive_def *def);

/* The convex hull of any points. A flat one has no mass, so it serves for queries and for bodies
 * that are not dynamic. */
typedef struct cairn_hull_def {
    const cairn_vec3 *points;
    int point_count;
    int max_vertices; /* simplify to at most this many, 4 or more; 0 keeps them all */
    cairn_allocator allocator;
} cairn_hull_def;

/* No points, every vertex kept, and the C library's memory. */
CAIRN_API cairn_hull_def cairn_hull_defaults(void);

/* The hull, for the caller to release; NULL on failure. */
CAIRN_API cairn_shape *cairn_shape_hull(const cairn_hull_def *def);

/* Any convex solid, given by its support function. Mass and bounds are found by sampling it. */
typedef struct cairn_convex_def {
    /* The furthest point along the unit `direction`, in the shape's frame. Called from many
     * threads at once. */
    cairn_dvec3 (*support)(void *context, cairn_dvec3 direction);
    void *context; /* must outlive the shape */
    cairn_allocator allocator;
} cairn_convex_def;

/* No function, and the C library's memory. */
CAIRN_API cairn_convex_def cairn_convex_defaults(void);

/* The solid, for the caller to release; NULL on failure. */
CAIRN_API cairn_shape *cairn_shape_convex(const cairn_convex_def *def);

/* Takes another reference, and returns `shape`. */
CAIRN_API cairn_shape *cairn_shape_retain(const cairn_shape *shape);

/* Gives up a reference; the last one frees the shape. NULL is ignored. */
CAIRN_API void cairn_shape_release(const cairn_shape *shape);

/* What the shape is; CAIRN_SHAPE_NONE for NULL. */
CAIRN_API cairn_shape_kind cairn_shape_kind_of(const cairn_shape *shape);

/* A box that holds the shape at `pose`. */
CAIRN_API cairn_aabb cairn_shape_bounds(const cairn_shape *shape, cairn_pose pose);

/* The solid's mass at `density` (kg/m^3); zero for a shape with no volume. */
CAIRN_API cairn_mass cairn_shape_mass(const cairn_shape *shape, float density);

/* A surface to draw, in the shape's frame. Normals are smooth on curved parts and flat on faces. */
typedef struct cairn_triangles {
    const cairn_vec3 *positions, *normals;
    const uint32_t *indices; /* three for each triangle, anticlockwise from outside */
    int vertex_count, triangle_count;
} cairn_triangles;

/* Triangles for any shape, from the shape's allocator. Destroy them when done. */
CAIRN_API cairn_triangles *cairn_shape_triangles(const cairn_shape *shape);

/* Frees the triangles and their arrays. NULL is ignored. */
CAIRN_API void cairn_triangles_destroy(cairn_triangles *triangles);

#ifdef __cplusplus
}
#endif
#endif
