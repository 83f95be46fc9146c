/* Checking an expression tree, and flattening it into an analytic field. */
#include "base/error.h"
#include "base/hash.h"
#include "narrowphase/sdf/field/expression_wide.h"
#include "narrowphase/sdf/field/kernels.h"
#include "narrowphase/sdf/field/sdf_shape.h"

typedef struct compiler {
    const cairn_sdf_expression_def *def;
    int next_node;
    expression_field *field;
    float smallest_size; /* of any leaf's radii and half extents */
} compiler;

static void sample_batch(const sdf_field *field, const field_batch *batch, cairn_simd simd)
{
    LANES_SELECT(cairn__field_kernels, simd)->expression(field, batch);
}

static field_sample sample_point(const sdf_field *field, vec3 point)
{
    return only_sample(expression_sample_wide(field, wide3_set(point)));
}

static const field_methods EXPRESSION_METHODS = {sample_batch, sample_point,
                                                 cairn__expression_range};

static bool check_sizes(const cairn_sdf_node *node)
{
    switch (node->op) {
    case CAIRN_SDF_SPHERE:
        return cairn__check_size(node->radius, "radius");
    case CAIRN_SDF_BOX:
        return cairn__check_size(node->half_extents.x, "half_extents.x") &&
               cairn__check_size(node->half_extents.y, "half_extents.y") &&
               cairn__check_size(node->half_extents.z, "half_extents.z");
    case CAIRN_SDF_CAPSULE:
        return cairn__check_size(node->radius, "radius") &&
               cairn__check_range(node->half_height, 0, MAX_SHAPE_SIZE, "half_height");
    case CAIRN_SDF_CYLINDER:
    case CAIRN_SDF_CONE:
        return cairn__check_size(node->radius, "radius") &&
               cairn__check_size(node->half_height, "half_height");
    case CAIRN_SDF_TORUS:
        return cairn__check_size(node->radius, "radius") &&
               cairn__check_size(node->major_radius, "major_radius");
    default:
        return cairn__check_range(node->child_count, 1, CAIRN_SDF_MAX_NODES, "child_count") &&
               cairn__check_range(node->blend, 0, MAX_SHAPE_SIZE, "blend");
    }
}

static bool check_node(const cairn_sdf_node *node, int index)
{
    if (cairn__check_range(node->op, CAIRN_SDF_SPHERE, CAIRN_SDF_SUBTRACT, "op") &&
        cairn__check_range(dvec3_length(dvec3_from(node->position)), 0, MAX_SHAPE_SIZE,
                           "position's length") &&
        cairn__check_rotation(node->rotation, "rotation") && check_sizes(node))
        return true;
    cairn__fail(CAIRN_ERROR_ARGUMENT, "nodes[%d].%s", index, cairn_last_error());
    return false;
}

/* With only the sizes that its kind uses. */
static expression_step unplaced_leaf(const cairn_sdf_node *node)
{
    expression_step leaf = {.op = node->op, .half_extents = node->half_extents};
    if (node->op == CAIRN_SDF_BOX) return leaf;
    leaf.radius = node->radius;
    if (node->op == CAIRN_SDF_TORUS)
        leaf.major_radius = node->major_radius;
    else if (node->op != CAIRN_SDF_SPHERE)
        leaf.half_height = node->half_height;
    const bool flat_ends = node->op == CAIRN_SDF_CYLINDER || node->op == CAIRN_SDF_CONE;
    const float width = leaf.radius + leaf.major_radius;
    leaf.half_extents = (vec3){width, leaf.half_height + (flat_ends ? 0 : leaf.radius), width};
    return leaf;
}

static aabb add_leaf(compiler *c, const cairn_sdf_node *node, const transform *placement)
{
    expression_step leaf = unplaced_leaf(node);
    const dmat3 *turn = &placement->rotation;
    leaf.rotation = (mat3){vec3_from(turn->x), vec3_from(turn->y), vec3_from(turn->z)};
    leaf.turned = turn->x.x != 1 || turn->y.y != 1;
    leaf.position = vec3_from(placement->position);
    c->field->steps[c->field->step_count++] = leaf;

    const vec3 half = leaf.half_extents;
    c->smallest_size = min_float(c->smallest_size, min_float(half.x, min_float(half.y, half.z)));
    const aabb own = aabb_around((dvec3){0, 0, 0}, dvec3_from(half));
    return aabb_transformed(&own, placement);
}

/* Adds the next node and all below it, and gives a box that holds every point whose value is below
 * `level`. A blended union needs that of its children, since it swells beyond their surfaces. */
static bool add_subtree(compiler *c, const transform *parent, int depth, double level, aabb *bounds)
{
    if (c->next_node == c->def->node_count) {
        cairn__fail(CAIRN_ERROR_ARGUMENT, "node_count is less than the child_counts call for");
        return false;
    }
    if (depth == CAIRN_SDF_MAX_DEPTH) {
        cairn__fail(CAIRN_ERROR_LIMIT, "nodes are nested more than %d deep", CAIRN_SDF_MAX_DEPTH);
        return false;
    }
    const cairn_sdf_node *node = &c->def->nodes[c->next_node];
    if (!check_node(node, c->next_node++)) return false;
    const transform own = {dmat3_from_quat(node->rotation), dvec3_from(node->position)};
    const transform placement = transform_mul(parent, &own);
    if (op_is_leaf(node->op)) {
        const aabb solid = add_leaf(c, node, &placement);
        *bounds = aabb_grown(&solid, level);
        return true;
    }

    /* Each blend takes at most a quarter of its width from the value, and all of them its width. */
    if (node->op == CAIRN_SDF_UNION)
        level += (double)node->blend * min_int(node->child_count - 1, 4) / 4;
    const int first = c->field->step_count;
    if (!add_subtree(c, &placement, depth + 1, level, bounds)) return false;
    for (int i = 1; i < node->child_count; i++) {
        const int solid_count = c->field->step_count - first;
        aabb child;
        if (!add_subtree(c, &placement, depth + 1, level, &child)) return false;
        c->field->steps[c->field->step_count++] =
            (expression_step){.op = node->op, .blend = node->blend};
        if (node->op == CAIRN_SDF_SUBTRACT)
            cairn__expression_clear_cuts(&c->field->steps[first], solid_count,
                                         c->field->step_count - first);
        if (node->op == CAIRN_SDF_UNION) *bounds = aabb_union(bounds, &child);
        if (node->op == CAIRN_SDF_INTERSECT)
            *bounds = (aabb){dvec3_max(bounds->min, child.min), dvec3_min(bounds->max, child.max)};
    }
    return true;
}

static bool compile(compiler *c)
{
    const transform identity = {.rotation = dmat3_identity()};
    sdf_field *field = &c->field->base;
    *field =
        (sdf_field){.methods = &EXPRESSION_METHODS, .kind = CAIRN_SDF_ANALYTIC, .steepness = 1};
    if (!add_subtree(c, &identity, 0, 0, &field->bounds)) return false;
    if (c->next_node < c->def->node_count) {
        cairn__fail(CAIRN_ERROR_ARGUMENT, "node_count is %d, but the tree ends after %d nodes",
                    c->def->node_count, c->next_node);
        return false;
    }
    field->feature = c->smallest_size / 2;
    return true;
}

static uint64_t fingerprint_of(const expression_field *field)
{
    uint64_t hash = CAIRN_SDF_ANALYTIC;
    for (int i = 0; i < field->step_count; i++) {
        const expression_step *step = &field->steps[i];
        hash = cairn__hash_bytes(hash_word(hash, step->op), &step->rotation,
                                 sizeof *step - offsetof(expression_step, rotation));
    }
    return hash;
}

cairn_sdf_node cairn_sdf_node_defaults(cairn_sdf_op op)
{
    return (cairn_sdf_node){.op = op, .rotation = quat_identity()};
}

cairn_sdf_expression_def cairn_sdf_expression_defaults(void)
{
    return (cairn_sdf_expression_def){0};
}

cairn_shape *cairn_shape_sdf_expression(const cairn_sdf_expression_def *def)
{
    if (!check_pointer(def, "def") || !check_pointer(def->nodes, "nodes") ||
        !cairn__check_positive(def->node_count, "node_count") ||
        !cairn__check_allocator(&def->allocator, "allocator"))
        return NULL;
    if (def->node_count > CAIRN_SDF_MAX_NODES) {
        cairn__fail(CAIRN_ERROR_LIMIT, "node_count is %d, past the limit of %d", def->node_count,
                    CAIRN_SDF_MAX_NODES);
        return NULL;
    }
    /* One step for each leaf, and one to join each leaf but the first. */
    const size_t size =
        sizeof(expression_field) + 2 * (size_t)def->node_count * sizeof(expression_step);
    compiler c = {.def = def,
                  .field = cairn__allocate_zeroed(&def->allocator, 1, size),
                  .smallest_size = FLT_MAX};
    if (!c.field) return NULL;
    if (!compile(&c)) {
        cairn__release(&def->allocator, c.field);
        return NULL;
    }
    return cairn__sdf_shape_create(&c.field->base, fingerprint_of(c.field), &def->allocator);
}
