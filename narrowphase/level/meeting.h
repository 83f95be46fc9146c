/* The work of colliding one convex shape or SDF, "the guest", with level geometry. All of it is in
 * the level's frame, and normals point from the level to the guest. */
#ifndef CAIRN_NARROWPHASE_LEVEL_MEETING_H
#define CAIRN_NARROWPHASE_LEVEL_MEETING_H

#include "narrowphase/cast.h"
#include "narrowphase/level/level_shape.h"
#include "narrowphase/level/patch_set.h"
#include "narrowphase/manifold/feature.h"

enum { MAX_BARRIERS = 12 };

/* A centre within this share of the inner radius of the ground is as good as through it. */
static const double HALF_SUNK = 0.25;

/* The plane of a real contact, with the whole guest in front of it but for their overlap. The guest
 * cannot reach what lies behind without crossing it, so nothing there may push it another way. */
typedef struct barrier {
    face_plane plane;
    bool is_complete; /* the guest's contacts with the endless plane are all real, and were taken */
} barrier;

typedef struct meeting {
    shape_pair pair; /* the level and the guest */
    dvec3 centre;    /* the guest's */
    double margin;
    double thickness; /* about half the guest's */
    double tolerance; /* surfaces this near are flush */
    uint32_t guest_key;
    const cairn_material *guest_material;
    patch_set *patches;
    cairn_solver solver;
    double least; /* the separation of the deepest point taken */
    int barrier_count;
    barrier barriers[MAX_BARRIERS];
} meeting;

/* A triangle, turned to face the guest's centre. */
typedef struct facet {
    level_piece piece; /* its corners are anticlockwise from there */
    face_plane plane;
} facet;

static inline facet facet_facing(const level_piece *piece, dvec3 point)
{
    const dvec3 corner = dvec3_from(piece->corners[0]);
    facet f = {*piece, {dvec3_unit_or(triangle_area(piece->corners), (dvec3){0, 1, 0}), 0}};
    if (dvec3_dot(f.plane.normal, dvec3_sub(point, corner)) < 0) {
        f.plane.normal = dvec3_neg(f.plane.normal);
        f.piece.corners[1] = piece->corners[2];
        f.piece.corners[2] = piece->corners[1];
    }
    f.plane.offset = dvec3_dot(f.plane.normal, corner);
    return f;
}

static inline double height_over(face_plane plane, dvec3 point)
{
    return dvec3_dot(plane.normal, point) - plane.offset;
}

static inline face_plane plane_through(dvec3 point, dvec3 normal)
{
    return (face_plane){normal, dvec3_dot(normal, point)};
}

/* Whether the point is straight over or under the facet, grown by `band`, which may be negative. */
static inline bool facet_holds(const facet *f, dvec3 point, double band)
{
    bool holds = true;
    for (int i = 0; i < 3; i++) {
        const dvec3 from = dvec3_from(f->piece.corners[i]);
        const dvec3 edge = dvec3_sub(dvec3_from(f->piece.corners[i == 2 ? 0 : i + 1]), from);
        const double beyond = dvec3_dot(dvec3_cross(edge, f->plane.normal), dvec3_sub(point, from));
        holds &= beyond * fabs(beyond) <= band * fabs(band) * dvec3_length_squared(edge);
    }
    return holds;
}

/* The convex guest's furthest point against `normal`. */
static inline dvec3 guest_lowest(const meeting *m, dvec3 normal)
{
    uint32_t hint = 0;
    return transform_apply(&m->pair.b_in_a,
                           shape_support(m->pair.b, outward_on(&m->pair, SIDE_B, normal), &hint));
}

/* The normal of a child's surface where it is nearest to a point, and the distance. */
static inline pair_distance surface_near(const meeting *m, const placed_child *child, dvec3 point,
                                         double limit)
{
    pair_distance nearest = cairn__closest_point(
        child->shape, transform_unapply(&child->placement, point), limit, m->pair.simd);
    nearest.normal = dmat3_apply(&child->placement.rotation, nearest.normal);
    return nearest;
}

/* The contact of one of the guest's points with a plane. */
static inline manifold_point contact_with(face_plane plane, dvec3 point, uint32_t id)
{
    const double gap = height_over(plane, point);
    return (manifold_point){dvec3_along(point, plane.normal, -gap), gap, id};
}

static inline dvec3 on_guest(const manifold_point *point, dvec3 normal)
{
    return dvec3_along(point->on_a, normal, point->separation);
}

static inline const manifold_point *deepest_of(const manifold *contacts)
{
    const manifold_point *deepest = contacts->points;
    for (int i = 1; i < contacts->count; i++)
        if (contacts->points[i].separation < deepest->separation) deepest = &contacts->points[i];
    return deepest;
}

/* meeting.c */

/* Takes a point as real. One that `is_guests_own`, such as a corner over a face, keeps its id from
 * piece to piece. */
void cairn__meeting_take(meeting *m, const level_piece *piece, dvec3 normal, manifold_point point,
                         bool is_guests_own);
void cairn__meeting_take_all(meeting *m, const level_piece *piece, const manifold *contacts);

void cairn__meeting_bar(meeting *m, face_plane plane, bool is_complete);

/* A barrier that the piece is wholly behind, a complete one if possible; or NULL. */
const barrier *cairn__meeting_cover(const meeting *m, const level_piece *piece);

/* Takes the points where the convex guest faces the piece along `normal`. */
void cairn__meeting_clip(meeting *m, const level_piece *piece, dvec3 normal);

/* planes.c */

/* The guest's contacts with an endless plane. Returns how many manifolds: at most one if it is
 * convex. `concave` may be NULL. */
int cairn__plane_contacts(meeting *m, face_plane plane, concave_cache *concave, manifold *found);

/* Takes the contacts that are plainly with the faces of these triangles, and bars their planes. */
void cairn__meet_planes(meeting *m, const facet *facets, int count);

/* The same for a guest that is an SDF, and the pieces in `region`. `concave` may be NULL. */
void cairn__meet_planes_as_field(meeting *m, const aabb *region, concave_cache *concave);

static inline bool may_have_sunk(const meeting *m, const facet *f)
{
    return m->pair.a->kind == CAIRN_SHAPE_HEIGHTFIELD &&
           height_over(f->plane, m->centre) * f->plane.normal.y <=
               HALF_SUNK * m->pair.b->inner_radius;
}

/* If the convex guest's centre has sunk through a height field, lifts it and returns true. */
bool cairn__meet_from_below(meeting *m);

/* seams.c */

/* Whether a contact is an artefact of where the level was cut into pieces. If so, `neighbour`
 * is the piece that hides it. */
bool cairn__is_on_seam(const meeting *m, const level_piece *piece, const manifold *contacts,
                       level_piece *neighbour);

/* Where a piece rises out of a seam, takes the contacts with its face that the guest is heading
 * for, though it is not yet over it. */
void cairn__meet_rising_face(meeting *m, const level_piece *piece, const manifold *contacts,
                             const level_piece *neighbour);

/* A guest that has sunk into a seam may find that its best way out of each piece leads into the
 * other. This takes its contacts with a face that they have in common. */
void cairn__meet_common_face(meeting *m, const level_piece *piece, const manifold *contacts,
                             const level_piece *neighbour);

#endif
