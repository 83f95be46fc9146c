/* Once two walls have crossed, their fields no longer tell the way out: each face of a wall pushes
 * to its own side, and between them they lock. So the contacts are found on a proxy, which starts
 * where the pair last was clear and slides as near to the true pose as its contacts let it. That is
 * the god-object of haptics (Zilles and Salisbury, 1995), with turning (Ortega et al., 2007). */
#include "narrowphase/sdf/proxy.h"

enum { MOST_SLIDES = 12, MOST_PUSHES = 3, PROJECTION_PASSES = 12 };

/* As shares of the smaller shape's reach: the longest slide for which contacts are trusted, the
 * shortest that is worth making, and the lever by which a turn is weighed against a shift. */
static const double LONGEST_SLIDE = 0.25, SHORTEST_SLIDE = 0.004, LEVER = 0.6;

/* In the same: a pose further off than this says nothing of the way in. */
static const double FURTHEST_RECALL = 2;

/* A small motion of b, in a's frame. Its turn is about the pivot, and multiplied by the lever. */
typedef struct twist {
    vec3 shift, turn;
} twist;

typedef struct slider {
    contact_search *search;
    shape_pair pair; /* as last searched */
    double reach;
} slider;

static twist twist_along(twist a, twist b, float scale)
{
    return (twist){vec3_along(a.shift, b.shift, scale), vec3_along(a.turn, b.turn, scale)};
}

static twist twist_scale(twist a, float scale)
{
    return (twist){vec3_scale(a.shift, scale), vec3_scale(a.turn, scale)};
}

static float twist_dot(twist a, twist b)
{
    return vec3_dot(a.shift, b.shift) + vec3_dot(a.turn, b.turn);
}

static float twist_length(twist a)
{
    return sqrtf(twist_dot(a, a));
}

/* The smaller shape's centre. */
static dvec3 pivot_at(const slider *s, const transform *pose)
{
    const cairn_shape *a = s->pair.a, *b = s->pair.b;
    return b->reach < a->reach ? transform_apply(pose, b->centre) : a->centre;
}

static twist twist_between(const slider *s, const transform *from, const transform *to)
{
    const transform back = transform_inverse(from), change = transform_mul(to, &back);
    const dvec3 pivot = pivot_at(s, from);
    const quat q = quat_from_dmat3(&change.rotation);
    return (twist){
        vec3_from(dvec3_sub(transform_apply(&change, pivot), pivot)),
        vec3_scale((vec3){q.x, q.y, q.z}, (float)((q.w < 0 ? -2 : 2) * LEVER * s->reach))};
}

static transform moved_by(const slider *s, const transform *pose, twist move)
{
    const vec3 half = vec3_scale(move.turn, (float)(0.5 / (LEVER * s->reach)));
    const dmat3 turn = dmat3_from_quat(quat_unit((quat){half.x, half.y, half.z, 1}));
    const dvec3 pivot = pivot_at(s, pose);
    const transform change = {
        turn, dvec3_sub(dvec3_add(pivot, dvec3_from(move.shift)), dmat3_apply(&turn, pivot))};
    return transform_mul(&change, pose);
}

static bool is_clear_at(slider *s, const transform *pose, double margin, search_aim aim)
{
    s->pair.b_in_a = *pose;
    cairn__sdf_search(s->search, &s->pair, margin, aim);
    return !s->search->survey.crossed;
}

/* The move nearest to `wanted` that leaves no find of the last search overlapping, to first order:
 * Hildreth's method. */
static twist allowed_part(const slider *s, twist wanted)
{
    const survey *v = &s->search->survey;
    const vec3 pivot = vec3_from(pivot_at(s, &s->pair.b_in_a));
    const float per_lever = (float)(1 / (LEVER * s->reach));
    float pushes[MAX_FINDS] = {0};
    for (int pass = 0; pass < PROJECTION_PASSES; pass++)
        for (int i = 0; i < v->find_count; i++) {
            const find *f = &v->finds[i];
            const twist row = {
                f->normal, vec3_scale(vec3_cross(vec3_sub(f->on_a, pivot), f->normal), per_lever)};
            const float depth = -f->separation - twist_dot(row, wanted);
            if (depth <= 0 && pushes[i] == 0) continue;
            const float change = max_float(depth / (1 + vec3_length_squared(row.turn)), -pushes[i]);
            pushes[i] += change;
            wanted = twist_along(wanted, row, change);
        }
    return wanted;
}

/* Moves `pose` towards `goal`, never through a crossed pose. False if it begins in one. */
static bool slide(slider *s, transform *pose, const transform *goal)
{
    const float shortest = (float)(SHORTEST_SLIDE * s->reach);
    float trust = (float)(LONGEST_SLIDE * s->reach);
    twist wanted = twist_between(s, pose, goal);
    if (!is_clear_at(s, pose, min_float(twist_length(wanted), trust), SEARCH_IF_CLEAR))
        return false;
    for (int slides = 0; slides < MOST_SLIDES;) {
        twist move =
            allowed_part(s, twist_scale(wanted, trust / max_float(twist_length(wanted), trust)));
        for (;; move = twist_scale(move, 0.5f)) {
            if (twist_length(move) < shortest || slides++ == MOST_SLIDES) return true;
            const transform next = moved_by(s, pose, move);
            wanted = twist_between(s, &next, goal);
            if (is_clear_at(s, &next, min_float(twist_length(wanted), trust), SEARCH_IF_CLEAR)) {
                *pose = next;
                break;
            }
            trust = twist_length(move) / 2;
        }
    }
    return true;
}

static bool recall(const slider *s, const kept_pose *last, const transform *goal, transform *pose)
{
    const dmat3 rotation = {dvec3_from(last->rotation.x), dvec3_from(last->rotation.y),
                            dvec3_from(last->rotation.z)};
    const double volume = dvec3_dot(dvec3_cross(rotation.x, rotation.y), rotation.z);
    if (!(fabs(volume - 1) < 0.01) || !vec3_is_finite(last->position)) return false;
    *pose = (transform){dmat3_from_quat(quat_unit(quat_from_dmat3(&rotation))),
                        dvec3_from(last->position)};
    return (double)twist_length(twist_between(s, pose, goal)) < FURTHEST_RECALL * s->reach;
}

/* A shallow overlap's own contacts lead out of it. */
static bool push_clear(slider *s, const transform *goal, transform *pose)
{
    *pose = *goal;
    for (int pushes = 0; !is_clear_at(s, pose, 0, SEARCH_ALWAYS); pushes++) {
        if (pushes == MOST_PUSHES) return false;
        const twist move = allowed_part(s, (twist){0});
        if (!((double)twist_length(move) < s->reach)) return false;
        *pose = moved_by(s, pose, move);
    }
    return true;
}

/* Tries ever longer shifts, towards the faces and the corners of a cube. */
static bool shift_clear(slider *s, const transform *goal, transform *pose)
{
    *pose = *goal;
    for (int parts = 16; parts > 0; parts /= 2)
        for (int i = 0; i < 27; i++) {
            const int x = i % 3 - 1, y = i / 3 % 3 - 1, z = i / 9 - 1;
            if ((x + y + z) % 2 == 0) continue;
            const dvec3 way = {x, y, z};
            pose->position = dvec3_along(goal->position, way, s->reach / parts / dvec3_length(way));
            if (is_clear_at(s, pose, 0, SEARCH_IF_CLEAR)) return true;
        }
    return false;
}

bool cairn__sdf_proxy(contact_search *c, const shape_pair *pair, const kept_pose *last,
                      transform *proxy)
{
    const double margin = c->survey.limit;
    slider s = {c, *pair, min_double(pair->a->reach, pair->b->reach)};
    const transform *goal = &pair->b_in_a;
    transform pose;
    if (!(recall(&s, last, goal, &pose) && slide(&s, &pose, goal)) &&
        !((push_clear(&s, goal, &pose) || shift_clear(&s, goal, &pose)) &&
          slide(&s, &pose, goal))) {
        cairn__sdf_search(c, pair, margin, SEARCH_ALWAYS);
        return false;
    }
    s.pair.b_in_a = pose;
    cairn__sdf_search(c, &s.pair, margin + (double)twist_length(twist_between(&s, &pose, goal)),
                      SEARCH_ALWAYS);
    *proxy = pose;
    return true;
}
