/* Making a hull: checks its points, then packs its faces into one block and measures them. */
#include "base/error.h"
#include "base/hash.h"
#include "narrowphase/shapes/hull_faces.h"

#include "narrowphase/shapes/polytope.h"

#include <string.h>

enum {
    MAX_HULL_POINTS = 50000000,

    /* Of points that are more than a line, in tolerances. */
    LEAST_WIDTH = 4,
    BLOCK_ALIGNMENT = 64
};

/* A polytope's arrays, while they can be written. */
typedef struct hull_arrays {
    polytope_starts *starts;
    float *scan;
    face_plane *planes;
    vec3 *vertices;
    polytope_edge *edges;
    uint32_t *face_first, *corner_vertices, *corner_edges;
    uint32_t *vertex_first, *spoke_vertices, *spoke_edges, *link_first, *links;
} hull_arrays;

/* The next `count` items of a block; NULL if there are none, or no block yet. */
static void *take(char *block, size_t *used, size_t count, size_t size)
{
    void *items = block && count ? block + *used : NULL;
    *used += count * size;
    return items;
}

/* Places the arrays after the shape in `block`, and returns the size of the whole. */
static size_t lay_out(const polytope *p, size_t diagonals, void *block, hull_arrays *a)
{
    const size_t vertices = (size_t)p->vertex_count, faces = (size_t)p->face_count;
    const size_t corners = 2 * (size_t)p->edge_count, index = sizeof(uint32_t);
    const bool scanned = vertices > POLYTOPE_LOOP_LIMIT && vertices <= POLYTOPE_SCAN_LIMIT;
    size_t used = (sizeof(hull_shape) + BLOCK_ALIGNMENT - 1) / BLOCK_ALIGNMENT * BLOCK_ALIGNMENT;
    a->scan = take(block, &used, scanned ? polytope_scan_size(p->vertex_count) : 0, sizeof(float));
    a->starts = take(block, &used, cairn__polytope_starts_size(p->vertex_count), 1);
    a->planes = take(block, &used, faces, sizeof(face_plane));
    a->edges = take(block, &used, corners / 2, sizeof(polytope_edge));
    a->vertices = take(block, &used, vertices, sizeof(vec3));
    a->face_first = take(block, &used, faces + 1, index);
    a->corner_vertices = take(block, &used, corners, index);
    a->corner_edges = take(block, &used, corners, index);
    a->vertex_first = take(block, &used, vertices + 1, index);
    a->spoke_vertices = take(block, &used, corners, index);
    a->spoke_edges = take(block, &used, corners, index);
    a->link_first = take(block, &used, diagonals ? vertices + 1 : 0, index);
    a->links = take(block, &used, diagonals ? corners + 2 * diagonals : 0, index);

    return used;
}

/* Numbers the points that are corners, in the order given, and counts them. */
static int number_vertices(const hull_draft *draft, uint32_t *numbers)
{
    memset(numbers, 0xff, (size_t)draft->point_count * sizeof *numbers);
    for (int c = 0; c < draft->corners.count; c++) numbers[draft->corners.items[c].point] = 0;
    uint32_t count = 0;
    for (int i = 0; i < draft->point_count; i++)
        if (numbers[i] != NO_INDEX) numbers[i] = count++;
    return (int)count;
}

static void fill_faces(const hull_draft *draft, const uint32_t *numbers, const hull_arrays *a)
{
    uint32_t edges = 0;
    for (uint32_t f = 0; f < (uint32_t)draft->faces.count; f++) {
        const hull_face *face = &draft->faces.items[f];
        face_plane plane = {face->normal, -DBL_MAX};
        for (uint32_t c = face->first; c < face->first + face->count; c++) {
            const hull_corner corner = draft->corners.items[c];
            const dvec3 position = grid_position(&draft->grid, draft->points[corner.point]);
            const uint32_t vertex = numbers[corner.point];
            plane.offset = max_double(plane.offset, dvec3_dot(plane.normal, position));
            a->vertices[vertex] = vec3_from(position);
            a->corner_vertices[c] = vertex;
            a->corner_edges[c] = corner.twin > c ? edges++ : a->corner_edges[corner.twin];
            polytope_edge *edge = &a->edges[a->corner_edges[c]];
            *edge = corner.twin > c ? (polytope_edge){.tail = vertex, .left = f}
                                    : (polytope_edge){edge->tail, vertex, edge->left, f};
        }
        a->planes[f] = plane;
        a->face_first[f + 1] = face->first + face->count;
    }
}

/* A counting sort of the edges' ends. `vertex_first` starts zeroed. */
static void fill_spokes(const polytope *p, const hull_arrays *a)
{
    for (int c = 0; c < 2 * p->edge_count; c++) a->vertex_first[a->corner_vertices[c]]++;
    for (int v = 0; v < p->vertex_count; v++) a->vertex_first[v + 1] += a->vertex_first[v];
    for (uint32_t e = 0; e < (uint32_t)p->edge_count; e++) {
        const uint32_t ends[2] = {a->edges[e].tail, a->edges[e].head};
        for (int end = 0; end < 2; end++) {
            const uint32_t spoke = --a->vertex_first[ends[end]];
            a->spoke_vertices[spoke] = ends[1 - end];
            a->spoke_edges[spoke] = e;
        }
    }
}

/* Each vertex's diagonals, then its spokes. `link_first` starts zeroed. */
static void fill_links(const hull_draft *draft, const uint32_t *numbers, int vertex_count,
                       const hull_arrays *a)
{
    const hull_diagonal *diagonals = draft->diagonals.items;
    for (int end = 0; end < 2 * draft->diagonals.count; end++)
        a->link_first[numbers[diagonals[end / 2].ends[end % 2]]]++;
    uint32_t total = 0;
    for (int v = 0; v < vertex_count; v++) {
        const uint32_t spokes = a->vertex_first[v + 1] - a->vertex_first[v];
        total += spokes + a->link_first[v];
        a->link_first[v] = total - spokes;
        memcpy(a->links + a->link_first[v], a->spoke_vertices + a->vertex_first[v],
               spokes * sizeof *a->links);
    }
    a->link_first[vertex_count] = total;
    for (int end = 0; end < 2 * draft->diagonals.count; end++) {
        const uint32_t *ends = diagonals[end / 2].ends;
        a->links[--a->link_first[numbers[ends[end % 2]]]] = numbers[ends[1 - end % 2]];
    }
}

static dvec3 corner_from(const polytope *p, uint32_t corner, dvec3 origin)
{
    return dvec3_sub(polytope_vertex(p, p->corner_vertices[corner]), origin);
}

static dvec3 centre_of_area(const polytope *p)
{
    const dvec3 origin = polytope_vertex(p, p->corner_vertices[0]);
    dvec3 sum = {0, 0, 0};
    double total = 0;
    for (uint32_t c = 2; c < p->face_first[1]; c++) {
        const dvec3 u = corner_from(p, c - 1, origin), v = corner_from(p, c, origin);
        const double area = dvec3_length(dvec3_cross(u, v));
        sum = dvec3_along(sum, dvec3_add(u, v), area);
        total += area;
    }
    return dvec3_along(origin, sum, 1 / (3 * total));
}

static void measure_solid(const polytope *p, const moments *mass, cairn_shape *shape)
{
    moments_store(mass, shape);
    double nearest = DBL_MAX;
    for (int f = 0; f < p->face_count; f++)
        for (uint32_t c = p->face_first[f]; c < p->face_first[f + 1]; c++)
            nearest = min_double(nearest,
                                 dvec3_dot(p->planes[f].normal, corner_from(p, c, shape->centre)));
    shape->inner_radius = max_double(nearest, 0);
}

static void measure(const polytope *p, const moments *mass, cairn_shape *shape)
{
    if (polytope_is_flat(p))
        shape->centre = centre_of_area(p);
    else
        measure_solid(p, mass, shape);
    shape->bounds = aabb_empty();
    for (uint32_t v = 0; v < (uint32_t)p->vertex_count; v++) {
        const dvec3 vertex = polytope_vertex(p, v);
        shape->bounds = aabb_with_point(&shape->bounds, vertex);
        shape->reach = max_double(shape->reach, dvec3_length(dvec3_sub(vertex, shape->centre)));
    }
    shape->fingerprint =
        cairn__hash_bytes(CAIRN_SHAPE_HULL, p->vertices, (size_t)p->vertex_count * sizeof(vec3));
}

static cairn_shape *pack(const hull_draft *draft, uint32_t *numbers)
{
    polytope p = {.vertex_count = number_vertices(draft, numbers),
                  .face_count = draft->faces.count,
                  .edge_count = draft->corners.count / 2};

    const size_t diagonals = (size_t)draft->diagonals.count;
    hull_arrays a;
    hull_shape *hull = cairn__shape_allocate(CAIRN_SHAPE_HULL, &cairn__hull_methods,
                                             lay_out(&p, diagonals, NULL, &a), draft->allocator);
    if (!hull) return NULL;
    lay_out(&p, diagonals, hull, &a);
    fill_faces(draft, numbers, &a);
    fill_spokes(&p, &a);
    if (diagonals) fill_links(draft, numbers, p.vertex_count, &a);
    p.vertices = a.vertices;
    p.scan = a.scan;
    p.planes = a.planes;
    p.edges = a.edges;
    p.face_first = a.face_first;
    p.corner_vertices = a.corner_vertices;
    p.corner_edges = a.corner_edges;
    p.vertex_first = a.vertex_first;
    p.spoke_vertices = a.spoke_vertices;
    p.spoke_edges = a.spoke_edges;
    p.link_first = diagonals ? a.link_first : a.vertex_first;
    p.links = diagonals ? a.links : a.spoke_vertices;
    p.starts = a.starts;
    measure(&p, &draft->mass, &hull->base);
    p.scan_origin = hull->base.centre;
    if (a.scan) cairn__polytope_fill_scan(&p, a.scan);
    if (a.starts) cairn__polytope_fill_starts(&p, a.starts);
    hull->polytope = p;
    return &hull->base;
}

static bool find_faces(hull_draft *draft, int max_vertices)
{
    const hull_seed seed = cairn__hull_seed(draft->points, draft->point_count);
    if (draft_width(draft, &seed) <= LEAST_WIDTH) {
        cairn__fail(CAIRN_ERROR_ARGUMENT, "points all lie on one line; a capsule may serve");
        return false;
    }
    return seed.height <= draft_tolerance(draft, seed.normal)
               ? cairn__flat_faces(draft, seed.normal, max_vertices)
               : cairn__solid_faces(draft, &seed, max_vertices);
}

static bool check_counts(const cairn_hull_def *def)
{
    if (def->point_count > MAX_HULL_POINTS)
        cairn__fail(CAIRN_ERROR_LIMIT, "point_count must be at most %d, not %d", MAX_HULL_POINTS,
                    def->point_count);
    else if (def->point_count < 3)
        cairn__fail(CAIRN_ERROR_ARGUMENT, "point_count must be at least 3 points, not %d",
                    def->point_count);
    else if (def->max_vertices != 0 && def->max_vertices < 4)
        cairn__fail(CAIRN_ERROR_ARGUMENT, "max_vertices must be 0, or at least 4, not %d",
                    def->max_vertices);
    else
        return true;
    return false;
}

static bool check_points(const cairn_hull_def *def, aabb *bounds)
{
    *bounds = aabb_empty();
    for (int i = 0; i < def->point_count; i++) {
        const dvec3 point = dvec3_from(def->points[i]);
        if (!cairn__check_position(point, "each coordinate")) {
            cairn__fail(CAIRN_ERROR_ARGUMENT, "points[%d]: %s", i, cairn_last_error());
            return false;
        }
        *bounds = aabb_with_point(bounds, point);
    }
    const dvec3 size = dvec3_sub(bounds->max, bounds->min);
    /* Half the least size, so that points of exactly that size pass however they were rounded. */
    return cairn__check_range(max_double(size.x, max_double(size.y, size.z)), MIN_SHAPE_SIZE / 2,
                              2 * MAX_SHAPE_SIZE, "the extent of points");
}

cairn_hull_def cairn_hull_defaults(void)
{
    return (cairn_hull_def){0};
}

cairn_shape *cairn_shape_hull(const cairn_hull_def *def)
{
    hull_draft draft = {0};
    if (!check_pointer(def, "def") || !check_pointer(def->points, "points") ||
        !cairn__check_allocator(&def->allocator, "allocator") || !check_counts(def) ||
        !check_points(def, &draft.bounds))
        return NULL;
    draft.allocator = &def->allocator;
    draft.grid = cairn__hull_grid(&draft.bounds);
    draft.point_count = def->point_count;
    draft.points = cairn__allocate(draft.allocator, (size_t)def->point_count, sizeof *draft.points);
    if (!draft.points) return NULL;
    for (int i = 0; i < def->point_count; i++)
        draft.points[i] = grid_snap(&draft.grid, dvec3_from(def->points[i]));

    uint32_t *numbers = NULL;
    if (find_faces(&draft, min_int(def->max_vertices, MAX_HULL_POINTS)))
        numbers = cairn__allocate(draft.allocator, (size_t)draft.point_count, sizeof *numbers);
    cairn_shape *shape = numbers ? pack(&draft, numbers) : NULL;
    cairn__release(draft.allocator, numbers);
    cairn__release(draft.allocator, draft.points);
    ARRAY_RELEASE(draft.allocator, draft.faces);
    ARRAY_RELEASE(draft.allocator, draft.corners);
    ARRAY_RELEASE(draft.allocator, draft.diagonals);
    return shape;
}
