/* Any solid's distance and gradient, across lanes. */
#ifndef CAIRN_NARROWPHASE_SDF_SOLID_WIDE_H
#define CAIRN_NARROWPHASE_SDF_SOLID_WIDE_H

#include "narrowphase/sdf/field/expression_wide.h"
#include "narrowphase/sdf/field/grid_wide.h"
#include "narrowphase/sdf/solid.h"
#include "narrowphase/shapes/hull.h"

/* As `enough`, for a lane whose sample will not be read. */
#define UNWANTED (-FLT_MAX)

static inline wide3 fan_load(const fan3 *fan, int at)
{
    return (wide3){wide_load(fan->x + at), wide_load(fan->y + at), wide_load(fan->z + at)};
}

static inline void fan_store(fan3 *fan, int at, wide3 v)
{
    wide_store(fan->x + at, v.x);
    wide_store(fan->y + at, v.y);
    wide_store(fan->z + at, v.z);
}

static inline wide height_over(const pair_solid *s, dvec3 normal, double offset, wide3 point)
{
    const wide level = wide_set((float)(offset - dvec3_dot(normal, s->origin)));
    return wide_sub(wide3_dot(wide3_set(vec3_from(normal)), point), level);
}

static inline wide_sample highest_face(const pair_solid *s, const polytope *p, wide3 point)
{
    wide_sample highest = {wide_set(-FLT_MAX), point};
    for (const face_plane *face = p->planes; face < p->planes + p->face_count; face++) {
        const wide_sample over = {height_over(s, face->normal, face->offset, point),
                                  wide3_set(vec3_from(face->normal))};
        highest = sample_select(wide_less(highest.value, over.value), over, highest);
    }
    return highest;
}

/* How far a point in the plane of a flat polytope is beyond its outline. */
static inline wide beyond_outline(const pair_solid *s, const polytope *p, wide3 point)
{
    wide most = wide_set(-FLT_MAX);
    for (const polytope_edge *edge = p->edges; edge < p->edges + p->edge_count; edge++) {
        const dvec3 tail = polytope_vertex(p, edge->tail), normal = p->planes[edge->left].normal;
        const dvec3 along = dvec3_sub(polytope_vertex(p, edge->head), tail);
        const dvec3 outward = dvec3_unit_or(dvec3_cross(along, normal), normal);
        most = wide_max(most, height_over(s, outward, dvec3_dot(outward, tail), point));
    }
    return most;
}

static inline wide_sample nearest_edge(const pair_solid *s, const polytope *p, wide3 point)
{
    wide3 nearest = point;
    wide least = wide_set(FLT_MAX);
    for (const polytope_edge *edge = p->edges; edge < p->edges + p->edge_count; edge++) {
        const dvec3 start = polytope_vertex(p, edge->tail);
        const vec3 along = vec3_from(dvec3_sub(polytope_vertex(p, edge->head), start));
        const wide3 way = wide3_set(along);
        const wide3 from = wide3_sub(point, wide3_set(vec3_from(dvec3_sub(start, s->origin))));
        const wide share = wide_mul(wide3_dot(from, way), wide_set(1 / vec3_length_squared(along)));
        const wide3 offset = wide3_against(from, way, wide_clamp(share, wide_zero(), wide_set(1)));
        const wide squared = wide3_dot(offset, offset);
        nearest = wide3_select(wide_less(squared, least), offset, nearest);
        least = wide_min(squared, least);
    }
    return distance_from_origin(nearest);
}

/* The highest face is the nearest, unless the point's foot on it is off the polytope. */
static inline wide_sample polytope_sample(const pair_solid *s, wide3 point, wide enough)
{
    const polytope *p = as_polytope(s->shape);
    const wide_sample face = highest_face(s, p, point);
    const wide_mask wanted = mask_and(wide_less(wide_set(s->is_sheet ? -FLT_MAX : 0), face.value),
                                      wide_less_equal(face.value, enough));
    if (!mask_bits(wanted)) return face;
    const wide3 foot = wide3_against(point, face.gradient, face.value);
    const wide off = s->is_sheet ? beyond_outline(s, p, foot) : highest_face(s, p, foot).value;
    const wide noise = wide_add_mul(wide_set(s->rounding), face.value, wide_set(4 * FLT_EPSILON));
    const wide_mask aside = mask_and(wanted, wide_less(noise, off));
    return mask_bits(aside) ? sample_select(aside, nearest_edge(s, p, point), face) : face;
}

/* For solids that are sampled through memory. */
static inline wide_sample stored_sample(const pair_solid *s, wide3 point, wide enough,
                                        cairn_simd simd)
{
    fan3 at = {0}, gradient = {0};
    float value[FAN];
    fan_store(&at, 0, point);
    if (s->field) {
        const field_batch batch = {at.x,       at.y,       at.z,       value,
                                   gradient.x, gradient.y, gradient.z, LANES};
        field_sample_batch(s->field, &batch, simd);
    } else {
        wide_store(value, enough);
        for (int lane = 0; lane < LANES; lane++) {
            if (value[lane] == UNWANTED) continue;
            const field_sample found =
                cairn__solid_sample_support(s, fan_at(&at, lane), value[lane], simd);
            value[lane] = found.value;
            fan_set(&gradient, lane, found.gradient);
        }
    }
    return (wide_sample){wide_load(value), fan_load(&gradient, 0)};
}

static wide_sample uncommon_sample(const pair_solid *s, wide3 point, wide enough, cairn_simd simd)
{
    if (s->form == FORM_PRIMITIVE) return distance_from_leaf(&s->primitive, point);
    if (s->form == FORM_POLYTOPE) return polytope_sample(s, point, enough);
    return stored_sample(s, point, enough, simd);
}

/* Above `enough`, a lane's value may be only a lower bound. */
static ALWAYS_INLINE wide_sample solid_sample(const pair_solid *s, wide3 point, wide enough,
                                              cairn_simd simd)
{
    if (s->field && s->field->kind == CAIRN_SDF_GRID) return grid_sample_wide(s->field, point);
    return uncommon_sample(s, point, enough, simd);
}

/* No more than the distance. A solid polytope's faces bound it well enough without its edges. */
static ALWAYS_INLINE wide solid_least(const pair_solid *s, wide3 point, wide enough,
                                      cairn_simd simd)
{
    if (s->form == FORM_POLYTOPE && !s->is_sheet)
        return highest_face(s, as_polytope(s->shape), point).value;
    return wide_mul(solid_sample(s, point, enough, simd).value, wide_set(s->per_value));
}

#endif
