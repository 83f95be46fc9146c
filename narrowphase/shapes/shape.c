#include "narrowphase/shapes/shape.h"

#include "base/error.h"

void *cairn__shape_allocate(cairn_shape_kind kind, const shape_methods *methods, size_t size,
                            const cairn_allocator *allocator)
{
    if (!cairn__check_allocator(allocator, "allocator")) return NULL;
    cairn_shape *shape = cairn__allocate_zeroed(allocator, 1, size);
    if (shape)
        *shape = (cairn_shape){
            .methods = methods, .kind = kind, .references = {1}, .allocator = *allocator};
    return shape;
}

/* The least is rounded as a caller's would be. */
bool cairn__check_size(float size, const char *name)
{
    return cairn__check_positive(size, name) &&
           (size == (float)MIN_SHAPE_SIZE ||
            cairn__check_range(size, MIN_SHAPE_SIZE, MAX_SHAPE_SIZE, name));
}

/* The count is the one part of a shape that changes. */
static cairn_shape *counted(const cairn_shape *shape)
{
    const union {
        const cairn_shape *shared;
        cairn_shape *owned;
    } same = {shape};
    return same.owned;
}

cairn_shape *cairn_shape_retain(const cairn_shape *shape)
{
    if (!check_pointer(shape, "shape")) return NULL;
    shared_add(&counted(shape)->references, 1);
    return counted(shape);
}

void cairn_shape_release(const cairn_shape *shape)
{
    if (!shape || shared_add(&counted(shape)->references, -1) > 1) return;
    const cairn_allocator allocator = shape->allocator;
    if (shape->methods->destroy) shape->methods->destroy(counted(shape));
    cairn__release(&allocator, counted(shape));
}

cairn_shape_kind cairn_shape_kind_of(const cairn_shape *shape)
{
    return check_pointer(shape, "shape") ? shape->kind : CAIRN_SHAPE_NONE;
}

aabb cairn__shape_bounds(const cairn_shape *shape, const transform *placement)
{
    if (shape->methods->bounds) return shape->methods->bounds(shape, placement);
    const aabb turned = aabb_transformed(&shape->bounds, placement);
    const aabb ball = aabb_around(transform_apply(placement, shape->centre),
                                  (dvec3){shape->reach, shape->reach, shape->reach});
    return (aabb){dvec3_max(turned.min, ball.min), dvec3_min(turned.max, ball.max)};
}

cairn_aabb cairn_shape_bounds(const cairn_shape *shape, cairn_pose pose)
{
    if (!check_pointer(shape, "shape") || !cairn__check_pose(pose, "pose")) return (aabb){0};
    const transform placement = transform_from_pose(pose);
    return cairn__shape_bounds(shape, &placement);
}

cairn_mass cairn_shape_mass(const cairn_shape *shape, float density)
{
    if (!check_pointer(shape, "shape") || !cairn__check_positive(density, "density"))
        return (cairn_mass){0};
    return (cairn_mass){
        .mass = (float)(shape->volume * (double)density),
        .centre = vec3_from(shape->centre),
        .inertia = {vec3_from(dvec3_scale(shape->inertia.x, density)),
                    vec3_from(dvec3_scale(shape->inertia.y, density)),
                    vec3_from(dvec3_scale(shape->inertia.z, density))},
    };
}
