/* Merging an exact hull's triangles into faces. Points that were meant to be coplanar are only
 * nearly so once they are floats, and their hull has a vertex wherever rounding lifted one. So
 * triangles are first flooded into regions, the largest first; vertices inside a region or along the
 * border of two are dropped; and the hull is made again. Then faces are grown as the regions were,
 * but only while they stay strictly convex, which hill climbing and clipping rely on. */
#include "narrowphase/shapes/hull_faces.h"

#include "base/error.h"
#include "narrowphase/shapes/ranking.h"

/* How far from a plane a point may be and count as on it: what rounding to a float does to points
 * so far from the origin, and what six printed digits do to a shape of this size. */
static const double POSITION_NOISE = 2 * (double)FLT_EPSILON, SIZE_NOISE = 1e-6;

/* However far off the points are, a bump above this share of their size is kept. */
static const double MOST_NOISE = 1e-4;

/* Where two regions' normals are as opposed as this, they meet in a blade. A vertex may then be
 * near both planes and yet far from the line that they share. */
static const double BLADE_COSINE = -0.99;

enum {
    MOST_THINNINGS = 3,
    /* A hull is made again only to drop one vertex in this many. A dense scan has a few by chance. */
    WORTH_THINNING = 256
};

/* What is known of a vertex while regions are grown. */
typedef struct vertex_note {
    uint32_t next, previous; /* around the face being grown */
    uint32_t side;           /* 3 * triangle + corner, of the edge that leads to `next` */
    uint32_t regions[2];     /* the first two that touch it */
    bool needed;
} vertex_note;

typedef struct merger {
    hull_draft *draft;
    hull_triangles triangles;
    ranking by_area;
    ARRAY(uint32_t) regions; /* for each triangle, the one that its region grew from */
    ARRAY(uint32_t) corner_of_side, pending;
    vertex_note *notes;
} merger;

/* In grid steps, along the unit `normal`. */
static double tolerance_along(const hull_draft *draft, dvec3 normal)
{
    const dvec3 half = aabb_half(&draft->bounds), weights = dvec3_abs(normal);
    const dvec3 far = dvec3_max(dvec3_abs(draft->bounds.min), dvec3_abs(draft->bounds.max));
    const double noise = POSITION_NOISE * dvec3_dot(weights, far) + SIZE_NOISE * dvec3_dot(weights, half);
    return min_double(noise, MOST_NOISE * dvec3_length(half)) / draft->grid.step + 1;
}

static dvec3 point_at(const merger *m, uint32_t point)
{
    return grid_steps(m->draft->points[point]);
}

static dvec3 area_of(const merger *m, uint32_t triangle)
{
    return cairn__grid_area(m->draft->points, m->triangles.items[triangle].vertex);
}

static dvec3 unit(dvec3 v)
{
    return dvec3_unit_or(v, (dvec3){0, 1, 0});
}

static bool turns_left(const merger *m, uint32_t a, uint32_t b, uint32_t c, dvec3 normal)
{
    return dvec3_dot(cairn__grid_area(m->draft->points, (const uint32_t[]){a, b, c}), normal) > 0;
}

static void link_side(merger *m, uint32_t triangle, int corner)
{
    const uint32_t *v = m->triangles.items[triangle].vertex;
    m->notes[v[corner]].next = v[(corner + 1) % 3];
    m->notes[v[corner]].side = 3 * triangle + (uint32_t)corner;
    m->notes[v[(corner + 1) % 3]].previous = v[corner];
}

/* Whether the face stays strictly convex with `apex` put between `tail` and the next corner. */
static bool stays_convex(const merger *m, uint32_t tail, uint32_t apex, dvec3 normal)
{
    const uint32_t head = m->notes[tail].next;
    return turns_left(m, m->notes[tail].previous, tail, apex, normal) &&
           turns_left(m, apex, head, m->notes[head].next, normal);
}

/* Leaves the region's triangles in `pending`, and its outline in the notes if it is `convex`. */
static void grow_region(merger *m, uint32_t seed, bool convex)
{
    const dvec3 normal = unit(area_of(m, seed));
    const dvec3 origin = point_at(m, m->triangles.items[seed].vertex[0]);
    const double tolerance = tolerance_along(m->draft, normal);
    m->regions.items[seed] = m->pending.items[0] = seed;
    m->pending.count = 1;
    for (int corner = 0; corner < 3; corner++) link_side(m, seed, corner);
    for (int i = 0; i < m->pending.count; i++)
        for (int e = 0; e < 3; e++) {
            const hull_triangle *t = &m->triangles.items[m->pending.items[i]];
            const uint32_t next = t->across[e], tail = t->vertex[e];
            if (m->regions.items[next] != NO_INDEX) continue;
            const int corner = triangle_corner(&m->triangles.items[next], tail);
            const uint32_t apex = m->triangles.items[next].vertex[(corner + 1) % 3];
            if (dvec3_dot(dvec3_sub(origin, point_at(m, apex)), normal) > tolerance ||
                dvec3_dot(area_of(m, next), normal) <= 0 ||
                (convex && !stays_convex(m, tail, apex, normal)))
                continue;
            m->regions.items[next] = seed;
            m->pending.items[m->pending.count++] = next;
            link_side(m, next, corner);
            link_side(m, next, (corner + 1) % 3);
        }
}

static bool begin_regions(merger *m)
{
    const cairn_allocator *allocator = m->draft->allocator;
    if (!ARRAY_RESERVE(allocator, m->regions, m->triangles.count) ||
        !ARRAY_RESERVE(allocator, m->pending, m->triangles.count))
        return false;
    for (uint32_t t = 0; t < (uint32_t)m->triangles.count; t++) {
        m->regions.items[t] = NO_INDEX;
        if (!ranking_push(&m->by_area, allocator, (ranked){(float)dvec3_length(area_of(m, t)), t}))
            return false;
    }
    return true;
}

/* The largest triangle in no region yet, or NO_INDEX. */
static uint32_t next_seed(merger *m)
{
    while (m->by_area.count > 0) {
        const uint32_t triangle = ranking_pop(&m->by_area).item;
        if (m->regions.items[triangle] == NO_INDEX) return triangle;
    }
    return NO_INDEX;
}

static void note_region(const merger *m, vertex_note *note, uint32_t region)
{
    if (note->needed || note->regions[0] == region || note->regions[1] == region) return;
    if (note->regions[0] == NO_INDEX) {
        note->regions[0] = region;
        return;
    }
    note->needed = note->regions[1] != NO_INDEX ||
                   dvec3_dot(unit(area_of(m, region)), unit(area_of(m, note->regions[0]))) < BLADE_COSINE;
    note->regions[1] = region;
}

/* Marks the vertices that are corners of regions, and counts them. */
static int mark_needed(merger *m)
{
    for (uint32_t seed = next_seed(m); seed != NO_INDEX; seed = next_seed(m))
        grow_region(m, seed, false);
    for (int i = 0; i < m->draft->point_count; i++)
        m->notes[i] = (vertex_note){.regions = {NO_INDEX, NO_INDEX}};
    for (int t = 0; t < m->triangles.count; t++)
        for (int corner = 0; corner < 3; corner++)
            note_region(m, &m->notes[m->triangles.items[t].vertex[corner]], m->regions.items[t]);
    int needed = 0;
    for (int i = 0; i < m->draft->point_count; i++) needed += m->notes[i].needed;
    return needed;
}

/* Makes the hull again from the `needed` vertices alone, unless they are flat. */
static bool rebuild(merger *m, int needed)
{
    hull_draft *draft = m->draft;
    grid_point *kept = cairn__allocate(draft->allocator, (size_t)needed, sizeof *kept);
    if (!kept) return false;
    for (int i = 0, count = 0; i < draft->point_count; i++)
        if (m->notes[i].needed) kept[count++] = draft->points[i];
    const hull_seed seed = cairn__hull_seed(kept, needed);
    if (seed.height == 0) {
        cairn__release(draft->allocator, kept);
        return true;
    }
    cairn__release(draft->allocator, draft->points);
    draft->points = kept;
    draft->point_count = needed;
    return cairn__quickhull(kept, needed, &seed, 0, draft->allocator, &m->triangles);
}

static bool thin(merger *m)
{
    for (int round = 0; round < MOST_THINNINGS; round++) {
        if (!begin_regions(m)) return false;
        const int vertices = m->triangles.count / 2 + 2, needed = mark_needed(m);
        if (needed < 4 || vertices - needed <= vertices / WORTH_THINNING) break;
        if (!rebuild(m, needed)) return false;
    }
    return true;
}

/* Adds the region that was just grown. Its corners' twins are left as sides of triangles. */
static void add_face(merger *m, uint32_t seed)
{
    hull_draft *draft = m->draft;
    dvec3 area = {0, 0, 0};
    for (int i = 0; i < m->pending.count; i++) area = dvec3_add(area, area_of(m, m->pending.items[i]));
    const hull_face face = {unit(area), (uint32_t)draft->corners.count, (uint32_t)m->pending.count + 2};
    draft->faces.items[draft->faces.count++] = face;
    uint32_t point = m->triangles.items[seed].vertex[0];
    for (uint32_t i = 0; i < face.count; i++, point = m->notes[point].next) {
        const vertex_note *note = &m->notes[point];
        const uint32_t beyond = m->triangles.items[note->side / 3].across[note->side % 3];
        const int corner = triangle_corner(&m->triangles.items[beyond], note->next);
        m->corner_of_side.items[note->side] = (uint32_t)draft->corners.count;
        draft->corners.items[draft->corners.count++] =
            (hull_corner){point, 3 * beyond + (uint32_t)corner};
    }
}

static bool merge(merger *m)
{
    hull_draft *draft = m->draft;
    const int count = m->triangles.count;
    if (!begin_regions(m) || !ARRAY_RESERVE(draft->allocator, draft->faces, count) ||
        !ARRAY_RESERVE(draft->allocator, draft->corners, 3 * count) ||
        !ARRAY_RESERVE(draft->allocator, m->corner_of_side, 3 * count))
        return false;
    for (uint32_t seed = next_seed(m); seed != NO_INDEX; seed = next_seed(m)) {
        grow_region(m, seed, true);
        add_face(m, seed);
    }
    for (int c = 0; c < draft->corners.count; c++)
        draft->corners.items[c].twin = m->corner_of_side.items[draft->corners.items[c].twin];
    return true;
}

static bool solid_faces(hull_draft *draft, const hull_seed *seed, int max_vertices)
{
    const cairn_allocator *allocator = draft->allocator;
    merger m = {.draft = draft};
    m.notes = cairn__allocate(allocator, (size_t)draft->point_count, sizeof *m.notes);
    const bool made = m.notes &&
                      cairn__quickhull(draft->points, draft->point_count, seed, max_vertices,
                                       allocator, &m.triangles) &&
                      thin(&m) && merge(&m);
    cairn__release(allocator, m.notes);
    ARRAY_RELEASE(allocator, m.triangles);
    ARRAY_RELEASE(allocator, m.by_area);
    ARRAY_RELEASE(allocator, m.regions);
    ARRAY_RELEASE(allocator, m.corner_of_side);
    ARRAY_RELEASE(allocator, m.pending);
    return made;
}

/* The outline of flat points is the base of a pyramid: they are pressed onto the coordinate plane
 * across `axis`, under an apex that is numbered after them. */
static bool build_pyramid(const hull_draft *draft, int axis, int max_vertices, hull_triangles *pyramid)
{
    const int count = draft->point_count;
    grid_point *pressed = cairn__allocate(draft->allocator, (size_t)count + 1, sizeof *pressed);
    if (!pressed) return false;
    for (int i = 0; i < count; i++) {
        pressed[i] = draft->points[i];
        pressed[i].at[axis] = 0;
    }
    hull_seed seed = cairn__hull_seed(pressed, count);
    const dvec3 sum = dvec3_add(grid_steps(pressed[seed.vertex[0]]),
                                dvec3_add(grid_steps(pressed[seed.vertex[1]]),
                                          grid_steps(pressed[seed.vertex[2]])));
    pressed[count] = grid_snap(&(hull_grid){.step = 3}, sum);
    pressed[count].at[axis] = 1 << GRID_BITS;
    const uint32_t *v = seed.vertex;
    const bool faces_apex = dvec3_at(seed.normal, axis) > 0;
    seed = (hull_seed){.vertex = {v[0], v[faces_apex ? 2 : 1], v[faces_apex ? 1 : 2], (uint32_t)count}};
    const bool built = cairn__quickhull(pressed, count + 1, &seed, max_vertices ? max_vertices + 1 : 0,
                                        draft->allocator, pyramid);
    cairn__release(draft->allocator, pressed);
    return built;
}

/* Lists the base's corners, anticlockwise as seen from the apex. */
static bool trace_base(hull_draft *draft, const hull_triangles *pyramid)
{
    const uint32_t apex = (uint32_t)draft->point_count;
    const dvec3 middle = grid_steps(grid_snap(&draft->grid, aabb_centre(&draft->bounds)));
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
        if (!ARRAY_PUSH(draft->allocator, draft->corners, (hull_corner){t->vertex[(top + 1) % 3], 0}))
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
    const dvec3 chord = dvec3_sub(head, tail), out = unit(dvec3_cross(chord, normal));
    const double tolerance = tolerance_along(draft, out);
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

static bool flat_faces(hull_draft *draft, dvec3 normal, int max_vertices)
{
    const dvec3 size = dvec3_abs(normal);
    const int axis = size.z > max_double(size.x, size.y) ? 2 : size.y > size.x;
    const dvec3 front = dvec3_at(normal, axis) > 0 ? normal : dvec3_neg(normal);
    hull_triangles pyramid = {0};
    const bool traced = build_pyramid(draft, axis, max_vertices, &pyramid) && trace_base(draft, &pyramid);
    ARRAY_RELEASE(draft->allocator, pyramid);
    if (!traced) return false;
    drop_straight_corners(draft, front);

    const uint32_t count = (uint32_t)draft->corners.count;
    for (uint32_t i = count; i-- > 0;) {
        draft->corners.items[i].twin = (uint32_t)draft->corners.count;
        const hull_corner back = {draft->corners.items[(i + 1) % count].point, i};
        if (!ARRAY_PUSH(draft->allocator, draft->corners, back)) return false;
    }
    return ARRAY_PUSH(draft->allocator, draft->faces, (hull_face){front, 0, count}) &&
           ARRAY_PUSH(draft->allocator, draft->faces, (hull_face){dvec3_neg(front), count, count});
}

bool cairn__hull_faces(hull_draft *draft, int max_vertices)
{
    const hull_seed seed = cairn__hull_seed(draft->points, draft->point_count);
    const dvec3 length = dvec3_sub(grid_steps(draft->points[seed.vertex[1]]),
                                   grid_steps(draft->points[seed.vertex[0]]));
    if (seed.width <= 2 * tolerance_along(draft, unit(dvec3_cross(seed.normal, length)))) {
        cairn__fail(CAIRN_ERROR_ARGUMENT, "points all lie on one line; a capsule may serve");
        return false;
    }
    return seed.height <= tolerance_along(draft, seed.normal)
               ? flat_faces(draft, seed.normal, max_vertices)
               : solid_faces(draft, &seed, max_vertices);
}
