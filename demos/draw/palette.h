/* The demos' colours. Each is 0xRRGGBB in sRGB until it becomes a vector with an opacity. */
#ifndef CAIRN_DEMOS_DRAW_PALETTE_H
#define CAIRN_DEMOS_DRAW_PALETTE_H

#include <cairn/cglm.h>

enum {
    COLOUR_CLAY = 0xd9694a,
    COLOUR_OCHRE = 0xebb04d,
    COLOUR_SAGE = 0x86b08f,
    COLOUR_TEAL = 0x3f8f96,
    COLOUR_SLATE = 0x4f6d96,
    COLOUR_SAND = 0xead9bd,
    COLOUR_ROSE = 0xdb9a8f,
    COLOUR_STONE = 0xb4b9bf,
    COLOUR_GROUND = 0xdedbd5,
    COLOUR_PAPER = 0xffffff,
    COLOUR_INK = 0x1f2933,
    COLOUR_FAINT_INK = 0x56616e,
    COLOUR_ALARM = 0xb3261e
};

static inline vec4s translucent(uint32_t colour, float opacity)
{
    return (vec4s){{(float)(colour >> 16 & 255) / 255, (float)(colour >> 8 & 255) / 255,
                    (float)(colour & 255) / 255, opacity}};
}

static inline vec4s opaque(uint32_t colour)
{
    return translucent(colour, 1);
}

/* One of seven colours that sit well together, for any `number` from 0. */
static inline vec4s palette_colour(int number)
{
    static const uint32_t COLOURS[] = {COLOUR_CLAY,  COLOUR_SAND, COLOUR_TEAL, COLOUR_OCHRE,
                                       COLOUR_SLATE, COLOUR_ROSE, COLOUR_SAGE};
    return opaque(COLOURS[(size_t)number % (sizeof COLOURS / sizeof *COLOURS)]);
}

#endif
