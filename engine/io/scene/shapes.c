#include "engine/io/scene/shapes.h"

#include "base/dvec3.h"
#include "engine/io/mesh/mesh.h"
#include "engine/io/scene/suggest.h"

/* Shapes within shapes, by name or in place. */
enum { MAX_SHAPE_DEPTH = 32 };

bool cairn__key_mesh(entry *e, need needed, cairn_mesh_file *mesh)
{
    const char *path = NULL;
    dvec3 scale = {1, 1, 1};
    if (!cairn__key_path(e, "mesh", needed, &path)) return false;
    cairn__key_sizes(e, "scale", KEY_OPTIONAL, RANGE_POSITIVE, &scale);
    if (e->doc->failed) return false;
    return cairn__mesh_read(path, scale, &e->doc->load, &e->doc->scratch, mesh) ||
           ENTRY_FAIL_CALL(e, "mesh");
}

static cairn_shape *read_primitive(entry *e, cairn_shape_kind kind)
{
    cairn_primitive_def def = cairn_primitive_defaults();
    def.kind = kind;
    def.allocator = e->doc->load.allocator;
    if (kind == CAIRN_SHAPE_BOX)
        cairn__key_vec3(e, "half_extents", KEY_REQUIRED, RANGE_NOT_NEGATIVE, &def.half_extents);
    else
        cairn__key_float(e, "radius", KEY_REQUIRED, RANGE_NOT_NEGATIVE, &def.radius);
    if (kind != CAIRN_SHAPE_BOX && kind != CAIRN_SHAPE_SPHERE)
        cairn__key_float(e, "half_height", KEY_REQUIRED, RANGE_NOT_NEGATIVE, &def.half_height);
    return cairn__entry_done(e) ? cairn_shape_primitive(&def) : NULL;
}

static cairn_shape *read_hull(entry *e)
{
    cairn_hull_def def = cairn_hull_defaults();
    def.allocator = e->doc->load.allocator;
    cairn_mesh_file mesh;
    if (cairn__key_mesh(e, KEY_OPTIONAL, &mesh)) {
        def.points = mesh.vertices;
        def.point_count = mesh.vertex_count;
    } else {
        cairn__key_points(e, "points", KEY_REQUIRED, &def.points, &def.point_count);
    }
    cairn__key_int(e, "max_vertices", KEY_OPTIONAL, RANGE_NOT_NEGATIVE, &def.max_vertices);
    return cairn__entry_done(e) ? cairn_shape_hull(&def) : NULL;
}

static const struct {
    const char *name;
    shape_reader *read;
    cairn_shape_kind primitive; /* for a type with no reader of its own */
} TYPES[] = {
    {"sphere", .primitive = CAIRN_SHAPE_SPHERE},
    {"capsule", .primitive = CAIRN_SHAPE_CAPSULE},
    {"box", .primitive = CAIRN_SHAPE_BOX},
    {"cylinder", .primitive = CAIRN_SHAPE_CYLINDER},
    {"cone", .primitive = CAIRN_SHAPE_CONE},
    /* The types with readers. */
    {"hull", .read = read_hull},
    {"ellipsoid", .read = cairn__read_ellipsoid},
    {"superquadric", .read = cairn__read_superquadric},
    {"smooth_hull", .read = cairn__read_smooth_hull},
    {"revolved", .read = cairn__read_revolved},
    {"sdf", .read = cairn__read_sdf},
    {"mesh", .read = cairn__read_mesh},
    {"heightfield", .read = cairn__read_heightfield},
    {"compound", .read = cairn__read_compound},
};

static cairn_shape *read_typed(entry *e)
{
    const char *names[COUNT_OF(TYPES) + 1] = {0};
    for (int i = 0; i < COUNT_OF(TYPES); i++) names[i] = TYPES[i].name;
    int type = 0;
    if (!cairn__key_choice(e, "type", KEY_REQUIRED, names, &type)) return NULL;
    return TYPES[type].read ? TYPES[type].read(e) : read_primitive(e, TYPES[type].primitive);
}

/* The shape becomes the last of the document's. */
static const cairn_shape *build(entry *e)
{
    document *doc = e->doc;
    if (doc->shape_depth == MAX_SHAPE_DEPTH) {
        (void)ENTRY_FAIL_LIMIT(e, NULL, "shapes are nested past the limit of %d", MAX_SHAPE_DEPTH);
        return NULL;
    }
    const arena outer = doc->scratch;
    doc->scratch.newest = NULL;
    doc->shape_depth++;
    const cairn_shape *shape = read_typed(e);
    doc->shape_depth--;
    cairn__arena_free(doc->scratch);
    doc->scratch = outer;

    if (shape && LIST_PUSH(&doc->kept, doc->shapes, shape)) return shape;
    (void)ENTRY_FAIL_CALL(e, NULL);
    cairn_shape_release(shape);
    return NULL;
}

static bool set_number(entry *e, const char *name, json_t *number)
{
    if (json_object_set_new_nocheck(e->doc->shape_numbers, name, number) == 0) return true;
    cairn__document_fail(e->doc, e->object, NULL, CAIRN_ERROR_MEMORY, "out of memory");
    return false;
}

/* Builds on first use, so that a shape may name one that comes after it. */
static const cairn_shape *find_or_build(entry *all, const char *name)
{
    document *doc = all->doc;
    const json_t *number = json_object_get(doc->shape_numbers, name);
    if (json_is_integer(number)) return doc->shapes.items[json_integer_value(number)];
    if (number) (void)ENTRY_FAIL(all, name, "the shape holds itself");

    entry e;
    if (!cairn__key_entry(all, name, KEY_REQUIRED, &e) || !set_number(&e, name, json_null()))
        return NULL;
    const cairn_shape *shape = build(&e);
    return shape && set_number(&e, name, json_integer(doc->shapes.count - 1)) ? shape : NULL;
}

const cairn_shape *cairn__shape_named(entry *e, const char *key, const json_t *name)
{
    entry all = entry_of(e->doc, json_object_get(e->doc->root, "shapes"));
    suggestion s = {.typed = json_string_value(name)};
    if (!s.typed) {
        cairn__key_refuse(e, key, name, "the name of a shape");
        return NULL;
    }
    if (entry_has(&all, s.typed)) return find_or_build(&all, s.typed);

    for (void *it = json_object_iter(all.object); it; it = json_object_iter_next(all.object, it))
        cairn__suggest_offer(&s, json_object_iter_key(it));
    (void)ENTRY_FAIL(e, key, "no shape is named \"%.*s\"%s", QUOTE_SIZE, s.typed,
                     cairn__suggest_text(&s));
    return NULL;
}

const cairn_shape *cairn__entry_shape(entry *e)
{
    const json_t *name = cairn__key_value(e, "shape", KEY_OPTIONAL);
    if (!name) return build(e);
    return cairn__entry_done(e) ? cairn__shape_named(e, "shape", name) : NULL;
}

bool cairn__read_shapes(entry *top)
{
    entry all;
    if (!cairn__key_entry(top, "shapes", KEY_REQUIRED, &all)) return false;
    top->doc->shape_numbers = json_object();
    for (void *it = json_object_iter(all.object); it; it = json_object_iter_next(all.object, it))
        if (!find_or_build(&all, json_object_iter_key(it))) return false;
    return true;
}
