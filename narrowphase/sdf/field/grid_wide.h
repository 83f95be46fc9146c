/* A grid's value and gradient across lanes, by trilinear interpolation. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_GRID_WIDE_H
#define CAIRN_NARROWPHASE_SDF_FIELD_GRID_WIDE_H

#include "narrowphase/sdf/field/grid.h"

/* Where points are along one axis. */
typedef struct grid_place {
    wide brick;
    wide in_brick; /* cells, from 0 up to but short of BRICK_CELLS */
} grid_place;

/* Two nodes that are neighbours along x. */
typedef struct node_pair {
    wide between, rise;
} node_pair;

static inline wide whole_part(wide a)
{
    return wide_from_int(wide_truncate(a));
}

static inline wide between(wide a, wide b, wide share)
{
    return wide_add_mul(a, wide_sub(b, a), share);
}

static inline grid_place grid_locate(const grid_field *grid, wide within, int axis)
{
    const float last = (float)(grid->layout.bricks[axis] * BRICK_CELLS) * (1 - FLT_EPSILON);
    const wide offset = wide_sub(within, wide_set(vec3_at(grid->layout.origin, axis)));
    const wide cells = wide_min(wide_mul(offset, wide_set(grid->cells_per_metre)), wide_set(last));
    const wide brick = whole_part(wide_mul(cells, wide_set(1.0f / BRICK_CELLS)));
    return (grid_place){brick, wide_sub_mul(cells, brick, wide_set(BRICK_CELLS))};
}

static inline node_pair grid_pair(const grid_field *grid, wide_int bytes, wide share)
{
    const wide_int both = wide_int_gather(grid->nodes, bytes);
    const wide first = wide_from_int(wide_int_shift_right(wide_int_shift_left(both, 16), 16));
    const wide rise = wide_sub(wide_from_int(wide_int_shift_right(both, 16)), first);
    return (node_pair){wide_add_mul(first, rise, share), rise};
}

/* A number of nodes, as bytes. */
static inline wide_int node_bytes(wide nodes)
{
    return wide_int_shift_left(wide_truncate(nodes), 1);
}

/* In bytes: `fine` nodes where all the bits of `if_fine` are set, and `coarse` where none is. */
static inline wide_int node_stride(wide_int if_fine, int fine, int coarse)
{
    return wide_int_add(wide_int_set(2 * coarse),
                        wide_int_and(if_fine, wide_int_set(2 * (fine - coarse))));
}

static ALWAYS_INLINE wide_sample grid_sample_wide(const sdf_field *field, wide3 point)
{
    const grid_field *grid = (const grid_field *)field;
    const float bricks_x = (float)grid->layout.bricks[0], bricks_y = (float)grid->layout.bricks[1];
    const wide3 within = domain_clamp(&grid->domain, point);
    const grid_place x = grid_locate(grid, within.x, 0), y = grid_locate(grid, within.y, 1);
    const grid_place z = grid_locate(grid, within.z, 2);

    const wide row = wide_add_mul(y.brick, z.brick, wide_set(bricks_y));
    const wide_int brick =
        wide_int_add(wide_truncate(wide_mul(row, wide_set(bricks_x))), wide_truncate(x.brick));
    const wide_int entry = wide_int_gather(grid->table, wide_int_shift_left(brick, 2));

    /* All that can be is worked out while the table is read, since the nodes must wait for it. */
    const wide side = wide_set(BRICK_SIDE);
    const wide3 in_brick = {x.in_brick, y.in_brick, z.in_brick};
    const wide3 cell = {whole_part(x.in_brick), whole_part(y.in_brick), whole_part(z.in_brick)};
    const wide_int to_cell =
        node_bytes(wide_add_mul(cell.x, wide_add_mul(cell.y, cell.z, side), side));

    /* A coarse brick is one large cell, among nodes with other strides and another step. */
    const wide_int flag = wide_int_and(entry, wide_int_set(COARSE_FLAG));
    const wide_int if_fine = wide_int_add(flag, wide_int_set(-1));
    const wide_int low = wide_int_add(wide_int_and(entry, wide_int_set(~COARSE_FLAG)),
                                      wide_int_and(to_cell, if_fine));
    const wide_int next_y =
        node_stride(if_fine, BRICK_SIDE, grid_coarse_index(&grid->layout, 0, 1, 0));
    const wide_int next_z =
        node_stride(if_fine, BRICK_SIDE * BRICK_SIDE, grid_coarse_index(&grid->layout, 0, 0, 1));
    const wide_mask coarse = wide_less(wide_zero(), wide_from_int(flag));
    const wide per_cell = wide_select(coarse, wide_set(1.0f / BRICK_CELLS), wide_set(1));
    const wide step =
        wide_select(coarse, wide_set(grid->coarse_step), wide_set(1.0f / FINE_STEPS_PER_CELL));
    const wide3 share = wide3_select(coarse, wide3_scale(in_brick, wide_set(1.0f / BRICK_CELLS)),
                                     wide3_sub(in_brick, cell));

    const wide_int high = wide_int_add(low, next_z);
    const node_pair a = grid_pair(grid, low, share.x), c = grid_pair(grid, high, share.x);
    const node_pair b = grid_pair(grid, wide_int_add(low, next_y), share.x);
    const node_pair d = grid_pair(grid, wide_int_add(high, next_y), share.x);

    const wide below = between(a.between, b.between, share.y);
    const wide above = between(c.between, d.between, share.y);
    const wide3 rise = {
        between(between(a.rise, b.rise, share.y), between(c.rise, d.rise, share.y), share.z),
        between(wide_sub(b.between, a.between), wide_sub(d.between, c.between), share.z),
        wide_sub(above, below)};
    const wide_sample found = {
        wide_mul(between(below, above, share.z), wide_mul(step, wide_set(grid->layout.cell))),
        wide3_scale(rise, wide_mul(step, per_cell))};
    return domain_extend(&grid->domain, found, wide3_sub(point, within));
}

#endif
