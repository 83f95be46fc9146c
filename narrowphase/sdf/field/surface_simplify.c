/* Simplification by quadric error (Garland and Heckbert, 1997). A vertex moves only onto a
 * neighbour, so that all stay on the zero set; and passes with a rising threshold stand in for the
 * priority queue. */
#include "narrowphase/sdf/field/surface_rings.h"

#include <string.h>

enum {
    RISING_PASSES = 6, /* the threshold doubles in each */
    MAX_PASSES = 24,
    MOST_NEIGHBOURS = 12 /* more would make fans of slivers */
};

/* No collapse turns a triangle by more than this cosine, 37 degrees. */
static const float MOST_TURN = 0.8f;

/* Among collapses of equal error, as on a plane, this favours the shortest edge. */
static const double LENGTH_WEIGHT = 1e-5;

/* The sum of squared distances from planes: x' square x + 2 linear' x + constant. */
typedef struct quadric {
    dmat3 square;
    dvec3 linear;
    double constant;
} quadric;

typedef struct simplifier {
    field_surface *surface;
    surface_rings rings;
    quadric *quadrics;
    bool *touched; /* in this pass, so that the rings are out of date there */
} simplifier;

static void quadric_add(quadric *sum, const quadric *q)
{
    sum->square =
        (dmat3){dvec3_add(sum->square.x, q->square.x), dvec3_add(sum->square.y, q->square.y),
                dvec3_add(sum->square.z, q->square.z)};
    sum->linear = dvec3_add(sum->linear, q->linear);
    sum->constant += q->constant;
}

static double quadric_at(const quadric *q, dvec3 p)
{
    return dvec3_dot(p, dvec3_along(dmat3_apply(&q->square, p), q->linear, 2)) + q->constant;
}

/* Each plane is weighed by its triangle's area, in cells. */
static void add_planes(const simplifier *s)
{
    const field_surface *surface = s->surface;
    for (int i = 0; i < surface->triangle_count; i++) {
        const uint32_t *corners = &surface->indices[3 * i];
        const dvec3 area = dvec3_from(surface_area_vector(surface, corners));
        const dvec3 n = dvec3_scale(dvec3_unit_or(area, area),
                                    sqrt(dvec3_length(area)) / (double)surface->spacing);
        const double offset = -dvec3_dot(n, dvec3_from(surface->positions[corners[0]]));
        const quadric plane = {{dvec3_scale(n, n.x), dvec3_scale(n, n.y), dvec3_scale(n, n.z)},
                               dvec3_scale(n, offset),
                               offset * offset};
        for (int j = 0; j < 3; j++) quadric_add(&s->quadrics[corners[j]], &plane);
    }
}

static int ring_size(const simplifier *s, uint32_t v)
{
    return s->rings.first[v + 1] - s->rings.first[v];
}

/* An edge can collapse only if its ends share just the two neighbours across from it. */
static bool keeps_topology(const simplifier *s, uint32_t from, uint32_t to)
{
    const int neighbours_after = ring_size(s, from) + ring_size(s, to) - 4;
    if (neighbours_after < 3 || neighbours_after > MOST_NEIGHBOURS) return false;
    int shared = 0;
    for (int i = s->rings.first[from]; i < s->rings.first[from + 1]; i++)
        for (int j = s->rings.first[to]; j < s->rings.first[to + 1]; j++)
            shared += vertex_after(s->surface, s->rings.corners[i], 1) ==
                      vertex_after(s->surface, s->rings.corners[j], 1);
    return shared == 2;
}

static bool keeps_facing(const simplifier *s, uint32_t from, uint32_t to)
{
    const field_surface *surface = s->surface;
    const vec3 none = {0, 0, 0};
    for (int i = s->rings.first[from]; i < s->rings.first[from + 1]; i++) {
        const uint32_t b = vertex_after(surface, s->rings.corners[i], 1);
        const uint32_t c = vertex_after(surface, s->rings.corners[i], 2);
        if (b == to || c == to) continue;
        const vec3 before = surface_area_vector(surface, (const uint32_t[]){from, b, c});
        const vec3 after = surface_area_vector(surface, (const uint32_t[]){to, b, c});
        if (vec3_dot(vec3_unit_or(before, surface->normals[from]), vec3_unit_or(after, none)) <
            MOST_TURN)
            return false;
    }
    return true;
}

/* The best neighbour to move onto; `from` itself if none will do. */
static uint32_t best_target(const simplifier *s, uint32_t from, double threshold)
{
    const dvec3 here = dvec3_from(s->surface->positions[from]);
    uint32_t best = from;
    double best_cost = DBL_MAX;
    for (int i = s->rings.first[from]; i < s->rings.first[from + 1]; i++) {
        const uint32_t to = vertex_after(s->surface, s->rings.corners[i], 1);
        if (s->touched[to]) continue;
        const dvec3 there = dvec3_from(s->surface->positions[to]);
        const double error = quadric_at(&s->quadrics[from], there);
        const double cost = error + LENGTH_WEIGHT * dvec3_length_squared(dvec3_sub(there, here));
        if (error < threshold && cost < best_cost && keeps_topology(s, from, to) &&
            keeps_facing(s, from, to)) {
            best = to;
            best_cost = cost;
        }
    }
    return best;
}

static void collapse(const simplifier *s, uint32_t from, uint32_t to)
{
    for (int i = s->rings.first[from]; i < s->rings.first[from + 1]; i++) {
        s->touched[vertex_after(s->surface, s->rings.corners[i], 1)] = true;
        s->surface->indices[s->rings.corners[i]] = to;
    }
    s->touched[from] = true;
    quadric_add(&s->quadrics[to], &s->quadrics[from]);
}

/* Returns whether any triangle went. */
static bool simplify_once(const simplifier *s, double threshold)
{
    field_surface *surface = s->surface;
    rings_fill(&s->rings, surface);
    memset(s->touched, 0, (size_t)surface->vertex_count * sizeof *s->touched);
    for (uint32_t from = 0; from < (uint32_t)surface->vertex_count; from++) {
        const uint32_t to = s->touched[from] ? from : best_target(s, from, threshold);
        if (to != from) collapse(s, from, to);
    }
    const int before = surface->triangle_count;
    surface->triangle_count = 0;
    for (int i = 0; i < before; i++) {
        const uint32_t *t = &surface->indices[3 * i];
        if (t[0] != t[1] && t[1] != t[2] && t[2] != t[0])
            memmove(&surface->indices[3 * surface->triangle_count++], t, 3 * sizeof *t);
    }
    return surface->triangle_count < before;
}

bool cairn__surface_simplify(field_surface *surface, float tolerance,
                             const cairn_allocator *allocator)
{
    const size_t count = (size_t)surface->vertex_count;
    const simplifier s = {surface, rings_allocate(surface, allocator),
                          cairn__allocate_zeroed(allocator, count, sizeof(quadric)),
                          cairn__allocate(allocator, count, sizeof(bool))};
    const bool allocated = s.rings.first && s.quadrics && s.touched;
    if (allocated) add_planes(&s);
    for (int pass = 0; allocated && pass < MAX_PASSES; pass++) {
        const double share = 1.0 / (1 << max_int(RISING_PASSES - pass, 0));
        if (!simplify_once(&s, share * (double)(tolerance * tolerance)) && share == 1) break;
    }
    cairn__release(allocator, s.rings.first);
    cairn__release(allocator, s.quadrics);
    cairn__release(allocator, s.touched);
    return allocated;
}
