/* The baked format. The samples of version 1 are a box of half extents (0.5, 0.25, 0.25), as a grid
 * of resolution 8 and as a network; they must load for as long as the library lasts. */
#include "fields.h"

#include "base/hash.h"

#include <stdio.h>

enum { CHECKSUM_SIZE = 8, VERSION_AT = 8, HEADERS_END = 120 };

typedef struct buffer {
    uint8_t bytes[1 << 16];
    size_t size;
} buffer;

static buffer stored, copy;

static void read_sample(const char *storage)
{
    char path[1024];
    (void)snprintf(path, sizeof path, SOURCE_DIR "/tests/narrowphase/sdf/field/%s_v1.sdf", storage);
    FILE *file = fopen(path, "rb");
    REQUIRE(file);
    stored.size = fread(stored.bytes, 1, sizeof stored.bytes, file);
    assert_int_equal(fclose(file), 0);
}

static cairn_shape *load_with(const void *from, cairn_allocator allocator)
{
    cairn_sdf_load_def def = cairn_sdf_load_defaults();
    def.bytes = ((const buffer *)from)->bytes;
    def.size = ((const buffer *)from)->size;
    def.allocator = allocator;
    return cairn_shape_sdf_load(&def);
}

static cairn_shape *load(const buffer *from)
{
    return load_with(from, (cairn_allocator){0});
}

static void save(const cairn_shape *shape, buffer *to)
{
    to->size = info_of(shape).saved_size;
    assert_ok(cairn_sdf_save(shape, to->bytes, sizeof to->bytes));
}

static void assert_refused(const buffer *from)
{
    assert_null(load(from));
    assert_int_equal(cairn_last_status(), CAIRN_ERROR_FORMAT);
}

static void renew_checksum(buffer *b)
{
    const uint64_t checksum = cairn__hash_bytes(0, b->bytes, b->size - CHECKSUM_SIZE);
    memcpy(b->bytes + b->size - CHECKSUM_SIZE, &checksum, CHECKSUM_SIZE);
}

TEST(the_stored_samples_load_and_save_again_as_they_were)
{
    for (cairn_sdf_kind kind = CAIRN_SDF_GRID; kind <= CAIRN_SDF_NEURAL; kind++) {
        read_sample(kind == CAIRN_SDF_GRID ? "grid" : "neural");
        cairn_shape *shape = load(&stored);
        REQUIRE(shape);
        assert_int_equal(info_of(shape).kind, kind);
        assert_near(value_of(shape, 0.1, 0.3, 0), 0.05, 2e-3);
        assert_near(shape->volume, 0.25, 0.02);
        save(shape, &copy);
        assert_int_equal(copy.size, stored.size);
        assert_memory_equal(copy.bytes, stored.bytes, stored.size);
        cairn_shape_release(shape);
    }
}

TEST(a_loaded_shape_is_the_shape_that_was_saved)
{
    static soup mesh;
    add_ball(&mesh, 0.5, 2);
    cairn_shape *baked = bake(&mesh, 14);
    save(baked, &copy);
    assert_int_equal(cairn_sdf_save(baked, stored.bytes, copy.size - 1), CAIRN_ERROR_ARGUMENT);
    assert_int_equal(cairn_sdf_save(baked, NULL, copy.size), CAIRN_ERROR_ARGUMENT);
    cairn_shape *loaded = load(&copy);
    REQUIRE(loaded);
    assert_int_equal(loaded->fingerprint, baked->fingerprint);
    assert_near(loaded->volume, baked->volume, 0);
    assert_near(info_of(loaded).max_error, info_of(baked).max_error, 0);
    assert_int_equal(info_of(loaded).resolution, 14);
    cairn_shape_release(loaded);
    cairn_shape_release(baked);
}

TEST(any_changed_byte_or_other_length_is_refused)
{
    read_sample("grid");
    copy = stored;
    for (size_t i = 0; i < stored.size; i++) {
        copy.bytes[i] ^= (uint8_t)(1 << i % 8);
        assert_refused(&copy);
        copy.bytes[i] = stored.bytes[i];
    }
    for (copy.size = 0; copy.size < stored.size + 9; copy.size++)
        if (copy.size != stored.size) assert_refused(&copy);
}

TEST(a_later_version_is_named)
{
    read_sample("grid");
    stored.bytes[VERSION_AT] = 2;
    assert_refused(&stored);
    assert_error_names("version 2");
}

TEST(a_wrong_header_with_a_right_checksum_is_refused_or_makes_a_sound_shape)
{
    read_sample("grid");
    static const uint32_t WORDS[] = {0,          3,          0x7fffffff, 0xffffffff,
                                     0x7f800000, 0x4f000000, 0xbf000000};
    for (size_t at = VERSION_AT; at < HEADERS_END; at += 4)
        for (int i = 0; i < COUNT_OF(WORDS); i++) {
            copy = stored;
            memcpy(copy.bytes + at, &WORDS[i], sizeof WORDS[i]);
            renew_checksum(&copy);
            cairn_shape *shape = load(&copy);
            if (shape)
                assert_between(shape->volume, 1e-3, 2);
            else
                assert_int_equal(cairn_last_status(), CAIRN_ERROR_FORMAT);
            cairn_shape_release(shape);
        }
    read_sample("neural");
    memset(stored.bytes + HEADERS_END, 0xff, 4);
    renew_checksum(&stored);
    assert_refused(&stored);
    assert_error_names("weights");
}

TEST(loading_survives_each_allocation_failing)
{
    read_sample("grid");
    assert_survives_each_allocation_failing(load_with, &stored);

    /* Only a network's first allocation is its own. The rest are as for a grid, and slow to reach.
     */
    read_sample("neural");
    counting_heap heap = {.failing_call = 1};
    assert_null(load_with(&stored, heap_allocator(&heap)));
    assert_int_equal(cairn_last_status(), CAIRN_ERROR_MEMORY);
    assert_int_equal(shared_load(&heap.live_bytes), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_stored_samples_load_and_save_again_as_they_were),
        cmocka_unit_test(a_loaded_shape_is_the_shape_that_was_saved),
        cmocka_unit_test(any_changed_byte_or_other_length_is_refused),
        cmocka_unit_test(a_later_version_is_named),
        cmocka_unit_test(a_wrong_header_with_a_right_checksum_is_refused_or_makes_a_sound_shape),
        cmocka_unit_test(loading_survives_each_allocation_failing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
