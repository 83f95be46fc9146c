/* Memory from the system, for when the user gives no allocator. */
#ifndef CAIRN_BASE_PAGES_H
#define CAIRN_BASE_PAGES_H

#include <stddef.h>

/* `size` is a multiple of `alignment`. NULL on failure. */
void *cairn__system_allocate(size_t size, size_t alignment);
void cairn__system_release(void *memory);

#endif
