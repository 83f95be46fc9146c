/* Taking one group of islands through a step. */
#include "engine/solver/stiff.h"

/* A bounce on several points must be nearly exact, or it would make or lose energy. */
enum { BOUNCE_PASSES = 2, CORRECTION_PASSES = 2 };

/* Constraints, and runs of MAX_LANES slots, that a worker takes at a time. */
enum { CONSTRAINTS_A_TASK = 64, SLOT_RUNS_A_TASK = 8 };

typedef struct kernels {
    const contact_kernels *contact;
    const joint_kernels *joint;
} kernels;

/* A kernel over the batches from `first` on. */
typedef struct stretch {
    workspace *w;
    task_range *kernel;
    int first;
} stretch;

static void run_stretch(void *context, int begin, int end, int worker)
{
    const stretch *s = context;
    s->kernel(s->w, s->first + begin, s->first + end, worker);
}

static void run(workspace *w, task_range *kernel, int first, int end, int grain)
{
    stretch s = {w, kernel, first};
    if (w->pool)
        cairn__tasks_for(w->pool, end - first, grain, run_stretch, &s);
    else
        kernel(w, first, end, 0);
}

static void over_slots(workspace *w, task_range *kernel)
{
    run(w, kernel, 0, (w->slot_count + MAX_LANES - 1) / MAX_LANES, SLOT_RUNS_A_TASK);
}

static void over_batches(workspace *w, const batch_list *list, task_range *kernel)
{
    if (list->count > 0) run(w, kernel, 0, list->count, CONSTRAINTS_A_TASK / w->lanes);
}

/* One worker alone can take all the colours in one run, since it takes the batches in order. */
static void by_colour(workspace *w, const batch_list *list, task_range *kernel)
{
    const int colours = w->pool ? list->colour_count : 0;
    for (int i = 0; i <= colours; i++) {
        const int colour = w->backwards ? colours - i : i;
        const int first = colour == 0 ? 0 : list->colour_ends[colour - 1];
        if (colour < colours)
            run(w, kernel, first, list->colour_ends[colour], CONSTRAINTS_A_TASK / w->lanes);
        else if (first < list->count)
            kernel(w, first, list->count, 0);
    }
}

/* A substep goes backwards and then forwards. Either way alone is lopsided, and under warm
 * starting that makes stacks sway ever wider; the two together can only lose energy. */
static void solve_phase(workspace *w, const kernels *k, solver_phase phase, int passes)
{
    w->phase = phase;
    for (int pass = 0; pass < passes; pass++) {
        w->opens_substep = phase == PHASE_SUBSTEP && pass == 0;
        w->backwards = phase == PHASE_SUBSTEP && pass % 2 == 0;
        if (!w->backwards) by_colour(w, &w->joints, k->joint->solve);
        by_colour(w, &w->contacts, k->contact->solve);
        if (w->backwards) by_colour(w, &w->joints, k->joint->solve);
    }
    w->backwards = false;
    if (w->stiff && phase != PHASE_RUB) cairn__solve_stiff(w);
}

static void bounce(workspace *w, const kernels *k)
{
    over_batches(w, &w->contacts, k->contact->aim_bounce);
    solve_phase(w, k, PHASE_BOUNCE, BOUNCE_PASSES * w->group->effort.passes);
    solve_phase(w, k, PHASE_RUB, 1);
    over_batches(w, &w->contacts, cairn__store_patches);
}

/* Overlap and the drift of joints are undone by a shift of position alone. Folded into the
 * velocities, it would add energy, and with warm starting would make tall stacks swing ever wider.
 */
static void correct(workspace *w, const kernels *k)
{
    w->solving = w->previous;
    over_batches(w, &w->contacts, k->contact->aim_correction);
    over_batches(w, &w->joints, k->joint->aim_correction);
    if (w->joints.count > 0 || shared_load(&w->overlapping))
        solve_phase(w, k, PHASE_CORRECT, CORRECTION_PASSES);
}

void cairn__solve_group(cairn_world *world, const plan_scratch *plan, const group *g,
                        task_pool *pool, arena *room)
{
    const float h = world->seconds / (float)g->effort.substeps;
    workspace w = {
        .world = world, .group = g, .plan = plan, .pool = pool, .h = h, .inverse_h = 1 / h};
    const cairn_simd simd = cairn__make_batches(&w, room);
    w.stiff = cairn__stiff_system(&w, room);
    if (!room->block) return;

    const kernels k = {LANES_SELECT(cairn__contact_kernels, simd),
                       LANES_SELECT(cairn__joint_kernels, simd)};
    w.solving = w.velocity;
    over_slots(&w, cairn__load_bodies);
    over_batches(&w, &w.joints, k.joint->prepare);
    over_batches(&w, &w.contacts, k.contact->prepare);
    by_colour(&w, &w.joints, k.joint->warm_start);
    by_colour(&w, &w.contacts, k.contact->warm_start);

    for (w.substep = 0; w.substep < g->effort.substeps; w.substep++) {
        solve_phase(&w, &k, PHASE_SUBSTEP, g->effort.passes);
        over_slots(&w, LANES_SELECT(cairn__body_kernels, world->simd)->integrate);
    }
    over_batches(&w, &w.joints, cairn__store_joints);
    over_batches(&w, &w.contacts, cairn__store_patches);
    if (g->effort.bounces) bounce(&w, &k);
    correct(&w, &k);
    over_slots(&w, cairn__store_bodies);

    for (int at = g->first_island; at != NONE; at = world->islands.items.items[at].next_in_group) {
        const island *piece = &world->islands.items.items[at];
        if (piece->struck && !piece->driven && !g->effort.jointed)
            cairn__forbid_energy_gain(world, piece);
    }
}
