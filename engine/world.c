/* Making and destroying a world, and reading what concerns it as a whole. */
#include "engine/world.h"

#include "base/hash.h"
#include "base/simd.h"
#include "engine/solver/solver.h"

cairn_world_def cairn_world_defaults(void)
{
    return (cairn_world_def){
        .gravity = {0, -9.81f, 0}, .sleep = true, .hit_speed = 1, .threads.count = 1};
}

static bool check_gravity(vec3 gravity)
{
    return cairn__check_vector(gravity, "gravity") &&
           cairn__check_range(vec3_length(gravity), 0, MAX_SPEED, "gravity");
}

cairn_world *cairn_world_create(const cairn_world_def *def)
{
    const cairn_world_def d = def ? *def : cairn_world_defaults();
    if (!check_gravity(d.gravity) || !cairn__check_not_negative(d.hit_speed, "hit_speed") ||
        !cairn__check_allocator(&d.allocator, "allocator"))
        return NULL;
    const cairn_simd simd = cairn__simd_resolve(d.simd);
    if (simd == CAIRN_SIMD_AUTO) return NULL;

    cairn_world *world = cairn__allocate_zeroed(&d.allocator, 1, sizeof *world);
    if (!world) return NULL;
    world->allocator = d.allocator;
    world->simd = simd;
    world->gravity = d.gravity;
    world->sleep = d.sleep;
    world->hit_speed = d.hit_speed;
    world->seconds = 1.0f / 60;
    world->first_free_body = NONE;
    world->contacts.graph = (link_set){.first_free = NONE, .kind = LINK_CONTACT};
    world->joints.graph = (link_set){.first_free = NONE, .kind = LINK_JOINT};

    world->pool = cairn__tasks_create(&d.threads, &d.allocator);
    if (world->pool) world->broadphase = cairn__broadphase_create(&d.allocator, world->pool, simd);
    if (world->broadphase) world->solver = cairn__solver_create(&d.allocator);
    if (world->solver) return world;
    cairn_world_destroy(world);
    return NULL;
}

static void release_memory(cairn_world *world)
{
    const cairn_allocator allocator = world->allocator;
    cairn__contacts_release(&world->contacts, &allocator);

    const event_lists *events = &world->events;
    const island_set *islands = &world->islands;
    void *const arrays[] = {
        world->bodies.items,
        world->boxes.items,
        world->awake.items,
        world->disturbed.items,
        world->solved.items,
        world->contact_marks.items,
        world->body_marks.items,
        world->moved_boxes.items,
        world->pair_verdicts.items,
        events->reports.items,
        world->partings.items,
        world->joints.items.items,
        world->joints.graph.links.items,
        world->joints.graph.awake.items,
        islands->found.items,
        islands->edges.items,
        islands->bodies.items,
        islands->places.items,
        islands->labels.items,
        islands->parents.items,
        islands->sort_table.items,
        islands->items.items,
        events->moved.items,
        events->begun.items,
        events->hits.items,
        events->ended.items,
        events->entered.items,
        events->left.items,
        events->broken.items,
        events->lost.items,
    };
    for (int i = 0; i < COUNT_OF(arrays); i++) cairn__release(&allocator, arrays[i]);
    cairn__release(&allocator, world);
}

void cairn_world_destroy(cairn_world *world)
{
    if (!world) return;
    for (int i = 0; i < world->bodies.count; i++)
        if (world->bodies.items[i].alive) cairn_shape_release(world->bodies.items[i].shape);
    cairn__solver_destroy(world->solver, &world->allocator);
    cairn_broadphase_destroy(world->broadphase);
    if (world->pool) cairn__tasks_destroy(world->pool);
    if (world->spare) release_memory(world->spare);
    release_memory(world);
}

cairn_vec3 cairn_world_gravity(const cairn_world *world)
{
    return check_pointer(world, "world") ? world->gravity : (vec3){0, 0, 0};
}

cairn_status cairn_world_set_gravity(cairn_world *world, cairn_vec3 gravity)
{
    if (!check_pointer(world, "world") || !check_gravity(gravity)) return CAIRN_ERROR_ARGUMENT;
    if (gravity.x == world->gravity.x && gravity.y == world->gravity.y &&
        gravity.z == world->gravity.z)
        return CAIRN_OK;
    world->gravity = gravity;
    world->all_disturbed = true;
    for (int i = 0; i < world->bodies.count; i++)
        if (world->bodies.items[i].alive) cairn__wake_body(world, &world->bodies.items[i]);
    return CAIRN_OK;
}

uint64_t cairn_world_hash(const cairn_world *world)
{
    if (!check_pointer(world, "world")) return 0;
    uint64_t hash = 1;
    for (int i = 0; i < world->bodies.count; i++) {
        const body *b = &world->bodies.items[i];
        if (!b->alive) continue;
        hash = cairn__hash_bytes(hash, b, offsetof(body, spin) + sizeof b->spin);
        hash = hash_word(hash, body_is_awake(b));
    }
    return hash;
}

const char *cairn_stage_name(cairn_stage stage)
{
    static const char *const NAMES[STAGE_COUNT] = {"broadphase", "narrowphase", "islands", "solver",
                                                   "finish"};
    return (unsigned)stage < STAGE_COUNT ? NAMES[stage] : NULL;
}

float cairn_world_stage_ms(const cairn_world *world, cairn_stage stage)
{
    if (!check_pointer(world, "world") || !cairn__check_range(stage, 0, STAGE_COUNT - 1, "stage"))
        return 0;
    return world->stage_ms[stage];
}

int cairn_world_solver_count(const cairn_world *world, cairn_solver solver)
{
    if (!check_pointer(world, "world") ||
        !cairn__check_range(solver, 0, SOLVER_COUNT - 1, "solver"))
        return 0;
    int count = 0;
    for (int worker = 0; worker < cairn__tasks_worker_count(world->pool); worker++)
        for (int s = 0; s < SOLVER_COUNT; s++)
            if (solver == CAIRN_SOLVER_AUTO || s == (int)solver)
                count += world->counts[worker].by_solver[s];
    return count;
}

cairn_world_stats cairn_world_stats_of(const cairn_world *world)
{
    if (!check_pointer(world, "world")) return (cairn_world_stats){0};
    cairn_world_stats stats = world->stats;
    stats.bodies = world->body_count;
    stats.joints = world->joints.graph.count;
    stats.pairs = world->contacts.graph.count;
    stats.simd = world->simd;
    for (int i = 0; i < world->awake.count; i++)
        stats.awake_bodies += world->awake.items[i] != NONE;
    for (int worker = 0; worker < cairn__tasks_worker_count(world->pool); worker++)
        stats.recycled_pairs += world->counts[worker].recycled;
    return stats;
}
