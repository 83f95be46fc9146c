/* Loads a baked SDF. The input's size and checksum are put right first, or nearly every mutation
 * would stop there. Whatever loads must give finite answers, and save to what it was. */
#include "base/hash.h"

#include <cairn/sdf.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SIZE_AT = 16, WORD = 8, SAMPLES = 27 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static cairn_shape *load(const void *bytes, size_t size)
{
    cairn_sdf_load_def def = cairn_sdf_load_defaults();
    def.bytes = bytes;
    def.size = size;
    return cairn_shape_sdf_load(&def);
}

/* At the corners, edges, faces and centre of a box twice the size of its bounds. */
static void sample_around(const cairn_shape *shape)
{
    const cairn_aabb box = cairn_shape_bounds(shape, cairn_pose_identity());
    for (int i = 0; i < SAMPLES; i++) {
        const int x = i % 3, y = i / 3 % 3, z = i / 9;
        const cairn_vec3 point = {(float)(box.min.x + (x - 0.5) * (box.max.x - box.min.x)),
                                  (float)(box.min.y + (y - 0.5) * (box.max.y - box.min.y)),
                                  (float)(box.min.z + (z - 0.5) * (box.max.z - box.min.z))};
        float value;
        cairn_vec3 gradient;
        if (cairn_sdf_sample(shape, point, &value, &gradient) != CAIRN_OK ||
            !isfinite(value + gradient.x + gradient.y + gradient.z))
            abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    cairn_shape_release(load(data, size));
    uint8_t *bytes = size >= SIZE_AT + 2 * WORD ? malloc(2 * size) : NULL;
    if (!bytes) return 0;
    memcpy(bytes, data, size);
    memcpy(bytes + SIZE_AT, &(uint64_t){size}, WORD);
    memcpy(bytes + size - WORD, &(uint64_t){cairn__hash_bytes(0, bytes, size - WORD)}, WORD);

    cairn_shape *shape = load(bytes, size);
    if (shape) {
        sample_around(shape);
        if (!isfinite(cairn_shape_mass(shape, 1).mass) ||
            cairn_sdf_save(shape, bytes + size, size) != CAIRN_OK ||
            memcmp(bytes, bytes + size, size) != 0)
            abort();
    } else if (cairn_last_status() != CAIRN_ERROR_FORMAT) {
        abort();
    }
    cairn_shape_release(shape);
    free(bytes);
    return 0;
}
