/* Decomposition into oriented cuboids (Liu et al., section 4.1). The paper asks a trained network
 * for them. Here they minimise their total volume: parts are cut one at a time by the best of a few
 * planes, and each part's axes are found by coordinate descent over rotations. */
#include "narrowphase/sdf/cuboids.h"

enum {
    TRIAL_POINTS = 128, /* of a part, on which a cut is tried */
    FIT_POINTS = 512,   /* of a part, to which its axes are fitted */
    CUTS = 5,           /* tried across each axis */
    TRIAL_HALVINGS = 2, /* of the angle by which axes turn, from 28 degrees */
    FIT_HALVINGS = 7
};

/* One more cuboid must save this share of the volume. */
static const float CUBOID_COST = 0.02f;

/* Halving a hollow part saves nothing until the next cut, so size alone counts for this much. */
static const float PROMISE = 0.15f;

typedef struct span {
    vec3 low, high;
} span;

typedef struct cut {
    vec3 normal;
    float offset, saving;
} cut;

typedef struct piece {
    cloud_part part;
    float volume;
    cut best;
} piece;

/* Along the part's axes, over about `samples` of its points. */
static span span_of(const cloud_part *part, int samples)
{
    span s = {{FLT_MAX, FLT_MAX, FLT_MAX}, {-FLT_MAX, -FLT_MAX, -FLT_MAX}};
    const int stride = max_int(part->count / samples, 1);
    for (int i = 0; i < part->count; i += stride) {
        const vec3 at = mat3_unapply(&part->axes, part->points[i].position);
        s = (span){vec3_min(s.low, at), vec3_max(s.high, at)};
    }
    return s;
}

/* In cubes of the grain. Each point stands for one, so that cutting a full box saves nothing. */
static float volume_of(const cloud_part *part, int samples, float grain)
{
    const span s = span_of(part, samples);
    const vec3 size = vec3_scale(vec3_sub(s.high, s.low), 1 / grain);
    return (size.x + 1) * (size.y + 1) * (size.z + 1);
}

/* Turns about the first axis by the angle whose half has this tangent. */
static mat3 turned(const mat3 *axes, float tangent)
{
    const float k = 1 / (1 + tangent * tangent);
    const vec3 y = vec3_along(vec3_scale(axes->y, 2 * k - 1), axes->z, 2 * tangent * k);
    const vec3 unit = vec3_unit_or(vec3_along(y, axes->x, -vec3_dot(y, axes->x)), axes->y);
    return (mat3){axes->x, unit, vec3_unit_or(vec3_cross(axes->x, unit), axes->z)};
}

/* Turns the part's axes to lessen its volume, and returns that. */
static float fit_axes(cloud_part *part, int samples, int halvings, float grain)
{
    float volume = volume_of(part, samples, grain), tangent = 0.25f;
    for (int round = 0; round < 3 * halvings; round++) {
        for (int sign = -1; sign <= 1; sign += 2) {
            cloud_part trial = *part;
            trial.axes = turned(&part->axes, (float)sign * tangent);
            const float found = volume_of(&trial, samples, grain);
            if (found >= volume) continue;
            volume = found;
            *part = trial;
            break;
        }
        part->axes = (mat3){part->axes.y, part->axes.z, part->axes.x};
        if (round % 3 == 2) tangent /= 2;
    }
    return volume;
}

static void swap_points(cloud_point *p, cloud_point *q)
{
    const cloud_point kept = *p;
    *p = *q;
    *q = kept;
}

static void apply_cut(const cloud_part *part, const cut *by, cloud_part halves[2])
{
    int lower = 0;
    for (int i = 0; i < part->count; i++)
        if (vec3_dot(part->points[i].position, by->normal) < by->offset)
            swap_points(&part->points[i], &part->points[lower++]);
    halves[0] = (cloud_part){part->points, lower, part->axes};
    halves[1] = (cloud_part){part->points + lower, part->count - lower, part->axes};
}

static vec3 axis_of(const mat3 *axes, int axis)
{
    return axis == 0 ? axes->x : axis == 1 ? axes->y : axes->z;
}

/* Its saving is -FLT_MAX if the part cannot be cut. */
static cut best_cut(const cloud_part *part, float grain)
{
    cloud_point points[TRIAL_POINTS];
    const cloud_part sample = {points, min_int(part->count, TRIAL_POINTS), part->axes};
    for (int i = 0; i < sample.count; i++) points[i] = part->points[i * part->count / sample.count];
    const span s = span_of(&sample, TRIAL_POINTS);
    const vec3 size = vec3_sub(s.high, s.low);
    const float volume = volume_of(&sample, TRIAL_POINTS, grain);

    cut best = {.saving = -FLT_MAX};
    for (int k = 0; k < 3 * CUTS; k++) {
        const int axis = k / CUTS;
        const float share = (float)(k % CUTS + 1) / (CUTS + 1);
        cut trial = {axis_of(&part->axes, axis), vec3_at(vec3_along(s.low, size, share), axis), 0};
        cloud_part halves[2];
        apply_cut(&sample, &trial, halves);
        if (min_int(halves[0].count, halves[1].count) < TRIAL_POINTS / 16) continue;
        const float lower = fit_axes(&halves[0], TRIAL_POINTS, TRIAL_HALVINGS, grain);
        const float upper = fit_axes(&halves[1], TRIAL_POINTS, TRIAL_HALVINGS, grain);
        trial.saving = volume - lower - upper + 2 * PROMISE * min_float(lower, upper);
        if (trial.saving > best.saving) best = trial;
    }
    return best;
}

static piece piece_of(cloud_part part, float grain)
{
    fit_axes(&part, FIT_POINTS, TRIAL_HALVINGS, grain);
    fit_axes(&part, FIT_POINTS, FIT_HALVINGS, grain);
    return (piece){part, volume_of(&part, part.count, grain), best_cut(&part, grain)};
}

/* The shape's own axes are often exactly right, which a sample of its points may not show. */
static piece whole_piece(cloud_part cloud, float grain)
{
    const piece fitted = piece_of(cloud, grain);
    const float volume = volume_of(&cloud, cloud.count, grain);
    return volume <= fitted.volume ? (piece){cloud, volume, best_cut(&cloud, grain)} : fitted;
}

int cairn__sdf_decompose(cloud_point *points, int count, float grain, int most, cloud_part *parts)
{
    piece pieces[CAIRN_SDF_MAX_CUBOIDS];
    pieces[0] = whole_piece((cloud_part){points, count, mat3_identity()}, grain);
    parts[0] = pieces[0].part;
    int kept = 1;
    float least_cost = pieces[0].volume, volume = pieces[0].volume;

    /* A cut reorders points only within its piece, so the parts of an earlier round stay valid. */
    for (int made = 1; made < most; made++) {
        piece *next = pieces;
        for (int i = 1; i < made; i++)
            if (pieces[i].best.saving > next->best.saving) next = &pieces[i];
        if (next->best.saving == -FLT_MAX) break;
        cloud_part halves[2];
        apply_cut(&next->part, &next->best, halves);
        volume -= next->volume;
        *next = piece_of(halves[0], grain);
        pieces[made] = piece_of(halves[1], grain);
        volume += next->volume + pieces[made].volume;

        const float cost = volume * (1 + CUBOID_COST * (float)made);
        if (cost >= least_cost) continue;
        least_cost = cost;
        for (kept = 0; kept <= made; kept++) parts[kept] = pieces[kept].part;
    }
    return kept;
}

/* Hoare's selection. */
void cairn__sdf_halve(const cloud_part *part, int lower)
{
    const span s = span_of(part, part->count);
    const vec3 size = vec3_sub(s.high, s.low);
    const int longest = size.x >= max_float(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
    const vec3 axis = axis_of(&part->axes, longest);
    cloud_point *points = part->points;
    for (int first = 0, last = part->count - 1; first < last;) {
        const float pivot = vec3_dot(points[lower].position, axis);
        int i = first, j = last;
        while (i <= j) {
            while (vec3_dot(points[i].position, axis) < pivot) i++;
            while (vec3_dot(points[j].position, axis) > pivot) j--;
            if (i <= j) swap_points(&points[i++], &points[j--]);
        }
        if (j < lower) first = i;
        if (lower < i) last = j;
    }
}
