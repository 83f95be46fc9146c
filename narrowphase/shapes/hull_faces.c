/* Merging an exact hull's triangles into faces. Points that were meant to be coplanar are only
 * nearly so once they are floats, and their hull has a vertex wherever rounding lifted one. So
 * triangles are first flooded into regions, the largest first; vertices inside a region or along
 * the border of two are dropped; and the hull is made again. Then faces are grown as the regions
 * were, but only while they stay strictly convex, which clipping relies on. */
#include "narrowphase/shapes/hull_faces.h"

#include "narrowphase/shapes/ranking.h"

/* Where two regions' normals are as opposed as this, they meet in a blade. A vertex may then be
 * near both planes and yet far from the line that they share. */
static const double BLADE_COSINE = -0.99;

/* A corner of a face must turn about an axis as near to the normal as this, which one that is only
 * rounding does not. */
static const double CORNER_COSINE = 0.99;

enum {
    MOST_THINNINGS = 3,
    /* In tolerances. Thinning a narrower hull could shorten it by a visible share. */
    NEEDLE_WIDTH = 300,
    /* A hull is made again only to drop one vertex in this many. A dense scan has a few by chance.
     */
    WORTH_THINNING = 256
};

/* What is known of a vertex while regions are grown. */
typedef struct vertex_note {
    uint32_t next, previous; /* around the face being grown */
    uint32_t side;           /* 3 * triangle + corner, of the edge that leads to `next` */
    uint32_t regions[2];     /* the first two that touch it */
    bool needed;
    bool sheltered; /* by a neighbour as far out: the tip of a needle is not, though few regions
                       touch it */
} vertex_note;

typedef struct merger {
    hull_draft *draft;
    hull_triangles triangles;
    ranking by_area;
    ARRAY(uint32_t) regions; /* for each triangle, the one that its region grew from */
    ARRAY(uint32_t) corner_of_side, pending;
    vertex_note *notes;
} merger;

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
    const dvec3 turn = cairn__grid_area(m->draft->points, (const uint32_t[]){a, b, c});
    return dvec3_dot(turn, normal) > CORNER_COSINE * dvec3_length(turn);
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
           turns_left(m, tail, apex, head, normal) &&
           turns_left(m, apex, head, m->notes[head].next, normal);
}

/* Leaves the region's triangles in `pending`, and its outline in the notes if it is `convex`. */
static void grow_region(merger *m, uint32_t seed, bool convex)
{
    const dvec3 normal = unit(area_of(m, seed));
    const dvec3 origin = point_at(m, m->triangles.items[seed].vertex[0]);
    const double tolerance = draft_tolerance(m->draft, normal);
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
    note->needed =
        note->regions[1] != NO_INDEX ||
        dvec3_dot(unit(area_of(m, region)), unit(area_of(m, note->regions[0]))) < BLADE_COSINE;
    note->regions[1] = region;
}

static void note_neighbour(const merger *m, uint32_t vertex, uint32_t neighbour, dvec3 middle)
{
    if (m->notes[vertex].needed || m->notes[vertex].sheltered) return;
    const dvec3 at = point_at(m, vertex), out = unit(dvec3_sub(at, middle));
    m->notes[vertex].sheltered =
        dvec3_dot(dvec3_sub(at, point_at(m, neighbour)), out) <= draft_tolerance(m->draft, out);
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
    const dvec3 middle = draft_middle(m->draft);
    for (int t = 0; t < m->triangles.count; t++) {
        const uint32_t *v = m->triangles.items[t].vertex;
        for (int corner = 0; corner < 3; corner++)
            note_neighbour(m, v[corner], v[(corner + 1) % 3], middle);
    }
    int needed = 0;
    for (int i = 0; i < m->draft->point_count; i++) {
        vertex_note *note = &m->notes[i];
        note->needed = note->needed || (note->regions[0] != NO_INDEX && !note->sheltered);
        needed += note->needed;
    }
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
    if (seed.height <= draft_tolerance(draft, seed.normal)) {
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
    for (int i = 0; i < m->pending.count; i++)
        area = dvec3_add(area, area_of(m, m->pending.items[i]));
    const hull_face face = {unit(area), (uint32_t)draft->corners.count,
                            (uint32_t)m->pending.count + 2};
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

static bool add_diagonals(const merger *m)
{
    for (uint32_t i = 0; i < (uint32_t)m->triangles.count; i++) {
        const hull_triangle *t = &m->triangles.items[i];
        for (int e = 0; e < 3; e++) {
            const hull_diagonal diagonal = {{t->vertex[e], t->vertex[(e + 1) % 3]}};
            if (t->across[e] > i && m->regions.items[t->across[e]] == m->regions.items[i] &&
                !ARRAY_PUSH(m->draft->allocator, m->draft->diagonals, diagonal))
                return false;
        }
    }
    return true;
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

bool cairn__solid_faces(hull_draft *draft, const hull_seed *seed, int max_vertices)
{
    const cairn_allocator *allocator = draft->allocator;
    merger m = {.draft = draft};
    m.notes = cairn__allocate(allocator, (size_t)draft->point_count, sizeof *m.notes);
    const bool made = m.notes &&
                      cairn__quickhull(draft->points, draft->point_count, seed, max_vertices,
                                       allocator, &m.triangles) &&
                      (draft_width(draft, seed) < NEEDLE_WIDTH || thin(&m)) && merge(&m) &&
                      add_diagonals(&m);
    if (made) draft->mass = cairn__grid_moments(&draft->grid, draft->points, &m.triangles);
    cairn__release(allocator, m.notes);
    ARRAY_RELEASE(allocator, m.triangles);
    ARRAY_RELEASE(allocator, m.by_area);
    ARRAY_RELEASE(allocator, m.regions);
    ARRAY_RELEASE(allocator, m.corner_of_side);
    ARRAY_RELEASE(allocator, m.pending);
    return made;
}
