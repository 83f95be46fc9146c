/* The level's shapes and bodies. */
#include "demos/embed/level.h"

#include <cairn/io.h>
#include <math.h>
#include <stdlib.h>

const cairn_dvec3 PLAYER_START = {1, 0, 0};
const cairn_pose BUNNY_START = {{13.5, 1.1, -1.8}, {0, 0, 0, 1}};
const double WATER_HEIGHT = -0.8;

typedef struct block {
    role kind;
    cairn_dvec3 centre;
    cairn_vec3 half_extents;
    float tilt; /* the tangent of half its turn about Z */
} block;

static const block BLOCKS[] = {
    {ROLE_LAND, {2.5, -1, 0}, {3.5f, 1, 3}, 0},         /* the yard */
    {ROLE_WALL, {5.5, 0.125, 0}, {0.5f, 0.125f, 2}, 0}, /* two steps */
    {ROLE_WALL, {5.75, 0.375, 0}, {0.25f, 0.125f, 2}, 0},
    {ROLE_LAND, {11, -0.75, 0}, {5, 1.5f, 3}, 0},   /* the terrace */
    {ROLE_WALL, {9.5, 1.75, -2}, {0.25f, 1, 1}, 0}, /* the gateway */
    {ROLE_WALL, {9.5, 1.75, 2}, {0.25f, 1, 1}, 0},
    {ROLE_LAND, {28.5, -0.75, 0}, {4.5f, 1.5f, 3}, 0},         /* the far island */
    {ROLE_WALL, {27.57, 0.93, 0}, {1.6f, 0.2f, 1.2f}, 0.125f}, /* the ramp */
    {ROLE_PLINTH, {30.65, 1.13, 0}, {1.6f, 0.38f, 1.8f}, 0},
};
static const block GOAL = {ROLE_GOAL, {31, 2.11, 0}, {0.9f, 0.6f, 0.9f}, 0};

static const cairn_dvec3 TREES[] = {{0, 1, -2.1},       {1.7, 1, -2.3},     {7, 1.75, -2.3},
                                    {11.3, 1.75, -2.3}, {15.1, 1.75, -2.3}, {25, 1.75, -2.3}};
static const float TREE_RADIUS = 0.55f, TREE_HALF_HEIGHT = 1;

static const cairn_vec3 FERRY_HALF_EXTENTS = {1.2f, 0.15f, 1.4f};
static const double FERRY_NEAR_X = 17.25, FERRY_FAR_X = 22.75, FERRY_Y = 0.6;
/* Seconds. */
static const double FERRY_WAIT = 2, FERRY_CROSSING = 3.5;

static const float CRATE_HALF_SIDE = 0.23f, CRATE_DENSITY = 30;
static const float BUNNY_DENSITY = 200;
enum { BUNNY_RESOLUTION = 48 };
/* Metres for each unit of the mesh. */
static const float BUNNY_SCALE = 0.7f;

/* Gives up the caller's reference to the shape, which may be NULL after a failure. */
static cairn_body add_body(cairn_world *world, cairn_body_def def, cairn_shape *shape, role kind)
{
    if (!shape) return (cairn_body){0};
    def.shape = shape;
    def.user_data = kind;
    const cairn_body body = cairn_body_create(world, &def);
    cairn_shape_release(shape);
    return body;
}

static cairn_body add_block(cairn_world *world, const block *plan)
{
    cairn_body_def def = cairn_body_defaults();
    def.motion = CAIRN_MOTION_STATIC;
    def.pose = (cairn_pose){plan->centre, {0, 0, plan->tilt, 1}};
    def.sensor = plan->kind == ROLE_GOAL;
    return add_body(world, def, cairn_shape_box(plan->half_extents), plan->kind);
}

static cairn_body add_tree(cairn_world *world, cairn_dvec3 centre)
{
    cairn_body_def def = cairn_body_defaults();
    def.motion = CAIRN_MOTION_STATIC;
    def.pose.position = centre;
    return add_body(world, def, cairn_shape_cone(TREE_RADIUS, TREE_HALF_HEIGHT), ROLE_TREE);
}

static bool add_crates(cairn_world *world, cairn_body *crates)
{
    const double side = 2 * (double)CRATE_HALF_SIDE;
    cairn_shape *shape =
        cairn_shape_box((cairn_vec3){CRATE_HALF_SIDE, CRATE_HALF_SIDE, CRATE_HALF_SIDE});
    cairn_body_def def = cairn_body_defaults();
    def.density = CRATE_DENSITY;
    bool added = shape != NULL;
    for (int i = 0; i < CRATE_COUNT && added; i++) {
        const int row = i / CRATE_COLUMNS, column = i % CRATE_COLUMNS;
        def.pose.position =
            (cairn_dvec3){9.5, 0.75 + side * (row + 0.5), 1.04 * side * (column - 1.5)};
        crates[i] = add_body(world, def, cairn_shape_retain(shape), ROLE_CRATE);
        added = crates[i].id != 0;
    }
    cairn_shape_release(shape);
    return added;
}

static cairn_body add_ferry(cairn_world *world)
{
    cairn_body_def def = cairn_body_defaults();
    def.motion = CAIRN_MOTION_KINEMATIC;
    def.pose = level_ferry_pose(0);
    return add_body(world, def, cairn_shape_box(FERRY_HALF_EXTENTS), ROLE_FERRY);
}

static cairn_shape *bake_bunny(void)
{
    cairn_mesh_file *mesh = cairn_mesh_file_load(BUNNY_MESH, NULL);
    if (!mesh) return NULL;
    cairn_vec3 *vertices = malloc((size_t)mesh->vertex_count * sizeof *vertices);
    for (int i = 0; vertices && i < mesh->vertex_count; i++) {
        const cairn_vec3 v = mesh->vertices[i];
        vertices[i] = (cairn_vec3){BUNNY_SCALE * v.x, BUNNY_SCALE * v.y, BUNNY_SCALE * v.z};
    }
    cairn_sdf_bake_def def = cairn_sdf_bake_defaults();
    def.vertices = vertices;
    def.vertex_count = mesh->vertex_count;
    def.indices = mesh->indices;
    def.triangle_count = mesh->triangle_count;
    def.resolution = BUNNY_RESOLUTION;
    cairn_shape *shape = cairn_shape_sdf_bake(&def);
    free(vertices);
    cairn_mesh_file_destroy(mesh);
    return shape;
}

static cairn_body add_bunny(cairn_world *world)
{
    cairn_body_def def = cairn_body_defaults();
    def.pose = BUNNY_START;
    def.density = BUNNY_DENSITY;
    return add_body(world, def, bake_bunny(), ROLE_BUNNY);
}

bool level_build(level *built, cairn_world *world)
{
    for (size_t i = 0; i < sizeof BLOCKS / sizeof *BLOCKS; i++)
        if (!add_block(world, &BLOCKS[i]).id) return false;
    for (size_t i = 0; i < sizeof TREES / sizeof *TREES; i++)
        if (!add_tree(world, TREES[i]).id) return false;
    built->goal = add_block(world, &GOAL);
    built->ferry = add_ferry(world);
    built->bunny = add_bunny(world);
    return built->goal.id && built->ferry.id && built->bunny.id && add_crates(world, built->crates);
}

cairn_pose level_ferry_pose(double seconds)
{
    const double leg = FERRY_WAIT + FERRY_CROSSING;
    const double t = fmax(fmod(seconds, leg) - FERRY_WAIT, 0) / FERRY_CROSSING;
    const double eased = t * t * (3 - 2 * t);
    const double across = fmod(seconds, 2 * leg) < leg ? eased : 1 - eased;
    return (cairn_pose){{FERRY_NEAR_X + across * (FERRY_FAR_X - FERRY_NEAR_X), FERRY_Y, 0},
                        {0, 0, 0, 1}};
}
