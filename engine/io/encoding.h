/* Text as editors and exporters save it, brought to UTF-8. */
#ifndef CAIRN_ENGINE_IO_ENCODING_H
#define CAIRN_ENGINE_IO_ENCODING_H

#include "engine/io/file.h"

/* Whether the file starts as UTF-16 or UTF-32 would. */
bool cairn__starts_wide(const contents *file);

/* Drops a byte-order mark, and converts UTF-16 and UTF-32, marked or not. Other bytes are left as
 * they are, so a binary file with a header in ASCII passes through. */
bool cairn__decode(contents *file, arena *memory);

/* The same for a file that must be text throughout. It also drops any padding from the end. */
bool cairn__decode_text(contents *file, arena *memory);

#endif
