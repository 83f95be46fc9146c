/* What the commands of `cairn` share: their options, their exit status and their output. */
#ifndef CAIRN_DEMOS_CLI_COMMAND_H
#define CAIRN_DEMOS_CLI_COMMAND_H

#include <cairn/io.h>

enum { EXIT_DONE = 0, EXIT_BAD_INPUT = 1, EXIT_BAD_USAGE = 2 };

enum { MAX_THREADS = 64 };

/* One of the pointers is set, and takes the value. A list of options ends with a null name. */
typedef struct option {
    const char *name;        /* such as "--steps" */
    const char *placeholder; /* for its value in the help, such as "N"; NULL for a flag */
    const char *help;
    const char *alias; /* such as "-o"; may be NULL */
    bool *flag;
    const char **text;
    double *positive;
    int *integer, least, most;
    int *choice;
    const char *(*choice_name)(int index); /* NULL past the last */
} option;

typedef struct command {
    const char *name;
    const char *operand; /* the file that it takes, such as "SCENE" */
    const char *summary;
    int (*run)(char **arguments); /* those after its name, ending with NULL */
} command;

extern const command RUN_COMMAND, QUERY_COMMAND, INSPECT_COMMAND, BAKE_COMMAND;

/* Returns the operand. On --help or bad usage, it prints and exits. */
const char *parse_options(const command *self, const option *options, char **arguments);

/* Says how the command was misused, quoting `detail`, and exits. */
_Noreturn void exit_with_usage(const command *self, const char *problem, const char *detail);

/* Put `place` in front of the last error, or make it a lack of memory, and return false. */
bool fail_at(const char *place);
bool fail_for_memory(void);

/* Print the last error, or a lack of memory, and return EXIT_BAD_INPUT. */
int report_error(void);
int report_no_memory(void);

/* `status`, unless standard output could not be written. */
int finish_output(int status);

/* A JSON number that reads back to the same bits. */
void print_double(double value);
void print_float(float value);

/* `"key": [x, y, z]` */
void print_dvec3(const char *key, cairn_dvec3 v);
void print_vec3(const char *key, cairn_vec3 v);

/* On a clock that only goes forward. */
double seconds_now(void);

/* A bar on standard error, if that is a terminal. It starts as `{.label = "Baking"}`. */
typedef struct progress_bar {
    const char *label;
    double next_draw;
    bool drawn;
} progress_bar;

/* Fits the library's progress callbacks. False once the user has interrupted. */
bool progress_update(void *bar, float fraction);
void progress_clear(progress_bar *bar);

/* From now on, Ctrl-C only makes progress_update false, so that drafts of files can be removed. */
void defer_interrupts(void);

/* Ends the process as the interrupt would have, if there was one. */
void resume_interrupts(void);

/* Loads with `threads`, showing `bar`. */
cairn_load_def load_with_progress(progress_bar *bar, int threads);

#endif
