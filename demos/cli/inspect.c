/* `cairn inspect`: a mesh's size, and whether it encloses a volume. */
#include "demos/cli/command.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct survey {
    cairn_vec3 min, max;
    double volume;
    int distinct_vertices;
    int open_edges;    /* with an odd number of triangles */
    int crowded_edges; /* with more than two */
    int flipped_edges; /* whose triangles disagree on which side is out */
} survey;

typedef struct numbered_vertex {
    cairn_vec3 at;
    uint32_t index;
} numbered_vertex;

static int compare_vertices(const void *first, const void *second)
{
    const cairn_vec3 a = ((const numbered_vertex *)first)->at;
    const cairn_vec3 b = ((const numbered_vertex *)second)->at;
    if (a.x != b.x) return a.x < b.x ? -1 : 1;
    if (a.y != b.y) return a.y < b.y ? -1 : 1;
    return (a.z > b.z) - (a.z < b.z);
}

/* Gives vertices at one place one number, since files split them at seams. NULL without memory. */
static uint32_t *weld(const cairn_mesh_file *mesh, survey *found)
{
    const size_t count = (size_t)mesh->vertex_count;
    numbered_vertex *sorted = malloc(count * sizeof *sorted);
    uint32_t *numbers = sorted ? malloc(count * sizeof *numbers) : NULL;
    if (numbers) {
        for (uint32_t i = 0; i < count; i++) sorted[i] = (numbered_vertex){mesh->vertices[i], i};
        qsort(sorted, count, sizeof *sorted, compare_vertices);
        for (size_t i = 0; i < count; i++) {
            found->distinct_vertices += i == 0 || compare_vertices(&sorted[i - 1], &sorted[i]) != 0;
            numbers[sorted[i].index] = (uint32_t)found->distinct_vertices;
        }
    }
    free(sorted);
    return numbers;
}

/* The lower end, the higher end, and in the last bit the direction. */
static uint64_t edge_key(uint64_t from, uint64_t to)
{
    return from < to ? from << 32 | to << 1 : to << 32 | from << 1 | 1;
}

static int compare_keys(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static void tally_edges(const uint64_t *edges, size_t count, survey *found)
{
    for (size_t start = 0, end = 0; start < count; start = end) {
        size_t backwards = 0;
        while (end < count && edges[end] >> 1 == edges[start] >> 1) backwards += edges[end++] & 1;
        const size_t uses = end - start;
        found->open_edges += uses % 2 == 1;
        found->crowded_edges += uses > 2;
        found->flipped_edges += uses % 2 == 0 && 2 * backwards != uses;
    }
}

static bool survey_edges(const cairn_mesh_file *mesh, survey *found)
{
    uint32_t *numbers = weld(mesh, found);
    uint64_t *edges =
        numbers ? malloc((3 * (size_t)mesh->triangle_count + 1) * sizeof *edges) : NULL;
    const bool has_memory = edges != NULL;
    size_t count = 0;
    for (int i = 0; has_memory && i < mesh->triangle_count; i++) {
        const uint32_t *corners = mesh->indices + 3 * i;
        const uint32_t a = numbers[corners[0]], b = numbers[corners[1]], c = numbers[corners[2]];
        if (a == b || b == c || c == a) continue;
        edges[count++] = edge_key(a, b);
        edges[count++] = edge_key(b, c);
        edges[count++] = edge_key(c, a);
    }
    if (has_memory) {
        qsort(edges, count, sizeof *edges, compare_keys);
        tally_edges(edges, count, found);
    }
    free(edges);
    free(numbers);
    return has_memory;
}

static void survey_bounds(const cairn_mesh_file *mesh, survey *found)
{
    cairn_vec3 low = mesh->vertices[0], high = low;
    for (int i = 1; i < mesh->vertex_count; i++) {
        const cairn_vec3 v = mesh->vertices[i];
        low = (cairn_vec3){fminf(low.x, v.x), fminf(low.y, v.y), fminf(low.z, v.z)};
        high = (cairn_vec3){fmaxf(high.x, v.x), fmaxf(high.y, v.y), fmaxf(high.z, v.z)};
    }
    found->min = low;
    found->max = high;
}

static cairn_dvec3 from_middle(cairn_vec3 v, const survey *found)
{
    const cairn_vec3 low = found->min, high = found->max;
    return (cairn_dvec3){(double)v.x - ((double)low.x + (double)high.x) / 2,
                         (double)v.y - ((double)low.y + (double)high.y) / 2,
                         (double)v.z - ((double)low.z + (double)high.z) / 2};
}

/* Tetrahedra to the middle of the bounds, which keeps precision far from the origin. */
static void survey_volume(const cairn_mesh_file *mesh, survey *found)
{
    for (int i = 0; i < mesh->triangle_count; i++) {
        const uint32_t *corners = mesh->indices + 3 * i;
        const cairn_dvec3 a = from_middle(mesh->vertices[corners[0]], found);
        const cairn_dvec3 b = from_middle(mesh->vertices[corners[1]], found);
        const cairn_dvec3 c = from_middle(mesh->vertices[corners[2]], found);
        found->volume += (a.x * (b.y * c.z - b.z * c.y) + a.y * (b.z * c.x - b.x * c.z) +
                          a.z * (b.x * c.y - b.y * c.x)) /
                         6;
    }
}

static bool is_watertight(const cairn_mesh_file *mesh, const survey *found)
{
    return mesh->triangle_count > 0 && found->open_edges == 0;
}

static void print_json(const cairn_mesh_file *mesh, const survey *found)
{
    const cairn_vec3 low = found->min, high = found->max;
    printf("{\"triangles\": %d, \"vertices\": %d,\n", mesh->triangle_count,
           found->distinct_vertices);
    printf(" \"bounds\": [[%.9g, %.9g, %.9g], [%.9g, %.9g, %.9g]],\n", (double)low.x, (double)low.y,
           (double)low.z, (double)high.x, (double)high.y, (double)high.z);
    printf(" \"watertight\": %s, \"volume\": %.9g, \"inside_out\": %s,\n",
           is_watertight(mesh, found) ? "true" : "false", fabs(found->volume),
           is_watertight(mesh, found) && found->volume < 0 ? "true" : "false");
    printf(" \"open_edges\": %d, \"non_manifold_edges\": %d, \"flipped_edges\": %d}\n",
           found->open_edges, found->crowded_edges, found->flipped_edges);
}

static void print_summary(const cairn_mesh_file *mesh, const survey *found)
{
    const cairn_vec3 low = found->min, high = found->max;
    const bool watertight = is_watertight(mesh, found);
    printf("triangles   %d%s\n", mesh->triangle_count,
           mesh->triangle_count ? "" : " (a point cloud)");
    printf("vertices    %d\n", found->distinct_vertices);
    printf("bounds      (%g, %g, %g) to (%g, %g, %g)\n", (double)low.x, (double)low.y,
           (double)low.z, (double)high.x, (double)high.y, (double)high.z);
    printf("watertight  %s\n", watertight ? "yes" : "no");
    printf("edges       %d open, %d non-manifold, %d flipped\n", found->open_edges,
           found->crowded_edges, found->flipped_edges);
    printf("volume      %g%s\n", fabs(found->volume),
           !watertight || found->flipped_edges > 0 ? " (an estimate)"
           : found->volume < 0                     ? " (inside out)"
                                                   : "");
}

static int run_inspect(char **arguments)
{
    bool json = false;
    const option options[] = {{"--json", NULL, "print JSON", .flag = &json}, {0}};
    cairn_mesh_file *mesh =
        cairn_mesh_file_load(parse_options(&INSPECT_COMMAND, options, arguments), NULL);
    if (!mesh) return report_error();

    survey found = {0};
    survey_bounds(mesh, &found);
    survey_volume(mesh, &found);
    const bool surveyed = survey_edges(mesh, &found);
    if (surveyed) (json ? print_json : print_summary)(mesh, &found);
    cairn_mesh_file_destroy(mesh);
    return surveyed ? EXIT_DONE : report_no_memory();
}

const command INSPECT_COMMAND = {"inspect", "MESH", "Describe a mesh file", run_inspect};
