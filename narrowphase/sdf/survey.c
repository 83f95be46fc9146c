/* One sample at the centre of a ball rejects every point below it, so a sweep reads only the leaves
 * near the other solid. Their points are contacts as they stand, and fixed to their body, so they
 * carry loads without noise. Only the lowest of each region goes on to descend. */
#include "narrowphase/sdf/survey.h"

#include "narrowphase/sdf/crease.h"

/* Contacts that one leaf may give, where there is room: enough for the corners of its share. */
enum { LEAF_QUOTA = 6, SWEEP_ROOM = MAX_LEAVES };

/* A seed stands for others within so many spacings, whose directions agree by the cosine. A convex
 * shape has few seeds, and each other direction may be another wall of a groove. */
static const float REGION = 4, REGION_COSINE = 0.8f, CONVEX_REGION_COSINE = 0.99f;

/* A point may be through a wall once it is this share of the way to the middle of the thinnest. An
 * SDF may have finer parts than any wall that was measured, such as a thread, so a spacing is its
 * limit too. */
static const float CROSSING = 0.6f;

/* But never at a depth that a body rests at: in grains, and as a share of the smaller reach. */
static const float RESTING_GRAINS = 0.5f, RESTING_REACH = 1e-3f;

static float deepest_for(const solid_pair *pair, int side_index)
{
    const pair_solid *own = pair->sides[side_index].own, *other = pair->sides[side_index].other;
    if (!other->parts && (double)other->half_wall > own->shape->reach) return FLT_MAX;
    const float middle =
        other->parts ? min_float(other->half_wall, other->spacing) : other->half_wall;
    const float resting = max_float(RESTING_GRAINS * max_float(own->grain, other->grain),
                                    RESTING_REACH * smaller_reach(pair));
    return max_float(CROSSING * middle, resting);
}

void cairn__survey_init(survey *v, const shape_pair *pair, double limit)
{
    /* Far beyond any shape, with room to square. */
    v->limit = (float)min_double(limit, 1e18);
    v->find_count = v->seed_count = 0;
    v->crossed = v->gives_up = false;
    cairn__solid_pair_init(&v->pair, pair);

    for (int side = 0; side < 2; side++) v->deepest[side] = deepest_for(&v->pair, side);
}

static void note_depth(survey *v, int side_index, float separation)
{
    v->crossed |= -separation > v->deepest[side_index];
}

static uint32_t id_of(int side_index, int place)
{
    return (uint32_t)place | (side_index ? ID_OF_B : 0);
}

static void add_find(survey *v, int side_index, const point_fan *points, const readings *found,
                     int lane, uint32_t id)
{
    if (v->find_count == MAX_FINDS) return;
    v->finds[v->find_count++] = find_of(v, side_index, fan_at(&points->position, lane),
                                        fan_at(&found->away, lane), found->separation[lane], id);
}

static void add_seed(survey *v, const point_fan *points, const readings *found, int lane,
                     uint32_t id)
{
    v->seeds[v->seed_count++] = (seed){fan_at(&points->position, lane), fan_at(&found->away, lane),
                                       points->flatness[lane], found->separation[lane], id};
}

/* `lanes` is not empty. */
static int lowest_lane(const float *values, uint32_t lanes)
{
    int lowest = lowest_bit(lanes);
    for (uint32_t rest = lanes & (lanes - 1); rest; rest &= rest - 1)
        lowest = values[lowest_bit(rest)] < values[lowest] ? lowest_bit(rest) : lowest;
    return lowest;
}

static float least_of(const float *values, uint32_t lanes, float least)
{
    for (; lanes; lanes &= lanes - 1) least = min_float(least, values[lowest_bit(lanes)]);
    return least;
}

/* Takes the leaf's lowest contact, then those that protrude most. */
static void take_leaf(survey *v, int side_index, int leaf, const readings *found, int quota)
{
    const point_fan *points = &v->pair.solids[side_index].parts->leaves[leaf];
    const uint32_t first_id = id_of(side_index, leaf * FAN);
    if (found->promising) {
        const int lane = lowest_lane(found->separation, found->promising);
        add_seed(v, points, found, lane, first_id + (uint32_t)lane);
    }
    uint32_t lanes = found->contacts;
    for (int taken = 0; lanes && taken < quota; taken++) {
        const int lane = taken == 0 ? lowest_lane(found->separation, lanes) : lowest_bit(lanes);
        add_find(v, side_index, points, found, lane, first_id + (uint32_t)lane);
        lanes &= ~((uint32_t)1 << lane);
    }
}

/* Lists the leaves that come within the limit, and lowers `least` to the bound on the others. */
static int near_leaves(const pair_side *s, float limit, uint16_t *leaves, float *least)
{
    const sdf_parts *parts = s->own->parts;
    const descent_kernels *kernels = kernels_for(s);
    float lows[FAN];
    uint32_t groups = 0;
    for (int first = 0; first < parts->group_count; first += FAN) {
        const uint32_t near = kernels->bound(s, &parts->groups[first / FAN], limit, lows);
        if (least) *least = least_of(lows, first_lanes(FAN) & ~near, *least);
        groups |= near << first;
    }
    int count = 0;
    for (; groups; groups &= groups - 1) {
        const int group = lowest_bit(groups);
        uint32_t near = kernels->bound(s, &parts->leaf_balls[group], limit, lows);
        if (least) *least = least_of(lows, first_lanes(FAN) & ~near, *least);
        for (; near; near &= near - 1)
            leaves[count++] = (uint16_t)(parts->first_leaf[group] + lowest_bit(near));
    }
    return count;
}

static float sweep_tree(survey *v, int side_index)
{
    const pair_side *s = &v->pair.sides[side_index];
    const sdf_parts *parts = s->own->parts;
    uint16_t leaves[MAX_LEAVES];
    float least = FLT_MAX, least_point = FLT_MAX;
    const int count = near_leaves(s, v->limit, leaves, &least);
    const int quota = min_int(LEAF_QUOTA, SWEEP_ROOM / max_int(count, 1));
    for (int i = 0; i < count && !survey_is_abandoned(v); i++) {
        readings found;
        const int size = parts->leaf_sizes[leaves[i]];
        kernels_for(s)->read(s, &parts->leaves[leaves[i]], size, v->limit, &found);
        least_point = least_of(found.separation, first_lanes(size), least_point);
        note_depth(v, side_index, least_point);
        take_leaf(v, side_index, leaves[i], &found, quota);
    }
    /* An implicit field's readings are estimates, not bounds. */
    if (count > 0 && s->other->is_implicit) return min_float(least_point, 0) - s->own->spacing;
    return min_float(least, least_point - s->own->spacing);
}

static float sweep_convex(survey *v, int side_index)
{
    const pair_side *s = &v->pair.sides[side_index];
    const cairn_shape *shape = s->own->shape;
    const vec3 centre = side_to_other(s, vec3_from(dvec3_sub(shape->centre, s->own->origin)));
    const float least = field_sample_at(s->other->field, centre).value * s->other->per_value -
                        (float)shape->reach - s->other->grain / 2;
    if (least > v->limit) return least;

    point_fan fans[MAX_CONVEX_FANS];
    const int count = cairn__solid_points(s, fans);
    for (int first = 0; first < count; first += FAN) {
        const point_fan *points = &fans[first / FAN];
        readings found;
        kernels_for(s)->read(s, points, min_int(count - first, FAN), v->limit, &found);
        for (uint32_t lanes = found.contacts | found.promising; lanes; lanes &= lanes - 1) {
            const int lane = lowest_bit(lanes);
            const uint32_t id = id_of(side_index, first + lane);
            note_depth(v, side_index, found.separation[lane]);
            if (found.promising >> lane & 1) add_seed(v, points, &found, lane, id);
            if (found.contacts >> lane & 1) add_find(v, side_index, points, &found, lane, id);
        }
    }
    return least;
}

float cairn__survey_sweep(survey *v, int side_index)
{
    v->seed_count = 0;
    if (survey_is_abandoned(v)) return 0;
    return v->pair.solids[side_index].parts ? sweep_tree(v, side_index)
                                            : sweep_convex(v, side_index);
}

/* Removes the lowest seed and those it stands for. */
static seed take_lowest_seed(survey *v, const pair_solid *own)
{
    int lowest = 0;
    for (int i = 1; i < v->seed_count; i++)
        lowest = v->seeds[i].separation < v->seeds[lowest].separation ? i : lowest;
    const seed taken = v->seeds[lowest];
    const float radius = REGION * own->spacing;
    const float cosine = own->parts ? REGION_COSINE : CONVEX_REGION_COSINE;
    int kept = 0;
    for (int i = 0; i < v->seed_count; i++) {
        const seed other = v->seeds[i];
        const bool apart =
            vec3_length_squared(vec3_sub(other.position, taken.position)) > radius * radius;
        v->seeds[kept] = other;
        kept += i != lowest && (apart || vec3_dot(other.away, taken.away) < cosine);
    }
    v->seed_count = kept;
    return taken;
}

void cairn__survey_settle(survey *v, int side_index, descent_effort effort, settled *result)
{
    const pair_side *s = &v->pair.sides[side_index];
    result->count = 0;
    result->outcome = (descent_outcome){0};
    if (v->seed_count == 0) return;
    result->points = (point_fan){0};
    for (; v->seed_count > 0 && result->count < FAN; result->count++) {
        const seed start = take_lowest_seed(v, s->own);
        fan_set(&result->points.position, result->count, start.position);
        result->points.flatness[result->count] = start.flatness;
        result->ids[result->count] = start.id | ID_SETTLED;
    }
    readings *found = &result->found;
    result->outcome = kernels_for(s)->descend(s, &result->points, result->count, effort, found);

    for (uint32_t lanes = result->outcome.creased; lanes; lanes &= lanes - 1) {
        const int lane = lowest_bit(lanes);
        if (found->separation[lane] > v->limit) continue;
        const vec3 at = fan_at(&result->points.position, lane);
        vec3 away = fan_at(&found->away, lane);
        if (!cairn__crease_normal(&v->pair, side_index, at, found->separation[lane],
                                  fan_at(&result->points.normal, lane), &away))
            continue;
        fan_set(&found->away, lane, away);
        found->contacts |= (uint32_t)1 << lane;
    }

    /* A rod through a plate faces it nowhere, and must still be pushed out. */
    const int lowest = lowest_lane(found->separation, first_lanes(result->count));
    note_depth(v, side_index, found->separation[lowest]);
    if (found->separation[lowest] < -s->own->spacing / 4) found->contacts |= (uint32_t)1 << lowest;
    for (uint32_t lanes = found->contacts; lanes; lanes &= lanes - 1) {
        const int lane = lowest_bit(lanes);
        if (found->separation[lane] <= v->limit)
            add_find(v, side_index, &result->points, found, lane, result->ids[lane]);
    }
}

void cairn__survey_cross(survey *v, int side_index, const settled *from)
{
    const pair_side *s = &v->pair.sides[side_index];
    v->seed_count = 0;
    for (uint32_t lanes = from->outcome.creased; lanes; lanes &= lanes - 1) {
        const int lane = lowest_bit(lanes);
        const float separation = from->found.separation[lane];
        if (separation > v->limit + s->own->spacing / 8) continue;
        const vec3 away = fan_at(&from->found.away, lane);
        const vec3 foot = vec3_along(fan_at(&from->points.position, lane), away, -separation);
        v->seeds[v->seed_count++] = (seed){side_to_other(s, foot), mat3_apply(&s->rotation, away),
                                           0, separation, from->ids[lane] | ID_FOOT};
    }
}
