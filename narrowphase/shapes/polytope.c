/* A polytope's support vertex, bounds and surface.  */
#include "narrowphase/shapes/polytope.h"

#include "narrowphase/shapes/triangle_builder.h"

/* Covers a scan's roundings, as a share of the reach: the vertex, the axis, and the dot product. */
static const double SCAN_ERROR = 6 * (double)FLT_EPSILON;

void cairn__polytope_fill_scan(const polytope *p, float *scan)
{
    const int padded = (int)(polytope_scan_size(p->vertex_count) / 3);
    for (int v = 0; v < padded; v++) {
        const dvec3 vertex = polytope_vertex(p, v < p->vertex_count ? (uint32_t)v : 0);
        const vec3 offset = vec3_from(dvec3_sub(vertex, p->scan_origin));
        for (int axis = 0; axis < 3; axis++)
            scan[(v / MAX_LANES * 3 + axis) * MAX_LANES + v % MAX_LANES] = vec3_at(offset, axis);
    }
}

uint32_t cairn__polytope_climb(const polytope *p, dvec3 direction, uint32_t vertex)
{
    double top = dvec3_dot(polytope_vertex(p, vertex), direction);
    for (;;) {
        const uint32_t from = vertex;
        for (uint32_t i = p->link_first[from]; i < p->link_first[from + 1]; i++) {
            const uint32_t next = p->links[i];
            const double height = dvec3_dot(polytope_vertex(p, next), direction);
            vertex = height > top ? next : vertex;
            top = max_double(height, top);
        }
        if (vertex == from) return vertex;
    }
}

uint32_t cairn__polytope_face_at(const polytope *p, uint32_t vertex, dvec3 direction)
{
    uint32_t best = 0;
    double top = -DBL_MAX;
    for (uint32_t s = p->vertex_first[vertex]; s < p->vertex_first[vertex + 1]; s++) {
        const polytope_edge *edge = &p->edges[p->spoke_edges[s]];
        const uint32_t face = edge->tail == vertex ? edge->left : edge->right;
        const double match = dvec3_dot(p->planes[face].normal, direction);
        best = match > top ? face : best;
        top = max_double(match, top);
    }
    return best;
}

static dvec3 hull_support(const cairn_shape *shape, dvec3 direction, uint32_t *hint)
{
    const polytope *p = as_polytope(shape);
    *hint = polytope_support(p, direction, *hint < (uint32_t)p->vertex_count ? *hint : 0,
                             cairn__simd_best());
    return polytope_vertex(p, *hint);
}

static aabb scanned_bounds(const cairn_shape *shape, const transform *placement, const dmat3 *rows)
{
    const polytope *p = as_polytope(shape);
    const vec3 axes[3] = {vec3_from(rows->x), vec3_from(rows->y), vec3_from(rows->z)};
    const cairn_simd simd = cairn__simd_best();
    float low[3], high[3];
    LANES_SELECT(cairn__polytope_kernels, simd)->extents(p->scan, p->vertex_count, axes, low, high);
    const dvec3 origin = transform_apply(placement, p->scan_origin);
    const aabb box = {dvec3_add(origin, (dvec3){low[0], low[1], low[2]}),
                      dvec3_add(origin, (dvec3){high[0], high[1], high[2]})};
    return aabb_grown(&box, SCAN_ERROR * shape->reach);
}

static double height_along(const polytope *p, dvec3 axis, cairn_simd simd)
{
    return dvec3_dot(axis, polytope_vertex(p, polytope_support(p, axis, 0, simd)));
}

static aabb hull_bounds(const cairn_shape *shape, const transform *placement)
{
    const polytope *p = as_polytope(shape);
    const dmat3 rows = dmat3_transpose(&placement->rotation);
    if (p->scan) return scanned_bounds(shape, placement, &rows);
    const cairn_simd simd = cairn__simd_best();
    const dvec3 above = {height_along(p, rows.x, simd), height_along(p, rows.y, simd),
                         height_along(p, rows.z, simd)};
    const dvec3 below = {height_along(p, dvec3_neg(rows.x), simd),
                         height_along(p, dvec3_neg(rows.y), simd),
                         height_along(p, dvec3_neg(rows.z), simd)};
    const aabb box = {dvec3_sub(placement->position, below), dvec3_add(placement->position, above)};
    return aabb_grown(&box, SCAN_ERROR * shape->reach);
}

bool cairn__polytope_tessellate(const cairn_shape *shape, triangle_builder *builder)
{
    const polytope *p = as_polytope(shape);
    for (int f = 0; f < p->face_count; f++) {
        const uint32_t first = p->face_first[f], base = (uint32_t)builder->vertices.count;
        for (uint32_t i = 0; first + i < p->face_first[f + 1]; i++) {
            cairn__builder_vertex(builder, polytope_vertex(p, p->corner_vertices[first + i]),
                                  p->planes[f].normal);
            if (i >= 2) cairn__builder_triangle(builder, base, base + i - 1, base + i);
        }
    }
    return !builder->failed;
}

const shape_methods cairn__hull_methods = {.support = hull_support,
                                           .bounds = hull_bounds,
                                           .cast_ray = cairn__polytope_cast_ray,
                                           .tessellate = cairn__polytope_tessellate};
