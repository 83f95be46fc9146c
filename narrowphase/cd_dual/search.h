/* CD-Dual's search (Choi, Li, Wang and Cameron), on the Minkowski difference M = a - b of two
 * polytopes, which is never built. All of it is in a's frame.
 *
 * The search finds the face through which the line t * direction leaves M. Each plane that supports
 * M and faces along the line meets it at or after that face, so the face has the least t. With the
 * line drawn from a point c of M through the origin, a plane's signed distance in dual space (the
 * paper's equation 1) is -t / (|c| (|c| + t)), which falls as t rises. So planes are ranked by t,
 * which needs no c, and serves as well for a line that misses M. */
#ifndef CAIRN_NARROWPHASE_CD_DUAL_SEARCH_H
#define CAIRN_NARROWPHASE_CD_DUAL_SEARCH_H

#include "narrowphase/pair.h"
#include "narrowphase/shapes/polytope.h"

enum { OF_A, OF_B, OF_NEITHER };

/* A plane whose normal is nearer than this to a right angle with the line runs along it. */
static const double GRAZING = 1e-12;

/* Faces that look less along the line than this are left to Search-EE, since a plane that the line
 * grazes tells poorly where they meet. */
static const double LEAST_FACING = 0.02;

/* What a scan in floats may fall short by, as a share of the reach. */
static const double SCAN_SHORTFALL = 8 * (double)FLT_EPSILON;

/* One polytope as a term of M: b is mirrored through the origin. */
typedef struct dual_term {
    const polytope *polytope;
    transform placement;
} dual_term;

/* A plane that supports M, at the sum of a vertex of each term. */
typedef struct dual_plane {
    dvec3 normal;  /* unit, out of M, and so from a to b */
    double offset; /* minus the gap between the shapes along the normal */
    uint32_t vertex[2];
    int owner; /* the term whose face it is parallel to, or OF_NEITHER */
    uint32_t face;
} dual_plane;

typedef enum dual_state {
    DUAL_SEARCHING,
    DUAL_SEPARATED, /* by the best plane, which meets the line before `stop` */
    DUAL_FOUND,     /* the best plane is that of the face through which the line leaves */
    DUAL_MISSED,    /* the line passes M by */
    DUAL_CIRCLED    /* it stopped at its step limit */
} dual_state;

typedef struct dual_search {
    dual_term terms[2];
    dvec3 direction;   /* unit */
    double stop;       /* any plane with a t below this ends the search */
    double size;       /* of the coordinates, for rounding errors */
    double scan_error; /* an offset further than this from 0 may come from a scan alone */
    cairn_simd simd;

    dual_state state;
    dual_plane best;
    uint32_t corner;        /* if the best is a face's: that whose edge the line passes outside */
    double leaves;          /* once found: the t at which the line leaves */
    dvec3 on_a;             /* and a's share of that point */
    uint32_t corners[3][2]; /* once Search-EE has found it: three of its face's, by vertex */
    int steps;
} dual_search;

static inline dvec3 term_vertex(const dual_term *term, uint32_t vertex)
{
    return transform_apply(&term->placement, polytope_vertex(term->polytope, vertex));
}

static inline dvec3 term_direction(const dual_term *term, dvec3 direction)
{
    return dmat3_unapply(&term->placement.rotation, direction);
}

/* The t at which a plane that faces along the line meets it. */
static inline double plane_meets(const dual_search *search, const dual_plane *plane)
{
    return plane->offset / dvec3_dot(plane->normal, search->direction);
}

static inline bool plane_separates(const dual_search *search, const dual_plane *plane)
{
    return plane->offset < search->stop * dvec3_dot(plane->normal, search->direction);
}

/* Sets up the terms. The caller gives the line, and a first plane. */
static inline void dual_prepare(dual_search *search, const shape_pair *pair)
{
    const dmat3 *turn = &pair->b_in_a.rotation;
    const dvec3 span = dvec3_add(dvec3_abs(pair->b_in_a.position),
                                 dvec3_add(dvec3_abs(pair->a->centre), dvec3_abs(pair->b->centre)));
    search->terms[OF_A] = (dual_term){as_polytope(pair->a), {dmat3_identity(), {0, 0, 0}}};
    search->terms[OF_B] = (dual_term){as_polytope(pair->b),
                                      {{dvec3_neg(turn->x), dvec3_neg(turn->y), dvec3_neg(turn->z)},
                                       dvec3_neg(pair->b_in_a.position)}};
    search->size = pair->a->reach + pair->b->reach + span.x + span.y + span.z;
    search->scan_error = SCAN_SHORTFALL * (pair->a->reach + pair->b->reach);
    search->simd = pair->simd;
    search->steps = 0;
}

/* The supporting plane with a given normal, or parallel to a face of one term. */
dual_plane cairn__dual_plane(const dual_search *search, dvec3 normal);
dual_plane cairn__dual_face(const dual_search *search, int owner, uint32_t face, uint32_t hint);

/* A normal near that of the face sought, which faces along the line. */
dvec3 cairn__dual_guess(const dual_search *search, const shape_pair *pair);

/* Starts from a plane that faces along the line, by LEAST_FACING if it is a face's. */
void cairn__dual_begin(dual_search *search, const dual_plane *first);

/* The three phases; each does nothing once the search has ended. Search-FV is the first with OF_A,
 * Search-VF the same with OF_B, and Search-EE the second, which always ends it. */
void cairn__dual_search_faces(dual_search *search, int owner);
void cairn__dual_search_edges(dual_search *search);

/* Whether the line leaves, at a t of 0 or more, through the face that `corners` gave in an earlier
 * search. Any vertices will do, since their sums are in M whether or not they are on its surface.
 */
bool cairn__dual_confirm(const dual_search *search);

#endif
