/* Taking one group of islands through a step. */
#include "engine/solver/stiff.h"
#include "engine/solver/tour.h"

/* A bounce on several points must be nearly exact, or it would make or lose energy. */
enum { BOUNCE_PASSES = 2, CORRECTION_PASSES = 2 };

/* Nested shells are wedges, which a shift must pass through many times before any of them opens. */
enum { SNUG_CORRECTION_PASSES = 16 };

/* Runs of MAX_LANES slots that a worker takes at a time. */
enum { SLOT_RUNS_A_TASK = 4 };

typedef struct kernels {
    part_kernels prepare, warm_start, solve, store, aim_bounce, aim_correction;
    task_range *integrate;
} kernels;

static kernels kernels_for(cairn_simd of_batches, cairn_simd of_bodies)
{
    const contact_kernels *c = LANES_SELECT(cairn__contact_kernels, of_batches);
    const joint_kernels *j = LANES_SELECT(cairn__joint_kernels, of_batches);
    return (kernels){{j->prepare, c->prepare},
                     {j->warm_start, c->warm_start},
                     {j->solve, c->solve},
                     {cairn__store_joints, cairn__store_patches},
                     {NULL, c->aim_bounce},
                     {j->aim_correction, c->aim_correction},
                     LANES_SELECT(cairn__body_kernels, of_bodies)->integrate};
}

static void over_constraints(workspace *w, part_kernels k)
{
    cairn__take_tour(&(tour){.down = {.w = w, .first = k}});
}

static void over_bodies(workspace *w, task_range *kernel)
{
    cairn__take_tour(&(tour){.down.w = w, .on_bodies = kernel});
}

static void load_statics(void *context, int begin, int end, int worker)
{
    const workspace *w = context;
    cairn__load_bodies(context, w->leaf_runs[w->leaves] + begin, w->leaf_runs[w->leaves] + end,
                       worker);
}

/* Takes the last forward sweep of a substep, moves the bodies, and comes back by way of `up`. */
static void end_substep(workspace *w, const kernels *k, const leg *up)
{
    const part_kernels store =
        w->substep + 1 == w->group->effort.substeps ? k->store : (part_kernels){0};

    /* The direct solver needs the whole sweep done; and the copies of kinematic bodies all move
     * with the last leaf, whichever parts they serve. */
    if (!w->stiff && (w->leaves == 1 || w->group->kinematic_count == 0)) {
        cairn__take_tour(&(tour){{w, k->solve, store}, k->integrate, *up});
        return;
    }
    over_constraints(w, k->solve);
    if (w->stiff) cairn__solve_stiff(w);
    cairn__take_tour(&(tour){.down = {.w = w, .first = store}, .on_bodies = k->integrate});
    cairn__take_tour(&(tour){.down.w = w, .up = *up});
}

/* A substep goes backwards and then forwards. Either way alone is lopsided, and under warm
 * starting that makes stacks sway ever wider; the two together can only lose energy. The last
 * substep comes back by way of `after`. */
static void take_substeps(workspace *w, const kernels *k, const leg *after)
{
    const effort e = w->group->effort;
    workspace back = *w;
    back.backwards = back.opens_substep = true;
    const leg backwards = {.w = &back, .first = k->solve};
    cairn__take_tour(&(tour){.down = {w, k->prepare, k->warm_start}, .up = backwards});
    for (; w->substep < e.substeps; w->substep++) {
        back.opens_substep = false;
        for (int pass = 2; pass < e.passes; pass += 2)
            cairn__take_tour(&(tour){.down = {.w = w, .first = k->solve}, .up = backwards});
        back.opens_substep = true;
        end_substep(w, k, ++back.substep < e.substeps ? &backwards : after);
    }
}

static void solve_phase(workspace *w, const kernels *k, solver_phase phase, int passes)
{
    w->phase = phase;
    for (int pass = 0; pass < passes; pass++) over_constraints(w, k->solve);
    if (w->stiff && phase != PHASE_RUB) cairn__solve_stiff(w);
}

static void bounce(workspace *w, const kernels *k)
{
    over_constraints(w, k->aim_bounce);
    solve_phase(w, k, PHASE_BOUNCE, BOUNCE_PASSES * w->group->effort.passes);
    solve_phase(w, k, PHASE_RUB, 1);
    over_constraints(w, (part_kernels){NULL, k->store.on_contacts});
}

static void level(workspace *w, const kernels *k)
{
    over_bodies(w, cairn__level_bodies);
    over_constraints(w, (part_kernels){NULL, k->prepare.on_contacts});
}

/* Overlap and the drift of joints are undone by a shift of position alone. Folded into the
 * velocities, it would add energy, and with warm starting would make tall stacks swing ever wider.
 */
static void move_and_correct(workspace *w, const kernels *k)
{
    const effort e = w->group->effort;
    const bool levelled = w->world->islands.items.items[w->group->first_island].level_mass > 0;
    const bool aims_at_once = !e.bounces && !levelled;
    workspace shifting = *w;
    shifting.solving = w->previous;
    take_substeps(
        w, k,
        &(leg){.w = &shifting, .first = aims_at_once ? k->aim_correction : (part_kernels){0}});
    if (e.bounces) bounce(w, k);
    if (levelled) level(w, k);
    if (!aims_at_once) over_constraints(&shifting, k->aim_correction);
    if (w->joints.count > 0 || shared_load(&shifting.overlapping))
        solve_phase(&shifting, k, PHASE_CORRECT,
                    e.snug ? SNUG_CORRECTION_PASSES : CORRECTION_PASSES);
}

void cairn__solve_group(cairn_world *world, const plan_scratch *plan, const group *g,
                        task_pool *pool, arena *room)
{
    const float h = world->seconds / (float)g->effort.substeps;
    workspace w = {
        .world = world, .group = g, .plan = plan, .pool = pool, .h = h, .inverse_h = 1 / h};
    const kernels k = kernels_for(cairn__make_batches(&w, room), world->simd);
    w.stiff = cairn__stiff_system(&w, room);
    if (!room->block) return;

    const island *islands = world->islands.items.items;
    for (int at = g->first_island; at != NONE; at = islands[at].next_in_group)
        if (islands[at].relieved) cairn__relieve_loads(world, plan, &islands[at]);
    w.solving = w.velocity;
    over_bodies(&w, cairn__load_bodies);
    run_range(&w, runs_of(w.slot_count) - w.leaf_runs[w.leaves], SLOT_RUNS_A_TASK, load_statics,
              &w);
    move_and_correct(&w, &k);
    over_bodies(&w, cairn__store_bodies);

    for (int at = g->first_island; at != NONE; at = islands[at].next_in_group) {
        if (islands[at].driven || g->effort.jointed) continue;
        if (shared_load(&w.flinging) && !g->effort.bounces)
            cairn__forbid_flings(world, &islands[at]);
        if (islands[at].struck) cairn__forbid_energy_gain(world, &islands[at]);
    }
}
