/* Quickhull (Barber, Dobkin and Huhdanpaa, 1996), with two departures. Every test of a point
 * against a plane is exact, so the hull is convex and closed for any input, and nothing needs
 * repair; faces are merged afterwards. And the next point is the furthest of all, so that stopping
 * early leaves a good simplification. */
#include "narrowphase/shapes/quickhull.h"

#include "narrowphase/shapes/ranking.h"

static const int64_t SPLIT = (int64_t)1 << GRID_BITS;

/* A plane whose normal is high * SPLIT + low. */
typedef struct exact_plane {
    int32_t high[3], low[3];
    grid_point through;
    float inverse_length;
} exact_plane;

typedef struct facet {
    hull_triangle triangle;
    exact_plane plane;
    uint32_t outside; /* the first of the points above it, which is the furthest */
    float furthest;
    bool removed;
} facet;

typedef struct builder {
    const grid_point *points;
    const cairn_allocator *allocator;
    /* For a point outside, the next above the same facet. For a vertex of the horizon, the new
     * facet whose base starts there. */
    uint32_t *links;
    ARRAY(facet) facets;
    ARRAY(uint32_t) visible, fresh, spare;
    ranking queue;
} builder;

hull_grid cairn__hull_grid(const aabb *bounds)
{
    const dvec3 size = dvec3_sub(bounds->max, bounds->min);
    int exponent;
    /* A little over, since the origin is rounded down. */
    (void)frexp(1.001 * max_double(size.x, max_double(size.y, size.z)), &exponent);
    const double step = ldexp(1, exponent - GRID_BITS);
    const dvec3 low = dvec3_scale(bounds->min, 1 / step);
    return (hull_grid){dvec3_scale((dvec3){floor(low.x), floor(low.y), floor(low.z)}, step), step};
}

static void exact_area(const grid_point *points, const uint32_t vertex[3], int64_t area[3])
{
    int64_t u[3], v[3];
    for (int i = 0; i < 3; i++) {
        u[i] = (int64_t)points[vertex[1]].at[i] - points[vertex[0]].at[i];
        v[i] = (int64_t)points[vertex[2]].at[i] - points[vertex[0]].at[i];
    }
    area[0] = u[1] * v[2] - u[2] * v[1];
    area[1] = u[2] * v[0] - u[0] * v[2];
    area[2] = u[0] * v[1] - u[1] * v[0];
}

dvec3 cairn__grid_area(const grid_point *points, const uint32_t vertex[3])
{
    int64_t area[3];
    exact_area(points, vertex, area);
    return (dvec3){(double)area[0], (double)area[1], (double)area[2]};
}

moments cairn__grid_moments(const hull_grid *grid, const grid_point *points,
                            const hull_triangles *hull)
{
    moments m = {.origin = grid_position(grid, points[hull->items[0].vertex[0]])};
    for (int i = 0; i < hull->count; i++) {
        const uint32_t *v = hull->items[i].vertex;
        moments_add(&m, grid_position(grid, points[v[0]]), grid_position(grid, points[v[1]]),
                    grid_position(grid, points[v[2]]));
    }
    return m;
}

static exact_plane plane_through(const grid_point *points, const uint32_t vertex[3])
{
    int64_t area[3];
    exact_area(points, vertex, area);
    const double length = dvec3_length((dvec3){(double)area[0], (double)area[1], (double)area[2]});
    exact_plane plane = {.through = points[vertex[0]],
                         .inverse_length = (float)(1 / max_double(length, 1))};
    for (int i = 0; i < 3; i++) {
        plane.high[i] = (int32_t)(area[i] / SPLIT);
        plane.low[i] = (int32_t)(area[i] % SPLIT);
    }
    return plane;
}

/* In grid steps. Its sign is exact. */
static inline float height_above(const exact_plane *plane, grid_point point)
{
    int64_t high = 0, low = 0;
    for (int i = 0; i < 3; i++) {
        const int64_t offset = point.at[i] - plane->through.at[i];
        high += plane->high[i] * offset;
        low += plane->low[i] * offset;
    }
    high += low / SPLIT;
    return (float)((double)high * (double)SPLIT + (double)(low % SPLIT)) * plane->inverse_length;
}

/* The point furthest from the line through `from` along the unit `along`, or from `from` itself if
 * that is zero. */
static uint32_t furthest_from(const grid_point *points, int count, dvec3 from, dvec3 along,
                              double *distance)
{
    uint32_t best = 0;
    double most = 0;
    for (int i = 0; i < count; i++) {
        const dvec3 offset = dvec3_sub(grid_steps(points[i]), from);
        const double squared =
            dvec3_length_squared(dvec3_along(offset, along, -dvec3_dot(offset, along)));
        best = squared > most ? (uint32_t)i : best;
        most = max_double(squared, most);
    }
    *distance = sqrt(most);
    return best;
}

hull_seed cairn__hull_seed(const grid_point *points, int count)
{
    const dvec3 zero = {0, 0, 0};
    hull_seed seed = {0};
    seed.vertex[0] = furthest_from(points, count, grid_steps(points[0]), zero, &seed.width);
    const dvec3 from = grid_steps(points[seed.vertex[0]]);
    seed.vertex[1] = furthest_from(points, count, from, zero, &seed.width);
    const dvec3 along = dvec3_unit_or(dvec3_sub(grid_steps(points[seed.vertex[1]]), from), zero);
    seed.vertex[2] = furthest_from(points, count, from, along, &seed.width);

    const exact_plane plane = plane_through(points, seed.vertex);
    float extreme = 0;
    for (int i = 0; i < count; i++) {
        const float height = height_above(&plane, points[i]);
        if (fabsf(height) <= fabsf(extreme)) continue;
        extreme = height;
        seed.vertex[3] = (uint32_t)i;
    }
    if (extreme > 0) {
        const uint32_t second = seed.vertex[1];
        seed.vertex[1] = seed.vertex[2];
        seed.vertex[2] = second;
    }
    seed.height = fabsf(extreme);
    seed.normal = dvec3_unit_or(cairn__grid_area(points, seed.vertex), zero);
    return seed;
}

/* Adds it to the fresh ones too. */
static bool add_facet(builder *b, hull_triangle triangle)
{
    const facet made = {triangle, plane_through(b->points, triangle.vertex), NO_INDEX, 0, false};
    uint32_t index = (uint32_t)b->facets.count;
    if (b->spare.count > 0) {
        index = b->spare.items[--b->spare.count];
        b->facets.items[index] = made;
    } else if (!ARRAY_PUSH(b->allocator, b->facets, made)) {
        return false;
    }
    return ARRAY_PUSH(b->allocator, b->fresh, index);
}

/* Gives a point to the fresh facet that it is furthest above, or drops it as inside. */
static void assign(builder *b, uint32_t point)
{
    facet *best = NULL;
    float most = 0;
    for (int i = 0; i < b->fresh.count; i++) {
        facet *f = &b->facets.items[b->fresh.items[i]];
        const float height = height_above(&f->plane, b->points[point]);
        best = height > most ? f : best;
        most = max_float(height, most);
    }
    if (!best) return;
    uint32_t *before = most > best->furthest ? &best->outside : &b->links[best->outside];
    best->furthest = max_float(best->furthest, most);
    b->links[point] = *before;
    *before = point;
}

static bool queue_fresh(builder *b)
{
    for (int i = 0; i < b->fresh.count; i++) {
        const ranked entry = {b->facets.items[b->fresh.items[i]].furthest, b->fresh.items[i]};
        if (entry.key > 0 && !ranking_push(&b->queue, b->allocator, entry)) return false;
    }
    b->fresh.count = 0;
    return true;
}

static bool start(builder *b, int count, const hull_seed *seed)
{
    const uint32_t *v = seed->vertex;
    const hull_triangle sides[4] = {{{v[0], v[1], v[2]}, {1, 2, 3}},
                                    {{v[1], v[0], v[3]}, {0, 3, 2}},
                                    {{v[2], v[1], v[3]}, {0, 1, 3}},
                                    {{v[0], v[2], v[3]}, {0, 2, 1}}};
    for (int i = 0; i < 4; i++)
        if (!add_facet(b, sides[i])) return false;
    for (int i = 0; i < count; i++) assign(b, (uint32_t)i);
    return queue_fresh(b);
}

/* Joins the edge from `tail` to `head` of the horizon to the eye. */
static bool raise_facet(builder *b, uint32_t tail, uint32_t head, uint32_t eye, uint32_t beyond)
{
    if (!add_facet(b, (hull_triangle){{tail, head, eye}, {beyond, NO_INDEX, NO_INDEX}}))
        return false;
    hull_triangle *kept = &b->facets.items[beyond].triangle;
    b->links[tail] = b->fresh.items[b->fresh.count - 1];
    kept->across[triangle_corner(kept, head)] = b->links[tail];
    return true;
}

static bool remove_facet(builder *b, uint32_t index)
{
    b->facets.items[index].removed = true;
    return ARRAY_PUSH(b->allocator, b->visible, index);
}

/* Replaces the facets that the eye sees, from `first` outward, with a cone to their horizon. */
static bool build_cone(builder *b, uint32_t first, uint32_t eye)
{
    b->visible.count = 0;
    if (!remove_facet(b, first)) return false;
    for (int i = 0; i < b->visible.count; i++) {
        const hull_triangle t = b->facets.items[b->visible.items[i]].triangle;
        for (int e = 0; e < 3; e++) {
            const facet *next = &b->facets.items[t.across[e]];
            if (next->removed) continue;
            if (!(height_above(&next->plane, b->points[eye]) > 0
                      ? remove_facet(b, t.across[e])
                      : raise_facet(b, t.vertex[e], t.vertex[(e + 1) % 3], eye, t.across[e])))
                return false;
        }
    }
    for (int i = 0; i < b->fresh.count; i++) {
        hull_triangle *t = &b->facets.items[b->fresh.items[i]].triangle;
        t->across[1] = b->links[t->vertex[1]];
        b->facets.items[t->across[1]].triangle.across[2] = b->fresh.items[i];
    }
    return true;
}

static bool add_furthest(builder *b, uint32_t first)
{
    const uint32_t eye = b->facets.items[first].outside;
    if (!build_cone(b, first, eye)) return false;
    for (int i = 0; i < b->visible.count; i++) {
        for (uint32_t point = b->facets.items[b->visible.items[i]].outside; point != NO_INDEX;) {
            const uint32_t next = b->links[point];
            if (point != eye) assign(b, point);
            point = next;
        }
        if (!ARRAY_PUSH(b->allocator, b->spare, b->visible.items[i])) return false;
    }
    return queue_fresh(b);
}

static bool grow(builder *b, int max_vertices)
{
    while (b->queue.count > 0) {
        const int vertices = (b->facets.count - b->spare.count) / 2 + 2;
        if (max_vertices > 0 && vertices >= max_vertices) break;
        const ranked next = ranking_pop(&b->queue);
        const facet *f = &b->facets.items[next.item];
        if (!f->removed && f->furthest == next.key && !add_furthest(b, next.item)) return false;
    }
    return true;
}

/* `outside` has served, and now holds each facet's place among those kept. */
static bool collect(builder *b, hull_triangles *hull)
{
    uint32_t kept = 0;
    for (int i = 0; i < b->facets.count; i++)
        if (!b->facets.items[i].removed) b->facets.items[i].outside = kept++;
    hull->count = 0;
    if (!ARRAY_RESERVE(b->allocator, *hull, (int)kept)) return false;
    for (int i = 0; i < b->facets.count; i++) {
        if (b->facets.items[i].removed) continue;
        hull_triangle t = b->facets.items[i].triangle;
        for (int e = 0; e < 3; e++) t.across[e] = b->facets.items[t.across[e]].outside;
        hull->items[hull->count++] = t;
    }
    return true;
}

bool cairn__quickhull(const grid_point *points, int count, const hull_seed *seed, int max_vertices,
                      const cairn_allocator *allocator, hull_triangles *hull)
{
    builder b = {.points = points, .allocator = allocator};
    b.links = cairn__allocate(allocator, (size_t)count, sizeof *b.links);
    const bool built =
        b.links && start(&b, count, seed) && grow(&b, max_vertices) && collect(&b, hull);
    cairn__release(allocator, b.links);
    ARRAY_RELEASE(allocator, b.facets);
    ARRAY_RELEASE(allocator, b.visible);
    ARRAY_RELEASE(allocator, b.fresh);
    ARRAY_RELEASE(allocator, b.spare);
    ARRAY_RELEASE(allocator, b.queue);
    return built;
}
