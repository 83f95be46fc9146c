/* Taking one group of islands through a step. */
#include "engine/solver/stiff.h"

/* A bounce on several points must be nearly exact, or it would make or lose energy. */
enum { BOUNCE_PASSES = 2, CORRECTION_PASSES = 2 };

/* Nested shells are wedges, which a shift must pass through many times before any of them opens. */
enum { SNUG_CORRECTION_PASSES = 16 };

/* Runs of MAX_LANES slots that a worker takes at a time. */
enum { SLOT_RUNS_A_TASK = 16 };

/* Two kernels, to be run over each of the parts of one level. Either may be NULL. */
typedef struct sweep {
    workspace *w;
    task_range *on_joints, *on_contacts;
    int first_part;
} sweep;

static void run_on_part(workspace *w, const batch_list *list, task_range *kernel, int part)
{
    const int first = list->part_starts[part], end = list->part_starts[part + 1];
    if (kernel && first < end) kernel(w, first, end, 0);
}

static void sweep_parts(void *context, int begin, int end, int worker)
{
    (void)worker;
    const sweep *s = context;
    for (int part = s->first_part + begin; part < s->first_part + end; part++) {
        if (!s->w->backwards) run_on_part(s->w, &s->w->joints, s->on_joints, part);
        run_on_part(s->w, &s->w->contacts, s->on_contacts, part);
        if (s->w->backwards) run_on_part(s->w, &s->w->joints, s->on_joints, part);
    }
}

/* From the widest cut down to the leaves, or backwards. */
static void over_constraints(workspace *w, task_range *on_joints, task_range *on_contacts)
{
    sweep s = {w, on_joints, on_contacts, 0};
    for (int parts = 1; parts <= w->leaves; parts *= 2) {
        s.first_part = w->backwards ? w->leaves / parts : parts;
        run_range(w, s.first_part, 1, sweep_parts, &s);
    }
}

static void over_slots(workspace *w, int count, task_range *kernel)
{
    run_range(w, (count + MAX_LANES - 1) / MAX_LANES, SLOT_RUNS_A_TASK, kernel, w);
}

typedef struct kernels {
    const contact_kernels *contact;
    const joint_kernels *joint;
} kernels;

/* A substep goes backwards and then forwards. Either way alone is lopsided, and under warm
 * starting that makes stacks sway ever wider; the two together can only lose energy. */
static void solve_phase(workspace *w, const kernels *k, solver_phase phase, int passes)
{
    w->phase = phase;
    for (int pass = 0; pass < passes; pass++) {
        w->opens_substep = phase == PHASE_SUBSTEP && pass == 0;
        w->backwards = phase == PHASE_SUBSTEP && pass % 2 == 0;
        over_constraints(w, k->joint->solve, k->contact->solve);
    }
    if (w->stiff && phase != PHASE_RUB) cairn__solve_stiff(w);
}

static void bounce(workspace *w, const kernels *k)
{
    over_constraints(w, NULL, k->contact->aim_bounce);
    solve_phase(w, k, PHASE_BOUNCE, BOUNCE_PASSES * w->group->effort.passes);
    solve_phase(w, k, PHASE_RUB, 1);
    over_constraints(w, NULL, cairn__store_patches);
}

/* Overlap and the drift of joints are undone by a shift of position alone. Folded into the
 * velocities, it would add energy, and with warm starting would make tall stacks swing ever wider.
 */
static void correct(workspace *w, const kernels *k)
{
    w->solving = w->previous;
    if (w->world->islands.items.items[w->group->first_island].levelled) {
        over_slots(w, w->group->body_count, cairn__level_bodies);
        over_constraints(w, NULL, k->contact->prepare);
    }
    over_constraints(w, k->joint->aim_correction, k->contact->aim_correction);
    if (w->joints.count > 0 || shared_load(&w->overlapping))
        solve_phase(w, k, PHASE_CORRECT,
                    w->group->effort.snug ? SNUG_CORRECTION_PASSES : CORRECTION_PASSES);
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
    for (int at = g->first_island; at != NONE; at = world->islands.items.items[at].next_in_group)
        if (world->islands.items.items[at].relieved)
            cairn__relieve_loads(world, plan, &world->islands.items.items[at]);
    w.solving = w.velocity;
    over_slots(&w, w.slot_count, cairn__load_bodies);
    over_constraints(&w, k.joint->prepare, k.contact->prepare);
    over_constraints(&w, k.joint->warm_start, k.contact->warm_start);

    for (w.substep = 0; w.substep < g->effort.substeps; w.substep++) {
        solve_phase(&w, &k, PHASE_SUBSTEP, g->effort.passes);
        over_slots(&w, g->body_count + g->kinematic_count,
                   LANES_SELECT(cairn__body_kernels, world->simd)->integrate);
    }
    over_constraints(&w, cairn__store_joints, cairn__store_patches);
    if (g->effort.bounces) bounce(&w, &k);
    correct(&w, &k);
    over_slots(&w, g->body_count, cairn__store_bodies);

    for (int at = g->first_island; at != NONE; at = world->islands.items.items[at].next_in_group) {
        const island *piece = &world->islands.items.items[at];
        if (piece->driven || g->effort.jointed) continue;
        if (shared_load(&w.flinging) && !g->effort.bounces) cairn__forbid_flings(world, piece);
        if (piece->struck) cairn__forbid_energy_gain(world, piece);
    }
}
