/* Telling the contacts that a level really makes from those that come of its being cut into pieces.
 * A real contact is a nearest point of the whole surface thereabouts. So one is false if another
 * piece holds the same point and reaches on towards the guest. The test asks the geometry and no
 * table of edges, so it serves as well for T-junctions, unwelded triangles and flush children. */
#include "narrowphase/level/meeting.h"

#include "narrowphase/gjk_epa/gjk.h"

/* A neighbour must rise at this slope above a contact's plane to count: more than the error of a
 * solver's normal. */
static const double LEAST_SLOPE = 0.004;

/* Tipping a normal this much finds the ends of the face or edge that it belongs to. */
static const double TIP = 0.01;

/* An SDF's gradient at a smaller cosine than this to a normal is not that normal. */
static const double OTHER_WAY = 0.99;

/* The sine within which a normal is square to a crease. */
static const double SQUARE = 0.05;

/* A crease is not looked ahead for if the margin's travel sinks less than this share of the guest's
 * thickness into it. */
static const double HARMLESS = 0.005;

typedef struct seam_search {
    const meeting *meeting;
    uint32_t own_key;
    dvec3 point, normal;
    level_piece *neighbour;
} seam_search;

static bool hides_point(const seam_search *search, const level_piece *piece)
{
    const meeting *m = search->meeting;
    if (!piece_is_convex(piece)) {
        const pair_distance nearest = surface_near(m, piece->child, search->point, m->tolerance);
        return nearest.distance <= m->tolerance &&
               dvec3_dot(nearest.normal, search->normal) < OTHER_WAY;
    }
    const dvec3 onward = dvec3_sub(piece_support(piece, search->normal), search->point);
    if (dvec3_dot(onward, search->normal) <= m->tolerance + LEAST_SLOPE * dvec3_length(onward))
        return false;
    if (piece->child)
        return surface_near(m, piece->child, search->point, m->tolerance).distance <= m->tolerance;

    /* A triangle also hides what is as far behind it as a guest may have sunk. */
    const facet f = facet_facing(piece, m->centre);
    const double height = height_over(f.plane, search->point);
    return height <= m->tolerance && height >= -SHALLOW * m->thickness - m->tolerance &&
           facet_holds(&f, search->point, m->tolerance);
}

static bool leaves_bare(void *context, const level_piece *piece)
{
    const seam_search *search = context;
    if (piece->key == search->own_key || !hides_point(search, piece)) return true;
    *search->neighbour = *piece;
    return false;
}

static bool is_hidden(const meeting *m, const level_piece *piece, dvec3 point, dvec3 normal,
                      level_piece *neighbour)
{
    seam_search search = {m, piece->key, point, normal, neighbour};
    const double depth = piece->child ? 0 : SHALLOW * m->thickness;
    const aabb spot = aabb_grown(&(aabb){point, point}, depth + 2 * m->tolerance);
    return !level_search(as_level(m->pair.a), &spot, leaves_bare, &search);
}

/* The way that a piece faces the guest's centre. */
static dvec3 facing_guest(const meeting *m, const level_piece *piece)
{
    if (!piece->child) return facet_facing(piece, m->centre).plane.normal;
    return surface_near(m, piece->child, m->centre, DBL_MAX).normal;
}

bool cairn__is_on_seam(const meeting *m, const level_piece *piece, const manifold *contacts,
                       level_piece *neighbour)
{
    const manifold_point *deepest = deepest_of(contacts);
    const dvec3 normal = contacts->normal, point = deepest->on_a;
    if (!is_hidden(m, piece, point, normal, neighbour)) return false;
    if (!piece_is_convex(piece)) return true;

    /* A wall is real even where it is met at its foot, so the face or edge is followed a way. */
    const dvec3 u = dvec3_perpendicular(normal), v = dvec3_cross(normal, u);
    const dvec3 tips[4] = {u, dvec3_neg(u), v, dvec3_neg(v)};
    const double stride = max_double(deepest->separation, 0) + 2 * SHALLOW * m->thickness;
    dvec3 last = point;
    for (int i = 0; i < 4; i++) {
        const dvec3 end =
            piece_support(piece, dvec3_unit_or(dvec3_along(normal, tips[i], TIP), normal));
        const dvec3 way = dvec3_sub(end, point);
        const double length = dvec3_length(way);
        if (length <= m->tolerance || dvec3_length_squared(dvec3_sub(end, last)) == 0) continue;
        last = end;
        level_piece other;
        const dvec3 further = dvec3_along(point, way, min_double(stride / length, 0.5));
        if (!is_hidden(m, piece, further, normal, &other) &&
            dvec3_dot(facing_guest(m, neighbour), way) > -LEAST_SLOPE * length)
            return false;
    }
    return true;
}

static face_plane placed_face(const placed_child *child, uint32_t face)
{
    const face_plane *local = &as_polytope(child->shape)->planes[face];
    const dvec3 normal = dmat3_apply(&child->placement.rotation, local->normal);
    return (face_plane){normal, local->offset + dvec3_dot(normal, child->placement.position)};
}

/* The face of the piece, at its foremost corner along `normal`, that is most like `ground`. */
static bool face_like(const meeting *m, const level_piece *piece, dvec3 normal, dvec3 ground,
                      face_plane *face)
{
    if (!piece->child) {
        *face = facet_facing(piece, m->centre).plane;
        return true;
    }
    const cairn_shape *shape = piece->child->shape;
    if (!shape_is_polytope(shape)) return false;
    const dmat3 *turn = &piece->child->placement.rotation;
    const dvec3 tipped = dvec3_unit_or(dvec3_along(normal, ground, TIP), normal);
    uint32_t vertex = 0;
    shape_support(shape, dmat3_unapply(turn, tipped), &vertex);
    *face = placed_face(piece->child, cairn__polytope_face_at(as_polytope(shape), vertex,
                                                              dmat3_unapply(turn, ground)));
    return true;
}

/* Where a face rises out of the ground. Its plane runs on beneath, in nobody's way. */
typedef struct crease {
    face_plane face, ground;
    dvec3 along;
    double from, to; /* the piece's extent along it */
} crease;

static bool find_crease(const meeting *m, const level_piece *piece, const manifold *contacts,
                        const level_piece *neighbour, crease *c)
{
    if (!piece_is_convex(neighbour)) return false;
    const dvec3 up = facing_guest(m, neighbour);
    c->ground = plane_through(piece_support(neighbour, up), up);
    if (!face_like(m, piece, contacts->normal, up, &c->face)) return false;
    const dvec3 line = dvec3_cross(c->face.normal, up);
    const double sine = dvec3_length(line);
    if (sine * m->margin <= HARMLESS * m->thickness ||
        height_over(c->face, piece_support(neighbour, c->face.normal)) <= m->tolerance ||
        height_over(c->ground, piece_support(piece, up)) <= m->tolerance)
        return false;
    c->along = dvec3_scale(line, 1 / sine);
    c->from = dvec3_dot(c->along, piece_support(piece, dvec3_neg(c->along))) - m->tolerance;
    c->to = dvec3_dot(c->along, piece_support(piece, c->along)) + m->tolerance;
    return true;
}

/* Whether a contact with the face's plane is one that the guest will meet on its way over the
 * ground: its own point is above the ground, and short of the piece's top. */
static bool is_ahead(const meeting *m, const level_piece *piece, const crease *c,
                     const manifold_point *point)
{
    const double along = dvec3_dot(c->along, point->on_a);
    const double sunk = min_double(m->least, 0) - m->tolerance;
    if (along < c->from || along > c->to || point->separation > m->margin ||
        point->separation < sunk || height_over(c->ground, on_guest(point, c->face.normal)) < sunk)
        return false;
    if (height_over(c->ground, point->on_a) <= m->tolerance) return true;
    if (piece->child)
        return surface_near(m, piece->child, point->on_a, m->tolerance).distance <= m->tolerance;
    const facet f = facet_facing(piece, m->centre);
    return facet_holds(&f, point->on_a, m->tolerance);
}

void cairn__meet_rising_face(meeting *m, const level_piece *piece, const manifold *contacts,
                             const level_piece *neighbour)
{
    crease c;
    manifold ahead;
    if (!find_crease(m, piece, contacts, neighbour, &c) ||
        !cairn__plane_contacts(m, c.face, NULL, &ahead))
        return;
    const manifold_point *lowest = deepest_of(&ahead);
    for (const manifold_point *p = ahead.points; p < ahead.points + ahead.count; p++)
        if (is_ahead(m, piece, &c, p))
            cairn__meeting_take(m, piece, ahead.normal, *p, !piece->child);

    /* A guest that is wider than the face meets it with its nearest point. */
    const manifold_point *nearest = deepest_of(contacts);
    const manifold_point middle =
        contact_with(c.face, on_guest(nearest, contacts->normal), nearest->id);
    if (fabs(dvec3_dot(c.along, contacts->normal)) <= SQUARE && !is_ahead(m, piece, &c, lowest) &&
        is_ahead(m, piece, &c, &middle))
        cairn__meeting_take(m, piece, c.face.normal, middle, false);
}

/* Of the faces that the neighbour is behind, the one that the guest is least far through. */
static bool find_common_face(const meeting *m, const level_piece *piece,
                             const level_piece *neighbour, face_plane *best)
{
    if (!piece->child) {
        *best = facet_facing(piece, m->centre).plane;
        return true;
    }
    if (!shape_is_polytope(piece->child->shape) || !piece_is_convex(neighbour)) return false;
    double most = -DBL_MAX;
    for (int i = 0; i < as_polytope(piece->child->shape)->face_count; i++) {
        const face_plane face = placed_face(piece->child, (uint32_t)i);
        if (height_over(face, m->centre) <= most ||
            height_over(face, piece_support(neighbour, face.normal)) > SHALLOW * m->thickness)
            continue;
        const double gap = height_over(face, guest_lowest(m, face.normal));
        if (gap <= most) continue;
        most = gap;
        *best = face;
    }
    return most > -m->pair.b->reach;
}

void cairn__meet_common_face(meeting *m, const level_piece *piece, const manifold *contacts,
                             const level_piece *neighbour)
{
    face_plane face = {0};
    if (!find_common_face(m, piece, neighbour, &face)) return;
    const double before = m->least;
    cairn__meeting_clip(m, piece, face.normal);
    const manifold_point lowest = contact_with(face, guest_lowest(m, face.normal), 0);
    const manifold_point *claimed = deepest_of(contacts);
    /* A curved guest has nothing to clip, and its lowest point may be just across the seam. */
    if (claimed->separation < 0 && lowest.separation < m->least - m->tolerance &&
        dvec3_length(dvec3_sub(lowest.on_a, claimed->on_a)) < SHALLOW * m->thickness)
        cairn__meeting_take(m, piece, face.normal, lowest, false);
    if (m->least < before && m->least <= lowest.separation + m->tolerance)
        cairn__meeting_bar(m, face, false);
}
