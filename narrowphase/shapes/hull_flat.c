/* The hull of points in one plane: a polygon with two faces, back to back. */
#include "narrowphase/shapes/hull_faces.h"

/* The outline of flat points is the base of a pyramid: they are laid on the grid's floor, seen
 * along `normal` and at half their size so that they fit, under an apex that is numbered after
 * them. */
static bool build_pyramid(const hull_draft *draft, dvec3 normal, int max_vertices,
                          hull_triangles *pyramid)
{
    const int count = draft->point_count;
    grid_point *pressed = cairn__allocate(draft->allocator, (size_t)count + 1, sizeof *pressed);
    if (!pressed) return false;
    const dvec3 x = dvec3_perpendicular(normal), y = dvec3_cross(normal, x);
    const dvec3 middle = draft_middle(draft);
    const hull_grid halved = {{-(1 << GRID_BITS), -(1 << GRID_BITS), 0}, 2};
    for (int i = 0; i < count; i++) {
        const dvec3 offset = dvec3_sub(grid_steps(draft->points[i]), middle);
        pressed[i] = grid_snap(&halved, (dvec3){dvec3_dot(offset, x), dvec3_dot(offset, y), 0});
    }
    hull_seed seed = cairn__hull_seed(pressed, count);
    const dvec3 sum = dvec3_add(
        grid_steps(pressed[seed.vertex[0]]),
        dvec3_add(grid_steps(pressed[seed.vertex[1]]), grid_steps(pressed[seed.vertex[2]])));
    pressed[count] = grid_snap(&(hull_grid){.step = 3}, sum);
    pressed[count].at[2] = 1 << GRID_BITS;
    const uint32_t *v = seed.vertex;
    const bool faces_apex = seed.normal.z > 0;
    seed = (hull_seed){
        .vertex = {v[0], v[faces_apex ? 2 : 1], v[faces_apex ? 1 : 2], (uint32_t)count}};
    const bool built = cairn__quickhull(
        pressed, count + 1, &seed, max_vertices ? max_vertices + 1 : 0, draft->allocator, pyramid);
    cairn__release(draft->allocator, pressed);
    return built;
}

/* Lists the base's corners, anticlockwise as seen from the apex. */
static bool trace_base(hull_draft *draft, const hull_triangles *pyramid)
{
    const uint32_t apex = (uint32_t)draft->point_count;
    const dvec3 middle = draft_middle(draft);
    /* The furthest from the middle is a true corner. */
    uint32_t first = 0;
    double most = -1;
    for (int i = 0; i < pyramid->count; i++) {
        const hull_triangle *t = &pyramid->items[i];
        const int top = triangle_corner(t, apex);
        if (t->vertex[top] != apex) continue;
        const double squared = dvec3_length_squared(
            dvec3_sub(grid_steps(draft->points[t->vertex[(top + 1) % 3]]), middle));
        first = squared > most ? (uint32_t)i : first;
        most = max_double(squared, most);
    }
    uint32_t side = first;
    do {
        const hull_triangle *t = &pyramid->items[side];
        const int top = triangle_corner(t, apex);
        if (!ARRAY_PUSH(draft->allocator, draft->corners,
                        (hull_corner){t->vertex[(top + 1) % 3], 0}))
            return false;
        side = t->across[(top + 2) % 3];
    } while (side != first);
    return true;
}

/* Whether the corners between `from` and `to` lie along the chord of those two. */
static bool is_straight(const hull_draft *draft, int from, int to, dvec3 normal)
{
    const hull_corner *corners = draft->corners.items;
    const dvec3 tail = grid_steps(draft->points[corners[from].point]);
    const dvec3 head = grid_steps(draft->points[corners[to % draft->corners.count].point]);
    const dvec3 chord = dvec3_sub(head, tail),
                out = dvec3_unit_or(dvec3_cross(chord, normal), normal);
    const double tolerance = draft_tolerance(draft, out);
    for (int i = from + 1; i < to; i++) {
        const dvec3 offset = dvec3_sub(grid_steps(draft->points[corners[i].point]), tail);
        const double along = dvec3_dot(offset, chord);
        if (dvec3_dot(offset, out) > tolerance || along <= 0 || along >= dvec3_dot(chord, chord))
            return false;
    }
    return true;
}

static void drop_straight_corners(hull_draft *draft, dvec3 normal)
{
    const int count = draft->corners.count;
    int kept = 1;
    for (int from = 0, i = 1; i < count; i++) {
        if (kept + count - i > 3 && is_straight(draft, from, i + 1, normal)) continue;
        draft->corners.items[kept++] = draft->corners.items[i];
        from = i;
    }
    draft->corners.count = kept;
}

/* Rounding gives a slanted polygon some thickness, and so a hull with diagonals above and below. */
static bool add_diagonals(hull_draft *draft)
{
    const uint32_t count = (uint32_t)draft->corners.count;
    const hull_corner *corners = draft->corners.items;
    grid_point *ring = cairn__allocate(draft->allocator, count, sizeof *ring);
    if (!ring) return false;
    for (uint32_t i = 0; i < count; i++) ring[i] = draft->points[corners[i].point];
    const hull_seed seed = cairn__hull_seed(ring, (int)count);
    hull_triangles hull = {0};
    bool added =
        seed.height == 0 || cairn__quickhull(ring, (int)count, &seed, 0, draft->allocator, &hull);
    for (int side = 0; added && side < 3 * hull.count; side++) {
        const uint32_t *v = hull.items[side / 3].vertex, from = v[side % 3], to = v[(side + 1) % 3];
        if (to > from + 1 && to - from < count - 1)
            added = ARRAY_PUSH(draft->allocator, draft->diagonals,
                               (hull_diagonal){{corners[from].point, corners[to].point}});
    }
    cairn__release(draft->allocator, ring);
    ARRAY_RELEASE(draft->allocator, hull);
    return added;
}

bool cairn__flat_faces(hull_draft *draft, dvec3 normal, int max_vertices)
{
    hull_triangles pyramid = {0};
    const bool traced =
        build_pyramid(draft, normal, max_vertices, &pyramid) && trace_base(draft, &pyramid);
    ARRAY_RELEASE(draft->allocator, pyramid);
    if (!traced) return false;
    drop_straight_corners(draft, normal);
    if (!add_diagonals(draft)) return false;

    const uint32_t count = (uint32_t)draft->corners.count;
    for (uint32_t i = count; i-- > 0;) {
        draft->corners.items[i].twin = (uint32_t)draft->corners.count;
        const hull_corner back = {draft->corners.items[(i + 1) % count].point, i};
        if (!ARRAY_PUSH(draft->allocator, draft->corners, back)) return false;
    }
    return ARRAY_PUSH(draft->allocator, draft->faces, (hull_face){normal, 0, count}) &&
           ARRAY_PUSH(draft->allocator, draft->faces, (hull_face){dvec3_neg(normal), count, count});
}
