/* Turning facets outwards, which winding numbers need. Facets that share plain edges form a patch
 * and are turned to agree. A patch's outside is then the side from which more rays escape
 * (Takayama, Jacobson, Kavan and Sorkine-Hornung, 2014). A patch that is hidden from both sides is
 * taken as its author wound it, so that a cavity stays empty. */
#include "narrowphase/sdf/field/bake/solid.h"
#include "narrowphase/sdf/field/probe.h"

/* Rays from each side: shared among the patches by area, with a least number for each. */
enum { SHARED_RAYS = 512, FEWEST_RAYS = 8 };

/* Longer than the diagonal of the mesh's bounds. */
static const float ESCAPED = 2;

/* The share of its rays by which one side must win: a glimpse through a hole is not enough. */
static const double CLEAR_VIEW = 0.12;

/* The share of a hidden patch's area that must have been wound one way for that to be believed. */
static const double CLEAR_WINDING = 0.75;

/* A surface whose opening is more than this share of its area is a sheet, and not a solid with a
 * hole. A box without its lid has 0.2, and half a sphere 0.5. */
static const double WIDEST_OPENING = 0.4;

/* The first two uses of an edge, each as 3 * facet + corner. */
typedef struct edge_uses {
    int32_t count, uses[2];
} edge_uses;

typedef struct patch {
    int first, count;         /* in `members` */
    double area, turned_area; /* all of it, and what now faces the other way than it was given */
    double volume;
    dvec3 area_vector;
    bool doubled; /* all of it */
    int view;     /* 1 if it faces outwards, -1 if inwards, 0 if rays cannot tell */
} patch;

typedef struct orienter {
    mesh_solid *solid;
    edge_uses *edges;
    int32_t *members;
    bool *gathered;
    ARRAY(patch) patches;
} orienter;

static void turn_over(const mesh_solid *solid, int index)
{
    vec3 *corners = solid->facets[index].corners;
    int32_t *edges = solid->links[index].edges;
    const vec3 second = corners[1];
    corners[1] = corners[2];
    corners[2] = second;
    const int32_t first = edges[0];
    edges[0] = edges[2] ^ 1;
    edges[1] ^= 1;
    edges[2] = first ^ 1;
}

static void list_edge_uses(const orienter *o)
{
    for (int use = 0; use < 3 * o->solid->facet_count; use++) {
        edge_uses *edge = &o->edges[o->solid->links[use / 3].edges[use % 3] / 2];
        if (edge->count < 2) edge->uses[edge->count] = use;
        edge->count++;
    }
}

static void join_patch(const orienter *o, patch *p, int index, bool turn)
{
    if (turn) turn_over(o->solid, index);
    const facet *f = &o->solid->facets[index];
    const vec3 area_vector = facet_area_vector(f);
    const double area = facet_area(f);
    o->gathered[index] = true;
    o->members[p->first + p->count++] = index;
    p->area += area;
    p->turned_area += turn ? area : 0;
    p->volume += (double)vec3_dot(area_vector, f->corners[0]) / 3;
    p->area_vector = dvec3_add(p->area_vector, dvec3_from(area_vector));
    p->doubled = p->doubled && o->solid->links[index].doubled;
}

static patch gather_patch(const orienter *o, int seed, int first)
{
    patch p = {.first = first, .doubled = true};
    join_patch(o, &p, seed, false);
    for (int next = 0; next < p.count; next++) {
        const int index = o->members[first + next];
        for (int i = 0; i < 3; i++) {
            const int32_t run = o->solid->links[index].edges[i];
            const edge_uses *edge = &o->edges[run / 2];
            const int32_t other = edge->uses[edge->uses[0] / 3 == index];
            if (edge->count == 2 && !o->gathered[other / 3])
                join_patch(o, &p, other / 3, o->solid->links[other / 3].edges[other % 3] == run);
        }
    }
    return p;
}

static bool escapes(const mesh_solid *solid, vec3 point, vec3 normal, vec3 direction)
{
    const vec3 origin = vec3_along(point, normal, OFF_SURFACE);
    return cairn__facet_tree_cast(&solid->tree, origin, direction, ESCAPED, false).facet < 0;
}

static void look_from_patches(void *context, int begin, int end, int worker)
{
    (void)worker;
    const orienter *o = context;
    for (patch *p = o->patches.items + begin; p < o->patches.items + end; p++) {
        const int rays = max_int((int)(SHARED_RAYS * p->area / o->solid->area), FEWEST_RAYS);
        area_walk walk = {.facets = o->solid->facets,
                          .order = o->members + p->first,
                          .count = p->count,
                          .stride = p->area / rays};
        int lead = 0;
        for (int i = 0; i < rays; i++) {
            const facet *f = area_walk_to(&walk, i);
            const vec3 point = facet_point(f, even_spread(i + 1)), normal = facet_normal(f);
            const vec3 tilt = vec3_sub(even_spread(rays + 2 * i), (vec3){0.5f, 0.5f, 0.5f});
            const vec3 direction = vec3_unit_or(vec3_add(normal, tilt), normal);
            lead += escapes(o->solid, point, normal, direction);
            lead -= escapes(o->solid, point, vec3_neg(normal), vec3_neg(direction));
        }
        p->view = lead > CLEAR_VIEW * rays ? 1 : lead < -CLEAR_VIEW * rays ? -1 : 0;
    }
}

/* `inverted` says that the parts of the mesh that can be seen were mostly wound inwards. */
static bool faces_inwards(const patch *p, bool inverted)
{
    if (p->view != 0) return p->view < 0;
    if (p->turned_area > CLEAR_WINDING * p->area) return !inverted;
    if (p->turned_area < (1 - CLEAR_WINDING) * p->area) return inverted;
    return p->volume < 0;
}

static void turn_patches(const orienter *o)
{
    double wound_outwards = 0;
    for (const patch *p = o->patches.items; p < o->patches.items + o->patches.count; p++)
        wound_outwards += p->view * (p->area - 2 * p->turned_area);
    for (patch *p = o->patches.items; p < o->patches.items + o->patches.count; p++) {
        if (!faces_inwards(p, wound_outwards < 0)) continue;
        for (int i = 0; i < p->count; i++) turn_over(o->solid, o->members[p->first + i]);
        p->area_vector = dvec3_neg(p->area_vector);
    }
}

static bool is_wide_open(const patch *p)
{
    return dvec3_length(p->area_vector) > WIDEST_OPENING * p->area;
}

/* Wide open patches are sheets, unless together they close each other or the rest. So is the face
 * that two touching solids both had. */
static void find_sheets(const orienter *o)
{
    dvec3 opening_with = {0, 0, 0}, opening_without = {0, 0, 0};
    double open_area = 0;
    const patch *end = o->patches.items + o->patches.count;
    for (const patch *p = o->patches.items; p < end; p++) {
        const bool open = is_wide_open(p);
        if (open && p->doubled && p->view == 0) continue;
        opening_with = dvec3_add(opening_with, p->area_vector);
        opening_without = dvec3_along(opening_without, p->area_vector, !open);
        open_area += open ? p->area : 0;
    }
    const bool sheets =
        dvec3_length(opening_with) - dvec3_length(opening_without) > WIDEST_OPENING * open_area;
    for (const patch *p = o->patches.items; p < end; p++)
        if (is_wide_open(p) && (sheets || (p->doubled && p->view == 0)))
            for (int i = 0; i < p->count; i++)
                o->solid->facets[o->members[p->first + i]].encloses = false;
}

/* Gives each edge's surplus of runs to the first facet that has it. */
static void find_rims(const orienter *o)
{
    const mesh_solid *solid = o->solid;
    for (int i = 0; i < solid->edge_count; i++) o->edges[i].count = 0;
    for (int use = 0; use < 3 * solid->facet_count; use++) {
        const int32_t run = solid->links[use / 3].edges[use % 3];
        if (solid->facets[use / 3].encloses) o->edges[run / 2].count += run & 1 ? -1 : 1;
    }
    for (int use = 0; use < 3 * solid->facet_count; use++) {
        const int32_t run = solid->links[use / 3].edges[use % 3];
        if (!solid->facets[use / 3].encloses) continue;
        const int surplus = clamp_int(o->edges[run / 2].count, -INT16_MAX, INT16_MAX);
        solid->facets[use / 3].rim[use % 3] = (int16_t)(run & 1 ? -surplus : surplus);
        o->edges[run / 2].count = 0;
    }
}

static bool orient(orienter *o, bake_job *job)
{
    list_edge_uses(o);
    for (int seed = 0, first = 0; seed < o->solid->facet_count; seed++) {
        if (o->gathered[seed]) continue;
        const patch p = gather_patch(o, seed, first);
        if (!ARRAY_PUSH(job->allocator, o->patches, p)) return false;
        first += p.count;
    }
    if (!cairn__bake_loop(job, 0.02f, o->patches.count, 4, look_from_patches, o)) return false;
    turn_patches(o);
    find_sheets(o);
    find_rims(o);
    return true;
}

bool cairn__solid_orient(mesh_solid *solid, bake_job *job)
{
    const size_t count = (size_t)solid->facet_count;
    orienter o = {.solid = solid,
                  .edges = cairn__allocate_zeroed(job->allocator, (size_t)solid->edge_count,
                                                  sizeof(edge_uses)),
                  .members = cairn__allocate(job->allocator, count, sizeof(int32_t)),
                  .gathered = cairn__allocate_zeroed(job->allocator, count, sizeof(bool))};
    const bool done = o.edges && o.members && o.gathered && orient(&o, job);
    cairn__release(job->allocator, o.edges);
    cairn__release(job->allocator, o.members);
    cairn__release(job->allocator, o.gathered);
    ARRAY_RELEASE(job->allocator, o.patches);
    return done;
}
