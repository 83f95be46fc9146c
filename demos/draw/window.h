/* A window with an OpenGL 3.3 core context. */
#ifndef CAIRN_DEMOS_DRAW_WINDOW_H
#define CAIRN_DEMOS_DRAW_WINDOW_H

#include <GLFW/glfw3.h>
#include <cairn/cglm.h>

/* The exit status of a demo that finds no display, or no OpenGL 3.3. */
enum { EXIT_NO_DISPLAY = 3 };

/* The size of a picture. Text and lines are measured in points, so they keep their size on HiDPI.
 */
typedef struct screen {
    int width, height; /* pixels */
    float scale;       /* pixels to a point */
} screen;

/* Opens a window of that many points, and makes its context current. On failure it returns NULL,
 * having given the reason on standard error. */
GLFWwindow *window_open(const char *title, int width, int height, bool visible);
void window_close(GLFWwindow *window);

screen window_screen(GLFWwindow *window);

/* A cursor position from GLFW, in pixels from the top left. */
vec2s window_pixel(GLFWwindow *window, double x, double y);

/* Whether the current context draws on the processor, for want of a graphics card. */
bool window_draws_in_software(void);

#endif
