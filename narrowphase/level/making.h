/* What the makers of meshes, height fields and compounds share. */
#ifndef CAIRN_NARROWPHASE_LEVEL_MAKING_H
#define CAIRN_NARROWPHASE_LEVEL_MAKING_H

#include "narrowphase/level/level_shape.h"

/* As a def gives them. */
typedef struct material_table {
    const cairn_material *materials;
    int count;
    const uint8_t *of_triangles;
    int triangle_count;
} material_table;

/* Each of these returns false with an error. */
bool cairn__check_level_count(int64_t count, int least, int most, const char *name);
bool cairn__check_level_point(vec3 point, const char *name, int index);
bool cairn__check_level_material(cairn_material material, const char *name, int index);
bool cairn__check_material_table(const material_table *table);

/* A copy from the shape's allocator, which also goes into its fingerprint; NULL on failure. */
void *cairn__level_keep(level_shape *level, const void *items, size_t count, size_t size);

bool cairn__level_keep_materials(level_shape *level, const material_table *table);

/* Writes an item's bounds, or returns false if it has no pieces. */
typedef bool item_bounds(const level_shape *level, uint32_t item, aabb *bounds);

/* Builds the tree, and sets the bounds, with their centre and reach. */
bool cairn__level_finish(level_shape *level, int item_count, int leaf_size, item_bounds *bounds_of);

#endif
