#include "narrowphase/gjk_epa/expansion.h"

#include "base/compiler.h"

/* What a new vertex sees: the faces, and the edges just beyond them, in order round the hole. */
typedef struct horizon {
    uint16_t faces[EXPANSION_FACES], edges[EXPANSION_FACES];
    int face_count, edge_count;
} horizon;

static int next_side(int side)
{
    return (9 >> 2 * side) & 3;
}

/* False if the face has no area. */
static ALWAYS_INLINE bool set_face(expansion *e, int index, int p, int q, int r)
{
    const dvec3 apex = e->vertices[r].at, base = e->vertices[p].at;
    const dvec3 normal = dvec3_cross(dvec3_sub(e->vertices[q].at, base), dvec3_sub(apex, base));
    const double squared = dvec3_length_squared(normal);
    if (!(squared > DBL_MIN)) return false;
    expansion_face *f = &e->faces[index];
    f->normal = dvec3_scale(normal, 1 / sqrt(squared));
    f->corners[0] = (uint8_t)p;
    f->corners[1] = (uint8_t)q;
    f->corners[2] = (uint8_t)r;
    e->depths[index] = dvec3_dot(f->normal, apex);
    return true;
}

static void join(expansion *e, int edge, int twin)
{
    e->faces[edge >> 2].twins[edge & 3] = (uint16_t)twin;
    e->faces[twin >> 2].twins[twin & 3] = (uint16_t)edge;
}

bool cairn__expansion_begin(expansion *e, const simplex *s)
{
    static const uint8_t CORNERS[4][3] = {{0, 1, 2}, {1, 0, 3}, {2, 1, 3}, {0, 2, 3}};
    static const uint8_t TWINS[6][2] = {{0, 4}, {1, 8}, {2, 12}, {5, 14}, {6, 9}, {10, 13}};
    const dvec3 origin = s->points[0].at;
    const dvec3 normal =
        dvec3_cross(dvec3_sub(s->points[1].at, origin), dvec3_sub(s->points[2].at, origin));
    const int flipped = dvec3_dot(normal, dvec3_sub(s->points[3].at, origin)) > 0;
    e->vertices[0] = s->points[flipped];
    e->vertices[1] = s->points[1 - flipped];
    e->vertices[2] = s->points[2];
    e->vertices[3] = s->points[3];
    e->vertex_count = e->face_count = 4;
    for (int i = 0; i < 4; i++)
        if (!set_face(e, i, CORNERS[i][0], CORNERS[i][1], CORNERS[i][2])) return false;
    for (int i = 0; i < 6; i++) join(e, TWINS[i][0], TWINS[i][1]);
    return true;
}

/* Removes the faces that `point` sees, from `first` outward. A face in the point's plane counts as
 * seen, or the point could be in line with an edge that stays. False unless the hole is a disc. */
static bool carve(expansion *e, int first, dvec3 point, double noise, horizon *h)
{
    uint16_t waiting[EXPANSION_FACES + 3];
    int count = 0;
    for (int side = 2; side >= 0; side--) waiting[count++] = e->faces[first].twins[side];
    e->depths[first] = DBL_MAX;
    h->faces[0] = (uint16_t)first;
    h->face_count = 1;
    h->edge_count = 0;
    while (count > 0) {
        const int edge = waiting[--count], index = edge >> 2;
        const expansion_face *f = &e->faces[index];
        if (e->depths[index] == DBL_MAX) continue;
        if (dvec3_dot(f->normal, point) < e->depths[index] - noise) {
            h->edges[h->edge_count++] = (uint16_t)edge;
            continue;
        }
        e->depths[index] = DBL_MAX;
        h->faces[h->face_count++] = (uint16_t)index;
        const int side = next_side(edge & 3);
        waiting[count++] = f->twins[next_side(side)];
        waiting[count++] = f->twins[side];
    }
    return h->edge_count >= 3;
}

/* Closes the hole with a fan of faces about the newest vertex. */
static bool cover(expansion *e, const horizon *h)
{
    const int apex = e->vertex_count - 1;
    int first = 0, previous = 0;
    if (e->face_count + h->edge_count - h->face_count > EXPANSION_FACES) return false;
    for (int i = 0; i < h->edge_count; i++) {
        const int edge = h->edges[i], index = i < h->face_count ? h->faces[i] : e->face_count++;
        const uint8_t *corners = e->faces[edge >> 2].corners;
        const int from = corners[next_side(edge & 3)], to = corners[edge & 3];
        if (i > 0 && e->faces[previous].corners[1] != from) return false;
        if (!set_face(e, index, from, to, apex)) return false;
        join(e, 4 * index, edge);
        if (i == 0)
            first = index;
        else
            join(e, 4 * index + 2, 4 * previous + 1);
        previous = index;
    }
    join(e, 4 * first + 2, 4 * previous + 1);
    return e->faces[previous].corners[1] == e->faces[first].corners[0];
}

bool cairn__expansion_add(expansion *e, int seen, const difference_point *point, double noise)
{
    horizon hole;
    e->vertices[e->vertex_count++] = *point;
    return carve(e, seen, point->at, noise, &hole) && cover(e, &hole);
}
