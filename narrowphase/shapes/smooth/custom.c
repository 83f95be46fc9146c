/* A smooth solid that a user gives by its support function and that function's Hessian. */
#include "base/error.h"
#include "narrowphase/shapes/sampled.h"
#include "narrowphase/shapes/smooth/smooth.h"

typedef struct custom_shape {
    smooth_shape smooth;
    dvec3 (*support)(void *context, dvec3 direction, dvec3 hessian[3]);
    void *context;
} custom_shape;

static dvec3 support(const cairn_shape *shape, dvec3 direction, uint32_t *hint)
{
    const custom_shape *custom = (const custom_shape *)shape;
    *hint = 0;
    return custom->support(custom->context, direction, NULL);
}

static support_jet jet(const smooth_shape *shape, const dmat3 *frame)
{
    const custom_shape *custom = (const custom_shape *)shape;
    dvec3 columns[3] = {{0}};
    const dvec3 point = custom->support(custom->context, frame->z, columns);
    const dmat3 hessian = {columns[0], columns[1], columns[2]};
    const dvec2 along_x = frame_across(frame, dmat3_apply(&hessian, frame->x));
    const sym2 radii = {along_x.x, along_x.y, dvec3_dot(frame->y, dmat3_apply(&hessian, frame->y))};
    /* A Hessian that is not finite makes the search slow, where it would make the answer NaN. */
    return (support_jet){dmat3_unapply(frame, point),
                         isfinite(sym2_determinant(radii)) ? radii : (sym2){0}};
}

static const shape_methods METHODS = {.support = support, .bounds = cairn__sampled_bounds};
static const smooth_methods SMOOTH_METHODS = {.jet = jet};

cairn_smooth_def cairn_smooth_defaults(void)
{
    return (cairn_smooth_def){0};
}

cairn_shape *cairn_shape_smooth(const cairn_smooth_def *def)
{
    if (!check_pointer(def, "def") || !cairn__check_not_negative(def->least_radius, "least_radius"))
        return NULL;
    if (!def->support) {
        cairn__fail(CAIRN_ERROR_ARGUMENT, "support is null");
        return NULL;
    }
    custom_shape *custom =
        cairn__shape_allocate(CAIRN_SHAPE_SMOOTH, &METHODS, sizeof *custom, &def->allocator);
    if (!custom) return NULL;
    custom->support = def->support;
    custom->context = def->context;
    custom->smooth.methods = &SMOOTH_METHODS;
    custom->smooth.least_radius = def->least_radius;
    custom->smooth.has_flats = true; /* for all that is known */

    cairn_shape *shape = &custom->smooth.base;
    if (cairn__sampled_solid(shape) &&
        cairn__check_range(def->least_radius, 0, shape->reach * (1 + 1e-3), "least_radius"))
        return shape;
    cairn_shape_release(shape);
    return NULL;
}
