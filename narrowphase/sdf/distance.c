/* An SDF pair's overlap and signed distance. Both descend from the surfaces' own detection points
 * first, and from the octree of the cuboids only if those leave it in doubt. */
#include "narrowphase/sdf/sdf.h"

#include "narrowphase/sdf/overlap_points.h"

static const descent_effort EFFORT = {.most_steps = 48, .precision = 1e-4f};

/* Turns between the two surfaces that mend a gap which the fields only estimate. */
enum { MENDING_ROUNDS = 3 };

/* The lowest point so far. */
typedef struct lowest_search {
    survey survey;
    find best;
    bool converged;
    int steps;
} lowest_search;

static void begin(lowest_search *l, const shape_pair *pair, double limit)
{
    cairn__survey_init(&l->survey, pair, limit);
    l->best = (find){.normal = {0, 1, 0}, .separation = FLT_MAX};
    l->converged = true;
    l->steps = 0;
}

static void settle(lowest_search *l, int side_index, settled *ended)
{
    survey *v = &l->survey;
    cairn__survey_settle(v, side_index, EFFORT, ended);
    v->find_count = 0;
    l->steps += ended->outcome.steps;
    for (int lane = 0; lane < ended->count; lane++) {
        const float separation = ended->found.separation[lane];
        if (separation >= l->best.separation) continue;
        l->best = find_of(v, side_index, fan_at(&ended->points.position, lane),
                          fan_at(&ended->found.away, lane), separation, 0);
        l->converged = !(ended->outcome.moving >> lane & 1);
    }
}

/* Descends from every region of the seeds, and over any crease that they meet. */
static void settle_seeds(lowest_search *l, int side_index)
{
    settled ended, feet;
    settle(l, side_index, &ended);
    cairn__survey_cross(&l->survey, side_index, &ended);
    settle(l, !side_index, &feet);
}

static int lowest_of(const float *values, int count)
{
    int lowest = 0;
    for (int i = 1; i < count; i++) lowest = values[i] < values[lowest] ? i : lowest;
    return lowest;
}

/* Follows the lowest ball down a's tree, for a first distance that prunes the sweeps. */
static void guess(lowest_search *l)
{
    survey *v = &l->survey;
    const pair_side *s = &v->pair.sides[0];
    const sdf_parts *parts = s->own->parts;
    float lows[MAX_GROUPS];
    for (int first = 0; first < parts->group_count; first += FAN)
        kernels_for(s)->bound(s, &parts->groups[first / FAN], v->limit, lows + first);
    const int group = lowest_of(lows, parts->group_count);
    kernels_for(s)->bound(s, &parts->leaf_balls[group], v->limit, lows);
    const int leaf = parts->first_leaf[group] + lowest_of(lows, FAN);
    const point_fan *points = &parts->leaves[leaf];
    readings found;
    kernels_for(s)->read(s, points, parts->leaf_sizes[leaf], v->limit, &found);
    const int lane = lowest_of(found.separation, parts->leaf_sizes[leaf]);
    v->seeds[0] =
        (seed){.position = fan_at(&points->position, lane), .flatness = points->flatness[lane]};
    v->seed_count = 1;
    settled ended;
    settle(l, 0, &ended);
}

/* Searches both surfaces below the limit, or until a point is below `enough`. Returns a distance
 * that the surfaces are no nearer than. */
static float search(lowest_search *l, const transform *b_in_a, float enough)
{
    survey *v = &l->survey;
    float least = -FLT_MAX;
    for (int side_index = 0; side_index < 2 && l->best.separation > enough; side_index++) {
        v->limit = min_float(v->limit, l->best.separation + v->pair.solids[0].spacing / 4);
        least = max_float(least, cairn__survey_sweep(v, side_index));
        settle_seeds(l, side_index);
    }
    if (least <= 0 && l->best.separation > 0) {
        cairn__seed_from_cuboids(v, b_in_a);
        settle_seeds(l, 0);
    }
    return least;
}

/* The point of the side's own surface that is nearest to `target`, starting at `from`. */
static vec3 nearest_to(const pair_side *s, vec3 target, vec3 from)
{
    const pair_solid dot = {.form = FORM_PRIMITIVE,
                            .primitive = {.op = CAIRN_SDF_SPHERE},
                            .rounding = s->own->rounding,
                            .half_wall = FLT_MAX,
                            .per_value = 1};
    const pair_side towards = {s->own, &dot, mat3_identity(), vec3_neg(target), s->simd};
    point_fan point = {0};
    fan_set(&point.position, 0, from);
    readings found;
    kernels_for(s)->descend(&towards, &point, 1, EFFORT, &found);
    return fan_at(&point.position, 0);
}

/* Away from its surface, a field may err towards zero. This measures between points of the
 * surfaces. */
static void mend_gap(lowest_search *l)
{
    const pair_side *sides = l->survey.pair.sides;
    vec3 on_a = l->best.on_a;
    vec3 on_b = side_to_other(&sides[0], vec3_along(on_a, l->best.normal, l->best.separation));
    for (int round = 0; round < MENDING_ROUNDS; round++) {
        on_b = nearest_to(&sides[1], side_to_other(&sides[0], on_a), on_b);
        on_a = nearest_to(&sides[0], side_to_other(&sides[1], on_b), on_a);
        const vec3 gap = vec3_sub(side_to_other(&sides[1], on_b), on_a);
        const float length = vec3_length(gap), change = fabsf(length - l->best.separation);
        if (change < 4 * (sides->own->rounding + sides->other->rounding)) return;
        l->best = (find){on_a, vec3_unit_or(gap, l->best.normal), length, 0};
    }
}

pair_distance cairn__sdf_distance(const shape_pair *pair, double limit, pair_cache *cache)
{
    (void)cache;
    lowest_search l;
    begin(&l, pair, max_double(limit, 0));
    guess(&l);
    search(&l, &pair->b_in_a, -FLT_MAX);
    if ((double)l.best.separation > limit)
        l.best.separation = max_float(l.survey.limit * (1 + 2 * FLT_EPSILON), FLT_MIN);
    else if (l.best.separation > l.survey.pair.solids[0].spacing)
        mend_gap(&l);
    return (pair_distance){.distance = l.best.separation,
                           .normal = dvec3_unit_or(dvec3_from(l.best.normal), (dvec3){0, 1, 0}),
                           .on_a = dvec3_from(l.best.on_a),
                           .solver = CAIRN_SOLVER_SDF,
                           .iterations = l.steps,
                           .converged = l.converged};
}

cairn_overlap cairn__sdf_overlap(const shape_pair *pair, pair_cache *cache)
{
    (void)cache;
    lowest_search l;
    begin(&l, pair, 0);
    guess(&l);
    search(&l, &pair->b_in_a, 0);
    const bool overlap = l.best.separation <= 0;
    return (cairn_overlap){overlap, overlap || l.converged, CAIRN_SOLVER_SDF, l.steps};
}
