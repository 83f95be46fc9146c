#include "narrowphase/manifold/patch.h"

#include "narrowphase/gjk_epa/difference.h"
#include "narrowphase/gjk_epa/gjk.h"
#include "narrowphase/manifold/clip.h"
#include "narrowphase/manifold/reduce.h"
#include "narrowphase/shapes/smooth/smooth.h"

/* Shares of the pair's thickness. */
static const double LEVEL = 1e-5;      /* a point this little above the deepest stands for it */
static const double LINE_WIDTH = 0.02; /* lines this far to the side of each other still touch */

/* Vertices up a steeper slope than this from the lowest would crowd out those about to land. */
static const double LOW = 0.005;

/* A normal at this cosine to a face's, 0.4 degrees, is the face's. */
static const double ON_FACE = 1 - 2.5e-5;

/* Normals whose cosine is this near 1 differ by rounding alone. */
static const double SAME_NORMAL = 1e-15;

/* Of two faces, the smaller shape's must be better aligned by this much: more than GJK's error. */
static const double BETTER_ALIGNED = 1e-7;

/* Lines whose angle has a greater squared sine than this meet at one point. */
static const double CROSSING = 0.04;

enum {
    MAX_LOW_VERTICES = 24, /* looked at beyond a hull's supporting face */
    MAX_CANDIDATES = MAX_CLIPPED + MAX_LOW_VERTICES + 2,
    WITNESS_ID = 0
};

typedef struct patch {
    const shape_pair *pair;
    double margin, thickness;
    dvec3 normal;
    contact_feature features[2]; /* by side */
    uint32_t vertices[2];        /* a polytope's furthest towards the other shape */
    manifold_point candidates[MAX_CANDIDATES];
    int count;
} patch;

static void begin(patch *p, const shape_pair *pair, dvec3 normal, double margin)
{
    p->pair = pair;
    p->margin = margin;
    p->thickness = pair_thickness(pair);
    p->normal = normal;
    p->vertices[SIDE_A] = p->vertices[SIDE_B] = 0;
    p->count = 0;
}

static pair_side larger_side(const shape_pair *pair)
{
    return pair->b->reach > pair->a->reach ? SIDE_B : SIDE_A;
}

static void find_feature(patch *p, pair_side side)
{
    const cairn_shape *shape = shape_on(p->pair, side);
    const dvec3 outward = outward_on(p->pair, side, p->normal);
    if (shape_is_polytope(shape))
        core_support(shape, outward, p->pair->simd, false, &p->vertices[side]);
    cairn__feature_facing(p->pair, side, outward, p->vertices[side], &p->features[side]);
}

static clip_window window_on(const patch *p, pair_side side)
{
    const contact_feature *face = &p->features[side];
    const double share =
        fabs(dvec3_dot(face->normal, p->normal)) >= ON_FACE ? OUTLINE_SLACK : LEVEL;
    return window_of(face, side, p->normal, share * p->thickness);
}

/* Makes a narrow face of a line, if the other line runs along it. */
static bool widen_line(patch *p, pair_side side)
{
    contact_feature *line = &p->features[side];
    const dvec3 *other = p->features[other_side(side)].points;
    const dvec3 outward = side == SIDE_A ? p->normal : dvec3_neg(p->normal);
    const dvec3 from = line->points[0], to = line->points[1], along = dvec3_sub(to, from);
    const dvec3 left = dvec3_unit_or(dvec3_cross(outward, along), (dvec3){0, 0, 0});
    const dvec3 run = dvec3_sub(other[1], other[0]);
    const double drift = dvec3_dot(run, left);
    line->normal = dvec3_unit_or(dvec3_cross(along, left), (dvec3){0, 0, 0});
    if (dvec3_dot(line->normal, outward) < 0.5 || drift * drift > CROSSING * dvec3_dot(run, run))
        return false;

    const dvec3 half = dvec3_scale(left, LINE_WIDTH * p->thickness);
    line->points[0] = dvec3_sub(from, half);
    line->points[1] = dvec3_sub(to, half);
    line->points[2] = dvec3_add(to, half);
    line->points[3] = dvec3_add(from, half);
    line->names[2] = ~line->names[1];
    line->names[3] = ~line->names[0];
    line->count = 4;
    return true;
}

/* The larger shape is the window where it can be, since it seldom cuts the smaller. */
static void clip_features(patch *p)
{
    if (p->features[SIDE_A].count == 0 || p->features[SIDE_B].count == 0) return;
    pair_side side = larger_side(p->pair);
    if (p->features[side].count == 2 && p->features[other_side(side)].count > 2)
        side = other_side(side);
    if (p->features[side].count == 2 && !widen_line(p, side)) return;
    const clip_window window = window_on(p, side);
    const contact_feature *subject = &p->features[other_side(side)];
    if (window.face->count == 3 && subject->count == 3 &&
        dvec3_dot(window.face->normal, subject->normal) > -ON_FACE)
        p->count = cairn__clip_triangles(&window, subject, p->margin, p->candidates);
    else
        p->count = cairn__clip(&window, subject, p->margin, p->candidates);
}

static bool is_among(uint32_t value, const uint32_t *values, int count)
{
    bool found = false;
    for (int i = 0; i < count; i++) found |= values[i] == value;
    return found;
}

static void add_vertex(patch *p, pair_side side, uint32_t vertex)
{
    const uint32_t name = vertex_name(side, vertex);
    if (is_among(name, p->features[side].names, p->features[side].count)) return;
    const dvec3 point =
        placed_point(p->pair, side, polytope_vertex(as_polytope(shape_on(p->pair, side)), vertex));
    const clip_window window = window_on(p, other_side(side));
    const manifold_point found = window_contact(&window, point, name);
    if (found.separation <= p->margin && cairn__window_holds(&window, point))
        p->candidates[p->count++] = found;
}

/* The vertex that lands next if the hull rocks over the facet's lowest edge. */
static uint32_t vertex_beyond(const polytope *hull, const contact_feature *facet, dvec3 outward)
{
    const polytope_edge *edge = &hull->edges[facet->edge];
    const uint32_t face = edge->left == facet->face ? edge->right : edge->left;
    uint32_t lowest = edge->head;
    double most = -DBL_MAX;
    for (uint32_t i = hull->face_first[face]; i < hull->face_first[face + 1]; i++) {
        const uint32_t vertex = hull->corner_vertices[i];
        const double depth = dvec3_dot(polytope_vertex(hull, vertex), outward);
        if (vertex == edge->head || vertex == edge->tail || depth <= most) continue;
        lowest = vertex;
        most = depth;
    }
    return lowest;
}

static bool is_low(dvec3 vertex, dvec3 lowest, dvec3 outward)
{
    const dvec3 down = dvec3_sub(lowest, vertex);
    const double rise = dvec3_dot(down, outward);
    return rise * rise <= LOW * LOW * dvec3_length_squared(down);
}

/* A finely cut hull has more near a face than its one supporting facet. Adds the vertex that lands
 * next, and spreads from the lowest to the others that are nearly level with it. */
static void add_low_vertices(patch *p, pair_side side)
{
    const cairn_shape *shape = shape_on(p->pair, side);
    if (shape->kind != CAIRN_SHAPE_HULL) return;

    const polytope *hull = as_polytope(shape);
    const dvec3 outward = outward_on(p->pair, side, p->normal);
    uint32_t low[MAX_LOW_VERTICES];
    low[0] = p->vertices[side];
    const dvec3 lowest = polytope_vertex(hull, low[0]);
    int count = 1;
    const uint32_t next =
        p->features[side].count == 3 ? vertex_beyond(hull, &p->features[side], outward) : low[0];
    if (!is_low(polytope_vertex(hull, next), lowest, outward)) add_vertex(p, side, next);
    for (int i = 0; i < count; i++) {
        const uint32_t end = hull->vertex_first[low[i] + 1];
        for (uint32_t spoke = hull->vertex_first[low[i]]; spoke < end; spoke++) {
            const uint32_t vertex = hull->spoke_vertices[spoke];
            const dvec3 local = polytope_vertex(hull, vertex);
            if (!is_low(local, lowest, outward) || is_among(vertex, low, count)) continue;
            if (count == MAX_LOW_VERTICES) return;
            low[count++] = vertex;
            add_vertex(p, side, vertex);
        }
    }
}

static double least_separation(const patch *p)
{
    double least = DBL_MAX;
    for (int i = 0; i < p->count; i++) least = min_double(p->candidates[i].separation, least);
    return least;
}

/* A smooth shape's flat is only nearly a plane, and must not reach deeper than the shape does. */
static void raise_to(patch *p, double distance)
{
    for (int i = 0; i < p->count; i++)
        p->candidates[i].separation = max_double(p->candidates[i].separation, distance);
}

/* Adds the deepest point, in place of any candidate that is at the same spot. */
static void add_witness(patch *p, manifold_point witness)
{
    const double slack = OUTLINE_SLACK * p->thickness;
    for (int i = 0; i < p->count; i++) {
        if (dvec3_length_squared(dvec3_sub(p->candidates[i].on_a, witness.on_a)) > slack * slack)
            continue;
        witness.id = p->candidates[i].id;
        p->candidates[i] = witness;
        return;
    }
    p->candidates[p->count++] = witness;
}

static void finish(const patch *p, manifold *result)
{
    result->normal = p->normal;
    result->material_a = result->material_b = NULL;
    cairn__manifold_reduce(p->candidates, p->count, result);
}

static double alignment(const patch *p, pair_side side)
{
    if (p->features[side].count < 3) return 0;
    const double cosine = dvec3_dot(p->features[side].normal, p->normal);
    return side == SIDE_A ? cosine : -cosine;
}

patch_basis cairn__manifold_of_pair(const shape_pair *pair, const pair_distance *nearest,
                                    double margin, manifold *result)
{
    patch p;
    patch_basis basis = {BASIS_NONE, {0, 0}};
    begin(&p, pair, nearest->normal, margin);
    find_feature(&p, SIDE_A);
    find_feature(&p, SIDE_B);

    pair_side side = larger_side(pair);
    if (alignment(&p, other_side(side)) > alignment(&p, side) + BETTER_ALIGNED)
        side = other_side(side);
    const bool on_face = alignment(&p, side) >= ON_FACE;
    if (on_face) {
        const contact_feature *face = &p.features[side];
        const bool turned = alignment(&p, side) < 1 - SAME_NORMAL;
        p.normal = side == SIDE_A ? face->normal : dvec3_neg(face->normal);
        if (turned && !shape_is_polytope(shape_on(pair, other_side(side))))
            find_feature(&p, other_side(side));
        if (shape_is_polytope(shape_on(pair, side)))
            basis = (patch_basis){side == SIDE_A ? BASIS_FACE_A : BASIS_FACE_B,
                                  {face->face, face->face}};
    } else if (shape_is_polytope(pair->a) && shape_is_polytope(pair->b)) {
        basis = (patch_basis){BASIS_EDGES, {p.features[SIDE_A].edge, p.features[SIDE_B].edge}};
    }

    clip_features(&p);
    if (shape_is_smooth(pair->a) || shape_is_smooth(pair->b)) raise_to(&p, nearest->distance);
    if (on_face) add_low_vertices(&p, other_side(side));
    if (least_separation(&p) > nearest->distance + LEVEL * p.thickness)
        add_witness(&p, (manifold_point){nearest->on_a, nearest->distance, WITNESS_ID});
    finish(&p, result);
    return basis;
}

static bool settle_touching(const patch *p, collision *result)
{
    finish(p, result->manifolds);
    result->count = 1;
    return true;
}

/* The gap along the face's normal is a lower bound on the distance, and any clipped point is an
 * upper bound. Where the two meet, the face is right. */
bool cairn__collide_at_face(const shape_pair *pair, pair_side side, uint32_t face,
                            collision *result)
{
    const pair_side far = other_side(side);
    const cairn_shape *other = shape_on(pair, far);
    const face_plane *plane = &as_polytope(shape_on(pair, side))->planes[face];
    const dvec3 outward = placed_direction(pair, side, plane->normal);
    patch p;
    begin(&p, pair, side == SIDE_A ? outward : dvec3_neg(outward), result->margin);

    const dvec3 inward = outward_on(pair, far, p.normal);
    const bool lopsided = other->reach > LOPSIDED * shape_on(pair, side)->reach;
    const dvec3 core = core_support(other, inward, pair->simd, lopsided, &p.vertices[far]);
    const dvec3 lowest = placed_point(pair, far, dvec3_along(core, inward, other->rounding));
    const dvec3 from_origin = side == SIDE_A ? lowest : dvec3_sub(lowest, pair->b_in_a.position);
    const double gap = dvec3_dot(from_origin, outward) - plane->offset;
    if (gap > p.margin) return settle_apart(gap, result);
    if (gap < -SHALLOW * p.thickness) return false;

    cairn__feature_of_face(pair, side, face, &p.features[side]);
    cairn__feature_facing(pair, far, inward, p.vertices[far], &p.features[far]);
    clip_features(&p);
    if (shape_is_smooth(other)) raise_to(&p, gap);
    const double least = least_separation(&p);
    if (least > gap + LEVEL * p.thickness) {
        const clip_window window = window_on(&p, side);
        if (cairn__window_holds(&window, lowest))
            add_witness(&p, window_contact(&window, lowest, WITNESS_ID));
        else if (least > gap + FACE_BIAS * p.thickness)
            return false;
    }
    add_low_vertices(&p, far);
    return settle_touching(&p, result);
}

/* How `outward`, which is square to the edge, lies among the normals of the faces beside it: the
 * greater cosine if it is between them, or else 2. */
static double cosine_between_faces(const polytope *p, const polytope_edge *edge, dvec3 outward)
{
    const dvec3 left = p->planes[edge->left].normal, right = p->planes[edge->right].normal;
    const dvec3 along = dvec3_sub(polytope_vertex(p, edge->head), polytope_vertex(p, edge->tail));
    const dvec3 leftward = dvec3_cross(outward, along);
    if (dvec3_dot(left, leftward) < 0 || dvec3_dot(right, leftward) > 0) return 2;
    const double to_left = dvec3_dot(left, outward), to_right = dvec3_dot(right, outward);
    return to_left + to_right >= 0 ? max_double(to_left, to_right) : 2;
}

/* Two edges make a face of the Minkowski difference if their common normal lies between the faces
 * of each, so no other vertex need be looked at. */
bool cairn__collide_at_edges(const shape_pair *pair, uint32_t edge_a, uint32_t edge_b,
                             collision *result)
{
    const polytope *a = as_polytope(pair->a), *b = as_polytope(pair->b);
    const polytope_edge *on_a = &a->edges[edge_a], *on_b = &b->edges[edge_b];
    const dvec3 tail_a = polytope_vertex(a, on_a->tail), tail_b = polytope_vertex(b, on_b->tail);
    const dvec3 along_a = dvec3_sub(polytope_vertex(a, on_a->head), tail_a);
    const dvec3 along_b =
        placed_direction(pair, SIDE_B, dvec3_sub(polytope_vertex(b, on_b->head), tail_b));
    const dvec3 between = dvec3_sub(placed_point(pair, SIDE_B, tail_b), tail_a);
    const dvec3 axis = dvec3_cross(along_a, along_b);
    const double squared = dvec3_length_squared(axis);
    if (squared <= PARALLEL_EDGES * dvec3_dot(along_a, along_a) * dvec3_dot(along_b, along_b))
        return false;

    const double sign = dvec3_dot(axis, dvec3_sub(tail_a, pair->a->centre)) < 0 ? -1 : 1;
    const dvec3 normal = dvec3_scale(axis, sign / sqrt(squared));
    const dvec3 outward_b = outward_on(pair, SIDE_B, normal);
    const double cosine =
        max_double(cosine_between_faces(a, on_a, normal), cosine_between_faces(b, on_b, outward_b));
    if (cosine >= ON_FACE) return false;
    const double gap = dvec3_dot(between, normal);
    if (gap > result->margin) return settle_apart(gap, result);

    patch p;
    begin(&p, pair, normal, result->margin);
    const dvec3 sweep = dvec3_cross(axis, between);
    const double share_a = dvec3_dot(sweep, along_b), share_b = dvec3_dot(sweep, along_a);
    if (gap < -SHALLOW * p.thickness || min_double(share_a, share_b) < 0 ||
        max_double(share_a, share_b) > squared)
        return false;

    cairn__feature_at_edge(pair, SIDE_A, normal, edge_a, &p.features[SIDE_A]);
    cairn__feature_at_edge(pair, SIDE_B, outward_b, edge_b, &p.features[SIDE_B]);
    clip_features(&p);
    if (least_separation(&p) > gap + LEVEL * p.thickness)
        add_witness(
            &p, (manifold_point){dvec3_along(tail_a, along_a, share_a / squared), gap, WITNESS_ID});
    return settle_touching(&p, result);
}
