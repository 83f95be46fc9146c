/* The YCB experiment of An et al., 2024, on any meshes: the trust-region solver on smooth hulls of
 * 20 points that are fitted to them, beside GJK with EPA on their full convex hulls. */
#include "tests/bench/smooth_race.h"

#include <cairn/io.h>
#include <string.h>

enum { MAX_MODELS = 64, PAIRS = 200 };

typedef struct model {
    const char *name;
    cairn_shape *hull, *smooth;
} model;

static bool fit_model(const cairn_mesh_file *mesh, model *m)
{
    cairn_smooth_fit_def def = cairn_smooth_fit_defaults();
    def.points = mesh->vertices;
    def.point_count = mesh->vertex_count;
    cairn_vec3 vertices[CAIRN_SMOOTH_MAX_POINTS];
    cairn_smooth_fit fit;
    const double start = seconds_now();
    if (cairn_smooth_hull_fit(&def, vertices, &fit) != CAIRN_OK) return false;
    const double fitted = seconds_now();
    m->smooth = cairn_shape_smooth_hull(&fit.hull);
    const double built = seconds_now();
    m->hull = hull_of(mesh->vertices, mesh->vertex_count);
    if (!m->smooth || !m->hull) return false;
    const double percent = 50 / m->hull->reach;
    printf("| %s | %d | %.0f | %.2f | %.2f | %.0f | %.0f |\n", m->name,
           as_polytope(m->hull)->vertex_count, (double)fit.hull.sharpness,
           percent * (double)fit.mean_error, percent * (double)fit.max_error,
           1e3 * (fitted - start), 1e3 * (built - fitted));
    return true;
}

static bool load_model(const char *path, model *m)
{
    const char *slash = strrchr(path, '/');
    cairn_mesh_file *mesh = cairn_mesh_file_load(path, NULL);
    m->name = slash ? slash + 1 : path;
    const bool loaded = mesh && fit_model(mesh, m);
    if (!loaded) fprintf(stderr, "%s: %s\n", m->name, cairn_last_error());
    cairn_mesh_file_destroy(mesh);
    return loaded;
}

/* Both kinds of shape get the same attitudes, and overlaps of up to a tenth of the smaller's reach.
 */
static void race_models(const model *a, const model *b, double totals[RACERS])
{
    static shape_pair pairs[PAIRS];
    static double distances[PAIRS];
    const double size = fmin(a->hull->reach, b->hull->reach);
    printf("| %s, %s | %d |", a->name, b->name,
           as_polytope(a->hull)->vertex_count + as_polytope(b->hull)->vertex_count);
    for (int who = 0; who < RACERS; who++) {
        rng random = {1};
        for (int i = 0; i < PAIRS; i++) {
            const double gap = -size * pow(10, random_between(&random, -2.5, -1));
            pairs[i] = who == BY_RTR ? pair_along_random_normal(&random, a->smooth, b->smooth, gap)
                                     : pair_along_random_normal(&random, a->hull, b->hull, gap);
        }
        const double microseconds = race((racer)who, pairs, PAIRS, distances);
        totals[who] += microseconds;
        printf(" %.1f |", microseconds);
    }
    printf("\n");
}

static void race_all(const model *models, int count)
{
    double totals[RACERS] = {0};
    printf("\nMicroseconds a cold query\n\n| Pair | Hull vertices |");
    for (int who = 0; who < RACERS; who++) printf(" %s |", RACER_NAMES[who]);
    printf("\n");
    for (int a = 0; a < count; a++)
        for (int b = a; b < count; b++) race_models(&models[a], &models[b], totals);
    printf("| mean | |");
    for (int who = 0; who < RACERS; who++)
        printf(" %.1f |", 2 * totals[who] / (count * (count + 1)));
    printf("\n");
}

int main(int argc, char **argv)
{
    const int count = argc - 1;
    if (count < 1 || count > MAX_MODELS) {
        fprintf(stderr, "usage: bench_smooth_meshes MESH... (at most %d)\n", MAX_MODELS);
        return 2;
    }
    model models[MAX_MODELS] = {0};
    bool loaded = true;
    printf("Errors in %% of the bounding sphere's diameter\n\n"
           "| Model | Hull vertices | Sharpness | Mean error | Greatest | Fit, ms | Build, ms |\n");
    for (int i = 0; loaded && i < count; i++) loaded = load_model(argv[i + 1], &models[i]);
    if (loaded) race_all(models, count);
    for (int i = 0; i < count; i++) {
        cairn_shape_release(models[i].hull);
        cairn_shape_release(models[i].smooth);
    }
    return !loaded;
}
