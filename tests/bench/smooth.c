/* The trust-region solver beside GJK with EPA, on the shapes of An et al., 2024: their Table II and
 * their figure 6 of time against depth. Then contacts from step to step, as a world asks for them.
 * `bench_smooth WORD` runs one part: table, depth or warm. */
#include "tests/bench/smooth_race.h"

#include <string.h>

enum { PAIRS = 200, WARM_PAIRS = 1024, STEPS = 8 };

static const char *const NAMES[PAPER_SHAPES] = {"ellipsoid",      "superellipsoid", "double cone",
                                                "double pyramid", "cube 1",         "cube 2",
                                                "cube 3",         "cylinder"};

typedef struct heat {
    double microseconds[RACERS];
    double excess[RACERS]; /* the most by which a depth exceeded another racer's */
} heat;

/* Depths are spread evenly in their logarithm. */
static heat run_heat(rng *random, const cairn_shape *a, const cairn_shape *b, double least,
                     double most)
{
    static shape_pair pairs[PAIRS];
    static double distances[RACERS][PAIRS];
    for (int i = 0; i < PAIRS; i++)
        pairs[i] = pair_along_random_normal(
            random, a, b, -least * pow(most / least, random_between(random, 0, 1)));
    heat h = {0};
    for (int who = 0; who < RACERS; who++)
        h.microseconds[who] = race((racer)who, pairs, PAIRS, distances[who]);
    for (int i = 0; i < PAIRS; i++) {
        h.excess[BY_RTR] = fmax(h.excess[BY_RTR], distances[BY_GJK][i] - distances[BY_RTR][i]);
        h.excess[BY_GJK] = fmax(h.excess[BY_GJK], distances[BY_RTR][i] - distances[BY_GJK][i]);
    }
    return h;
}

static void print_racers(const char *title)
{
    printf("\n%s, microseconds a cold query: ", title);
    for (int who = 0; who < RACERS; who++) printf("%s%s", who ? ", " : "", RACER_NAMES[who]);
    printf("\n\n");
}

static void print_heat(const heat *h)
{
    printf(" %.1f", h->microseconds[0]);
    for (int who = 1; who < RACERS; who++) printf(" / %.0f", h->microseconds[who]);
    printf(" |");
}

static void print_table(cairn_shape *const *shapes)
{
    rng random = {1};
    heat all = {0};
    print_racers("Overlaps of 0.003 to 0.16");
    printf("| |");
    for (int b = 0; b < PAPER_SHAPES; b++) printf(" %s |", NAMES[b]);
    for (int a = 0; a < PAPER_SHAPES; a++) {
        printf("\n| %s |", NAMES[a]);
        for (int b = 0; b < a; b++) printf(" |");
        for (int b = a; b < PAPER_SHAPES; b++) {
            const heat h = run_heat(&random, shapes[a], shapes[b], 0.003, 0.16);
            print_heat(&h);
            for (int who = 0; who < RACERS; who++) {
                all.microseconds[who] +=
                    2 * h.microseconds[who] / (PAPER_SHAPES * (PAPER_SHAPES + 1));
                all.excess[who] = fmax(all.excess[who], h.excess[who]);
            }
        }
    }
    printf("\n\n| mean |");
    print_heat(&all);
    printf("\nRTR was deeper than GJK/EPA by at most %.1e, and GJK/EPA than RTR by at most %.1e.\n",
           all.excess[BY_RTR], all.excess[BY_GJK]);
}

static void print_depths(cairn_shape *const *shapes)
{
    static const double DEPTHS[] = {0.0001, 0.001, 0.01, 0.03, 0.1, 0.3};
    static const int SHOWN[] = {0, 4, 6};
    rng random = {2};
    print_racers("A shape against itself, by depth");
    printf("| |");
    for (int i = 0; i < COUNT_OF(DEPTHS); i++) printf(" %g |", DEPTHS[i]);
    for (int row = 0; row < COUNT_OF(SHOWN); row++) {
        const cairn_shape *shape = shapes[SHOWN[row]];
        printf("\n| %s |", NAMES[SHOWN[row]]);
        for (int i = 0; i < COUNT_OF(DEPTHS); i++) {
            const heat h = run_heat(&random, shape, shape, DEPTHS[i], DEPTHS[i]);
            print_heat(&h);
        }
    }
    printf("\n");
}

/* b turns by `turn` radians a step, and stays `gap` from a. */
static double time_warm(const cairn_shape *a, const cairn_shape *b, double gap, double turn)
{
    static shape_pair poses[STEPS][WARM_PAIRS];
    static pair_cache caches[WARM_PAIRS];
    rng random = {3};
    for (int i = 0; i < WARM_PAIRS; i++) {
        shape_pair pair = random_pair(&random, a, b, gap);
        if (a->reach > 10 * b->reach)
            pair.b_in_a.position = (dvec3){0, a->bounds.max.y + b->reach, 0};
        const dmat3 step = dmat3_from_quat(quat_about(random_direction(&random), turn));
        for (int k = 0; k < STEPS; k++) {
            pair.b_in_a.rotation = dmat3_mul(&step, &pair.b_in_a.rotation);
            set_gap(&pair, gap);
            poses[k][i] = pair;
        }
        caches[i] = (pair_cache){0};
    }
    double best = DBL_MAX;
    for (int round = 0; round < 8; round++) {
        const double start = seconds_now();
        for (int k = 1; k < STEPS; k++)
            for (int i = 0; i < WARM_PAIRS; i++) {
                manifold m;
                collision c = {.margin = 0.02, .cache = &caches[i], .manifolds = &m};
                cairn__collide(&poses[round % 2 ? STEPS - 1 - k : k][i], &c);
            }
        best = fmin(best, seconds_now() - start);
    }
    return 1e9 * best / (WARM_PAIRS * (STEPS - 1));
}

static void print_warm(cairn_shape *const *shapes)
{
    rng random = {4};
    cairn_shape *others[] = {cairn_shape_ellipsoid((vec3){0.6f, 0.35f, 0.45f}),
                             cairn_shape_box((vec3){50, 1, 50}),
                             random_rock(&random, 32, (dvec3){0.6, 0.45, 0.5}),
                             random_pebble(&random, 20, (dvec3){0.6, 0.45, 0.5}, 10)};
    const struct {
        const char *name;
        const cairn_shape *a, *b;
    } rows[] = {{"ellipsoid, ellipsoid", others[0], others[0]},
                {"floor, ellipsoid", others[1], others[0]},
                {"32-point hull, ellipsoid", others[2], others[0]},
                {"20-point smooth hulls", others[3], others[3]},
                {"floor, revolved cylinder", others[1], shapes[7]}};
    printf("\nNanoseconds for a warm pair's contacts\n\n| | apart | settling | tumbling |\n");
    for (int i = 0; i < COUNT_OF(rows); i++)
        printf("| %s | %.0f | %.0f | %.0f |\n", rows[i].name,
               time_warm(rows[i].a, rows[i].b, 0.1, 0.03),
               time_warm(rows[i].a, rows[i].b, -1e-3, 0.003),
               time_warm(rows[i].a, rows[i].b, -1e-3, 0.05));
    release_shapes(others, COUNT_OF(others));
}

int main(int argc, char **argv)
{
    cairn_shape *shapes[PAPER_SHAPES];
    make_paper_shapes(shapes);
    if (argc < 2 || strcmp(argv[1], "table") == 0) print_table(shapes);
    if (argc < 2 || strcmp(argv[1], "depth") == 0) print_depths(shapes);
    if (argc < 2 || strcmp(argv[1], "warm") == 0) print_warm(shapes);
    release_shapes(shapes, PAPER_SHAPES);
    return 0;
}
