#include "narrowphase/gjk_epa/expansion.h"

#include "base/compiler.h"

/* What a new vertex sees: the faces, and the edges just beyond them. */
typedef struct horizon {
    uint16_t faces[EXPANSION_FACES + 1], edges[3 * EXPANSION_FACES];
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
 * seen, or the point could be in line with an edge that stays. Which faces are seen is as good as
 * random, so the lists grow without a branch. */
static void carve(expansion *e, int first, dvec3 point, double noise, horizon *h)
{
    int face_count = 1, edge_count = 0;
    e->depths[first] = DBL_MAX;
    h->faces[0] = (uint16_t)first;
    for (int i = 0; i < face_count; i++) {
        const uint16_t *twins = e->faces[h->faces[i]].twins;
        for (int side = 0; side < 3; side++) {
            const int index = twins[side] >> 2;
            const double depths[2] = {e->depths[index], DBL_MAX};
            const bool seen = dvec3_dot(e->faces[index].normal, point) + noise >= depths[0];
            h->edges[edge_count] = twins[side];
            h->faces[face_count] = (uint16_t)index;
            e->depths[index] = depths[seen];
            edge_count += depths[seen] != DBL_MAX;
            face_count += seen;
        }
    }
    h->face_count = face_count;
    h->edge_count = edge_count;
}

/* Closes the hole with a fan of faces about the newest vertex. False unless its rim is simple. */
static bool cover(expansion *e, horizon *h)
{
    const int apex = e->vertex_count - 1, added = max_int(h->edge_count - h->face_count, 0);
    if (h->edge_count < 3 || e->face_count + added > EXPANSION_FACES) return false;
    for (int i = 0; i < added; i++) h->faces[h->face_count + i] = (uint16_t)e->face_count++;

    uint16_t starting_at[EXPANSION_VERTICES];
    bool sound = true;
    for (int i = 0; i < h->edge_count; i++) {
        const int edge = h->edges[i];
        const uint8_t *corners = e->faces[edge >> 2].corners;
        const int from = corners[next_side(edge & 3)];
        sound &= set_face(e, h->faces[i], from, corners[edge & 3], apex);
        join(e, 4 * h->faces[i], edge);
        starting_at[from] = h->faces[i];
    }
    for (int i = 0; i < h->edge_count && sound; i++) {
        const uint8_t *corners = e->faces[h->faces[i]].corners;
        sound = starting_at[corners[0]] == h->faces[i];
        join(e, 4 * h->faces[i] + 1, 4 * starting_at[corners[1]] + 2);
    }
    return sound;
}

bool cairn__expansion_add(expansion *e, int seen, const difference_point *point, double noise)
{
    horizon hole;
    e->vertices[e->vertex_count++] = *point;
    carve(e, seen, point->at, noise, &hole);
    return cover(e, &hole);
}
