/* Results on standard output, and errors on standard error. */
#include "demos/cli/command.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

bool fail_at(const char *place)
{
    char message[1024];
    (void)snprintf(message, sizeof message, "%s: %s", place, cairn_last_error());
    cairn_set_last_error(cairn_last_status(), message);
    return false;
}

bool fail_for_memory(void)
{
    cairn_set_last_error(CAIRN_ERROR_MEMORY, "out of memory");
    return false;
}

int report_error(void)
{
    (void)fprintf(stderr, "cairn: %s\n", cairn_last_error());
    return EXIT_BAD_INPUT;
}

int report_no_memory(void)
{
    fail_for_memory();
    return report_error();
}

int finish_output(int status)
{
    if (fflush(stdout) == 0 && !ferror(stdout)) return status;
    (void)fprintf(stderr, "cairn: cannot write the output: %s\n", strerror(errno));
    return EXIT_BAD_INPUT;
}

static void print_number(double value, int digits)
{
    if (isfinite(value))
        printf("%.*g", digits, value);
    else
        printf("null");
}

void print_double(double value)
{
    print_number(value, 17);
}

void print_float(float value)
{
    print_number((double)value, 9);
}

static void print_triple(const char *key, cairn_dvec3 v, int digits)
{
    printf("\"%s\": [", key);
    print_number(v.x, digits);
    printf(", ");
    print_number(v.y, digits);
    printf(", ");
    print_number(v.z, digits);
    printf("]");
}

void print_dvec3(const char *key, cairn_dvec3 v)
{
    print_triple(key, v, 17);
}

void print_vec3(const char *key, cairn_vec3 v)
{
    print_triple(key, (cairn_dvec3){(double)v.x, (double)v.y, (double)v.z}, 9);
}
