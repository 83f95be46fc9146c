/* Laying out a sparse grid, and bounding its values with a pyramid of ranges. */
#include "base/memory.h"
#include "narrowphase/sdf/field/grid_wide.h"
#include "narrowphase/sdf/field/kernels.h"

/* A range reads at most this many blocks of the pyramid along each axis. */
enum { WIDEST_SPAN = 4 };

/* The cells, bricks or blocks from `first` to `last`, both included. */
typedef struct span {
    int first[3], last[3];
} span;

static int blocks_along(const grid_layout *layout, int axis, int level)
{
    return ((layout->bricks[axis] - 1) >> level) + 1;
}

static int block_index(const grid_layout *layout, int level, int x, int y, int z)
{
    return (z * blocks_along(layout, 1, level) + y) * blocks_along(layout, 0, level) + x;
}

static int block_count(const grid_layout *layout, int level)
{
    return block_index(layout, level, 0, 0, blocks_along(layout, 2, level));
}

static span span_shifted(span s, int by)
{
    for (int axis = 0; axis < 3; axis++) {
        s.first[axis] >>= by;
        s.last[axis] >>= by;
    }
    return s;
}

static int span_width(const span *s)
{
    return 1 + max_int(s->last[0] - s->first[0],
                       max_int(s->last[1] - s->first[1], s->last[2] - s->first[2]));
}

static interval interval_union(interval a, interval b)
{
    return (interval){min_float(a.low, b.low), max_float(a.high, b.high)};
}

/* In cells: over the part of `cells` that lies in the brick. */
static interval brick_range(const grid_field *grid, const int brick[3], const span *cells)
{
    const grid_layout *layout = &grid->layout;
    const int32_t entry = grid->table[block_index(layout, 0, brick[0], brick[1], brick[2])];
    const bool coarse = entry & COARSE_FLAG;
    const int next_y = coarse ? grid_coarse_index(layout, 0, 1, 0) : BRICK_SIDE;
    const int next_z = coarse ? grid_coarse_index(layout, 0, 0, 1) : BRICK_SIDE * BRICK_SIDE;
    span nodes = {{0, 0, 0}, {1, 1, 1}};
    for (int axis = 0; axis < 3 && !coarse; axis++) {
        nodes.first[axis] = max_int(cells->first[axis] - brick[axis] * BRICK_CELLS, 0);
        nodes.last[axis] = min_int(cells->last[axis] - brick[axis] * BRICK_CELLS + 1, BRICK_CELLS);
    }
    int low = INT16_MAX, high = INT16_MIN;
    for (int z = nodes.first[2]; z <= nodes.last[2]; z++)
        for (int y = nodes.first[1]; y <= nodes.last[1]; y++)
            for (int x = nodes.first[0]; x <= nodes.last[0]; x++) {
                const int node = grid->nodes[entry / 2 + z * next_z + y * next_y + x];
                low = min_int(low, node);
                high = max_int(high, node);
            }
    const float step = coarse ? grid->coarse_step : 1.0f / FINE_STEPS_PER_CELL;
    return (interval){(float)low * step, (float)high * step};
}

static interval cells_range(const grid_field *grid, const span *cells, const span *bricks)
{
    interval all = {FLT_MAX, -FLT_MAX};
    for (int z = bricks->first[2]; z <= bricks->last[2]; z++)
        for (int y = bricks->first[1]; y <= bricks->last[1]; y++)
            for (int x = bricks->first[0]; x <= bricks->last[0]; x++)
                all = interval_union(all, brick_range(grid, (const int[]){x, y, z}, cells));
    return all;
}

static node_range blocks_range(const grid_field *grid, int level, const span *blocks)
{
    int low = INT16_MAX, high = INT16_MIN;
    for (int z = blocks->first[2]; z <= blocks->last[2]; z++)
        for (int y = blocks->first[1]; y <= blocks->last[1]; y++) {
            const node_range *row =
                &grid->ranges[level][block_index(&grid->layout, level, 0, y, z)];
            for (int x = blocks->first[0]; x <= blocks->last[0]; x++) {
                low = min_int(low, row[x].low);
                high = max_int(high, row[x].high);
            }
        }
    return (node_range){(int16_t)low, (int16_t)high};
}

static int cell_along(const grid_field *grid, vec3 point, int axis)
{
    const grid_place place = grid_locate(grid, vec3_at(point, axis), axis);
    return (int)place.brick * BRICK_CELLS + (int)place.in_brick;
}

static interval range_within(const sdf_field *field, vec3 min, vec3 max)
{
    const grid_field *grid = (const grid_field *)field;
    span cells;
    for (int axis = 0; axis < 3; axis++) {
        cells.first[axis] = cell_along(grid, min, axis);
        cells.last[axis] = cell_along(grid, max, axis);
    }
    span blocks = span_shifted(cells, lowest_bit(BRICK_CELLS));
    interval found;
    if (span_width(&cells) <= BRICK_CELLS) {
        found = cells_range(grid, &cells, &blocks);
    } else {
        int level = 0;
        for (; span_width(&blocks) > WIDEST_SPAN; level++) blocks = span_shifted(blocks, 1);
        const node_range steps = blocks_range(grid, level, &blocks);
        found =
            (interval){(float)steps.low * grid->coarse_step, (float)steps.high * grid->coarse_step};
    }
    /* A step of slack covers the rounding of the interpolation. */
    const float slack = 1.0f / FINE_STEPS_PER_CELL;
    return (interval){(found.low - slack) * grid->layout.cell,
                      (found.high + slack) * grid->layout.cell};
}

static interval range(const sdf_field *field, vec3 centre, vec3 half)
{
    return cairn__domain_range(field, &((const grid_field *)field)->domain, range_within, centre,
                               half);
}

static void sample_batch(const sdf_field *field, const field_batch *batch, cairn_simd simd)
{
    LANES_SELECT(cairn__field_kernels, simd)->grid(field, batch);
}

static field_sample sample_point(const sdf_field *field, vec3 point)
{
    return only_sample(grid_sample_wide(field, wide3_set(point)));
}

static const field_methods GRID_METHODS = {sample_batch, sample_point, range};

/* The finest power of two at which a node can hold the grid's diagonal. */
static float coarse_step_of(const grid_layout *layout)
{
    const vec3 bricks = {(float)layout->bricks[0], (float)layout->bricks[1],
                         (float)layout->bricks[2]};
    float step = 1.0f / FINE_STEPS_PER_CELL;
    while (step * INT16_MAX < vec3_length(bricks) * BRICK_CELLS) step *= 2;
    return step;
}

static void fill_table(grid_field *grid, const uint8_t *fine_bits)
{
    const grid_layout *layout = &grid->layout;
    int brick = 0, next_fine = grid_coarse_count(layout);
    for (int z = 0; z < layout->bricks[2]; z++)
        for (int y = 0; y < layout->bricks[1]; y++)
            for (int x = 0; x < layout->bricks[0]; x++, brick++) {
                const bool fine = fine_bits[brick / 8] >> (brick % 8) & 1;
                grid->table[brick] =
                    fine ? 2 * next_fine : 2 * grid_coarse_index(layout, x, y, z) + COARSE_FLAG;
                next_fine += fine ? BRICK_NODES : 0;
            }
}

grid_field *cairn__grid_create(const grid_layout *layout, const aabb *bounds,
                               const uint8_t *fine_bits, const cairn_allocator *allocator)
{
    size_t range_count = 0;
    for (int level = 0; level < MAX_RANGE_LEVELS; level++)
        range_count += (size_t)block_count(layout, level);
    const size_t size = sizeof(grid_field) + (size_t)grid_brick_count(layout) * sizeof(int32_t) +
                        range_count * sizeof(node_range) +
                        (size_t)grid_node_count(layout) * sizeof(int16_t);
    grid_field *grid = cairn__allocate(allocator, 1, size);
    if (!grid) return NULL;

    const vec3 bricks = {(float)layout->bricks[0], (float)layout->bricks[1],
                         (float)layout->bricks[2]};
    const vec3 corner = vec3_along(layout->origin, bricks, BRICK_CELLS * layout->cell);
    *grid = (grid_field){.base = {&GRID_METHODS, CAIRN_SDF_GRID, *bounds, layout->cell, 1},
                         .layout = *layout,
                         .domain = domain_around(bounds, layout->origin, corner),
                         .cells_per_metre = 1 / layout->cell,
                         .coarse_step = coarse_step_of(layout),
                         .table = (int32_t *)(grid + 1)};
    node_range *next = (node_range *)(grid->table + grid_brick_count(layout));
    for (int level = 0; level < MAX_RANGE_LEVELS; level++) {
        grid->ranges[level] = next;
        next += block_count(layout, level);
    }
    grid->nodes = (int16_t *)next;
    fill_table(grid, fine_bits);
    return grid;
}

static node_range measure_block(const grid_field *grid, int level, const int block[3])
{
    if (level == 0) {
        const span everything = {{0, 0, 0}, {INT16_MAX, INT16_MAX, INT16_MAX}};
        const interval cells = brick_range(grid, block, &everything);
        return (node_range){(int16_t)floorf(cells.low / grid->coarse_step),
                            (int16_t)ceilf(cells.high / grid->coarse_step)};
    }
    span below;
    for (int axis = 0; axis < 3; axis++) {
        below.first[axis] = 2 * block[axis];
        below.last[axis] =
            min_int(2 * block[axis] + 1, blocks_along(&grid->layout, axis, level - 1) - 1);
    }
    return blocks_range(grid, level - 1, &below);
}

void cairn__grid_finish(grid_field *grid)
{
    for (int level = 0; level < MAX_RANGE_LEVELS; level++) {
        node_range *next = grid->ranges[level];
        for (int z = 0; z < blocks_along(&grid->layout, 2, level); z++)
            for (int y = 0; y < blocks_along(&grid->layout, 1, level); y++)
                for (int x = 0; x < blocks_along(&grid->layout, 0, level); x++)
                    *next++ = measure_block(grid, level, (const int[]){x, y, z});
    }
}
