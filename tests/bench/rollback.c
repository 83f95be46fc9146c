/* A snapshot's size, and the cost of saving and restoring it beside that of a step, on one thread.
 * Each round saves, takes a few steps, goes back, and takes one more. */
#include "tests/bench/crowds.h"

enum { SETTLING_STEPS = 40, ROUNDS = 12, STEPS_UNDONE = 3 };

static void measure(const crowd *kind, int count)
{
    counting_heap heap = {0};
    cairn_world *world = counted_world(&heap, false);
    kind->build(world, count);
    time_steps(world, SETTLING_STEPS);
    const size_t capacity = 2 * cairn_world_save(world, NULL, 0);
    void *buffer = malloc(capacity);
    insist(buffer != NULL);

    size_t size = 0;
    double saving = 0, restoring = 0, stepping = 0, resuming = 0;
    for (int round = -2; round < ROUNDS; round++) {
        if (round == 0) saving = restoring = stepping = resuming = 0; /* the memory is now warm */
        double start = seconds_now();
        size = cairn_world_save(world, buffer, capacity);
        saving += 1e3 * (seconds_now() - start) / ROUNDS;
        stepping += time_steps(world, STEPS_UNDONE).mean / ROUNDS;
        start = seconds_now();
        insist(cairn_world_restore(world, buffer, size, NULL, 0) == CAIRN_OK);
        restoring += 1e3 * (seconds_now() - start) / ROUNDS;
        resuming += time_steps(world, 1).mean / ROUNDS;
    }
    printf("%-8s %7d %11.0f %8.3f %8.3f %8.3f %10.2f %11.3f\n", kind->name, count,
           (double)size / count, saving, restoring, stepping, (saving + restoring) / stepping,
           resuming);
    free(buffer);
    cairn_world_destroy(world);
}

int main(void)
{
    printf("Times are in ms.\n"
           "          bodies  bytes/body     save  restore     step  both/step  step after\n");
    for (int i = 0; i < CROWD_COUNT; i++) {
        measure(&CROWDS[i], 20 * PYRAMID_CUBES);
        measure(&CROWDS[i], 196 * PYRAMID_CUBES);
    }
    return 0;
}
