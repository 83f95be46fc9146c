/* Opening, stepping and drawing the scene in the window. */
#include "demos/viewer/viewer.h"

#include "demos/viewer/input.h"
#include "demos/viewer/overlays.h"
#include "demos/viewer/panel.h"

#include <stdio.h>
#include <string.h>

/* Where a scene with no camera of its own is seen from, in radians. */
static const float DEFAULT_YAW = 0.5f, DEFAULT_PITCH = 0.36f;
static const double SECONDS_BETWEEN_PROGRESS_FRAMES = 0.4;
/* Points. Below the first, the panels would hide the scene. */
enum { NARROWEST_FOR_PANELS = 600, TITLE_WIDTH = 400, ERROR_WIDTH = 640 };

static void replace_text(char **text, const char *with)
{
    char *copy = with ? copy_text(with) : NULL;
    free(*text);
    *text = copy;
}

static bool report_failure(viewer *app)
{
    replace_text(&app->error, cairn_last_error());
    fprintf(stderr, "cairn-viewer: %s\n", app->error);
    return false;
}

void viewer_release(viewer *app)
{
    simulation_destroy(app->run);
    cairn_scene_destroy(app->scene);
    watch_clear(&app->files);
    gallery_release(&app->scenes);
    free(app->shown_path);
    free(app->wanted_path);
    free(app->asked_path);
    free(app->error);
    picture_release(&app->frame);
    canvas_release(&app->sheet);
    renderer_destroy(app->painter);
    window_close(app->window);
}

typedef struct loading {
    viewer *app;
    double last_frame; /* s */
} loading;

static void watch_file(void *context, const char *path)
{
    watch_add(&((loading *)context)->app->files, path);
}

/* Keeps the window alive through a long bake, and lets closing it cancel the load. */
static bool show_progress(void *context, float fraction)
{
    loading *load = context;
    viewer *app = load->app;
    if (glfwGetTime() - load->last_frame < SECONDS_BETWEEN_PROGRESS_FRAMES ||
        !glfwGetWindowAttrib(app->window, GLFW_VISIBLE))
        return true;
    char text[64];
    snprintf(text, sizeof text, "Baking a shape: %d%%", (int)(100 * fraction));
    picture_clear(&app->frame);
    canvas_begin(&app->sheet, window_screen(app->window));
    canvas_note(&app->sheet, CANVAS_MARGIN, CANVAS_MARGIN, TITLE_WIDTH, COLOUR_INK,
                title_of(app->wanted_path).text, text);
    renderer_draw(app->painter, &app->frame, &app->sheet);
    renderer_show(app->painter, app->window);
    glfwPollEvents();
    load->last_frame = glfwGetTime();
    return !glfwWindowShouldClose(app->window);
}

/* Runs `scene` from its start in place of what was running, unless that fails. */
static bool start(viewer *app, const cairn_scene *scene)
{
    simulation *run = simulation_create(scene, app->threads);
    if (!run) return report_failure(app);
    simulation_destroy(app->run);
    app->run = run;
    const cairn_aabb box = simulation_bounds(run);
    app->frame.scene_size = glms_vec3_norm(cairn_dvec3_to_cglm(box.max, box.min)) / 2;
    return true;
}

static void place_camera(viewer *app)
{
    if (app->scene->has_camera) {
        app->frame.view = camera_looking_at(app->scene->camera_position, app->scene->camera_target);
    } else {
        app->frame.view = (camera){.yaw = DEFAULT_YAW, .pitch = DEFAULT_PITCH};
        viewer_frame_scene(app);
    }
}

static scene_title shown_title(const viewer *app)
{
    scene_title title = title_of(app->shown_path);
    if (*app->scene->title) snprintf(title.text, sizeof title.text, "%s", app->scene->title);
    return title;
}

static bool has_same_camera(const cairn_scene *a, const cairn_scene *b)
{
    return glms_vec3_eq(cairn_dvec3_to_cglm(a->camera_position, b->camera_position), 0) &&
           glms_vec3_eq(cairn_dvec3_to_cglm(a->camera_target, b->camera_target), 0);
}

bool viewer_open(viewer *app, const char *path)
{
    replace_text(&app->wanted_path, path);
    watch_clear(&app->files);
    cairn_load_def def = cairn_load_defaults();
    def.opening = watch_file;
    def.progress = show_progress;
    def.context = &(loading){app, glfwGetTime()};
    def.threads.count = app->threads;
    cairn_scene *scene = cairn_scene_load(app->wanted_path, &def);
    if (!scene) return report_failure(app);
    if (!start(app, scene)) {
        cairn_scene_destroy(scene);
        return false;
    }

    /* A reload leaves the camera where the user put it, unless the edit was to the camera. */
    const bool keep_camera = app->scene && strcmp(app->shown_path, app->wanted_path) == 0 &&
                             has_same_camera(app->scene, scene);
    cairn_scene_destroy(app->scene);
    app->scene = scene;
    replace_text(&app->shown_path, app->wanted_path);
    replace_text(&app->error, NULL);
    if (!keep_camera) place_camera(app);

    char title[sizeof(scene_title) + 16];
    snprintf(title, sizeof title, "%s - Cairn", shown_title(app).text);
    glfwSetWindowTitle(app->window, title);
    return true;
}

void viewer_reset(viewer *app)
{
    if (app->scene) start(app, app->scene);
}

bool viewer_step(viewer *app)
{
    if (!app->run) return false;
    if (simulation_step(app->run) == CAIRN_OK) return true;
    app->paused = true;
    return report_failure(app);
}

void viewer_frame_scene(viewer *app)
{
    if (app->run) camera_frame(&app->frame.view, simulation_bounds(app->run), app->size);
}

static float bottom_of(rectangle box)
{
    return box.y + box.height + CANVAS_MARGIN;
}

/* Returns where the next card down may start. */
static float draw_title(viewer *app, float room)
{
    const float width = fminf(TITLE_WIDTH, room);
    const char *invitation = app->scenes.paths.count > 0
                                 ? "Drop a scene file here, or press Tab for the shipped ones."
                                 : "Drop a scene file here.";
    return bottom_of(app->scene
                         ? canvas_note(&app->sheet, CANVAS_MARGIN, CANVAS_MARGIN, width, COLOUR_INK,
                                       shown_title(app).text, app->scene->description)
                         : canvas_note(&app->sheet, CANVAS_MARGIN, CANVAS_MARGIN, width, COLOUR_INK,
                                       "Cairn", invitation));
}

static void draw_cards(viewer *app)
{
    canvas *sheet = &app->sheet;
    float top = CANVAS_MARGIN, bottom = sheet->height - CANVAS_MARGIN;
    float room = sheet->width - 2 * CANVAS_MARGIN;
    if (!app->bare && sheet->width >= NARROWEST_FOR_PANELS) {
        bottom = input_draw_keys(app) - CANVAS_MARGIN;
        if (app->run) {
            panel_draw(sheet, app->run,
                       app->paused ? "Paused"
                       : app->slow ? "Slow motion"
                                   : "Running",
                       bottom);
            room -= PANEL_WIDTH + CANVAS_MARGIN;
        }
        top = draw_title(app, room);
    }
    if (app->error)
        top = bottom_of(canvas_note(sheet, CANVAS_MARGIN, top, fminf(ERROR_WIDTH, room),
                                    COLOUR_ALARM, "Cannot run the scene", app->error));
    if (app->scenes.open)
        gallery_draw(&app->scenes, sheet, top, bottom, app->wanted_path,
                     glms_vec2_divs(app->cursor, sheet->size.scale));
}

void viewer_draw(viewer *app, float blend)
{
    picture_clear(&app->frame);
    if (app->run) compose_picture(&app->frame, app->run, app->overlays, blend);
    canvas_begin(&app->sheet, app->size);
    draw_cards(app);
    app->draw_calls = renderer_draw(app->painter, &app->frame, &app->sheet);
}
