/* `cairn bake`: a mesh's signed distance field, as a file that a scene or a game can load. */
#include "demos/cli/command.h"

#include <cairn/sdf.h>
#include <stdio.h>
#include <stdlib.h>
#ifdef _WIN32
#include <windows.h>
#else
#include <unistd.h>
#endif

typedef struct bake_options {
    const char *mesh, *output;
    double scale;
    int resolution, storage, threads;
    bool json;
} bake_options;

static const char *storage_name(int index)
{
    return index == CAIRN_SDF_GRID ? "grid" : index == CAIRN_SDF_NEURAL ? "neural" : NULL;
}

static int processor_count(void)
{
#ifdef _WIN32
    SYSTEM_INFO system;
    GetSystemInfo(&system);
    const long count = (long)system.dwNumberOfProcessors;
#elif defined(_SC_NPROCESSORS_ONLN)
    const long count = sysconf(_SC_NPROCESSORS_ONLN);
#else
    const long count = 1;
#endif
    return count < 1 ? 1 : count < MAX_THREADS ? (int)count : MAX_THREADS;
}

static cairn_shape *bake_mesh(const cairn_mesh_file *mesh, const bake_options *chosen)
{
    cairn_vec3 *scaled = malloc((size_t)mesh->vertex_count * sizeof *scaled);
    if (!scaled) {
        fail_for_memory();
        return NULL;
    }
    for (int i = 0; i < mesh->vertex_count; i++) {
        const cairn_vec3 v = mesh->vertices[i];
        scaled[i] =
            (cairn_vec3){(float)((double)v.x * chosen->scale), (float)((double)v.y * chosen->scale),
                         (float)((double)v.z * chosen->scale)};
    }
    progress_bar bar = {.label = "Baking"};
    cairn_sdf_bake_def def = cairn_sdf_bake_defaults();
    def.vertices = scaled;
    def.indices = mesh->indices;
    def.vertex_count = mesh->vertex_count;
    def.triangle_count = mesh->triangle_count;
    def.storage = (cairn_sdf_kind)chosen->storage;
    def.resolution = chosen->resolution;
    def.progress = progress_update;
    def.context = &bar;
    def.threads.count = chosen->threads;
    cairn_shape *shape = cairn_shape_sdf_bake(&def);
    progress_clear(&bar);
    free(scaled);
    return shape;
}

static int save(const cairn_shape *shape, size_t size, const char *path)
{
    void *bytes = malloc(size);
    if (!bytes) return report_no_memory();
    defer_interrupts();
    const bool saved = cairn_sdf_save(shape, bytes, size) == CAIRN_OK &&
                       cairn_file_save(path, bytes, size) == CAIRN_OK;
    free(bytes);
    return saved ? EXIT_DONE : report_error();
}

static void print_report(const cairn_shape *shape, const cairn_sdf_info *info, double seconds,
                         bool json)
{
    const cairn_aabb box = cairn_shape_bounds(shape, cairn_pose_identity());
    const double x = box.max.x - box.min.x, y = box.max.y - box.min.y, z = box.max.z - box.min.z;
    const double size = x > y && x > z ? x : y > z ? y : z;
    const double mean = info->mean_error, worst = info->max_error, thickened = info->thickened;
    const double volume = cairn_shape_mass(shape, 1).mass;
    if (json) {
        printf("{\"storage\": \"%s\", \"resolution\": %d, \"bytes\": %zu, \"seconds\": %.3f,\n",
               storage_name((int)info->kind), info->resolution, info->saved_size, seconds);
        printf(" \"size\": %.7g, \"volume\": %.7g, \"mean_error\": %.4g, \"max_error\": %.4g, "
               "\"thickened\": %.4g}\n",
               size, volume, mean, worst, thickened);
        return;
    }
    printf("storage     %s", storage_name((int)info->kind));
    if (info->resolution)
        printf(", %d cells of %.3g m", info->resolution, (double)info->feature_size);
    printf("\nfile        %zu bytes, baked in %.2f s\n", info->saved_size, seconds);
    printf("solid       %.4g x %.4g x %.4g m, %.4g cubic metres\n", x, y, z, volume);
    printf("mean error  %.3g m (%.3f%% of its size)\n", mean, 100 * mean / size);
    printf("max error   %.3g m (%.3f%%)\n", worst, 100 * worst / size);
    if (thickened > 0)
        printf("thickened   %.2g%% of the surface, where it is open or too thin for the cells\n",
               100 * thickened);
}

static int bake_file(const cairn_mesh_file *mesh, const bake_options *chosen)
{
    const double start = seconds_now();
    cairn_shape *shape = mesh->triangle_count > 0 ? bake_mesh(mesh, chosen) : NULL;
    const double seconds = seconds_now() - start;
    cairn_sdf_info info;
    if (!shape || cairn_sdf_describe(shape, &info) != CAIRN_OK) {
        (void)fprintf(stderr, "cairn: %s: %s\n", chosen->mesh,
                      mesh->triangle_count > 0 ? cairn_last_error()
                                               : "a point cloud has no triangles to bake");
        return EXIT_BAD_INPUT;
    }
    const int status = save(shape, info.saved_size, chosen->output);
    if (status == EXIT_DONE) print_report(shape, &info, seconds, chosen->json);
    cairn_shape_release(shape);
    return status;
}

static int run_bake(char **arguments)
{
    bake_options chosen = {.scale = 1, .threads = processor_count()};
    const option options[] = {
        {"--output", "FILE", "where to write it (required)", "-o", .text = &chosen.output},
        {"--scale", "S", "multiply the mesh's size by this", .positive = &chosen.scale},
        {"--resolution", "N", "cells along the longest side (default: chosen from the mesh)",
         .integer = &chosen.resolution, .least = CAIRN_SDF_MIN_RESOLUTION,
         .most = CAIRN_SDF_MAX_RESOLUTION},
        {"--storage", "KIND", "how to keep the field", .choice = &chosen.storage,
         .choice_name = storage_name},
        {"--threads", "N", "threads to work on (default: all processors)",
         .integer = &chosen.threads, .least = 1, .most = MAX_THREADS},
        {"--json", NULL, "print JSON", .flag = &chosen.json},
        {0}};
    chosen.mesh = parse_options(&BAKE_COMMAND, options, arguments);
    if (!chosen.output) exit_with_usage(&BAKE_COMMAND, "missing the option", "-o FILE");
    cairn_mesh_file *mesh = cairn_mesh_file_load(chosen.mesh, NULL);
    if (!mesh) return report_error();
    const int status = bake_file(mesh, &chosen);
    cairn_mesh_file_destroy(mesh);
    return status;
}

const command BAKE_COMMAND = {"bake", "MESH", "Bake a mesh into a signed distance field", run_bake};
