/* A large polytope's support vertex in constant time. Directions are cut into the cells of a cube
 * map, and each cell lists the few vertices that can be furthest in it, ready for one scan across
 * lanes. Where more compete than a cell holds, a climb from the best of them finishes the search.
 */
#include "narrowphase/shapes/polytope.h"

#include "narrowphase/shapes/moments.h"

/* With their neighbours, so many seldom crowd a cell. */
static const double VERTICES_PER_CELL = 2;

/* Added to each axis's variance, as a share of the whole, so that a flat hull has some. */
static const double LEAST_SPREAD = 1e-6;

static int cells_along_side(int vertex_count)
{
    return (int)sqrt(vertex_count / (6 * VERTICES_PER_CELL)) + 1;
}

size_t cairn__polytope_starts_size(int vertex_count)
{
    const size_t side = (size_t)cells_along_side(vertex_count);
    return vertex_count > POLYTOPE_SCAN_LIMIT
               ? sizeof(polytope_starts) + 6 * side * side * sizeof(polytope_cell)
               : 0;
}

/* The upper Cholesky factor of the vertices' covariance. It takes an ellipsoid's normals to those
 * of a ball. */
static dmat3 stretch_of(const polytope *p)
{
    dmat3 c = {0};
    for (uint32_t v = 0; v < (uint32_t)p->vertex_count; v++)
        add_outer_product(&c, dvec3_sub(polytope_vertex(p, v), p->scan_origin), 1);
    const double scale = 1 / (c.x.x + c.y.y + c.z.z);
    const double xx = sqrt(scale * c.x.x + LEAST_SPREAD), xy = scale * c.y.x / xx,
                 xz = scale * c.z.x / xx;
    const double yy = sqrt(scale * c.y.y + LEAST_SPREAD - xy * xy),
                 yz = (scale * c.z.y - xy * xz) / yy;
    return (dmat3){
        {xx, 0, 0}, {xy, yy, 0}, {xz, yz, sqrt(scale * c.z.z + LEAST_SPREAD - xz * xz - yz * yz)}};
}

/* The direction at a place on one side of the cube, counted in cells. */
static dvec3 direction_at(const polytope_starts *starts, int side, double row, double column)
{
    const int axis = side / 2;
    double d[3];
    d[axis] = side & 1 ? -1 : 1;
    d[(axis + 1) % 3] = 2 * row / starts->side - 1;
    d[(axis + 2) % 3] = 2 * column / starts->side - 1;
    const dmat3 *u = &starts->stretch;
    const double z = d[2] / u->z.z, y = (d[1] - u->z.y * z) / u->y.y;
    return (dvec3){(d[0] - u->y.x * y - u->z.x * z) / u->x.x, y, z};
}

static const polytope_cell *cell_of(const polytope_starts *starts, dvec3 toward)
{
    const dvec3 direction = dmat3_apply(&starts->stretch, toward);
    const double d[5] = {direction.x, direction.y, direction.z, direction.x, direction.y};
    const dvec3 size = dvec3_abs(direction);
    const int along_z = size.z > max_double(size.x, size.y), cells = starts->side;
    const int axis = 2 * along_z + ((size.y > size.x) & !along_z);
    const double middle = 0.5 * cells,
                 scale = middle / max_double(max_double(size.x, size.y), size.z);
    /* The clamps also turn the NaN of a zero direction into a cell. */
    const int row = (int)clamp_double(middle + d[axis + 1] * scale, 0, cells - 1);
    const int column = (int)clamp_double(middle + d[axis + 2] * scale, 0, cells - 1);
    return &starts->cells[((2 * axis + (d[axis] < 0)) * cells + row) * cells + column];
}

uint32_t cairn__polytope_search(const polytope *p, dvec3 direction, uint32_t hint, cairn_simd simd)
{
    const polytope_cell *cell = cell_of(p->starts, direction);
    const uint32_t best =
        cell->vertices[LANES_SELECT(cairn__polytope_kernels, simd)
                           ->furthest(cell->scan, CELL_VERTICES, (float)direction.x,
                                      (float)direction.y, (float)direction.z)];
    if (!cell->crowded) return best;
    const dvec3 rise = dvec3_sub(polytope_vertex(p, best), polytope_vertex(p, hint));
    return cairn__polytope_climb(p, direction, dvec3_dot(rise, direction) > 0 ? best : hint);
}

/* Whether one neighbour is higher along all four corners of a cell, and so all over it. */
static bool is_outdone(const polytope *p, uint32_t vertex, const dvec3 corners[4])
{
    for (uint32_t i = p->link_first[vertex]; i < p->link_first[vertex + 1]; i++) {
        const dvec3 edge = dvec3_sub(polytope_vertex(p, p->links[i]), polytope_vertex(p, vertex));
        if (min_double(min_double(dvec3_dot(edge, corners[0]), dvec3_dot(edge, corners[1])),
                       min_double(dvec3_dot(edge, corners[2]), dvec3_dot(edge, corners[3]))) > 0)
            return true;
    }
    return false;
}

static bool is_listed(const polytope_cell *cell, int count, uint32_t vertex)
{
    for (int i = 0; i < count; i++)
        if (cell->vertices[i] == vertex) return true;
    return false;
}

/* Floods outward from the vertex for the cell's middle. The winners in a cell are all linked. */
static void fill_cell(const polytope *p, uint32_t first, const dvec3 corners[4],
                      polytope_cell *cell)
{
    int count = 1;
    cell->vertices[0] = first;
    for (int from = 0; from < count; from++) {
        const uint32_t vertex = cell->vertices[from];
        for (uint32_t i = p->link_first[vertex]; i < p->link_first[vertex + 1]; i++) {
            const uint32_t next = p->links[i];
            if (is_listed(cell, count, next) || is_outdone(p, next, corners)) continue;
            cell->crowded = count == CELL_VERTICES;
            if (cell->crowded) return;
            const vec3 offset = vec3_sub(p->vertices[next], p->vertices[first]);
            for (int axis = 0; axis < 3; axis++)
                cell->scan[axis * MAX_LANES + count] = vec3_at(offset, axis);
            cell->vertices[count++] = next;
        }
    }
}

void cairn__polytope_fill_starts(const polytope *p, polytope_starts *starts)
{
    const int cells = cells_along_side(p->vertex_count);
    starts->side = cells;
    starts->stretch = stretch_of(p);
    uint32_t vertex = 0;
    for (int side = 0; side < 6; side++)
        for (int row = 0; row < cells; row++)
            for (int step = 0; step < cells; step++) {
                /* Back and forth, so that each climb starts next door. */
                const int column = row & 1 ? cells - 1 - step : step;
                const dvec3 corners[4] = {direction_at(starts, side, row, column),
                                          direction_at(starts, side, row + 1, column),
                                          direction_at(starts, side, row, column + 1),
                                          direction_at(starts, side, row + 1, column + 1)};
                vertex = cairn__polytope_climb(p, dvec3_add(corners[0], corners[3]), vertex);
                fill_cell(p, vertex, corners,
                          &starts->cells[(side * cells + row) * cells + column]);
            }
}
