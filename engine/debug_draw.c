/* Debug lines. It reads the world only through the public API, so a game that wants other markers
 * can start from a copy. */
#include "base/compiler.h"
#include "base/dvec3.h"
#include "base/error.h"
#include "base/memory.h"

#include <cairn/debug_draw.h>
#include <cairn/events.h>
#include <cairn/sdf_query.h>

enum {
    AWAKE_COLOUR = 0xf2711c,
    ASLEEP_COLOUR = 0x3d7fd9,
    STATIC_COLOUR = 0x8a939e,
    ANCHOR_COLOUR = 0xe0218a,
    AXIS_COLOUR = 0x1565e0,
    TIE_COLOUR = 0x39424e,
    CUBOID_COLOUR = 0x7a3ff2,
    DETECTION_COLOUR = 0x123a8c
};

static const uint32_t SOLVER_COLOURS[] = {
    [CAIRN_SOLVER_AUTO] = STATIC_COLOUR, [CAIRN_SOLVER_CLOSED_FORM] = 0x1565e0,
    [CAIRN_SOLVER_GJK] = 0xe5202e,       [CAIRN_SOLVER_CD_DUAL] = 0xf29a00,
    [CAIRN_SOLVER_RTR] = 0x00a152,       [CAIRN_SOLVER_SDF] = 0xa625d9};

static const uint32_t BODY_LAYERS =
    CAIRN_DRAW_BOXES | CAIRN_DRAW_CUBOIDS | CAIRN_DRAW_DETECTION_POINTS;
static const uint32_t ALL_LAYERS = 2 * CAIRN_DRAW_DETECTION_POINTS - 1;

/* Half the width of the cross that stands in for a point, as a share of the marker size. */
static const double CROSS_SIZE = 0.1;

/* Room for all that the chosen layers read, taken before anything is drawn. */
typedef struct lists {
    ARRAY(cairn_body) bodies;
    ARRAY(cairn_contact) contacts;
    ARRAY(cairn_joint) joints;
    ARRAY(vec3) points;
} lists;

cairn_debug_draw_def cairn_debug_draw_defaults(void)
{
    return (cairn_debug_draw_def){.layers = CAIRN_DRAW_CONTACTS | CAIRN_DRAW_JOINTS,
                                  .marker_size = 0.2f};
}

uint32_t cairn_solver_colour(cairn_solver solver)
{
    return (unsigned)solver < (unsigned)COUNT_OF(SOLVER_COLOURS) ? SOLVER_COLOURS[solver] : 0;
}

static void draw_point(const cairn_debug_draw_def *pen, dvec3 at, uint32_t colour)
{
    if (pen->point) {
        pen->point(pen->context, at, colour);
        return;
    }
    const double half = CROSS_SIZE * (double)pen->marker_size;
    const dvec3 arms[] = {{half, 0, 0}, {0, half, 0}, {0, 0, half}};
    for (int i = 0; i < COUNT_OF(arms); i++)
        pen->line(pen->context, dvec3_sub(at, arms[i]), dvec3_add(at, arms[i]), colour);
}

static void draw_marker(const cairn_debug_draw_def *pen, dvec3 from, vec3 direction,
                        uint32_t colour)
{
    pen->line(pen->context, from, dvec3_along(from, dvec3_from(direction), pen->marker_size),
              colour);
}

static dvec3 corner_of(const transform *frame, cairn_aabb box, int corner)
{
    return transform_apply(frame, (dvec3){corner & 1 ? box.max.x : box.min.x,
                                          corner & 2 ? box.max.y : box.min.y,
                                          corner & 4 ? box.max.z : box.min.z});
}

static void draw_box(const cairn_debug_draw_def *pen, const transform *frame, cairn_aabb box,
                     uint32_t colour)
{
    for (int corner = 0; corner < 8; corner++)
        for (int axis = 1; axis < 8; axis *= 2)
            if (!(corner & axis))
                pen->line(pen->context, corner_of(frame, box, corner),
                          corner_of(frame, box, corner | axis), colour);
}

static void draw_broadphase_box(const cairn_debug_draw_def *pen, const cairn_world *world,
                                cairn_body body)
{
    const transform unmoved = {.rotation = dmat3_identity()};
    const uint32_t colour = cairn_body_motion(world, body) == CAIRN_MOTION_STATIC ? STATIC_COLOUR
                            : cairn_body_is_asleep(world, body)                   ? ASLEEP_COLOUR
                                                                                  : AWAKE_COLOUR;
    draw_box(pen, &unmoved, cairn_body_broadphase_box(world, body), colour);
}

static void draw_cuboids(const cairn_debug_draw_def *pen, const cairn_shape *shape,
                         const transform *placed)
{
    cairn_cuboid cuboids[CAIRN_SDF_MAX_CUBOIDS];
    const int count = cairn_sdf_cuboids(shape, cuboids, COUNT_OF(cuboids));
    for (int i = 0; i < count; i++) {
        const transform local = {dmat3_from_quat(cuboids[i].rotation),
                                 dvec3_from(cuboids[i].centre)};
        const transform frame = transform_mul(placed, &local);
        const dvec3 half = dvec3_from(cuboids[i].half_extents);
        draw_box(pen, &frame, (cairn_aabb){dvec3_neg(half), half}, CUBOID_COLOUR);
    }
}

static void draw_detection_points(const cairn_debug_draw_def *pen, const cairn_shape *shape,
                                  const transform *placed, vec3 *points)
{
    const int count = cairn_sdf_detection_points(shape, points, CAIRN_SDF_MAX_POINTS);
    for (int i = 0; i < count; i++)
        draw_point(pen, transform_apply(placed, dvec3_from(points[i])), DETECTION_COLOUR);
}

static void draw_body(const cairn_debug_draw_def *pen, const cairn_world *world, cairn_body body,
                      vec3 *points)
{
    if (!cairn_body_is_enabled(world, body)) return;
    if (pen->layers & CAIRN_DRAW_BOXES) draw_broadphase_box(pen, world, body);

    const cairn_shape *shape = cairn_body_shape(world, body);
    if (cairn_shape_kind_of(shape) != CAIRN_SHAPE_SDF) return;
    const transform placed = transform_from_pose(cairn_body_pose(world, body));
    if (pen->layers & CAIRN_DRAW_CUBOIDS) draw_cuboids(pen, shape, &placed);
    if (pen->layers & CAIRN_DRAW_DETECTION_POINTS)
        draw_detection_points(pen, shape, &placed, points);
}

static void draw_contact(const cairn_debug_draw_def *pen, const cairn_contact *contact)
{
    const uint32_t colour = cairn_solver_colour(contact->solver);
    for (int i = 0; i < contact->point_count; i++) {
        draw_marker(pen, contact->points[i], contact->normal, colour);
        draw_point(pen, contact->points[i], colour);
    }
}

static void draw_anchor(const cairn_debug_draw_def *pen, const cairn_world *world, cairn_body body,
                        dvec3 anchor)
{
    if (body.id && cairn_body_motion(world, body) != CAIRN_MOTION_STATIC)
        pen->line(pen->context, cairn_body_centre(world, body), anchor, TIE_COLOUR);
    draw_point(pen, anchor, ANCHOR_COLOUR);
}

static void draw_joint(const cairn_debug_draw_def *pen, const cairn_world *world, cairn_joint joint)
{
    const cairn_joint_state state = cairn_joint_state_of(world, joint);
    if (state.kind != CAIRN_JOINT_BALL && state.kind != CAIRN_JOINT_DISTANCE)
        draw_marker(pen, state.frame_a.position,
                    quat_apply(state.frame_a.rotation, (vec3){1, 0, 0}), AXIS_COLOUR);
    pen->line(pen->context, state.frame_a.position, state.frame_b.position, ANCHOR_COLOUR);
    draw_anchor(pen, world, state.a, state.frame_a.position);
    draw_anchor(pen, world, state.b, state.frame_b.position);
}

static bool fill_lists(lists *all, const cairn_world *world, const cairn_debug_draw_def *def)
{
    const cairn_body any = {0};
    const int bodies = def->layers & BODY_LAYERS ? cairn_world_bodies(world, NULL, 0) : 0;
    const int contacts =
        def->layers & CAIRN_DRAW_CONTACTS ? cairn_world_contacts(world, any, NULL, 0) : 0;
    const int joints = def->layers & CAIRN_DRAW_JOINTS ? cairn_world_joints(world, NULL, 0) : 0;
    const int points = def->layers & CAIRN_DRAW_DETECTION_POINTS ? CAIRN_SDF_MAX_POINTS : 0;
    if (!ARRAY_RESERVE(&def->allocator, all->bodies, bodies) ||
        !ARRAY_RESERVE(&def->allocator, all->contacts, contacts) ||
        !ARRAY_RESERVE(&def->allocator, all->joints, joints) ||
        !ARRAY_RESERVE(&def->allocator, all->points, points))
        return false;
    if (bodies > 0) all->bodies.count = cairn_world_bodies(world, all->bodies.items, bodies);
    if (contacts > 0)
        all->contacts.count = cairn_world_contacts(world, any, all->contacts.items, contacts);
    if (joints > 0) all->joints.count = cairn_world_joints(world, all->joints.items, joints);
    return true;
}

static void draw_lists(const cairn_debug_draw_def *pen, const cairn_world *world, const lists *all)
{
    for (int i = 0; i < all->bodies.count; i++)
        draw_body(pen, world, all->bodies.items[i], all->points.items);
    for (int i = 0; i < all->contacts.count; i++) draw_contact(pen, &all->contacts.items[i]);
    for (int i = 0; i < all->joints.count; i++) draw_joint(pen, world, all->joints.items[i]);
}

cairn_status cairn_world_debug_draw(const cairn_world *world, const cairn_debug_draw_def *def)
{
    if (!check_pointer(world, "world") || !check_pointer(def, "def") ||
        !cairn__check_positive(def->marker_size, "def.marker_size") ||
        !cairn__check_allocator(&def->allocator, "def.allocator"))
        return CAIRN_ERROR_ARGUMENT;
    if (!def->line) return cairn__fail(CAIRN_ERROR_ARGUMENT, "def.line is null");
    if (def->layers & ~ALL_LAYERS)
        return cairn__fail(CAIRN_ERROR_ARGUMENT, "def.layers has a bit that is no CAIRN_DRAW_*");

    lists all = {0};
    const bool filled = fill_lists(&all, world, def);
    if (filled) draw_lists(def, world, &all);
    ARRAY_RELEASE(&def->allocator, all.bodies);
    ARRAY_RELEASE(&def->allocator, all.contacts);
    ARRAY_RELEASE(&def->allocator, all.joints);
    ARRAY_RELEASE(&def->allocator, all.points);
    return filled ? CAIRN_OK : CAIRN_ERROR_MEMORY;
}
