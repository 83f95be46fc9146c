/* Every function of a world refuses a bad argument, names it, and changes nothing. */
#include "tests/support/playground.h"
#include "tests/support/worlds.h"

static const float NOT_FINITE[] = {NAN, INFINITY, -INFINITY};
static const vec3 UP = {0, 1, 0};
static const cairn_pose HOME = {{0, 0, 0}, {0, 0, 0, 1}};

static toys kit;
static cairn_world *world;
static cairn_body cube, lift, ground, stale_body;
static cairn_joint pin, stale_joint;
static uint64_t untouched;

static void check_refusal(const char *call, const char *name)
{
    if (cairn_last_status() != CAIRN_ERROR_ARGUMENT || !strstr(cairn_last_error(), name))
        FAIL("%s should name %s, and says \"%s\"\n", call, name, cairn_last_error());
    if (hash_of_everything(world) != untouched) FAIL("%s changes the world\n", call);
    cairn_set_last_error(CAIRN_OK, "");
}

/* For calls that return a status, and for those that return zeros. */
#define REFUSES(call, name) (REQUIRE((call) == CAIRN_ERROR_ARGUMENT), check_refusal(#call, name))
#define GIVES_ZERO(call, name) (REQUIRE((call) == 0), check_refusal(#call, name))

static void check_body_calls(cairn_world *w, cairn_body b, const char *name)
{
    REFUSES(cairn_body_destroy(w, b), name);
    REFUSES(cairn_body_set_pose(w, b, HOME), name);
    REFUSES(cairn_body_move_to(w, b, HOME, 1), name);
    REFUSES(cairn_body_set_velocity(w, b, UP), name);
    REFUSES(cairn_body_set_angular_velocity(w, b, UP), name);
    REFUSES(cairn_body_add_force(w, b, UP, NULL), name);
    REFUSES(cairn_body_add_torque(w, b, UP), name);
    REFUSES(cairn_body_add_impulse(w, b, UP, NULL), name);
    REFUSES(cairn_body_add_angular_impulse(w, b, UP), name);
    REFUSES(cairn_body_set_mass(w, b, cairn_body_mass(world, cube)), name);
    REFUSES(cairn_body_set_shape(w, b, kit.shapes[TOY_BALL]), name);
    REFUSES(cairn_body_set_motion(w, b, CAIRN_MOTION_STATIC), name);
    REFUSES(cairn_body_set_surface(w, b, (cairn_surface){0}), name);
    REFUSES(cairn_body_set_dynamics(w, b, (cairn_dynamics){0}), name);
    REFUSES(cairn_body_set_filter(w, b, (cairn_filter){0}), name);
    REFUSES(cairn_body_set_enabled(w, b, false), name);
    REFUSES(cairn_body_set_user_data(w, b, 1), name);
    REFUSES(cairn_body_wake(w, b), name);
    GIVES_ZERO(cairn_body_pose(w, b).rotation.w, name);
    GIVES_ZERO(cairn_body_centre(w, b).y, name);
    GIVES_ZERO(cairn_body_velocity(w, b).y, name);
    GIVES_ZERO(cairn_body_angular_velocity(w, b).y, name);
    GIVES_ZERO(cairn_body_mass(w, b).mass, name);
    GIVES_ZERO(cairn_body_shape(w, b), name);
    GIVES_ZERO(cairn_body_motion(w, b), name);
    GIVES_ZERO(cairn_body_surface(w, b).material.friction, name);
    GIVES_ZERO(cairn_body_dynamics(w, b).gravity_scale, name);
    GIVES_ZERO(cairn_body_filter(w, b).mask, name);
    GIVES_ZERO(cairn_body_is_enabled(w, b), name);
    GIVES_ZERO(cairn_body_is_sensor(w, b), name);
    GIVES_ZERO(cairn_body_is_asleep(w, b), name);
    GIVES_ZERO(cairn_body_island(w, b), name);
    GIVES_ZERO(cairn_body_user_data(w, b), name);
    GIVES_ZERO(cairn_body_broadphase_box(w, b).max.y, name);
    if (b.id) GIVES_ZERO(cairn_world_contacts(w, b, NULL, 0), name);
    assert_false(cairn_body_is_valid(w, b));
    assert_int_equal(cairn_last_status(), CAIRN_OK);
}

static void check_joint_calls(cairn_world *w, cairn_joint j, const char *name)
{
    REFUSES(cairn_joint_destroy(w, j), name);
    REFUSES(cairn_joint_set_drive(w, j, CAIRN_FREEDOM_TURN_X, (cairn_drive){0}), name);
    GIVES_ZERO(cairn_joint_drive(w, j, CAIRN_FREEDOM_TURN_X).limited, name);
    GIVES_ZERO(cairn_joint_state_of(w, j).b.id, name);
    assert_false(cairn_joint_is_valid(w, j));
    assert_int_equal(cairn_last_status(), CAIRN_OK);
}

TEST(null_stale_and_made_up_handles_are_refused)
{
    for (int i = 0; i < 4; i++) {
        const uint64_t made_up[] = {0, UINT64_MAX, 1ull << 32};
        check_body_calls(world, i < 3 ? (cairn_body){made_up[i]} : stale_body, "body");
        check_joint_calls(world, i < 3 ? (cairn_joint){made_up[i]} : stale_joint, "joint");
    }
}

TEST(null_pointers_and_negative_sizes_are_refused)
{
    check_body_calls(NULL, cube, "world");
    check_joint_calls(NULL, pin, "world");
    const cairn_body_def body_def = cairn_body_defaults();
    const cairn_joint_def joint_def = cairn_joint_defaults();
    cairn_world_destroy(NULL);
    REFUSES(cairn_world_step(NULL, STEP), "world");
    REFUSES(cairn_world_set_gravity(NULL, UP), "world");
    REFUSES(cairn_world_restore(NULL, "", 1, NULL, 0), "world");
    GIVES_ZERO(cairn_world_gravity(NULL).y, "world");
    GIVES_ZERO(cairn_world_hash(NULL), "world");
    GIVES_ZERO(cairn_world_stage_ms(NULL, CAIRN_STAGE_SOLVER), "world");
    GIVES_ZERO(cairn_world_solver_count(NULL, CAIRN_SOLVER_AUTO), "world");
    GIVES_ZERO(cairn_world_stats_of(NULL).bodies, "world");
    GIVES_ZERO(cairn_world_events(NULL).moved_count, "world");
    GIVES_ZERO(cairn_world_bodies(NULL, NULL, 0), "world");
    GIVES_ZERO(cairn_world_joints(NULL, NULL, 0), "world");
    GIVES_ZERO(cairn_world_save(NULL, NULL, 0), "world");
    GIVES_ZERO(cairn_body_create(NULL, &body_def).id, "world");
    GIVES_ZERO(cairn_joint_create(NULL, &joint_def).id, "world");

    GIVES_ZERO(cairn_body_create(world, NULL).id, "def");
    GIVES_ZERO(cairn_body_create(world, &body_def).id, "shape");
    GIVES_ZERO(cairn_joint_create(world, NULL).id, "def");
    GIVES_ZERO(cairn_world_save(world, NULL, 1), "buffer");
    REFUSES(cairn_body_set_shape(world, cube, NULL), "shape");
    REFUSES(cairn_world_restore(world, NULL, 1, NULL, 0), "buffer");
    REFUSES(cairn_world_restore(world, "", 1, NULL, 1), "shapes");
    REFUSES(cairn_world_restore(world, "", 1, (const cairn_shape *[]){NULL}, 1), "shapes");
    REFUSES(cairn_world_restore(world, "", 1, kit.shapes, -1), "shape_count");
    for (int capacity = -1; capacity <= 1; capacity += 2) {
        GIVES_ZERO(cairn_world_bodies(world, NULL, capacity), capacity < 0 ? "capacity" : "bodies");
        GIVES_ZERO(cairn_world_joints(world, NULL, capacity), capacity < 0 ? "capacity" : "joints");
        GIVES_ZERO(cairn_world_contacts(world, cube, NULL, capacity),
                   capacity < 0 ? "capacity" : "contacts");
    }
}

/* Each makes the call with one field of a good value spoiled. */
#define SPOILED(type, good, field, value, check)                                                   \
    do {                                                                                           \
        type spoiled = good;                                                                       \
        spoiled.field = (value);                                                                   \
        check;                                                                                     \
    } while (0)
#define BAD_WORLD(field, value, name)                                                              \
    SPOILED(cairn_world_def, cairn_world_defaults(), field, value,                                 \
            GIVES_ZERO(cairn_world_create(&spoiled), name))
#define BAD_BODY(field, value, name)                                                               \
    SPOILED(cairn_body_def, shape_at(kit.shapes[TOY_CUBE], HOME.position), field, value,           \
            GIVES_ZERO(cairn_body_create(world, &spoiled).id, name))
#define BAD_JOINT(field, value, name)                                                              \
    SPOILED(cairn_joint_def, ((cairn_joint_def){.b = cube, .axis = UP}), field, value,             \
            GIVES_ZERO(cairn_joint_create(world, &spoiled).id, name))
#define BAD_MASS(field, value)                                                                     \
    SPOILED(cairn_mass, cairn_body_mass(world, cube), field, value,                                \
            REFUSES(cairn_body_set_mass(world, cube, spoiled), "mass"))
// NOLINTBEGIN(bugprone-macro-parentheses): `part` is a member's name
#define BAD_SETTING(part, field, value)                                                            \
    BAD_BODY(part.field, value, #field);                                                           \
    SPOILED(cairn_##part, cairn_body_##part(world, cube), field, value,                            \
            REFUSES(cairn_body_set_##part(world, cube, spoiled), #part))
// NOLINTEND(bugprone-macro-parentheses)
#define BAD_DRIVE(field, value)                                                                    \
    BAD_JOINT(drives[3].field, value, #field);                                                     \
    SPOILED(cairn_drive, {.limited = true}, field, value,                                          \
            REFUSES(cairn_joint_set_drive(world, pin, 3, spoiled), "drive."))

static void check_pose(cairn_pose bad)
{
    BAD_BODY(pose, bad, "pose");
    REFUSES(cairn_body_set_pose(world, cube, bad), "pose");
    REFUSES(cairn_body_move_to(world, lift, bad, 1), "target");
}

/* Of what may be neither negative nor infinite. */
static void check_amount(float bad)
{
    BAD_WORLD(hit_speed, bad, "hit_speed");
    REFUSES(cairn_world_step(world, bad), "seconds");
    REFUSES(cairn_body_move_to(world, lift, HOME, bad), "seconds");
    BAD_BODY(density, bad, "density");
    BAD_MASS(mass, bad);
    BAD_MASS(inertia.y.y, bad);
    BAD_SETTING(surface, material.friction, bad);
    BAD_SETTING(surface, material.restitution, bad);
    BAD_SETTING(surface, rolling_resistance, bad);
    BAD_SETTING(surface, spinning_resistance, bad);
    BAD_SETTING(dynamics, linear_damping, bad);
    BAD_SETTING(dynamics, angular_damping, bad);
    BAD_JOINT(swing_limit, bad, "swing_limit");
    BAD_JOINT(break_force, bad, "break_force");
    BAD_JOINT(break_torque, bad, "break_torque");
    BAD_DRIVE(motor_force, bad);
    BAD_DRIVE(spring_stiffness, bad);
    BAD_DRIVE(spring_damping, bad);
}

static void check_vector(vec3 bad)
{
    const dvec3 place = dvec3_from(bad);
    BAD_WORLD(gravity, bad, "gravity");
    REFUSES(cairn_world_set_gravity(world, bad), "gravity");
    check_pose((cairn_pose){place, HOME.rotation});
    check_pose((cairn_pose){HOME.position, {bad.x, bad.y, bad.z, 1}});
    BAD_BODY(velocity, bad, "velocity");
    BAD_BODY(angular_velocity, bad, "angular_velocity");
    BAD_MASS(centre, bad);
    BAD_SETTING(surface, velocity, bad);
    REFUSES(cairn_body_set_velocity(world, cube, bad), "velocity");
    REFUSES(cairn_body_set_angular_velocity(world, cube, bad), "angular_velocity");
    REFUSES(cairn_body_add_force(world, cube, bad, NULL), "force");
    REFUSES(cairn_body_add_force(world, cube, UP, &place), "at must");
    REFUSES(cairn_body_add_torque(world, cube, bad), "torque");
    REFUSES(cairn_body_add_impulse(world, cube, bad, NULL), "impulse");
    REFUSES(cairn_body_add_impulse(world, cube, UP, &place), "at must");
    REFUSES(cairn_body_add_angular_impulse(world, cube, bad), "impulse");
    BAD_JOINT(anchor, place, "anchor");
    BAD_JOINT(anchor_b, place, "anchor_b");
    BAD_JOINT(axis, bad, "axis");
    BAD_JOINT(side, bad, "side");
}

TEST(numbers_that_are_not_finite_are_refused)
{
    for (int i = 0; i < 3; i++) {
        const float bad = NOT_FINITE[i];
        check_amount(bad);
        for (int axis = 0; axis < 3; axis++)
            check_vector((vec3){axis == 0 ? bad : 1, axis == 1 ? bad : 1, axis == 2 ? bad : 1});
        BAD_SETTING(dynamics, gravity_scale, bad);
        BAD_DRIVE(lower, bad);
        BAD_DRIVE(upper, bad);
        BAD_DRIVE(motor_speed, bad);
        BAD_DRIVE(spring_target, bad);
    }
}

TEST(values_out_of_range_are_refused)
{
    check_amount(-1);
    check_pose((cairn_pose){0});
    check_pose((cairn_pose){{0, 2e12, 0}, HOME.rotation});
    REFUSES(cairn_world_step(world, 0), "seconds");
    BAD_WORLD(threads.count, -1, "threads");
    BAD_WORLD(simd, 99, "simd");
    BAD_BODY(motion, 3, "motion");
    BAD_BODY(density, 0, "density");
    BAD_SETTING(dynamics, locks, 64);
    BAD_SETTING(surface, material.restitution, 1.5f);
    BAD_MASS(inertia.x.y, 50);
    BAD_JOINT(kind, 7, "kind");
    BAD_JOINT(axis.y, 0, "axis");
    BAD_JOINT(a, cube, "different");
    BAD_JOINT(a, stale_body, "a is a stale");
    BAD_JOINT(b, stale_body, "b is a stale");
    BAD_JOINT(anchor.x, 1e11, "anchor");
    BAD_DRIVE(upper, 4);
    REFUSES(cairn_joint_set_drive(world, pin, 0, (cairn_drive){.limited = true, .lower = 1}),
            "upper");
    REFUSES(cairn_joint_set_drive(world, pin, 6, (cairn_drive){0}), "freedom");
    REFUSES(cairn_body_set_motion(world, cube, 3), "motion");
    GIVES_ZERO(cairn_joint_drive(world, pin, 6).limited, "freedom");
    GIVES_ZERO(cairn_world_stage_ms(world, 5), "stage");
    GIVES_ZERO(cairn_world_solver_count(world, 6), "solver");
}

TEST(what_does_not_suit_a_body_is_refused)
{
    BAD_BODY(shape, kit.shapes[TOY_GROUND], "shape");
    REFUSES(cairn_body_set_shape(world, cube, kit.shapes[TOY_GROUND]), "shape");
    REFUSES(cairn_body_set_motion(world, ground, CAIRN_MOTION_DYNAMIC), "shape");
    REFUSES(cairn_body_set_velocity(world, ground, UP), "static");
    REFUSES(cairn_body_move_to(world, cube, HOME, 1), "kinematic");
    REFUSES(cairn_body_add_force(world, lift, UP, NULL), "dynamic");
    REFUSES(cairn_body_add_impulse(world, cube, (vec3){0, 3e38f, 0}, &(dvec3){1e9, 0, 0}),
            "impulse");
    REFUSES(cairn_body_add_force(world, cube, (vec3){0, 3e38f, 0}, &(dvec3){1e9, 0, 0}), "torque");
}

TEST(a_long_message_is_cut_between_characters)
{
    char message[2048] = "";
    for (size_t start = 0; start < 3; start++) {
        memset(message, 'a', start);
        for (size_t at = start; at < 2000; at += 3) memcpy(message + at, "\xe7\x9f\xb3", 4);
        assert_int_equal(cairn_set_last_error(CAIRN_ERROR_IO, message), CAIRN_ERROR_IO);
        const size_t length = strlen(cairn_last_error());
        assert_true(length > 1000 && (length - start) % 3 == 0);
        assert_memory_equal(cairn_last_error(), message, length);
    }
}

static int build_world(void **state)
{
    (void)state;
    kit = make_toys();
    world = make_world(GRAVITY, true);
    cairn_body_def def = shape_at(cairn_shape_retain(kit.shapes[TOY_GROUND]), HOME.position);
    def.motion = CAIRN_MOTION_STATIC;
    ground = add_body(world, def);
    def = cube_at(0, 1, 0);
    def.motion = CAIRN_MOTION_KINEMATIC;
    lift = add_body(world, def);
    stale_body = add_body(world, cube_at(0, 9, 0));
    stale_joint = add_joint(world, (cairn_joint_def){.b = stale_body, .axis = UP});
    assert_ok(cairn_body_destroy(world, stale_body));
    cube = add_body(world, cube_at(0, 2, 0));
    pin = add_joint(world, (cairn_joint_def){.b = cube, .axis = UP});
    run_for(world, 1.5);
    untouched = hash_of_everything(world);
    return 0;
}

static int destroy_world(void **state)
{
    (void)state;
    cairn_world_destroy(world);
    release_toys(&kit);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(null_stale_and_made_up_handles_are_refused),
        cmocka_unit_test(null_pointers_and_negative_sizes_are_refused),
        cmocka_unit_test(numbers_that_are_not_finite_are_refused),
        cmocka_unit_test(values_out_of_range_are_refused),
        cmocka_unit_test(what_does_not_suit_a_body_is_refused),
        cmocka_unit_test(a_long_message_is_cut_between_characters),
    };
    return cmocka_run_group_tests(tests, build_world, destroy_world);
}
