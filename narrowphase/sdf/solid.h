/* An SDF or a convex shape as the SDF pipeline sees it: points on a surface, and a distance field.
 */
#ifndef CAIRN_NARROWPHASE_SDF_SOLID_H
#define CAIRN_NARROWPHASE_SDF_SOLID_H

#include "narrowphase/pair.h"
#include "narrowphase/sdf/field/expression.h"
#include "narrowphase/sdf/parts.h"

enum { MAX_CONVEX_FANS = 4 };

/* Where a solid's distances come from. */
typedef enum solid_form {
    FORM_FIELD,
    FORM_PRIMITIVE,
    FORM_POLYTOPE, /* its faces and edges, if they are few */
    FORM_SUPPORT   /* a convex solver, one point at a time */
} solid_form;

/* Its frame is its shape's, moved to `origin`, so that floats are fine where the contact is. */
typedef struct pair_solid {
    solid_form form;
    const cairn_shape *shape;
    const sdf_field *field; /* these two are NULL for a convex shape */
    const sdf_parts *parts;
    expression_step primitive;
    dvec3 origin;
    float spacing;    /* the length over which its surface is searched from one point */
    float grain;      /* below this length its gradient is noise; 0 if it is exact */
    float rounding;   /* of its values */
    float half_wall;  /* half the thickness of its thinnest part */
    float per_value;  /* a value times this is no more than the distance */
    bool is_implicit; /* whether values must be divided by the gradient's length */
    bool is_sheet;    /* flat, with no inside */
} pair_solid;

/* One solid's surface in the other's field. */
typedef struct pair_side {
    const pair_solid *own, *other;
    mat3 rotation; /* from own's frame to other's */
    vec3 position;
    cairn_simd simd;
} pair_side;

/* sides[0] is a's surface, in a's frame. It points into itself, so it must not be copied. */
typedef struct solid_pair {
    pair_solid solids[2];
    pair_side sides[2];
} solid_pair;

/* Of b in a's frame, as it is kept from step to step. Zeroed, it is none. */
typedef struct kept_pose {
    mat3 rotation;
    vec3 position;
} kept_pose;

/* Shape a is an SDF; b is an SDF or convex. */
void cairn__solid_pair_init(solid_pair *solids, const shape_pair *pair);

/* Detection points for the side's own solid, which is convex. Returns how many. */
int cairn__solid_points(const pair_side *s, point_fan fans[MAX_CONVEX_FANS]);

/* For FORM_SUPPORT. Above `enough`, the value may be only a lower bound. */
field_sample cairn__solid_sample_support(const pair_solid *s, vec3 point, float enough,
                                         cairn_simd simd);

/* Whether a piece of the side's own solid may be inside the other, given that their surfaces are
 * apart. Only two SDFs are ever cleared. */
bool cairn__solid_may_be_inside(const pair_side *s);

static inline mat3 single_mat3(const dmat3 *m)
{
    return (mat3){vec3_from(m->x), vec3_from(m->y), vec3_from(m->z)};
}

/* From the row of 4 q q^T that has the largest diagonal entry (Shepperd, 1978). */
static inline quat quat_from_dmat3(const dmat3 *m)
{
    const double xy = m->x.y + m->y.x, xz = m->x.z + m->z.x, yz = m->y.z + m->z.y;
    const double xw = m->y.z - m->z.y, yw = m->z.x - m->x.z, zw = m->x.y - m->y.x;
    const double rows[4][4] = {{1 + m->x.x - m->y.y - m->z.z, xy, xz, xw},
                               {xy, 1 - m->x.x + m->y.y - m->z.z, yz, yw},
                               {xz, yz, 1 - m->x.x - m->y.y + m->z.z, zw},
                               {xw, yw, zw, 1 + m->x.x + m->y.y + m->z.z}};
    int best = 0;
    for (int i = 1; i < 4; i++)
        if (rows[i][i] > rows[best][best]) best = i;
    const double *row = rows[best];
    return quat_unit((quat){(float)row[0], (float)row[1], (float)row[2], (float)row[3]});
}

/* The side whose points leave the smaller gaps. */
static inline int finer_side(const solid_pair *pair)
{
    const pair_solid *a = &pair->solids[0], *b = &pair->solids[1];
    return (b->parts ? b->spacing : (float)b->shape->reach) < a->spacing;
}

static inline float smaller_reach(const solid_pair *pair)
{
    return (float)min_double(pair->solids[0].shape->reach, pair->solids[1].shape->reach);
}

static inline vec3 side_to_other(const pair_side *s, vec3 point)
{
    return vec3_add(mat3_apply(&s->rotation, point), s->position);
}

#endif
