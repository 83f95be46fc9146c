/* A blow to a tumbling body is solved with levers that hold only for an instant, and the error can
 * go either way. This takes back any energy that an island has gained by it, and any speed that
 * nothing in it could have given. */
#include "engine/solver/workspace.h"

/* Gains below this share of the kinetic energy are rounding. */
static const double ROUNDING = 1e-5;

typedef struct ledger {
    double before; /* kinetic energy, and the work of gravity and forces since */
    double after, mass;
    dvec3 momentum;
} ledger;

static double kinetic_energy(const body *b, quat rotation, vec3 velocity, vec3 spin)
{
    const vec3 local = quat_unapply(rotation, spin);
    return 0.5 * ((double)b->mass * (double)vec3_length_squared(velocity) +
                  (double)vec3_dot(local, mat3_apply(&b->inertia, local)));
}

static void enter(ledger *l, const cairn_world *world, const body *b, const flight *f)
{
    const float fall = vec3_dot(body_acceleration(b, world->gravity), f->travel);
    const float wind = vec3_length(b->torque) *
                       max_float(vec3_length(b->spin), vec3_length(f->spin)) * world->seconds;
    l->before += kinetic_energy(b, b->rotation, b->velocity, b->spin) +
                 (double)b->mass * (double)fall + (double)wind;
    l->after += kinetic_energy(b, quat_mul(f->turn, b->rotation), f->velocity, f->spin);
    l->mass += (double)b->mass;
    l->momentum = dvec3_along(l->momentum, dvec3_from(f->velocity), b->mass);
}

void cairn__forbid_energy_gain(const cairn_world *world, const island *piece)
{
    flight *solved = world->solved.items + piece->first_body;
    ledger l = {0};
    for (int i = 0; i < piece->body_count; i++)
        enter(&l, world, &world->bodies.items[world->islands.bodies.items[piece->first_body + i]],
              &solved[i]);
    if (!(l.after - l.before > ROUNDING * l.after)) return;

    /* An island adrift keeps its momentum, so only its motion about its centre can give way. */
    const dvec3 drift = dvec3_scale(l.momentum, piece->anchored ? 0 : 1 / l.mass);
    const double kept = 0.5 * l.mass * dvec3_length_squared(drift);
    if (!(l.after > kept)) return;
    const float share = (float)sqrt(max_double(l.before - kept, 0) / (l.after - kept));
    for (int i = 0; i < piece->body_count; i++) {
        solved[i].velocity =
            vec3_along(vec3_from(drift), vec3_sub(solved[i].velocity, vec3_from(drift)), share);
        solved[i].spin = vec3_scale(solved[i].spin, share);
    }
}

/* A crumb that slips from between heavy bodies would leave with the force that it was bearing. */
void cairn__forbid_flings(const cairn_world *world, const island *piece)
{
    const int32_t *indices = world->islands.bodies.items + piece->first_body;
    float limit = 0;
    for (int i = 0; i < piece->body_count; i++)
        limit = max_float(limit, MAX_SPEED_GAIN *
                                     top_speed(&world->bodies.items[indices[i]], world->seconds));
    for (int i = 0; i < piece->body_count; i++) {
        flight *solved = &world->solved.items[piece->first_body + i];
        const float speed = vec3_length(solved->velocity);
        if (speed <= limit ||
            !may_be_flung(&world->bodies.items[indices[i]], solved, world->seconds))
            continue;
        solved->velocity = vec3_scale(solved->velocity, limit / speed);
        solved->spin = vec3_scale(solved->spin, limit / speed);
        solved->travel = vec3_scale(solved->travel, limit / speed);
    }
}
