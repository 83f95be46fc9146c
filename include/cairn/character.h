/* A character mover: an upright capsule that slides along walls, climbs steps, respects a slope
 * limit, rides platforms and pushes things. It is no body, and the world does not know of it. */
#ifndef CAIRN_CHARACTER_H
#define CAIRN_CHARACTER_H

#include <cairn/query.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a character is like. It may change from move to move, as when it crouches. */
typedef struct cairn_character_def {
    float radius, height; /* metres; the height is from sole to crown, and at least two radii */
    cairn_vec3 up;        /* of any length but zero */
    float max_slope;      /* the steepest ground it stands on, in radians below pi / 2 */
    float step_height;    /* the tallest step it walks up or down, metres */
    float gravity_scale;  /* times the world's gravity along `up` */
    float mass;           /* kg, with which it weighs on dynamic bodies */
    float strength;       /* the most force it pushes them with, N */
    cairn_query_filter filter;
} cairn_character_def;

/* 1.8 m tall, 0.3 m in radius and 70 kg, for slopes of 50 degrees and steps of 0.35 m, pushing with
 * 500 N. */
CAIRN_API cairn_character_def cairn_character_defaults(void);

/* What a character has underfoot. */
typedef enum cairn_footing {
    CAIRN_FOOTING_AIR = 0,
    CAIRN_FOOTING_GROUND,
    CAIRN_FOOTING_STEEP /* sliding down what it cannot stand on */
} cairn_footing;

/* All of a character's state: copy it to save it. To start one or to teleport it, zero this and set
 * the position. */
typedef struct cairn_character {
    cairn_dvec3 position; /* of its sole */
    /* The velocity that it keeps without walking, m/s: its fall, and that of a platform it has
     * left. Landing clears it. To jump, add to it along `up`. */
    cairn_vec3 free_velocity;

    /* What the last move came to. */
    cairn_vec3 velocity; /* in the world, m/s */
    float turn;          /* radians about `up` that the ground turned it; add them to its heading */
    cairn_footing footing;
    cairn_hit ground;       /* zero in the air */
    cairn_pose ground_pose; /* of that body, by which the next move knows how far it has gone */
    cairn_hit obstacle;     /* what it last walked or jumped into during the move, or zero */
} cairn_character;

/* Moves a character for `seconds`, a microsecond or more, once after each step of the world. `walk`
 * is the velocity it wants over the ground, m/s; the part along `up` is left out. The only changes
 * to the world are to the dynamic bodies that it pushes or stands on. */
CAIRN_API cairn_status cairn_character_move(cairn_world *world, const cairn_character_def *def,
                                            cairn_character *character, cairn_vec3 walk,
                                            float seconds);

#ifdef __cplusplus
}
#endif
#endif
