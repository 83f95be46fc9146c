/* Checking and copying what a mesh, height field or compound is made from. */
#include "narrowphase/level/making.h"

#include "base/error.h"
#include "base/hash.h"

#include <string.h>

enum { MAX_MATERIALS = UINT8_MAX + 1 };

bool cairn__check_level_count(int64_t count, int least, int most, const char *name)
{
    if (count >= least && count <= most) return true;
    cairn__fail(count < least ? CAIRN_ERROR_ARGUMENT : CAIRN_ERROR_LIMIT,
                "%s must be from %d to %d, not %.0f", name, least, most, (double)count);
    return false;
}

static bool refuse_element(const char *name, int index)
{
    cairn__fail(CAIRN_ERROR_ARGUMENT, "%s[%d]: %s", name, index, cairn_last_error());
    return false;
}

static bool check_coordinate(float value)
{
    return cairn__check_range(value, -MAX_SHAPE_SIZE, MAX_SHAPE_SIZE, "a coordinate");
}

bool cairn__check_level_point(vec3 point, const char *name, int index)
{
    return (check_coordinate(point.x) && check_coordinate(point.y) && check_coordinate(point.z)) ||
           refuse_element(name, index);
}

bool cairn__check_level_material(cairn_material material, const char *name, int index)
{
    return (cairn__check_range(material.friction, 0, MAX_FRICTION, "friction") &&
            cairn__check_range(material.restitution, 0, 1, "restitution")) ||
           refuse_element(name, index);
}

bool cairn__check_material_table(const material_table *table)
{
    if (!cairn__check_level_count(table->count, 0, MAX_MATERIALS, "material_count") ||
        (table->count > 0 && !check_pointer(table->materials, "materials")))
        return false;
    for (int i = 0; i < table->count; i++)
        if (!cairn__check_level_material(table->materials[i], "materials", i)) return false;
    for (int i = 0; table->of_triangles && i < table->triangle_count; i++) {
        if (table->of_triangles[i] < table->count) continue;
        cairn__fail(CAIRN_ERROR_ARGUMENT, "triangle_materials[%d] is %d, but material_count is %d",
                    i, table->of_triangles[i], table->count);
        return false;
    }
    return true;
}

void *cairn__level_keep(level_shape *level, const void *items, size_t count, size_t size)
{
    void *copy = cairn__allocate(&level->base.allocator, count, size);
    if (!copy) return NULL;
    level->base.fingerprint = cairn__hash_bytes(level->base.fingerprint, items, count * size);
    return memcpy(copy, items, count * size);
}

bool cairn__level_keep_materials(level_shape *level, const material_table *table)
{
    if (table->count == 0) return true;
    level->materials =
        cairn__level_keep(level, table->materials, (size_t)table->count, sizeof *table->materials);
    if (!level->materials || !table->of_triangles) return level->materials != NULL;
    level->triangle_materials =
        cairn__level_keep(level, table->of_triangles, (size_t)table->triangle_count, 1);
    return level->triangle_materials != NULL;
}

bool cairn__level_finish(level_shape *level, int item_count, int leaf_size, item_bounds *bounds_of)
{
    cairn_shape *shape = &level->base;
    tree_box *items = cairn__allocate(&shape->allocator, (size_t)item_count, sizeof *items);
    if (!items) return false;
    int count = 0;
    shape->bounds = aabb_empty();
    for (uint32_t item = 0; item < (uint32_t)item_count; item++) {
        aabb bounds;
        if (!bounds_of(level, item, &bounds)) continue;
        shape->bounds = aabb_union(&shape->bounds, &bounds);
        items[count++] = cairn__tree_item(&bounds, item);
    }
    if (count == 0) cairn__fail(CAIRN_ERROR_ARGUMENT, "def has no triangle with any area");
    const bool built = count > 0 && cairn__box_tree_build(&level->tree, items, count, leaf_size,
                                                          &shape->allocator);
    cairn__release(&shape->allocator, items);
    shape->centre = aabb_centre(&shape->bounds);
    shape->reach = dvec3_length(aabb_half(&shape->bounds));
    shape->fingerprint = hash_word(shape->fingerprint, shape->kind);
    return built;
}
