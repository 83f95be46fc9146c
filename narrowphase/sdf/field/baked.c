/* The baked format, which docs/sdf.md lays out. It holds only numbers that are safe at any value
 * once they are in range: every offset, and all else that follows from them, is worked out again.
 */
#include "narrowphase/sdf/field/baked.h"

#include "base/error.h"
#include "base/hash.h"
#include "narrowphase/sdf/field/grid.h"
#include "narrowphase/sdf/field/neural.h"

#include <string.h>

enum {
    VERSION = 1,
    MAGIC_SIZE = 8,
    HEADER_SIZE = MAGIC_SIZE + 2 * 4 + 8 + 6 * 8 + 4 * 4,
    GRID_HEADER_SIZE = 7 * 4,
    CHECKSUM_SIZE = 8
};

static const char MAGIC[MAGIC_SIZE] = {'C', 'a', 'i', 'r', 'n', 'S', 'D', 'F'};

/* Far above what training gives, and low enough that no sum or gradient overflows. */
static const float LARGEST_WEIGHT = 100;

/* A network that is this steep is no distance, and tracing it would crawl. */
static const float STEEPEST_NETWORK = 30;

/* Reading past the end gives zeros. */
typedef struct reader {
    const uint8_t *next, *end;
} reader;

static void put(uint8_t **next, uint64_t value, int size)
{
    for (int i = 0; i < size; i++) *(*next)++ = (uint8_t)(value >> 8 * i);
}

static void put_float(uint8_t **next, float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    put(next, bits, sizeof bits);
}

static void put_position(uint8_t **next, dvec3 position)
{
    uint64_t bits[3];
    memcpy(bits, &position, sizeof bits);
    for (int i = 0; i < 3; i++) put(next, bits[i], sizeof bits[i]);
}

static size_t bytes_left(const reader *r)
{
    return (size_t)(r->end - r->next);
}

static uint64_t take(reader *r, int size)
{
    uint64_t value = 0;
    for (int i = 0; i < size && r->next < r->end; i++) value |= (uint64_t)*r->next++ << 8 * i;
    return value;
}

static float take_float(reader *r)
{
    const uint32_t bits = (uint32_t)take(r, sizeof bits);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static dvec3 take_position(reader *r)
{
    uint64_t bits[3];
    for (int i = 0; i < 3; i++) bits[i] = take(r, sizeof bits[i]);
    dvec3 position;
    memcpy(&position, bits, sizeof position);
    return position;
}

/* Any count too large for an int comes out as the largest. */
static int take_count(reader *r)
{
    const uint64_t count = take(r, 4);
    return count < INT32_MAX ? (int)count : INT32_MAX;
}

static size_t bitmap_size(const grid_layout *layout)
{
    return ((size_t)grid_brick_count(layout) + 7) / 8;
}

static size_t saved_size(const sdf_field *field)
{
    if (field_is_exact(field)) return 0;
    if (field->kind == CAIRN_SDF_NEURAL)
        return HEADER_SIZE + NETWORK_WEIGHTS * sizeof(float) + CHECKSUM_SIZE;
    const grid_layout *layout = &((const grid_field *)field)->layout;
    return HEADER_SIZE + GRID_HEADER_SIZE + bitmap_size(layout) +
           (size_t)grid_node_count(layout) * sizeof(int16_t) + CHECKSUM_SIZE;
}

static void put_grid(uint8_t **next, const grid_field *grid)
{
    const grid_layout *layout = &grid->layout;
    for (int axis = 0; axis < 3; axis++) put_float(next, vec3_at(layout->origin, axis));
    put_float(next, layout->cell);
    for (int axis = 0; axis < 3; axis++) put(next, (uint64_t)layout->bricks[axis], 4);
    memset(*next, 0, bitmap_size(layout));
    for (int i = 0; i < grid_brick_count(layout); i++)
        (*next)[i / 8] |= (uint8_t)(!(grid->table[i] & COARSE_FLAG) << i % 8);
    *next += bitmap_size(layout);
    for (int i = 0; i < grid_node_count(layout); i++) put(next, (uint16_t)grid->nodes[i], 2);
}

cairn_status cairn_sdf_save(const cairn_shape *shape, void *buffer, size_t capacity)
{
    const sdf_shape *sdf = cairn__sdf_shape_check(shape);
    if (!sdf) return CAIRN_ERROR_ARGUMENT;
    const sdf_field *field = sdf->field;
    const size_t needed = saved_size(field);
    if (needed == 0)
        return cairn__fail(CAIRN_ERROR_UNSUPPORTED, "shape is not a bake, so it cannot be saved");
    if (!check_pointer(buffer, "buffer")) return CAIRN_ERROR_ARGUMENT;
    if (capacity < needed)
        return cairn__fail(CAIRN_ERROR_ARGUMENT, "capacity is %zu, but the shape needs %zu bytes",
                           capacity, needed);
    memcpy(buffer, MAGIC, MAGIC_SIZE);
    uint8_t *next = (uint8_t *)buffer + MAGIC_SIZE;
    put(&next, VERSION, 4);
    put(&next, field->kind, 4);
    put(&next, needed, 8);
    put_position(&next, field->bounds.min);
    put_position(&next, field->bounds.max);
    put(&next, (uint64_t)sdf->report.resolution, 4);
    put_float(&next, sdf->report.mean_error);
    put_float(&next, sdf->report.max_error);
    put_float(&next, sdf->report.thickened);
    if (field->kind == CAIRN_SDF_GRID) {
        put_grid(&next, (const grid_field *)field);
    } else {
        for (int i = 0; i < NETWORK_WEIGHTS; i++)
            put_float(&next, ((const neural_field *)field)->weights.all[i]);
    }
    put(&next, cairn__hash_bytes(0, buffer, needed - CHECKSUM_SIZE), CHECKSUM_SIZE);
    return CAIRN_OK;
}

/* Returns `sound`, and records the error if it is false. */
static bool require(bool sound, const char *flaw)
{
    if (!sound) cairn__fail(CAIRN_ERROR_FORMAT, "the baked SDF is damaged: %s", flaw);
    return sound;
}

/* The solid must lie within the grid, which may be a little out through rounding. */
static bool layout_is_sound(const grid_layout *layout, const aabb *bounds)
{
    const double cell = layout->cell;
    bool sound = cell >= MIN_SHAPE_SIZE / (2 * CAIRN_SDF_MAX_RESOLUTION) &&
                 cell <= MAX_SHAPE_SIZE && layout->bricks[0] % 2 == 0;
    for (int axis = 0; axis < 3; axis++) {
        const double origin = vec3_at(layout->origin, axis);
        const int bricks = layout->bricks[axis];
        sound = sound && bricks >= 1 && bricks <= MAX_BRICKS_A_SIDE &&
                origin - cell <= dvec3_at(bounds->min, axis) &&
                origin + cell * (bricks * BRICK_CELLS + 1) >= dvec3_at(bounds->max, axis);
    }
    return sound && cell <= longest_side(bounds);
}

/* The surface must stay in fine bricks, which keeps its size in proportion to the buffer's. */
static bool bricks_are_sound(const grid_field *grid, const uint8_t *fine_bits)
{
    const int count = grid_brick_count(&grid->layout);
    for (int i = 0; i < count; i++)
        if (grid->table[i] & COARSE_FLAG && grid->ranges[0][i].low < 0 &&
            grid->ranges[0][i].high >= 0)
            return false;
    return count % 8 == 0 || fine_bits[count / 8] >> count % 8 == 0;
}

static sdf_field *take_grid(reader *r, const aabb *bounds, const cairn_allocator *allocator)
{
    grid_layout layout = {0};
    layout.origin.x = take_float(r);
    layout.origin.y = take_float(r);
    layout.origin.z = take_float(r);
    layout.cell = take_float(r);
    for (int axis = 0; axis < 3; axis++) layout.bricks[axis] = take_count(r);
    if (!require(layout_is_sound(&layout, bounds), "its grid is out of range") ||
        !require(bytes_left(r) >= bitmap_size(&layout), "its grid claims more than it holds"))
        return NULL;
    const uint8_t *fine_bits = r->next;
    r->next += bitmap_size(&layout);
    for (int i = 0; i < grid_brick_count(&layout); i++)
        layout.fine_count += fine_bits[i / 8] >> i % 8 & 1;
    if (!require(layout.fine_count <= MAX_FINE_BRICKS &&
                     bytes_left(r) == (size_t)grid_node_count(&layout) * sizeof(int16_t),
                 "its nodes do not match its bricks"))
        return NULL;
    grid_field *grid = cairn__grid_create(&layout, bounds, fine_bits, allocator);
    if (!grid) return NULL;
    for (int i = 0; i < grid_node_count(&layout); i++)
        grid->nodes[i] = (int16_t)((int)(take(r, 2) ^ 0x8000) - 0x8000);
    cairn__grid_finish(grid);
    if (require(bricks_are_sound(grid, fine_bits), "its surface strays from its bricks"))
        return &grid->base;
    cairn__release(allocator, grid);
    return NULL;
}

static sdf_field *take_network(reader *r, const aabb *bounds, const cairn_allocator *allocator)
{
    if (!require(bytes_left(r) == NETWORK_WEIGHTS * sizeof(float), "its network is the wrong size"))
        return NULL;
    neural_field *neural = cairn__neural_create(bounds, allocator);
    if (!neural) return NULL;
    bool sound = true;
    for (int i = 0; i < NETWORK_WEIGHTS; i++) {
        neural->weights.all[i] = take_float(r);
        sound = sound && fabsf(neural->weights.all[i]) <= LARGEST_WEIGHT;
    }
    if (sound) cairn__neural_finish(neural);
    if (require(sound && neural->base.steepness <= STEEPEST_NETWORK,
                "its weights are out of range"))
        return &neural->base;
    cairn__release(allocator, neural);
    return NULL;
}

/* Checks the magic, version, size and checksum, and leaves `r` on the rest. */
static bool open_envelope(const cairn_sdf_load_def *def, reader *r, int *kind)
{
    const uint8_t *bytes = def->bytes;
    if (def->size < MAGIC_SIZE || memcmp(bytes, MAGIC, MAGIC_SIZE) != 0) {
        cairn__fail(CAIRN_ERROR_FORMAT, "these bytes are not a baked SDF");
        return false;
    }
    if (!require(def->size >= HEADER_SIZE + CHECKSUM_SIZE, "it is cut short")) return false;
    *r = (reader){bytes + MAGIC_SIZE, bytes + def->size - CHECKSUM_SIZE};
    const int version = take_count(r);
    if (version != VERSION) {
        cairn__fail(CAIRN_ERROR_FORMAT, "the baked SDF has version %d, and this library reads %d",
                    version, VERSION);
        return false;
    }
    *kind = take_count(r);
    const uint64_t size = take(r, 8);
    reader checksum = {r->end, r->end + CHECKSUM_SIZE};
    return require(size <= def->size, "it is cut short") &&
           require(size == def->size, "other bytes follow it") &&
           require(take(&checksum, CHECKSUM_SIZE) ==
                       cairn__hash_bytes(0, bytes, def->size - CHECKSUM_SIZE),
                   "its checksum is wrong");
}

static bool header_is_sound(const aabb *bounds, const bake_report *report)
{
    const aabb world = aabb_grown(&(aabb){0}, 2 * MAX_SHAPE_SIZE);
    return aabb_contains(&world, bounds) && shortest_side(bounds) > 0 &&
           longest_side(bounds) >= MIN_SHAPE_SIZE / 2 &&
           report->resolution <= CAIRN_SDF_MAX_RESOLUTION && report->mean_error >= 0 &&
           report->mean_error <= FLT_MAX && report->max_error >= 0 &&
           report->max_error <= FLT_MAX && report->thickened >= 0 && report->thickened <= 1;
}

cairn_sdf_load_def cairn_sdf_load_defaults(void)
{
    return (cairn_sdf_load_def){0};
}

sdf_field *cairn__baked_field_read(const cairn_sdf_load_def *def, bake_report *report)
{
    reader r;
    int kind;
    if (!open_envelope(def, &r, &kind)) return NULL;
    aabb bounds;
    bounds.min = take_position(&r);
    bounds.max = take_position(&r);
    report->resolution = take_count(&r);
    report->mean_error = take_float(&r);
    report->max_error = take_float(&r);
    report->thickened = take_float(&r);
    if (!require(header_is_sound(&bounds, report), "its header is out of range") ||
        !require(kind == CAIRN_SDF_GRID || kind == CAIRN_SDF_NEURAL, "its storage is unknown"))
        return NULL;
    return kind == CAIRN_SDF_GRID ? take_grid(&r, &bounds, &def->allocator)
                                  : take_network(&r, &bounds, &def->allocator);
}

cairn_shape *cairn_shape_sdf_load(const cairn_sdf_load_def *def)
{
    if (!check_pointer(def, "def") || !check_pointer(def->bytes, "bytes") ||
        !cairn__check_allocator(&def->allocator, "allocator"))
        return NULL;
    bake_report report;
    sdf_field *field = cairn__baked_field_read(def, &report);
    cairn_shape *shape = field ? cairn__baked_shape_create(field, &report, &def->allocator) : NULL;
    if (!shape && cairn_last_status() != CAIRN_ERROR_MEMORY)
        cairn__fail(CAIRN_ERROR_FORMAT, "%s", cairn_last_error());
    return shape;
}

static uint64_t fingerprint_of(const sdf_field *field)
{
    if (field->kind == CAIRN_SDF_NEURAL)
        return cairn__hash_bytes(field->kind, &((const neural_field *)field)->weights,
                                 sizeof(network));
    const grid_field *grid = (const grid_field *)field;
    return cairn__hash_bytes(cairn__hash_bytes(field->kind, &grid->layout, sizeof grid->layout),
                             grid->nodes, (size_t)grid_node_count(&grid->layout) * sizeof(int16_t));
}

cairn_shape *cairn__baked_shape_create(sdf_field *field, const bake_report *report,
                                       const cairn_allocator *allocator)
{
    cairn_shape *shape = cairn__sdf_shape_create(field, fingerprint_of(field), allocator);
    if (shape) ((sdf_shape *)shape)->report = *report;
    return shape;
}

cairn_status cairn_sdf_describe(const cairn_shape *shape, cairn_sdf_info *info)
{
    const sdf_shape *sdf = cairn__sdf_shape_check(shape);
    if (!sdf || !check_pointer(info, "info")) return CAIRN_ERROR_ARGUMENT;
    *info = (cairn_sdf_info){.kind = sdf->field->kind,
                             .resolution = sdf->report.resolution,
                             .feature_size = sdf->field->feature,
                             .mean_error = sdf->report.mean_error,
                             .max_error = sdf->report.max_error,
                             .thickened = sdf->report.thickened,
                             .saved_size = saved_size(sdf->field)};
    return CAIRN_OK;
}
