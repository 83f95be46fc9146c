#include "engine/contacts/collide.h"

#include "narrowphase/dispatch.h"

/* A load passes only to a patch whose normal is within about 35 degrees of its own. */
static const float SIMILAR_NORMALS = 0.8f;

/* A bounce must clear this share of the speed that gravity gives in one step, or resting bodies
 * would buzz. Without gravity it must clear the slop in one step. */
static const float LEAST_REBOUND = 0.75f;

encounter cairn__encounter(const cairn_world *world, const body *a, const body *b, float time,
                           vec3 shift)
{
    quat rotation_a = a->rotation, rotation_b = b->rotation;
    dvec3 offset = dvec3_add(dvec3_sub(b->centre, a->centre), dvec3_from(shift));
    if (time > 0) {
        rotation_a = quat_mul(turn_by(vec3_scale(a->spin, time)), rotation_a);
        rotation_b = quat_mul(turn_by(vec3_scale(b->spin, time)), rotation_b);
        offset = dvec3_along(offset, dvec3_from(vec3_sub(b->velocity, a->velocity)), time);
    }
    const transform frame_a = body_frame_at(a, (dvec3){0, 0, 0}, rotation_a);
    const transform frame_b = body_frame_at(b, offset, rotation_b);
    return (encounter){a,
                       b,
                       time,
                       frame_a,
                       dmat3_unapply(&frame_a.rotation, offset),
                       {a->shape, b->shape, transform_relative(&frame_a, &frame_b), world->simd}};
}

/* A bake smooths away a mesh's facets, over which it would lose speed as it rolled. A moving body
 * keeps that loss as a rolling resistance: its shape's roughness, times the friction. */
static void mix_surfaces(const cairn_world *world, patch *p, const encounter *at, const manifold *m)
{
    const cairn_surface *a = &at->a->surface, *b = &at->b->surface;
    const cairn_material on_a = m->material_a ? *m->material_a : a->material;
    const cairn_material on_b = m->material_b ? *m->material_b : b->material;
    p->friction = sqrtf(on_a.friction * on_b.friction);
    p->restitution = max_float(on_a.restitution, on_b.restitution);
    p->rolling_resistance = max_float(max_float(a->rolling_resistance, b->rolling_resistance),
                                      min_float(p->friction, 1) * pair_roughness(at->a, at->b));
    p->spinning_resistance = max_float(a->spinning_resistance, b->spinning_resistance);

    if (vec3_length_squared(a->velocity) + vec3_length_squared(b->velocity) > 0) {
        const vec3 of_b =
            vec3_from(dmat3_apply(&at->pair.b_in_a.rotation, dvec3_from(b->velocity)));
        const vec3 belt = vec3_sub(a->velocity, of_b), tangent = vec3_perpendicular(p->normal);
        p->belt[0] = vec3_dot(belt, tangent);
        p->belt[1] = vec3_dot(belt, vec3_cross(p->normal, tangent));
    }
    if (p->restitution > 0) {
        const vec3 closing = vec3_sub(body_acceleration(at->a, world->gravity),
                                      body_acceleration(at->b, world->gravity));
        p->closing_acceleration = vec3_dot(closing, quat_apply(at->a->rotation, p->normal));
        p->least_rebound = max_float(LEAST_REBOUND * vec3_length(world->gravity) * world->seconds,
                                     p->slop / world->seconds);
    }
}

/* A patch in the making, with its points as offsets from b's centre. */
typedef struct draft {
    vec3 normal, centre;
    vec3 points[MANIFOLD_POINTS];
    float forces[MANIFOLD_POINTS];
    vec3 friction, rolling;
    float twist;
} draft;

static draft draft_of(const manifold *m, const encounter *at)
{
    draft d = {.normal = vec3_from(m->normal)};
    const dvec3 origin = dvec3_add(at->centre_b, dvec3_from(at->a->local_centre));
    for (int i = 0; i < m->count; i++) {
        const dvec3 on_b = dvec3_along(m->points[i].on_a, m->normal, m->points[i].separation);
        d.points[i] = vec3_from(dvec3_sub(on_b, origin));
        d.centre = vec3_along(d.centre, d.points[i], 1 / (float)m->count);
    }
    return d;
}

/* A point of one of the drafts. */
typedef struct heir {
    draft *patch;
    int point;
} heir;

/* The point with the same id, or else the nearest; none if no patch faces the same way. */
static heir heir_of(const patch *old, int point, draft *drafts, const manifold *manifolds,
                    int count)
{
    for (int k = 0; k < count; k++)
        for (int i = 0; i < manifolds[k].count; i++)
            if (manifolds[k].points[i].id == old->ids[point] &&
                vec3_dot(old->normal, drafts[k].normal) > SIMILAR_NORMALS)
                return (heir){&drafts[k], i};

    const vec3 place = patch_point(old, point);
    heir nearest = {NULL, 0};
    float least = FLT_MAX;
    for (int k = 0; k < count; k++) {
        for (int i = 0;
             i < manifolds[k].count && vec3_dot(old->normal, drafts[k].normal) > SIMILAR_NORMALS;
             i++) {
            const float apart = vec3_length_squared(vec3_sub(drafts[k].points[i], place));
            if (apart < least) nearest = (heir){&drafts[k], i};
            least = min_float(least, apart);
        }
    }
    return nearest;
}

/* Every old load goes somewhere, so that a stack feels no jolt when its points change. */
static void hand_on(const patch *old, draft *drafts, const manifold *manifolds, int count)
{
    const float total = patch_force(old);
    if (!(total > FLT_MIN)) return;
    const vec3 x = vec3_perpendicular(old->normal), y = vec3_cross(old->normal, x);
    const vec3 friction =
        vec3_along(vec3_scale(x, old->load.friction[0]), y, old->load.friction[1]);
    const vec3 rolling = vec3_along(vec3_scale(x, old->load.rolling[0]), y, old->load.rolling[1]);
    for (int i = 0; i < old->count; i++) {
        const heir next =
            old->load.normal[i] > 0 ? heir_of(old, i, drafts, manifolds, count) : (heir){NULL, 0};
        if (!next.patch) continue;
        const float share = old->load.normal[i] / total;
        next.patch->forces[next.point] += old->load.normal[i];
        next.patch->friction = vec3_along(next.patch->friction, friction, share);
        next.patch->rolling = vec3_along(next.patch->rolling, rolling, share);
        next.patch->twist += old->load.twist * share;
    }
}

/* Friction acts where the load is; or, before there is any, amid the nearest points. */
static vec3 centre_of_pressure(const draft *d, const manifold *m, float slop)
{
    if (m->count == 1) return d->points[0];
    double nearest = DBL_MAX;
    for (int i = 0; i < m->count; i++) nearest = min_double(nearest, m->points[i].separation);
    const bool loaded = d->forces[0] + d->forces[1] + d->forces[2] + d->forces[3] > FLT_MIN;
    vec3 sum = {0, 0, 0};
    float total = 0;
    for (int i = 0; i < m->count; i++) {
        const float weight =
            loaded ? d->forces[i]
                   : max_float(0, 1 - (float)(m->points[i].separation - nearest) / (8 * slop));
        sum = vec3_along(sum, d->points[i], weight);
        total += weight;
    }
    return vec3_scale(sum, 1 / total);
}

static void finish_patch(patch *p, const draft *d, const manifold *m, const encounter *at)
{
    const vec3 x = vec3_perpendicular(d->normal), y = vec3_cross(d->normal, x);
    const float slop = pair_slop(at->a, at->b);
    const vec3 anchor = centre_of_pressure(d, m, slop);
    *p = (patch){
        .frame = at->a->rotation,
        .normal = d->normal,
        .anchor_a = vec3_from(dvec3_add(at->centre_b, dvec3_from(anchor))),
        .anchor_b = anchor,
        .found_anchor = anchor,
        .load = {.friction = {vec3_dot(d->friction, x), vec3_dot(d->friction, y)},
                 .twist = d->twist,
                 .rolling = {vec3_dot(d->rolling, x), vec3_dot(d->rolling, y)}},
        .slop = slop,
        .count = (uint8_t)m->count,
    };
    for (int i = 0; i < MANIFOLD_POINTS; i++) {
        p->separation[i] = p->found_separation[i] =
            i < m->count ? (float)m->points[i].separation : FAR_APART;
        if (i >= m->count) continue;
        const vec3 from_anchor = vec3_sub(d->points[i], anchor);
        p->x[i] = vec3_dot(from_anchor, x);
        p->y[i] = vec3_dot(from_anchor, y);
        p->load.normal[i] = d->forces[i];
        p->ids[i] = m->points[i].id;
    }
}

/* A patch found later in the step keeps its direction and levers from then, and is given the gaps
 * that the bodies' present velocities would close by then. */
static void refer_to_start(patch *p, const encounter *at)
{
    const body *a = at->a, *b = at->b;
    p->frame = quat_mul(turn_by(vec3_scale(a->spin, at->time)), a->rotation);
    const normal_rates rates = normal_rates_of(p, a, b);
    for (int i = 0; i < p->count; i++) {
        const float then = p->separation[i];
        p->separation[i] = max_float(then - at->time * rate_at(&rates, p, i), min_float(then, 0));
    }
}

static void keep_manifolds(cairn_world *world, contact *c, const encounter *at,
                           const manifold *manifolds, int count)
{
    patch *patches = &world->contacts.patches.items[c->first_patch];
    draft drafts[MAX_MANIFOLDS];
    for (int i = 0; i < count; i++) drafts[i] = draft_of(&manifolds[i], at);
    for (int i = 0; i < c->patch_count; i++) hand_on(&patches[i], drafts, manifolds, count);
    for (int i = 0; i < count; i++) {
        finish_patch(&patches[i], &drafts[i], &manifolds[i], at);
        mix_surfaces(world, &patches[i], at, &manifolds[i]);
        if (at->time > 0) refer_to_start(&patches[i], at);
    }
    c->patch_count = (uint8_t)count;
}

cairn_solver cairn__collide_contact(cairn_world *world, contact *c, const encounter *at,
                                    float margin)
{
    manifold manifolds[MAX_MANIFOLDS];
    collision found = {
        .margin = margin,
        .cache = &c->cache,
        .manifolds = manifolds,
        .concave = c->concave == NONE ? NULL : &world->contacts.concave_caches.items[c->concave]};
    cairn__collide(&at->pair, &found);
    keep_manifolds(world, c, at, manifolds, found.count);
    c->solver = (uint8_t)found.solver;
    c->horizon = at->time > 0      ? -1
                 : found.count > 0 ? margin
                                   : max_float(margin, (float)found.clearance);
    return found.solver;
}
