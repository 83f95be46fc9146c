/* What the keys and the mouse do. */
#include "demos/viewer/input.h"

#include "demos/draw/key_bar.h"
#include "demos/viewer/overlays.h"

#include <inttypes.h>
#include <stdio.h>

float input_draw_keys(viewer *app)
{
    enum { CONTROL_COUNT = 13 };
    key_hint hints[CONTROL_COUNT + OVERLAY_COUNT] = {
        {.key = "Drag", .action = "orbit, or move a body"},
        {.key = "Right drag", .action = "pan"},
        {.key = "Wheel", .action = "zoom"},
        {.key = "F", .action = "frame"},
        {.key = "T", .action = "throw"},
        {.key = "Space", .action = "pause", .lit = app->paused},
        {.key = "N", .action = "step"},
        {.key = "S", .action = "slow", .lit = app->slow},
        {.key = "R", .action = "reset"},
        {.key = "Tab", .action = "scenes", .lit = app->scenes.open, .starts_row = true},
        {.key = "P", .action = "print"},
        {.key = "H", .action = "hide"},
        {.key = "Q", .action = "quit"}};
    for (int i = 0; i < OVERLAY_COUNT; i++)
        hints[CONTROL_COUNT + i] = (key_hint){
            .key = OVERLAYS[i].key, .action = OVERLAYS[i].name, .lit = app->overlays >> i & 1};
    return key_bar_draw(&app->sheet, hints, LENGTH_OF(hints));
}

static void print_position(const char *before, cairn_dvec3 at)
{
    printf("%s[%.9g, %.9g, %.9g]", before, at.x, at.y, at.z);
}

/* One line of JSON. The camera is as a scene file has it. */
static void print_state(const viewer *app)
{
    print_position("{\"camera\": {\"position\": ", camera_eye(&app->frame.view));
    print_position(", \"target\": ", app->frame.view.target);
    printf("}, \"size\": [%d, %d], \"draw_calls\": %d, \"error\": %s", app->size.width,
           app->size.height, app->draw_calls, app->error ? "true" : "false");
    const simulation *run = app->run;
    if (run) {
        printf(", \"steps\": %d, \"bodies\": %d, \"hash\": \"%016" PRIx64 "\"", run->steps,
               run->actors.count, cairn_world_hash(run->world));
        if (run->hand.body.id)
            print_position(", \"held\": ", cairn_body_pose(run->world, run->hand.body).position);
    }
    puts("}");
    fflush(stdout);
}

/* Events also arrive in the middle of a load, so the next one waits for the main loop. */
static void ask_for(viewer *app, const char *path)
{
    free(app->asked_path);
    app->asked_path = copy_text(path);
}

/* The keys that act again and again while held. */
static void repeat_key(viewer *app, int key)
{
    if (key == GLFW_KEY_N) {
        app->paused = true;
        viewer_step(app);
    } else if (key == GLFW_KEY_T && app->run) {
        simulation_throw(app->run, &app->frame.view, app->cursor, app->size);
    }
}

static void press_key(viewer *app, int key)
{
    switch (key) {
    case GLFW_KEY_SPACE:
        app->paused = !app->paused;
        break;
    case GLFW_KEY_S:
        app->slow = !app->slow;
        break;
    case GLFW_KEY_H:
        app->bare = !app->bare;
        break;
    case GLFW_KEY_TAB:
        app->scenes.open = !app->scenes.open && app->scenes.paths.count > 0;
        break;
    case GLFW_KEY_R:
        viewer_reset(app);
        break;
    case GLFW_KEY_F:
        viewer_frame_scene(app);
        break;
    case GLFW_KEY_P:
        print_state(app);
        break;
    case GLFW_KEY_UP:
    case GLFW_KEY_DOWN:
        if (app->scenes.open)
            ask_for(app, gallery_scene_after(&app->scenes,
                                             app->asked_path ? app->asked_path : app->wanted_path,
                                             key == GLFW_KEY_UP ? -1 : 1));
        break;
    case GLFW_KEY_ENTER:
    case GLFW_KEY_ESCAPE:
        app->scenes.open = false;
        break;
    case GLFW_KEY_Q:
        glfwSetWindowShouldClose(app->window, GLFW_TRUE);
        break;
    default:
        if (key >= GLFW_KEY_1 && key < GLFW_KEY_1 + OVERLAY_COUNT)
            app->overlays ^= 1u << (key - GLFW_KEY_1);
    }
}

/* GLFW names keys by their places on a US keyboard, but the hints show letters. */
static int key_as_labelled(int key, int scancode)
{
    const char *label = glfwGetKeyName(key, scancode);
    return label && label[0] >= 'a' && label[0] <= 'z' ? GLFW_KEY_A + label[0] - 'a' : key;
}

static void on_key(GLFWwindow *window, int key, int scancode, int action, int modifiers)
{
    if (action == GLFW_RELEASE || modifiers & (GLFW_MOD_CONTROL | GLFW_MOD_ALT | GLFW_MOD_SUPER))
        return;
    viewer *app = glfwGetWindowUserPointer(window);
    key = key_as_labelled(key, scancode);
    repeat_key(app, key);
    if (action == GLFW_PRESS) press_key(app, key);
}

static drag_kind press_left_button(viewer *app)
{
    const char *listed =
        gallery_scene_at(&app->scenes, glms_vec2_divs(app->cursor, app->sheet.size.scale));
    if (listed) {
        ask_for(app, listed);
        return DRAG_NONE;
    }
    if (!app->run) return DRAG_ORBIT;
    app->run->hand = grab_at(app->run->world, &app->frame.view, app->cursor, app->size);
    return app->run->hand.body.id ? DRAG_BODY : DRAG_ORBIT;
}

static void on_button(GLFWwindow *window, int button, int action, int modifiers)
{
    viewer *app = glfwGetWindowUserPointer(window);
    if (app->run) app->run->hand = (grab){0};
    if (action == GLFW_RELEASE)
        app->drag = DRAG_NONE;
    else if (button != GLFW_MOUSE_BUTTON_LEFT || modifiers & GLFW_MOD_SHIFT)
        app->drag = DRAG_PAN;
    else
        app->drag = modifiers & GLFW_MOD_CONTROL ? DRAG_ORBIT : press_left_button(app);
}

static void on_cursor(GLFWwindow *window, double x, double y)
{
    viewer *app = glfwGetWindowUserPointer(window);
    const vec2s cursor = window_pixel(window, x, y), moved = glms_vec2_sub(cursor, app->cursor);
    app->cursor = cursor;
    if (app->drag == DRAG_ORBIT) camera_orbit(&app->frame.view, moved, app->size);
    if (app->drag == DRAG_PAN) camera_pan(&app->frame.view, moved, app->size);
    if (app->drag == DRAG_BODY) grab_aim(&app->run->hand, &app->frame.view, cursor, app->size);
}

static void on_wheel(GLFWwindow *window, double sideways, double notches)
{
    (void)sideways;
    viewer *app = glfwGetWindowUserPointer(window);
    camera_zoom(&app->frame.view, (float)notches);
}

static void on_drop(GLFWwindow *window, int count, const char **paths)
{
    if (count > 0) ask_for(glfwGetWindowUserPointer(window), paths[0]);
}

void input_attach(viewer *app)
{
    double x, y;
    glfwGetCursorPos(app->window, &x, &y);
    app->cursor = window_pixel(app->window, x, y);
    glfwSetWindowUserPointer(app->window, app);
    glfwSetKeyCallback(app->window, on_key);
    glfwSetMouseButtonCallback(app->window, on_button);
    glfwSetCursorPosCallback(app->window, on_cursor);
    glfwSetScrollCallback(app->window, on_wheel);
    glfwSetDropCallback(app->window, on_drop);
}
