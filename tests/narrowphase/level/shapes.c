/* Making meshes, height fields and compounds, and their queries against brute force. */
#include "narrowphase/cast.h"
#include "tests/narrowphase/level/levels.h"
#include "tests/support/allocator.h"
#include "tests/support/test.h"

static cairn_shape *random_level(rng *random, int kind)
{
    if (kind == 0) return terrain(random, 0.4);
    if (kind == 1) {
        static soup s;
        for (s.count = 0; s.count < 900;) {
            const dvec3 origin = random_in_cube(random, 4), u = random_in_cube(random, 1);
            add_quad(&s, origin, u, random_in_cube(random, 1));
        }
        return mesh_of(&s);
    }
    cairn_child children[40];
    for (int i = 0; i < 40; i++) {
        children[i] = cairn_child_defaults();
        children[i].shape = random_convex(random, 1);
        children[i].position = vec3_from(random_in_cube(random, 4));
        children[i].rotation = random_rotation(random);
    }
    cairn_shape *compound = compound_of(children, kind == 2 ? 40 : 5);
    for (int i = 0; i < 40; i++) cairn_shape_release(children[i].shape);
    return compound;
}

typedef struct scan {
    shape_pair pair;
    ray ray;
    double distance, hit;
    int parts;
} scan;

static bool scan_part(void *context, const shape_part *part)
{
    scan *s = context;
    shape_pair pair = s->pair;
    ray r = s->ray;
    pair.a = part->shape;
    if (part->placement) {
        pair.b_in_a = transform_relative(part->placement, &pair.b_in_a);
        r.origin = transform_unapply(part->placement, r.origin);
        r.direction = dmat3_unapply(&part->placement->rotation, r.direction);
    }
    ray_hit hit;
    if (cairn__cast_ray(part->shape, &r, pair.simd, &hit)) s->hit = fmin(s->hit, hit.distance);
    s->distance = fmin(s->distance, cold_distance(&pair).distance);
    s->parts++;
    return true;
}

TEST(rays_distances_and_overlaps_match_a_scan_of_all_parts)
{
    const int parts[] = {2 * (TERRAIN_SIDE - 1) * (TERRAIN_SIDE - 1), 300, 40};
    rng random = {1};
    for (int trial = 0; trial < 150; trial++) {
        cairn_shape *level = random_level(&random, trial % 3);
        cairn_shape *guest = trial % 7 ? random_convex(&random, 1.5) : random_level(&random, 3);
        scan s = {.distance = DBL_MAX, .hit = DBL_MAX};
        const dvec3 place = random_in_cube(&random, 3);
        s.pair = pair_at(level, guest, place, random_rotation(&random));
        s.ray = (ray){place, trial % 4 ? random_direction(&random) : (dvec3){0, -1, 0}, 20};
        level->methods->visit_parts(level, &level->bounds, scan_part, &s);
        assert_int_equal(s.parts, parts[trial % 3]);

        ray_hit hit = {.distance = DBL_MAX};
        cairn__cast_ray(level, &s.ray, s.pair.simd, &hit);
        assert_near(hit.distance, s.hit, 1e-6);
        const shape_pair swapped = pair_swapped(&s.pair);
        pair_cache cold = {0};
        assert_near(cold_distance(trial % 2 ? &s.pair : &swapped).distance, s.distance, 1e-4);
        REQUIRE(cairn__overlap(&s.pair, &cold).overlap == (s.distance <= 0));
        const double bound = cairn__distance(&s.pair, 0.3, &cold).distance;
        REQUIRE(s.distance > 0.3 ? bound > 0.3 && bound <= s.distance
                                 : fabs(bound - s.distance) < 1e-4);
        cairn_shape_release(level);
        cairn_shape_release(guest);
    }
}

TEST(no_ray_slips_through_an_edge_or_a_vertex)
{
    rng random = {2};
    cairn_shape *flat = terrain(&random, 0);
    for (int trial = 0; trial < 20000; trial++) {
        const double x = 0.25 * (random_below(&random, 41) - 20);
        const dvec3 target = {x, 0, 0.25 * (random_below(&random, 41) - 20)};
        const dvec3 way = trial % 2 ? random_direction(&random) : (dvec3){0, -1, 0};
        ray_hit hit;
        REQUIRE(cairn__cast_ray(flat, &(ray){dvec3_along(target, way, -3), way, 4},
                                cairn__simd_best(), &hit));
        assert_near(hit.distance, 3, 1e-6);
    }
    cairn_shape_release(flat);
}

TEST(a_height_field_is_laid_out_as_documented)
{
    const float heights[] = {0, 0, 0, 1, 1, 1, 2, 2, 2};
    cairn_shape *field = cairn_shape_heightfield(&(cairn_heightfield_def){
        heights, 3, 3, 2, 1, .holes = (const bool[]){false, true, false, false}});
    ray_hit hit;
    REQUIRE(cairn__cast_ray(field, &(ray){{1.8, 5, 0.5}, {0, -1, 0}, 9}, cairn__simd_best(), &hit));
    assert_near(hit.distance, 3.5, 1e-9);
    assert_int_equal(hit.part, 7);
    REQUIRE(!cairn__cast_ray(field, &(ray){{1, 5, -0.5}, {0, -1, 0}, 9}, cairn__simd_best(), &hit));
    cairn_triangles *drawn = cairn_shape_triangles(field);
    REQUIRE(drawn && drawn->triangle_count == 6 && drawn->normals[0].y > 0);
    cairn_triangles_destroy(drawn);
    cairn_shape_release(field);
}

TEST(a_box_cut_into_nested_turned_pieces_weighs_as_the_whole)
{
    cairn_shape *whole = cairn_shape_box((vec3){2, 1, 0.5f});
    cairn_shape *quarter = cairn_shape_box((vec3){0.5f, 1, 0.5f});
    const quat lying = quat_about((dvec3){0, 0, 1}, PI / 2);
    const cairn_child stacked[] = {{quarter, {0, 0.5f, 0}, lying, NULL},
                                   {quarter, {0, -0.5f, 0}, lying, NULL}};
    cairn_shape *half = compound_of(stacked, 2);
    const quat turn = random_rotation(&(rng){3});
    const vec3 centre = {3, 4, 5}, arm = quat_apply(turn, (vec3){1, 0, 0});
    const cairn_child halves[] = {{half, vec3_add(centre, arm), turn, NULL},
                                  {half, vec3_sub(centre, arm), turn, NULL}};
    cairn_shape *cut = compound_of(halves, 2);

    assert_near(cut->volume, 8, 1e-9);
    assert_near(dvec3_length(dvec3_sub(cut->centre, dvec3_from(centre))), 0, 1e-5);
    const dmat3 axes = dmat3_from_quat(turn), half_turned = dmat3_mul(&cut->inertia, &axes);
    const dmat3 inertia = dmat3_unmul(&axes, &half_turned);
    assert_near(dvec3_length(dvec3_sub(inertia.x, whole->inertia.x)), 0, 1e-4);
    assert_near(dvec3_length(dvec3_sub(inertia.y, whole->inertia.y)), 0, 1e-4);
    assert_near(dvec3_length(dvec3_sub(inertia.z, whole->inertia.z)), 0, 1e-4);
    assert_at_least(cut->reach, whole->reach - 1e-5);
    cairn_shape *all[] = {whole, quarter, half, cut};
    for (int i = 0; i < 4; i++) cairn_shape_release(all[i]);
}

static const vec3 CORNERS[] = {{0, 0, 0}, {0, 0, 1}, {1, 0, 0}, {NAN, 0, 0}};
static const uint32_t INDICES[] = {0, 1, 2, 0, 0, 1, 0, 1, 3};
static const float HEIGHTS[] = {0, 1, 2, 3, INFINITY, 0};
static const cairn_material ICE = {0.05f, 0};
static const uint8_t FIRST_MATERIAL[2] = {0};

static void assert_refused(const cairn_shape *shape, const char *word)
{
    assert_null(shape);
    assert_error_names(word);
}

TEST(bad_meshes_are_refused_by_name)
{
    assert_refused(cairn_shape_mesh(NULL), "def");
    cairn_mesh_def def = {CORNERS, INDICES, 4, .triangle_count = 1};
    assert_refused(cairn_shape_mesh(&def), "vertices[3]");
    def.vertex_count = def.triangle_count = 3;
    assert_refused(cairn_shape_mesh(&def), "indices[8]");
    def.triangle_count = INT32_MAX;
    assert_refused(cairn_shape_mesh(&def), "triangle_count");
    REQUIRE(cairn_last_status() == CAIRN_ERROR_LIMIT);
    def.triangle_count = 1;
    def.triangle_materials = FIRST_MATERIAL;
    assert_refused(cairn_shape_mesh(&def), "triangle_materials[0]");
    def.material_count = 1;
    def.materials = &(cairn_material){-1, 0};
    assert_refused(cairn_shape_mesh(&def), "friction");
    def.materials = &(cairn_material){FLT_MAX, 0};
    assert_refused(cairn_shape_mesh(&def), "friction");
    def.materials = &ICE;
    def.indices += 3;
    assert_refused(cairn_shape_mesh(&def), "area");
}

TEST(bad_height_fields_and_compounds_are_refused_by_name)
{
    cairn_heightfield_def def = cairn_heightfield_defaults();
    def.columns = 3;
    assert_refused(cairn_shape_heightfield(&def), "rows");
    def.rows = 2;
    assert_refused(cairn_shape_heightfield(&def), "heights");
    def.heights = HEIGHTS;
    assert_refused(cairn_shape_heightfield(&def), "heights[4]");
    def.spacing_z = 0;
    assert_refused(cairn_shape_heightfield(&def), "spacing_z");
    def.rows = def.columns = 100000;
    assert_refused(cairn_shape_heightfield(&def), "columns times rows");

    cairn_shape *ground = terrain(&(rng){0}, 0), *ball = cairn_shape_sphere(1);
    cairn_child child = cairn_child_defaults();
    assert_refused(compound_of(&child, 0), "child_count");
    assert_refused(compound_of(&child, 1), "children[0].shape");
    child.shape = ground;
    assert_refused(compound_of(&child, 1), "height field");
    assert_refused(compound_of(&(cairn_child){.shape = ball}, 1), "children[0].rotation");
    cairn_shape_release(ground);
    cairn_shape_release(ball);
}

static cairn_shape *make_with(int kind, cairn_allocator allocator, const cairn_shape *child)
{
    if (kind == 0)
        return cairn_shape_mesh(
            &(cairn_mesh_def){CORNERS, INDICES, 3, 2, &ICE, 1, FIRST_MATERIAL, allocator});
    if (kind == 1)
        return cairn_shape_heightfield(&(cairn_heightfield_def){
            HEIGHTS, 2, 2, 1, 1, &(bool){false}, &ICE, 1, FIRST_MATERIAL, allocator});
    return cairn_shape_compound(&(cairn_compound_def){
        &(cairn_child){child, {0, 0, 0}, quat_identity(), &ICE}, 1, allocator});
}

TEST(each_failed_allocation_is_an_error_and_leaks_nothing)
{
    cairn_shape *ball = cairn_shape_sphere(1);
    for (int kind = 0; kind < 3; kind++) {
        for (int64_t call = 1, calls = 1; call <= calls + 1; call++) {
            counting_heap heap = {.failing_call = call};
            cairn_shape *shape = make_with(kind, heap_allocator(&heap), ball);
            cairn_triangles *drawn = shape ? cairn_shape_triangles(shape) : NULL;
            calls = shared_load(&heap.calls);
            REQUIRE((drawn != NULL) == (calls < call));
            cairn_triangles_destroy(drawn);
            cairn_shape_release(shape);
            assert_int_equal(shared_load(&heap.live_bytes), 0);
        }
    }
    assert_int_equal(shared_load(&ball->references), 1);
    cairn_shape_release(ball);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rays_distances_and_overlaps_match_a_scan_of_all_parts),
        cmocka_unit_test(no_ray_slips_through_an_edge_or_a_vertex),
        cmocka_unit_test(a_height_field_is_laid_out_as_documented),
        cmocka_unit_test(a_box_cut_into_nested_turned_pieces_weighs_as_the_whole),
        cmocka_unit_test(bad_meshes_are_refused_by_name),
        cmocka_unit_test(bad_height_fields_and_compounds_are_refused_by_name),
        cmocka_unit_test(each_failed_allocation_is_an_error_and_leaks_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
