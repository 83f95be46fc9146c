/* The height field. Each item of its tree is a square block of cells, so that the tree takes no
 * more memory than the heights do. */
#include "narrowphase/level/making.h"

#include "base/error.h"
#include "base/hash.h"
#include "narrowphase/shapes/triangle_builder.h"

#include <cairn/level.h>

enum { MAX_SAMPLES = 1 << 27, BLOCK_CELLS = 4 };

/* Up to this many cells, reading them is quicker than descending the tree. */
enum { FEW_CELLS = 64 };

/* With more along a side, floats could not keep neighbouring samples well apart. */
enum { MAX_SIDE = 1 << 20 };

typedef struct heightfield_shape {
    level_shape level;
    float *heights;
    bool *holes;
    int columns, rows, block_columns;
    float spacing[2];
} heightfield_shape;

typedef struct cell_range {
    int first, end;
} cell_range;

static float place_of(int sample, int samples, float spacing)
{
    return (float)(2 * sample - (samples - 1)) * 0.5f * spacing;
}

static vec3 sample_at(const heightfield_shape *field, int column, int row)
{
    return (vec3){place_of(column, field->columns, field->spacing[0]),
                  field->heights[row * field->columns + column],
                  place_of(row, field->rows, field->spacing[1])};
}

/* Those of the cells `r`, along one axis, that reach into the stretch from `low` to `high`. */
static cell_range cells_between(cell_range r, int samples, float spacing, double low, double high)
{
    /* A quarter of a cell covers the rounding of a sample's place. */
    const double middle = 0.5 * (samples - 1), per_metre = 1 / (double)spacing;
    const double first = low * per_metre + middle - 0.25, end = high * per_metre + middle + 1.25;
    r.end = min_int(r.end, samples - 1);
    r = (cell_range){(int)clamp_double(first, r.first, r.end),
                     (int)clamp_double(end, r.first, r.end)};
    if (r.first < r.end && (double)place_of(r.first + 1, samples, spacing) < low) r.first++;
    if (r.first < r.end && (double)place_of(r.end - 1, samples, spacing) > high) r.end--;
    return r;
}

static cell_range columns_in(const heightfield_shape *field, cell_range r, const aabb *region)
{
    return cells_between(r, field->columns, field->spacing[0], region->min.x, region->max.x);
}

static cell_range rows_in(const heightfield_shape *field, cell_range r, const aabb *region)
{
    return cells_between(r, field->rows, field->spacing[1], region->min.z, region->max.z);
}

static bool visit_cells(const heightfield_shape *field, cell_range columns, cell_range rows,
                        const aabb *region, piece_visitor *visit, void *context)
{
    for (int row = rows.first; row < rows.end; row++) {
        for (int column = columns.first; column < columns.end; column++) {
            const int cell = row * (field->columns - 1) + column;
            if (field->holes && field->holes[cell]) continue;
            const vec3 first = sample_at(field, column, row);
            const vec3 last = sample_at(field, column + 1, row + 1);
            level_piece halves[2] = {{.corners = {first, sample_at(field, column, row + 1), last}},
                                     {.corners = {first, last, sample_at(field, column + 1, row)}}};
            for (int i = 0; i < 2; i++) {
                if (!triangle_meets(halves[i].corners, region)) continue;
                halves[i].key = (uint32_t)(2 * cell + i);
                halves[i].material = triangle_material(&field->level, halves[i].key);
                if (!visit(context, &halves[i])) return false;
            }
        }
    }
    return true;
}

static cell_range cells_of(int block)
{
    return (cell_range){BLOCK_CELLS * block, BLOCK_CELLS * (block + 1)};
}

static bool visit_block(const level_shape *level, uint32_t item, const aabb *region,
                        piece_visitor *visit, void *context)
{
    const heightfield_shape *field = (const heightfield_shape *)level;
    return visit_cells(field, columns_in(field, cells_of((int)item % field->block_columns), region),
                       rows_in(field, cells_of((int)item / field->block_columns), region), region,
                       visit, context);
}

static bool search(const level_shape *level, const aabb *region, piece_visitor *visit,
                   void *context)
{
    const heightfield_shape *field = (const heightfield_shape *)level;
    const cell_range all = {0, MAX_SIDE};
    const cell_range columns = columns_in(field, all, region), rows = rows_in(field, all, region);
    if ((columns.end - columns.first) * (rows.end - rows.first) > FEW_CELLS)
        return cairn__level_search_tree(level, region, visit, context);
    return visit_cells(field, columns, rows, region, visit, context);
}

static bool grow_bounds(void *context, const level_piece *piece)
{
    aabb *bounds = context;
    for (int i = 0; i < 3; i++) *bounds = aabb_with_point(bounds, dvec3_from(piece->corners[i]));
    return true;
}

static bool block_bounds(const level_shape *level, uint32_t item, aabb *bounds)
{
    *bounds = aabb_empty();
    const aabb everywhere = {bounds->max, bounds->min};
    visit_block(level, item, &everywhere, grow_bounds, bounds);
    return bounds->min.x <= bounds->max.x;
}

static dvec3 smooth_normal(const heightfield_shape *field, int column, int row)
{
    const vec3 along_x = vec3_sub(sample_at(field, min_int(column + 1, field->columns - 1), row),
                                  sample_at(field, max_int(column - 1, 0), row));
    const vec3 along_z = vec3_sub(sample_at(field, column, min_int(row + 1, field->rows - 1)),
                                  sample_at(field, column, max_int(row - 1, 0)));
    return dvec3_unit_or(dvec3_cross(dvec3_from(along_z), dvec3_from(along_x)), (dvec3){0, 1, 0});
}

static bool tessellate(const cairn_shape *shape, triangle_builder *builder)
{
    const heightfield_shape *field = (const heightfield_shape *)shape;
    const uint32_t first = (uint32_t)builder->vertices.count, stride = (uint32_t)field->columns;
    for (int row = 0; row < field->rows; row++)
        for (int column = 0; column < field->columns; column++)
            cairn__builder_vertex(builder, dvec3_from(sample_at(field, column, row)),
                                  smooth_normal(field, column, row));
    for (int cell = 0; cell < (field->rows - 1) * (field->columns - 1); cell++) {
        if (field->holes && field->holes[cell]) continue;
        const uint32_t corner = first + (uint32_t)(cell + cell / (field->columns - 1));
        cairn__builder_triangle(builder, corner, corner + stride, corner + stride + 1);
        cairn__builder_triangle(builder, corner, corner + stride + 1, corner + 1);
    }
    return !builder->failed;
}

static void destroy(cairn_shape *shape)
{
    const heightfield_shape *field = (const heightfield_shape *)shape;
    cairn__release(&shape->allocator, field->heights);
    cairn__release(&shape->allocator, field->holes);
    cairn__level_destroy(shape);
}

static const shape_methods METHODS = {.visit_parts = cairn__level_visit_parts,
                                      .cast_ray = cairn__level_cast_ray,
                                      .tessellate = tessellate,
                                      .destroy = destroy};

cairn_heightfield_def cairn_heightfield_defaults(void)
{
    return (cairn_heightfield_def){.spacing_x = 1, .spacing_z = 1};
}

static bool check_spacing(float spacing, int samples, const char *name)
{
    return cairn__check_range(spacing, (float)MIN_SHAPE_SIZE, 2 * MAX_SHAPE_SIZE / (samples - 1),
                              name);
}

static bool check_geometry(const cairn_heightfield_def *def)
{
    if (!cairn__check_level_count(def->columns, 2, MAX_SIDE, "columns") ||
        !cairn__check_level_count(def->rows, 2, MAX_SIDE, "rows") ||
        !cairn__check_level_count((int64_t)def->columns * def->rows, 4, MAX_SAMPLES,
                                  "columns times rows") ||
        !check_spacing(def->spacing_x, def->columns, "spacing_x") ||
        !check_spacing(def->spacing_z, def->rows, "spacing_z") ||
        !check_pointer(def->heights, "heights"))
        return false;
    for (int i = 0; i < def->columns * def->rows; i++)
        if (!cairn__check_level_point((vec3){0, def->heights[i], 0}, "heights", i)) return false;
    return true;
}

static int blocks_along(int samples)
{
    return (samples - 2) / BLOCK_CELLS + 1;
}

cairn_shape *cairn_shape_heightfield(const cairn_heightfield_def *def)
{
    if (!check_pointer(def, "def") || !check_geometry(def)) return NULL;
    const int cells = (def->columns - 1) * (def->rows - 1);
    const material_table table = {def->materials, def->material_count, def->triangle_materials,
                                  2 * cells};
    if (!cairn__check_material_table(&table)) return NULL;
    heightfield_shape *field =
        cairn__shape_allocate(CAIRN_SHAPE_HEIGHTFIELD, &METHODS, sizeof *field, &def->allocator);
    if (!field) return NULL;

    level_shape *level = &field->level;
    level->visit_item = visit_block;
    level->search = search;
    field->columns = def->columns;
    field->rows = def->rows;
    field->block_columns = blocks_along(def->columns);
    field->spacing[0] = def->spacing_x;
    field->spacing[1] = def->spacing_z;
    level->base.fingerprint =
        cairn__hash_bytes((uint64_t)def->columns, field->spacing, sizeof field->spacing);
    field->heights = cairn__level_keep(level, def->heights,
                                       (size_t)def->columns * (size_t)def->rows, sizeof(float));
    if (def->holes)
        field->holes = cairn__level_keep(level, def->holes, (size_t)cells, sizeof(bool));
    if (field->heights && (field->holes || !def->holes) &&
        cairn__level_keep_materials(level, &table) &&
        cairn__level_finish(level, field->block_columns * blocks_along(def->rows), 1, block_bounds))
        return &level->base;
    cairn_shape_release(&level->base);
    return NULL;
}
