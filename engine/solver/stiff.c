/* A primal-dual active-set method (Hintermueller, Ito and Kunisch, 2002). Each round takes the rows
 * whose impulses are within their bounds as equations, solves them, and sees which rows that frees
 * or stops. The equations enter the bodies' mass matrix as very stiff terms, so four points on a
 * face, or any other redundancy, leave it positive definite. */
#include "engine/solver/stiff.h"

/* A row's stiffness, as a multiple of the whole mass, is what it falls short of exact by; as a
 * multiple of the least mass, it is what a double must span. */
static const double STIFFNESS = 1e6, MAX_SPAN = 1e12;

/* Speeds below this many slops in a substep are noise. */
static const double NOISE = 1e-3;

/* Rows are freed only in the early rounds, so that the later ones cannot cycle. The last round
 * stands if its impulses are out of bounds by no more than a share of the largest: a few points
 * then cling for a substep, which is better than a stack's sinking. Otherwise the passes' own
 * result does. */
static const double MILD = 0.02;
enum { FREEING_ROUNDS = 4, MAX_ROUNDS = 10 };

/* Rounds after a solve's first, for one step. They run out only in a collapse. */
enum { ROUNDS_A_SUBSTEP = 2, MOST_SUBSTEPS_COUNTED = 12, SPARE_ROUNDS = 8, SPARE_BLOCKS = 2000 };

/* A shift is found along straight lines, which stand for arcs up to about this many radians. */
static const double MAX_SHIFT_ANGLE = 0.2;

/* Stands in for the mass along a locked axis, as a multiple of the body's own. */
static const double LOCKED = 1e14;

enum { ROWS_A_PATCH = MANIFOLD_POINTS + 5, ROWS_A_JOINT = JOINT_AXES * EFFECTS };

stiff_system *cairn__stiff_system(const workspace *w, arena *room)
{
    const island *piece = &w->world->islands.items.items[w->group->first_island];
    if (piece->stiff_bodies == 0) return NULL;
    const size_t bodies = (size_t)piece->stiff_bodies,
                 rows = (size_t)piece->stiff_patches * ROWS_A_PATCH +
                        (size_t)piece->stiff_joints * ROWS_A_JOINT;
    stiff_system *home = arena_take(room, 1, sizeof *home);
    stiff_system s = {
        .matrix.block_rows = piece->stiff_bodies, .least_mass = DBL_MAX, .least_size = DBL_MAX};
    s.rows = arena_take(room, rows, sizeof *s.rows);
    s.factored_free = arena_take(room, rows, sizeof(bool));
    s.matrix.first_column = arena_take(room, bodies, sizeof(int32_t));
    s.matrix.origins = arena_take(room, bodies * BLOCK, sizeof(int32_t));
    s.matrix.entries =
        arena_take(room, (size_t)piece->stiff_blocks * BLOCK * BLOCK, sizeof(double));
    s.slots = arena_take(room, bodies, sizeof(int32_t));
    s.change = arena_take(room, bodies * BLOCK, sizeof(double));
    if (!home) return NULL;

    aabb extent = aabb_empty();
    for (int slot = 0; slot < w->body_slots; slot++) {
        const member *m = member_in_slot(w, slot);
        if (!m) continue;
        const body *b = &w->world->bodies.items[w->world->islands.bodies.items[w->places[slot]]];
        s.fastest = max_float(s.fastest, top_speed(b, w->world->seconds));
        if (m->stiff_place == NONE) continue;
        s.slots[m->stiff_place] = slot * SLOT;
        s.matrix.first_column[m->stiff_place] = m->first_column;
        s.total_mass += (double)m->mass;
        s.least_mass = min_double(s.least_mass, m->mass);
        s.least_size = min_double(s.least_size, m->size);
        extent = aabb_with_point(&extent, b->centre);
        s.reach_squared += (double)(4 * m->size * m->size) / (double)bodies;
    }
    if (piece->driven || piece->joint_count > 0) s.fastest = MAX_SPEED;
    s.extent_squared = s.reach_squared + dvec3_length_squared(dvec3_sub(extent.max, extent.min));
    cairn__envelope_lay_out(&s.matrix);
    s.rounds_left = s.rounds_allowed =
        ROUNDS_A_SUBSTEP * min_int(w->group->effort.substeps, MOST_SUBSTEPS_COUNTED) +
        SPARE_ROUNDS + SPARE_BLOCKS / piece->stiff_blocks;
    *home = s;
    return home;
}

static const body *body_of_block(const workspace *w, int block)
{
    return &w->world->bodies
                .items[w->world->islands.bodies.items[w->places[w->stiff->slots[block] / SLOT]]];
}

static void add_body_mass(const workspace *w, int block)
{
    const envelope *m = &w->stiff->matrix;
    const int32_t slot = w->stiff->slots[block];
    const body *b = body_of_block(w, block);
    const dmat3 axes = dmat3_from_quat(b->rotation), back = dmat3_transpose(&axes);
    const dmat3 own = {dvec3_from(b->inertia.x), dvec3_from(b->inertia.y),
                       dvec3_from(b->inertia.z)};
    const dmat3 half = dmat3_mul(&axes, &own), inertia = dmat3_mul(&half, &back);
    const member *planned = &w->plan->members.items[w->places[slot / SLOT]];
    const double scale = planned->inertia_scale;
    const dvec3 columns[3] = {inertia.x, inertia.y, inertia.z};
    for (int i = 0, row = BLOCK * block; i < 3; i++) {
        *envelope_at(m, row + i, row + i) = b->mass * planned->mass_scale;
        for (int k = 0; k <= i; k++)
            *envelope_at(m, row + 3 + i, row + 3 + k) = scale * dvec3_at(columns[k], i);
    }
    for (int i = 0; i < BLOCK; i++)
        if (b->dynamics.locks >> i & 1)
            *envelope_at(m, BLOCK * block + i, BLOCK * block + i) *= LOCKED;
}

static void add_row_stiffness(const envelope *m, const stiff_row *row)
{
    const int later = row->blocks[1] > row->blocks[0];
    for (int side = 0; side < 2; side++) {
        if (row->blocks[side] == NONE) continue;
        const int other = row->blocks[side ^ 1], first = BLOCK * row->blocks[side];
        for (int i = 0; i < BLOCK; i++) {
            const double scaled = row->weight * row->jacobians[side][i];
            double *own = envelope_at(m, first + i, first);
            for (int k = 0; k <= i; k++) own[k] += scaled * row->jacobians[side][k];
            if (side != later || other == NONE) continue;
            double *across = envelope_at(m, first + i, BLOCK * other);
            for (int k = 0; k < BLOCK; k++) across[k] += scaled * row->jacobians[side ^ 1][k];
        }
    }
}

/* Patches keep their directions for the step, so their factor holds while the same rows are free.
 */
static bool factor(const workspace *w)
{
    stiff_system *s = w->stiff;
    bool same = s->factored_rows == s->row_count;
    for (int i = 0; i < s->row_count; i++) {
        same = same && s->factored_free[i] == s->rows[i].free;
        s->factored_free[i] = s->rows[i].free;
    }
    if (same) return true;
    s->factored_rows = 0;

    memset(s->matrix.entries, 0, (size_t)s->matrix.entry_count * sizeof(double));
    for (int block = 0; block < s->matrix.block_rows; block++) add_body_mass(w, block);
    for (int i = 0; i < s->row_count; i++)
        if (s->rows[i].free) add_row_stiffness(&s->matrix, &s->rows[i]);
    if (cairn__envelope_factor(&s->matrix)) s->factored_rows = s->row_count;
    return s->factored_rows > 0;
}

/* Finds the change of motion, and each row's impulse and what it leaves unmet. */
static void solve_free_rows(stiff_system *s)
{
    memset(s->change, 0, (size_t)s->matrix.block_rows * BLOCK * sizeof(double));
    for (const stiff_row *row = s->rows; row < s->rows + s->row_count; row++) {
        const double push =
            row->free ? -row->weight * row->unmet : row->next - (double)*row->impulse;
        for (int side = 0; side < 2; side++)
            for (int i = 0; i < BLOCK && row->blocks[side] != NONE; i++)
                s->change[BLOCK * row->blocks[side] + i] += push * row->jacobians[side][i];
    }
    cairn__envelope_solve(&s->matrix, s->change);
    for (stiff_row *row = s->rows; row < s->rows + s->row_count; row++) {
        row->left = row->unmet;
        for (int side = 0; side < 2; side++)
            for (int i = 0; i < BLOCK && row->blocks[side] != NONE; i++)
                row->left += row->jacobians[side][i] * s->change[BLOCK * row->blocks[side] + i];
        if (row->free) row->next = (double)*row->impulse - row->weight * row->left;
        row->left += row->softness * (row->next - (double)*row->impulse);
        row->applied = row->next;
    }
}

/* How a round judges its rows. */
typedef struct judgement {
    double speed_noise, impulse_noise;
    bool may_free;
    double mild;    /* the most that an impulse may be out of bounds in a round that stands */
    bool unusable;  /* out: one was further out, or sliding friction pushed along the slide */
    bool unsettled; /* out: another round would do better */
} judgement;

static void judge_bounded(stiff_row *row, judgement *j)
{
    if (row->free) {
        const double within = clamp_double(row->next, row->low, row->high);
        row->free = fabs(within - row->next) <= j->impulse_noise;
        j->unusable |= fabs(within - row->next) > j->mild + j->impulse_noise;
        row->next = within;
        j->unsettled |= !row->free;
    } else if (j->may_free && row->low < row->high &&
               (row->next == row->low ? row->left < -j->speed_noise : row->left > j->speed_noise)) {
        row->free = j->unsettled = true;
    }
}

static double friction_bound(const stiff_system *s, const stiff_row *row)
{
    double bound = 0;
    for (int i = 0; i < row->point_count; i++)
        bound += (double)row->grips[i] * s->rows[row->first_point + i].next;
    return bound;
}

static double friction_length(const stiff_row *rows)
{
    return rows->span == 1 ? fabs(rows->next)
                           : sqrt(rows[0].next * rows[0].next + rows[1].next * rows[1].next);
}

/* Sliding friction keeps its direction and follows the load, until the slide would turn about. */
static void judge_friction(const stiff_system *s, stiff_row *rows, judgement *j)
{
    const double bound = friction_bound(s, rows), length = friction_length(rows);
    double work = 0;
    for (int i = 0; i < rows->span; i++) work += rows[i].next * rows[i].left;
    const bool was_free = rows->free;
    const bool reversed = !was_free && work > length * j->speed_noise;
    const bool sticks = was_free
                            ? length <= bound + j->impulse_noise
                            : j->may_free && bound > j->impulse_noise && (length == 0 || reversed);
    const bool rescales = !sticks && length > 0 &&
                          (was_free || reversed ||
                           ((j->may_free || length > bound) &&
                            fabs(length - bound) > 0.02 * bound + j->impulse_noise));
    j->unusable |= reversed || (!sticks && length > bound + j->mild + j->impulse_noise);
    j->unsettled |= sticks != was_free || rescales;
    for (int i = 0; i < rows->span; i++) {
        rows[i].free = sticks;
        if (rescales) rows[i].next *= reversed ? 0 : bound / length;
    }
}

/* The passes' impulses say which rows are likely free. Returns whether any row is unmet. */
static bool begin_rows(const workspace *w, const judgement *j)
{
    stiff_system *s = w->stiff;
    const double stiffness = min_double(STIFFNESS * s->total_mass, MAX_SPAN * s->least_mass);
    bool unmet = false;
    for (stiff_row *row = s->rows; row < s->rows + s->row_count; row++) {
        row->next = *row->impulse;
        row->weight =
            1 / (row->softness + 1 / (row->turns ? stiffness * s->reach_squared : stiffness));
        row->unmet = row->softness * row->next - row->target;
        for (int side = 0; side < 2; side++) {
            const float *motion = w->solving + row->slots[side];
            for (int i = 0; i < 3; i++)
                row->unmet += row->jacobians[side][i] * (double)motion[i] +
                              row->jacobians[side][3 + i] * (double)motion[SLOT_HALF + i];
        }
    }
    for (stiff_row *row = s->rows; row < s->rows + s->row_count; row++) {
        if (row->low == row->high) {
            row->free = false;
            row->next = row->low;
        } else if (row->point_count == 0)
            row->free = (row->next > row->low || row->unmet < -j->speed_noise) &&
                        (row->next < row->high || row->unmet > j->speed_noise);
        else
            row->free = row->span == 0 ? row[-1].free
                                       : friction_length(row) < 0.999 * friction_bound(s, row);
        unmet |=
            row->free && fabs(row->unmet) > (w->phase == PHASE_CORRECT ? 10 * j->speed_noise : 0);
    }
    return unmet;
}

/* How much of the shift stays within the angle that straight lines can stand for. */
static double trusted_share(const workspace *w)
{
    const stiff_system *s = w->stiff;
    double most = MAX_SHIFT_ANGLE;
    for (int block = 0; block < s->matrix.block_rows; block++)
        for (int i = 0; i < 3; i++)
            most = max_double(most, fabs((double)w->solving[s->slots[block] + SLOT_HALF + i] +
                                         s->change[BLOCK * block + 3 + i]));
    return MAX_SHIFT_ANGLE / most;
}

/* Rigid faces that close on a crumb would shoot it out at any speed, where real ones would jam. */
static bool flings(const workspace *w)
{
    const stiff_system *s = w->stiff;
    for (int block = 0; block < s->matrix.block_rows; block++) {
        const double *change = s->change + BLOCK * block;
        const dvec3 velocity = dvec3_add(dvec3_from(slot_vector(w->solving + s->slots[block])),
                                         (dvec3){change[0], change[1], change[2]});
        if (dvec3_length(velocity) > (double)(MAX_SPEED_GAIN * s->fastest)) return true;
    }
    return false;
}

static void apply(const workspace *w, double share)
{
    const stiff_system *s = w->stiff;
    for (int block = 0; block < s->matrix.block_rows; block++) {
        const uint32_t locks = body_of_block(w, block)->dynamics.locks;
        for (int i = 0; i < BLOCK; i++) {
            float *motion = w->solving + s->slots[block] + (i < 3 ? i : i + 1);
            if (!(locks >> i & 1))
                *motion = (float)(share * ((double)*motion + s->change[BLOCK * block + i]));
        }
    }
    for (const stiff_row *row = s->rows; row < s->rows + s->row_count; row++)
        *row->impulse = (float)row->applied;
}

/* Once rows are no longer freed, the rounds can settle on a result that lets go of points that are
 * closing. It is no use if those close faster than any did after the passes. */
static bool lets_points_sink(const stiff_system *s, double noise)
{
    double before = 0, after = 0;
    for (const stiff_row *row = s->rows + s->first_patch_row; row < s->rows + s->row_count; row++) {
        if (row->point_count > 0 || row->low == row->high) continue;
        before = max_double(before, -row->unmet);
        after = max_double(after, -row->left);
    }
    return after > before + noise;
}

/* Returns whether it found a solution to apply. */
static bool settle(const workspace *w)
{
    stiff_system *s = w->stiff;
    if (w->joints.stiff_count > 0 || w->phase != PHASE_SUBSTEP) s->factored_rows = 0;
    const double noise = NOISE * (double)SLOP * s->least_size *
                         (w->phase == PHASE_CORRECT ? 1 : (double)w->inverse_h);
    judgement j = {noise, noise * s->least_mass, true, 0, false, false};
    for (int i = 0; i < s->row_count; i++)
        j.mild = max_double(j.mild, MILD * fabs((double)*s->rows[i].impulse));
    if (!begin_rows(w, &j)) return false;

    for (int round = 1; factor(w); round++) {
        solve_free_rows(s);
        j.may_free = round <= FREEING_ROUNDS;
        j.unsettled = j.unusable = false;
        for (stiff_row *row = s->rows; row < s->rows + s->row_count; row++) {
            if (row->point_count == 0)
                judge_bounded(row, &j);
            else if (row->span > 0)
                judge_friction(s, row, &j);
        }
        const bool last = (j.unsettled && w->phase == PHASE_SUBSTEP && s->rounds_left-- <= 0) ||
                          round >= MAX_ROUNDS;
        if (!j.unsettled || (last && !j.unusable)) return !lets_points_sink(s, noise);
        if (round == 2 * MAX_ROUNDS) break;
    }
    return false;
}

void cairn__solve_stiff(const workspace *w)
{
    stiff_system *s = w->stiff;

    /* A heap that has used its rounds twice over is collapsing, and is left to the passes. */
    if (w->phase == PHASE_SUBSTEP && w->joints.stiff_count == 0 &&
        s->rounds_left < -s->rounds_allowed)
        return;
    cairn__list_stiff_rows(w);
    if (!settle(w) || (w->phase != PHASE_CORRECT && flings(w))) return;
    double share = w->phase == PHASE_CORRECT ? trusted_share(w) : 1;

    /* Where joints hold bodies inside one another, no shift can satisfy both. The joints win. */
    if (share < 1 && w->joints.stiff_count > 0 && w->contacts.stiff_count > 0) {
        for (stiff_row *row = s->rows + s->first_patch_row; row < s->rows + s->row_count; row++)
            row->high = 0;
        if (!settle(w)) return;
        share = trusted_share(w);
    }
    apply(w, share);
}
