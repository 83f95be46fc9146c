/* Reads a baked SDF, with its size and checksum put right so that its contents are reached. A field
 * that is taken must give finite answers within its own ranges, and its shape must save to the same
 * bytes. */
#include "tests/fuzz/fuzz.h"

#include "base/hash.h"
#include "base/memory.h"
#include "narrowphase/sdf/field/baked.h"

enum { SIZE_AT = 16, WORD = 8, SAMPLES = 27 };

/* Finding a field's surface takes hundreds of times as long as reading it, and longer the finer it
 * is. So only one input in this many goes on to be a shape, and only if it is this coarse. */
enum { INPUTS_TO_A_SHAPE = 8, MOST_CELLS_ACROSS = 32 };

/* At the corners, edges, faces and centre of a box half as large again as its bounds. */
static void sample_around(const sdf_field *field)
{
    const vec3 centre = vec3_from(aabb_centre(&field->bounds));
    const vec3 half = vec3_from(aabb_half(&field->bounds));
    for (int i = 0; i < SAMPLES; i++) {
        const int x = i % 3 - 1, y = i / 3 % 3 - 1, z = i / 9 - 1;
        const vec3 point =
            vec3_along(centre, vec3_mul((vec3){(float)x, (float)y, (float)z}, half), 1.5f);
        const field_sample found = field_sample_at(field, point);
        CHECK(isfinite(found.value) && vec3_is_finite(found.gradient));
        const interval range = field_range(field, point, vec3_scale(half, 0.25f));
        CHECK(range.low <= found.value && found.value <= range.high);
    }
}

static void check_shape(const cairn_sdf_load_def *def)
{
    cairn_shape *shape = cairn_shape_sdf_load(def);
    if (!shape) {
        CHECK(cairn_last_status() == CAIRN_ERROR_FORMAT);
        return;
    }
    CHECK(isfinite(cairn_shape_mass(shape, 1).mass));
    void *again = malloc(def->size);
    CHECK(again && cairn_sdf_save(shape, again, def->size) == CAIRN_OK);
    CHECK(memcmp(again, def->bytes, def->size) == 0);
    free(again);
    cairn_shape_release(shape);
}

static void check_field(const cairn_sdf_load_def *def, bool with_shape)
{
    bake_report report;
    sdf_field *field = cairn__baked_field_read(def, &report);
    if (!field) {
        CHECK(cairn_last_status() == CAIRN_ERROR_FORMAT);
        return;
    }
    sample_around(field);
    if (with_shape && longest_side(&field->bounds) <= MOST_CELLS_ACROSS * (double)field->feature)
        check_shape(def);
    cairn__release(&def->allocator, field);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_field(&(cairn_sdf_load_def){.bytes = data, .size = size}, false);
    if (size < SIZE_AT + 2 * WORD) return 0;

    uint8_t *bytes = malloc(size);
    CHECK(bytes);
    memcpy(bytes, data, size);
    memcpy(bytes + SIZE_AT, &(uint64_t){size}, WORD);
    const uint64_t checksum = cairn__hash_bytes(0, bytes, size - WORD);
    memcpy(bytes + size - WORD, &checksum, WORD);
    check_field(&(cairn_sdf_load_def){.bytes = bytes, .size = size},
                checksum % INPUTS_TO_A_SHAPE == 0);
    free(bytes);
    return 0;
}
