/* Simplification by vertex clustering (Rossignac and Borrel, 1993). The first vertex in each cell
 * of a grid stands for the rest, so what remains still lies on the surface. */
#include "demos/draw/coarse.h"

#include "demos/draw/list.h"

#include <cairn/cglm.h>

/* A round surface in a grid of n cells a side comes to about this many triangles, times n squared.
 */
static const float TRIANGLES_PER_SQUARE = 7;
/* Normals whose cosine is below this are on two sides of a crease, and are kept apart. */
static const float CREASE = 0.5f;
/* Bounds the grid's memory. */
enum { MOST_CELLS_A_SIDE = 128 };

/* For each vertex, the first one in the same cell. The caller frees the list. */
static uint32_t *find_leaders(const cairn_triangles *mesh, int side)
{
    vec3s low = glms_vec3_broadcast(FLT_MAX), high = glms_vec3_broadcast(-FLT_MAX);
    for (int i = 0; i < mesh->vertex_count; i++) {
        low = glms_vec3_minv(low, cairn_vec3_to_cglm(mesh->positions[i]));
        high = glms_vec3_maxv(high, cairn_vec3_to_cglm(mesh->positions[i]));
    }
    const vec3s size = glms_vec3_adds(glms_vec3_sub(high, low), FLT_MIN);

    uint32_t *leaders = allocate((size_t)mesh->vertex_count, sizeof *leaders);
    uint32_t *cells =
        allocate((size_t)side * (size_t)side * (size_t)side, sizeof *cells); /* leaders, from 1 */
    for (int i = 0; i < mesh->vertex_count; i++) {
        const vec3s share =
            glms_vec3_div(glms_vec3_sub(cairn_vec3_to_cglm(mesh->positions[i]), low), size);
        int cell = 0;
        for (int axis = 0; axis < 3; axis++)
            cell = cell * side + (int)(share.raw[axis] * (float)(side - 1) + 0.5f);
        if (!cells[cell]) cells[cell] = (uint32_t)i + 1;
        leaders[i] = cells[cell] - 1;
    }
    free(cells);
    return leaders;
}

static bool are_alike(cairn_vec3 normal, cairn_vec3 other)
{
    return glms_vec3_dot(cairn_vec3_to_cglm(normal), cairn_vec3_to_cglm(other)) > CREASE;
}

cairn_triangles *coarsen(const cairn_triangles *fine, int wanted)
{
    const int side = 1 + (int)sqrtf((float)wanted / TRIANGLES_PER_SQUARE);
    if (fine->triangle_count < 2 * wanted || side > MOST_CELLS_A_SIDE) return NULL;

    cairn_triangles *coarse =
        allocate(1, sizeof *coarse + (size_t)fine->vertex_count * sizeof(cairn_vec3) +
                        3 * (size_t)fine->triangle_count * sizeof(uint32_t));
    cairn_vec3 *positions = (cairn_vec3 *)(coarse + 1);
    uint32_t *indices = (uint32_t *)(positions + fine->vertex_count);
    *coarse = (cairn_triangles){positions, fine->normals, indices, fine->vertex_count, 0};

    uint32_t *leaders = find_leaders(fine, side);
    for (int i = 0; i < fine->vertex_count; i++) positions[i] = fine->positions[leaders[i]];
    for (int i = 0; i < fine->triangle_count; i++) {
        const uint32_t *corners = &fine->indices[3 * i];
        const uint32_t led[] = {leaders[corners[0]], leaders[corners[1]], leaders[corners[2]]};
        if (led[0] == led[1] || led[1] == led[2] || led[2] == led[0]) continue;
        for (int c = 0; c < 3; c++)
            *indices++ =
                are_alike(fine->normals[corners[c]], fine->normals[led[c]]) ? led[c] : corners[c];
        coarse->triangle_count++;
    }
    free(leaders);
    return coarse;
}
