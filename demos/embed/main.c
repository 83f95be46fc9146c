/* Bunny Run in a window: keys in, pictures out. The rules are in game.c. */
#include "demos/draw/actors.h"
#include "demos/draw/key_bar.h"
#include "demos/draw/pacer.h"
#include "demos/draw/renderer.h"
#include "demos/embed/game.h"

#include <stdio.h>

static const uint32_t ROLE_COLOURS[] = {
    [ROLE_TREE] = 0x4f8f78,      [ROLE_LAND] = 0xb5c9a3,      [ROLE_WALL] = COLOUR_SAND,
    [ROLE_CRATE] = COLOUR_OCHRE, [ROLE_FERRY] = COLOUR_SLATE, [ROLE_BUNNY] = 0xf7f1e6,
    [ROLE_PLINTH] = COLOUR_SAND, [ROLE_GOAL] = COLOUR_OCHRE};
enum { WATER_COLOUR = 0x8fbfcb, TITLE_WIDTH = 420 };

static const key_hint HINTS[] = {{.key = "W A S D", .action = "walk"},
                                 {.key = "Space", .action = "jump"},
                                 {.key = "E", .action = "pick up, or put down"},
                                 {.key = "← →", .action = "look around"},
                                 {.key = "Esc", .action = "quit"}};

static const camera FIRST_VIEW = {.yaw = -0.3f, .pitch = 0.4f, .distance = 16};
static const float LOOK_PER_STEP = 0.03f; /* radians */

typedef struct app {
    GLFWwindow *window;
    renderer *painter;
    canvas sheet;
    picture frame;
    game play;
    actor_list bodies;
    actor player; /* which has no body */
    cairn_shape *player_shape, *visor_shape, *water_shape;
    controls pressed; /* since the last step, so that a tap between steps is not lost */
} app;

static void on_key(GLFWwindow *window, int key, int scancode, int action, int modifiers)
{
    (void)scancode, (void)modifiers;
    app *shell = glfwGetWindowUserPointer(window);
    if (action != GLFW_PRESS) return;
    shell->pressed.jump |= key == GLFW_KEY_SPACE;
    shell->pressed.use |= key == GLFW_KEY_E;
    if (key == GLFW_KEY_ESCAPE) glfwSetWindowShouldClose(window, GLFW_TRUE);
}

static float key_axis(GLFWwindow *window, int less, int more)
{
    return (float)(glfwGetKey(window, more) - glfwGetKey(window, less));
}

/* Walking is relative to the camera, rounded to an eighth of a turn to follow the level's lines. */
static controls take_controls(app *shell)
{
    const float right = key_axis(shell->window, GLFW_KEY_A, GLFW_KEY_D);
    const float back = key_axis(shell->window, GLFW_KEY_W, GLFW_KEY_S);
    const float yaw = GLM_PI_4f * roundf(shell->frame.view.yaw / GLM_PI_4f);
    controls input = shell->pressed;
    input.x = right * cosf(yaw) + back * sinf(yaw);
    input.z = back * cosf(yaw) - right * sinf(yaw);
    shell->pressed = (controls){0};
    return input;
}

static void follow_player(app *shell)
{
    const game *play = &shell->play;
    const versors heading = glms_quatv(atan2f(play->facing.x, play->facing.z), GLMS_YUP);
    shell->player.previous = shell->player.latest.pose;
    shell->player.latest.pose = (cairn_pose){
        cairn_dvec3_from_cglm((vec3){0, play->build.height / 2, 0}, play->player.position),
        cairn_quat_from_cglm(heading.raw)};
}

static void cast_actors(app *shell)
{
    const game *play = &shell->play;
    const int count = cairn_world_bodies(play->world, NULL, 0);
    cairn_body *bodies = allocate((size_t)count, sizeof *bodies);
    cairn_world_bodies(play->world, bodies, count);
    for (int i = 0; i < count; i++)
        actors_add(&shell->bodies, play->world, bodies[i],
                   opaque(ROLE_COLOURS[cairn_body_user_data(play->world, bodies[i])]));
    free(bodies);

    shell->player_shape =
        cairn_shape_capsule(play->build.radius, play->build.height / 2 - play->build.radius);
    shell->visor_shape = cairn_shape_box((cairn_vec3){0.2f, 0.07f, 0.12f});
    shell->water_shape = cairn_shape_box((cairn_vec3){200, 1, 200});
    shell->player.latest = (figure){.shape = shell->player_shape, .colour = opaque(COLOUR_CLAY)};
    follow_player(shell);
    shell->player.previous = shell->player.latest.pose;
}

static cairn_status step(app *shell)
{
    shell->frame.view.yaw += LOOK_PER_STEP * key_axis(shell->window, GLFW_KEY_RIGHT, GLFW_KEY_LEFT);
    const cairn_status status = game_step(&shell->play, take_controls(shell));
    actors_follow(&shell->bodies, shell->play.world);
    follow_player(shell);
    return status;
}

static void compose(app *shell, float blend)
{
    const figure player = actor_figure(&shell->player, blend);
    const vec3s to_visor =
        glms_quat_rotatev(cairn_quat_to_cglm(player.pose.rotation), (vec3s){{0, 0.4f, 0.26f}});
    const cairn_pose visor = {cairn_dvec3_from_cglm(to_visor.raw, player.pose.position),
                              player.pose.rotation};
    const cairn_pose water = {{0, WATER_HEIGHT - 1, 0}, {0, 0, 0, 1}};

    picture *frame = &shell->frame;
    picture_clear(frame);
    frame->view.target = player.pose.position;
    LIST_PUSH(frame->figures, player);
    LIST_PUSH(frame->figures, (figure){shell->visor_shape, visor, opaque(COLOUR_INK), false});
    LIST_PUSH(frame->figures, (figure){shell->water_shape, water, opaque(WATER_COLOUR), true});
    for (int i = 0; i < shell->bodies.count; i++)
        LIST_PUSH(frame->figures, actor_figure(&shell->bodies.items[i], blend));
}

static const char *advice_for(const game *play)
{
    if (play->won) return "The bunny is home. Well played!";
    if (play->carrying && play->bunny_in_goal) return "Press E to put the bunny down.";
    if (play->carrying) return "Ride the ferry, and carry the bunny up to the golden box.";
    if (game_bunny_in_reach(play)) return "Press E to pick the bunny up.";
    return play->crate_hits > 0 ? "Find the bunny."
                                : "Climb the steps, and push through the crates.";
}

static void draw(app *shell, float blend)
{
    compose(shell, blend);
    canvas_begin(&shell->sheet, window_screen(shell->window));
    canvas_note(&shell->sheet, CANVAS_MARGIN, CANVAS_MARGIN, TITLE_WIDTH, COLOUR_INK, "Bunny Run",
                advice_for(&shell->play));
    key_bar_draw(&shell->sheet, HINTS, LENGTH_OF(HINTS));
    renderer_draw(shell->painter, &shell->frame, &shell->sheet);
    renderer_show(shell->painter, shell->window);
}

static bool run(app *shell)
{
    if (!game_start(&shell->play)) return false;
    cast_actors(shell);
    glfwSetWindowUserPointer(shell->window, shell);
    glfwSetKeyCallback(shell->window, on_key);
    for (pacer pace = {0}; !glfwWindowShouldClose(shell->window); glfwPollEvents()) {
        pacer_begin_frame(&pace, 1);
        while (pacer_take_step(&pace, GAME_TIMESTEP))
            if (step(shell) != CAIRN_OK) return false;
        draw(shell, pacer_blend(&pace, GAME_TIMESTEP));
    }
    return true;
}

static void release(app *shell)
{
    cairn_shape_release(shell->player_shape);
    cairn_shape_release(shell->visor_shape);
    cairn_shape_release(shell->water_shape);
    free(shell->bodies.items);
    game_release(&shell->play);
    picture_release(&shell->frame);
    canvas_release(&shell->sheet);
    renderer_destroy(shell->painter);
    window_close(shell->window);
}

int main(void)
{
    GLFWwindow *window = window_open("Bunny Run", 1280, 720, true);
    if (!window) return EXIT_NO_DISPLAY;
    app shell = {.window = window,
                 .painter = renderer_create(!window_draws_in_software()),
                 .sheet = canvas_create(),
                 .frame = {.view = FIRST_VIEW, .scene_size = 25}};
    const int status = !shell.painter ? EXIT_NO_DISPLAY : run(&shell) ? EXIT_SUCCESS : EXIT_FAILURE;
    if (status == EXIT_FAILURE) fprintf(stderr, "bunny-run: %s\n", cairn_last_error());
    release(&shell);
    return status;
}
