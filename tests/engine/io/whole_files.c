/* Files are read whole, and written whole or not at all. */
#include "tests/engine/io/samples.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>

static void expect_contents(scratch_path path, const char *text)
{
    cairn_file *file = cairn_file_load(path.text, NULL);
    REQUIRE(file);
    assert_int_equal(file->size, strlen(text));
    assert_string_equal(file->bytes, text);
    cairn_file_destroy(file);
}

static void expect_no_draft(void)
{
    assert_int_not_equal(access(scratch_path_of("out.0.part").text, F_OK), 0);
}

TEST(a_file_appears_only_when_it_is_committed)
{
    const scratch_path path = write_scratch_text("out", "old");
    cairn_writer *dropped = cairn_writer_create(path.text), *kept = cairn_writer_create(path.text);
    assert_ok(cairn_writer_write(dropped, "lost", 4));
    assert_ok(cairn_writer_write(kept, "new", 3));
    cairn_writer_discard(dropped);
    expect_contents(path, "old");
    assert_ok(cairn_writer_commit(kept));
    expect_contents(path, "new");
    expect_no_draft();
}

TEST(a_full_disk_leaves_the_old_file)
{
    static const char LARGE[100000];
    const scratch_path path = write_scratch_text("out", "old");
    struct rlimit usual;
    REQUIRE(getrlimit(RLIMIT_FSIZE, &usual) == 0 && signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    /* The first fails as it is flushed, and the second as it is written. */
    for (size_t size = 200; size <= sizeof LARGE; size *= 500) {
        REQUIRE(setrlimit(RLIMIT_FSIZE, &(struct rlimit){100, usual.rlim_max}) == 0);
        const cairn_status status = cairn_file_save(path.text, LARGE, size);
        REQUIRE(setrlimit(RLIMIT_FSIZE, &usual) == 0);
        assert_int_equal(status, CAIRN_ERROR_IO);
        assert_error_names(path.text);
        expect_contents(path, "old");
        expect_no_draft();
    }
}

TEST(saving_follows_a_link_and_keeps_permissions)
{
    const scratch_path real = write_scratch_text("real", "old"), link = scratch_path_of("link");
    REQUIRE(chmod(real.text, 0600) == 0 && symlink(real.text, link.text) == 0);
    assert_ok(cairn_file_save(link.text, "new", 3));
    expect_contents(real, "new");
    struct stat status;
    REQUIRE(stat(real.text, &status) == 0);
    assert_int_equal(status.st_mode & 0777, 0600);
}

TEST(what_cannot_be_a_file_is_refused)
{
    const scratch_path folder = scratch_path_of(""), lost = scratch_path_of("no/such");
    assert_int_equal(cairn_file_save(folder.text, "", 0), CAIRN_ERROR_IO);
    assert_int_equal(cairn_file_save(lost.text, "", 0), CAIRN_ERROR_IO);
    assert_null(cairn_file_load(lost.text, NULL));
    assert_error_names("no/such: cannot read");
    assert_null(cairn_file_load(folder.text, NULL));
    assert_error_names("folder");
}

TEST(a_file_past_the_limit_is_refused_unread)
{
    const scratch_path path = write_scratch_text("huge.stl", "");
    REQUIRE(truncate(path.text, 2000000001) == 0);
    assert_null(cairn_mesh_file_load(path.text, NULL));
    assert_error_names("2000 MB");
    assert_null(cairn_scene_load(path.text, NULL));
    assert_int_equal(cairn_last_status(), CAIRN_ERROR_LIMIT);
}

static void release_nothing(void *context, void *memory)
{
    (void)context;
    (void)memory;
}

TEST(bad_arguments_are_named)
{
    REQUIRE(!cairn_file_load(NULL, NULL) && !cairn_mesh_file_load(NULL, NULL) &&
            !cairn_scene_load(NULL, NULL) && !cairn_pair_file_load(NULL, NULL) &&
            !cairn_writer_create(NULL));
    assert_error_names("path is null");
    assert_int_equal(cairn_file_save(scratch_path_of("out").text, NULL, 1), CAIRN_ERROR_ARGUMENT);
    assert_error_names("bytes");
    assert_int_equal(cairn_writer_write(NULL, "", 1), CAIRN_ERROR_ARGUMENT);
    assert_int_equal(cairn_writer_commit(NULL), CAIRN_ERROR_ARGUMENT);
    assert_error_names("writer");
    assert_null(cairn_scene_create_world(NULL, NULL, NULL, NULL));
    assert_error_names("scene");
    assert_null(cairn_file_load("a", &(cairn_load_def){.allocator.release = release_nothing}));
    assert_error_names("def.allocator");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_appears_only_when_it_is_committed),
        cmocka_unit_test(a_full_disk_leaves_the_old_file),
        cmocka_unit_test(saving_follows_a_link_and_keeps_permissions),
        cmocka_unit_test(what_cannot_be_a_file_is_refused),
        cmocka_unit_test(a_file_past_the_limit_is_refused_unread),
        cmocka_unit_test(bad_arguments_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
