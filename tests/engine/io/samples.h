/* One small solid in each text format, and scenes written with single quotes. */
#ifndef CAIRN_TESTS_ENGINE_IO_SAMPLES_H
#define CAIRN_TESTS_ENGINE_IO_SAMPLES_H

#include "base/dvec3.h"
#include "tests/support/scratch.h"
#include "tests/support/test.h"

#include <cairn/io.h>

/* A corner cut from a box 1.5 by 2.5 by 3.5. */
#define CORNER_VOLUME (1.5 * 2.5 * 3.5 / 6)

#define CORNER_OBJ "v 0 0 0\nv 1.5 0 0\nv 0 2.5 0\nv 0 0 3.5\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"

#define PLY_HEADER(format)                                                                         \
    "ply\nformat " format " 1.0\nelement vertex 4\nproperty float x\nproperty float y\n"           \
    "property float z\nelement face 4\nproperty list uchar int vertex_indices\nend_header\n"
#define PLY_POINTS "0 0 0\n1.5 0 0\n0 2.5 0\n0 0 3.5\n"
#define CORNER_PLY PLY_HEADER("ascii") PLY_POINTS "3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n"

#define FACET(a, b, c)                                                                             \
    "facet normal 0 0 0\nouter loop\nvertex " a "\nvertex " b "\nvertex " c "\nendloop\nendfacet"  \
    "\n"
#define CORNER_FACETS                                                                              \
    FACET("0 0 0", "0 2.5 0", "1.5 0 0")                                                           \
    FACET("0 0 0", "1.5 0 0", "0 0 3.5")                                                           \
    FACET("0 0 0", "0 0 3.5", "0 2.5 0") FACET("1.5 0 0", "0 2.5 0", "0 0 3.5")
#define CORNER_STL "solid corner\n" CORNER_FACETS "endsolid corner\n"

static inline dvec3 corner_of(const cairn_mesh_file *mesh, int triangle, int corner)
{
    return dvec3_from(mesh->vertices[mesh->indices[3 * triangle + corner]]);
}

static inline void expect_corner(scratch_path path)
{
    cairn_mesh_file *mesh = cairn_mesh_file_load(path.text, NULL);
    REQUIRE(mesh);
    assert_int_equal(mesh->triangle_count, 4);
    /* From a point off every face, so that each one's winding counts. */
    const dvec3 from = {0.1, 0.2, 0.3};
    double volume = 0;
    for (int i = 0; i < 4; i++)
        volume += dvec3_dot(dvec3_sub(corner_of(mesh, i, 0), from),
                            dvec3_cross(dvec3_sub(corner_of(mesh, i, 1), from),
                                        dvec3_sub(corner_of(mesh, i, 2), from)));
    assert_near(volume / 6, CORNER_VOLUME, 1e-9);
    cairn_mesh_file_destroy(mesh);
}

static inline scratch_path write_json(const char *text)
{
    char json[4096];
    const int length = snprintf(json, sizeof json, "%s", text);
    REQUIRE(length < (int)sizeof json);
    for (char *quote = json; (quote = strchr(quote, '\''));) *quote = '"';
    return write_scratch_text("scene.json", json);
}

/* The start of a scene, up to its first body. */
#define BALLS "{'shapes': {'ball': {'type': 'sphere', 'radius': 0.5}},\n 'bodies': ["

#endif
