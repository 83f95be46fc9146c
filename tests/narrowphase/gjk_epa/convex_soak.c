/* Random convex pairs from a millimetre to a kilometre, with every solver checked against the
 * others and against the support functions. `test_convex_soak COUNT` runs more of them. */
#include "narrowphase/cast.h"
#include "narrowphase/gjk_epa/gjk.h"
#include "tests/support/convex_pairs.h"
#include "tests/support/test.h"

#include <cairn/smooth.h>

enum { POOL = 48, PAIRS_A_POOL = 1000, BRUTE_FORCE_EDGES = 400, WARM_STEPS = 3 };

static long pair_count = 8000;

typedef struct trial {
    shape_pair pair;
    pair_distance found;
    double smaller, tolerance;
    long index;
} trial;

static long faults, unconverged;

static void expect(const trial *t, double error, double tolerance, const char *what)
{
    if (fabs(error) <= tolerance || faults++ >= 20) return;
    print_error("pair %ld, kinds %d and %d, reach %.3g and %.3g, distance %.3g: %s is off by %.3g, "
                "not %.3g\n",
                t->index, t->pair.a->kind, t->pair.b->kind, t->pair.a->reach, t->pair.b->reach,
                t->found.distance, what, error, tolerance);
}

static dvec3 edge_direction(const polytope *p, int edge)
{
    return dvec3_sub(polytope_vertex(p, p->edges[edge].head),
                     polytope_vertex(p, p->edges[edge].tail));
}

/* The separating axis theorem, over every face and pair of edges. */
static double best_axis_gap(const shape_pair *pair)
{
    const polytope *a = as_polytope(pair->a), *b = as_polytope(pair->b);
    const dmat3 *turn = &pair->b_in_a.rotation;
    double best = -DBL_MAX;
    for (int f = 0; f < a->face_count; f++) best = fmax(best, gap_along(pair, a->planes[f].normal));
    for (int f = 0; f < b->face_count; f++)
        best = fmax(best, gap_along(pair, dvec3_neg(dmat3_apply(turn, b->planes[f].normal))));
    for (int i = 0; i < a->edge_count; i++)
        for (int j = 0; j < b->edge_count; j++) {
            const dvec3 cross =
                dvec3_cross(edge_direction(a, i), dmat3_apply(turn, edge_direction(b, j)));
            const dvec3 axis = dvec3_unit_or(cross, (dvec3){0, 1, 0});
            best = fmax(best, fmax(gap_along(pair, axis), gap_along(pair, dvec3_neg(axis))));
        }
    return best;
}

static void expect_on_surfaces(const trial *t, dvec3 on_a, dvec3 on_b, double tolerance,
                               const char *what)
{
    const shape_pair *pair = &t->pair;
    const dvec3 in_b = transform_unapply(&pair->b_in_a, on_b);
    expect(t, cairn__closest_point(pair->a, on_a, DBL_MAX, pair->simd).distance, tolerance, what);
    expect(t, cairn__closest_point(pair->b, in_b, DBL_MAX, pair->simd).distance, tolerance, what);
}

static void check_distance(const trial *t, rng *random)
{
    const shape_pair *pair = &t->pair;
    const pair_distance *found = &t->found;
    expect(t, dvec3_length(found->normal) - 1, 1e-9, "the normal's length");
    expect(t, gap_along(pair, found->normal) - found->distance, t->tolerance, "the normal's gap");
    if (!found->converged) return;
    expect_on_surfaces(t, found->on_a, dvec3_along(found->on_a, found->normal, found->distance),
                       t->tolerance + sqrt(1e-5 * t->smaller * fabs(found->distance)), "a witness");
    for (int i = 0; i < 12; i++) {
        const dvec3 aside = dvec3_along(found->normal, random_direction(random), 8.0 / (1 << i));
        const double gap = gap_along(pair, dvec3_unit_or(aside, found->normal));
        expect(t, fmax(gap - found->distance, 0), t->tolerance, "the best normal");
    }
    if (found->distance < 0 && shape_is_polytope(pair->a) && shape_is_polytope(pair->b) &&
        as_polytope(pair->a)->edge_count * as_polytope(pair->b)->edge_count <= BRUTE_FORCE_EDGES)
        expect(t, best_axis_gap(pair) - found->distance, t->tolerance, "the depth");
}

static void check_other_solvers(const trial *t)
{
    const shape_pair swapped = pair_swapped(&t->pair);
    for (cairn_solver named = CAIRN_SOLVER_AUTO; cairn_solver_name(named); named++) {
        pair_cache cold = {0}, also_cold = {0};
        const pair_distance other = cairn__distance_by(named, &swapped, DBL_MAX, &cold);
        if (other.converged && t->found.converged)
            expect(t, other.distance - t->found.distance, t->tolerance, cairn_solver_name(named));
        const cairn_overlap yes_or_no = cairn__overlap_by(named, &t->pair, &also_cold);
        if (yes_or_no.solver != CAIRN_SOLVER_AUTO && yes_or_no.overlap != (t->found.distance < 0))
            expect(t, t->found.distance, t->tolerance, "the overlap test");
    }
}

/* How far under the surface a contact may be: a leaning capsule's are on the balls that sweep it,
 * and a superquadric's on a plane just inside its nearly flat side. */
static double inset_of(const cairn_shape *shape, dvec3 axis, dvec3 normal)
{
    if (shape->kind == CAIRN_SHAPE_SUPERQUADRIC) return 0.05 * shape->reach;
    return shape->rounding * (1 - dvec3_length(dvec3_cross(axis, normal)));
}

/* Cold, then warm as b drifts. */
static void check_contacts(trial *t, rng *random)
{
    const double thickness = pair_thickness(&t->pair);
    pair_cache cache = {0};
    for (int step = 0; step <= WARM_STEPS && t->found.converged; step++) {
        manifold m;
        collision c = {.margin = 0.05 * t->smaller, .cache = &cache, .manifolds = &m};
        cairn__collide(&t->pair, &c);
        const double distance = t->found.distance;
        if (c.count == 0) {
            expect(t, fmax(c.clearance - distance, 0), t->tolerance, "the clearance");
            expect(t, fmax(c.margin - distance, 0), t->tolerance, "a missed contact");
        } else {
            const double bias = t->tolerance + 2e-3 * thickness + 1e-2 * fabs(distance);
            const double inset = inset_of(t->pair.a, (dvec3){0, 1, 0}, m.normal) +
                                 inset_of(t->pair.b, t->pair.b_in_a.rotation.y, m.normal);
            double deepest = DBL_MAX;
            for (int i = 0; i < m.count; i++) {
                const manifold_point *p = &m.points[i];
                deepest = fmin(deepest, p->separation);
                expect_on_surfaces(t, p->on_a, dvec3_along(p->on_a, m.normal, p->separation),
                                   bias + inset + 0.02 * thickness, "a contact");
            }
            const double level = 2e-5 * t->smaller; /* depths this near are one to the reduction */
            expect(t, fmax(deepest - distance, 0), bias + level, "the deepest contact");
            /* A thin shape that has just passed through another is pushed back the way it came. */
            const double least = step == 0 ? distance : fmin(distance, 0) - SHALLOW * thickness;
            expect(t, fmax(least - deepest, 0), bias, "a false depth");
        }
        transform *b = &t->pair.b_in_a;
        const double angle = 0.02 * t->smaller / t->pair.b->reach;
        const dmat3 turn = dmat3_from_quat(quat_about(random_direction(random), angle));
        b->rotation = dmat3_mul(&turn, &b->rotation);
        b->position = dvec3_along(b->position, random_direction(random), 0.01 * t->smaller);
        t->found = cold_distance(&t->pair);
    }
}

/* A quarter of the pairs are square to each other, and some of those share a centre. */
static shape_pair draw_pair(rng *random, const cairn_shape *a, const cairn_shape *b)
{
    static const dvec3 AXES[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const double smaller = fmin(a->reach, b->reach);
    const double size = random_below(random, 8) ? pow(10, random_between(random, -7, 0)) : 0;
    const double gap = smaller * size * (random_below(random, 2) ? 1 : -1);
    if (random_below(random, 4)) return random_pair(random, a, b, gap);

    const dvec3 axis = AXES[random_below(random, 3)];
    const quat turn = quat_about(axis, PI / 2 * random_below(random, 3));
    if (!random_below(random, 8)) return pair_at(a, b, (dvec3){0, 0, 0}, turn);
    const dvec3 away = dvec3_scale(AXES[random_below(random, 3)], a->reach + b->reach);
    shape_pair pair = pair_at(a, b, away, turn);
    set_gap(&pair, gap);
    return pair;
}

static cairn_shape *random_smooth(rng *random, double size)
{
    cairn_superquadric_def def = cairn_superquadric_defaults();
    const dvec3 shares = dvec3_add(random_in_cube(random, 0.4), (dvec3){0.6, 0.6, 0.6});
    def.radii = vec3_from(dvec3_scale(shares, size));
    if (random_below(random, 2)) return cairn_shape_ellipsoid(def.radii);
    def.profile_exponent = random_float(random, 0.5, 1.5);
    def.section_exponent = random_float(random, 0.5, 1.5);
    return cairn_shape_superquadric(&def);
}

static void soak_pool(rng *random, long first)
{
    /* Alternate pools hold shapes of one size, and of all sizes. */
    const bool mixed = first / PAIRS_A_POOL % 2;
    const double common = random_between(random, -3, 3);
    cairn_shape *pool[POOL];
    for (int i = 0; i < POOL; i++) {
        const double size = pow(10, mixed ? random_between(random, -3, 3) : common);
        pool[i] = i % 6 ? random_convex(random, size) : random_smooth(random, size);
        REQUIRE(pool[i]);
    }
    for (long index = first; index < first + PAIRS_A_POOL; index++) {
        const cairn_shape *a = pool[random_below(random, POOL)];
        const cairn_shape *b = pool[random_below(random, POOL)];
        trial t = {.pair = draw_pair(random, a, b), .index = index};
        t.smaller = fmin(a->reach, b->reach);
        /* A hull's vertices are floats, so its faces are only that flat. */
        t.tolerance = 1e-5 * t.smaller + 3e-7 * fmax(a->reach, b->reach);
        t.found = cold_distance(&t.pair);
        unconverged += !t.found.converged;
        check_distance(&t, random);
        check_other_solvers(&t);
        check_contacts(&t, random);
    }
    for (int i = 0; i < POOL; i++) cairn_shape_release(pool[i]);
}

TEST(solvers_agree_across_six_orders_of_size)
{
    rng random = {2024};
    for (long first = 0; first < pair_count; first += PAIRS_A_POOL) soak_pool(&random, first);
    print_message("%ld pairs: %ld faults, %ld not converged\n", pair_count, faults, unconverged);
    assert_int_equal(faults, 0);
    assert_at_most((double)unconverged, 0.01 * (double)pair_count);
}

int main(int argc, char **argv)
{
    if (argc > 1) pair_count = strtol(argv[1], NULL, 10);
    const struct CMUnitTest tests[] = {cmocka_unit_test(solvers_agree_across_six_orders_of_size)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
