/* Finding an SDF pair's contacts in one pose: sweep each surface through the other's field, and
 * descend from the lowest points and from where the last step's ended. */
#include "narrowphase/sdf/search.h"

/* A descent goes on from step to step, so each step need not finish it. */
static const descent_effort EFFORT = {.most_steps = 6, .precision = 0.004f};

/* A convex shape of fewer spacings than this may slip between an SDF's points, or touch several
 * times within one leaf, so its own points descend too. */
static const float SMALL_CONVEX = 8;

/* In spacings: an anchor wins over a detection point that is no more than this lower. */
static const float ANCHOR_LEAD = 0.01f;

/* In grains, and at most as a share of the smaller shape's reach. The depth at which a descent over
 * a baked surface ends wanders by about this much, which would pump up a rocking body. So such a
 * point gives way by that to the fixed ones. */
static const float GIVE = 0.1f, MOST_GIVE = 0.002f;

/* A convex solid's frame follows the SDF, so anchors are kept in its shape's. */
static void seed_from_anchors(contact_search *c, int side_index)
{
    survey *v = &c->survey;
    const pair_side *s = &v->pair.sides[side_index];
    point_fan points = {0};
    uint32_t ids[FAN];
    int count = 0;
    for (uint32_t i = 0; i < c->last.count && i < MAX_ANCHORS; i++) {
        const anchor *from = &c->last.items[i];
        if (((from->id & ID_OF_B) != 0) != side_index) continue;
        fan_set(&points.position, count, vec3_sub(from->position, vec3_from(s->own->origin)));
        fan_set(&points.normal, count, from->normal);
        points.flatness[count] = from->flatness;
        ids[count++] = from->id;
    }
    readings found;
    kernels_for(s)->read(s, &points, count, v->limit, &found);
    for (uint32_t lanes = found.promising; lanes; lanes &= lanes - 1) {
        const int lane = lowest_bit(lanes);
        v->seeds[v->seed_count++] =
            (seed){fan_at(&points.position, lane), fan_at(&found.away, lane), points.flatness[lane],
                   found.separation[lane] - ANCHOR_LEAD * s->own->spacing, ids[lane]};
    }
}

static void keep_anchors(contact_search *c, int side_index, const settled *ended)
{
    const vec3 origin = vec3_from(c->survey.pair.solids[side_index].origin);
    for (int lane = 0; lane < ended->count && c->next.count < MAX_ANCHORS; lane++)
        if (ended->found.separation[lane] <= c->survey.limit)
            c->next.items[c->next.count++] =
                (anchor){vec3_add(fan_at(&ended->points.position, lane), origin),
                         fan_at(&ended->points.normal, lane), ended->points.flatness[lane],
                         ended->ids[lane]};
}

static bool is_ball(const pair_solid *s)
{
    return s->shape->kind == CAIRN_SHAPE_SPHERE;
}

static void settle(survey *v, int side_index, settled *ended)
{
    const pair_side *s = &v->pair.sides[side_index];
    const int first = v->find_count;
    cairn__survey_settle(v, side_index, EFFORT, ended);
    if (is_ball(s->other)) return;
    const float give = min_float(GIVE * s->own->grain, MOST_GIVE * smaller_reach(&v->pair));
    for (int i = first; i < v->find_count; i++) v->finds[i].separation += give;
}

/* Descends from the seeds of a side that has just been swept. */
static void settle_side(contact_search *c, int side_index)
{
    if (c->survey.seed_count == 0 || survey_is_abandoned(&c->survey)) return;
    settled ended, feet;
    if (c->last.count > 0) seed_from_anchors(c, side_index);
    settle(&c->survey, side_index, &ended);
    keep_anchors(c, side_index, &ended);
    cairn__survey_cross(&c->survey, side_index, &ended);
    settle(&c->survey, !side_index, &feet);
}

/* A rim that is narrower than the spacing can dip into a wall between that wall's points, where
 * only a descent along the rim will find it. */
static bool has_thin_walls(const solid_pair *pair)
{
    const pair_solid *a = &pair->solids[0], *b = &pair->solids[1];
    return 2 * min_float(a->half_wall, b->half_wall) < min_float(a->spacing, b->spacing);
}

/* Each returns the clearance, if it finds no contact. */
static float search_two_fields(contact_search *c)
{
    survey *v = &c->survey;
    const int finer = finer_side(&v->pair);
    const float least = cairn__survey_sweep(v, finer);
    settle_side(c, finer);
    if (v->find_count == 0 && least > 0 && !cairn__solid_may_be_inside(&v->pair.sides[!finer]))
        return least;
    cairn__survey_sweep(v, !finer);
    if (least > 0) return least;
    if (v->find_count == 0 || has_thin_walls(&v->pair)) settle_side(c, !finer);
    return least;
}

/* A ball's fixed points would brake it as it rolls, and the settled ones say all that they could.
 */
static void keep_settled(survey *v)
{
    int kept = 0;
    for (int i = 0; i < v->find_count; i++)
        if (v->finds[i].id & ID_SETTLED) v->finds[kept++] = v->finds[i];
    if (kept > 0) v->find_count = kept;
}

static float search_convex(contact_search *c)
{
    survey *v = &c->survey;
    const pair_solid *sdf = &v->pair.solids[0], *convex = &v->pair.solids[1];
    const float from_convex = cairn__survey_sweep(v, 1);
    if (from_convex > v->limit) return from_convex;
    if (convex->shape->reach < (double)(SMALL_CONVEX * sdf->spacing)) settle_side(c, 1);
    const float from_sdf = cairn__survey_sweep(v, 0);
    settle_side(c, 0);
    if (is_ball(convex)) keep_settled(v);
    return max_float(from_convex, from_sdf);
}

void cairn__sdf_search(contact_search *c, const shape_pair *pair, double margin, search_aim aim)
{
    c->next = (anchor_set){0};
    cairn__survey_init(&c->survey, pair, margin);
    c->survey.gives_up = aim == SEARCH_IF_CLEAR;
    c->clearance = c->survey.pair.solids[1].parts ? search_two_fields(c) : search_convex(c);
}
