/* cmocka, with the assertions that numerical tests need. */
#ifndef CAIRN_TESTS_SUPPORT_TEST_H
#define CAIRN_TESTS_SUPPORT_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <cairn/base.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Defines a test that has no fixture. */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* cmocka leaves by longjmp; the abort tells static analysis that nothing follows. */
#define FAIL(...) (print_error(__VA_ARGS__), _fail(__FILE__, __LINE__), abort())

#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)0 : FAIL("%s is false (last error: %s)\n", #condition, cairn_last_error()))

#define assert_ok(call) REQUIRE((call) == CAIRN_OK)

static inline void check_between(double value, double low, double high, const char *text,
                                 const char *file, int line)
{
    if (value >= low && value <= high) return;
    print_error("%s is %.12g, not from %.12g to %.12g\n", text, value, low, high);
    _fail(file, line);
}

static inline void check_near(double value, double exact, double tolerance, const char *text,
                              const char *file, int line)
{
    check_between(value, exact - tolerance, exact + tolerance, text, file, line);
}

#define assert_between(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)
#define assert_near(value, exact, tolerance)                                                       \
    check_near(value, exact, tolerance, #value, __FILE__, __LINE__)
#define assert_at_most(value, limit) assert_between(value, -HUGE_VAL, limit)
#define assert_at_least(value, limit) assert_between(value, limit, HUGE_VAL)

/* The last error must mention `word`. */
#define assert_error_names(word) REQUIRE(strstr(cairn_last_error(), word) != NULL)

#endif
