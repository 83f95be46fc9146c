/* cairn-viewer: shows a scene in a window, or saves pictures of it. */
#include "demos/viewer/input.h"
#include "demos/viewer/options.h"

#include <stdio.h>
#include <sys/stat.h>
#ifdef _WIN32
#include <direct.h>
#define mkdir(path, mode) _mkdir(path)
#endif

static const char FIRST_SCENE[] = "hull_stack.json";
static const float SLOW_MOTION = 0.125f;
/* While paused or minimised, the viewer sleeps until an event or until it should look at the files
 * again. */
static const double PAUSED_SECONDS = 0.15;

static void open_what_is_due(viewer *app)
{
    char *asked = app->asked_path;
    app->asked_path = NULL;
    if (asked)
        viewer_open(app, asked);
    else if (watch_poll(&app->files, glfwGetTime()))
        viewer_open(app, app->wanted_path);
    free(asked);
}

/* Steps for the time that has passed, and returns how far through the last step to draw. */
static float keep_pace(viewer *app)
{
    const bool moving = app->run && !app->paused;
    pacer_begin_frame(&app->pace, !moving ? 0 : app->slow ? SLOW_MOTION : 1);
    if (!moving) return 1;
    while (pacer_take_step(&app->pace, app->scene->timestep) && viewer_step(app)) continue;
    return pacer_blend(&app->pace, app->scene->timestep);
}

static void run_window(viewer *app, int first_steps)
{
    for (int i = 0; i < first_steps && viewer_step(app);) i++;
    input_attach(app);
    while (!glfwWindowShouldClose(app->window)) {
        app->size = window_screen(app->window);
        open_what_is_due(app);
        viewer_draw(app, keep_pace(app));
        renderer_show(app->painter, app->window);
        if (app->paused || glfwGetWindowAttrib(app->window, GLFW_ICONIFIED))
            glfwWaitEventsTimeout(PAUSED_SECONDS);
        else
            glfwPollEvents();
    }
}

static bool save_picture(viewer *app, const char *path)
{
    viewer_draw(app, 1);
    if (renderer_save(app->painter, path) == CAIRN_OK) return true;
    fprintf(stderr, "cairn-viewer: %s\n", cairn_last_error());
    return false;
}

static bool save_frame(viewer *app, const char *folder, int number)
{
    /* If the folder is not there after this, saving will say so. */
    if (number == 0) mkdir(folder, 0777);
    char name[sizeof "-2147483648.png"];
    snprintf(name, sizeof name, "%05d.png", number);
    char *path = join_path(folder, name);
    const bool saved = save_picture(app, path);
    free(path);
    return saved;
}

static bool save_run(viewer *app, const options *chosen)
{
    const int steps = chosen->steps >= 0 ? chosen->steps : app->scene->steps;
    for (int step = 0;; step++) {
        if (chosen->frames && step % chosen->every == 0 &&
            !save_frame(app, chosen->frames, step / chosen->every))
            return false;
        if (step == steps) break;
        if (!viewer_step(app)) return false;
    }
    if (!app->scene->has_camera) viewer_frame_scene(app);
    return !chosen->screenshot || save_picture(app, chosen->screenshot);
}

static int refuse_display(const char *scene)
{
    fprintf(stderr, "To run a scene with no window, use: cairn run %s\n", scene ? scene : "SCENE");
    return EXIT_NO_DISPLAY;
}

int main(int count, char **arguments)
{
    const options chosen = options_parse(arguments + (count > 0));
    const bool saving = chosen.screenshot || chosen.frames;
    GLFWwindow *window = window_open("Cairn", chosen.width, chosen.height, !saving);
    if (!window) return refuse_display(chosen.scene);

    const bool fine = chosen.look == QUALITY_AUTO ? saving || !window_draws_in_software()
                                                  : chosen.look == QUALITY_FINE;
    const screen image = {chosen.width * chosen.scale, chosen.height * chosen.scale,
                          (float)chosen.scale};
    viewer app = {.window = window,
                  .painter = renderer_create(fine),
                  .sheet = canvas_create(),
                  .frame.view.distance = 1,
                  .size = saving ? image : window_screen(window),
                  .threads = chosen.threads,
                  .paused = chosen.paused,
                  .bare = chosen.bare,
                  .overlays = chosen.overlays,
                  .scenes = gallery_find()};
    const char *scene =
        chosen.scene ? chosen.scene : gallery_scene_after(&app.scenes, FIRST_SCENE, 0);
    app.scenes.open = scene && !chosen.scene;
    int status = EXIT_SUCCESS;
    if (!app.painter) {
        status = refuse_display(chosen.scene);
    } else if (saving && !scene) {
        fputs("cairn-viewer: name a scene, since the shipped ones are not here\n", stderr);
        status = EXIT_BAD_USAGE;
    } else if (saving) {
        if (!viewer_open(&app, scene) || !save_run(&app, &chosen)) status = EXIT_FAILURE;
    } else {
        if (scene) viewer_open(&app, scene);
        run_window(&app, chosen.steps);
        if (app.wanted_path && !app.scene) status = EXIT_FAILURE;
    }
    viewer_release(&app);
    return status;
}
