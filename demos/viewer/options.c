/* The viewer's command line. */
#include "demos/viewer/options.h"

#include "demos/viewer/overlays.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

static const char HELP[] =
    "Usage: cairn-viewer [SCENE] [OPTION]...\n"
    "Shows a scene, and reloads it when it changes. With no SCENE, offers the shipped ones.\n"
    "\n"
    "  --steps N              take N steps first (when saving: the scene's own number)\n"
    "  --screenshot FILE.png  step, save one frame and exit\n"
    "  --frames FOLDER        save the run as FOLDER/00000.png and so on, and exit\n"
    "  --every N              with --frames, steps from one frame to the next (1)\n"
    "  --size WIDTHxHEIGHT    of the window or image, in points (1280x720)\n"
    "  --scale N              pixels to a point in saved images, 1 to 4 (1)\n"
    "  --overlay NAME         start with one on, and repeat for more: contacts, boxes,\n"
    "                         joints, sleep, islands, cuboids or points\n"
    "  --bare                 hide the panels\n"
    "  --paused               start paused\n"
    "  --quality fine|fast    fine, except in a window drawn without a graphics card\n"
    "  --threads N            threads to step and bake on (1)\n"
    "  --help, --version\n"
    "\n"
    "Exit status: 0 done, 1 bad input, 2 bad usage, 3 no display or no OpenGL 3.3.\n";

enum { MOST_THREADS = 64, SHORTEST_SIDE = 16, LONGEST_SIDE = 8192, LARGEST_SCALE = 4 };

static _Noreturn void refuse(const char *subject, const char *complaint)
{
    fprintf(stderr, "cairn-viewer: %s %s\nTry cairn-viewer --help.\n", subject, complaint);
    exit(EXIT_BAD_USAGE);
}

static _Noreturn void answer(const char *text, const char *more, const char *ending)
{
    printf("%s%s%s", text, more, ending);
    exit(fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
}

/* Reads a whole number that runs up to the character `ending`. */
static int read_number(const char *name, const char *text, char ending, int least, int most)
{
    char *end;
    const long long value = strtoll(text, &end, 10);
    if (end > text && *end == ending && value >= least && value <= most) return (int)value;
    char complaint[64];
    snprintf(complaint, sizeof complaint, "needs a whole number from %d to %d", least, most);
    refuse(name, complaint);
}

static void read_size(options *chosen, const char *text)
{
    const char *cross = strchr(text, 'x');
    if (!cross) refuse("--size", "needs a width and a height, such as 1280x720");
    chosen->width = read_number("the width", text, 'x', SHORTEST_SIDE, LONGEST_SIDE);
    chosen->height = read_number("the height", cross + 1, 0, SHORTEST_SIDE, LONGEST_SIDE);
}

static unsigned read_overlay(const char *text)
{
    for (int i = 0; i < OVERLAY_COUNT; i++)
        if (strcmp(text, OVERLAYS[i].name) == 0) return 1u << i;
    refuse(text, "is not an overlay");
}

static quality read_quality(const char *text)
{
    if (strcmp(text, "fine") == 0) return QUALITY_FINE;
    if (strcmp(text, "fast") == 0) return QUALITY_FAST;
    refuse("--quality", "is fine or fast");
}

/* Moves on from an option to its value. The arguments end with a null pointer. */
static const char *take_value(char ***at)
{
    if (!(*at)[1]) refuse(**at, "needs a value");
    return *++*at;
}

static void read_argument(options *chosen, char ***at)
{
    const char *name = **at;
    if (name[0] != '-' && chosen->scene)
        refuse(name, "is a second scene; give one");
    else if (name[0] != '-')
        chosen->scene = name;
    else if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0)
        answer(HELP, "", "");
    else if (strcmp(name, "--version") == 0)
        answer("cairn-viewer ", cairn_version(), "\n");
    else if (strcmp(name, "--bare") == 0)
        chosen->bare = true;
    else if (strcmp(name, "--paused") == 0)
        chosen->paused = true;
    else if (strcmp(name, "--screenshot") == 0)
        chosen->screenshot = take_value(at);
    else if (strcmp(name, "--frames") == 0)
        chosen->frames = take_value(at);
    else if (strcmp(name, "--size") == 0)
        read_size(chosen, take_value(at));
    else if (strcmp(name, "--overlay") == 0)
        chosen->overlays |= read_overlay(take_value(at));
    else if (strcmp(name, "--quality") == 0)
        chosen->look = read_quality(take_value(at));
    else if (strcmp(name, "--steps") == 0)
        chosen->steps = read_number(name, take_value(at), 0, 0, INT_MAX);
    else if (strcmp(name, "--every") == 0)
        chosen->every = read_number(name, take_value(at), 0, 1, INT_MAX);
    else if (strcmp(name, "--scale") == 0)
        chosen->scale = read_number(name, take_value(at), 0, 1, LARGEST_SCALE);
    else if (strcmp(name, "--threads") == 0)
        chosen->threads = read_number(name, take_value(at), 0, 1, MOST_THREADS);
    else
        refuse(name, "is not an option");
}

options options_parse(char **arguments)
{
    options chosen = {
        .steps = -1, .every = 1, .threads = 1, .width = 1280, .height = 720, .scale = 1};
    for (char **at = arguments; *at; at++) read_argument(&chosen, &at);
    if (chosen.width * chosen.scale > LONGEST_SIDE || chosen.height * chosen.scale > LONGEST_SIDE)
        refuse("--size", "times --scale is over 8192 pixels");
    return chosen;
}
