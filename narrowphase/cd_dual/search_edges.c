/* Search-EE, on M's true adjacency. The paper's walks only edge-edge faces, and can stop short of
 * the optimum; this one crosses into faces of all three kinds, and stops only in one that the line
 * passes through.
 *
 * An edge of M is an edge of one term plus a vertex of the other, and the normals that support it
 * form an arc on the unit sphere. The face beyond is where that arc first meets the arc of an edge
 * at either vertex. Each step rolls the plane over the edge that the line passes outside, which
 * lowers t. Parallel faces and edges make faces of M with many corners; those are crossed a
 * triangle or parallelogram at a time, by steps that do not turn the plane. */
#include "narrowphase/cd_dual/search.h"

/* As shares of the search's size: a length that is only rounding, and one that is safely more. */
static const double ROUNDING = 16 * DBL_EPSILON, RESOLVED = 1e-11;

/* After so many steps without turning, choices vary, so that ties cannot make it circle. */
enum { PATIENCE = 6, SPARE_STEPS = 200, STEPS_PER_VERTEX = 4 };

/* A vertex of M. */
typedef struct corner {
    dvec3 at;
    uint32_t vertex[2];
} corner;

/* A part of M in the best plane: a point, an edge, or a triangle or parallelogram that is
 * anticlockwise from outside. */
typedef struct cell {
    corner corners[4];
    int count;
} cell;

/* An edge of one term, from the corner that the plane rolls on. In rolling, the normal n turns
 * towards m; the edge's arc is met at the angle whose cotangent is rise / depth. */
typedef struct crossing {
    double rise;  /* of the edge along m */
    double depth; /* of its far end below the plane; above 0 */
    int side;
    uint32_t vertex;
} crossing;

typedef struct walk {
    dual_search *search;
    cell cell;
    double rounding, resolved;
    int stalls; /* steps since the plane last turned */
} walk;

static double span_of(dvec3 v)
{
    return fabs(v.x) + fabs(v.y) + fabs(v.z);
}

static corner corner_at(const dual_search *search, uint32_t of_a, uint32_t of_b)
{
    return (corner){dvec3_add(polytope_vertex(search->terms[OF_A].polytope, of_a),
                              term_vertex(&search->terms[OF_B], of_b)),
                    {of_a, of_b}};
}

static corner corner_moved(const dual_search *search, const corner *from, const crossing *along)
{
    return corner_at(search, along->side == OF_A ? along->vertex : from->vertex[OF_A],
                     along->side == OF_B ? along->vertex : from->vertex[OF_B]);
}

/* A bit that depends on the step alone, and is 0 until the walk has run out of patience. */
static uint32_t coin(const walk *w, uint32_t salt)
{
    if (w->stalls < PATIENCE) return 0;
    const uint32_t mixed = ((uint32_t)w->search->steps + salt) * 0x9e3779b1u;
    return (mixed ^ mixed >> 15) * 0x85ebca6bu >> 31;
}

/* The arc test, for each edge at one vertex. Its signed volumes are the edge's heights along the
 * normals at the ends of the rolling arc, and they tell where the arcs cross as well as whether. */
static ALWAYS_INLINE void find_crossing(const walk *w, int side, uint32_t from, dvec3 toward,
                                        crossing *first)
{
    const dual_term *term = &w->search->terms[side];
    const polytope *p = term->polytope;
    const dvec3 n = term_direction(term, w->search->best.normal), m = term_direction(term, toward);
    const dvec3 origin = polytope_vertex(p, from);
    for (uint32_t i = p->link_first[from]; i < p->link_first[from + 1]; i++) {
        const dvec3 edge = dvec3_sub(polytope_vertex(p, p->links[i]), origin);
        const double rise = dvec3_dot(edge, m),
                     depth = max_double(-dvec3_dot(edge, n), w->rounding);
        /* An edge along the hinge stays in the plane however it rolls. */
        if (rise * first->depth > first->rise * depth && fabs(rise) + depth > w->resolved)
            *first = (crossing){rise, depth, side, p->links[i]};
    }
}

/* Rolls the plane on `pivot`, towards a direction in it, until it meets another vertex. False if it
 * turns away from the line first. */
static bool roll(walk *w, const corner *pivot, dvec3 outward, crossing *first)
{
    dual_search *search = w->search;
    const dvec3 toward = dvec3_scale(outward, 1 / span_of(outward));
    *first = (crossing){.rise = -1};
    const int side = (int)coin(w, 0);
    find_crossing(w, side, pivot->vertex[side], toward, first);
    if (w->stalls < PATIENCE || first->depth != w->rounding || first->rise < 0)
        find_crossing(w, 1 - side, pivot->vertex[1 - side], toward, first);
    if (first->depth <= w->rounding) {
        w->stalls++;
        return first->rise > 0;
    }
    w->stalls = 0;
    const dvec3 turned =
        dvec3_along(dvec3_scale(search->best.normal, first->rise), toward, first->depth);
    const dvec3 normal = dvec3_scale(turned, 1 / dvec3_length(turned));
    if (!(dvec3_dot(normal, search->direction) > GRAZING)) return false;
    search->best = (dual_plane){normal,
                                dvec3_dot(normal, pivot->at),
                                {pivot->vertex[OF_A], pivot->vertex[OF_B]},
                                OF_NEITHER,
                                0};
    return true;
}

/* How far the line passes outside an anticlockwise edge, times its length. */
static double outside(const walk *w, const corner *tail, const corner *head)
{
    return dvec3_dot(dvec3_cross(w->search->direction, dvec3_sub(head->at, tail->at)), tail->at);
}

static bool passes_outside(const walk *w, const corner *tail, const corner *head)
{
    return outside(w, tail, head) > w->rounding * span_of(dvec3_sub(head->at, tail->at));
}

static dual_state cross_edge(walk *w, corner tail, corner head)
{
    crossing next;
    if (!roll(w, &tail, dvec3_cross(dvec3_sub(head.at, tail.at), w->search->best.normal), &next))
        return DUAL_MISSED;
    w->cell.corners[0] = head;
    w->cell.corners[1] = tail;
    w->cell.corners[2] = corner_moved(w->search, &tail, &next);
    w->cell.count = 3;
    if (tail.vertex[next.side] == head.vertex[next.side])
        w->cell.corners[w->cell.count++] = corner_moved(w->search, &head, &next);
    return DUAL_SEARCHING;
}

/* The line leaves at `origin`, moved by these shares of the way to two other corners. */
static dual_state finish(dual_search *search, const corner *origin, const corner *first,
                         double to_first, const corner *second, double to_second)
{
    const corner *corners[3] = {origin, first, second};
    const double weights[3] = {1 - to_first - to_second, to_first, to_second};
    search->leaves = 0;
    search->on_a = (dvec3){0, 0, 0};
    for (int i = 0; i < 3; i++) {
        search->corners[i][OF_A] = corners[i]->vertex[OF_A];
        search->corners[i][OF_B] = corners[i]->vertex[OF_B];
        search->leaves += weights[i] * dvec3_dot(corners[i]->at, search->direction);
        search->on_a = dvec3_along(
            search->on_a, polytope_vertex(search->terms[OF_A].polytope, corners[i]->vertex[OF_A]),
            weights[i]);
    }
    return DUAL_FOUND;
}

static dual_state step_from_point(walk *w)
{
    const corner *point = &w->cell.corners[0];
    const dvec3 aside = dvec3_cross(point->at, w->search->direction);
    if (span_of(aside) <= w->resolved) return finish(w->search, point, point, 0, point, 0);
    /* Straight towards where the line meets the plane. */
    crossing next;
    if (!roll(w, point, dvec3_cross(aside, w->search->best.normal), &next)) return DUAL_MISSED;
    w->cell.corners[w->cell.count++] = corner_moved(w->search, point, &next);
    return DUAL_SEARCHING;
}

static dual_state step_from_edge(walk *w)
{
    const corner *c = w->cell.corners;
    const dvec3 edge = dvec3_sub(c[1].at, c[0].at);
    const double beyond = outside(w, &c[0], &c[1]);
    if (fabs(beyond) > w->rounding * span_of(edge))
        return beyond > 0 ? cross_edge(w, c[0], c[1]) : cross_edge(w, c[1], c[0]);

    /* The line meets the edge's own, as it always does when two flat shapes share a plane. */
    const dvec3 across = dvec3_cross(edge, w->search->direction);
    const double share = dvec3_dot(dvec3_cross(w->search->direction, c[0].at), across) /
                         dvec3_length_squared(across);
    if (share >= 0 && share <= 1) return finish(w->search, &c[0], &c[1], share, &c[0], 0);
    w->cell.corners[0] = c[share > 1];
    w->cell.count = 1;
    return DUAL_SEARCHING;
}

/* Corner 1 is the origin of the cell's coordinates, and corners 0 and 2 are its axes. */
static dual_state finish_in_face(const walk *w)
{
    const corner *c = w->cell.corners;
    const dvec3 sides = dvec3_cross(dvec3_sub(c[2].at, c[1].at), dvec3_sub(c[0].at, c[1].at));
    const double area = max_double(dvec3_dot(sides, w->search->direction), DBL_MIN);
    const double to_first = clamp_double(-outside(w, &c[1], &c[2]) / area, 0, 1);
    const double to_third = clamp_double(-outside(w, &c[0], &c[1]) / area, 0, 1);
    return finish(w->search, &c[1], &c[0], to_first, &c[2], to_third);
}

/* Edge 0 is the one that the walk came in by. */
static dual_state step_from_face(walk *w)
{
    const corner *c = w->cell.corners;
    const int count = w->cell.count;
    const bool backward = coin(w, 1u << 16);
    int chosen = 0;
    double most = 0;
    for (int i = 1; i < count; i++) {
        const corner *head = &c[i + 1 < count ? i + 1 : 0];
        const double beyond = outside(w, &c[i], head);
        if ((beyond > most) != (chosen && beyond > 0 && backward) &&
            passes_outside(w, &c[i], head)) {
            most = beyond;
            chosen = i;
        }
    }
    if (chosen) return cross_edge(w, c[chosen], c[chosen + 1 < count ? chosen + 1 : 0]);
    return finish_in_face(w);
}

/* The edge that the earlier phases stopped at, if its face is exactly flat; otherwise one vertex.
 */
static cell first_cell(dual_search *search)
{
    dual_plane *best = &search->best;
    uint32_t *v = best->vertex;
    for (int side = OF_A; side <= OF_B; side++)
        v[side] =
            cairn__polytope_climb(search->terms[side].polytope,
                                  term_direction(&search->terms[side], best->normal), v[side]);
    cell first = {{corner_at(search, v[OF_A], v[OF_B])}, 1};
    best->offset = dvec3_dot(best->normal, first.corners[0].at);
    if (best->owner == OF_NEITHER) return first;
    const polytope *p = search->terms[best->owner].polytope;
    if (p->links != p->spoke_vertices &&
        p->face_first[best->face + 1] - p->face_first[best->face] > 3)
        return first;
    const polytope_edge *edge = &p->edges[p->corner_edges[search->corner]];
    const corner from = first.corners[0];
    first.corners[0] =
        corner_moved(search, &from, &(crossing){.side = best->owner, .vertex = edge->tail});
    first.corners[1] =
        corner_moved(search, &from, &(crossing){.side = best->owner, .vertex = edge->head});
    first.count = 2;
    return first;
}

void cairn__dual_search_edges(dual_search *search)
{
    if (search->state != DUAL_SEARCHING) return;
    walk w = {search, first_cell(search), ROUNDING * search->size, RESOLVED * search->size, 0};
    const int limit = search->steps + SPARE_STEPS +
                      STEPS_PER_VERTEX * (search->terms[OF_A].polytope->vertex_count +
                                          search->terms[OF_B].polytope->vertex_count);
    while (search->state == DUAL_SEARCHING) {
        if (plane_separates(search, &search->best))
            search->state = DUAL_SEPARATED;
        else if (search->steps++ == limit)
            search->state = DUAL_CIRCLED;
        else
            search->state = w.cell.count > 2    ? step_from_face(&w)
                            : w.cell.count == 2 ? step_from_edge(&w)
                                                : step_from_point(&w);
    }
}

bool cairn__dual_confirm(const dual_search *search)
{
    corner c[3];
    for (int i = 0; i < 3; i++)
        c[i] = corner_at(search, search->corners[i][OF_A], search->corners[i][OF_B]);
    const dvec3 first = dvec3_sub(c[1].at, c[0].at), second = dvec3_sub(c[2].at, c[0].at);
    const dvec3 normal = dvec3_cross(second, first), turn = dvec3_cross(search->direction, c[0].at);
    const double area = dvec3_dot(normal, search->direction);
    const double to_first = dvec3_dot(turn, second), to_second = -dvec3_dot(turn, first);
    /* Where the two sides are of different terms, their sum is a fourth corner. */
    const bool parallelogram =
        (c[1].vertex[OF_A] == c[0].vertex[OF_A] && c[2].vertex[OF_B] == c[0].vertex[OF_B]) ||
        (c[1].vertex[OF_B] == c[0].vertex[OF_B] && c[2].vertex[OF_A] == c[0].vertex[OF_A]);
    return area > RESOLVED * search->size * search->size && min_double(to_first, to_second) >= 0 &&
           (parallelogram ? max_double(to_first, to_second) : to_first + to_second) <= area &&
           dvec3_dot(normal, c[0].at) >= 0;
}
