/* Builds an SDF's parts: scatters detection points, divides them among cuboids, sorts each cuboid's
 * into a tree, and grows the cuboids and the tree's balls until they cover the surface. */
#include "narrowphase/sdf/parts.h"

#include "base/memory.h"
#include "narrowphase/sdf/cuboids.h"
#include "narrowphase/sdf/scatter.h"

/* Along each side of the lattice whose inner points make cuboids hold the solid, not only its skin.
 */
enum { LATTICE = FAN, INTERIOR = -1 };

/* The field's surface strays from its triangles by less than this share of an edge. */
static const float BULGE = 0.25f;

/* Where the detection points of one leaf are in the cloud, and where the leaf is in the tree. */
typedef struct leaf_plan {
    const cloud_point *points;
    int count, cuboid, group;
} leaf_plan;

typedef struct builder {
    const scatter *scattered;
    cloud_point cloud[MAX_SCATTERED + LATTICE * LATTICE * LATTICE];
    cloud_part parts[CAIRN_SDF_MAX_CUBOIDS];
    leaf_plan leaves[MAX_LEAVES];
    uint16_t leaf_of[MAX_SCATTERED];
    int cloud_count, part_count, group_count, leaf_count;
} builder;

static void fill_cloud(builder *b, const sdf_field *field)
{
    for (int i = 0; i < b->scattered->count; i++)
        b->cloud[b->cloud_count++] = (cloud_point){b->scattered->points[i].position, i};

    const vec3 corner = vec3_from(field->bounds.min);
    const vec3 cell = vec3_from(dvec3_scale(aabb_half(&field->bounds), 2.0 / LATTICE));
    for (int y = 0; y < LATTICE; y++)
        for (int z = 0; z < LATTICE; z++) {
            fan3 at;
            float value[FAN];
            for (int x = 0; x < LATTICE; x++) {
                const vec3 cells = {(float)x + 0.5f, (float)y + 0.5f, (float)z + 0.5f};
                fan_set(&at, x, vec3_add(corner, vec3_mul(cells, cell)));
            }
            const field_batch batch = {at.x, at.y, at.z, value, .count = LATTICE};
            field_sample_batch(field, &batch, cairn__simd_best());
            for (int x = 0; x < LATTICE; x++)
                if (value[x] < 0)
                    b->cloud[b->cloud_count++] = (cloud_point){fan_at(&at, x), INTERIOR};
        }
}

/* Leaves each part with its detection points alone, and drops those that have none. */
static void drop_interior(builder *b)
{
    int kept = 0;
    for (int p = 0; p < b->part_count; p++) {
        cloud_part part = b->parts[p];
        part.count = 0;
        for (int i = 0; i < b->parts[p].count; i++)
            if (part.points[i].index != INTERIOR) part.points[part.count++] = part.points[i];
        if (part.count > 0) b->parts[kept++] = part;
    }
    b->part_count = kept;
}

/* Divides `part` into `count` compact shares of nearly equal size. */
static void divide(cloud_part part, int count, cloud_part *shares)
{
    if (count == 1) {
        *shares = part;
        return;
    }
    const int first = count / 2, lower = part.count * first / count;
    cairn__sdf_halve(&part, lower);
    divide((cloud_part){part.points, lower, part.axes}, first, shares);
    divide((cloud_part){part.points + lower, part.count - lower, part.axes}, count - first,
           shares + first);
}

static void plan_tree(builder *b, int cuboid_index)
{
    cloud_part groups[MAX_SCATTERED / (FAN * FAN)], leaves[FAN];
    const int group_count = (b->parts[cuboid_index].count - 1) / (FAN * FAN) + 1;
    divide(b->parts[cuboid_index], group_count, groups);
    for (int g = 0; g < group_count; g++, b->group_count++) {
        const int leaf_count = (groups[g].count - 1) / FAN + 1;
        divide(groups[g], leaf_count, leaves);
        for (int i = 0; i < leaf_count; i++)
            b->leaves[b->leaf_count++] =
                (leaf_plan){leaves[i].points, leaves[i].count, cuboid_index, b->group_count};
    }
}

/* The scatter's order is that of protrusion, and a leaf keeps it. */
static void fill_leaf(builder *b, int leaf, point_fan *fan)
{
    const leaf_plan *plan = &b->leaves[leaf];
    int order[FAN] = {0};
    for (int i = 0; i < plan->count; i++) {
        int place = 0;
        for (int j = 0; j < plan->count; j++)
            place += plan->points[j].index < plan->points[i].index;
        order[place] = plan->points[i].index;
        b->leaf_of[plan->points[i].index] = (uint16_t)leaf;
    }
    for (int lane = 0; lane < FAN; lane++) {
        const detection_point *point = &b->scattered->points[order[lane < plan->count ? lane : 0]];
        fan_set(&fan->position, lane, point->position);
        fan_set(&fan->normal, lane, point->normal);
        fan->flatness[lane] = point->flatness;
    }
}

/* Centres a ball on the points of `count` leaves: towards the furthest, by ever shorter steps
 * (Badoiu and Clarkson, 2003). */
static void place_ball(const leaf_plan *leaves, int count, ball_fan *balls, int lane)
{
    vec3 centre = leaves->points->position;
    for (int step = 2; step < 32; step++) {
        vec3 furthest = {0, 0, 0};
        for (const leaf_plan *leaf = leaves; leaf < leaves + count; leaf++)
            for (int i = 0; i < leaf->count; i++) {
                const vec3 offset = vec3_sub(leaf->points[i].position, centre);
                if (vec3_length_squared(offset) > vec3_length_squared(furthest)) furthest = offset;
            }
        centre = vec3_along(centre, furthest, 1 / (float)step);
    }
    fan_set(&balls->centre, lane, centre);
    balls->radius[lane] = 0;
}

static void clear_balls(ball_fan *balls, vec3 somewhere)
{
    for (int lane = 0; lane < FAN; lane++) {
        fan_set(&balls->centre, lane, somewhere);
        balls->radius[lane] = -FLT_MAX;
    }
}

static void fill_tree(builder *b, sdf_parts *parts)
{
    for (int i = 0; i < MAX_GROUPS / FAN; i++) clear_balls(&parts->groups[i], b->cloud->position);
    for (int group = 0, leaf = 0; group < b->group_count; group++) {
        const int first = leaf;
        parts->first_leaf[group] = (uint16_t)first;
        clear_balls(&parts->leaf_balls[group], b->leaves[first].points->position);
        for (; leaf < b->leaf_count && b->leaves[leaf].group == group; leaf++) {
            fill_leaf(b, leaf, &parts->leaves[leaf]);
            parts->leaf_sizes[leaf] = (uint8_t)b->leaves[leaf].count;
            place_ball(&b->leaves[leaf], 1, &parts->leaf_balls[group], leaf - first);
        }
        place_ball(&b->leaves[first], leaf - first, &parts->groups[group / FAN], group % FAN);
    }
}

static void grow_ball(ball_fan *balls, int lane, vec3 point, float slack)
{
    const float distance = vec3_length(vec3_sub(point, fan_at(&balls->centre, lane)));
    balls->radius[lane] = max_float(balls->radius[lane], distance + slack);
}

static void grow_balls(const builder *b, const field_surface *surface, sdf_parts *parts)
{
    for (int v = 0; v < surface->vertex_count; v++) {
        const int leaf = b->leaf_of[b->scattered->nearest[v]], group = b->leaves[leaf].group;
        const vec3 at = surface->positions[v];
        const float slack = surface->spacing / 2;
        grow_ball(&parts->leaf_balls[group], leaf - parts->first_leaf[group], at, slack);
        grow_ball(&parts->groups[group / FAN], group % FAN, at, slack);
    }
}

/* Each triangle goes whole into the cuboid of its first corner. */
static void grow_cuboids(const builder *b, const field_surface *surface, sdf_parts *parts)
{
    aabb spans[CAIRN_SDF_MAX_CUBOIDS];
    for (int c = 0; c < b->part_count; c++) {
        const vec3 first = mat3_unapply(&b->parts[c].axes, b->parts[c].points->position);
        spans[c] = (aabb){dvec3_from(first), dvec3_from(first)};
    }
    for (int i = 0; i < 3 * surface->triangle_count; i++) {
        const int leaf = b->leaf_of[b->scattered->nearest[surface->indices[i - i % 3]]];
        const int c = b->leaves[leaf].cuboid;
        const vec3 at = mat3_unapply(&b->parts[c].axes, surface->positions[surface->indices[i]]);
        spans[c] = aabb_with_point(&spans[c], dvec3_from(at));
    }
    for (int c = 0; c < b->part_count; c++) {
        const mat3 *axes = &b->parts[c].axes;
        const dmat3 rotation = {dvec3_from(axes->x), dvec3_from(axes->y), dvec3_from(axes->z)};
        const aabb grown = aabb_grown(&spans[c], BULGE * surface->spacing);
        parts->cuboids[c] =
            (cuboid){{rotation, dmat3_apply(&rotation, aabb_centre(&grown))}, aabb_half(&grown)};
    }
}

static sdf_parts *build_parts(builder *b, const sdf_field *field, const field_surface *surface,
                              int most_cuboids, const cairn_allocator *allocator)
{
    fill_cloud(b, field);
    const dvec3 half = aabb_half(&field->bounds);
    const float grain = (float)((half.x + half.y + half.z) / (3 * LATTICE));
    b->part_count = cairn__sdf_decompose(b->cloud, b->cloud_count, grain, most_cuboids, b->parts);
    drop_interior(b);
    for (int c = 0; c < b->part_count; c++) plan_tree(b, c);

    const size_t size = sizeof(sdf_parts) + (size_t)b->leaf_count * sizeof(point_fan);
    sdf_parts *parts = cairn__allocate_zeroed(allocator, 1, size);
    if (!parts) return NULL;
    parts->group_count = b->group_count;
    parts->leaf_count = b->leaf_count;
    parts->point_count = b->scattered->count;
    parts->cuboid_count = b->part_count;
    parts->spacing = max_float(b->scattered->spacing, surface->spacing);
    fill_tree(b, parts);
    grow_balls(b, surface, parts);
    grow_cuboids(b, surface, parts);
    return parts;
}

sdf_parts *cairn__sdf_parts_limited(const sdf_field *field, const field_surface *surface,
                                    int most_cuboids, const cairn_allocator *allocator)
{
    scatter *scattered = cairn__sdf_scatter(field, surface, allocator);
    builder *b = scattered ? cairn__allocate_zeroed(allocator, 1, sizeof *b) : NULL;
    sdf_parts *parts = NULL;
    if (b) {
        b->scattered = scattered;
        parts = build_parts(b, field, surface, most_cuboids, allocator);
    }
    cairn__release(allocator, b);
    cairn__release(allocator, scattered);
    return parts;
}

sdf_parts *cairn__sdf_parts_create(const sdf_field *field, const field_surface *surface,
                                   const cairn_allocator *allocator)
{
    return cairn__sdf_parts_limited(field, surface, CAIRN_SDF_MAX_CUBOIDS, allocator);
}

void cairn__sdf_parts_destroy(sdf_parts *parts, const cairn_allocator *allocator)
{
    cairn__release(allocator, parts);
}
