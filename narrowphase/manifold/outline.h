/* Cutting a convex polygon or a line by one side of a window (Sutherland and Hodgman, 1974). In a
 * band about the side a corner is neither cut nor moved, so that equal faces in line keep their own
 * corners under tiny motions. A corner's id is its vertex's name, or the sum of the four names on
 * the edges that cross there: it does not depend on which face was the window. */
#ifndef CAIRN_NARROWPHASE_MANIFOLD_OUTLINE_H
#define CAIRN_NARROWPHASE_MANIFOLD_OUTLINE_H

#include "narrowphase/manifold/feature.h"

typedef struct outline_corner {
    dvec3 at;
    uint32_t id;
    uint32_t edge; /* the name of the edge that leaves it */
} outline_corner;

/* The names of four vertices in a row on a window; the side runs between the middle two. */
typedef struct side_names {
    uint32_t before, from, to, after;
} side_names;

static ALWAYS_INLINE uint32_t crossing_id(side_names side, uint32_t edge)
{
    const uint32_t id = edge == side.before + side.from ? side.from : edge + side.from + side.to;
    return edge == side.to + side.after ? side.to : id;
}

/* `beyond` is how far each corner is outside. Returns how many corners are left, which is at most
 * `room`: one more than `count`, unless rounding has dented the polygon. */
static ALWAYS_INLINE int outline_cut(const outline_corner *in, const double *beyond, int count,
                                     double band, side_names side, outline_corner *out, int room)
{
    const bool closed = count > 2; /* a line has one edge, not two */
    int kept = 0;
    for (int i = 0; i < count && kept < room - 1; i++) {
        const int next = i + 1 == count ? 0 : i + 1;
        const double here = beyond[i], there = beyond[next];
        const bool crosses = min_double(here, there) < -band && max_double(here, there) > band;
        const uint32_t along_side = closed && there > band ? side.from + side.to : in[i].edge;
        if (here <= band)
            out[kept++] = (outline_corner){in[i].at, in[i].id, crosses ? in[i].edge : along_side};
        if (!crosses || (!closed && next == 0)) continue;
        const dvec3 edge = dvec3_sub(in[next].at, in[i].at);
        out[kept++] = (outline_corner){dvec3_along(in[i].at, edge, here / (here - there)),
                                       crossing_id(side, in[i].edge), along_side};
    }
    return kept;
}

#endif
