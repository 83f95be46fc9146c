/* The shapes of a scene or query file. A new type is a reader and a row in the table in shapes.c.
 */
#ifndef CAIRN_ENGINE_IO_SCENE_SHAPES_H
#define CAIRN_ENGINE_IO_SCENE_SHAPES_H

#include "engine/io/scene/entry.h"

/* Asks for the type's keys, calls cairn__entry_done, then builds with `e->doc->load`'s allocator.
 * If it returns NULL and no error stands, the library's last error is reported at the entry. */
typedef cairn_shape *shape_reader(entry *e);

/* Builds everything under the top entry's "shapes". */
bool cairn__read_shapes(entry *top);

/* The shape that `name` has under "shapes", borrowed. `name` is, or is within, the key's value. */
const cairn_shape *cairn__shape_named(entry *e, const char *key, const json_t *name);

/* A shape within another, borrowed: the one that the entry's "shape" names, or else the one that
 * its "type" describes. This finishes the entry, so ask for its other keys first. */
const cairn_shape *cairn__entry_shape(entry *e);

/* The file that "mesh" names, times "scale", in scratch memory. It may be a point cloud. */
bool cairn__key_mesh(entry *e, need needed, cairn_mesh_file *mesh);

cairn_shape *cairn__read_ellipsoid(entry *e);
cairn_shape *cairn__read_superquadric(entry *e);
cairn_shape *cairn__read_smooth_hull(entry *e);
cairn_shape *cairn__read_revolved(entry *e);
cairn_shape *cairn__read_sdf(entry *e);
cairn_shape *cairn__read_mesh(entry *e);
cairn_shape *cairn__read_heightfield(entry *e);
cairn_shape *cairn__read_compound(entry *e);

#endif
