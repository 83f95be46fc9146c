/* Questions about a world, for every kind of shape. They change and allocate nothing, so any number
 * of threads may ask at once while none steps or changes the world. Finding nothing is no error:
 * the result is then all zeros, with a null body. */
#ifndef CAIRN_QUERY_H
#define CAIRN_QUERY_H

#include <cairn/body.h>
#include <cairn/pair.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Which bodies a query sees. Wherever one is taken, NULL means the defaults. */
typedef struct cairn_query_filter {
    uint32_t mask;      /* a body's category must have a bit in it */
    bool sensors;       /* whether sensors are seen */
    cairn_body ignored; /* one body to pass over, such as the asker's own */
    /* May be NULL. Asked about bodies that come near, on the calling thread and in no set order. It
     * may read the world. */
    bool (*accept)(void *context, cairn_body body);
    void *context;
} cairn_query_filter;

/* Every enabled body but sensors. */
CAIRN_API cairn_query_filter cairn_query_filter_defaults(void);

/* A straight path through the world. */
typedef struct cairn_ray {
    cairn_dvec3 origin;
    cairn_vec3 direction; /* of any length but zero */
    float length;         /* metres; FLT_MAX for no end */
} cairn_ray;

/* Where a query met a body. */
typedef struct cairn_hit {
    cairn_body body;
    cairn_dvec3 point; /* on the body, in the world */
    cairn_vec3 normal; /* unit, out of the body */
    float distance;    /* metres travelled, or from the point asked about */
    uint32_t part;     /* the triangle or child of the body's shape, or 0 */
} cairn_hit;

/* The nearest hit. A ray that starts inside a solid hits it at 0, with the normal against the ray.
 * Of hits equally near, the same one is chosen on every run. */
CAIRN_API cairn_status cairn_world_cast_ray(const cairn_world *world, cairn_ray path,
                                            const cairn_query_filter *filter, cairn_hit *hit);

/* Whichever hit is found first: the cheapest test of a line of sight. */
CAIRN_API cairn_status cairn_world_cast_ray_any(const cairn_world *world, cairn_ray path,
                                                const cairn_query_filter *filter, cairn_hit *hit);

/* The first hit on each body. Writes the nearest `capacity` of them, nearest first, and sets
 * `count` to how many there are in all. */
CAIRN_API cairn_status cairn_world_cast_ray_all(const cairn_world *world, cairn_ray path,
                                                const cairn_query_filter *filter, cairn_hit *hits,
                                                int capacity, int *count);

/* The first hit of `shape`, turned by `rotation`, as its origin moves along `path`. A shape that
 * starts in overlap hits at 0, with the normal that best parts the two. */
CAIRN_API cairn_status cairn_world_cast_shape(const cairn_world *world, const cairn_shape *shape,
                                              cairn_quat rotation, cairn_ray path,
                                              const cairn_query_filter *filter, cairn_hit *hit);

/* The bodies whose shapes, not merely their bounds, overlap a box or a shape. Both write up to
 * `capacity` of them, in an order that depends only on their handles, and set `count` to how many
 * there are in all. */
CAIRN_API cairn_status cairn_world_overlap_box(const cairn_world *world, cairn_aabb box,
                                               const cairn_query_filter *filter, cairn_body *bodies,
                                               int capacity, int *count);
CAIRN_API cairn_status cairn_world_overlap_shape(const cairn_world *world, const cairn_shape *shape,
                                                 cairn_pose pose, const cairn_query_filter *filter,
                                                 cairn_body *bodies, int capacity, int *count);

/* The nearest point of any body's surface within `reach` metres of `point`; FLT_MAX for any
 * distance. Inside a solid the distance is negative, and the deepest is the nearest. */
CAIRN_API cairn_status cairn_world_closest_point(const cairn_world *world, cairn_dvec3 point,
                                                 float reach, const cairn_query_filter *filter,
                                                 cairn_hit *hit);

/* The signed distance between two bodies, as cairn_pair_distance gives it. */
CAIRN_API cairn_status cairn_body_distance(const cairn_world *world, cairn_body a, cairn_body b,
                                           cairn_distance *result);

#ifdef __cplusplus
}
#endif
#endif
