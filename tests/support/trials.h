/* Seeded trials of a behaviour, across sizes and time steps. */
#ifndef CAIRN_TESTS_SUPPORT_TRIALS_H
#define CAIRN_TESTS_SUPPORT_TRIALS_H

#include "tests/support/random.h"
#include "tests/support/worlds.h"

typedef struct trial {
    int number;
    rng random;
    float step;
    cairn_world *world; /* with Earth's gravity, and sleep off */
} trial;

/* Returns its error as a share of what is allowed. */
typedef double trial_fn(trial *t);

/* CAIRN_TRIALS multiplies the count, for a longer or a shorter search. */
static inline void run_trials(trial_fn *attempt, int count)
{
    static const float STEPS[] = {1.0f / 60, 1.0f / 30, 1.0f / 120, 1.0f / 60, 1.0f / 240};
    const char *more = getenv("CAIRN_TRIALS");
    int failed = 0;
    if (more) count = max_int((int)ceil(count * strtod(more, NULL)), 1);
    for (int i = 0; i < count; i++) {
        trial t = {i, {(uint64_t)i + 1}, STEPS[i % 5], make_world(GRAVITY, false)};
        const double error = attempt(&t);
        cairn_world_destroy(t.world);
        if (error <= 1) continue;
        print_error("trial %d, at 1/%.0f s: %.3g times the limit\n", i, 1 / (double)t.step, error);
        failed++;
    }
    assert_int_equal(failed, 0);
}

/* Defines a test that runs the body which follows `count` times. */
#define TRIALS(name, count)                                                                        \
    static trial_fn name##_once;                                                                   \
    TEST(name)                                                                                     \
    {                                                                                              \
        run_trials(name##_once, count);                                                            \
    }                                                                                              \
    static double name##_once(trial *t)

static inline void trial_run(const trial *t, double seconds)
{
    run_steps(t->world, (int)(seconds / (double)t->step + 0.5), t->step);
}

/* Evenly spread over the orders of magnitude. */
static inline float trial_scale(trial *t, double low, double high)
{
    return (float)(low * pow(high / low, random_between(&t->random, 0, 1)));
}

static inline double trial_between(trial *t, double low, double high)
{
    return random_between(&t->random, low, high);
}

static inline quat trial_yaw(trial *t)
{
    return turn_about((vec3){0, 1, 0}, trial_between(t, 0, 2 * PI));
}

static inline cairn_body_def cube_of(float side, dvec3 position)
{
    return box_at((vec3){side / 2, side / 2, side / 2}, position);
}

static inline cairn_body_def fixed(cairn_body_def def)
{
    def.motion = CAIRN_MOTION_STATIC;
    return def;
}

static inline double distance_from(const trial *t, cairn_body b, dvec3 place)
{
    return dvec3_length(dvec3_sub(position_of(t->world, b), place));
}

#endif
