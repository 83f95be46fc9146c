/* Islands that several threads find at once, against labels spread one edge at a time. */
#include "tests/support/random.h"
#include "tests/support/worlds.h"

enum { BODIES = 4000, MOST_JOINTS = 4000 };

typedef struct graph {
    cairn_body bodies[BODIES];
    int ends[MOST_JOINTS][2], joint_count;
    int labels[BODIES]; /* the first body of each one's island, or -1 */
} graph;

static void spread_labels(graph *g)
{
    for (int i = 0; i < BODIES; i++) g->labels[i] = -1;
    for (int i = 0; i < 2 * g->joint_count; i++)
        g->labels[g->ends[i / 2][i % 2]] = g->ends[i / 2][i % 2];
    for (bool changed = true; changed;) {
        changed = false;
        for (int i = 0; i < g->joint_count; i++) {
            int *a = &g->labels[g->ends[i][0]], *b = &g->labels[g->ends[i][1]];
            changed |= *a != *b;
            *a = *b = min_int(*a, *b);
        }
    }
}

static cairn_world *join_at_random(graph *g, rng *random, int threads)
{
    cairn_world_def def = cairn_world_defaults();
    def.threads.count = threads;
    cairn_world *world = cairn_world_create(&def);
    assert_non_null(world);
    for (int i = 0; i < BODIES; i++) {
        cairn_body_def ball = ball_at(0.5f, random_in_cube(random, 20));
        ball.filter.mask = 0;
        g->bodies[i] = add_body(world, ball);
    }
    for (int i = 0; i < g->joint_count; i++) {
        int *ends = g->ends[i];
        ends[0] = random_below(random, BODIES);
        ends[1] = (ends[0] + 1 + random_below(random, BODIES - 1)) % BODIES;
        cairn_joint_def tie = cairn_joint_defaults();
        tie.a = g->bodies[ends[0]];
        tie.b = g->bodies[ends[1]];
        add_joint(world, tie);
    }
    return world;
}

/* From many small islands, through the point at which one takes over, to few but that one. */
TEST(the_islands_of_a_random_graph_are_its_components_in_order)
{
    static graph g;
    rng random = {5};
    for (int round = 1; round <= 4; round++) {
        g.joint_count = round * MOST_JOINTS / 4;
        cairn_world *world = join_at_random(&g, &random, 1 + round);
        run_steps(world, 1, STEP);
        spread_labels(&g);

        int count = 0;
        for (int i = 0; i < BODIES; i++) {
            const int label = g.labels[i];
            assert_int_equal(cairn_body_island(world, g.bodies[i]),
                             label == -1  ? 0
                             : label == i ? ++count
                                          : cairn_body_island(world, g.bodies[label]));
        }
        assert_int_equal(cairn_world_stats_of(world).islands, count);
        cairn_world_destroy(world);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_islands_of_a_random_graph_are_its_components_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
