/* Shapes and poses from a fuzzer's bytes. A shape is NULL if the library refused it. */
#ifndef CAIRN_TESTS_FUZZ_SHAPES_H
#define CAIRN_TESTS_FUZZ_SHAPES_H

#include "base/compiler.h"
#include "base/dvec3.h"
#include "tests/fuzz/fuzz.h"

#include <cairn/cairn.h>

/* A smooth hull that is blunter than this takes a tenth of a second to weigh. */
enum { LEAST_SHARPNESS = 200 };

typedef float taker(fuzz_input *in);

/* So blunt ones come from a stock, each made once. */
static inline cairn_shape *take_blunt_hull(fuzz_input *in)
{
    static const vec3 POINTS[] = {{2, 0, 0}, {-1, 1, 0}, {-1, -1, 1}, {0, -1, -2}, {0, 2, 1}};
    static const float SHARPNESS[] = {2, 5.5f, 20};
    static cairn_shape *stock[COUNT_OF(SHARPNESS)];
    const int which = take_byte(in) % COUNT_OF(stock);
    if (!stock[which])
        stock[which] = cairn_shape_smooth_hull(&(cairn_smooth_hull_def){
            .points = POINTS, .point_count = COUNT_OF(POINTS), .sharpness = SHARPNESS[which]});
    CHECK(stock[which]);
    return cairn_shape_retain(stock[which]);
}

static inline cairn_shape *take_hull(fuzz_input *in, taker *take, float scale, bool smooth)
{
    vec3 points[20];
    const int count = 3 + take_byte(in) % 16;
    for (int i = 0; i < count; i++) points[i] = take_vector(in, take, scale);
    if (!smooth) return cairn_shape_hull(&(cairn_hull_def){.points = points, .point_count = count});

    cairn_smooth_hull_def def = cairn_smooth_hull_defaults();
    def.points = points;
    def.point_count = count;
    def.sharpness = (float)(LEAST_SHARPNESS + 4 * take_byte(in));
    return cairn_shape_smooth_hull(&def);
}

static inline cairn_shape *take_revolved(fuzz_input *in, taker *take, float scale)
{
    static const float SHARPNESS[] = {2, 7.5f, 40, 1e4f}, FLATNESS[] = {0, 1e-3f, 1, 100};
    cairn_profile_point profile[4];
    const int count = 1 + take_byte(in) % COUNT_OF(profile), form = take_byte(in);
    for (int i = 0; i < count; i++) {
        profile[i].radius = scale * fabsf(take(in));
        profile[i].height = scale * take(in);
    }
    return cairn_shape_revolved(&(cairn_revolved_def){profile, count, SHARPNESS[form % 4],
                                                      .flatness = FLATNESS[form / 4 % 4]});
}

static inline cairn_shape *take_convex(fuzz_input *in, taker *take)
{
    const int kind = take_byte(in) % 11;
    if (kind == 9) return take_blunt_hull(in);
    const float scale = take_scale(in);
    if (kind == 10) return take_revolved(in, take, scale);
    if (kind >= 7) return take_hull(in, take, scale, kind == 8);

    const vec3 size = vec3_abs(take_vector(in, take, scale));
    if (kind < 5)
        return cairn_shape_primitive(
            &(cairn_primitive_def){.kind = (cairn_shape_kind)(CAIRN_SHAPE_SPHERE + kind),
                                   .radius = size.x,
                                   .half_height = size.y,
                                   .half_extents = size});
    if (kind == 5) return cairn_shape_ellipsoid(size);

    cairn_superquadric_def def = cairn_superquadric_defaults();
    def.radii = size;
    def.profile_exponent = (float)take_byte(in) / 128;
    def.section_exponent = (float)take_byte(in) / 128;
    return cairn_shape_superquadric(&def);
}

static inline cairn_pose take_pose(fuzz_input *in, taker *take)
{
    const dvec3 position = dvec3_from(take_vector(in, take, take_scale(in)));
    const vec3 axis = take_vector(in, take, 1);
    return (cairn_pose){position, {axis.x, axis.y, axis.z, take(in)}};
}

static inline cairn_material take_material(fuzz_input *in)
{
    const float friction = take_amount(in);
    return (cairn_material){friction, (float)(take_byte(in) % 3) / 2};
}

static inline cairn_shape *take_mesh(fuzz_input *in, taker *take)
{
    static const uint32_t INDICES[] = {0, 1, 2, 2, 1, 3};
    vec3 vertices[4];
    for (int i = 0; i < COUNT_OF(vertices); i++) vertices[i] = take_vector(in, take, 1);
    const cairn_material material = take_material(in);
    return cairn_shape_mesh(
        &(cairn_mesh_def){vertices, INDICES, 4, 2, &material, .material_count = 1});
}

static inline cairn_shape *take_heightfield(fuzz_input *in, taker *take)
{
    float heights[9];
    for (int i = 0; i < COUNT_OF(heights); i++) heights[i] = take(in);
    const float spacing_x = take(in), spacing_z = take(in);
    return cairn_shape_heightfield(
        &(cairn_heightfield_def){heights, 3, 3, spacing_x, .spacing_z = spacing_z});
}

static inline cairn_shape *take_compound(fuzz_input *in, taker *take)
{
    cairn_child children[2];
    for (int i = 0; i < COUNT_OF(children); i++) {
        const cairn_pose pose = take_pose(in, take);
        children[i] =
            (cairn_child){take_convex(in, take), vec3_from(pose.position), pose.rotation, NULL};
    }
    cairn_shape *shape = cairn_shape_compound(&(cairn_compound_def){children, .child_count = 2});
    for (int i = 0; i < COUNT_OF(children); i++) cairn_shape_release(children[i].shape);
    return shape;
}

/* Convex, or else level geometry. */
static inline cairn_shape *take_shape(fuzz_input *in, taker *take)
{
    const int kind = take_byte(in) % 8;
    return (kind == 5   ? take_mesh
            : kind == 6 ? take_heightfield
            : kind == 7 ? take_compound
                        : take_convex)(in, take);
}

#endif
