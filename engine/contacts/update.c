/* The narrow-phase stage: bringing every awake contact up to date, and saying which of them the
 * solver must hold. A pair that has barely moved keeps its patches, with their separations moved
 * to first order. That is Box3D's contact recycling (Catto, 2026). */
#include "engine/contacts/collide.h"

#include "narrowphase/dispatch.h"
#include "narrowphase/shapes/smooth/smooth.h"

/* How far a pair may drift and keep its patches, as a share of its size. On a curved surface the
 * point of contact travels, and a stale one would feed a rocking body. */
static const float FACETED_DRIFT = 0.03f, FLAT_DRIFT = 0.005f, CURVED_DRIFT = 0.002f;

/* Points this near, as a share of the size, are solved even when they are not closing, since a push
 * from elsewhere may close them. */
static const float LOOKOUT = 0.01f;

/* As shares of the size for each step: a closing that counts as an impact, and a relative motion
 * past which the path is followed to see whether it really hits. */
static const float IMPACT = 0.01f, FAST = 0.2f;

/* An overlap of this share of the size shows that the solver is losing ground. */
static const float SUNK = 0.01f;

/* From this motion, even a pair that is not foreseen to close is followed and counts as struck. */
static const float VERY_FAST = 0.8f;

/* An impact that lands as a step ends is felt in the next one too. */
enum { IMPACT_STEPS = 2 };

/* The share of a pair's motion that allows for its changing course within the step. */
static const float SWERVE = 0.25f;

/* A contact that closes by fewer slops than this in a step is at rest, and so is no seam. */
static const float ARRIVING = 0.01f;

/* A smooth pair that moves by this share of its size in a step is rolling, and is never recycled.
 */
static const float ROLLING = 1e-5f;

/* Closing the gaps among the awake contacts rewrites them all, so it waits until there is one for
 * so many. They keep their order either way. */
enum { CONTACTS_A_GAP = 16 };

enum { CONTACTS_A_TASK = 64, PREFETCH_AHEAD = 6 };

/* What the coming step holds for a pair. */
typedef struct outlook {
    vec3 velocity, spin; /* of b as a sees it, in a's frame */
    float motion;        /* the most that their surfaces can close by, m */
    float lookout;       /* what to allow beyond that, m */
    float size;
} outlook;

static outlook outlook_of(const cairn_world *world, const body *a, const body *b, const dmat3 *axes,
                          dvec3 offset)
{
    const float seconds = world->seconds, size = pair_size(a, b);
    const mat3 to_world = {vec3_from(axes->x), vec3_from(axes->y), vec3_from(axes->z)};
    const vec3 drift = vec3_sub(b->velocity, a->velocity);
    const vec3 velocity =
        mat3_unapply(&to_world, vec3_sub(drift, vec3_cross(a->spin, vec3_from(offset))));
    const vec3 spin = mat3_unapply(&to_world, vec3_sub(b->spin, a->spin));
    float speed = vec3_length(velocity) + vec3_length(spin) * b->turn_reach;
    if (speed * seconds > LOOKOUT * size)
        speed = min_float(speed, vec3_length(drift) + vec3_length(a->spin) * a->turn_reach +
                                     vec3_length(b->spin) * b->turn_reach);
    const float fall = 0.75f * max_float(a->acceleration, b->acceleration) * seconds * seconds;
    return (outlook){velocity, spin, speed * seconds, LOOKOUT * size + fall, size};
}

static void recycle(patch *p, const body *a, const body *b, dvec3 offset, vec3 moved, vec3 turned)
{
    const normal_rates change = rates_under(p, p->found_anchor, moved, turned);
    for (int i = 0; i < MANIFOLD_POINTS; i++)
        p->separation[i] = p->found_separation[i] + rate_at(&change, p, i);
    p->frame = a->rotation;
    if (b->faceted) p->anchor_b = vec3_add(p->found_anchor, vec3_cross(turned, p->found_anchor));
    p->anchor_a = vec3_from(dvec3_add(offset, dvec3_from(p->anchor_b)));
}

/* What a contact's patches come to, at the bodies' present velocities. */
typedef struct forecast {
    float nearest, nearest_at_end, speed;
    int closed_points;
    bool loaded, bounces, on_belt, many_points, has_gap;
} forecast;

static forecast forecast_of(const cairn_world *world, const contact *c, const body *a,
                            const body *b, const outlook *o)
{
    forecast f = {.nearest = FLT_MAX, .nearest_at_end = FLT_MAX};
    for (int k = 0; k < c->patch_count; k++) {
        const patch *p = &world->contacts.patches.items[c->first_patch + k];
        const normal_rates rates = c->horizon < 0
                                       ? normal_rates_of(p, a, b)
                                       : rates_under(p, p->anchor_b, o->velocity, o->spin);
        f.many_points |= p->count > 1;
        f.on_belt |= p->belt[0] != 0 || p->belt[1] != 0;
        for (int i = 0; i < p->count; i++) {
            const float gap = p->separation[i], rate = rate_at(&rates, p, i);
            const float at_end = gap + rate * world->seconds;
            f.nearest = min_float(f.nearest, gap);
            f.nearest_at_end = min_float(f.nearest_at_end, at_end);
            f.speed = max_float(f.speed, at_end < o->lookout ? -rate : 0);
            f.closed_points += gap < TOUCH_GAP * p->slop;
            f.has_gap |= gap > CLOSED_GAP * p->slop;
        }
        f.loaded |= patch_force(p) > 0;
        f.bounces |= p->restitution > 0 &&
                     f.speed * p->restitution + 2 * p->closing_acceleration * world->seconds >
                         p->least_rebound;
    }
    return f;
}

static int32_t end_on(const body *b)
{
    return body_is_dynamic(b) ? b->awake_at : body_is_active(b) ? END_KINEMATIC : END_STATIC;
}

static uint16_t flags_of(const cairn_world *world, const contact *c, const outlook *o,
                         const forecast *f, bool driven)
{
    const bool firm = f->closed_points >= 2 && o->motion < IMPACT * o->size;
    const bool fresh = !c->touching && !f->loaded && o->motion == 0 && f->closed_points > 0;
    const bool steady =
        c->touching && f->nearest < TOUCH_GAP * SLOP * o->size && f->speed < world->hit_speed;
    return (uint16_t)((c->solver == CAIRN_SOLVER_SDF ? EDGE_FIELD : 0) | (firm ? EDGE_FIRM : 0) |
                      (f->closed_points == 0 ? EDGE_OPEN : 0) |
                      (f->nearest < -SUNK * o->size ? EDGE_SUNK : 0) | (fresh ? EDGE_FRESH : 0) |
                      (steady ? 0 : EDGE_WATCHED) | (c->impact_steps > 0 ? EDGE_IMPACT : 0) |
                      (f->bounces ? EDGE_BOUNCES : 0) | (driven || f->on_belt ? EDGE_DRIVES : 0));
}

/* Fills in the edge if the solver must hold the contact. Returns the contact's marks. */
static int judge(cairn_world *world, contact *c, const body *a, const body *b, const outlook *o,
                 const forecast *f, edge *e)
{
    if (min_float(f->nearest, f->nearest_at_end - SWERVE * o->motion) > o->lookout) {
        for (int k = 0; k < c->patch_count && f->loaded; k++)
            world->contacts.patches.items[c->first_patch + k].load = (patch_load){0};
        return c->touching ? MARK_ENDED : 0;
    }
    const float closing = f->speed * world->seconds, slop = SLOP * o->size;
    const bool struck = closing > IMPACT * o->size || o->motion > VERY_FAST * o->size;
    c->impact_steps = (uint8_t)(struck ? IMPACT_STEPS : max_int(c->impact_steps - 1, 0));
    c->speed = f->speed;

    e->ends[0] = end_on(a);
    e->ends[1] = end_on(b);
    e->constraints = c->patch_count;
    e->first_patch = c->first_patch;
    e->flags = flags_of(world, c, o, f, min_int(e->ends[0], e->ends[1]) == END_KINEMATIC);
    e->sort = (uint8_t)((f->many_points ? SORT_MANY_POINTS : 0) | (f->has_gap ? SORT_GAP : 0));

    const bool sleeper =
        (body_is_dynamic(a) && !body_is_awake(a)) || (body_is_dynamic(b) && !body_is_awake(b));
    const bool arriving =
        !f->loaded && f->nearest_at_end < CLOSED_GAP * slop && closing > ARRIVING * slop;
    return (sleeper ? MARK_WAKES : 0) | (arriving ? MARK_SEAM : 0);
}

static int sense(const cairn_world *world, contact *c, const body *a, const body *b,
                 worker_counts *counts)
{
    const encounter at = cairn__encounter(world, a, b, 0, (vec3){0, 0, 0});
    const cairn_overlap found = cairn__overlap(&at.pair, &c->cache);
    counts->by_solver[found.solver]++;
    return MARK_SENSED | (found.overlap == c->touching ? 0
                          : found.overlap              ? MARK_BEGAN
                                                       : MARK_ENDED);
}

/* Whether a pair that is apart may meet in a way that the planes found now do not foresee. */
static bool needs_following(const outlook *o, const forecast *f)
{
    if (o->motion < FAST * o->size || f->nearest < 2 * TOUCH_GAP * SLOP * o->size) return false;
    return f->nearest_at_end < 0 || (o->motion > VERY_FAST * o->size && f->nearest < o->motion);
}

/* Whether the pair meets on a face, or on the flat of a rounded shape. */
static bool is_on_flat(const cairn_world *world, const contact *c)
{
    return c->patch_count == 1 && world->contacts.patches.items[c->first_patch].count > 2;
}

/* A smooth shape's point of contact travels as it rocks. Held where it was as the step began, the
 * force there would lag and feed the rocking; so it is found where it will be halfway through. */
static bool is_rolling(const cairn_world *world, const contact *c, const body *a, const body *b,
                       const outlook *o)
{
    return c->touching && o->motion > ROLLING * o->size &&
           (shape_is_smooth(a->shape) || shape_is_smooth(b->shape)) &&
           !(is_on_flat(world, c) && o->motion < FLAT_DRIFT * o->size);
}

static int update_contact(cairn_world *world, int index, edge *e, worker_counts *counts)
{
    const body_link *link = &world->contacts.graph.links.items[index];
    const body *a = &world->bodies.items[link->bodies[0]],
               *b = &world->bodies.items[link->bodies[1]];
    contact *c = &world->contacts.items.items[index];
    const int idle = body_is_active(a) || body_is_active(b) ? 0 : MARK_IDLE;
    *e = (edge){.link = index};
    if (a->sensor) return sense(world, c, a, b, counts) | idle;

    const dmat3 axes = dmat3_from_quat(a->rotation);
    const dvec3 between = dvec3_sub(b->centre, a->centre), offset = dmat3_unapply(&axes, between);
    const outlook o = outlook_of(world, a, b, &axes, between);
    const quat turn = quat_mul(quat_inverse(a->rotation), b->rotation),
               since = quat_mul(turn, quat_inverse(c->turn));
    const vec3 moved = vec3_from(dvec3_sub(offset, c->offset));
    const vec3 turned = vec3_scale((vec3){since.x, since.y, since.z}, since.w < 0 ? -2.0f : 2.0f);
    const float drift = vec3_length(moved) + vec3_length(turned) * b->turn_reach;
    const float tolerance = (a->faceted && b->faceted ? FACETED_DRIFT
                             : is_on_flat(world, c)   ? FLAT_DRIFT
                                                      : CURVED_DRIFT) *
                            o.size;

    const bool rolling = !(a->faceted && b->faceted) && is_rolling(world, c, a, b, &o);
    if (!rolling && drift + o.motion + o.lookout <= c->horizon &&
        (c->patch_count == 0 || drift <= tolerance)) {
        for (int k = 0; k < c->patch_count; k++)
            recycle(&world->contacts.patches.items[c->first_patch + k], a, b, offset, moved,
                    turned);
        counts->recycled++;
    } else {
        const encounter now =
            cairn__encounter(world, a, b, rolling ? 0.5f * world->seconds : 0, (vec3){0, 0, 0});
        counts
            ->by_solver[cairn__collide_contact(world, c, &now, o.motion + o.lookout + tolerance)]++;
        c->offset = offset;
        c->turn = turn;
    }
    if (c->patch_count == 0) return (c->touching ? MARK_ENDED : 0) | idle;
    if (idle) return idle;

    forecast f = forecast_of(world, c, a, b, &o);
    if (needs_following(&o, &f)) {
        const float time =
            cairn__time_of_approach(world, a, b, 2 * TOUCH_GAP * SLOP * o.size, c->cache);
        if (time > 0) {
            const encounter then = cairn__encounter(world, a, b, time, (vec3){0, 0, 0});
            cairn__collide_contact(world, c, &then, o.motion + o.lookout);
            f = forecast_of(world, c, a, b, &o);
        }
    }
    return judge(world, c, a, b, &o, &f, e);
}

typedef struct sweep {
    cairn_world *world;
    int first; /* among the awake contacts */
} sweep;

/* Inline, since a compiler drops a call that does nothing but prefetch. From `end` on, another
 * worker may be changing the contacts. */
static ALWAYS_INLINE void prefetch_contact(const cairn_world *world, int at, int end)
{
    const contact_store *store = &world->contacts;
    if (at + 2 * PREFETCH_AHEAD >= store->graph.awake.count) return;
    const int32_t later = store->graph.awake.items[at + 2 * PREFETCH_AHEAD],
                  sooner = store->graph.awake.items[at + PREFETCH_AHEAD];
    if (later != NONE) {
        PREFETCH(&store->graph.links.items[later]);
        PREFETCH(&store->items.items[later]);
        PREFETCH(&store->items.items[later].cache);
    }
    if (sooner == NONE) return;
    const body_link *soon = &store->graph.links.items[sooner];
    for (int side = 0; side < 2; side++) {
        PREFETCH(&world->bodies.items[soon->bodies[side]]);
        PREFETCH(&world->bodies.items[soon->bodies[side]].awake_at);
    }
    const contact *c = &store->items.items[sooner];
    if (at + PREFETCH_AHEAD < end && c->patch_count == 0) return;
    prefetch_bytes(&store->patches.items[c->first_patch], sizeof(patch));
}

static void update_range(void *context, int begin, int end, int worker)
{
    const sweep *s = context;
    cairn_world *world = s->world;
    for (int at = s->first + begin; at < s->first + end; at++) {
        prefetch_contact(world, at, s->first + end);
        const int32_t index = world->contacts.graph.awake.items[at];
        edge *e = &world->islands.found.items[at];
        if (index == NONE) *e = (edge){.link = NONE};
        world->contact_marks.items[at] =
            (uint8_t)(index == NONE ? 0 : update_contact(world, index, e, &world->counts[worker]));
    }
}

/* Only the edge is changed, since other workers are reading the patches. */
static void drop_seams(void *context, int begin, int end, int worker)
{
    (void)worker;
    cairn_world *world = context;
    for (int at = begin; at < end; at++) {
        edge *e = &world->islands.found.items[at];
        if ((world->contact_marks.items[at] & MARK_SEAM) && cairn__is_seam(world, e->link))
            e->constraints = 0;
    }
}

/* Returns whether any sleeping body was touched. */
static bool wake_touched(cairn_world *world, int first, int end)
{
    const link_set *graph = &world->contacts.graph;
    bool any = false;
    for (int at = next_marked(&world->contact_marks, first, end, MARK_WAKES); at < end;
         at = next_marked(&world->contact_marks, at + 1, end, MARK_WAKES)) {
        for (int side = 0; side < 2; side++) {
            body *b = &world->bodies.items[graph->links.items[graph->awake.items[at]].bodies[side]];
            if (body_is_dynamic(b) && !body_is_awake(b)) cairn__wake_body(world, b);
        }
        any = true;
    }
    return any;
}

/* Looks again at the contacts, of those before `end`, that were judged with a body still asleep. */
static void revisit_woken(cairn_world *world, int end)
{
    byte_array *marks = &world->contact_marks;
    const int stale = MARK_WAKES | MARK_IDLE;
    for (int at = next_marked(marks, 0, end, stale); at < end;
         at = next_marked(marks, at + 1, end, stale)) {
        const int index = world->contacts.graph.awake.items[at];
        const body_link *link = &world->contacts.graph.links.items[index];
        if (body_is_awake(&world->bodies.items[link->bodies[0]]) ||
            body_is_awake(&world->bodies.items[link->bodies[1]]))
            marks->items[at] = (uint8_t)update_contact(
                world, index, &world->islands.found.items[at], &world->counts[0]);
    }
}

bool cairn__update_contacts(cairn_world *world)
{
    link_set *graph = &world->contacts.graph;
    const int most_gaps = graph->count / CONTACTS_A_GAP, most = graph->count + most_gaps;
    if (!ARRAY_RESERVE(&world->allocator, world->contact_marks, most + MARKS_A_WORD) ||
        !ARRAY_RESERVE(&world->allocator, world->islands.found, most + world->joints.graph.count))
        return false;
    if (graph->gaps * CONTACTS_A_GAP > links_awake_count(graph)) cairn__links_pack(graph);
    cairn__pack_awake(world);
    cairn__links_pack(&world->joints.graph);

    /* A body that is touched wakes its island, whose contacts may touch more sleepers in turn. */
    for (int done = 0;;) {
        sweep s = {world, done};
        done = graph->awake.count;
        cairn__tasks_for(world->pool, done - s.first, CONTACTS_A_TASK, update_range, &s);
        if (!wake_touched(world, 0, done)) break;
        revisit_woken(world, done);
    }
    cairn__tasks_for(world->pool, graph->awake.count, 4 * CONTACTS_A_TASK, drop_seams, world);
    return true;
}
