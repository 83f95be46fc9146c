/* One triangle as a flat hull, made on the stack for a single visit. */
#include "narrowphase/shapes/polytope.h"

static const polytope_edge EDGES[] = {{0, 1, 0, 1}, {1, 2, 0, 1}, {2, 0, 0, 1}};
static const uint32_t FACE_FIRST[] = {0, 3, 6};
static const uint32_t CORNER_VERTICES[] = {0, 1, 2, 0, 2, 1};
static const uint32_t CORNER_EDGES[] = {0, 1, 2, 2, 1, 0};
static const uint32_t VERTEX_FIRST[] = {0, 2, 4, 6};
static const uint32_t SPOKE_VERTICES[] = {1, 2, 2, 0, 0, 1};
static const uint32_t SPOKE_EDGES[] = {0, 2, 1, 0, 2, 1};

/* What all triangles have in common. */
static const hull_shape BLANK = {
    .base = {.methods = &cairn__hull_methods, .kind = CAIRN_SHAPE_HULL},
    .polytope = {.vertex_count = 3,
                 .face_count = 2,
                 .edge_count = 3,
                 .edges = EDGES,
                 .face_first = FACE_FIRST,
                 .corner_vertices = CORNER_VERTICES,
                 .corner_edges = CORNER_EDGES,
                 .vertex_first = VERTEX_FIRST,
                 .spoke_vertices = SPOKE_VERTICES,
                 .spoke_edges = SPOKE_EDGES,
                 .link_first = VERTEX_FIRST,
                 .links = SPOKE_VERTICES}};

bool cairn__triangle_init(triangle_shape *triangle, vec3 a, vec3 b, vec3 c)
{
    const dvec3 p = dvec3_from(a), q = dvec3_from(b), r = dvec3_from(c);
    const dvec3 area = dvec3_cross(dvec3_sub(q, p), dvec3_sub(r, p));
    const double squared = dvec3_length_squared(area);
    if (!(squared > DBL_MIN)) return false;
    const dvec3 normal = dvec3_scale(area, 1 / sqrt(squared));
    const dvec3 centre = dvec3_scale(dvec3_add(dvec3_add(p, q), r), 1.0 / 3);

    cairn_shape *base = &triangle->hull.base;
    *base = BLANK.base;
    base->centre = centre;
    base->reach = sqrt(max_double(dvec3_length_squared(dvec3_sub(p, centre)),
                                  max_double(dvec3_length_squared(dvec3_sub(q, centre)),
                                             dvec3_length_squared(dvec3_sub(r, centre)))));
    base->bounds = (aabb){dvec3_min(p, dvec3_min(q, r)), dvec3_max(p, dvec3_max(q, r))};

    triangle->hull.polytope = BLANK.polytope;
    triangle->hull.polytope.vertices = triangle->vertices;
    triangle->hull.polytope.planes = triangle->planes;
    triangle->vertices[0] = a;
    triangle->vertices[1] = b;
    triangle->vertices[2] = c;
    triangle->planes[0] = (face_plane){normal, dvec3_dot(normal, p)};
    triangle->planes[1] = (face_plane){dvec3_neg(normal), -triangle->planes[0].offset};
    return true;
}
