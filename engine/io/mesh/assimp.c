/* Other formats, through Assimp. It reads by way of Cairn's own files, so that a model's buffers
 * meet the same limits and reach the caller's `opening`. */
#include "engine/io/mesh/mesh.h"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/scene.h>
#include <string.h>

enum { MAX_NODE_DEPTH = 512 };

typedef struct open_file {
    struct aiFile calls;
    const char *bytes;
    size_t size, at;
} open_file;

/* Assimp opens a file many times, to probe it, so each is read once and kept. */
typedef struct file_cache {
    mesh_draft *mesh;
    LIST(contents) files;
    bool out_of_memory;
} file_cache;

static size_t file_read(struct aiFile *calls, char *buffer, size_t size, size_t count)
{
    open_file *file = (open_file *)calls;
    if (size == 0 || count == 0) return 0;
    if (count > (file->size - file->at) / size) count = (file->size - file->at) / size;
    memcpy(buffer, file->bytes + file->at, count * size);
    file->at += count * size;
    return count;
}

static size_t file_tell(struct aiFile *calls)
{
    return ((open_file *)calls)->at;
}

static size_t file_size(struct aiFile *calls)
{
    return ((open_file *)calls)->size;
}

static enum aiReturn file_seek(struct aiFile *calls, size_t offset, enum aiOrigin from)
{
    open_file *file = (open_file *)calls;
    const size_t at = offset + (from == aiOrigin_SET   ? 0
                                : from == aiOrigin_CUR ? file->at
                                                       : file->size);
    if (at > file->size) return aiReturn_FAILURE;
    file->at = at;
    return aiReturn_SUCCESS;
}

static const contents *cached(file_cache *cache, const char *path)
{
    for (int i = 0; i < cache->files.count; i++)
        if (strcmp(cache->files.items[i].path, path) == 0) return &cache->files.items[i];

    arena *memory = &cache->mesh->memory;
    const char *kept = cairn__arena_copy(memory, path, strlen(path) + 1);
    contents file;
    if (kept && cairn__file_read(kept, MAX_FILE_SIZE, cache->mesh->load, memory, &file) &&
        LIST_PUSH(memory, cache->files, file))
        return &cache->files.items[cache->files.count - 1];
    cache->out_of_memory |= cairn_last_status() == CAIRN_ERROR_MEMORY;
    return NULL;
}

static struct aiFile *file_open(struct aiFileIO *system, const char *path, const char *mode)
{
    file_cache *cache = (file_cache *)(void *)system->UserData;
    const contents *file = mode[0] == 'r' ? cached(cache, path) : NULL;
    if (!file) return NULL;
    const open_file opened = {.calls = {.ReadProc = file_read,
                                        .TellProc = file_tell,
                                        .FileSizeProc = file_size,
                                        .SeekProc = file_seek},
                              .bytes = file->bytes,
                              .size = file->size};
    open_file *kept = cairn__arena_copy(&cache->mesh->memory, &opened, sizeof opened);
    cache->out_of_memory |= !kept;
    return kept ? &kept->calls : NULL;
}

/* The arena frees it. */
static void file_close(struct aiFileIO *system, struct aiFile *file)
{
    (void)system;
    (void)file;
}

/* Its matrix may scale, shear and mirror as well as turn. */
static transform transform_of(const struct aiMatrix4x4 *m)
{
    return (transform){.rotation = {dvec3_from((vec3){m->a1, m->b1, m->c1}),
                                    dvec3_from((vec3){m->a2, m->b2, m->c2}),
                                    dvec3_from((vec3){m->a3, m->b3, m->c3})},
                       .position = dvec3_from((vec3){m->a4, m->b4, m->c4})};
}

static bool add_part(mesh_draft *mesh, const struct aiMesh *part, const transform *place)
{
    const uint32_t first = (uint32_t)mesh->vertices.count;
    for (unsigned i = 0; i < part->mNumVertices; i++) {
        const struct aiVector3D v = part->mVertices[i];
        if (!cairn__mesh_add_vertex(mesh,
                                    transform_apply(place, dvec3_from((vec3){v.x, v.y, v.z}))))
            return false;
    }
    const dmat3 *m = &place->rotation;
    const bool mirrored = dvec3_dot(dvec3_cross(m->x, m->y), m->z) < 0;
    for (unsigned i = 0; i < part->mNumFaces; i++) {
        const struct aiFace *face = &part->mFaces[i];
        for (unsigned k = 0; k < face->mNumIndices; k++) {
            const unsigned index = face->mIndices[mirrored ? face->mNumIndices - 1 - k : k];
            if (index >= part->mNumVertices)
                return IO_FAIL(CAIRN_ERROR_FORMAT, NULL, "a face uses a vertex that is not there");
            if (!cairn__mesh_add_corner(mesh, first + index)) return false;
        }
        if (!cairn__mesh_end_polygon(mesh)) return false;
    }
    return true;
}

static bool add_node(mesh_draft *mesh, const struct aiScene *scene, const struct aiNode *node,
                     const transform *parent, int depth)
{
    if (depth > MAX_NODE_DEPTH)
        return IO_FAIL(CAIRN_ERROR_LIMIT, NULL, "nodes are nested past the limit of %d",
                       MAX_NODE_DEPTH);
    const transform local = transform_of(&node->mTransformation);
    const transform place = transform_mul(parent, &local);
    for (unsigned i = 0; i < node->mNumMeshes; i++) {
        if (node->mMeshes[i] >= scene->mNumMeshes)
            return IO_FAIL(CAIRN_ERROR_FORMAT, NULL, "a node uses a mesh that is not there");
        if (!add_part(mesh, scene->mMeshes[node->mMeshes[i]], &place)) return false;
    }
    for (unsigned i = 0; i < node->mNumChildren; i++)
        if (!add_node(mesh, scene, node->mChildren[i], &place, depth + 1)) return false;
    return true;
}

bool cairn__read_with_assimp(mesh_draft *mesh)
{
    const char *path = mesh->file.path;
    file_cache cache = {.mesh = mesh};
    if (!LIST_PUSH(&mesh->memory, cache.files, mesh->file)) return IO_FAIL_AT(path);

    struct aiFileIO system = {file_open, file_close, (char *)&cache};
    const struct aiScene *scene = aiImportFileEx(path, 0, &system);
    const transform identity = {.rotation = dmat3_identity()};
    bool done;
    if (cache.out_of_memory)
        done = IO_FAIL(CAIRN_ERROR_MEMORY, path, "out of memory");
    else if (!scene || !scene->mRootNode)
        done = IO_FAIL(CAIRN_ERROR_FORMAT, path, "Assimp cannot read it: %s", aiGetErrorString());
    else
        done = add_node(mesh, scene, scene->mRootNode, &identity, 0) || IO_FAIL_AT(path);
    aiReleaseImport(scene);
    return done;
}
