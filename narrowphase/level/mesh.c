/* The triangle mesh. Each item of its tree is one triangle. */
#include "narrowphase/level/making.h"

#include "base/error.h"

#include <cairn/level.h>

enum { MAX_TRIANGLES = 1 << 26, MAX_VERTICES = 3 * MAX_TRIANGLES, LEAF_TRIANGLES = 4 };

typedef struct mesh_shape {
    level_shape level;
    vec3 *vertices;
    uint32_t *indices;
} mesh_shape;

static void read_corners(const level_shape *level, uint32_t triangle, vec3 corners[3])
{
    const mesh_shape *mesh = (const mesh_shape *)level;
    for (uint32_t i = 0; i < 3; i++) corners[i] = mesh->vertices[mesh->indices[3 * triangle + i]];
}

static bool visit_triangle(const level_shape *level, uint32_t item, const aabb *region,
                           piece_visitor *visit, void *context)
{
    level_piece piece = {.key = item};
    read_corners(level, item, piece.corners);
    if (!triangle_meets(piece.corners, region)) return true;
    piece.material = triangle_material(level, item);
    return visit(context, &piece);
}

static bool triangle_bounds(const level_shape *level, uint32_t item, aabb *bounds)
{
    vec3 corners[3];
    read_corners(level, item, corners);
    *bounds = aabb_empty();
    for (int i = 0; i < 3; i++) *bounds = aabb_with_point(bounds, dvec3_from(corners[i]));
    return dvec3_length_squared(triangle_area(corners)) > DBL_MIN;
}

static void destroy(cairn_shape *shape)
{
    const mesh_shape *mesh = (const mesh_shape *)shape;
    cairn__release(&shape->allocator, mesh->vertices);
    cairn__release(&shape->allocator, mesh->indices);
    cairn__level_destroy(shape);
}

static const shape_methods METHODS = {.visit_parts = cairn__level_visit_parts,
                                      .cast_ray = cairn__level_cast_ray,
                                      .tessellate = cairn__level_tessellate,
                                      .destroy = destroy};

cairn_mesh_def cairn_mesh_defaults(void)
{
    return (cairn_mesh_def){0};
}

static bool check_geometry(const cairn_mesh_def *def)
{
    if (!cairn__check_level_count(def->vertex_count, 3, MAX_VERTICES, "vertex_count") ||
        !cairn__check_level_count(def->triangle_count, 1, MAX_TRIANGLES, "triangle_count") ||
        !check_pointer(def->vertices, "vertices") || !check_pointer(def->indices, "indices"))
        return false;
    for (int i = 0; i < def->vertex_count; i++)
        if (!cairn__check_level_point(def->vertices[i], "vertices", i)) return false;
    for (int i = 0; i < 3 * def->triangle_count; i++) {
        if (def->indices[i] < (uint32_t)def->vertex_count) continue;
        cairn__fail(CAIRN_ERROR_ARGUMENT, "indices[%d] is %lu, but vertex_count is %d", i,
                    (unsigned long)def->indices[i], def->vertex_count);
        return false;
    }
    return true;
}

cairn_shape *cairn_shape_mesh(const cairn_mesh_def *def)
{
    if (!check_pointer(def, "def") || !check_geometry(def)) return NULL;
    const material_table table = {def->materials, def->material_count, def->triangle_materials,
                                  def->triangle_count};
    if (!cairn__check_material_table(&table)) return NULL;
    mesh_shape *mesh =
        cairn__shape_allocate(CAIRN_SHAPE_MESH, &METHODS, sizeof *mesh, &def->allocator);
    if (!mesh) return NULL;

    level_shape *level = &mesh->level;
    level->visit_item = visit_triangle;
    level->search = cairn__level_search_tree;
    mesh->vertices =
        cairn__level_keep(level, def->vertices, (size_t)def->vertex_count, sizeof(vec3));
    mesh->indices =
        cairn__level_keep(level, def->indices, 3 * (size_t)def->triangle_count, sizeof(uint32_t));
    if (mesh->vertices && mesh->indices && cairn__level_keep_materials(level, &table) &&
        cairn__level_finish(level, def->triangle_count, LEAF_TRIANGLES, triangle_bounds))
        return &level->base;
    cairn_shape_release(&level->base);
    return NULL;
}
