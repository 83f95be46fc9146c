/* CD-Dual, against the explicit Minkowski difference as Qhull builds it. */
#include "narrowphase/cd_dual/cd_dual.h"

#include "tests/support/convex_pairs.h"
#include "tests/support/test.h"

#include <libqhull_r/qhull_ra.h>

enum { MOST_VERTICES = 128, MOST_PLANES = 4096, TRIALS = 40 };

/* Of the difference with b at a's origin. */
typedef struct difference_planes {
    face_plane planes[MOST_PLANES];
    int count;
    double size;
} difference_planes;

static void build_difference(const shape_pair *pair, difference_planes *m)
{
    static coordT coordinates[3 * MOST_VERTICES * MOST_VERTICES];
    const polytope *a = as_polytope(pair->a), *b = as_polytope(pair->b);
    int count = 0;
    for (uint32_t i = 0; i < (uint32_t)a->vertex_count; i++)
        for (uint32_t j = 0; j < (uint32_t)b->vertex_count; j++, count++) {
            const dvec3 point = dvec3_sub(
                polytope_vertex(a, i), dmat3_apply(&pair->b_in_a.rotation, polytope_vertex(b, j)));
            memcpy(coordinates + 3 * count, &point, sizeof point);
        }
    char command[] = "qhull Pp";
    qhT state, *qh = &state;
    qh_zero(qh, stderr);
    REQUIRE(qh_new_qhull(qh, 3, count, coordinates, False, command, NULL, stderr) == 0);
    m->count = 0;
    m->size = pair->a->reach + pair->b->reach;
    for (const facetT *f = qh->facet_list; f && f->next; f = f->next) {
        REQUIRE(m->count < MOST_PLANES);
        m->planes[m->count++] =
            (face_plane){{f->normal[0], f->normal[1], f->normal[2]}, -f->offset};
    }
    int blocks, bytes;
    qh_freeqhull(qh, False);
    qh_memfreeshort(qh, &blocks, &bytes);
}

/* Positive where b, placed at `position`, is apart from a. */
static double excess(const difference_planes *m, dvec3 position)
{
    double most = -DBL_MAX;
    for (int i = 0; i < m->count; i++)
        most = max_double(most, dvec3_dot(m->planes[i].normal, position) - m->planes[i].offset);
    return most;
}

/* Where a line is inside the difference once that is grown by `margin`. */
typedef struct stretch {
    double enter, leave;
} stretch;

static stretch stretch_inside(const difference_planes *m, dvec3 from, dvec3 direction,
                              double margin)
{
    stretch s = {-DBL_MAX, DBL_MAX};
    for (int i = 0; i < m->count; i++) {
        const double room = m->planes[i].offset + margin - dvec3_dot(m->planes[i].normal, from);
        const double rate = dvec3_dot(m->planes[i].normal, direction);
        if (rate > 0) s.leave = min_double(s.leave, room / rate);
        if (rate < 0) s.enter = max_double(s.enter, room / rate);
        if (rate == 0 && room < 0) return (stretch){DBL_MAX, -DBL_MAX};
    }
    return s;
}

static void check_overlap(const shape_pair *pair, const difference_planes *m, double slack,
                          pair_cache *warm)
{
    const double exact = excess(m, pair->b_in_a.position);
    pair_cache cold = {0};
    const cairn_overlap answers[] = {cairn__dual_overlap(pair, &cold),
                                     cairn__dual_overlap(pair, warm)};
    for (int i = 0; i < COUNT_OF(answers); i++) {
        REQUIRE(answers[i].converged);
        REQUIRE(fabs(exact) < slack || answers[i].overlap == (exact < 0));
    }
}

static bool holds(const cairn_shape *shape, dvec3 point, double slack)
{
    const polytope *p = as_polytope(shape);
    for (int f = 0; f < p->face_count; f++)
        if (dvec3_dot(p->planes[f].normal, point) > p->planes[f].offset + slack) return false;
    return true;
}

/* The witness is in both shapes, and the normal supports the difference there. */
static void check_touch(const shape_pair *pair, const difference_planes *m, dvec3 direction,
                        const dual_touch *touch)
{
    const double slack = 1e-5 * m->size;
    transform moved = pair->b_in_a;
    moved.position = dvec3_along(moved.position, direction, touch->distance);
    REQUIRE(holds(pair->a, touch->on_a, slack));
    REQUIRE(holds(pair->b, transform_unapply(&moved, touch->on_a), slack));
    uint32_t hint = 0;
    assert_near(dvec3_dot(touch->normal,
                          dvec3_sub(shape_support(pair->a, touch->normal, &hint), touch->on_a)),
                0, slack);
}

static void check_travel(const shape_pair *pair, const difference_planes *m, dvec3 direction,
                         double slack)
{
    const dvec3 from = pair->b_in_a.position;
    const stretch loose = stretch_inside(m, from, direction, slack),
                  tight = stretch_inside(m, from, direction, -slack);
    dual_touch touch = cairn__dual_enter(pair, direction, DBL_MAX);
    REQUIRE(touch.converged);
    if (touch.overlap) {
        assert_at_most(excess(m, from), slack);
        touch = cairn__dual_leave(pair, direction);
        REQUIRE(touch.converged && (touch.touches || tight.enter > tight.leave));
        if (tight.enter < tight.leave) assert_between(touch.distance, tight.leave, loose.leave);
    } else if (touch.touches) {
        assert_between(touch.distance, loose.enter,
                       tight.enter < tight.leave ? tight.enter : loose.leave);
        REQUIRE(!cairn__dual_enter(pair, direction, touch.distance - 1e-3 * m->size).touches);
    } else {
        REQUIRE(tight.enter > tight.leave || tight.leave < 0);
    }
    if (touch.touches) check_touch(pair, m, direction, &touch);
}

static dvec3 lattice_point(rng *random, int reach)
{
    const int x = random_below(random, 2 * reach + 1), y = random_below(random, 2 * reach + 1);
    return (dvec3){x - reach, y - reach, random_below(random, 2 * reach + 1) - reach};
}

/* Tries b just inside and just outside of touching, and on a lattice, where everything ties. Takes
 * over the references. */
static void check_pair(cairn_shape *a, cairn_shape *b, quat turn, double tolerance, rng *random)
{
    static difference_planes m;
    shape_pair pair = {a, b, {dmat3_from_quat(turn), {0, 0, 0}}, cairn__simd_best()};
    build_difference(&pair, &m);
    const dvec3 middle = dvec3_sub(a->centre, dmat3_apply(&pair.b_in_a.rotation, b->centre));
    const double slack = tolerance * m.size;
    pair_cache warm = {0};
    for (int i = 0; i < TRIALS; i++) {
        dvec3 direction = random_direction(random);
        const double share =
            (i % 2 ? 1 : -1) * pow(10, random_between(random, log10(tolerance), 0));
        pair.b_in_a.position = dvec3_along(
            middle, direction, stretch_inside(&m, middle, direction, 0).leave * (1 + share));
        direction = random_direction(random);
        if (i % 4 == 0) {
            pair.b_in_a.position = dvec3_scale(lattice_point(random, 5), 0.5);
            direction = dvec3_unit_or(lattice_point(random, 1), (dvec3){0, 1, 0});
        }
        check_overlap(&pair, &m, slack, &warm);
        /* Nearby, where what was cached may only just fail. */
        shape_pair nudged = pair;
        nudged.b_in_a.position = dvec3_along(pair.b_in_a.position, direction, 3 * share * m.size);
        check_overlap(&nudged, &m, slack, &warm);
        check_travel(&pair, &m, direction, slack);
        pair.b_in_a.position = dvec3_along(pair.b_in_a.position, direction, -m.size);
        check_travel(&pair, &m, direction, slack);
    }
    cairn_shape_release(a);
    cairn_shape_release(b);
}

static cairn_shape *random_hull(rng *random, int count, dvec3 radii)
{
    vec3 points[MOST_VERTICES];
    const dvec3 centre = dvec3_mul(radii, random_in_cube(random, 1));
    for (int i = 0; i < count; i++)
        points[i] = vec3_from(dvec3_add(centre, dvec3_mul(radii, random_direction(random))));
    return hull_of(points, count);
}

/* A height of 0 makes a polygon. */
static cairn_shape *turned_prism(int sides, float half_height, quat turn)
{
    vec3 points[MOST_VERTICES];
    for (int i = 0; i < 2 * sides; i++) {
        const double angle = 2 * PI * (i % sides) / sides;
        points[i] =
            quat_apply(turn, (vec3){(float)cos(angle), i < sides ? half_height : -half_height,
                                    (float)sin(angle)});
    }
    return hull_of(points, 2 * sides);
}

static cairn_shape *aligned_shape(rng *random)
{
    const int kind = random_below(random, 3);
    if (kind == 0) return turned_prism(3 + random_below(random, 22), 0.5f, quat_identity());
    if (kind == 1)
        return cairn_shape_box(
            vec3_from(dvec3_along((dvec3){1, 1, 1}, lattice_point(random, 1), 0.5)));
    vec3 points[16] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {-1, -1, -1}};
    for (int i = 4; i < COUNT_OF(points); i++) points[i] = vec3_from(lattice_point(random, 1));
    return hull_of(points, COUNT_OF(points));
}

static quat aligned_turn(rng *random)
{
    const vec3 axis = vec3_from(lattice_point(random, 1));
    return quat_unit((quat){axis.x, axis.y, axis.z, 1});
}

TEST(random_hulls_agree_with_the_explicit_difference)
{
    rng random = {1};
    for (int i = 0; i < 60; i++) {
        const double scale = pow(10, random_between(&random, -3, 3));
        cairn_shape *a =
            random_hull(&random, i % 10 ? 4 + i % 40 : 100, (dvec3){2 * scale, scale, scale});
        const double other = i % 3 ? scale : scale * 1e-3;
        cairn_shape *b =
            random_hull(&random, 4 + random_below(&random, 40), (dvec3){other, other, other});
        check_pair(a, b, random_rotation(&random), 1e-6, &random);
    }
}

TEST(elongated_hulls_agree_with_the_explicit_difference)
{
    rng random = {2};
    for (int i = 0; i < 60; i++) {
        const dvec3 radii = {i % 2 ? 8 : 100, 1, i % 3 ? 1 : 30};
        cairn_shape *a = random_hull(&random, 50, radii), *b = random_hull(&random, 30, radii);
        check_pair(a, b, random_rotation(&random), 1e-6, &random);
    }
}

TEST(parallel_faces_and_edges_agree_with_the_explicit_difference)
{
    rng random = {3};
    for (int i = 0; i < 200; i++) {
        cairn_shape *a = aligned_shape(&random), *b = aligned_shape(&random);
        quat turn = i % 2 ? quat_identity() : aligned_turn(&random);
        if (i % 5 == 0) turn.x += (float)pow(10, random_between(&random, -9, -4));
        check_pair(a, b, turn, 1e-6, &random);
    }
}

TEST(faces_that_rounding_has_warped_agree_with_the_explicit_difference)
{
    rng random = {4};
    for (int i = 0; i < 40; i++) {
        const quat turn = random_rotation(&random);
        cairn_shape *a = turned_prism(i % 10 ? 4 + i % 20 : 64, 0.3f, turn),
                    *b = turned_prism(3 + i % 17, (float)(i % 2), turn);
        check_pair(a, b, quat_identity(), 2e-6, &random);
    }
}

TEST(flat_hulls_agree_with_the_explicit_difference)
{
    rng random = {5};
    for (int i = 0; i < 100; i++) {
        cairn_shape *a = turned_prism(3 + i % 9, 0, quat_identity());
        cairn_shape *b =
            i % 2 ? aligned_shape(&random) : turned_prism(3 + i % 7, 0, quat_identity());
        const quat turn = i % 4 == 1 ? aligned_turn(&random) : random_rotation(&random);
        check_pair(a, b, turn, 1e-6, &random);
    }
}

/* Their difference is flat, so prisms on the same outlines stand in for them. */
TEST(polygons_in_one_plane_meet_as_their_prisms_do)
{
    rng random = {6};
    for (int i = 0; i < 300; i++) {
        cairn_shape *shapes[4];
        for (int j = 0; j < 4; j++)
            shapes[j] = turned_prism(3 + i % (j % 2 ? 5 : 7), j < 2 ? 0 : 1, quat_identity());
        dvec3 at = random_in_cube(&random, i % 10 ? 2 : 0), along = random_direction(&random);
        at.y = along.y = 0;
        along = dvec3_unit_or(along, (dvec3){1, 0, 0});
        const transform placement = {
            dmat3_from_quat((quat){0, i % 3 ? random_float(&random, -2, 2) : 0, 0, 1}), at};
        const dual_touch flat = cairn__dual_enter(
            &(shape_pair){shapes[0], shapes[1], placement, CAIRN_SIMD_SCALAR}, along, 9);
        const dual_touch solid = cairn__dual_enter(
            &(shape_pair){shapes[2], shapes[3], placement, CAIRN_SIMD_SCALAR}, along, 9);
        REQUIRE(flat.converged && flat.overlap == solid.overlap && flat.touches == solid.touches);
        assert_near(flat.distance, solid.distance, 1e-6);
        for (int j = 0; j < 4; j++) cairn_shape_release(shapes[j]);
    }
}

TEST(a_near_pair_is_dismissed_by_its_cached_face_until_it_closes_in)
{
    rng random = {7};
    int dismissed = 0;
    for (int i = 0; i < 100; i++) {
        cairn_shape *a = random_rock(&random, 20 + 2 * i, (dvec3){1, 0.7, 0.5});
        cairn_shape *b = i % 4 ? random_rock(&random, 30, (dvec3){0.6, 0.6, 1})
                               : cairn_shape_box((vec3){9, 1, 9});
        shape_pair pair = i % 8 ? random_pair(&random, a, b, 0.2) : random_pair(&random, b, a, 0.2);
        const dmat3 turn = dmat3_from_quat(quat_about(random_direction(&random), 0.01));
        /* A cache from a damaged snapshot is only a poor guess. */
        pair_cache cache = {.features = {[4] = (uint32_t)random_bits(&random)}};
        for (int step = 0; step < 20; step++) {
            const double gap = 0.195 - 0.01 * step;
            pair.b_in_a.rotation = dmat3_mul(&turn, &pair.b_in_a.rotation);
            set_gap(&pair, gap);
            manifold m;
            collision c = {.margin = 0.02, .cache = &cache, .manifolds = &m};
            cairn__collide(&pair, &c);
            REQUIRE(c.count == (gap < c.margin));
            assert_at_most(c.clearance, gap + 1e-6);
            dismissed += c.solver == CAIRN_SOLVER_CD_DUAL;
        }
        cairn_shape_release(a);
        cairn_shape_release(b);
    }
    assert_at_least(dismissed, 1000);
}

TEST(the_public_travel_is_in_the_world_and_refuses_bad_questions)
{
    cairn_shape *cube = cairn_shape_box((vec3){1, 1, 1}), *ball = cairn_shape_sphere(1);
    cairn_pair_def pair = cairn_pair_defaults();
    pair.shape_a = pair.shape_b = cube;
    pair.pose_a = (cairn_pose){{1e6, 0, 0}, quat_about((dvec3){0, 0, 1}, PI / 4)};
    pair.pose_b.position = (dvec3){1e6, 5, 0};
    const vec3 down = {0, -3, 0}, up = {0, 1, 0};
    cairn_travel travel;
    assert_ok(cairn_pair_travel(&pair, down, &travel));
    REQUIRE(travel.touches && !travel.overlap && travel.converged);
    assert_near(travel.distance, 4 - sqrt(2), 1e-6);
    assert_near(travel.normal.y, 1, 1e-6);
    assert_near(travel.point.x, 1e6, 1e-6);
    assert_near(travel.point.y, sqrt(2), 1e-6);
    assert_ok(cairn_pair_travel(&pair, up, &travel));
    REQUIRE(!travel.touches && !travel.overlap);
    pair.pose_b.position.y = 0;
    assert_ok(cairn_pair_travel(&pair, up, &travel));
    REQUIRE(travel.touches && travel.overlap);
    assert_near(travel.distance, 1 + sqrt(2), 1e-6);

    REQUIRE(cairn_pair_travel(&pair, (vec3){0, 0, 0}, &travel) == CAIRN_ERROR_ARGUMENT);
    assert_error_names("direction");
    REQUIRE(cairn_pair_travel(&pair, (vec3){0, NAN, 0}, &travel) == CAIRN_ERROR_ARGUMENT);
    REQUIRE(cairn_pair_travel(&pair, up, NULL) == CAIRN_ERROR_ARGUMENT);
    pair.shape_b = ball;
    REQUIRE(cairn_pair_travel(&pair, up, &travel) == CAIRN_ERROR_UNSUPPORTED);
    cairn_shape_release(cube);
    cairn_shape_release(ball);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_hulls_agree_with_the_explicit_difference),
        cmocka_unit_test(elongated_hulls_agree_with_the_explicit_difference),
        cmocka_unit_test(parallel_faces_and_edges_agree_with_the_explicit_difference),
        cmocka_unit_test(faces_that_rounding_has_warped_agree_with_the_explicit_difference),
        cmocka_unit_test(flat_hulls_agree_with_the_explicit_difference),
        cmocka_unit_test(polygons_in_one_plane_meet_as_their_prisms_do),
        cmocka_unit_test(a_near_pair_is_dismissed_by_its_cached_face_until_it_closes_in),
        cmocka_unit_test(the_public_travel_is_in_the_world_and_refuses_bad_questions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
