#include "engine/io/mesh/scanner.h"

#include "engine/io/system.h"

#include <stdlib.h>
#include <string.h>

void cairn__scan_fail(const scanner *s, cairn_status status, const char *format, ...)
{
    char place[PATH_SIZE + 16];
    (void)snprintf(place, sizeof place, "%s:%d", s->path, s->line);
    va_list arguments;
    va_start(arguments, format);
    cairn__io_vfail(status, place, format, arguments);
    va_end(arguments);
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool ends_line(const scanner *s, const char *at)
{
    return at == s->end || *at == '\n' || *at == '\r';
}

/* The bytes of the space at `at`, if any. A no-break space comes with text pasted from a page, and
 * a byte-order mark with files joined end to end. The zero after the text stops the comparisons. */
static size_t space_length(const char *at)
{
    if (*at == ' ' || *at == '\t' || *at == '\f' || *at == '\v') return 1;
    if (at[0] == '\xc2' && at[1] == '\xa0') return 2;
    return at[0] == '\xef' && at[1] == '\xbb' && at[2] == '\xbf' ? 3 : 0;
}

static const char *past_spaces(const char *at)
{
    for (size_t length; (length = space_length(at)) > 0;) at += length;
    return at;
}

static bool continues_line(const scanner *s, const char *at)
{
    return s->obj_syntax && *at == '\\' && ends_line(s, past_spaces(at + 1));
}

void cairn__scan_skip_line(scanner *s)
{
    while (!ends_line(s, s->at)) s->at++;
}

static void next_line(scanner *s)
{
    cairn__scan_skip_line(s);
    if (s->at == s->end) return;
    /* A CRLF written through a Windows text stream gains a second CR. */
    const size_t returns = s->at[0] != '\r' ? 0 : s->at[1] != '\r' ? 1 : 2;
    s->at += s->at[returns] == '\n' ? returns + 1 : 1;
    s->line += s->at < s->end;
}

word cairn__scan_word(scanner *s)
{
    for (s->at = past_spaces(s->at); continues_line(s, s->at); s->at = past_spaces(s->at))
        next_line(s);
    if (s->obj_syntax && *s->at == '#') cairn__scan_skip_line(s);

    const char *start = s->at;
    while (!ends_line(s, s->at) && !space_length(s->at) && !continues_line(s, s->at) &&
           !(s->obj_syntax && *s->at == '#' && s->at[-1] != '.'))
        s->at++;
    return (word){start, (size_t)(s->at - start)};
}

word cairn__scan_any_word(scanner *s)
{
    for (;; next_line(s)) {
        const word w = cairn__scan_word(s);
        if (w.length > 0 || s->at == s->end) return w;
    }
}

/* digits * 10^exponent */
typedef struct decimal {
    uint64_t digits;
    int64_t exponent;
} decimal;

/* Passes digits with at most one point. Those after the 18th are far below a float's precision. */
static bool take_digits(const char **at, const char *end, decimal *d)
{
    bool any = false, fraction = false;
    for (; *at < end && (is_digit(**at) || (**at == '.' && !fraction)); ++*at) {
        if (**at == '.') {
            fraction = true;
        } else if (d->digits < 100000000000000000u) {
            any = true;
            d->digits = d->digits * 10 + (uint64_t)(**at - '0');
            d->exponent -= fraction;
        } else {
            d->exponent += !fraction;
        }
    }
    return any;
}

/* Saturates far beyond any count or exponent. */
static bool parse_integer(const char *at, const char *end, int64_t *integer)
{
    const bool negative = at < end && *at == '-';
    at += at < end && (*at == '-' || *at == '+');
    if (at == end) return false;
    int64_t size = 0;
    for (; at < end && is_digit(*at); at++)
        if (size < INT64_MAX / 100) size = size * 10 + (*at - '0');
    *integer = negative ? -size : size;
    return at == end;
}

static double value_of(decimal d)
{
    /* One operation on two exact doubles rounds correctly (Clinger, 1990). */
    if (d.digits < (uint64_t)1 << 53 && llabs(d.exponent) <= 22) {
        double power = 1;
        for (int64_t i = llabs(d.exponent); i > 0; i--) power *= 10;
        return d.exponent < 0 ? (double)d.digits / power : (double)d.digits * power;
    }
    /* With no decimal point in the text, the locale has no say. */
    char text[48];
    (void)snprintf(text, sizeof text, "%llue%lld", (unsigned long long)d.digits,
                   (long long)d.exponent);
    return strtod(text, NULL);
}

/* As C libraries print them, Microsoft's "1.#IND00" included. */
static bool names_no_number(word w)
{
    if (w.length < 3) return false;
    const word start = {w.text, 3};
    return word_is(start, "nan") || word_is(start, "inf") || word_is(start, "1.#");
}

static bool parse_number(word w, double *number)
{
    const char *at = w.text, *end = at + w.length;
    const bool negative = at < end && *at == '-';
    at += at < end && (*at == '-' || *at == '+');
    *number = (double)NAN;
    if (names_no_number((word){at, (size_t)(end - at)})) return true;

    decimal d = {0};
    int64_t exponent = 0;
    if (!take_digits(&at, end, &d)) return false;
    if (at < end && !((*at == 'e' || *at == 'E') && parse_integer(at + 1, end, &exponent)))
        return false;
    d.exponent += exponent;
    *number = negative ? -value_of(d) : value_of(d);
    return true;
}

static bool refuse_word(const scanner *s, word w, const char *wanted)
{
    if (w.length == 0)
        return SCAN_FAIL(s, "expected %s, but the %s ends", wanted,
                         s->at == s->end ? "file" : "line");
    if (memchr(w.text, ',', w.length))
        return SCAN_FAIL(s,
                         "\"%.*s\" has a comma, which may be a decimal comma or a separator; save "
                         "the file with decimal points, and spaces between numbers",
                         QUOTED(w));
    return SCAN_FAIL(s, "expected %s, not \"%.*s\"", wanted, QUOTED(w));
}

bool cairn__scan_number(const scanner *s, word w, double *number)
{
    return parse_number(w, number) || refuse_word(s, w, "a number");
}

bool cairn__scan_integer(const scanner *s, word w, int64_t *integer)
{
    return parse_integer(w.text, w.text + w.length, integer) || refuse_word(s, w, "a whole number");
}

bool cairn__scan_point(scanner *s, dvec3 *point)
{
    return cairn__scan_number(s, cairn__scan_word(s), &point->x) &&
           cairn__scan_number(s, cairn__scan_word(s), &point->y) &&
           cairn__scan_number(s, cairn__scan_word(s), &point->z);
}
