/* Cards and text, gathered as quads for one draw call. */
#include "demos/draw/canvas.h"

static const float CARD_RADIUS = 10, CARD_OPACITY = 0.9f;
static const float SHADOW_BLUR = 12, SHADOW_DROP = 2, SHADOW_OPACITY = 0.14f;
/* The height of a capital, as a share of the font's size. */
static const float CAP_HEIGHT = 0.72f;
/* In a window of fewer points than this, the points shrink, as far as text stays legible. */
static const float ROOMY_WIDTH = 960, ROOMY_HEIGHT = 580, SMALLEST_SCALE = 0.667f;
enum { HEADING_LINE = 28, MOST_LINES = 12, REPLACEMENT_CHARACTER = 0xfffd };

canvas canvas_create(void)
{
    return (canvas){.letters = font_create()};
}

void canvas_release(canvas *sheet)
{
    font_destroy(sheet->letters);
    free(sheet->quads.items);
}

void canvas_begin(canvas *sheet, screen size)
{
    const float fit = fminf((float)size.width / ROOMY_WIDTH, (float)size.height / ROOMY_HEIGHT);
    size.scale = glm_clamp(fit, SMALLEST_SCALE * size.scale, size.scale);
    sheet->size = size;
    sheet->width = (float)size.width / size.scale;
    sheet->height = (float)size.height / size.scale;
    sheet->quads.count = 0;
    font_begin_frame(sheet->letters, size.scale);
}

static float on_pixel(const canvas *sheet, float points)
{
    return roundf(points * sheet->size.scale) / sheet->size.scale;
}

/* In place of a glyph's texture corners, a box has -1, its corner radius and its blur. */
static void add_box(canvas *sheet, rectangle box, float radius, float blur, vec4s colour)
{
    const vec4s corners = {{on_pixel(sheet, box.x), on_pixel(sheet, box.y),
                            on_pixel(sheet, box.x + box.width),
                            on_pixel(sheet, box.y + box.height)}};
    LIST_PUSH(sheet->quads, (canvas_quad){corners, {{-1, radius, blur, 0}}, colour});
}

void canvas_box(canvas *sheet, rectangle box, float corner_radius, vec4s colour)
{
    add_box(sheet, box, corner_radius, 0, colour);
}

void canvas_card(canvas *sheet, rectangle box)
{
    const rectangle under = {box.x, box.y + SHADOW_DROP, box.width, box.height};
    add_box(sheet, under, CARD_RADIUS, SHADOW_BLUR, translucent(COLOUR_INK, SHADOW_OPACITY));
    add_box(sheet, box, CARD_RADIUS, 0, translucent(COLOUR_PAPER, CARD_OPACITY));
}

/* Reads one character of UTF-8 and moves past it. A control character reads as a space. */
static int next_codepoint(const char **text)
{
    const unsigned char lead = (unsigned char)*(*text)++;
    if (lead < 0x80) return lead < ' ' ? ' ' : lead;
    if (lead < 0xc0) return REPLACEMENT_CHARACTER;
    int following = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1;
    int codepoint = lead & (0x3f >> following);
    for (; following > 0 && ((unsigned char)**text & 0xc0) == 0x80; following--)
        codepoint = codepoint << 6 | (*(*text)++ & 0x3f);
    return following == 0 ? codepoint : REPLACEMENT_CHARACTER;
}

/* Some of a string, and how wide it is when written. */
typedef struct span {
    const char *start, *end;
    float width;
} span;

/* As much of `text` as fits in `widest`, up to a space if there is one, and never nothing. */
static span first_line(canvas *sheet, text_style style, const char *text, float widest)
{
    span line = {text, text, 0}, words = line;
    while (*line.end) {
        const char *next = line.end;
        const int codepoint = next_codepoint(&next);
        const float width = line.width + font_glyph(sheet->letters, style, codepoint).advance;
        if (codepoint == ' ') words = (span){text, next, line.width};
        if (width > widest && line.end > text) return words.end > text ? words : line;
        line = (span){text, next, width};
    }
    return line;
}

static void write_span(canvas *sheet, float x, float y, text_style style, uint32_t colour,
                       span text)
{
    const float baseline = on_pixel(sheet, y + (CANVAS_LINE + CAP_HEIGHT * font_size(style)) / 2);
    for (const char *at = text.start; at < text.end;) {
        const glyph shape = font_glyph(sheet->letters, style, next_codepoint(&at));
        const vec4s box = glms_vec4_add(shape.box, (vec4s){{x, baseline, x, baseline}});
        LIST_PUSH(sheet->quads, (canvas_quad){box, shape.texture, opaque(colour)});
        x += shape.advance;
    }
}

float canvas_text(canvas *sheet, float x, float y, text_style style, uint32_t colour,
                  const char *text)
{
    const span line = first_line(sheet, style, text, INFINITY);
    write_span(sheet, x, y, style, colour, line);
    return line.width;
}

float canvas_text_width(canvas *sheet, text_style style, const char *text)
{
    return first_line(sheet, style, text, INFINITY).width;
}

rectangle canvas_note(canvas *sheet, float x, float y, float widest, uint32_t heading_colour,
                      const char *heading, const char *paragraph)
{
    const float room = widest - 2 * CANVAS_PADDING;
    const span title = first_line(sheet, TEXT_TITLE, heading, room);
    span lines[MOST_LINES];
    int count = 0;
    float width = title.width;
    for (; *paragraph && count < MOST_LINES; count++) {
        lines[count] = first_line(sheet, TEXT_BODY, paragraph, room);
        paragraph = lines[count].end;
        width = fmaxf(width, lines[count].width);
    }

    const int text_height = count > 0 ? HEADING_LINE + count * CANVAS_LINE - 4 : CANVAS_LINE;
    const rectangle box = {x, y, width + 2 * CANVAS_PADDING,
                           (float)text_height + 2 * CANVAS_PADDING};
    canvas_card(sheet, box);
    x += CANVAS_PADDING;
    y += CANVAS_PADDING;
    write_span(sheet, x, y, TEXT_TITLE, heading_colour, title);
    for (int i = 0; i < count; i++)
        write_span(sheet, x, y + (float)(HEADING_LINE + i * CANVAS_LINE), TEXT_BODY,
                   COLOUR_FAINT_INK, lines[i]);
    return box;
}
