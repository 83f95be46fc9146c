/* Steps one scene with every kind of shape and joint, on each instruction set and several thread
 * counts. It prints the hash if all agree. It needs only the core's public API, so that CI can
 * build it with other compilers, for other processors. */
#include <cairn/cairn.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_SHAPES = 20, SIDE = 4, LAYERS = 3, STEPS = 60, TERRAIN_SIDE = 6, WALL_ROWS = 9 };

typedef struct shape_set {
    cairn_shape *moving[MAX_SHAPES], *grounds[3];
    int moving_count;
} shape_set;

static void require(bool condition)
{
    if (condition) return;
    (void)fprintf(stderr, "%s\n", cairn_last_error());
    exit(1);
}

static void add_shape(shape_set *set, cairn_shape *shape)
{
    require(shape != NULL);
    set->moving[set->moving_count++] = shape;
}

static const cairn_vec3 GEM[] = {{0.4f, 0, 0.1f},  {-0.3f, 0, 0}, {0, 0.35f, 0},
                                 {0.1f, -0.3f, 0}, {0, 0, 0.4f},  {0, 0.1f, -0.35f}};
static const uint32_t GEM_FACES[] = {0, 2, 4, 2, 1, 4, 1, 3, 4, 3, 0, 4,
                                     2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5};

static const double BALL_RADIUS = 0.3;

static cairn_dvec3 wedge_support(void *context, cairn_dvec3 d)
{
    (void)context;
    if (d.y > fabs(d.x)) return (cairn_dvec3){0, 0.2, d.z < 0 ? -0.3 : 0.3};
    return (cairn_dvec3){d.x < 0 ? -0.4 : 0.4, -0.2, d.z < 0 ? -0.3 : 0.3};
}

static cairn_dvec3 ball_support(void *context, cairn_dvec3 d, cairn_dvec3 hessian[3])
{
    (void)context;
    const double r = BALL_RADIUS;
    if (hessian) {
        hessian[0] = (cairn_dvec3){r * (1 - d.x * d.x), -r * d.x * d.y, -r * d.x * d.z};
        hessian[1] = (cairn_dvec3){-r * d.x * d.y, r * (1 - d.y * d.y), -r * d.y * d.z};
        hessian[2] = (cairn_dvec3){-r * d.x * d.z, -r * d.y * d.z, r * (1 - d.z * d.z)};
    }
    return (cairn_dvec3){r * d.x, r * d.y, r * d.z};
}

static float ball_field(void *context, cairn_vec3 p, cairn_vec3 *gradient)
{
    (void)context;
    const float length = sqrtf(p.x * p.x + p.y * p.y + p.z * p.z);
    *gradient =
        length > 0 ? (cairn_vec3){p.x / length, p.y / length, p.z / length} : (cairn_vec3){0, 1, 0};
    return length - (float)BALL_RADIUS;
}

static void add_convex_shapes(shape_set *set)
{
    add_shape(set, cairn_shape_box((cairn_vec3){0.3f, 0.25f, 0.35f}));
    add_shape(set, cairn_shape_sphere(0.3f));
    add_shape(set, cairn_shape_capsule(0.2f, 0.2f));
    add_shape(set, cairn_shape_cylinder(0.3f, 0.25f));
    add_shape(set, cairn_shape_cone(0.3f, 0.3f));
    add_shape(set, cairn_shape_hull(&(cairn_hull_def){.points = GEM, .point_count = 6}));
    add_shape(set, cairn_shape_convex(&(cairn_convex_def){.support = wedge_support}));
}

static void add_smooth_shapes(shape_set *set)
{
    static const cairn_profile_point PROFILE[] = {{0.2f, -0.3f}, {0.3f, 0}, {0.2f, 0.3f}};
    add_shape(set, cairn_shape_ellipsoid((cairn_vec3){0.4f, 0.25f, 0.3f}));
    add_shape(set, cairn_shape_superquadric(&(cairn_superquadric_def){
                       {0.3f, 0.3f, 0.35f}, .profile_exponent = 0.6f, .section_exponent = 1.3f}));
    add_shape(set, cairn_shape_smooth_hull(&(cairn_smooth_hull_def){GEM, 6, .sharpness = 7.5f}));
    add_shape(set, cairn_shape_revolved(&(cairn_revolved_def){PROFILE, 3, 20, .flatness = 0.01f}));
    add_shape(set, cairn_shape_smooth(&(cairn_smooth_def){.support = ball_support}));
}

static void add_concave_shapes(shape_set *set)
{
    cairn_sdf_node ring = cairn_sdf_node_defaults(CAIRN_SDF_TORUS);
    ring.major_radius = 0.3f;
    ring.radius = 0.12f;
    add_shape(set, cairn_shape_sdf_expression(&(cairn_sdf_expression_def){&ring, .node_count = 1}));
    add_shape(set,
              cairn_shape_sdf_bake(&(cairn_sdf_bake_def){GEM, GEM_FACES, 6, 8, .resolution = 16}));
    add_shape(set,
              cairn_shape_sdf_callback(&(cairn_sdf_callback_def){
                  ball_field, .bounds = {{-0.3, -0.3, -0.3}, {0.3, 0.3, 0.3}}, .max_gradient = 1}));

    const cairn_child children[] = {{set->moving[0], .rotation.w = 1},
                                    {set->moving[2], {0.2f, 0, 0}, .rotation = {1, 0, 0, 1}}};
    add_shape(set, cairn_shape_compound(&(cairn_compound_def){children, .child_count = 2}));
}

static void add_grounds(shape_set *set)
{
    static const cairn_vec3 DISH[] = {{0, -1, 0}, {-4, 0, -4}, {4, 0, -4}, {4, 0, 4}, {-4, 0, 4}};
    static const uint32_t DISH_FACES[] = {0, 2, 1, 0, 3, 2, 0, 4, 3, 0, 1, 4};
    float heights[TERRAIN_SIDE * TERRAIN_SIDE];
    for (int i = 0; i < TERRAIN_SIDE * TERRAIN_SIDE; i++) heights[i] = -0.1f * (float)(i * 7 % 5);

    set->grounds[0] = cairn_shape_box((cairn_vec3){4, 0.05f, 8});
    set->grounds[1] = cairn_shape_mesh(&(cairn_mesh_def){DISH, DISH_FACES, 5, .triangle_count = 4});
    set->grounds[2] = cairn_shape_heightfield(
        &(cairn_heightfield_def){heights, TERRAIN_SIDE, TERRAIN_SIDE, 1.6f, .spacing_z = 1.6f});
}

static cairn_body add_body(cairn_world *world, const cairn_shape *shape, cairn_motion motion,
                           cairn_pose pose)
{
    cairn_body_def def = cairn_body_defaults();
    def.shape = shape;
    def.motion = motion;
    def.pose = pose;
    const cairn_body body = cairn_body_create(world, &def);
    require(body.id != 0);
    return body;
}

static cairn_pose unturned_at(double x, double y, double z)
{
    return (cairn_pose){{x, y, z}, {0, 0, 0, 1}};
}

static void add_heap(cairn_world *world, const shape_set *set, int ground)
{
    add_body(world, set->grounds[ground], CAIRN_MOTION_STATIC, unturned_at(10 * ground, 0, 0));
    for (int i = 0; i < SIDE * LAYERS * 2; i++) {
        const int column = i % SIDE, row = i / SIDE % 2, layer = i / SIDE / 2;
        cairn_pose pose =
            unturned_at(10 * ground + 0.9 * column - 1.5 + 0.2 * layer, 0.6 + layer, 0.9 * row);
        pose.rotation = (cairn_quat){(float)(i % 3), (float)(i % 5), (float)(i % 7), 2};
        add_body(world, set->moving[(i + 5 * ground) % set->moving_count], CAIRN_MOTION_DYNAMIC,
                 pose);
    }
}

/* Enough contacts of one kind to fill the widest lanes. */
static void add_wall(cairn_world *world, const cairn_shape *brick)
{
    for (int row = 0; row < WALL_ROWS; row++)
        for (int i = 0; i < WALL_ROWS - row; i++)
            add_body(world, brick, CAIRN_MOTION_DYNAMIC,
                     unturned_at(0.62 * i + 0.31 * row - 3, 0.3 + 0.5 * row, -6));
}

/* One link of each kind, with every drive on. */
static void add_chain(cairn_world *world, const cairn_shape *link, double z)
{
    cairn_joint_def def = cairn_joint_defaults();
    def.axis = (cairn_vec3){1, 0, 1};
    for (int i = 0; i < 6; i++)
        def.drives[i] = (cairn_drive){true, -0.3f, 0.8f, 1, 20, 0.1f, 300, 10};
    for (int kind = 0; kind <= CAIRN_JOINT_SIX_DOF; kind++) {
        def.kind = (cairn_joint_kind)kind;
        def.a = def.b;
        def.b = add_body(world, link, CAIRN_MOTION_DYNAMIC, unturned_at(kind - 3.5, 3, z));
        def.anchor = (cairn_dvec3){kind - 4.0, 3, z};
        def.anchor_b = (cairn_dvec3){kind - 3.5, 3, z};
        require(cairn_joint_create(world, &def).id != 0);
    }
}

static uint64_t hash_of_run(const shape_set *set, cairn_simd simd, int threads)
{
    cairn_world_def def = cairn_world_defaults();
    def.simd = simd;
    def.threads.count = threads;
    cairn_world *world = cairn_world_create(&def);
    require(world != NULL);
    for (int i = 0; i < 3; i++) {
        add_heap(world, set, i);
        add_chain(world, set->moving[i], 4 + i);
    }
    add_wall(world, set->moving[0]);
    for (int i = 0; i < STEPS; i++) require(cairn_world_step(world, 1.0f / 60) == CAIRN_OK);
    const uint64_t hash = cairn_world_hash(world);
    cairn_world_destroy(world);
    return hash;
}

static bool runs_agree(const shape_set *set, uint64_t expected)
{
    bool agree = true;
    int threads = 2;
    for (cairn_simd simd = CAIRN_SIMD_SCALAR; cairn_simd_name(simd); simd++) {
        if (!cairn_simd_is_supported(simd)) continue;
        const uint64_t hash = hash_of_run(set, simd, threads);
        if (hash != expected)
            (void)fprintf(stderr, "%s on %d threads gives %016" PRIx64 "\n", cairn_simd_name(simd),
                          threads, hash);
        agree &= hash == expected;
        threads++;
    }
    return agree;
}

int main(void)
{
    shape_set set = {0};
    add_convex_shapes(&set);
    add_smooth_shapes(&set);
    add_concave_shapes(&set);
    add_grounds(&set);

    const uint64_t hash = hash_of_run(&set, CAIRN_SIMD_AUTO, 1);
    const bool agree = runs_agree(&set, hash);
    printf("%016" PRIx64 "\n", hash);
    for (int i = 0; i < set.moving_count; i++) cairn_shape_release(set.moving[i]);
    for (int i = 0; i < 3; i++) cairn_shape_release(set.grounds[i]);
    return agree ? 0 : 1;
}
