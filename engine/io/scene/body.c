/* An entry of a scene's "bodies": one body, or copies of it with their differences. */
#include "engine/io/scene/repeat.h"
#include "engine/io/scene/rotation.h"
#include "engine/io/scene/shapes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* What is drawn afresh for each copy. Offsets reach this far either way. */
typedef struct scatter {
    uint64_t state;
    dvec3 position, velocity, angular_velocity;
    double angle;
    bool any_rotation, any_shape;
} scatter;

typedef struct body_form {
    cairn_body_def def;
    const char *name;
    float mass; /* 0 leaves the density */
    const cairn_shape **shapes;
    vec3 *colours;
    int shape_count, colour_count;
    scatter random;
} body_form;

/* Several keys take one value or a list of them. */
static int choice_count(const json_t *value)
{
    return json_array_size(value) > 0 ? (int)json_array_size(value) : value != NULL;
}

static const json_t *choice_at(const json_t *value, int index)
{
    return json_array_size(value) > 0 ? json_array_get(value, (size_t)index) : value;
}

static void read_shapes(entry *e, body_form *form)
{
    const json_t *names = cairn__key_value(e, "shape", KEY_REQUIRED);
    form->shape_count = choice_count(names);
    form->shapes = cairn__entry_allocate(e, (size_t)form->shape_count, sizeof(void *));
    for (int i = 0; i < form->shape_count && !e->doc->failed; i++)
        form->shapes[i] = cairn__shape_named(e, "shape", choice_at(names, i));
}

static void read_colours(entry *e, body_form *form)
{
    const char *key = entry_has(e, "color") ? "color" : "colour";
    const json_t *colours = cairn__key_value(e, key, KEY_OPTIONAL);
    if (!colours) return;
    form->colour_count = choice_count(colours);
    form->colours = cairn__entry_allocate(e, (size_t)form->colour_count, sizeof(vec3));
    for (int i = 0; i < form->colour_count && !e->doc->failed; i++) {
        const char *text = json_string_value(choice_at(colours, i));
        if (!text || text[0] != '#' || strspn(text + 1, "0123456789abcdefABCDEF") != 6 || text[7]) {
            cairn__key_refuse(e, key, choice_at(colours, i), "a colour such as \"#d98e4a\"");
            return;
        }
        const unsigned long rgb = strtoul(text + 1, NULL, 16);
        form->colours[i] = (vec3){(float)(rgb >> 16) / 255, (float)(rgb >> 8 & 255) / 255,
                                  (float)(rgb & 255) / 255};
    }
}

static void read_surface(entry *e, cairn_surface *surface)
{
    const range amount = RANGE_NOT_NEGATIVE;
    cairn__key_float(e, "friction", KEY_OPTIONAL, amount, &surface->material.friction);
    cairn__key_float(e, "restitution", KEY_OPTIONAL, (range){0, 1}, &surface->material.restitution);
    cairn__key_float(e, "rolling_resistance", KEY_OPTIONAL, amount, &surface->rolling_resistance);
    cairn__key_float(e, "spinning_resistance", KEY_OPTIONAL, amount, &surface->spinning_resistance);
    cairn__key_vec3(e, "surface_velocity", KEY_OPTIONAL, RANGE_ANY, &surface->velocity);
}

static void read_dynamics(entry *e, cairn_dynamics *dynamics)
{
    const range rate = RANGE_NOT_NEGATIVE;
    cairn__key_float(e, "linear_damping", KEY_OPTIONAL, rate, &dynamics->linear_damping);
    cairn__key_float(e, "angular_damping", KEY_OPTIONAL, rate, &dynamics->angular_damping);
    cairn__key_float(e, "gravity_scale", KEY_OPTIONAL, RANGE_ANY, &dynamics->gravity_scale);
    cairn__key_bool(e, "can_sleep", &dynamics->can_sleep);

    const json_t *locks = cairn__key_value(e, "locks", KEY_OPTIONAL);
    if (json_is_array(locks) && json_array_size(locks) == 0) return;
    for (int i = 0, bit = 0; i < choice_count(locks); i++)
        if (cairn__key_choice_in(e, "locks", choice_at(locks, i), FREEDOM_NAMES, &bit))
            dynamics->locks |= 1u << bit;
}

static void read_filter(entry *e, cairn_filter *filter)
{
    const range bits = {0, UINT32_MAX};
    int64_t category = filter->category, mask = filter->mask;
    int group = filter->group;
    cairn__key_int64(e, "category", KEY_OPTIONAL, bits, &category);
    cairn__key_int64(e, "mask", KEY_OPTIONAL, bits, &mask);
    cairn__key_int(e, "group", KEY_OPTIONAL, RANGE_ANY, &group);
    *filter = (cairn_filter){(uint32_t)category, (uint32_t)mask, group};
}

static void read_scatter(entry *body, scatter *random)
{
    entry e;
    if (!cairn__key_entry(body, "random", KEY_OPTIONAL, &e)) return;
    const range reach = RANGE_NOT_NEGATIVE;
    int64_t seed = 0;
    if (cairn__key_int64(&e, "seed", KEY_OPTIONAL, RANGE_ANY, &seed))
        random->state = (uint64_t)seed;
    cairn__key_sizes(&e, "position", KEY_OPTIONAL, reach, &random->position);
    cairn__key_sizes(&e, "velocity", KEY_OPTIONAL, reach, &random->velocity);
    cairn__key_sizes(&e, "angular_velocity", KEY_OPTIONAL, reach, &random->angular_velocity);
    if (json_is_number(json_object_get(e.object, "rotation")))
        cairn__key_double(&e, "rotation", KEY_OPTIONAL, (range){0, PI}, &random->angle);
    else
        cairn__key_bool(&e, "rotation", &random->any_rotation);
    cairn__key_bool(&e, "shape", &random->any_shape);
    cairn__entry_done(&e);
}

static void read_form(entry *e, body_form *form)
{
    static const char *const MOTIONS[] = {"dynamic", "static", "kinematic", NULL};
    cairn_body_def *def = &form->def;
    int motion = CAIRN_MOTION_DYNAMIC;
    read_shapes(e, form);
    cairn__key_string(e, "name", KEY_OPTIONAL, &form->name);
    cairn__key_choice(e, "motion", KEY_OPTIONAL, MOTIONS, &motion);
    def->motion = (cairn_motion)motion;
    def->pose = cairn__entry_pose(e);
    cairn__key_vec3(e, "velocity", KEY_OPTIONAL, RANGE_ANY, &def->velocity);
    cairn__key_vec3(e, "angular_velocity", KEY_OPTIONAL, RANGE_ANY, &def->angular_velocity);
    cairn__key_float(e, "density", KEY_OPTIONAL, RANGE_POSITIVE, &def->density);
    if (cairn__key_float(e, "mass", KEY_OPTIONAL, RANGE_POSITIVE, &form->mass) &&
        entry_has(e, "density"))
        (void)ENTRY_FAIL(e, "mass", "give \"mass\" or \"density\", not both");
    read_colours(e, form);
    read_scatter(e, &form->random);
    read_surface(e, &def->surface);
    read_dynamics(e, &def->dynamics);
    read_filter(e, &def->filter);
    cairn__key_bool(e, "sensor", &def->sensor);
    cairn__key_bool(e, "asleep", &def->asleep);
    key_user_data(e, &def->user_data);
}

/* From -1 up to 1: Knuth's 64-bit congruential generator, mixed so that near seeds differ. */
static double draw(scatter *random)
{
    const uint64_t multiplier = 6364136223846793005u;
    random->state = random->state * multiplier + 1442695040888963407u;
    const uint64_t mixed = (random->state ^ random->state >> 32) * multiplier;
    return (double)(mixed >> 11) * 0x1p-52 - 1;
}

static dvec3 draw_in_box(scatter *random, dvec3 reach)
{
    const double x = draw(random), y = draw(random), z = draw(random);
    return dvec3_mul(reach, (dvec3){x, y, z});
}

/* Uniform over all rotations: the direction of a point in the unit ball of four dimensions. */
static quat draw_rotation(scatter *random)
{
    for (;;) {
        const vec3 v = vec3_from(draw_in_box(random, (dvec3){1, 1, 1}));
        const float w = (float)draw(random), axis = vec3_length_squared(v);
        if (axis > 1e-6f && axis + w * w <= 1) return quat_unit((quat){v.x, v.y, v.z, w});
    }
}

static void apply_scatter(scatter *random, cairn_body_def *def)
{
    def->pose.position = dvec3_add(def->pose.position, draw_in_box(random, random->position));
    def->velocity = vec3_add(def->velocity, vec3_from(draw_in_box(random, random->velocity)));
    def->angular_velocity =
        vec3_add(def->angular_velocity, vec3_from(draw_in_box(random, random->angular_velocity)));
    if (!random->any_rotation && random->angle == 0) return;

    quat turn = draw_rotation(random);
    if (!random->any_rotation) {
        const dvec3 axis =
            dvec3_unit_or(dvec3_from((vec3){turn.x, turn.y, turn.z}), (dvec3){0, 1, 0});
        turn = rotation_about(axis, random->angle * draw(random));
    }
    def->pose.rotation = quat_mul(turn, def->pose.rotation);
}

static cairn_scene_body make_copy(body_form *form, cairn_pose motion, int index)
{
    cairn_scene_body body = {.def = form->def, .name = "", .has_colour = form->colour_count > 0};
    cairn_body_def *def = &body.def;
    def->pose = pose_after(motion, def->pose);
    def->velocity = quat_apply(motion.rotation, def->velocity);
    def->angular_velocity = quat_apply(motion.rotation, def->angular_velocity);
    apply_scatter(&form->random, def);

    const int pick =
        form->random.any_shape ? (int)((draw(&form->random) + 1) / 2 * form->shape_count) : index;
    def->shape = form->shapes[pick % form->shape_count];
    if (body.has_colour) body.colour = form->colours[index % form->colour_count];
    return body;
}

static bool set_mass(entry *e, float mass, cairn_body_def *def)
{
    if (mass == 0) return true;
    const float volume = cairn_shape_mass(def->shape, 1).mass;
    if (volume <= 0) return ENTRY_FAIL(e, "mass", "the shape has no volume to hold a mass");
    def->density = mass / volume;
    return true;
}

/* Copies are called "name[0]", "name[1]" and so on. */
static bool set_name(entry *e, const char *name, int copy, cairn_scene_body *body)
{
    if (!*name) return true;
    const size_t size = strlen(name) + sizeof "[2147483647]";
    char *text = cairn__arena_take(&e->doc->kept, size, 1);
    if (!text) return ENTRY_FAIL_CALL(e, NULL);
    if (entry_has(e, "repeat"))
        (void)snprintf(text, size, "%s[%d]", name, copy);
    else
        (void)snprintf(text, size, "%s", name);
    body->name = text;
    return true;
}

bool cairn__read_body(entry *e, scene_parts *parts)
{
    /* Each copy holds its own name, so a long one would multiply. */
    enum { MAX_NAME = 255 };
    body_form form = {.def = cairn_body_defaults(), .name = ""};
    form.random.state = (uint64_t)parts->reading.index;
    read_form(e, &form);
    if (strlen(form.name) > MAX_NAME)
        return ENTRY_FAIL_LIMIT(e, "name", "the name is over the limit of %d bytes", MAX_NAME);

    const int first = parts->bodies.count;
    copies made;
    if (!cairn__read_repeat(e, form.def.pose.position, MAX_SCENE_BODIES - first, &made) ||
        !cairn__entry_done(e))
        return false;

    arena *kept = &e->doc->kept;
    for (int i = 0; i < made.motions.count; i++) {
        cairn_scene_body body = make_copy(&form, made.motions.items[i], i);
        if (!set_mass(e, form.mass, &body.def) || !set_name(e, form.name, i, &body)) return false;
        if (!LIST_PUSH(kept, parts->bodies, body) ||
            !LIST_PUSH(kept, parts->body_origins, parts->reading))
            return ENTRY_FAIL_CALL(e, NULL);
    }
    return cairn__join_copies(e, &made, first, parts);
}
