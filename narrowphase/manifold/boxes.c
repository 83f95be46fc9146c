/* The face with the greatest gap is the window, and the other box's most opposed face is clipped in
 * its coordinates. Unless they have dug in, the nine axes of the edges are not tried: a clipped
 * point as low as the gap shows that none of them is better. */
#include "narrowphase/manifold/boxes.h"

#include "narrowphase/gjk_epa/gjk.h"
#include "narrowphase/manifold/outline.h"
#include "narrowphase/manifold/patch.h"
#include "narrowphase/manifold/reduce.h"

/* Two rectangles share at most eight corners; a cut wants one to spare. */
enum { ROOM = 10 };

static const int NEXT_AXIS[4] = {1, 2, 0, 1};

/* One box as the other, which has the window, sees it. */
typedef struct box_view {
    double own_half[3], half[3];
    double centre[3], axes[3][3];
} box_view;

typedef struct box_face {
    pair_side side;
    int axis;
    double gap, score;
} box_face;

static ALWAYS_INLINE void spread(dvec3 v, double into[3])
{
    into[0] = v.x;
    into[1] = v.y;
    into[2] = v.z;
}

static ALWAYS_INLINE box_view view_of(const shape_pair *pair)
{
    box_view view;
    spread(as_box(pair->a)->half_extents, view.own_half);
    spread(as_box(pair->b)->half_extents, view.half);
    spread(pair->b_in_a.position, view.centre);
    spread(pair->b_in_a.rotation.x, view.axes[0]);
    spread(pair->b_in_a.rotation.y, view.axes[1]);
    spread(pair->b_in_a.rotation.z, view.axes[2]);
    return view;
}

/* `favour` is added to each axis's gap in choosing. */
static ALWAYS_INLINE box_face widest_gap(const shape_pair *pair, pair_side side, dvec3 favour)
{
    const dmat3 *turn = &pair->b_in_a.rotation;
    const dmat3 sizes = {dvec3_abs(turn->x), dvec3_abs(turn->y), dvec3_abs(turn->z)};
    const dvec3 half_a = as_box(pair->a)->half_extents, half_b = as_box(pair->b)->half_extents;
    const dvec3 apart = pair->b_in_a.position;
    const dvec3 gaps =
        side == SIDE_A ? dvec3_sub(dvec3_abs(apart), dvec3_add(half_a, dmat3_apply(&sizes, half_b)))
                       : dvec3_sub(dvec3_abs(dmat3_unapply(turn, apart)),
                                   dvec3_add(half_b, dmat3_unapply(&sizes, half_a)));
    const dvec3 scores = dvec3_add(gaps, favour);
    if (scores.y >= max_double(scores.x, scores.z)) return (box_face){side, 1, gaps.y, scores.y};
    return scores.x >= scores.z ? (box_face){side, 0, gaps.x, scores.x}
                                : (box_face){side, 2, gaps.z, scores.z};
}

/* Near ties go to the larger box, and then to the axis of the last normal. */
static box_face choose_face(const shape_pair *pair, dvec3 last_normal, double bias)
{
    const double for_b = pair->b->reach > pair->a->reach ? bias : -bias;
    const dvec3 last_in_b = dmat3_unapply(&pair->b_in_a.rotation, last_normal);
    const box_face a = widest_gap(pair, SIDE_A, dvec3_scale(dvec3_abs(last_normal), 2 * bias));
    const box_face b = widest_gap(pair, SIDE_B, dvec3_scale(dvec3_abs(last_in_b), 2 * bias));
    return b.score + for_b > a.score ? b : a;
}

static bool edges_have_gap_above(const box_view *view, double gap)
{
    for (int i = 0; i < 3; i++) {
        const int u = NEXT_AXIS[i], v = NEXT_AXIS[i + 1];
        for (int j = 0; j < 3; j++) {
            const int p = NEXT_AXIS[j], q = NEXT_AXIS[j + 1];
            const double *edge = view->axes[j];
            const double squared = edge[u] * edge[u] + edge[v] * edge[v];
            const double apart = fabs(view->centre[v] * edge[u] - view->centre[u] * edge[v]);
            const double own =
                view->own_half[u] * fabs(edge[v]) + view->own_half[v] * fabs(edge[u]);
            const double other =
                view->half[p] * fabs(view->axes[q][i]) + view->half[q] * fabs(view->axes[p][i]);
            if (squared > PARALLEL_EDGES && apart - own - other > gap * sqrt(squared)) return true;
        }
    }
    return false;
}

/* In the window's coordinates: along its next two axes, then along its own. */
static ALWAYS_INLINE dvec3 in_window(const double v[3], int axis)
{
    return (dvec3){v[NEXT_AXIS[axis]], v[NEXT_AXIS[axis + 1]], v[axis]};
}

static ALWAYS_INLINE dvec3 out_of_window(dvec3 v, int axis)
{
    return axis == 0 ? (dvec3){v.z, v.x, v.y} : axis == 1 ? (dvec3){v.y, v.z, v.x} : v;
}

/* The names of a face's vertices, from the corner that is low on both of its axes. */
static ALWAYS_INLINE void name_face(pair_side side, int axis, bool positive, uint32_t names[4])
{
    const uint32_t low = (uint32_t)positive << axis;
    const uint32_t u = 1u << NEXT_AXIS[axis], v = 1u << NEXT_AXIS[axis + 1];
    names[0] = vertex_name(side, low);
    names[1] = vertex_name(side, low | u);
    names[2] = vertex_name(side, low | u | v);
    names[3] = vertex_name(side, low | v);
}

static ALWAYS_INLINE void opposed_face(const box_view *view, const box_face *window, double sign,
                                       outline_corner corners[4])
{
    const int up = window->axis;
    int axis = fabs(view->axes[1][up]) > fabs(view->axes[0][up]);
    if (fabs(view->axes[2][up]) > fabs(view->axes[axis][up])) axis = 2;
    const int first = NEXT_AXIS[axis], second = NEXT_AXIS[axis + 1];
    const bool positive = sign * view->axes[axis][up] < 0;
    const dvec3 middle = dvec3_along(in_window(view->centre, up), in_window(view->axes[axis], up),
                                     positive ? view->half[axis] : -view->half[axis]);
    const dvec3 u = dvec3_scale(in_window(view->axes[first], up), view->half[first]);
    const dvec3 v = dvec3_scale(in_window(view->axes[second], up), view->half[second]);
    const dvec3 low = dvec3_sub(middle, v), high = dvec3_add(middle, v);
    uint32_t names[4];
    name_face(other_side(window->side), axis, positive, names);
    corners[0] = (outline_corner){dvec3_sub(low, u), names[0], names[0] + names[1]};
    corners[1] = (outline_corner){dvec3_add(low, u), names[1], names[1] + names[2]};
    corners[2] = (outline_corner){dvec3_add(high, u), names[2], names[2] + names[3]};
    corners[3] = (outline_corner){dvec3_sub(high, u), names[3], names[3] + names[0]};
}

/* Cuts the four corners in the first buffer, and returns the buffer that holds what is left. */
static ALWAYS_INLINE const outline_corner *clip_to_window(outline_corner buffers[2][ROOM],
                                                          const box_face *window, bool positive,
                                                          dvec3 half, double slack, int *count)
{
    outline_corner *corners = buffers[0];
    dvec3 low = corners[0].at, high = low;
    for (int i = 1; i < 4; i++) {
        low = dvec3_min(low, corners[i].at);
        high = dvec3_max(high, corners[i].at);
    }
    const double overhang[4] = {-low.y - half.y, high.x - half.x, high.y - half.y, -low.x - half.x};
    *count = 4;
    for (int side = 0; side < 4; side++) {
        if (overhang[side] <= slack) continue;
        const double sign = side == 1 || side == 2 ? 1 : -1;
        double beyond[ROOM];
        for (int i = 0; i < *count; i++)
            beyond[i] =
                side & 1 ? sign * corners[i].at.x - half.x : sign * corners[i].at.y - half.y;
        uint32_t n[4];
        name_face(window->side, window->axis, positive, n);
        const side_names names = {n[(side + 3) & 3], n[side], n[(side + 1) & 3], n[(side + 2) & 3]};
        outline_corner *cut = buffers[corners == buffers[0]];
        *count = outline_cut(corners, beyond, *count, slack, names, cut, ROOM);
        corners = cut;
    }
    return corners;
}

bool cairn__collide_box_faces(const shape_pair *pair, collision *result)
{
    const double thickness = pair_thickness(pair), bias = FACE_BIAS * thickness;
    const double margin = result->margin;
    const box_face window = choose_face(pair, dvec3_from(result->cache->normal), 0.25 * bias);
    if (window.gap > margin) return settle_apart(window.gap, result);
    if (window.gap < -SHALLOW * thickness) return false;

    const shape_pair seen = window.side == SIDE_A ? *pair : pair_swapped(pair);
    const box_view view = view_of(&seen);
    if (window.gap < -bias && edges_have_gap_above(&view, window.gap + bias)) return false;
    const double sign = view.centre[window.axis] < 0 ? -1 : 1;
    const dvec3 half = in_window(view.own_half, window.axis);
    outline_corner buffers[2][ROOM];
    opposed_face(&view, &window, sign, buffers[0]);
    int count = 0, kept = 0;
    const outline_corner *corners =
        clip_to_window(buffers, &window, sign > 0, half, OUTLINE_SLACK * thickness, &count);

    manifold *m = result->manifolds;
    manifold_point many[ROOM], *points = count > MANIFOLD_POINTS ? many : m->points;
    double least = DBL_MAX;
    for (int i = 0; i < count; i++) {
        dvec3 at = corners[i].at;
        const double separation = sign * at.z - half.z;
        if (window.side == SIDE_A) at.z = sign * half.z;
        at = placed_point(pair, window.side, out_of_window(at, window.axis));
        points[kept] = (manifold_point){at, separation, corners[i].id};
        kept += separation <= margin;
        least = min_double(separation, least);
    }
    if (kept == 0 || least > window.gap + bias) return false;

    const dvec3 normal = {0, 0, window.side == SIDE_A ? sign : -sign};
    m->normal = placed_direction(pair, window.side, out_of_window(normal, window.axis));
    m->material_a = m->material_b = NULL;
    m->count = kept;
    if (points == many) cairn__manifold_reduce(many, kept, m);
    result->count = 1;
    return true;
}
