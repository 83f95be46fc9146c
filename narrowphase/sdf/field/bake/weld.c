/* Joining a user's triangles by position, whatever their indices say. */
#include "base/aabb.h"
#include "base/error.h"
#include "base/hash.h"
#include "narrowphase/sdf/field/bake/solid.h"
#include "narrowphase/sdf/field/field.h"
#include "narrowphase/shapes/shape.h"

#include <string.h>

/* Vertices are one if they round alike to this many parts of the mesh's size. */
static const float WELD_STEPS = 1 << 20;

typedef struct key {
    int32_t parts[3];
} key;

/* Numbers keys in the order in which they are first seen. */
typedef struct numbering {
    int32_t *slots; /* 1 + a number, or 0 */
    key *keys;
    size_t mask;
    int count;
} numbering;

static bool numbering_create(numbering *n, int most, const cairn_allocator *allocator)
{
    size_t slots = 2;
    while (slots < (size_t)most + (size_t)most / 2) slots *= 2;
    *n = (numbering){cairn__allocate_zeroed(allocator, slots, sizeof(int32_t)),
                     cairn__allocate(allocator, (size_t)most, sizeof(key)), slots - 1, 0};
    return n->slots && n->keys;
}

static void numbering_release(const numbering *n, const cairn_allocator *allocator)
{
    cairn__release(allocator, n->slots);
    cairn__release(allocator, n->keys);
}

static int32_t number_of(numbering *n, key k)
{
    uint64_t hash = 1;
    for (int i = 0; i < 3; i++) hash = hash_word(hash, (uint32_t)k.parts[i]);
    size_t slot = (size_t)hash & n->mask;
    while (n->slots[slot] && memcmp(&n->keys[n->slots[slot] - 1], &k, sizeof k) != 0)
        slot = (slot + 1) & n->mask;
    if (!n->slots[slot]) {
        n->keys[n->count++] = k;
        n->slots[slot] = n->count;
    }
    return n->slots[slot] - 1;
}

typedef struct welder {
    numbering vertices, edges, triangles;
    vec3 *positions; /* of each numbered vertex */
} welder;

/* Only the vertices that triangles use count. */
static bool measure(mesh_solid *solid, const cairn_sdf_bake_def *def)
{
    aabb bounds = aabb_empty();
    for (int i = 0; i < 3 * def->triangle_count; i++) {
        const uint32_t index = def->indices[i];
        if (index >= (uint32_t)def->vertex_count) {
            cairn__fail(CAIRN_ERROR_ARGUMENT, "indices[%d] is %lu, but vertex_count is %d", i,
                        (unsigned long)index, def->vertex_count);
            return false;
        }
        const dvec3 vertex = dvec3_from(def->vertices[index]);
        if (!(dvec3_length(vertex) <= MAX_SHAPE_SIZE)) {
            cairn__fail(CAIRN_ERROR_ARGUMENT, "vertices[%d] must be finite and within %g m",
                        (int)index, MAX_SHAPE_SIZE);
            return false;
        }
        bounds = aabb_with_point(&bounds, vertex);
    }
    solid->centre = aabb_centre(&bounds);
    solid->size = longest_side(&bounds);
    return cairn__check_range(solid->size, MIN_SHAPE_SIZE, 2 * MAX_SHAPE_SIZE,
                              "the size of the vertices' bounds");
}

static int32_t weld_vertex(welder *w, const mesh_solid *solid, vec3 vertex)
{
    const vec3 p =
        vec3_from(dvec3_scale(dvec3_sub(dvec3_from(vertex), solid->centre), 1 / solid->size));
    key rounded;
    for (int axis = 0; axis < 3; axis++)
        rounded.parts[axis] = (int32_t)floorf(vec3_at(p, axis) * WELD_STEPS + 0.5f);
    const int known = w->vertices.count;
    const int32_t number = number_of(&w->vertices, rounded);
    if (number == known) w->positions[number] = p;
    return number;
}

static void add_triangle(welder *w, mesh_solid *solid, const int32_t v[3])
{
    if (v[0] == v[1] || v[1] == v[2] || v[2] == v[0]) return;
    const int32_t low = min_int(v[0], min_int(v[1], v[2])),
                  high = max_int(v[0], max_int(v[1], v[2]));
    const int32_t number = number_of(&w->triangles, (key){{low, high, v[0] + v[1] + v[2]}});
    facet_links *links = &solid->links[number];
    links->doubled = number < solid->facet_count;
    if (links->doubled) return;
    solid->facets[solid->facet_count++] = (facet){
        .corners = {w->positions[v[0]], w->positions[v[1]], w->positions[v[2]]}, .encloses = true};
    for (int i = 0; i < 3; i++) {
        const int32_t from = v[i], to = v[(i + 1) % 3];
        links->edges[i] =
            2 * number_of(&w->edges, (key){{min_int(from, to), max_int(from, to), 0}}) +
            (from > to);
    }
}

bool cairn__solid_weld(mesh_solid *solid, const bake_job *job)
{
    const cairn_sdf_bake_def *def = job->def;
    if (!measure(solid, def)) return false;
    const int count = def->triangle_count, vertices = min_int(def->vertex_count, 3 * count);
    solid->facets = cairn__allocate(job->allocator, (size_t)count, sizeof(facet));
    solid->links = cairn__allocate(job->allocator, (size_t)count, sizeof(facet_links));
    welder w = {.positions = cairn__allocate(job->allocator, (size_t)vertices, sizeof(vec3))};
    const bool allocated = solid->facets && solid->links && w.positions &&
                           numbering_create(&w.vertices, vertices, job->allocator) &&
                           numbering_create(&w.edges, 3 * count, job->allocator) &&
                           numbering_create(&w.triangles, count, job->allocator);
    for (int i = 0; allocated && i < count; i++) {
        int32_t corners[3];
        for (int j = 0; j < 3; j++)
            corners[j] = weld_vertex(&w, solid, def->vertices[def->indices[3 * i + j]]);
        add_triangle(&w, solid, corners);
    }
    solid->edge_count = w.edges.count;
    numbering_release(&w.vertices, job->allocator);
    numbering_release(&w.edges, job->allocator);
    numbering_release(&w.triangles, job->allocator);
    cairn__release(job->allocator, w.positions);
    if (!allocated) return false;
    solid->area = facets_area(solid->facets, solid->facet_count);
    return cairn__check_positive(solid->area, "the triangles' area");
}
