/* Questions about two placed shapes. They need no world, and are safe from any thread. */
#ifndef CAIRN_PAIR_H
#define CAIRN_PAIR_H

#include <cairn/shape.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The method that answers for a pair of shapes. */
typedef enum cairn_solver {
    CAIRN_SOLVER_AUTO = 0, /* whichever is best for the pair; never in an answer */
    CAIRN_SOLVER_CLOSED_FORM,
    CAIRN_SOLVER_GJK,     /* GJK and EPA: any convex pair */
    CAIRN_SOLVER_CD_DUAL, /* boxes and hulls: overlap and travel */
    CAIRN_SOLVER_RTR,     /* the Riemannian trust region: smooth pairs */
    CAIRN_SOLVER_SDF      /* a signed distance field against anything */
} cairn_solver;

/* "auto", "closed-form", "gjk", "cd-dual", "rtr" or "sdf"; NULL past the last. Cairn owns it. */
CAIRN_API const char *cairn_solver_name(cairn_solver solver);

/* Two shapes, borrowed for the call, and where they stand in the world. */
typedef struct cairn_pair_def {
    const cairn_shape *shape_a, *shape_b;
    cairn_pose pose_a, pose_b;
    cairn_solver solver; /* a named one answers by itself, or the call is CAIRN_ERROR_UNSUPPORTED */
} cairn_pair_def;

/* No shapes, identity poses, and CAIRN_SOLVER_AUTO. */
CAIRN_API cairn_pair_def cairn_pair_defaults(void);

/* What cairn_pair_overlap found. */
typedef struct cairn_overlap {
    bool overlap;
    bool converged; /* false if the solver stopped at its iteration limit */
    cairn_solver solver;
    int iterations;
} cairn_overlap;

/* Whether two shapes overlap. It stops as soon as it knows, so it is cheaper than the distance. */
CAIRN_API cairn_status cairn_pair_overlap(const cairn_pair_def *pair, cairn_overlap *result);

/* What cairn_pair_distance found, in metres. */
typedef struct cairn_distance {
    float distance;               /* the gap, or minus the depth of penetration */
    cairn_vec3 normal;            /* unit, from a to b */
    cairn_dvec3 point_a, point_b; /* in the world; point_b - point_a = distance * normal */
    bool converged;               /* false if this is only the best found within the limit */
    cairn_solver solver;
    int iterations;
} cairn_distance;

/* The signed distance between two shapes, with its normal and witness points. */
CAIRN_API cairn_status cairn_pair_distance(const cairn_pair_def *pair, cairn_distance *result);

/* What cairn_pair_travel found, in metres. */
typedef struct cairn_travel {
    bool overlap;      /* before b moves */
    bool touches;      /* false if b never meets a; the next three are then zero */
    float distance;    /* that b moves until it touches a or, if they overlap, until it leaves a */
    cairn_vec3 normal; /* there: unit, from a to b */
    cairn_dvec3 point; /* there: one that the two share, in the world */
    bool converged;    /* false if the solver stopped at its iteration limit */
    int iterations;
} cairn_travel;

/* The distance along `direction` (in the world, of any length but zero) that b can move without
 * turning before it touches a, or must move to leave it. By CD-Dual, so for boxes and hulls only.
 */
CAIRN_API cairn_status cairn_pair_travel(const cairn_pair_def *pair, cairn_vec3 direction,
                                         cairn_travel *result);

#ifdef __cplusplus
}
#endif
#endif
