/* From a user's triangles to a shape: the solid, its skin, a grid, and perhaps a network. */
#include "base/error.h"
#include "narrowphase/sdf/field/bake/block.h"
#include "narrowphase/sdf/field/bake/train.h"
#include "narrowphase/sdf/field/baked.h"
#include "narrowphase/sdf/field/probe.h"

enum { ERROR_SAMPLES = 10000, TRAINING_STEPS = 24000 };

/* The resolutions that are chosen for a user. At the usual one, a rounded solid is within a few
 * thousandths of its size, and takes about 2 MB. A slender solid takes finer cells until its area
 * is the usual count of them; one with thin walls, no more than the largest. */
static const double USUAL_RESOLUTION = 128, FINEST_FOR_SLENDER = 256, FINEST_FOR_WALLS = 384;
static const double USUAL_AREA = 32768, LARGEST_AREA = 262144;

/* With this many cells across a wall, each side's slope is untouched by the other's. */
static const double WALL_CELLS = 2.2;

/* The share of a neural bake's time that its grid takes. */
static const float GRID_SHARE = 0.15f;

static int choose_resolution(const mesh_solid *solid)
{
    const double usual =
        clamp_double(sqrt(USUAL_AREA / solid->area), USUAL_RESOLUTION, FINEST_FOR_SLENDER);
    const double finest = clamp_double(sqrt(LARGEST_AREA / solid->area), usual, FINEST_FOR_WALLS);
    const double wall = cairn__solid_wall_thickness(solid, (float)(WALL_CELLS / usual));
    return (int)floor(WALL_CELLS / max_double(wall, WALL_CELLS / finest) + 0.5);
}

static bake_report measure_errors(const sdf_field *field, const mesh_solid *solid,
                                  const mesh_skin *skin)
{
    const double area = facets_area(skin->facets.items, skin->facets.count);
    area_walk walk = {
        .facets = skin->facets.items, .count = skin->facets.count, .stride = area / ERROR_SAMPLES};
    double sum = 0;
    float worst = 0;
    int thickened = 0;
    for (int i = 0; i < ERROR_SAMPLES; i++) {
        const facet *f = area_walk_to(&walk, i);
        const dvec3 unscaled = dvec3_from(facet_point(f, even_spread(i)));
        const vec3 on_mesh = vec3_from(dvec3_along(solid->centre, unscaled, solid->size));
        vec3 on_field = on_mesh;
        const float left = fabsf(cairn__field_project(field, &on_field, field->feature).value);
        const float error = vec3_length(vec3_sub(on_field, on_mesh)) + left;
        sum += (double)error;
        worst = max_float(worst, error);
        thickened += f->thickened > 0;
    }
    return (bake_report){.mean_error = (float)(sum / ERROR_SAMPLES),
                         .max_error = worst,
                         .thickened = (float)thickened / ERROR_SAMPLES};
}

static bool build_solid(mesh_solid *solid, bake_job *job)
{
    return cairn__bake_report(job, 0) && cairn__solid_weld(solid, job) &&
           cairn__facet_tree_build(&solid->tree, solid->facets, solid->facet_count,
                                   job->allocator) &&
           cairn__solid_orient(solid, job) && cairn__solid_sum_sources(solid, job->allocator);
}

static void release_solid(mesh_solid *solid, const cairn_allocator *allocator)
{
    cairn__release(allocator, solid->facets);
    cairn__release(allocator, solid->links);
    cairn__facet_tree_release(&solid->tree, allocator);
    cairn__release(allocator, solid->sources);
}

/* Takes over the grid. */
static sdf_field *store(grid_field *grid, bake_job *job)
{
    if (!grid || job->def->storage == CAIRN_SDF_GRID) return (sdf_field *)grid;
    job->end = 1;
    sdf_field *trained = cairn__neural_train(&grid->base, TRAINING_STEPS, job);
    cairn__release(job->allocator, grid);
    return trained;
}

static sdf_field *bake_field(bake_job *job, bake_report *report)
{
    mesh_solid solid = {0};
    mesh_skin skin = {0};
    sdf_field *field = NULL;
    if (build_solid(&solid, job)) {
        const int resolution =
            job->def->resolution ? job->def->resolution : choose_resolution(&solid);
        const float cell = 1 / (float)resolution;
        if (cairn__skin_build(&skin, &solid, cell, job))
            field = store(cairn__grid_bake(&solid, &skin, cell, job), job);
        if (field) *report = measure_errors(field, &solid, &skin);
        if (field && field->kind == CAIRN_SDF_GRID) report->resolution = resolution;
    }
    cairn__skin_release(&skin, job->allocator);
    release_solid(&solid, job->allocator);
    return field;
}

static bool check_def(const cairn_sdf_bake_def *def)
{
    if (!check_pointer(def, "def") || !cairn__check_positive(def->vertex_count, "vertex_count") ||
        !cairn__check_positive(def->triangle_count, "triangle_count") ||
        !check_pointer(def->vertices, "vertices") || !check_pointer(def->indices, "indices") ||
        !cairn__check_allocator(&def->allocator, "allocator"))
        return false;
    if (def->storage != CAIRN_SDF_GRID && def->storage != CAIRN_SDF_NEURAL) {
        cairn__fail(CAIRN_ERROR_ARGUMENT, "storage must be CAIRN_SDF_GRID or CAIRN_SDF_NEURAL");
        return false;
    }
    if (def->triangle_count > CAIRN_SDF_MAX_TRIANGLES) {
        cairn__fail(CAIRN_ERROR_LIMIT, "triangle_count is %d, past the limit of %d",
                    def->triangle_count, CAIRN_SDF_MAX_TRIANGLES);
        return false;
    }
    if (def->resolution > CAIRN_SDF_MAX_RESOLUTION) {
        cairn__fail(CAIRN_ERROR_LIMIT, "resolution is %d, past the limit of %d", def->resolution,
                    CAIRN_SDF_MAX_RESOLUTION);
        return false;
    }
    return def->resolution == 0 || cairn__check_range(def->resolution, CAIRN_SDF_MIN_RESOLUTION,
                                                      CAIRN_SDF_MAX_RESOLUTION, "resolution");
}

cairn_sdf_bake_def cairn_sdf_bake_defaults(void)
{
    return (cairn_sdf_bake_def){.storage = CAIRN_SDF_GRID};
}

cairn_shape *cairn_shape_sdf_bake(const cairn_sdf_bake_def *def)
{
    if (!check_def(def)) return NULL;
    bake_job job = {.def = def,
                    .allocator = &def->allocator,
                    .simd = cairn__simd_resolve(def->simd),
                    .end = def->storage == CAIRN_SDF_NEURAL ? GRID_SHARE : 1};
    if (job.simd == CAIRN_SIMD_AUTO) return NULL;
    job.pool = cairn__tasks_create(&def->threads, job.allocator);
    if (!job.pool) return NULL;
    bake_report report = {0};
    sdf_field *field = bake_field(&job, &report);
    cairn__tasks_destroy(job.pool);

    cairn_shape *shape = field ? cairn__baked_shape_create(field, &report, job.allocator) : NULL;
    job.stage_start = job.stage_end = 1;
    if (!shape || cairn__bake_report(&job, 1)) return shape;
    cairn_shape_release(shape);
    return NULL;
}
