/* The cost of level geometry: building it, contacts and rays against it, and walking on it. */
#include "base/tasks.h"
#include "narrowphase/cast.h"
#include "tests/support/convex_pairs.h"

#include <cairn/cairn.h>
#include <stdio.h>

/* Samples along a side, a metre apart. */
enum { SIDE = 513, CELLS = (SIDE - 1) * (SIDE - 1), PLACES = 1000, PASSES = 5 };

static const double MARGIN = 0.03;

typedef struct land {
    float heights[SIDE * SIDE];
    vec3 vertices[SIDE * SIDE];
    uint32_t indices[6 * CELLS];
} land;

static void shape_land(land *l, double hills)
{
    for (int i = 0; i < SIDE * SIDE; i++) {
        const int x = i % SIDE - SIDE / 2, z = i / SIDE - SIDE / 2;
        l->heights[i] = (float)(hills * sin(0.21 * x + sin(0.13 * z)) * cos(0.17 * z));
        l->vertices[i] = (vec3){(float)x, l->heights[i], (float)z};
    }
    const uint32_t corners[] = {0, SIDE, SIDE + 1, 0, SIDE + 1, 1};
    for (uint32_t i = 0; i < 6 * CELLS; i++)
        l->indices[i] = i / 6 + i / 6 / (SIDE - 1) + corners[i % 6];
}

/* Each returns microseconds for one. */

static double time_contacts(const cairn_shape *level, cairn_shape *guest)
{
    static shape_pair pairs[PLACES];
    static concave_cache caches[PLACES];
    rng random = {1};
    for (int i = 0; i < PLACES; i++) {
        const dvec3 spot = random_in_cube(&random, 250), down = {0, -1, 0};
        ray_hit ground;
        cairn__cast_ray(level, &(ray){{spot.x, 9, spot.z}, down, 20}, cairn__simd_best(), &ground);
        const dvec3 up = ground.normal, across = dvec3_perpendicular(up);
        pairs[i] =
            pair_at(level, guest, (dvec3){spot.x, 11 - ground.distance, spot.z}, quat_identity());
        pairs[i].b_in_a.rotation = (dmat3){across, up, dvec3_cross(across, up)};
        for (int j = 0; j < 3; j++) set_gap(&pairs[i], -1e-4);
    }
    const double start = cairn__clock();
    for (int i = 0; i < PASSES * PLACES; i++) {
        manifold manifolds[MAX_MANIFOLDS];
        pair_cache unused = {0};
        collision result = {MARGIN, &unused, &caches[i % PLACES], manifolds, .count = 0};
        cairn__collide(&pairs[i % PLACES], &result);
    }
    cairn_shape_release(guest);
    return 1e6 * (cairn__clock() - start) / (PASSES * PLACES);
}

static double time_rays(const cairn_shape *level)
{
    rng random = {2};
    const double start = cairn__clock();
    for (int i = 0; i < PASSES * PLACES; i++) {
        const dvec3 spot = random_in_cube(&random, 200), way = random_direction(&random);
        ray_hit hit;
        cairn__cast_ray(level, &(ray){{spot.x, 5, spot.z}, {way.x, -fabs(way.y), way.z}, 200},
                        cairn__simd_best(), &hit);
    }
    return 1e6 * (cairn__clock() - start) / (PASSES * PLACES);
}

static double time_walking(const cairn_shape *level)
{
    cairn_world *world = cairn_world_create(NULL);
    cairn_body_def ground = cairn_body_defaults();
    ground.shape = level;
    ground.motion = CAIRN_MOTION_STATIC;
    cairn_body_create(world, &ground);
    const cairn_character_def def = cairn_character_defaults();
    cairn_character walker = {.position = {-200, 3, -100}};
    const double start = cairn__clock();
    for (int i = 0; i < PASSES * PLACES; i++)
        cairn_character_move(world, &def, &walker, (vec3){4, 0, 2}, 1.0f / 60);
    const double seconds = cairn__clock() - start;
    cairn_world_destroy(world);
    return 1e6 * seconds / (PASSES * PLACES);
}

int main(void)
{
    static land l;
    printf("%d triangles; contacts, rays and moves in us\n%-20s %8s %7s %7s %7s %7s %7s %7s\n",
           2 * CELLS, "", "build ms", "sphere", "capsule", "box", "hull", "ray", "move");
    for (int kind = 0; kind < 4; kind++) {
        const bool is_mesh = kind % 2, is_flat = kind < 2;
        shape_land(&l, is_flat ? 0 : 2);
        const double start = cairn__clock();
        cairn_shape *level =
            is_mesh ? cairn_shape_mesh(&(cairn_mesh_def){l.vertices, l.indices, SIDE * SIDE,
                                                         .triangle_count = 2 * CELLS})
                    : cairn_shape_heightfield(&(cairn_heightfield_def){
                          l.heights, SIDE, SIDE, .spacing_x = 1, .spacing_z = 1});
        if (!level) return 1;
        printf("%-6s%-14s %8.0f", is_flat ? "flat" : "hilly", is_mesh ? "mesh" : "height field",
               1e3 * (cairn__clock() - start));
        printf(" %7.2f", time_contacts(level, cairn_shape_sphere(0.5f)));
        printf(" %7.2f", time_contacts(level, cairn_shape_capsule(0.3f, 0.6f)));
        printf(" %7.2f", time_contacts(level, cairn_shape_box((vec3){0.5f, 0.5f, 0.5f})));
        printf(" %7.2f", time_contacts(level, random_rock(&(rng){3}, 32, (dvec3){0.6, 0.45, 0.5})));
        printf(" %7.2f", time_rays(level));
        printf(" %7.2f\n", time_walking(level));
        cairn_shape_release(level);
    }
    return 0;
}
