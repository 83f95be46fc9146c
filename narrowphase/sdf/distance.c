/* An SDF pair's overlap and signed distance. Both descend from the surfaces' own detection points
 * first, and from the octree of the cuboids only if those leave it in doubt. */
#include "narrowphase/sdf/sdf.h"

#include "narrowphase/sdf/overlap_points.h"

static const descent_effort EFFORT = {.most_steps = 48, .precision = 1e-4f};

/* Turns between the two surfaces that mend a gap which the fields only estimate. */
enum { MENDING_ROUNDS = 8 };

/* In spacings. Within this gap, the fields are exact but the points may have missed an overlap. */
static const float CLOSE = 0.25f;

/* The lowest point so far. */
typedef struct lowest_search {
    survey survey;
    find best;
    bool converged;
    int steps;
} lowest_search;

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

/* Follows the lowest ball down the side's tree, to a point that is low if not the lowest. */
static seed low_point(const pair_side *s)
{
    const sdf_parts *parts = s->own->parts;
    const descent_kernels *kernels = kernels_for(s);
    float lows[MAX_GROUPS];
    for (int first = 0; first < parts->group_count; first += FAN)
        kernels->bound(s, &parts->groups[first / FAN], 0, lows + first);
    const int group = lowest_of(lows, parts->group_count);
    kernels->bound(s, &parts->leaf_balls[group], 0, lows);
    const int leaf = parts->first_leaf[group] + lowest_of(lows, FAN);
    readings found;
    kernels->read(s, &parts->leaves[leaf], parts->leaf_sizes[leaf], FLT_MAX / 2, &found);
    const int lane = lowest_of(found.separation, parts->leaf_sizes[leaf]);
    return (seed){.position = fan_at(&parts->leaves[leaf].position, lane),
                  .away = fan_at(&found.away, lane),
                  .separation = found.separation[lane]};
}

/* It starts from a guess, which prunes the sweeps. */
static void begin(lowest_search *l, const shape_pair *pair, double limit)
{
    survey *v = &l->survey;
    cairn__survey_init(v, pair, limit);
    /* A depth is that of a point inside, whichever way it came in; but a sheet has no inside. */
    for (int i = 0; i < 2; i++)
        if (!v->pair.solids[i].is_sheet) v->pair.solids[i].half_wall = FLT_MAX;
    const seed guess = low_point(&v->pair.sides[0]);
    l->best = find_of(v, 0, guess.position, guess.away, guess.separation, 0);
    l->converged = true;
    l->steps = 0;
}

/* Searches the surfaces below the limit, or until a point is below `enough`. Returns a distance
 * that they are no nearer than. */
static float search(lowest_search *l, float enough)
{
    survey *v = &l->survey;
    const int finer = finer_side(&v->pair);
    float least = -FLT_MAX;
    for (int turn = 0; turn < 2 && l->best.separation > enough; turn++) {
        /* A gap is the same from either side. */
        if (least > 0 && !cairn__solid_may_be_inside(&v->pair.sides[!finer])) break;
        v->limit = min_float(v->limit, l->best.separation + v->pair.solids[0].spacing / 4);
        least = max_float(least, cairn__survey_sweep(v, finer ^ turn));
        settle_seeds(l, finer ^ turn);
    }
    return least;
}

static void search_cuboids(lowest_search *l, const transform *b_in_a, float least)
{
    const float gap = l->best.separation;
    if (least > 0 || gap <= 0 || gap > CLOSE * l->survey.pair.solids[0].spacing) return;
    cairn__seed_from_cuboids(&l->survey, b_in_a);
    settle_seeds(l, 0);
}

/* The point of the side's own surface that is nearest to `target`. It starts at `from`, and at a
 * detection point too, since from afar the field may lead to the wrong part or to none. */
static vec3 nearest_to(const pair_side *s, vec3 target, vec3 from, bool is_first)
{
    const pair_solid dot = {.form = FORM_PRIMITIVE,
                            .primitive = {.op = CAIRN_SDF_SPHERE},
                            .rounding = s->own->rounding,
                            .half_wall = FLT_MAX,
                            .per_value = 1};
    const pair_side towards = {s->own, &dot, mat3_identity(), vec3_neg(target), s->simd};
    const int count = is_first && s->own->parts ? 2 : 1;
    point_fan starts = {0};
    fan_set(&starts.position, 0, from);
    if (count == 2) fan_set(&starts.position, 1, low_point(&towards).position);
    readings found;
    kernels_for(s)->descend(&towards, &starts, count, EFFORT, &found);
    return fan_at(&starts.position, lowest_of(found.separation, count));
}

/* Away from its surface, a field may err towards zero. This measures between points of the
 * surfaces. */
static void mend_gap(lowest_search *l)
{
    const pair_side *sides = l->survey.pair.sides;
    const float noise = 4 * (sides->own->rounding + sides->other->rounding) +
                        (sides->own->grain + sides->other->grain) / 64;
    vec3 on_a = l->best.on_a;
    vec3 on_b = side_to_other(&sides[0], vec3_along(on_a, l->best.normal, l->best.separation));
    for (int round = 0; round < MENDING_ROUNDS; round++) {
        on_b = nearest_to(&sides[1], side_to_other(&sides[0], on_a), on_b, round == 0);
        on_a = nearest_to(&sides[0], side_to_other(&sides[1], on_b), on_a, round == 0);
        const vec3 gap = vec3_sub(side_to_other(&sides[1], on_b), on_a);
        const float length = vec3_length(gap), change = fabsf(length - l->best.separation);
        if (change < noise) return;
        l->best = (find){on_a, vec3_unit_or(gap, l->best.normal), length, 0};
    }
}

pair_distance cairn__sdf_distance(const shape_pair *pair, double limit, pair_cache *cache)
{
    (void)cache;
    lowest_search l;
    begin(&l, pair, max_double(limit, 0));

    const float least = search(&l, -FLT_MAX);
    /* Casts, which have a limit, ask again and again at just such gaps as the octree doubts. */
    if (limit >= DBL_MAX) search_cuboids(&l, &pair->b_in_a, least);
    if ((double)l.best.separation > limit)
        l.best.separation = max_float(l.survey.limit * (1 + 2 * FLT_EPSILON), FLT_MIN);
    else if (l.best.separation > CLOSE * l.survey.pair.solids[0].spacing)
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

    search_cuboids(&l, &pair->b_in_a, search(&l, 0));
    const bool overlap = l.best.separation <= 0;
    return (cairn_overlap){overlap, overlap || l.converged, CAIRN_SOLVER_SDF, l.steps};
}
