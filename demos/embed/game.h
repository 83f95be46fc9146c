/* The rules of Bunny Run. They know nothing of windows, so a test can play. */
#ifndef CAIRN_DEMOS_EMBED_GAME_H
#define CAIRN_DEMOS_EMBED_GAME_H

#include "demos/embed/level.h"

#include <cairn/character.h>

#define GAME_TIMESTEP (1.0f / 60)

/* What the player asks for in one step. */
typedef struct controls {
    float x, z; /* the way to walk, in the world; a length of 1 or more is full speed */
    bool jump;
    bool use; /* pick the bunny up, or put it down */
} controls;

typedef struct game {
    cairn_world *world;
    level parts;
    cairn_character_def build;
    cairn_character player;
    cairn_vec3 facing; /* level, and of unit length */
    int steps;
    int falls;      /* into the lake */
    int crate_hits; /* as the world's hit events count them */
    bool carrying, bunny_in_goal, won;
} game;

/* False on failure, with the reason in cairn_last_error. Release the game either way. */
bool game_start(game *play);
void game_release(game *play);

/* Advances by GAME_TIMESTEP. */
cairn_status game_step(game *play, controls input);

bool game_bunny_in_reach(const game *play);

#endif
