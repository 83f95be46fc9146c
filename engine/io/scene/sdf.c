/* Shapes of type "sdf": a mesh to bake, a baked file, or an expression. */
#include "engine/io/scene/shapes.h"

#include <cairn/sdf.h>

/* In the order of cairn_sdf_op, and of cairn_sdf_kind. */
static const char *const OP_NAMES[] = {"sphere", "box",   "capsule",   "cylinder", "cone",
                                       "torus",  "union", "intersect", "subtract", NULL};
static const char *const STORAGE_NAMES[] = {"grid", "neural", NULL};

typedef struct tree {
    cairn_sdf_node *nodes; /* with room for the most there may be */
    int count;
} tree;

static void read_sizes(entry *e, cairn_sdf_node *node)
{
    if (node->op == CAIRN_SDF_BOX) {
        cairn__key_vec3(e, "half_extents", KEY_REQUIRED, RANGE_POSITIVE, &node->half_extents);
    } else if (node->op == CAIRN_SDF_TORUS) {
        cairn__key_float(e, "major", KEY_REQUIRED, RANGE_POSITIVE, &node->major_radius);
        cairn__key_float(e, "minor", KEY_REQUIRED, RANGE_POSITIVE, &node->radius);
    } else if (node->op >= CAIRN_SDF_UNION) {
        cairn__key_float(e, "blend", KEY_OPTIONAL, RANGE_NOT_NEGATIVE, &node->blend);
        node->child_count = cairn__key_entries(e, "of", KEY_REQUIRED);
    } else {
        cairn__key_float(e, "radius", KEY_REQUIRED, RANGE_POSITIVE, &node->radius);
        const range heights = node->op == CAIRN_SDF_CAPSULE ? RANGE_NOT_NEGATIVE : RANGE_POSITIVE;
        if (node->op != CAIRN_SDF_SPHERE)
            cairn__key_float(e, "half_height", KEY_REQUIRED, heights, &node->half_height);
    }
}

static bool read_node(entry *e, int depth, tree *t)
{
    if (t->count == CAIRN_SDF_MAX_NODES || depth == CAIRN_SDF_MAX_DEPTH)
        return ENTRY_FAIL_LIMIT(e, NULL, "an expression may have %d nodes, nested %d deep",
                                CAIRN_SDF_MAX_NODES, CAIRN_SDF_MAX_DEPTH);
    int op = 0;
    if (!cairn__key_choice(e, "op", KEY_REQUIRED, OP_NAMES, &op)) return false;
    cairn_sdf_node node = cairn_sdf_node_defaults((cairn_sdf_op)op);
    cairn__key_vec3(e, "position", KEY_OPTIONAL, RANGE_ANY, &node.position);
    cairn__key_rotation(e, "rotation", &node.rotation);
    read_sizes(e, &node);
    if (!cairn__entry_done(e)) return false;
    if (node.op >= CAIRN_SDF_UNION && node.child_count == 0)
        return ENTRY_FAIL(e, "of", "expected at least one expression");

    t->nodes[t->count++] = node;
    for (int i = 0; i < node.child_count; i++) {
        entry child = entry_item(e, "of", i);
        if (!read_node(&child, depth + 1, t)) return false;
    }
    return true;
}

static cairn_shape *read_expression(entry *e)
{
    entry root;
    tree t = {cairn__entry_allocate(e, CAIRN_SDF_MAX_NODES, sizeof(cairn_sdf_node)), 0};
    if (!t.nodes || !cairn__key_entry(e, "expression", KEY_REQUIRED, &root) ||
        !cairn__entry_done(e) || !read_node(&root, 0, &t))
        return NULL;
    cairn_sdf_expression_def def = cairn_sdf_expression_defaults();
    def.nodes = t.nodes;
    def.node_count = t.count;
    def.allocator = e->doc->load.allocator;
    return cairn_shape_sdf_expression(&def);
}

static cairn_shape *read_baked(entry *e)
{
    const char *path = NULL;
    if (!cairn__key_path(e, "file", KEY_REQUIRED, &path) || !cairn__entry_done(e)) return NULL;
    cairn_file *file = cairn_file_load(path, &e->doc->load);
    cairn_shape *shape = NULL;
    if (file) {
        cairn_sdf_load_def def = cairn_sdf_load_defaults();
        def.bytes = file->bytes;
        def.size = file->size;
        def.allocator = e->doc->load.allocator;
        shape = cairn_shape_sdf_load(&def);
        if (!shape) (void)IO_FAIL_AT(path);
    }
    if (!shape) (void)ENTRY_FAIL_CALL(e, "file");
    cairn_file_destroy(file);
    return shape;
}

static cairn_shape *read_bake(entry *e)
{
    const cairn_load_def *load = &e->doc->load;
    cairn_sdf_bake_def def = cairn_sdf_bake_defaults();
    int storage = CAIRN_SDF_GRID;
    cairn_mesh_file mesh = {0};
    cairn__key_int(e, "resolution", KEY_OPTIONAL,
                   (range){CAIRN_SDF_MIN_RESOLUTION, CAIRN_SDF_MAX_RESOLUTION}, &def.resolution);
    cairn__key_choice(e, "storage", KEY_OPTIONAL, STORAGE_NAMES, &storage);
    cairn__key_mesh(e, KEY_REQUIRED, &mesh);

    /* Absent, but asked for so that a misspelling of either is recognised. */
    cairn__key_value(e, "expression", KEY_OPTIONAL);
    cairn__key_value(e, "file", KEY_OPTIONAL);
    if (!cairn__entry_done(e)) return NULL;
    if (mesh.triangle_count == 0) {
        (void)ENTRY_FAIL(e, "mesh", "a point cloud has no triangles to bake");
        return NULL;
    }
    def.vertices = mesh.vertices;
    def.indices = mesh.indices;
    def.vertex_count = mesh.vertex_count;
    def.triangle_count = mesh.triangle_count;
    def.storage = (cairn_sdf_kind)storage;
    def.progress = load->progress;
    def.context = load->context;
    def.threads = load->threads;
    def.allocator = load->allocator;
    return cairn_shape_sdf_bake(&def);
}

cairn_shape *cairn__read_sdf(entry *e)
{
    const bool has_expression = entry_has(e, "expression"), has_file = entry_has(e, "file");
    if (has_expression + has_file + entry_has(e, "mesh") > 1) {
        (void)ENTRY_FAIL(e, NULL, "expected only one of \"mesh\", \"file\" and \"expression\"");
        return NULL;
    }
    return has_expression ? read_expression(e) : has_file ? read_baked(e) : read_bake(e);
}
