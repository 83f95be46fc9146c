/* Polygons into triangles: a fan where they are convex, and otherwise ear clipping (Meisters, 1975)
 * in the plane of the polygon's area vector. A polygon of n corners always gives n - 2. */
#include "engine/io/mesh/mesh.h"

#include "base/scalar.h"

/* Ear clipping is quadratic or worse, so a file gets this many corner tests, about a second's, and
 * this many more for each corner that it has. */
enum { BASE_TESTS = 300000000, TESTS_PER_CORNER = 200 };

typedef struct corner {
    double x, y;
    uint32_t vertex;
    int before, after;
} corner;

typedef struct clipper {
    corner *ring;
    uint32_t *out;
    int64_t tests_left;
} clipper;

/* Twice the area, positive if anticlockwise. */
static double turn(const corner *a, const corner *b, const corner *c)
{
    return (b->x - a->x) * (c->y - a->y) - (b->y - a->y) * (c->x - a->x);
}

static double turn_at(const corner *ring, int i)
{
    return turn(&ring[ring[i].before], &ring[i], &ring[ring[i].after]);
}

static bool coincide(const corner *a, const corner *b)
{
    return a->x == b->x && a->y == b->y;
}

/* Drops the axis that the polygon faces most, so that it runs anticlockwise. No rounding enters,
 * and corners in a straight line stay in one. */
static void flatten(const vec3 *vertices, const uint32_t *polygon, int count, corner *ring)
{
    const dvec3 first = dvec3_from(vertices[polygon[0]]);
    dvec3 area = {0};
    for (int i = 2; i < count; i++)
        area = dvec3_add(area, dvec3_cross(dvec3_sub(dvec3_from(vertices[polygon[i - 1]]), first),
                                           dvec3_sub(dvec3_from(vertices[polygon[i]]), first)));
    const dvec3 size = dvec3_abs(area);
    const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    const double flip = dvec3_at(area, axis) < 0 ? -1 : 1;
    for (int i = 0; i < count; i++) {
        const dvec3 p = dvec3_from(vertices[polygon[i]]);
        ring[i] = (corner){dvec3_at(p, (axis + 1) % 3), flip * dvec3_at(p, (axis + 2) % 3),
                           polygon[i], (i + count - 1) % count, (i + 1) % count};
    }
}

/* Corners that coincide with the ear's are the two sides of a bridge to a hole. */
static bool is_ear(clipper *clip, int tip)
{
    const corner *ring = clip->ring;
    const corner *a = &ring[ring[tip].before], *b = &ring[tip], *c = &ring[b->after];
    clip->tests_left--;
    if (coincide(a, b) || coincide(b, c)) return true;
    if (turn(a, b, c) <= 0) return false;
    for (const corner *p = &ring[c->after]; p != a; p = &ring[p->after]) {
        clip->tests_left--;
        if (turn(c, a, p) >= 0 && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && !coincide(p, a) &&
            !coincide(p, b) && !coincide(p, c))
            return false;
    }
    return true;
}

/* Returns the corner after the tip. */
static int cut(clipper *clip, int tip)
{
    corner *ring = clip->ring;
    const corner gone = ring[tip];
    *clip->out++ = ring[gone.before].vertex;
    *clip->out++ = gone.vertex;
    *clip->out++ = ring[gone.after].vertex;
    ring[gone.before].after = gone.after;
    ring[gone.after].before = gone.before;
    return gone.after;
}

static bool split(clipper *clip, int count)
{
    bool convex = true;
    for (int i = 0; i < count && convex; i++) convex = turn_at(clip->ring, i) > 0;

    for (int tip = 1; count >= 3; count--) {
        /* A polygon that crosses itself may have no ear; it loses a corner all the same. */
        for (int tried = 0; !convex && tried < count && !is_ear(clip, tip); tried++) {
            if (clip->tests_left < 0) return false;
            tip = clip->ring[tip].after;
        }
        if (clip->tests_left < 0) return false;
        tip = cut(clip, tip);
    }
    return true;
}

bool cairn__triangulate(mesh_draft *mesh, uint32_t *indices)
{
    const int *ends = mesh->polygon_ends.items;
    int largest = 0;
    for (int i = 0; i < mesh->polygon_ends.count; i++)
        largest = max_int(largest, ends[i] - (i > 0 ? ends[i - 1] : 0));

    clipper clip = {.ring = cairn__arena_take(&mesh->memory, (size_t)largest, sizeof(corner)),
                    .tests_left = BASE_TESTS + (int64_t)TESTS_PER_CORNER * mesh->corners.count};
    clip.out = indices;
    if (!clip.ring) return false;
    for (int i = 0, start = 0; i < mesh->polygon_ends.count; start = ends[i++]) {
        const uint32_t *polygon = mesh->corners.items + start;
        const int count = ends[i] - start;
        if (count == 3) {
            for (int k = 0; k < 3; k++) *clip.out++ = polygon[k];
            continue;
        }
        flatten(mesh->vertices.items, polygon, count, clip.ring);
        if (!split(&clip, count))
            return IO_FAIL(CAIRN_ERROR_LIMIT, NULL,
                           "face %d, with %d corners, takes too long to split; export triangles", i,
                           count);
    }
    return true;
}
