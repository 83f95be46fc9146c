#include "engine/io/mesh/mesh.h"

#include "engine/io/mesh/scanner.h"

#include <float.h>
#include <string.h>

static bool fits_floats(dvec3 v)
{
    const double most = FLT_MAX;
    return fabs(v.x) <= most && fabs(v.y) <= most && fabs(v.z) <= most;
}

bool cairn__mesh_add_vertex(mesh_draft *mesh, dvec3 vertex)
{
    if (!fits_floats(vertex))
        return IO_FAIL(CAIRN_ERROR_FORMAT, NULL, "the vertex (%g, %g, %g) is not a finite float",
                       vertex.x, vertex.y, vertex.z);
    if (mesh->vertices.count == MAX_MESH_VERTICES)
        return IO_FAIL(CAIRN_ERROR_LIMIT, NULL, "over the limit of %d vertices", MAX_MESH_VERTICES);
    return LIST_PUSH(&mesh->memory, mesh->vertices, vec3_from(vertex));
}

bool cairn__mesh_add_corner(mesh_draft *mesh, uint32_t vertex)
{
    if (mesh->triangle_count + open_corners(mesh) - 1 > MAX_MESH_TRIANGLES)
        return IO_FAIL(CAIRN_ERROR_LIMIT, NULL, "over the limit of %d triangles",
                       MAX_MESH_TRIANGLES);
    return LIST_PUSH(&mesh->memory, mesh->corners, vertex);
}

bool cairn__mesh_end_polygon(mesh_draft *mesh)
{
    const int count = open_corners(mesh);
    if (count < 3) {
        mesh->corners.count -= count;
        return true;
    }
    mesh->triangle_count += count - 2;
    return LIST_PUSH(&mesh->memory, mesh->polygon_ends, mesh->corners.count);
}

static bool read_format(mesh_draft *mesh)
{
    const char *path = mesh->file.path, *dot = strrchr(path, '.');
    const word extension = {dot ? dot : "", dot ? strlen(dot) : 0};
    if (mesh->file.size == 0) return IO_FAIL(CAIRN_ERROR_FORMAT, path, "the file is empty");
    if (word_is(extension, ".obj")) return cairn__read_obj(mesh);
    if (word_is(extension, ".stl")) return cairn__read_stl(mesh);
    if (word_is(extension, ".ply")) return cairn__read_ply(mesh);
#ifdef CAIRN_HAS_ASSIMP
    return cairn__read_with_assimp(mesh);
#else
    return IO_FAIL(CAIRN_ERROR_UNSUPPORTED, path,
                   "this Cairn was built without Assimp, so it reads only .obj, .stl and .ply");
#endif
}

/* Keeps the order of those that remain. */
static bool drop_unused_vertices(mesh_draft *mesh)
{
    const size_t count = (size_t)mesh->vertices.count;
    uint32_t *places = cairn__arena_take(&mesh->memory, count, sizeof *places);
    if (!places) return false;
    memset(places, 0, count * sizeof *places);
    for (int i = 0; i < mesh->corners.count; i++) places[mesh->corners.items[i]] = 1;

    uint32_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (!places[i]) continue;
        mesh->vertices.items[kept] = mesh->vertices.items[i];
        places[i] = kept++;
    }
    mesh->vertices.count = (int)kept;
    for (int i = 0; i < mesh->corners.count; i++)
        mesh->corners.items[i] = places[mesh->corners.items[i]];
    return true;
}

static bool finish(mesh_draft *mesh, dvec3 scale, arena *memory, cairn_mesh_file *result)
{
    if (mesh->vertices.count == 0) return IO_FAIL(CAIRN_ERROR_FORMAT, NULL, "it has no vertices");
    if (mesh->triangle_count > 0 && !drop_unused_vertices(mesh)) return false;

    vec3 *vertices = cairn__arena_take(memory, (size_t)mesh->vertices.count, sizeof *vertices);
    uint32_t *indices =
        cairn__arena_take(memory, (size_t)mesh->triangle_count, 3 * sizeof *indices);
    if (!vertices || !indices || !cairn__triangulate(mesh, indices)) return false;
    for (int i = 0; i < mesh->vertices.count; i++) {
        const dvec3 scaled = dvec3_mul(dvec3_from(mesh->vertices.items[i]), scale);
        if (!fits_floats(scaled))
            return IO_FAIL(CAIRN_ERROR_ARGUMENT, NULL, "the scale makes it too large for floats");
        vertices[i] = vec3_from(scaled);
    }
    *result = (cairn_mesh_file){vertices, indices, mesh->vertices.count, mesh->triangle_count};
    return true;
}

bool cairn__mesh_read(const char *path, dvec3 scale, const cairn_load_def *load, arena *memory,
                      cairn_mesh_file *result)
{
    mesh_draft mesh = {.load = load, .memory.allocator = load->allocator};
    const bool done = cairn__file_read(path, MAX_FILE_SIZE, load, &mesh.memory, &mesh.file) &&
                      read_format(&mesh) &&
                      (finish(&mesh, scale, memory, result) || IO_FAIL_AT(path));
    cairn__arena_free(mesh.memory);
    return done;
}

typedef struct owned_mesh {
    cairn_mesh_file mesh;
    arena memory;
} owned_mesh;

cairn_mesh_file *cairn_mesh_file_load(const char *path, const cairn_load_def *def)
{
    cairn_load_def load;
    if (!cairn__load_begin(path, def, &load)) return NULL;

    arena memory = {.allocator = load.allocator};
    owned_mesh *owned = cairn__arena_take(&memory, 1, sizeof *owned);
    if (!owned || !cairn__mesh_read(path, (dvec3){1, 1, 1}, &load, &memory, &owned->mesh)) {
        cairn__arena_free(memory);
        return NULL;
    }
    owned->memory = memory;
    return &owned->mesh;
}

void cairn_mesh_file_destroy(cairn_mesh_file *mesh)
{
    if (mesh) cairn__arena_free(((owned_mesh *)mesh)->memory);
}
