/* Bodies as they are drawn: each with a colour, and its last two poses to blend between. */
#ifndef CAIRN_DEMOS_DRAW_ACTORS_H
#define CAIRN_DEMOS_DRAW_ACTORS_H

#include "demos/draw/picture.h"

#include <cairn/body.h>

typedef struct actor {
    cairn_body body;
    figure latest;
    cairn_pose previous;
} actor;

typedef LIST(actor) actor_list;

/* Returns the new actor, which lasts until the next is added. A sensor is made translucent. */
actor *actors_add(actor_list *actors, const cairn_world *world, cairn_body body, vec4s colour);

/* Call after each step. */
void actors_follow(actor_list *actors, const cairn_world *world);

/* The actor `blend` of the way from its previous pose to its latest. */
figure actor_figure(const actor *who, float blend);

#endif
