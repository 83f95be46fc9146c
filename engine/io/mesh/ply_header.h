/* The header of a PLY file, which lists the elements that follow and their properties. */
#ifndef CAIRN_ENGINE_IO_MESH_PLY_HEADER_H
#define CAIRN_ENGINE_IO_MESH_PLY_HEADER_H

#include "engine/io/mesh/scanner.h"

typedef enum ply_format { PLY_TEXT, PLY_LITTLE_ENDIAN, PLY_BIG_ENDIAN } ply_format;

typedef struct ply_type {
    size_t size; /* in bytes; 0 is none */
    bool is_signed, is_real;
} ply_type;

typedef enum ply_role { PLY_X, PLY_Y, PLY_Z, PLY_POLYGON, PLY_STRIPS, PLY_SKIPPED } ply_role;

typedef struct ply_property {
    ply_type length; /* of a list */
    ply_type value;
    ply_role role;
} ply_property;

typedef struct ply_element {
    word name;
    int64_t count;
    LIST(ply_property) properties;
    bool is_vertex;
} ply_element;

typedef struct ply_header {
    ply_format format;
    LIST(ply_element) elements;
    int64_t vertex_count;
} ply_header;

/* Leaves the scanner at the data. It refuses counts that the file is too short to hold. */
bool cairn__read_ply_header(scanner *s, arena *memory, ply_header *header);

#endif
