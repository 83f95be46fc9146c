/* Smooth convex shapes, which collide on their true curved surfaces. As in shape.h, a function that
 * makes one returns a reference for the caller to release, or NULL, and copies its arrays. */
#ifndef CAIRN_SMOOTH_H
#define CAIRN_SMOOTH_H

#include <cairn/pair.h>

#ifdef __cplusplus
extern "C" {
#endif

/* An ellipsoid about the origin, from the C library's memory. Radii are in metres. */
CAIRN_API cairn_shape *cairn_shape_ellipsoid(cairn_vec3 radii);

/* The solid (|x/a|^(2/e2) + |z/c|^(2/e2))^(e2/e1) + |y/b|^(2/e1) <= 1. Each exponent is between
 * 0 (square) and 2 (pointed). Where both are 1, the shape's kind is CAIRN_SHAPE_ELLIPSOID. */
typedef struct cairn_superquadric_def {
    cairn_vec3 radii;       /* a, b and c, in metres */
    float profile_exponent; /* e1, which shapes it as seen from the side */
    float section_exponent; /* e2, which shapes it as seen from above */
    cairn_allocator allocator;
} cairn_superquadric_def;

/* No radii, and the exponents of an ellipsoid. */
CAIRN_API cairn_superquadric_def cairn_superquadric_defaults(void);

/* The superquadric, for the caller to release; NULL on failure. */
CAIRN_API cairn_shape *cairn_shape_superquadric(const cairn_superquadric_def *def);

/* The most points in a smooth hull, or in the profile of a revolved solid. */
#define CAIRN_SMOOTH_MAX_POINTS 256

/* A rounded solid around some points. Along a unit vector d, it reaches beyond `centre` by
 * (sum of max((point - centre) . d, 0)^sharpness)^(1 / sharpness). That is further than any of the
 * points, and tends to their convex hull as the sharpness grows. */
typedef struct cairn_smooth_hull_def {
    const cairn_vec3 *points;
    int point_count;   /* 4 to CAIRN_SMOOTH_MAX_POINTS */
    cairn_vec3 centre; /* inside the points' convex hull */
    float sharpness;   /* 2 to 10,000; whole numbers are fastest */
    cairn_allocator allocator;
} cairn_smooth_hull_def;

/* No points, the centre at the origin, and a sharpness of 20. */
CAIRN_API cairn_smooth_hull_def cairn_smooth_hull_defaults(void);

/* The smooth hull, for the caller to release; NULL on failure. */
CAIRN_API cairn_shape *cairn_shape_smooth_hull(const cairn_smooth_hull_def *def);

/* What to fit a smooth hull to: the convex hull of any points, such as a mesh's vertices. */
typedef struct cairn_smooth_fit_def {
    const cairn_vec3 *points;
    int point_count;
    int max_vertices; /* the smooth hull's points: 4 to CAIRN_SMOOTH_MAX_POINTS */
    float sharpness;  /* 2 to 10,000, or 0 for whichever of 5, 10, 20, 40 and 80 fits best */
    cairn_allocator allocator;
} cairn_smooth_fit_def;

/* What cairn_smooth_hull_fit found. */
typedef struct cairn_smooth_fit {
    cairn_smooth_hull_def hull; /* ready for cairn_shape_smooth_hull */
    /* Metres between the two solids' supporting planes, over some thousands of directions. The
     * greatest is how far either surface strays from the other. */
    float mean_error, max_error;
} cairn_smooth_fit;

/* No points, 20 vertices, and the best sharpness. */
CAIRN_API cairn_smooth_fit_def cairn_smooth_fit_defaults(void);

/* Fits a smooth hull by least squares. `vertices` is the caller's, has room for `max_vertices`, and
 * becomes `fit->hull.points`. */
CAIRN_API cairn_status cairn_smooth_hull_fit(const cairn_smooth_fit_def *def, cairn_vec3 *vertices,
                                             cairn_smooth_fit *fit);

/* A point of an outline that is turned about the Y axis, in metres. */
typedef struct cairn_profile_point {
    float radius, height;
} cairn_profile_point;

/* A rounded solid of revolution around the origin: the smooth hull's sum, in which a point reaches
 * radius * sqrt(dx^2 + dz^2 + flatness * dy^2) + height * dy along d. */
typedef struct cairn_revolved_def {
    const cairn_profile_point *profile;
    int point_count; /* 1 to CAIRN_SMOOTH_MAX_POINTS */
    float sharpness; /* 2 to 10,000; whole numbers are fastest */
    float flatness;  /* 0 to 100; an end of radius r bulges by r * sqrt(flatness) */
    cairn_allocator allocator;
} cairn_revolved_def;

/* No profile, a sharpness of 40 and a flatness of 0.001. */
CAIRN_API cairn_revolved_def cairn_revolved_defaults(void);

/* The solid, for the caller to release; NULL on failure. */
CAIRN_API cairn_shape *cairn_shape_revolved(const cairn_revolved_def *def);

/* Any convex solid whose support function has two derivatives. Mass and bounds are found by
 * sampling it. */
typedef struct cairn_smooth_def {
    /* Returns the furthest point along the unit `direction`, in the shape's frame. Unless `hessian`
     * is NULL, it also stores there that point's derivatives by the direction's x, y and z: the
     * columns of the support function's Hessian. Called from many threads at once. */
    cairn_dvec3 (*support)(void *context, cairn_dvec3 direction, cairn_dvec3 hessian[3]);
    void *context; /* must outlive the shape */
    /* No radius of curvature is below this many metres. 0 is always right, but slower. */
    float least_radius;
    cairn_allocator allocator;
} cairn_smooth_def;

/* No function, a least radius of 0, and the C library's memory. */
CAIRN_API cairn_smooth_def cairn_smooth_defaults(void);

/* The solid, for the caller to release; NULL on failure. */
CAIRN_API cairn_shape *cairn_shape_smooth(const cairn_smooth_def *def);

/* How fast the parts of a cairn_distance change, in the world's frame. */
typedef struct cairn_distance_rate {
    float distance;
    cairn_vec3 normal, point_a, point_b;
} cairn_distance_rate;

/* A pair's distance, and its rates for each metre that a shape moves along the world's x, y and z
 * axes, and for each radian that it turns about those axes through its pose's position. */
typedef struct cairn_distance_derivatives {
    cairn_distance value;
    cairn_distance_rate move_a[3], turn_a[3], move_b[3], turn_b[3];
} cairn_distance_derivatives;

/* For two shapes that are each smooth or a sphere, apart or overlapping. CAIRN_ERROR_UNSUPPORTED
 * for others, for a superquadric with an exponent below 0.7 or a revolved solid of flatness 0, and
 * at a pose where the normal is free to turn, as between concentric spheres. */
CAIRN_API cairn_status cairn_pair_derivatives(const cairn_pair_def *pair,
                                              cairn_distance_derivatives *result);

#ifdef __cplusplus
}
#endif
#endif
