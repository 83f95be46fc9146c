/* Arrangements of boxes that defeat one or another kind of broad phase. In each, a box has about
 * as many neighbours at any count. */
#ifndef CAIRN_TESTS_BROADPHASE_LAYOUTS_H
#define CAIRN_TESTS_BROADPHASE_LAYOUTS_H

#include "base/aabb.h"
#include "tests/support/random.h"

typedef enum layout {
    LAYOUT_VOLUME,
    LAYOUT_PILE,
    LAYOUT_PLANE,
    LAYOUT_LINE,
    LAYOUT_FLOOR,
    LAYOUT_SIZES,
    LAYOUT_FAR,
    LAYOUT_FLUNG,
    LAYOUT_PLATES,
    LAYOUT_COUNT
} layout;

static inline const char *layout_name(layout kind)
{
    static const char *const names[] = {
        "sparse volume", "dense pile",       "plane",         "line",          "plane on a floor",
        "1 mm to 100 m", "clusters far out", "one flung far", "stacked plates"};
    return names[kind];
}

static inline aabb layout_cube(dvec3 centre, double half)
{
    return aabb_around(centre, (dvec3){half, half, half});
}

static inline aabb layout_box(layout kind, int index, int count, rng *random)
{
    const dvec3 unit = random_in_cube(random, 0.5);
    const dvec3 in_volume = dvec3_scale(unit, 3 * cbrt(count));
    const double side = 2 * sqrt(count);
    switch (kind) {
    case LAYOUT_PILE:
        return layout_cube(dvec3_scale(in_volume, 0.35), 0.7);
    case LAYOUT_FLOOR:
    case LAYOUT_PLANE:
        if (kind == LAYOUT_FLOOR && index == 0) return (aabb){{-side, -1, -side}, {side, 0, side}};
        return layout_cube((dvec3){side * unit.x, 0.5, side * unit.z}, 0.5);
    case LAYOUT_LINE:
        return layout_cube((dvec3){0, count * unit.y, 0}, 0.5);
    case LAYOUT_SIZES:
        if (index % 100 == 0) return aabb_around(dvec3_scale(in_volume, 20), (dvec3){50, 1, 50});
        return layout_cube(dvec3_scale(in_volume, index % 2 ? 1e-3 : 1), index % 2 ? 7e-4 : 0.7);
    case LAYOUT_FAR:
        return layout_cube(dvec3_along((dvec3){index % 2 ? 1e7 : -1e7, 0, index % 4 < 2 ? 1e7 : 0},
                                       in_volume, 1e-3),
                           1e-3);
    case LAYOUT_FLUNG:
        return layout_cube(index == 0 ? dvec3_scale(unit, 1e12) : in_volume, 0.7);
    case LAYOUT_PLATES:
        return aabb_around((dvec3){unit.x, 1e-3 * count * unit.y, unit.z}, (dvec3){50, 5e-4, 50});
    default:
        return layout_cube(in_volume, 0.7);
    }
}

/* Moves a box by a part of its own size on each axis. */
static inline aabb layout_nudged(const aabb *box, dvec3 part)
{
    const dvec3 by = dvec3_mul(dvec3_sub(box->max, box->min), part);
    return (aabb){dvec3_add(box->min, by), dvec3_add(box->max, by)};
}

#endif
