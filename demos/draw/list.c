/* Memory for the demos. */
#include "demos/draw/list.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

static void *or_exit(void *memory)
{
    if (memory) return memory;
    fputs("out of memory\n", stderr);
    exit(EXIT_FAILURE);
}

void *list_grow(void *items, int *capacity, int wanted, size_t size)
{
    if (items && wanted <= *capacity) return items;
    *capacity = wanted < INT_MAX / 2 ? 2 * wanted + 1 : wanted;
    return or_exit(realloc(items, (size_t)*capacity * size));
}

void *allocate(size_t count, size_t size)
{
    return or_exit(calloc(count > 0 ? count : 1, size));
}

char *copy_text(const char *text)
{
    const size_t size = strlen(text) + 1;
    return memcpy(allocate(size, 1), text, size);
}

char *join_path(const char *folder, const char *name)
{
    const size_t size = strlen(folder) + 1 + strlen(name) + 1;
    char *path = allocate(size, 1);
    snprintf(path, size, "%s/%s", folder, name);
    return path;
}
