#include "engine/solver/solver.h"

#include "base/key_sort.h"
#include "engine/solver/workspace.h"

/* Few efforts occur at once; past this many, the oldest group is closed early. */
enum { OPEN_GROUPS = 32 };

/* In bytes. A smaller block gets more slack, as its need varies more from step to step. */
enum { LARGE_BLOCK = 4 << 20 };

typedef struct block {
    char *bytes;
    size_t size;
} block;

struct solver_state {
    plan_scratch plan;
    ARRAY(group) groups;
    block blocks[MAX_WORKERS]; /* a shared group uses the first */
};

solver_state *cairn__solver_create(const cairn_allocator *allocator)
{
    return cairn__allocate_zeroed(allocator, 1, sizeof(solver_state));
}

void cairn__solver_destroy(solver_state *solver, const cairn_allocator *allocator)
{
    if (!solver) return;
    ARRAY_RELEASE(allocator, solver->plan.members);
    ARRAY_RELEASE(allocator, solver->plan.lists);
    ARRAY_RELEASE(allocator, solver->plan.supports);
    ARRAY_RELEASE(allocator, solver->plan.sort_table);
    ARRAY_RELEASE(allocator, solver->plan.neighbours);
    ARRAY_RELEASE(allocator, solver->groups);
    for (int i = 0; i < MAX_WORKERS; i++) cairn__release(allocator, solver->blocks[i].bytes);
    cairn__release(allocator, solver);
}

/* The workers can share an island as far as it has leaves, or take whole islands side by side as
 * far as there are others as large. This picks the way that keeps more of them busy. */
static bool is_shared(int64_t constraints, int64_t in_world)
{
    return constraints >= SHARED_CONSTRAINTS &&
           constraints * constraints > in_world * GROUP_CONSTRAINTS;
}

static void plan_range(void *context, int begin, int end, int worker)
{
    (void)worker;
    const cairn_world *world = context;
    const island_set *set = &world->islands;
    for (island *piece = set->items.items + begin; piece < set->items.items + end; piece++)
        if (!is_shared(piece->edge_count, set->edges.count))
            cairn__plan_island(world, &world->solver->plan, piece, NULL);
}

static bool plan_islands(cairn_world *world)
{
    const island_set *set = &world->islands;
    plan_scratch *plan = &world->solver->plan;
    cairn__tasks_for(world->pool, set->items.count, 1 + set->items.count / 128, plan_range, world);
    for (int i = 0; i < set->items.count && set->edges.count >= SHARED_CONSTRAINTS; i++) {
        island *piece = &set->items.items[i];
        if (!is_shared(piece->edge_count, set->edges.count)) continue;
        if (!ARRAY_RESERVE(&world->allocator, plan->sort_table,
                           cairn__sort_table_size(world->pool, set->bodies.count)))
            return false;
        cairn__plan_island(world, plan, piece, world->pool);
    }
    return true;
}

static int constraints_of(const group *g)
{
    return g->patch_count + g->joint_count;
}

static bool can_join(const group *g, const island *piece)
{
    return memcmp(&g->effort, &piece->effort, sizeof g->effort) == 0 &&
           piece->patch_count + piece->joint_count < SHARED_CONSTRAINTS - GROUP_CONSTRAINTS &&
           piece->stiff_bodies == 0 && piece->level_mass == 0;
}

static void join(group *g, island *islands, int index)
{
    island *piece = &islands[index];
    if (g->first_island == NONE)
        g->first_island = index;
    else
        islands[g->last_island].next_in_group = index;
    g->last_island = index;
    piece->next_in_group = NONE;
    piece->first_slot = g->body_count;
    g->body_count += piece->body_count;
    g->patch_count += piece->patch_count;
    g->joint_count += piece->joint_count;
    g->kinematic_count += piece->kinematic_count;
}

static void form_groups(cairn_world *world)
{
    solver_state *solver = world->solver;
    island *islands = world->islands.items.items;
    group *open[OPEN_GROUPS];
    int open_count = 0;
    world->stats.manifolds = world->stats.stiff_bodies = 0;
    for (int i = 0; i < world->islands.items.count; i++) {
        int at = 0;
        while (at < open_count && !can_join(open[at], &islands[i])) at++;
        group *g = at < open_count ? open[at] : &solver->groups.items[solver->groups.count++];
        if (at == open_count) *g = (group){.effort = islands[i].effort, .first_island = NONE};
        join(g, islands, i);

        const bool has_room = constraints_of(g) < GROUP_CONSTRAINTS &&
                              islands[i].stiff_bodies == 0 && islands[i].level_mass == 0;
        if (at < open_count && !has_room)
            open[at] = open[--open_count];
        else if (at == open_count && has_room)
            open[open_count < OPEN_GROUPS ? open_count++ : 0] = g;
        world->stats.manifolds += islands[i].patch_count;
        world->stats.stiff_bodies += islands[i].stiff_bodies;
    }
}

static bool reserve_block(block *b, const cairn_allocator *allocator, size_t size)
{
    if (size <= b->size) return true;
    const size_t roomy = size + (size < LARGE_BLOCK ? size / 2 : size / 4);
    char *bytes = cairn__allocate(allocator, 1, roomy);
    if (!bytes) return false;
    cairn__release(allocator, b->bytes);
    *b = (block){bytes, roomy};
    return true;
}

static bool reserve_blocks(cairn_world *world)
{
    solver_state *solver = world->solver;
    size_t shared = 0, alone = 0;
    for (int i = 0; i < solver->groups.count; i++) {
        group *g = &solver->groups.items[i];
        g->shared = is_shared(constraints_of(g), world->islands.edges.count);
        arena room = {NULL, 0};
        cairn__solve_group(world, &solver->plan, g, g->shared ? world->pool : NULL, &room);
        size_t *most = g->shared ? &shared : &alone;
        if (room.used > *most) *most = room.used;
    }
    for (int worker = 0; worker < cairn__tasks_worker_count(world->pool); worker++)
        if (!reserve_block(&solver->blocks[worker], &world->allocator,
                           worker == 0 && shared > alone ? shared : alone))
            return false;
    return true;
}

bool cairn__plan_solver(cairn_world *world)
{
    const cairn_allocator *allocator = &world->allocator;
    solver_state *solver = world->solver;
    const int bodies = world->islands.bodies.count, islands = world->islands.items.count;
    solver->groups.count = 0;
    if (!ARRAY_RESERVE(allocator, solver->plan.members, bodies) ||
        !ARRAY_RESERVE(allocator, solver->plan.lists, 2 * bodies) ||
        !ARRAY_RESERVE(allocator, solver->plan.supports, world->islands.edges.count) ||
        !ARRAY_RESERVE(allocator, solver->plan.neighbours, 2 * world->islands.edges.count) ||
        !ARRAY_RESERVE(allocator, solver->groups, islands) || !plan_islands(world))
        return false;
    form_groups(world);
    return reserve_blocks(world);
}

static void solve_range(void *context, int begin, int end, int worker)
{
    cairn_world *world = context;
    solver_state *solver = world->solver;
    for (const group *g = solver->groups.items + begin; g < solver->groups.items + end; g++)
        if (!g->shared)
            cairn__solve_group(world, &solver->plan, g, NULL,
                               &(arena){solver->blocks[worker].bytes, 0});
}

void cairn__solve(cairn_world *world)
{
    solver_state *solver = world->solver;
    cairn__tasks_for(world->pool, solver->groups.count, 1, solve_range, world);
    for (int i = 0; i < solver->groups.count; i++) {
        const group *g = &solver->groups.items[i];
        if (g->shared)
            cairn__solve_group(world, &solver->plan, g, world->pool,
                               &(arena){solver->blocks[0].bytes, 0});
    }
}
