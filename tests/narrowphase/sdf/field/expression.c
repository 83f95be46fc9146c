/* Analytic and user fields, and the mass, surface and rays of any SDF shape. */
#include "fields.h"

static cairn_sdf_node leaf(cairn_sdf_op op, float radius, float half_height)
{
    cairn_sdf_node node = cairn_sdf_node_defaults(op);
    node.radius = radius;
    node.half_height = node.major_radius = half_height;
    node.half_extents = (vec3){radius, half_height, 0.25f};
    return node;
}

static cairn_sdf_node branch(cairn_sdf_op op, int children, float blend)
{
    cairn_sdf_node node = cairn_sdf_node_defaults(op);
    node.child_count = children;
    node.blend = blend;
    return node;
}

static cairn_sdf_node placed(cairn_sdf_node node, vec3 position, quat rotation)
{
    node.position = position;
    node.rotation = rotation;
    return node;
}

static cairn_shape *try_make(const cairn_sdf_node *nodes, int count)
{
    cairn_sdf_expression_def def = cairn_sdf_expression_defaults();
    def.nodes = nodes;
    def.node_count = count;
    return cairn_shape_sdf_expression(&def);
}

static cairn_shape *make(const cairn_sdf_node *nodes, int count)
{
    cairn_shape *shape = try_make(nodes, count);
    REQUIRE(shape);
    return shape;
}

static cairn_shape *same_primitive(cairn_sdf_op op)
{
    return op == CAIRN_SDF_SPHERE     ? cairn_shape_sphere(0.3f)
           : op == CAIRN_SDF_BOX      ? cairn_shape_box((vec3){0.3f, 0.4f, 0.25f})
           : op == CAIRN_SDF_CAPSULE  ? cairn_shape_capsule(0.3f, 0.4f)
           : op == CAIRN_SDF_CYLINDER ? cairn_shape_cylinder(0.3f, 0.4f)
                                      : cairn_shape_cone(0.3f, 0.4f);
}

/* A convex solid's signed distance is the most by which a point is past any supporting plane. */
static double past_plane(const cairn_shape *convex, dvec3 point, dvec3 normal)
{
    uint32_t hint = 0;
    return dvec3_dot(dvec3_sub(point, shape_support(convex, normal, &hint)), normal);
}

TEST(convex_leaves_agree_with_the_primitives_of_the_same_sizes)
{
    rng random = {1};
    for (cairn_sdf_op op = CAIRN_SDF_SPHERE; op <= CAIRN_SDF_CONE; op++) {
        const cairn_pose pose = {{0.125, -0.25, 0.0625}, random_rotation(&random)};
        const transform t = transform_from_pose(pose);
        const cairn_sdf_node node =
            placed(leaf(op, 0.3f, 0.4f), vec3_from(pose.position), pose.rotation);
        cairn_shape *sdf = make(&node, 1), *convex = same_primitive(op);
        for (int i = 0; i < 300; i++) {
            const dvec3 p = random_in_cube(&random, 0.7);
            const field_sample found = sample_of(sdf, vec3_from(transform_apply(&t, p)));
            const dvec3 normal = dmat3_unapply(&t.rotation, dvec3_from(found.gradient));
            assert_near(past_plane(convex, p, normal), found.value, 1e-5);
            for (int j = 0; j < 20; j++)
                assert_at_most(past_plane(convex, p, random_direction(&random)),
                               found.value + 1e-5);
        }
        assert_near(sdf->volume / convex->volume, 1, 1e-3);
        assert_at_most(dvec3_length(dvec3_sub(sdf->centre, transform_apply(&t, convex->centre))),
                       1e-3);
        const dvec3 axis = t.rotation.y;
        assert_near(dvec3_dot(axis, dmat3_apply(&sdf->inertia, axis)) / convex->inertia.y.y, 1,
                    2e-3);
        assert_between(sdf->reach, convex->reach, convex->reach * 1.1);
        const aabb exact = cairn_shape_bounds(convex, pose), roomy = aabb_grown(&sdf->bounds, 1e-6);
        assert_true(aabb_contains(&roomy, &exact));
        assert_ranges_hold_every_value(sdf);
        cairn_shape_release(sdf);
        cairn_shape_release(convex);
    }
}

TEST(a_torus_has_its_closed_form_mass_and_a_hole_that_rays_pass_through)
{
    const cairn_sdf_node node = leaf(CAIRN_SDF_TORUS, 0.1f, 0.5f);
    cairn_shape *torus = make(&node, 1);
    const cairn_mass mass = cairn_shape_mass(torus, 1);
    assert_near(mass.mass / (2 * PI * PI * 0.5 * 0.01), 1, 1e-3);
    assert_near(mass.inertia.y.y / mass.mass, 0.25 + 0.75 * 0.01, 1e-4);
    assert_near(mass.inertia.x.x / mass.mass, 0.125 + 0.625 * 0.01, 1e-4);

    ray_hit hit;
    assert_false(torus->methods->cast_ray(torus, &(ray){{0, 5, 0}, {0, -1, 0}, 10}, &hit));
    assert_false(torus->methods->cast_ray(torus, &(ray){{0, 0, 0}, {1, 0, 0}, 0.39}, &hit));
    assert_true(torus->methods->cast_ray(torus, &(ray){{0.56, 1e6, 0}, {0, -1, 0}, 1e7}, &hit));
    assert_near(hit.distance, 1e6 - 0.08, 1e-5);
    assert_near(hit.normal.x, 0.6, 1e-3);
    assert_true(torus->methods->cast_ray(torus, &(ray){{0.52, 0, 0}, {0, 0, 1}, 1}, &hit));
    assert_true(hit.distance == 0 && hit.normal.z == -1);
    assert_ranges_hold_every_value(torus);
    cairn_shape_release(torus);
}

TEST(a_blended_tree_has_exact_gradients_sound_ranges_and_the_same_bits_at_every_width)
{
    const quat turn = {0.3f, -0.2f, 0.5f, 1};
    const cairn_sdf_node nodes[] = {
        placed(branch(CAIRN_SDF_SUBTRACT, 3, 0.05f), (vec3){0.05f, 0, 0}, turn),
        branch(CAIRN_SDF_UNION, 3, 0.2f),
        leaf(CAIRN_SDF_TORUS, 0.1f, 0.4f),
        placed(leaf(CAIRN_SDF_CONE, 0.3f, 0.4f), (vec3){0, 0.1f, 0}, turn),
        branch(CAIRN_SDF_INTERSECT, 2, 0.1f),
        leaf(CAIRN_SDF_BOX, 0.4f, 0.3f),
        leaf(CAIRN_SDF_SPHERE, 0.45f, 0),
        placed(leaf(CAIRN_SDF_CYLINDER, 0.1f, 1), (vec3){0.1f, 0, 0}, turn),
        leaf(CAIRN_SDF_CAPSULE, 0.1f, 0.1f)};
    cairn_shape *shape = make(nodes, COUNT_OF(nodes));
    assert_gradient_matches_differences(shape);
    assert_ranges_hold_every_value(shape);
    assert_same_bits_at_every_width(shape);

    rng random = {2};
    int inside = 0;
    enum { DARTS = 100000 };
    for (int i = 0; i < DARTS; i++) {
        const dvec3 p = random_in_cube(&random, 0.7);
        if (value_of(shape, p.x, p.y, p.z) >= 0) continue;
        inside++;
        assert_true(aabb_contains(&shape->bounds, &(aabb){p, p}));
    }
    assert_near(shape->volume / (1.4 * 1.4 * 1.4 * inside / DARTS), 1, 0.03);
    cairn_shape_release(shape);
}

TEST(a_thin_cup_keeps_its_wall_and_its_mass)
{
    const cairn_sdf_node nodes[] = {
        branch(CAIRN_SDF_SUBTRACT, 2, 0), leaf(CAIRN_SDF_CYLINDER, 1, 0.1f),
        placed(leaf(CAIRN_SDF_CYLINDER, 0.98f, 0.1f), (vec3){0, 0.02f, 0}, quat_identity())};
    cairn_shape *cup = make(nodes, COUNT_OF(nodes));
    assert_near(cup->volume / (PI * (0.2 - 0.98 * 0.98 * 0.18)), 1, 2e-3);
    assert_near(cup->inner_radius, 0.01, 1e-3);
    cairn_shape_release(cup);
}

TEST(a_hole_that_ends_flush_with_a_face_is_open)
{
    const quat turn = quat_unit((quat){0.3f, 0.2f, -0.4f, 1});
    const cairn_sdf_node nodes[] = {placed(branch(CAIRN_SDF_SUBTRACT, 2, 0), (vec3){0, 0, 0}, turn),
                                    leaf(CAIRN_SDF_CYLINDER, 0.5f, 0.4f),
                                    leaf(CAIRN_SDF_CYLINDER, 0.3f, 0.4f)};
    cairn_shape *pipe = make(nodes, COUNT_OF(nodes));
    assert_near(sample_of(pipe, quat_apply(turn, (vec3){0, 0.4f, 0})).value, 0.3, 1e-6);
    assert_near(sample_of(pipe, quat_apply(turn, (vec3){0, -0.4f, 0})).value, 0.3, 1e-6);
    assert_near(pipe->volume / (PI * 0.16 * 0.8), 1, 1e-3);
    cairn_shape_release(pipe);
}

TEST(bounds_shrink_to_what_a_subtraction_leaves)
{
    const cairn_sdf_node nodes[] = {
        branch(CAIRN_SDF_SUBTRACT, 2, 0), leaf(CAIRN_SDF_SPHERE, 10, 0),
        placed(leaf(CAIRN_SDF_CYLINDER, 20, 10), (vec3){0, -0.25f, 0}, quat_identity())};
    cairn_shape *cap = make(nodes, COUNT_OF(nodes));
    assert_between(cap->bounds.min.y, 9.7, 9.75);
    assert_near(cap->volume / (PI * 0.0625 * (10 - 0.25 / 3)), 1, 0.01);
    cairn_shape_release(cap);
}

TEST(a_turned_box_is_drawn_with_its_corners_flat_faces_and_few_triangles)
{
    const quat turn = quat_unit((quat){0.2f, 0.4f, -0.1f, 1});
    const cairn_sdf_node node = placed(leaf(CAIRN_SDF_BOX, 0.3f, 0.4f), (vec3){0, 0, 0}, turn);
    cairn_shape *box = make(&node, 1);
    cairn_triangles *drawn = cairn_shape_triangles(box);
    REQUIRE(drawn);
    assert_at_most(drawn->triangle_count, 400);
    double volume = 0, off_axis = 0;
    for (int i = 0; i < 3 * drawn->triangle_count; i += 3) {
        const uint32_t *t = &drawn->indices[i];
        const vec3 *p = drawn->positions;
        const double cone = vec3_dot(p[t[0]], vec3_cross(p[t[1]], p[t[2]])) / 6;
        const vec3 normal = vec3_abs(quat_unapply(turn, drawn->normals[t[0]]));
        volume += cone;
        off_axis += cone * (normal.x + normal.y + normal.z - 1);
    }
    assert_near(volume / (8 * 0.3 * 0.4 * 0.25), 1, 2e-3);
    assert_at_most(off_axis, 1e-3);
    cairn_triangles_destroy(drawn);
    cairn_shape_release(box);
}

/* The implicit function x^2 + 4 y^2 + z^2 - 1/4, which is not a distance. */
static float ellipsoid(void *context, vec3 p, vec3 *gradient)
{
    assert_true(aabb_contains(context, &(aabb){dvec3_from(p), dvec3_from(p)}));
    *gradient = (vec3){2 * p.x, 8 * p.y, 2 * p.z};
    return p.x * p.x + 4 * p.y * p.y + p.z * p.z - 0.25f;
}

static cairn_sdf_callback_def ellipsoid_def(aabb *allowed)
{
    cairn_sdf_callback_def def = cairn_sdf_callback_defaults();
    def.evaluate = ellipsoid;
    def.context = allowed;
    def.bounds = (aabb){{-0.5, -0.25, -0.5}, {0.5, 0.25, 0.5}};
    def.max_gradient = 3.3f;
    *allowed = aabb_grown(&def.bounds, 0.1001);
    return def;
}

TEST(a_users_function_makes_a_solid_and_is_asked_only_near_its_bounds)
{
    aabb allowed;
    const cairn_sdf_callback_def def = ellipsoid_def(&allowed);
    cairn_shape *shape = cairn_shape_sdf_callback(&def);
    REQUIRE(shape);
    assert_near(shape->volume / (4 * PI / 3 * 0.0625), 1, 1e-3);
    assert_between(value_of(shape, 10, 0, 0), 9, 9.501);
    assert_ranges_hold_every_value(shape);
    assert_same_bits_at_every_width(shape);
    assert_int_equal(info_of(shape).saved_size, 0);
    assert_int_equal(cairn_sdf_save(shape, &allowed, sizeof allowed), CAIRN_ERROR_UNSUPPORTED);
    cairn_shape_release(shape);
}

static void assert_refused(const cairn_sdf_node *nodes, int count, const char *word)
{
    assert_null(try_make(nodes, count));
    assert_error_names(word);
}

TEST(bad_trees_and_callbacks_are_refused_by_name)
{
    const cairn_sdf_node ball = leaf(CAIRN_SDF_SPHERE, 1, 0), pair = branch(CAIRN_SDF_UNION, 2, 0);
    const vec3 zero = {0, 0, 0};
    assert_refused(NULL, 1, "nodes");
    assert_refused(&ball, 0, "node_count");
    assert_refused(&ball, CAIRN_SDF_MAX_NODES + 1, "limit");
    assert_refused((cairn_sdf_node[]){pair, ball}, 2, "node_count");
    assert_refused((cairn_sdf_node[]){ball, ball}, 2, "node_count");
    assert_refused((cairn_sdf_node[]){pair, ball, leaf(CAIRN_SDF_CONE, NAN, 1)}, 3,
                   "nodes[2].radius");
    assert_refused((cairn_sdf_node[]){placed(ball, zero, (quat){0, 0, 0, 0})}, 1, "rotation");
    assert_refused((cairn_sdf_node[]){placed(ball, (vec3){INFINITY, 0, 0}, quat_identity())}, 1,
                   "position");
    assert_refused((cairn_sdf_node[]){branch(CAIRN_SDF_UNION, 1, -1), ball}, 2, "blend");
    assert_refused((cairn_sdf_node[]){leaf((cairn_sdf_op)99, 1, 1)}, 1, "op");
    assert_refused((cairn_sdf_node[]){branch(CAIRN_SDF_SUBTRACT, 2, 0), ball, ball}, 3, "no solid");
    cairn_sdf_node deep[CAIRN_SDF_MAX_DEPTH + 1];
    for (int i = 0; i < COUNT_OF(deep); i++)
        deep[i] = i < CAIRN_SDF_MAX_DEPTH ? branch(CAIRN_SDF_UNION, 1, 0) : ball;
    assert_refused(deep, COUNT_OF(deep), "deep");

    aabb allowed;
    cairn_sdf_callback_def def = ellipsoid_def(&allowed);
    def.bounds.max.y = NAN;
    assert_null(cairn_shape_sdf_callback(&def));
    assert_error_names("bounds.max");
    def.evaluate = NULL;
    assert_null(cairn_shape_sdf_callback(&def));
    assert_error_names("evaluate");
}

static cairn_shape *make_and_draw(const void *node, cairn_allocator allocator)
{
    cairn_shape *shape =
        cairn_shape_sdf_expression(&(cairn_sdf_expression_def){node, 1, allocator});
    cairn_triangles *drawn = shape ? cairn_shape_triangles(shape) : NULL;
    if (!drawn) cairn_shape_release(shape);
    cairn_triangles_destroy(drawn);
    return drawn ? shape : NULL;
}

static cairn_shape *make_from_callback(const void *def, cairn_allocator allocator)
{
    cairn_sdf_callback_def own = *(const cairn_sdf_callback_def *)def;
    own.allocator = allocator;
    return cairn_shape_sdf_callback(&own);
}

TEST(making_and_drawing_survive_each_allocation_failing)
{
    const cairn_sdf_node rod = leaf(CAIRN_SDF_BOX, 0.01f, 0.01f);
    assert_survives_each_allocation_failing(make_and_draw, &rod);
    aabb allowed;
    const cairn_sdf_callback_def def = ellipsoid_def(&allowed);
    assert_survives_each_allocation_failing(make_from_callback, &def);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(convex_leaves_agree_with_the_primitives_of_the_same_sizes),
        cmocka_unit_test(a_torus_has_its_closed_form_mass_and_a_hole_that_rays_pass_through),
        cmocka_unit_test(
            a_blended_tree_has_exact_gradients_sound_ranges_and_the_same_bits_at_every_width),
        cmocka_unit_test(a_thin_cup_keeps_its_wall_and_its_mass),
        cmocka_unit_test(a_hole_that_ends_flush_with_a_face_is_open),
        cmocka_unit_test(bounds_shrink_to_what_a_subtraction_leaves),
        cmocka_unit_test(a_turned_box_is_drawn_with_its_corners_flat_faces_and_few_triangles),
        cmocka_unit_test(a_users_function_makes_a_solid_and_is_asked_only_near_its_bounds),
        cmocka_unit_test(bad_trees_and_callbacks_are_refused_by_name),
        cmocka_unit_test(making_and_drawing_survive_each_allocation_failing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
