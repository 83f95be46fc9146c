/* A mesh file either loads as sound triangles, or is refused by name. */
#ifndef CAIRN_TESTS_FUZZ_MESH_H
#define CAIRN_TESTS_FUZZ_MESH_H

#include "base/vec3.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/scratch.h"

#include <cairn/io.h>

static inline int fuzz_mesh_file(const char *name, const uint8_t *data, size_t size)
{
    cairn_mesh_file *mesh = cairn_mesh_file_load(write_scratch(name, data, size).text, NULL);
    if (!mesh) {
        CHECK(strstr(cairn_last_error(), name) && cairn_last_status() != CAIRN_ERROR_MEMORY);
        return 0;
    }
    CHECK(mesh->vertex_count > 0);
    for (int i = 0; i < mesh->vertex_count; i++) CHECK(vec3_is_finite(mesh->vertices[i]));
    for (int i = 0; i < 3 * mesh->triangle_count; i++)
        CHECK(mesh->indices[i] < (uint32_t)mesh->vertex_count);
    cairn_mesh_file_destroy(mesh);
    return 0;
}

#endif
