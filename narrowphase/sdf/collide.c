/* An SDF pair's contacts: search where it is, or where its proxy is if its walls have crossed, and
 * gather what is found into patches. */
#include "narrowphase/sdf/sdf.h"

#include "narrowphase/sdf/patches.h"
#include "narrowphase/sdf/proxy.h"

#include <string.h>

/* What is kept in a concave_cache. */
typedef struct recollection {
    patch_memory patches;
    anchor_set anchors;
} recollection;

_Static_assert(sizeof(recollection) <= sizeof(concave_cache), "a recollection must fit the cache");

/* Keeps each point on a, and measures it anew to where b's has gone. */
static void refer_to_pose(collision *result, const transform *proxy, const transform *b_in_a)
{
    for (manifold *m = result->manifolds; m < result->manifolds + result->count; m++)
        for (manifold_point *p = m->points; p < m->points + m->count; p++) {
            const dvec3 in_b =
                transform_unapply(proxy, dvec3_along(p->on_a, m->normal, p->separation));
            p->separation = dvec3_dot(m->normal, dvec3_sub(transform_apply(b_in_a, in_b), p->on_a));
        }
}

void cairn__sdf_collide(const shape_pair *pair, collision *result)
{
    recollection kept = {0};
    if (result->concave) memcpy(&kept, result->concave, sizeof kept);
    contact_search c;
    c.last = kept.anchors;
    cairn__sdf_search(&c, pair, result->margin, SEARCH_ALWAYS);

    transform proxy = pair->b_in_a;
    const bool crossed = c.survey.crossed && result->concave &&
                         cairn__sdf_proxy(&c, pair, &kept.patches.pose, &proxy);
    result->count = cairn__sdf_patches(&c.survey, &proxy, &kept.patches, result->manifolds);
    if (crossed) refer_to_pose(result, &proxy, &pair->b_in_a);

    const float doubt = c.survey.pair.solids[0].rounding + c.survey.pair.solids[1].rounding;
    result->clearance = result->count == 0 && !crossed ? max_float(c.clearance - doubt, 0) : 0;
    kept.anchors = c.next;
    if (result->concave) memcpy(result->concave, &kept, sizeof kept);
}
