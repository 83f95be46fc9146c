/* The level: two islands in a lake. It runs along X, from a yard, up steps, through a gateway full
 * of crates, past the bunny, over the water by ferry, and up a ramp to the goal. */
#ifndef CAIRN_DEMOS_EMBED_LEVEL_H
#define CAIRN_DEMOS_EMBED_LEVEL_H

#include <cairn/cairn.h>

/* What a body is to the game. It is kept as the body's user data. */
typedef enum role {
    ROLE_LAND,
    ROLE_WALL,
    ROLE_TREE,
    ROLE_CRATE,
    ROLE_FERRY,
    ROLE_BUNNY,
    ROLE_PLINTH,
    ROLE_GOAL
} role;

enum { CRATE_COLUMNS = 4, CRATE_ROWS = 4, CRATE_COUNT = CRATE_COLUMNS * CRATE_ROWS };

typedef struct level {
    cairn_body crates[CRATE_COUNT], ferry, bunny, goal;
} level;

extern const cairn_dvec3 PLAYER_START;
extern const cairn_pose BUNNY_START;
extern const double WATER_HEIGHT;

/* False on failure, with the reason in cairn_last_error. */
bool level_build(level *built, cairn_world *world);

/* Where the ferry is due, `seconds` into the game. */
cairn_pose level_ferry_pose(double seconds);

#endif
