/* The data of a Stanford PLY file, as text or in either byte order. */
#include "engine/io/binary.h"
#include "engine/io/encoding.h"
#include "engine/io/mesh/mesh.h"
#include "engine/io/mesh/ply_header.h"

/* Its errors lack a place until they reach fail_in_row, save those from the scanner. */
typedef struct ply_reader {
    mesh_draft *mesh;
    scanner data;
    ply_header header;
    bool row_begun;
    bool placed; /* the last error has its line */
} ply_reader;

static double binary_value(const char *bytes, ply_type type, bool big_endian)
{
    if (type.is_real) return real_at(bytes, type.size, big_endian);
    const uint64_t bits = unsigned_at(bytes, type.size, big_endian);
    const uint64_t sign = type.is_signed ? (uint64_t)1 << (8 * type.size - 1) % 64 : 0;
    return (double)(bits & ~sign) - (double)(bits & sign);
}

static bool read_value(ply_reader *ply, ply_type type, double *value)
{
    scanner *s = &ply->data;
    if (ply->header.format == PLY_TEXT) {
        const word w = ply->row_begun ? cairn__scan_word(s) : cairn__scan_any_word(s);
        ply->row_begun = true;
        ply->placed = !cairn__scan_number(s, w, value);
        return !ply->placed;
    }
    if ((size_t)(s->end - s->at) < type.size)
        return IO_FAIL(CAIRN_ERROR_FORMAT, NULL, "the file ends; it may have been cut short");
    *value = binary_value(s->at, type, ply->header.format == PLY_BIG_ENDIAN);
    s->at += type.size;
    return true;
}

static bool is_whole_below(double value, double limit)
{
    return value >= 0 && value < limit && floor(value) == value;
}

static bool check_corner(const ply_reader *ply, double index)
{
    return is_whole_below(index, (double)ply->header.vertex_count) ||
           IO_FAIL(CAIRN_ERROR_FORMAT, NULL, "it uses vertex %.15g, but the file has %lld, from 0",
                   index, (long long)ply->header.vertex_count);
}

/* A run of triangles, each sharing an edge with the last. */
typedef struct strip {
    uint32_t last[2];
    int64_t length;
} strip;

static bool extend_strip(ply_reader *ply, strip *run, double index)
{
    if (index == -1) {
        run->length = 0;
        return true;
    }
    if (!check_corner(ply, index)) return false;
    /* Overwriting the older corner in place gives the alternate winding that a strip needs. */
    const uint32_t a = run->last[0], b = run->last[1], c = (uint32_t)index;
    run->last[run->length++ % 2] = c;
    mesh_draft *mesh = ply->mesh;
    return run->length < 3 || (cairn__mesh_add_corner(mesh, a) && cairn__mesh_add_corner(mesh, b) &&
                               cairn__mesh_add_corner(mesh, c) && cairn__mesh_end_polygon(mesh));
}

static bool read_list(ply_reader *ply, const ply_property *property)
{
    double length = 0, value = 0;
    if (!read_value(ply, property->length, &length)) return false;
    if (!is_whole_below(length, (double)(ply->data.end - ply->data.at) + 1))
        return IO_FAIL(CAIRN_ERROR_FORMAT, NULL,
                       "a list claims %.15g items, which the file cannot hold", length);
    strip run = {0};
    for (int64_t i = 0; i < (int64_t)length; i++) {
        if (!read_value(ply, property->value, &value)) return false;
        if (property->role == PLY_STRIPS && !extend_strip(ply, &run, value)) return false;
        if (property->role == PLY_POLYGON &&
            !(check_corner(ply, value) && cairn__mesh_add_corner(ply->mesh, (uint32_t)value)))
            return false;
    }
    return cairn__mesh_end_polygon(ply->mesh);
}

static bool read_row(ply_reader *ply, const ply_element *element)
{
    double values[PLY_SKIPPED + 1] = {0};
    ply->row_begun = false;
    for (int i = 0; i < element->properties.count; i++) {
        const ply_property *property = &element->properties.items[i];
        if (!(property->length.size > 0
                  ? read_list(ply, property)
                  : read_value(ply, property->value, &values[property->role])))
            return false;
    }
    if (ply->header.format == PLY_TEXT && cairn__scan_word(&ply->data).length > 0)
        return IO_FAIL(CAIRN_ERROR_FORMAT, NULL, "it has more values than the header gives it");
    return !element->is_vertex ||
           cairn__mesh_add_vertex(ply->mesh, (dvec3){values[PLY_X], values[PLY_Y], values[PLY_Z]});
}

static bool fail_in_row(const ply_reader *ply, const ply_element *element, int64_t row)
{
    if (ply->placed) return false;
    cairn__io_fail(cairn_last_status(), NULL, "%.*s %lld: %s", QUOTED(element->name),
                   (long long)row, cairn_last_error());
    return ply->header.format == PLY_TEXT ? SCAN_FAIL_CALL(&ply->data) : IO_FAIL_AT(ply->data.path);
}

/* Data beyond the header's counts means that they are wrong, or that a transfer in text mode has
 * put a CR before each LF. A line end or padding is harmless. */
static bool check_end(ply_reader *ply)
{
    scanner *s = &ply->data;
    const char *at = s->at;
    while (at < s->end && strchr(" \t\r\n\x1a", *at)) at++;
    if (at == s->end) return true;
    if (ply->header.format != PLY_TEXT)
        return IO_FAIL(CAIRN_ERROR_FORMAT, s->path, "%td bytes follow what the header describes",
                       s->end - s->at);
    cairn__scan_any_word(s);
    return SCAN_FAIL(s, "there are more rows than the header gives");
}

bool cairn__read_ply(mesh_draft *mesh)
{
    if (!cairn__decode(&mesh->file, &mesh->memory)) return false;
    ply_reader ply = {.mesh = mesh, .data = scanner_of(&mesh->file)};
    if (!cairn__read_ply_header(&ply.data, &mesh->memory, &ply.header)) return false;
    for (int i = 0; i < ply.header.elements.count; i++) {
        const ply_element *element = &ply.header.elements.items[i];
        for (int64_t row = 0; row < element->count; row++)
            if (!read_row(&ply, element)) return fail_in_row(&ply, element, row);
    }
    return check_end(&ply);
}
