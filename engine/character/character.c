/* A character's move: ride the ground, get clear, walk, then keep to the ground or fall. */
#include "engine/character/slide.h"

#include "base/elementary.h"

/* As a share of the radius. */
static const double SKIN = 0.02;

/* Ground at the limit of slope itself is stood on, in spite of rounding. */
static const double SLOPE_SLACK = 1e-4;

/* The steepest limit that can be asked for, in radians: 89 degrees. */
static const double STEEPEST = 1.5534;

/* It weighs on a body with at most this many times the body's own mass, or a pebble would shoot
 * out from under it. */
static const double MOST_LOAD = 10;

/* A fall that surfaces cut to less than this share is wedged between them. */
static const double WEDGED = 1e-3;

static const double LONGEST_MOVE = 1e3; /* seconds */

cairn_character_def cairn_character_defaults(void)
{
    return (cairn_character_def){.radius = 0.3f,
                                 .height = 1.8f,
                                 .up = {0, 1, 0},
                                 .max_slope = (float)(50 * PI / 180),
                                 .step_height = 0.35f,
                                 .gravity_scale = 1,
                                 .mass = 70,
                                 .strength = 500,
                                 .filter = cairn_query_filter_defaults()};
}

static bool check_def(const cairn_character_def *def)
{
    return check_pointer(def, "def") &&
           cairn__check_range(def->radius, MIN_SHAPE_SIZE, MAX_SHAPE_SIZE, "radius") &&
           cairn__check_range(def->height, 2 * def->radius, 2 * MAX_SHAPE_SIZE, "height") &&
           cairn__check_positive(dvec3_length(dvec3_from(def->up)), "the length of up") &&
           cairn__check_range(def->max_slope, 0, STEEPEST, "max_slope") &&
           cairn__check_range(def->step_height, 0, def->height, "step_height") &&
           cairn__check_finite(def->gravity_scale, "gravity_scale") &&
           cairn__check_not_negative(def->mass, "mass") &&
           cairn__check_not_negative(def->strength, "strength");
}

static bool check_speed(vec3 velocity, const char *name)
{
    return cairn__check_range(dvec3_length(dvec3_from(velocity)), 0, MAX_SPEED, name);
}

static bool check_character(const cairn_character *character)
{
    return check_pointer(character, "character") &&
           cairn__check_position(character->position, "position") &&
           check_speed(character->free_velocity, "the size of free_velocity") &&
           (character->footing != CAIRN_FOOTING_GROUND ||
            (cairn__check_pose(character->ground_pose, "ground_pose") &&
             cairn__check_position(character->ground.point, "ground.point")));
}

/* Gravity may not take it past the speed at which a body is lost. */
static bool check_fall(const cairn_world *world, const cairn_character_def *def, float seconds)
{
    const double gain =
        fabs((double)def->gravity_scale) * (double)vec3_length(world->gravity) * (double)seconds;
    return cairn__check_range(gain, 0, MAX_SPEED, "gravity_scale times gravity and seconds");
}

static void begin_move(mover *m, cairn_world *world, const cairn_character_def *def, dvec3 sole,
                       double seconds)
{
    const dvec3 up = dvec3_unit_or(dvec3_from(def->up), (dvec3){0, 1, 0});
    const dvec3 across = dvec3_perpendicular(up);
    const double radius = def->radius;
    *m = (mover){.world = world,
                 .def = def,
                 .scope = scope_of(world, &def->filter),
                 .seconds = seconds,
                 .skin = SKIN * radius,
                 .upright = {across, up, dvec3_cross(across, up)},
                 .up = up,
                 .least_cosine = cairn__cos(def->max_slope) - SLOPE_SLACK,
                 .sole = sole,
                 .impulse_left = (double)def->strength * seconds,
                 .obstacle = miss_at(0)};
    cairn__capsule_init(&m->capsule, radius - m->skin, 0.5 * (double)def->height - radius);
}

/* Moves by any displacement, along whatever is in the way. */
static void glide(mover *m, dvec3 by)
{
    slide_planes planes = {.count = 0};
    dvec3 way = by;
    double left = 1;
    for (int i = 0; i < MAX_SLIDE_PLANES; i++) {
        const world_hit hit = cairn__mover_advance(m, dvec3_scale(way, left));
        if (hit.body == NONE) return;
        left *= 1 - hit.distance;
        way = cairn__deflect(&planes, hit.normal, by);
    }
}

/* Goes where the ground has taken it since the last move, and returns the ground's velocity. */
static dvec3 ride(mover *m, cairn_character *character, world_hit *ground)
{
    const body *b = &m->world->bodies.items[ground->body];
    const cairn_pose pose = body_pose(b);
    const transform then = transform_from_pose(character->ground_pose),
                    now = transform_from_pose(pose);

    /* The centre of its foot stays a radius from the ground, however that tilts. */
    const dvec3 foot = dvec3_along(m->sole, m->up, m->def->radius);
    const dvec3 arm = dvec3_sub(foot, then.position), local = dmat3_unapply(&then.rotation, arm);
    const dvec3 swing =
        dvec3_sub(dmat3_apply(&now.rotation, local), dmat3_apply(&then.rotation, local));
    const dvec3 by = dvec3_add(dvec3_sub(now.position, then.position), swing);
    m->scope.also_ignored = ground->body;
    glide(m, by);
    m->scope.also_ignored = NONE;
    ground->point = dvec3_add(ground->point, by);

    const quat turn = quat_mul(pose.rotation, quat_inverse(character->ground_pose.rotation));
    const double sine = rise_of(m, (dvec3){turn.x, turn.y, turn.z});
    character->turn = (float)(2 * cairn__atan2(turn.w < 0 ? -sine : sine, fabsf(turn.w)));
    return dvec3_scale(by, 1 / m->seconds);
}

/* Follows the ground down a slope or a step. False if it has walked off. */
static bool keep_to_ground(mover *m, double walked, world_hit *ground)
{
    const dvec3 start = m->sole;
    const double steepness = sqrt(max_double(1 - m->least_cosine * m->least_cosine, 0));
    const double drop =
        (double)m->def->step_height + walked * steepness / m->least_cosine + 2 * m->skin;
    world_hit below = cairn__mover_advance(m, dvec3_scale(m->up, -drop));
    /* It may have slid a radius down round an edge already, which counts towards the drop. */
    const bool is_near = below.distance * drop <= 2 * m->skin ||
                         rise_of(m, dvec3_sub(ground->point, below.point)) <= drop;
    if (is_near && cairn__mover_can_stand(m, &below)) {
        *ground = below;
        return true;
    }
    m->sole = start;
    return false;
}

/* Moves under gravity until it lands, and leaves the velocity that it has at the end. */
static cairn_footing fall(mover *m, dvec3 *velocity, double gravity, world_hit *ground)
{
    const dvec3 gain = dvec3_scale(m->up, gravity * m->seconds), start = m->sole;
    const dvec3 by = dvec3_scale(dvec3_along(*velocity, gain, 0.5), m->seconds);
    const dvec3 unhindered = *velocity = dvec3_add(*velocity, gain);
    slide_planes planes = {.count = 0}, same_planes = planes;
    dvec3 way = by;
    double left = 1;
    *ground = miss_at(0);
    for (int i = 0; i < MAX_SLIDE_PLANES; i++) {
        world_hit hit = cairn__mover_advance(m, dvec3_scale(way, left));
        if (hit.body == NONE) break;
        left *= 1 - hit.distance;
        if (rise_of(m, by) <= 0 && cairn__mover_can_stand(m, &hit)) {
            *ground = hit;
            return CAIRN_FOOTING_GROUND;
        }
        if (rise_of(m, hit.normal) > LEAST_FOOTHOLD)
            *ground = hit;
        else
            cairn__mover_push(m, &hit, unhindered);
        way = cairn__deflect(&planes, hit.normal, by);
        *velocity = cairn__deflect(&same_planes, hit.normal, unhindered);
    }
    if (ground->body == NONE) return CAIRN_FOOTING_AIR;
    const bool is_wedged = planes.count > 1 && rise_of(m, by) < 0 &&
                           rise_of(m, way) > WEDGED * rise_of(m, by) &&
                           rise_of(m, dvec3_sub(start, m->sole)) < m->skin;
    return is_wedged ? CAIRN_FOOTING_GROUND : CAIRN_FOOTING_STEEP;
}

static void weigh_on(const mover *m, const world_hit *ground, double gravity)
{
    const body *b = &m->world->bodies.items[ground->body];
    const double weight = gravity * min_double(m->def->mass, MOST_LOAD * (double)b->mass);
    if (body_is_dynamic(b) && weight < 0)
        cairn_body_add_force(m->world, body_handle(m->world, ground->body),
                             vec3_from(dvec3_scale(m->up, weight)), &ground->point);
}

/* What it stood on after the last move, if that is still there. */
static world_hit last_ground(const cairn_world *world, const cairn_character *character)
{
    const cairn_hit *ground = &character->ground;
    if (character->footing != CAIRN_FOOTING_GROUND || !cairn_body_is_valid(world, ground->body) ||
        !cairn_body_is_enabled(world, ground->body))
        return miss_at(0);
    return (world_hit){.body = (int)handle_index(ground->body.id), .point = ground->point};
}

static dvec3 belt_velocity(const mover *m, const world_hit *ground)
{
    const body *b = &m->world->bodies.items[ground->body];
    return level_part(m, dvec3_from(quat_apply(b->rotation, b->surface.velocity)));
}

static void move(mover *m, cairn_character *character, dvec3 walk)
{
    const double gravity =
        (double)m->def->gravity_scale * rise_of(m, dvec3_from(m->world->gravity));
    dvec3 velocity = dvec3_from(character->free_velocity), carried = {0, 0, 0};
    world_hit ground = last_ground(m->world, character);
    character->turn = 0;
    if (ground.body != NONE) {
        const dvec3 belt = belt_velocity(m, &ground);
        carried = dvec3_add(ride(m, character, &ground), belt);
        walk = dvec3_add(walk, belt);
    }
    cairn__mover_get_clear(m);

    const bool is_afoot = ground.body != NONE && rise_of(m, velocity) <= 0;
    const dvec3 stride =
        dvec3_scale(level_part(m, is_afoot ? dvec3_add(walk, velocity) : walk), m->seconds);
    cairn__mover_walk(m, stride, is_afoot ? &ground : NULL);
    if (is_afoot && keep_to_ground(m, dvec3_length(stride), &ground)) {
        character->footing = CAIRN_FOOTING_GROUND;
    } else {
        dvec3 falling = is_afoot ? (dvec3){0, 0, 0} : velocity;
        character->footing = fall(m, &falling, gravity, &ground);
        /* The ground has carried it through this move already. */
        velocity = dvec3_add(dvec3_add(falling, carried),
                             is_afoot ? level_part(m, velocity) : (dvec3){0, 0, 0});
    }

    const bool stands = character->footing == CAIRN_FOOTING_GROUND;
    if (stands) weigh_on(m, &ground, gravity);
    ground.distance = 0;
    character->free_velocity = stands ? (vec3){0, 0, 0} : vec3_from(velocity);
    character->ground = public_hit(m->world, &ground);
    character->ground_pose =
        stands ? body_pose(&m->world->bodies.items[ground.body]) : (cairn_pose){0};
}

cairn_status cairn_character_move(cairn_world *world, const cairn_character_def *def,
                                  cairn_character *character, cairn_vec3 walk, float seconds)
{
    if (!check_pointer(world, "world") || !check_def(def) || !check_character(character) ||
        !check_speed(walk, "the size of walk") ||
        !cairn__check_range(seconds, MIN_STEP, LONGEST_MOVE, "seconds") ||
        !check_fall(world, def, seconds))
        return CAIRN_ERROR_ARGUMENT;
    mover m;
    begin_move(&m, world, def, character->position, seconds);
    move(&m, character, dvec3_from(walk));
    character->velocity =
        vec3_from(dvec3_scale(dvec3_sub(m.sole, character->position), 1 / m.seconds));
    character->position = m.sole;
    character->obstacle = public_hit(world, &m.obstacle);
    return CAIRN_OK;
}
