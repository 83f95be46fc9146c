/* Scenes and meshes as people save them read the same as clean ones. */
#include "tests/engine/io/samples.h"

#include <locale.h>

typedef struct form {
    const char *line_end;
    int width; /* of a code unit */
    bool big_endian, marked;
} form;

typedef struct encoded {
    char bytes[8192];
    size_t size;
} encoded;

static void put_unit(encoded *text, form how, uint32_t unit)
{
    for (int i = 0; i < how.width; i++)
        text->bytes[text->size++] = (char)(unit >> 8 * (how.big_endian ? how.width - 1 - i : i));
}

/* `ascii` may have an @, which stands for U+1FAA8, a rock. */
static scratch_path save_as(const char *name, const char *ascii, form how)
{
    static const uint32_t MARKS[][4] = {{0xef, 0xbb, 0xbf}, {0xfeff}, {0xfeff}};
    static const uint32_t ROCKS[][5] = {{0xf0, 0x9f, 0xaa, 0xa8}, {0xd83e, 0xdea8}, {0x1faa8}};
    encoded text = {0};
    for (const uint32_t *unit = MARKS[how.width / 2]; how.marked && *unit; unit++)
        put_unit(&text, how, *unit);
    for (; *ascii; ascii++) {
        if (*ascii == '@')
            for (const uint32_t *unit = ROCKS[how.width / 2]; *unit; unit++)
                put_unit(&text, how, *unit);
        else if (*ascii == '\n')
            for (const char *c = how.line_end; *c; c++) put_unit(&text, how, (uint32_t)*c);
        else
            put_unit(&text, how, (uint32_t)*ascii);
    }
    return write_scratch(name, text.bytes, text.size);
}

#define ROCK "\xf0\x9f\xaa\xa8"

static void expect_same_in(form how)
{
    expect_corner(save_as(ROCK ".OBJ", "# @\n" CORNER_OBJ, how));
    expect_corner(save_as("a.Stl", CORNER_STL, how));
    expect_corner(save_as("a.PLY", CORNER_PLY, how));

    const char *json =
        "{\"shapes\": {\"@\": {\"type\": \"hull\", \"mesh\": \".\\\\@.OBJ\", \"scale\": 0.5}},\n"
        " \"bodies\": [{\"shape\": \"@\", \"name\": \"@\", \"friction\": 0.25}]}\n";
    cairn_scene *scene = cairn_scene_load(save_as("a.json", json, how).text, NULL);
    REQUIRE(scene);
    assert_string_equal(scene->bodies[0].name, ROCK);
    assert_near(scene->bodies[0].def.surface.material.friction, 0.25, 0);
    assert_near(cairn_shape_mass(scene->bodies[0].def.shape, 8).mass, CORNER_VOLUME, 1e-5);
    cairn_scene_destroy(scene);

    assert_null(cairn_scene_load(save_as("a.json", "{\n\n \"@\": 1}", how).text, NULL));
    assert_error_names("a.json:3:2: " ROCK);
    assert_null(cairn_mesh_file_load(save_as("a.obj", "v 0 0 0\n\nv 0,5 0 0\n", how).text, NULL));
    assert_error_names("a.obj:3: ");
}

TEST(any_encoding_and_line_end_reads_the_same)
{
    static const char *const LINE_ENDS[] = {"\n", "\r\n", "\r"};
    for (int end = 0; end < 3; end++)
        for (int width = 1; width <= 4; width *= 2)
            for (int flags = 0; flags < 4; flags++)
                expect_same_in((form){LINE_ENDS[end], width, flags & 1, flags & 2});
}

TEST(a_locale_with_decimal_commas_changes_nothing)
{
    if (!setlocale(LC_NUMERIC, "de_DE") && !setlocale(LC_NUMERIC, "de_DE.UTF-8")) skip();
    assert_string_equal(localeconv()->decimal_point, ",");
    expect_same_in((form){"\n", .width = 1});
    expect_corner(write_scratch_text("a.obj", "v 0 0 0\nv 1.50000000000000000001 0 0\nv 0 2.5 0\n"
                                              "v 0 0 3.5\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"));
    assert_non_null(setlocale(LC_NUMERIC, "C"));
}

TEST(broken_utf16_is_refused)
{
    assert_null(cairn_mesh_file_load(write_scratch("a.obj", "\xff\xfev\0 \0\0\xd8", 8).text, NULL));
    assert_error_names("UTF-16");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_encoding_and_line_end_reads_the_same),
        cmocka_unit_test(a_locale_with_decimal_commas_changes_nothing),
        cmocka_unit_test(broken_utf16_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
