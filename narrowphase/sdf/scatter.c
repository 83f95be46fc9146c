/* Detection points from a surface's protrusions (Liu et al., section 4.2). The paper keeps a point
 * if four of its six neighbours are outside, at a distance set by hand. Here the two along the
 * normal are known, the mean height of the other four ranks the point, and points are taken in that
 * order until they cover the whole surface: flat parts must carry loads too. */
#include "narrowphase/sdf/scatter.h"

#include "base/compiler.h"
#include "base/memory.h"

#include <string.h>

enum { RANKS = 32, PROBES = 4, BUCKETS = 1 << 14 };

/* Points that cover a smooth surface; protrusions take more. */
static const double PLAIN_POINTS = 2400;
/* Points that are at least a unit apart, taken greedily, come about this many to a unit of area. */
static const double PACKING = 0.8;
/* The probes' mean height over their distance: at the tip of a needle, and where a protrusion
 * begins. The edge of a box has 0.35. */
static const float SHARPEST = 1.0f, PROTRUDING = 0.18f;
/* Points on protrusions are this much closer together. */
static const float CROWDING = 0.6f;

/* What is known of the surface's vertices while points are chosen among them. */
typedef struct selection {
    const field_surface *surface;
    float *height, *flatness, *gap_squared; /* for each vertex */
    int32_t *order, *next_in_bucket;
    int32_t first_in_bucket[BUCKETS];
} selection;

static double surface_area(const field_surface *surface)
{
    double area = 0;
    for (int t = 0; t < surface->triangle_count; t++) {
        const uint32_t *corners = &surface->indices[3 * t];
        const dvec3 origin = dvec3_from(surface->positions[corners[0]]);
        const dvec3 u = dvec3_sub(dvec3_from(surface->positions[corners[1]]), origin);
        const dvec3 v = dvec3_sub(dvec3_from(surface->positions[corners[2]]), origin);
        area += dvec3_length(dvec3_cross(u, v)) / 2;
    }
    return area;
}

/* Probes around the FAN / PROBES vertices from `first`, in their tangent planes. */
static void probe_vertices(selection *s, const sdf_field *field, int first, float distance,
                           cairn_simd simd)
{
    const int count = min_int(FAN / PROBES, s->surface->vertex_count - first);
    fan3 at = {0}, gradient;
    float value[FAN];
    for (int i = 0; i < count; i++) {
        const vec3 normal = s->surface->normals[first + i];
        vec3 way = vec3_perpendicular(normal);
        for (int k = 0; k < PROBES; k++, way = vec3_cross(normal, way))
            fan_set(&at, i * PROBES + k,
                    vec3_along(s->surface->positions[first + i], way, distance));
    }
    const field_batch batch = {at.x,       at.y,       at.z,       value,
                               gradient.x, gradient.y, gradient.z, count * PROBES};
    field_sample_batch(field, &batch, simd);
    for (int i = 0; i < count; i++) {
        const vec3 normal = s->surface->normals[first + i];
        float height = 0, flatness = 1;
        for (int lane = i * PROBES; lane < (i + 1) * PROBES; lane++) {
            const vec3 there = fan_at(&gradient, lane);
            height += value[lane] / max_float(vec3_length(there), 1);
            flatness = min_float(flatness, vec3_dot(vec3_unit_or(there, normal), normal));
        }
        s->height[first + i] = height / (PROBES * distance);
        s->flatness[first + i] = max_float(flatness, 0);
    }
}

static int rank_of(float height)
{
    return (int)((RANKS - 1) * (1 - clamp_float(height / SHARPEST, 0, 1)) + 0.5f);
}

static void order_by_rank(selection *s)
{
    int start[RANKS + 1] = {0};
    for (int v = 0; v < s->surface->vertex_count; v++) start[rank_of(s->height[v]) + 1]++;
    for (int rank = 0; rank < RANKS; rank++) start[rank + 1] += start[rank];
    for (int v = 0; v < s->surface->vertex_count; v++) s->order[start[rank_of(s->height[v])]++] = v;
}

/* The bucket of the cell that is `neighbour` (0 to 26; 13 is itself) from the point's own. */
static uint32_t bucket_of(const selection *s, vec3 point, float cell, int neighbour)
{
    const vec3 at = vec3_scale(vec3_sub(point, s->surface->positions[0]), 1 / cell);
    const uint32_t x = (uint32_t)((int32_t)floorf(at.x) + neighbour % 3);
    const uint32_t y = (uint32_t)((int32_t)floorf(at.y) + neighbour / 3 % 3);
    const uint32_t z = (uint32_t)((int32_t)floorf(at.z) + neighbour / 9);
    return (x * 73856093u ^ y * 19349663u ^ z * 83492791u) % BUCKETS;
}

static void fill_buckets(selection *s, float cell)
{
    memset(s->first_in_bucket, -1, sizeof s->first_in_bucket);
    for (int v = 0; v < s->surface->vertex_count; v++) {
        int32_t *first = &s->first_in_bucket[bucket_of(s, s->surface->positions[v], cell, 13)];
        s->next_in_bucket[v] = *first;
        *first = v;
        s->gap_squared[v] = FLT_MAX;
    }
}

/* Makes the vertex a point, which stands for those around it but not across a thin wall. */
static void take_vertex(selection *s, int vertex, scatter *result)
{
    const vec3 position = s->surface->positions[vertex], normal = s->surface->normals[vertex];
    for (int neighbour = 0; neighbour < 27; neighbour++) {
        int32_t v = s->first_in_bucket[bucket_of(s, position, result->spacing, neighbour)];
        for (; v >= 0; v = s->next_in_bucket[v]) {
            const float squared = vec3_length_squared(vec3_sub(s->surface->positions[v], position));
            if (squared >= s->gap_squared[v] || vec3_dot(s->surface->normals[v], normal) < -0.5f)
                continue;
            s->gap_squared[v] = squared;
            result->nearest[v] = (uint16_t)result->count;
        }
    }
    result->points[result->count++] = (detection_point){position, normal, s->flatness[vertex]};
}

/* False if there is no room for so many points as the spacing takes. */
static bool cover_surface(selection *s, scatter *result)
{
    fill_buckets(s, result->spacing);
    result->count = 0;
    for (int i = 0; i < s->surface->vertex_count; i++) {
        const int v = s->order[i];
        const float apart = result->spacing * (s->height[v] > PROTRUDING ? CROWDING : 1);
        if (s->gap_squared[v] < apart * apart) continue;
        if (result->count == MAX_SCATTERED) return false;
        take_vertex(s, v, result);
    }
    return true;
}

static void choose_points(selection *s, const sdf_field *field, scatter *result)
{
    const double even = sqrt(PACKING * surface_area(s->surface) / PLAIN_POINTS);
    result->spacing = max_float((float)even, s->surface->spacing / 2);
    const cairn_simd simd = cairn__simd_best();
    for (int v = 0; v < s->surface->vertex_count; v += FAN / PROBES)
        probe_vertices(s, field, v, result->spacing / 2, simd);
    order_by_rank(s);
    while (!cover_surface(s, result)) result->spacing *= 1.125f;
}

scatter *cairn__sdf_scatter(const sdf_field *field, const field_surface *surface,
                            const cairn_allocator *allocator)
{
    const size_t count = (size_t)surface->vertex_count;
    selection *s = cairn__allocate(allocator, 1, sizeof *s);
    float *reals = cairn__allocate(allocator, 3 * count, sizeof *reals);
    int32_t *links = cairn__allocate(allocator, 2 * count, sizeof *links);
    scatter *result = NULL;
    if (s && reals && links)
        result = cairn__allocate_zeroed(allocator, 1, sizeof *result + count * sizeof(uint16_t));
    if (result) {
        s->surface = surface;
        s->height = reals;
        s->flatness = reals + count;
        s->gap_squared = reals + 2 * count;
        s->order = links;
        s->next_in_bucket = links + count;
        choose_points(s, field, result);
    }
    cairn__release(allocator, links);
    cairn__release(allocator, reals);
    cairn__release(allocator, s);
    return result;
}
