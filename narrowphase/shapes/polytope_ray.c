/* Rays against polytopes. A small one clips the ray to every plane. On a large one the search
 * walks from face to face towards the ray, from a good guess. */
#include "narrowphase/shapes/likeness.h"
#include "narrowphase/shapes/polytope.h"
#include "narrowphase/shapes/ray_span.h"

/* Up to this many faces, clipping to all of them is quicker than the walk's mispredictions. */
enum { CLIP_LIMIT = 32 };

typedef enum walk_result { LINE_MISSES, LINE_ENTERS, WALK_CIRCLED } walk_result;

/* A face near where the line enters, which looks against it if any does. */
static uint32_t first_face(const cairn_shape *shape, dvec3 origin, dvec3 direction)
{
    const polytope *p = as_polytope(shape);
    const dvec3 back = dvec3_neg(direction);
    if (polytope_is_flat(p)) return dvec3_dot(p->planes[0].normal, direction) > 0;
    const dmat3 likeness = likeness_of(shape);
    const dvec3 guess =
        likeness_exit(&likeness, shape->reach, dvec3_sub(shape->centre, origin), back);
    const uint32_t vertex = polytope_support(p, guess, 0, cairn__simd_best());
    const uint32_t face = cairn__polytope_face_at(p, vertex, guess);
    return dvec3_dot(p->planes[face].normal, direction) < 0
               ? face
               : cairn__polytope_face_at(p, cairn__polytope_climb(p, back, vertex), back);
}

/* Finds the face through which the line enters. */
static walk_result walk_to_entry(const cairn_shape *shape, dvec3 origin, dvec3 direction,
                                 uint32_t *face)
{
    const polytope *p = as_polytope(shape);
    *face = first_face(shape, origin, direction);
    for (int step = 0; step < p->face_count; step++) {
        if (dvec3_dot(p->planes[*face].normal, direction) >= 0) return LINE_MISSES;
        const uint32_t corner = corner_passed(p, *face, origin, direction);
        if (corner == NO_CORNER) return LINE_ENTERS;
        *face = polytope_across(p, p->corner_edges[corner], *face);
    }
    return WALK_CIRCLED;
}

static void clip_to_face(ray_span *span, const polytope *p, uint32_t face, const ray *r)
{
    span_clip(span, p->planes[face].normal, p->planes[face].offset, r);
}

/* False if the walk could not tell. */
static bool clip_by_walking(ray_span *span, const cairn_shape *shape, const ray *r)
{
    const polytope *p = as_polytope(shape);
    const dvec3 nearest = dvec3_along(r->origin, r->direction,
                                      dvec3_dot(dvec3_sub(shape->centre, r->origin), r->direction));
    uint32_t face;
    walk_result result = walk_to_entry(shape, nearest, r->direction, &face);
    if (result == LINE_ENTERS) {
        clip_to_face(span, p, face, r);
        if (span->enter > 0) return true;
        result = walk_to_entry(shape, nearest, dvec3_neg(r->direction), &face);
        if (result == LINE_ENTERS) clip_to_face(span, p, face, r);
    }
    if (result == LINE_MISSES) span_empty(span);
    return result != WALK_CIRCLED;
}

bool cairn__polytope_cast_ray(const cairn_shape *shape, const ray *r, ray_hit *hit)
{
    const polytope *p = as_polytope(shape);
    ray_span span = span_of(r);
    if ((p->face_count > CLIP_LIMIT || polytope_is_flat(p)) && clip_by_walking(&span, shape, r))
        return span_hit(&span, hit);
    for (int f = 0; f < p->face_count && span.enter <= span.leave; f++)
        clip_to_face(&span, p, (uint32_t)f, r);
    return span_hit(&span, hit);
}
