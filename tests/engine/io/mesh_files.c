/* OBJ, STL, PLY and glTF: their forms, their faults, and memory running out. */
#include "tests/engine/io/samples.h"

#include "base/scalar.h"
#include "tests/support/allocator.h"
#include "tests/support/random.h"

static const float POINTS[4][3] = {{0, 0, 0}, {1.5f, 0, 0}, {0, 2.5f, 0}, {0, 0, 3.5f}};
static const uint32_t FACES[4][3] = {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}};

typedef struct bytes {
    char data[1024];
    size_t size;
    bool big_endian;
} bytes;

static void put_word(bytes *to, uint32_t word)
{
    for (int i = 0; i < 4; i++)
        to->data[to->size++] = (char)(word >> 8 * (to->big_endian ? 3 - i : i));
}

static void put_point(bytes *to, const float point[3])
{
    uint32_t words[3];
    memcpy(words, point, sizeof words);
    for (int i = 0; i < 3; i++) put_word(to, words[i]);
}

static bytes binary_stl(uint32_t claimed)
{
    bytes file = {"solid, though it is binary", .size = 80};
    put_word(&file, claimed);
    for (int i = 0; i < 4; i++, file.size += 2) {
        put_point(&file, POINTS[0]);
        for (int k = 0; k < 3; k++) put_point(&file, POINTS[FACES[i][k]]);
    }
    return file;
}

static bytes binary_ply(const char *header, bool big_endian)
{
    bytes file = {.size = strlen(header), .big_endian = big_endian};
    memcpy(file.data, header, file.size);
    for (int i = 0; i < 4; i++) put_point(&file, POINTS[i]);
    for (int i = 0; i < 4; i++) {
        file.data[file.size++] = 3;
        for (int k = 0; k < 3; k++) put_word(&file, FACES[i][k]);
    }
    return file;
}

static void expect_refusal(scratch_path path, const char *words)
{
    assert_null(cairn_mesh_file_load(path.text, NULL));
    assert_error_names(path.text);
    assert_error_names(words);
}

TEST(obj_reads_as_exporters_write_it)
{
    expect_corner(write_scratch_text(
        "a.obj",
        "# a comment \\\nmtllib C:\\maps\\\nv 0 0 0 1\nv\t+1.5E0  -0 0. 0.2 0.4 0.6\n"
        "vt 0 0\nvn nan 1 0\nv 0 \\\n .25e+1 0 # why\ng part\nf -3/1/1 -1// -2//1\n"
        "f 1 2 4\nl 1 2\nf 1 2\nv 0 0 3.50000000000000000000000001\nv 9 9 9\nf 1 4 3\nf 2 3 4"));
}

TEST(numbers_round_as_the_c_library_rounds_them)
{
    static char text[200000];
    static float expected[3000];
    rng random = {5};
    size_t size = 0;
    for (int i = 0; i < 3000; i++) {
        const double value =
            random_between(&random, -1, 1) * pow(10, random_below(&random, 70) - 35);
        size += (size_t)snprintf(text + size, 4, "%s", i % 3 ? " " : "\nv ");
        const char *start = text + size;
        size += (size_t)snprintf(text + size, 40, "%.*g", 1 + random_below(&random, 24), value);
        expected[i] = (float)strtod(start, NULL);
    }
    cairn_mesh_file *cloud = cairn_mesh_file_load(write_scratch_text("a.obj", text).text, NULL);
    REQUIRE(cloud);
    assert_int_equal(cloud->triangle_count, 0);
    assert_int_equal(cloud->vertex_count, 1000);
    assert_memory_equal(cloud->vertices, expected, sizeof expected);
    cairn_mesh_file_destroy(cloud);
}

/* Overlapping or reversed triangles would add up to more than the polygon's area. */
static void expect_area(const char *obj, int triangles, double area)
{
    cairn_mesh_file *mesh = cairn_mesh_file_load(write_scratch_text("a.obj", obj).text, NULL);
    REQUIRE(mesh);
    assert_int_equal(mesh->triangle_count, triangles);
    double sum = 0;
    for (int i = 0; i < triangles; i++)
        sum += dvec3_length(dvec3_cross(dvec3_sub(corner_of(mesh, i, 1), corner_of(mesh, i, 0)),
                                        dvec3_sub(corner_of(mesh, i, 2), corner_of(mesh, i, 0))));
    assert_near(sum / 2, area, 1e-5 * area);
    cairn_mesh_file_destroy(mesh);
}

TEST(concave_polygons_keep_their_area)
{
    rng random = {9};
    for (int round = 0; round < 100; round++) {
        const int count = 4 + random_below(&random, 60);
        const dmat3 turn = dmat3_from_quat(random_rotation(&random));
        const double wedge = 2 * PI / count;
        double radii[64] = {0}, area = 0;
        char obj[8192];
        size_t size = 0;
        for (int i = 0; i < count; i++) {
            radii[i] = random_between(&random, 0.1, 1);
            const dvec3 p = dmat3_apply(
                &turn, (dvec3){radii[i] * cos(i * wedge), radii[i] * sin(i * wedge), 0});
            size += (size_t)snprintf(obj + size, 80, "v %.9g %.9g %.9g\n", p.x, p.y, p.z);
        }
        for (int i = 0; i < count; i++) {
            area += radii[i] * radii[(i + 1) % count] * sin(wedge) / 2;
            size += (size_t)snprintf(obj + size, 16, "%s %d", i ? "" : "f", i + 1);
        }
        expect_area(obj, count - 2, area);
    }
}

TEST(a_polygon_may_bridge_to_a_hole_and_have_straight_corners)
{
    expect_area("v 0 0 0\nv 2 0 0\nv 4 0 0\nv 4 4 0\nv 0 4 0\nv 1 1 0\nv 1 3 0\nv 3 3 0\nv 3 1 0\n"
                "f 1 2 3 4 5 1 6 7 8 9 6\n",
                9, 12);
}

TEST(stl_reads_as_text_and_as_binary)
{
    expect_corner(
        write_scratch_text("a.stl", " SOLID\tone\nendsolid\nsolid\n" CORNER_FACETS "endsolid"));
    const bytes file = binary_stl(4);
    expect_corner(write_scratch("a.stl", file.data, file.size));
    expect_corner(write_scratch("a.stl", file.data, file.size + 2));
}

TEST(ply_reads_in_both_byte_orders)
{
    const bytes little = binary_ply(PLY_HEADER("binary_little_endian"), false);
    const bytes big = binary_ply(PLY_HEADER("binary_big_endian"), true);
    expect_corner(write_scratch("a.ply", little.data, little.size));
    expect_corner(write_scratch("a.ply", big.data, big.size));
}

TEST(ply_takes_strips_and_elements_in_any_order)
{
    expect_corner(write_scratch_text(
        "a.ply", "ply\nformat ascii 1.0\nMade by hand\nelement tristrips 1\n"
                 "property list int int vertex_indices\nelement vertex 4\nproperty double z\n"
                 "property list uchar float uv\nproperty double y\nproperty double x\nend_header\n"
                 "9 0 2 1 3 -1 1 3 0 2\n0 0 0 0\n0 2 7 7 0 1.5\n0 0 2.5 0\n3.5 0 0 0\n"));
}

TEST(faults_in_text_are_named_with_their_line)
{
    static const char *const CASES[][3] = {
        {"a.obj", "", "empty"},
        {"a.obj", "# nothing\n", "no vertices"},
        {"a.obj", "v 0 0 0\nv 1,5 0 0\n", ":2: \"1,5\" has a comma"},
        {"a.obj", "v 0 0 0\rv 1 2 3,5\r", ":2: \"3,5\" has a comma"},
        {"a.obj", "v 0 0\r\n", ":1: expected a number, but the line ends"},
        {"a.obj", "v 0 0 0 v 1 1 1\n", ":1: expected a number, not \"v\""},
        {"a.obj", "v;0;0;0\n", ":1: \"v;0;0;0\" is not an OBJ statement"},
        {"a.obj", "v 0 0 1.#INF00\n", "not a finite float"},
        {"a.obj", "v 0 0 1e39\n", "not a finite float"},
        {"a.obj", "v 0 0 \x1b[2J\xff\n", "not \"?[2J?\""},
        {"a.obj", "f 1 2 5\n" CORNER_OBJ, ":1: a face uses vertex 5, but the file has 4"},
        {"a.obj", CORNER_OBJ "f 1 2 4294967299\n", "4294967299"},
        {"a.obj", CORNER_OBJ "f 0 1 2\n", ":9: a face uses vertex 0"},
        {"a.obj", CORNER_OBJ "f -5 1 2\n", "only 4 come before"},
        {"a.obj", CORNER_OBJ "f 1 2", "three corners"},
        {"a.obj", CORNER_OBJ "surf 0 1 0 1 1 2 3 4\n", "free-form"},
        {"a.stl", "solid\n" CORNER_FACETS, "cut short"},
        {"a.stl", "solid\nouter loop\nvertex 0 0 0\nendloop\n", ":4: a facet needs three"},
        {"a.stl", "solid\n" FACET("0 0 0", "0,5 0 0", "0 1 0"), ":5: \"0,5\" has a comma"},
        {"a.ply", CORNER_OBJ, "starts with \"ply\""},
        {"a.ply", "ply\nformat ascii 1.0\n", "end_header"},
        {"a.ply", "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nend_header\n1\n",
         "x, y and z"},
        {"a.ply", "ply\nformat ascii 1.0\nelement e 9999999999999\nend_header\n", "no properties"},
        {"a.ply", PLY_HEADER("ascii") "0 0 0\n", "claims 4 of \"vertex\""},
        {"a.ply", PLY_HEADER("ascii") PLY_POINTS "3 0 2 1\n3 0 1 4\n",
         ":15: face 1: it uses vertex 4"},
        {"a.ply", PLY_HEADER("ascii") PLY_POINTS "3 0 2 1 3\n", "more values"},
        {"a.ply", PLY_HEADER("ascii") PLY_POINTS "4000000000 0 2 1\n", "cannot hold"},
        {"a.ply", CORNER_PLY "3 0 1 2\n", ":18: there are more rows"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++)
        expect_refusal(write_scratch_text(CASES[i][0], CASES[i][1]), CASES[i][2]);
}

TEST(a_binary_file_must_hold_what_its_header_claims)
{
    const bytes stl = binary_stl(4), boastful = binary_stl(UINT32_MAX), modest = binary_stl(0);
    const bytes ply = binary_ply(PLY_HEADER("binary_big_endian"), true);
    for (size_t size = 0; size < stl.size; size++)
        expect_refusal(write_scratch("a.stl", stl.data, size), "");
    for (size_t size = 0; size < ply.size; size++)
        expect_refusal(write_scratch("a.ply", ply.data, size), "");
    expect_refusal(write_scratch("a.stl", boastful.data, boastful.size),
                   "claims 4294967295 triangles");
    expect_refusal(write_scratch("a.stl", modest.data, modest.size), "the file holds 4");
}

static void count_file(void *count, const char *path)
{
    ++*(int *)count;
    assert_non_null(strstr(path, "corner."));
}

/* The node doubles the buffer's half-size corner and mirrors it, which its winding must undo. */
static scratch_path write_gltf(void)
{
    bytes buffer = {0};
    for (int i = 0; i < 4; i++)
        put_point(&buffer, (float[]){-POINTS[i][0] / 2, POINTS[i][1] / 2, POINTS[i][2] / 2});
    for (int i = 0; i < 12; i++) put_word(&buffer, FACES[i / 3][2 - i % 3]);
    write_scratch("corner.bin", buffer.data, buffer.size);
    const scratch_path json =
        write_json("{'asset': {'version': '2.0'}, 'scene': 0, 'scenes': [{'nodes': [0]}],"
                   "'nodes': [{'scale': [-2, 2, 2], 'children': [1]}, {'mesh': 0}],"
                   "'meshes': [{'primitives': [{'attributes': {'POSITION': 0}, 'indices': 1}]}],"
                   "'buffers': [{'uri': 'corner.bin', 'byteLength': 96}],"
                   "'bufferViews': [{'buffer': 0, 'byteLength': 96}], 'accessors': ["
                   "{'bufferView': 0, 'componentType': 5126, 'count': 4, 'type': 'VEC3'},"
                   "{'bufferView': 0, 'byteOffset': 48, 'componentType': 5125, 'count': 12, "
                   "'type': 'SCALAR'}]}");
    const scratch_path path = scratch_path_of("corner.gltf");
    REQUIRE(rename(json.text, path.text) == 0);
    return path;
}

TEST(gltf_is_read_with_its_transforms_or_else_refused)
{
    const scratch_path path = write_gltf();
    int files = 0;
    const cairn_load_def def = {.opening = count_file, .context = &files};
    cairn_mesh_file_destroy(cairn_mesh_file_load(path.text, &def));
#ifdef CAIRN_HAS_ASSIMP
    assert_int_equal(files, 2);
    expect_corner(path);
    expect_refusal(write_scratch_text("a.gltf", "{"), "Assimp");
#else
    expect_refusal(path, "without Assimp");
#endif
}

TEST(any_allocation_may_fail)
{
    const scratch_path paths[] = {write_scratch_text("a.obj", CORNER_OBJ),
                                  write_scratch_text("a.stl", CORNER_STL),
                                  write_scratch_text("a.ply", CORNER_PLY)};
    for (int i = 0; i < 3; i++) {
        for (int call = 1;; call++) {
            counting_heap heap = {.failing_call = call};
            const cairn_load_def def = {.allocator = heap_allocator(&heap)};
            cairn_mesh_file *mesh = cairn_mesh_file_load(paths[i].text, &def);
            const bool reached = shared_load(&heap.calls) >= call;
            REQUIRE(reached ? !mesh && cairn_last_status() == CAIRN_ERROR_MEMORY : mesh != NULL);
            cairn_mesh_file_destroy(mesh);
            assert_int_equal(shared_load(&heap.live_bytes), 0);
            if (!reached) break;
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(obj_reads_as_exporters_write_it),
        cmocka_unit_test(numbers_round_as_the_c_library_rounds_them),
        cmocka_unit_test(concave_polygons_keep_their_area),
        cmocka_unit_test(a_polygon_may_bridge_to_a_hole_and_have_straight_corners),
        cmocka_unit_test(stl_reads_as_text_and_as_binary),
        cmocka_unit_test(ply_reads_in_both_byte_orders),
        cmocka_unit_test(ply_takes_strips_and_elements_in_any_order),
        cmocka_unit_test(faults_in_text_are_named_with_their_line),
        cmocka_unit_test(a_binary_file_must_hold_what_its_header_claims),
        cmocka_unit_test(gltf_is_read_with_its_transforms_or_else_refused),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
