/* A pair of bodies whose boxes overlap, and its patches of contact. Body a is the larger, and
 * vectors are in its frame, so that they hold for as long as the two move together. */
#ifndef CAIRN_ENGINE_CONTACTS_CONTACT_H
#define CAIRN_ENGINE_CONTACTS_CONTACT_H

#include "engine/links.h"
#include "narrowphase/pair.h"

/* The separation of a patch's unused points. */
#define FAR_APART 1e12f

/* Overlap up to this share of a pair's size is left alone, so that contacts at rest stay closed. */
#define SLOP 1e-3f

/* As a share of the smaller body's reach, so that a marble still rolls in a coarse bowl. */
#define MOST_ROUGHNESS 0.015f

/* As a share of the roughness. A bake's surface is known no better than this, and the points that a
 * rocking body lands on sink by about as much. Lifting it out each time would keep it rocking. */
#define ROUGH_SLOP 0.1f

/* In slops: a gap that counts as closed, and one past which a pair has ceased to touch. */
#define CLOSED_GAP 0.25f
#define TOUCH_GAP 4.0f

/* What a patch carried as the last step ended, from which the next one starts. */
typedef struct patch_load {
    float normal[MANIFOLD_POINTS]; /* N */
    float friction[2], twist;      /* N along the two tangents, and N m */
    float impulse;                 /* along the normal over the whole step, N s */
    float rolling[2];              /* N m about the two tangents */
} patch_load;

/* A manifold as the solver reads it: in fours, which lanes can gather. Points are offsets from the
 * anchor along vec3_perpendicular(normal) and the normal's cross product with that. */
typedef struct patch {
    quat frame; /* a's rotation now */
    vec3 normal;
    float friction;
    vec3 anchor_a; /* the centre of pressure, from each body's centre of mass */
    float spinning_resistance;
    vec3 anchor_b;
    float rolling_resistance;
    float x[MANIFOLD_POINTS], y[MANIFOLD_POINTS];
    float separation[MANIFOLD_POINTS];
    patch_load load;
    float belt[2]; /* the sliding velocity at which friction is content */
    float slop, restitution;
    float closing_acceleration, least_rebound;

    /* As the narrow phase found it, before any drift. */
    vec3 found_anchor;
    float found_separation[MANIFOLD_POINTS];
    uint32_t ids[MANIFOLD_POINTS];
    uint8_t count;
} patch;

typedef struct contact {
    /* b as a saw it when the narrow phase last ran. */
    dvec3 offset;
    quat turn;
    float
        horizon; /* every point then closer than this is in a patch; negative asks for a new look */

    int32_t first_patch;
    int32_t concave; /* its concave_cache, or NONE for a convex pair */
    uint8_t patch_count;
    uint8_t solver;       /* the cairn_solver that made the patches */
    uint8_t impact_steps; /* for which a recent impact still deserves extra passes */
    bool touching, just_hit;
    float speed; /* at which it was closing as the step began */
    pair_cache cache;
} contact;

/* Blocks of one size, taken from the end of an array or from those given back. */
typedef struct contact_store {
    link_set graph;
    ARRAY(contact) items; /* beside graph.links */
    ARRAY(patch) patches;
    ARRAY(concave_cache) concave_caches;
    index_array free_patches; /* single ones */
    index_array free_blocks;  /* pairs of a first patch of MAX_MANIFOLDS, and a concave cache */
} contact_store;

static inline int concave_contact_count(const contact_store *store)
{
    return store->concave_caches.count - store->free_blocks.count / 2;
}

static inline vec3 patch_point(const patch *p, int i)
{
    const vec3 tangent = vec3_perpendicular(p->normal);
    return vec3_along(vec3_along(p->anchor_b, tangent, p->x[i]), vec3_cross(p->normal, tangent),
                      p->y[i]);
}

static inline float patch_force(const patch *p)
{
    return p->load.normal[0] + p->load.normal[1] + p->load.normal[2] + p->load.normal[3];
}

static inline float patch_nearest(const patch *p)
{
    return min_float(min_float(p->separation[0], p->separation[1]),
                     min_float(p->separation[2], p->separation[3]));
}

static inline float pair_size(const body *a, const body *b)
{
    return min_float(a->size, b->size);
}

/* The size of the facets that baking has smoothed off either moving body, m. */
static inline float pair_roughness(const body *a, const body *b)
{
    const float of_a = body_is_dynamic(a) ? a->shape->roughness : 0;
    const float of_b = body_is_dynamic(b) ? b->shape->roughness : 0;
    return min_float(max_float(of_a, of_b), MOST_ROUGHNESS * min_float(a->reach, b->reach));
}

static inline float pair_slop(const body *a, const body *b)
{
    return max_float(SLOP * pair_size(a, b), ROUGH_SLOP * pair_roughness(a, b));
}

/* Makes room for this many more contacts of each sort. */
bool cairn__contacts_reserve(contact_store *store, const cairn_allocator *allocator, int convex,
                             int concave);

/* A new contact with no patches, which is not awake. */
int cairn__contacts_add(contact_store *store, body *bodies, int a, int b);
void cairn__contacts_remove(contact_store *store, body *bodies, int index);
void cairn__contacts_clear(contact_store *store);
void cairn__contacts_release(contact_store *store, const cairn_allocator *allocator);

static inline bool pair_is_convex(const body *a, const body *b)
{
    return shape_is_convex(a->shape) && shape_is_convex(b->shape);
}

#endif
