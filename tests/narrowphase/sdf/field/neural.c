/* Training a network, and sampling it. */
#include "fields.h"

#include "narrowphase/sdf/field/bake/train.h"

static soup mesh;

/* An L, of two boxes that overlap. */
static int make_mesh(void **state)
{
    (void)state;
    add_box(&mesh, (vec3){0, -0.25f, 0}, (vec3){0.5f, 0.125f, 0.25f});
    add_box(&mesh, (vec3){-0.375f, 0, 0}, (vec3){0.125f, 0.375f, 0.25f});
    return 0;
}

/* A short course, of the kind that a bake gives at length. */
static sdf_field *train(const cairn_shape *teacher, int steps, cairn_simd simd, int threads)
{
    const cairn_sdf_bake_def def = cairn_sdf_bake_defaults();
    bake_job job = {.def = &def,
                    .allocator = &def.allocator,
                    .pool = cairn__tasks_create(&(cairn_threads){.count = threads}, &def.allocator),
                    .simd = simd};
    sdf_field *field = cairn__neural_train(sdf_shape_of(teacher)->field, steps, &job);
    cairn__tasks_destroy(job.pool);
    REQUIRE(field);
    return field;
}

TEST(a_network_learns_a_concave_solid)
{
    cairn_shape *teacher = bake(&mesh, 32);
    cairn_shape *shape = cairn__sdf_shape_create(train(teacher, 1500, cairn__simd_best(), 1), 0,
                                                 &(cairn_allocator){0});
    REQUIRE(shape);
    rng random = {1};
    double error = 0;
    for (int i = 0; i < 1000; i++) {
        const double x = random_between(&random, -0.2, 0.5),
                     z = random_between(&random, -0.25, 0.25);
        error += fabs(value_of(shape, x, -0.125, z)) / 1000;
    }
    assert_at_most(error, 0.005);
    assert_near(value_of(shape, 0.2, 0.1, 0), 0.225, 0.03);
    assert_between(value_of(shape, 0, -5, 0), 4.5, 4.65);
    assert_near(shape->volume, 0.1875, 0.005);
    assert_true(info_of(shape).saved_size < 64000);
    assert_gradient_matches_differences(shape);
    assert_ranges_hold_every_value(shape);
    assert_same_bits_at_every_width(shape);
    cairn_shape_release(shape);
    cairn_shape_release(teacher);
}

TEST(threads_and_instruction_sets_train_the_same_weights)
{
    cairn_shape *teacher = bake(&mesh, 12);
    neural_field *first = (neural_field *)train(teacher, 10, CAIRN_SIMD_SCALAR, 1);
    for (cairn_simd simd = CAIRN_SIMD_SSE2; cairn_simd_name(simd); simd++) {
        if (!cairn_simd_is_supported(simd)) continue;
        neural_field *again = (neural_field *)train(teacher, 10, simd, (int)simd);
        assert_memory_equal(&again->weights, &first->weights, sizeof first->weights);
        cairn__release(&teacher->allocator, again);
    }
    cairn__release(&teacher->allocator, first);
    cairn_shape_release(teacher);
}

static bool stop_in_training(void *context, float fraction)
{
    (void)context;
    return fraction < 0.15f;
}

TEST(training_can_be_cancelled)
{
    counting_heap heap = {0};
    cairn_sdf_bake_def def = bake_def(&mesh, 12);
    def.storage = CAIRN_SDF_NEURAL;
    def.progress = stop_in_training;
    def.allocator = heap_allocator(&heap);
    assert_null(cairn_shape_sdf_bake(&def));
    assert_int_equal(cairn_last_status(), CAIRN_ERROR_CANCELLED);
    assert_int_equal(shared_load(&heap.live_bytes), 0);

    /* The last allocations before the cancel are the trainer's. */
    const int64_t calls = shared_load(&heap.calls);
    for (int64_t failing = calls - 12; failing <= calls; failing++) {
        heap = (counting_heap){.failing_call = failing};
        assert_null(cairn_shape_sdf_bake(&def));
        assert_int_equal(cairn_last_status(), CAIRN_ERROR_MEMORY);
        assert_int_equal(shared_load(&heap.live_bytes), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_network_learns_a_concave_solid),
        cmocka_unit_test(threads_and_instruction_sets_train_the_same_weights),
        cmocka_unit_test(training_can_be_cancelled),
    };
    return cmocka_run_group_tests(tests, make_mesh, NULL);
}
