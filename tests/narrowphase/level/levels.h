/* Floors, terrain and other level geometry for tests. */
#ifndef CAIRN_TESTS_NARROWPHASE_LEVEL_LEVELS_H
#define CAIRN_TESTS_NARROWPHASE_LEVEL_LEVELS_H

#include "tests/support/convex_pairs.h"

#include <cairn/level.h>

enum { SOUP_CORNERS = 3 * 4096, TERRAIN_SIDE = 23 };

/* Triangles that share no vertices, and are wound either way. */
typedef struct soup {
    vec3 corners[SOUP_CORNERS];
    int count;
} soup;

static inline void add_quad(soup *s, dvec3 origin, dvec3 u, dvec3 v)
{
    const dvec3 across = dvec3_add(origin, dvec3_add(u, v));
    const dvec3 corners[] = {origin, dvec3_add(origin, u), across,
                             origin, dvec3_add(origin, v), across};
    for (int i = 0; i < 6; i++) s->corners[s->count++] = vec3_from(corners[i]);
}

static inline void add_block(soup *s, dvec3 low, dvec3 size)
{
    const dvec3 sides[] = {{size.x, 0, 0}, {0, size.y, 0}, {0, 0, size.z}};
    for (int k = 0; k < 3; k++) {
        add_quad(s, low, sides[(k + 1) % 3], sides[(k + 2) % 3]);
        add_quad(s, dvec3_add(low, sides[k]), sides[(k + 1) % 3], sides[(k + 2) % 3]);
    }
}

/* Square tiles at y = 0, out to 4 m from the origin; alternate rows are staggered. */
static inline void add_tiles(soup *s, double side, double stagger)
{
    const int count = (int)(8 / side);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            add_quad(s, (dvec3){i * side - 4 + j % 2 * stagger, 0, j * side - 4},
                     (dvec3){side, 0, 0}, (dvec3){0, 0, side});
}

static inline cairn_shape *mesh_of(const soup *s)
{
    static uint32_t indices[SOUP_CORNERS];
    for (int i = 0; i < s->count; i++) indices[i] = (uint32_t)i;
    return cairn_shape_mesh(
        &(cairn_mesh_def){s->corners, indices, s->count, .triangle_count = s->count / 3});
}

static inline cairn_shape *compound_of(const cairn_child *children, int count)
{
    return cairn_shape_compound(&(cairn_compound_def){children, .child_count = count});
}

/* Unit cubes whose tops are at y = 0. */
static inline cairn_shape *paving(void)
{
    cairn_shape *cube = cairn_shape_box((vec3){0.5f, 0.5f, 0.5f});
    cairn_child children[64];
    for (int i = 0; i < 64; i++)
        children[i] = (cairn_child){
            cube, {(float)(i & 7) - 3.5f, -0.5f, (float)(i >> 3) - 3.5f}, quat_identity(), NULL};
    cairn_shape *all = compound_of(children, 64);
    cairn_shape_release(cube);
    return all;
}

/* Random heights, half a metre apart. */
static inline cairn_shape *terrain(rng *random, double roughness)
{
    float heights[TERRAIN_SIDE * TERRAIN_SIDE];
    for (int i = 0; i < TERRAIN_SIDE * TERRAIN_SIDE; i++)
        heights[i] = random_float(random, -roughness, roughness);
    return cairn_shape_heightfield(&(cairn_heightfield_def){heights, TERRAIN_SIDE, TERRAIN_SIDE,
                                                            .spacing_x = 0.5f, .spacing_z = 0.5f});
}

#endif
