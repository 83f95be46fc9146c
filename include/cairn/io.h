/* Scene, query and mesh files. This is a library of its own, cairn::io. Paths are in UTF-8. An
 * error gives the file, the place in it and the cause, through cairn_last_error. */
#ifndef CAIRN_IO_H
#define CAIRN_IO_H

#include <cairn/joint.h>

/* As CAIRN_API, for this library. */
#if defined(_WIN32) && defined(CAIRN_IO_EXPORTS)
#define CAIRN_IO_API __declspec(dllexport)
#elif defined(_WIN32)
#define CAIRN_IO_API
#else
#define CAIRN_IO_API CAIRN_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* How to load a file. Wherever one is asked for, NULL means the defaults. */
typedef struct cairn_load_def {
    /* Told of each file before it is opened, even if the load then fails: the files to watch for
     * changes. `path` is borrowed. May be NULL. */
    void (*opening)(void *context, const char *path);
    /* Told how far a shape's baking has got, from 0 to 1. False cancels the load. May be NULL. */
    bool (*progress)(void *context, float fraction);
    void *context;
    cairn_threads threads;     /* for baking */
    cairn_allocator allocator; /* for all but what Jansson and Assimp hold during the call */
} cairn_load_def;

/* No callbacks, one thread, and the C library's memory. */
CAIRN_IO_API cairn_load_def cairn_load_defaults(void);

/* Triangles in the file's own units, with polygons split and node transforms applied. Nothing is
 * welded or repaired. A point cloud has no triangles; any other mesh has no unused vertex. */
typedef struct cairn_mesh_file {
    const cairn_vec3 *vertices;
    const uint32_t *indices; /* three for each triangle */
    int vertex_count, triangle_count;
} cairn_mesh_file;

/* Reads OBJ, STL or PLY; with Assimp, also glTF, FBX and others. Destroy the result when done. */
CAIRN_IO_API cairn_mesh_file *cairn_mesh_file_load(const char *path, const cairn_load_def *def);

/* Frees the mesh and its arrays. NULL is ignored. */
CAIRN_IO_API void cairn_mesh_file_destroy(cairn_mesh_file *mesh);

/* A body of a scene. The scene owns its shape and its name. */
typedef struct cairn_scene_body {
    cairn_body_def def;
    const char *name; /* "" if it has none */
    bool has_colour;
    cairn_vec3 colour; /* sRGB, each from 0 to 1 */
} cairn_scene_body;

/* A joint of a scene. */
typedef struct cairn_scene_joint {
    cairn_joint_def def; /* with null bodies */
    int a, b;            /* places in the scene's bodies; -1 is the world */
} cairn_scene_joint;

/* What a scene file holds, with its repeats written out. It owns all that it points to. */
typedef struct cairn_scene {
    const char *title, *description; /* "" if it has none */
    cairn_world_def world; /* the defaults, with the file's gravity, sleep and hit speed */
    float timestep;        /* s */
    int steps;
    const cairn_scene_body *bodies;
    const cairn_scene_joint *joints;
    int body_count, joint_count;
    bool has_camera;
    cairn_dvec3 camera_position, camera_target;
} cairn_scene;

/* Reads a scene and builds its shapes. Destroy it when done; its worlds may outlive it. */
CAIRN_IO_API cairn_scene *cairn_scene_load(const char *path, const cairn_load_def *def);

/* Frees the scene, and releases its shapes. NULL is ignored. */
CAIRN_IO_API void cairn_scene_destroy(cairn_scene *scene);

/* A new world with the scene's bodies and joints, for the caller to destroy. `def` is NULL for
 * `scene->world`, or else a copy of that with other threads, say. `bodies` and `joints` are NULL,
 * or have room for the handles, which come in the scene's order. */
CAIRN_IO_API cairn_world *cairn_scene_create_world(const cairn_scene *scene,
                                                   const cairn_world_def *def, cairn_body *bodies,
                                                   cairn_joint *joints);

/* The placed pairs of a query file. It owns them and their shapes. */
typedef struct cairn_pair_file {
    const cairn_pair_def *pairs;
    int pair_count;
} cairn_pair_file;

/* Reads a query file and builds its shapes. Destroy it when done. */
CAIRN_IO_API cairn_pair_file *cairn_pair_file_load(const char *path, const cairn_load_def *def);

/* Frees the pairs, and releases their shapes. NULL is ignored. */
CAIRN_IO_API void cairn_pair_file_destroy(cairn_pair_file *file);

/* A file's bytes, followed by a zero that `size` does not count. */
typedef struct cairn_file {
    const void *bytes;
    size_t size;
} cairn_file;

/* Reads a whole file, of up to 2 GB. Destroy the result when done. */
CAIRN_IO_API cairn_file *cairn_file_load(const char *path, const cairn_load_def *def);

/* Frees the file and its bytes. NULL is ignored. */
CAIRN_IO_API void cairn_file_destroy(cairn_file *file);

/* Writes a file whole, or else leaves what was there. */
CAIRN_IO_API cairn_status cairn_file_save(const char *path, const void *bytes, size_t size);

/* The same, for a file that is written a piece at a time. Nothing shows at its path until the
 * writer is committed, unless that is a pipe or a device. */
typedef struct cairn_writer cairn_writer;

/* A writer, for the caller to commit or discard. */
CAIRN_IO_API cairn_writer *cairn_writer_create(const char *path);

/* Appends `size` bytes. After a failure, every later write and the commit fail too. */
CAIRN_IO_API cairn_status cairn_writer_write(cairn_writer *writer, const void *bytes, size_t size);

/* Puts the file in place. The writer is freed, whether that works or not. */
CAIRN_IO_API cairn_status cairn_writer_commit(cairn_writer *writer);

/* Frees the writer, and drops what it wrote. NULL is ignored. */
CAIRN_IO_API void cairn_writer_discard(cairn_writer *writer);

#ifdef __cplusplus
}
#endif
#endif
