/* Filling a sparse grid: the coarse lattice, then which bricks are near the surface, then those. */
#include "base/error.h"
#include "narrowphase/sdf/field/bake/block.h"

/* Cells between the solid and the edge of the grid. */
static const float MARGIN_CELLS = 2;

/* A brick is fine if its centre is within this many cells of the surface: half its diagonal, and a
 * band of nearly two cells more. Its corners are then within the second figure. */
static const float FINE_WITHIN = 5.4f, CORNERS_WITHIN = 9;

typedef struct grid_baker {
    mesh_distance mesh;
    grid_layout layout; /* in the solid's frame */
    int blocks[3];      /* that cover the coarse lattice */
    float *coarse;      /* in cells */
    bool *is_fine;
    uint8_t *fine_bits;
    grid_field *grid;
} grid_baker;

static aabb skin_bounds(const mesh_skin *skin)
{
    aabb bounds = aabb_empty();
    for (const facet *f = skin->facets.items; f < skin->facets.items + skin->facets.count; f++)
        for (int i = 0; i < 3; i++) {
            const dvec3 reach = {f->thickened, f->thickened, f->thickened};
            const aabb corner = aabb_around(dvec3_from(f->corners[i]), reach);
            bounds = aabb_union(&bounds, &corner);
        }
    return bounds;
}

static grid_layout layout_around(const aabb *bounds, float cell)
{
    grid_layout layout = {.cell = cell};
    float half[3];
    for (int axis = 0; axis < 3; axis++) {
        const float cells = 2 * ((float)dvec3_at(aabb_half(bounds), axis) / cell + MARGIN_CELLS);
        layout.bricks[axis] = (int)ceilf(cells / BRICK_CELLS);
        if (axis == 0) layout.bricks[axis] += layout.bricks[axis] % 2;
        half[axis] = (float)(layout.bricks[axis] * BRICK_CELLS) * cell / 2;
    }
    layout.origin = vec3_sub(vec3_from(aabb_centre(bounds)), (vec3){half[0], half[1], half[2]});
    return layout;
}

/* Item `index` of a box of `size`, x fastest, scaled by `stride` and moved by `from`. */
static void place_of(int index, const int size[3], int stride, const int from[3], int place[3])
{
    for (int axis = 0; axis < 3; axis++) {
        place[axis] = from[axis] + stride * (index % size[axis]);
        index /= size[axis];
    }
}

static const int AT_ZERO[3] = {0, 0, 0}, BLOCK_SIZE[3] = {BRICK_SIDE, BRICK_SIDE, BRICK_SIDE};

static node_block coarse_block(const grid_baker *b, int index)
{
    node_block block = {.origin = b->layout.origin, .spacing = BRICK_CELLS * b->layout.cell};
    place_of(index, b->blocks, BRICK_SIDE, AT_ZERO, block.first);
    return block;
}

/* Whether a block's node is within the bricks, or, with `extra` 1, within their corners. */
static bool node_within(const grid_baker *b, const node_block *block, int node, int extra,
                        int at[3])
{
    place_of(node, BLOCK_SIZE, 1, block->first, at);
    const int *bricks = b->layout.bricks;
    return at[0] < bricks[0] + extra && at[1] < bricks[1] + extra && at[2] < bricks[2] + extra;
}

static float *coarse_at(const grid_baker *b, const int at[3])
{
    return &b->coarse[grid_coarse_index(&b->layout, at[0], at[1], at[2])];
}

static void measure_coarse(void *context, int begin, int end, int worker)
{
    (void)worker;
    const grid_baker *b = context;
    for (int index = begin; index < end; index++) {
        const node_block block = coarse_block(b, index);
        float values[BRICK_NODES];
        cairn__block_measure(&b->mesh, &block, values);
        for (int i = 0, at[3]; i < BRICK_NODES; i++)
            if (node_within(b, &block, i, 1, at)) *coarse_at(b, at) = values[i] / b->layout.cell;
    }
}

static interval corner_range(const grid_baker *b, const int brick[3])
{
    interval range = {FLT_MAX, -FLT_MAX};
    for (int i = 0, at[3]; i < 8; i++) {
        place_of(i, (const int[]){2, 2, 2}, 1, brick, at);
        range = (interval){min_float(range.low, *coarse_at(b, at)),
                           max_float(range.high, *coarse_at(b, at))};
    }
    return range;
}

static void choose_fine(void *context, int begin, int end, int worker)
{
    (void)worker;
    const grid_baker *b = context;
    const int *bricks = b->layout.bricks;
    for (int index = begin; index < end; index++) {
        node_block centres = coarse_block(b, index);
        centres.origin = vec3_along(centres.origin, (vec3){1, 1, 1}, centres.spacing / 2);
        float values[BRICK_NODES];
        bool measured = false;
        for (int i = 0, at[3]; i < BRICK_NODES; i++) {
            if (!node_within(b, &centres, i, 0, at)) continue;
            const interval corners = corner_range(b, at);
            if (corners.low > CORNERS_WITHIN || corners.high < -CORNERS_WITHIN) continue;
            if (!measured) cairn__block_measure(&b->mesh, &centres, values);
            measured = true;
            b->is_fine[(at[2] * bricks[1] + at[1]) * bricks[0] + at[0]] =
                fabsf(values[i]) < FINE_WITHIN * b->layout.cell ||
                (corners.low <= 0 && corners.high >= 0);
        }
    }
}

static int16_t rounded_node(float steps)
{
    return (int16_t)floorf(clamp_float(steps, -INT16_MAX, INT16_MAX) + 0.5f);
}

/* Interpolation overshoots a convex distance by an eighth of its second difference. Taking that
 * from the nodes keeps the coarse field from claiming more room than there is. */
static float lowered_coarse(const grid_baker *b, const int at[3])
{
    const float *node = coarse_at(b, at);
    const float sign = *node < 0 ? -1 : 1;
    float overshoot = 0;
    for (int axis = 0, stride = 1; axis < 3; stride *= b->layout.bricks[axis++] + 1) {
        if (at[axis] > 0 && at[axis] < b->layout.bricks[axis])
            overshoot += max_float(sign * (node[-stride] + node[stride] - 2 * *node), 0) / 8;
    }
    return *node - sign * min_float(overshoot, fabsf(*node) / 2);
}

static void store_coarse(const grid_baker *b)
{
    const int *bricks = b->layout.bricks;
    const int size[3] = {bricks[0] + 1, bricks[1] + 1, bricks[2] + 1};
    for (int i = 0, at[3]; i < grid_coarse_count(&b->layout); i++) {
        place_of(i, size, 1, AT_ZERO, at);
        const float steps = lowered_coarse(b, at) / b->grid->coarse_step;
        b->grid->nodes[i] = rounded_node(steps < 0 ? min_float(steps, -1) : steps); /* same side */
    }
}

static void measure_fine(void *context, int begin, int end, int worker)
{
    (void)worker;
    const grid_baker *b = context;
    for (int brick = begin; brick < end; brick++) {
        if (!b->is_fine[brick]) continue;
        node_block block = {.origin = b->layout.origin, .spacing = b->layout.cell};
        place_of(brick, b->layout.bricks, BRICK_CELLS, AT_ZERO, block.first);
        float values[BRICK_NODES];
        cairn__block_measure(&b->mesh, &block, values);
        int16_t *nodes = &b->grid->nodes[b->grid->table[brick] / 2];
        for (int i = 0; i < BRICK_NODES; i++)
            nodes[i] = rounded_node(values[i] / b->layout.cell * FINE_STEPS_PER_CELL);
    }
}

static bool create_grid(grid_baker *b, const aabb *bounds, const cairn_allocator *allocator)
{
    const mesh_solid *solid = b->mesh.solid;
    grid_layout placed = b->layout;
    placed.origin = vec3_from(dvec3_along(solid->centre, dvec3_from(placed.origin), solid->size));
    placed.cell = (float)((double)placed.cell * solid->size);
    for (int i = 0; i < grid_brick_count(&placed); i++) {
        b->fine_bits[i / 8] |= (uint8_t)(b->is_fine[i] << i % 8);
        placed.fine_count += b->is_fine[i];
    }
    if (placed.fine_count > MAX_FINE_BRICKS) {
        cairn__fail(CAIRN_ERROR_LIMIT, "at this resolution the grid would be over a gigabyte");
        return false;
    }
    const aabb placed_bounds = {dvec3_along(solid->centre, bounds->min, solid->size),
                                dvec3_along(solid->centre, bounds->max, solid->size)};
    b->grid = cairn__grid_create(&placed, &placed_bounds, b->fine_bits, allocator);
    return b->grid != NULL;
}

static bool fill(grid_baker *b, const aabb *bounds, bake_job *job)
{
    for (int axis = 0; axis < 3; axis++) b->blocks[axis] = b->layout.bricks[axis] / BRICK_SIDE + 1;
    const int blocks = b->blocks[0] * b->blocks[1] * b->blocks[2];
    if (!cairn__bake_loop(job, 0.1f, blocks, 1, measure_coarse, b) ||
        !cairn__bake_loop(job, 0.05f, blocks, 1, choose_fine, b) ||
        !create_grid(b, bounds, job->allocator) ||
        !cairn__bake_loop(job, 0.75f, grid_brick_count(&b->layout), 16, measure_fine, b))
        return false;
    store_coarse(b);
    cairn__grid_finish(b->grid);
    return true;
}

grid_field *cairn__grid_bake(const mesh_solid *solid, const mesh_skin *skin, float cell,
                             bake_job *job)
{
    const aabb bounds = skin_bounds(skin);
    grid_baker b = {.mesh = {solid, skin, LANES_SELECT(cairn__nearest_kernel, job->simd)},
                    .layout = layout_around(&bounds, cell)};
    const size_t bricks = (size_t)grid_brick_count(&b.layout);
    b.coarse = cairn__allocate(job->allocator, (size_t)grid_coarse_count(&b.layout), sizeof(float));
    b.is_fine = cairn__allocate_zeroed(job->allocator, bricks, sizeof(bool));
    b.fine_bits = cairn__allocate_zeroed(job->allocator, bricks / 8 + 1, 1);
    if (!b.coarse || !b.is_fine || !b.fine_bits || !fill(&b, &bounds, job)) {
        cairn__release(job->allocator, b.grid);
        b.grid = NULL;
    }
    cairn__release(job->allocator, b.coarse);
    cairn__release(job->allocator, b.is_fine);
    cairn__release(job->allocator, b.fine_bits);
    return b.grid;
}
