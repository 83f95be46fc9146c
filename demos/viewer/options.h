/* The viewer's command line. */
#ifndef CAIRN_DEMOS_VIEWER_OPTIONS_H
#define CAIRN_DEMOS_VIEWER_OPTIONS_H

#include <stdbool.h>

enum { EXIT_BAD_USAGE = 2 };

typedef enum quality { QUALITY_AUTO, QUALITY_FINE, QUALITY_FAST } quality;

typedef struct options {
    const char *scene, *screenshot, *frames; /* each may be NULL */
    int steps;                               /* -1 if not given */
    int every, threads;
    int width, height; /* points */
    int scale;         /* pixels to a point in saved images */
    unsigned overlays; /* a bit for each of OVERLAYS */
    quality look;
    bool paused, bare;
} options;

/* Reads the arguments after the program's name, up to a null pointer. It ends the program after
 * --help or --version, or with a message if the usage is wrong. */
options options_parse(char **arguments);

#endif
