/* Running the narrow phase for one contact, and keeping its answer. */
#ifndef CAIRN_ENGINE_CONTACTS_COLLIDE_H
#define CAIRN_ENGINE_CONTACTS_COLLIDE_H

#include "engine/world.h"

/* Two bodies at some moment of the coming step, were nothing to disturb them. */
typedef struct encounter {
    const body *a, *b;
    float time;
    transform frame_a; /* in world axes, from a's centre at the start of the step */
    dvec3 centre_b;    /* in a's frame, from a's centre */
    shape_pair pair;
} encounter;

/* `shift` moves b further, in world axes. */
encounter cairn__encounter(const cairn_world *world, const body *a, const body *b, float time,
                           vec3 shift);

/* How fast a patch's separation changes: at its anchor, and with each of a point's offsets. */
typedef struct normal_rates {
    float at_anchor, with_x, with_y;
} normal_rates;

/* For b moving at `velocity` and turning at `spin` as a sees it, in a's frame. */
static inline normal_rates rates_under(const patch *p, vec3 anchor, vec3 velocity, vec3 spin)
{
    const float at_anchor = vec3_dot(p->normal, vec3_add(velocity, vec3_cross(spin, anchor)));
    if (p->count == 1) return (normal_rates){at_anchor, 0, 0};
    const vec3 x = vec3_perpendicular(p->normal);
    return (normal_rates){at_anchor, -vec3_dot(spin, vec3_cross(p->normal, x)), vec3_dot(spin, x)};
}

static inline normal_rates normal_rates_of(const patch *p, const body *a, const body *b)
{
    const vec3 spin_a = quat_unapply(p->frame, a->spin);
    const vec3 velocity = vec3_sub(quat_unapply(p->frame, vec3_sub(b->velocity, a->velocity)),
                                   vec3_cross(spin_a, vec3_sub(p->anchor_a, p->anchor_b)));
    return rates_under(p, p->anchor_b, velocity, vec3_sub(quat_unapply(p->frame, b->spin), spin_a));
}

static inline float rate_at(const normal_rates *rates, const patch *p, int point)
{
    return rates->at_anchor + rates->with_x * p->x[point] + rates->with_y * p->y[point];
}

/* Finds the contact's patches anew, with every point within `margin`. Returns the solver used. */
cairn_solver cairn__collide_contact(cairn_world *world, contact *c, const encounter *at,
                                    float margin);

/* The moment within the step at which two bodies that are apart come within `near`; or, if they
 * never do, one after which they draw no nearer than a plane allows. */
float cairn__time_of_approach(const cairn_world *world, const body *a, const body *b, float near,
                              pair_cache cache);

/* Whether all that a contact has found is the edge of something flush with what a body rests on. */
bool cairn__is_seam(const cairn_world *world, int index);

#endif
