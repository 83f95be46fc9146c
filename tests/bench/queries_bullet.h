/* Static spheres, boxes and capsules in Bullet's collision world, for rays to be cast at. */
#ifndef CAIRN_TESTS_BENCH_QUERIES_BULLET_H
#define CAIRN_TESTS_BENCH_QUERIES_BULLET_H

#include <cairn/query.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct bullet_targets bullet_targets;

/* Body i has the shape i % shape_count. */
bullet_targets *bullet_targets_create(const cairn_primitive_def *shapes, int shape_count,
                                      const cairn_pose *poses, int count);
/* Whether the ray, whose direction is a unit vector, hits. */
bool bullet_targets_cast(const bullet_targets *targets, cairn_ray path);
void bullet_targets_destroy(bullet_targets *targets);

#ifdef __cplusplus
}
#endif
#endif
