/* A scene as it is put together, and the readers of its parts. */
#ifndef CAIRN_ENGINE_IO_SCENE_SCENE_H
#define CAIRN_ENGINE_IO_SCENE_SCENE_H

#include "engine/io/scene/entry.h"

enum { MAX_SCENE_BODIES = 2000000, MAX_SCENE_JOINTS = 2000000 };

/* In the order of cairn_freedom, and of the CAIRN_LOCK_* bits. */
static const char *const FREEDOM_NAMES[] = {"move_x", "move_y", "move_z", "turn_x",
                                            "turn_y", "turn_z", NULL};

/* The entry that made a body or a joint, for errors that only a world can find. */
typedef struct origin {
    const char *list;
    int index;
} origin;

/* All in the document's `kept`. */
typedef struct scene_parts {
    LIST(cairn_scene_body) bodies;
    LIST(cairn_scene_joint) joints;
    LIST(origin) body_origins, joint_origins;
    origin reading;
} scene_parts;

/* Reads and finishes an entry of "bodies", and adds its copies and the joints between them. */
bool cairn__read_body(entry *e, scene_parts *parts);

/* A joint's keys, without its bodies. */
typedef struct joint_form {
    cairn_joint_def def;
    bool has_anchor, has_anchor_b;
} joint_form;

/* Reads a joint's other keys, and finishes the entry. */
bool cairn__read_joint_form(entry *e, joint_form *form);

/* Joins two bodies, where -1 is the world. Anchors that the form lacks come from the bodies. */
bool cairn__add_joint(entry *e, scene_parts *parts, const joint_form *form, int a, int b);

/* Reads the `count` entries of the top entry's "joints". */
bool cairn__read_joints(entry *top, int count, scene_parts *parts);

static inline void key_user_data(entry *e, uint64_t *result)
{
    int64_t number = 0;
    if (cairn__key_int64(e, "user_data", KEY_OPTIONAL, RANGE_NOT_NEGATIVE, &number))
        *result = (uint64_t)number;
}

#endif
