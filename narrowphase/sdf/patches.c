/* The lowest find heads a patch, which takes all others that share its normal. A convex patch is
 * level, and keeps the points that span the most area. These are not, so each point's reach is
 * weighed against its height: the four kept are those onto which the body would first tip. */
#include "narrowphase/sdf/patches.h"

/* Squared angles from a patch's normal: of a point that touches, and of any. */
static const float TOUCHING_SPREAD = 0.07f * 0.07f, WIDEST_SPREAD = 0.5f * 0.5f;

/* Doublings of the first, to where 16 patches cover every direction. */
enum { MOST_WIDENINGS = 8 };

/* In spacings, for each radian by which a point's normal strays from a widened patch's. */
static const float STRAY_LIFT = 0.5f;

/* In spacings: points this close are one contact, seen from both solids or reached twice. */
static const float SAME_PLACE = 0.25f;

/* Heights within this share of the smaller shape's reach count as level. */
static const float LEVEL = 5e-4f;

/* A point of the last step keeps its place, and its impulse, until another is this much better. */
static const float LOYALTY = 1.5f;

/* In such levels: a point that the step's turning can drive no deeper than this needs no contact.
 */
static const float HARMLESS_DEPTH = 12;

typedef struct patch {
    find *finds; /* the head first */
    int count;
    float spacing, level;
    float weights[MAX_FINDS];
} patch;

static uint32_t bit_of(uint32_t id)
{
    return id * 0x9e3779b1u >> 22;
}

static void add_id(id_set *set, uint32_t id)
{
    set->bits[bit_of(id) / 32] |= (uint32_t)1 << bit_of(id) % 32;
}

static bool has_id(const id_set *set, uint32_t id)
{
    return set->bits[bit_of(id) / 32] >> bit_of(id) % 32 & 1;
}

/* A settled point has the better normal, so it leads one that is only a little lower. */
static int lowest_find(const find *finds, int count, float level)
{
    int lowest = 0;
    float least = FLT_MAX;
    for (int i = 0; i < count; i++) {
        const float height = finds[i].separation - (finds[i].id & ID_SETTLED ? level : 0);
        lowest = height < least ? i : lowest;
        least = min_float(height, least);
    }
    return lowest;
}

/* A point's normal matters less the further it is from touching. Around a curved contact, the angle
 * squared is twice the rise over the radius, which is seldom under a spacing. A settled point is a
 * contact in its own right, unless it is the head's own. */
static bool belongs(const find *f, const find *head, float spacing, float spread)
{
    const float angle_squared = vec3_length_squared(vec3_sub(f->normal, head->normal));
    const float rise = f->id & ID_SETTLED ? 0 : max_float(f->separation - head->separation, 0);
    const bool beside = vec3_length_squared(vec3_sub(f->on_a, head->on_a)) < spacing * spacing;
    return angle_squared < spread || (angle_squared < WIDEST_SPREAD &&
                                      (beside || (angle_squared - spread) * spacing < 2 * rise));
}

static void swap_finds(find *f, find *g)
{
    const find kept = *f;
    *f = *g;
    *g = kept;
}

/* Sorts the finds into patches, and writes where each ends. Returns how many, which is one too many
 * if they do not fit. */
static int gather_patches(survey *v, const patch *scale, float spread, int ends[MAX_MANIFOLDS])
{
    int count = 0;
    for (int used = 0; used < v->find_count; ends[count++] = used) {
        if (count == MAX_MANIFOLDS) return count + 1;
        find *head = &v->finds[used];
        swap_finds(head, head + lowest_find(head, v->find_count - used, scale->level));
        for (int i = ++used; i < v->find_count; i++)
            if (belongs(&v->finds[i], head, scale->spacing, spread))
                swap_finds(&v->finds[i], &v->finds[used++]);
    }
    return count;
}

/* A widened patch has points that would jam if they bore a load along its normal. Lifted, they only
 * stop a knock. None is exempt: a thread's slope is less than the narrowest patch's spread. */
static void lift_strays(patch *p)
{
    for (find *f = p->finds + 1; f < p->finds + p->count; f++)
        f->separation +=
            STRAY_LIFT * p->spacing * vec3_length(vec3_sub(f->normal, p->finds->normal));
}

/* -1 if no point is elsewhere. */
static int best_from(const patch *p, int from)
{
    const float least = SAME_PLACE * SAME_PLACE * p->spacing * p->spacing;
    int best = -1;
    float most = 0;
    for (int i = 0; i < p->count; i++) {
        const vec3 offset = vec3_sub(p->finds[i].on_a, p->finds[from].on_a);
        const float squared = vec3_length_squared(vec3_cross(offset, p->finds->normal));
        const float score = squared > least ? squared * p->weights[i] * p->weights[i] : 0;
        best = score > most ? i : best;
        most = max_float(score, most);
    }
    return best;
}

/* The point that adds the most to a convex polygon or a segment; -1 if none is outside. */
static int best_outside(const patch *p, const int *corners, int count, int *after)
{
    int best = -1;
    float most = 0;
    for (int edge = 0; edge < count; edge++) {
        const vec3 tail = p->finds[corners[edge]].on_a;
        const vec3 along = vec3_sub(p->finds[corners[(edge + 1) % count]].on_a, tail);
        const vec3 outward = vec3_cross(along, p->finds->normal);
        const float least = SAME_PLACE * p->spacing * vec3_length(outward);
        for (int i = 0; i < p->count; i++) {
            const float area = vec3_dot(vec3_sub(p->finds[i].on_a, tail), outward);
            if (area <= least || area * p->weights[i] <= most) continue;
            most = area * p->weights[i];
            best = i;
            *after = edge;
        }
    }
    return best;
}

static int choose_corners(const patch *p, int corners[MANIFOLD_POINTS])
{
    corners[0] = 0;
    corners[1] = best_from(p, 0);
    if (corners[1] < 0) return 1;
    /* On a level patch the lowest point is anywhere, and would waste a corner. */
    if (p->finds[corners[1]].separation < p->finds->separation + p->level / 4)
        corners[0] = max_int(best_from(p, corners[1]), 0);
    int count = 2;
    for (; count < MANIFOLD_POINTS; count++) {
        int after = 0;
        const int best = best_outside(p, corners, count, &after);
        if (best < 0) break;
        for (int i = count; i > after + 1; i--) corners[i] = corners[i - 1];
        corners[after + 1] = best;
    }
    return count;
}

/* With the head's normal in place of its own, a point that slides seems to close when it does not,
 * and would brake a nut on its thread. Each is lifted by that error, as the last motion foretells
 * it. */
static void allow_for_sliding(patch *p, const kept_pose *last, const kept_pose *now, float margin)
{
    for (find *f = p->finds + 1; f < p->finds + p->count; f++) {
        const vec3 in_b = mat3_unapply(&now->rotation, vec3_sub(f->on_a, now->position));
        const vec3 before = vec3_add(mat3_apply(&last->rotation, in_b), last->position);
        const vec3 tilt = vec3_sub(f->normal, p->finds->normal);
        const float error = vec3_dot(tilt, vec3_sub(f->on_a, before));
        f->separation += clamp_float(error, 0, vec3_length(tilt) * margin);
    }
}

/* A solver moves each point along a straight line, which would drive those ahead of a rolling body
 * into the ground. Each fixed point is lifted by the bend of its path about the smaller's centre.
 */
static void allow_for_rolling(patch *p, const kept_pose *last, const kept_pose *now,
                              const survey *v)
{
    const cairn_shape *a = v->pair.solids[0].shape, *b = v->pair.solids[1].shape;
    const bool b_rolls = b->reach < a->reach;
    const vec3 centre =
        b_rolls ? vec3_add(mat3_apply(&now->rotation, vec3_from(b->centre)), now->position)
                : vec3_from(a->centre);
    const vec3 up = b_rolls ? p->finds->normal : vec3_neg(p->finds->normal);
    const vec3 ahead = mat3_apply(&now->rotation, mat3_unapply(&last->rotation, up));
    const vec3 behind = mat3_apply(&last->rotation, mat3_unapply(&now->rotation, up));
    const vec3 bend = vec3_sub(vec3_scale(vec3_add(ahead, behind), 0.5f), up);
    for (find *f = p->finds + 1; f < p->finds + p->count; f++)
        if (!(f->id & ID_SETTLED))
            f->separation +=
                clamp_float(vec3_dot(bend, vec3_sub(f->on_a, centre)), 0, v->limit / 8);
}

static void weigh(patch *p, const id_set *last)
{
    /* The deeper an overlap, the less its heights say of where the body will rest. */
    const float level = p->level + max_float(-p->finds->separation, 0) / 4;
    for (int i = 0; i < p->count; i++) {
        const find *f = &p->finds[i];
        const float rise = max_float(f->separation - p->finds->separation, 0);
        p->weights[i] = (has_id(last, f->id) ? LOYALTY : 1) * level / (rise + level);
    }
}

/* The corners bear the load, but a body that turns fast tips over them within the step. For each of
 * their edges, this takes the point that a turn about it would drive deepest. Returns how many. */
static int choose_outriggers(const patch *p, const int *corners, int count, float turn,
                             int outriggers[MANIFOLD_POINTS])
{
    int found = 0;
    for (int edge = 0; edge < count && count > 1; edge++) {
        const find *tail = &p->finds[corners[edge]], *tip = &p->finds[corners[(edge + 1) % count]];
        const vec3 across = vec3_cross(vec3_sub(tip->on_a, tail->on_a), p->finds->normal);
        const vec3 slope = vec3_scale(vec3_unit_or(across, (vec3){0, 0, 0}), turn);
        const float base = min_float(tail->separation, tip->separation);
        int best = -1;
        float most = HARMLESS_DEPTH * p->level;
        for (int i = 0; i < p->count; i++) {
            const find *f = &p->finds[i];
            const float depth =
                vec3_dot(vec3_sub(f->on_a, tail->on_a), slope) - max_float(f->separation - base, 0);
            best = depth > most ? i : best;
            most = max_float(depth, most);
        }
        for (int i = 0; i < found; i++) best = outriggers[i] == best ? -1 : best;
        if (best >= 0) outriggers[found++] = best;
    }
    return found;
}

static void fill_manifold(const patch *p, const int *corners, int count, manifold *m)
{
    m->normal = dvec3_unit_or(dvec3_from(p->finds->normal), (dvec3){0, 1, 0});
    m->count = count;
    m->material_a = m->material_b = NULL;
    for (int i = 0; i < m->count; i++) {
        const find *f = &p->finds[corners[i]];
        m->points[i] = (manifold_point){dvec3_from(f->on_a), f->separation, f->id};
    }
}

static float spread_after(int widenings)
{
    return TOUCHING_SPREAD * (float)(1 << widenings);
}

int cairn__sdf_patches(survey *v, const transform *b_in_a, patch_memory *memory,
                       manifold manifolds[MAX_MANIFOLDS])
{
    const pair_solid *a = &v->pair.solids[0], *b = &v->pair.solids[1];
    const patch_memory last = *memory;
    *memory = (patch_memory){.pose = {single_mat3(&b_in_a->rotation), vec3_from(b_in_a->position)},
                             .widenings = -1};
    if (v->find_count == 0) return 0;
    /* A pose with no contact may be many steps old. */
    const bool knows_motion = last.widenings >= 0 && vec3_length_squared(last.pose.rotation.x) > 0;
    patch p;
    p.spacing = min_float(a->spacing, b->spacing);
    p.level = LEVEL * smaller_reach(&v->pair);
    /* A nut is held from all sides, so where patches run out they widen, to leave no side out. */
    int ends[MAX_MANIFOLDS];
    memory->widenings = clamp_int(last.widenings, 1, MOST_WIDENINGS) - 1;
    int count = gather_patches(v, &p, spread_after(memory->widenings), ends);
    while (count > MAX_MANIFOLDS && memory->widenings < MOST_WIDENINGS)
        count = gather_patches(v, &p, spread_after(++memory->widenings), ends);
    count = min_int(count, MAX_MANIFOLDS);
    /* The margin allows for the step's motion, all of which may turn into spin at a blow. */
    const float turn = min_float(v->limit / smaller_reach(&v->pair), 1);
    int total = count;

    for (int i = 0; i < count; i++) {
        p.finds = v->finds + (i > 0 ? ends[i - 1] : 0);
        p.count = (int)(v->finds + ends[i] - p.finds);
        if (memory->widenings > 0) lift_strays(&p);
        if (knows_motion) {
            allow_for_sliding(&p, &last.pose, &memory->pose, v->limit);
            allow_for_rolling(&p, &last.pose, &memory->pose, v);
        }
        weigh(&p, &last.chosen);
        int corners[MANIFOLD_POINTS] = {0}, outriggers[MANIFOLD_POINTS];
        const int corner_count = choose_corners(&p, corners);
        fill_manifold(&p, corners, corner_count, &manifolds[i]);
        for (int k = 0; k < corner_count; k++) add_id(&memory->chosen, p.finds[corners[k]].id);
        if (total == MAX_MANIFOLDS) continue;
        const int more = choose_outriggers(&p, corners, corner_count, turn, outriggers);
        if (more > 0) fill_manifold(&p, outriggers, more, &manifolds[total++]);
    }
    return total;
}
