/* Readers of meshes, height fields and compounds. */
#include "engine/io/scene/shapes.h"

#include <cairn/level.h>
#include <math.h>

/* Whether the entry has either key. The other is then as a body's is by default. */
static bool read_material(entry *e, cairn_material *material)
{
    *material = cairn_body_defaults().surface.material;
    const bool grips =
        cairn__key_float(e, "friction", KEY_OPTIONAL, RANGE_NOT_NEGATIVE, &material->friction);
    return cairn__key_float(e, "restitution", KEY_OPTIONAL, (range){0, 1},
                            &material->restitution) ||
           grips;
}

static const cairn_material *read_materials(entry *e, int *count)
{
    *count = cairn__key_entries(e, "materials", KEY_OPTIONAL);
    cairn_material *materials = cairn__entry_allocate(e, (size_t)*count, sizeof *materials);
    for (int i = 0; materials && i < *count; i++) {
        entry item = entry_item(e, "materials", i);
        read_material(&item, &materials[i]);
        cairn__entry_done(&item);
    }
    return materials;
}

static const uint8_t *read_triangle_materials(entry *e, int material_count, int64_t triangle_count)
{
    const char *const key = "triangle_materials";
    const json_t *list = cairn__key_value(e, key, KEY_OPTIONAL);
    if (!list) return NULL;
    if ((int64_t)json_array_size(list) != triangle_count) {
        (void)ENTRY_FAIL(e, key, "expected a list of %.0f numbers, one for each triangle",
                         (double)triangle_count);
        return NULL;
    }
    uint8_t *indices = cairn__entry_allocate(e, json_array_size(list), 1);
    for (size_t i = 0; indices && i < json_array_size(list); i++) {
        const json_t *value = json_array_get(list, i);
        const double index = json_is_number(value) ? json_number_value(value) : -1;
        if (index < 0 || index >= material_count || index != floor(index)) {
            cairn__key_refuse(e, key, value, "an index into \"materials\"");
            return NULL;
        }
        indices[i] = (uint8_t)(int)index;
    }
    return indices;
}

cairn_shape *cairn__read_mesh(entry *e)
{
    cairn_mesh_file file = {0};
    if (!cairn__key_mesh(e, KEY_OPTIONAL, &file)) {
        const bool has_points =
            cairn__key_points(e, "vertices", KEY_REQUIRED, &file.vertices, &file.vertex_count);
        cairn__key_indices(e, "triangles", KEY_REQUIRED, 3,
                           has_points ? file.vertex_count : INT32_MAX, &file.indices,
                           &file.triangle_count);
    } else if (file.triangle_count == 0) {
        (void)ENTRY_FAIL(e, "mesh", "the file has points but no triangles");
    }
    cairn_mesh_def def = cairn_mesh_defaults();
    def.vertices = file.vertices;
    def.vertex_count = file.vertex_count;
    def.indices = file.indices;
    def.triangle_count = file.triangle_count;
    def.materials = read_materials(e, &def.material_count);
    def.triangle_materials = read_triangle_materials(e, def.material_count, def.triangle_count);
    def.allocator = e->doc->load.allocator;
    return cairn__entry_done(e) ? cairn_shape_mesh(&def) : NULL;
}

/* One number, or [x, z]. */
static void read_spacing(entry *e, cairn_heightfield_def *def)
{
    double spacing[2] = {def->spacing_x, def->spacing_z};
    if (json_is_array(json_object_get(e->object, "spacing")))
        cairn__key_numbers(e, "spacing", KEY_OPTIONAL, RANGE_POSITIVE, 2, spacing);
    else if (cairn__key_double(e, "spacing", KEY_OPTIONAL, RANGE_POSITIVE, &spacing[0]))
        spacing[1] = spacing[0];
    def->spacing_x = (float)spacing[0];
    def->spacing_z = (float)spacing[1];
}

/* A list of [row, column] of cells. */
static const bool *read_holes(entry *e, int rows, int columns)
{
    const uint32_t *cells;
    int count;
    if (!cairn__key_indices(e, "holes", KEY_OPTIONAL, 2, INT32_MAX, &cells, &count)) return NULL;
    bool *holes = cairn__entry_allocate(e, (size_t)rows * (size_t)columns, sizeof *holes);
    if (!holes) return NULL;
    for (int i = 0; i < rows * columns; i++) holes[i] = false;
    for (int i = 0; i < count; i++) {
        const int row = (int)cells[2 * i], column = (int)cells[2 * i + 1];
        if (row >= rows || column >= columns) {
            (void)ENTRY_FAIL(e, "holes", "[%d, %d] is outside the %d rows and %d columns of cells",
                             row, column, rows, columns);
            return NULL;
        }
        holes[row * columns + column] = true;
    }
    return holes;
}

cairn_shape *cairn__read_heightfield(entry *e)
{
    cairn_heightfield_def def = cairn_heightfield_defaults();
    table heights = {NULL, 1, 1};
    if (cairn__key_table(e, "heights", KEY_REQUIRED, 0, &heights) &&
        (heights.rows < 2 || heights.columns < 2))
        (void)ENTRY_FAIL(e, "heights", "expected at least two rows of at least two numbers");
    def.heights = heights.values;
    def.rows = heights.rows;
    def.columns = heights.columns;
    read_spacing(e, &def);
    def.holes = read_holes(e, def.rows - 1, def.columns - 1);
    def.materials = read_materials(e, &def.material_count);
    def.triangle_materials = read_triangle_materials(
        e, def.material_count, 2 * (int64_t)(def.rows - 1) * (def.columns - 1));
    def.allocator = e->doc->load.allocator;
    return cairn__entry_done(e) ? cairn_shape_heightfield(&def) : NULL;
}

cairn_shape *cairn__read_compound(entry *e)
{
    cairn_compound_def def = cairn_compound_defaults();
    def.child_count = cairn__key_entries(e, "children", KEY_REQUIRED);
    if (!cairn__entry_done(e)) return NULL;
    cairn_child *children = cairn__entry_allocate(e, (size_t)def.child_count, sizeof *children);
    cairn_material *materials =
        cairn__entry_allocate(e, (size_t)def.child_count, sizeof *materials);
    if (!children || !materials) return NULL;

    for (int i = 0; i < def.child_count; i++) {
        entry item = entry_item(e, "children", i);
        children[i] = cairn_child_defaults();
        cairn__key_vec3(&item, "position", KEY_OPTIONAL, RANGE_ANY, &children[i].position);
        cairn__key_rotation(&item, "rotation", &children[i].rotation);
        if (read_material(&item, &materials[i])) children[i].material = &materials[i];
        children[i].shape = cairn__entry_shape(&item);
        if (!children[i].shape) return NULL;
    }
    def.children = children;
    def.allocator = e->doc->load.allocator;
    return cairn_shape_compound(&def);
}
