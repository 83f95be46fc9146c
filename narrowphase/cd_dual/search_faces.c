/* Search-FV and Search-VF: a walk over one polytope's faces, each with the other's support vertex.
 * Where the paper tries every neighbouring face, this tries only the one beyond the edge that the
 * line passes outside; and if there is no such edge, the face is the optimum. */
#include "narrowphase/cd_dual/search.h"
#include "narrowphase/shapes/likeness.h"

/* Adds one term's height along the plane's normal to its offset. */
static ALWAYS_INLINE void add_support(const dual_search *search, int side, bool exact,
                                      dual_plane *plane)
{
    const dual_term *term = &search->terms[side];
    const dvec3 local = term_direction(term, plane->normal);
    const uint32_t from = plane->vertex[side];
    plane->vertex[side] = exact ? cairn__polytope_climb(term->polytope, local, from)
                                : polytope_support(term->polytope, local, from, search->simd);
    plane->offset += dvec3_dot(local, polytope_vertex(term->polytope, plane->vertex[side])) +
                     dvec3_dot(plane->normal, term->placement.position);
}

/* Where rounding could change the answer, climbs to the true support vertices. */
static ALWAYS_INLINE void make_certain(const dual_search *search, dual_plane *plane)
{
    if (fabs(plane->offset) > search->scan_error) return;
    plane->offset = 0;
    add_support(search, OF_A, true, plane);
    add_support(search, OF_B, true, plane);
}

dual_plane cairn__dual_plane(const dual_search *search, dvec3 normal)
{
    dual_plane plane = {.normal = normal, .owner = OF_NEITHER};
    add_support(search, OF_A, false, &plane);
    add_support(search, OF_B, false, &plane);
    make_certain(search, &plane);
    return plane;
}

dual_plane cairn__dual_face(const dual_search *search, int owner, uint32_t face, uint32_t hint)
{
    const dual_term *term = &search->terms[owner];
    const polytope *p = term->polytope;
    dual_plane plane = {.normal = dmat3_apply(&term->placement.rotation, p->planes[face].normal),
                        .vertex = {hint, hint},
                        .owner = owner,
                        .face = face};
    plane.offset = p->planes[face].offset + dvec3_dot(plane.normal, term->placement.position);
    plane.vertex[owner] = p->corner_vertices[p->face_first[face]];
    add_support(search, 1 - owner, false, &plane);
    make_certain(search, &plane);
    return plane;
}

/* The paper starts from the face that looks most along the line, which is far off for long shapes.
 * This is the normal where the line leaves an ellipsoid shaped like M. */
dvec3 cairn__dual_guess(const dual_search *search, const shape_pair *pair)
{
    const dmat3 *turn = &pair->b_in_a.rotation, back = dmat3_transpose(turn);
    const dmat3 a = likeness_of(pair->a), own = likeness_of(pair->b);
    const dmat3 half_turned = dmat3_mul(turn, &own), b = dmat3_mul(&half_turned, &back);
    const dmat3 sum = {dvec3_add(a.x, b.x), dvec3_add(a.y, b.y), dvec3_add(a.z, b.z)};
    const dvec3 centre =
        dvec3_sub(pair->a->centre, transform_apply(&pair->b_in_a, pair->b->centre));
    const dvec3 normal =
        likeness_exit(&sum, pair->a->reach + pair->b->reach, centre, search->direction);
    return dvec3_dot(normal, search->direction) > GRAZING ? normal : search->direction;
}

/* Makes `plane` the best, and ends the search if it separates or is the optimum. */
static void adopt(dual_search *search, const dual_plane *plane, uint32_t corner)
{
    search->best = *plane;
    search->corner = corner;
    search->state = DUAL_SEARCHING;
    if (plane_separates(search, plane)) {
        search->state = DUAL_SEPARATED;
    } else if (plane->owner != OF_NEITHER && corner == NO_CORNER) {
        const dvec3 point =
            term_vertex(&search->terms[1 - plane->owner], plane->vertex[1 - plane->owner]);
        search->state = DUAL_FOUND;
        search->leaves = plane_meets(search, plane);
        search->on_a = plane->owner == OF_B
                           ? point
                           : dvec3_sub(dvec3_scale(search->direction, search->leaves), point);
    }
}

/* The corner of the plane's face whose edge the line passes outside, or NO_CORNER. */
static uint32_t corner_missed(const dual_search *search, const dual_plane *plane)
{
    if (plane->owner == OF_NEITHER || plane_separates(search, plane)) return NO_CORNER;
    const dual_term *term = &search->terms[plane->owner];
    const dvec3 other =
        term_vertex(&search->terms[1 - plane->owner], plane->vertex[1 - plane->owner]);
    return corner_passed(term->polytope, plane->face,
                         transform_unapply(&term->placement, dvec3_neg(other)),
                         term_direction(term, dvec3_neg(search->direction)));
}

void cairn__dual_begin(dual_search *search, const dual_plane *first)
{
    search->steps++;
    adopt(search, first, corner_missed(search, first));
}

void cairn__dual_search_faces(dual_search *search, int owner)
{
    if (search->state != DUAL_SEARCHING) return;
    const dual_term *term = &search->terms[owner];
    const polytope *p = term->polytope;
    const dvec3 direction = term_direction(term, search->direction);
    uint32_t face = search->best.owner == owner
                        ? polytope_across(p, p->corner_edges[search->corner], search->best.face)
                        : cairn__polytope_face_at(p, search->best.vertex[owner],
                                                  term_direction(term, search->best.normal));
    uint32_t hint = search->best.vertex[1 - owner];
    double least = plane_meets(search, &search->best);
    while (dvec3_dot(p->planes[face].normal, direction) > LEAST_FACING) {
        const dual_plane plane = cairn__dual_face(search, owner, face, hint);
        const double t = plane_meets(search, &plane);
        search->steps++;
        if (!(t < least)) return;
        adopt(search, &plane, corner_missed(search, &plane));
        if (search->state != DUAL_SEARCHING) return;
        least = t;
        hint = plane.vertex[1 - owner];
        face = polytope_across(p, p->corner_edges[search->corner], face);
    }
}
