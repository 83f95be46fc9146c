/* The rules of Bunny Run. */
#include "demos/embed/game.h"

#include <math.h>

/* Metres a second. */
static const float WALKING_SPEED = 3.6f, JUMPING_SPEED = 4.2f;
/* The share of the way to its new heading that the player turns in a step. */
static const float TURN_PER_STEP = 0.25f;

/* Metres: how near the bunny must be to pick up, and where it is held. */
static const double REACH = 1.5, HOLD_AHEAD = 0.75, HOLD_HEIGHT = 0.9;
/* A held bunny closes on its place at this rate (1/s), up to this speed (m/s). */
static const float HOLD_RATE = 14, FASTEST_HOLD = 8;
/* How far under the water things sink before they are put back, m. */
static const double DROWNING_DEPTH = 2;

bool game_start(game *play)
{
    *play = (game){.world = cairn_world_create(NULL),
                   .build = cairn_character_defaults(),
                   .player.position = PLAYER_START,
                   .facing = {1, 0, 0}};
    play->build.height = 1.5f;
    play->build.radius = 0.35f;
    return play->world && level_build(&play->parts, play->world);
}

void game_release(game *play)
{
    cairn_world_destroy(play->world);
}

static cairn_vec3 offset_between(cairn_dvec3 from, cairn_dvec3 to)
{
    return (cairn_vec3){(float)(to.x - from.x), (float)(to.y - from.y), (float)(to.z - from.z)};
}

static float length_of(cairn_vec3 v)
{
    return sqrtf(v.x * v.x + v.y * v.y + v.z * v.z);
}

static cairn_vec3 scaled(cairn_vec3 v, float factor)
{
    return (cairn_vec3){v.x * factor, v.y * factor, v.z * factor};
}

/* From the bunny to a point at the height of the player's hands, `ahead` metres in front. */
static cairn_vec3 bunny_to_hands(const game *play, double ahead)
{
    const cairn_dvec3 sole = play->player.position;
    const cairn_dvec3 hands = {sole.x + ahead * (double)play->facing.x, sole.y + HOLD_HEIGHT,
                               sole.z + ahead * (double)play->facing.z};
    return offset_between(cairn_body_centre(play->world, play->parts.bunny), hands);
}

bool game_bunny_in_reach(const game *play)
{
    return (double)length_of(bunny_to_hands(play, 0)) < REACH;
}

/* The bunny is steered by its velocity and stays dynamic, so it still bumps into things. */
static void carry_bunny(game *play, bool use)
{
    const bool was_carrying = play->carrying;
    play->carrying = play->carrying != use && game_bunny_in_reach(play);
    play->build.filter.ignored = play->carrying ? play->parts.bunny : (cairn_body){0};
    if (!play->carrying && !was_carrying) return;

    const cairn_vec3 gap = bunny_to_hands(play, HOLD_AHEAD);
    const float rate = fminf(HOLD_RATE, FASTEST_HOLD / fmaxf(length_of(gap), 1e-3f));
    cairn_body_set_velocity(play->world, play->parts.bunny,
                            play->carrying ? scaled(gap, rate) : play->player.velocity);
    cairn_body_set_angular_velocity(play->world, play->parts.bunny, (cairn_vec3){0, 0, 0});
}

static void turn_towards(game *play, cairn_vec3 way)
{
    const cairn_vec3 now = play->facing;
    const float ahead = now.x * way.x + now.z * way.z, aside = now.x * way.z - now.z * way.x;
    const float turn = TURN_PER_STEP * (ahead < 0 ? copysignf(1, aside) : aside);
    const cairn_vec3 turned = {now.x - turn * now.z, 0, now.z + turn * now.x};
    play->facing = scaled(turned, 1 / length_of(turned));
}

static cairn_status move_player(game *play, controls input)
{
    const cairn_vec3 asked = {input.x, 0, input.z};
    const cairn_vec3 way = scaled(asked, 1 / fmaxf(length_of(asked), 1));
    turn_towards(play, way);
    if (input.jump && play->player.footing == CAIRN_FOOTING_GROUND)
        play->player.free_velocity.y += JUMPING_SPEED;
    return cairn_character_move(play->world, &play->build, &play->player,
                                scaled(way, WALKING_SPEED), GAME_TIMESTEP);
}

static bool is_crate(const game *play, cairn_body body)
{
    return cairn_body_user_data(play->world, body) == ROLE_CRATE;
}

static void read_events(game *play)
{
    const cairn_events events = cairn_world_events(play->world);
    for (int i = 0; i < events.hit_count; i++)
        play->crate_hits += is_crate(play, events.hits[i].a) || is_crate(play, events.hits[i].b);
    for (int i = 0; i < events.entered_count; i++)
        if (events.entered[i].visitor.id == play->parts.bunny.id) play->bunny_in_goal = true;
    for (int i = 0; i < events.left_count; i++)
        if (events.left[i].visitor.id == play->parts.bunny.id) play->bunny_in_goal = false;
}

static bool has_drowned(cairn_dvec3 position)
{
    return position.y < WATER_HEIGHT - DROWNING_DEPTH;
}

/* The player and the bunny go back to where they began. Crates stay on the bottom. */
static void fish_out(game *play)
{
    if (has_drowned(play->player.position)) {
        play->player = (cairn_character){.position = PLAYER_START};
        play->falls++;
    }
    if (has_drowned(cairn_body_centre(play->world, play->parts.bunny))) {
        cairn_body_set_pose(play->world, play->parts.bunny, BUNNY_START);
        cairn_body_set_velocity(play->world, play->parts.bunny, (cairn_vec3){0, 0, 0});
    }
    for (int i = 0; i < CRATE_COUNT; i++)
        if (has_drowned(cairn_body_centre(play->world, play->parts.crates[i])))
            cairn_body_set_enabled(play->world, play->parts.crates[i], false);
}

cairn_status game_step(game *play, controls input)
{
    play->steps++;
    cairn_body_move_to(play->world, play->parts.ferry,
                       level_ferry_pose(play->steps * (double)GAME_TIMESTEP), GAME_TIMESTEP);
    carry_bunny(play, input.use);
    cairn_status status = cairn_world_step(play->world, GAME_TIMESTEP);
    if (status == CAIRN_OK) status = move_player(play, input);
    if (status != CAIRN_OK) return status;

    read_events(play);
    fish_out(play);
    play->won |= play->bunny_in_goal && !play->carrying;
    return CAIRN_OK;
}
