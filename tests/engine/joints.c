/* Every kind of joint, with its limits, motors, springs, loads and breaking, against closed forms.
 */
#include "tests/support/random.h"
#include "tests/support/worlds.h"

/* Of the metre cube that each test hangs on its joint. */
static const double MASS = 1000, INERTIA = 1000.0 / 6;

typedef struct rig {
    cairn_world *world;
    cairn_body cube;
    cairn_joint joint;
} rig;

static cairn_joint_def joint_of(cairn_joint_kind kind, vec3 axis)
{
    cairn_joint_def def = cairn_joint_defaults();
    def.kind = kind;
    def.axis = axis;
    return def;
}

/* Joins a cube at `place` to the world at the origin. */
static rig make_rig(cairn_joint_def def, dvec3 place, double gravity)
{
    rig r = {.world = make_world(gravity, false)};
    def.b = r.cube = add_body(r.world, cube_at(place.x, place.y, place.z));
    def.anchor_b = place;
    r.joint = add_joint(r.world, def);
    return r;
}

static cairn_joint_state state_of(const rig *r)
{
    return cairn_joint_state_of(r->world, r->joint);
}

/* The mean time between the centre's rising crossings of x = 0, in ten seconds. */
static double period_of(const rig *r)
{
    double first = 0, last = 0;
    int count = 0;
    for (int step = 0; step < 600; step++) {
        const double before = position_of(r->world, r->cube).x;
        run_steps(r->world, 1, STEP);
        const double after = position_of(r->world, r->cube).x;
        if (before >= 0 || after < 0) continue;
        last = (step + before / (before - after)) / 60;
        if (count++ == 0) first = last;
    }
    assert_at_least(count, 2);
    return (last - first) / (count - 1);
}

TEST(a_pendulum_keeps_its_period)
{
    static const cairn_joint_kind KINDS[] = {CAIRN_JOINT_BALL, CAIRN_JOINT_HINGE,
                                             CAIRN_JOINT_DISTANCE, CAIRN_JOINT_SWING_TWIST};
    for (int i = 0; i < 4; i++) {
        const rig r = make_rig(joint_of(KINDS[i], (vec3){0, 0, 1}),
                               (dvec3){2 * sin(0.1), -2 * cos(0.1), 0}, GRAVITY);
        const double inertia = 4 * MASS + (KINDS[i] == CAIRN_JOINT_DISTANCE ? 0 : INERTIA);
        const double exact = 2 * PI * sqrt(inertia / (2 * MASS * GRAVITY)) * (1 + 0.01 / 16);
        assert_near(period_of(&r), exact, 2e-3 * exact);
        assert_near(dvec3_length(position_of(r.world, r.cube)), 2, 1e-3);
        cairn_world_destroy(r.world);
    }
}

TEST(each_kind_leaves_its_freedoms_and_no_others)
{
    /* A bit for each cairn_freedom. A distance joint reports only its length among the moves. */
    static const int FREE[] = {070, 010, 001, 0, 070, 070, 077};
    rng random = {3};
    for (cairn_joint_kind kind = 0; kind <= CAIRN_JOINT_SIX_DOF; kind++) {
        cairn_world *world = make_world(0, false);
        cairn_joint_def def = joint_of(kind, vec3_from(random_direction(&random)));
        def.a = add_body(world, cube_at(-0.6, 0, 0));
        cairn_body_def other = box_at((vec3){0.2f, 0.7f, 0.4f}, (dvec3){0.5, 0.2, 0});
        other.pose.rotation = random_rotation(&random);
        def.b = add_body(world, other);
        def.anchor_b.x = 0.5;
        const cairn_joint made = add_joint(world, def);
        const cairn_joint_state start = cairn_joint_state_of(world, made);
        double most[6] = {0};
        vec3 pushed = {0, 0, 0};
        for (int step = 0; step < 120; step++) {
            const vec3 push = vec3_from(random_in_cube(&random, 60));
            pushed = vec3_add(pushed, push);
            assert_ok(cairn_body_add_impulse(world, def.b, push, NULL));
            assert_ok(cairn_body_add_angular_impulse(world, def.a,
                                                     vec3_from(random_in_cube(&random, 30))));
            run_steps(world, 1, STEP);
            const cairn_joint_state now = cairn_joint_state_of(world, made);
            for (int i = 0; i < 6; i++)
                most[i] = max_double(most[i], fabsf(now.offsets[i] - start.offsets[i]));
        }
        for (int i = 0; i < 6; i++)
            if (FREE[kind] >> i & 1 ? most[i] < 0.03 : most[i] > 3e-3)
                FAIL("kind %d moves by %g along freedom %d\n", kind, most[i], i);
        const vec3 momentum =
            vec3_along(vec3_scale(cairn_body_velocity(world, def.a), (float)MASS),
                       cairn_body_velocity(world, def.b), cairn_body_mass(world, def.b).mass);
        assert_at_most(vec3_length(vec3_sub(momentum, pushed)), 0.1);
        cairn_world_destroy(world);
    }
}

TEST(a_motor_exerts_its_force_until_it_reaches_its_speed)
{
    for (int freedom = 0; freedom < 6; freedom++) {
        const bool turns = freedom >= CAIRN_FREEDOM_TURN_X;
        cairn_joint_def def = joint_of(freedom % 3 ? CAIRN_JOINT_SIX_DOF
                                       : turns     ? CAIRN_JOINT_HINGE
                                                   : CAIRN_JOINT_SLIDER,
                                       (vec3){1, 0, 0});
        def.side.y = 1;
        const double force = turns ? INERTIA : MASS;
        def.drives[freedom] = (cairn_drive){.motor_speed = 1, .motor_force = (float)force};
        const rig r = make_rig(def, (dvec3){0, 0, 0}, 0);
        run_for(r.world, 0.5);
        assert_near(state_of(&r).offsets[freedom], 0.125, 5e-3);
        assert_near(vec3_at(turns ? state_of(&r).torque : state_of(&r).force, freedom % 3), force,
                    1e-3 * force);
        run_for(r.world, 1);
        assert_near(vec3_at(turns ? cairn_body_angular_velocity(r.world, r.cube)
                                  : cairn_body_velocity(r.world, r.cube),
                            freedom % 3),
                    1, 1e-4);
        cairn_world_destroy(r.world);
    }
}

TEST(a_motor_holds_a_load_only_if_it_is_strong_enough)
{
    static const float TORQUES[] = {0.9f * 9810, 1.05f * 9810, FLT_MAX};
    for (int i = 0; i < 3; i++) {
        cairn_joint_def def = joint_of(CAIRN_JOINT_HINGE, (vec3){0, 0, 1});
        def.drives[CAIRN_FREEDOM_TURN_X].motor_force = TORQUES[i];
        const rig r = make_rig(def, (dvec3){1, 0, 0}, GRAVITY);
        run_for(r.world, 0.5);
        assert_near(state_of(&r).offsets[CAIRN_FREEDOM_TURN_X], i ? 0 : -981 / (MASS + INERTIA) / 8,
                    0.01);
        cairn_world_destroy(r.world);
    }
}

TEST(limits_hold_under_load_and_report_it)
{
    static const struct {
        cairn_joint_kind kind;
        vec3 axis;
        cairn_freedom freedom;
        double offset, torque_arm;
    } CASES[] = {
        {CAIRN_JOINT_HINGE, {0, 0, 1}, CAIRN_FREEDOM_TURN_X, -0.3, 0.9553},
        {CAIRN_JOINT_HINGE, {0, 0, -1}, CAIRN_FREEDOM_TURN_X, 0.6, 0.8253},
        {CAIRN_JOINT_SLIDER, {0, 1, 0}, CAIRN_FREEDOM_MOVE_X, -0.3, 1},
        {CAIRN_JOINT_SWING_TWIST, {1, 0, 0}, CAIRN_FREEDOM_TURN_Z, -PI / 4, 0.7071},
        {CAIRN_JOINT_FIXED, {1, 0, 0}, CAIRN_FREEDOM_TURN_Z, 0, 1},
    };
    for (int i = 0; i < 5; i++) {
        cairn_joint_def def = joint_of(CASES[i].kind, CASES[i].axis);
        def.drives[CAIRN_FREEDOM_MOVE_X] = def.drives[CAIRN_FREEDOM_TURN_X] =
            (cairn_drive){.limited = true, .lower = -0.3f, .upper = 0.6f};
        const rig r = make_rig(def, (dvec3){1, 0, 0}, GRAVITY);
        run_for(r.world, 3);
        const cairn_joint_state now = state_of(&r);
        assert_near(now.offsets[CASES[i].freedom], CASES[i].offset, 3e-3);
        assert_near(now.force.y, MASS * GRAVITY, 50);
        assert_near(now.torque.z, MASS * GRAVITY * CASES[i].torque_arm, 50);
        cairn_world_destroy(r.world);
    }
}

TEST(a_rope_is_slack_until_it_is_taut)
{
    cairn_joint_def def = joint_of(CAIRN_JOINT_DISTANCE, (vec3){0, 1, 0});
    def.drives[CAIRN_FREEDOM_MOVE_X] = (cairn_drive){.limited = true, .upper = 3};
    const rig r = make_rig(def, (dvec3){0, -1, 0}, GRAVITY);
    run_for(r.world, 0.5);
    assert_near(state_of(&r).offsets[0], 1 + GRAVITY / 8, 0.015);
    assert_near(state_of(&r).force.y, 0, 0);
    run_for(r.world, 1);
    assert_near(state_of(&r).offsets[0], 3, 2e-3);
    assert_near(state_of(&r).force.y, MASS * GRAVITY, 20);
    cairn_world_destroy(r.world);
}

TEST(a_spring_rings_at_its_frequency)
{
    for (int hertz = 1; hertz <= 2; hertz++) {
        cairn_joint_def def = joint_of(CAIRN_JOINT_SLIDER, (vec3){1, 0, 0});
        def.drives[CAIRN_FREEDOM_MOVE_X].spring_stiffness = (float)(MASS * pow(2 * PI * hertz, 2));
        const rig r = make_rig(def, (dvec3){0, 0, 0}, GRAVITY);
        assert_ok(cairn_body_set_velocity(r.world, r.cube, (vec3){1, 0, 0}));
        assert_near(period_of(&r) * hertz, 1, 0.01);
        cairn_world_destroy(r.world);
    }
}

TEST(a_damped_spring_settles_where_it_bears_its_load)
{
    for (int i = 0; i < 6; i++) {
        const bool turns = i % 2;
        const cairn_freedom freedom = turns ? CAIRN_FREEDOM_TURN_X : CAIRN_FREEDOM_MOVE_X;
        const double stiffness = 3e4 * pow(1e3, i >> 1), load = turns ? 0 : MASS * GRAVITY;
        const rig r =
            make_rig(joint_of(turns ? CAIRN_JOINT_HINGE : CAIRN_JOINT_SLIDER, (vec3){0, 1, 0}),
                     (dvec3){0, 0, 0}, GRAVITY);
        const cairn_drive drive = {.spring_target = 1,
                                   .spring_stiffness = (float)stiffness,
                                   .spring_damping = (float)(2 * sqrt(stiffness * MASS))};
        assert_ok(cairn_joint_set_drive(r.world, r.joint, freedom, drive));
        assert_near(cairn_joint_drive(r.world, r.joint, freedom).spring_target, 1, 0);
        run_for(r.world, 4);
        assert_near(state_of(&r).offsets[freedom], 1 - load / stiffness, 2e-3);
        cairn_world_destroy(r.world);
    }
}

TEST(a_joint_breaks_past_its_load_and_says_so_once)
{
    for (int i = 0; i < 4; i++) {
        cairn_joint_def def = joint_of(CAIRN_JOINT_FIXED, (vec3){0, 1, 0});
        const bool weak = i % 2;
        *(i / 2 ? &def.break_force : &def.break_torque) =
            (float)(MASS * GRAVITY * (weak ? 0.9 : 1.3));
        def.user_data = 77;
        const rig r = make_rig(def, (dvec3){1, 0, 0}, GRAVITY);
        int broken = 0;
        for (int step = 0; step < 60; step++) {
            run_steps(r.world, 1, STEP);
            const cairn_events events = cairn_world_events(r.world);
            broken += events.broken_count;
            for (int k = 0; k < events.broken_count; k++) {
                const cairn_break_event *e = &events.broken[k];
                assert_true(e->joint.id == r.joint.id && e->a.id == 0 && e->b.id == r.cube.id &&
                            e->user_data == 77);
            }
        }
        assert_int_equal(broken, weak);
        assert_int_equal(cairn_joint_is_valid(r.world, r.joint), !weak);
        assert_int_equal(position_of(r.world, r.cube).y < -3, weak);
        cairn_world_destroy(r.world);
    }
}

TEST(joined_bodies_collide_only_if_asked_or_once_parted)
{
    for (int way = 0; way < 3; way++) {
        cairn_world *world = make_world(GRAVITY, true);
        cairn_joint_def def = joint_of(CAIRN_JOINT_SLIDER, (vec3){0, 1, 0});
        def.a = add_floor(world);
        def.b = add_body(world, cube_at(0, 0.5, 0));
        def.collide = way == 0;
        run_for(world, 1);
        const cairn_joint made = add_joint(world, def);
        if (way == 1) assert_ok(cairn_joint_destroy(world, made));
        run_for(world, 1);
        assert_int_equal(position_of(world, def.b).y > 0.49, way < 2);
        cairn_world_destroy(world);
    }
}

TEST(a_body_takes_all_of_its_joints_with_it_and_no_others)
{
    cairn_world *world = make_world(0, true);
    const cairn_body hub = add_body(world, cube_at(0, 0, 0));
    cairn_joint joints[200];
    for (int i = 0; i < 200; i++) {
        cairn_joint_def def = cairn_joint_defaults();
        def.a = i % 2 ? hub : (cairn_body){0};
        def.b = add_body(world, cube_at(2 + 2 * i, 0, 0));
        joints[i] = add_joint(world, def);
    }
    assert_ok(cairn_body_destroy(world, hub));
    for (int i = 0; i < 200; i++)
        assert_int_equal(cairn_joint_is_valid(world, joints[i]), i % 2 == 0);
    cairn_world_destroy(world);
}

TEST(a_sleeper_follows_what_it_hangs_from_and_falls_when_that_goes)
{
    for (int way = 0; way < 3; way++) {
        cairn_world *world = make_world(GRAVITY, true);
        cairn_body_def hook = cube_at(0, 0, 0);
        hook.motion = CAIRN_MOTION_KINEMATIC;
        cairn_joint_def def = cairn_joint_defaults();
        def.a = add_body(world, hook);
        def.b = add_body(world, cube_at(0, -2, 0));
        add_joint(world, def);
        run_for(world, 1.5);
        assert_true(cairn_body_is_asleep(world, def.b));
        assert_ok(way == 0   ? cairn_body_set_velocity(world, def.a, (vec3){0, 1, 0})
                  : way == 1 ? cairn_body_set_enabled(world, def.a, false)
                             : cairn_body_destroy(world, def.a));
        run_for(world, 1);
        assert_near(position_of(world, def.b).y, way ? -2 - GRAVITY / 2 : -1, 0.01);
        assert_int_equal(cairn_world_joints(world, NULL, 0), way < 2);
        cairn_world_destroy(world);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pendulum_keeps_its_period),
        cmocka_unit_test(each_kind_leaves_its_freedoms_and_no_others),
        cmocka_unit_test(a_motor_exerts_its_force_until_it_reaches_its_speed),
        cmocka_unit_test(a_motor_holds_a_load_only_if_it_is_strong_enough),
        cmocka_unit_test(limits_hold_under_load_and_report_it),
        cmocka_unit_test(a_rope_is_slack_until_it_is_taut),
        cmocka_unit_test(a_spring_rings_at_its_frequency),
        cmocka_unit_test(a_damped_spring_settles_where_it_bears_its_load),
        cmocka_unit_test(a_joint_breaks_past_its_load_and_says_so_once),
        cmocka_unit_test(joined_bodies_collide_only_if_asked_or_once_parted),
        cmocka_unit_test(a_body_takes_all_of_its_joints_with_it_and_no_others),
        cmocka_unit_test(a_sleeper_follows_what_it_hangs_from_and_falls_when_that_goes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
