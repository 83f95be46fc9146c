/* Scans of a small polytope's vertices, across lanes. */
#include "base/lanes.h"
#include "narrowphase/shapes/hull.h"

static inline wide3 vertices_at(const float *scan, int first)
{
    const float *x =
        scan + (unsigned)first / MAX_LANES * 3 * MAX_LANES + (unsigned)first % MAX_LANES;
    return (wide3){wide_load(x), wide_load(x + MAX_LANES), wide_load(x + 2 * MAX_LANES)};
}

static uint32_t furthest(const float *scan, int count, float x, float y, float z)
{
    const wide3 direction = wide3_set((vec3){x, y, z});
    wide top = wide3_dot(vertices_at(scan, 0), direction);
    for (int v = LANES; v < count; v += LANES)
        top = wide_max(top, wide3_dot(vertices_at(scan, v), direction));
    top = wide_set(wide_largest(top));
    uint64_t level = 0;
    for (int v = 0; v < count; v += LANES)
        level |=
            (uint64_t)mask_bits(wide_less_equal(top, wide3_dot(vertices_at(scan, v), direction)))
            << v;
    return level ? (uint32_t)lowest_bit(level) : 0;
}

static void extents(const float *scan, int count, const vec3 axes[3], float low[3], float high[3])
{
    for (int i = 0; i < 3; i++) {
        const wide3 axis = wide3_set(axes[i]);
        wide top = wide3_dot(vertices_at(scan, 0), axis), bottom = top;
        for (int v = LANES; v < count; v += LANES) {
            const wide height = wide3_dot(vertices_at(scan, v), axis);
            top = wide_max(top, height);
            bottom = wide_min(bottom, height);
        }
        low[i] = -wide_largest(wide_neg(bottom));
        high[i] = wide_largest(top);
    }
}

const polytope_kernels LANES_NAME(cairn__polytope_kernels) = {furthest, extents};
