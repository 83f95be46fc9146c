/* The card of keys along the foot of a window. */
#include "demos/draw/key_bar.h"

/* Points. */
enum {
    ROW_HEIGHT = 26,
    BAR_PADDING = 10,
    CAP_PADDING = 6,
    CAP_RADIUS = 5,
    LABEL_GAP = 6,
    HINT_GAP = 14
};

static float cap_width(canvas *sheet, const key_hint *hint)
{
    return fmaxf(canvas_text_width(sheet, TEXT_STRONG, hint->key) + 2 * CAP_PADDING, CANVAS_LINE);
}

/* Finds how many hints go in the first row, and returns their width. */
static float fill_row(canvas *sheet, const key_hint *hints, int count, int *taken)
{
    const float room = sheet->width - 2 * (CANVAS_MARGIN + CANVAS_PADDING);
    float width = -HINT_GAP;
    for (*taken = 0; *taken < count; ++*taken) {
        const key_hint *hint = &hints[*taken];
        const float wider = width + HINT_GAP + cap_width(sheet, hint) + LABEL_GAP +
                            canvas_text_width(sheet, TEXT_BODY, hint->action);
        if (*taken > 0 && (hint->starts_row || wider > room)) break;
        width = wider;
    }
    return width;
}

/* Returns its width. */
static float draw_hint(canvas *sheet, float x, float y, const key_hint *hint)
{
    const float cap = cap_width(sheet, hint);
    const float inset = (cap - canvas_text_width(sheet, TEXT_STRONG, hint->key)) / 2;
    canvas_box(sheet, (rectangle){x, y, cap, CANVAS_LINE}, CAP_RADIUS,
               hint->lit ? opaque(COLOUR_TEAL) : translucent(COLOUR_INK, 0.09f));
    canvas_text(sheet, x + inset, y, TEXT_STRONG, hint->lit ? COLOUR_PAPER : COLOUR_INK, hint->key);
    return cap + LABEL_GAP +
           canvas_text(sheet, x + cap + LABEL_GAP, y, TEXT_BODY, COLOUR_FAINT_INK, hint->action);
}

float key_bar_draw(canvas *sheet, const key_hint *hints, int count)
{
    float width = 0, height = 2 * BAR_PADDING + CANVAS_LINE - ROW_HEIGHT;
    for (int first = 0, taken; first < count; first += taken) {
        width = fmaxf(width, fill_row(sheet, hints + first, count - first, &taken));
        height += ROW_HEIGHT;
    }
    const float top = sheet->height - CANVAS_MARGIN - height;
    canvas_card(sheet, (rectangle){(sheet->width - width) / 2 - CANVAS_PADDING, top,
                                   width + 2 * CANVAS_PADDING, height});

    float y = top + BAR_PADDING;
    for (int first = 0, taken; first < count; first += taken) {
        float x = (sheet->width - fill_row(sheet, hints + first, count - first, &taken)) / 2;
        for (int i = first; i < first + taken; i++)
            x += draw_hint(sheet, x, y, &hints[i]) + HINT_GAP;
        y += ROW_HEIGHT;
    }
    return top;
}
