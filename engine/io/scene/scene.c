/* A scene file's top level, and the worlds made from it. */
#include "engine/io/scene/scene.h"

#include "engine/io/scene/shapes.h"

#include <string.h>

enum { DEFAULT_STEPS = 600 };

/* What cairn_world_step takes, in seconds. */
static const range TIMESTEPS = {1e-6, 1};

typedef struct owned_scene {
    cairn_scene scene;
    const char *path;
    scene_parts parts;
    shape_list shapes;
    arena memory;
} owned_scene;

static const char *keep_text(entry *e, const char *text)
{
    const char *copy = cairn__arena_copy(&e->doc->kept, text, strlen(text) + 1);
    if (!copy) (void)ENTRY_FAIL_CALL(e, NULL);
    return copy;
}

static const char *key_kept_text(entry *e, const char *key)
{
    const char *text = "";
    return cairn__key_string(e, key, KEY_OPTIONAL, &text) ? keep_text(e, text) : "";
}

static void read_camera(entry *top, cairn_scene *scene)
{
    entry camera;
    scene->has_camera = cairn__key_entry(top, "camera", KEY_OPTIONAL, &camera);
    if (!scene->has_camera) return;
    if (!cairn__key_position(&camera, "position", &scene->camera_position))
        camera.missing = "position";
    cairn__key_position(&camera, "target", &scene->camera_target);
    cairn__entry_done(&camera);
}

static void read_settings(entry *top, cairn_scene *scene)
{
    *scene = (cairn_scene){
        .world = cairn_world_defaults(), .timestep = 1.0f / 60, .steps = DEFAULT_STEPS};
    cairn__key_version(top);
    scene->title = key_kept_text(top, "title");
    scene->description = key_kept_text(top, "description");
    cairn__key_vec3(top, "gravity", KEY_OPTIONAL, RANGE_ANY, &scene->world.gravity);
    cairn__key_bool(top, "sleep", &scene->world.sleep);
    cairn__key_float(top, "hit_speed", KEY_OPTIONAL, RANGE_NOT_NEGATIVE, &scene->world.hit_speed);
    cairn__key_float(top, "timestep", KEY_OPTIONAL, TIMESTEPS, &scene->timestep);
    cairn__key_int(top, "steps", KEY_OPTIONAL, RANGE_NOT_NEGATIVE, &scene->steps);
    read_camera(top, scene);
}

static owned_scene *read_scene(entry *top)
{
    owned_scene made = {.path = keep_text(top, top->doc->file.path)};
    read_settings(top, &made.scene);
    cairn__key_value(top, "shapes", KEY_REQUIRED);
    const int body_entries = cairn__key_entries(top, "bodies", KEY_REQUIRED);
    const int joint_entries = cairn__key_entries(top, "joints", KEY_OPTIONAL);
    if (!cairn__entry_done(top) || !cairn__read_shapes(top)) return NULL;

    for (int i = 0; i < body_entries; i++) {
        entry body = entry_item(top, "bodies", i);
        made.parts.reading = (origin){"bodies", i};
        if (!cairn__read_body(&body, &made.parts)) return NULL;
    }
    if (!cairn__read_joints(top, joint_entries, &made.parts)) return NULL;

    made.scene.bodies = made.parts.bodies.items;
    made.scene.body_count = made.parts.bodies.count;
    made.scene.joints = made.parts.joints.items;
    made.scene.joint_count = made.parts.joints.count;
    owned_scene *owned = cairn__arena_copy(&top->doc->kept, &made, sizeof made);
    if (!owned) (void)ENTRY_FAIL_CALL(top, NULL);
    return owned;
}

cairn_scene *cairn_scene_load(const char *path, const cairn_load_def *def)
{
    document doc;
    owned_scene *owned = NULL;
    if (cairn__document_open(&doc, path, def)) {
        entry top = entry_of(&doc, doc.root);
        owned = read_scene(&top);
    }
    cairn__document_close(&doc);
    if (!owned) return NULL;
    owned->shapes = doc.shapes;
    owned->memory = doc.kept;
    return &owned->scene;
}

void cairn_scene_destroy(cairn_scene *scene)
{
    const owned_scene *owned = (owned_scene *)scene;
    if (owned) cairn__document_free_kept(owned->shapes, owned->memory);
}

static bool fail_at(const owned_scene *owned, origin from)
{
    return IO_FAIL(cairn_last_status(), owned->path, "%s[%d]: %s", from.list, from.index,
                   cairn_last_error());
}

static bool populate(cairn_world *world, const owned_scene *owned, cairn_body *bodies,
                     cairn_joint *joints)
{
    const scene_parts *parts = &owned->parts;
    for (int i = 0; i < parts->bodies.count; i++) {
        bodies[i] = cairn_body_create(world, &parts->bodies.items[i].def);
        if (!bodies[i].id) return fail_at(owned, parts->body_origins.items[i]);
    }
    for (int i = 0; i < parts->joints.count; i++) {
        cairn_scene_joint link = parts->joints.items[i];
        if (link.a >= 0) link.def.a = bodies[link.a];
        if (link.b >= 0) link.def.b = bodies[link.b];
        const cairn_joint joint = cairn_joint_create(world, &link.def);
        if (!joint.id) return fail_at(owned, parts->joint_origins.items[i]);
        if (joints) joints[i] = joint;
    }
    return true;
}

cairn_world *cairn_scene_create_world(const cairn_scene *scene, const cairn_world_def *def,
                                      cairn_body *bodies, cairn_joint *joints)
{
    if (!is_given(scene, "scene")) return NULL;
    const owned_scene *owned = (const owned_scene *)scene;
    arena scratch = {.allocator = owned->memory.allocator};
    if (!bodies) bodies = cairn__arena_take(&scratch, (size_t)scene->body_count, sizeof *bodies);

    cairn_world *world = bodies ? cairn_world_create(def ? def : &scene->world) : NULL;
    if (world && !populate(world, owned, bodies, joints)) {
        cairn_world_destroy(world);
        world = NULL;
    }
    cairn__arena_free(scratch);
    return world;
}
