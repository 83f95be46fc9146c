/* A sparse grid of distances. Space is cut into bricks of four cells a side. A brick near the
 * surface keeps all 125 of its nodes, so that no cell straddles two bricks; any other is a single
 * cell of a coarse lattice. One table says where each brick's first node is, and two nodes that
 * are neighbours along x are one 32-bit word: a sample anywhere is five gathers and no branch. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_GRID_H
#define CAIRN_NARROWPHASE_SDF_FIELD_GRID_H

#include "narrowphase/sdf/field/domain.h"

enum {
    BRICK_CELLS = 4,
    BRICK_SIDE = BRICK_CELLS + 1,
    BRICK_NODES = BRICK_SIDE * BRICK_SIDE * BRICK_SIDE,
    FINE_STEPS_PER_CELL = 2048, /* so a fine node holds up to 16 cells either way */
    COARSE_FLAG = 1,            /* in a table entry, whose other bits are an even byte offset */
    MAX_FINE_BRICKS = 4 << 20,  /* a gigabyte, which keeps byte offsets within 31 bits */
    MAX_BRICKS_A_SIDE = CAIRN_SDF_MAX_RESOLUTION / BRICK_CELLS + 4,
    MAX_RANGE_LEVELS = 10
};

/* What a grid covers. */
typedef struct grid_layout {
    vec3 origin;
    float cell;
    int bricks[3]; /* even along x, which keeps a row's start exact in a float */
    int fine_count;
} grid_layout;

/* Of a block of bricks, in coarse steps. */
typedef struct node_range {
    int16_t low, high;
} node_range;

typedef struct grid_field {
    sdf_field base;
    grid_layout layout;
    field_domain domain;
    float cells_per_metre;
    float coarse_step; /* in cells */
    int32_t *table;    /* for each brick, x fastest */
    int16_t *nodes;    /* the coarse lattice, then each fine brick; x fastest in both */
    node_range *ranges[MAX_RANGE_LEVELS]; /* level n has blocks of 2^n bricks a side */
} grid_field;

static inline int grid_brick_count(const grid_layout *layout)
{
    return layout->bricks[0] * layout->bricks[1] * layout->bricks[2];
}

static inline int grid_coarse_count(const grid_layout *layout)
{
    return (layout->bricks[0] + 1) * (layout->bricks[1] + 1) * (layout->bricks[2] + 1);
}

static inline int grid_node_count(const grid_layout *layout)
{
    return grid_coarse_count(layout) + layout->fine_count * BRICK_NODES;
}

static inline int grid_coarse_index(const grid_layout *layout, int x, int y, int z)
{
    return (z * (layout->bricks[1] + 1) + y) * (layout->bricks[0] + 1) + x;
}

/* `fine_bits` has a bit for each brick, lowest first, of which layout->fine_count are set. The
 * caller fills in the nodes, with fine bricks in that order, and then finishes the grid. */
grid_field *cairn__grid_create(const grid_layout *layout, const aabb *bounds,
                               const uint8_t *fine_bits, const cairn_allocator *allocator);
void cairn__grid_finish(grid_field *grid);

#endif
