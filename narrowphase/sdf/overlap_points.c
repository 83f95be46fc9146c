/* The centres of the cells that Algorithm 1 keeps in the overlap of two cuboids (Liu et al.,
 * section 4.2). The depth follows from the overlap's size, and the fields prune cells as well. */
#include "narrowphase/sdf/overlap_points.h"

#include "narrowphase/sdf/octree.h"
#include "narrowphase/sdf/solid_wide.h"

/* Halvings of one overlap. Where two solids conform, more would only fill the seeds sooner. */
enum { MOST_DEPTH = 4 };

/* In spacings: cells are halved until their diagonal is no longer than this. */
static const double CELL = 3;

/* A solid within one of its cuboids. Cells come in the octree's frame, as a turned one's bounds
 * would be much larger than it. */
typedef struct clipped_solid {
    const pair_solid *whole;
    const cuboid *box;
    transform to_box;
    cairn_simd simd;
} clipped_solid;

typedef struct cell_collector {
    survey *survey;
    const cuboid *frame;
} cell_collector;

static field_sample sample_at(const pair_solid *s, vec3 point, float enough, cairn_simd simd)
{
    if (s->field) return field_sample_at(s->field, point);
    return only_sample(uncommon_sample(s, wide3_set(point), enough, simd));
}

static interval range_within(const void *context, dvec3 centre, dvec3 half)
{
    const clipped_solid *s = context;
    const aabb cell = aabb_around(centre, half), box = aabb_around((dvec3){0, 0, 0}, s->box->half);
    const aabb turned = aabb_transformed(&cell, &s->to_box);
    if (!aabb_overlaps(&turned, &box)) return (interval){FLT_MAX, FLT_MAX};
    const dvec3 in_shape = transform_apply(&s->box->frame, aabb_centre(&turned));
    const vec3 at = vec3_from(dvec3_sub(in_shape, s->whole->origin));
    const float radius = (float)dvec3_length(half);
    const float value = sample_at(s->whole, at, radius, s->simd).value * s->whole->per_value;
    return (interval){value - radius, FLT_MAX};
}

static bool collect_cell(void *context, const cairn_sdf_cell *cell)
{
    const cell_collector *collector = context;
    survey *v = collector->survey;
    const pair_side *s = &v->pair.sides[0];
    const vec3 at = vec3_from(transform_apply(&collector->frame->frame, dvec3_from(cell->centre)));
    const float radius = vec3_length(cell->half_extents);
    const field_sample own = field_sample_at(s->own->field, at);
    const vec3 normal = vec3_unit_or(own.gradient, (vec3){0, 1, 0});
    const vec3 point = vec3_along(at, normal, -own.value * s->own->per_value);
    const field_sample other = sample_at(s->other, side_to_other(s, point), radius, s->simd);
    const float separation = other.value * s->other->per_value;
    if (separation <= radius) {
        const vec3 away = vec3_unit_or(mat3_unapply(&s->rotation, other.gradient), normal);
        v->seeds[v->seed_count++] = (seed){point, away, 0, separation, 0};
    }
    return v->seed_count < MAX_SEEDS;
}

/* False once the seeds are full. */
static bool seed_from_pair(survey *v, const cuboid *a, const cuboid *b, const transform *b_in_a)
{
    const transform placed = transform_mul(b_in_a, &b->frame);
    const transform b_to_a = transform_relative(&a->frame, &placed);
    const aabb box_a = aabb_around((dvec3){0, 0, 0}, a->half);
    const aabb box_b = aabb_around((dvec3){0, 0, 0}, b->half);
    const aabb b_from_a = aabb_transformed(&box_b, &b_to_a);
    aabb region;
    if (!shared_region(&box_a, &b_from_a, &region)) return true;

    int depth = 0;
    double diagonal = 2 * dvec3_length(aabb_half(&region));
    for (; depth < MOST_DEPTH && diagonal > CELL * (double)v->pair.solids[0].spacing; depth++)
        diagonal /= 2;
    const cairn_simd simd = v->pair.sides->simd;
    const transform same = {dmat3_identity(), {0, 0, 0}};
    const clipped_solid solids[2] = {{&v->pair.solids[1], b, transform_inverse(&b_to_a), simd},
                                     {&v->pair.solids[0], a, same, simd}};
    cell_collector collector = {v, a};
    const octree_search search = {
        {{range_within, &solids[0], same}, {range_within, &solids[1], same}},
        collect_cell,
        &collector};
    return cairn__sdf_octree(&search, &region, depth);
}

void cairn__seed_from_cuboids(survey *v, const transform *b_in_a)
{
    const sdf_parts *a = v->pair.solids[0].parts, *b = v->pair.solids[1].parts;
    const aabb *bounds = &v->pair.solids[1].shape->bounds;
    const cuboid whole = {{dmat3_identity(), aabb_centre(bounds)}, aabb_half(bounds)};
    v->seed_count = 0;
    for (int i = 0; i < a->cuboid_count; i++)
        for (int j = 0; j < (b ? b->cuboid_count : 1); j++)
            if (!seed_from_pair(v, &a->cuboids[i], b ? &b->cuboids[j] : &whole, b_in_a)) return;
}
