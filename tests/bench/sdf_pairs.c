/* Microseconds for a pair with an SDF, and the paper's ablation: the same pairs with their shapes
 * decomposed into cuboids, and left whole. `bench_sdf_pairs [MESH]` takes the bunny by default. */
#include "tests/support/sdf_pairs.h"
#include "narrowphase/sdf/field/surface.h"
#include "narrowphase/sdf/overlap_points.h"
#include "tests/bench/clock.h"

#include <cairn/io.h>
#include <cairn/smooth.h>
#include <stdio.h>

enum { PAIRS = 200, STEPS = 8, ROUNDS = 3 };

/* For shapes about a metre long: gaps are within GAP either way, and pairs move by DRIFT a step. */
static const double GAP = 0.01, DRIFT = 0.001, MARGIN = 0.02;

static const descent_effort THOROUGH = {.most_steps = 48, .precision = 1e-4f};

typedef struct trial {
    shape_pair pairs[PAIRS];
    dvec3 drifts[PAIRS];
    bool overlaps[PAIRS];
    concave_cache memories[PAIRS];
} trial;

/* Does one pair's work, and returns whether they overlap. */
typedef bool method(trial *t, int index);

static bool by_contacts(trial *t, int index)
{
    shape_pair pair = t->pairs[index];
    manifold manifolds[MAX_MANIFOLDS];
    pair_cache cache = {0};
    collision c = {
        .margin = MARGIN, .cache = &cache, .concave = &t->memories[index], .manifolds = manifolds};
    for (int step = 0; step < STEPS; step++) {
        cairn__collide(&pair, &c);
        pair.b_in_a.position = dvec3_add(pair.b_in_a.position, t->drifts[index]);
    }
    return t->overlaps[index];
}

static bool by_distance(trial *t, int index)
{
    return cold_distance(&t->pairs[index]).distance <= 0;
}

static bool by_overlap(trial *t, int index)
{
    pair_cache cold = {0};
    return cairn__overlap(&t->pairs[index], &cold).overlap;
}

/* The paper's own pipeline: Algorithm 2 from the octree of the cuboids, and from nowhere else. */
static bool by_cuboids(trial *t, int index)
{
    survey v;
    settled ended;
    cairn__survey_init(&v, &t->pairs[index], 0);
    cairn__seed_from_cuboids(&v, &t->pairs[index].b_in_a);
    cairn__survey_settle(&v, 0, THOROUGH, &ended);
    for (int lane = 0; lane < ended.count; lane++)
        if (ended.found.separation[lane] <= 0) return true;
    return false;
}

/* Returns microseconds for a pair, and counts the overlaps that it misses. */
static double time_method(trial *t, method *answer, int *missed)
{
    double best = DBL_MAX;
    for (int round = 0; round < ROUNDS; round++) {
        *missed = 0;
        const double start = seconds_now();
        for (int i = 0; i < PAIRS; i++) *missed += !answer(t, i) && t->overlaps[i];
        best = fmin(best, seconds_now() - start);
    }
    return 1e6 * best / PAIRS;
}

static void print_row(const char *name, trial *t)
{
    int missed, missed_by_cuboids, unused;
    const double contacts = time_method(t, by_contacts, &unused) / STEPS;
    const double distance = time_method(t, by_distance, &unused);
    const double overlap = time_method(t, by_overlap, &missed);
    const double cuboids = time_method(t, by_cuboids, &missed_by_cuboids);
    printf("%-14s %7d %9.1f %9.1f %8.1f %7d %12.1f %7d\n", name,
           sdf_shape_of(t->pairs->a)->parts->cuboid_count, contacts, distance, overlap, missed,
           cuboids, missed_by_cuboids);
}

static void run_pair(const char *name, const cairn_shape *mesh, const cairn_shape *whole,
                     const cairn_shape *other)
{
    static trial t;
    rng random = {1};
    for (int i = 0; i < PAIRS; i++) {
        t.pairs[i] = approached_pair(&random, mesh, other, random_between(&random, -GAP, GAP));
        t.drifts[i] = dvec3_scale(random_direction(&random), DRIFT);
        t.overlaps[i] = by_distance(&t, i);
        t.memories[i] = (concave_cache){0};
    }
    print_row(name, &t);
    for (int i = 0; i < PAIRS; i++) {
        t.pairs[i].a = whole;
        if (other == mesh) t.pairs[i].b = whole;
        t.memories[i] = (concave_cache){0};
    }
    print_row("  left whole", &t);
}

/* Scaled to a metre along its longest side. */
static cairn_shape *bake_file(const char *path)
{
    cairn_mesh_file *mesh = cairn_mesh_file_load(path, NULL);
    if (!mesh) return NULL;
    const cairn_allocator heap = {0};
    vec3 *vertices = cairn__allocate(&heap, (size_t)mesh->vertex_count, sizeof *vertices);
    aabb bounds = aabb_empty();
    for (int v = 0; v < mesh->vertex_count; v++)
        bounds = aabb_with_point(&bounds, dvec3_from(mesh->vertices[v]));
    const dvec3 half = aabb_half(&bounds);
    for (int v = 0; vertices && v < mesh->vertex_count; v++)
        vertices[v] =
            vec3_scale(mesh->vertices[v], (float)(0.5 / fmax(half.x, fmax(half.y, half.z))));

    cairn_sdf_bake_def def = cairn_sdf_bake_defaults();
    def.vertices = vertices;
    def.indices = mesh->indices;
    def.vertex_count = mesh->vertex_count;
    def.triangle_count = mesh->triangle_count;
    cairn_shape *shape = cairn_shape_sdf_bake(&def);
    cairn__release(&heap, vertices);
    cairn_mesh_file_destroy(mesh);
    return shape;
}

static sdf_parts *one_cuboid(const sdf_shape *shape)
{
    const cairn_allocator *allocator = &shape->base.allocator;
    field_surface surface;
    if (!cairn__surface_extract(shape->field, shape->spacing, allocator, &surface)) return NULL;
    sdf_parts *parts = cairn__sdf_parts_limited(shape->field, &surface, 1, allocator);
    cairn__surface_release(&surface, allocator);
    return parts;
}

int main(int argc, char **argv)
{
    cairn_shape *mesh = bake_file(argc > 1 ? argv[1] : SOURCE_DIR "/assets/meshes/bunny.obj");
    sdf_parts *parts = mesh ? one_cuboid(sdf_shape_of(mesh)) : NULL;
    if (!parts) {
        fprintf(stderr, "%s\n", cairn_last_error());
        return 1;
    }
    sdf_shape whole = *sdf_shape_of(mesh);
    whole.parts = parts;

    rng random = {2};
    const struct {
        const char *name;
        cairn_shape *shape;
    } others[] = {{"itself", cairn_shape_retain(mesh)},
                  {"SDF cone", sdf_round(CAIRN_SDF_CONE, 0.3f, 0.5f)},
                  {"SDF cylinder", sdf_round(CAIRN_SDF_CYLINDER, 0.12f, 0.5f)},
                  {"box", cairn_shape_box((vec3){0.3f, 0.2f, 0.4f})},
                  {"sphere", cairn_shape_sphere(0.3f)},
                  {"hull of 32", random_rock(&random, 32, (dvec3){0.4, 0.3, 0.5})},
                  {"ellipsoid", cairn_shape_ellipsoid((vec3){0.4f, 0.3f, 0.2f})}};
    printf("%-14s %7s %9s %9s %8s %7s %12s %7s\n", "against", "cuboids", "contacts", "distance",
           "overlap", "missed", "octree only", "missed");
    for (int i = 0; i < COUNT_OF(others); i++) {
        run_pair(others[i].name, mesh, &whole.base, others[i].shape);
        cairn_shape_release(others[i].shape);
    }
    cairn__sdf_parts_destroy(parts, &mesh->allocator);
    cairn_shape_release(mesh);
    return 0;
}
