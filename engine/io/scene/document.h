/* A JSON file being read, and errors that say where in it they are. */
#ifndef CAIRN_ENGINE_IO_SCENE_DOCUMENT_H
#define CAIRN_ENGINE_IO_SCENE_DOCUMENT_H

#include "engine/io/fail.h"
#include "engine/io/file.h"

#include <jansson.h>

typedef LIST(const cairn_shape *) shape_list;

typedef struct document {
    contents file;
    json_t *root;
    cairn_load_def load;
    arena scratch; /* freed when the shape being read is built, or else on closing */
    arena kept;    /* for what the caller gets */
    bool failed;   /* the first error stands, and later reads do nothing */

    shape_list shapes;     /* one reference to each shape built, in `kept` */
    json_t *shape_numbers; /* from a name to its place in `shapes`; null while it is being built */
    int shape_depth;
} document;

/* Parses the file. Close the document whether or not that works. */
bool cairn__document_open(document *doc, const char *path, const cairn_load_def *def);

/* If reading failed, this also frees `kept` and `shapes`. */
void cairn__document_close(document *doc);

/* Frees what a document that was read left to its caller. */
void cairn__document_free_kept(shape_list shapes, arena kept);

/* Records "file:line:column: path.to.key: cause", unless an error stands. `container` is an object
 * or an array in the document; `key`, if not NULL, is one of that object's. */
void cairn__document_fail(document *doc, const json_t *container, const char *key,
                          cairn_status status, const char *format, ...) PRINTF_LIKE(5, 6);

#endif
