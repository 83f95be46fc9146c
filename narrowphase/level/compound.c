/* The compound. Nested ones are flattened, so each item of its tree is a convex shape or an SDF. */
#include "narrowphase/level/making.h"

#include "base/error.h"
#include "base/hash.h"

#include <cairn/level.h>

enum {
    MAX_CHILDREN = 1 << 20,
    LEAF_CHILDREN = 2,
    /* Up to this many children, tight bounds are worth a look at each. */
    FEW_CHILDREN = 16
};

typedef struct compound_shape {
    level_shape level;
    int count;
    placed_child children[];
} compound_shape;

static const compound_shape *as_compound(const cairn_shape *shape)
{
    return (const compound_shape *)shape;
}

static bool visit_child(const level_shape *level, uint32_t item, const aabb *region,
                        piece_visitor *visit, void *context)
{
    const placed_child *child = &as_compound(&level->base)->children[item];
    const level_piece piece = {
        .child = child, .material = child->has_material ? &child->material : NULL, .key = item};
    return !aabb_overlaps(&child->bounds, region) || visit(context, &piece);
}

static bool child_bounds(const level_shape *level, uint32_t item, aabb *bounds)
{
    *bounds = as_compound(&level->base)->children[item].bounds;
    return true;
}

static aabb bounds_of_children(const cairn_shape *shape, const transform *placement)
{
    const compound_shape *compound = as_compound(shape);
    aabb all = aabb_empty();
    for (int i = 0; i < compound->count; i++) {
        const transform placed = transform_mul(placement, &compound->children[i].placement);
        const aabb bounds = cairn__shape_bounds(compound->children[i].shape, &placed);
        all = aabb_union(&all, &bounds);
    }
    return all;
}

static void destroy(cairn_shape *shape)
{
    const compound_shape *compound = as_compound(shape);
    for (int i = 0; i < compound->count; i++) cairn_shape_release(compound->children[i].shape);
    cairn__level_destroy(shape);
}

static const shape_methods METHODS_OF_FEW = {.visit_parts = cairn__level_visit_parts,
                                             .bounds = bounds_of_children,
                                             .cast_ray = cairn__level_cast_ray,
                                             .tessellate = cairn__level_tessellate,
                                             .destroy = destroy};

static const shape_methods METHODS_OF_MANY = {.visit_parts = cairn__level_visit_parts,
                                              .cast_ray = cairn__level_cast_ray,
                                              .tessellate = cairn__level_tessellate,
                                              .destroy = destroy};

static dvec3 child_centre(const placed_child *child)
{
    return transform_apply(&child->placement, child->shape->centre);
}

/* The child's inertia about `centre`, by the parallel-axis theorem. */
static void add_inertia(dmat3 *sum, const placed_child *child, dvec3 centre)
{
    const dmat3 *turn = &child->placement.rotation;
    const dmat3 half_turned = dmat3_mul(turn, &child->shape->inertia), back = dmat3_transpose(turn);
    const dmat3 own = dmat3_mul(&half_turned, &back);
    const dvec3 arm = dvec3_sub(child_centre(child), centre);
    const dvec3 moment = dvec3_scale(arm, child->shape->volume);
    const double whole = dvec3_dot(arm, moment);
    sum->x = dvec3_add(dvec3_add(sum->x, own.x), dvec3_along((dvec3){whole, 0, 0}, moment, -arm.x));
    sum->y = dvec3_add(dvec3_add(sum->y, own.y), dvec3_along((dvec3){0, whole, 0}, moment, -arm.y));
    sum->z = dvec3_add(dvec3_add(sum->z, own.z), dvec3_along((dvec3){0, 0, whole}, moment, -arm.z));
}

static void weigh(compound_shape *compound)
{
    cairn_shape *shape = &compound->level.base;
    dvec3 moment = {0, 0, 0};
    for (int i = 0; i < compound->count; i++) {
        const placed_child *child = &compound->children[i];
        shape->volume += child->shape->volume;
        moment = dvec3_along(moment, child_centre(child), child->shape->volume);
    }
    if (shape->volume > 0) shape->centre = dvec3_scale(moment, 1 / shape->volume);

    double reach = 0;
    for (int i = 0; i < compound->count; i++) {
        const placed_child *child = &compound->children[i];
        const double thickness = child->shape->inner_radius;
        add_inertia(&shape->inertia, child, shape->centre);
        reach = max_double(reach, dvec3_length(dvec3_sub(child_centre(child), shape->centre)) +
                                      child->shape->reach);
        if (thickness > 0 && (shape->inner_radius == 0 || thickness < shape->inner_radius))
            shape->inner_radius = thickness;
    }
    const dvec3 to_corner = dvec3_max(dvec3_sub(shape->bounds.max, shape->centre),
                                      dvec3_sub(shape->centre, shape->bounds.min));
    shape->reach = min_double(reach, dvec3_length(to_corner));
}

static void adopt(compound_shape *compound, placed_child child)
{
    uint64_t *fingerprint = &compound->level.base.fingerprint;
    *fingerprint = hash_word(*fingerprint, child.shape->fingerprint);
    *fingerprint = cairn__hash_bytes(*fingerprint, &child.placement, sizeof child.placement);
    if (child.has_material)
        *fingerprint = cairn__hash_bytes(*fingerprint, &child.material, sizeof child.material);
    child.bounds = cairn__shape_bounds(child.shape, &child.placement);
    cairn_shape_retain(child.shape);
    compound->children[compound->count++] = child;
}

static void add_child(compound_shape *compound, const cairn_child *given, uint32_t index)
{
    const placed_child outer = {
        .shape = given->shape,
        .placement = {dmat3_from_quat(given->rotation), dvec3_from(given->position)},
        .index = index,
        .has_material = given->material != NULL,
        .material = given->material ? *given->material : (cairn_material){0}};
    if (given->shape->kind != CAIRN_SHAPE_COMPOUND) {
        adopt(compound, outer);
        return;
    }
    const compound_shape *nested = as_compound(given->shape);
    for (int i = 0; i < nested->count; i++) {
        const placed_child *inner = &nested->children[i];
        placed_child child = inner->has_material ? *inner : outer;
        child.shape = inner->shape;
        child.placement = transform_mul(&outer.placement, &inner->placement);
        child.index = index;
        adopt(compound, child);
    }
}

static bool check_child(const cairn_child *child, int index)
{
    if (!check_pointer(child->shape, "shape") ||
        !cairn__check_rotation(child->rotation, "rotation")) {
        cairn__fail(CAIRN_ERROR_ARGUMENT, "children[%d].%s", index, cairn_last_error());
        return false;
    }
    if (child->shape->kind == CAIRN_SHAPE_MESH || child->shape->kind == CAIRN_SHAPE_HEIGHTFIELD) {
        cairn__fail(CAIRN_ERROR_UNSUPPORTED,
                    "children[%d] is a mesh or a height field, which needs a body of its own",
                    index);
        return false;
    }
    return cairn__check_level_point(child->position, "children", index) &&
           (!child->material || cairn__check_level_material(*child->material, "children", index));
}

/* How many there are once flattened; 0 with an error if any is wrong. */
static int count_children(const cairn_compound_def *def)
{
    if (!cairn__check_level_count(def->child_count, 1, MAX_CHILDREN, "child_count") ||
        !check_pointer(def->children, "children"))
        return 0;
    int64_t count = 0;
    for (int i = 0; i < def->child_count; i++) {
        if (!check_child(&def->children[i], i)) return 0;
        const cairn_shape *shape = def->children[i].shape;
        count += shape->kind == CAIRN_SHAPE_COMPOUND ? as_compound(shape)->count : 1;
    }
    return cairn__check_level_count(count, 1, MAX_CHILDREN, "children, with nested ones,")
               ? (int)count
               : 0;
}

cairn_child cairn_child_defaults(void)
{
    return (cairn_child){.rotation = quat_identity()};
}

cairn_compound_def cairn_compound_defaults(void)
{
    return (cairn_compound_def){0};
}

cairn_shape *cairn_shape_compound(const cairn_compound_def *def)
{
    const int count = check_pointer(def, "def") ? count_children(def) : 0;
    if (count == 0) return NULL;
    compound_shape *compound = cairn__shape_allocate(
        CAIRN_SHAPE_COMPOUND, count <= FEW_CHILDREN ? &METHODS_OF_FEW : &METHODS_OF_MANY,
        sizeof *compound + (size_t)count * sizeof(placed_child), &def->allocator);
    if (!compound) return NULL;

    level_shape *level = &compound->level;
    level->visit_item = visit_child;
    level->search = cairn__level_search_tree;
    for (int i = 0; i < def->child_count; i++) add_child(compound, &def->children[i], (uint32_t)i);
    if (!cairn__level_finish(level, count, LEAF_CHILDREN, child_bounds)) {
        cairn_shape_release(&level->base);
        return NULL;
    }
    weigh(compound);
    return &level->base;
}
