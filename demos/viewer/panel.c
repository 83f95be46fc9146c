/* The card of counts and times. */
#include "demos/viewer/panel.h"

#include <cairn/debug_draw.h>
#include <stdio.h>

/* Points. */
enum {
    ROW = 19,
    SECTION_GAP = 10,
    GRAPH_HEIGHT = 48,
    SWATCH = 8,
    INNER_WIDTH = PANEL_WIDTH - 2 * CANVAS_PADDING
};
/* Times are shown as the mean of this many steps, to hold still enough to read. */
enum { MEAN_STEPS = 30 };
enum { NO_SWATCH = 0, TEXT_SIZE = 48 };

static const uint32_t STAGE_COLOURS[STAGE_COUNT] = {COLOUR_OCHRE, COLOUR_CLAY, COLOUR_SAGE,
                                                    COLOUR_SLATE, COLOUR_STONE};

typedef struct column {
    canvas *sheet;
    float x, y;
} column;

static void add_row(column *at, text_style style, uint32_t swatch, const char *label,
                    const char *value)
{
    float x = at->x;
    if (swatch != NO_SWATCH) {
        canvas_box(at->sheet, (rectangle){x, at->y + (CANVAS_LINE - SWATCH) / 2.0f, SWATCH, SWATCH},
                   SWATCH / 2.0f, opaque(swatch));
        x += 2 * SWATCH;
    }
    canvas_text(at->sheet, x, at->y, style, style == TEXT_BODY ? COLOUR_FAINT_INK : COLOUR_INK,
                label);
    const float value_x = at->x + INNER_WIDTH - canvas_text_width(at->sheet, style, value);
    canvas_text(at->sheet, value_x, at->y, style, COLOUR_INK, value);
    at->y += ROW;
}

static void add_count(column *at, text_style style, uint32_t swatch, const char *label, int count)
{
    char text[TEXT_SIZE];
    snprintf(text, sizeof text, "%d", count);
    add_row(at, style, swatch, label, text);
}

static void add_time(column *at, text_style style, uint32_t swatch, const char *label,
                     float milliseconds)
{
    char text[TEXT_SIZE];
    snprintf(text, sizeof text, "%.3f ms", (double)milliseconds);
    add_row(at, style, swatch, label, text);
}

static void add_counts(column *at, const simulation *run, const char *pace)
{
    char text[TEXT_SIZE];
    snprintf(text, sizeof text, "%.2f s", run->steps * (double)run->scene->timestep);
    add_row(at, TEXT_STRONG, NO_SWATCH, pace, text);
    const cairn_world_stats stats = cairn_world_stats_of(run->world);
    add_count(at, TEXT_BODY, NO_SWATCH, "bodies", run->actors.count);
    add_count(at, TEXT_BODY, NO_SWATCH, "awake", stats.awake_bodies);
    add_count(at, TEXT_BODY, NO_SWATCH, "islands", stats.islands);
    add_count(at, TEXT_BODY, NO_SWATCH, "contact patches", stats.manifolds);
    if (run->scene->joint_count > 0) add_count(at, TEXT_BODY, NO_SWATCH, "joints", stats.joints);
}

/* The stages' times in the step that was `age` steps before the last; zeros before the first. */
static const float *times_at(const simulation *run, int age)
{
    return run->stage_ms[(run->steps % HISTORY_STEPS + HISTORY_STEPS - 1 - age) % HISTORY_STEPS];
}

static float total_of(const float *times)
{
    float total = 0;
    for (int stage = 0; stage < STAGE_COUNT; stage++) total += times[stage];
    return total;
}

/* A bar for each recent step. It is scaled to the mean, so that one stall does not flatten the
 * rest. */
static void add_graph(column *at, const simulation *run)
{
    const float bar = (float)INNER_WIDTH / HISTORY_STEPS, top = at->y + 4;
    float sum = FLT_MIN;
    for (int age = 0; age < HISTORY_STEPS; age++) sum += total_of(times_at(run, age));
    const float full_ms = 2.5f * sum / glm_clamp((float)run->steps, 1, HISTORY_STEPS);

    canvas_box(at->sheet, (rectangle){at->x, top, INNER_WIDTH, GRAPH_HEIGHT}, 0,
               translucent(COLOUR_INK, 0.05f));
    for (int age = 0; age < HISTORY_STEPS; age++) {
        const float x = at->x + INNER_WIDTH - (float)(age + 1) * bar;
        float room = GRAPH_HEIGHT;
        for (int stage = 0; stage < STAGE_COUNT; stage++) {
            const float height = fminf(GRAPH_HEIGHT * times_at(run, age)[stage] / full_ms, room);
            room -= height;
            canvas_box(at->sheet, (rectangle){x, top + room, bar, height}, 0,
                       opaque(STAGE_COLOURS[stage]));
        }
    }
    at->y = top + GRAPH_HEIGHT + 4;
}

static void add_times(column *at, const simulation *run)
{
    float means[STAGE_COUNT] = {0};
    for (int age = 0; age < MEAN_STEPS; age++)
        for (int stage = 0; stage < STAGE_COUNT; stage++)
            means[stage] += times_at(run, age)[stage] / glm_clamp((float)run->steps, 1, MEAN_STEPS);
    add_time(at, TEXT_STRONG, NO_SWATCH, "Step", total_of(means));
    add_graph(at, run);
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        add_time(at, TEXT_BODY, STAGE_COLOURS[stage], cairn_stage_name((cairn_stage)stage),
                 means[stage]);
}

static void add_solvers(column *at, const simulation *run)
{
    const cairn_world_stats stats = cairn_world_stats_of(run->world);
    add_count(at, TEXT_STRONG, NO_SWATCH, "Pairs", stats.pairs);
    for (cairn_solver solver = CAIRN_SOLVER_CLOSED_FORM; cairn_solver_name(solver); solver++)
        add_count(at, TEXT_BODY, cairn_solver_colour(solver), cairn_solver_name(solver),
                  cairn_world_solver_count(run->world, solver));
    add_count(at, TEXT_BODY, COLOUR_GROUND, "recycled", stats.recycled_pairs);
}

/* Adds a section, and takes it back if it does not fit. */
static void add_section(column *at, const simulation *run, float bottom,
                        void (*add)(column *, const simulation *))
{
    const int quads = at->sheet->quads.count;
    column below = {at->sheet, at->x, at->y + SECTION_GAP};
    add(&below, run);
    if (below.y + CANVAS_PADDING <= bottom)
        *at = below;
    else
        at->sheet->quads.count = quads;
}

/* Returns the card's height. */
static float add_sections(canvas *sheet, float left, const simulation *run, const char *pace,
                          float bottom)
{
    column at = {sheet, left + CANVAS_PADDING, CANVAS_MARGIN + SECTION_GAP};
    add_counts(&at, run, pace);
    add_section(&at, run, bottom, add_times);
    add_section(&at, run, bottom, add_solvers);
    return at.y + SECTION_GAP - CANVAS_MARGIN;
}

void panel_draw(canvas *sheet, const simulation *run, const char *pace, float bottom)
{
    /* The card goes under the text, so a first pass only measures. */
    const float left = sheet->width - CANVAS_MARGIN - PANEL_WIDTH;
    const int quads = sheet->quads.count;
    const float height = add_sections(sheet, left, run, pace, bottom);
    sheet->quads.count = quads;
    canvas_card(sheet, (rectangle){left, CANVAS_MARGIN, PANEL_WIDTH, height});
    add_sections(sheet, left, run, pace, bottom);
}
