/* World queries among 1,000 and 100,000 bodies at one density, with rays beside Bullet's. */
#include "base/aabb.h"
#include "base/compiler.h"
#include "base/tasks.h"
#include "tests/bench/queries_bullet.h"
#include "tests/support/random.h"

#include <stdio.h>

enum { MOST_BODIES = 100000, QUERIES = 20000 };

/* In metres: the side of the room that each body has, and the length of a ray. */
static const double SPACING = 3;
static const float RAY_LENGTH = 50;

static const cairn_primitive_def SHAPES[] = {
    {CAIRN_SHAPE_SPHERE, .radius = 0.5f},
    {CAIRN_SHAPE_BOX, .half_extents = {0.5f, 0.4f, 0.6f}},
    {CAIRN_SHAPE_CAPSULE, .radius = 0.3f, .half_height = 0.5f}};

typedef struct range {
    cairn_world *world;
    cairn_shape *shapes[COUNT_OF(SHAPES)];
    bullet_targets *bullet;
    cairn_pose poses[MOST_BODIES];
    cairn_ray rays[QUERIES];
} range;

/* Returns whether it found anything. */
typedef bool query(const range *r, cairn_ray path);

static bool closest_ray(const range *r, cairn_ray path)
{
    cairn_hit hit;
    return cairn_world_cast_ray(r->world, path, NULL, &hit) == CAIRN_OK && hit.body.id;
}

#ifdef CAIRN_HAS_BULLET
static bool closest_ray_in_bullet(const range *r, cairn_ray path)
{
    return bullet_targets_cast(r->bullet, path);
}
#endif

static bool any_ray(const range *r, cairn_ray path)
{
    cairn_hit hit;
    return cairn_world_cast_ray_any(r->world, path, NULL, &hit) == CAIRN_OK && hit.body.id;
}

static bool all_rays(const range *r, cairn_ray path)
{
    cairn_hit hits[8];
    int count;
    return cairn_world_cast_ray_all(r->world, path, NULL, hits, 8, &count) == CAIRN_OK && count;
}

static bool cast_sphere(const range *r, cairn_ray path)
{
    cairn_hit hit;
    return cairn_world_cast_shape(r->world, r->shapes[0], quat_identity(), path, NULL, &hit) ==
               CAIRN_OK &&
           hit.body.id;
}

static bool overlap_box(const range *r, cairn_ray path)
{
    cairn_body bodies[16];
    int count;
    return cairn_world_overlap_box(r->world, aabb_around(path.origin, (dvec3){1, 1, 1}), NULL,
                                   bodies, 16, &count) == CAIRN_OK &&
           count;
}

static bool closest_point(const range *r, cairn_ray path)
{
    cairn_hit hit;
    return cairn_world_closest_point(r->world, path.origin, FLT_MAX, NULL, &hit) == CAIRN_OK &&
           hit.body.id;
}

static void report(const range *r, const char *name, query *ask)
{
    double best = DBL_MAX;
    int found = 0;
    for (int pass = 0; pass < 3; pass++) {
        const double start = cairn__clock();
        found = 0;
        for (int i = 0; i < QUERIES; i++) found += ask(r, r->rays[i]);
        best = min_double(best, cairn__clock() - start);
    }
    printf("  %-22s %7.2f us %6.1f%% found\n", name, 1e6 * best / QUERIES, 100.0 * found / QUERIES);
}

static void measure(range *r, int count)
{
    rng random = {1};
    const double half = 0.5 * SPACING * cbrt(count);
    r->world = cairn_world_create(NULL);
    cairn_body_def def = cairn_body_defaults();
    def.motion = CAIRN_MOTION_STATIC;
    for (int i = 0; i < count; i++) {
        def.shape = r->shapes[i % COUNT_OF(SHAPES)];
        def.pose.position = random_in_cube(&random, half);
        def.pose.rotation = random_rotation(&random);
        r->poses[i] = def.pose;
        cairn_body_create(r->world, &def);
    }
    cairn_world_step(r->world, 1.0f / 60);
    for (int i = 0; i < QUERIES; i++) {
        const dvec3 origin = random_in_cube(&random, half);
        r->rays[i] = (cairn_ray){origin, vec3_from(random_direction(&random)), RAY_LENGTH};
    }

    printf("%d bodies\n", count);
    report(r, "closest ray", closest_ray);
#ifdef CAIRN_HAS_BULLET
    r->bullet = bullet_targets_create(SHAPES, COUNT_OF(SHAPES), r->poses, count);
    report(r, "closest ray, Bullet", closest_ray_in_bullet);
    bullet_targets_destroy(r->bullet);
#endif
    report(r, "any ray", any_ray);
    report(r, "all hits of a ray", all_rays);
    report(r, "sphere cast", cast_sphere);
    report(r, "overlap of a 2 m box", overlap_box);
    report(r, "closest point", closest_point);
    cairn_world_destroy(r->world);
}

int main(void)
{
    static range r;
    for (int i = 0; i < COUNT_OF(SHAPES); i++) r.shapes[i] = cairn_shape_primitive(&SHAPES[i]);
    measure(&r, 1000);
    measure(&r, MOST_BODIES);
    for (int i = 0; i < COUNT_OF(SHAPES); i++) cairn_shape_release(r.shapes[i]);
    return 0;
}
