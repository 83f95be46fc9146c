/* All meshes share one buffer, and all poses one texture. Each vertex names the first pose of its
 * mesh, and the shader adds the instance number. So one instanced call draws every mesh that has
 * the same number of copies: a thousand different rocks cost no more calls than one crate. */
#include "demos/draw/batches.h"

#include "demos/draw/coarse.h"
#include "demos/draw/program.h"

/* A mesh whose copies together have far more triangles than the budget is drawn more coarsely. */
enum { TRIANGLE_BUDGET = 2000000, FEWEST_TRIANGLES = 180 };

/* As in body.glsl. */
enum { STYLE_PLAIN, STYLE_BEVELLED, STYLE_STRIPED, STYLE_GROUND };

typedef struct instance {
    vec3s position;
    float style;
    versors rotation;
    vec4s colour, half_extents;
} instance;

typedef struct vertex {
    cairn_vec3 position, normal;
    int32_t first_instance;
} vertex;

typedef struct mesh {
    const cairn_shape *shape;   /* retained, so that no other shape can take its address */
    cairn_triangles *triangles; /* NULL if the shape could give none */
    int style;
    vec4s half_extents;
    int copies, first_instance;
} mesh;

typedef LIST(mesh) mesh_list;

/* Where a figure's mesh and pose are. */
typedef struct placement {
    const cairn_shape *shape;
    int mesh, instance;
} placement;

typedef struct draw_call {
    int first_index, index_count, copies;
} draw_call;

struct batches {
    mesh_list meshes;           /* in order of their shapes' addresses */
    LIST(placement) placements; /* one for each figure */
    LIST(instance) instances;
    LIST(draw_call) calls;
    GLuint array, vertex_buffer, index_buffer, instance_buffer, instance_texture;
};

batches *batches_create(void)
{
    batches *set = allocate(1, sizeof *set);
    glGenVertexArrays(1, &set->array);
    glGenBuffers(1, &set->vertex_buffer);
    glGenBuffers(1, &set->index_buffer);
    glGenBuffers(1, &set->instance_buffer);
    glGenTextures(1, &set->instance_texture);

    glBindVertexArray(set->array);
    glBindBuffer(GL_ARRAY_BUFFER, set->vertex_buffer);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, set->index_buffer);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, sizeof(vertex),
                          buffer_offset(offsetof(vertex, position)));
    glVertexAttribPointer(1, 3, GL_FLOAT, GL_FALSE, sizeof(vertex),
                          buffer_offset(offsetof(vertex, normal)));
    glVertexAttribIPointer(2, 1, GL_INT, sizeof(vertex),
                           buffer_offset(offsetof(vertex, first_instance)));
    for (GLuint attribute = 0; attribute < 3; attribute++) glEnableVertexAttribArray(attribute);
    return set;
}

static void release_meshes(mesh_list *meshes)
{
    for (int i = 0; i < meshes->count; i++) {
        cairn_triangles_destroy(meshes->items[i].triangles);
        cairn_shape_release(meshes->items[i].shape);
    }
    free(meshes->items);
}

void batches_destroy(batches *set)
{
    const GLuint buffers[] = {set->vertex_buffer, set->index_buffer, set->instance_buffer};
    glDeleteBuffers(LENGTH_OF(buffers), buffers);
    glDeleteTextures(1, &set->instance_texture);
    glDeleteVertexArrays(1, &set->array);
    release_meshes(&set->meshes);
    free(set->placements.items);
    free(set->instances.items);
    free(set->calls.items);
    free(set);
}

static int by_shape(const void *a, const void *b)
{
    const uintptr_t first = (uintptr_t)((const mesh *)a)->shape;
    const uintptr_t second = (uintptr_t)((const mesh *)b)->shape;
    return (first > second) - (first < second);
}

static int by_copies(const void *a, const void *b)
{
    return ((const mesh *)a)->copies - ((const mesh *)b)->copies;
}

static void sort_meshes(mesh_list *meshes, int (*order)(const void *, const void *))
{
    if (meshes->count > 0) qsort(meshes->items, (size_t)meshes->count, sizeof(mesh), order);
}

static mesh *find_mesh(const mesh_list *meshes, const cairn_shape *shape)
{
    if (meshes->count == 0) return NULL;
    return bsearch(&(mesh){.shape = shape}, meshes->items, (size_t)meshes->count, sizeof(mesh),
                   by_shape);
}

/* A mesh with no copies yet. It takes its triangles from among the `old` if it can. */
static mesh make_mesh(const cairn_shape *shape, const mesh_list *old)
{
    const cairn_shape_kind kind = cairn_shape_kind_of(shape);
    const cairn_dvec3 corner = cairn_shape_bounds(shape, cairn_pose_identity()).max;
    mesh made = {.shape = cairn_shape_retain(shape),
                 .style = kind == CAIRN_SHAPE_BOX      ? STYLE_BEVELLED
                          : kind == CAIRN_SHAPE_SPHERE ? STYLE_STRIPED
                                                       : STYLE_PLAIN,
                 .half_extents = {{(float)corner.x, (float)corner.y, (float)corner.z, 0}}};
    mesh *before = find_mesh(old, shape);
    made.triangles = before ? before->triangles : cairn_shape_triangles(shape);
    if (before) before->triangles = NULL;
    return made;
}

/* One mesh for each shape among the figures, with its number of copies. */
static void gather_meshes(batches *set, const figure_list *figures)
{
    mesh_list uses = {0}, meshes = {0};
    for (int i = 0; i < figures->count; i++)
        LIST_PUSH(uses, (mesh){.shape = figures->items[i].shape});
    sort_meshes(&uses, by_shape);
    for (int i = 0; i < uses.count; i++) {
        if (i == 0 || uses.items[i].shape != uses.items[i - 1].shape)
            LIST_PUSH(meshes, make_mesh(uses.items[i].shape, &set->meshes));
        meshes.items[meshes.count - 1].copies++;
    }
    free(uses.items);
    release_meshes(&set->meshes);
    set->meshes = meshes;
}

typedef struct geometry {
    LIST(vertex) vertices;
    LIST(uint32_t) indices;
} geometry;

static void append_mesh(geometry *all, const mesh *next)
{
    const int share = TRIANGLE_BUDGET / next->copies;
    cairn_triangles *coarse =
        coarsen(next->triangles, share > FEWEST_TRIANGLES ? share : FEWEST_TRIANGLES);
    const cairn_triangles *source = coarse ? coarse : next->triangles;
    for (int i = 0; i < 3 * source->triangle_count; i++)
        LIST_PUSH(all->indices, (uint32_t)all->vertices.count + source->indices[i]);
    for (int i = 0; i < source->vertex_count; i++)
        LIST_PUSH(all->vertices,
                  (vertex){source->positions[i], source->normals[i], next->first_instance});
    free(coarse);
}

/* Lays the meshes end to end, those with equal numbers of copies together, with a call for each
 * run. */
static void upload_meshes(batches *set)
{
    geometry all = {0};
    set->calls.count = 0;
    sort_meshes(&set->meshes, by_copies);
    for (int m = 0, instances = 0; m < set->meshes.count; m++) {
        mesh *next = &set->meshes.items[m];
        next->first_instance = instances;
        instances += next->copies;
        if (m == 0 || next->copies != next[-1].copies)
            LIST_PUSH(set->calls,
                      (draw_call){.first_index = all.indices.count, .copies = next->copies});

        if (next->triangles) append_mesh(&all, next);
        draw_call *call = &set->calls.items[set->calls.count - 1];
        call->index_count = all.indices.count - call->first_index;
    }
    sort_meshes(&set->meshes, by_shape);

    glBindVertexArray(set->array);
    glBindBuffer(GL_ARRAY_BUFFER, set->vertex_buffer);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)LIST_BYTES(all.vertices), all.vertices.items,
                 GL_STATIC_DRAW);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, (GLsizeiptr)LIST_BYTES(all.indices), all.indices.items,
                 GL_STATIC_DRAW);
    free(all.vertices.items);
    free(all.indices.items);
}

static void place_figures(batches *set, const figure_list *figures)
{
    int *placed = allocate((size_t)set->meshes.count, sizeof *placed);
    LIST_RESIZE(set->placements, figures->count);
    for (int i = 0; i < figures->count; i++) {
        const mesh *own = find_mesh(&set->meshes, figures->items[i].shape);
        const int m = (int)(own - set->meshes.items);
        set->placements.items[i] = (placement){own->shape, m, own->first_instance + placed[m]++};
    }
    free(placed);
}

static bool has_same_shapes(const batches *set, const figure_list *figures)
{
    if (figures->count != set->placements.count) return false;
    for (int i = 0; i < figures->count; i++)
        if (figures->items[i].shape != set->placements.items[i].shape) return false;
    return true;
}

void batches_update(batches *set, const figure_list *figures, cairn_dvec3 origin)
{
    if (!has_same_shapes(set, figures)) {
        gather_meshes(set, figures);
        upload_meshes(set);
        place_figures(set, figures);
    }
    LIST_RESIZE(set->instances, figures->count);
    for (int i = 0; i < figures->count; i++) {
        const figure *shown = &figures->items[i];
        const placement place = set->placements.items[i];
        const mesh *own = &set->meshes.items[place.mesh];
        set->instances.items[place.instance] =
            (instance){.position = cairn_dvec3_to_cglm(shown->pose.position, origin),
                       .style = (float)(shown->ground ? STYLE_GROUND : own->style),
                       .rotation = cairn_quat_to_cglm(shown->pose.rotation),
                       .colour = shown->colour,
                       .half_extents = own->half_extents};
    }
    glBindBuffer(GL_TEXTURE_BUFFER, set->instance_buffer);
    glBufferData(GL_TEXTURE_BUFFER, (GLsizeiptr)LIST_BYTES(set->instances), set->instances.items,
                 GL_STREAM_DRAW);
}

int batches_draw(const batches *set)
{
    bind_texture(UNIT_INSTANCES, GL_TEXTURE_BUFFER, set->instance_texture);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32F, set->instance_buffer);
    glBindVertexArray(set->array);
    for (int i = 0; i < set->calls.count; i++) {
        const draw_call call = set->calls.items[i];
        glDrawElementsInstanced(GL_TRIANGLES, call.index_count, GL_UNSIGNED_INT,
                                buffer_offset((size_t)call.first_index * sizeof(uint32_t)),
                                call.copies);
    }
    return set->calls.count;
}
