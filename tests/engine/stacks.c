/* Tall, heavy-on-light and jointed structures neither sag, jitter nor creep. */
#include "tests/support/sdf_pairs.h"
#include "tests/support/trials.h"

/* The furthest that a body strays over some seconds, as a share of `allowed`; or its speed at the
 * end as a share of that much a second, if that is more. */
static double wander(const trial *t, cairn_body b, double seconds, double allowed)
{
    const dvec3 start = position_of(t->world, b);
    double furthest = 0;
    for (int i = 0; i < (int)(seconds * 10); i++) {
        trial_run(t, 0.1);
        furthest = fmax(furthest, distance_from(t, b, start));
    }
    return fmax(furthest, speed_of(t->world, b)) / allowed;
}

/* Each cube is turned, and a little out of line. Returns the top one. */
static cairn_body add_tower(trial *t, int count, float side, dvec3 foot)
{
    cairn_body top = {0};
    for (int i = 0; i < count; i++) {
        const dvec3 off = dvec3_mul(random_in_cube(&t->random, 0.03 * side), (dvec3){1, 0, 1});
        cairn_body_def def =
            cube_of(side, dvec3_add(dvec3_add(foot, off), (dvec3){0, (i + 0.5) * side, 0}));
        def.pose.rotation = trial_yaw(t);
        def.density = trial_scale(t, 300, 3000);
        top = add_body(t->world, def);
    }
    return top;
}

/* A square pyramid, whose top cube's upper face is at (0, layers, 0). */
static void add_pyramid(const trial *t, int layers)
{
    for (int y = 0; y < layers; y++)
        for (int x = 0, side = layers - y; x < side; x++)
            for (int z = 0; z < side; z++)
                add_body(t->world, cube_at(x - 0.5 * (side - 1), y + 0.5, z - 0.5 * (side - 1)));
}

TRIALS(a_tower_of_any_height_and_size_stands_still, 15)
{
    const float side = trial_scale(t, 0.002, 20);
    add_floor(t->world);
    return wander(t, add_tower(t, 3 + random_below(&t->random, 48), side, (dvec3){0, 0, 0}), 3,
                  0.01 * side);
}

TRIALS(a_tower_stands_as_still_far_from_the_origin, 5)
{
    const dvec3 place = random_in_cube(&t->random, 2e7);
    const float side = trial_scale(t, 0.005, 2);
    cairn_body_def ground = floor_def();
    ground.pose.position = dvec3_add(place, (dvec3){70, -0.5, -80});
    add_body(t->world, ground);
    return wander(t, add_tower(t, 8, side, place), 3, 0.01 * side);
}

TRIALS(a_light_box_bears_any_weight, 15)
{
    const float side = trial_scale(t, 0.01, 10);
    const int count = 1 + random_below(&t->random, 4);
    add_floor(t->world);
    add_tower(t, count, side, (dvec3){0, 0, 0});
    cairn_body_def heavy = cube_of(side, (dvec3){0.1 * side, (count + 0.5) * side, 0});
    heavy.density = 1000 * trial_scale(t, 3, 1e5);
    return wander(t, add_body(t->world, heavy), 3, 0.01 * side);
}

TRIALS(a_heavy_box_dropped_on_a_light_one_neither_crushes_it_nor_bounces, 15)
{
    const float side = trial_scale(t, 0.05, 3);
    const double drop = trial_between(t, 0.2, 3) * side;
    add_floor(t->world);
    const cairn_body light = add_body(t->world, cube_of(side, (dvec3){0, 0.5 * side, 0}));
    cairn_body_def def = cube_of(side, (dvec3){0.1 * side, 1.5 * side + drop, 0});
    def.density = 1000 * trial_scale(t, 3, 1e4);
    def.pose.rotation = trial_yaw(t);
    const cairn_body heavy = add_body(t->world, def);
    trial_run(t, sqrt(2 * drop / GRAVITY) + t->step);

    double worst = 0;
    for (int i = 0; i < 60; i++) {
        run_steps(t->world, 1, t->step);
        worst = fmax(worst, distance_from(t, heavy, (dvec3){0.1 * side, 1.5 * side, 0}));
        worst = fmax(worst, distance_from(t, light, (dvec3){0, 0.5 * side, 0}));
    }
    return worst / (0.02 * side);
}

TRIALS(a_heavy_slab_stands_on_light_legs, 5)
{
    add_floor(t->world);
    for (int i = 0; i < 4; i++)
        add_tower(t, 2, 0.5f, (dvec3){i & 1 ? 1.5 : -1.5, 0, i & 2 ? 1.5 : -1.5});
    cairn_body_def slab = box_at((vec3){2, 0.25f, 2}, (dvec3){0, 1.25, 0});
    slab.density = trial_scale(t, 1e3, 1e6);
    return wander(t, add_body(t->world, slab), 2, 0.005);
}

TRIALS(a_tower_stands_on_a_pyramid, 3)
{
    add_floor(t->world);
    add_pyramid(t, 6);
    return wander(t, add_tower(t, 15 + random_below(&t->random, 15), 1, (dvec3){0, 6, 0}), 2, 0.02);
}

TRIALS(a_pyramid_bears_a_heavy_block, 3)
{
    const int layers = 4 + random_below(&t->random, 3);
    add_floor(t->world);
    add_pyramid(t, layers);
    cairn_body_def heavy = cube_at(0, layers + 0.5, 0);
    heavy.density = 1000 * trial_scale(t, 100, 3000);
    return wander(t, add_body(t->world, heavy), 1, 0.01);
}

/* A wall of bricks, one thick, whose top row of three has its upper face at (0, layers, 0). */
static void add_wall(const trial *t, int layers)
{
    for (int y = 0; y < layers; y++)
        for (int x = 0, row = layers + 2 - y; x < row; x++)
            add_body(t->world, cube_at(x - 0.5 * (row - 1), y + 0.5, 0));
}

TRIALS(a_heavy_block_dropped_on_a_dense_structure_stops_there, 6)
{
    const bool wall = t->number % 2;
    const int layers = wall ? 5 + random_below(&t->random, 8) : 4 + random_below(&t->random, 3);
    const double drop = trial_between(t, 0.2, 1);
    add_floor(t->world);
    (wall ? add_wall : add_pyramid)(t, layers);
    cairn_body_def def = cube_at(0, layers + 0.5 + drop, 0);
    def.density = 1000 * trial_scale(t, 20, 1000);
    const cairn_body heavy = add_body(t->world, def);
    trial_run(t, sqrt(2 * drop / GRAVITY) + t->step);

    double worst = 0;
    for (int i = 0; i < (int)(1 / t->step); i++) {
        run_steps(t->world, 1, t->step);
        worst = fmax(worst, distance_from(t, heavy, (dvec3){0, layers + 0.5, 0}));
    }
    return fmax(worst / 0.1, speed_of(t->world, heavy) / 0.05);
}

/* At a small size, the gaps between the columns are within a step's fall. */
TRIALS(a_heavy_lid_rests_on_small_columns_that_nearly_touch, 5)
{
    const float side = trial_scale(t, 0.02, 0.1);
    const int layers = 3 + random_below(&t->random, 3);
    add_floor(t->world);
    for (int y = 0; y < layers; y++) {
        for (int i = 0; i < 9; i++) {
            const int row = i / 3;
            const dvec3 off = dvec3_mul(random_in_cube(&t->random, 0.015), (dvec3){1, 0, 1});
            add_body(
                t->world,
                box_at(vec3_scale((vec3){0.48f, 0.5f, 0.48f}, side),
                       dvec3_scale(dvec3_add((dvec3){i % 3 - 1, y + 0.5, row - 1}, off), side)));
        }
    }
    cairn_body_def lid =
        box_at(vec3_scale((vec3){0.9f, 0.5f, 0.9f}, side), (dvec3){0, (layers + 0.5) * side, 0});
    lid.density = 1000 * trial_scale(t, 300, 5000);
    return wander(t, add_body(t->world, lid), 1, 0.02 * side);
}

/* The bowl is far heavier than what falls into it, and rocks. */
TRIALS(nothing_sinks_into_a_heavy_bowl, 4)
{
    enum { COUNT = 45 };
    const cairn_sdf_node nodes[] = {branch_node(CAIRN_SDF_INTERSECT, 2, 0.08f),
                                    branch_node(CAIRN_SDF_SUBTRACT, 2, 0),
                                    round_node(CAIRN_SDF_SPHERE, 2.6f, 0, (vec3){0, 2.4f, 0}),
                                    round_node(CAIRN_SDF_SPHERE, 2.4f, 0, (vec3){0, 2.55f, 0}),
                                    round_node(CAIRN_SDF_CYLINDER, 3, 0.9f, (vec3){0, 0.9f, 0})};
    add_floor(t->world);
    const cairn_body bowl =
        add_body(t->world, shape_at(sdf_of(nodes, COUNT_OF(nodes)), (dvec3){0, 0, 0}));
    cairn_shape *ring = sdf_round(CAIRN_SDF_TORUS, 0.09f, 0.32f);
    cairn_body things[COUNT];
    for (int i = 0; i < COUNT; i++) {
        const int row = i / 3 % 3, layer = i / 9;
        const dvec3 at = {i % 3 - 1, 2 + layer, row - 1};
        cairn_body_def def = i % 3 == 0 ? box_at((vec3){0.25f, 0.2f, 0.3f}, at)
                             : i % 2    ? ball_at(0.28f, at)
                                        : shape_at(cairn_shape_retain(ring), at);
        def.pose.rotation = random_rotation(&t->random);
        things[i] = add_body(t->world, def);
    }
    cairn_shape_release(ring);
    trial_run(t, 2.5);
    double deepest = 0;
    for (int i = 0; i < COUNT; i++) {
        cairn_distance found;
        assert_ok(cairn_body_distance(t->world, bowl, things[i], &found));
        deepest = fmax(deepest, -found.distance);
    }
    return deepest / 0.01;
}

TRIALS(a_tower_is_still_again_after_a_blow_from_above, 5)
{
    const int count = 10 + random_below(&t->random, 20);
    add_floor(t->world);
    const cairn_body top = add_tower(t, count, 1, (dvec3){0, 0, 0});
    const dvec3 start = position_of(t->world, top);
    add_body(t->world, cube_at(0, count + 1.5, 0));
    trial_run(t, 1.5);
    return fmax(wander(t, top, 1.5, 0.005), distance_from(t, top, start) / 0.03);
}

TRIALS(a_chain_holds_any_weight_as_it_swings, 10)
{
    const int links = 5 + random_below(&t->random, 25);
    const float length = trial_scale(t, 0.05, 1);
    cairn_joint joints[32];
    cairn_joint_def def = cairn_joint_defaults();
    def.kind = t->number % 2 ? CAIRN_JOINT_HINGE : CAIRN_JOINT_BALL;
    def.axis = (vec3){0, 0, 1};
    const quat slant = turn_about(def.axis, trial_between(t, -1.5, 0));
    const dvec3 along = dvec3_scale(dvec3_from(quat_apply(slant, (vec3){1, 0, 0})), length);
    for (int i = 0; i <= links; i++) {
        cairn_body_def link = box_at(
            vec3_scale(i < links ? (vec3){0.45f, 0.1f, 0.1f} : (vec3){0.45f, 0.45f, 0.45f}, length),
            dvec3_scale(along, i + 0.5));
        link.pose.rotation = slant;
        link.density = i < links ? 1000 : trial_scale(t, 100, 5e4);
        def.a = def.b;
        def.b = add_body(t->world, link);
        def.anchor = dvec3_scale(along, i);
        joints[i] = add_joint(t->world, def);
    }
    double stretch = 0, highest = -HUGE_VAL;
    for (int k = 0; k < 30; k++) {
        trial_run(t, 0.1);
        double total = 0;
        for (int i = 0; i <= links; i++) {
            const cairn_joint_state state = cairn_joint_state_of(t->world, joints[i]);
            total += dvec3_length(dvec3_sub(state.frame_a.position, state.frame_b.position));
        }
        stretch = fmax(stretch, total);
        highest = fmax(highest, position_of(t->world, def.b).y);
    }
    return fmax(stretch / (0.005 * links * length), highest / (0.5 * links * length));
}

TRIALS(a_wrecking_ball_keeps_its_energy_and_never_gains_any, 1)
{
    enum { LINKS = 12 };
    cairn_body links[LINKS + 1];
    cairn_joint_def def = cairn_joint_defaults();
    for (int i = 0; i <= LINKS; i++) {
        cairn_body_def link =
            i < LINKS ? box_at((vec3){0.28f, 0.08f, 0.08f}, (dvec3){0.6 * i + 0.3, 0, 0})
                      : ball_at(1.2f, (dvec3){0.6 * i + 1.2, 0, 0});
        link.density = i < LINKS ? 4000 : 2800;
        def.a = def.b;
        def.b = links[i] = add_body(t->world, link);
        def.anchor.x = 0.6 * i;
        add_joint(t->world, def);
    }
    const double full_fall = cairn_body_mass(t->world, def.b).mass * GRAVITY * (0.6 * LINKS + 1.2);
    double worst = 0;
    for (int second = 1; second <= 40; second++) {
        trial_run(t, 1);
        double energy = 0;
        for (int i = 0; i <= LINKS; i++)
            energy += kinetic_energy_of(t->world, links[i]) +
                      cairn_body_mass(t->world, links[i]).mass * GRAVITY *
                          position_of(t->world, links[i]).y;
        /* In time the ball winds the chain up, and the snaps that follow lose energy. */
        worst = fmax(worst, (second <= 5 ? fabs(energy) : energy) / (0.01 * full_fall));
    }
    return worst;
}

TRIALS(a_cantilever_of_fixed_joints_does_not_droop, 5)
{
    const int count = 3 + random_below(&t->random, 15);
    cairn_joint_def def = cairn_joint_defaults();
    def.kind = CAIRN_JOINT_FIXED;
    for (int i = 0; i < count; i++) {
        def.a = def.b;
        def.b =
            add_body(t->world, box_at((vec3){0.25f, 0.1f, 0.1f}, (dvec3){0.5 * i + 0.25, 0, 0}));
        def.anchor.x = 0.5 * i;
        add_joint(t->world, def);
    }
    return wander(t, def.b, 3, 0.005);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tower_of_any_height_and_size_stands_still),
        cmocka_unit_test(a_tower_stands_as_still_far_from_the_origin),
        cmocka_unit_test(a_light_box_bears_any_weight),
        cmocka_unit_test(a_heavy_box_dropped_on_a_light_one_neither_crushes_it_nor_bounces),
        cmocka_unit_test(a_heavy_slab_stands_on_light_legs),
        cmocka_unit_test(a_tower_stands_on_a_pyramid),
        cmocka_unit_test(a_pyramid_bears_a_heavy_block),
        cmocka_unit_test(a_heavy_block_dropped_on_a_dense_structure_stops_there),
        cmocka_unit_test(a_heavy_lid_rests_on_small_columns_that_nearly_touch),
        cmocka_unit_test(nothing_sinks_into_a_heavy_bowl),
        cmocka_unit_test(a_tower_is_still_again_after_a_blow_from_above),
        cmocka_unit_test(a_chain_holds_any_weight_as_it_swings),
        cmocka_unit_test(a_wrecking_ball_keeps_its_energy_and_never_gains_any),
        cmocka_unit_test(a_cantilever_of_fixed_joints_does_not_droop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
