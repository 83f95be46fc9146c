/* A convex solid as the hull of support points. Each round asks for the support point along every
 * triangle's normal, and keeps those that stand out, so points gather where the surface bends and
 * a flat face costs nothing. The test is relative to the solid's own width along that normal, which
 * treats a needle or a disc as well as a ball. */
#include "narrowphase/shapes/sampled.h"

#include "base/error.h"
#include "base/hash.h"
#include "narrowphase/shapes/moments.h"
#include "narrowphase/shapes/quickhull.h"
#include "narrowphase/shapes/triangle_builder.h"

/* How far the surface may stand above a triangle, as a share of its distance from the middle. */
static const double MASS_GAP = 3e-4, DRAWING_GAP = 1.5e-3;

/* Faces that meet at more than about 35 degrees are shaded apart. */
static const double CREASE_COSINE = 0.82;

enum {
    /* Ends the search on a function that is not a convex shape's. A ball takes a tenth of these. */
    MOST_ROUNDS = 40,
    MOST_SAMPLES = 200000,
    /* Along an edge of the octahedron of first directions. A ball then needs no more to be drawn,
     * and its triangles are even. */
    DRAWING_DIVISIONS = 24,
    MASS_DIVISIONS = 4,
    /* Below this many grid steps, a gap or a thickness is rounding. */
    GRID_NOISE = 4
};

typedef struct sampler {
    const cairn_shape *shape;
    const cairn_allocator *allocator;
    aabb region; /* that the grid covers */
    hull_grid grid;
    ARRAY(grid_point) points;
    ARRAY(dvec3) directions;
    hull_triangles triangles;
} sampler;

static dvec3 support_along(const cairn_shape *shape, dvec3 direction)
{
    uint32_t hint = 0;
    return shape_support(shape, direction, &hint);
}

static double height_along(const cairn_shape *shape, dvec3 axis)
{
    return dvec3_dot(axis, support_along(shape, axis));
}

aabb cairn__sampled_bounds(const cairn_shape *shape, const transform *placement)
{
    const dmat3 rows = dmat3_transpose(&placement->rotation);
    double above[3], below[3];
    for (int i = 0; i < 3; i++) {
        const dvec3 axis = i == 0 ? rows.x : i == 1 ? rows.y : rows.z;
        above[i] = height_along(shape, axis);
        below[i] = height_along(shape, dvec3_neg(axis));
    }
    return (aabb){dvec3_sub(placement->position, (dvec3){below[0], below[1], below[2]}),
                  dvec3_add(placement->position, (dvec3){above[0], above[1], above[2]})};
}

static bool refuse(const char *why)
{
    cairn__fail(CAIRN_ERROR_ARGUMENT, "support %s", why);
    return false;
}

static bool keep(sampler *s, dvec3 point, dvec3 direction)
{
    if (!aabb_contains(&s->region, &(aabb){point, point}))
        return refuse("must give finite points, each the furthest along its direction");
    return ARRAY_PUSH(s->allocator, s->points, grid_snap(&s->grid, point)) &&
           ARRAY_PUSH(s->allocator, s->directions, direction);
}

static bool sample(sampler *s, dvec3 toward)
{
    const dvec3 direction = dvec3_unit_or(toward, (dvec3){0, 1, 0});
    return keep(s, support_along(s->shape, direction), direction);
}

/* Spreads a coordinate from -1 to 1 so that an octahedron's directions are nearly even. */
static double evened(int at, int divisions)
{
    const double x = (double)at / divisions;
    return x * (1 - x * x / 3);
}

/* The directions are those in which an ellipsoid with the same bounds has even points. */
static bool sample_evenly(sampler *s, const aabb *bounds, int n)
{
    const dvec3 half = aabb_half(bounds);
    const dvec3 stretch = {half.y * half.z, half.z * half.x, half.x * half.y};
    for (int i = -n; i <= n; i++) {
        const int across = n - (i < 0 ? -i : i);
        for (int j = -across; j <= across; j++) {
            const int k = across - (j < 0 ? -j : j);
            const dvec3 d = dvec3_mul((dvec3){evened(i, n), evened(j, n), evened(k, n)}, stretch);
            if (!sample(s, d) || (k > 0 && !sample(s, (dvec3){d.x, d.y, -d.z}))) return false;
        }
    }
    return true;
}

/* The first samples of a slanted needle or wedge may all fall on a line or a plane. */
static bool find_volume(sampler *s, hull_seed *seed)
{
    for (int attempt = 0; attempt < 3; attempt++) {
        *seed = cairn__hull_seed(s->points.items, s->points.count);
        if (seed->height > GRID_NOISE) return true;
        const dvec3 length = dvec3_sub(grid_steps(s->points.items[seed->vertex[1]]),
                                       grid_steps(s->points.items[seed->vertex[0]]));
        const dvec3 out = seed->width > GRID_NOISE
                              ? seed->normal
                              : dvec3_perpendicular(dvec3_unit_or(length, (dvec3){0, 1, 0}));
        if (!sample(s, out) || !sample(s, dvec3_neg(out))) return false;
    }
    return refuse("must describe a solid, but its points lie in one plane");
}

static dvec3 position_of(const sampler *s, uint32_t point)
{
    return grid_position(&s->grid, s->points.items[point]);
}

static dvec3 normal_of(const sampler *s, const hull_triangle *t)
{
    return dvec3_unit_or(cairn__grid_area(s->points.items, t->vertex), (dvec3){0, 1, 0});
}

static bool refine(sampler *s, dvec3 middle, double gap)
{
    for (int i = 0; i < s->triangles.count; i++) {
        const hull_triangle *t = &s->triangles.items[i];
        const dvec3 normal = normal_of(s, t), corner = position_of(s, t->vertex[0]);
        const dvec3 point = support_along(s->shape, normal);
        const double allowed =
            gap * dvec3_dot(normal, dvec3_sub(corner, middle)) + GRID_NOISE * s->grid.step;
        if (!(dvec3_dot(normal, dvec3_sub(point, corner)) <= allowed) && !keep(s, point, normal))
            return false;
    }
    return true;
}

static aabb own_bounds(const cairn_shape *shape)
{
    return cairn__sampled_bounds(shape, &(transform){.rotation = dmat3_identity()});
}

static double half_size(const aabb *bounds)
{
    const dvec3 half = aabb_half(bounds);
    return max_double(half.x, max_double(half.y, half.z));
}

static bool check_bounds(aabb bounds)
{
    return cairn__check_position(aabb_centre(&bounds), "the points that support gives") &&
           cairn__check_range(half_size(&bounds), MIN_SHAPE_SIZE / 2, MAX_SHAPE_SIZE,
                              "the size that support gives");
}

/* Leaves the hull in `s`, and its mass in `solid`. */
static bool sample_surface(sampler *s, int divisions, double gap, cairn_shape *solid)
{
    solid->bounds = own_bounds(s->shape);
    s->region = aabb_grown(&solid->bounds, half_size(&solid->bounds) / 2);
    s->grid = cairn__hull_grid(&s->region);
    hull_seed seed;
    if (!sample_evenly(s, &solid->bounds, divisions) || !find_volume(s, &seed)) return false;
    for (int round = 0;; round++) {
        const int count = s->points.count;
        if (!cairn__quickhull(s->points.items, count, &seed, 0, s->allocator, &s->triangles))
            return false;
        const moments m = cairn__grid_moments(&s->grid, s->points.items, &s->triangles);
        moments_store(&m, solid);
        if (round == MOST_ROUNDS || count > MOST_SAMPLES) return true;
        if (!refine(s, solid->centre, gap)) return false;
        if (s->points.count == count) return true;
    }
}

static void release(sampler *s)
{
    ARRAY_RELEASE(s->allocator, s->points);
    ARRAY_RELEASE(s->allocator, s->directions);
    ARRAY_RELEASE(s->allocator, s->triangles);
}

static void measure_radii(const sampler *s, cairn_shape *shape)
{
    double nearest = DBL_MAX, furthest = 0, growth = 1;
    for (int i = 0; i < s->triangles.count; i++) {
        const hull_triangle *t = &s->triangles.items[i];
        const dvec3 normal = normal_of(s, t);
        const double height =
            dvec3_dot(normal, dvec3_sub(position_of(s, t->vertex[0]), shape->centre));
        nearest = min_double(nearest, height);
        growth = max_double(
            growth, (height_along(shape, normal) - dvec3_dot(normal, shape->centre)) / height);
        for (int corner = 0; corner < 3; corner++)
            furthest = max_double(furthest, dvec3_length(dvec3_sub(
                                                position_of(s, t->vertex[corner]), shape->centre)));
    }
    shape->inner_radius = max_double(nearest - s->grid.step, 0);
    /* The hull, grown by this much about the centre, holds the solid. */
    shape->reach = furthest * growth;
}

bool cairn__sampled_solid(cairn_shape *shape)
{
    sampler s = {.shape = shape, .allocator = &shape->allocator};
    const bool sampled =
        check_bounds(own_bounds(shape)) && sample_surface(&s, MASS_DIVISIONS, MASS_GAP, shape);
    if (sampled) {
        measure_radii(&s, shape);
        shape->fingerprint =
            cairn__hash_bytes((uint64_t)shape->kind, &shape->bounds, sizeof shape->bounds);
        shape->fingerprint = cairn__hash_bytes(shape->fingerprint, s.points.items,
                                               (size_t)s.points.count * sizeof(grid_point));
    }
    release(&s);
    return sampled;
}

/* The triangle after `triangle` around `vertex`. */
static uint32_t next_around(const sampler *s, uint32_t triangle, uint32_t vertex)
{
    const hull_triangle *t = &s->triangles.items[triangle];
    return t->across[triangle_corner(t, vertex)];
}

/* Whether the surface has no crease at the vertex, so that its direction is its normal. */
static bool is_smooth(const sampler *s, uint32_t first, uint32_t vertex)
{
    uint32_t triangle = first;
    do {
        if (dvec3_dot(normal_of(s, &s->triangles.items[triangle]), s->directions.items[vertex]) <
            CREASE_COSINE)
            return false;
        triangle = next_around(s, triangle, vertex);
    } while (triangle != first);
    return true;
}

/* The mean, by area, of the normals around the vertex that are on this side of the crease. */
static dvec3 creased_normal(const sampler *s, uint32_t first, uint32_t vertex)
{
    const dvec3 own = normal_of(s, &s->triangles.items[first]);
    dvec3 sum = {0, 0, 0};
    uint32_t triangle = first;
    do {
        const dvec3 area = cairn__grid_area(s->points.items, s->triangles.items[triangle].vertex);
        if (dvec3_dot(area, own) > CREASE_COSINE * dvec3_length(area)) sum = dvec3_add(sum, area);
        triangle = next_around(s, triangle, vertex);
    } while (triangle != first);
    return dvec3_unit_or(sum, own);
}

/* `shared` starts zeroed, and holds 1 more than each smooth vertex's index in the builder. */
static void add_triangles(const sampler *s, uint32_t *shared, triangle_builder *builder)
{
    for (uint32_t t = 0; t < (uint32_t)s->triangles.count; t++) {
        uint32_t corners[3];
        for (int i = 0; i < 3; i++) {
            const uint32_t v = s->triangles.items[t].vertex[i];
            if (!shared[v] && is_smooth(s, t, v))
                shared[v] =
                    1 + cairn__builder_vertex(builder, position_of(s, v), s->directions.items[v]);
            corners[i] = shared[v] ? shared[v] - 1
                                   : cairn__builder_vertex(builder, position_of(s, v),
                                                           creased_normal(s, t, v));
        }
        cairn__builder_triangle(builder, corners[0], corners[1], corners[2]);
    }
}

bool cairn__sampled_tessellate(const cairn_shape *shape, triangle_builder *builder)
{
    sampler s = {.shape = shape, .allocator = builder->allocator};
    cairn_shape solid;
    uint32_t *shared = NULL;
    if (sample_surface(&s, DRAWING_DIVISIONS, DRAWING_GAP, &solid))
        shared = cairn__allocate_zeroed(s.allocator, (size_t)s.points.count, sizeof *shared);
    const bool added = shared != NULL;
    if (added) add_triangles(&s, shared, builder);
    cairn__release(s.allocator, shared);
    release(&s);
    return added && !builder->failed;
}
