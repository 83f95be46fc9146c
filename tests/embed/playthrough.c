/* Plays Bunny Run from start to finish with no window, through the controls alone. It is built in
 * the game's own project, against the installed package, and so uses no test library. */
#include "demos/embed/game.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* No part of the level takes longer than this many steps. */
enum { PATIENCE = 15 * 60 };

static void expect(const game *play, bool holds, const char *what)
{
    if (holds) return;
    const cairn_dvec3 at = play->player.position;
    fprintf(stderr, "step %d, at (%.2f, %.2f, %.2f): expected %s (last error: %s)\n", play->steps,
            at.x, at.y, at.z, what, cairn_last_error());
    exit(EXIT_FAILURE);
}

static void hold(game *play, controls input, int steps)
{
    for (int i = 0; i < steps; i++) expect(play, game_step(play, input) == CAIRN_OK, "a step");
}

static void walk_to(game *play, double x, double z)
{
    for (int i = 0; i < PATIENCE; i++) {
        const double dx = x - play->player.position.x, dz = z - play->player.position.z;
        if (fabs(dx) + fabs(dz) < 0.1) return;
        hold(play, (controls){.x = (float)(5 * dx), .z = (float)(5 * dz)}, 1);
    }
    expect(play, false, "to arrive");
}

static void wait_for_ferry(game *play, double x)
{
    for (int i = 0; i < PATIENCE; i++) {
        if (fabs(cairn_body_pose(play->world, play->parts.ferry).position.x - x) < 0.01) return;
        hold(play, (controls){0}, 1);
    }
    expect(play, false, "the ferry to come");
}

static bool stands_at_height(const game *play, double y)
{
    return play->player.footing == CAIRN_FOOTING_GROUND && fabs(play->player.position.y - y) < 0.05;
}

static int crates_above(const game *play, double y)
{
    int count = 0;
    for (int i = 0; i < CRATE_COUNT; i++)
        count += cairn_body_centre(play->world, play->parts.crates[i]).y > y;
    return count;
}

static void fall_in_the_lake(game *play)
{
    hold(play, (controls){.use = true}, 1);
    expect(play, !play->carrying, "the bunny to be out of reach");
    for (int i = 0; i < PATIENCE && play->falls == 0; i++) hold(play, (controls){.z = 1}, 1);
    hold(play, (controls){0}, 10);
    expect(play, play->falls == 1 && stands_at_height(play, 0), "to be fished out");
    hold(play, (controls){.jump = true}, 20);
    expect(play, play->player.position.y > 0.7 && play->player.position.y < 1,
           "one jump, and none in the air");
}

static void reach_the_bunny(game *play)
{
    hold(play, (controls){0}, 60);
    walk_to(play, 8, 2);
    expect(play, stands_at_height(play, 0.75), "to have climbed the steps");
    hold(play, (controls){.x = 1}, 60);
    expect(play, play->player.position.x < 9, "the wall to be in the way");

    walk_to(play, 7.5, 0);
    expect(play, crates_above(play, 2) == CRATE_COLUMNS && play->crate_hits == 0,
           "the stack to stand");
    walk_to(play, 12, 0);
    hold(play, (controls){0}, 60);
    expect(play, crates_above(play, 2) < CRATE_COLUMNS && play->crate_hits > 0,
           "the stack to fall");

    const cairn_dvec3 bunny = cairn_body_centre(play->world, play->parts.bunny);
    walk_to(play, bunny.x - 0.6, bunny.z + 0.8);
    hold(play, (controls){.use = true}, 1);
    expect(play, play->carrying, "to pick the bunny up");
}

static void cross_the_lake(game *play)
{
    walk_to(play, 15.4, -0.8);
    wait_for_ferry(play, 22.75);
    wait_for_ferry(play, 17.25);
    walk_to(play, 17.2, -0.5);
    wait_for_ferry(play, 22.75);
    expect(play,
           play->player.ground.body.id == play->parts.ferry.id &&
               fabs(play->player.position.x - 22.7) < 0.2,
           "to be carried over, standing still");
    walk_to(play, 25, 0);
}

static void deliver_the_bunny(game *play)
{
    walk_to(play, 30.3, 0);
    hold(play, (controls){0}, 30);
    expect(play, stands_at_height(play, 1.51), "to have climbed the ramp");
    expect(play, play->carrying && !play->won, "no win while the bunny is held");
    hold(play, (controls){.use = true}, 1);
    hold(play, (controls){0}, 90);
    expect(play, play->won && play->bunny_in_goal && play->falls == 1, "to win");
}

/* Returns the world's hash at the end. */
static uint64_t play_through(void)
{
    game play;
    expect(&play, game_start(&play), "the game to start");
    fall_in_the_lake(&play);
    reach_the_bunny(&play);
    cross_the_lake(&play);
    deliver_the_bunny(&play);
    printf("won in %d steps\n", play.steps);
    const uint64_t hash = cairn_world_hash(play.world);
    game_release(&play);
    return hash;
}

int main(void)
{
    const uint64_t first = play_through();
    if (play_through() == first) return EXIT_SUCCESS;
    fputs("the same controls gave a different world\n", stderr);
    return EXIT_FAILURE;
}
