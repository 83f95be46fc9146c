/* A convex solid that a user gives by its support function. */
#include "base/error.h"
#include "narrowphase/shapes/sampled.h"

typedef struct convex_shape {
    cairn_shape base;
    dvec3 (*support)(void *context, dvec3 direction);
    void *context;
} convex_shape;

static dvec3 convex_support(const cairn_shape *shape, dvec3 direction, uint32_t *hint)
{
    const convex_shape *convex = (const convex_shape *)shape;
    *hint = 0;
    return convex->support(convex->context, direction);
}

static const shape_methods METHODS = {.support = convex_support, .bounds = cairn__sampled_bounds};

cairn_convex_def cairn_convex_defaults(void)
{
    return (cairn_convex_def){0};
}

cairn_shape *cairn_shape_convex(const cairn_convex_def *def)
{
    if (!check_pointer(def, "def")) return NULL;
    if (!def->support) {
        cairn__fail(CAIRN_ERROR_ARGUMENT, "support is null");
        return NULL;
    }
    convex_shape *convex =
        cairn__shape_allocate(CAIRN_SHAPE_CONVEX, &METHODS, sizeof *convex, &def->allocator);
    if (!convex) return NULL;
    convex->support = def->support;
    convex->context = def->context;
    if (cairn__sampled_solid(&convex->base)) return &convex->base;
    cairn_shape_release(&convex->base);
    return NULL;
}
