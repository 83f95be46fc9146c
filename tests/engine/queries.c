/* World queries against a scan of every body, alone and from several threads. */
#include "base/tasks.h"
#include "narrowphase/cast.h"
#include "tests/narrowphase/level/levels.h"
#include "tests/support/allocator.h"
#include "tests/support/test.h"

#include <cairn/cairn.h>

enum { BODIES = 300, KINDS = 24 };

/* Far enough out that single precision would be useless. */
static const dvec3 MIDDLE = {1e7, 0, -1e7};

typedef struct scenery {
    counting_heap heap;
    cairn_world *world;
    cairn_body bodies[BODIES];
    cairn_shape *shapes[KINDS];
    rng random;
} scenery;

static dvec3 somewhere(rng *random)
{
    return dvec3_add(MIDDLE, random_in_cube(random, 10));
}

static void make_shapes(scenery *s)
{
    for (int i = 4; i < KINDS; i++) s->shapes[i] = random_convex(&s->random, 1.2);
    cairn_sdf_node torus = cairn_sdf_node_defaults(CAIRN_SDF_TORUS);
    torus.major_radius = 0.8f;
    torus.radius = 0.25f;
    const cairn_child children[] = {{s->shapes[4], {1, 0, 0}, quat_identity(), NULL},
                                    {s->shapes[5], {-1, 0, 0}, quat_identity(), NULL}};
    s->shapes[0] = cairn_shape_sdf_expression(&(cairn_sdf_expression_def){&torus, .node_count = 1});
    s->shapes[1] = compound_of(children, 2);
    s->shapes[2] = cairn_shape_ellipsoid((vec3){1, 0.4f, 0.6f});
    s->shapes[3] = terrain(&s->random, 0.3);
}

static int set_up(void **state)
{
    static scenery s;
    cairn_world_def def = cairn_world_defaults();
    def.allocator = heap_allocator(&s.heap);
    s.world = cairn_world_create(&def);
    make_shapes(&s);
    for (int i = 0; i < BODIES; i++) {
        cairn_body_def body = cairn_body_defaults();
        body.shape = s.shapes[i % KINDS == 3 && i > 2 * KINDS ? 4 : i % KINDS];
        body.motion = i % 2 ? CAIRN_MOTION_STATIC : CAIRN_MOTION_KINEMATIC;
        body.pose.position = somewhere(&s.random);
        body.pose.rotation = random_rotation(&s.random);
        if (i % 2 == 0)
            body.velocity = body.angular_velocity = vec3_from(random_in_cube(&s.random, 5));
        body.filter.category = 1u << i % 3;
        body.sensor = i % 17 == 0;
        s.bodies[i] = cairn_body_create(s.world, &body);
    }
    for (int step = 0; step < 10; step++) assert_ok(cairn_world_step(s.world, 1.0f / 60));
    /* Queries must see these changes with no step after them. */
    for (int i = 0; i < BODIES; i += 11) {
        assert_ok(cairn_body_set_pose(s.world, s.bodies[i],
                                      (cairn_pose){somewhere(&s.random), quat_identity()}));
        assert_ok(cairn_body_set_enabled(s.world, s.bodies[i + 1], false));
    }
    *state = &s;
    return 0;
}

static int tear_down(void **state)
{
    scenery *s = *state;
    cairn_world_destroy(s->world);
    for (int i = 0; i < KINDS; i++) cairn_shape_release(s->shapes[i]);
    return 0;
}

static bool is_not_a_fifth(void *context, cairn_body body)
{
    (void)context;
    return body.id % 5 != 0;
}

static cairn_query_filter filter_for(const scenery *s, int trial)
{
    if (trial % 2) return cairn_query_filter_defaults();
    return (cairn_query_filter){5, true, s->bodies[trial % BODIES], is_not_a_fifth, NULL};
}

static bool is_seen(const scenery *s, const cairn_query_filter *filter, int i)
{
    const cairn_body body = s->bodies[i];
    return cairn_body_is_enabled(s->world, body) && (filter->mask >> i % 3 & 1) &&
           (filter->sensors || i % 17 != 0) && body.id != filter->ignored.id &&
           (!filter->accept || is_not_a_fifth(NULL, body));
}

static cairn_ray random_ray(rng *random)
{
    const dvec3 origin = somewhere(random);
    const vec3 direction = vec3_from(random_in_cube(random, 3));
    return (cairn_ray){origin, direction, random_below(random, 2) ? FLT_MAX : 6};
}

/* A body as a, with the ray in its frame and `shape` at the ray's origin. */
static shape_pair pair_for(const scenery *s, int i, const cairn_shape *shape, cairn_ray path,
                           ray *r)
{
    const transform frame = transform_from_pose(cairn_body_pose(s->world, s->bodies[i]));
    const transform placed =
        transform_relative(&frame, &(transform){dmat3_identity(), path.origin});
    const dvec3 direction = dvec3_unit_or(dvec3_from(path.direction), MIDDLE);
    *r = (ray){placed.position, dmat3_apply(&placed.rotation, direction), fmin(path.length, 100)};
    return (shape_pair){cairn_body_shape(s->world, s->bodies[i]), shape, placed,
                        cairn__simd_best()};
}

static void expect_hit(const cairn_hit *hit, double distance, double tolerance)
{
    REQUIRE((hit->body.id != 0) == (distance < DBL_MAX));
    if (hit->body.id == 0) return;
    assert_near(hit->distance, distance, tolerance);
    assert_near(vec3_length(hit->normal), 1, 1e-5);
}

static void rays_match_a_scan(void **state)
{
    scenery *s = *state;
    for (int trial = 0; trial < 400; trial++) {
        const cairn_query_filter filter = filter_for(s, trial);
        const cairn_ray path = random_ray(&s->random);
        double nearest = DBL_MAX;
        int met = 0, count = -1;
        for (int i = 0; i < BODIES; i++) {
            ray r;
            ray_hit hit;
            const shape_pair pair = pair_for(s, i, NULL, path, &r);
            if (!is_seen(s, &filter, i) || !cairn__cast_ray(pair.a, &r, pair.simd, &hit)) continue;
            nearest = fmin(nearest, hit.distance);
            met++;
        }
        cairn_hit closest, any, all[3];
        assert_ok(cairn_world_cast_ray(s->world, path, &filter, &closest));
        assert_ok(cairn_world_cast_ray_any(s->world, path, &filter, &any));
        assert_ok(cairn_world_cast_ray_all(s->world, path, &filter, all, 3, &count));
        expect_hit(&closest, nearest, 1e-4);
        REQUIRE(count == met && (any.body.id != 0) == (met > 0));
        REQUIRE(met == 0 || all[0].body.id == closest.body.id);
        for (int i = 1; i < met && i < 3; i++) REQUIRE(all[i - 1].distance <= all[i].distance);
        if (closest.distance == 0) continue;

        cairn_hit surface;
        assert_ok(cairn_world_closest_point(s->world, closest.point, 1, &filter, &surface));
        assert_near(surface.distance, 0, 2e-3);
        assert_at_most(vec3_dot(closest.normal, path.direction), 1e-3);
    }
}

static void shape_casts_match_a_scan(void **state)
{
    scenery *s = *state;
    for (int trial = 0; trial < 96; trial++) {
        const cairn_query_filter filter = filter_for(s, trial / KINDS);
        const cairn_shape *shape = s->shapes[trial % KINDS == 3 ? 4 : trial % KINDS];
        const cairn_ray path = random_ray(&s->random);
        double nearest = DBL_MAX;
        for (int i = 0; i < BODIES; i++) {
            ray r;
            cast_hit hit;
            const shape_pair pair = pair_for(s, i, shape, path, &r);
            if (is_seen(s, &filter, i) &&
                cairn__cast_shape(&pair, &(shape_cast){r.direction, .length = r.length}, &hit))
                nearest = fmin(nearest, hit.distance);
        }
        cairn_hit hit;
        assert_ok(cairn_world_cast_shape(s->world, shape, quat_identity(), path, &filter, &hit));
        expect_hit(&hit, nearest, 2e-3);
    }
}

static void overlaps_and_closest_points_match_a_scan(void **state)
{
    scenery *s = *state;
    cairn_shape *box = cairn_shape_box((vec3){2, 1, 3});
    for (int trial = 0; trial < 60; trial++) {
        const cairn_query_filter filter = filter_for(s, trial);
        const cairn_ray path = random_ray(&s->random);
        cairn_body by_box[BODIES], by_shape[2];
        int box_count, shape_count, met = 0;
        assert_ok(cairn_world_overlap_box(s->world, aabb_around(path.origin, (dvec3){2, 1, 3}),
                                          &filter, by_box, BODIES, &box_count));
        assert_ok(cairn_world_overlap_shape(s->world, box,
                                            (cairn_pose){path.origin, quat_identity()}, &filter,
                                            by_shape, 2, &shape_count));
        double nearest = DBL_MAX;
        for (int i = 0; i < BODIES; i++) {
            if (!is_seen(s, &filter, i)) continue;
            ray r;
            const shape_pair pair = pair_for(s, i, box, path, &r);
            nearest =
                fmin(nearest, cairn__closest_point(pair.a, r.origin, DBL_MAX, pair.simd).distance);
            if (!cairn__overlap(&pair, &(pair_cache){0}).overlap) continue;
            REQUIRE(met < box_count && by_box[met].id == s->bodies[i].id);
            REQUIRE(met >= 2 || by_shape[met].id == s->bodies[i].id);
            met++;
        }
        REQUIRE(met == box_count && met == shape_count);
        const float reach = trial % 3 ? FLT_MAX : 0.5f;
        cairn_hit hit;
        assert_ok(cairn_world_closest_point(s->world, path.origin, reach, &filter, &hit));
        expect_hit(&hit, nearest <= reach ? nearest : DBL_MAX, 1e-4);
    }
    cairn_shape_release(box);
}

typedef struct volley {
    const cairn_world *world;
    cairn_hit hits[2][512];
    int round;
} volley;

static void fire(void *context, int begin, int end, int worker)
{
    (void)worker;
    volley *v = context;
    for (int i = begin; i < end; i++)
        cairn_world_cast_ray(v->world, random_ray(&(rng){(uint64_t)i}), NULL,
                             &v->hits[v->round][i]);
}

static void many_threads_get_the_same_answers_and_nothing_is_allocated(void **state)
{
    scenery *s = *state;
    static volley v;
    v.world = s->world;
    const int64_t calls = shared_load(&s->heap.calls);
    task_pool *pool = cairn__tasks_create(&(cairn_threads){.count = 4}, &(cairn_allocator){0});
    for (v.round = 0; v.round < 2; v.round++)
        cairn__tasks_for(v.round ? pool : NULL, COUNT_OF(v.hits[0]), 1, fire, &v);
    cairn__tasks_destroy(pool);
    for (int i = 0; i < COUNT_OF(v.hits[0]); i++)
        REQUIRE(v.hits[0][i].body.id == v.hits[1][i].body.id &&
                v.hits[0][i].distance == v.hits[1][i].distance);
    assert_int_equal(shared_load(&s->heap.calls), calls);
}

TEST(two_balls_give_the_closed_forms)
{
    cairn_world *world = cairn_world_create(NULL);
    cairn_shape *ball = cairn_shape_sphere(1);
    cairn_body_def def = cairn_body_defaults();
    def.shape = ball;
    const cairn_body first = cairn_body_create(world, &def);
    def.pose.position.x = 5;
    const cairn_body second = cairn_body_create(world, &def);

    cairn_distance gap;
    assert_ok(cairn_body_distance(world, first, second, &gap));
    assert_near(gap.distance, 3, 1e-6);
    assert_near(gap.point_b.x, 4, 1e-6);
    cairn_hit hit;
    const cairn_ray path = {{5, 10, 0}, {0, -2, 0}, FLT_MAX};
    assert_ok(cairn_world_cast_shape(world, ball, quat_identity(), path, NULL, &hit));
    REQUIRE(hit.body.id == second.id);
    assert_near(hit.distance, 8, 1e-4);
    assert_near(hit.point.y, 1, 1e-4);
    assert_near(hit.normal.y, 1, 1e-6);
    int count;
    const aabb sheet = {{-1e12, 0.9, -1e12}, {1e12, 0.9, 1e12}},
               corner = {{0.8, 0.8, 0}, {2, 2, 2}};
    assert_ok(cairn_world_overlap_box(world, sheet, NULL, NULL, 0, &count));
    assert_int_equal(count, 2);
    assert_ok(cairn_world_overlap_box(world, corner, NULL, NULL, 0, &count));
    assert_int_equal(count, 0);
    cairn_world_destroy(world);
    cairn_shape_release(ball);
}

static void assert_refused(cairn_status status, const char *word)
{
    REQUIRE(status == CAIRN_ERROR_ARGUMENT);
    assert_error_names(word);
}

static void bad_arguments_are_refused_by_name(void **state)
{
    const scenery *s = *state;
    const cairn_world *world = s->world;
    const cairn_ray good = {MIDDLE, {1, 0, 0}, 1};
    cairn_hit hit;
    int count;
    assert_refused(cairn_world_cast_ray(NULL, good, NULL, &hit), "world");
    assert_refused(cairn_world_cast_ray(world, good, NULL, NULL), "hit");
    assert_refused(cairn_world_cast_ray(world, (cairn_ray){.length = 1}, NULL, &hit), "direction");
    assert_refused(cairn_world_cast_ray_any(world, (cairn_ray){MIDDLE, {1, 0, 0}, NAN}, NULL, &hit),
                   "length");
    assert_refused(cairn_world_cast_ray_all(world, good, NULL, &hit, -1, &count), "capacity");
    assert_refused(cairn_world_cast_shape(world, s->shapes[0], (quat){0}, good, NULL, &hit),
                   "rotation");
    assert_refused(cairn_world_overlap_box(world, (aabb){.min.x = 1}, NULL, NULL, 0, &count),
                   "box");
    assert_refused(
        cairn_world_overlap_shape(world, NULL, cairn_pose_identity(), NULL, NULL, 0, &count),
        "shape");
    assert_refused(cairn_world_closest_point(world, (dvec3){.y = INFINITY}, 1, NULL, &hit),
                   "point");
    assert_refused(cairn_body_distance(world, s->bodies[0], (cairn_body){0}, &(cairn_distance){0}),
                   "b is");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rays_match_a_scan),
        cmocka_unit_test(shape_casts_match_a_scan),
        cmocka_unit_test(overlaps_and_closest_points_match_a_scan),
        cmocka_unit_test(many_threads_get_the_same_answers_and_nothing_is_allocated),
        cmocka_unit_test(two_balls_give_the_closed_forms),
        cmocka_unit_test(bad_arguments_are_refused_by_name),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
