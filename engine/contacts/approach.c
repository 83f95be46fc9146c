/* When two fast bodies will meet, by conservative advancement (Mirtich, 1996). A contact made at
 * the start of the step would stretch its plane without end, and stop a body that was going to pass
 * by; one made at the moment of approach stops only what really hits. */
#include "engine/contacts/collide.h"

#include "narrowphase/dispatch.h"

/* Enough for a thin body that makes a full turn; the contact made where it ends covers the rest. */
enum { MAX_ADVANCES = 32 };

float cairn__time_of_approach(const cairn_world *world, const body *a, const body *b, float near,
                              pair_cache cache)
{
    const vec3 velocity = vec3_sub(b->velocity, a->velocity);
    const float turning =
        vec3_length(a->spin) * a->turn_reach + vec3_length(b->spin) * b->turn_reach;
    const bool convex = pair_is_convex(a, b);
    const double furthest = (vec3_length(velocity) + turning) * world->seconds + near;
    float time = 0;
    for (int advance = 0; advance < MAX_ADVANCES; advance++) {
        const encounter at = cairn__encounter(world, a, b, time, (vec3){0, 0, 0});
        const pair_distance gap = cairn__distance(&at.pair, furthest, &cache);
        if (gap.distance <= (double)near) break;

        /* A plane parts convex shapes, so only motion across it can close their gap. */
        const vec3 normal = vec3_from(dmat3_apply(&at.frame_a.rotation, gap.normal));
        const float closing = convex
                                  ? -vec3_dot(velocity, normal) +
                                        vec3_length(vec3_cross(a->spin, normal)) * a->turn_reach +
                                        vec3_length(vec3_cross(b->spin, normal)) * b->turn_reach
                                  : vec3_length(velocity) + turning;
        const float room = (float)gap.distance - 0.5f * near;
        if (closing * (world->seconds - time) <= room) break;
        time += room / closing;
    }
    return time;
}
