/* Finding the name that someone meant to type. */
#ifndef CAIRN_ENGINE_IO_SCENE_SUGGEST_H
#define CAIRN_ENGINE_IO_SCENE_SUGGEST_H

/* Starts as `{.typed = name}`. */
typedef struct suggestion {
    const char *typed;
    const char *nearest;
    int distance;
    char offered[256]; /* the names so far, as many as fit */
    char text[320];
} suggestion;

void cairn__suggest_offer(suggestion *s, const char *name);

/* The end of a message: the nearest name if one is near, or else the choices. */
const char *cairn__suggest_text(suggestion *s);

#endif
