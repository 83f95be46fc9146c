/* Making the five simple shapes, and the support points, bounds and masses of the round ones. */
#include "base/error.h"
#include "base/hash.h"
#include "narrowphase/shapes/round.h"

static dvec3 support_capsule(const cairn_shape *shape, dvec3 direction, uint32_t *hint)
{
    const round_shape *capsule = as_round(shape);
    const dvec3 end = {0, direction.y < 0 ? -capsule->half_height : capsule->half_height, 0};
    *hint = 0;
    return dvec3_along(end, direction, capsule->radius);
}

static dvec3 support_cylinder(const cairn_shape *shape, dvec3 direction, uint32_t *hint)
{
    *hint = 0;
    return cylinder_support(as_round(shape), direction);
}

static dvec3 support_cone(const cairn_shape *shape, dvec3 direction, uint32_t *hint)
{
    *hint = 0;
    return cone_support(as_round(shape), direction);
}

static aabb sphere_bounds(const cairn_shape *shape, const transform *placement)
{
    return aabb_around(placement->position, shape->bounds.max);
}

static aabb capsule_bounds(const cairn_shape *shape, const transform *placement)
{
    const double radius = as_round(shape)->radius;
    return aabb_around(placement->position,
                       dvec3_along((dvec3){radius, radius, radius},
                                   dvec3_abs(placement->rotation.y), as_round(shape)->half_height));
}

/* The half extents of a circle about the unit `axis`. */
static dvec3 rim_extents(dvec3 axis, double radius)
{
    const dvec3 s = dvec3_mul(axis, axis);
    return dvec3_scale((dvec3){sqrt(s.y + s.z), sqrt(s.z + s.x), sqrt(s.x + s.y)}, radius);
}

static aabb cylinder_bounds(const cairn_shape *shape, const transform *placement)
{
    const dvec3 axis = placement->rotation.y;
    return aabb_around(placement->position,
                       dvec3_along(rim_extents(axis, as_round(shape)->radius), dvec3_abs(axis),
                                   as_round(shape)->half_height));
}

static aabb cone_bounds(const cairn_shape *shape, const transform *placement)
{
    const dvec3 axis = placement->rotation.y, tip = dvec3_scale(axis, as_round(shape)->half_height);
    const aabb base = aabb_around(dvec3_sub(placement->position, tip),
                                  rim_extents(axis, as_round(shape)->radius));
    return aabb_with_point(&base, dvec3_add(placement->position, tip));
}

static const shape_methods SPHERE = {.support = support_capsule,
                                     .bounds = sphere_bounds,
                                     .cast_ray = cairn__capsule_cast_ray,
                                     .tessellate = cairn__round_tessellate};
static const shape_methods CAPSULE = {.support = support_capsule,
                                      .bounds = capsule_bounds,
                                      .cast_ray = cairn__capsule_cast_ray,
                                      .tessellate = cairn__round_tessellate};
static const shape_methods CYLINDER = {.support = support_cylinder,
                                       .bounds = cylinder_bounds,
                                       .cast_ray = cairn__cylinder_cast_ray,
                                       .tessellate = cairn__round_tessellate};
static const shape_methods CONE = {.support = support_cone,
                                   .bounds = cone_bounds,
                                   .cast_ray = cairn__cone_cast_ray,
                                   .tessellate = cairn__round_tessellate};

static dmat3 axial_inertia(double about_axis, double across)
{
    return (dmat3){{across, 0, 0}, {0, about_axis, 0}, {0, 0, across}};
}

static cairn_shape capsule_of(cairn_shape_kind kind, double r, double h)
{
    const double ball = 4 * PI / 3 * r * r * r, tube = 2 * PI * r * r * h;
    return (cairn_shape){
        .methods = kind == CAIRN_SHAPE_SPHERE ? &SPHERE : &CAPSULE,
        .kind = kind,
        .reach = r + h,
        .inner_radius = r,
        .rounding = r,
        .bounds = {{-r, -r - h, -r}, {r, r + h, r}},
        .volume = ball + tube,
        .inertia = axial_inertia(ball * (0.4 * r * r) + tube * r * r / 2,
                                 ball * (0.4 * r * r + h * h + 0.75 * h * r) +
                                     tube * (r * r / 4 + h * h / 3)),
    };
}

static cairn_shape cylinder_of(double r, double h)
{
    const double volume = 2 * PI * r * r * h;
    return (cairn_shape){
        .methods = &CYLINDER,
        .kind = CAIRN_SHAPE_CYLINDER,
        .reach = sqrt(r * r + h * h),
        .inner_radius = min_double(r, h),
        .bounds = {{-r, -h, -r}, {r, h, r}},
        .volume = volume,
        .inertia = axial_inertia(volume * r * r / 2, volume * (r * r / 4 + h * h / 3)),
    };
}

static cairn_shape cone_of(double r, double h)
{
    const double volume = 2 * PI / 3 * r * r * h;
    return (cairn_shape){
        .methods = &CONE,
        .kind = CAIRN_SHAPE_CONE,
        .centre = {0, -h / 2, 0},
        .reach = max_double(1.5 * h, sqrt(r * r + h * h / 4)),
        .inner_radius = min_double(h / 2, 1.5 * h * r / sqrt(r * r + 4 * h * h)),
        .bounds = {{-r, -h, -r}, {r, h, r}},
        .volume = volume,
        .inertia = axial_inertia(volume * 0.3 * r * r, volume * 0.15 * (r * r + h * h)),
    };
}

void cairn__sphere_init(round_shape *sphere, double radius)
{
    *sphere = (round_shape){capsule_of(CAIRN_SHAPE_SPHERE, radius, 0), radius, 0};
}

void cairn__capsule_init(round_shape *capsule, double radius, double half_height)
{
    *capsule =
        (round_shape){capsule_of(CAIRN_SHAPE_CAPSULE, radius, half_height), radius, half_height};
}

/* Gives a shape that was filled in as if on the stack what it needs to live on the heap. */
static cairn_shape *owned(cairn_shape *shape, const cairn_allocator *allocator, vec3 sizes)
{
    shape->references = (shared_int){1};
    shape->allocator = *allocator;
    shape->fingerprint = cairn__hash_bytes((uint64_t)shape->kind, &sizes, sizeof sizes);
    return shape;
}

static cairn_shape *make_box(const cairn_primitive_def *def)
{
    const vec3 half = def->half_extents;
    if (!cairn__check_size(half.x, "half_extents.x") ||
        !cairn__check_size(half.y, "half_extents.y") ||
        !cairn__check_size(half.z, "half_extents.z"))
        return NULL;
    box_shape *box = cairn__shape_allocate(def->kind, NULL, sizeof *box, &def->allocator);
    if (!box) return NULL;
    cairn__box_init(box, half);
    return owned(&box->hull.base, &def->allocator, half);
}

static cairn_shape *make_round(const cairn_primitive_def *def)
{
    const bool rounded = def->kind == CAIRN_SHAPE_SPHERE || def->kind == CAIRN_SHAPE_CAPSULE;
    const float r = def->radius, h = def->kind == CAIRN_SHAPE_SPHERE ? 0 : def->half_height;
    if (!cairn__check_size(r, "radius") ||
        !(rounded ? cairn__check_range(h, 0, MAX_SHAPE_SIZE, "half_height")
                  : cairn__check_size(h, "half_height")))
        return NULL;
    round_shape *shape = cairn__shape_allocate(def->kind, NULL, sizeof *shape, &def->allocator);
    if (!shape) return NULL;
    *shape = (round_shape){rounded                         ? capsule_of(def->kind, r, h)
                           : def->kind == CAIRN_SHAPE_CONE ? cone_of(r, h)
                                                           : cylinder_of(r, h),
                           r, h};
    return owned(&shape->base, &def->allocator, (vec3){r, h, 0});
}

cairn_primitive_def cairn_primitive_defaults(void)
{
    return (cairn_primitive_def){.kind = CAIRN_SHAPE_SPHERE,
                                 .radius = 0.5f,
                                 .half_height = 0.5f,
                                 .half_extents = {0.5f, 0.5f, 0.5f}};
}

cairn_shape *cairn_shape_primitive(const cairn_primitive_def *def)
{
    if (!check_pointer(def, "def")) return NULL;
    if (def->kind == CAIRN_SHAPE_BOX) return make_box(def);
    if (def->kind >= CAIRN_SHAPE_SPHERE && def->kind <= CAIRN_SHAPE_CONE) return make_round(def);
    cairn__fail(CAIRN_ERROR_ARGUMENT,
                "kind must be a sphere, capsule, box, cylinder or cone, not %d", (int)def->kind);
    return NULL;
}

static cairn_shape *simple_round(cairn_shape_kind kind, float radius, float half_height)
{
    return make_round(
        &(cairn_primitive_def){.kind = kind, .radius = radius, .half_height = half_height});
}

cairn_shape *cairn_shape_sphere(float radius)
{
    return simple_round(CAIRN_SHAPE_SPHERE, radius, 0);
}

cairn_shape *cairn_shape_capsule(float radius, float half_height)
{
    return simple_round(CAIRN_SHAPE_CAPSULE, radius, half_height);
}

cairn_shape *cairn_shape_cylinder(float radius, float half_height)
{
    return simple_round(CAIRN_SHAPE_CYLINDER, radius, half_height);
}

cairn_shape *cairn_shape_cone(float radius, float half_height)
{
    return simple_round(CAIRN_SHAPE_CONE, radius, half_height);
}

cairn_shape *cairn_shape_box(cairn_vec3 half_extents)
{
    return make_box(&(cairn_primitive_def){.kind = CAIRN_SHAPE_BOX, .half_extents = half_extents});
}
