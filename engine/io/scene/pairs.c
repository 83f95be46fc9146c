/* Query files: shapes, and pairs of them in place. */
#include "engine/io/scene/shapes.h"

typedef struct owned_pairs {
    cairn_pair_file file;
    shape_list shapes;
    arena memory;
    cairn_pair_def pairs[];
} owned_pairs;

static void read_side(entry *pair, const char *key, const cairn_shape **shape, cairn_pose *pose)
{
    entry side;
    if (!cairn__key_entry(pair, key, KEY_REQUIRED, &side)) return;
    const json_t *name = cairn__key_value(&side, "shape", KEY_REQUIRED);
    *pose = cairn__entry_pose(&side);
    if (cairn__entry_done(&side)) *shape = cairn__shape_named(&side, "shape", name);
}

static bool read_pair(entry *e, cairn_pair_def *pair)
{
    *pair = cairn_pair_defaults();
    read_side(e, "a", &pair->shape_a, &pair->pose_a);
    read_side(e, "b", &pair->shape_b, &pair->pose_b);
    cairn__key_value(e, "expect", KEY_OPTIONAL);
    return cairn__entry_done(e);
}

static owned_pairs *read_pairs(entry *top)
{
    cairn__key_version(top);
    cairn__key_value(top, "shapes", KEY_REQUIRED);
    const int count = cairn__key_entries(top, "pairs", KEY_REQUIRED);
    if (!cairn__entry_done(top) || !cairn__read_shapes(top)) return NULL;

    owned_pairs *owned =
        cairn__arena_take(&top->doc->kept, 1, sizeof *owned + (size_t)count * sizeof *owned->pairs);
    if (!owned) {
        (void)ENTRY_FAIL_CALL(top, NULL);
        return NULL;
    }
    owned->file = (cairn_pair_file){owned->pairs, count};
    for (int i = 0; i < count; i++) {
        entry pair = entry_item(top, "pairs", i);
        if (!read_pair(&pair, &owned->pairs[i])) return NULL;
    }
    owned->shapes = top->doc->shapes;
    owned->memory = top->doc->kept;
    return owned;
}

cairn_pair_file *cairn_pair_file_load(const char *path, const cairn_load_def *def)
{
    document doc;
    const bool opened = cairn__document_open(&doc, path, def);
    entry top = entry_of(&doc, doc.root);
    owned_pairs *owned = opened ? read_pairs(&top) : NULL;
    cairn__document_close(&doc);
    return owned ? &owned->file : NULL;
}

void cairn_pair_file_destroy(cairn_pair_file *file)
{
    const owned_pairs *owned = (owned_pairs *)file;
    if (owned) cairn__document_free_kept(owned->shapes, owned->memory);
}
