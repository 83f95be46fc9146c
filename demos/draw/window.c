/* A window with an OpenGL 3.3 core context, through GLFW and glad. */
#include "demos/draw/window.h"

#include <glad/gl.h>
#include <stdio.h>
#include <string.h>

static GLFWwindow *give_up(const char *what)
{
    const char *cause = NULL;
    glfwGetError(&cause);
    fprintf(stderr, "%s (%s)\n", what, cause ? cause : "its functions would not load");
    glfwTerminate();
    return NULL;
}

GLFWwindow *window_open(const char *title, int width, int height, bool visible)
{
    glfwInitHint(GLFW_COCOA_CHDIR_RESOURCES, GLFW_FALSE);
    if (!glfwInit()) return give_up("There is no display to open a window on");

    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
    glfwWindowHint(GLFW_VISIBLE, visible);
    GLFWwindow *window = glfwCreateWindow(width, height, title, NULL, NULL);
    if (window) glfwMakeContextCurrent(window);
    if (!window || !gladLoadGL(glfwGetProcAddress))
        return give_up("This display has no OpenGL 3.3");
    glfwSwapInterval(1);
    return window;
}

void window_close(GLFWwindow *window)
{
    glfwDestroyWindow(window);
    glfwTerminate();
}

screen window_screen(GLFWwindow *window)
{
    screen size;
    glfwGetFramebufferSize(window, &size.width, &size.height);
    glfwGetWindowContentScale(window, &size.scale, NULL);
    /* A minimised window has no pixels. */
    if (size.width < 1 || size.height < 1) size.width = size.height = 1;
    if (!(size.scale > 0)) size.scale = 1;
    return size;
}

vec2s window_pixel(GLFWwindow *window, double x, double y)
{
    int width;
    glfwGetWindowSize(window, &width, NULL);
    const double pixels_per_unit = width > 0 ? (double)window_screen(window).width / width : 1;
    return (vec2s){{(float)(x * pixels_per_unit), (float)(y * pixels_per_unit)}};
}

bool window_draws_in_software(void)
{
    const char *name = (const char *)glGetString(GL_RENDERER);
    return name &&
           (strstr(name, "llvmpipe") || strstr(name, "softpipe") || strstr(name, "Software"));
}
