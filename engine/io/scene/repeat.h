/* A body's "repeat": rows of copies, rows of those rows, and joints between neighbours. */
#ifndef CAIRN_ENGINE_IO_SCENE_REPEAT_H
#define CAIRN_ENGINE_IO_SCENE_REPEAT_H

#include "base/dvec3.h"
#include "engine/io/scene/scene.h"

typedef struct copy_link {
    const joint_form *form;
    int a, b; /* places among the copies */
} copy_link;

/* In scratch memory. */
typedef struct copies {
    LIST(cairn_pose) motions; /* each carries the body as written to one of its copies */
    LIST(copy_link) links;
} copies;

/* Makes one copy for a body with no "repeat", and refuses to make more than `room`. */
bool cairn__read_repeat(entry *body, dvec3 position, int room, copies *made);

/* Adds the joints, once the copies are the scene's bodies from `first` on. */
bool cairn__join_copies(entry *body, const copies *made, int first, scene_parts *parts);

static inline dvec3 point_after(cairn_pose motion, dvec3 point)
{
    const transform carried = transform_from_pose(motion);
    return transform_apply(&carried, point);
}

static inline cairn_pose pose_after(cairn_pose motion, cairn_pose pose)
{
    return (cairn_pose){point_after(motion, pose.position),
                        quat_mul(motion.rotation, pose.rotation)};
}

#endif
