#include "narrowphase/sdf/solid.h"

#include "narrowphase/dispatch.h"
#include "narrowphase/sdf/field/sdf_shape.h"
#include "narrowphase/shapes/primitives.h"

/* With more edges than this, a solver for each point beats a pass over them all for each batch. */
enum { MOST_EDGES = 400 };

/* A value is a few operations on floats, as large as the solid. */
static const float ROUNDING = 4 * FLT_EPSILON;

static pair_solid solid_of_sdf(const cairn_shape *shape)
{
    const sdf_shape *sdf = sdf_shape_of(shape);
    const bool is_baked = !field_is_exact(sdf->field);
    const bool is_implicit = sdf->field->kind == CAIRN_SDF_CALLBACK;
    const dvec3 off_centre = dvec3_abs(shape->centre);
    const double size = shape->reach + off_centre.x + off_centre.y + off_centre.z;
    return (pair_solid){.form = FORM_FIELD,
                        .shape = shape,
                        .field = sdf->field,
                        .parts = sdf->parts,
                        .spacing = sdf->parts->spacing,
                        .grain = is_baked ? min_float(sdf->field->feature, sdf->parts->spacing) : 0,
                        .rounding = ROUNDING * (float)size,
                        .half_wall = (float)shape->inner_radius,
                        .per_value = is_implicit ? 1 / sdf->field->steepness : 1,
                        .is_implicit = is_implicit};
}

/* Keeps only the piece of a box that matters to a ball about `centre`: a floor may be so large that
 * a float cannot tell where on it a small part lies. */
static void crop_box(pair_solid *s, dvec3 centre, double radius)
{
    const dvec3 half = as_box(s->shape)->half_extents;
    const dvec3 within = dvec3_sub(half, dvec3_abs(centre));
    const double depth = max_double(min_double(within.x, min_double(within.y, within.z)), 0);
    const dvec3 nearest = dvec3_min(dvec3_max(centre, dvec3_neg(half)), half);
    const aabb window = aabb_grown(&(aabb){nearest, nearest}, depth + 3 * radius);
    const aabb piece = {dvec3_max(window.min, dvec3_neg(half)), dvec3_min(window.max, half)};
    s->origin = aabb_centre(&piece);
    s->primitive.op = CAIRN_SDF_BOX;
    s->primitive.half_extents = vec3_from(aabb_half(&piece));
    s->rounding = ROUNDING * vec3_length(s->primitive.half_extents);
}

static void take_round(pair_solid *s, cairn_sdf_op op)
{
    s->primitive.op = op;
    s->primitive.radius = (float)as_round(s->shape)->radius;
    s->primitive.half_height = (float)as_round(s->shape)->half_height;
}

/* `centre` is the SDF's, in the convex shape's frame. */
static pair_solid solid_of_convex(const cairn_shape *shape, const pair_solid *sdf, dvec3 centre)
{
    pair_solid s = {.form = FORM_PRIMITIVE,
                    .shape = shape,
                    .spacing = min_float((float)shape->reach / 2, 2 * sdf->spacing),
                    .rounding = ROUNDING * (float)shape->reach,
                    .half_wall = (float)shape->inner_radius,
                    .per_value = 1};
    switch (shape->kind) {
    case CAIRN_SHAPE_SPHERE:
    case CAIRN_SHAPE_CAPSULE:
        take_round(&s, CAIRN_SDF_CAPSULE);
        break;
    case CAIRN_SHAPE_CYLINDER:
        take_round(&s, CAIRN_SDF_CYLINDER);
        break;
    case CAIRN_SHAPE_CONE:
        take_round(&s, CAIRN_SDF_CONE);
        break;
    case CAIRN_SHAPE_BOX:
        crop_box(&s, centre, sdf->shape->reach);
        break;
    default:
        s.is_sheet = shape_is_polytope(shape) && polytope_is_flat(as_polytope(shape));
        s.form = shape_is_polytope(shape) && as_polytope(shape)->edge_count <= MOST_EDGES
                     ? FORM_POLYTOPE
                     : FORM_SUPPORT;
        s.origin = shape->reach < sdf->shape->reach ? shape->centre : centre;
        s.rounding = ROUNDING * (float)min_double(shape->reach, sdf->shape->reach);
    }
    return s;
}

static pair_side side_of(const pair_solid *own, const pair_solid *other, const transform *t,
                         cairn_simd simd)
{
    return (pair_side){own, other, single_mat3(&t->rotation), vec3_from(t->position), simd};
}

void cairn__solid_pair_init(solid_pair *solids, const shape_pair *pair)
{
    pair_solid *a = &solids->solids[0], *b = &solids->solids[1];
    *a = solid_of_sdf(pair->a);
    *b = pair->b->kind == CAIRN_SHAPE_SDF
             ? solid_of_sdf(pair->b)
             : solid_of_convex(pair->b, a, transform_unapply(&pair->b_in_a, pair->a->centre));
    const transform to_a = {pair->b_in_a.rotation, transform_apply(&pair->b_in_a, b->origin)};
    const transform to_b = transform_inverse(&to_a);
    solids->sides[0] = side_of(a, b, &to_b, pair->simd);
    solids->sides[1] = side_of(b, a, &to_a, pair->simd);
}

/* A convex shape's point may meet anything that is not behind it, so its flatness is 0. */
static void put_point(point_fan *fans, int index, vec3 position, vec3 normal)
{
    point_fan *fan = &fans[index / FAN];
    if (index % FAN == 0) *fan = (point_fan){0};
    fan_set(&fan->position, index % FAN, position);
    fan_set(&fan->normal, index % FAN, normal);
}

/* Those that cropping made are no part of the shape. */
static int box_corners(const pair_solid *box, point_fan *fans)
{
    const float third = 0.57735027f;
    const dvec3 half = as_box(box->shape)->half_extents;
    int count = 0;
    for (int i = 0; i < 8; i++) {
        const vec3 sign = {i & 1 ? 1.0f : -1.0f, i & 2 ? 1.0f : -1.0f, i & 4 ? 1.0f : -1.0f};
        const vec3 corner = vec3_from(dvec3_sub(dvec3_mul(dvec3_from(sign), half), box->origin));
        const vec3 beyond = vec3_sub(vec3_abs(corner), box->primitive.half_extents);
        if (max_float(beyond.x, max_float(beyond.y, beyond.z)) <= box->rounding)
            put_point(fans, count++, corner, vec3_scale(sign, third));
    }
    return count;
}

static int polytope_corners(const pair_solid *hull, point_fan *fans)
{
    const polytope *p = as_polytope(hull->shape);
    for (int i = 0; i < p->vertex_count; i++) {
        const dvec3 vertex = polytope_vertex(p, (uint32_t)i);
        const dvec3 outward =
            dvec3_unit_or(dvec3_sub(vertex, hull->shape->centre), (dvec3){0, 1, 0});
        put_point(fans, i, vec3_from(dvec3_sub(vertex, hull->origin)), vec3_from(outward));
    }
    return p->vertex_count;
}

/* The furthest points towards the 26 neighbours of a cube, and in its place, down the SDF. */
static int support_points(const pair_side *s, point_fan *fans)
{
    const pair_solid *own = s->own;
    const vec3 centre = side_to_other(s, vec3_from(dvec3_sub(own->shape->centre, own->origin)));
    const vec3 up = mat3_unapply(&s->rotation, field_sample_at(s->other->field, centre).gradient);
    const dvec3 down = dvec3_unit_or(dvec3_from(vec3_neg(up)), (dvec3){0, -1, 0});
    uint32_t hint = 0;
    for (int i = 0; i < 27; i++) {
        const int x = i % 3 - 1, y = i / 3 % 3 - 1, z = i / 9 - 1;
        const dvec3 way = dvec3_unit_or((dvec3){x, y, z}, down);
        const dvec3 furthest = shape_support(own->shape, way, &hint);
        put_point(fans, i, vec3_from(dvec3_sub(furthest, own->origin)), vec3_from(way));
    }
    return 27;
}

int cairn__solid_points(const pair_side *s, point_fan fans[MAX_CONVEX_FANS])
{
    const cairn_shape *shape = s->own->shape;
    if (shape->kind == CAIRN_SHAPE_BOX) return box_corners(s->own, fans);
    if (shape_is_polytope(shape) && as_polytope(shape)->vertex_count <= MAX_CONVEX_FANS * FAN)
        return polytope_corners(s->own, fans);
    return support_points(s, fans);
}

/* One point of each group, which a separate piece of any size is likely to be. */
bool cairn__solid_may_be_inside(const pair_side *s)
{
    const sdf_parts *parts = s->own->parts;
    const sdf_field *field = s->other->field;
    if (!parts || !field) return true;
    float x[MAX_GROUPS] = {0}, y[MAX_GROUPS] = {0}, z[MAX_GROUPS] = {0}, value[MAX_GROUPS];
    for (int group = 0; group < parts->group_count; group++) {
        const vec3 at =
            side_to_other(s, fan_at(&parts->leaves[parts->first_leaf[group]].position, 0));
        x[group] = at.x;
        y[group] = at.y;
        z[group] = at.z;
    }
    field_sample_batch(field, &(field_batch){x, y, z, value, .count = parts->group_count}, s->simd);
    for (int group = 0; group < parts->group_count; group++)
        if (value[group] < 0) return true;
    return false;
}

field_sample cairn__solid_sample_support(const pair_solid *s, vec3 point, float enough,
                                         cairn_simd simd)
{
    const dvec3 at = dvec3_add(dvec3_from(point), s->origin);
    const dvec3 way = dvec3_unit_or(dvec3_sub(at, s->shape->centre), (dvec3){0, 1, 0});
    uint32_t hint = 0;
    const double least = dvec3_dot(dvec3_sub(at, shape_support(s->shape, way, &hint)), way);
    if (least > (double)enough) return (field_sample){(float)least, vec3_from(way)};

    round_shape dot;
    cairn__sphere_init(&dot, 0);
    const shape_pair pair = {s->shape, &dot.base, {dmat3_identity(), at}, simd};
    pair_cache cache = {0};
    const pair_distance found = cairn__distance(&pair, (double)enough, &cache);
    return (field_sample){(float)found.distance, vec3_from(found.normal)};
}
