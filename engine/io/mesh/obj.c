/* Wavefront OBJ: its vertices and faces. */
#include "engine/io/encoding.h"
#include "engine/io/mesh/mesh.h"
#include "engine/io/mesh/scanner.h"

#include <string.h>

typedef struct obj_reader {
    mesh_draft *mesh;
    scanner text;
    /* A face may name a vertex that comes later, so the highest is checked at the end. */
    int64_t highest;
    int highest_line;
} obj_reader;

static bool read_vertex(obj_reader *obj)
{
    scanner *s = &obj->text;
    dvec3 vertex;
    if (!cairn__scan_point(s, &vertex)) return false;
    /* A weight or a colour may follow. Anything else is a lost line end, hiding a statement. */
    double extra;
    for (word w; (w = cairn__scan_word(s)).length > 0;)
        if (!cairn__scan_number(s, w, &extra)) return false;
    return cairn__mesh_add_vertex(obj->mesh, vertex) || SCAN_FAIL_CALL(s);
}

/* v, v/vt, v//vn or v/vt/vn, counted from 1, or back from the latest vertex. */
static bool read_corner(obj_reader *obj, word w)
{
    const scanner *s = &obj->text;
    const char *slash = memchr(w.text + 1, '/', w.length - 1);
    if (slash) w.length = (size_t)(slash - w.text);
    int64_t number = 0;
    if (!cairn__scan_integer(s, w, &number)) return false;
    if (number == 0) return SCAN_FAIL(s, "a face uses vertex 0, but OBJ counts from 1");

    const int so_far = obj->mesh->vertices.count;
    if (number < -so_far)
        return SCAN_FAIL(s, "a face uses vertex %.*s, but only %d come before", QUOTED(w), so_far);
    if (number < 0) number += so_far + 1;
    if (number > obj->highest) {
        obj->highest = number;
        obj->highest_line = s->line;
    }
    return cairn__mesh_add_corner(obj->mesh, (uint32_t)(number - 1)) || SCAN_FAIL_CALL(s);
}

static bool read_face(obj_reader *obj)
{
    scanner *s = &obj->text;
    for (word w; (w = cairn__scan_word(s)).length > 0;)
        if (!read_corner(obj, w)) return false;
    /* Some exporters write a loose edge as a face, but a file cut short ends in one too. */
    const int corners = open_corners(obj->mesh);
    if (corners < (s->at == s->end ? 3 : 2))
        return SCAN_FAIL(s, "a face needs three corners, and this has %d", corners);
    return cairn__mesh_end_polygon(obj->mesh) || SCAN_FAIL_CALL(s);
}

/* Exporters add statements of their own, but "v1.0" or "v;1;2;3" is a vertex that would be lost. */
static bool is_statement(word w)
{
    if (w.length > 1 && strchr("vVfF", w.text[0]) && w.text[1] >= '0' && w.text[1] <= '9')
        return false;
    for (size_t i = 0; i < w.length; i++) {
        const char c = w.text[i];
        const bool letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
        if (!letter && (i == 0 || (c != '_' && (c < '0' || c > '9')))) return false;
    }
    return true;
}

static bool read_statement(obj_reader *obj, word keyword)
{
    scanner *s = &obj->text;
    if (word_is(keyword, "v")) return read_vertex(obj);
    if (word_is(keyword, "f") || word_is(keyword, "fo")) return read_face(obj);
    if (word_is(keyword, "surf"))
        return SCAN_FAIL(s, "free-form surfaces are not read; export the model as polygons");
    if (!is_statement(keyword))
        return SCAN_FAIL(s, "\"%.*s\" is not an OBJ statement", QUOTED(keyword));

    /* A name or a path may end in a backslash without going on to the next line. */
    if (word_is(keyword, "o") || word_is(keyword, "usemtl") || word_is(keyword, "mtllib"))
        cairn__scan_skip_line(s);
    while (cairn__scan_word(s).length > 0) {
    }
    return true;
}

bool cairn__read_obj(mesh_draft *mesh)
{
    if (!cairn__decode_text(&mesh->file, &mesh->memory)) return false;
    obj_reader obj = {.mesh = mesh, .text = scanner_of(&mesh->file)};
    obj.text.obj_syntax = true;
    for (word keyword; (keyword = cairn__scan_any_word(&obj.text)).length > 0;)
        if (!read_statement(&obj, keyword)) return false;

    obj.text.line = obj.highest_line;
    return obj.highest <= mesh->vertices.count ||
           SCAN_FAIL(&obj.text, "a face uses vertex %lld, but the file has %d",
                     (long long)obj.highest, mesh->vertices.count);
}
