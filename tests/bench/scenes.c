/* Usage: bench_scenes [SCENE...]
 * The time of a step on one thread, beside Bullet's where that is installed. The mean height of the
 * bodies at the end shows whether both engines simulated the same thing. */
#include "tests/bench/scenes_bullet.h"

#include "base/compiler.h"
#include "base/scalar.h"
#include "base/tasks.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct result {
    double mean_ms, slowest_ms, mean_height;
} result;

static void add_step(result *sums, const cairn_scene *scene, double start)
{
    const double ms = 1e3 * (cairn__clock() - start);
    sums->mean_ms += ms / scene->steps;
    sums->slowest_ms = max_double(sums->slowest_ms, ms);
}

static void print_result(result r)
{
    printf(" | %8.3f %8.3f %7.2f", r.mean_ms, r.slowest_ms, r.mean_height);
}

static bool run_cairn(const cairn_scene *scene, result *r)
{
    cairn_body *bodies = malloc(((size_t)scene->body_count + 1) * sizeof *bodies);
    cairn_world *world = bodies ? cairn_scene_create_world(scene, NULL, bodies, NULL) : NULL;
    bool going = world != NULL;
    for (int i = 0; going && i < scene->steps; i++) {
        const double start = cairn__clock();
        going = cairn_world_step(world, scene->timestep) == CAIRN_OK;
        add_step(r, scene, start);
    }
    for (int i = 0; going && i < scene->body_count; i++)
        r->mean_height += cairn_body_centre(world, bodies[i]).y / scene->body_count;
    cairn_world_destroy(world);
    free(bodies);
    return going;
}

#ifdef CAIRN_HAS_BULLET
static void compare_with_bullet(const cairn_scene *scene, double cairn_ms)
{
    bullet_world *world = bullet_world_create(scene);
    if (!world) return;
    result r = {0};
    for (int i = 0; i < scene->steps; i++) {
        const double start = cairn__clock();
        bullet_world_step(world, scene->timestep);
        add_step(&r, scene, start);
    }
    for (int i = 0; i < scene->body_count; i++)
        r.mean_height += bullet_world_height_of(world, i) / scene->body_count;
    bullet_world_destroy(world);
    print_result(r);
    printf(" | %5.1f", r.mean_ms / cairn_ms);
}
#endif

static bool measure(const char *path)
{
    cairn_scene *scene = cairn_scene_load(path, NULL);
    result r = {0};
    const bool ran = scene && run_cairn(scene, &r);
    if (ran) {
        const char *slash = strrchr(path, '/');
        printf("%-22s %6d", slash ? slash + 1 : path, scene->body_count);
        print_result(r);
#ifdef CAIRN_HAS_BULLET
        compare_with_bullet(scene, r.mean_ms);
#endif
        printf("\n");
    } else {
        (void)fprintf(stderr, "%s\n", cairn_last_error());
    }
    cairn_scene_destroy(scene);
    return ran;
}

int main(int count, char **arguments)
{
#define WORKLOAD(name) SOURCE_DIR "/tests/bench/scenes/" name ".json"
    static const char *const WORKLOADS[] = {WORKLOAD("pyramid"), WORKLOAD("walls"),
                                            WORKLOAD("rubble"), WORKLOAD("gas"), WORKLOAD("net")};
    printf("%-22s %6s | Cairn ms  slowest  height", "scene", "bodies");
#ifdef CAIRN_HAS_BULLET
    printf(" |Bullet ms  slowest  height | ratio");
#endif
    printf("\n");
    for (int i = 0; i < (count > 1 ? count - 1 : COUNT_OF(WORKLOADS)); i++)
        if (!measure(count > 1 ? arguments[i + 1] : WORKLOADS[i])) return 1;
    return 0;
}
