/* Dual contouring (Ju, Losasso, Schaefer and Warren, 2002) on a uniform lattice: a vertex in each
 * cell that the surface crosses, and a quad across each edge that it crosses. Only blocks whose
 * range holds zero are sampled. */
#include "narrowphase/sdf/field/surface.h"

#include "base/simd.h"

enum {
    BLOCK = 8, /* cells a side */
    BLOCK_SIDE = BLOCK + 1,
    BLOCK_NODES = BLOCK_SIDE * BLOCK_SIDE * BLOCK_SIDE,
    PADDED_NODES = (BLOCK_NODES + MAX_LANES - 1) / MAX_LANES * MAX_LANES,
    FEWEST_CELLS = 8, /* across the thinnest side of the bounds */
    NO_VERTEX = -1
};

typedef struct block_vertices {
    int32_t of_cell[BLOCK][BLOCK][BLOCK];
} block_vertices;

typedef struct contour {
    const sdf_field *field;
    const cairn_allocator *allocator;
    vec3 origin, step;
    int cells[3], blocks[3];
    int32_t *block_slots; /* for each block, 1 + its place in `crossed`, or 0 */
    ARRAY(block_vertices) crossed;
    ARRAY(vec3) positions, normals;
    ARRAY(uint32_t) indices;
} contour;

static vec3 node_position(const contour *c, int x, int y, int z)
{
    return vec3_add(c->origin, vec3_mul((vec3){(float)x, (float)y, (float)z}, c->step));
}

static int32_t *block_slot(const contour *c, const int cell[3])
{
    return &c->block_slots[(cell[2] / BLOCK * c->blocks[1] + cell[1] / BLOCK) * c->blocks[0] +
                           cell[0] / BLOCK];
}

static int32_t vertex_of(const contour *c, const int cell[3])
{
    const int32_t slot = *block_slot(c, cell);
    if (slot == 0) return NO_VERTEX;
    return c->crossed.items[slot - 1].of_cell[cell[2] % BLOCK][cell[1] % BLOCK][cell[0] % BLOCK];
}

/* Nodes on the lattice's border count as outside, which closes the surface whatever the field. */
static void sample_block(const contour *c, const int first[3], float values[PADDED_NODES])
{
    float x[PADDED_NODES] = {0}, y[PADDED_NODES] = {0}, z[PADDED_NODES] = {0};
    bool border[BLOCK_NODES];
    int next = 0;
    for (int k = first[2]; k <= first[2] + BLOCK; k++)
        for (int j = first[1]; j <= first[1] + BLOCK; j++)
            for (int i = first[0]; i <= first[0] + BLOCK; i++, next++) {
                const vec3 node = node_position(c, i, j, k);
                x[next] = node.x;
                y[next] = node.y;
                z[next] = node.z;
                border[next] = i == 0 || j == 0 || k == 0 || i >= c->cells[0] || j >= c->cells[1] ||
                               k >= c->cells[2];
            }
    const field_batch batch = {.x = x, .y = y, .z = z, .value = values, .count = BLOCK_NODES};
    field_sample_batch(c->field, &batch, cairn__simd_best());
    for (int i = 0; i < BLOCK_NODES; i++) values[i] = border[i] ? fabsf(values[i]) : values[i];
}

/* How far the surface is from the middle of a diagonal. */
static float sag(const contour *c, int32_t from, int32_t to)
{
    const vec3 sum = vec3_add(c->positions.items[from], c->positions.items[to]);
    return fabsf(field_sample_at(c->field, vec3_scale(sum, 0.5f)).value);
}

/* Across the edge that leaves the cell's first corner along `axis`. */
static bool add_quad(contour *c, const int cell[3], int axis, bool leaves_solid)
{
    int32_t ring[4];
    int around[3] = {cell[0], cell[1], cell[2]};
    for (int i = 0; i < 4; i++) {
        ring[leaves_solid ? i : 3 - i] = vertex_of(c, around);
        around[(axis + 1 + i % 2) % 3] += i < 2 ? -1 : 1;
    }
    /* A user's field may be steeper than it claims, and so have had a block passed over. */
    if (min_int(min_int(ring[0], ring[1]), min_int(ring[2], ring[3])) == NO_VERTEX) return true;

    if (!ARRAY_RESERVE(c->allocator, c->indices, c->indices.count + 6)) return false;
    static const int HALVES[6] = {0, 1, 2, 0, 2, 3};
    const int turn = sag(c, ring[1], ring[3]) < sag(c, ring[0], ring[2]);
    for (int i = 0; i < 6; i++)
        c->indices.items[c->indices.count++] = (uint32_t)ring[(HALVES[i] + turn) % 4];
    return true;
}

/* `values` begins at the cell's first corner, within its block's. */
static bool contour_cell(contour *c, const int at[3], const float *values, int32_t *vertex)
{
    surface_cell cell;
    int inside = 0;
    for (int i = 0; i < 8; i++) {
        cell.corners[i] = values[(i & 1) + ((i >> 1 & 1) + (i >> 2) * BLOCK_SIDE) * BLOCK_SIDE];
        inside |= (cell.corners[i] < 0) << i;
    }
    *vertex = NO_VERTEX;
    if (inside == 0 || inside == 255) return true;

    cell.min = node_position(c, at[0], at[1], at[2]);
    cell.size = c->step;
    vec3 normal;
    const vec3 position = cairn__surface_vertex(c->field, &cell, &normal);
    *vertex = c->positions.count;
    if (!ARRAY_PUSH(c->allocator, c->positions, position) ||
        !ARRAY_PUSH(c->allocator, c->normals, normal))
        return false;
    for (int axis = 0; axis < 3; axis++)
        if ((inside >> (1 << axis) & 1) != (inside & 1) && !add_quad(c, at, axis, inside & 1))
            return false;
    return true;
}

static bool contour_block(contour *c, const int first[3])
{
    const vec3 min = node_position(c, first[0], first[1], first[2]);
    const vec3 half = vec3_scale(c->step, BLOCK / 2.0f);
    const interval range = field_range(c->field, vec3_add(min, half), half);
    if (range.low > 0 || range.high < 0) return true;

    float values[PADDED_NODES];
    sample_block(c, first, values);
    int inside = 0;
    for (int i = 0; i < BLOCK_NODES; i++) inside += values[i] < 0;
    if (inside == 0 || inside == BLOCK_NODES) return true;

    if (!ARRAY_RESERVE(c->allocator, c->crossed, c->crossed.count + 1)) return false;
    block_vertices *vertices = &c->crossed.items[c->crossed.count++];
    *block_slot(c, first) = c->crossed.count;
    for (int z = 0; z < BLOCK; z++)
        for (int y = 0; y < BLOCK; y++)
            for (int x = 0; x < BLOCK; x++)
                if (!contour_cell(c, (const int[]){first[0] + x, first[1] + y, first[2] + z},
                                  &values[(z * BLOCK_SIDE + y) * BLOCK_SIDE + x],
                                  &vertices->of_cell[z][y][x]))
                    return false;
    return true;
}

/* In this order, the cells around an edge are all done by the time it is reached. */
static bool contour_blocks(contour *c)
{
    for (int z = 0; z < c->cells[2]; z += BLOCK)
        for (int y = 0; y < c->cells[1]; y += BLOCK)
            for (int x = 0; x < c->cells[0]; x += BLOCK)
                if (!contour_block(c, (const int[]){x, y, z})) return false;
    return true;
}

bool cairn__surface_extract(const sdf_field *field, float spacing, const cairn_allocator *allocator,
                            field_surface *surface)
{
    /* The faces of the bounds, where the solid's often are, fall midway between nodes. */
    contour c = {.field = field, .allocator = allocator};
    const vec3 extent = vec3_from(dvec3_sub(field->bounds.max, field->bounds.min));
    float step[3];
    for (int axis = 0; axis < 3; axis++) {
        const int across = max_int((int)ceilf(vec3_at(extent, axis) / spacing), FEWEST_CELLS);
        step[axis] = vec3_at(extent, axis) / (float)across;
        c.cells[axis] = across + 1;
        c.blocks[axis] = across / BLOCK + 1;
    }
    c.step = (vec3){step[0], step[1], step[2]};
    c.origin = vec3_along(vec3_from(field->bounds.min), c.step, -0.5f);
    c.block_slots = cairn__allocate_zeroed(allocator, (size_t)c.blocks[0] * (size_t)c.blocks[1],
                                           (size_t)c.blocks[2] * sizeof(int32_t));

    const bool done = c.block_slots && contour_blocks(&c);
    cairn__release(allocator, c.block_slots);
    ARRAY_RELEASE(allocator, c.crossed);
    *surface = (field_surface){c.positions.items, c.normals.items,     c.indices.items,
                               c.positions.count, c.indices.count / 3, spacing};
    if (!done) cairn__surface_release(surface, allocator);
    return done;
}

void cairn__surface_release(field_surface *surface, const cairn_allocator *allocator)
{
    cairn__release(allocator, surface->positions);
    cairn__release(allocator, surface->normals);
    cairn__release(allocator, surface->indices);
    *surface = (field_surface){0};
}
