/* Algorithm 1 of Liu et al. Cells that are undecided at the last level are kept, where the paper
 * drops them and so misses thin overlaps; and the walk is depth first, so that it needs no queue.
 */
#include "narrowphase/sdf/octree.h"

static interval range_on(const octree_solid *s, const aabb *cell)
{
    const aabb local = aabb_transformed(cell, &s->from_octree);
    return s->range(s->solid, aabb_centre(&local), aabb_half(&local));
}

bool cairn__sdf_octree(const octree_search *search, const aabb *region, int depth)
{
    const interval a = range_on(&search->solids[0], region);
    if (a.low > 0) return true;
    const interval b = range_on(&search->solids[1], region);
    if (b.low > 0) return true;

    const dvec3 centre = aabb_centre(region), half = aabb_half(region);
    const bool inside = a.high < 0 && b.high < 0;
    if (depth == 0 || inside) {
        const cairn_sdf_cell cell = {vec3_from(centre), vec3_from(half), inside};
        return search->visit(search->context, &cell);
    }
    for (int octant = 0; octant < 8; octant++) {
        const dvec3 corner = {octant & 1 ? region->max.x : region->min.x,
                              octant & 2 ? region->max.y : region->min.y,
                              octant & 4 ? region->max.z : region->min.z};
        const aabb child = {dvec3_min(centre, corner), dvec3_max(centre, corner)};
        if (!cairn__sdf_octree(search, &child, depth - 1)) return false;
    }
    return true;
}
