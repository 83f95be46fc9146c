/* The nearest facet to each of a packet of points, which walk the tree together. The packet has the
 * same size at every width, and so takes the same path. */
#include "base/lanes.h"
#include "narrowphase/sdf/field/bake/skin.h"

static wide3 packet_points(const nearest_packet *packet, int at)
{
    return (wide3){wide_load(packet->x + at), wide_load(packet->y + at), wide_load(packet->z + at)};
}

static wide past(wide value, float low, float high)
{
    return wide_sub(value, wide_clamp(value, wide_set(low), wide_set(high)));
}

static bool box_may_be_nearer(const facet_node *node, const nearest_packet *packet)
{
    for (int at = 0; at < MAX_LANES; at += LANES) {
        const wide3 p = packet_points(packet, at);
        const wide3 gap = {past(p.x, node->min.x, node->max.x), past(p.y, node->min.y, node->max.y),
                           past(p.z, node->min.z, node->max.z)};
        if (mask_bits(wide_less(wide3_dot(gap, gap), wide_load(packet->squared + at)))) return true;
    }
    return false;
}

/* In the plane, from the edge that runs from the origin to (end_x, end_y). */
static wide squared_from_edge(wide x, wide y, wide end_x, wide end_y, float inverse_squared)
{
    const wide along =
        wide_mul(wide_add_mul(wide_mul(x, end_x), y, end_y), wide_set(inverse_squared));
    const wide share = wide_clamp(along, wide_zero(), wide_set(1));
    const wide off_x = wide_sub_mul(x, share, end_x), off_y = wide_sub_mul(y, share, end_y);
    return wide_add_mul(wide_mul(off_x, off_x), off_y, off_y);
}

static wide squared_from_facet(const flat_facet *f, wide3 point)
{
    const wide3 offset = wide3_sub(point, wide3_set(f->origin));
    const wide x = wide3_dot(offset, wide3_set(f->x)), y = wide3_dot(offset, wide3_set(f->y));
    const wide z = wide3_dot(offset, wide3_set(f->z));
    const wide back = wide_sub(wide_set(f->length), x), apex_y = wide_set(f->apex_y);
    const wide apex_x = wide_set(f->apex_x), apex_back = wide_set(f->length - f->apex_x);

    const wide past_base = past(x, 0, f->length);
    const wide from_edges =
        wide_min(wide_add_mul(wide_mul(past_base, past_base), y, y),
                 wide_min(squared_from_edge(x, y, apex_x, apex_y, f->inverse_left),
                          squared_from_edge(back, y, apex_back, apex_y, f->inverse_right)));
    const wide_mask over =
        mask_and(wide_less(wide_zero(), y),
                 mask_and(wide_less(wide_mul(y, apex_x), wide_mul(x, apex_y)),
                          wide_less(wide_mul(y, apex_back), wide_mul(back, apex_y))));
    return wide_add_mul(wide_select(over, wide_zero(), from_edges), z, z);
}

static void try_facet(const flat_facet *f, int32_t place, nearest_packet *packet)
{
    for (int at = 0; at < MAX_LANES; at += LANES) {
        const wide squared = squared_from_facet(f, packet_points(packet, at));
        const wide best = wide_load(packet->squared + at);
        wide_store(packet->squared + at, wide_min(squared, best));
        for (uint32_t nearer = mask_bits(wide_less(squared, best)); nearer; nearer &= nearer - 1)
            packet->place[at + lowest_bit(nearer)] = place;
    }
}

static float squared_from_middle(const facet_node *node, vec3 point)
{
    return vec3_length_squared(vec3_along(point, vec3_add(node->min, node->max), -0.5f));
}

/* The packet's places must be valid: they are tried first, as a guess. */
static void find(const mesh_skin *skin, nearest_packet *packet)
{
    const int middle_lane = MAX_LANES / 2;
    const vec3 middle = {packet->x[middle_lane], packet->y[middle_lane], packet->z[middle_lane]};
    for (int i = 0; i < MAX_LANES; i++) packet->squared[i] = FLT_MAX;
    try_facet(&skin->flats[packet->place[middle_lane]], packet->place[middle_lane], packet);

    int32_t stack[TREE_STACK];
    stack[0] = 0;
    for (int depth = 1; depth > 0;) {
        const facet_node *node = &skin->tree.nodes[stack[--depth]];
        if (!box_may_be_nearer(node, packet)) continue;
        if (node->count == 0) {
            const facet_node *children = &skin->tree.nodes[node->first];
            const int nearer = squared_from_middle(&children[1], middle) <
                               squared_from_middle(&children[0], middle);
            stack[depth++] = node->first + 1 - nearer;
            stack[depth++] = node->first + nearer;
        }
        for (int i = node->first; i < node->first + node->count; i++)
            try_facet(&skin->flats[i], i, packet);
    }
}

const nearest_kernel LANES_NAME(cairn__nearest_kernel) = {find};
