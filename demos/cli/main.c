/* The `cairn` command. */
#include "demos/cli/command.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

static const command *const COMMANDS[] = {&RUN_COMMAND, &QUERY_COMMAND, &INSPECT_COMMAND,
                                          &BAKE_COMMAND, NULL};

static void print_help(FILE *to)
{
    (void)fprintf(to, "Usage: cairn COMMAND FILE [OPTION...]\n\n");
    for (const command *const *c = COMMANDS; *c; c++)
        (void)fprintf(to, "  %-8s %-6s %s\n", (*c)->name, (*c)->operand, (*c)->summary);
    (void)fprintf(to, "\n`cairn COMMAND --help` lists a command's options. `cairn --version` gives "
                      "the version.\nExit status: 0 done, 1 bad input, 2 bad usage.\n");
}

static int dispatch(char **arguments)
{
    const char *name = arguments[0];
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0) {
        print_help(stdout);
        return EXIT_DONE;
    }
    if (strcmp(name, "--version") == 0) {
        printf("cairn %s\n", cairn_version());
        return EXIT_DONE;
    }
    for (const command *const *c = COMMANDS; *c; c++)
        if (strcmp(name, (*c)->name) == 0) return (*c)->run(arguments + 1);
    (void)fprintf(stderr, "cairn: unknown command \"%s\"\n\n", name);
    print_help(stderr);
    return EXIT_BAD_USAGE;
}

int main(int count, char **arguments)
{
#ifndef _WIN32
    /* A closed pipe or a file size limit then fails a write, and drafts are removed. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
#endif
    if (count < 2) {
        print_help(stderr);
        return EXIT_BAD_USAGE;
    }
    const int status = dispatch(arguments + 1);
    resume_interrupts();
    return finish_output(status);
}
