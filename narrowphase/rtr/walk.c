/* A walk from feature to feature, as Lin and Canny (1991) walk between polytopes. The overlap is
 * smooth among the normals that belong to one feature: a face has one normal, so it takes one
 * support point; an edge has an arc of them, and a vertex a patch, in which the trust region
 * descends. Where the minimum lies outside the feature's own normals, or its witness off the
 * feature, the walk moves to the neighbour on that side. */
#include "narrowphase/rtr/walk.h"

#include "narrowphase/rtr/global.h"
#include "narrowphase/shapes/primitives.h"

/* GJK crosses a finely cut hull faster than a longer walk would. */
enum { MAX_MOVES = 12 };

/* A normal that leans out of its feature by this many radians still belongs to it. */
static const double LEAN = 1e-9;

typedef enum feature_kind { NO_FEATURE, FACE, EDGE, VERTEX } feature_kind;
enum { KIND_BITS = 2, FEATURE_WORD = 4 };

typedef struct feature {
    feature_kind kind;
    uint32_t index;
} feature;

typedef struct walk {
    const shape_pair *pair;
    const polytope *polytope;
    const precision *wanted;
    smooth_pair smooth;
    feature at;
    local_minimum found; /* on a face, all but `last` */
} walk;

/* Each visit returns whether the walk ends there, and otherwise moves it on. */
static bool move_to(walk *w, feature_kind kind, uint32_t index)
{
    w->at = (feature){kind, index};
    return false;
}

/* The face's side that `point` is furthest beyond, and the signed square of that distance. */
static double furthest_side(const polytope *p, uint32_t face, dvec3 point, uint32_t *edge)
{
    const uint32_t first = p->face_first[face], end = p->face_first[face + 1];
    double furthest = -DBL_MAX;
    for (uint32_t corner = first; corner < end; corner++) {
        const dvec3 from = polytope_vertex(p, p->corner_vertices[corner]);
        const dvec3 to =
            polytope_vertex(p, p->corner_vertices[corner + 1 < end ? corner + 1 : first]);
        const dvec3 outward = dvec3_cross(dvec3_sub(to, from), p->planes[face].normal);
        const double beyond = dvec3_dot(outward, dvec3_sub(point, from));
        const double squared = beyond * fabs(beyond) / dvec3_length_squared(outward);
        *edge = squared > furthest ? p->corner_edges[corner] : *edge;
        furthest = max_double(squared, furthest);
    }
    return furthest;
}

static bool box_face_holds(const box_shape *box, dvec3 normal, dvec3 point)
{
    const dvec3 inside =
        dvec3_add(dvec3_sub(box->half_extents, dvec3_abs(point)), dvec3_abs(normal));
    return min_double(min_double(inside.x, inside.y), inside.z) >= 0;
}

static ALWAYS_INLINE bool visit_face(walk *w)
{
    const face_plane *plane = &w->polytope->planes[w->at.index];
    const transform *placement = &w->pair->b_in_a;
    const dvec3 down = dvec3_neg(dmat3_unapply(&placement->rotation, plane->normal));
    const dvec3 lowest = transform_apply(placement, smooth_support(w->smooth.b, down));
    local_minimum *m = &w->found;
    w->smooth.iterations++;
    m->normal = plane->normal;
    m->depth = plane->offset - dvec3_dot(plane->normal, lowest);
    m->on_a = dvec3_along(lowest, plane->normal, m->depth);
    m->converged = true;
    if (-m->depth > w->wanted->limit) return true;
    if (w->pair->a->kind == CAIRN_SHAPE_BOX &&
        box_face_holds(as_box(w->pair->a), m->normal, m->on_a))
        return true;
    uint32_t edge = 0;
    return furthest_side(w->polytope, w->at.index, m->on_a, &edge) <= 0 || move_to(w, EDGE, edge);
}

static void descend_on_line(smooth_pair *smooth, dvec3 point, dvec3 along, dvec3 normal,
                            double limit, local_minimum *found)
{
    dvec3 square = dvec3_along(normal, along, -dvec3_dot(normal, along));
    if (dvec3_length_squared(square) < 1e-8) square = dvec3_perpendicular(along);
    smooth->point = point;
    smooth->line = &along;
    cairn__descend(smooth, dvec3_scale(square, 1 / dvec3_length(square)), limit, found);
    smooth->line = NULL;
}

static bool visit_edge(walk *w)
{
    const polytope *p = w->polytope;
    const polytope_edge *edge = &p->edges[w->at.index];
    const dvec3 tail = polytope_vertex(p, edge->tail);
    const dvec3 span = dvec3_sub(polytope_vertex(p, edge->head), tail);
    const double length = dvec3_length(span);
    const dvec3 along = dvec3_scale(span, 1 / length);
    descend_on_line(&w->smooth, tail, along, w->found.normal, w->wanted->limit, &w->found);

    const dvec3 normal = w->found.normal, leftward = dvec3_cross(normal, along);
    const dvec3 left = p->planes[edge->left].normal, right = p->planes[edge->right].normal;
    if (dvec3_dot(left, leftward) < -LEAN || dvec3_dot(right, leftward) > LEAN)
        return move_to(
            w, FACE, dvec3_dot(left, normal) > dvec3_dot(right, normal) ? edge->left : edge->right);
    if (-w->found.depth > w->wanted->limit) return true;
    const double place = dvec3_dot(dvec3_sub(w->found.on_a, tail), along);
    return (place >= 0 && place <= length) ||
           move_to(w, VERTEX, place < 0 ? edge->tail : edge->head);
}

/* Leaves by the first edge whose arc the normal crossed on its way. */
static bool visit_vertex(walk *w)
{
    const polytope *p = w->polytope;
    const uint32_t vertex = w->at.index;
    const dvec3 start = w->found.normal;
    w->smooth.point = polytope_vertex(p, vertex);
    cairn__descend(&w->smooth, start, w->wanted->limit, &w->found);

    double first = DBL_MAX;
    for (uint32_t i = p->vertex_first[vertex]; i < p->vertex_first[vertex + 1]; i++) {
        const dvec3 spoke = dvec3_sub(polytope_vertex(p, p->spoke_vertices[i]), w->smooth.point);
        const double rise = dvec3_dot(spoke, w->found.normal);
        if (rise * fabs(rise) <= LEAN * LEAN * dvec3_length_squared(spoke)) continue;
        const double drop = max_double(-dvec3_dot(spoke, start), 0), share = drop / (drop + rise);
        if (share >= first) continue;
        first = share;
        move_to(w, EDGE, p->spoke_edges[i]);
    }
    if (w->at.kind == VERTEX) return true;
    w->found.normal = dvec3_along(start, dvec3_sub(w->found.normal, start), first);
    return false;
}

/* The face whose plane b's centre is furthest above: of them all if they are few. */
static uint32_t facing_face(const shape_pair *pair, const polytope *p)
{
    const dvec3 centre = transform_apply(&pair->b_in_a, pair->b->centre);
    if (p->starts) {
        const dvec3 toward = dvec3_unit_or(dvec3_sub(centre, pair->a->centre), (dvec3){0, 1, 0});
        return cairn__polytope_face_at(p, polytope_support(p, toward, 0, pair->simd), toward);
    }
    uint32_t best = 0;
    double highest = -DBL_MAX;
    for (uint32_t face = 0; face < (uint32_t)p->face_count; face++) {
        const double height = dvec3_dot(p->planes[face].normal, centre) - p->planes[face].offset;
        best = height > highest ? face : best;
        highest = max_double(height, highest);
    }
    return best;
}

static feature first_feature(const shape_pair *pair, const polytope *p, const pair_cache *cache)
{
    const uint32_t word = cache->features[FEATURE_WORD];
    const feature last = {(feature_kind)(word & ((1u << KIND_BITS) - 1)), word >> KIND_BITS};
    const int counts[] = {0, p->face_count, p->edge_count, p->vertex_count};
    return last.index < (uint32_t)counts[last.kind] ? last : (feature){FACE, facing_face(pair, p)};
}

/* A disc or a segment of radius r about the witness reaches r sin t further at an angle t from the
 * normal, which is more than inner radii of 2 r would. */
static sym2 feature_radii(const walk *w)
{
    const polytope *p = w->polytope;
    if (w->at.kind == VERTEX) return (sym2){0};
    if (w->at.kind == FACE) {
        uint32_t edge = 0;
        const double room = sqrt(fabs(furthest_side(p, w->at.index, w->found.on_a, &edge)));
        return (sym2){2 * room, 0, 2 * room};
    }
    const polytope_edge *edge = &p->edges[w->at.index];
    const double to_tail = dvec3_length(dvec3_sub(polytope_vertex(p, edge->tail), w->found.on_a));
    const double to_head = dvec3_length(dvec3_sub(polytope_vertex(p, edge->head), w->found.on_a));
    return (sym2){0, 0, 2 * min_double(to_tail, to_head)};
}

static bool is_global(const walk *w)
{
    const local_minimum *m = &w->found;
    if (m->depth <= max_double(w->smooth.b->least_radius, w->wanted->shallow)) return true;
    const dmat3 frame = w->at.kind == FACE ? frame_around(m->normal) : m->last.frame;
    const inner_bounds a = {m->on_a, 0, feature_radii(w)};
    return cairn__curvature_certifies(w->pair, &frame, &a, m->depth);
}

bool cairn__walk_polytope(const shape_pair *pair, const precision *wanted, pair_cache *cache,
                          pair_distance *nearest)
{
    walk w;
    w.pair = pair;
    w.polytope = as_polytope(pair->a);
    w.wanted = wanted;
    w.smooth = smooth_pair_of(pair, wanted->last_step);
    w.at = first_feature(pair, w.polytope, cache);
    if (w.at.kind != FACE) w.found.normal = first_normal(pair, cache);

    bool ended = false;
    for (int moves = 0; !ended && moves < MAX_MOVES; moves++)
        ended = w.at.kind == FACE   ? visit_face(&w)
                : w.at.kind == EDGE ? visit_edge(&w)
                                    : visit_vertex(&w);
    /* A long walk carries on in the next step, but a doubtful minimum is forgotten. */
    const bool doubtful = ended && !(w.found.converged && is_global(&w));
    cache->features[FEATURE_WORD] = doubtful ? 0 : w.at.index << KIND_BITS | (uint32_t)w.at.kind;
    if (!ended || doubtful) return false;
    cache->normal = vec3_from(w.found.normal);
    *nearest = distance_at(&w.found, 0, w.smooth.iterations);
    return true;
}

/* The axis first, and then the end that its witness lies beyond. */
bool cairn__walk_capsule(const shape_pair *pair, const precision *wanted, pair_cache *cache,
                         pair_distance *nearest)
{
    const round_shape *capsule = as_round(pair->a);
    const double limit = wanted->limit + capsule->radius;
    smooth_pair smooth = smooth_pair_of(pair, wanted->last_step);
    local_minimum m;
    descend_on_line(&smooth, (dvec3){0}, (dvec3){0, 1, 0}, first_normal(pair, cache), limit, &m);
    if (-m.depth <= limit && fabs(m.on_a.y) > capsule->half_height) {
        smooth.point.y = copysign(capsule->half_height, m.on_a.y);
        cairn__descend(&smooth, m.normal, limit, &m);
        if (m.normal.y * smooth.point.y < -LEAN * capsule->half_height) return false;
    }
    if (!m.converged || m.depth > smooth.b->least_radius) return false;
    cache->normal = vec3_from(m.normal);
    *nearest = distance_at(&m, capsule->radius, smooth.iterations);
    return true;
}
