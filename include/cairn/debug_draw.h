/* What a world sees, as coloured lines and points for a game to draw. For the shapes themselves,
 * see cairn_shape_triangles. */
#ifndef CAIRN_DEBUG_DRAW_H
#define CAIRN_DEBUG_DRAW_H

#include <cairn/world.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What to draw. Combine them with `|`. */
enum {
    CAIRN_DRAW_CONTACTS = 1, /* points and normals, in their solver's colour */
    CAIRN_DRAW_BOXES = 2,    /* of the broad phase: orange awake, blue asleep, grey static */
    CAIRN_DRAW_JOINTS = 4,   /* anchors and axes, tied to their bodies' centres */
    CAIRN_DRAW_CUBOIDS = 8,  /* that cover each SDF body */
    CAIRN_DRAW_DETECTION_POINTS = 16 /* on each SDF body */
};

/* Positions are in the world, and colours are 0xRRGGBB in sRGB. The callbacks run on the caller's
 * thread, and may read the world but not change it. */
typedef struct cairn_debug_draw_def {
    uint32_t layers; /* CAIRN_DRAW_* */
    void (*line)(void *context, cairn_dvec3 from, cairn_dvec3 to, uint32_t colour); /* required */
    /* May be NULL, to have each point drawn as a small cross of lines. */
    void (*point)(void *context, cairn_dvec3 at, uint32_t colour);
    void *context;
    float marker_size;         /* the length of normals and axes, m */
    cairn_allocator allocator; /* for lists that last only as long as the call */
} cairn_debug_draw_def;

/* Contacts and joints, with markers of 0.2 m, no callbacks, and the C library's memory. */
CAIRN_API cairn_debug_draw_def cairn_debug_draw_defaults(void);

/* Draws the world as the last step left it. On failure it draws nothing. */
CAIRN_API cairn_status cairn_world_debug_draw(const cairn_world *world,
                                              const cairn_debug_draw_def *def);

/* The colour of a solver's contacts, for a legend; 0 past the last solver. */
CAIRN_API uint32_t cairn_solver_colour(cairn_solver solver);

#ifdef __cplusplus
}
#endif
#endif
