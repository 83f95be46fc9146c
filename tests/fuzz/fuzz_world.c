/* A game that calls a world with any numbers at all. Each call is refused and changes nothing, or
 * else all that the world gives back stays finite, it can be saved and restored, and a crate that
 * collides with none of the game's bodies stays at rest. */
#include "tests/fuzz/fuzz.h"

#include "tests/fuzz/shapes.h"
#include "tests/support/playground.h"

enum { MOST_BODIES = 6, MOST_CALLS = 40, GAME_CATEGORY = 1, BYSTANDER_CATEGORY = 2 };

typedef struct game {
    fuzz_input in;
    cairn_world *world;
    cairn_body bodies[MOST_BODIES], bystander;
    cairn_joint joint;
    cairn_character hero;
} game;

static cairn_body take_body(game *g)
{
    return g->bodies[take_byte(&g->in) % MOST_BODIES];
}

static cairn_surface take_surface(fuzz_input *in)
{
    cairn_surface surface = {.material = take_material(in)};
    surface.rolling_resistance = take_amount(in);
    surface.spinning_resistance = take_amount(in);
    surface.velocity = take_vector(in, take_extreme, 1);
    return surface;
}

static cairn_drive take_drive(fuzz_input *in)
{
    cairn_drive drive = {.limited = take_byte(in) % 2};
    drive.lower = -take_amount(in);
    drive.upper = take_amount(in);
    drive.motor_speed = take_extreme(in);
    drive.motor_force = take_amount(in);
    drive.spring_target = take_extreme(in);
    drive.spring_stiffness = take_amount(in);
    drive.spring_damping = take_amount(in);
    return drive;
}

static bool replace_body(game *g)
{
    cairn_body *slot = &g->bodies[take_byte(&g->in) % MOST_BODIES];
    cairn_body_def def = cairn_body_defaults();
    def.motion = (cairn_motion)(take_byte(&g->in) % 5 % 3);
    def.shape = take_shape(&g->in, take_extreme);
    def.pose = take_pose(&g->in, take_extreme);
    def.density = take_amount(&g->in);
    def.filter = (cairn_filter){GAME_CATEGORY, GAME_CATEGORY, 0};
    const cairn_body made = cairn_body_create(g->world, &def);
    cairn_shape_release(def.shape);
    if (!made.id) return false;
    cairn_body_destroy(g->world, *slot);
    *slot = made;
    return true;
}

static bool add_joint(game *g)
{
    cairn_joint_def def = cairn_joint_defaults();
    def.kind = (cairn_joint_kind)(take_byte(&g->in) % (CAIRN_JOINT_SIX_DOF + 1));
    def.a = take_body(g);
    def.b = take_body(g);
    def.anchor = dvec3_from(take_vector(&g->in, take_extreme, 1));
    def.axis = take_vector(&g->in, take_extreme, 1);
    g->joint = cairn_joint_create(g->world, &def);
    return g->joint.id != 0;
}

static cairn_status change_body(game *g)
{
    fuzz_input *in = &g->in;
    const int which = take_byte(in) % 11;
    const cairn_body body = take_body(g);
    const vec3 v = take_vector(in, take_extreme, 1);
    switch (which) {
    case 0:
        return cairn_body_set_pose(g->world, body, take_pose(in, take_extreme));
    case 1:
        return cairn_body_move_to(g->world, body, take_pose(in, take_extreme), v.x);
    case 2:
        return cairn_body_set_velocity(g->world, body, v);
    case 3:
        return cairn_body_set_angular_velocity(g->world, body, v);
    case 4:
        return cairn_body_add_force(g->world, body, v, &(dvec3){1, 0, 0});
    case 5:
        return cairn_body_add_impulse(g->world, body, v, &(dvec3){1, 0, 0});
    case 6:
        return cairn_body_set_surface(g->world, body, take_surface(in));
    case 7:
        return cairn_body_set_dynamics(g->world, body,
                                       (cairn_dynamics){v.x, v.y, v.z, take_byte(in) % 64u, true});
    case 8:
        return cairn_body_set_mass(g->world, body,
                                   (cairn_mass){v.x,
                                                take_vector(in, take_extreme, 1),
                                                {{v.y, 0, 0}, {0, v.y, 0}, {0, 0, v.z}}});
    case 9:
        return cairn_body_set_motion(g->world, body, (cairn_motion)(take_byte(in) % 3));
    default:
        return cairn_body_set_enabled(g->world, body, take_byte(in) % 4);
    }
}

static cairn_status ask(game *g)
{
    const int which = take_byte(&g->in) % 3;
    const cairn_pose pose = take_pose(&g->in, take_extreme);
    cairn_ray path = {pose.position, take_vector(&g->in, take_extreme, 1), 0};
    path.length = take_amount(&g->in);
    const cairn_shape *shape = cairn_body_shape(g->world, take_body(g));
    cairn_hit hit = {0};
    const cairn_status status =
        which == 0   ? cairn_world_cast_ray(g->world, path, NULL, &hit)
        : which == 1 ? cairn_world_cast_shape(g->world, shape, pose.rotation, path, NULL, &hit)
                     : cairn_world_closest_point(g->world, path.origin, path.length, NULL, &hit);
    CHECK(isfinite(hit.distance) && dvec3_is_finite(hit.point) && vec3_is_finite(hit.normal));
    return status;
}

static cairn_status walk(game *g)
{
    cairn_character_def def = cairn_character_defaults();
    def.filter.mask = GAME_CATEGORY;
    const vec3 way = take_vector(&g->in, take_extreme, 1);
    float *const settings[] = {&def.radius, &def.height, &def.gravity_scale, &def.mass,
                               &def.strength};
    float *changed = settings[take_byte(&g->in) % COUNT_OF(settings)];
    *changed = take_extreme(&g->in);
    const cairn_status status =
        cairn_character_move(g->world, &def, &g->hero, way, take_amount(&g->in));
    CHECK(dvec3_is_finite(g->hero.position) && vec3_is_finite(g->hero.velocity) &&
          vec3_is_finite(g->hero.free_velocity));
    return status;
}

/* False if it was refused. */
static bool call(game *g)
{
    switch (take_byte(&g->in) % 10) {
    case 0:
    case 1:
        return replace_body(g);
    case 2:
        return add_joint(g);
    case 3: {
        const cairn_freedom freedom = (cairn_freedom)(take_byte(&g->in) % 6);
        return cairn_joint_set_drive(g->world, g->joint, freedom, take_drive(&g->in)) == CAIRN_OK;
    }
    case 4:
        return ask(g) == CAIRN_OK;
    case 5:
        return walk(g) == CAIRN_OK;
    case 6:
    case 7:
        return change_body(g) == CAIRN_OK;
    default:
        CHECK(cairn_world_step(g->world, 1.0f / 60) == CAIRN_OK);
        return true;
    }
}

static void check_world(const game *g)
{
    for (int i = 0; i < MOST_BODIES; i++) {
        const cairn_pose pose = cairn_body_pose(g->world, g->bodies[i]);
        CHECK(dvec3_is_finite(pose.position) && isfinite(pose.rotation.w));
        CHECK(vec3_is_finite(cairn_body_velocity(g->world, g->bodies[i])));
        CHECK(vec3_is_finite(cairn_body_angular_velocity(g->world, g->bodies[i])));
    }
    CHECK(dvec3_length(cairn_body_centre(g->world, g->bystander)) < 0.01);
}

static void check_rollback(const game *g)
{
    const uint64_t hash = cairn_world_hash(g->world);
    const saved s = save_world(g->world);
    CHECK(cairn_world_restore(g->world, s.bytes, s.size, NULL, 0) == CAIRN_OK);
    CHECK(cairn_world_hash(g->world) == hash);
    free(s.bytes);
}

/* A crate that is kept awake at the origin, on a floor of its own. */
static cairn_body add_bystander(cairn_world *world)
{
    cairn_body_def def = cairn_body_defaults();
    def.shape = cairn_shape_box((vec3){1, 1, 1});
    def.filter = (cairn_filter){BYSTANDER_CATEGORY, BYSTANDER_CATEGORY, 0};
    def.dynamics.can_sleep = false;
    const cairn_body crate = cairn_body_create(world, &def);
    def.motion = CAIRN_MOTION_STATIC;
    def.pose.position.y = -2;
    CHECK(crate.id && cairn_body_create(world, &def).id);
    cairn_shape_release(def.shape);
    return crate;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    game g = {.in = {data, size}, .world = cairn_world_create(NULL)};
    g.bystander = add_bystander(g.world);
    for (int i = 0; i < MOST_CALLS && g.in.size > 0; i++) {
        const uint64_t before = cairn_world_hash(g.world);
        CHECK(call(&g) || cairn_world_hash(g.world) == before);
        check_world(&g);
    }
    for (int i = 0; i < 2; i++) CHECK(cairn_world_step(g.world, 1.0f / 60) == CAIRN_OK);
    check_world(&g);
    check_rollback(&g);
    cairn_world_destroy(g.world);
    return 0;
}
