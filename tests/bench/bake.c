/* What baking meshes costs and how true it is. It fails if any mean error is over half a percent.
 * Usage: bench_bake [--resolution N] [--threads N] [--neural] MESH... */
#include "base/simd.h"
#include "base/tasks.h"
#include "narrowphase/sdf/field/sdf_shape.h"
#include "tests/support/random.h"

#include <cairn/io.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { POINTS = 4096, PASSES = 50 };

static const double WORST_MEAN_ERROR = 0.005;

/* Of a closed mesh that is wound outwards. */
static double mesh_volume(const cairn_mesh_file *mesh, dvec3 middle)
{
    double volume = 0;
    for (int i = 0; i < 3 * mesh->triangle_count; i += 3) {
        dvec3 p[3];
        for (int j = 0; j < 3; j++)
            p[j] = dvec3_sub(dvec3_from(mesh->vertices[mesh->indices[i + j]]), middle);
        volume += dvec3_dot(p[0], dvec3_cross(p[1], p[2])) / 6;
    }
    return volume;
}

/* For a value and its gradient, at the mesh's vertices in no order. */
static double sample_nanoseconds(const cairn_shape *shape, const cairn_mesh_file *mesh)
{
    static float in[3][POINTS], out[4][POINTS];
    rng random = {1};
    for (int i = 0; i < POINTS; i++) {
        const vec3 vertex = mesh->vertices[random_below(&random, mesh->vertex_count)];
        for (int axis = 0; axis < 3; axis++) in[axis][i] = vec3_at(vertex, axis);
    }
    const field_batch batch = {in[0], in[1], in[2], out[0], out[1], out[2], out[3], POINTS};
    const double start = cairn__clock();
    for (int pass = 0; pass < PASSES; pass++)
        field_sample_batch(sdf_shape_of(shape)->field, &batch, cairn__simd_best());
    return 1e9 * (cairn__clock() - start) / (PASSES * POINTS);
}

/* Negative on failure. */
static double load_seconds(const cairn_shape *shape, size_t size)
{
    void *bytes = malloc(size);
    const bool saved = cairn_sdf_save(shape, bytes, size) == CAIRN_OK;
    const double start = cairn__clock();
    cairn_shape *loaded =
        saved ? cairn_shape_sdf_load(&(cairn_sdf_load_def){.bytes = bytes, .size = size}) : NULL;
    const double seconds = loaded ? cairn__clock() - start : -1;
    cairn_shape_release(loaded);
    free(bytes);
    return seconds;
}

static bool measure(const char *name, const cairn_mesh_file *mesh, cairn_sdf_bake_def def)
{
    def.vertices = mesh->vertices;
    def.indices = mesh->indices;
    def.vertex_count = mesh->vertex_count;
    def.triangle_count = mesh->triangle_count;
    const double start = cairn__clock();
    cairn_shape *shape = cairn_shape_sdf_bake(&def);
    const double seconds = cairn__clock() - start;
    cairn_sdf_info info;
    if (!shape || cairn_sdf_describe(shape, &info) != CAIRN_OK) return false;

    const double size = longest_side(&shape->bounds), mean = (double)info.mean_error / size;
    const double loading = load_seconds(shape, info.saved_size);
    printf("%-24.24s %9d %5d %7.2f %7.3f %7.3f %7.3f %6.2f %7.1f %7.3f %7.1f\n", name,
           mesh->triangle_count, info.resolution, seconds, loading, (double)info.saved_size / 1e6,
           100 * mean, 100 * (double)info.max_error / size, 100 * (double)info.thickened,
           shape->volume / mesh_volume(mesh, aabb_centre(&shape->bounds)),
           sample_nanoseconds(shape, mesh));
    cairn_shape_release(shape);
    if (mean > WORST_MEAN_ERROR) cairn_set_last_error(CAIRN_ERROR_LIMIT, "the error is too large");
    return loading >= 0 && mean <= WORST_MEAN_ERROR;
}

int main(int count, char **arguments)
{
    cairn_sdf_bake_def def = cairn_sdf_bake_defaults();
    int status = EXIT_SUCCESS;
    printf("%-24s %9s %5s %7s %7s %7s %7s %6s %7s %7s %7s\n", "mesh", "triangles", "cells",
           "bake s", "load s", "MB", "mean %", "max %", "thick %", "volume", "ns/pt");
    for (int i = 1; i < count; i++) {
        const char *argument = arguments[i];
        if (strcmp(argument, "--neural") == 0) {
            def.storage = CAIRN_SDF_NEURAL;
        } else if (strcmp(argument, "--resolution") == 0 && i + 1 < count) {
            def.resolution = (int)strtol(arguments[++i], NULL, 10);
        } else if (strcmp(argument, "--threads") == 0 && i + 1 < count) {
            def.threads.count = (int)strtol(arguments[++i], NULL, 10);
        } else {
            cairn_mesh_file *mesh = cairn_mesh_file_load(argument, NULL);
            const char *slash = strrchr(argument, '/');
            if (!mesh || !measure(slash ? slash + 1 : argument, mesh, def)) {
                (void)fprintf(stderr, "%s: %s\n", argument, cairn_last_error());
                status = EXIT_FAILURE;
            }
            cairn_mesh_file_destroy(mesh);
        }
    }
    return status;
}
