/* The broad phase against brute force. */
#include "broadphase/broadphase.h"

#include "tests/broadphase/layouts.h"
#include "tests/support/allocator.h"
#include "tests/support/test.h"

enum { BOXES = 900 };

/* A broad phase, and what it should hold. */
typedef struct model {
    cairn_broadphase *broadphase;
    rng random;
    layout kind;
    aabb boxes[BOXES];
    bool present[BOXES], passive[BOXES], removed[BOXES];
    bool paired[BOXES][BOXES];
} model;

static model *model_create(layout kind, const cairn_broadphase_def *def)
{
    model *m = calloc(1, sizeof *m);
    REQUIRE(m);
    m->broadphase = cairn_broadphase_create(def);
    m->random.state = kind;
    m->kind = kind;
    return m;
}

static void model_destroy(model *m)
{
    cairn_broadphase_destroy(m->broadphase);
    free(m);
}

/* A call that runs out of memory is made again. */
static void place(model *m, int id, aabb box, bool passive)
{
    if (cairn_broadphase_set(m->broadphase, (uint32_t)id, box, passive) == CAIRN_ERROR_MEMORY)
        assert_ok(cairn_broadphase_set(m->broadphase, (uint32_t)id, box, passive));
    m->boxes[id] = box;
    m->present[id] = true;
    m->passive[id] = passive;
}

static void place_anywhere(model *m, int id)
{
    const aabb box = layout_box(m->kind, id, BOXES, &m->random);
    place(m, id, box, random_below(&m->random, 4) == 0);
}

static void take_out(model *m, int id)
{
    assert_ok(cairn_broadphase_remove(m->broadphase, (uint32_t)id));
    m->present[id] = false;
    m->removed[id] = true;
}

static void expect_pair(const cairn_box_pair *pairs, int count, int at, uint32_t a, uint32_t b)
{
    REQUIRE(at < count && pairs[at].a == a && pairs[at].b == b);
}

static void check_update(model *m)
{
    cairn_pair_changes changes;
    if (cairn_broadphase_update(m->broadphase, &changes) != CAIRN_OK)
        assert_ok(cairn_broadphase_update(m->broadphase, &changes));
    int begun = 0, ended = 0;
    for (uint32_t a = 0; a < BOXES; a++) {
        for (uint32_t b = a + 1; b < BOXES && (m->present[a] || m->removed[a]); b++) {
            const bool now = aabb_overlaps(&m->boxes[a], &m->boxes[b]) && m->present[a] &&
                             m->present[b] && !(m->passive[a] && m->passive[b]);
            const bool kept = now && m->paired[a][b] && !m->removed[a] && !m->removed[b];
            if (now && !kept) expect_pair(changes.begun, changes.begun_count, begun++, a, b);
            if (m->paired[a][b] && !kept)
                expect_pair(changes.ended, changes.ended_count, ended++, a, b);
            m->paired[a][b] = now;
        }
    }
    assert_int_equal(begun, changes.begun_count);
    assert_int_equal(ended, changes.ended_count);
    memset(m->removed, 0, sizeof m->removed);
}

static void stir(model *m, int removals)
{
    uint32_t ids[BOXES];
    int count = 0;
    for (int id = 0; id < BOXES; id++) {
        if (!m->present[id] || random_below(&m->random, 3) > 0) continue;
        const aabb box = layout_nudged(&m->boxes[id], random_in_cube(&m->random, 0.6));
        m->boxes[id] = box;
        ids[count++] = (uint32_t)id;
    }
    if (!cairn__broadphase_move(m->broadphase, ids, count, m->boxes))
        REQUIRE(cairn__broadphase_move(m->broadphase, ids, count, m->boxes));
    for (int i = 0; i < removals; i++) {
        const int id = random_below(&m->random, BOXES);
        if (m->present[id]) take_out(m, id);
    }
    for (int i = 0; i < BOXES / 10; i++) {
        const int id = random_below(&m->random, BOXES);
        if (m->present[id] && i % 2)
            place(m, id, m->boxes[id], !m->passive[id]);
        else
            place_anywhere(m, id);
    }
}

typedef struct visits {
    int counts[BOXES];
    double length;
} visits;

static bool count_found(void *context, uint32_t id)
{
    ((visits *)context)->counts[id]++;
    return true;
}

static double count_met(void *context, uint32_t id)
{
    count_found(context, id);
    return ((visits *)context)->length;
}

static bool cast_meets(const aabb *start, dvec3 direction, double length, const aabb *box)
{
    double enter = 0, leave = length;
    for (int k = 0; k < 3; k++) {
        const double low = dvec3_at(box->min, k) - dvec3_at(start->max, k);
        const double high = dvec3_at(box->max, k) - dvec3_at(start->min, k);
        const double speed = dvec3_at(direction, k);
        if (speed == 0 && (low > 0 || high < 0)) return false;
        if (speed == 0) continue;
        enter = fmax(enter, fmin(low / speed, high / speed));
        leave = fmin(leave, fmax(low / speed, high / speed));
    }
    return enter <= leave;
}

static void check_searches(model *m)
{
    for (int trial = 0; trial < 12; trial++) {
        const aabb *some = &m->boxes[random_below(&m->random, BOXES)];
        const aabb start = trial % 2 ? *some : (aabb){some->max, some->max};
        const dvec3 direction = trial % 3 ? random_direction(&m->random) : (dvec3){-1, 0, 0};
        visits found = {{0}, 0}, met = {{0}, trial % 4 < 2 ? HUGE_VAL : 10};
        cairn__broadphase_search(m->broadphase, &start, count_found, &found);
        cairn__broadphase_cast(m->broadphase, &start, direction, met.length, count_met, &met);
        visits near_by = {{0}, 2 * (some->max.x - some->min.x)};
        cairn__broadphase_near(m->broadphase, &start, near_by.length, count_met, &near_by);
        const aabb roomy = aabb_grown(&start, 1e-14 * (1 + dvec3_length(start.max)));
        for (int id = 0; id < BOXES; id++) {
            const aabb *box = &m->boxes[id];
            REQUIRE(found.counts[id] == (m->present[id] && aabb_overlaps(&start, box)));
            assert_between(near_by.counts[id],
                           m->present[id] && aabb_distance(&start, box) <= near_by.length,
                           m->present[id] && aabb_distance(&roomy, box) <= near_by.length);
            assert_between(met.counts[id],
                           m->present[id] && cast_meets(&start, direction, met.length, box),
                           m->present[id] && cast_meets(&roomy, direction, met.length, box));
        }
    }
}

static void live_a_life(model *m, int rounds)
{
    for (int id = 0; id < BOXES; id++) place_anywhere(m, id);
    for (int round = 0; round < rounds; round++) {
        check_update(m);
        check_searches(m);
        if (round == 3) stir(m, 0);
        stir(m, round == 2 ? 3 * BOXES : BOXES / 30);
        check_searches(m);
    }
    for (int id = 0; id < BOXES; id++)
        if (m->present[id]) take_out(m, id);
    check_update(m);
}

TEST(pairs_and_searches_match_brute_force_on_every_layout_and_width)
{
    for (cairn_simd simd = CAIRN_SIMD_SCALAR; cairn_simd_name(simd); simd++) {
        if (!cairn_simd_is_supported(simd)) continue;
        for (layout kind = 0; kind < LAYOUT_COUNT; kind++) {
            const cairn_broadphase_def def = {.simd = simd, .threads.count = 1 + (int)kind % 3};
            model *m = model_create(kind, &def);
            m->random.state += 100 * simd;
            live_a_life(m, 5);
            model_destroy(m);
        }
    }
}

TEST(coincident_boxes_all_pair)
{
    model *m = model_create(LAYOUT_VOLUME, NULL);
    for (int id = 0; id < 400; id++) place(m, id, layout_cube((dvec3){1, 2, 3}, id % 2), false);
    check_update(m);
    stir(m, 200);
    check_update(m);
    model_destroy(m);
}

TEST(boxes_that_only_touch_pair_and_a_hair_apart_do_not)
{
    model *m = model_create(LAYOUT_VOLUME, NULL);
    for (int id = 0; id < BOXES; id++) {
        const double x = 1e7 + id;
        place(m, id, (aabb){{id % 2 ? nextafter(x, HUGE_VAL) : x, 0, 0}, {x + 1, 1, 1}}, false);
    }
    check_update(m);
    REQUIRE(m->paired[1][2] && !m->paired[2][3]);
    model_destroy(m);
}

TEST(each_failed_allocation_can_be_repeated_and_leaks_nothing)
{
    for (int64_t call = 1, calls = 1; call <= calls; call++) {
        counting_heap heap = {.failing_call = call};
        const cairn_broadphase_def def = {.allocator = heap_allocator(&heap)};
        model *m = model_create(LAYOUT_PILE, &def);
        if (m->broadphase) live_a_life(m, 1);
        model_destroy(m);
        assert_int_equal(shared_load(&heap.live_bytes), 0);
        calls = shared_load(&heap.calls) + (shared_load(&heap.calls) == call);
    }
}

TEST(a_spreading_swarm_allocates_nothing)
{
    enum { SWARM = 4000 };
    counting_heap heap = {0};
    cairn_broadphase *broadphase =
        cairn_broadphase_create(&(cairn_broadphase_def){.allocator = heap_allocator(&heap)});
    int64_t calls = 0;
    for (int step = 0; step < 60; step++) {
        rng random = {5};
        for (int id = 0; id < SWARM; id++) {
            const aabb start = layout_box(LAYOUT_VOLUME, id, SWARM, &random);
            const aabb box =
                layout_nudged(&start, dvec3_scale(random_direction(&random), 0.02 * step * step));
            assert_ok(cairn_broadphase_set(broadphase, (uint32_t)id, box, false));
        }
        cairn_pair_changes changes;
        assert_ok(cairn_broadphase_update(broadphase, &changes));
        if (step == 0) calls = shared_load(&heap.calls);
    }
    assert_int_equal(shared_load(&heap.calls), calls);
    cairn_broadphase_destroy(broadphase);
}

TEST(a_box_that_is_not_finite_harms_no_other)
{
    model *m = model_create(LAYOUT_VOLUME, NULL);
    const aabb lost = {{NAN, HUGE_VAL, 1e300}, {NAN, HUGE_VAL, 1e300}};
    REQUIRE(cairn__broadphase_set(m->broadphase, BOXES, &lost, false));
    live_a_life(m, 2);
    model_destroy(m);
}

TEST(bad_arguments_are_refused_by_name)
{
    cairn_broadphase *broadphase = cairn_broadphase_create(NULL);
    const aabb box = {{0, 0, 0}, {1, 1, 1}};
    REQUIRE(cairn_broadphase_set(NULL, 0, box, false) == CAIRN_ERROR_ARGUMENT);
    assert_error_names("broadphase");
    REQUIRE(cairn_broadphase_set(broadphase, 0, (aabb){{0, NAN, 0}, box.max}, false) != CAIRN_OK);
    assert_error_names("box.min");
    REQUIRE(cairn_broadphase_set(broadphase, 0, (aabb){box.max, box.min}, false) != CAIRN_OK);
    assert_error_names("box.max");
    REQUIRE(cairn_broadphase_set(broadphase, UINT32_MAX, box, false) == CAIRN_ERROR_LIMIT);
    REQUIRE(cairn_broadphase_remove(broadphase, 0) == CAIRN_ERROR_ARGUMENT);
    assert_error_names("id");
    REQUIRE(cairn_broadphase_update(broadphase, NULL) == CAIRN_ERROR_ARGUMENT);
    assert_error_names("changes");
    assert_null(cairn_broadphase_create(&(cairn_broadphase_def){.simd = (cairn_simd)99}));
    assert_error_names("simd");
    cairn_broadphase_destroy(broadphase);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pairs_and_searches_match_brute_force_on_every_layout_and_width),
        cmocka_unit_test(coincident_boxes_all_pair),
        cmocka_unit_test(boxes_that_only_touch_pair_and_a_hair_apart_do_not),
        cmocka_unit_test(each_failed_allocation_can_be_repeated_and_leaks_nothing),
        cmocka_unit_test(a_spreading_swarm_allocates_nothing),
        cmocka_unit_test(a_box_that_is_not_finite_harms_no_other),
        cmocka_unit_test(bad_arguments_are_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
