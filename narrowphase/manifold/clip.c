#include "narrowphase/manifold/clip.h"

#include "narrowphase/manifold/outline.h"

/* Outward from the side that runs between two corners, and as long as it is. */
static ALWAYS_INLINE dvec3 side_normal(const clip_window *window, int from, int to)
{
    const dvec3 *points = window->face->points;
    return dvec3_cross(dvec3_sub(points[to], points[from]), window->outward);
}

static ALWAYS_INLINE bool exceeds_slack(const clip_window *window, double beyond, dvec3 normal)
{
    return beyond * fabs(beyond) > window->slack * window->slack * dvec3_length_squared(normal);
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
    for (int from = window->face->count - 1, to = 0; to < window->face->count; from = to++) {
        const dvec3 normal = side_normal(window, from, to);
        const double beyond = dvec3_dot(normal, dvec3_sub(point, window->face->points[to]));
        if (exceeds_slack(window, beyond, normal)) return false;
    }
    return true;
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
    const contact_feature *face = window->face;
    outline_corner buffers[2][MAX_CLIPPED], *corners = buffers[0], *spare = buffers[1];
    double beyond[MAX_CLIPPED];
    int count = subject->count;
    for (int i = 0; i < count; i++) {
        const uint32_t name = subject->names[i], next = subject->names[i + 1 == count ? 0 : i + 1];
        corners[i] = (outline_corner){subject->points[i], name, name + next};
    }

    const int sides = face->radius > 0 && disc_holds_all(window, subject) ? 0 : face->count;
    for (int before = sides - 2, from = sides - 1, to = 0; to < sides; before = from, from = to++) {
        const dvec3 normal = side_normal(window, from, to);
        const double offset = dvec3_dot(normal, face->points[to]);
        double most = 0;
        for (int i = 0; i < count; i++) {
            beyond[i] = dvec3_dot(normal, corners[i].at) - offset;
            most = max_double(beyond[i], most);
        }
        if (!exceeds_slack(window, most, normal)) continue;
        const side_names names = {face->names[before], face->names[from], face->names[to],
                                  face->names[to + 1 == sides ? 0 : to + 1]};
        outline_corner *cut = spare;
        count = outline_cut(corners, beyond, count, window->slack * dvec3_length(normal), names,
                            cut, MAX_CLIPPED);
        spare = corners;
        corners = cut;
    }

    int kept = 0;
    for (int i = 0; i < count; i++) {
        found[kept] = window_contact(window, corners[i].at, corners[i].id);
        kept += found[kept].separation <= margin;
    }
    return kept;
}

/* Bit 3 j + i of a mask is about the window's side or corner j, and the subject's corner or edge i.
 * Side j ends at corner j, and edge i begins at corner i. */
enum { FIRST_OF_ROWS = 0111, LAST_OF_ROWS = 0444, FIRST_ROW = 07 };

/* The corners of the overlap are those of either triangle inside the other, and the crossings of
 * their edges. All fifteen are decided at once from two tables of signs. */
int cairn__clip_triangles(const clip_window *window, const contact_feature *subject, double margin,
                          manifold_point *found)
{
    static const int NEXT[3] = {1, 2, 0}, BEFORE[3] = {2, 0, 1};
    const dvec3 *points = subject->points;
    const uint32_t *names = subject->names, *window_names = window->face->names;
    double beyond[3][3], turn[3][3];
    uint32_t outside = 0, wrong_turn = 0;
    for (int j = 0; j < 3; j++) {
        const dvec3 normal = side_normal(window, BEFORE[j], j);
        const double offset = dvec3_dot(normal, window->face->points[j]);
        for (int i = 0; i < 3; i++) {
            beyond[j][i] = dvec3_dot(normal, points[i]) - offset;
            outside |= (uint32_t)(beyond[j][i] > 0) << (3 * j + i);
        }
    }
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++) {
            turn[j][i] =
                beyond[j][NEXT[i]] * beyond[NEXT[j]][i] - beyond[j][i] * beyond[NEXT[j]][NEXT[i]];
            wrong_turn |= (uint32_t)(turn[j][i] <= 0) << (3 * j + i);
        }

    const uint32_t next_outside =
        (outside & ~(uint32_t)FIRST_OF_ROWS) >> 1 | (outside << 2 & LAST_OF_ROWS);
    const uint32_t crossings =
        (outside ^ next_outside) & (wrong_turn ^ (wrong_turn << 3 | wrong_turn >> 6));
    const uint32_t own_corners = ~(outside | outside >> 3 | outside >> 6) & FIRST_ROW;
    const uint32_t window_corners =
        ~(wrong_turn | wrong_turn >> 1 | wrong_turn >> 2) & FIRST_OF_ROWS;
    int kept = 0;
    for (uint32_t bits = crossings; bits; bits &= bits - 1) {
        const int j = lowest_bit(bits) / 3, i = lowest_bit(bits) - 3 * j, next = NEXT[i];
        const double share = beyond[j][i] / (beyond[j][i] - beyond[j][next]);
        found[kept] = window_contact(
            window, dvec3_along(points[i], dvec3_sub(points[next], points[i]), share),
            names[i] + names[next] + window_names[BEFORE[j]] + window_names[j]);
        kept += found[kept].separation <= margin;
    }
    for (uint32_t bits = own_corners; bits; bits &= bits - 1) {
        found[kept] = window_contact(window, points[lowest_bit(bits)], names[lowest_bit(bits)]);
        kept += found[kept].separation <= margin;
    }
    for (uint32_t bits = window_corners; bits; bits &= bits - 1) {
        const int j = lowest_bit(bits) / 3;
        const dvec3 sum =
            dvec3_along(dvec3_along(dvec3_scale(points[0], turn[j][1]), points[1], turn[j][2]),
                        points[2], turn[j][0]);
        found[kept] = window_contact(
            window, dvec3_scale(sum, 1 / (turn[j][0] + turn[j][1] + turn[j][2])), window_names[j]);
        kept += found[kept].separation <= margin;
    }
    return kept;
}
