/* The box: a polytope whose tables are constant, with closed forms for bounds and rays. */
#include "narrowphase/shapes/polytope.h"
#include "narrowphase/shapes/ray_span.h"

static const polytope_edge EDGES[] = {{0, 1, 3, 5}, {2, 3, 5, 2}, {4, 5, 4, 3}, {6, 7, 2, 4},
                                      {0, 2, 5, 1}, {1, 3, 0, 5}, {4, 6, 1, 4}, {5, 7, 4, 0},
                                      {0, 4, 1, 3}, {1, 5, 3, 0}, {2, 6, 2, 1}, {3, 7, 0, 2}};
static const uint32_t FACE_FIRST[] = {0, 4, 8, 12, 16, 20, 24};
static const uint32_t CORNER_VERTICES[] = {1, 3, 7, 5, 0, 4, 6, 2, 2, 6, 7, 3,
                                           0, 1, 5, 4, 4, 5, 7, 6, 0, 2, 3, 1};
static const uint32_t CORNER_EDGES[] = {5, 11, 7, 9, 8, 6, 10, 4, 10, 3, 11, 1,
                                        0, 9,  2, 8, 2, 7, 3,  6, 4,  1, 5,  0};
static const uint32_t VERTEX_FIRST[] = {0, 3, 6, 9, 12, 15, 18, 21, 24};
static const uint32_t SPOKE_VERTICES[] = {1, 2, 4, 0, 3, 5, 3, 0, 6, 2, 1, 7,
                                          5, 6, 0, 4, 7, 1, 7, 4, 2, 6, 5, 3};
static const uint32_t SPOKE_EDGES[] = {0, 4, 8, 0, 5, 9, 1, 4, 10, 1, 5, 11,
                                       2, 6, 8, 2, 7, 9, 3, 6, 10, 3, 7, 11};

static dvec3 along_axis(int axis, double length)
{
    return (dvec3){axis == 0 ? length : 0, axis == 1 ? length : 0, axis == 2 ? length : 0};
}

static dvec3 box_support(const cairn_shape *shape, dvec3 direction, uint32_t *hint)
{
    *hint = box_support_vertex(direction);
    return dvec3_from(as_box(shape)->vertices[*hint]);
}

static aabb box_bounds(const cairn_shape *shape, const transform *placement)
{
    const dmat3 *turn = &placement->rotation;
    const dmat3 spread = {dvec3_abs(turn->x), dvec3_abs(turn->y), dvec3_abs(turn->z)};
    return aabb_around(placement->position, dmat3_apply(&spread, as_box(shape)->half_extents));
}

static bool box_cast_ray(const cairn_shape *shape, const ray *r, ray_hit *hit)
{
    ray_span span = span_of(r);
    for (int axis = 0; axis < 3; axis++)
        span_clip_slab(&span, along_axis(axis, 1), dvec3_at(as_box(shape)->half_extents, axis), r);
    return span_hit(&span, hit);
}

static const shape_methods METHODS = {.support = box_support,
                                      .bounds = box_bounds,
                                      .cast_ray = box_cast_ray,
                                      .tessellate = cairn__polytope_tessellate};

void cairn__box_init(box_shape *box, vec3 half_extents)
{
    const dvec3 half = dvec3_from(half_extents), squared = dvec3_mul(half, half);
    const double volume = 8 * half.x * half.y * half.z;
    box->half_extents = half;
    for (int v = 0; v < 8; v++)
        box->vertices[v] =
            vec3_mul(half_extents, (vec3){v & 1 ? 1 : -1, v & 2 ? 1 : -1, v & 4 ? 1 : -1});
    for (int f = 0; f < 6; f++)
        box->planes[f] = (face_plane){along_axis(f / 2, f & 1 ? -1 : 1), dvec3_at(half, f / 2)};
    box->hull.base = (cairn_shape){
        .methods = &METHODS,
        .kind = CAIRN_SHAPE_BOX,
        .reach = dvec3_length(half),
        .inner_radius = min_double(half.x, min_double(half.y, half.z)),
        .bounds = {dvec3_neg(half), half},
        .volume = volume,
        .inertia = {along_axis(0, volume * (squared.y + squared.z) / 3),
                    along_axis(1, volume * (squared.z + squared.x) / 3),
                    along_axis(2, volume * (squared.x + squared.y) / 3)},
    };
    box->hull.polytope = (polytope){.vertex_count = 8,
                                    .face_count = 6,
                                    .edge_count = 12,
                                    .vertices = box->vertices,
                                    .scan = box->scan,
                                    .planes = box->planes,
                                    .edges = EDGES,
                                    .face_first = FACE_FIRST,
                                    .corner_vertices = CORNER_VERTICES,
                                    .corner_edges = CORNER_EDGES,
                                    .vertex_first = VERTEX_FIRST,
                                    .spoke_vertices = SPOKE_VERTICES,
                                    .spoke_edges = SPOKE_EDGES,
                                    .link_first = VERTEX_FIRST,
                                    .links = SPOKE_VERTICES};
    cairn__polytope_fill_scan(&box->hull.polytope, box->scan);
}
