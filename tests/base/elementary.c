/* The project's elementary functions against the C library's. */
#include "base/elementary.h"

#include "tests/support/random.h"
#include "tests/support/test.h"

enum { SAMPLES = 100000 };

#define assert_places(value, exact, places)                                                        \
    assert_near(value, exact, fabs(exact) * DBL_EPSILON * (places))

/* Either sign, and any size from 2^low to 2^high. */
static double random_size(rng *random, double low, double high)
{
    const double size = exp2(random_between(random, low, high));
    return random_below(random, 2) ? size : -size;
}

TEST(angles_agree_with_the_c_library)
{
    rng random = {1};
    for (int i = 0; i < SAMPLES; i++) {
        const double x = random_size(&random, -20, 19), y = x * random_size(&random, -8, 8);
        assert_places(cairn__sin(x), sin(x), 2);
        assert_places(cairn__cos(x), cos(x), 2);
        assert_places(cairn__atan2(y, x), atan2(y, x), 2);
        const double huge = random_size(&random, 19, 60);
        assert_near(cairn__sin(huge), sin(huge), fabs(huge) * DBL_EPSILON);
    }
}

TEST(powers_agree_with_the_c_library)
{
    rng random = {2};
    for (int i = 0; i < SAMPLES; i++) {
        const double x = random_size(&random, -20, 9.467), wide = random_size(&random, -1070, 1023);
        const double near_one = 1 + random_size(&random, -40, -0.1);
        assert_places(cairn__exp(x), exp(x), 2);
        assert_places(cairn__log(fabs(wide)), log(fabs(wide)), 2);
        assert_places(cairn__log(near_one), log(near_one), 2);
        const double base = fabs(random_size(&random, -9, 9)), power = random_size(&random, -4, 6);
        assert_places(cairn__pow(base, power), pow(base, power), 2 + 2 * fabs(power * log(base)));
    }
}

TEST(special_values_are_exact)
{
    REQUIRE(cairn__sin(0) == 0 && cairn__cos(0) == 1 && isnan(cairn__sin(HUGE_VAL)));
    REQUIRE(cairn__atan2(0, 0) == 0 && cairn__atan2(0, -1) == PI && cairn__atan2(1, 0) == PI / 2);
    REQUIRE(cairn__atan2(HUGE_VAL, HUGE_VAL) == PI / 4 && isnan(cairn__atan2(NAN, 1)));
    REQUIRE(cairn__exp(0) == 1 && cairn__exp(-HUGE_VAL) == 0 && cairn__exp(710) == HUGE_VAL);
    REQUIRE(cairn__log(1) == 0 && cairn__log(0) == -HUGE_VAL && isnan(cairn__log(-1)));
    REQUIRE(cairn__pow(0, 2) == 0 && cairn__pow(0, 0) == 1 && cairn__pow(0, -1) == HUGE_VAL);
    REQUIRE(isnan(cairn__exp(NAN)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(angles_agree_with_the_c_library),
        cmocka_unit_test(powers_agree_with_the_c_library),
        cmocka_unit_test(special_values_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
