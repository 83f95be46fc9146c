/* A command's options, and its help, from one list. */
#include "demos/cli/command.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TEXT_SIZE = 256 };

void exit_with_usage(const command *self, const char *problem, const char *detail)
{
    (void)fprintf(stderr, "cairn %s: %s \"%s\"\nSee `cairn %s --help`.\n", self->name, problem,
                  detail, self->name);
    exit(EXIT_BAD_USAGE);
}

static void list_choices(const option *o, char text[TEXT_SIZE])
{
    text[0] = 0;
    for (int i = 0; o->choice_name(i); i++) {
        const size_t used = strlen(text);
        const char *joint = i == 0 ? "" : o->choice_name(i + 1) ? ", " : " or ";
        (void)snprintf(text + used, TEXT_SIZE - used, "%s%s", joint, o->choice_name(i));
    }
}

static _Noreturn void exit_with_help(const command *self, const option *options)
{
    printf("Usage: cairn %s %s [OPTION...]\n%s.\n\n", self->name, self->operand, self->summary);
    for (const option *o = options; o->name; o++) {
        char form[TEXT_SIZE], choices[TEXT_SIZE] = "";
        (void)snprintf(form, sizeof form, "%s%s%s %s", o->alias ? o->alias : "",
                       o->alias ? ", " : "", o->name, o->placeholder ? o->placeholder : "");
        if (o->choice) list_choices(o, choices);
        printf("  %-18s %s%s%s\n", form, o->help, o->choice ? ": " : "", choices);
    }
    exit(finish_output(EXIT_DONE));
}

/* Stores the value, or else says what was wanted. */
static bool take_value(const option *o, const char *value, char wanted[TEXT_SIZE])
{
    char *end = NULL;
    if (o->integer) {
        const long long number = strtoll(value, &end, 10);
        *o->integer = (int)number;
        (void)snprintf(wanted, TEXT_SIZE, "a whole number from %d to %d", o->least, o->most);
        return end > value && !*end && number >= o->least && number <= o->most;
    }
    if (o->positive) {
        *o->positive = strtod(value, &end);
        (void)snprintf(wanted, TEXT_SIZE, "a positive number");
        return !*end && *o->positive > 0 && isfinite(*o->positive);
    }
    if (o->choice) {
        list_choices(o, wanted);
        for (*o->choice = 0; o->choice_name(*o->choice); ++*o->choice)
            if (strcmp(value, o->choice_name(*o->choice)) == 0) return true;
        return false;
    }
    *o->text = value;
    (void)snprintf(wanted, TEXT_SIZE, "a name");
    return *value != 0;
}

static bool is_named(const char *name, const char *argument)
{
    const size_t length = strcspn(argument, "=");
    return name && strlen(name) == length && strncmp(name, argument, length) == 0;
}

/* Takes "--name", "--name value" or "--name=value", and returns the last argument that it used. */
static char **take_option(const command *self, const option *options, char **at)
{
    const option *o = options;
    while (o->name && !is_named(o->name, *at) && !is_named(o->alias, *at)) o++;
    if (!o->name) exit_with_usage(self, "unknown option", *at);

    const char *equals = strchr(*at, '=');
    if (o->flag) {
        if (equals) exit_with_usage(self, "no value belongs in", *at);
        *o->flag = true;
        return at;
    }
    const char *value = equals ? equals + 1 : *++at;
    if (!value) exit_with_usage(self, "a value must follow", o->name);
    char wanted[TEXT_SIZE], problem[2 * TEXT_SIZE];
    if (take_value(o, value, wanted)) return at;
    (void)snprintf(problem, sizeof problem, "%s takes %s, not", o->name, wanted);
    exit_with_usage(self, problem, value);
}

const char *parse_options(const command *self, const option *options, char **arguments)
{
    const char *operand = NULL;
    bool options_ended = false;
    for (char **at = arguments; *at; at++) {
        if (options_ended || **at != '-') {
            if (operand) exit_with_usage(self, "it takes one file, but there is also", *at);
            operand = *at;
        } else if (strcmp(*at, "--") == 0) {
            options_ended = true;
        } else if (strcmp(*at, "--help") == 0 || strcmp(*at, "-h") == 0) {
            exit_with_help(self, options);
        } else {
            at = take_option(self, options, at);
        }
    }
    if (!operand) exit_with_usage(self, "missing the file", self->operand);
    return operand;
}
