/* Taking contacts, and what the planes of those already taken rule out. */
#include "narrowphase/level/meeting.h"

#include "base/hash.h"
#include "narrowphase/manifold/clip.h"

/* A face at a smaller cosine than this to a normal is too steep to be seen along it. */
static const double STEEP = 0.2;

/* Tells a floor from a wall, and seldom changes across the triangles of either. */
static uint64_t rough_direction(dvec3 normal)
{
    const dvec3 cell = dvec3_along((dvec3){2.5, 2.5, 2.5}, normal, 1.1);
    return (uint64_t)((int)cell.x << 4 | (int)cell.y << 2 | (int)cell.z);
}

void cairn__meeting_take(meeting *m, const level_piece *piece, dvec3 normal, manifold_point point,
                         bool is_guests_own)
{
    const uint64_t place = is_guests_own ? ~rough_direction(normal) : piece->key;
    point.id = (uint32_t)hash_word(hash_word(hash_word(0, m->guest_key), place), point.id);
    m->least = min_double(m->least, point.separation);
    cairn__patch_set_add(m->patches, &(patch_kind){normal, piece->material, m->guest_material},
                         point, m->thickness);
}

static void take_points(meeting *m, const level_piece *piece, dvec3 normal,
                        const manifold_point *points, int count)
{
    if (piece->child || count == 0) {
        for (int i = 0; i < count; i++) cairn__meeting_take(m, piece, normal, points[i], false);
        return;
    }
    const facet f = facet_facing(piece, m->centre);
    for (int i = 0; i < count; i++)
        cairn__meeting_take(m, piece, normal, points[i],
                            facet_holds(&f, points[i].on_a, -m->tolerance));
}

void cairn__meeting_take_all(meeting *m, const level_piece *piece, const manifold *contacts)
{
    take_points(m, piece, contacts->normal, contacts->points, contacts->count);
}

void cairn__meeting_bar(meeting *m, face_plane plane, bool is_complete)
{
    if (m->barrier_count < MAX_BARRIERS)
        m->barriers[m->barrier_count++] = (barrier){plane, is_complete};
}

const barrier *cairn__meeting_cover(const meeting *m, const level_piece *piece)
{
    if (!piece_is_convex(piece)) return NULL;
    /* A small compound may be spinning, and swing a child that is well behind into the guest. */
    const bool only_flush = piece->child && m->pair.a->reach < m->pair.b->reach;
    const barrier *cover = NULL;
    for (const barrier *b = m->barriers; b < m->barriers + m->barrier_count; b++) {
        const double height = height_over(b->plane, piece_support(piece, b->plane.normal));
        if (height > m->tolerance || (only_flush && height < -m->tolerance)) continue;
        if (b->is_complete) return b;
        if (!cover) cover = b;
    }
    return cover;
}

/* The flat part of a placed convex shape that faces along `direction`. */
static void feature_along(const cairn_shape *shape, const transform *placement, dvec3 direction,
                          cairn_simd simd, contact_feature *feature)
{
    const shape_pair placed = {shape, shape, *placement, simd};
    const dvec3 outward = dmat3_unapply(&placement->rotation, direction);
    uint32_t vertex = 0;
    if (shape_is_polytope(shape)) shape_support(shape, outward, &vertex);
    cairn__feature_facing(&placed, SIDE_B, outward, vertex, feature);
}

static void face_along(const meeting *m, const level_piece *piece, dvec3 normal,
                       contact_feature *face)
{
    if (piece->child) {
        feature_along(piece->child->shape, &piece->child->placement, normal, m->pair.simd, face);
        for (int i = 0; i < face->count; i++) face->names[i] = ~face->names[i];
        return;
    }
    const facet f = facet_facing(piece, dvec3_add(dvec3_from(piece->corners[0]), normal));
    for (uint32_t i = 0; i < 3; i++) {
        face->points[i] = dvec3_from(f.piece.corners[i]);
        face->names[i] = vertex_name(SIDE_A, i);
    }
    face->count = 3;
    face->normal = f.plane.normal;
    face->radius = 0;
}

void cairn__meeting_clip(meeting *m, const level_piece *piece, dvec3 normal)
{
    contact_feature underside, face;
    feature_along(m->pair.b, &m->pair.b_in_a, dvec3_neg(normal), m->pair.simd, &underside);
    if (underside.count == 0) return;
    face_along(m, piece, normal, &face);
    if (face.count < 3 || dvec3_dot(face.normal, normal) < STEEP) return;
    const clip_window window = window_of(&face, SIDE_A, normal, m->tolerance);
    manifold_point points[MAX_CLIPPED];
    take_points(m, piece, normal, points, cairn__clip(&window, &underside, m->margin, points));
}
