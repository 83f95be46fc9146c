#include "narrowphase/manifold/feature.h"

#include "narrowphase/shapes/primitives.h"
#include "narrowphase/shapes/smooth/flat.h"

/* A face or a line at a smaller cosine than this to the plane of contact is too steep to use. */
static const double STEEP = 0.2;

/* A disc's rim, as 16 points that are fixed to the body. */
enum { RIM_POINTS = 16, FIRST_RIM_VERTEX = 2 };
static const double QUARTER_SINES[RIM_POINTS / 4 + 1] = {0, 0.38268343236508977, 0.7071067811865476,
                                                         0.9238795325112867, 1};

void cairn__feature_of_face(const shape_pair *pair, pair_side side, uint32_t face,
                            contact_feature *feature)
{
    const polytope *p = as_polytope(shape_on(pair, side));
    const uint32_t *corners = p->corner_vertices + p->face_first[face];
    const uint32_t all = p->face_first[face + 1] - p->face_first[face];
    const uint32_t count = all < MAX_FEATURE_POINTS ? all : MAX_FEATURE_POINTS;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t vertex = corners[all == count ? i : i * all / MAX_FEATURE_POINTS];
        feature->points[i] = placed_point(pair, side, polytope_vertex(p, vertex));
        feature->names[i] = vertex_name(side, vertex);
    }
    feature->count = (int)count;
    feature->face = face;
    feature->normal = placed_direction(pair, side, p->planes[face].normal);
    feature->radius = 0;
}

static void set_line(const shape_pair *pair, pair_side side, dvec3 from, dvec3 to,
                     contact_feature *feature)
{
    feature->count = 2;
    feature->radius = 0;
    feature->points[0] = placed_point(pair, side, from);
    feature->points[1] = placed_point(pair, side, to);
    feature->names[0] = vertex_name(side, 0);
    feature->names[1] = vertex_name(side, 1);
}

void cairn__feature_at_edge(const shape_pair *pair, pair_side side, dvec3 outward, uint32_t edge,
                            contact_feature *feature)
{
    const polytope *p = as_polytope(shape_on(pair, side));
    const polytope_edge *e = &p->edges[edge];
    const double left = dvec3_dot(p->planes[e->left].normal, outward);
    const double right = dvec3_dot(p->planes[e->right].normal, outward);
    feature->edge = edge;
    if (max_double(left, right) >= STEEP) {
        cairn__feature_of_face(pair, side, left >= right ? e->left : e->right, feature);
        return;
    }
    set_line(pair, side, polytope_vertex(p, e->tail), polytope_vertex(p, e->head), feature);
    feature->names[0] = vertex_name(side, e->tail);
    feature->names[1] = vertex_name(side, e->head);
}

/* The best-aligned face at a vertex need not hold the edge that the polytope lies on; the better
 * face beside the most level edge always does. */
static uint32_t most_level_edge(const polytope *p, uint32_t vertex, dvec3 outward)
{
    const dvec3 hub = polytope_vertex(p, vertex);
    uint32_t best = p->vertex_first[vertex];
    double least = DBL_MAX;
    for (uint32_t spoke = best; spoke < p->vertex_first[vertex + 1]; spoke++) {
        const dvec3 edge = dvec3_sub(polytope_vertex(p, p->spoke_vertices[spoke]), hub);
        const double drop = dvec3_dot(edge, outward);
        const double sine_squared = drop * drop / dvec3_length_squared(edge);
        best = sine_squared < least ? spoke : best;
        least = min_double(sine_squared, least);
    }
    return p->spoke_edges[best];
}

/* The cap at the top (`end` is 1) or the bottom (-1). */
static void set_disc(const shape_pair *pair, pair_side side, double end, contact_feature *feature)
{
    const round_shape *shape = as_round(shape_on(pair, side));
    const dvec3 centre = placed_point(pair, side, (dvec3){0, end * shape->half_height, 0});
    dvec3 u = placed_direction(pair, side, (dvec3){shape->radius, 0, 0});
    dvec3 v = placed_direction(pair, side, (dvec3){0, 0, -end * shape->radius});
    const int first = FIRST_RIM_VERTEX + (end > 0 ? RIM_POINTS : 0), quarter = RIM_POINTS / 4;
    for (int i = 0; i < RIM_POINTS; i++) {
        const dvec3 part = dvec3_along(centre, u, QUARTER_SINES[quarter - i % quarter]);
        feature->points[i] = dvec3_along(part, v, QUARTER_SINES[i % quarter]);
        feature->names[i] = vertex_name(side, (uint32_t)(first + i));
        if (i % quarter < quarter - 1) continue;
        const dvec3 turned = dvec3_neg(u);
        u = v;
        v = turned;
    }
    feature->count = RIM_POINTS;
    feature->normal = placed_direction(pair, side, (dvec3){0, end, 0});
    feature->radius = shape->radius;
}

static void set_capsule(const shape_pair *pair, pair_side side, dvec3 outward,
                        contact_feature *feature)
{
    const round_shape *capsule = as_round(shape_on(pair, side));
    if (capsule->half_height == 0 || outward.y * outward.y > 1 - STEEP * STEEP) return;
    const dvec3 middle = dvec3_scale(outward, capsule->radius), half = {0, capsule->half_height, 0};
    set_line(pair, side, dvec3_sub(middle, half), dvec3_add(middle, half), feature);
}

static void set_cylinder(const shape_pair *pair, pair_side side, dvec3 outward,
                         contact_feature *feature)
{
    const round_shape *cylinder = as_round(shape_on(pair, side));
    if (outward.y * outward.y > 0.5) {
        set_disc(pair, side, outward.y > 0 ? 1 : -1, feature);
        return;
    }
    const dvec3 top = rim_support(cylinder->radius, cylinder->half_height, outward);
    set_line(pair, side, (dvec3){top.x, -top.y, top.z}, top, feature);
}

static void set_cone(const shape_pair *pair, pair_side side, dvec3 outward,
                     contact_feature *feature)
{
    const round_shape *cone = as_round(shape_on(pair, side));
    const double height = 2 * cone->half_height;
    const double radial = sqrt(outward.x * outward.x + outward.z * outward.z);
    const double slant_cosine = (height * radial + cone->radius * outward.y) /
                                sqrt(height * height + cone->radius * cone->radius);
    if (-outward.y > slant_cosine)
        set_disc(pair, side, -1, feature);
    else if (slant_cosine >= STEEP && radial > DBL_EPSILON)
        set_line(pair, side, rim_support(cone->radius, -cone->half_height, outward),
                 (dvec3){0, cone->half_height, 0}, feature);
}

static void set_flat(const shape_pair *pair, pair_side side, dvec3 outward,
                     contact_feature *feature)
{
    dvec3 normal = outward;
    feature->count =
        cairn__smooth_flat(as_smooth(shape_on(pair, side)), outward, feature->points, &normal);
    for (int i = 0; i < feature->count; i++) {
        feature->points[i] = placed_point(pair, side, feature->points[i]);
        feature->names[i] = vertex_name(side, (uint32_t)i);
    }
    feature->normal = placed_direction(pair, side, normal);
    feature->radius = 0;
}

void cairn__feature_facing(const shape_pair *pair, pair_side side, dvec3 outward, uint32_t vertex,
                           contact_feature *feature)
{
    const cairn_shape *shape = shape_on(pair, side);
    feature->count = 0;
    if (shape_is_polytope(shape))
        cairn__feature_at_edge(pair, side, outward,
                               most_level_edge(as_polytope(shape), vertex, outward), feature);
    else if (shape->kind == CAIRN_SHAPE_CAPSULE)
        set_capsule(pair, side, outward, feature);
    else if (shape->kind == CAIRN_SHAPE_CYLINDER)
        set_cylinder(pair, side, outward, feature);
    else if (shape->kind == CAIRN_SHAPE_CONE)
        set_cone(pair, side, outward, feature);
    else if (shape_is_smooth(shape))
        set_flat(pair, side, outward, feature);
}
