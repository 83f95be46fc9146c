#include "engine/io/mesh/ply_header.h"

#include "engine/io/mesh/mesh.h"

static bool read_type(const scanner *s, word w, ply_type *type)
{
    static const struct {
        const char *name, *sized_name;
        ply_type type;
    } TYPES[] = {
        {"char", "int8", {1, true, false}},    {"uchar", "uint8", {1, false, false}},
        {"short", "int16", {2, true, false}},  {"ushort", "uint16", {2, false, false}},
        {"int", "int32", {4, true, false}},    {"uint", "uint32", {4, false, false}},
        {"int64", "int64", {8, true, false}},  {"uint64", "uint64", {8, false, false}},
        {"float", "float32", {4, true, true}}, {"double", "float64", {8, true, true}},
    };
    for (int i = 0; i < COUNT_OF(TYPES); i++) {
        *type = TYPES[i].type;
        if (word_is(w, TYPES[i].name) || word_is(w, TYPES[i].sized_name)) return true;
    }
    return SCAN_FAIL(s, "\"%.*s\" is not a PLY type", QUOTED(w));
}

static ply_role role_of(const ply_element *element, word name, bool is_list)
{
    if (element->is_vertex && !is_list)
        return word_is(name, "x")   ? PLY_X
               : word_is(name, "y") ? PLY_Y
               : word_is(name, "z") ? PLY_Z
                                    : PLY_SKIPPED;
    if (!is_list || !(word_is(name, "vertex_indices") || word_is(name, "vertex_index")))
        return PLY_SKIPPED;
    return word_is(element->name, "face")        ? PLY_POLYGON
           : word_is(element->name, "tristrips") ? PLY_STRIPS
                                                 : PLY_SKIPPED;
}

static bool read_property(scanner *s, arena *memory, ply_header *header)
{
    if (header->elements.count == 0) return SCAN_FAIL(s, "a property comes before any element");
    ply_element *element = &header->elements.items[header->elements.count - 1];
    ply_property property = {0};
    word type = cairn__scan_word(s);
    if (word_is(type, "list")) {
        if (!read_type(s, cairn__scan_word(s), &property.length)) return false;
        type = cairn__scan_word(s);
    }
    if (!read_type(s, type, &property.value)) return false;
    property.role = role_of(element, cairn__scan_word(s), property.length.size > 0);
    return LIST_PUSH(memory, element->properties, property) || SCAN_FAIL_CALL(s);
}

static bool read_element(scanner *s, arena *memory, ply_header *header)
{
    ply_element element = {.name = cairn__scan_word(s)};
    if (!cairn__scan_integer(s, cairn__scan_word(s), &element.count)) return false;
    if (element.count < 0) return SCAN_FAIL(s, "an element's count cannot be negative");
    element.is_vertex = word_is(element.name, "vertex");
    if (element.is_vertex && header->vertex_count > 0)
        return SCAN_FAIL(s, "there is a second vertex element");
    if (element.is_vertex) header->vertex_count = element.count;
    return LIST_PUSH(memory, header->elements, element) || SCAN_FAIL_CALL(s);
}

static bool read_format(scanner *s, ply_header *header)
{
    static const char *const NAMES[] = {"ascii", "binary_little_endian", "binary_big_endian"};
    const word name = cairn__scan_word(s);
    for (int i = 0; i < COUNT_OF(NAMES); i++) {
        header->format = (ply_format)i;
        if (word_is(name, NAMES[i])) return true;
    }
    return SCAN_FAIL(s, "\"%.*s\" is not a PLY format", QUOTED(name));
}

static bool read_lines(scanner *s, arena *memory, ply_header *header)
{
    for (bool has_format = false;; cairn__scan_skip_line(s)) {
        const word w = cairn__scan_any_word(s);
        if (w.length == 0) return SCAN_FAIL(s, "the file ends before \"end_header\"");
        if (word_is(w, "end_header")) return has_format || SCAN_FAIL(s, "the header has no format");
        if (word_is(w, "format") && !(has_format = read_format(s, header))) return false;
        if (word_is(w, "element") && !read_element(s, memory, header)) return false;
        if (word_is(w, "property") && !read_property(s, memory, header)) return false;
        /* Any other line is a comment, which not every exporter marks as one. */
    }
}

static bool check_properties(const scanner *s, const ply_element *element)
{
    unsigned roles = 0;
    for (int i = 0; i < element->properties.count; i++) {
        const ply_role role = element->properties.items[i].role;
        if (role != PLY_SKIPPED && (roles >> role & 1))
            return SCAN_FAIL(s, "the \"%.*s\" element repeats a property", QUOTED(element->name));
        roles |= 1u << role;
    }
    const unsigned point = 1u << PLY_X | 1u << PLY_Y | 1u << PLY_Z;
    if (element->is_vertex && (roles & point) != point)
        return SCAN_FAIL(s, "the vertex element needs the properties x, y and z");
    if (word_is(element->name, "face") && !(roles >> PLY_POLYGON & 1))
        return SCAN_FAIL(s, "the face element needs a list named vertex_indices");
    return roles != 0 ||
           SCAN_FAIL(s, "the \"%.*s\" element has no properties", QUOTED(element->name));
}

/* With empty lists; in text, a digit and a space for each property. */
static size_t least_size(const ply_element *element, ply_format format)
{
    size_t size = 0;
    for (int i = 0; i < element->properties.count; i++) {
        const ply_property *property = &element->properties.items[i];
        size += format == PLY_TEXT          ? 2
                : property->length.size > 0 ? property->length.size
                                            : property->value.size;
    }
    return size;
}

static bool check_elements(const scanner *s, const ply_header *header)
{
    double needed = 0;
    for (int i = 0; i < header->elements.count; i++) {
        const ply_element *element = &header->elements.items[i];
        if (element->count == 0) continue;
        if (!check_properties(s, element)) return false;
        needed += (double)element->count * (double)least_size(element, header->format);
        if (needed > (double)(s->end - s->at))
            return SCAN_FAIL(s, "the header claims %lld of \"%.*s\", more than the file holds",
                             (long long)element->count, QUOTED(element->name));
    }
    return header->vertex_count <= MAX_MESH_VERTICES ||
           IO_FAIL(CAIRN_ERROR_LIMIT, s->path, "over the limit of %d vertices", MAX_MESH_VERTICES);
}

bool cairn__read_ply_header(scanner *s, arena *memory, ply_header *header)
{
    *header = (ply_header){0};
    if (!word_is(cairn__scan_any_word(s), "ply"))
        return SCAN_FAIL(s, "a PLY file starts with \"ply\"");
    cairn__scan_skip_line(s);
    const bool bare_returns = s->at[0] == '\r' && s->at[1] != '\n';
    if (!read_lines(s, memory, header)) return false;
    cairn__scan_skip_line(s);

    /* Binary data may start with a byte that looks like a line end, so pass exactly one. */
    if (header->format != PLY_TEXT && s->at < s->end)
        s->at += s->at[0] == '\r' && s->at[1] == '\n' && !bare_returns ? 2 : 1;
    return check_elements(s, header);
}
