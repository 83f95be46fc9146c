/* Letters from one of the system's fonts, through stb_truetype. */
#include "demos/draw/font.h"

#include "demos/draw/list.h"
#include "demos/draw/program.h"

#include <cairn/io.h>
#include <stb_truetype.h>
#include <stdio.h>

/* Regular and bold faces, best first. */
static const char *const FAMILIES[][2] = {
    {"/usr/share/fonts/opentype/inter/Inter-Regular.otf",
     "/usr/share/fonts/opentype/inter/Inter-SemiBold.otf"},
    {"/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
     "/usr/share/fonts/truetype/dejavu/DejaVuSans-Bold.ttf"},
    {"/usr/share/fonts/dejavu-sans-fonts/DejaVuSans.ttf",
     "/usr/share/fonts/dejavu-sans-fonts/DejaVuSans-Bold.ttf"},
    {"/usr/share/fonts/TTF/DejaVuSans.ttf", "/usr/share/fonts/TTF/DejaVuSans-Bold.ttf"},
    {"/System/Library/Fonts/Supplemental/Arial.ttf",
     "/System/Library/Fonts/Supplemental/Arial Bold.ttf"},
    {"C:/Windows/Fonts/segoeui.ttf", "C:/Windows/Fonts/seguisb.ttf"},
};

static const struct {
    float size;
    bool bold;
} STYLES[TEXT_STYLE_COUNT] = {
    [TEXT_BODY] = {13, false}, [TEXT_STRONG] = {13, true}, [TEXT_TITLE] = {20, true}};

/* Glyphs are drawn twice as wide as they show, so that they stay sharp between pixels. */
enum { ATLAS_SIDE = 2048, OVERSAMPLING = 2 };

typedef struct packed_glyph {
    int codepoint;
    glyph shape;
} packed_glyph;

struct font {
    cairn_file *faces[2]; /* regular and bold */
    float scale;
    LIST(packed_glyph) packed[TEXT_STYLE_COUNT];
    stbtt_pack_context packer;
    unsigned char *atlas;
    bool changed, full;
    GLuint texture;
};

static cairn_file *load_face(const char *path)
{
    enum { HEADER_SIZE = 12 };
    cairn_file *face = cairn_file_load(path, NULL);
    if (face && face->size > HEADER_SIZE && stbtt_GetFontOffsetForIndex(face->bytes, 0) == 0)
        return face;
    cairn_file_destroy(face);
    return NULL;
}

static bool load_family(font *letters, const char *regular, const char *bold)
{
    letters->faces[0] = load_face(regular);
    if (letters->faces[0]) letters->faces[1] = load_face(bold);
    return letters->faces[0] != NULL;
}

static void start_atlas(font *letters)
{
    for (int style = 0; style < TEXT_STYLE_COUNT; style++) letters->packed[style].count = 0;
    stbtt_PackBegin(&letters->packer, letters->atlas, ATLAS_SIDE, ATLAS_SIDE, 0, 1, NULL);
    stbtt_PackSetOversampling(&letters->packer, OVERSAMPLING, 1);
    letters->changed = true;
    letters->full = false;
}

font *font_create(void)
{
    font *letters = allocate(1, sizeof *letters);
    const char *chosen = getenv("CAIRN_FONT");
    bool found = chosen && load_family(letters, chosen, chosen);
    for (int i = 0; i < LENGTH_OF(FAMILIES) && !found; i++)
        found = load_family(letters, FAMILIES[i][0], FAMILIES[i][1]);
    if (!found)
        fputs("There is no font, so no text will show. Install Inter or DejaVu Sans, or set "
              "CAIRN_FONT to a TrueType file.\n",
              stderr);

    letters->atlas = allocate(ATLAS_SIDE, ATLAS_SIDE);
    start_atlas(letters);
    glGenTextures(1, &letters->texture);
    return letters;
}

void font_destroy(font *letters)
{
    glDeleteTextures(1, &letters->texture);
    stbtt_PackEnd(&letters->packer);
    for (int style = 0; style < TEXT_STYLE_COUNT; style++) free(letters->packed[style].items);
    for (int i = 0; i < LENGTH_OF(letters->faces); i++) cairn_file_destroy(letters->faces[i]);
    free(letters->atlas);
    free(letters);
}

void font_begin_frame(font *letters, float scale)
{
    if (scale == letters->scale && !letters->full) return;
    letters->scale = scale;
    stbtt_PackEnd(&letters->packer);
    start_atlas(letters);
}

static glyph pack(font *letters, text_style style, int codepoint)
{
    const cairn_file *face = letters->faces[STYLES[style].bold && letters->faces[1]];
    if (!face) return (glyph){0};
    const float pixels = STYLES[style].size * letters->scale;
    stbtt_packedchar at = {0};
    if (!stbtt_PackFontRange(&letters->packer, face->bytes, 0, STBTT_POINT_SIZE(pixels), codepoint,
                             1, &at))
        letters->full = true;
    letters->changed = true;
    return (glyph){
        .box = glms_vec4_divs((vec4s){{at.xoff, at.yoff, at.xoff2, at.yoff2}}, letters->scale),
        .texture = glms_vec4_divs((vec4s){{at.x0, at.y0, at.x1, at.y1}}, ATLAS_SIDE),
        .advance = at.xadvance / letters->scale};
}

glyph font_glyph(font *letters, text_style style, int codepoint)
{
    for (int i = 0; i < letters->packed[style].count; i++)
        if (letters->packed[style].items[i].codepoint == codepoint)
            return letters->packed[style].items[i].shape;
    const glyph shape = pack(letters, style, codepoint);
    LIST_PUSH(letters->packed[style], (packed_glyph){codepoint, shape});
    return shape;
}

float font_size(text_style style)
{
    return STYLES[style].size;
}

void font_bind(font *letters)
{
    bind_texture(UNIT_GLYPHS, GL_TEXTURE_2D, letters->texture);
    if (!letters->changed) return;
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, ATLAS_SIDE, ATLAS_SIDE, 0, GL_RED, GL_UNSIGNED_BYTE,
                 letters->atlas);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    letters->changed = false;
}
