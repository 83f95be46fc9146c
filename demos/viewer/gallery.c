/* The list of shipped scenes. */
#include "demos/viewer/gallery.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static const char *const FILE_NAMES[] = {
#include "shipped_scenes.inc"
};

/* Points. */
enum { ITEM_WIDTH = 172, ITEM_HEIGHT = 24, INSET = 6 };

static const char *file_name_of(const char *path)
{
    for (const char *at = path; *at; at++)
        if (*at == '/' || *at == '\\') path = at + 1;
    return path;
}

scene_title title_of(const char *path)
{
    scene_title title;
    snprintf(title.text, sizeof title.text, "%s", file_name_of(path));
    char *dot = strrchr(title.text, '.');
    if (dot && dot > title.text) *dot = 0;
    for (char *at = title.text; (at = strchr(at, '_'));) *at = ' ';
    title.text[0] = (char)toupper((unsigned char)title.text[0]);
    return title;
}

gallery gallery_find(void)
{
    const char *chosen = getenv("CAIRN_SCENES"), *folder = chosen ? chosen : SCENE_FOLDER;
    gallery list = {0};
    for (int i = 0; i < LENGTH_OF(FILE_NAMES); i++) {
        char *path = join_path(folder, FILE_NAMES[i]);
        struct stat about;
        if (stat(path, &about) == 0)
            LIST_PUSH(list.paths, path);
        else
            free(path);
    }
    return list;
}

void gallery_release(gallery *list)
{
    for (int i = 0; i < list->paths.count; i++) free(list->paths.items[i]);
    free(list->paths.items);
}

/* The place in the list of the scene with the same file name, or -1. */
static int place_of(const gallery *list, const char *path)
{
    for (int i = 0; path && i < list->paths.count; i++)
        if (strcmp(file_name_of(list->paths.items[i]), file_name_of(path)) == 0) return i;
    return -1;
}

const char *gallery_scene_after(const gallery *list, const char *path, int places)
{
    const int place = place_of(list, path), count = list->paths.count;
    return count == 0 ? NULL : list->paths.items[place < 0 ? 0 : (place + places + count) % count];
}

static rectangle item_box(const gallery *list, int place)
{
    const div_t at = div(place, list->rows);
    return (rectangle){(float)(CANVAS_MARGIN + INSET + at.quot * ITEM_WIDTH),
                       list->top + (float)(INSET + at.rem * ITEM_HEIGHT), ITEM_WIDTH, ITEM_HEIGHT};
}

const char *gallery_scene_at(const gallery *list, vec2s point)
{
    for (int i = 0; i < list->paths.count && list->open && list->rows > 0; i++) {
        const rectangle box = item_box(list, i);
        if (point.x >= box.x && point.x < box.x + box.width && point.y >= box.y &&
            point.y < box.y + box.height)
            return list->paths.items[i];
    }
    return NULL;
}

void gallery_draw(gallery *list, canvas *sheet, float top, float bottom, const char *path,
                  vec2s cursor)
{
    const int count = list->paths.count;
    const int most_rows = (int)fmaxf((bottom - top - 2 * INSET) / ITEM_HEIGHT, 1);
    const int columns = (count + most_rows - 1) / most_rows;
    list->top = top;
    list->rows = (count + columns - 1) / columns;
    canvas_card(sheet, (rectangle){CANVAS_MARGIN, top, (float)(columns * ITEM_WIDTH + 2 * INSET),
                                   (float)(list->rows * ITEM_HEIGHT + 2 * INSET)});

    const int current = place_of(list, path);
    const char *pointed_at = gallery_scene_at(list, cursor);
    for (int i = 0; i < list->paths.count; i++) {
        const rectangle box = item_box(list, i);
        if (i == current || list->paths.items[i] == pointed_at)
            canvas_box(sheet, box, INSET, translucent(COLOUR_TEAL, i == current ? 1 : 0.15f));
        canvas_text(sheet, CANVAS_PADDING - INSET + box.x,
                    box.y + (ITEM_HEIGHT - CANVAS_LINE) / 2.0f,
                    i == current ? TEXT_STRONG : TEXT_BODY,
                    i == current ? COLOUR_PAPER : COLOUR_INK, title_of(list->paths.items[i]).text);
    }
}
