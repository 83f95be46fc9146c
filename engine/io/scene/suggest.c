#include "engine/io/scene/suggest.h"

#include "base/scalar.h"

#include <stdio.h>
#include <string.h>

/* Names are compared by this many bytes. */
enum { COMPARED = 32 };

static int folded(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static int compared_length(const char *name)
{
    int length = 0;
    while (length < COMPARED && name[length]) length++;
    return length;
}

/* Insertions, deletions, changes and swaps of neighbours, ignoring case. */
static int edit_distance(const char *a, const char *b)
{
    const int m = compared_length(a), n = compared_length(b);
    int d[COMPARED + 1][COMPARED + 1] = {{0}};
    for (int i = 0; i <= m; i++) d[i][0] = i;
    for (int j = 0; j <= n; j++) d[0][j] = j;
    for (int i = 1; i <= m; i++) {
        for (int j = 1; j <= n; j++) {
            d[i][j] = min_int(min_int(d[i - 1][j], d[i][j - 1]) + 1,
                              d[i - 1][j - 1] + (folded(a[i - 1]) != folded(b[j - 1])));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = min_int(d[i][j], d[i - 2][j - 2] + 1);
        }
    }
    return d[m][n];
}

void cairn__suggest_offer(suggestion *s, const char *name)
{
    /* Near is a slip in every third letter, or a part of the name, as "pos" is of "position". */
    const int length = compared_length(s->typed), distance = edit_distance(s->typed, name);
    const bool is_near = distance <= (length + 1) / 3 || (length >= 3 && strstr(name, s->typed));
    if (is_near && (!s->nearest || distance < s->distance)) {
        s->nearest = name;
        s->distance = distance;
    }

    const size_t used = strlen(s->offered), room = sizeof s->offered - used;
    if (strstr(s->offered, ", ...")) return;
    (void)snprintf(s->offered + used, room, "%s%s", used ? ", " : "",
                   strlen(name) + sizeof ", , ..." <= room ? name : "...");
}

const char *cairn__suggest_text(suggestion *s)
{
    if (s->nearest)
        (void)snprintf(s->text, sizeof s->text, "; did you mean \"%.60s\"?", s->nearest);
    else if (s->offered[0])
        (void)snprintf(s->text, sizeof s->text, "; the choices are %s", s->offered);
    return s->text;
}
