/* Convex polytopes: hulls, boxes, and the triangles that meshes hand to the narrow phase.
 * A flat polytope has two faces, back to back, and each of its edges borders both. */
#ifndef CAIRN_NARROWPHASE_SHAPES_HULL_H
#define CAIRN_NARROWPHASE_SHAPES_HULL_H

#include "base/compiler.h"
#include "base/simd.h"
#include "narrowphase/shapes/shape.h"

enum {
    /* Up to this many vertices, a plain loop beats a call to the lanes. */
    POLYTOPE_LOOP_LIMIT = 4,
    /* Up to this many, a scan of them all beats a look-up by direction. */
    POLYTOPE_SCAN_LIMIT = 64
};

/* The points x with dot(normal, x) = offset. The normal is a unit vector and points outward. */
typedef struct face_plane {
    dvec3 normal;
    double offset;
} face_plane;

/* Seen from outside, `left` is the face whose anticlockwise loop runs from tail to head. */
typedef struct polytope_edge {
    uint32_t tail, head, left, right;
} polytope_edge;

enum { CELL_VERTICES = MAX_LANES - 1 };

/* The vertices that may be furthest along a direction in one cell of a cube map. */
typedef struct polytope_cell {
    float scan[3 * MAX_LANES]; /* less the first of them, and padded with zeros */
    uint32_t vertices[CELL_VERTICES];
    uint32_t crowded; /* if there are more than it holds */
} polytope_cell;

typedef struct polytope_starts {
    /* Applied to a direction first, so that a long or flat shape fills the cells evenly. */
    dmat3 stretch;
    int side; /* cells along a side of the cube */
    _Alignas(64) polytope_cell cells[];
} polytope_starts;

typedef struct polytope {
    int vertex_count, face_count, edge_count;

    const vec3 *vertices;

    /* The vertices less `scan_origin`, as blocks of MAX_LANES x's, then y's, then z's, padded with
     * copies of vertex 0. NULL outside the two limits above. */
    const float *scan;
    dvec3 scan_origin;

    const face_plane *planes; /* no vertex of the face is above its plane */
    const polytope_edge *edges;

    /* Face f's corners are those from face_first[f] to before face_first[f + 1], anticlockwise from
     * outside. Each has a vertex, and the edge that leads to the next corner. */
    const uint32_t *face_first, *corner_vertices, *corner_edges;

    /* Vertex v's spokes are those from vertex_first[v] to before vertex_first[v + 1], in no
     * particular order. Each has the vertex at its far end, and its edge. */
    const uint32_t *vertex_first, *spoke_vertices, *spoke_edges;

    /* The same for climbing, with the diagonals of merged faces as well. Such a face is flat only
     * to within rounding, and its edges alone would leave false summits. */
    const uint32_t *link_first, *links;

    const polytope_starts *starts; /* NULL up to the scan limit */
} polytope;

/* A shape of kind CAIRN_SHAPE_HULL or CAIRN_SHAPE_BOX. */
typedef struct hull_shape {
    cairn_shape base;
    polytope polytope;
} hull_shape;

/* Bit 0, 1 or 2 of a vertex's index is set where its x, y or z is positive. Face 2 * axis looks
 * along the axis, and face 2 * axis + 1 against it. Edges 4 * axis to 4 * axis + 3 run along it. */
typedef struct box_shape {
    hull_shape hull;
    dvec3 half_extents;
    vec3 vertices[8];
    face_plane planes[6];
    float scan[3 * MAX_LANES];
} box_shape;

/* Face 0 is the front, with corners 0, 1, 2. Edge i runs from vertex i to the next. */
typedef struct triangle_shape {
    hull_shape hull;
    vec3 vertices[3];
    face_plane planes[2];
} triangle_shape;

/* These fill in a shape on the stack. It points into itself, so it must not be copied or retained.
 * A triangle has no fingerprint; the call returns false, and leaves it unfit for use, if it has no
 * area. */
bool cairn__triangle_init(triangle_shape *triangle, vec3 a, vec3 b, vec3 c);
void cairn__box_init(box_shape *box, vec3 half_extents);

static inline bool shape_is_polytope(const cairn_shape *shape)
{
    return shape->kind == CAIRN_SHAPE_HULL || shape->kind == CAIRN_SHAPE_BOX;
}

static inline const polytope *as_polytope(const cairn_shape *shape)
{
    return &((const hull_shape *)shape)->polytope;
}

static inline const box_shape *as_box(const cairn_shape *shape)
{
    return (const box_shape *)shape;
}

static inline dvec3 polytope_vertex(const polytope *p, uint32_t vertex)
{
    return dvec3_from(p->vertices[vertex]);
}

static inline bool polytope_is_flat(const polytope *p)
{
    return p->face_count == 2;
}

/* The face on the other side of the edge `border` from `face`. */
static inline uint32_t polytope_across(const polytope *p, uint32_t border, uint32_t face)
{
    return p->edges[border].left ^ p->edges[border].right ^ face;
}

static inline uint32_t box_support_vertex(dvec3 direction)
{
    return (uint32_t)(direction.x > 0) | (uint32_t)(direction.y > 0) << 1 |
           (uint32_t)(direction.z > 0) << 2;
}

typedef struct polytope_kernels {
    /* The vertex furthest along `direction` in single precision; the first of equals. */
    uint32_t (*furthest)(const float *scan, int count, float x, float y, float z);
    /* The least and the greatest height along each of three axes. */
    void (*extents)(const float *scan, int count, const vec3 axes[3], float low[3], float high[3]);
} polytope_kernels;

LANES_DECLARE(polytope_kernels, cairn__polytope_kernels);

/* Walks uphill from `vertex` to the one furthest along `direction`, in double precision. */
uint32_t cairn__polytope_climb(const polytope *p, dvec3 direction, uint32_t vertex);

/* polytope_support, for one above the scan limit. */
uint32_t cairn__polytope_search(const polytope *p, dvec3 direction, uint32_t hint, cairn_simd simd);

/* The vertex furthest along `direction`, whose length may be from 1e-20 to 1e20. `hint` is any
 * vertex. A scan may fall short by a float's rounding of the polytope's size; climb from its answer
 * where that matters. */
static inline uint32_t polytope_support(const polytope *p, dvec3 direction, uint32_t hint,
                                        cairn_simd simd)
{
    if (p->scan)
        return LANES_SELECT(cairn__polytope_kernels, simd)
            ->furthest(p->scan, p->vertex_count, (float)direction.x, (float)direction.y,
                       (float)direction.z);
    if (p->starts) return cairn__polytope_search(p, direction, hint, simd);
    uint32_t best = 0;
    double top = dvec3_dot(polytope_vertex(p, 0), direction);
    for (uint32_t v = 1; v < (uint32_t)p->vertex_count; v++) {
        const double height = dvec3_dot(polytope_vertex(p, v), direction);
        best = height > top ? v : best;
        top = max_double(height, top);
    }
    return best;
}

/* Of the faces that meet at `vertex`, the one whose normal is nearest to `direction`. */
uint32_t cairn__polytope_face_at(const polytope *p, uint32_t vertex, dvec3 direction);

#endif
