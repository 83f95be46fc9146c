/* A scene, rebuilt in Bullet with its default settings. */
#ifndef CAIRN_TESTS_BENCH_SCENES_BULLET_H
#define CAIRN_TESTS_BENCH_SCENES_BULLET_H

#include <cairn/io.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct bullet_world bullet_world;

/* NULL if the scene has more than primitives, hulls and ball joints, on static and dynamic bodies.
 */
bullet_world *bullet_world_create(const cairn_scene *scene);
void bullet_world_step(bullet_world *world, float seconds);
double bullet_world_height_of(const bullet_world *world, int body);
void bullet_world_destroy(bullet_world *world);

#ifdef __cplusplus
}
#endif
#endif
