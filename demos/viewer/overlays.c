/* Turning a simulation into a picture. */
#include "demos/viewer/overlays.h"

#include "demos/draw/palette.h"

#include <cairn/debug_draw.h>

const overlay OVERLAYS[OVERLAY_COUNT] = {
    [OVERLAY_CONTACTS] = {"contacts", "1", CAIRN_DRAW_CONTACTS, 1.5f, 5, 0.8f},
    [OVERLAY_BOXES] = {"boxes", "2", CAIRN_DRAW_BOXES, 1.2f, 0, 0.1f},
    [OVERLAY_JOINTS] = {"joints", "3", CAIRN_DRAW_JOINTS, 1.5f, 6, 0.8f},
    [OVERLAY_SLEEP] = {.name = "sleep", .key = "4"},
    [OVERLAY_ISLANDS] = {.name = "islands", .key = "5"},
    [OVERLAY_CUBOIDS] = {"cuboids", "6", CAIRN_DRAW_CUBOIDS, 1.2f, 0, 0.15f},
    [OVERLAY_POINTS] = {"points", "7", CAIRN_DRAW_DETECTION_POINTS, 0, 2.2f, 0},
};

/* The length of normals and axes, as a share of the distance to the camera's target. */
static const float MARKER_SIZE = 0.014f;
/* How far bodies fade to white under contacts and joints, which lie inside them. */
static const float WASH = 0.55f;

typedef struct pen {
    picture *frame;
    const overlay *style;
} pen;

static void add_line(void *context, cairn_dvec3 from, cairn_dvec3 to, uint32_t colour)
{
    const pen *with = context;
    LIST_PUSH(with->frame->strokes, (stroke){from, to, opaque(colour), with->style->line_width,
                                             with->style->hidden_opacity});
}

static void add_dot(void *context, cairn_dvec3 at, uint32_t colour)
{
    const pen *with = context;
    LIST_PUSH(with->frame->strokes, (stroke){at, at, opaque(colour), with->style->dot_width,
                                             with->style->hidden_opacity});
}

static void add_layer(picture *frame, const cairn_world *world, const overlay *style)
{
    cairn_debug_draw_def def = cairn_debug_draw_defaults();
    def.layers = style->layer;
    def.line = add_line;
    def.point = add_dot;
    def.context = &(pen){frame, style};
    def.marker_size = MARKER_SIZE * frame->view.distance;
    cairn_world_debug_draw(world, &def);
}

static bool is_on(unsigned shown, int which)
{
    return shown >> which & 1;
}

static vec4s recolour(vec4s colour, const cairn_world *world, cairn_body body, unsigned shown)
{
    if (!shown || colour.w < 1 || cairn_body_motion(world, body) == CAIRN_MOTION_STATIC)
        return colour;
    if (is_on(shown, OVERLAY_ISLANDS)) {
        const int island = cairn_body_island(world, body);
        colour = island > 0 ? palette_colour(island - 1) : opaque(COLOUR_STONE);
    } else if (is_on(shown, OVERLAY_SLEEP)) {
        colour = opaque(COLOUR_CLAY);
    }
    if (is_on(shown, OVERLAY_SLEEP) && cairn_body_is_asleep(world, body))
        colour = opaque(COLOUR_SLATE);
    const bool washed = is_on(shown, OVERLAY_CONTACTS) || is_on(shown, OVERLAY_JOINTS);
    return washed ? glms_vec4_lerp(colour, opaque(COLOUR_PAPER), WASH) : colour;
}

static void add_ropes(picture *frame, const simulation *run)
{
    const overlay rope = {.line_width = 1.6f};
    for (int i = 0; i < run->ropes.count; i++) {
        if (!cairn_joint_is_valid(run->world, run->ropes.items[i])) continue;
        const cairn_joint_state state = cairn_joint_state_of(run->world, run->ropes.items[i]);
        add_line(&(pen){frame, &rope}, state.frame_a.position, state.frame_b.position,
                 COLOUR_FAINT_INK);
    }
}

static void add_tether(picture *frame, const grab *hand, cairn_pose pose)
{
    pen with = {frame, &(overlay){.line_width = 2, .dot_width = 8, .hidden_opacity = 1}};
    add_line(&with, grab_point(hand, pose), hand->target, COLOUR_INK);
    add_dot(&with, grab_point(hand, pose), COLOUR_INK);
}

void compose_picture(picture *frame, const simulation *run, unsigned shown, float blend)
{
    for (int i = 0; i < OVERLAY_COUNT; i++) {
        if (!is_on(shown, i) || !OVERLAYS[i].layer) continue;
        add_layer(frame, run->world, &OVERLAYS[i]);
        blend = 1; /* lines show the last step, so the bodies must too */
    }
    for (int i = 0; i < run->actors.count; i++) {
        const actor *who = &run->actors.items[i];
        figure body = actor_figure(who, blend);
        body.colour = recolour(body.colour, run->world, who->body, shown);
        LIST_PUSH(frame->figures, body);
        if (who->body.id == run->hand.body.id) add_tether(frame, &run->hand, body.pose);
    }
    add_ropes(frame, run);
}
