/* A scene's joints. */
#include "engine/io/scene/scene.h"

#include "base/dvec3.h"
#include "base/scalar.h"
#include "engine/io/scene/suggest.h"

#include <stdlib.h>
#include <string.h>

static const char *const KIND_NAMES[] = {"ball",     "hinge",       "slider",  "fixed",
                                         "distance", "swing_twist", "six_dof", NULL};

enum { NO_FREEDOM = -1, TURNS = CAIRN_LOCK_TURN_X | CAIRN_LOCK_TURN_Y | CAIRN_LOCK_TURN_Z };

/* By cairn_joint_kind. */
static const struct {
    int driven; /* a bit for each freedom that takes a drive */
    int main;   /* the one whose drive may be written among the joint's own keys */
} FREEDOMS[] = {
    {TURNS, NO_FREEDOM},
    {CAIRN_LOCK_TURN_X, CAIRN_FREEDOM_TURN_X},
    {CAIRN_LOCK_MOVE_X, CAIRN_FREEDOM_MOVE_X},
    {0, NO_FREEDOM},
    {CAIRN_LOCK_MOVE_X, CAIRN_FREEDOM_MOVE_X},
    {TURNS, CAIRN_FREEDOM_TURN_X},
    {TURNS | CAIRN_LOCK_MOVE_X | CAIRN_LOCK_MOVE_Y | CAIRN_LOCK_MOVE_Z, NO_FREEDOM},
};

/* Pi as people round it up. */
static const double HALF_TURN = 3.1416;

static float within_half_turn(double angle)
{
    return (float)clamp_double(angle, -PI, PI);
}

static void read_drive(entry *e, int freedom, cairn_drive *drive)
{
    const bool turns = freedom >= CAIRN_FREEDOM_TURN_X;
    const range offset = turns ? (range){-HALF_TURN, HALF_TURN} : RANGE_ANY;
    const range amount = RANGE_NOT_NEGATIVE;
    double limits[2] = {0};
    if (cairn__key_numbers(e, "limits", KEY_OPTIONAL, offset, 2, limits)) {
        if (limits[0] > limits[1]) (void)ENTRY_FAIL(e, "limits", "the lower limit must come first");
        drive->limited = true;
        drive->lower = turns ? within_half_turn(limits[0]) : (float)limits[0];
        drive->upper = turns ? within_half_turn(limits[1]) : (float)limits[1];
    }
    const bool has_speed =
        cairn__key_float(e, "motor_speed", KEY_OPTIONAL, RANGE_ANY, &drive->motor_speed);
    cairn__key_float(e, "motor_force", has_speed ? KEY_REQUIRED : KEY_OPTIONAL, amount,
                     &drive->motor_force);
    cairn__key_float(e, "spring_target", KEY_OPTIONAL, RANGE_ANY, &drive->spring_target);
    cairn__key_float(e, "spring_stiffness", KEY_OPTIONAL, amount, &drive->spring_stiffness);
    cairn__key_float(e, "spring_damping", KEY_OPTIONAL, amount, &drive->spring_damping);
}

static void read_freedom(entry *joint, int freedom, cairn_drive *drive)
{
    static const char *const STATES[] = {"free", "locked", NULL};
    const char *key = FREEDOM_NAMES[freedom];
    entry e;
    int locked = 0;
    if (json_is_string(json_object_get(joint->object, key))) {
        cairn__key_choice(joint, key, KEY_OPTIONAL, STATES, &locked);
        drive->limited = locked;
    } else if (cairn__key_entry(joint, key, KEY_OPTIONAL, &e)) {
        read_drive(&e, freedom, drive);
        cairn__entry_done(&e);
    }
}

bool cairn__read_joint_form(entry *e, joint_form *form)
{
    *form = (joint_form){.def = cairn_joint_defaults()};
    cairn_joint_def *def = &form->def;
    int kind = 0;
    if (!cairn__key_choice(e, "type", KEY_REQUIRED, KIND_NAMES, &kind)) return false;
    def->kind = (cairn_joint_kind)kind;

    form->has_anchor = cairn__key_position(e, "anchor", &def->anchor);
    if (kind == CAIRN_JOINT_DISTANCE)
        form->has_anchor_b = cairn__key_position(e, "anchor_b", &def->anchor_b);
    cairn__key_vec3(e, "axis", KEY_OPTIONAL, RANGE_ANY, &def->axis);
    cairn__key_vec3(e, "side", KEY_OPTIONAL, RANGE_ANY, &def->side);
    double swing = 0;
    if (kind == CAIRN_JOINT_SWING_TWIST &&
        cairn__key_double(e, "swing_limit", KEY_OPTIONAL, (range){0, HALF_TURN}, &swing))
        def->swing_limit = within_half_turn(swing);
    cairn__key_float(e, "break_force", KEY_OPTIONAL, RANGE_NOT_NEGATIVE, &def->break_force);
    cairn__key_float(e, "break_torque", KEY_OPTIONAL, RANGE_NOT_NEGATIVE, &def->break_torque);
    cairn__key_bool(e, "collide", &def->collide);
    key_user_data(e, &def->user_data);

    for (int freedom = 0; freedom < COUNT_OF(def->drives); freedom++) {
        if (freedom == FREEDOMS[kind].main && !entry_has(e, FREEDOM_NAMES[freedom]))
            read_drive(e, freedom, &def->drives[freedom]);
        else if (FREEDOMS[kind].driven >> freedom & 1)
            read_freedom(e, freedom, &def->drives[freedom]);
    }
    return cairn__entry_done(e);
}

bool cairn__add_joint(entry *e, scene_parts *parts, const joint_form *form, int a, int b)
{
    if (a == b) return ENTRY_FAIL(e, NULL, "\"a\" and \"b\" must be two different bodies");
    if (parts->joints.count == MAX_SCENE_JOINTS)
        return ENTRY_FAIL_LIMIT(e, NULL, "over the limit of %d joints", MAX_SCENE_JOINTS);

    cairn_scene_joint joint = {form->def, a, b};
    const dvec3 at_a = parts->bodies.items[a >= 0 ? a : b].def.pose.position;
    const dvec3 at_b = parts->bodies.items[b >= 0 ? b : a].def.pose.position;
    const bool apart = joint.def.kind == CAIRN_JOINT_DISTANCE;
    if (!form->has_anchor)
        joint.def.anchor = apart ? at_a : dvec3_scale(dvec3_add(at_a, at_b), 0.5);
    if (!form->has_anchor_b) joint.def.anchor_b = apart ? at_b : joint.def.anchor;

    return (LIST_PUSH(&e->doc->kept, parts->joints, joint) &&
            LIST_PUSH(&e->doc->kept, parts->joint_origins, parts->reading)) ||
           ENTRY_FAIL_CALL(e, NULL);
}

typedef struct named_body {
    const char *name;
    int index;
} named_body;

/* The bodies that have names, sorted by them. */
typedef LIST(named_body) directory;

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const named_body *)a)->name, ((const named_body *)b)->name);
}

static bool list_names(entry *top, const scene_parts *parts, directory *names)
{
    for (int i = 0; i < parts->bodies.count; i++) {
        const named_body body = {parts->bodies.items[i].name, i};
        if (*body.name && !LIST_PUSH(&top->doc->scratch, *names, body))
            return ENTRY_FAIL_CALL(top, NULL);
    }
    /* Ties may fall either way, since a name that two bodies share is refused. */
    if (names->items) qsort(names->items, (size_t)names->count, sizeof(named_body), compare_names);
    return true;
}

static bool find_body(entry *e, const char *key, const char *name, const directory *names,
                      int *index)
{
    const named_body sought = {name, 0}, *all = names->items;
    const named_body *found =
        all ? bsearch(&sought, all, (size_t)names->count, sizeof sought, compare_names) : NULL;
    if (!found) {
        suggestion s = {.typed = name};
        for (int i = 0; all && i < names->count; i++) cairn__suggest_offer(&s, all[i].name);
        return ENTRY_FAIL(e, key, "no body is named \"%.*s\"%s", QUOTE_SIZE, name,
                          cairn__suggest_text(&s));
    }
    if ((found > all && compare_names(found - 1, found) == 0) ||
        (found + 1 < all + names->count && compare_names(found + 1, found) == 0))
        return ENTRY_FAIL(e, key, "more than one body is named \"%.*s\"", QUOTE_SIZE, name);
    *index = found->index;
    return true;
}

/* A body's place in the scene, or -1 for the world. */
static int key_body(entry *e, const char *key, const scene_parts *parts, const directory *names)
{
    const json_t *value = cairn__key_value(e, key, KEY_OPTIONAL);
    int index = -1;
    if (json_is_string(value))
        find_body(e, key, json_string_value(value), names, &index);
    else if (json_is_number(value))
        cairn__key_int(e, key, KEY_OPTIONAL, (range){0, parts->bodies.count - 1}, &index);
    else if (value && !json_is_null(value))
        cairn__key_refuse(e, key, value, "a body's name or number");
    return index;
}

bool cairn__read_joints(entry *top, int count, scene_parts *parts)
{
    directory names = {0};
    if (count > 0 && !list_names(top, parts, &names)) return false;
    for (int i = 0; i < count; i++) {
        entry e = entry_item(top, "joints", i);
        parts->reading = (origin){"joints", i};
        const int a = key_body(&e, "a", parts, &names), b = key_body(&e, "b", parts, &names);
        joint_form form;
        if (!cairn__read_joint_form(&e, &form) || !cairn__add_joint(&e, parts, &form, a, b))
            return false;
    }
    return true;
}
