/* The expanding polytope algorithm (van den Bergen, 2001; Casalino, 2021). Unlike the paper's, it
 * starts from a simplex of any size with the origin anywhere on it, stops when its two bounds meet,
 * and answers with the best normal that it tried, so that the depth is always a true way out. */
#include "narrowphase/gjk_epa/epa.h"

enum {
    MAX_VERTICES = 128, /* enough for any polytopes but deeply nested round ones */
    MAX_FACES = 2 * MAX_VERTICES
};

/* An edge is named 4 * face + side, and runs from the corner `side` to the next. */
typedef struct face {
    dvec3 normal;
    uint16_t twins[3];
    uint8_t corners[3];
} face;

typedef struct expansion {
    difference_point vertices[MAX_VERTICES];
    face faces[MAX_FACES];
    double depths[MAX_FACES]; /* of the origin below each face; DBL_MAX for a removed one */
    int vertex_count, face_count;
} expansion;

/* What a new vertex sees: the faces, and the edges just beyond them, in order round the hole. */
typedef struct horizon {
    uint16_t faces[MAX_FACES], edges[MAX_FACES];
    int face_count, edge_count;
} horizon;

static int next_side(int side)
{
    return (9 >> 2 * side) & 3;
}

/* False if the face has no area. */
static ALWAYS_INLINE bool set_face(expansion *e, int index, int p, int q, int r)
{
    const dvec3 apex = e->vertices[r].at, base = e->vertices[p].at;
    const dvec3 normal = dvec3_cross(dvec3_sub(e->vertices[q].at, base), dvec3_sub(apex, base));
    const double squared = dvec3_length_squared(normal);
    if (!(squared > DBL_MIN)) return false;
    face *f = &e->faces[index];
    f->normal = dvec3_scale(normal, 1 / sqrt(squared));
    f->corners[0] = (uint8_t)p;
    f->corners[1] = (uint8_t)q;
    f->corners[2] = (uint8_t)r;
    e->depths[index] = dvec3_dot(f->normal, apex);
    return true;
}

static void join(expansion *e, int edge, int twin)
{
    e->faces[edge >> 2].twins[edge & 3] = (uint16_t)twin;
    e->faces[twin >> 2].twins[twin & 3] = (uint16_t)edge;
}

/* A direction square to the simplex, leaning towards `preferred`. */
static dvec3 direction_off(const simplex *s, dvec3 preferred)
{
    if (s->count == 1) return preferred;
    const dvec3 edge = dvec3_unit_or(dvec3_sub(s->points[1].at, s->points[0].at), preferred);
    const dvec3 any = dvec3_perpendicular(edge);
    if (s->count == 2) return any;
    const dvec3 normal =
        dvec3_unit_or(dvec3_cross(edge, dvec3_sub(s->points[2].at, s->points[0].at)), any);
    return dvec3_dot(normal, preferred) < 0 ? dvec3_neg(normal) : normal;
}

/* Grows the simplex to a tetrahedron. Where it cannot, the origin is on the boundary, and `gap` is
 * the answer. */
static bool inflate(difference *d, simplex *s, core_gap *gap)
{
    const dvec3 preferred = dvec3_unit_or(d->position, (dvec3){0, 1, 0});
    simplex grown = *s;
    while (grown.count < 4) {
        const dvec3 direction = direction_off(&grown, preferred);
        const difference_point found = difference_support(d, direction);
        const double depth = dvec3_dot(found.at, direction);
        *gap = (core_gap){-depth, direction, true};
        if (depth <= d->tolerance) return false;
        grown.points[grown.count++] = found;
    }
    *s = grown;
    return true;
}

static bool begin(expansion *e, const simplex *s)
{
    static const uint8_t CORNERS[4][3] = {{0, 1, 2}, {1, 0, 3}, {2, 1, 3}, {0, 2, 3}};
    static const uint8_t TWINS[6][2] = {{0, 4}, {1, 8}, {2, 12}, {5, 14}, {6, 9}, {10, 13}};
    const dvec3 origin = s->points[0].at;
    const dvec3 normal =
        dvec3_cross(dvec3_sub(s->points[1].at, origin), dvec3_sub(s->points[2].at, origin));
    const int flipped = dvec3_dot(normal, dvec3_sub(s->points[3].at, origin)) > 0;
    e->vertices[0] = s->points[flipped];
    e->vertices[1] = s->points[1 - flipped];
    e->vertices[2] = s->points[2];
    e->vertices[3] = s->points[3];
    e->vertex_count = e->face_count = 4;
    for (int i = 0; i < 4; i++)
        if (!set_face(e, i, CORNERS[i][0], CORNERS[i][1], CORNERS[i][2])) return false;
    for (int i = 0; i < 6; i++) join(e, TWINS[i][0], TWINS[i][1]);
    return true;
}

static int nearest_face(const expansion *e)
{
    int nearest = 0;
    double least = e->depths[0];
    for (int i = 1; i < e->face_count; i++) {
        nearest = e->depths[i] < least ? i : nearest;
        least = min_double(e->depths[i], least);
    }
    return nearest;
}

/* Removes the faces that `point` sees, from `first` outward. A face in the point's plane counts as
 * seen, or the point could be in line with an edge that stays. False unless the hole is a disc. */
static bool carve(expansion *e, int first, dvec3 point, double noise, horizon *h)
{
    uint16_t waiting[MAX_FACES + 3];
    int count = 0;
    for (int side = 2; side >= 0; side--) waiting[count++] = e->faces[first].twins[side];
    e->depths[first] = DBL_MAX;
    h->faces[0] = (uint16_t)first;
    h->face_count = 1;
    h->edge_count = 0;
    while (count > 0) {
        const int edge = waiting[--count], index = edge >> 2;
        const face *f = &e->faces[index];
        if (e->depths[index] == DBL_MAX) continue;
        if (dvec3_dot(f->normal, point) < e->depths[index] - noise) {
            h->edges[h->edge_count++] = (uint16_t)edge;
            continue;
        }
        e->depths[index] = DBL_MAX;
        h->faces[h->face_count++] = (uint16_t)index;
        const int side = next_side(edge & 3);
        waiting[count++] = f->twins[next_side(side)];
        waiting[count++] = f->twins[side];
    }
    return h->edge_count >= 3;
}

/* Closes the hole with a fan of faces about the newest vertex. */
static bool cover(expansion *e, const horizon *h)
{
    const int apex = e->vertex_count - 1;
    int first = 0, previous = 0;
    if (e->face_count + h->edge_count - h->face_count > MAX_FACES) return false;
    for (int i = 0; i < h->edge_count; i++) {
        const int edge = h->edges[i], index = i < h->face_count ? h->faces[i] : e->face_count++;
        const uint8_t *corners = e->faces[edge >> 2].corners;
        const int from = corners[next_side(edge & 3)], to = corners[edge & 3];
        if (i > 0 && e->faces[previous].corners[1] != from) return false;
        if (!set_face(e, index, from, to, apex)) return false;
        join(e, 4 * index, edge);
        if (i == 0)
            first = index;
        else
            join(e, 4 * index + 2, 4 * previous + 1);
        previous = index;
    }
    join(e, 4 * first + 2, 4 * previous + 1);
    return e->faces[previous].corners[1] == e->faces[first].corners[0];
}

static simplex simplex_of_face(const expansion *e, int index)
{
    const uint8_t *corners = e->faces[index].corners;
    return (simplex){
        {e->vertices[corners[0]], e->vertices[corners[1]], e->vertices[corners[2]]}, {1}, 3};
}

/* A flat side is cut into several triangles of one depth, and only one holds the nearest point. */
static void settle_witness(const expansion *e, int nearest, double tolerance, simplex *s)
{
    double least = dvec3_length_squared(cairn__simplex_reduce(s));
    for (int i = 0; i < e->face_count && s->count < 3; i++) {
        if (i == nearest || e->depths[i] > e->depths[nearest] + tolerance) continue;
        if (dvec3_dot(e->faces[i].normal, e->faces[nearest].normal) < 1 - 1e-6) continue;
        simplex other = simplex_of_face(e, i);
        const double squared = dvec3_length_squared(cairn__simplex_reduce(&other));
        if (squared >= least) continue;
        least = squared;
        *s = other;
    }
}

core_gap cairn__epa(difference *d, simplex *s)
{
    core_gap best = {-DBL_MAX, {0, 1, 0}, false};
    if (!inflate(d, s, &best)) return best;
    best.converged = false;

    expansion e;
    horizon hole;
    if (!begin(&e, s)) {
        s->points[0] = difference_support(d, best.normal);
        s->count = 1;
        return (core_gap){-dvec3_dot(s->points[0].at, best.normal), best.normal, false};
    }
    for (;;) {
        const int nearest = nearest_face(&e);
        const face tried = e.faces[nearest];
        const difference_point found = difference_support(d, tried.normal);
        const double depth = dvec3_dot(found.at, tried.normal);
        const bool converged = depth - e.depths[nearest] <= d->tolerance;
        if (converged || -depth > best.distance) best = (core_gap){-depth, tried.normal, converged};
        if (converged || e.vertex_count == MAX_VERTICES) {
            *s = simplex_of_face(&e, nearest);
            settle_witness(&e, nearest, d->tolerance, s);
            return best;
        }
        e.vertices[e.vertex_count++] = found;
        if (carve(&e, nearest, found.at, d->noise, &hole) && cover(&e, &hole)) continue;

        /* Rounding has torn the surface: the last face tried is the best witness there is. */
        e.faces[nearest] = tried;
        *s = simplex_of_face(&e, nearest);
        cairn__simplex_reduce(s);
        return best;
    }
}
