/* Signed distances on a block of nodes. Two neighbours whose empty balls overlap are on the same
 * side, so a few winding numbers sign the whole block, unless a hole is near. */
#include "narrowphase/sdf/field/bake/block.h"

/* Balls must overlap by this share of the spacing, to be clear of rounding. */
static const float OVERLAP = 1.01f;

/* A winding number further than this from a whole one shows that a hole is near. */
static const float WHOLE_ENOUGH = 0.25f;

typedef struct block_nodes {
    vec3 positions[BRICK_NODES];
    float distances[BRICK_NODES];
    const facet *nearest[BRICK_NODES];
    int8_t signs[BRICK_NODES]; /* 0 until known */
} block_nodes;

static void place_nodes(const node_block *block, block_nodes *nodes)
{
    int next = 0;
    for (int z = block->first[2]; z < block->first[2] + BRICK_SIDE; z++)
        for (int y = block->first[1]; y < block->first[1] + BRICK_SIDE; y++)
            for (int x = block->first[0]; x < block->first[0] + BRICK_SIDE; x++)
                nodes->positions[next++] =
                    vec3_along(block->origin, (vec3){(float)x, (float)y, (float)z}, block->spacing);
}

static void find_nearest(const mesh_distance *mesh, block_nodes *nodes)
{
    nearest_packet packet = {0};
    for (int first = 0; first < BRICK_NODES; first += MAX_LANES) {
        const int count = min_int(MAX_LANES, BRICK_NODES - first);
        for (int i = 0; i < MAX_LANES; i++) {
            const vec3 p = nodes->positions[first + min_int(i, count - 1)];
            packet.x[i] = p.x;
            packet.y[i] = p.y;
            packet.z[i] = p.z;
        }
        mesh->nearest->find(mesh->skin, &packet);
        for (int i = 0; i < count; i++) {
            nodes->distances[first + i] = sqrtf(packet.squared[i]);
            nodes->nearest[first + i] =
                &mesh->skin->facets.items[mesh->skin->tree.order[packet.place[i]]];
        }
    }
}

static void spread_sign(block_nodes *nodes, int seed, float spacing)
{
    int queue[BRICK_NODES], count = 1;
    queue[0] = seed;
    for (int next = 0; next < count; next++) {
        const int node = queue[next];
        const int place[3] = {node % BRICK_SIDE, node / BRICK_SIDE % BRICK_SIDE,
                              node / (BRICK_SIDE * BRICK_SIDE)};
        for (int axis = 0, stride = 1; axis < 3; axis++, stride *= BRICK_SIDE)
            for (int way = -1; way <= 1; way += 2) {
                const int other = node + way * stride;
                if (place[axis] == (way < 0 ? 0 : BRICK_CELLS) || nodes->signs[other] != 0 ||
                    nodes->distances[node] + nodes->distances[other] < OVERLAP * spacing)
                    continue;
                nodes->signs[other] = nodes->signs[node];
                queue[count++] = other;
            }
    }
}

/* False if a hole is near. */
static bool sign_by_spreading(const mesh_solid *solid, block_nodes *nodes, float spacing)
{
    for (int i = 0; i < BRICK_NODES; i++) {
        if (facet_has_rim(nodes->nearest[i])) return false;
        nodes->signs[i] = 0;
    }
    for (int i = 0; i < BRICK_NODES; i++) {
        if (nodes->signs[i] != 0) continue;
        const float winding = cairn__solid_winding(solid, nodes->positions[i]);
        if (fabsf(winding - floorf(winding + 0.5f)) > WHOLE_ENOUGH &&
            nodes->distances[i] > OFF_SURFACE)
            return false;
        nodes->signs[i] = winding_is_inside(winding) ? -1 : 1;
        if (nodes->distances[i] > OFF_SURFACE) spread_sign(nodes, i, spacing);
    }
    return true;
}

static float value_near_hole(const mesh_solid *solid, const block_nodes *nodes, int i)
{
    const float winding = cairn__solid_winding(solid, nodes->positions[i]);
    const float to_cap = cairn__solid_cap_distance(solid, nodes->positions[i], winding);
    const float thickened = nodes->nearest[i]->thickened;
    return winding_is_inside(winding) ? -min_float(nodes->distances[i], to_cap) - thickened
                                      : min_float(nodes->distances[i] - thickened, to_cap);
}

void cairn__block_measure(const mesh_distance *mesh, const node_block *block,
                          float values[BRICK_NODES])
{
    block_nodes nodes;
    place_nodes(block, &nodes);
    find_nearest(mesh, &nodes);
    const bool spread = sign_by_spreading(mesh->solid, &nodes, block->spacing);
    for (int i = 0; i < BRICK_NODES; i++)
        values[i] = spread
                        ? (float)nodes.signs[i] * nodes.distances[i] - nodes.nearest[i]->thickened
                        : value_near_hole(mesh->solid, &nodes, i);
}
