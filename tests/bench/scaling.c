/* Whether a world's cost follows its work, on one thread: ten times the bodies, a crowd of idle
 * ones, and thousands coming and going at once. */
#include "tests/bench/crowds.h"

/* In pyramids' worth of bodies. Arrays grow by leaps, so one size alone could flatter or wrong
 * them; these are spread over a doubling. */
static const int FEW[] = {12, 14, 17, 20};
enum { SIZES = sizeof FEW / sizeof *FEW, STEPS = 90 };
enum { AWAKE = 100, IDLE = 100000, BATCH = 10000 };

typedef struct cost {
    double first_ms, bytes, pairs;
    step_times times;
} cost;

static cost cost_of(const crowd *kind, int count)
{
    counting_heap heap = {0};
    cairn_world *world = counted_world(&heap, false);
    kind->build(world, count);
    cost c = {.first_ms = time_steps(world, 1).mean};
    c.times = time_steps(world, STEPS);
    c.bytes = (double)shared_load(&heap.live_bytes);
    c.pairs = cairn_world_stats_of(world).pairs;
    cairn_world_destroy(world);
    return c;
}

static void scale_up(const crowd *kind)
{
    for (int i = 0; i < SIZES; i++) {
        const int count = 10 * FEW[i] * PYRAMID_CUBES;
        const cost few = cost_of(kind, count / 10), many = cost_of(kind, count);
        printf("%-8s %7d %9.2f %9.3f %9.3f %11.0f %8.1f %8.1f %8.1f\n", kind->name, count,
               many.first_ms, many.times.mean, many.times.slowest, many.bytes / count,
               many.times.mean / few.times.mean, many.bytes / few.bytes,
               few.pairs > 0 ? many.pairs / few.pairs : 0);
    }
}

static void step_beside(const char *name, cairn_motion motion, int idle_count)
{
    counting_heap heap = {0};
    cairn_world *world = counted_world(&heap, true);
    lay_floor(world);
    cairn_body_def def = cairn_body_defaults();
    def.shape = cairn_shape_box((vec3){0.5f, 0.5f, 0.5f});
    def.dynamics.can_sleep = false;
    for (int i = 0; i < AWAKE; i++) {
        def.velocity = (vec3){1, 8, 1};
        place(world, &def, in_grid(i, AWAKE, 4, 2));
    }
    def.motion = motion;
    def.asleep = def.dynamics.can_sleep = true;
    for (int i = 0; i < idle_count; i++)
        place(world, &def, dvec3_add(in_grid(i, idle_count, 2, 0.5), (dvec3){50, 0, 0}));
    cairn_shape_release(def.shape);
    const double first = time_steps(world, 2).slowest;
    const step_times times = time_steps(world, 2 * STEPS);
    printf("%-8s %7d %9.2f %9.3f %9.3f\n", name, idle_count, first, times.mean, times.slowest);
    cairn_world_destroy(world);
}

static void come_and_go(bool sleep)
{
    static cairn_body bodies[BATCH + 1];
    counting_heap heap = {0};
    cairn_world *world = counted_world(&heap, sleep);
    double start = seconds_now();
    build_stacks(world, BATCH);
    const double creating = 1e3 * (seconds_now() - start), first = time_steps(world, 1).mean;
    time_steps(world, 45);
    const int count = cairn_world_bodies(world, bodies, BATCH + 1);
    start = seconds_now();
    for (int i = count - 1; i > 0; i--) insist(cairn_body_destroy(world, bodies[i]) == CAIRN_OK);
    const double removing = 1e3 * (seconds_now() - start);
    printf("%-8s %7d %9.2f %9.2f %9.2f %11.2f\n", sleep ? "asleep" : "awake", count - 1, creating,
           first, removing, time_steps(world, 1).mean);
    cairn_world_destroy(world);
}

int main(void)
{
    printf(
        "Times are in ms. The last three columns compare with a tenth of the bodies.\n"
        "          bodies  1st step      mean   slowest  bytes/body   x time x memory  x pairs\n");
    for (int i = 0; i < CROWD_COUNT; i++) scale_up(&CROWDS[i]);

    printf("\n%d awake, beside\n          bodies  1st step      mean   slowest\n", AWAKE);
    step_beside("nothing", CAIRN_MOTION_STATIC, 0);
    step_beside("static", CAIRN_MOTION_STATIC, IDLE);
    step_beside("sleeping", CAIRN_MOTION_DYNAMIC, IDLE);

    printf("\nStacks, all at once\n          bodies  creating  1st step  removing   next step\n");
    come_and_go(false);
    come_and_go(true);
    return 0;
}
