/* STL, binary or text. A binary header may begin "solid" as text does, so the size decides. */
#include "engine/io/binary.h"
#include "engine/io/encoding.h"
#include "engine/io/mesh/mesh.h"
#include "engine/io/mesh/scanner.h"

enum { COUNT_OFFSET = 80, HEADER_SIZE = 84, RECORD_SIZE = 50, POINT_SIZE = 12 };

static bool add_point(mesh_draft *mesh, dvec3 point)
{
    return cairn__mesh_add_vertex(mesh, point) &&
           cairn__mesh_add_corner(mesh, (uint32_t)mesh->vertices.count - 1);
}

static uint64_t claimed_triangles(const contents *file)
{
    return unsigned_at(file->bytes + COUNT_OFFSET, 4, false);
}

/* Some writers add a line end or a few bytes of padding. */
static bool size_fits_binary(const contents *file)
{
    return file->size >= HEADER_SIZE &&
           (file->size - HEADER_SIZE) / RECORD_SIZE == claimed_triangles(file);
}

static bool read_record(mesh_draft *mesh, const char *record)
{
    /* The normal comes first. */
    for (const char *at = record + POINT_SIZE; at < record + 4 * POINT_SIZE; at += POINT_SIZE) {
        const dvec3 point = {real_at(at, 4, false), real_at(at + 4, 4, false),
                             real_at(at + 8, 4, false)};
        if (!add_point(mesh, point)) return false;
    }
    return cairn__mesh_end_polygon(mesh);
}

static bool read_binary(mesh_draft *mesh)
{
    const contents *file = &mesh->file;
    const uint64_t count = claimed_triangles(file);
    if (count > MAX_MESH_TRIANGLES)
        return IO_FAIL(CAIRN_ERROR_LIMIT, file->path, "over the limit of %d triangles",
                       MAX_MESH_TRIANGLES);
    for (size_t i = 0; i < count; i++)
        if (!read_record(mesh, file->bytes + HEADER_SIZE + i * RECORD_SIZE))
            return IO_FAIL(cairn_last_status(), file->path, "triangle %zu: %s", i,
                           cairn_last_error());
    return true;
}

static bool read_keyword(mesh_draft *mesh, scanner *s, word w)
{
    if (word_is(w, "vertex")) {
        dvec3 point;
        return cairn__scan_point(s, &point) && (add_point(mesh, point) || SCAN_FAIL_CALL(s));
    }
    if (word_is(w, "endloop")) {
        if (open_corners(mesh) < 3)
            return SCAN_FAIL(s, "a facet needs three vertices, and this has %d",
                             open_corners(mesh));
        return cairn__mesh_end_polygon(mesh) || SCAN_FAIL_CALL(s);
    }
    if (open_corners(mesh) > 0)
        return SCAN_FAIL(s, "expected \"vertex\" or \"endloop\", not \"%.*s\"", QUOTED(w));

    if (word_is(w, "normal"))
        for (int i = 0; i < 3; i++) cairn__scan_word(s);
    else if (word_is(w, "solid") || word_is(w, "endsolid") || word_is(w, "end") ||
             word_is(w, "color"))
        cairn__scan_skip_line(s);
    else if (!word_is(w, "facet") && !word_is(w, "outer") && !word_is(w, "loop") &&
             !word_is(w, "endfacet"))
        return SCAN_FAIL(s, "\"%.*s\" is not an STL keyword", QUOTED(w));
    return true;
}

static bool read_text(mesh_draft *mesh, scanner s)
{
    bool ended = false;
    for (word w; (w = cairn__scan_any_word(&s)).length > 0;) {
        if (!read_keyword(mesh, &s, w)) return false;
        ended = word_is(w, "endsolid") || word_is(w, "end");
    }
    return ended || SCAN_FAIL(&s, "the file ends before \"endsolid\"; it may have been cut short");
}

static bool starts_as_text(const contents *file)
{
    scanner s = scanner_of(file);
    return word_is(cairn__scan_any_word(&s), "solid");
}

static bool refuse_as_neither(const contents *file)
{
    if (file->size < HEADER_SIZE)
        return IO_FAIL(CAIRN_ERROR_FORMAT, file->path,
                       "it does not start with \"solid\", and is too short for a binary STL");
    return IO_FAIL(CAIRN_ERROR_FORMAT, file->path,
                   "it is not a text STL; as a binary one, its header claims %llu triangles, but "
                   "the file holds %zu",
                   (unsigned long long)claimed_triangles(file),
                   (file->size - HEADER_SIZE) / RECORD_SIZE);
}

bool cairn__read_stl(mesh_draft *mesh)
{
    /* Four bytes of plain text make a count too large for any file, but those of wide text may fit.
     */
    const bool fits_binary = size_fits_binary(&mesh->file);
    if (fits_binary && !cairn__starts_wide(&mesh->file)) return read_binary(mesh);

    contents text = mesh->file;
    const bool decoded = cairn__decode_text(&text, &mesh->memory);
    if (!decoded && cairn_last_status() == CAIRN_ERROR_MEMORY) return false;
    if (decoded && starts_as_text(&text)) return read_text(mesh, scanner_of(&text));
    return fits_binary ? read_binary(mesh) : refuse_as_neither(&mesh->file);
}
