#include "engine/io/scene/repeat.h"

enum { MAX_LEVELS = 8 };

/* One row. Its items are copies of the body, or of all that the levels before it make. */
typedef struct level {
    int count;
    int shrink;         /* taken from the earlier levels' counts at each step */
    cairn_pose advance; /* carries an item to the next */
    dvec3 stagger;      /* moves every second item */
    const joint_form *joint;
} level;

typedef struct pattern {
    entry *body;
    level levels[MAX_LEVELS];
    int level_count;
} pattern;

static bool add_level(entry *e, pattern *p, level row)
{
    if (p->level_count == MAX_LEVELS)
        return ENTRY_FAIL_LIMIT(e, NULL, "a repeat is over the limit of %d levels", MAX_LEVELS);
    p->levels[p->level_count++] = row;
    return true;
}

/* Rows along x, layers of those along z, and a stack of layers. */
static bool read_grid(entry *e, pattern *p)
{
    double counts[3] = {1, 1, 1};
    dvec3 spacing = {0};
    cairn__key_numbers(e, "grid", KEY_REQUIRED, (range){1, MAX_SCENE_BODIES}, 3, counts);
    cairn__key_sizes(e, "spacing", KEY_REQUIRED, RANGE_ANY, &spacing);
    if (!cairn__entry_done(e)) return false;

    const double ordered[] = {counts[0], counts[2], counts[1]};
    const dvec3 steps[] = {{spacing.x, 0, 0}, {0, 0, spacing.z}, {0, spacing.y, 0}};
    for (int i = 0; i < 3; i++) {
        if (floor(ordered[i]) != ordered[i]) return ENTRY_FAIL(e, "grid", "expected whole numbers");
        if (!add_level(e, p, (level){(int)ordered[i], .advance = {steps[i], quat_identity()}}))
            return false;
    }
    return true;
}

static const joint_form *read_joint(entry *row)
{
    entry e;
    if (!cairn__key_entry(row, "joint", KEY_OPTIONAL, &e)) return NULL;
    joint_form *form = cairn__entry_allocate(&e, 1, sizeof *form);
    return form && cairn__read_joint_form(&e, form) ? form : NULL;
}

static bool read_level(entry *e, dvec3 pivot, pattern *p)
{
    if (entry_has(e, "grid")) return read_grid(e, p);

    level row = {.advance = cairn_pose_identity()};
    dvec3 step = {0};
    cairn__key_int(e, "count", KEY_REQUIRED, (range){1, MAX_SCENE_BODIES}, &row.count);
    cairn__key_position(e, "step", &step);
    cairn__key_rotation(e, "turn", &row.advance.rotation);
    cairn__key_position(e, "about", &pivot);
    cairn__key_position(e, "stagger", &row.stagger);
    cairn__key_int(e, "shrink", KEY_OPTIONAL, (range){0, MAX_SCENE_BODIES}, &row.shrink);
    cairn__key_value(e, "grid", KEY_OPTIONAL);
    row.joint = read_joint(e);
    if (!cairn__entry_done(e)) return false;
    if (row.shrink > 0 && p->level_count == 0)
        return ENTRY_FAIL(e, "shrink", "there is no earlier level to shrink");
    if (row.shrink > 0 && row.joint)
        return ENTRY_FAIL(e, "joint", "rows that shrink cannot be joined to each other");

    row.advance.position = dvec3_add(step, dvec3_sub(pivot, point_after(row.advance, pivot)));
    return add_level(e, p, row);
}

static bool read_pattern(entry *body, dvec3 position, pattern *p)
{
    entry e;
    if (json_is_object(json_object_get(body->object, "repeat")))
        return cairn__key_entry(body, "repeat", KEY_OPTIONAL, &e) && read_level(&e, position, p);

    const int count = cairn__key_entries(body, "repeat", KEY_OPTIONAL);
    for (int i = 0; i < count; i++) {
        e = entry_item(body, "repeat", i);
        if (!read_level(&e, position, p)) return false;
    }
    return !body->doc->failed;
}

/* The copies that the first `depth` levels make with `cut` taken from each count. Counting stops
 * once it passes `room`. */
static int count_copies(const pattern *p, int depth, int cut, int room)
{
    if (depth == 0) return 1;
    const level *row = &p->levels[depth - 1];
    int total = 0;
    for (int i = 0; i < row->count - cut && total <= room; i++) {
        const int item = count_copies(p, depth - 1, cut + i * row->shrink, room - total);
        if (item == 0) break;
        total += item;
    }
    return total;
}

/* Links each copy from `start` on to its twin in the item before. */
static bool link_item(const pattern *p, const level *row, int start, copies *made)
{
    const int size = made->motions.count - start;
    if (made->links.count + size > MAX_SCENE_JOINTS)
        return IO_FAIL(CAIRN_ERROR_LIMIT, NULL, "over the limit of %d joints", MAX_SCENE_JOINTS);
    for (int b = start; b < start + size; b++)
        if (!LIST_PUSH(&p->body->doc->scratch, made->links, (copy_link){row->joint, b - size, b}))
            return false;
    return true;
}

static bool expand(const pattern *p, int depth, int cut, cairn_pose motion, copies *made)
{
    if (depth == 0) return LIST_PUSH(&p->body->doc->scratch, made->motions, motion);
    const level *row = &p->levels[depth - 1];
    for (int i = 0; i < row->count - cut; i++) {
        const int start = made->motions.count;
        cairn_pose item = motion;
        if (i % 2) item.position = point_after(motion, row->stagger);
        if (!expand(p, depth - 1, cut + i * row->shrink, item, made)) return false;
        if (made->motions.count == start) break;
        if (i > 0 && row->joint && !link_item(p, row, start, made)) return false;
        motion = pose_after(motion, row->advance);
        motion.rotation = quat_unit(motion.rotation);
    }
    return true;
}

bool cairn__read_repeat(entry *body, dvec3 position, int room, copies *made)
{
    pattern p = {.body = body};
    *made = (copies){0};
    if (!read_pattern(body, position, &p)) return false;
    if (count_copies(&p, p.level_count, 0, room) > room)
        return ENTRY_FAIL_LIMIT(body, "repeat", "the scene is over the limit of %d bodies",
                                MAX_SCENE_BODIES);
    return expand(&p, p.level_count, 0, cairn_pose_identity(), made) ||
           ENTRY_FAIL_CALL(body, "repeat");
}

bool cairn__join_copies(entry *body, const copies *made, int first, scene_parts *parts)
{
    for (int i = 0; i < made->links.count; i++) {
        const copy_link *link = &made->links.items[i];
        const cairn_pose motion = made->motions.items[link->a];
        joint_form form = *link->form;
        form.def.anchor = point_after(motion, form.def.anchor);
        form.def.anchor_b = point_after(motion, form.def.anchor_b);
        form.def.axis = quat_apply(motion.rotation, form.def.axis);
        form.def.side = quat_apply(motion.rotation, form.def.side);
        if (!cairn__add_joint(body, parts, &form, first + link->a, first + link->b)) return false;
    }
    return true;
}
