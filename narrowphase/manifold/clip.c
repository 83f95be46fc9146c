/* Polygon clipping (Sutherland and Hodgman, 1974), with a band about each side in which a point is
 * neither cut nor moved, so that equal faces in line keep their own corners under tiny motions.
 * A corner's id is its vertex's name, or the sum of the four names on the edges that cross there:
 * it does not depend on which faces were clipped, nor on which was the window. */
#include "narrowphase/manifold/clip.h"

typedef struct corner {
    dvec3 at;
    uint32_t id;
    uint32_t edge; /* the name of the edge that leaves it */
} corner;

/* One side of the window. dot(normal, p - from) is above `band` outside it. */
typedef struct window_side {
    dvec3 from, normal;
    double band;
    uint32_t name, from_name, to_name;
    uint32_t name_before, name_after; /* of the sides that it meets */
} window_side;

static ALWAYS_INLINE window_side side_of(const clip_window *window, int index)
{
    const contact_feature *face = window->face;
    const int before = (index == 0 ? face->count : index) - 1;
    const int next = index + 1 == face->count ? 0 : index + 1;
    const int after = next + 1 == face->count ? 0 : next + 1;
    const uint32_t *names = face->names;
    const dvec3 from = face->points[index];
    const dvec3 normal = dvec3_cross(dvec3_sub(face->points[next], from), window->outward);
    return (window_side){.from = from,
                         .normal = normal,
                         .band = window->slack * dvec3_length(normal),
                         .name = names[index] + names[next],
                         .from_name = names[index],
                         .to_name = names[next],
                         .name_before = names[before] + names[index],
                         .name_after = names[next] + names[after]};
}

static ALWAYS_INLINE double beyond(const window_side *side, dvec3 point)
{
    return dvec3_dot(side->normal, dvec3_sub(point, side->from));
}

static bool disc_holds(const clip_window *window, dvec3 point)
{
    const contact_feature *disc = window->face;
    const dvec3 centre =
        dvec3_scale(dvec3_add(disc->points[0], disc->points[disc->count / 2]), 0.5);
    const dvec3 offset = dvec3_sub(point, centre);
    const dvec3 in_plane = dvec3_along(offset, window->outward, -dvec3_dot(window->rise, offset));
    const double radius = disc->radius + window->slack;
    return dvec3_length_squared(in_plane) <= radius * radius;
}

bool cairn__window_holds(const clip_window *window, dvec3 point)
{
    if (window->face->radius > 0) return disc_holds(window, point);
    for (int i = 0; i < window->face->count; i++) {
        const window_side side = side_of(window, i);
        if (beyond(&side, point) > side.band) return false;
    }
    return true;
}

static ALWAYS_INLINE corner crossing(const window_side *side, const corner *p, const corner *q,
                                     double beyond_p, double beyond_q)
{
    const uint32_t id = p->edge == side->name_before  ? side->from_name
                        : p->edge == side->name_after ? side->to_name
                                                      : p->edge + side->name;
    return (corner){dvec3_along(p->at, dvec3_sub(q->at, p->at), beyond_p / (beyond_p - beyond_q)),
                    id, beyond_p < 0 ? side->name : p->edge};
}

/* `offsets` has each corner's beyond(). A line is not closed, so it has one edge and not two. */
static int cut(const window_side *side, const corner *in, const double *offsets, int count,
               bool closed, corner *out)
{
    int kept = 0;
    for (int i = 0; i < count && kept < MAX_CLIPPED - 1; i++) {
        const int next = i + 1 == count ? 0 : i + 1;
        const double here = offsets[i], there = offsets[next];
        const bool crosses =
            min_double(here, there) < -side->band && max_double(here, there) > side->band;
        if (here <= side->band) {
            out[kept] = in[i];
            if (closed && there > side->band && !crosses) out[kept].edge = side->name;
            kept++;
        }
        if (!crosses || (!closed && next == 0)) continue;
        out[kept] = crossing(side, &in[i], &in[next], here, there);
        if (!closed) out[kept].edge = in[i].edge;
        kept++;
    }
    return kept;
}

static bool disc_holds_all(const clip_window *window, const contact_feature *subject)
{
    for (int i = 0; i < subject->count; i++)
        if (!disc_holds(window, subject->points[i])) return false;
    return true;
}

int cairn__clip(const clip_window *window, const contact_feature *subject, double margin,
                manifold_point *found)
{
    corner buffers[2][MAX_CLIPPED], *corners = buffers[0];
    double offsets[MAX_CLIPPED];
    int count = subject->count;
    for (int i = 0; i < count; i++) {
        const uint32_t name = subject->names[i], next = subject->names[i + 1 == count ? 0 : i + 1];
        corners[i] = (corner){subject->points[i], name, name + next};
    }

    const bool whole = window->face->radius > 0 && disc_holds_all(window, subject);
    for (int index = 0; !whole && index < window->face->count; index++) {
        const window_side side = side_of(window, index);
        double most = 0;
        for (int i = 0; i < count; i++) {
            offsets[i] = beyond(&side, corners[i].at);
            most = max_double(offsets[i], most);
        }
        if (most <= side.band) continue;
        corner *spare = corners == buffers[0] ? buffers[1] : buffers[0];
        count = cut(&side, corners, offsets, count, subject->count > 2 && count > 2, spare);
        corners = spare;
    }

    int kept = 0;
    for (int i = 0; i < count; i++) {
        found[kept] = window_contact(window, corners[i].at, corners[i].id);
        kept += found[kept].separation <= margin;
    }
    return kept;
}
