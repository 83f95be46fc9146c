/* Shapes given by a signed distance field, which may be concave and still move: baked from any
 * mesh, built from an expression, or computed by the caller. The field is negative inside. */
#ifndef CAIRN_SDF_H
#define CAIRN_SDF_H

#include <cairn/shape.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Limits on a bake, and on an expression's size and nesting. */
#define CAIRN_SDF_MIN_RESOLUTION 8
#define CAIRN_SDF_MAX_RESOLUTION 1024
#define CAIRN_SDF_MAX_TRIANGLES 20000000
#define CAIRN_SDF_MAX_NODES 1024
#define CAIRN_SDF_MAX_DEPTH 32

/* How a field is stored or computed. */
typedef enum cairn_sdf_kind {
    CAIRN_SDF_GRID = 0, /* samples near the surface: the fastest and most accurate bake */
    CAIRN_SDF_NEURAL,   /* a small network trained on the shape: the smallest bake */
    CAIRN_SDF_ANALYTIC,
    CAIRN_SDF_CALLBACK
} cairn_sdf_kind;

/* Bakes triangles into a field. They may have holes, flipped or mixed winding, overlapping parts
 * and non-manifold edges. Open sheets and walls too thin for the grid are thickened. */
typedef struct cairn_sdf_bake_def {
    const cairn_vec3 *vertices;
    const uint32_t *indices; /* three for each triangle */
    int vertex_count, triangle_count;
    cairn_sdf_kind storage; /* CAIRN_SDF_GRID or CAIRN_SDF_NEURAL */
    int resolution;         /* cells along the longest side; 0 chooses from the mesh */
    /* May be NULL. Called on the caller's thread with the fraction done, rising from 0 to 1.
     * Returning false stops the bake, with CAIRN_ERROR_CANCELLED. */
    bool (*progress)(void *context, float fraction);
    void *context;
    cairn_threads threads;
    cairn_simd simd;
    cairn_allocator allocator;
} cairn_sdf_bake_def;

/* No triangles; a grid of the chosen resolution, on one thread. */
CAIRN_API cairn_sdf_bake_def cairn_sdf_bake_defaults(void);
/* The baked shape, for the caller to release; NULL on failure. It is the same, bit for bit,
 * on any threads, instruction set and processor. */
CAIRN_API cairn_shape *cairn_shape_sdf_bake(const cairn_sdf_bake_def *def);

/* What a node of an expression is, with the members of cairn_sdf_node that it uses. */
typedef enum cairn_sdf_op {
    CAIRN_SDF_SPHERE = 0, /* radius */
    CAIRN_SDF_BOX,        /* half_extents */
    CAIRN_SDF_CAPSULE,    /* radius, half_height */
    CAIRN_SDF_CYLINDER,   /* radius, half_height */
    CAIRN_SDF_CONE,       /* radius, half_height */
    CAIRN_SDF_TORUS,      /* major_radius about Y, and the tube's radius */
    CAIRN_SDF_UNION,      /* child_count, blend */
    CAIRN_SDF_INTERSECT,  /* child_count, blend */
    CAIRN_SDF_SUBTRACT    /* child_count, blend: takes the other children from the first */
} cairn_sdf_op;

/* One node of an expression. Sizes are in metres; those its `op` does not use are ignored. */
typedef struct cairn_sdf_node {
    cairn_sdf_op op;
    cairn_vec3 position; /* in its parent's frame */
    cairn_quat rotation;
    float radius, major_radius, half_height;
    cairn_vec3 half_extents;
    float blend; /* rounds the seams between children over about this width; 0 keeps them sharp */
    int child_count;
} cairn_sdf_node;

/* A node of `op` with no size, unmoved and unturned. */
CAIRN_API cairn_sdf_node cairn_sdf_node_defaults(cairn_sdf_op op);

/* A tree, written root first: each branch is followed by the whole of each child in turn. */
typedef struct cairn_sdf_expression_def {
    const cairn_sdf_node *nodes;
    int node_count;
    cairn_allocator allocator;
} cairn_sdf_expression_def;

/* No nodes, and the C library's memory. */
CAIRN_API cairn_sdf_expression_def cairn_sdf_expression_defaults(void);

/* The expression's solid, for the caller to release; NULL on failure. */
CAIRN_API cairn_shape *cairn_shape_sdf_expression(const cairn_sdf_expression_def *def);

/* A field of the caller's own. */
typedef struct cairn_sdf_callback_def {
    /* Returns the value at `point` and writes its gradient. Called from many threads at once, and
     * only within `bounds` grown by a tenth of their longest side. */
    float (*evaluate)(void *context, cairn_vec3 point, cairn_vec3 *gradient);
    void *context;      /* must outlive the shape */
    cairn_aabb bounds;  /* hold the solid, in the shape's frame */
    float max_gradient; /* no gradient is longer than this; 1 for a true distance */
    cairn_allocator allocator;
} cairn_sdf_callback_def;

/* No function and no bounds; a max_gradient of 1. */
CAIRN_API cairn_sdf_callback_def cairn_sdf_callback_defaults(void);

/* The field's solid, for the caller to release; NULL on failure. */
CAIRN_API cairn_shape *cairn_shape_sdf_callback(const cairn_sdf_callback_def *def);

/* What cairn_sdf_describe found. */
typedef struct cairn_sdf_info {
    cairn_sdf_kind kind;
    int resolution;     /* of a grid: cells along the longest side; otherwise 0 */
    float feature_size; /* the finest detail that the field resolves (m) */
    /* Of a bake: how far points spread over the mesh are from the field's surface (m). */
    float mean_error, max_error;
    float thickened;   /* of a bake: the share of the mesh's area that was thickened, 0 to 1 */
    size_t saved_size; /* bytes that cairn_sdf_save writes; 0 if the shape is not a bake */
} cairn_sdf_info;

/* What an SDF shape is, and how well it was baked. */
CAIRN_API cairn_status cairn_sdf_describe(const cairn_shape *shape, cairn_sdf_info *info);

/* The field at a point in the shape's frame. Near the surface, the value is the signed distance
 * (m); further off, an estimate. `gradient` may be NULL. */
CAIRN_API cairn_status cairn_sdf_sample(const cairn_shape *shape, cairn_vec3 point, float *value,
                                        cairn_vec3 *gradient);

/* Writes a baked shape into the caller's buffer, which needs cairn_sdf_info's saved_size bytes.
 * The format is versioned, checksummed and the same on every platform. */
CAIRN_API cairn_status cairn_sdf_save(const cairn_shape *shape, void *buffer, size_t capacity);

/* What cairn_sdf_save wrote. It is copied; a damaged buffer is CAIRN_ERROR_FORMAT. */
typedef struct cairn_sdf_load_def {
    const void *bytes;
    size_t size;
    cairn_allocator allocator;
} cairn_sdf_load_def;

/* No bytes, and the C library's memory. */
CAIRN_API cairn_sdf_load_def cairn_sdf_load_defaults(void);

/* The saved shape, for the caller to release; NULL on failure. */
CAIRN_API cairn_shape *cairn_shape_sdf_load(const cairn_sdf_load_def *def);

#ifdef __cplusplus
}
#endif
#endif
